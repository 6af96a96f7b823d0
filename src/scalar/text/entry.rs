//! The exact value of a matrix entry.

use num_complex::Complex;

use super::number::Number;
use crate::Error;
use crate::scalar::{Ball, Float, Precision, RigorousScalar};

/// A set of complex numbers, exactly as it was written.
#[derive(Clone, Debug)]
pub(crate) enum Entry {
    Real(Number),
    /// A point written with an imaginary part, even a zero one.
    Complex(Number, Number),
    Wide(Box<Wide>),
}

/// A rectangle, widened by a disc.
#[derive(Clone, Debug)]
pub(crate) struct Wide {
    re: Side,
    im: Option<Side>,
    disc: Number,
}

/// The real numbers from `lower − radius` to `upper + radius`.
#[derive(Clone, Debug)]
struct Side {
    lower: Number,
    upper: Number,
    radius: Number,
}

impl Side {
    fn point(value: Number) -> Self {
        Self { lower: value.clone(), upper: value, radius: Number::ZERO }
    }

    fn negate(self) -> Self {
        Self { lower: self.upper.negate(), upper: self.lower.negate(), radius: self.radius }
    }

    fn bounds<F: Float>(&self, precision: Precision) -> (F, F) {
        let radius = self.radius.bounds::<F>(precision).1;
        let (lower, upper) =
            (self.lower.bounds::<F>(precision).0, self.upper.bounds::<F>(precision).1);
        (lower.add_floor(&-radius.clone()), upper.add_ceil(&radius))
    }

    fn enclose<S: RigorousScalar>(&self, precision: Precision) -> S {
        if self.lower.compare(&self.upper).is_eq() {
            let radius = self.radius.ball::<S::Float>(precision).magnitude();
            return S::from_ball(&self.lower.ball(precision).inflate(radius).real_part());
        }
        let (lower, upper) = self.bounds(precision);
        S::from_bounds(lower, upper)
    }
}

impl Entry {
    pub const ZERO: Self = Self::Real(Number::ZERO);

    /// The interval, or the complex rectangle, between two points.
    pub fn between(lower: Self, upper: Self) -> Result<Self, Error> {
        let (Some(low), Some(high)) = (lower.as_point(), upper.as_point()) else {
            return Err(Error::syntax("a bound is itself an interval"));
        };
        if low.0.compare(high.0).is_gt() || low.1.compare(high.1).is_gt() {
            return Err(Error::value("the bounds are reversed"));
        }
        let side = |lower: &Number, upper: &Number| Side {
            lower: lower.clone(),
            upper: upper.clone(),
            radius: Number::ZERO,
        };
        let im = (lower.is_complex() || upper.is_complex()).then(|| side(low.1, high.1));
        Ok(Self::Wide(Box::new(Wide { re: side(low.0, high.0), im, disc: Number::ZERO })))
    }

    /// The interval about a real point, or what is within the radius of a complex point or rectangle.
    pub fn around(centre: Self, radius: Self) -> Result<Self, Error> {
        let is_centre = match &centre {
            Self::Wide(wide) => wide.im.is_some() && wide.disc.sign().is_eq(),
            Self::Real(_) | Self::Complex(..) => true,
        };
        let (true, Self::Real(radius)) = (is_centre, radius) else {
            return Err(Error::syntax("the centre must be a number, and the radius a real one"));
        };
        if radius.sign().is_lt() {
            return Err(Error::value("there is a negative radius"));
        }
        let mut wide = centre.into_wide();
        *(if wide.im.is_some() { &mut wide.disc } else { &mut wide.re.radius }) = radius;
        Ok(Self::Wide(Box::new(wide)))
    }

    /// The entry times a factor that is not negative.
    pub fn scale(self, factor: &Number) -> Self {
        let times = |number: Number| number.multiply(factor);
        let side = |Side { lower, upper, radius }| Side {
            lower: times(lower),
            upper: times(upper),
            radius: times(radius),
        };
        match self {
            Self::Real(re) => Self::Real(times(re)),
            Self::Complex(re, im) => Self::Complex(times(re), times(im)),
            Self::Wide(wide) => {
                let Wide { re, im, disc } = *wide;
                Self::Wide(Box::new(Wide { re: side(re), im: im.map(side), disc: times(disc) }))
            }
        }
    }

    /// The entry plus a real number.
    pub fn shift(self, by: &Number) -> Self {
        match self {
            Self::Real(re) => Self::Real(re.add(by)),
            Self::Complex(re, im) => Self::Complex(re.add(by), im),
            Self::Wide(mut wide) => {
                (wide.re.lower, wide.re.upper) = (wide.re.lower.add(by), wide.re.upper.add(by));
                Self::Wide(wide)
            }
        }
    }

    /// Whether the entry was written with an imaginary part.
    pub fn is_complex(&self) -> bool {
        match self {
            Self::Real(_) => false,
            Self::Complex(..) => true,
            Self::Wide(wide) => wide.im.is_some(),
        }
    }

