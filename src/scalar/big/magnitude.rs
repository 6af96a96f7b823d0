//! Bounds with a 53-bit mantissa and a 64-bit exponent.

use crate::scalar::Bound;
use crate::scalar::bound::Sealed;

/// Exponents stay within this, so that no sum of two overflows.
const LIMIT: i64 = 1 << 60;

/// The radius of a [`BigBall`](super::BigBall): a [`Bound`] with an exponent range of ±2⁶⁰. At the
/// low end of that range it rounds up like anywhere else, so it never underflows to zero.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Magnitude {
    /// The extreme values stand for zero and infinity, which makes the derived order right.
    exponent: i64,
    /// From 1 up to 2, or zero, or infinity.
    digits: f64,
}

impl Magnitude {
    /// `value` · 2^`exponent`, exactly if it is in range, and otherwise rounded up.
    #[inline]
    fn from_parts(value: f64, exponent: i64) -> Self {
        let (digits, shift) = value.split();
        match exponent.saturating_add(shift) {
            _ if digits == 0.0 => Self::ZERO,
            exponent if exponent > LIMIT || !digits.is_finite() => Self::UNBOUNDED,
            exponent => Self { exponent: exponent.max(-LIMIT), digits },
        }
    }

    /// Like [`Self::from_parts`], but rounded down, for a finite value.
    fn from_parts_down(value: f64, exponent: i64) -> Self {
        match exponent + value.split().1 {
            top if top < -LIMIT => Self::ZERO,
            top if top > LIMIT => Self { exponent: LIMIT, digits: 1.0 },
            _ => Self::from_parts(value, exponent),
        }
    }

    /// Both numbers as doubles times a common power of two. One that is negligible beside the
    /// other is rounded up to a number that still is.
    #[inline]
    fn align(self, other: Self) -> (f64, f64, i64) {
        let ((a, e), (b, f)) = (self.split(), other.split());
        let common = if a == 0.0 {
            f
        } else if b == 0.0 {
            e
        } else {
            e.max(f)
        };
        let shifted = |digits: f64, power: i64| {
            digits * crate::scalar::power_of_two((power - common).clamp(-200, 0))
        };
        (shifted(a, e), shifted(b, f), common)
    }
}

impl Sealed for Magnitude {}

impl Bound for Magnitude {
    const ZERO: Self = Self { exponent: i64::MIN, digits: 0.0 };
    const ONE: Self = Self { exponent: 0, digits: 1.0 };
    const UNBOUNDED: Self = Self { exponent: i64::MAX, digits: f64::INFINITY };
    const TINY: Self = Self { exponent: -300_000, digits: 1.0 };

    #[inline]
    fn new(value: f64) -> Self {
        Self::from_parts(f64::new(value), 0)
    }

    fn to_f64_up(self) -> f64 {
        let (digits, exponent) = self.split();
        digits.scale_up(exponent)
    }

    #[inline]
    fn split(self) -> (f64, i64) {
        (self.digits, if self.digits.is_normal() { self.exponent } else { 0 })
    }

    #[inline]
    fn add_up(self, other: Self) -> Self {
        let (a, b, exponent) = self.align(other);
        Self::from_parts(a.add_up(b), exponent)
    }

    #[inline]
    fn mul_up(self, other: Self) -> Self {
        Self::from_parts(self.digits.mul_up(other.digits), self.split().1 + other.split().1)
    }

    fn div_up(self, other: Self) -> Self {
        if self.is_finite() && !other.is_finite() {
            return Self::ZERO;
        }
        Self::from_parts(self.digits.div_up(other.digits), self.split().1 - other.split().1)
    }

    fn sqrt_up(self) -> Self {
        let (digits, exponent) = self.split();
        Self::from_parts(digits.scale_up(exponent.rem_euclid(2)).sqrt_up(), exponent.div_euclid(2))
    }

    #[inline]
    fn hypot_up(self, other: Self) -> Self {
        let (a, b, exponent) = self.align(other);
        Self::from_parts(a.hypot_up(b), exponent)
    }

    #[inline]
    fn scale_up(self, exponent: i64) -> Self {
        Self::from_parts(self.digits, self.split().1.saturating_add(exponent))
    }

    fn sub_down(self, other: Self) -> Self {
        if self <= other {
            return Self::ZERO;
        }
        let (a, b, exponent) = self.align(other);
        Self::from_parts_down(a.sub_down(b), exponent)
    }

    fn hypot_down(self, other: Self) -> Self {
        // Rounding a negligible side up adds 2⁻⁴⁰⁰ to the square, far less than is then taken off.
        let (a, b, exponent) = self.align(other);
        Self::from_parts_down(a.hypot_down(b), exponent)
    }
}
