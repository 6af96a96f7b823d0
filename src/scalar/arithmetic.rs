//! The arithmetic that a caller's function may use.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::elementary::{self, Function};
use super::text::Number;
use super::{Ball, RigorousScalar};

/// What the crate asks of an [`Arithmetic`] beyond its public methods. It also seals that trait.
pub(crate) trait Elementary {
    fn elementary(&self, function: Function) -> Self;
}

/// The operations of a field, exact constants, and the elementary functions.
///
/// Every [`RigorousScalar`] has them. A function that is generic over this trait can also be
/// differentiated, as a [`System`](crate::solve::System). There are no comparisons, so it is
/// continuous wherever its enclosure is bounded.
///
/// A real set gives the range of a function, to about the last place. A set that meets a pole or a
/// cut gives the unbounded value. A function keeps the precision of its argument. This trait is sealed.
///
/// ```
/// use radiipol::{Arithmetic, Ball};
///
/// fn energy<T: Arithmetic>(angle: T, speed: T) -> T {
///     T::ratio(1, 2) * speed.power(2) - angle.cos()
/// }
/// let e = energy::<Ball>("[-1, 1]".parse()?, "[-1, 1]".parse()?);
/// assert!(-1.000001 < e.lower() && e.upper() < -0.04);
/// # Ok::<(), radiipol::Error>(())
/// ```
#[expect(private_bounds, reason = "sealed")]
pub trait Arithmetic:
    Clone
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Elementary
{
    /// The integer.
    fn integer(value: i32) -> Self;

    /// The exact quotient. In a `System` or a `Family`, constants have the working precision.
    fn ratio(numerator: i64, denominator: i64) -> Self;

    /// π. Outside a `System` or a `Family`, it has the [`PRECISION`](RigorousScalar::PRECISION) of the backend.
    fn pi() -> Self;

    /// A whole power.
    #[must_use]
    fn power(&self, exponent: u32) -> Self;

    /// A whole power of either sign.
    #[must_use]
    fn powi(&self, exponent: i32) -> Self {
        let base = if exponent < 0 { Self::integer(1) / self.clone() } else { self.clone() };
        base.power(exponent.unsigned_abs())
    }

    /// The principal value of any power. It has the cut of the logarithm, unless the exponent is
    /// exactly an integer. A real base may be zero if the exponent is positive.
    #[must_use]
    fn powf(&self, exponent: &Self) -> Self;

    /// The square root. Its cut is the negative real axis.
    #[must_use]
    fn sqrt(&self) -> Self {
        self.elementary(Function::Sqrt)
    }

    /// The exponential.
    #[must_use]
    fn exp(&self) -> Self {
        self.elementary(Function::Exp)
    }

    /// The natural logarithm. Its cut is the real axis up to zero.
    #[doc(alias = "log")]
    #[must_use]
    fn ln(&self) -> Self {
        self.elementary(Function::Ln)
    }

    /// The sine.
    #[must_use]
    fn sin(&self) -> Self {
        self.elementary(Function::Sin)
    }

    /// The cosine.
    #[must_use]
    fn cos(&self) -> Self {
        self.elementary(Function::Cos)
    }

    /// The tangent.
    #[must_use]
    fn tan(&self) -> Self {
        self.elementary(Function::Tan)
    }

    /// The inverse tangent. Its cuts are the imaginary axis from ±i outward.
    #[must_use]
    fn atan(&self) -> Self {
        self.elementary(Function::Atan)
    }

    /// The hyperbolic sine.
    #[must_use]
    fn sinh(&self) -> Self {
        self.elementary(Function::Sinh)
    }

    /// The hyperbolic cosine.
    #[must_use]
    fn cosh(&self) -> Self {
        self.elementary(Function::Cosh)
    }

    /// The hyperbolic tangent.
    #[must_use]
    fn tanh(&self) -> Self {
        self.elementary(Function::Tanh)
    }

    /// The modulus. It has a derivative only at real numbers other than zero.
    #[must_use]
    fn abs(&self) -> Self {
        self.elementary(Function::Abs)
    }
}

impl Function {
    /// The derivative at `x`, where the function has this `value`.
    pub fn derivative<T: Arithmetic>(self, x: &T, value: &T) -> T {
        let one = || T::integer(1);
        match self {
            Self::Sqrt => one() / (T::integer(2) * value.clone()),
            Self::Exp => value.clone(),
            // The product with zero keeps the cut.
            Self::Ln => one() / x.clone() + T::integer(0) * value.clone(),
            Self::Sin => x.cos(),
            Self::Cos => -x.sin(),
            Self::Tan => one() + value.power(2),
            Self::Atan => one() / (one() + x.power(2)) + T::integer(0) * value.clone(),
            Self::Sinh => x.cosh(),
            Self::Cosh => x.sinh(),
            Self::Tanh => one() - value.power(2),
            Self::Abs => x.elementary(Self::Sign),
            Self::Sign => T::integer(0) * value.clone(),
        }
    }
}

impl<S: RigorousScalar> Elementary for S {
    fn elementary(&self, function: Function) -> Self {
        elementary::apply(function, self)
    }
}

impl<S: RigorousScalar> Arithmetic for S {
    fn integer(value: i32) -> Self {
        Self::exact(value.into())
    }

    fn ratio(numerator: i64, denominator: i64) -> Self {
        let quotient = Number::quotient(numerator, denominator);
        Self::from_ball(&quotient.map_or_else(Ball::unbounded, |exact| exact.ball(S::PRECISION)))
    }

    fn pi() -> Self {
        elementary::pi(S::PRECISION)
    }

    fn power(&self, exponent: u32) -> Self {
        elementary::power(self, exponent)
    }

    fn powf(&self, exponent: &Self) -> Self {
        elementary::general_power(self, exponent)
    }
}
