//! Real balls around the sum of two doubles. They give most values at 53 bits, and quickly.
//!
//! `docs/proofs/elementary.md` has the error of each operation. An overflow leaves ∞ or NaN in the
//! radius of every later result, which then has no bounds.

use std::f64::consts::{LN_2, PI};
use std::ops::{Add, Neg, Sub};

use dashu_int::IBig;

use super::real_ball::RealBall;
use crate::scalar::binary64::{UNIT_ROUNDOFF, power_of_two, two_sum};

/// A series stops at terms this far below its first. So one value in millions is too near a double.
const BITS: usize = 80;
/// At least the rounding errors of a sum or a product, relative to the sizes that they come from.
const ROUNDING: f64 = power_of_two(-100);
/// A radius is itself rounded to nearest, some ten times. This factor and this term cover that, and
/// every underflow.
const INFLATION: f64 = 1.0 + power_of_two(-40);
const UNDERFLOW: f64 = power_of_two(-960);
/// Whole numbers below this are doubles, and so are their neighbours.
const WHOLE_BELOW: f64 = power_of_two(50);

/// The numbers within `radius` of `high` + `low`, where `high` is the double nearest to that sum.
#[derive(Clone, Copy, Debug)]
pub(super) struct DoubleDouble {
    high: f64,
    low: f64,
    radius: f64,
}

impl DoubleDouble {
    const UNBOUNDED: Self = Self { high: 0.0, low: 0.0, radius: f64::INFINITY };

    pub fn exact(value: f64) -> Self {
        Self { high: value, low: 0.0, radius: 0.0 }
    }

    /// The ball around a + b, for a `radius` that was computed without directed rounding.
    #[inline]
    fn around(a: f64, b: f64, radius: f64) -> Self {
        let (high, low) = two_sum(a, b);
        // The product with zero passes an overflow on.
        Self { high, low, radius: radius * INFLATION + (UNDERFLOW + 0.0 * low) }
    }

    /// About how far a member can be from `high`.
    #[inline]
    fn spread(&self) -> f64 {
        self.low.abs() + self.radius
    }

    /// At least the size of each member.
    #[inline]
    fn magnitude(&self) -> f64 {
        (self.high.abs() + self.spread()) * INFLATION
    }

    /// The two neighbouring doubles between which all members lie, if there are such.
    pub fn neighbours(&self) -> Option<(f64, f64)> {
        let Self { high, low, radius } = *self;
        let ends = if low > 0.0 { (high, high.next_up()) } else { (high.next_down(), high) };
        (radius < low.abs() && ends.0.is_finite() && ends.1.is_finite()).then_some(ends)
    }
}

impl RealBall for DoubleDouble {
    fn bits(&self) -> usize {
        BITS
    }

    fn with_bits(&self, _: usize) -> Self {
        *self
    }

    #[inline]
    fn integer(&self, value: i64) -> Self {
        i32::try_from(value).map_or(Self::UNBOUNDED, |value| Self::exact(value.into()))
    }

    fn pi(_: usize) -> Self {
        Self { high: PI, low: 1.224_646_799_147_353_2e-16, radius: ROUNDING }
    }

    fn ln_two(_: usize) -> Self {
        Self { high: LN_2, low: 2.319_046_813_846_299_6e-17, radius: ROUNDING }
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.high == 0.0 && self.radius == 0.0
    }

    fn is_middle_negative(&self) -> bool {
        self.high < 0.0
    }

    /// From the bits of the exponent, which are all set in ∞ and in NaN.
    #[inline]
    fn top(&self) -> i64 {
        (self.magnitude().abs().to_bits() >> 52) as i64 - 1022
    }

    fn is_accurate(&self, bits: usize) -> bool {
        bits < BITS && self.spread() * power_of_two(bits as i64 + 1) < self.high.abs()
    }

    #[inline]
    fn scale(self, exponent: i64) -> Self {
        if exponent.abs() > 1022 {
            return Self::UNBOUNDED;
        }
        let factor = power_of_two(exponent);
        Self::around(self.high * factor, self.low * factor, self.radius * factor)
    }

    fn around_zero(&self) -> Self {
        Self::around(0.0, 0.0, self.magnitude())
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let product = self.high * other.high;
        let error = self.high.mul_add(other.high, -product);
        let rest = error + (self.high * other.low + self.low * other.high);
        let spread =
            (self.high.abs() + self.radius) * other.radius + self.radius * other.high.abs();
        Self::around(product, rest, spread + ROUNDING * product.abs())
    }

    /// a / b = q + r / b, where r = a − q b is so small that doubles will do for its quotient.
    #[inline]
    fn divide(&self, other: &Self) -> Option<Self> {
        let is_clear_of_zero = 2.0 * other.spread() < other.high.abs();
        if !is_clear_of_zero {
            return None;
        }
        let first = self.high / other.high;
        let rest = *self - Self::exact(first).times(other);
        let second = rest.high / other.high;
        let spread =
            (rest.spread() + second.abs() * other.spread()) / (other.high.abs() - other.spread());
        Some(Self::around(first, second, spread + UNIT_ROUNDOFF * second.abs()))
    }

