//! The questions that regions can answer. A thread in an unsound floating-point mode gets no answer.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use num_traits::Zero;

use super::{Findings, Property, Region, Spectrum};
use crate::scalar::{Ball, Bound, Float, RigorousScalar, check_environment, from_bound_down};

/// The answer to a question about all members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[expect(clippy::exhaustive_enums, reason = "a question has these three answers")]
#[must_use]
pub enum Verdict {
    /// Proved for every member.
    Yes,
    /// Disproved for every member.
    No,
    /// Neither was proved; the members may differ.
    Unknown,
}

impl Verdict {
    fn of(truth: bool) -> Self {
        Self::new(truth, !truth)
    }

    fn new(proved: bool, disproved: bool) -> Self {
        match (proved, disproved) {
            _ if check_environment().is_err() => Self::Unknown,
            (true, _) => Self::Yes,
            (_, true) => Self::No,
            _ => Self::Unknown,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Unknown => "unknown",
        })
    }
}

/// The eigenvalues counted by the sign of their real part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Inertia {
    /// Every member has at least this many with a negative real part.
    pub negative: usize,
    /// Every member has at least this many with a positive real part.
    pub positive: usize,
    /// The rest, which includes any on the imaginary axis.
    pub undecided: usize,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Zeros::is_absent"))]
    zero: Zeros,
}

impl Inertia {
    /// How many of the [`undecided`](Self::undecided) real parts are proved to be zero.
    pub fn zero(&self) -> usize {
        self.zero.count()
    }
}

/// A count that a stored report may not have. It then equals 0, and is stored again without.
#[derive(Clone, Copy, Debug, Default, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
struct Zeros(Option<usize>);

impl Zeros {
    fn count(self) -> usize {
        self.0.unwrap_or(0)
    }

    #[cfg(feature = "serde")]
    fn is_absent(&self) -> bool {
        self.0.is_none()
    }
}

impl PartialEq for Zeros {
    fn eq(&self, other: &Self) -> bool {
        self.count() == other.count()
    }
}

impl Hash for Zeros {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.count().hash(state);
    }
}

fn is_left<F: Float>(disc: &Ball<F>) -> bool {
    disc.centre().re < F::zero() && disc.real_part().is_certainly_nonzero()
}

fn is_right<F: Float>(disc: &Ball<F>) -> bool {
    is_left(&-disc.clone())
}

/// Everything that the verdicts ask of one disc. A larger disc with the same answers shows the
/// same verdicts.
pub(crate) fn answers<F: Float>(disc: &Ball<F>) -> [bool; 7] {
    [
        is_left(disc),
        is_right(disc),
        is_not_left(disc),
        is_not_left(&-disc.clone()),
        disc.is_certainly_nonzero(),
        is_inside_unit_circle(disc),
        is_not_inside_unit_circle(disc),
    ]
}

fn is_not_left<F: Float>(disc: &Ball<F>) -> bool {
    disc.lower() >= F::zero()
}

fn is_inside_unit_circle<F: Float>(disc: &Ball<F>) -> bool {
    disc.magnitude() < Bound::ONE
        || squared_modulus_less_one(disc).is_some_and(|excess| is_left(&excess))
}

fn is_not_inside_unit_circle<F: Float>(disc: &Ball<F>) -> bool {
    disc.mignitude() >= Bound::ONE
        || squared_modulus_less_one(disc).is_some_and(|excess| is_not_left(&excess))
}

/// |z|² − 1 with all the digits of the centre, for a disc that the 53 bits of a bound cannot place.
fn squared_modulus_less_one<F: Float>(disc: &Ball<F>) -> Option<Ball<F>> {
    let is_close = disc.mignitude() < Bound::ONE && disc.magnitude() >= Bound::ONE;
    is_close.then(|| (disc.clone() * disc.conj()).real_part() - num_traits::one())
}

fn is_point<F: Float>(region: &Region<F>) -> bool {
    matches!(region.discs(), [disc] if disc.radius() == F::Bound::ZERO)
}

impl<F: Float> Findings<F> {
    /// Sets of discs, each with a number of eigenvalues in its union that no other set counts.
    pub(super) fn shares(&self) -> impl Iterator<Item = (&[Ball<F>], usize)> {
        let ordered = self.ordered.iter().flat_map(|all| all.chunks(1)).map(|segment| (segment, 1));
        let regions = self.regions.iter().filter(|_| self.ordered.is_none());
        let all = ordered.chain(regions.map(|region| (region.discs(), region.count())));
        all.take(if check_environment().is_ok() { usize::MAX } else { 0 })
    }

