//! The quick solvers must succeed on what they are meant for. A proof would not notice if they gave
//! up, as a slower one takes over.

use faer::{Par, c64};

use super::entry::Entry;
use super::reflections::Reduction;
use super::tridiagonal::Tridiagonal;
use super::{binary32, hessenberg, solvers};
use crate::matrix::{Basis, Matrix, Points, Threads, view, view_mut};
use crate::scalar::{Bound, Float, modulus_up};
use crate::tests::context;
use crate::tests::planted::{Gaussian, Planted};
use crate::tests::random::Random;

/// The largest entry of A x − λ B x, over that of x.
fn worst_residual<F: Float>(a: &Points<F>, b: Option<&Points<F>>, basis: &Basis<F>) -> F::Bound {
    let order = a.rows();
    let of_pair = |(j, value)| {
        let x = Vec::from_iter(basis.column(j));
        let times = |m: &Points<F>, i| (0..order).map(|l| m.get(i, l) * &x[l]).sum();
        let entry = |i| times(a, i) - b.map_or_else(|| x[i].clone(), |b| times(b, i)) * value;
        let residual = F::Bound::largest((0..order).map(|i| modulus_up(&entry(i))));
        residual.div_up(F::Bound::largest(x.iter().map(modulus_up)))
    };
    F::Bound::largest(basis.values().iter().enumerate().map(of_pair))
}

#[test]
fn singles_and_sweeps_give_the_pairs_of_a_dense_matrix() {
    let mut random = Random::new(1);
    // At order 500 the components outgrow doubles unless they are scaled back.
    for (order, complex) in [(40, false), (41, true), (130, true), (500, false)] {
        let a = Points::from_matrix(&random.matrix(order, complex));
        let eigen = if complex { binary32::eigen::<c64> } else { binary32::eigen::<f64> };
        assert!(worst_residual(&a, None, &eigen(&a, Par::Seq).unwrap()) < 1e-11, "{order}");
    }
}

#[test]
fn sweeps_turn_two_close_real_values_into_a_conjugate_pair_and_back() {
    for sign in [1.0, -1.0] {
        // The block [0.5 1; ±1e-8 0.5] has the eigenvalues 0.5 ± 1e-4, or 0.5 ± 1e-4 i.
        let blocks = Matrix::from_fn(32, 32, |i, j| match (i, j) {
            (0, 1) => 1.0,
            (1, 0) => sign * 1e-8,
            _ if i == j => 0.5 - 0.05 * i.saturating_sub(1) as f64,
            _ => 0.0,
        });
        let reflection = Points::from_fn(32, 32, |i, j| (f64::from(i == j) - 1.0 / 16.0).into());
        let times = |a: &Points<f64>, b: &Points<f64>| context().approximate_product(a, b);
        let a = times(&reflection, &times(&f64::into_planes(blocks.clone()), &reflection));
        let mut rough = Vec::from_iter((0..32).map(|i| c64::from(blocks[(i, i)] + 1e-7)));
        let wrong_way = if sign > 0.0 { c64::new(0.0, 2e-4) } else { c64::from(2e-4) };
        (rough[0], rough[1]) = (0.5 + wrong_way, 0.5 - wrong_way);
        let (reduction, mut vectors) = (Reduction::hessenberg(view(&a.re)), a.re.clone());
        let values =
            hessenberg::eigen(reduction.packed.as_ref(), rough, view_mut(&mut vectors), Par::Seq);
        let truth = 0.5 + c64::from(sign * 1e-8).sqrt();
        assert!(values.unwrap().iter().any(|value| (value - truth).norm() < 1e-9), "{sign}");
    }
}

#[test]
fn sweeps_give_up_at_a_multiple_eigenvalue() {
    let blocks = Vec::from_iter((0..32).map(|k| (Gaussian::from(k / 2), 1)));
    let mut planted = Planted::jordan(&blocks).mixed(&mut Random::new(2));
    planted.scale = -12;
    assert!(binary32::eigen::<f64>(&Points::from_matrix(&planted.points()), Par::Seq).is_none());
}

