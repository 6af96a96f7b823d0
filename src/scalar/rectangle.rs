//! Real interval types, and the rectangles that make them complex.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::{One, Zero};

use super::{Ball, Bound, Float, RigorousScalar, Rounding};

/// A closed real interval whose operators round outward. [`Rectangle`] turns it into a backend.
///
/// A result that overflows or is undefined for some members, such as a quotient by an interval
/// that holds zero, must have a bound that is not finite. So must every result computed from it.
/// A sum or product of exact zeros and finite values that is exactly zero must be `[0, 0]`, or
/// real matrices will not be recognised as real.
pub trait RealInterval:
    Clone
    + Debug
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// A type that holds the bounds exactly.
    type Float: Float;

    /// The name of the backend in reports.
    const NAME: &'static str;
    /// See [`RigorousScalar::FAST_PRODUCT`].
    const FAST_PRODUCT: bool = false;

    /// An interval that covers [`lower`, `upper`]; unbounded if they are reversed or not finite.
    fn from_bounds(lower: Self::Float, upper: Self::Float) -> Self;
    /// The lower bound.
    fn lower(&self) -> Self::Float;
    /// The upper bound.
    fn upper(&self) -> Self::Float;

    /// Whether both bounds are finite and in order.
    #[inline]
    fn is_bounded(&self) -> bool {
        let (lower, upper) = (self.lower(), self.upper());
        lower.is_finite() && upper.is_finite() && lower <= upper
    }

    /// Whether both intervals are bounded and this one touches neither end of `outer`.
    fn is_certainly_interior(&self, outer: &Self) -> bool {
        let inside = outer.lower() < self.lower() && self.upper() < outer.upper();
        inside && self.is_bounded() && outer.is_bounded()
    }

    /// The squares of the members. Unlike `x * x`, it has no negative part.
    #[must_use]
    fn square(&self) -> Self {
        let product = self.clone() * self.clone();
        if !product.is_bounded() || product.lower() >= Self::Float::zero() {
            return product;
        }
        Self::from_bounds(Self::Float::zero(), product.upper())
    }
}

/// The complex numbers whose real and imaginary parts lie in two intervals.
///
/// ```
/// use radiipol::{Interval, RealInterval, Rectangle};
///
/// let z: Rectangle<Interval> = "[1, 2] + [3, 4]i".parse()?;
/// assert_eq!((z * z).im().lower(), 6.0);
/// # Ok::<(), radiipol::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle<I> {
    re: I,
    im: I,
}

#[inline]
fn singleton<I: RealInterval>(value: I::Float) -> I {
    I::from_bounds(value.clone(), value)
}

#[inline]
fn is_zero<I: RealInterval>(interval: &I) -> bool {
    interval.lower().is_zero() && interval.upper().is_zero()
}

#[inline]
fn around<I: RealInterval>(centre: &I::Float, radius: &I::Float) -> I {
    I::from_bounds(centre.add_floor(&-radius.clone()), centre.add_ceil(radius))
}

/// A lower and an upper bound on the absolute value of the members of a bounded interval.
#[inline]
fn extent<I: RealInterval>(interval: &I) -> [<I::Float as Float>::Bound; 2] {
    let (lower, upper, zero) = (interval.lower(), interval.upper(), I::Float::zero());
    let apart = lower > zero || upper < zero;
    let least = if apart { lower.abs_down().smaller(upper.abs_down()) } else { Bound::ZERO };
    [least, lower.abs_up().larger(upper.abs_up())]
}

impl<I: RealInterval> Rectangle<I> {
    /// The rectangle with these sides.
    #[inline]
    pub fn new(re: I, im: I) -> Self {
        Self { re, im }
    }

    /// The real parts.
    pub fn re(&self) -> &I {
        &self.re
    }

    /// The imaginary parts.
    pub fn im(&self) -> &I {
        &self.im
    }

    /// The rectangle whose sides `combine` makes of the ends of theirs; unbounded if either is.
    fn side_by_side(
        &self,
        other: &Self,
        combine: impl Fn([I::Float; 2], [I::Float; 2]) -> Option<(I::Float, I::Float)>,
    ) -> Option<Self> {
        if !(self.is_bounded() && other.is_bounded()) {
            return Some(Self::from_ball(&Ball::unbounded()));
        }
        let side = |a: &I, b: &I| {
            combine([a.lower(), a.upper()], [b.lower(), b.upper()])
                .map(|(lower, upper)| I::from_bounds(lower, upper))
        };
        Some(Self::new(side(&self.re, &other.re)?, side(&self.im, &other.im)?))
    }

    #[inline]
    fn map(self, operation: impl Fn(I) -> I) -> Self {
        Self::new(operation(self.re), operation(self.im))
    }
}

impl<I: RealInterval> From<I> for Rectangle<I> {
    #[inline]
    fn from(re: I) -> Self {
        Self::new(re, singleton(I::Float::zero()))
    }
}

