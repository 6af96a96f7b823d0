//! An eigendecomposition of a matrix or a pencil of any scale.

use num_complex::Complex;

use super::balance::balance;
use super::ordering::ascending;
use super::solvers::Solvers;
use crate::matrix::{Context, Points, largest};
use crate::scalar::{Bound, Float, scale_point};

/// A X ≈ B X diag(`values`) and W ≈ (B X)⁻¹, by ascending real part.
pub(crate) struct Decomposition<F> {
    pub values: Vec<Complex<F>>,
    pub x: Points<F>,
    pub w: Points<F>,
}

impl<F: Float> Decomposition<F> {
    pub fn new(
        a: &Points<F>,
        b: Option<&Points<F>>,
        solvers: &dyn Solvers<F>,
        context: &Context<F>,
    ) -> Option<Self> {
        let operator = match b {
            Some(b) => context.approximate_product(&solvers.inverse(b, context)?, a),
            None => a.clone(),
        };
        if operator.rows() == 0 || !operator.is_finite() {
            return None;
        }
        let is_hermitian = operator.is_hermitian();
        let shifts = balance(&operator.magnitudes(context.threads));
        let balanced = operator.scaled(|i, j| shifts[j] - shifts[i]);
        let size = largest(balanced.magnitudes(context.threads).as_slice()).split().1;
        let scaled = Some(balanced.scaled(|_, _| -size)).filter(Points::is_finite)?;
        let basis = if is_hermitian {
            solvers.self_adjoint(&scaled, context)
        } else {
            solvers.eigen(&scaled, context)
        }?;
        let order = ascending(basis.values().iter().map(|value| &value.re));
        let x = Points::from_fn(a.rows(), a.rows(), |i, j| {
            scale_point(&basis.entry(i, order[j]), shifts[i])
        });
        let image = b.map(|b| context.approximate_product(b, &x));
        let w = solvers.inverse(image.as_ref().unwrap_or(&x), context)?;
        Some(Self {
            values: order.iter().map(|&k| scale_point(&basis.values()[k], size)).collect(),
            x,
            w,
        })
    }
}
