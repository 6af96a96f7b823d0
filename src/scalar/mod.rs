//! Enclosures of single numbers: the [`RigorousScalar`] trait and its backends.
//!
//! A value stands for a set of complex numbers, its *members*. An operation returns a set that
//! holds the result for every choice of members. Where that set would be unbounded or undefined,
//! the result is *unbounded*, and so is everything computed from it, even a product with zero.
//! No unbounded value passes any test.
//!
//! | Backend | Set | Centres |
//! |---|---|---|
//! | [`Ball`] | a disc, or a real segment | binary64 |
//! | [`Rectangle<Interval>`] | a product of two intervals | binary64 |
//! | `Rectangle<Inari>` | the same on the inari crate, where the target allows it | binary64 |
//! | `BigBall` | a disc, or a real segment | any number of bits |
//!
//! A new backend implements [`RealInterval`] or [`RigorousScalar`], and runs [`conformance`].

mod ball;
#[cfg(feature = "many-digits")]
mod big;
mod binary64;
mod bound;
pub mod conformance;
mod environment;
mod float;
#[cfg(has_inari)]
mod inari;
mod interval;
mod operators;
mod rectangle;
pub(crate) mod text;

use std::fmt::Debug;

use num_complex::Complex;
use num_traits::{One, Zero};
use simba::scalar::{
    ClosedAddAssign, ClosedDivAssign, ClosedMulAssign, ClosedNeg, ClosedSubAssign,
};

#[cfg(has_inari)]
pub use self::inari::Inari;
pub use ball::Ball;
#[cfg(feature = "many-digits")]
pub use big::{BigBall, BigFloat, Magnitude};
pub(crate) use binary64::{UNIT_ROUNDOFF, power_of_two, product_error, two_sum};
pub use bound::Bound;
pub use environment::check_environment;
pub use float::{Float, Precision};
pub(crate) use float::{
    Nearest, Rounding, divide, from_bound_down, modulus_down, modulus_up, scale_point,
};
pub use interval::Interval;
pub use rectangle::{RealInterval, Rectangle};

/// A set of complex numbers with arithmetic that never loses a member.
///
/// An implementation supplies the operators and the two conversions. Every proof in the
/// crate is then available for it, and is as sound as those are: see [`conformance`].
///
/// ```
/// use radiipol::{Ball, Interval, Rectangle, RigorousScalar};
///
/// fn a_third_is_not_zero<S: RigorousScalar>() -> bool {
///     (S::one() / S::exact(3.0)).is_certainly_nonzero()
/// }
/// assert!(a_third_is_not_zero::<Ball>());
/// assert!(a_third_is_not_zero::<Rectangle<Interval>>());
/// ```
pub trait RigorousScalar:
    Clone
    + Debug
    + Send
    + Sync
    + 'static
    + Zero
    + One
    + ClosedAddAssign
    + ClosedSubAssign
    + ClosedMulAssign
    + ClosedDivAssign
    + ClosedNeg
{
    /// The real and imaginary parts of approximations and centres.
    type Float: Float<Bound = Self::Bound>;
    /// Non-negative bounds: radii, Y and Z.
    type Bound: Bound;

    /// The name of the backend in reports.
    const NAME: &'static str;
    /// Whether matrix products go through the midpoint-radius kernel of [`Self::Float`] in place
    /// of this type's own operators.
    const FAST_PRODUCT: bool = false;

    /// A set that holds every member of `ball`. It is certainly real if the ball is.
    fn from_ball(ball: &Ball<Self::Float>) -> Self;

    /// A ball that holds every member.
    fn to_ball(&self) -> Ball<Self::Float>;

    /// A set that holds the real numbers from `lower` to `upper`; unbounded if they are reversed
    /// or not finite.
    fn from_bounds(lower: Self::Float, upper: Self::Float) -> Self {
        Self::from_ball(&Ball::between(lower, upper))
    }

    /// A set that holds `re + i im` for all members of the two.
    fn from_parts(re: &Self, im: &Self) -> Self {
        Self::from_ball(&Ball::join(&re.to_ball(), &im.to_ball()))
    }

    /// A set that holds the point.
    fn point(value: Complex<Self::Float>) -> Self {
        Self::from_ball(&Ball::at(value))
    }

    /// A set that holds this very double: `exact(0.1)` need not hold one tenth.
    fn exact(value: f64) -> Self {
        Self::point(Self::Float::from_f64(value).into())
    }

    /// An upper bound on the modulus of every member.
    fn magnitude(&self) -> Self::Bound {
        self.to_ball().reach()
    }

    /// A lower bound on the modulus of every member.
    fn mignitude(&self) -> Self::Bound {
        self.to_ball().clearance()
    }

    /// Whether the set is bounded and came from defined operations only.
    fn is_bounded(&self) -> bool {
        self.to_ball().radius().is_finite()
    }

    /// Whether every member is real.
    fn is_certainly_real(&self) -> bool {
        self.to_ball().is_segment()
    }

    /// Whether zero is not a member.
    fn is_certainly_nonzero(&self) -> bool {
        self.mignitude() > Self::Bound::ZERO
    }
}
