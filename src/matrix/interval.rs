//! Building and widening interval matrices.

use num_complex::Complex;

use super::{Discs, Matrix, largest};
use crate::Error;
use crate::scalar::text::{Entry, Number, quote};
use crate::scalar::{Ball, Bound, Float, Precision, RigorousScalar, Rounding, check_environment};

/// The real or the complex numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_enums, reason = "there is no third field")]
pub enum Field {
    /// A radius widens along the real line, and an unknown is real.
    Real,
    /// A radius widens both parts, and an unknown is complex.
    Complex,
}

fn finite_point<F: Float>(point: Complex<f64>) -> Result<Complex<F>, Error> {
    Number::from_f64(point.re)?;
    Number::from_f64(point.im)?;
    Ok(Complex::new(F::from_f64(point.re), F::from_f64(point.im)))
}

impl<S: RigorousScalar> Matrix<S> {
    /// The matrix of these very doubles, real or complex.
    ///
    /// # Errors
    /// An entry is NaN or infinite.
    pub fn from_points<P: Copy + Into<Complex<f64>>>(points: &Matrix<P>) -> Result<Self, Error> {
        check_environment()?;
        points.try_map(|_, _, point| Ok(S::point(finite_point((*point).into())?)))
    }

    /// The matrices within `radius` of `midpoint`, entry by entry, in the sense of `field`.
    ///
    /// # Errors
    /// The shapes differ, an entry is NaN or infinite, or a radius is negative.
    pub fn from_midpoint_radius<P: Copy + Into<Complex<f64>>>(
        midpoint: &Matrix<P>,
        radius: &Matrix<f64>,
        field: Field,
    ) -> Result<Self, Error> {
        Self::from_points(midpoint)?.widen_each(&Self::from_points(radius)?, field)
    }

    /// The matrices between the two, entry by entry. Complex bounds are the corners of rectangles.
    ///
    /// # Errors
    /// The shapes differ, an entry is NaN or infinite, or two bounds are reversed.
    pub fn from_bounds<P: Copy + Into<Complex<f64>>>(
        lower: &Matrix<P>,
        upper: &Matrix<P>,
    ) -> Result<Self, Error> {
        check_environment()?;
        upper.expect_shape("the upper bound", lower.shape())?;
        lower.try_map(|i, j, lower| {
            let (lower, upper) =
                (finite_point((*lower).into())?, finite_point::<S::Float>(upper[(i, j)].into())?);
            if lower.re > upper.re || lower.im > upper.im {
                return Err(Error::value("the bounds are reversed"));
            }
            Ok(S::from_parts(
                &S::from_bounds(lower.re, upper.re),
                &S::from_bounds(lower.im, upper.im),
            ))
        })
    }

    /// The matrix of exact decimals, or of any other form that [`Ball`] parses: `"0.1"` is one
    /// tenth.
    ///
    /// # Errors
    /// The rows differ in length, or an entry is malformed or out of range.
    pub fn from_decimals<R>(rows: impl IntoIterator<Item = R>) -> Result<Self, Error>
    where
        R: IntoIterator<Item: AsRef<str>>,
    {
        check_environment()?;
        Matrix::from_rows(rows)?
            .try_map(|_, _, text| Entry::parse(text.as_ref())?.enclose(Precision::BINARY64))
    }

    /// Real if every member is certainly real.
    pub fn field(&self) -> Field {
        if self.as_slice().iter().all(S::is_certainly_real) { Field::Real } else { Field::Complex }
    }

    /// Widens every entry by `radius`, an exact decimal.
    ///
    /// # Errors
    /// The radius is malformed or negative, or an entry is or becomes unbounded.
    pub fn widen(&self, radius: &str, field: Field) -> Result<Self, Error> {
        let radius = parse_radius::<S::Float>(radius)?;
        self.widen_by(field, |_, _, _| Ok(radius))
    }

