//! Rump's inclusion of an eigenpair or a cluster with its invariant subspace (2001).
//!
//! T(x̄ + w) − T(x̄) = (I − R J) w + R B δ (N + Δ), so on B(r) it is at most
//!
//! ```text
//! Z(r) = |I − R J| r + |R| |B| r_δ (|N| + r_Δ).
//! ```
//!
//! This bounds a slope and not the derivative, which halves the quadratic term. Y + Z(r) < r then
//! makes R invertible and T map the ball into itself, so Brouwer's theorem gives a solution, though
//! not its uniqueness. If everything is real, it gives one among the real points of the ball.

use super::equation::Equation;
use crate::Inconclusive;
use crate::contraction::{Newton, search};
use crate::eigen::certificate::Region;
use crate::eigen::theorem::gershgorin;
use crate::matrix::{Discs, Matrix, Points, Spread};
use crate::scalar::{Ball, Bound, RigorousScalar};

/// Disjoint regions that hold at least as many eigenvalues as the guess has columns.
pub(super) fn prove<S: RigorousScalar>(
    equation: &Equation<'_, S>,
) -> Result<Vec<Region<S::Float>>, Inconclusive> {
    let (guess, context) = (equation.guess, equation.context);
    let (order, count) = (equation.problem.order(), guess.count());
    // The solution shares the fixed rows. If they are independent, so are its columns.
    let fixed_rows =
        Discs::from(Points::from_fn(count, count, |m, c| guess.vectors.get(guess.fixed[m], c)));
    if !crate::solve::is_invertible(&fixed_rows, context) {
        return Err(Inconclusive::Singular);
    }
    let (newton, slope) = equation.linearise(true)?;
    let (gain, nilpotent) = (equation.gain(&newton), guess.nilpotent().magnitudes(context.threads));
    let product =
        |a: &Matrix<S::Bound>, b: &Matrix<S::Bound>| context.bound_product(a, b, Spread::Sharp);
    let distance = search(&newton.y(), |radii| {
        let radii = Matrix::from_fn(order, count, |i, c| radii[c * order + i]);
        let block = Matrix::from_fn(count, count, |m, c| {
            radii[(guess.fixed[m], c)].add_up(nilpotent[(m, c)])
        });
        product(&slope, &radii).plus_up(&product(&product(&gain, &radii), &block)).into_vec()
    });
    Ok(regions(equation, &newton, &distance.ok_or(Inconclusive::NoContraction)?))
}

/// The regions of a solution within `distance` of T(x̄). A real 1 × 1 block is a real eigenvalue.
pub(super) fn regions<S: RigorousScalar>(
    equation: &Equation<'_, S>,
    newton: &Newton<S>,
    distance: &[S::Bound],
) -> Vec<Region<S::Float>> {
    let real = equation.is_real(newton);
    let (block, basis) = equation.solution(&newton.offsets(distance, real));
    let mut regions =
        gershgorin::enclose(&block, &Ball::at(equation.guess.value.clone())).into_regions();
    if let [whole] = &mut regions[..] {
        whole.basis = basis.as_slice().iter().all(Ball::is_bounded).then_some(basis);
        if whole.count == 1 && block.real && real {
            whole.make_real();
        }
    }
    regions
}
