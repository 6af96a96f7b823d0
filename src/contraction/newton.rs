//! The Newton-like operator T(x) = x − R f(x) for a dense R, and the bounds Y and Z that come from it.

use num_complex::Complex;

use crate::matrix::{Context, Discs, Matrix, Options, Points, Spread};
use crate::scalar::{Ball, Bound, RigorousScalar, check_environment};
use crate::{Error, Failure, Inconclusive};

/// The operator T(x) = x − R f(x) at an approximate zero x̄, in the backend `S`.
///
/// You enclose f and its Jacobian in `S`, and this gives the bounds of [the theorem](super). They
/// hold for any R, but pass its test only if R is close to the inverse of Df(x̄). The methods for
/// eigenpairs, [linear systems and zeros](crate::solve) all go through this type.
///
/// If f, x̄ and R are real, B(r) is a box of real segments. Otherwise f must be holomorphic, and you must
/// enclose Df on complex discs of these radii. Nothing checks that your enclosures are those of f.
///
/// ```
/// use radiipol::contraction::{Newton, contracts};
/// use radiipol::{Ball, Matrix, RigorousScalar};
///
/// // f(x) = x² − 2 has exactly one zero within 0.01 of 1.41.
/// let (x, radius, two) = (Ball::exact(1.41), 0.01, Ball::exact(2.0));
/// let jacobian = |x: Ball| Matrix::from_column(vec![two * x]);
/// let newton = Newton::new(&[x * x - two], &jacobian(x))?;
/// let z = newton.z(&jacobian(Ball::segment(1.41, radius)), &[radius])?;
/// assert!(contracts(&newton.y(), &z, &[radius]));
/// # Ok::<(), radiipol::Failure>(())
/// ```
#[derive(Clone)]
pub struct Newton<S: RigorousScalar> {
    /// It forms the products by the operators of `S`, or on the kernel if `S` allows that.
    context: Context<S::Float>,
    /// R.
    inverse: Points<S::Float>,
    /// Encloses R f(x̄) = x̄ − T(x̄). It is kept as discs, which a rectangle would widen by √2.
    correction: Discs<S::Float>,
}

impl<S: RigorousScalar> Newton<S> {
    /// Takes an enclosure of f(x̄), and for R an approximate inverse of the midpoint of `jacobian`.
    ///
    /// # Errors
    /// Bad input as for [`Newton::with_inverse`]. Inconclusive if that midpoint seems singular.
    pub fn new(value: &[S], jacobian: &Matrix<S>) -> Result<Self, Failure> {
        let jacobian = discs("the Jacobian", jacobian, (value.len(), value.len()))?;
        let value = column("the value", value, value.len())?;
        let precision = jacobian.precision().max(value.precision());
        Ok(Self::inverting(
            &jacobian.centre,
            &value,
            &Context::new::<S>(&Options::new(), precision),
        )?)
    }

    /// Takes an enclosure of f(x̄), and your own R.
    ///
    /// # Errors
    /// The shapes do not fit, a number is not finite, or the thread's floating-point mode is unsound.
    pub fn with_inverse(
        value: &[S],
        inverse: &Matrix<Complex<S::Float>>,
        options: &Options,
    ) -> Result<Self, Error> {
        let inverse = inverse.map(|entry| Ball::at(entry.clone()));
        let inverse = discs("the inverse", &inverse, (value.len(), value.len()))?;
        let value = column("the value", value, value.len())?;
        let context = Context::new::<S>(options, inverse.precision().max(value.precision()));
        Ok(Self::from_parts(inverse.centre, &value, &context))
    }

    /// R, exactly.
    pub fn inverse(&self) -> Matrix<Complex<S::Float>> {
        self.inverse.to_matrix()
    }

    /// Encloses T(x) = x − R f(x), from enclosures of x and of f(x).
    ///
    /// # Errors
    /// As for [`Newton::with_inverse`].
    pub fn t(&self, x: &[S], value: &[S]) -> Result<Vec<S>, Error> {
        column("the argument", x, self.order())?;
        let step = self.times_inverse(&column("the value", value, self.order())?).to_matrix::<S>();
        Ok(x.iter().zip(step.into_vec()).map(|(x, step)| x.clone() - step).collect())
    }

    /// Y ≥ |R f(x̄)|, by component.
    pub fn y(&self) -> Vec<S::Bound> {
        self.correction.magnitudes(self.context.threads).into_vec()
    }

