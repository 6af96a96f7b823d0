//! Definiteness and the least eigenvalue, for callers.

use crate::Error;
use crate::eigen::{Property, Solver, Verdict};
use crate::matrix::{Context, Discs, Matrix, Options, check_memory};
use crate::scalar::{Float, RigorousScalar, compiled};
use crate::solve::{Hermitian, IsPositive, hermitian_entry, is_positive};

fn least_bound<F: Float>(a: &Discs<F>, context: &Context<F>) -> F {
    let bound = Hermitian::new(a.rows(), |i, j| hermitian_entry(a, i, j)).sharp_bound(context);
    bound.unwrap_or_else(|| F::from_f64(f64::NEG_INFINITY))
}

impl<S: RigorousScalar> Matrix<S> {
    /// Whether Re xᴴ A x > 0 for every member A and every x ≠ 0. For a Hermitian member, that is positive
    /// definiteness.
    ///
    /// `Yes` takes about two Cholesky factorisations' work. Otherwise it goes on to the eigenvalues.
    ///
    /// ```
    /// use radiipol::{Ball, Matrix, Verdict};
    ///
    /// let a: Matrix<Ball> = "[2, -1 ± 0.5; -1 ± 0.5, 2]".parse()?;
    /// assert_eq!(a.positive_definite()?, Verdict::Yes);
    /// assert!(a.least_eigenvalue_bound()? > 0.49);
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`eig`](crate::eig).
    pub fn positive_definite(&self) -> Result<Verdict, Error> {
        check_memory([self])?;
        let a = Discs::of_square(self)?;
        let context = Context::new::<S>(&Options::new(), a.precision());
        if compiled!(is_positive::<S::Float> as IsPositive)(&a, &context) {
            return Ok(Verdict::Yes);
        }
        let part =
            Self::from_fn(a.rows(), a.rows(), |i, j| S::from_ball(&hermitian_entry(&a, i, j)));
        let solver = Solver::new().hermitian(true).vectors(false).tighten_up_to(0);
        Ok(solver.solve(&part)?.verdict(Property::PositiveDefinite))
    }

    /// A number that is at most Re xᴴ A x for every member A and every unit vector x, and so at most the
    /// least eigenvalue of a Hermitian member. For a single matrix it is usually within a few percent of that.
    /// It takes two or three Cholesky factorisations, and is not finite on overflow.
    ///
    /// # Errors
    /// As for [`eig`](crate::eig), or if the matrix is empty.
    pub fn least_eigenvalue_bound(&self) -> Result<S::Float, Error> {
        type LeastBound<F> = fn(&Discs<F>, &Context<F>) -> F;
        if self.order()? == 0 {
            return Err(Error::shape("the matrix is empty, so it has no eigenvalues"));
        }
        check_memory([self])?;
        let a = Discs::of_square(self)?;
        let context = Context::new::<S>(&Options::new(), a.precision());
        Ok(compiled!(least_bound::<S::Float> as LeastBound)(&a, &context))
    }
}
