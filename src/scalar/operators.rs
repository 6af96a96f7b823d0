//! What simba's `Closed*Assign` and `SupersetOf` ask of a scalar, so that nalgebra can add,
//! multiply and cast matrices of enclosures; and sums and products of many.

use std::iter::{Product, Sum};
use std::ops::{AddAssign, DivAssign, MulAssign, SubAssign};

use simba::scalar::SubsetOf;

use super::{Ball, Float, RealInterval, Rectangle, RigorousScalar};

macro_rules! assignments {
    ($($name:ident $method:ident $operator:tt),*) => {$(
        impl<F: Float> $name for Ball<F> {
            #[inline]
            fn $method(&mut self, other: Self) {
                *self = self.clone() $operator other;
            }
        }

        impl<I: RealInterval> $name for Rectangle<I> {
            #[inline]
            fn $method(&mut self, other: Self) {
                *self = self.clone() $operator other;
            }
        }
    )*};
}

assignments!(AddAssign add_assign +, SubAssign sub_assign -, MulAssign mul_assign *, DivAssign div_assign /);

/// Joins the items at the highest precision of any, so that constants at the start lose nothing.
pub(crate) fn join_all<S: RigorousScalar>(
    items: impl Iterator<Item = S>,
    neutral: S,
    join: fn(S, S) -> S,
) -> S {
    let all = Vec::from_iter(items);
    let precision = all.iter().map(|term| term.to_ball().precision()).fold(S::PRECISION, Ord::max);
    all.into_iter().fold(S::from_ball(&neutral.to_ball().with_precision(precision)), join)
}

macro_rules! sums_and_products {
    ([$($parameter:tt)*] $scalar:ty) => {
        sums_and_products!([$($parameter)*] $scalar, Sum, sum, num_traits::zero(), std::ops::Add::add);
        sums_and_products!([$($parameter)*] $scalar, Product, product, num_traits::one(), std::ops::Mul::mul);
    };
    ([$($parameter:tt)*] $scalar:ty, $name:ident, $method:ident, $neutral:expr, $join:expr) => {
        impl<$($parameter)*> $name for $scalar {
            fn $method<T: Iterator<Item = Self>>(items: T) -> Self {
                join_all(items, $neutral, $join)
            }
        }

        impl<'a, $($parameter)*> $name<&'a Self> for $scalar {
            fn $method<T: Iterator<Item = &'a Self>>(items: T) -> Self {
                join_all(items.cloned(), $neutral, $join)
            }
        }
    };
}

sums_and_products!([F: Float] Ball<F>);
sums_and_products!([I: RealInterval] Rectangle<I>);
#[cfg(feature = "many-digits")]
sums_and_products!([const BITS: u32] super::big::BallAt<BITS>);

macro_rules! superset_of_doubles {
    ($scalar:ident, $parameter:ident: $bound:ident) => {
        impl<$parameter: $bound> SubsetOf<$scalar<$parameter>> for f64 {
            fn to_superset(&self) -> $scalar<$parameter> {
                RigorousScalar::exact(*self)
            }

            fn from_superset_unchecked(element: &$scalar<$parameter>) -> Self {
                element.to_ball().centre().re.approximate()
            }

            fn is_in_subset(element: &$scalar<$parameter>) -> bool {
                let double = Self::from_superset_unchecked(element);
                double.is_finite() && element.to_ball() == RigorousScalar::exact(double)
            }
        }
    };
}

superset_of_doubles!(Ball, F: Float);
superset_of_doubles!(Rectangle, I: RealInterval);