    /// At least |I − R J| r for every member J of `jacobian`.
    ///
    /// That is Z(r) if `jacobian` encloses Df on all of x̄ + B(r). With Df(x̄) alone and radii of 1, it
    /// is the Z₀ of the [radii polynomials](super::RadiiPolynomials).
    ///
    /// # Errors
    /// As for [`Newton::with_inverse`], or if a radius is negative or NaN.
    pub fn z(&self, jacobian: &Matrix<S>, radii: &[S::Bound]) -> Result<Vec<S::Bound>, Error> {
        self.check_bounds(radii)?;
        let jacobian = discs("the Jacobian", jacobian, (self.order(), self.order()))?;
        Ok(self.slope(&jacobian).apply_up(radii))
    }

    /// At least |R v| for every v with |v| ≤ `bounds`. From a bound on the second derivative of f, it
    /// gives the Z₁ of the radii polynomials.
    ///
    /// # Errors
    /// As for [`Newton::z`].
    pub fn bound_image(&self, bounds: &[S::Bound]) -> Result<Vec<S::Bound>, Error> {
        self.check_bounds(bounds)?;
        Ok(self.gain().apply_up(bounds))
    }

    fn check_bounds(&self, bounds: &[S::Bound]) -> Result<(), Error> {
        check_environment()?;
        Matrix::filled(bounds.len(), 1, ())
            .expect_shape("the vector of bounds", (self.order(), 1))?;
        if bounds.iter().all(|bound| *bound >= S::Bound::ZERO) {
            Ok(())
        } else {
            Err(Error::value("a bound is negative or NaN"))
        }
    }
}

/// The same operator for the proofs of this crate, whose unknown may have several columns.
impl<S: RigorousScalar> Newton<S> {
    /// A choice of R for this Jacobian, and a real one for a real Jacobian.
    pub(crate) fn invert(
        jacobian: &Points<S::Float>,
        context: &Context<S::Float>,
    ) -> Result<Points<S::Float>, Inconclusive> {
        let inverse = crate::approximate::solvers().inverse(jacobian, context);
        let mut inverse = inverse.ok_or(Inconclusive::Singular)?;
        if jacobian.im.is_none() {
            inverse.im = None;
        }
        Ok(inverse)
    }

    /// Takes R, and an enclosure of f(x̄).
    pub(crate) fn from_parts(
        inverse: Points<S::Float>,
        value: &Discs<S::Float>,
        context: &Context<S::Float>,
    ) -> Self {
        let correction = context.product(&inverse, value, Spread::Sharp);
        Self { context: context.clone(), inverse, correction }
    }

    /// Likewise with the R for this Jacobian.
    pub(crate) fn inverting(
        jacobian: &Points<S::Float>,
        value: &Discs<S::Float>,
        context: &Context<S::Float>,
    ) -> Result<Self, Inconclusive> {
        Ok(Self::from_parts(Self::invert(jacobian, context)?, value, context))
    }

    fn order(&self) -> usize {
        self.inverse.rows()
    }

    fn times_inverse(&self, factor: &Discs<S::Float>) -> Discs<S::Float> {
        self.context.product(&self.inverse, factor, Spread::Sharp)
    }

    /// Whether R is real.
    pub(crate) fn is_real(&self) -> bool {
        self.inverse.im.is_none()
    }

    /// At least |I − R J| for every member J, which bounds |DT| wherever Df is a member.
    pub(crate) fn slope(&self, jacobian: &Discs<S::Float>) -> Matrix<S::Bound> {
        self.times_inverse(jacobian).complement().magnitudes(self.context.threads)
    }

    /// At least |R|.
    pub(crate) fn gain(&self) -> Matrix<S::Bound> {
        self.inverse.magnitudes(self.context.threads)
    }

    /// Encloses the zero minus x̄, from a bound on its distance to T(x̄), column after column. If
    /// the zero is known to be `real`, so is the enclosure.
    pub(crate) fn offsets(&self, distance: &[S::Bound], real: bool) -> Matrix<Ball<S::Float>> {
        let rows = self.correction.rows();
        Matrix::from_fn(rows, self.correction.columns(), |i, j| {
            let offset = -self.correction.get(i, j).inflate(distance[j * rows + i]);
            if real { offset.real_part() } else { offset }
        })
    }
}

impl<S: RigorousScalar> std::fmt::Debug for Newton<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Newton").field("y", &self.y()).finish_non_exhaustive()
    }
}

/// A caller's matrix as discs, if it has this shape and is bounded.
fn discs<S: RigorousScalar>(
    name: &str,
    matrix: &Matrix<S>,
    shape: (usize, usize),
) -> Result<Discs<S::Float>, Error> {
    check_environment()?;
    matrix.expect_shape(name, shape)?;
    matrix.check_bounded().map_err(|error| error.within(name))?;
    Ok(Discs::from_matrix(matrix))
}

fn column<S: RigorousScalar>(
    name: &str,
    vector: &[S],
    length: usize,
) -> Result<Discs<S::Float>, Error> {
    discs(name, &Matrix::from_column(vector.to_vec()), (length, 1))
}
