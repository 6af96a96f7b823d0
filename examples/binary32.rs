//! A backend written outside the crate: intervals of single-precision floats.

mod paper;

use std::ops::{Add, Div, Mul, Neg, Sub};

use radiipol::scalar::conformance;
use radiipol::{RealInterval, Rectangle};

#[derive(Clone, Copy, Debug)]
struct Single {
    lower: f32,
    upper: f32,
}

/// The result of every overflow and undefined operation.
const UNBOUNDED: Single = Single { lower: f32::NEG_INFINITY, upper: f32::INFINITY };

impl RealInterval for Single {
    // A double holds every bound exactly, and serves for the approximations.
    type Float = f64;

    const NAME: &'static str = "binary32";

    fn from_bounds(lower: f64, upper: f64) -> Self {
        let (low, high) = (lower as f32, upper as f32);
        let low = if f64::from(low) > lower { low.next_down() } else { low };
        let high = if f64::from(high) < upper { high.next_up() } else { high };
        if lower <= upper && low.is_finite() && high.is_finite() {
            Self { lower: low, upper: high }
        } else {
            UNBOUNDED
        }
    }

    fn lower(&self) -> f64 {
        self.lower.into()
    }

    fn upper(&self) -> f64 {
        self.upper.into()
    }
}

impl Single {
    /// The hull of a monotone operation at the four corners, computed in doubles.
    fn corners(self, other: Self, operation: fn(f64, f64) -> f64) -> Self {
        if !(self.is_bounded() && other.is_bounded()) {
            return UNBOUNDED;
        }
        let (mut lower, mut upper) = (f64::INFINITY, f64::NEG_INFINITY);
        for a in [self.lower(), self.upper()] {
            for value in [other.lower(), other.upper()].map(|b| operation(a, b)) {
                // Singles cannot underflow a double, so a zero is exact. It must stay zero, or
                // real matrices would not stay real.
                lower = lower.min(if value == 0.0 { 0.0 } else { value.next_down() });
                upper = upper.max(if value == 0.0 { 0.0 } else { value.next_up() });
            }
        }
        Self::from_bounds(lower, upper)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $is_defined:expr) => {
        impl $name for Single {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                if $is_defined(other) { self.corners(other, f64::$method) } else { UNBOUNDED }
            }
        }
    };
}

operator!(Add, add, |_| true);
operator!(Sub, sub, |_| true);
operator!(Mul, mul, |_| true);
operator!(Div, div, |divisor: Single| divisor.lower > 0.0 || divisor.upper < 0.0);

impl Neg for Single {
    type Output = Self;

    fn neg(self) -> Self {
        Self { lower: -self.upper, upper: -self.lower }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    conformance::check::<Rectangle<Single>>()?;
    let spectrum = radiipol::eig(&paper::lorenz::<Rectangle<Single>>()?)?;
    println!("The backend conforms.\n{spectrum}");
    assert!(spectrum.is_isolated() && spectrum.regions().iter().all(|region| region.is_real()));
    assert_eq!((spectrum.inertia().negative, spectrum.inertia().positive), (1, 1));
    Ok(())
}
