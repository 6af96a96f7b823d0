//! The theorems on spoiled approximations. Good ones make every second-order term negligible, so
//! only bad ones can show that those terms are there.

use num_complex::Complex;
use num_traits::Zero;

use super::problem::Problem;
use super::similarity::Similarity;
use super::{Scaled, counting, gershgorin, hermitian, mirror, reversal, sharpening};
use crate::approximate::{Schur, solvers};
use crate::eigen::Region;
use crate::eigen::certificate::Findings;
use crate::eigen::strategy::{General, Plan};
use crate::matrix::{Basis, Discs, Groups, Matrix, Points, Spread};
use crate::scalar::Ball;
use crate::tests::context;
use crate::tests::exact::{Z, can_annihilate, holds, point, region_holds};
use crate::tests::planted::{Gaussian, Planted};
use crate::tests::random::Random;

fn problem(planted: &Planted) -> Problem<f64> {
    Problem::new(Discs::from_matrix(&planted.matrix::<Ball>()), None)
}

/// The basis with noise of this size in its vectors and in the real parts of its values.
fn spoil(basis: &Basis<f64>, noise: f64, random: &mut Random) -> Option<Basis<f64>> {
    let mut shake = |plane: &Matrix<f64>| plane.map(|part| part + noise * random.uniform());
    let vectors =
        Points { re: shake(&basis.vectors().re), im: basis.vectors().im.as_ref().map(&mut shake) };
    let values = basis.values().iter().map(|value| value + noise * random.uniform()).collect();
    if basis.has_pairs() {
        Basis::real_block_form(vectors.re, values)
    } else {
        Basis::triangular(vectors, values, basis.coupling().clone())
    }
}

fn assert_holds_spectrum(regions: &[Region], planted: &Planted) {
    let values = planted.exact_values();
    for region in regions {
        let (inside, outside): (Vec<_>, Vec<_>) =
            (0..values.len()).partition(|&k| region_holds(region, &values[k]));
        assert_eq!(inside.len(), region.count(), "{region:?}");
        for column in region.basis().into_iter().flat_map(Matrix::columns) {
            assert!(
                outside.iter().all(|&k| can_annihilate(&planted.left_row(k), column)),
                "{region:?}"
            );
        }
    }
}

#[test]
fn a_spoiled_basis_gives_wider_regions_that_are_still_true() {
    let (context, mut random, mut split) = (context(), Random::new(1), 0);
    for trial in 0..240 {
        let complex = trial % 2 == 1;
        let blocks = [
            (Gaussian::from(0), 1 + trial % 3),
            (Gaussian::new(2, i64::from(trial % 4 > 1)), 1 + trial / 6 % 2),
        ];
        let jordan = if complex { Planted::jordan(&blocks) } else { Planted::real_jordan(&blocks) };
        let planted = jordan.hide(trial % 5, complex, &mut random);
        let problem = problem(&planted);
        let basis = if trial % 3 == 0 && trial / 6 % 2 == 0 {
            solvers().eigen(&problem.a.centre, &context)
        } else {
            let schur = Schur::new(&problem.a.centre, solvers(), &context);
            let (values, mut groups) = (schur.values(), Groups::singletons(problem.order()));
            groups.join_where(|i, j| (values[i] - values[j]).norm() < 0.5);
            schur.basis(&groups, &context)
        };
        let spoiled = spoil(&basis.unwrap(), [0.1, 0.03, 1e-3][trial / 80], &mut random).unwrap();
        let general = General { context: &context, vectors: true, depth: 0, thorough: true };
        if let Some(partition) = Similarity::new(&problem, spoiled, &context)
            .ok()
            .and_then(|similarity| general.in_basis(similarity))
        {
            assert_holds_spectrum(partition.regions(), &planted);
            split += usize::from(partition.regions().len() > 1);
        }
    }
    assert!(split > 150, "{split}");
}

