//! The kernel of doubles.

mod bounds;
mod norms;
mod quotient;
mod single;
mod split;
pub(super) mod sums;

use super::backend::{Backend, GapQuotient};
use super::kernel::{Effort, Kernel, Product};
use super::{Discs, Matrix, Points, Sparse, Spread, Threads};
use crate::scalar::Ball;
use sums::{least, real_product, relative_error, sum_of_products, terms, underflow};

pub(super) struct Binary64;

impl Kernel<f64> for Binary64 {
    fn product(&self, a: &Points<f64>, b: &Points<f64>, effort: Effort) -> Product<f64> {
        let [re, im] = terms(a, b);
        let centre = Points {
            re: real_product(&re, effort.threads),
            im: sum_of_products(&im, effort.threads),
        };
        let both_complex = a.im.is_some() && b.im.is_some();
        let depth = a.columns() * (1 + usize::from(both_complex));
        let lost = underflow(least(a.planes()), least(b.planes()), depth);
        let absolute = (lost > 0.0).then(|| Matrix::filled(a.rows(), b.columns(), lost));
        Product { centre, relative: relative_error(depth, both_complex), absolute }
    }

    fn correction(&self, a: &Points<f64>, b: &Points<f64>, effort: Effort) -> Product<f64> {
        let is_real = a.im.is_none() && b.im.is_none();
        match (effort.orthonormal && is_real)
            .then(|| single::product(&a.re, &b.re, effort.threads))
            .flatten()
        {
            Some((re, relative)) => {
                Product { centre: Points { re, im: None }, relative, absolute: None }
            }
            None => self.product(a, b, effort),
        }
    }

    fn divide_by_gap(&self) -> Option<GapQuotient<f64>> {
        Some(|a, b, c| {
            quotient::divide_by_gap(a, b, c)
                .unwrap_or_else(|| (Backend::of::<Ball>().divide_by_gap)(a, b, c))
        })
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
        split::residual(a, x, y, t, effort)
    }
}
