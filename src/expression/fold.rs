//! Building expressions. Whatever is rational is worked out exactly on the way.
//!
//! Nothing else is simplified, so that 0 · (1 / k) keeps its pole.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex;

use super::node::{Expression, Operation};
use crate::scalar::text::Number;
use crate::scalar::{Arithmetic, Elementary, Function};

/// A rational result that would take more bits stays a formula.
const FOLDED_BITS: u64 = 1 << 14;

pub(super) type Exact = Complex<Number>;

pub(super) fn length(z: &Exact) -> u64 {
    z.re.length().max(z.im.length())
}

pub(super) fn sum(a: &Exact, b: &Exact) -> Exact {
    let part = |a: &Number, b: &Number| match (a.sign().is_eq(), b.sign().is_eq()) {
        (true, _) => b.clone(),
        (_, true) => a.clone(),
        _ => a.add(b).shortened(),
    };
    Complex::new(part(&a.re, &b.re), part(&a.im, &b.im))
}

pub(super) fn product(a: &Exact, b: &Exact) -> Exact {
    if a.im.sign().is_eq() && b.im.sign().is_eq() {
        return Complex::new(a.re.multiply(&b.re).shortened(), Number::ZERO);
    }
    let re = a.re.multiply(&b.re).subtract(&a.im.multiply(&b.im));
    Complex::new(re.shortened(), a.re.multiply(&b.im).add(&a.im.multiply(&b.re)).shortened())
}

pub(super) fn conjugate(z: &Exact) -> Exact {
    Complex::new(z.re.clone(), z.im.clone().negate())
}

pub(super) fn reciprocal(z: &Exact) -> Option<Exact> {
    if z.im.sign().is_eq() {
        return Some(Complex::new(z.re.reciprocal()?, Number::ZERO));
    }
    let norm = product(z, &conjugate(z)).re;
    Some(product(&conjugate(z), &Complex::new(norm.reciprocal()?, Number::ZERO)))
}

fn power(z: &Exact, exponent: u32) -> Exact {
    let one = Complex::new(Number::Binary(1.0), Number::ZERO);
    (0..u32::BITS - exponent.leading_zeros()).rev().fold(one, |half, bit| {
        let square = product(&half, &half);
        if exponent >> bit & 1 == 1 { product(&square, z) } else { square }
    })
}

/// The function of a real number, where that is plainly rational.
fn special_value(function: Function, x: &Number) -> Option<Number> {
    let one = Number::Binary(1.0);
    match function {
        Function::Abs => Some(x.clone().abs()),
        Function::Sqrt => x.rational_root(),
        Function::Ln => x.compare(&one).is_eq().then_some(Number::ZERO),
        Function::Exp | Function::Cos | Function::Cosh => x.sign().is_eq().then_some(one),
        Function::Sin | Function::Tan | Function::Atan | Function::Sinh | Function::Tanh => {
            x.sign().is_eq().then_some(Number::ZERO)
        }
        Function::Sign => None,
    }
}

fn rational_value(operation: &Operation<Expression>) -> Option<Exact> {
    let short = |operand: &'_ Expression| {
        operand.as_number().filter(|z| length(z) <= FOLDED_BITS / 2).cloned()
    };
    match operation {
        Operation::Negate(a) => {
            a.as_number().map(|z| Complex::new(z.re.clone().negate(), z.im.clone().negate()))
        }
        Operation::Add(a, b) => Some(sum(&short(a)?, &short(b)?)),
        Operation::Multiply(a, b) => Some(product(&short(a)?, &short(b)?)),
        Operation::Divide(a, b) => Some(product(&short(a)?, &reciprocal(&short(b)?)?)),
        Operation::Power(a, exponent) => {
            let (base, exponent) = match a.operation() {
                Operation::Apply(Function::Sqrt, square) if exponent.is_multiple_of(2) => square
                    .as_real_number()?
                    .sign()
                    .is_ge()
                    .then_some((short(square)?, exponent / 2))?,
                _ => (short(a)?, *exponent),
            };
            ((length(&base) + 1) * u64::from(exponent) <= FOLDED_BITS)
                .then(|| power(&base, exponent))
        }
        Operation::Apply(function, a) if a.is_real() => {
            Some(Complex::new(special_value(*function, &short(a)?.re)?, Number::ZERO))
        }
        _ => None,
    }
}

impl Expression {
    pub(crate) fn new(operation: Operation<Self>) -> Self {
        Self::unfolded(rational_value(&operation).map_or(operation, Operation::Number))
    }

    /// The value, if it is a small integer.
    fn as_integer(&self) -> Option<i32> {
        let value = self.as_real_number()?.as_double()?;
        (f64::from(value as i32) == value).then_some(value as i32)
    }
}

impl Elementary for Expression {
    fn elementary(&self, function: Function) -> Self {
        Self::new(Operation::Apply(function, self.clone()))
    }
}

impl Arithmetic for Expression {
    fn integer(value: i32) -> Self {
        Self::real(Number::from_integer(value < 0, value.unsigned_abs().into()))
    }

    fn ratio(numerator: i64, denominator: i64) -> Self {
        Number::quotient(numerator, denominator).map_or_else(|| Self::integer(1) / 0, Self::real)
    }

    fn pi() -> Self {
        Self::new(Operation::Pi)
    }

    fn power(&self, exponent: u32) -> Self {
        Self::new(Operation::Power(self.clone(), exponent))
    }

    fn powf(&self, exponent: &Self) -> Self {
        let is_half = exponent
            .as_real_number()
            .is_some_and(|number| number.compare(&Number::Binary(0.5)).is_eq());
        match exponent.as_integer() {
            Some(whole) => self.powi(whole),
            None if is_half => self.sqrt(),
            None => Self::new(Operation::GeneralPower(self.clone(), exponent.clone())),
        }
    }
}

impl From<i32> for Expression {
    fn from(value: i32) -> Self {
        Self::integer(value)
    }
}

impl From<&Self> for Expression {
    fn from(other: &Self) -> Self {
        other.clone()
    }
}

impl Neg for Expression {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(Operation::Negate(self))
    }
}

impl Neg for &Expression {
    type Output = Expression;

    fn neg(self) -> Expression {
        -self.clone()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $operation:expr) => {
        operator!($name, $method, $operation, Expression, Expression);
        operator!($name, $method, $operation, Expression, &Expression);
        operator!($name, $method, $operation, Expression, i32);
        operator!($name, $method, $operation, &Expression, Expression);
        operator!($name, $method, $operation, &Expression, &Expression);
        operator!($name, $method, $operation, &Expression, i32);
        operator!($name, $method, $operation, i32, Expression);
        operator!($name, $method, $operation, i32, &Expression);
    };
    ($name:ident, $method:ident, $operation:expr, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Expression;

            fn $method(self, other: $right) -> Expression {
                Expression::new($operation(Expression::from(self), Expression::from(other)))
            }
        }
    };
}

fn difference(a: Expression, b: Expression) -> Operation<Expression> {
    Operation::Add(a, -b)
}

operator!(Add, add, Operation::Add);
operator!(Sub, sub, difference);
operator!(Mul, mul, Operation::Multiply);
operator!(Div, div, Operation::Divide);
