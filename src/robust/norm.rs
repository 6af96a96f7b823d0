//! A bound on I − W M in a weighted 2-norm, which sees the cancellation that |W| hides.
//!
//! **Theorem.** If |M − C| ≤ S and |I − W C| ≤ D, then for positive diagonal L and R,
//! ‖L (I − W M) L⁻¹‖ ≤ ‖L D L⁻¹‖ + ‖L W R‖ ‖R⁻¹ S L⁻¹‖.

use crate::contraction::shrinks;
use crate::matrix::perron::norm;
use crate::matrix::{Context, Discs, Matrix, Points, Spread};
use crate::scalar::{Ball, Bound, Float};

/// After this many squarings, the bound on a norm exceeds it by under 1% at order 30.
const SQUARINGS: usize = 7;

/// The diagonals L and R.
pub(super) struct Weights<B> {
    left: Vec<B>,
    right: Vec<B>,
}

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

impl<B: Bound> Weights<B> {
    /// `None` unless all are positive and finite.
    pub fn new(diagonals: [Vec<f64>; 2]) -> Option<Self> {
        let is_usable =
            diagonals.iter().flatten().all(|weight| weight.is_normal() && *weight > 0.0);
        let [left, right] = diagonals.map(|all| all.into_iter().map(B::new).collect());
        is_usable.then_some(Self { left, right })
    }

    /// Whether the bound of the theorem is below 1, for D = `defect` and S = `spread`.
    pub fn pass<F: Float<Bound = B>>(
        &self,
        w: &Points<F>,
        defect: &Matrix<B>,
        spread: &Matrix<B>,
        context: &Context<F>,
    ) -> bool {
        let (Self { left, right }, order) = (self, w.rows());
        let defect =
            Matrix::from_fn(order, order, |i, j| defect[(i, j)].mul_up(left[i]).div_up(left[j]));
        let spread =
            Matrix::from_fn(order, order, |i, j| spread[(i, j)].div_up(right[i]).div_up(left[j]));
        let slack = B::ONE.sub_down(norm(&defect));
        let factor = norm(&spread).div_up(slack);
        let exactly = |size: B| Ball::at(F::from_bound(size).into());
        let entry =
            |i, j| Ball::at(w.get(i, j)) * exactly(left[i]) * exactly(right[j]) * exactly(factor);
        slack > B::ZERO
            && factor.is_finite()
            && contracts(&Discs::from_fn(order, order, entry), context)
    }
}