    /// Widens every entry by `ratio`, an exact decimal, times its largest modulus.
    ///
    /// # Errors
    /// As for [`Matrix::widen`].
    pub fn widen_relative(&self, ratio: &str, field: Field) -> Result<Self, Error> {
        let ratio = parse_radius::<S::Float>(ratio)?;
        self.widen_by(field, |_, _, entry| Ok(entry.magnitude().mul_up(ratio)))
    }

    /// Widens each entry by the largest member of the corresponding entry of `radii`.
    ///
    /// # Errors
    /// The shapes differ, a radius is negative or not real, or an entry is or becomes unbounded.
    pub fn widen_each(&self, radii: &Self, field: Field) -> Result<Self, Error> {
        radii.expect_shape("the matrix of radii", self.shape())?;
        self.widen_by(field, |i, j, _| {
            let radius = radii[(i, j)].to_ball();
            if !radius.is_segment() {
                Err(Error::value("the radius is not a finite real number"))
            } else if radius.centre().re < num_traits::zero() {
                Err(Error::value("the radius is negative"))
            } else {
                Ok(radius.upper().abs_up())
            }
        })
    }

    fn widen_by(
        &self,
        field: Field,
        radius: impl Fn(usize, usize, &S) -> Result<S::Bound, Error>,
    ) -> Result<Self, Error> {
        check_environment()?;
        crate::memory::check(self.shape(), size_of::<S>())?;
        let widened = self.try_map(|i, j, entry| {
            let spread = S::from_ball(&Ball::segment(num_traits::zero(), radius(i, j, entry)?));
            Ok(entry.clone()
                + if field == Field::Real { spread } else { S::from_parts(&spread, &spread) })
        })?;
        widened.check_bounded()?;
        Ok(widened)
    }

    /// Names the first entry that is unbounded.
    pub(crate) fn check_bounded(&self) -> Result<(), Error> {
        let cause = "the entry is NaN, infinite, empty or beyond the range of the number format";
        self.try_map(
            |_, _, entry| {
                if entry.to_ball().is_bounded() { Ok(()) } else { Err(Error::value(cause)) }
            },
        )
        .map(drop)
    }
}

impl<F: Float> Discs<F> {
    /// The discs of a caller's matrix, if it is square and bounded, and the thread is fit to round.
    pub fn of_square<S: RigorousScalar<Float = F>>(matrix: &Matrix<S>) -> Result<Self, Error> {
        check_environment()?;
        matrix.order()?;
        let discs = Self::from_matrix(matrix);
        if discs.radius.as_ref().is_some_and(|radius| !largest(radius.as_slice()).is_finite()) {
            matrix.check_bounded()?;
        }
        Ok(discs)
    }
}

/// Checks that a proof about these matrices, all of one shape, fits in memory.
pub(crate) fn check_memory<'a, S: RigorousScalar>(
    matrices: impl IntoIterator<Item = &'a Matrix<S>>,
) -> Result<(), Error> {
    let (mut shape, mut planes, mut precision) = ((0, 0), 0, Precision::BINARY64);
    for matrix in matrices {
        // A sample is enough for an estimate, and costs nothing beside the proof.
        let sample = matrix.columns().take(2).flatten().map(S::to_ball);
        let mut is_real = true;
        for entry in sample {
            is_real &= entry.is_segment();
            precision = precision.max(entry.centre().re.precision());
        }
        (shape, planes) = (matrix.shape(), planes + if is_real { 1 } else { 2 });
    }
    crate::memory::check(shape, crate::memory::proof_bytes(precision.bits(), planes))
}

fn parse_radius<F: Float>(text: &str) -> Result<F::Bound, Error> {
    let radius = Number::parse_radius(text)?.bounds::<F>(Precision::BINARY64).1.abs_up();
    if radius.is_finite() {
        Ok(radius)
    } else {
        Err(Error::value(format!("the radius {} is too large", quote(text))))
    }
}
