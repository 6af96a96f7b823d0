//! Castelli and Lessard's method as published: one Jacobian and one radius for each pair.
//!
//! With Df(x̄ + b) c = J c − B (b_λ c_v + c_λ b_v), the bound is Z(r) = Z₀ r + Z₁ r², where
//! Z₀ = |I − R J| 𝟙 and Z₁ = 2 |R| |B| 𝟙̂, and 𝟙̂ has a zero at the fixed component.

use super::equation::Equation;
use crate::Inconclusive;
use crate::contraction::RadiiPolynomials;
use crate::eigen::certificate::PairCertificate;
use crate::scalar::{Bound, RigorousScalar};

/// Proves the one pair of the equation. If everything is real, the conjugate of the solution is a
/// solution in the same ball, so the solution is real.
pub(super) fn prove<S: RigorousScalar>(
    equation: &Equation<'_, S>,
) -> Result<PairCertificate<S::Float>, Inconclusive> {
    let (guess, fixed) = (equation.guess, equation.guess.fixed_of_pair()?);
    let (newton, slope) = equation.linearise(false)?;
    let z1 = equation.gain(&newton).row_sums().into_iter().map(|sum| sum.scale_up(1)).collect();
    let [y, z0, z1] = [newton.y(), slope.row_sums(), z1].map(|mut bounds| {
        bounds[..=fixed].rotate_right(1);
        bounds
    });
    Ok(PairCertificate {
        radii: RadiiPolynomials::from_bounds(y, vec![z0, z1]).certify()?,
        value: guess.value.clone(),
        vector: guess.vectors.to_matrix().into_vec(),
        fixed,
        products: equation.context.products(),
        real: equation.is_real(&newton),
    })
}
