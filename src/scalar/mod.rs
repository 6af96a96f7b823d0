//! Enclosures of single numbers: the [`RigorousScalar`] trait and its backends.
//!
//! A value stands for a set of complex numbers, its *members*. An operation returns a set that
//! holds the result for every choice of members. Where that set would be unbounded or undefined,
//! the result is *unbounded*, and so is everything computed from it, even a product with zero.
//! No unbounded value passes any test.
//!
//! | Backend | Set | Centres |
//! |---|---|---|
//! | [`Ball`] | a disc, or a real segment | binary64 |
//! | [`Rectangle<Interval>`] | a product of two intervals | binary64 |
//! | `Rectangle<Inari>` | the same on the inari crate, where the target allows it | binary64 |
//! | `BigBall`, `BallAt<BITS>` | a disc, or a real segment | any number of bits |
//!
//! A new backend implements [`RealInterval`] or [`RigorousScalar`], and runs [`conformance`].

mod arithmetic;
mod ball;
#[cfg(feature = "many-digits")]
mod big;
mod binary64;
mod bound;
mod elementary;
mod environment;
mod float;
#[cfg(has_inari)]
mod inari;
mod interval;
mod operators;
mod per_float;
mod rectangle;
mod rigorous;
pub(crate) mod text;

#[cfg(has_inari)]
pub use self::inari::Inari;
#[doc(inline)]
pub use crate::checks::conformance;
pub use arithmetic::Arithmetic;
pub(crate) use arithmetic::Elementary;
pub use ball::Ball;
#[cfg(feature = "many-digits")]
pub(crate) use big::words::{bit_length, bits_of};
#[cfg(feature = "many-digits")]
pub use big::{BallAt, BigBall, BigFloat, Magnitude};
pub(crate) use binary64::{UNIT_ROUNDOFF, power_of_two, product_error, two_sum};
pub use bound::Bound;
pub(crate) use elementary::Function;
pub use environment::check_environment;
pub use float::{Float, Precision};
pub(crate) use float::{
    Nearest, Rounding, distance_down, distance_up, divide, from_bound_down, modulus_down,
    modulus_up, scale_point,
};
pub use interval::Interval;
pub(crate) use operators::join_all;
pub(crate) use per_float::{PerFloat, compiled, per_float};
pub use rectangle::{RealInterval, Rectangle};
pub use rigorous::RigorousScalar;
