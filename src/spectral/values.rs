//! The singular values that a caller gets.

use num_traits::{One, Zero};

use super::singular;
use crate::Error;
use crate::approximate::solvers;
use crate::exact::ExactMatrix;
use crate::matrix::{Context, Discs, Matrix, Options, Products, check_memory, largest};
use crate::scalar::{Ball, Bound, Float, Precision, RigorousScalar, check_environment, compiled};

/// Encloses each singular value of every member of `a`, which may have any shape, in O(m n²).
///
/// For a single matrix, a simple value has nearly all its digits down to about the square root of the
/// precision times the norm, and a multiple one is within a few roundings of the norm.
///
/// ```
/// use radiipol::{Ball, Matrix};
///
/// let a: Matrix<Ball> = "[3 0; 4 5; 0 0]".parse()?;
/// let condition = radiipol::svd(&a)?.condition();
/// assert!(condition.lower() <= 3.0 && 3.0 <= condition.upper() && condition.radius() < 1e-14);
/// # Ok::<(), radiipol::Error>(())
/// ```
///
/// # Errors
/// An entry is unbounded, the proof would not fit in memory, or the thread's floating-point mode is
/// unsound.
pub fn svd<S: RigorousScalar>(a: &Matrix<S>) -> Result<SingularValues<S::Float>, Error> {
    SingularValues::with(a, &Options::new())
}

/// A segment for each singular value of every member. Only a proof can build one.
#[derive(Clone, Debug)]
#[must_use]
pub struct SingularValues<F: Float = f64> {
    pub(crate) values: Vec<Ball<F>>,
    /// After a search of the box: the inner bounds of each value, and the boxes that were tested.
    pub(crate) searched: Option<(Vec<[f64; 2]>, u64)>,
    pub(crate) shape: (usize, usize),
    /// The rank of the one member, if exact arithmetic has found it.
    exact_rank: Option<usize>,
    pub(crate) backend: &'static str,
    pub(crate) precision: Precision,
    products: Products,
}

type Prepared<F> = (Discs<F>, i64, Context<F>);

/// The discs of a bounded matrix, divided by the returned power of two so that they have size 1.
pub(super) fn prepare<S: RigorousScalar>(
    a: &Matrix<S>,
    options: &Options,
) -> Result<Prepared<S::Float>, Error> {
    check_environment()?;
    a.check_bounded()?;
    check_memory([a])?;
    let mut discs = Discs::from_matrix(a);
    let context = Context::new::<S>(options, discs.precision());
    let size = largest(discs.magnitudes(context.threads).as_slice());
    // A modulus overflows only if its parts are within a factor of two of doing so.
    let exponent = if size.is_finite() { size.split().1 } else { f64::MAX_EXP.into() };
    discs.scale(|_, _| -exponent);
    Ok((discs, exponent, context))
}

fn segments<F: Float>(a: Discs<F>, context: &Context<F>) -> Vec<Ball<F>> {
    let a = if a.rows() < a.columns() { a.adjoint() } else { a };
    if a.columns() == 0 {
        return Vec::new();
    }
    singular::enclose(&a, &solvers().singular(&a.centre, context), context)
}

impl<F: Float> SingularValues<F> {
    /// [`svd`] with options.
    ///
    /// # Errors
    /// As for [`svd`].
    pub fn with<S: RigorousScalar<Float = F, Bound = F::Bound>>(
        a: &Matrix<S>,
        options: &Options,
    ) -> Result<Self, Error> {
        type Segments<F> = fn(Discs<F>, &Context<F>) -> Vec<Ball<F>>;
        let (discs, exponent, context) = prepare(a, options)?;
        let values = compiled!(segments::<F> as Segments)(discs, &context);
        Ok(Self {
            values: values.iter().map(|value| value.scale(exponent)).collect(),
            searched: None,
            shape: a.shape(),
            exact_rank: None,
            backend: S::NAME,
            precision: context.precision,
            products: context.products(),
        })
    }

    /// The segment of the k-th largest, for each k up to the smaller dimension. They may overlap. One
    /// that overflows is unbounded.
    pub fn values(&self) -> &[Ball<F>] {
        &self.values
    }

    /// After a [search](crate::Decider::svd), two numbers for each value: some member has it at or
    /// below the first, and some member at or above the second.
    pub fn inner(&self) -> Option<&[[f64; 2]]> {
        self.searched.as_ref().map(|search| &search.0[..])
    }

    /// A lower and an upper bound on the rank of every member.
    pub fn rank(&self) -> [usize; 2] {
        let least = self.values.iter().rposition(Ball::is_certainly_nonzero).map_or(0, |k| k + 1);
        let most = self.values.iter().position(Ball::is_zero).unwrap_or(self.values.len());
        self.exact_rank.map_or([least, most], |rank| [rank; 2])
    }

    /// Adds the rank of `a`, if that is rational and the work is enough. The caller vouches that these
    /// are its singular values.
    pub(crate) fn add_rank(&mut self, a: &ExactMatrix, work: u64) {
        let [least, most] = self.rank();
        if least < most
            && let Some(rank) = a.rank(work)
        {
            self.exact_rank = Some(rank);
            self.values.iter_mut().skip(rank).for_each(|value| *value = Ball::zero());
        }
    }

    /// The caller vouches that every member is singular.
    pub(crate) fn add_zero(&mut self) {
        self.values.last_mut().into_iter().for_each(|least| *least = Ball::zero());
    }

    /// The same, rounded outward to doubles.
    pub(crate) fn to_binary64(&self) -> SingularValues {
        let Self { exact_rank, shape, backend, precision, products, .. } = *self;
        let (values, searched) =
            (self.values.iter().map(Ball::to_binary64).collect(), self.searched.clone());
        SingularValues { values, searched, shape, exact_rank, backend, precision, products }
    }

    /// The 2-norm, which is the largest.
    pub fn norm(&self) -> Ball<F> {
        self.values.first().cloned().unwrap_or_else(Ball::zero)
    }

    /// The 2-norm of the inverse, or of the pseudo-inverse if the matrix is not square. If it is
    /// bounded, every member has full rank.
    pub fn inverse_norm(&self) -> Ball<F> {
        self.values.last().map_or_else(Ball::zero, |least| Ball::one() / least.clone())
    }

    /// The condition number in the 2-norm; unbounded like [`Self::inverse_norm`].
    pub fn condition(&self) -> Ball<F> {
        match &self.values[..] {
            [] => Ball::zero(),
            [only] if only.is_certainly_nonzero() => Ball::one(),
            [.., least] => match self.norm() / least.clone() {
                quotient if quotient.lower() < F::one() => {
                    Ball::between(F::one(), quotient.upper())
                }
                quotient => quotient,
            },
        }
    }

    /// What formed the enclosing products.
    pub fn products(&self) -> Products {
        self.products
    }
}
