//! Banded, reducible and graded matrices, and pencils with a singular or wide B.

use proptest::prelude::*;
use radiipol::{
    Ball, Complex, Matrix, Method, RigorousScalar, Solver, Spectrum, Verdict, eig, solve,
};

use crate::support::exact::{Z, decimal, holds, integer, region_holds};
use crate::support::planted::{Gaussian, Planted, multiply};
use crate::support::{Random, balls, cases, matrix};

fn band(order: usize, diagonals: &[(isize, f64)]) -> Matrix<Complex<f64>> {
    Matrix::from_fn(order, order, |i, j| {
        let diagonal = diagonals.iter().find(|(offset, _)| *offset == j as isize - i as isize);
        diagonal.map_or(0.0, |(_, value)| *value).into()
    })
}

fn widest(spectrum: &Spectrum) -> f64 {
    spectrum.regions().iter().map(|region| region.hull().radius()).fold(0.0, f64::max)
}

fn widest_vector(spectrum: &Spectrum) -> f64 {
    let entries = spectrum.regions().iter().flat_map(|region| region.basis().unwrap().as_slice());
    entries.map(Ball::radius).fold(0.0, f64::max)
}

/// The eigenvalues are −21 + 20 cos(k π / (n + 1)).
#[test]
fn a_drifting_tridiagonal_is_isolated_to_the_last_digit() {
    let spectrum = eig(&balls(&band(120, &[(-1, 100.0), (0, -21.0), (1, 1.0)]))).unwrap();
    assert!(
        spectrum.is_isolated() && widest(&spectrum) < 1e-14 && widest_vector(&spectrum) < 1e-11
    );
    for (k, region) in spectrum.regions().iter().enumerate() {
        let value = -21.0 - 20.0 * ((k + 1) as f64 * std::f64::consts::PI / 121.0).cos();
        assert!(region.is_real() && (region.hull().centre().re - value).abs() < 1e-13);
    }
}

#[test]
fn grcars_matrix_is_isolated_with_mirror_images() {
    let grcar = |order| balls(&band(order, &[(-1, -1.0), (0, 1.0), (1, 1.0), (2, 1.0), (3, 1.0)]));
    assert!(widest(&eig(&grcar(100)).unwrap()) < 1e-14);
    for radius in ["1e-9", "1e-6", "1e-3"] {
        let wide = eig(&grcar(40).widen(radius, radiipol::Field::Real).unwrap()).unwrap();
        let discs = Vec::from_iter(wide.regions().iter().flat_map(|region| region.discs()));
        assert!(wide.is_complete() && discs.iter().all(|disc| discs.contains(&&disc.conj())));
    }
}

/// The vector of the eigenvalue 0 is all ones, which balancing alone would lose.
#[test]
fn a_queue_keeps_its_stationary_vector() {
    let mut queue = band(40, &[(-1, 9.0), (0, -10.0), (1, 1.0)]);
    (queue[(0, 0)].re, queue[(39, 39)].re) = (-1.0, -9.0);
    for points in [queue.transpose(), queue] {
        let spectrum = eig(&balls(&points)).unwrap();
        let vector = spectrum.regions()[39].eigenvector().unwrap();
        assert!(spectrum.is_isolated() && vector.iter().all(|entry| entry.radius() < 1e-10));
    }
}

/// On a matrix whose rows and columns are graded in a random order.
fn compare_with_rumps_method(seed: u64, order: usize, step: i32) {
    let mut random = Random::new(seed);
    let (points, grades) = (
        random.matrix(order, false),
        Vec::from_iter((0..order).map(|_| random.index(order) as i32)),
    );
    let entry = |i: usize, j: usize| {
        if seed.is_multiple_of(2) { points[(i, j)] } else { points[(i.max(j), i.min(j))] }
    };
    let a = balls(&Matrix::from_fn(order, order, |i, j| {
        entry(i, j) * 2f64.powi(-step * (grades[i] + grades[j]) / 2)
    }));
    let ours = eig(&a).unwrap();
    for theirs in Solver::new().method(Method::Rump).solve(&a).unwrap().regions() {
        let mut met = ours
            .regions()
            .iter()
            .map(|region| region.hull())
            .filter(|region| !region.is_certainly_disjoint(&theirs.hull()));
        let allowed = 1e4 * theirs.hull().radius() + 1e-11 * theirs.hull().magnitude();
        assert!(met.all(|hull| hull.radius() <= allowed), "{theirs:?}\n{ours}");
    }
}