    /// How many eigenvalues certainly lie in discs that pass the test.
    fn count_in(&self, test: impl Fn(&Ball<F>) -> bool) -> usize {
        self.shares().filter(|(discs, _)| discs.iter().all(&test)).map(|(_, count)| count).sum()
    }

    /// Whether zero is proved not to be an eigenvalue.
    pub fn excludes_zero(&self) -> bool {
        let beyond = self.beyond.as_ref().map_or(0, |beyond| beyond.count);
        self.invertible || self.count_in(Ball::is_certainly_nonzero) + beyond == self.subject.order
    }

    /// Whether no two eigenvalues can be equal.
    fn are_distinct(&self) -> bool {
        self.regions.len() + usize::from(self.counted_beyond().is_some()) == self.total()
    }

    pub fn inertia(&self) -> Inertia {
        let (negative, positive) = (self.count_in(is_left), self.count_in(is_right));
        let is_on_axis = |disc: &Ball<F>| disc.real_part().is_zero();
        let zero = self.count_in(is_on_axis).max(self.on_axis).max(self.zeros);
        Inertia {
            negative,
            positive,
            undecided: self.total().saturating_sub(negative + positive),
            zero: Zeros(Some(zero)),
        }
    }
}

impl<F: Float> Spectrum<F> {
    /// Whether all eigenvalues are simple.
    pub fn simple(&self) -> Verdict {
        let is_multiple = |region: &Region<F>| region.count() > 1 && is_point(region);
        match self.findings.exactly {
            Some(exactly) => Verdict::of(exactly.distinct == self.order()),
            None => Verdict::new(
                self.findings.are_distinct(),
                self.zeros() > 1 || self.regions().iter().any(is_multiple),
            ),
        }
    }

    /// Whether there is a basis of eigenvectors. It is proved from simple eigenvalues or Hermitian
    /// members. Only exact input can disprove it.
    pub fn diagonalizable(&self) -> Verdict {
        match self.findings.exactly {
            Some(exactly) => Verdict::of(exactly.diagonalizable),
            None => {
                Verdict::new(self.findings.are_distinct() || self.findings.subject.definite, false)
            }
        }
    }

    /// Every member has the eigenvalue 0 at least this often.
    pub fn zeros(&self) -> usize {
        self.findings.zeros.max(self.findings.count_in(Ball::is_zero))
    }

    /// Whether more eigenvalues may be 0 than are known to be.
    pub(crate) fn may_have_more_zeros(&self) -> bool {
        let may_be_zero = self
            .findings
            .count()
            .saturating_sub(self.findings.count_in(Ball::is_certainly_nonzero));
        !self.is_exact() && !self.findings.invertible && may_be_zero > self.zeros()
    }

    /// Whether zero is not an eigenvalue.
    pub fn invertible(&self) -> Verdict {
        match self.findings.exactly {
            Some(_) => Verdict::of(self.zeros() == 0),
            None => Verdict::new(self.findings.excludes_zero(), self.zeros() > 0),
        }
    }

    /// Whether all real parts are negative.
    pub fn hurwitz(&self) -> Verdict {
        self.hurwitz_except(0)
    }

    /// Whether all but so many are.
    pub(crate) fn hurwitz_except(&self, except: usize) -> Verdict {
        let inertia = self.inertia();
        let failing = self.findings.count_in(is_not_left).max(inertia.positive + inertia.zero());
        Verdict::new(inertia.negative.saturating_add(except) >= self.total(), failing > except)
    }

    /// Whether all moduli are below 1. An infinite eigenvalue of a pencil is not, if it counts.
    pub fn schur(&self) -> Verdict {
        self.schur_except(0)
    }

    /// Whether all but so many are.
    pub(crate) fn schur_except(&self, except: usize) -> Verdict {
        let findings = &self.findings;
        let beyond =
            self.beyond().filter(|beyond| !findings.only_finite && beyond.modulus >= Bound::ONE);
        let on_circle = findings.exactly.map_or(0, |exactly| exactly.on_circle);
        let outside = findings.count_in(|disc| disc.mignitude() > Bound::ONE);
        let failing = findings.count_in(is_not_inside_unit_circle).max(outside + on_circle)
            + beyond.map_or(0, |beyond| beyond.count);
        Verdict::new(
            findings.count_in(is_inside_unit_circle).saturating_add(except) >= self.total(),
            failing > except,
        )
    }