    /// The real and imaginary parts of an entry that is written as one point.
    pub fn as_point(&self) -> Option<(&Number, &Number)> {
        match self {
            Self::Real(re) => Some((re, &Number::Binary(0.0))),
            Self::Complex(re, im) => Some((re, im)),
            Self::Wide(_) => None,
        }
    }

    /// The one member of an entry that has only one, even if it is written as `[2, 2]`.
    pub fn only_member(&self) -> Option<Complex<Number>> {
        let Wide { re, im, disc } = self.clone().into_wide();
        let point = |side: Side| {
            (side.radius.sign().is_eq() && side.lower.compare(&side.upper).is_eq())
                .then_some(side.lower)
        };
        let member = Complex::new(point(re)?, im.map_or(Some(Number::ZERO), point)?);
        disc.sign().is_eq().then_some(member)
    }

    /// The entry as the midpoints and the radii of its two parts, and the radius of a disc.
    pub fn midpoint_radius(&self) -> ([Number; 2], [Number; 2], Number) {
        if let Some((re, im)) = self.as_point() {
            return ([re.clone(), im.clone()], [Number::ZERO; 2], Number::ZERO);
        }
        let Wide { re, im, disc } = self.clone().into_wide();
        let (sides, half) = ([re, im.unwrap_or(Side::point(Number::ZERO))], Number::Binary(0.5));
        let midpoint = |side: &Side| side.lower.add(&side.upper).multiply(&half);
        let radius =
            |side: &Side| side.upper.subtract(&side.lower).multiply(&half).add(&side.radius);
        (sides.each_ref().map(midpoint), sides.each_ref().map(radius), disc)
    }

    /// The tightest bounds of the format on a real entry.
    pub fn real_bounds<F: Float>(&self, precision: Precision) -> Option<(F, F)> {
        (!self.is_complex()).then(|| self.clone().into_wide().re.bounds(precision))
    }

    /// Encloses the entry, unless it is beyond the range of the backend.
    #[inline]
    pub fn enclose<S: RigorousScalar>(&self, precision: Precision) -> Result<S, Error> {
        let precision = precision.max(S::PRECISION);
        let point = |number: &Number| match S::from_ball(&number.ball(precision)) {
            value if value.is_bounded() => value,
            // Next to the largest float, only one side has room to round outward.
            _ => {
                let (lower, upper) = number.bounds(precision);
                S::from_bounds(lower, upper)
            }
        };
        let value = match self {
            Self::Real(re) => point(re),
            Self::Complex(re, im) => S::from_parts(&point(re), &point(im)),
            Self::Wide(wide) => {
                let im = wide.im.as_ref().map_or_else(S::zero, |im| im.enclose(precision));
                let disc = Ball::disc(
                    num_traits::zero(),
                    wide.disc.ball::<S::Float>(precision).magnitude(),
                );
                S::from_parts(&wide.re.enclose(precision), &im) + S::from_ball(&disc)
            }
        };
        if value.is_bounded() {
            Ok(value)
        } else {
            Err(Error::value("the value is beyond the range of the number format")
                .advise("a higher {precision} has a wider one"))
        }
    }

    /// Replaces every number in the entry, except a radius, by the nearest double.
    pub fn round_to_binary64(&mut self) -> Result<(), Error> {
        let round = |number: &mut Number| number.to_binary64().map(|nearest| *number = nearest);
        match self {
            Self::Real(re) => round(re),
            Self::Complex(re, im) => round(re).and(round(im)),
            Self::Wide(wide) => std::iter::once(&mut wide.re)
                .chain(&mut wide.im)
                .flat_map(|side| [&mut side.lower, &mut side.upper])
                .try_for_each(round),
        }
    }

    pub fn negate(self) -> Self {
        match self {
            Self::Real(re) => Self::Real(re.negate()),
            Self::Complex(re, im) => Self::Complex(re.negate(), im.negate()),
            Self::Wide(wide) => {
                let Wide { re, im, disc } = *wide;
                Self::Wide(Box::new(Wide { re: re.negate(), im: im.map(Side::negate), disc }))
            }
        }
    }

    /// `re + i im`, for two entries that are not complex.
    pub fn from_parts(re: Self, im: Self) -> Option<Self> {
        match (re, im) {
            (Self::Real(re), Self::Real(im)) => Some(Self::Complex(re, im)),
            (re, im) if re.is_complex() || im.is_complex() => None,
            (re, im) => {
                Some(Self::Wide(Box::new(Wide { im: Some(im.into_wide().re), ..re.into_wide() })))
            }
        }
    }

    fn into_wide(self) -> Wide {
        match self {
            Self::Real(re) => Wide { re: Side::point(re), im: None, disc: Number::ZERO },
            Self::Complex(re, im) => {
                Wide { im: Some(Side::point(im)), ..Self::Real(re).into_wide() }
            }
            Self::Wide(wide) => *wide,
        }
    }
}
