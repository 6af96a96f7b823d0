//! Directed rounding for doubles, built on round-to-nearest alone.
//!
//! A result rounded to nearest is within half a step of the exact one, so its neighbour is a
//! bound. Error-free transformations tell whether the step is needed. The rounding mode is never
//! changed: it is per thread, and compilers assume the default.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

use super::bound::Sealed;
use super::float::moduli_one_by_one;
use super::{Bound, Float, Nearest, Precision, Rounding};

/// Half the distance from 1 to the next double.
pub(crate) const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;
/// The smallest positive double.
const SMALLEST: f64 = f64::from_bits(1);
/// The error of a product of at least this size is itself a double.
pub(super) const EXACT_ERRORS_FROM: f64 = power_of_two(-968);

/// 2^`exponent`, for an exponent from −1022 to 1023.
#[inline]
pub(crate) const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The rounded sum and its exact error, without a branch (Knuth). Near overflow the error may be
/// NaN or infinite, but is never wrong.
#[inline]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let share = sum - a;
    (sum, (a - (sum - share)) + (b - share))
}

/// The rounded sum and its exact error, unless the sum itself overflows (Dekker).
#[inline]
fn exact_sum(a: f64, b: f64) -> (f64, f64) {
    #[cold]
    fn ordered(a: f64, b: f64) -> f64 {
        let (large, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
        small - ((large + small) - large)
    }
    let (sum, error) = two_sum(a, b);
    (sum, if error.is_finite() { error } else { ordered(a, b) })
}

/// The rounded product, its error, and whether that error may itself be off by 2⁻¹⁰⁷⁵.
#[inline]
pub(crate) fn product_error(a: f64, b: f64) -> (f64, f64, bool) {
    let product = a * b;
    let underflow = (product.abs() < EXACT_ERRORS_FROM) & (a != 0.0) & (b != 0.0);
    (product, a.mul_add(b, -product), underflow)
}

/// NaN becomes ∞.
#[inline]
fn or_infinite(value: f64) -> f64 {
    if value < f64::INFINITY { value } else { f64::INFINITY }
}

/// A non-negative `value`, moved up if it is `inexact`: by one or two steps if it is normal. A
/// subnormal one may stay. A product vectorises better than arithmetic on the bits.
#[inline]
fn nudge_up(value: f64, inexact: bool) -> f64 {
    or_infinite(value * if inexact { 1.0 + f64::EPSILON } else { 1.0 })
}

/// Like [`nudge_up`], and a subnormal or zero `value` moves too.
#[inline]
fn step_up(value: f64, inexact: bool) -> f64 {
    nudge_up(value, inexact) + if inexact { SMALLEST } else { 0.0 }
}

/// A positive `value`, moved down if it is normal and `inexact`, and finite. Anything else is 0.
#[inline]
fn nudge_down(value: f64, inexact: bool) -> f64 {
    let lower = value * if inexact { 1.0 - f64::EPSILON } else { 1.0 };
    let positive = if lower > 0.0 { lower } else { 0.0 };
    if positive < f64::MAX { positive } else { f64::MAX }
}

/// `value` · 2^`exponent`, within 2⁻¹⁰⁷⁴, and exactly if the result is normal.
#[inline]
fn times_power_of_two(value: f64, exponent: i64) -> f64 {
    if (-1022..=1023).contains(&exponent) {
        return value * power_of_two(exponent);
    }
    #[cold]
    fn in_thirds(value: f64, exponent: i64) -> f64 {
        let third = exponent / 3;
        value * power_of_two(third) * power_of_two(third) * power_of_two(exponent - 2 * third)
    }
    in_thirds(value, exponent.clamp(-3000, 3000))
}

/// The sums of two squares that are accurate although one square may have underflowed.
const SAFE_SQUARES: std::ops::Range<f64> = 1e-200..1e200;

/// √(a² + b²) for positive numbers, times `nudge`, and a bound on what underflow adds to that.
///
/// The root is within a factor (1 ± u)², and the product rounds once more. So a nudge of 1 ± 4u
/// gives a bound.
#[inline]
fn nudged_hypot(a: f64, b: f64, nudge: f64) -> (f64, f64) {
    #[cold]
    fn rescaled(a: f64, b: f64, nudge: f64) -> (f64, f64) {
        let exponent = a.max(b).split().1;
        let (a, b) = (times_power_of_two(a, -exponent), times_power_of_two(b, -exponent));
        ((a * a + b * b).sqrt() * nudge).scale(exponent)
    }
    let squares = a * a + b * b;
    if SAFE_SQUARES.contains(&squares) {
        (squares.sqrt() * nudge, 0.0)
    } else {
        rescaled(a, b, nudge)
    }
}

impl Sealed for f64 {}

impl Bound for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const UNBOUNDED: Self = f64::INFINITY;
    const TINY: Self = f64::MIN_POSITIVE;

    #[inline]
    fn new(value: f64) -> Self {
        if value >= 0.0 { value.abs() } else { f64::INFINITY }
    }

    #[inline]
    fn to_f64_up(self) -> f64 {
        self
    }

    #[inline]
    fn split(self) -> (f64, i64) {
        // On the bits alone, so that printing is right in any floating-point mode.
        let bits = self.abs().to_bits();
        if bits == 0 || !self.is_finite() {
            return (self.abs_up(), 0);
        }
        let shift = bits.leading_zeros().saturating_sub(11);
        let normal = bits << shift;
        let fraction = normal & ((1 << 52) - 1);
        (f64::from_bits(fraction + 1f64.to_bits()), (normal >> 52) as i64 - 1023 - i64::from(shift))
    }

    #[inline]
    fn add_up(self, other: Self) -> Self {
        // A subnormal sum is exact.
        nudge_up(self + other, (self != 0.0) & (other != 0.0))
    }

    #[inline]
    fn mul_up(self, other: Self) -> Self {
        step_up(self * other, (self != 0.0) & (other != 0.0))
    }

    #[inline]
    fn div_up(self, other: Self) -> Self {
        step_up((self / other).abs(), self != 0.0)
    }

    #[inline]
    fn sqrt_up(self) -> Self {
        step_up(self.sqrt(), self != 0.0)
    }

    #[inline(always)]
    fn hypot_up(self, other: Self) -> Self {
        if !(self > 0.0 && other > 0.0) {
            return self.add_up(other);
        }
        let (root, error) = nudged_hypot(self, other, 1.0 + 4.0 * UNIT_ROUNDOFF);
        root.add_up(error)
    }

    #[inline]
    fn scale_up(self, exponent: i64) -> Self {
        let (scaled, error) = self.scale(exponent);
        scaled.add_up(error)
    }

    #[inline]
    fn sub_down(self, other: Self) -> Self {
        nudge_down(self - other, other != 0.0)
    }

    #[inline(always)]
    fn hypot_down(self, other: Self) -> Self {
        if !(self > 0.0 && other > 0.0) {
            return nudge_down(self + other, false);
        }
        let (root, error) = nudged_hypot(self, other, 1.0 - 4.0 * UNIT_ROUNDOFF);
        root.sub_down(error)
    }
}

