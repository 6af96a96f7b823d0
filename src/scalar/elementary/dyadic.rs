//! Real balls of big integers, in which the elementary functions are summed at any precision.

use std::ops::{Add, Neg, Sub};

use dashu_int::ops::{BitTest, DivRem, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::real_ball::RealBall;
use super::series;
use crate::scalar::text::Number;
use crate::scalar::{Float, Precision};

/// An angle is reduced only if that takes at most this many bits more than twice the working ones.
const REDUCTION_BITS: usize = 2048;

/// The numbers within `radius` · 2^`exponent` of `middle` · 2^`exponent`.
#[derive(Clone)]
pub(super) struct Dyadic {
    middle: IBig,
    radius: UBig,
    exponent: i64,
    /// How many bits a result keeps.
    bits: usize,
}

fn quotient_up(numerator: UBig, denominator: &UBig) -> UBig {
    let (quotient, remainder) = numerator.div_rem(denominator);
    quotient + u8::from(!remainder.is_zero())
}

impl Dyadic {
    /// The number m · 2ᵉ.
    pub fn new((middle, exponent): (IBig, i64), bits: usize) -> Self {
        Self { middle, radius: UBig::ZERO, exponent, bits }
    }

    pub fn pi(bits: usize) -> Self {
        series::pi(&Self::new((IBig::ONE, 0), bits))
    }

    fn size(&self) -> UBig {
        (&self.middle).unsigned_abs()
    }

    /// A superset with this exponent.
    fn at(self, exponent: i64) -> Self {
        let shift = exponent.abs_diff(self.exponent) as usize;
        if exponent <= self.exponent {
            let (middle, radius) = (self.middle << shift, self.radius << shift);
            return Self { middle, radius, exponent, ..self };
        }
        let loses = |zeros: Option<usize>| u8::from(zeros.is_some_and(|zeros| zeros < shift));
        let lost = loses(self.middle.trailing_zeros()) + loses(self.radius.trailing_zeros());
        Self {
            middle: self.middle >> shift,
            radius: (self.radius >> shift) + lost,
            exponent,
            ..self
        }
    }

    fn rounded(self) -> Self {
        let exponent = self.exponent.max(self.top() - self.bits as i64);
        self.at(exponent)
    }

    /// Floats below and above all members; not finite on overflow.
    pub fn bounds<F: Float>(&self, precision: Precision) -> (F, F) {
        let end = |units: IBig| Number::dyadic((units, self.exponent)).bounds::<F>(precision);
        (end(&self.middle - &self.radius).0, end(&self.middle + &self.radius).1)
    }
}

impl RealBall for Dyadic {
    fn bits(&self) -> usize {
        self.bits
    }

    fn with_bits(&self, bits: usize) -> Self {
        Self { bits, ..self.clone() }
    }

    fn integer(&self, value: i64) -> Self {
        Self::new((value.into(), 0), self.bits)
    }

    fn ln_two(bits: usize) -> Self {
        series::ln_two(&Self::new((IBig::ONE, 0), bits))
    }

    fn is_zero(&self) -> bool {
        self.middle.is_zero() && self.radius.is_zero()
    }

    fn is_middle_negative(&self) -> bool {
        self.middle < IBig::ZERO
    }

    fn top(&self) -> i64 {
        self.exponent + (self.size() + &self.radius).bit_len() as i64
    }

    fn is_accurate(&self, bits: usize) -> bool {
        self.radius.is_zero() || self.radius.bit_len() + bits < self.size().bit_len()
    }

    fn scale(self, exponent: i64) -> Self {
        Self { exponent: self.exponent + exponent, ..self }
    }

    fn around_zero(&self) -> Self {
        Self { middle: IBig::ZERO, radius: self.size() + &self.radius, ..*self }
    }

    fn times(&self, other: &Self) -> Self {
        let radius = (self.size() + &self.radius) * &other.radius + &self.radius * other.size();
        let (middle, exponent) = (&self.middle * &other.middle, self.exponent + other.exponent);
        Self { middle, radius, exponent, bits: self.bits }.rounded()
    }

    /// |a / b − ã / b̃| ≤ (rₐ |b̃| + |ã| r_b) / (|b̃| |b|).
    fn divide(&self, other: &Self) -> Option<Self> {
        let size = other.size();
        let least = (size > other.radius).then(|| &size - &other.radius)?;
        let shift = (self.bits + size.bit_len()).saturating_sub(self.size().bit_len());
        let (middle, remainder) = (&self.middle << shift).div_rem(&other.middle);
        let spread = (&self.radius * &size + self.size() * &other.radius) << shift;
        let radius = quotient_up(spread, &(size * least)) + u8::from(!remainder.is_zero());
        let exponent = self.exponent - other.exponent - shift as i64;
        Some(Self { middle, radius, exponent, bits: self.bits }.rounded())
    }

    fn over(&self, divisor: u32) -> Self {
        let wide = self.clone().at(self.exponent.min(self.top() - self.bits as i64 - 8));
        let (middle, remainder) = wide.middle.div_rem(IBig::from(divisor));
        let radius = quotient_up(wide.radius, &divisor.into()) + u8::from(!remainder.is_zero());
        Self { middle, radius, ..wide }
    }

    /// |√x − √m| ≤ |x − m| / √m.
    fn sqrt(&self) -> Option<Self> {
        if self.is_zero() {
            return Some(self.clone());
        }
        if self.middle <= IBig::from(self.radius.clone()) {
            return None;
        }
        let half = self.exponent.min(self.top() - 2 * self.bits as i64).div_euclid(2);
        let wide = self.clone().at(2 * half);
        let root = wide.size().sqrt();
        let lost = u8::from(root.sqr() != wide.size());
        let radius = quotient_up(wide.radius, &root) + lost;
        Some(Self { middle: root.into(), radius, exponent: half, bits: self.bits })
    }

    fn less_right_angles(&self) -> Option<(Self, IBig)> {
        let extra = self.top().max(0) as usize;
        if extra > self.bits + REDUCTION_BITS {
            return None;
        }
        let angle = Self::pi(self.bits + extra).scale(-1);
        let wide = self.with_bits(angle.bits);
        let count: IBig = (wide.divide(&angle)?.at(-1).middle + 1u8) >> 1;
        let rest = wide - angle.times(&Self::new((count.clone(), 0), angle.bits));
        Some((rest.with_bits(self.bits), count))
    }
}

impl Add for Dyadic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if other.is_zero() {
            return self;
        }
        if self.is_zero() {
            return other.with_bits(self.bits);
        }
        let negligible = self.top().max(other.top()) - self.bits as i64;
        let exponent = self.exponent.min(other.exponent).max(negligible);
        let (a, b) = (self.at(exponent), other.at(exponent));
        Self { middle: a.middle + b.middle, radius: a.radius + b.radius, ..a }
    }
}

impl Neg for Dyadic {
    type Output = Self;

    fn neg(self) -> Self {
        Self { middle: -self.middle, ..self }
    }
}

impl Sub for Dyadic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