/// With X = I and T = 0, E is A itself, whatever W is. W = 3/4 gives α = 1/4 and F = 3 A / 4, for
/// which the bound on E − F is attained.
#[test]
fn a_poor_inverse_is_paid_for() {
    let (context, scalar) =
        (context(), |value: f64| Points::from_fn(1, 1, |_, _| Complex::from(value)));
    let problem = Problem::new(scalar(8.0).into(), None);
    let similarity = |w: f64| {
        let (basis, w) = (Basis::diagonal(scalar(1.0), vec![Complex::zero()]).unwrap(), scalar(w));
        let f = context.product(&w, &problem.a, Spread::Sharp);
        Similarity::from_centres(&problem, basis, &w, context.defect(&w, &scalar(1.0)), f, &context)
            .ok()
    };
    let proved = similarity(0.75).unwrap();
    assert!(
        holds(&proved.error.get(0, 0), &point(&8.0.into()))
            && (8.0..8.001).contains(&proved.size[(0, 0)])
    );
    assert!(similarity(0.0).is_none() && similarity(2.0).is_none());
}

/// A similarity of order 2 with X = W = I, from these defects and a constant F.
fn from_defects(values: [Complex<f64>; 2], defects: [f64; 2], f: f64) -> Similarity<f64> {
    let basis = Basis::real_block_form(Matrix::identity(2), values.to_vec()).unwrap();
    let (w, f) = (basis.vectors().clone(), Discs::from_fn(2, 2, |_, _| Ball::exact(f)));
    let problem = Problem::new(w.clone().into(), None);
    Similarity::from_centres(&problem, basis, &w, defects.to_vec(), f, &context()).ok().unwrap()
}

#[test]
fn a_conjugate_pair_shares_the_defects_of_both_rows() {
    let alpha = from_defects([Complex::i(), -Complex::i()], [0.125, 0.25], 0.0).alpha;
    assert!((0.375..0.3751).contains(&alpha));
}

/// Most of these terms are of second order even for a spoiled basis, so they are compared with the
/// formula of the theorem.
#[test]
fn the_quadratic_bound_has_every_term() {
    let (alpha, w) = (0.0625, 0.5);
    let similarity = from_defects([0.0, 4.0].map(Complex::from), [alpha; 2], 0.125);
    let (size, eta) = (0.125 / (1.0 - alpha), (1.0 + alpha) * w + alpha * (4.0 + w));
    let inward = size / (1.0 - alpha);
    let outward = inward + (size + alpha * w).powi(2) / (4.0 + size - eta) / (1.0 - alpha);
    let ends = hermitian::segments(&similarity, w, &context()).into_iter();
    let reaches =
        ends.zip([0.0, 4.0]).flat_map(|(ball, value)| [value - ball.lower(), ball.upper() - value]);
    for (ours, formula) in reaches.zip([outward, inward, inward, outward]) {
        assert!((formula..formula + 1e-13).contains(&ours), "{ours} against {formula}");
    }
    let values = [1f64.next_up(), 4f64.next_up()];
    let thin = from_defects(values.map(Complex::from), [0.0; 2], 1e-30);
    for (ball, value) in hermitian::segments(&thin, 1e-29, &context()).into_iter().zip(values) {
        assert!(ball.lower() < value && value < ball.upper());
    }
}

#[test]
fn a_spoiled_hermitian_basis_gives_true_segments() {
    let (context, mut random, mut proved) = (context(), Random::new(2), 0);
    for trial in 0..300 {
        let values = Vec::from_iter((0..2 + trial % 3).map(|_| random.integer(-3, 3)));
        let mut planted = Planted::hermitian(&values, trial % 2 == 1, &mut random);
        planted.scale = -8;
        let problem =
            hermitian::members(problem(&planted), |b| gershgorin::prove(&b, &context).unwrap())
                .unwrap();
        let basis = spoil(
            &solvers().self_adjoint(&problem.a.centre, &context).unwrap(),
            [0.1, 1e-2, 1e-10][trial / 100],
            &mut random,
        );
        if let Some((similarity, linear)) =
            hermitian::diagonalise(&problem, basis.unwrap(), f64::INFINITY, &context)
        {
            let mut exact: Vec<Z> = planted.exact_values();
            exact.sort_by(|a, b| a.re.cmp(&b.re));
            assert!(
                hermitian::segments(&similarity, linear, &context)
                    .iter()
                    .zip(&exact)
                    .all(|(ours, value)| holds(ours, value))
            );
            let x = similarity.basis.vectors();
            assert!(
                context
                    .defect(&x.adjoint(), x)
                    .iter()
                    .all(|defect| *defect <= similarity.alpha + 1e-14)
            );
            proved += 1;
        }
    }
    assert!(proved > 200, "{proved}");
}

