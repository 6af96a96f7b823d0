//! Real intervals of doubles in pure Rust.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::binary64::EXACT_ERRORS_FROM;
use super::{RealInterval, Rounding, product_error};

/// A closed real interval with outward-rounded binary64 bounds. It needs no processor features.
///
/// Results are the tightest possible, except that a bound below 2⁻⁹⁶⁸ in size may be one step
/// wider. Use it in proofs as [`Rectangle<Interval>`](super::Rectangle).
///
/// ```
/// use radiipol::{Interval, RealInterval};
///
/// let tenth: Interval = "0.1".parse()?;
/// assert_eq!(tenth.upper(), tenth.lower().next_up());
/// # Ok::<(), radiipol::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    lower: f64,
    upper: f64,
}

const UNBOUNDED: Interval = Interval { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

/// Bounds for a number that lies on the side of `rounded` that the sign of `excess` tells, or on
/// either side if that sign is `unsure`.
#[inline]
fn bracket(rounded: f64, excess: f64, unsure: bool) -> Interval {
    Interval {
        lower: if unsure || excess < 0.0 { rounded.next_down() } else { rounded },
        upper: if unsure || excess > 0.0 { rounded.next_up() } else { rounded },
    }
}

#[inline]
fn product(a: f64, b: f64) -> Interval {
    let (product, error, underflow) = product_error(a, b);
    bracket(product, error, underflow && error == 0.0)
}

#[inline]
fn quotient(a: f64, b: f64) -> Interval {
    let quotient = a / b;
    // The remainder a − q b keeps its sign when it is rounded, unless it underflows to zero.
    let remainder = (-quotient).mul_add(b, a);
    let unsure = remainder == 0.0 && a != 0.0 && a.abs() < 2.0 * EXACT_ERRORS_FROM;
    bracket(quotient, remainder * b.signum(), unsure)
}

impl Interval {
    /// The hull of an operation at the four corners.
    #[inline]
    fn corners(self, other: Self, operation: impl Fn(f64, f64) -> Self) -> Self {
        if !(self.is_bounded() && other.is_bounded()) {
            return UNBOUNDED;
        }
        let all = [
            operation(self.lower, other.lower),
            operation(self.lower, other.upper),
            operation(self.upper, other.lower),
            operation(self.upper, other.upper),
        ];
        let lower = all.iter().fold(f64::INFINITY, |least, x| least.min(x.lower));
        let upper = all.iter().fold(f64::NEG_INFINITY, |most, x| most.max(x.upper));
        Self::from_bounds(lower, upper)
    }
}

impl RealInterval for Interval {
    type Float = f64;

    const NAME: &'static str = "interval";
    const FAST_PRODUCT: bool = true;

    #[inline]
    fn from_bounds(lower: f64, upper: f64) -> Self {
        if lower.is_finite() && upper.is_finite() && lower <= upper {
            Self { lower, upper }
        } else {
            UNBOUNDED
        }
    }

    #[inline]
    fn lower(&self) -> f64 {
        self.lower
    }

    #[inline]
    fn upper(&self) -> f64 {
        self.upper
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::from_bounds(self.lower.add_floor(&other.lower), self.upper.add_ceil(&other.upper))
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { lower: -self.upper, upper: -self.lower }
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        self.corners(other, product)
    }
}

impl Div for Interval {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        if other.lower > 0.0 || other.upper < 0.0 {
            self.corners(other, quotient)
        } else {
            UNBOUNDED
        }
    }
}
