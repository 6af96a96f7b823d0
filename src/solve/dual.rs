//! Forward differentiation through a caller's function.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::scalar::{Arithmetic, Elementary, Function};

/// A value and its derivative in one direction.
#[derive(Clone)]
pub(super) struct Dual<T> {
    pub value: T,
    pub slope: T,
    /// It was made of constants alone, which is more than a slope that happens to be zero.
    is_constant: bool,
}

impl<T: Arithmetic> Dual<T> {
    pub fn variable(value: T, slope: T) -> Self {
        Self { value, slope, is_constant: false }
    }

    pub fn constant(value: T) -> Self {
        Self { value, slope: T::integer(0), is_constant: true }
    }

    /// The chain rule. A constant may sit where the function has no derivative, as in √0.
    fn chain(&self, derivative: impl FnOnce() -> T) -> T {
        if self.is_constant { T::integer(0) } else { self.slope.clone() * derivative() }
    }
}

impl<T: Arithmetic> Elementary for Dual<T> {
    fn elementary(&self, function: Function) -> Self {
        let value = self.value.elementary(function);
        Self { slope: self.chain(|| function.derivative(&self.value, &value)), value, ..*self }
    }
}

impl<T: Arithmetic> Arithmetic for Dual<T> {
    fn integer(value: i32) -> Self {
        Self::constant(T::integer(value))
    }

    fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::constant(T::ratio(numerator, denominator))
    }

    fn pi() -> Self {
        Self::constant(T::pi())
    }

    fn power(&self, exponent: u32) -> Self {
        let derivative =
            || T::ratio(exponent.into(), 1) * self.value.power(exponent.saturating_sub(1));
        Self { value: self.value.power(exponent), slope: self.chain(derivative), ..*self }
    }

    fn powf(&self, exponent: &Self) -> Self {
        let (x, y) = (&self.value, &exponent.value);
        let value = x.powf(y);
        let by_base = self.chain(|| y.clone() * x.powf(&(y.clone() - T::integer(1))));
        Self {
            slope: by_base + exponent.chain(|| value.clone() * x.ln()),
            value,
            is_constant: self.is_constant && exponent.is_constant,
        }
    }
}

impl<T: Arithmetic> Add for Dual<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            slope: self.slope + other.slope,
            is_constant: self.is_constant && other.is_constant,
        }
    }
}

impl<T: Arithmetic> Sub for Dual<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            value: self.value - other.value,
            slope: self.slope - other.slope,
            is_constant: self.is_constant && other.is_constant,
        }
    }
}

impl<T: Arithmetic> Neg for Dual<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope, ..self }
    }
}

impl<T: Arithmetic> Mul for Dual<T> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let slope = self.slope * other.value.clone() + self.value.clone() * other.slope;
        Self {
            value: self.value * other.value,
            slope,
            is_constant: self.is_constant && other.is_constant,
        }
    }
}

impl<T: Arithmetic> Div for Dual<T> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let value = self.value / other.value.clone();
        Self {
            slope: (self.slope - value.clone() * other.slope) / other.value,
            value,
            is_constant: self.is_constant && other.is_constant,
        }
    }
}