fn scalar(ball: Ball) -> Discs<f64> {
    Discs::from_fn(1, 1, |_, _| ball)
}

/// With σ = 20, μ = b / (1 − σ b) is within 1 / 80 of zero.
#[test]
fn the_modulus_of_a_reversal_pays_for_its_shift() {
    let pencil = Problem::new(scalar(Ball::exact(1.0)), Some(scalar(Ball::segment(0.0, 0.01))));
    let solve = |reversed| gershgorin::prove(&reversed, &context()).unwrap();
    let beyond = reversal::solve(&pencil, 20.0, solve).unwrap().beyond.unwrap();
    assert!((59.0..60.0).contains(&beyond.modulus()));
}

#[test]
fn a_disc_that_moves_to_the_real_axis_keeps_its_points() {
    let regions = vec![Region::new(vec![Ball::disc(Complex::new(1.0, 0.5), 1.0)], 1)];
    let problem = Problem::new(scalar(Ball::exact(1.0)), None);
    let mut findings = Findings { regions, ..Findings::none(problem.subject()) };
    mirror::symmetrise(&mut findings);
    assert!(region_holds(&findings.regions[0], &point(&Complex::new(1.0, 1.5))));
}

/// A strategy that mixes up two problems gets nothing for it.
#[test]
fn findings_about_another_problem_are_ignored() {
    let context = context();
    let diagonal = |values: [i64; 2]| problem(&Planted::jordan(&values.map(|x| (x.into(), 1))));
    let solve = |problem: &Problem<f64>| gershgorin::prove(problem, &context).unwrap();
    let (double, simple) = (diagonal([4, 4]), diagonal([1, 2]));
    assert_eq!(counting::finer(solve(&double), solve(&simple)).regions().len(), 1);
    assert_eq!(double.clone().solved_by(|_| solve(&simple)).count(), 0);
    let scaled = Scaled::new(double.clone(), crate::approximate::balance, &context);
    assert_eq!(scaled.restore(solve(&double), &context).count(), 0);
    assert_eq!(scaled.restore(solve(scaled.problem()), &context).count(), 2);
    assert!(scaled.unbalanced(simple).is_none());
}

/// Each planted matrix is a vertex, so the terms of second order decide whether it is still held.
#[test]
fn sharpened_pairs_hold_a_vertex_of_a_wide_matrix() {
    let (context, mut random, mut narrowed) = (context(), Random::new(23), 0);
    for trial in 0..600 {
        let (complex, order) = (trial % 3 == 0, 2 + trial / 3 % 2);
        let value = |k: i64| (Gaussian::new(4 * k, i64::from(k == 0 && trial % 4 == 0) * 3), 1);
        let blocks = Vec::from_iter((0..order).map(value));
        let jordan = if complex { Planted::jordan(&blocks) } else { Planted::real_jordan(&blocks) };
        let planted = jordan.hide(4, complex, &mut random);
        let (points, width) = (planted.points(), [0.25, 0.0625, 0.0078125][trial as usize / 200]);
        let moved = points.map(|z| {
            let centre = z + width * [-1.0, 1.0][random.index(2)];
            if complex { Ball::disc(centre, width) } else { Ball::segment(centre.re, width) }
        });
        let problem = Problem::new(Discs::from_matrix(&moved), None);
        let plan = Plan { vectors: true, ..Plan::values_only(&context) };
        let findings = problem.clone().solved_by(|problem| plan.solve(problem));
        if let Some(sharper) = sharpening::sharpen(&findings, &problem, &context) {
            assert_holds_spectrum(sharper.regions(), &planted);
            let width = |all: &[Region]| -> f64 {
                all.iter().flat_map(Region::eigenvector).flatten().map(Ball::radius).sum()
            };
            narrowed += usize::from(width(sharper.regions()) < width(findings.regions()));
        }
    }
    assert!(narrowed > 250, "{narrowed}");
}
