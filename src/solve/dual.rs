//! The arithmetic that a caller's function may use, and forward differentiation through it.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::scalar::RigorousScalar;

pub(crate) trait Sealed {}

/// The operations open to a [`System`](super::System): those of a field.
///
/// There are no comparisons, so a function written with them is rational, and smooth wherever its
/// enclosure is bounded. Every [`RigorousScalar`] has them. This trait is sealed.
#[expect(private_bounds, reason = "sealed")]
pub trait Arithmetic:
    Clone
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Sealed
{
    /// The integer. A quotient of two such constants is enclosed to 53 bits; where more are needed,
    /// pass it as a parameter.
    fn integer(value: i32) -> Self;

    /// The power, by repeated squaring.
    #[must_use]
    fn power(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::integer(0) * self.clone() + Self::integer(1),
            1 => self.clone(),
            _ => {
                let half = self.power(exponent / 2);
                let square = half.clone() * half;
                if exponent.is_multiple_of(2) { square } else { square * self.clone() }
            }
        }
    }
}

impl<S: RigorousScalar> Sealed for S {}

impl<S: RigorousScalar> Arithmetic for S {
    fn integer(value: i32) -> Self {
        Self::exact(value.into())
    }
}

/// A value and its derivative in one direction.
#[derive(Clone)]
pub(super) struct Dual<T> {
    pub value: T,
    pub slope: T,
}

impl<T: Arithmetic> Dual<T> {
    pub fn constant(value: T) -> Self {
        Self { value, slope: T::integer(0) }
    }
}

impl<T> Sealed for Dual<T> {}

impl<T: Arithmetic> Arithmetic for Dual<T> {
    fn integer(value: i32) -> Self {
        Self::constant(T::integer(value))
    }
}

impl<T: Arithmetic> Add for Dual<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl<T: Arithmetic> Sub for Dual<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, slope: self.slope - other.slope }
    }
}

impl<T: Arithmetic> Neg for Dual<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope }
    }
}

impl<T: Arithmetic> Mul for Dual<T> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let slope = self.slope * other.value.clone() + self.value.clone() * other.slope;
        Self { value: self.value * other.value, slope }
    }
}

impl<T: Arithmetic> Div for Dual<T> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let value = self.value / other.value.clone();
        Self { slope: (self.slope - value.clone() * other.slope) / other.value, value }
    }
}
