//! Numbers as text, read and printed outward.

mod entry;
mod grammar;
mod number;
mod print;

use std::fmt;
use std::str::FromStr;

pub(crate) use entry::Entry;
pub(crate) use number::{MAX_TOKEN, Number, quote, scan_literal};
pub(crate) use print::{Direction, PrintedDisc, bound_as_dyadic, print_bound, print_directed};

use super::{Ball, Float, Interval, Precision, RealInterval, Rectangle, RigorousScalar};
use crate::Error;

/// What an unbounded value prints as.
const UNBOUNDED: &str = "unbounded";

impl<F: Float> Ball<F> {
    /// Encloses a number or an interval written as text, with a centre of this precision where
    /// `F` has a choice. The forms are those of [`FromStr`].
    ///
    /// # Errors
    /// The text is malformed or beyond the range of `F`.
    pub fn parse_at(text: &str, precision: Precision) -> Result<Self, Error> {
        parse(text, precision)
    }
}

fn parse<S: RigorousScalar>(text: &str, precision: Precision) -> Result<S, Error> {
    super::check_environment()?;
    if text.trim() == UNBOUNDED {
        return Ok(S::from_ball(&Ball::unbounded()));
    }
    Entry::parse(text)?.enclose(precision)
}

fn parse_real<I: RealInterval>(text: &str) -> Result<I, Error> {
    let rectangle: Rectangle<I> = text.parse()?;
    if !rectangle.is_bounded() {
        return Ok(rectangle.re().clone());
    }
    match Entry::parse(text)?.real_bounds(Precision::BINARY64) {
        Some((lower, upper)) => Ok(I::from_bounds(lower, upper)),
        None => Err(Error::value(format!("{} is not real", quote(text)))),
    }
}

fn print_real<I: RealInterval>(interval: &I, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if !interval.is_bounded() {
        return f.write_str(UNBOUNDED);
    }
    let (lower, upper) = (interval.lower(), interval.upper());
    let digits = f.precision().unwrap_or(upper.precision().digits());
    let lower = print_directed(&lower, digits, Direction::Down);
    write!(f, "[{lower}, {}]", print_directed(&upper, digits, Direction::Up))
}

/// Reads `0.1`, `1D-3`, `1/3`, `0x1.8p1`, `1+2i`, `[1.2, 1.3]`, `1.25 ± 0.05`, `1.25+/-0.05`,
/// `<1.25, 0.05>` and `(1+2i) ± 0.05`, exactly, and rounds outward.
impl<F: Float> FromStr for Ball<F> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text, Precision::BINARY64)
    }
}

/// Reads the same forms as [`Ball`], and `[1, 2] + [3, 4]i`.
impl<I: RealInterval> FromStr for Rectangle<I> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text, Precision::BINARY64)
    }
}

/// Prints a superset as `centre ± radius`. The formatter's precision, 3 by default, is the number
/// of digits of the radius; the centre ends at the same place.
impl<F: Float> fmt::Display for Ball<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match PrintedDisc::new(self, f.precision().unwrap_or(3)) {
            Some(disc) => f.write_str(&disc.text(self.is_segment())),
            None => f.write_str(UNBOUNDED),
        }
    }
}

/// Prints a superset as `[a, b] + [c, d]i`, or `[a, b]` if it is real. The formatter's precision
/// is the number of significant digits.
impl<I: RealInterval> fmt::Display for Rectangle<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_bounded() {
            return f.write_str(UNBOUNDED);
        }
        print_real(self.re(), f)?;
        if self.is_certainly_real() {
            return Ok(());
        }
        f.write_str(" + ")?;
        print_real(self.im(), f)?;
        f.write_str("i")
    }
}

macro_rules! real_text {
    ($interval:ty) => {
        /// Reads the real forms of [`Ball`].
        impl FromStr for $interval {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                parse_real(text)
            }
        }

        /// Prints a superset as `[a, b]`.
        impl fmt::Display for $interval {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                print_real(self, f)
            }
        }
    };
}

real_text!(Interval);
#[cfg(has_inari)]
real_text!(super::Inari);