impl Float for f64 {
    type Bound = f64;

    #[inline]
    fn from_f64(value: f64) -> Self {
        value
    }

    #[inline]
    fn approximate(&self) -> f64 {
        *self
    }

    #[inline]
    fn precision(&self) -> Precision {
        Precision::BINARY64
    }
}

impl Rounding<f64> for f64 {
    /// Every ball is tested so. `f64::is_finite` compiles to slower work on the bits.
    #[inline]
    fn is_finite(&self) -> bool {
        self.abs() <= f64::MAX
    }

    #[inline]
    fn lift(self, _: Precision) -> Self {
        self
    }

    #[inline]
    fn add_rounded(&self, other: &Self) -> (Self, f64) {
        let (sum, error) = exact_sum(*self, *other);
        (sum, error.abs_up())
    }

    #[inline]
    fn mul_rounded(&self, other: &Self) -> (Self, f64) {
        let (product, error, underflow) = product_error(*self, *other);
        (product, if underflow { error.abs().next_up() } else { error.abs_up() })
    }

    #[inline]
    fn scale(&self, exponent: i64) -> (Self, f64) {
        let scaled = times_power_of_two(*self, exponent);
        let exact = scaled.abs() > f64::MIN_POSITIVE
            || *self == 0.0
            || times_power_of_two(scaled, exponent.saturating_neg()) == *self;
        (scaled, if exact { 0.0 } else { SMALLEST })
    }

