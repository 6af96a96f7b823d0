//! Products of doubles on faer's kernels, with a-priori error bounds.
//!
//! The one assumption on the kernel: each entry is a sum of products in some order, each
//! operation (fused or not) rounded to nearest. A sum of k products is then within
//! γₖ Σ |a| |b| + k 2⁻¹⁰⁷⁴ of its exact value, and the last term drops out if no product is tiny.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use crate::matrix::lanes::fold;
use crate::matrix::{Matrix, Points, Threads, view};
use crate::scalar::{Bound, UNIT_ROUNDOFF, power_of_two};

/// Above 1 / (1 − k u) for k < 2⁴⁰, with room for the roundings of [`gamma`] and its callers.
const GAMMA_GROWTH: f64 = 1.001;
const ABOVE_ROOT_TWO: f64 = 1.4143;
/// Sizes whose products, and the errors of those, are far from overflow and underflow.
pub const MODERATE: std::ops::Range<f64> = 1e-100..1e100;

/// At least γₖ = k u / (1 − k u), for k < 2⁴⁰.
pub fn gamma(terms: usize) -> f64 {
    terms as f64 * UNIT_ROUNDOFF * GAMMA_GROWTH
}

/// The factor of |A| |B| in the error of a product whose every part is rounded at most `depth`
/// times. If both factors are complex, the errors of the two parts combine to √2 times that.
pub fn relative_error(depth: usize, both_complex: bool) -> f64 {
    gamma(depth) * if both_complex { ABOVE_ROOT_TWO } else { 1.0 }
}

/// The largest absolute value.
pub fn most(plane: &Matrix<f64>) -> f64 {
    fold(plane.as_slice(), 0.0, f64::abs, f64::larger)
}

/// The least absolute value other than zero.
pub fn least<'a>(planes: impl IntoIterator<Item = &'a Matrix<f64>>) -> f64 {
    let size = |x: f64| if x == 0.0 { f64::INFINITY } else { x.abs() };
    planes
        .into_iter()
        .map(|plane| fold(plane.as_slice(), f64::INFINITY, size, f64::smaller))
        .fold(f64::INFINITY, f64::smaller)
}

/// A bound on what underflow adds to the modulus of a sum of `terms` products in each part.
///
/// Products from 2⁻⁹⁶⁸ up are multiples of 2⁻¹⁰⁷⁴, and so is every partial sum of them, rounded
/// or not. Such a sum is exact if it is subnormal.
pub fn underflow(least_a: f64, least_b: f64, terms: usize) -> f64 {
    if least_a * least_b >= power_of_two(-967) {
        0.0
    } else {
        2.0 * terms as f64 * f64::from_bits(1)
    }
}

/// Sets `out` to, or adds to it, `sign · a b`, on the calling thread.
#[inline(never)]
pub fn multiply(
    out: &mut [f64],
    accumulate: bool,
    sign: f64,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
) {
    let out = MatMut::from_column_major_slice_mut(out, a.nrows(), b.ncols());
    matmul(out, if accumulate { Accum::Add } else { Accum::Replace }, a, b, sign, Par::Seq);
}

/// A sign and two real factors.
pub type Term<'a, T = f64> = (f64, &'a Matrix<T>, &'a Matrix<T>);

/// The real products that make up the real part of A B, and those of the imaginary part.
pub fn terms<'a, T>(a: &'a Points<T>, b: &'a Points<T>) -> [[Option<Term<'a, T>>; 2]; 2] {
    let (a_im, b_im) = (a.im.as_ref(), b.im.as_ref());
    [
        [Some((1.0, &a.re, &b.re)), a_im.zip(b_im).map(|(a, b)| (-1.0, a, b))],
        [b_im.map(|b| (1.0, &a.re, b)), a_im.map(|a| (1.0, a, &b.re))],
    ]
}

/// The rounded sum of the terms, if there are any. Each thread takes a block of columns, so that
/// every thread that rounds has been checked.
fn sum_of_products(terms: &[Option<Term<'_>>], threads: Threads) -> Option<Matrix<f64>> {
    let (_, a, b) = terms.iter().flatten().next()?;
    let (rows, columns) = (a.nrows(), b.ncols());
    let mut sum = Matrix::filled(rows, columns, 0.0);
    let threads = threads.for_work(rows * columns * a.ncols());
    let width = columns.div_ceil(threads.count());
    threads.for_each(sum.panels_mut(width).enumerate(), |(panel, out)| {
        for (index, (sign, a, b)) in terms.iter().flatten().enumerate() {
            multiply(
                out,
                index > 0,
                *sign,
                view(a),
                view(b).subcols(panel * width, out.len() / rows),
            );
        }
    });
    Some(sum)
}

pub fn real_product(terms: &[Option<Term<'_>>], threads: Threads) -> Matrix<f64> {
    sum_of_products(terms, threads).unwrap_or_else(|| Matrix::filled(0, 0, 0.0))
}

/// A B, rounded.
pub fn rounded_product(a: &Points<f64>, b: &Points<f64>, threads: Threads) -> Points<f64> {
    let [re, im] = terms(a, b);
    Points { re: real_product(&re, threads), im: sum_of_products(&im, threads) }
}
