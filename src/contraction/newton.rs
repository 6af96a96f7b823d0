//! The Newton-like operator T(x) = x − R f(x) for a dense R, and the bounds that come from it.

use crate::Inconclusive;
use crate::matrix::{Context, Discs, Matrix, Points, Spread};
use crate::scalar::Float;

/// T at an approximate zero x̄. The unknown x may have several columns.
pub(crate) struct Newton<'a, F: Float> {
    context: &'a Context<F>,
    /// R, an approximate inverse of the Jacobian. A proof holds for any R.
    inverse: Points<F>,
    /// Encloses R f(x̄) = x̄ − T(x̄).
    correction: Discs<F>,
}

impl<'a, F: Float> Newton<'a, F> {
    /// A choice of R for this Jacobian, and a real one for a real Jacobian.
    pub fn invert(jacobian: &Points<F>, context: &Context<F>) -> Result<Points<F>, Inconclusive> {
        let mut inverse = crate::approximate::solvers()
            .inverse(jacobian, context)
            .ok_or(Inconclusive::Singular)?;
        inverse.im.take_if(|_| jacobian.im.is_none());
        Ok(inverse)
    }

    /// Takes R, and an enclosure of f(x̄).
    pub fn new(inverse: Points<F>, value: &Discs<F>, context: &'a Context<F>) -> Self {
        Self { context, correction: context.product(&inverse, value, Spread::Sharp), inverse }
    }

    /// Whether R is real.
    pub fn is_real(&self) -> bool {
        self.inverse.im.is_none()
    }

    /// Y ≥ |R f(x̄)|, column after column.
    pub fn y(&self) -> Vec<F::Bound> {
        self.correction.magnitudes(self.context.threads).into_vec()
    }

    /// At least |I − R J| for every member J, which bounds |DT| wherever Df is a member.
    pub fn slope(&self, jacobian: &Discs<F>) -> Matrix<F::Bound> {
        self.context
            .product(&self.inverse, jacobian, Spread::Sharp)
            .complement()
            .magnitudes(self.context.threads)
    }

    /// At least |R|.
    pub fn gain(&self) -> Matrix<F::Bound> {
        self.inverse.magnitudes(self.context.threads)
    }

    /// Encloses the zero minus x̄, from a bound on its distance to T(x̄), column after column. If
    /// the zero is known to be `real`, so is the enclosure.
    pub fn offsets(&self, distance: &[F::Bound], real: bool) -> Matrix<crate::Ball<F>> {
        let rows = self.correction.rows();
        Matrix::from_fn(rows, self.correction.columns(), |i, j| {
            let offset = -self.correction.get(i, j).inflate(distance[j * rows + i]);
            if real { offset.real_part() } else { offset }
        })
    }
}
