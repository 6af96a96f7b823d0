//! An upper bound on the 2-norm: its square is minus the least eigenvalue of −Aᴴ A.

use super::values::prepare;
use crate::Error;
use crate::matrix::{Context, Discs, Matrix, Options, Spread, perron};
use crate::scalar::{Bound, Float, RigorousScalar, compiled};
use crate::solve::Hermitian;

/// At least the 2-norm of every member, whose entries have a moderate size.
pub(super) fn bound<F: Float>(a: &Discs<F>, context: &Context<F>) -> F::Bound {
    let (centre, adjoint) = (&a.centre, &a.centre.adjoint());
    let (left, right) = if a.rows() < a.columns() { (centre, adjoint) } else { (adjoint, centre) };
    let by_moduli = perron::norm(&a.magnitudes(context.threads));
    if by_moduli == Bound::ZERO {
        return by_moduli;
    }
    let gram = context.product(left, right, Spread::Rough);
    let least = Hermitian::new(gram.rows(), |i, j| -gram.get(i, j)).sharp_bound(context);
    let of_centre = least.map_or(Bound::UNBOUNDED, |value| value.abs_up().sqrt_up());
    by_moduli.smaller(of_centre.add_up(a.radius.as_ref().map_or(Bound::ZERO, perron::norm)))
}

impl<S: RigorousScalar> Matrix<S> {
    /// At least the 2-norm of every member. For a single matrix it is usually within 1% of it, at a
    /// fraction of the cost of [`svd`](crate::svd).
    ///
    /// # Errors
    /// As for [`svd`](crate::svd).
    pub fn norm_2_bound(&self) -> Result<S::Bound, Error> {
        type Norm<F> = fn(&Discs<F>, &Context<F>) -> <F as Float>::Bound;
        let (discs, exponent, context) = prepare(self, &Options::new())?;
        Ok(compiled!(bound::<S::Float> as Norm)(&discs, &context).scale_up(exponent))
    }
}
