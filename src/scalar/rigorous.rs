//! What a proof asks of a backend.

use std::fmt::Debug;

use num_complex::Complex;
use num_traits::{One, Zero};
use simba::scalar::{
    ClosedAddAssign, ClosedDivAssign, ClosedMulAssign, ClosedNeg, ClosedSubAssign,
};

use super::{Ball, Bound, Float, Precision};

/// A set of complex numbers with arithmetic that never loses a member.
///
/// An implementation supplies the operators and the two conversions. Every proof in the
/// crate is then available for it, and is as sound as those are: see
/// [`conformance`](super::conformance).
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
    /// Whether a value is a product of two intervals, whose own products are tighter than those
    /// of the balls around them.
    const RECTANGULAR: bool = false;
    /// The least precision of a constant, or of a number that is read.
    const PRECISION: Precision = Precision::BINARY64;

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

    /// A set that holds the real part of every member.
    #[must_use]
    fn real_part(&self) -> Self {
        Self::from_ball(&self.to_ball().real_part())
    }

    /// A set that holds the imaginary part of every member.
    #[must_use]
    fn imaginary_part(&self) -> Self {
        let ball = self.to_ball();
        if ball.is_segment() {
            Self::zero()
        } else {
            Self::from_ball(&(-ball.times_i()).real_part())
        }
    }

    /// A set that holds the conjugate of every member.
    #[must_use]
    fn conj(&self) -> Self {
        Self::from_ball(&self.to_ball().conj())
    }

    /// A set that holds the members of both.
    #[must_use]
    fn hull(&self, other: &Self) -> Self {
        Self::from_ball(&self.to_ball().covering(&other.to_ball()))
    }

    /// A set that holds the common members, or `None` if there certainly are none.
    fn intersection(&self, other: &Self) -> Option<Self> {
        self.to_ball().common(&other.to_ball()).map(|common| Self::from_ball(&common))
    }

    /// Whether both are bounded, and every member of `inner` is certainly one of this set. Only the
    /// type itself knows what it certainly holds, so one that does not say is never sure.
    fn contains(&self, _inner: &Self) -> bool {
        false
    }

    /// A lower and an upper bound on the real part of every member; not finite if there is none.
    fn real_bounds(&self) -> (Self::Float, Self::Float) {
        let ball = self.to_ball();
        (ball.lower(), ball.upper())
    }

    /// An upper bound on the modulus of every member.
    fn magnitude(&self) -> Self::Bound {
        self.to_ball().magnitude()
    }

    /// A lower bound on the modulus of every member.
    fn mignitude(&self) -> Self::Bound {
        self.to_ball().mignitude()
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

impl<F: Float> RigorousScalar for Ball<F> {
    type Float = F;
    type Bound = F::Bound;

    const NAME: &'static str = "ball";
    const FAST_PRODUCT: bool = true;

    #[inline(always)]
    fn from_ball(ball: &Self) -> Self {
        ball.clone()
    }

    #[inline(always)]
    fn to_ball(&self) -> Self {
        self.clone()
    }

    fn contains(&self, inner: &Self) -> bool {
        let reach = (inner.clone() - Self::at(self.centre().clone())).magnitude();
        let is_inside = reach <= self.radius() && (inner.is_segment() || !self.is_segment());
        self.is_bounded() && (is_inside || self == inner)
    }
}
