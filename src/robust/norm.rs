//! A bound on I − W M in a weighted 2-norm, which sees the cancellation that |W| hides.
//!
//! **Theorem.** If |M − C| ≤ S and |I − W C| ≤ D, then for positive diagonal L and R,
//! ‖L (I − W M) L⁻¹‖ ≤ ‖L D L⁻¹‖ + ‖L W R‖ ‖R⁻¹ S L⁻¹‖.

use crate::approximate::NormWeights;
use crate::contraction::shrinks;
use crate::matrix::perron::norm;
use crate::matrix::{Context, Discs, Matrix, Points, Spread};
use crate::scalar::{Ball, Bound, Float};

/// After this many squarings, the bound on a norm exceeds it by under 1% at order 30.
const SQUARINGS: usize = 7;

/// Whether the 2-norm of every member is below 1. It is if some power of Gᴴ G shrinks.
fn contracts<F: Float>(g: &Discs<F>, context: &Context<F>) -> bool {
    let mut power = context.product(&g.adjoint(), g, Spread::Sharp);
    for _ in 0..SQUARINGS {
        if shrinks(&power.magnitudes(context.threads)) {
            return true;
        }
        power = context.product(&power, &power, Spread::Sharp);
    }
    shrinks(&power.magnitudes(context.threads))
}

/// Whether the bound of the theorem is below 1, for D = `defect` and S = `spread`.
pub(super) fn is_small<F: Float>(
    weights: &NormWeights,
    w: &Points<F>,
    defect: &Matrix<F::Bound>,
    spread: &Matrix<F::Bound>,
    context: &Context<F>,
) -> bool {
    let (diagonals, order) = ([&weights.left, &weights.right], w.rows());
    let is_usable = |diagonal: &&Vec<f64>| {
        diagonal.len() == order && diagonal.iter().all(|weight| weight.is_normal() && *weight > 0.0)
    };
    if !diagonals.iter().all(is_usable) {
        return false;
    }
    let [left, right] = diagonals.map(|all| Vec::from_iter(all.iter().copied().map(F::Bound::new)));
    let defect =
        Matrix::from_fn(order, order, |i, j| defect[(i, j)].mul_up(left[i]).div_up(left[j]));
    let spread =
        Matrix::from_fn(order, order, |i, j| spread[(i, j)].div_up(right[i]).div_up(left[j]));
    let slack = F::Bound::ONE.sub_down(norm(&defect));
    let factor = norm(&spread).div_up(slack);
    let exactly = |size: F::Bound| Ball::at(F::from_bound(size).into());
    let entry =
        |i, j| Ball::at(w.get(i, j)) * exactly(left[i]) * exactly(right[j]) * exactly(factor);
    slack > Bound::ZERO
        && factor.is_finite()
        && contracts(&Discs::from_fn(order, order, entry), context)
}
