//! Constants that wait for the precision of the value that they meet.
//!
//! A generic function cannot tell `T::pi()` how many bits are wanted. With more than 53, a
//! [`System`](super::System) therefore runs on this type.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::expression::Expression;
use crate::scalar::{Arithmetic, Elementary, Function, Precision, RigorousScalar};

#[derive(Clone)]
pub(super) enum Deferred<S> {
    Constant(Expression),
    Value(S, Precision),
}

impl<S: RigorousScalar> Deferred<S> {
    pub fn at(self, precision: Precision) -> S {
        match self {
            Self::Constant(constant) => S::from_ball(&constant.constant(precision)),
            Self::Value(value, _) => value,
        }
    }

    fn unary(
        &self,
        exactly: impl FnOnce(&Expression) -> Expression,
        enclosing: impl FnOnce(&S) -> S,
    ) -> Self {
        match self {
            Self::Constant(constant) => Self::Constant(exactly(constant)),
            Self::Value(value, precision) => Self::Value(enclosing(value), *precision),
        }
    }

    fn binary(
        self,
        other: Self,
        exactly: fn(Expression, Expression) -> Expression,
        enclosing: fn(S, S) -> S,
    ) -> Self {
        match (&self, &other) {
            (Self::Constant(a), Self::Constant(b)) => Self::Constant(exactly(a.clone(), b.clone())),
            (&Self::Value(_, precision), _) | (_, &Self::Value(_, precision)) => {
                Self::Value(enclosing(self.at(precision), other.at(precision)), precision)
            }
        }
    }
}

impl<S: RigorousScalar> Elementary for Deferred<S> {
    fn elementary(&self, function: Function) -> Self {
        self.unary(|value| value.elementary(function), |value| value.elementary(function))
    }
}

impl<S: RigorousScalar> Arithmetic for Deferred<S> {
    fn integer(value: i32) -> Self {
        Self::Constant(Expression::integer(value))
    }

    fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::Constant(Expression::ratio(numerator, denominator))
    }

    fn pi() -> Self {
        Self::Constant(Expression::pi())
    }

    fn power(&self, exponent: u32) -> Self {
        self.unary(|value| value.power(exponent), |value| value.power(exponent))
    }

    fn powf(&self, exponent: &Self) -> Self {
        self.clone().binary(exponent.clone(), |x, y| x.powf(&y), |x, y| x.powf(&y))
    }
}

impl<S: RigorousScalar> Neg for Deferred<S> {
    type Output = Self;

    fn neg(self) -> Self {
        self.unary(|value| -value, |value| -value.clone())
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<S: RigorousScalar> $name for Deferred<S> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.binary(other, $name::$method, $name::$method)
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);