impl<I: RealInterval> Add for Rectangle<I> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<I: RealInterval> Sub for Rectangle<I> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl<I: RealInterval> Neg for Rectangle<I> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self.map(Neg::neg)
    }
}

impl<I: RealInterval> Mul for Rectangle<I> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if is_zero(&self.im) && is_zero(&other.im) {
            return (self.re * other.re).into();
        }
        let re = self.re.clone() * other.re.clone() - self.im.clone() * other.im.clone();
        Self::new(re, self.re * other.im + self.im * other.re)
    }
}

impl<I: RealInterval> Div for Rectangle<I> {
    type Output = Self;

    /// The divisor is scaled to size 1 first, so that its square neither overflows nor vanishes.
    fn div(self, other: Self) -> Self {
        if is_zero(&other.im) {
            return self.map(|part| part / other.re.clone());
        }
        let size = extent(&other.re)[1].larger(extent(&other.im)[1]);
        let unit: I = singleton(I::Float::one().scale(size.split().1).0);
        let Self { re, im } = other.map(|part| part / unit.clone());
        let norm = re.square() + im.square();
        let reciprocal = Self::new(re, -im).map(|part| part / norm.clone());
        (self * reciprocal).map(|part| part / unit.clone())
    }
}

impl<I: RealInterval> Zero for Rectangle<I> {
    #[inline]
    fn zero() -> Self {
        singleton::<I>(I::Float::zero()).into()
    }

    #[inline]
    fn is_zero(&self) -> bool {
        is_zero(&self.re) && is_zero(&self.im)
    }
}

impl<I: RealInterval> One for Rectangle<I> {
    #[inline]
    fn one() -> Self {
        singleton::<I>(I::Float::one()).into()
    }
}

impl<I: RealInterval> RigorousScalar for Rectangle<I> {
    type Float = I::Float;
    type Bound = <I::Float as Float>::Bound;

    const NAME: &'static str = I::NAME;
    const FAST_PRODUCT: bool = I::FAST_PRODUCT;
    const RECTANGULAR: bool = true;

    #[inline]
    fn from_ball(ball: &Ball<I::Float>) -> Self {
        let radius = I::Float::from_bound(ball.radius());
        let re = around(&ball.centre().re, &radius);
        if ball.is_segment() {
            Self::from(re)
        } else {
            Self::new(re, around(&ball.centre().im, &radius))
        }
    }

    #[inline]
    fn to_ball(&self) -> Ball<I::Float> {
        let side = |part: &I| Ball::between(part.lower(), part.upper());
        Ball::join(&side(&self.re), &side(&self.im))
    }

    #[inline]
    fn from_bounds(lower: I::Float, upper: I::Float) -> Self {
        I::from_bounds(lower, upper).into()
    }

    #[inline]
    fn from_parts(re: &Self, im: &Self) -> Self {
        re.clone() + Self::new(-im.im.clone(), im.re.clone())
    }

    fn real_part(&self) -> Self {
        if self.is_bounded() { self.re.clone().into() } else { self.clone() }
    }

    fn imaginary_part(&self) -> Self {
        if self.is_bounded() { self.im.clone().into() } else { self.clone() }
    }

    fn conj(&self) -> Self {
        Self::new(self.re.clone(), -self.im.clone())
    }

    fn hull(&self, other: &Self) -> Self {
        self.side_by_side(other, |[a, b], [c, d]| {
            Some((if c < a { c } else { a }, if d > b { d } else { b }))
        })
        .unwrap_or_else(|| Self::from_ball(&Ball::unbounded()))
    }

    fn intersection(&self, other: &Self) -> Option<Self> {
        self.side_by_side(other, |[a, b], [c, d]| {
            Some((if c > a { c } else { a }, if d < b { d } else { b }))
                .filter(|ends| ends.0 <= ends.1)
        })
    }

    fn contains(&self, inner: &Self) -> bool {
        let holds =
            |outer: &I, inner: &I| outer.lower() <= inner.lower() && inner.upper() <= outer.upper();
        self.is_bounded()
            && inner.is_bounded()
            && holds(&self.re, &inner.re)
            && holds(&self.im, &inner.im)
    }

    fn real_bounds(&self) -> (I::Float, I::Float) {
        let whole = Ball::<I::Float>::unbounded;
        if self.is_bounded() {
            (self.re.lower(), self.re.upper())
        } else {
            (whole().lower(), whole().upper())
        }
    }

    #[inline]
    fn magnitude(&self) -> Self::Bound {
        let largest = extent(&self.re)[1].hypot_up(extent(&self.im)[1]);
        if self.is_bounded() { largest } else { Bound::UNBOUNDED }
    }

    #[inline]
    fn mignitude(&self) -> Self::Bound {
        let least = extent(&self.re)[0].hypot_down(extent(&self.im)[0]);
        if self.is_bounded() { least } else { Bound::ZERO }
    }

    #[inline]
    fn is_bounded(&self) -> bool {
        self.re.is_bounded() && self.im.is_bounded()
    }
}
