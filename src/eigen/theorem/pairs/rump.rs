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
use super::guess::Guess;
use crate::Inconclusive;
use crate::contraction::{Newton, search};
use crate::eigen::certificate::Region;
use crate::eigen::theorem::gershgorin;
use crate::matrix::{Context, Discs, Matrix, Points, Spread};
use crate::scalar::{Ball, Bound, Float, RigorousScalar, compiled};

/// Disjoint regions that hold at least as many eigenvalues as the guess has columns.
pub(super) fn prove<S: RigorousScalar>(
    equation: &Equation<'_, S>,
) -> Result<Vec<Region<S::Float>>, Inconclusive> {
    let (guess, context) = (equation.guess, equation.context);
    let (order, count) = (equation.problem.order(), guess.count());
    if !compiled!(has_independent_rows::<S::Float> as HasIndependentRows)(guess, context) {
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

type HasIndependentRows<F> = fn(&Guess<F>, &Context<F>) -> bool;

/// The solution shares the fixed rows. If they are independent, so are its columns.
fn has_independent_rows<F: Float>(guess: &Guess<F>, context: &Context<F>) -> bool {
    let entry = |m: usize, c| guess.vectors.get(guess.fixed[m], c);
    let fixed_rows = Points::from_fn(guess.count(), guess.count(), entry);
    crate::solve::is_invertible(&fixed_rows.into(), context)
}

/// The regions of a solution within `distance` of T(x̄).
pub(super) fn regions<S: RigorousScalar>(
    equation: &Equation<'_, S>,
    newton: &Newton<S>,
    distance: &[S::Bound],
) -> Vec<Region<S::Float>> {
    let real = equation.is_real(newton);
    let unknown = newton.offsets(distance, real);
    compiled!(solved_regions::<S::Float> as SolvedRegions)(equation.guess, &unknown, real)
}

type SolvedRegions<F> = fn(&Guess<F>, &Matrix<Ball<F>>, bool) -> Vec<Region<F>>;

/// The regions of the block N + Δ, with the basis X̄ + δ. A real 1 × 1 block is a real eigenvalue.
fn solved_regions<F: Float>(
    guess: &Guess<F>,
    unknown: &Matrix<Ball<F>>,
    real: bool,
) -> Vec<Region<F>> {
    let nilpotent = guess.nilpotent();
    let block = Discs::from_fn(guess.count(), guess.count(), |m, c| {
        nilpotent.get(m, c) + unknown[(guess.fixed[m], c)].clone()
    });
    let basis = Matrix::from_fn(unknown.nrows(), guess.count(), |i, c| {
        let centre = Ball::at(guess.vectors.get(i, c));
        if guess.fixed.contains(&i) { centre } else { centre + unknown[(i, c)].clone() }
    });
    let mut regions = gershgorin::enclose(&block, &Ball::at(guess.value.clone())).into_regions();
    if let [whole] = &mut regions[..] {
        whole.basis = basis.as_slice().iter().all(Ball::is_bounded).then_some(basis);
        if whole.count == 1 && block.real && real {
            whole.make_real();
        }
    }
    regions
}