    #[inline]
    fn over(&self, divisor: u32) -> Self {
        self.divide(&Self::exact(divisor.into())).unwrap_or(Self::UNBOUNDED)
    }

    /// √x = s + r / (√x + s), where r = x − s², and √x is within |r| / s of s.
    fn sqrt(&self) -> Option<Self> {
        let is_positive = 2.0 * self.spread() < self.high;
        if !is_positive {
            return None;
        }
        let near = Self::exact(self.high.sqrt());
        let rest = *self - near.times(&near);
        let sum = Self::around(2.0 * near.high, 0.0, rest.magnitude() / near.high);
        Some(near + rest.divide(&sum)?)
    }

    fn nearest_integer(&self) -> (Self, u8) {
        let whole = self.high.round() as i32;
        (Self::exact(whole.into()), (whole & 3) as u8)
    }

    fn integers(&self) -> Option<[IBig; 2]> {
        let whole = self.high.round();
        let rest = *self - Self::exact(whole);
        // Then no other integer can be a member.
        if !(whole.abs() < WHOLE_BELOW && rest.top() <= 0) {
            return None;
        }
        let (whole, is_clear) = (whole as i64, rest.is_accurate(1));
        let first = whole + i64::from(is_clear && rest.high > 0.0);
        let last = whole - i64::from(is_clear && rest.high < 0.0);
        Some([first.into(), last.into()])
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.high, other.high);
        let rounding = ROUNDING * (self.high.abs() + other.high.abs());
        Self::around(sum, error + (self.low + other.low), self.radius + other.radius + rounding)
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low, ..self }
    }
}

impl Sub for DoubleDouble {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::scalar::Rounding;
    use crate::scalar::elementary::dyadic::Dyadic;

    /// Enough for any sum of doubles to be exact.
    const EXACT: usize = 4500;

    fn exactly(value: f64) -> Dyadic {
        Dyadic::new(if value == 0.0 { (IBig::ZERO, 0) } else { value.dyadic() }, EXACT)
    }

    /// The member at this end of the ball.
    fn end(ball: &DoubleDouble, is_upper: bool) -> Dyadic {
        let offset = if is_upper { ball.radius } else { -ball.radius };
        exactly(ball.high) + exactly(ball.low) + exactly(offset)
    }

    fn holds(ball: &DoubleDouble, value: Dyadic) -> bool {
        !ball.radius.is_finite()
            || !((value.clone() - end(ball, false)).is_middle_negative()
                || (end(ball, true) - value).is_middle_negative())
    }

    fn ball() -> impl Strategy<Value = DoubleDouble> {
        let exponent = prop_oneof![-3i64..3, -1022i64..=1023];
        let radius = prop_oneof![Just(0.0), (-110i64..0).prop_map(power_of_two)];
        (-2.0..2.0f64, exponent, -1.0..1.0f64, radius).prop_map(|(high, exponent, low, radius)| {
            let high = high * power_of_two(exponent);
            let (high, low) = two_sum(high, high * low * UNIT_ROUNDOFF);
            DoubleDouble { high, low, radius: radius * high.abs() }
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2000,
            rng_seed: RngSeed::Fixed(1788),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn each_operation_holds_its_result_at_the_ends(
            a in ball(), b in ball(), sides: [bool; 2], exponent in -1100i64..1100
        ) {
            let (x, y) = (end(&a, sides[0]), end(&b, sides[1]));
            prop_assert!(holds(&(a + b), x.clone() + y.clone()));
            prop_assert!(holds(&(a - b), x.clone() - y.clone()));
            prop_assert!(holds(&a.times(&b), x.times(&y)));
            prop_assert!(holds(&a.scale(exponent), x.clone().scale(exponent)));
            prop_assert!(holds(&a.around_zero(), -x.clone()) && (x.is_zero() || x.top() <= a.top()));
            if let Some(quotient) = a.divide(&b) {
                prop_assert!(holds(&quotient, x.divide(&y).unwrap()));
            }
            if let Some(root) = a.sqrt() {
                prop_assert!(holds(&root, x.sqrt().unwrap()));
            }
            if let Some([first, last]) = a.integers() {
                let [above, below] = x.integers().unwrap();
                prop_assert!(first <= above && below <= last);
            }
            if let Some((lower, upper)) = a.neighbours() {
                prop_assert!((exactly(lower) - x.clone()).is_middle_negative());
                prop_assert!((x - exactly(upper)).is_middle_negative());
            }
        }
    }

    #[test]
    fn the_constants_hold_their_series() {
        assert!(holds(&DoubleDouble::pi(BITS), Dyadic::pi(300)));
        assert!(holds(&DoubleDouble::ln_two(BITS), Dyadic::ln_two(300)));
    }
}