#[test]
fn bisection_finds_the_modes_of_a_string() {
    let order = 101;
    let links = (0..=order).map(|i| if i % order == 0 { 0.0 } else { -1.0 }).collect();
    let (string, mut vectors) =
        (Tridiagonal { diagonal: vec![2.25; order], links }, Matrix::filled(order, order, 0.0));
    let values = string.one_by_one(&mut vectors, Threads::ONE).unwrap();
    for (k, (value, vector)) in values.iter().zip(vectors.columns()).enumerate() {
        let angle = std::f64::consts::PI * (k + 1) as f64 / (order + 1) as f64;
        assert!((value - (2.25 - 2.0 * angle.cos())).abs() < 1e-14, "{k}");
        let along: f64 = (1..).zip(vector).map(|(i, x)| x * (angle * f64::from(i)).sin()).sum();
        assert!((along.powi(2) - (order + 1) as f64 / 2.0).abs() < 1e-11, "{k}");
    }
}

#[test]
fn hermitian_matrices_and_definite_pencils_get_their_pairs() {
    let mut random = Random::new(3);
    for (order, complex) in [(1, false), (2, true), (7, true), (60, false), (61, true)] {
        let mut hermitian = |shift: f64| {
            let m = random.matrix(order, complex);
            Points::from_fn(order, order, |i, j| {
                m[(i, j)] + m[(j, i)].conj() + shift * f64::from(i == j)
            })
        };
        let (a, b) = (hermitian(0.0), hermitian(30.0));
        let alone = solvers().self_adjoint(&a, &context()).unwrap();
        let pencil = solvers().definite_pencil(&a, &b, &context()).unwrap();
        assert!(
            worst_residual(&a, None, &alone).max(worst_residual(&a, Some(&b), &pencil)) < 1e-12
        );
        assert!(alone.values().is_sorted_by(|low, high| low.re < high.re));
        assert!(solvers().definite_pencil(&a, &hermitian(-30.0), &context()).is_none());
    }
}

#[test]
fn repeated_conjugate_pairs_get_true_vectors() {
    let mut random = Random::new(4);
    for trial in 0..40 {
        let blocks =
            [(1, 2), (1, 2), (-3, 1), (-3, 1), (2, 0)].map(|(re, im)| (Gaussian::new(re, im), 1));
        let a = Points::from_matrix(
            &Planted::real_jordan(&blocks).hide(12, false, &mut random).points(),
        );
        let basis = solvers().eigen(&a, &context()).unwrap();
        assert!(worst_residual(&a, None, &basis) < 1e-8, "{trial}");
    }
}

#[cfg(feature = "many-digits")]
#[test]
fn newton_refines_past_eigenvalues_that_doubles_cannot_separate() {
    use crate::matrix::Context;
    use crate::scalar::{BigBall, BigFloat, Precision};

    let mut random = Random::new(5);
    for (bits, gap, complex) in
        [(128, 0, false), (256, 1, true), (3000, 1, false), (900, 0, false), (900, 1 << 40, true)]
    {
        let values =
            [1 << 45, (1 << 45) + gap, -3 << 44, 5 << 42, 0].map(|x| (Gaussian::from(x), 1));
        let mut planted = Planted::jordan(&values).hide_up_to(1 << 48, 10, complex, &mut random);
        planted.scale = -46;
        let context = Context::new::<BigBall>(&Default::default(), Precision::of(bits));
        let a = Points::from_matrix(&planted.points());
        let a = a.map_planes(|plane| plane.map(|part| BigFloat::from_f64(*part)));
        let basis = solvers().eigen(&a, &context).unwrap_or_else(|| panic!("{bits} {gap}"));
        let residual = worst_residual(&a, None, &basis);
        assert!(
            residual.split().1 < 20 - i64::from(bits) || residual == Bound::ZERO,
            "{bits} {gap}"
        );
    }
}

#[cfg(feature = "many-digits")]
#[test]
fn newton_refines_a_hermitian_matrix_with_close_and_equal_eigenvalues() {
    use crate::matrix::Context;
    use crate::scalar::{BigBall, BigFloat, Precision};

    let mut planted =
        Planted::hermitian(&[1 << 38, (1 << 38) + 1, -5, -5], true, &mut Random::new(6));
    planted.scale = -47;
    let context = Context::new::<BigBall>(&Default::default(), Precision::of(200));
    let a = Points::from_matrix(&planted.points());
    let a = a.map_planes(|plane| plane.map(|part| BigFloat::from_f64(*part)));
    let basis = solvers().self_adjoint(&a, &context).unwrap();
    assert!(worst_residual(&a, None, &basis).to_f64_up() < 1e-54);
    assert!(basis.values().is_sorted_by(|low, high| low.re <= high.re));
    assert!(
        context
            .defect(&basis.vectors().adjoint(), basis.vectors())
            .iter()
            .all(|defect| defect.to_f64_up() < 1e-12)
    );
}
