//! What the approximate solvers of a floating-point type must provide.

use super::cholesky;
use super::singular::{Singular, jacobi};
use crate::matrix::{Basis, Context, Points};
use crate::scalar::{Bound, Float};

/// Columns whose size is within 2 to this power of 1 can be inverted without scaling.
const MODERATE_BITS: i64 = 100;

/// They expect finite entries of size about 1, and may return anything.
pub(crate) trait Solvers<F: Float>: Sync {
    /// All eigenpairs.
    fn eigen(&self, a: &Points<F>, context: &Context<F>) -> Option<Basis<F>>;

    /// All eigenpairs of a Hermitian matrix, ascending, with vectors that are usually near to orthonormal.
    fn self_adjoint(&self, a: &Points<F>, context: &Context<F>) -> Option<Basis<F>>;

    /// Likewise for a pencil with a positive definite B, with Xᴴ B X ≈ I, if the type has a fast way.
    fn definite_pencil(
        &self,
        _a: &Points<F>,
        _b: &Points<F>,
        _context: &Context<F>,
    ) -> Option<Basis<F>> {
        None
    }

    /// A unitary Q, and a number of leading columns in which Qᴴ A Q is triangular, if the type has
    /// a fast way to them.
    fn deflation(&self, _a: &Points<F>, _context: &Context<F>) -> Option<(Points<F>, usize)> {
        None
    }

    /// The singular triplets of a matrix with no fewer rows than columns.
    fn singular(&self, a: &Points<F>, context: &Context<F>) -> Singular<F> {
        jacobi(a, context)
    }

    /// L with L Lᴴ ≈ A, from the lower triangle of A and zeros above it, if A seems positive definite.
    fn cholesky(&self, lower: Points<F>, context: &Context<F>) -> Option<Points<F>> {
        cholesky::by_columns(&lower, context)
    }

    /// The inverse.
    fn unscaled_inverse(&self, a: &Points<F>, context: &Context<F>) -> Points<F>;

    /// Like [`Solvers::inverse`], where the leading digits are enough.
    fn preconditioner(&self, a: &Points<F>, context: &Context<F>) -> Option<Points<F>> {
        self.inverse(a, context)
    }

    /// A finite approximate inverse of a matrix of any scale.
    fn inverse(&self, a: &Points<F>, context: &Context<F>) -> Option<Points<F>> {
        let order = a.rows();
        if order == 0 || !a.is_finite() {
            return (order == 0).then(|| a.clone());
        }
        let exponent = |j| {
            let parts = a.planes().flat_map(|plane| plane.column(j));
            F::Bound::largest(parts.map(|part| part.abs_up())).split().1
        };
        let exponents: Vec<i64> = (0..order).map(exponent).collect();
        let inverse = if exponents.iter().all(|exponent| exponent.abs() < MODERATE_BITS) {
            self.unscaled_inverse(a, context)
        } else {
            self.unscaled_inverse(&a.scaled(|_, j| -exponents[j]), context)
                .scaled(|i, _| -exponents[i])
        };
        inverse.is_finite().then_some(inverse)
    }
}
