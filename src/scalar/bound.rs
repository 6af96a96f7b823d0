//! Non-negative numbers with directed rounding.

use std::fmt::Debug;

/// Keeps [`Bound`] closed, so that it can grow.
pub(crate) trait Sealed {}

/// A number in [0, ∞] whose operations round in the direction that they name.
///
/// An `_up` operation returns at least the exact result, and ∞ where that is undefined, as for
/// 0 · ∞. A `_down` operation returns a finite number between 0 and the exact result. An exact
/// zero stays zero. The operands must not be negative. This trait is sealed.
#[expect(private_bounds, reason = "sealed")]
pub trait Bound: Copy + Debug + PartialOrd + Send + Sync + 'static + Sealed {
    /// Zero.
    const ZERO: Self;
    /// One.
    const ONE: Self;
    /// Infinity.
    const UNBOUNDED: Self;
    /// A positive number that is negligible in any proof.
    const TINY: Self;

    /// The same number; ∞ for NaN or a negative number.
    fn new(value: f64) -> Self;
    /// A double that is at least this number.
    fn to_f64_up(self) -> f64;
    /// A finite positive number as `(m, e)`, exactly m · 2ᵉ with 1 ≤ m < 2. Zero gives `(0, 0)`
    /// and infinity `(∞, 0)`.
    fn split(self) -> (f64, i64);

    /// At least `self + other`.
    fn add_up(self, other: Self) -> Self;
    /// At least `self · other`.
    fn mul_up(self, other: Self) -> Self;
    /// At least `self / other`.
    fn div_up(self, other: Self) -> Self;
    /// At least √`self`.
    fn sqrt_up(self) -> Self;
    /// At least √(`self`² + `other`²).
    fn hypot_up(self, other: Self) -> Self;
    /// At least `self` · 2^`exponent`.
    fn scale_up(self, exponent: i64) -> Self;
    /// At most `self − other`, or zero.
    fn sub_down(self, other: Self) -> Self;
    /// At most √(`self`² + `other`²).
    fn hypot_down(self, other: Self) -> Self;

    /// Whether the number is below ∞.
    #[inline]
    fn is_finite(self) -> bool {
        self < Self::UNBOUNDED
    }

    /// The larger of the two; ∞ if they cannot be compared.
    #[inline]
    fn larger(self, other: Self) -> Self {
        let larger = if self > other { self } else { other };
        if self.partial_cmp(&other).is_some() { larger } else { Self::UNBOUNDED }
    }

    /// The smaller of the two.
    #[inline]
    fn smaller(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// The largest of the numbers, or zero.
    fn largest(values: impl IntoIterator<Item = Self>) -> Self {
        values.into_iter().fold(Self::ZERO, Self::larger)
    }

    /// At least the sum of the numbers.
    fn sum_up(values: impl IntoIterator<Item = Self>) -> Self {
        values.into_iter().fold(Self::ZERO, Self::add_up)
    }
}
