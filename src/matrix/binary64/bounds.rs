//! Products of non-negative doubles, rounded up.

use super::norms::{NORMS_FROM, Norms};
use super::single;
use super::sums::{gamma, least, real_product, underflow};
use crate::matrix::{Matrix, Spread, Threads};
use crate::scalar::Bound;

/// At least the product.
pub(super) fn product(
    a: &Matrix<f64>,
    b: &Matrix<f64>,
    spread: Spread,
    threads: Threads,
) -> Matrix<f64> {
    let depth = a.ncols();
    if spread == Spread::Rough && depth.min(b.ncols()) >= NORMS_FROM {
        let (rows, columns) = (Norms::of_rows([a]), Norms::of_columns([b]));
        if rows.suffice_with(&columns) {
            let mut bound = Matrix::zero_bounds(a.nrows(), b.ncols());
            bound.edit_columns(threads, |j, column| {
                for (entry, row) in column.iter_mut().zip(&rows.lengths) {
                    *entry = row.mul_up(columns.lengths[j]);
                }
            });
            return bound;
        }
    }
    let (mut bound, lost, error) = match single::product(a, b, threads) {
        Some((bound, error)) => (bound, 0.0, error),
        None => (
            real_product(&[Some((1.0, a, b))], threads),
            underflow(least([a]), least([b]), depth),
            gamma(depth),
        ),
    };
    let growth = 1.0.div_up(1.0.sub_down(error));
    bound.edit_columns(threads, |_, column| {
        column.iter_mut().for_each(|entry| *entry = entry.add_up(lost).mul_up(growth));
    });
    bound
}
