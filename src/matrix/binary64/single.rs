//! Products in single precision, at twice the speed, for where four digits are enough.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, Par};

use super::sums::{MODERATE, least, most};
use crate::matrix::{Matrix, Threads, view};
use crate::scalar::{Bound, power_of_two};

/// The inner dimensions for which the conversion pays and the error stays below 0.1%.
pub(super) const DEPTHS: std::ops::RangeInclusive<usize> = 160..=16_000;

/// Thinner factors spend more on the conversion than on the product.
const NARROWEST: usize = 64;
/// Above 1 / (1 − k 2⁻²⁴) at those depths.
const GAMMA_GROWTH: f64 = 1.002;
/// The smallest scaled product is 2 to minus this power, which keeps its last bit within range.
const SPREAD_BITS: i64 = 100;

/// The exponents of the largest entry, and of the least that is not zero, if both are moderate.
fn range(matrix: &Matrix<f64>) -> Option<(i64, i64)> {
    let (top, bottom) = (most(matrix), least([matrix]));
    [top, bottom]
        .iter()
        .all(|size| MODERATE.contains(size))
        .then(|| (top.split().1, bottom.split().1))
}

/// Whole columns of this length, times 2 to minus `exponent` and rounded.
pub(super) fn rounded(entries: &[f64], rows: usize, exponent: i64) -> Matrix<f32> {
    let factor = power_of_two(-exponent);
    Matrix::from_column(entries.iter().map(|entry| (entry * factor) as f32).collect())
        .with_rows(rows)
}

/// The factor of |A| |B| in the error of sums of this many terms. Each factor is rounded once more
/// than in a product of singles.
pub(super) fn gamma_of_singles(terms: usize) -> f64 {
    (terms + 2) as f64 * power_of_two(-24) * GAMMA_GROWTH
}

/// The product, and γ such that it is within γ |A| |B| of the exact one.
///
/// It declines unless every scaled product is at least 2⁻¹⁰⁰. Each is then a multiple of the
/// smallest single, so underflow adds nothing.
pub(super) fn product(
    a: &Matrix<f64>,
    b: &Matrix<f64>,
    threads: Threads,
) -> Option<(Matrix<f64>, f64)> {
    let (rows, depth, columns) = (a.nrows(), a.ncols(), b.ncols());
    if !DEPTHS.contains(&depth) || rows.min(columns) < NARROWEST {
        return None;
    }
    let (a_range, b_range) = (range(a)?, range(b)?);
    if (a_range.0 - a_range.1) + (b_range.0 - b_range.1) > SPREAD_BITS {
        return None;
    }
    let (a, b) = (rounded(a.as_slice(), rows, a_range.0), rounded(b.as_slice(), depth, b_range.0));
    let factor = power_of_two(a_range.0 + b_range.0);
    let mut product = Matrix::filled(rows, columns, 0.0);
    let threads = threads.for_work(rows * depth * columns / 2);
    let width = columns.div_ceil(threads.count());
    threads.for_each(product.panels_mut(width).enumerate(), |(panel, out)| {
        let (mut singles, count) = (vec![0.0f32; out.len()], out.len() / rows);
        let target = MatMut::from_column_major_slice_mut(&mut singles, rows, count);
        matmul(
            target,
            Accum::Replace,
            view(&a),
            view(&b).subcols(panel * width, count),
            1.0,
            Par::Seq,
        );
        out.iter_mut().zip(singles).for_each(|(out, single)| *out = f64::from(single) * factor);
    });
    Some((product, gamma_of_singles(depth)))
}
