//! Krawczyk's operator on the eigenpair equation.
//!
//! K = T(x̄) + (I − R Df(x̄ + B(r))) B(r) lies inside x̄ + B(r) exactly when Y + Z(r) < r for
//! Z(r) = |I − R Df(x̄ + B(r))| r. Unlike the radii polynomials, it encloses the Jacobian afresh,
//! at O(n³), for each trial r. If everything is real, uniqueness makes the solution real.

use super::equation::Equation;
use crate::Inconclusive;
use crate::contraction::search;
use crate::eigen::certificate::Region;
use crate::matrix::Discs;
use crate::scalar::{Ball, Bound, RigorousScalar};

/// The region of the one pair of the equation, whose eigenvalue is simple.
pub(super) fn prove<S: RigorousScalar>(
    equation: &Equation<'_, S>,
) -> Result<Vec<Region<S::Float>>, Inconclusive> {
    let (guess, fixed) = (equation.guess, equation.guess.fixed_of_pair()?);
    let (newton, _) = equation.linearise(true)?;
    let distance = search(&newton.y(), |radii| {
        let component = |i: usize, _| {
            Ball::disc(guess.vectors.get(i, 0), if i == fixed { Bound::ZERO } else { radii[i] })
        };
        let jacobian = equation.jacobian(
            &Ball::disc(guess.value.clone(), radii[fixed]),
            &Discs::from_fn(radii.len(), 1, component),
        );
        newton.slope(&jacobian).apply_up(radii)
    });
    Ok(super::rump::regions(equation, &newton, &distance.ok_or(Inconclusive::NoContraction)?))
}
