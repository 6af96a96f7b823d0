//! Cholesky factors, and an estimate of the least eigenvalue. Only a lower triangle is read.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor;
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::traits::ComplexField;
use faer::traits::math_utils::{conj, from_f64, mul, mul_real, real, sub};
use faer::{Accum, Mat, MatMut, Par};
use num_complex::Complex;

use super::columns::add_multiple;
use crate::matrix::{Context, Points};
use crate::scalar::Float;

/// Lanczos's steps on the inverse of a definite matrix, and on any other matrix.
const STEPS: [usize; 2] = [10, 32];

/// Replaces the lower triangle by L, and tells whether every pivot was positive.
pub(super) fn factorise<T: ComplexField>(a: MatMut<'_, T>, par: Par) -> bool {
    let mut buffer =
        MemBuffer::new(factor::cholesky_in_place_scratch::<T>(a.nrows(), par, Default::default()));
    factor::cholesky_in_place(
        a,
        Default::default(),
        par,
        MemStack::new(&mut buffer),
        Default::default(),
    )
    .is_ok()
}

/// The same by columns, for any float type.
pub(super) fn by_columns<F: Float>(lower: &Points<F>, context: &Context<F>) -> Option<Points<F>> {
    let mut l = lower.to_matrix().map(|entry| context.lift(entry.clone()));
    for k in 0..l.nrows() {
        let pivot = Some(l[(k, k)].re.clone()).filter(|square| *square > F::zero())?.root();
        l.column_mut(k)[k..].iter_mut().for_each(|entry| *entry = entry.unscale(pivot.clone()));
        for j in k + 1..l.nrows() {
            let (source, target) = l.two_columns_mut(k, j);
            add_multiple(&mut target[j..], &-source[j].conj(), &source[j..]);
        }
    }
    Some(Points::from_matrix(&l))
}

/// The diagonal and the subdiagonal of Lanczos's matrix for a Hermitian operator.
fn lanczos<T: ComplexField<Real = f64>>(
    order: usize,
    steps: usize,
    apply: impl Fn(&Mat<T>) -> Mat<T>,
) -> Vec<[f64; 2]> {
    /// The fractions of its multiples have no pattern that a matrix is likely to share.
    const GOLDEN: f64 = 0.618_033_988_749_894_9;
    let mut next =
        Mat::<T>::from_fn(order, 1, |i, _| from_f64(((i * i + 1) as f64 * GOLDEN).fract() - 0.3));
    let (mut last, mut entries) = (Mat::<T>::zeros(order, 1), Vec::new());
    for _ in 0..steps.min(order) {
        let beta = next.norm_l2();
        let size = entries.iter().fold(0.0, |size: f64, entry: &[f64; 2]| size.max(entry[0].abs()));
        if !(beta.is_normal() && beta > 1e-12 * size) {
            break;
        }
        let x = Mat::from_fn(order, 1, |i, _| mul_real(&next[(i, 0)], &beta.recip()));
        let image = apply(&x);
        let alpha: f64 = (0..order).map(|i| real(&mul(&conj(&x[(i, 0)]), &image[(i, 0)]))).sum();
        next = Mat::from_fn(order, 1, |i, _| {
            sub(
                &sub(&image[(i, 0)], &mul_real(&x[(i, 0)], &alpha)),
                &mul_real(&last[(i, 0)], &beta),
            )
        });
        last = x;
        entries.push([alpha, beta]);
    }
    entries
}

fn estimate<T: ComplexField<Real = f64>>(
    order: usize,
    lower: impl Fn(usize, usize) -> T,
) -> Option<f64> {
    let mut a = Mat::from_fn(order, order, &lower);
    let is_definite = factorise(a.as_mut(), Par::Seq);
    if !is_definite {
        a = Mat::from_fn(
            order,
            order,
            |i, j| if i >= j { lower(i, j) } else { conj(&lower(j, i)) },
        );
    }
    let entries = lanczos(order, STEPS[usize::from(!is_definite)], |x| {
        let mut image = x.clone();
        if is_definite {
            solve_lower_triangular_in_place(a.as_ref(), image.as_mut(), Par::Seq);
            solve_upper_triangular_in_place(a.adjoint(), image.as_mut(), Par::Seq);
        } else {
            matmul(
                image.as_mut(),
                Accum::Replace,
                a.as_ref(),
                x.as_ref(),
                from_f64::<T>(-1.0),
                Par::Seq,
            );
        }
        image
    });
    let largest = largest_of_tridiagonal(&entries)?;
    Some(if is_definite { largest.recip() } else { -largest })
}

/// By bisection: it is below x exactly if every pivot of x I − T is positive.
fn largest_of_tridiagonal(entries: &[[f64; 2]]) -> Option<f64> {
    let is_above = |x: f64| {
        let pivot = |last: f64, [alpha, beta]: &[f64; 2]| {
            Some(x - alpha - beta * (beta / last)).filter(|next_pivot| *next_pivot > 0.0)
        };
        entries.iter().try_fold(f64::INFINITY, pivot).is_some()
    };
    let sizes = entries.as_flattened().iter().enumerate().filter(|(k, _)| *k != 1);
    let size = 3.0 * sizes.map(|(_, entry)| entry.abs()).reduce(f64::max)?;
    let halve = |(low, high): (f64, f64), _| {
        let middle = low / 2.0 + high / 2.0;
        if is_above(middle) { (low, middle) } else { (middle, high) }
    };
    Some((0..f64::MANTISSA_DIGITS).fold((-size, size), halve).1)
}

/// About the least eigenvalue, in doubles and seldom below it.
pub(crate) fn least_eigenvalue<F: Float>(lower: &Points<F>) -> Option<f64> {
    let near = |i, j| lower.re[(i, j)].approximate();
    let value = match &lower.im {
        None => estimate(lower.rows(), near),
        Some(im) => {
            estimate(lower.rows(), |i, j| Complex::new(near(i, j), im[(i, j)].approximate()))
        }
    };
    value.filter(|least| least.is_finite())
}
