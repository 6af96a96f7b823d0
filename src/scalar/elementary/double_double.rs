//! Real balls around the sum of two doubles. They give most values at 53 bits, and quickly.
//!
//! `docs/proofs/elementary.md` has the error of each operation. An overflow leaves ∞ or NaN in the
//! radius of every later result, which then has no bounds.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};
use std::ops::{Add, Neg, Sub};

use dashu_int::IBig;

use super::real_ball::RealBall;
use crate::scalar::binary64::{UNIT_ROUNDOFF, power_of_two, two_sum};

/// A series stops at terms this far below its first. So one value in millions is too near a double.
const BITS: usize = 80;
/// At least the rounding errors of a product, relative to its size.
const ROUNDING: f64 = power_of_two(-100);
/// A radius is itself rounded to nearest, some ten times. This factor and this term cover that, and
/// every underflow.
const INFLATION: f64 = 1.0 + power_of_two(-40);
const UNDERFLOW: f64 = power_of_two(-960);
/// An angle is reduced if its size is in this range.
const REDUCED: std::ops::Range<f64> = 0.5..1e9;

/// The numbers within `radius` of `high` + `low`, where `high` is the double nearest to that sum.
#[derive(Clone, Copy, Debug)]
pub(super) struct DoubleDouble {
    high: f64,
    low: f64,
    radius: f64,
}

impl DoubleDouble {
    const UNBOUNDED: Self = Self { high: 0.0, low: 0.0, radius: f64::INFINITY };

    pub const PI: Self = Self { high: PI, low: 1.224_646_799_147_353_2e-16, radius: ROUNDING };
    /// What the double `FRAC_PI_2` lacks.
    const REST_OF_RIGHT_ANGLE: Self =
        Self { high: 6.123_233_995_736_766e-17, low: -1.497_384_904_859_169_8e-33, radius: 1e-48 };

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

    /// The remainder of a rounded quotient is a double.
    #[inline]
    fn over(&self, divisor: u32) -> Self {
        let divisor = f64::from(divisor);
        let first = self.high / divisor;
        let second = (first.mul_add(-divisor, self.high) + self.low) / divisor;
        Self::around(first, second, self.radius / divisor + 2.0 * UNIT_ROUNDOFF * second.abs())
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

    /// For a double x, x − n `FRAC_PI_2` is a multiple of 2⁻⁵³. So it is a double if it is below 1.
    fn less_right_angles(&self) -> Option<(Self, IBig)> {
        let count = (self.high / FRAC_PI_2).round();
        let rest = FRAC_PI_2.mul_add(-count, self.high);
        let is_exact =
            self.spread() == 0.0 && REDUCED.contains(&self.high.abs()) && rest.abs() < 1.0;
        let correction = Self::REST_OF_RIGHT_ANGLE.times(&Self::exact(count));
        is_exact.then(|| (Self::exact(rest) - correction, IBig::from(count as i64)))
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.high, other.high);
        let lows = self.low + other.low;
        let rest = error + lows;
        let rounding = UNIT_ROUNDOFF * (lows.abs() + rest.abs());
        Self::around(sum, rest, self.radius + other.radius + rounding)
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
    use crate::scalar::elementary::dyadic::Dyadic;
    use crate::scalar::elementary::series;
    use crate::scalar::{Function, Rounding};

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
               let divisor = 1 + exponent.unsigned_abs() as u32;
    prop_assert!(holds(&a.over(divisor), x.over(divisor)));
    prop_assert!(holds(&a.scale(exponent), x.clone().scale(exponent)));
               prop_assert!(holds(&a.around_zero(), -x.clone()) && (x.is_zero() || x.top() <= a.top()));
               if let Some(quotient) = a.divide(&b) {
                   prop_assert!(holds(&quotient, x.divide(&y).unwrap()));
               }
               if let Some(root) = a.sqrt() {
                   prop_assert!(holds(&root, x.sqrt().unwrap()));
               }
               let double = DoubleDouble::exact(a.high * 2f64.powi(exponent as i32 % 28));
               if let Some((rest, count)) = double.less_right_angles() {
                   let angles = Dyadic::pi(300).scale(-1).times(&Dyadic::new((count, 0), 300));
                   prop_assert!(holds(&rest, exactly(double.high) - angles));
               }
               if let Some((lower, upper)) = a.neighbours() {
                   prop_assert!((exactly(lower) - x.clone()).is_middle_negative());
                   prop_assert!((x - exactly(upper)).is_middle_negative());
               }
           }
       }

    #[test]
    fn values_next_to_a_double_need_no_big_integers() {
        let arguments = [1e-30, 1e-17, 0.3, FRAC_PI_2, PI, PI.next_up(), 2.0 * PI, 100.0];
        for function in [Function::Sin, Function::Cos, Function::Tan, Function::Exp] {
            for x in arguments {
                let value = series::value(function, &DoubleDouble::exact(x));
                assert!(
                    value.and_then(|value| value.neighbours()).is_some()
                        || (function == Function::Tan && x < 1e-9),
                    "{function:?} {x}"
                );
            }
        }
    }

    #[test]
    fn the_constants_hold_their_series() {
        assert!(holds(&DoubleDouble::PI, Dyadic::pi(300)));
        assert!(holds(
            &DoubleDouble::REST_OF_RIGHT_ANGLE,
            Dyadic::pi(300).scale(-1) - exactly(FRAC_PI_2)
        ));
        assert!(holds(&DoubleDouble::ln_two(BITS), Dyadic::ln_two(300)));
    }
}
