//! Where the eigenvalues are to be shown to lie.

use num_complex::Complex;
use num_traits::Zero;

use crate::eigen::{Property, Shape, Spectrum, Verdict, Zone, turned_unit};
use crate::scalar::{Arithmetic, Ball, Float, RigorousScalar};

/// A real number that each eigenvalue λ has.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Height {
    /// Re(u λ), for u = (−i) to this power.
    Part(u8),
    Modulus,
    MinusModulus,
}

impl Height {
    pub fn negated(self) -> Self {
        match self {
            Self::Part(turns) => Self::Part((turns + 2) % 4),
            Self::Modulus => Self::MinusModulus,
            Self::MinusModulus => Self::Modulus,
        }
    }

    /// Encloses that of every point of the disc.
    fn of<F: Float>(self, disc: &Ball<F>) -> Ball<F> {
        match self {
            Self::Part(turns) if turns % 2 == 1 && disc.is_certainly_real() => Ball::zero(),
            Self::Part(turns) => (Ball::at(turned_unit(turns)) * disc.clone()).real_part(),
            Self::Modulus => Arithmetic::abs(disc),
            Self::MinusModulus => -Arithmetic::abs(disc),
        }
    }
}

/// The `rank`-th smallest height of the eigenvalues that count, from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Measure {
    pub height: Height,
    pub rank: usize,
}

impl Measure {
    pub fn part(turns: u8, rank: usize) -> Self {
        Self { height: Height::Part(turns), rank }
    }

    /// Bounds on the measure for every member of a complete spectrum. The k-th smallest of some
    /// numbers lies between the k-th smallest of their lower bounds and of their upper ones.
    pub fn bounds<F: Float>(self, spectrum: &Spectrum<F>) -> Option<(F, F)> {
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (discs, count) in spectrum.shares() {
            let span = discs.iter().map(|disc| self.height.of(disc)).reduce(|a, b| a.span(&b))?;
            if !span.lower().is_finite() || !span.upper().is_finite() {
                return None;
            }
            lower.extend(vec![span.lower(); count]);
            upper.extend(vec![span.upper(); count]);
        }
        let pick = |mut ends: Vec<F>| {
            ends.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            ends.get(self.rank.checked_sub(1)?).filter(|_| ends.len() == spectrum.total()).cloned()
        };
        pick(lower).zip(pick(upper))
    }

    /// The upper bound as a double, if there is one.
    pub fn upper_bound<F: Float>(self, spectrum: Option<&Spectrum<F>>) -> Option<f64> {
        let upper = Ball::at(self.bounds(spectrum?)?.1.into()).to_binary64().upper();
        upper.is_finite().then_some(upper)
    }
}

/// A statement about the eigenvalues of one matrix or pencil.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Goal {
    /// The measure is below the number. No eigenvalue that counts is infinite, unless it is a modulus
    /// beyond the rank.
    Below(Measure, f64),
    Nonzero,
    /// Every eigenvalue is on the imaginary axis.
    Imaginary,
    /// So many eigenvalues are inside the zone, and none is on its boundary.
    #[cfg_attr(feature = "serde", serde(skip))]
    Count(Zone, usize),
}

impl Goal {
    /// The property, for so many eigenvalues.
    pub fn of(property: Property, rank: usize) -> Self {
        match property {
            Property::Hurwitz => Self::Below(Measure::part(0, rank), 0.0),
            Property::PositiveDefinite => Self::Below(Measure::part(2, rank), 0.0),
            Property::Schur => Self::Below(Measure { height: Height::Modulus, rank }, 1.0),
            Property::Invertible => Self::Nonzero,
            Property::Imaginary => Self::Imaginary,
        }
    }

    /// Whether it asks the same of each of so many eigenvalues. It then holds if it does for each
    /// diagonal block.
    pub fn is_about_each(self, order: usize) -> bool {
        match self {
            Self::Below(measure, _) => measure.rank == order,
            Self::Nonzero | Self::Imaginary => true,
            Self::Count(..) => false,
        }
    }

    /// The same for so many eigenvalues, as for a block of that order.
    pub fn with_rank(self, rank: usize) -> Self {
        match self {
            Self::Below(measure, limit) => Self::Below(Measure { rank, ..measure }, limit),
            other => other,
        }
    }

    /// A goal that implies this one, with a limit that is no higher than the number.
    pub fn at_most(self, stricter: f64) -> Self {
        match self {
            Self::Below(measure, limit) if stricter < limit && stricter.is_finite() => {
                Self::Below(measure, stricter)
            }
            other => other,
        }
    }

    /// The goal of being on the other side of its boundary.
    pub fn opposite(self) -> Option<Self> {
        let Self::Below(measure, limit) = self else { return None };
        Some(Self::Below(Measure { height: measure.height.negated(), ..measure }, -limit))
    }

    pub fn height(self) -> Option<Height> {
        if let Self::Below(measure, _) = self { Some(measure.height) } else { None }
    }

    /// What an eigenvalue must enter or leave to change the verdict, if that is a disc or a half-plane.
    pub fn shape(self) -> Option<Shape> {
        match self {
            Self::Below(measure, limit) => Some(match measure.height {
                Height::Part(turns) => Shape::HalfPlane { turns, limit },
                Height::Modulus => Shape::Disc { centre: Complex::ZERO, radius: limit },
                Height::MinusModulus => Shape::Disc { centre: Complex::ZERO, radius: -limit },
            }),
            Self::Nonzero | Self::Imaginary => None,
            Self::Count(zone, _) => Some(zone.0),
        }
    }

    pub fn verdict<F: Float>(self, spectrum: &Spectrum<F>) -> Verdict {
        match self {
            // This test has all the digits of a centre.
            Self::Below(Measure { height: Height::Modulus, rank }, 1.0)
                if rank <= spectrum.total() =>
            {
                spectrum.schur_except(spectrum.total() - rank)
            }
            Self::Imaginary => spectrum.verdict(Property::Imaginary),
            Self::Nonzero => spectrum.invertible(),
            Self::Count(zone, count) => match spectrum.count_in(zone) {
                Some(found) if found == count => Verdict::Yes,
                Some(_) => Verdict::No,
                None => Verdict::Unknown,
            },
            Self::Below(measure, limit) => match measure.bounds(spectrum) {
                Some((_, upper)) if upper < F::from_f64(limit) => Verdict::Yes,
                Some((lower, _)) if lower >= F::from_f64(limit) => Verdict::No,
                _ => Verdict::Unknown,
            },
        }
    }
}
