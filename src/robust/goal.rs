//! Where the eigenvalues are to be shown to lie.

use num_complex::Complex;
use num_traits::Zero;

use crate::eigen::{Property, Shape, Spectrum, Verdict, Zone, turned_unit};
use crate::scalar::{Ball, Float, RigorousScalar};

/// The `rank`-th smallest of the numbers Re(u λ), counted from 1, for u = (−i)^`turns`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measure {
    pub turns: u8,
    pub rank: usize,
}

impl Measure {
    /// u, exactly.
    pub fn unit<F: Float>(self) -> Complex<F> {
        turned_unit(self.turns)
    }

    /// Bounds on the measure for every member of a complete spectrum. The k-th smallest of some
    /// numbers lies between the k-th smallest of their lower bounds and of their upper ones.
    pub fn bounds<F: Float>(self, spectrum: &Spectrum<F>) -> Option<(F, F)> {
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (discs, count) in spectrum.shares() {
            let turned = |disc: &Ball<F>| match self.turns % 2 {
                1 if disc.is_certainly_real() => Ball::zero(),
                _ => (Ball::at(self.unit()) * disc.clone()).real_part(),
            };
            let span = discs.iter().map(turned).reduce(|a, b| a.span(&b))?;
            if !span.lower().is_finite() || !span.upper().is_finite() {
                return None;
            }
            lower.extend(vec![span.lower(); count]);
            upper.extend(vec![span.upper(); count]);
        }
        let pick = |mut ends: Vec<F>| {
            ends.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            ends.get(self.rank.checked_sub(1)?).filter(|_| ends.len() == spectrum.order()).cloned()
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
pub(crate) enum Goal {
    /// B is invertible, and the measure is below the number.
    Below(Measure, f64),
    InsideUnitCircle,
    Nonzero,
    /// So many eigenvalues are inside the zone, and none is on its boundary.
    Count(Zone, usize),
}

impl Goal {
    pub fn of(property: Property, order: usize) -> Self {
        match property {
            Property::Hurwitz => Self::Below(Measure { turns: 0, rank: order }, 0.0),
            Property::PositiveDefinite => Self::Below(Measure { turns: 2, rank: order }, 0.0),
            Property::Schur => Self::InsideUnitCircle,
            Property::Invertible => Self::Nonzero,
        }
    }

    /// Whether it asks the same of each of so many eigenvalues. It then holds if it does for each
    /// diagonal block.
    pub fn is_about_each(self, order: usize) -> bool {
        match self {
            Self::Below(measure, _) => measure.rank == order,
            Self::InsideUnitCircle | Self::Nonzero => true,
            Self::Count(..) => false,
        }
    }

    /// Such a goal for a block of this order.
    pub fn for_block(self, order: usize) -> Self {
        match self {
            Self::Below(measure, limit) => Self::Below(Measure { rank: order, ..measure }, limit),
            other => other,
        }
    }

    /// What an eigenvalue must enter or leave to change the verdict, unless that is the point 0.
    pub fn shape(self) -> Option<Shape> {
        match self {
            Self::Below(measure, limit) => Some(Shape::HalfPlane { turns: measure.turns, limit }),
            Self::InsideUnitCircle => Some(Shape::Disc { centre: Complex::ZERO, radius: 1.0 }),
            Self::Nonzero => None,
            Self::Count(zone, _) => Some(zone.0),
        }
    }

    pub fn verdict<F: Float>(self, spectrum: &Spectrum<F>) -> Verdict {
        match self {
            Self::InsideUnitCircle => spectrum.schur(),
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
