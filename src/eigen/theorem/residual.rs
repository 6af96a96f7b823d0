//! A basis with its residual, and with an approximate inverse: what the theorems on all eigenvalues
//! start from.

use super::problem::Problem;
use crate::approximate::solvers;
use crate::matrix::{Basis, Context, Discs, Points, Spread};
use crate::scalar::Float;

/// A basis of a problem, with A X − B X U at the centres of A and B, for the stored columns.
pub(crate) struct Residual<'a, F: Float> {
    pub(super) problem: &'a Problem<F>,
    pub(super) basis: Basis<F>,
    pub(super) enclosure: Discs<F>,
}

/// The basis, if it is square and of the problem's order. Conjugate pairs need real centres.
fn fitted<F: Float>(problem: &Problem<F>, basis: Basis<F>) -> Option<Basis<F>> {
    let basis = if problem.has_real_centres() { basis } else { basis.into_complex() };
    fits(problem, basis.vectors()).then_some(basis)
}

fn fits<F: Float>(problem: &Problem<F>, matrix: &Points<F>) -> bool {
    matrix.planes().all(|plane| plane.shape() == (problem.order(), problem.order()))
}

impl<'a, F: Float> Residual<'a, F> {
    pub fn new(problem: &'a Problem<F>, basis: Basis<F>, context: &Context<F>) -> Option<Self> {
        context.observer.enter(crate::Stage::Enclosing);
        let basis = fitted(problem, basis)?;
        let enclosure = problem.residual(basis.vectors(), &basis.stored_triangle(), context);
        Some(Self { problem, basis, enclosure })
    }
}

/// A residual with any W, which is real if the basis has pairs.
pub(crate) struct Preconditioned<'a, F: Float> {
    pub(super) residual: Residual<'a, F>,
    pub(super) w: Points<F>,
    /// At least |I − W B X| 𝟙 at the centre of B, for the stored columns.
    pub(super) defects: Vec<F::Bound>,
}

impl<'a, F: Float> Preconditioned<'a, F> {
    /// With W ≈ (B X)⁻¹, if there is one.
    pub fn new(problem: &'a Problem<F>, basis: Basis<F>, context: &Context<F>) -> Option<Self> {
        Self::with(problem, basis, context, |_, bx| solvers().preconditioner(bx, context))
    }

    /// With W = Xᴴ, which suits a basis with Xᴴ B X ≈ I.
    pub fn by_adjoint(
        problem: &'a Problem<F>,
        basis: Basis<F>,
        context: &Context<F>,
    ) -> Option<Self> {
        Self::with(problem, basis, context, |x, _| Some(x.adjoint()))
    }

    /// `choose` makes W of X and B X.
    fn with(
        problem: &'a Problem<F>,
        basis: Basis<F>,
        context: &Context<F>,
        choose: impl FnOnce(&Points<F>, &Points<F>) -> Option<Points<F>>,
    ) -> Option<Self> {
        context.observer.enter(crate::Stage::Enclosing);
        let basis = fitted(problem, basis)?;
        let x = basis.vectors();
        let bx = problem.b.as_ref().map(|b| context.product(&b.centre, x, Spread::Rough));
        let mut w =
            choose(x, bx.as_ref().map_or(x, |bx| &bx.centre)).filter(|w| fits(problem, w))?;
        w.im.take_if(|_| basis.has_pairs());
        let defects =
            bx.as_ref().map_or_else(|| context.defect(&w, x), |bx| context.defect(&w, bx));
        let enclosure =
            problem.residual_with(x, bx.map(|bx| bx.centre), &basis.stored_triangle(), context);
        Some(Self { residual: Residual { problem, basis, enclosure }, w, defects })
    }
}