    /// The verdict on a property. Positive definiteness is not proved unless the claims are about
    /// Hermitian members, with a definite B if there is one.
    pub fn verdict(&self, property: Property) -> Verdict {
        match property {
            Property::Hurwitz => self.hurwitz(),
            Property::Schur => self.schur(),
            Property::Invertible => self.invertible(),
            Property::Imaginary => {
                let inertia = self.inertia();
                Verdict::new(
                    inertia.zero() == self.total(),
                    inertia.negative + inertia.positive > 0,
                )
            }
            Property::PositiveDefinite => {
                let is_not_right = |disc: &Ball<F>| is_not_left(&-disc.clone());
                let inertia = self.inertia();
                let fails = inertia.zero() > 0 || self.findings.count_in(is_not_right) > 0;
                Verdict::new(
                    self.findings.subject.definite && inertia.positive == self.total(),
                    fails,
                )
            }
        }
    }

    /// Whether every verdict, and the sign of every real part, is known.
    pub fn is_decided(&self) -> bool {
        let verdicts =
            [self.simple(), self.diagonalizable(), self.invertible(), self.hurwitz(), self.schur()];
        !verdicts.contains(&Verdict::Unknown) && self.inertia().undecided == self.inertia().zero()
    }

    /// Whether more precision could add only digits: all is [decided](Self::is_decided), and each
    /// region holds a single value, which is known to be real or not to be.
    pub fn is_settled(&self) -> bool {
        let (regions, exactly) = (self.regions(), self.findings.exactly);
        let are_single = match exactly {
            Some(exactly) => regions.len() == exactly.distinct,
            None => regions.iter().all(|region| region.count() == 1 || is_point(region)),
        };
        let is_off_real_axis = |disc: &Ball<F>| disc.times_i().real_part().is_certainly_nonzero();
        let has_realness =
            |region: &Region<F>| region.is_real() || region.discs().iter().all(is_off_real_axis);
        // The common case, in one pass: no disc meets the imaginary axis or the unit circle.
        let is_clear = |disc: &Ball<F>| {
            disc.real_part().is_certainly_nonzero()
                && (is_inside_unit_circle(disc) || is_not_inside_unit_circle(disc))
        };
        let is_plain = |region: &Region<F>| matches!(region.discs(), [disc] if is_clear(disc));
        let is_decided = (self.is_isolated() && regions.iter().all(is_plain)) || self.is_decided();
        self.is_complete() && are_single && regions.iter().all(has_realness) && is_decided
    }

    /// Whether the exact characteristic polynomial took part.
    pub(crate) fn is_exact(&self) -> bool {
        self.findings.exactly.is_some()
    }

    /// The eigenvalues counted by the sign of their real part.
    pub fn inertia(&self) -> Inertia {
        self.findings.inertia()
    }

    /// Sets of discs, each with a number of eigenvalues in its union that no other set counts.
    pub(crate) fn shares(&self) -> impl Iterator<Item = (&[Ball<F>], usize)> {
        self.findings.shares()
    }

    /// Bounds on the largest modulus of an eigenvalue, for every member. `None` if the spectrum is
    /// incomplete or empty, or a bound overflows.
    pub fn spectral_radius(&self) -> Option<RangeInclusive<F>> {
        self.largest(|disc| (from_bound_down(disc.mignitude()), F::from_bound(disc.magnitude())))
    }

    /// Bounds on the largest real part of an eigenvalue, like [`Spectrum::spectral_radius`].
    pub fn spectral_abscissa(&self) -> Option<RangeInclusive<F>> {
        self.largest(|disc| (disc.lower(), disc.upper()))
    }

    /// Bounds on the maximum over the eigenvalues of a function with this `range` on each disc.
    fn largest(&self, range: impl Fn(&Ball<F>) -> (F, F)) -> Option<RangeInclusive<F>> {
        let larger = |a: F, b: F| if b > a { b } else { a };
        let of_share = |(discs, _): (&[Ball<F>], usize)| {
            let ranges = discs
                .iter()
                .map(&range)
                .map(|(low, high)| (low.is_finite() && high.is_finite()).then_some((low, high)));
            let ranges = ranges.collect::<Option<Vec<_>>>()?.into_iter();
            ranges.reduce(|a, b| (-larger(-a.0, -b.0), larger(a.1, b.1)))
        };
        let ranges = self.findings.shares().map(of_share).collect::<Option<Vec<_>>>()?.into_iter();
        let (low, high) = ranges.reduce(|a, b| (larger(a.0, b.0), larger(a.1, b.1)))?;
        self.has_all_regions().then_some(low..=high)
    }
}