    #[inline]
    fn add_ceil(&self, other: &Self) -> Self {
        let (sum, error) = exact_sum(*self, *other);
        if error > 0.0 { sum.next_up() } else { sum }
    }

    #[inline]
    fn root(&self) -> Self {
        self.sqrt()
    }

    #[inline]
    fn abs_up(&self) -> f64 {
        or_infinite(self.abs())
    }

    #[inline]
    fn abs_down(&self) -> f64 {
        nudge_down(self.abs(), false)
    }

    #[inline]
    fn from_bound(bound: f64) -> Self {
        bound
    }

    /// Written out for the same reason as `is_finite`.
    #[inline]
    fn reaches(bound: f64) -> bool {
        bound <= f64::MAX
    }

    /// The usual case of [`Bound::hypot_up`] has no branch here, so that the loop vectorises.
    fn moduli_up(re: &[Self], im: &[Self], sizes: &mut [Self]) {
        let mut are_safe = true;
        for ((size, a), b) in sizes.iter_mut().zip(re).zip(im) {
            let (squares, is_on_axis) = (a * a + b * b, (*a == 0.0) | (*b == 0.0));
            are_safe &=
                (squares < SAFE_SQUARES.end) & (is_on_axis | (squares >= SAFE_SQUARES.start));
            *size = if is_on_axis {
                a.abs() + b.abs()
            } else {
                squares.sqrt() * (1.0 + 4.0 * UNIT_ROUNDOFF)
            };
        }
        if !are_safe {
            moduli_one_by_one(re, im, sizes);
        }
    }

    fn dyadic(&self) -> (IBig, i64) {
        let (mantissa, exponent) = self.abs().split();
        let integer = (mantissa.copysign(*self) * power_of_two(52)) as i64;
        (integer.into(), exponent - 52)
    }

    fn nearest(mantissa: &IBig, exponent: i64, _: Precision) -> Self {
        let size = mantissa.unsigned_abs();
        let dropped = (size.bit_len() as i64 - 53).max(-1074 - exponent).max(0) as usize;
        let mut kept = u64::try_from(&size >> dropped).unwrap_or(u64::MAX);
        let is_half = dropped > 0 && size.bit(dropped - 1);
        if is_half && (kept % 2 == 1 || size.trailing_zeros() < Some(dropped - 1)) {
            kept += 1;
        }
        let value = times_power_of_two(kept as f64, exponent + dropped as i64);
        if *mantissa < IBig::ZERO { -value } else { value }
    }

    /// With 10ᵏ = 5ᵏ 2ᵏ and 5²⁷ < 2⁶³, these cases are exact in 128-bit integers.
    fn short_decimal(digits: u64, exponent: i32) -> Option<Nearest<f64, f64>> {
        if exponent.unsigned_abs() > 27 || digits == 0 {
            return None;
        }
        let five = u128::from(5u64.pow(exponent.unsigned_abs()));
        let (integer, inexact, shift) = if exponent >= 0 {
            (u128::from(digits) * five, false, 0)
        } else {
            let shift = 63 + digits.leading_zeros();
            let numerator = u128::from(digits) << shift;
            let quotient = numerator / five;
            (quotient, quotient * five != numerator, shift)
        };
        // An inexact quotient has at least 64 bits, so its last bit can stand for the remainder.
        let marked = integer | u128::from(inexact);
        let rounded = marked as f64;
        let distance = marked.abs_diff(rounded as u128) + u128::from(inexact);
        let unit = power_of_two(i64::from(exponent) - i64::from(shift));
        Some(Nearest {
            value: rounded * unit,
            error: nudge_up(distance as f64, distance != 0) * unit,
            side: marked.cmp(&(rounded as u128)),
        })
    }
}
