//! Linear systems, inverses and norms.

use super::precision::Task;
use super::request::{Bits, Request};
use crate::solve::{self, Solution};
use crate::{Ball, Error, Failure, Family, Matrix, Precision, RigorousScalar, SingularValues};

/// A norm of a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Norm {
    /// The largest sum of moduli in a column.
    One,
    /// The largest singular value.
    Two,
    /// The largest sum of moduli in a row.
    Infinity,
    /// The root of the sum of the squared moduli.
    Frobenius,
}

/// A matrix of discs that holds the result for every member.
#[derive(Clone, Debug)]
#[must_use]
pub struct Enclosure {
    doubles: Matrix<Ball>,
    #[cfg(feature = "many-digits")]
    many_digits: Option<Matrix<crate::BigBall>>,
}

impl Enclosure {
    fn new<S: RigorousScalar>(result: &Matrix<S>) -> Self {
        let balls = result.map(S::to_ball);
        Self {
            doubles: balls.map(Ball::to_binary64),
            #[cfg(feature = "many-digits")]
            many_digits: (&balls as &dyn std::any::Any).downcast_ref().cloned(),
        }
    }

    /// The discs, rounded outward to doubles.
    pub fn doubles(&self) -> &Matrix<Ball> {
        &self.doubles
    }

    /// The discs with all their digits, if the precision was above 53 bits.
    #[cfg(feature = "many-digits")]
    pub fn many_digits(&self) -> Option<&Matrix<crate::BigBall>> {
        self.many_digits.as_ref()
    }
}

#[derive(Clone, Copy)]
enum Operation<'a> {
    Solve(&'a Family),
    Invert,
    Norm(Norm),
}

struct Applying<'a>(&'a Request, Operation<'a>, &'a Family);

impl Task for Applying<'_> {
    type Output = Result<Enclosure, Failure>;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Self::Output, Error> {
        let Self(request, operation, family) = self;
        let (a, options) = (family.enclose::<S>(precision)?.0, &request.options());
        let result = match operation {
            Operation::Solve(b) => {
                solve::linear_with(&a, &b.enclose(precision)?.0, options).map(Solution::into_matrix)
            }
            Operation::Invert => solve::inverse_with(&a, options).map(Solution::into_matrix),
            Operation::Norm(norm) => Ok(Matrix::from_column(vec![match norm {
                Norm::One => a.norm_1(),
                Norm::Two => S::from_ball(&SingularValues::with(&a, options)?.norm()),
                Norm::Infinity => a.norm_inf(),
                Norm::Frobenius => a.norm_frobenius(),
            }])),
        };
        Ok(result.map(|matrix| Enclosure::new(&matrix)))
    }
}

impl Request {
    /// Encloses A⁻¹ B for all members of the two families, as [`solve::linear`] does.
    ///
    /// # Errors
    /// As for that and for [`Request::check`], or if a family is a pencil or the precision automatic.
    pub fn solve(&self, a: &Family, b: &Family) -> Result<Enclosure, Failure> {
        self.apply(Operation::Solve(b), a)
    }

    /// Encloses the inverse of every member.
    ///
    /// # Errors
    /// As for [`Request::solve`].
    pub fn inverse(&self, family: &Family) -> Result<Enclosure, Failure> {
        self.apply(Operation::Invert, family)
    }

    /// Encloses a norm of every member, as a matrix of one entry.
    ///
    /// # Errors
    /// Bad input as for [`Request::solve`].
    pub fn norm(&self, family: &Family, norm: Norm) -> Result<Enclosure, Failure> {
        self.apply(Operation::Norm(norm), family)
    }

    fn apply(&self, operation: Operation<'_>, family: &Family) -> Result<Enclosure, Failure> {
        if self.precision == Bits::Auto {
            let error = Error::value("nothing here tells when the bits are enough");
            return Err(error.advise("{precision} must be a number of bits").into());
        }
        if family.is_pencil() || matches!(operation, Operation::Solve(b) if b.is_pencil()) {
            return Err(Error::value("a pencil is not one matrix").into());
        }
        self.run(Applying(self, operation, family))?
    }
}
