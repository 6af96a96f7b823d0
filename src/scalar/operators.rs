//! What simba's `Closed*Assign` and `SupersetOf` ask of a scalar, so that nalgebra can add,
//! multiply and cast matrices of enclosures.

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