/// The least eigenvalue of the first is 5.7e-38. That of the second lies in a region around zero
/// until it is proved on its own.
#[test]
fn a_tiny_eigenvalue_of_a_graded_matrix_keeps_its_digits() {
    compare_with_rumps_method(4_442_536_147_367_763_862, 9, 15);
    compare_with_rumps_method(8_379_705_754_100_428_442, 9, 20);
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn the_answer_does_not_depend_on_order_or_scale(seed: u64, order in 2..24usize, kind in 0..3usize, complex: bool) {
        let mut random = Random::new(seed);
        let blocks = Vec::from_iter((0..order as i64).map(|k| (Gaussian::from(3 * k - 20), 1)));
        let plain = match kind {
            0 => Planted::jordan(&blocks).banded(complex, &mut random),
            1 => Planted::jordan(&blocks).reducible(order, complex, &mut random),
            _ => Planted::jordan(&blocks).hide(order, complex, &mut random),
        };
        let mut moved = plain.clone();
        moved.grades = (0..order as i64).map(|k| [random.integer(0, 300), 9 * k][seed as usize % 2]).collect();
        for planted in [plain, moved.shuffled(&mut random)] {
            let spectrum = eig(&planted.matrix::<Ball>()).unwrap();
            planted.check(&spectrum);
            prop_assert!(spectrum.is_isolated() && widest(&spectrum) < 1e-13, "{spectrum}");
            prop_assert!(spectrum.regions().iter().all(|region| region.eigenvector().is_some()));
        }
    }

    #[test]
    fn the_default_is_never_much_worse_than_rumps_method(seed: u64, order in 2..10usize, step in 1..25i32) {
        compare_with_rumps_method(seed, order, step);
    }

    /// P diag(λ, 1) Q and P diag(1, N) Q, with N nilpotent, have the λ and infinite eigenvalues.
    #[test]
    fn a_singular_b_gives_the_finite_eigenvalues(seed: u64, finite in 1..5usize, infinite in 1..3usize, chained: bool) {
        let (mut random, order) = (Random::new(seed), finite + infinite);
        let mut mixing = || Planted::jordan(&vec![(0.into(), 1); order]).hide(2 * order, false, &mut random).right;
        let (p, q) = (mixing(), mixing());
        let mixed = |entry: &dyn Fn(usize, usize) -> i64| {
            let core = multiply(&multiply(&p, &Matrix::from_fn(order, order, |i, j| entry(i, j).into())), &q);
            balls(&core.map(|z| (z.re as f64).into()))
        };
        let a = mixed(&|i, j| if i != j { 0 } else if i < finite { 2 * i as i64 - 2 } else { 1 });
        let b = mixed(&|i, j| i64::from(if i < finite { i == j } else { chained && i + 1 == j }));
        let spectrum = Solver::new().solve_pencil(&a, &b).unwrap();
        let beyond = spectrum.beyond().unwrap();
        prop_assert!(beyond.count() == infinite && beyond.modulus() > 1e4 && spectrum.regions().len() == finite, "{spectrum}");
        for (k, region) in spectrum.regions().iter().enumerate() {
            prop_assert!(region_holds(region, &integer(2 * k as i64 - 2, 0)) && region.hull().radius() < 1e-11);
        }
        prop_assert!(!spectrum.is_complete() && spectrum.hurwitz() != Verdict::Yes);
    }
}

/// With b from 0 to 0.01, the eigenvalue 1 / b is anywhere from 100 on.
#[test]
fn the_modulus_holds_for_every_member_of_a_wide_b() {
    let spectrum = Solver::new()
        .solve_pencil(&matrix::<Ball>("1 0; 0 3"), &matrix("[0,0.01] 0; 0 1"))
        .unwrap();
    assert!((90.0..100.0).contains(&spectrum.beyond().unwrap().modulus()));
    let swallowed = Solver::new()
        .solve_pencil(&matrix::<Ball>("1 0; 0 101"), &matrix("[0,0.01] 0; 0 1"))
        .unwrap();
    assert_eq!((swallowed.regions().len(), swallowed.beyond().unwrap().count()), (0, 2));
    let singular =
        Solver::new().solve_pencil(&matrix::<Ball>("1 1; 1 1"), &matrix("2 2; 2 2")).unwrap();
    assert!(singular.beyond().is_none() && singular.regions().is_empty());
}

#[test]
fn wide_quotients_keep_their_sign() {
    let (wide, third) = (matrix::<Ball>("[1,3]"), Z::from(decimal("1") / decimal("3")));
    let by_pencil = Solver::new().solve_pencil(&wide, &wide).unwrap().regions()[0].hull();
    for quotient in
        [wide[(0, 0)] / wide[(0, 0)], solve::linear(&wide, &wide).unwrap()[(0, 0)], by_pencil]
    {
        assert!(
            holds(&quotient, &third)
                && holds(&quotient, &integer(3, 0))
                && quotient.lower() > 0.333
        );
    }
    let reciprocal = Ball::exact(1.0) / "(2i) ± 1".parse::<Ball>().unwrap();
    assert!(holds(&reciprocal, &integer(0, -1)) && holds(&reciprocal, &(third * integer(0, -1))));
    assert!(reciprocal.radius() < 0.3334);
    let b = matrix::<Ball>("[0.25,100] 0.001; 0.001 1");
    assert!(Solver::new().solve_pencil(&matrix("1 0; 0 2"), &b).unwrap().is_complete());
}

#[test]
fn ordered_segments_are_no_wider_than_the_regions_allow() {
    let mut random = Random::new(13);
    for trial in 0..60 {
        let (order, points) = (2 + trial % 5, random.matrix(6, false));
        let entry = |i: usize, j: usize| {
            points[(i.max(j), i.min(j))] * f64::from(trial % 2 == 0 || i % 2 == j % 2)
        };
        let a = balls(&Matrix::from_fn(order, order, entry));
        let a = a.widen_relative(["0", "0.01", "0.1"][trial % 3], radiipol::Field::Real).unwrap();
        let spectrum = Solver::new().hermitian(true).solve(&a).unwrap();
        let allowed =
            spectrum.regions().iter().flat_map(|region| vec![region.hull(); region.count()]);
        for (segment, hull) in spectrum.ordered().unwrap().iter().zip(allowed) {
            assert!(segment.radius() <= hull.radius() && !segment.is_certainly_disjoint(&hull));
        }
    }
}
