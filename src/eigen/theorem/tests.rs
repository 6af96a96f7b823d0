//! The theorems on spoiled approximations. Good ones make every second-order term negligible, so
//! only bad ones can show that those terms are there.

use num_complex::Complex;
use num_traits::Zero;

use super::problem::Problem;
use super::similarity::Similarity;
use super::values::{self, Measure};
use super::{
    Preconditioned, Residual, Scaled, counting, gershgorin, hermitian, mirror, reversal, sharpening,
};
use crate::approximate::{Schur, solvers};
use crate::eigen::Region;
use crate::eigen::certificate::Findings;
use crate::eigen::strategy::{General, Plan};
use crate::matrix::{Basis, Digits, Discs, Groups, Matrix, Points, Spread};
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
        if let Some(partition) = Preconditioned::new(&problem, spoiled, &context)
            .and_then(|start| Similarity::new(start, Digits::Most, &context).ok())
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
fn a_basis_that_fails_names_its_ill_conditioned_vectors() {
    let basis = Basis::real_block_form(Matrix::identity(2), vec![Complex::zero(); 2]).unwrap();
    let w = Points::from_fn(2, 2, |i, _| [1.0, -1e9][i].into());
    let problem = Problem::new(w.clone().into(), None);
    let failed =
        Similarity::from_centres(&problem, basis, &w, vec![5.0; 2], w.clone().into(), &context());
    assert_eq!(Vec::from_iter(failed.err().unwrap().into_iter().map(f64::round)), [2.0, 2e9]);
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
        let problem = hermitian::members(problem(&planted), &context, |b| {
            gershgorin::prove(&b, &context).unwrap()
        })
        .unwrap();
        let basis = spoil(
            &solvers().self_adjoint(&problem.a.centre, &context).unwrap(),
            [0.1, 1e-2, 1e-10][trial / 100],
            &mut random,
        );
        if let Some((similarity, linear)) = hermitian::diagonalise(
            Residual::new(&problem, basis.unwrap(), &context).unwrap(),
            Digits::Most,
            f64::INFINITY,
            &context,
        ) {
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

#[test]
fn the_bound_from_lengths_has_every_term() {
    let index = |row, residual, gap| Measure::<f64> { entry: Ball::zero(), row, residual, gap };
    let indices = [index(2.0, 0.25, 10.0), index(3.0, 0.125, 20.0)];
    // The gain is 3 / (1 − 1/4), so p = (2 + 1, 3 + 1/2), c = (3/4, 7/16) and s = 19/16.
    let ours = values::excesses(&indices, &[0.25, 0.125]);
    let formulas =
        [0.25 + 1.1875 * 0.75 / (10.0 - 2.375), 0.0625 + 1.1875 * 0.4375 / (20.0 - 2.375)];
    let implied = values::defects_from_lengths(&indices, vec![0.5, 0.0]);
    let of_defects = [0.5 + (5.0 * 0.25 + 2.0 * 0.375) / 10.0, (5.0 * 0.125 + 3.0 * 0.375) / 20.0];
    for (ours, formula) in ours.iter().chain(&implied).zip(formulas.into_iter().chain(of_defects)) {
        assert!((formula..formula + 1e-14).contains(ours), "{ours} against {formula}");
    }
    assert_eq!(values::excesses(&[index(2.0, 0.25, 1.0)], &[0.0]), [f64::INFINITY]);
    assert_eq!(values::excesses(&indices, &[1.0, 0.0]), [f64::INFINITY; 2]);
}

/// With X = I in real block form, the residual of a member is A − [1 2; −2 1].
#[test]
fn lengths_and_the_diagonal_take_in_every_radius() {
    let (context, centres) = (context(), [[4.0, 6.0], [-2.0, 1.0]]);
    let problem =
        Problem::new(Discs::from_fn(2, 2, |i, j| Ball::segment(centres[i][j], 0.5)), None);
    let basis =
        Basis::real_block_form(Matrix::identity(2), vec![Complex::new(1.0, 2.0); 2]).unwrap();
    let mut residual = Residual::new(&problem, basis, &context).unwrap();
    residual.enclosure.inflate(Matrix::from_fn(2, 2, |_, j| [0.25, 0.125][j]));
    let indices = values::measure(&residual, residual.basis.vectors(), &context).unwrap();
    let spread = 0.25 + 0.125 + 1.0;
    for (index, im) in indices.iter().zip([2.0, -2.0]) {
        assert_eq!(*index.entry.centre(), Complex::new(1.5, im));
        let ours = [index.entry.radius(), index.row, index.residual, 8.0 - index.gap];
        for (ours, formula) in
            ours.iter().zip([spread, 0.5f64.sqrt(), 5.0 + 2f64.sqrt() * spread, 4.0])
        {
            assert!((formula..formula + 1e-13).contains(ours), "{ours} against {formula}");
        }
    }
}

#[test]
fn the_lengths_of_spoiled_residuals_give_true_discs() {
    let (context, mut random, mut proved) = (context(), Random::new(24), 0);
    for trial in 0..300 {
        let complex = trial % 2 == 1;
        let blocks = [(0, 0), (4, 3), (-5, trial % 3)].map(|(re, im)| (Gaussian::new(re, im), 1));
        let jordan = if complex { Planted::jordan(&blocks) } else { Planted::real_jordan(&blocks) };
        let planted = jordan.hide(4, complex, &mut random);
        let problem = problem(&planted);
        let basis = solvers().eigen(&problem.a.centre, &context).unwrap();
        let spoiled = spoil(&basis, [3e-3, 1e-4, 1e-10][trial as usize / 100], &mut random);
        let start = Preconditioned::new(&problem, spoiled.unwrap(), &context).unwrap();
        let indices = values::measure(&start.residual, &start.w.adjoint(), &context).unwrap();
        let defects = super::similarity::complex_defects(&start.defects, &start.residual.basis);
        let excesses = values::excesses(&indices, &defects);
        if excesses.iter().all(|excess| excess.is_finite()) {
            for ((index, value), excess) in
                indices.iter().zip(start.residual.basis.values()).zip(excesses)
            {
                let disc = (Ball::at(*value) + index.entry).inflate(excess);
                assert!(planted.exact_values().iter().any(|value| holds(&disc, value)), "{trial}");
            }
            proved += 1;
        }
        if let Some(findings) = values::enclose(&start, &context) {
            assert_holds_spectrum(findings.regions(), &planted);
        }
    }
    assert!(proved > 250, "{proved}");
}

/// Giving up would cost only time, which no other test sees.
#[test]
fn lengths_are_enough_for_a_dense_matrix() {
    let (context, mut random) = (context(), Random::new(25));
    for (complex, is_hermitian) in [(false, false), (true, false), (false, true), (true, true)] {
        let value =
            |k: i64| (Gaussian::new(2 * k - 31, i64::from(complex && !is_hermitian) * k), 1);
        let planted = Planted::jordan(&Vec::from_iter((0..32).map(value)));
        let planted = if is_hermitian {
            planted.turned(complex, &mut random)
        } else {
            planted.hide(20, complex, &mut random)
        };
        let planted = planted.mixed(&mut random);
        let (mut problem, centre) = (problem(&planted), Points::from_matrix(&planted.points()));
        let findings = if is_hermitian {
            problem =
                hermitian::members(problem, &context, |b| Findings::none(b.subject())).unwrap();
            let basis = solvers().self_adjoint(&centre, &context).unwrap();
            values::enclose_hermitian(&Residual::new(&problem, basis, &context).unwrap(), &context)
        } else {
            let basis = solvers().eigen(&centre, &context).unwrap();
            values::enclose(&Preconditioned::new(&problem, basis, &context).unwrap(), &context)
        };
        assert_holds_spectrum(findings.unwrap().regions(), &planted);
    }
}

/// Y is so poor that B X − Y is rounded, and only its radius covers that.
#[test]
fn the_residual_of_a_pencil_holds_for_any_image() {
    let single = |value: f64| Points::from_fn(1, 1, |_, _| Complex::from(value));
    let (b, x, y) = (1.0 / 3.0, 0.7, 1e10);
    let pencil = Problem::new(single(0.0).into(), Some(single(b).into()));
    let ours =
        pencil.residual_with(&single(x), Some(single(y)), &vec![vec![(0, 2.0.into())]], &context());
    assert!(holds(&ours.get(0, 0), &(point(&b.into()) * point(&(-2.0 * x).into()))));
}

/// The imaginary part of B X underflows.
#[test]
fn the_residual_of_a_complex_pencil_is_not_taken_for_real() {
    let single = |re, im| Points::from_fn(1, 1, |_, _| Complex::new(re, im));
    let pencil = Problem::new(single(1.0, 0.0).into(), Some(single(1.0, 5e-324).into()));
    let (x, t) = (single(0.25, 0.0), vec![vec![(0, 1.0.into())]]);
    let ours = pencil.residual_with(&x, Some(x.clone()), &t, &crate::tests::plain_context());
    assert!(holds(&ours.get(0, 0), &(point(&Complex::new(0.0, 5e-324)) * point(&(-0.25).into()))));
}

#[test]
fn a_basis_of_too_few_vectors_is_refused() {
    let problem = problem(&Planted::jordan(&[(1.into(), 1), (2.into(), 1)]));
    let basis =
        Basis::diagonal(Points::from_fn(2, 1, |i, _| f64::from(i == 0).into()), vec![1.0.into()]);
    assert!(Preconditioned::by_adjoint(&problem, basis.clone().unwrap(), &context()).is_none());
    assert!(Residual::new(&problem, basis.unwrap(), &context()).is_none());
}

fn scalar(ball: Ball) -> Discs<f64> {
    Discs::from_fn(1, 1, |_, _| ball)
}

/// With σ = 20, μ = b / (1 − σ b) is within 1 / 80 of zero.
#[test]
fn the_modulus_of_a_reversal_pays_for_its_shift() {
    let pencil = Problem::new(scalar(Ball::exact(1.0)), Some(scalar(Ball::segment(0.0, 0.01))));
    let solve = |reversed| gershgorin::prove(&reversed, &context()).unwrap();
    let beyond = reversal::solve(&pencil, 20.0, &context(), solve).unwrap().beyond.unwrap();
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
