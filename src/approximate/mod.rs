//! Approximations in plain floating point. **No proof trusts anything in this module**: a bad
//! approximation costs width or a refusal, never a false claim.

mod balance;
mod binary32;
mod binary64;
mod blocks;
mod cholesky;
mod columns;
mod decomposition;
mod descent;
mod eigenpairs;
mod entry;
mod equilibrium;
mod fraction;
mod grouping;
mod hermitian;
mod hessenberg;
mod jacobians;
mod lu;
mod matching;
#[cfg(feature = "many-digits")]
mod newton;
mod norm_scaling;
mod ordering;
mod phases;
mod positive;
#[cfg(feature = "many-digits")]
mod refine;
mod reflections;
mod repeated;
mod schur;
mod singular;
mod solvers;
#[cfg(test)]
mod tests;
mod tilt;
mod tridiagonal;
mod weights;

pub(crate) use balance::balance;
pub(crate) use blocks::normalise;
pub(crate) use cholesky::least_eigenvalue;
pub(crate) use decomposition::Decomposition;
pub(crate) use equilibrium::{equilibrate, is_dense};
pub(crate) use fraction::short_fraction;
pub(crate) use grouping::distance;
pub(crate) use jacobians::Jacobians;
pub(crate) use matching::prices;
pub(crate) use norm_scaling::norm_weights;
pub(crate) use ordering::{ascending, components, graded_order, strong_components};
pub(crate) use phases::{facing, most_turning};
pub(crate) use positive::shrinking_vector;
pub(crate) use schur::Schur;
pub(crate) use singular::Singular;
pub(crate) use tilt::{NormWeights, tilted_weights};
pub(crate) use weights::perron_weights;

use crate::matrix::{Context, Points};
use crate::scalar::{Float, PerFloat, per_float};
use solvers::Solvers;

static SOLVERS: PerFloat = &[
    &(&binary64::Faer as &dyn Solvers<f64>),
    #[cfg(feature = "many-digits")]
    &(&refine::Refinement as &dyn Solvers<crate::scalar::BigFloat>),
];

/// The solvers of a floating-point type.
pub(crate) fn solvers<F: Float>() -> &'static dyn Solvers<F> {
    per_float(SOLVERS)
}

/// Approximately B⁻¹ A.
pub(crate) fn quotient<F: Float>(
    a: &Points<F>,
    b: &Points<F>,
    context: &Context<F>,
) -> Option<Points<F>> {
    let quotient = context.approximate_product(&solvers().inverse(b, context)?, a);
    quotient.is_finite().then_some(quotient)
}
