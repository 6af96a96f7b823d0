//! Linear systems, inverses and norms.

use super::precision::in_backend;
use super::request::{Bits, Request};
use crate::family::Equation;
use crate::solve;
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

fn expect_one_matrix(family: &Family) -> Result<(), Error> {
    match family.equation() {
        Equation::Standard => Ok(()),
        Equation::Pencil => Err(Error::value("a pencil is not one matrix")),
        Equation::Polynomial | Equation::Roots => {
            Err(Error::value("a polynomial is not one matrix"))
        }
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
        expect_one_matrix(family)?;
        if let Operation::Solve(b) = operation {
            expect_one_matrix(b)?;
        }
        in_backend!(self.enclose(operation, family))
    }

    fn enclose<S: RigorousScalar>(
        &self,
        operation: Operation<'_>,
        family: &Family,
        bits: Precision,
    ) -> Result<Enclosure, Failure> {
        let (a, options) = (family.enclose::<S>(bits)?.0, &self.options());
        Ok(Enclosure::new(&match operation {
            Operation::Solve(b) => {
                solve::linear_with(&a, &b.enclose(bits)?.0, options)?.into_matrix()
            }
            Operation::Invert => solve::inverse_with(&a, options)?.into_matrix(),
            Operation::Norm(norm) => Matrix::from_column(vec![match norm {
                Norm::One => a.norm_1(),
                Norm::Two => S::from_ball(&SingularValues::with(&a, options)?.norm()),
                Norm::Infinity => a.norm_inf(),
                Norm::Frobenius => a.norm_frobenius(),
            }]),
        }))
    }
}
