//! Many-digit balls whose precision is in their type.

use std::fmt;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::str::FromStr;

use num_traits::{One, Zero};

use super::float::BigFloat;
use super::magnitude::Magnitude;
use crate::Error;
use crate::scalar::{Ball, Precision, RigorousScalar, Rounding};

/// A [`BigBall`](super::BigBall) of at least `BITS` bits, from 53 to 32,768.
///
/// Every value has them, however it was made. So a computation that starts from `one()`, `exact`, `pi()`
/// or text cannot fall to 53 bits. Prefer it wherever the precision is known at compile time.
///
/// ```
/// use radiipol::{Arithmetic, BallAt, Bound, RigorousScalar};
///
/// type Number = BallAt<256>;
/// let zero = Number::exact(2.0).sqrt() / Number::integer(2) - (Number::pi() / "4".parse()?).sin();
/// assert!(zero.magnitude().to_f64_up() < 1e-75);
/// # Ok::<(), radiipol::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BallAt<const BITS: u32>(Ball<BigFloat>);

impl<const BITS: u32> RigorousScalar for BallAt<BITS> {
    type Float = BigFloat;
    type Bound = Magnitude;

    const NAME: &'static str = "ball";
    const FAST_PRODUCT: bool = true;
    const PRECISION: Precision = {
        assert!(53 <= BITS && BITS <= 32_768, "the precision must be from 53 to 32,768 bits");
        Precision::of(BITS)
    };

    fn from_ball(ball: &Ball<BigFloat>) -> Self {
        Self(ball.clone().with_precision(Self::PRECISION))
    }

    fn to_ball(&self) -> Ball<BigFloat> {
        self.0.clone()
    }

    fn from_bounds(lower: BigFloat, upper: BigFloat) -> Self {
        Self::from_ball(&Ball::between(lower.lift(Self::PRECISION), upper.lift(Self::PRECISION)))
    }

    fn contains(&self, inner: &Self) -> bool {
        self.0.contains(&inner.0)
    }
}

impl<const BITS: u32> Zero for BallAt<BITS> {
    fn zero() -> Self {
        Self::exact(0.0)
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl<const BITS: u32> One for BallAt<BITS> {
    fn one() -> Self {
        Self::exact(1.0)
    }
}

impl<const BITS: u32> Neg for BallAt<BITS> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $assigning:ident $assign:ident),*) => {$(
        impl<const BITS: u32> $name for BallAt<BITS> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0).with_precision(Self::PRECISION))
            }
        }

        impl<const BITS: u32> $assigning for BallAt<BITS> {
            fn $assign(&mut self, other: Self) {
                *self = self.clone().$method(other);
            }
        }
    )*};
}

operators!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign, Div div DivAssign div_assign);

/// Reads the forms of [`Ball`].
impl<const BITS: u32> FromStr for BallAt<BITS> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ball::parse_at(text, Self::PRECISION).map(|ball| Self::from_ball(&ball))
    }
}

impl<const BITS: u32> fmt::Display for BallAt<BITS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
