//! The kernel of doubles.

mod bounds;
mod compensated;
mod norms;
mod normwise;
mod quotient;
mod residual;
mod single;
pub(super) mod sums;
mod vector;

use num_complex::Complex;

use super::backend::Factor;
use super::kernel::{Digits, Effort, Kernel, Product};
use super::{Discs, Matrix, Points, Sparse, Spread, Threads};
use crate::scalar::Ball;
use sums::{least, relative_error, rounded_product, underflow};

pub(super) struct Binary64;

impl Kernel<f64> for Binary64 {
    fn product(&self, a: &Points<f64>, b: &Points<f64>, effort: Effort) -> Product<f64> {
        let centre = rounded_product(a, b, effort.threads);
        let both_complex = a.im.is_some() && b.im.is_some();
        let depth = a.columns() * (1 + usize::from(both_complex));
        let lost = underflow(least(a.planes()), least(b.planes()), depth);
        let absolute = (lost > 0.0).then(|| Matrix::filled(a.rows(), b.columns(), lost));
        Product { centre, relative: relative_error(depth, both_complex), absolute }
    }

    fn normwise_product(
        &self,
        a: &Points<f64>,
        b: Factor<'_, f64>,
        digits: Digits,
        threads: Threads,
    ) -> Option<Discs<f64>> {
        normwise::product(a, b, digits, threads)
    }

    fn inner_product(&self, a: &[f64], b: &[f64]) -> Option<Ball> {
        Some(vector::inner_product(a, b))
    }

    fn multiply_all(&self, vector: &mut [Ball], factor: &Ball) {
        vector::multiply(vector, factor);
    }

    fn divide_by_gaps(
        &self,
        e: &Discs<f64>,
        group: &[usize],
        values: &[Complex<f64>],
    ) -> Option<(Discs<f64>, Matrix<f64>)> {
        quotient::divide_by_gaps(e, group, values)
    }

    fn bound_product(
        &self,
        a: &Matrix<f64>,
        b: &Matrix<f64>,
        spread: Spread,
        threads: Threads,
    ) -> Matrix<f64> {
        bounds::product(a, b, spread, threads)
    }

    fn residual(
        &self,
        a: &Points<f64>,
        x: &Points<f64>,
        y: &Points<f64>,
        t: &Sparse<f64>,
        effort: Effort,
    ) -> Option<Discs<f64>> {
        residual::residual(a, x, y, t, effort.threads, pulp::Arch::new())
    }
}
