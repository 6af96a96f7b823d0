//! Diagonal scalings under which the 2-norms of W and S have a small product.

use num_complex::Complex;

use super::tilt::NormWeights;
use crate::matrix::Matrix;

/// At the best scaling the largest singular value is multiple, so this many vectors are iterated.
const RANK: usize = 4;
const STEPS: usize = 20;
/// From this step on, a growth above 1 means that no scaling will do.
const SETTLED: usize = 4;
/// No row counts for less than this share of the largest.
const FLOOR: f64 = 1e-6;

type Row = [Complex<f64>; RANK];

fn lengths(rows: &[Row]) -> Vec<f64> {
    floored(rows.iter().map(|row| row.iter().map(Complex::norm_sqr).sum::<f64>().sqrt()).collect())
}

fn floored(sizes: Vec<f64>) -> Vec<f64> {
    let floor = FLOOR * sizes.iter().copied().fold(0.0, f64::max);
    sizes.iter().map(|size| size.max(floor)).collect()
}

/// The transpose of `matrix` times the rows, each first brought to its target length.
fn apply(matrix: &Matrix<Complex<f64>>, rows: &[Row], targets: &[f64]) -> Vec<Row> {
    let scaled = rows.iter().zip(lengths(rows)).zip(targets);
    let scaled =
        Vec::from_iter(scaled.map(|((row, length), target)| row.map(|z| z * (target / length))));
    let of_column = |column: &[Complex<f64>]| {
        let terms = column.iter().zip(&scaled);
        terms.fold(Row::default(), |sum, (entry, row)| {
            std::array::from_fn(|k| sum[k] + entry * row[k])
        })
    };
    matrix.columns().map(of_column).collect()
}

/// Diagonals L and R for which ‖L W R‖ ‖R⁻¹ S L⁻¹‖ seems to be below 1, for S ≥ 0.
///
/// It is the power method for x = W v with |v| = S |x|, and for the adjoint problem.
pub(crate) fn norm_weights(w: &Matrix<Complex<f64>>, s: &Matrix<f64>) -> Option<NormWeights> {
    let (forward, backward, s_transposed) = (w.transpose(), w.map(Complex::conj), s.transpose());
    let start =
        |i: usize| std::array::from_fn(|k| Complex::cis(((i + 1) * (i + k + 1) * (k + 1)) as f64));
    let mut v = Vec::from_iter((0..w.nrows()).map(start));
    let (mut p, mut q) = (vec![1.0; v.len()], vec![1.0; v.len()]);
    let normalised = |sizes: Vec<f64>| {
        let sum: f64 = sizes.iter().sum();
        (Vec::from_iter(sizes.iter().map(|size| size / sum)), sum)
    };
    for step in 0..STEPS {
        let x = apply(&forward, &v, &floored(s.apply_up(&p)));
        v = apply(&backward, &x, &floored(s_transposed.apply_up(&q)));
        let growth;
        ((p, growth), (q, _)) = (normalised(lengths(&x)), normalised(lengths(&v)));
        if !growth.is_normal() || (step >= SETTLED && growth > 1.0) {
            return None;
        }
    }
    let roots = |tops: Vec<f64>, bottoms: &[f64]| {
        floored(tops).iter().zip(bottoms).map(|(a, b)| (a / b).sqrt()).collect()
    };
    let (left, right) = (roots(s_transposed.apply_up(&q), &p), roots(s.apply_up(&p), &q));
    Some(NormWeights { left, right, tilt: None })
}
