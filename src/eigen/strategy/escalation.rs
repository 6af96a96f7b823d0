//! Raising the precision for as long as that helps.

use std::fmt;

use crate::eigen::certificate::{Property, Region, Spectrum, Verdict};
use crate::scalar::{Ball, Bound, Float, Precision};

/// Clusters that shrink by less than this factor in one doubling have stalled.
const SHRINKING: f64 = 1.1;
/// A radius of up to 2 to this power units in the last place may be no more than rounding.
const SPACING_BITS: i64 = 8;

/// Why an [`Escalation`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Stop {
    /// Every eigenvalue is isolated.
    Isolated,
    /// The regions stopped shrinking, as they do when the entries are wide.
    Wide,
    /// Each region holds one value, and some of those are multiple. Or the regions kept shrinking
    /// without splitting, as they do at a multiple eigenvalue. The verdict `simple` tells which.
    Multiple,
    /// The highest precision allowed was reached.
    Limit,
    /// The input is exact, but its characteristic polynomial would take more than the work allowed.
    Work,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Isolated => "every eigenvalue is isolated",
            Self::Wide => "more precision stopped helping: the width of the entries sets the regions",
            Self::Multiple => "more precision stopped helping: the clusters do not split, as at a multiple eigenvalue",
            Self::Limit => "the limit of precision was reached",
            Self::Work => "the exact characteristic polynomial, which could decide the rest, is beyond the limit of work",
        })
    }
}

/// Doubles the precision from 128 bits until the eigenvalues are isolated or it stops helping. For
/// exact input, it goes on until the spectrum is [settled](Spectrum::is_settled).
///
/// ```
/// # #[cfg(feature = "many-digits")] {
/// use radiipol::eigen::{Escalation, Stop};
/// use radiipol::{BigBall, Matrix};
///
/// let text = Matrix::from_rows([["1", "1e-60"], ["2e-60", "1"]])?;
/// let (spectrum, stop) = Escalation::new()
///     .run(|bits| radiipol::eig(&text.map(|entry| BigBall::parse_at(entry, bits).unwrap())))?;
/// assert_eq!((stop, spectrum.precision().bits()), (Stop::Isolated, 256));
/// # }
/// # Ok::<(), radiipol::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Escalation {
    limit: Precision,
    patience: Precision,
    required: [Option<Property>; 5],
}

impl Default for Escalation {
    fn default() -> Self {
        Self::new()
    }
}

/// Whether every eigenvalue is counted, and no region holds more than one.
fn is_separated<F: Float>(spectrum: &Spectrum<F>) -> bool {
    spectrum.is_counted() && spectrum.regions().iter().all(|region| region.count() == 1)
}

/// The widest region that more precision should shrink: a cluster, or if there is none, any.
fn widest<F: Float>(spectrum: &Spectrum<F>) -> Option<Ball<F>> {
    let has_no_cluster = is_separated(spectrum);
    let open = spectrum.regions().iter().filter(|region| region.count() > 1 || has_no_cluster);
    let widest = open.map(Region::hull).reduce(|a, b| if b.radius() > a.radius() { b } else { a });
    widest.filter(|_| spectrum.is_counted())
}

impl Escalation {
    /// The [`exact_work`](crate::Solver::exact_work) that suits an escalation: about half a minute.
    pub const EXACT_WORK: u64 = 20_000_000_000;

    /// A limit of 16,384 bits, and a patience of 1,024.
    pub fn new() -> Self {
        Self { limit: Precision::of(16_384), patience: Precision::of(1024), required: [None; 5] }
    }

    /// The highest precision to try.
    pub fn limit(self, limit: Precision) -> Self {
        Self { limit, ..self }
    }

    /// No precision can tell a multiple eigenvalue from a close pair. From this precision on,
    /// clusters that have not split in two doublings are taken for multiple eigenvalues.
    pub fn patience(self, patience: Precision) -> Self {
        Self { patience, ..self }
    }

    /// Goes on while the verdict on this property is unknown, even with isolated eigenvalues.
    pub fn require(mut self, property: Property) -> Self {
        self.required[property as usize] = Some(property);
        self
    }

    /// Calls `prove` at each precision. It should enclose its exact input afresh each time. The
    /// result is the last spectrum with the most regions.
    ///
    /// # Errors
    /// The first error of `prove`.
    pub fn run<F: Float, E>(
        &self,
        mut prove: impl FnMut(Precision) -> Result<Spectrum<F>, E>,
    ) -> Result<(Spectrum<F>, Stop), E> {
        let mut rungs = Precision::ladder(self.limit);
        let mut precision = rungs.next().unwrap_or(self.limit);
        let (mut best, mut idle) = (prove(precision)?, 0);
        let stop = loop {
            if let Some(stop) = self.reason_to_stop(&best, precision, idle) {
                break stop;
            }
            precision = rungs.next().unwrap_or(self.limit);
            let next = prove(precision)?;
            let has_split = next.regions().len() > best.regions().len();
            let stalled = widest(&next).zip(widest(&best)).filter(|(new, old)| {
                !has_split && new.radius().mul_up(F::Bound::new(SHRINKING)) > old.radius()
            });
            idle = if has_split || stalled.is_some() { 0 } else { idle + 1 };
            // A cluster that stalls below the spacing of its centres only needs more bits to split.
            let is_wide = stalled.is_some_and(|(new, _)| {
                new.radius() > new.magnitude().mul_up(precision.unit()).scale_up(SPACING_BITS)
            });
            let is_wide = is_wide && !next.is_exact();
            if next.merit() >= best.merit() {
                best = next;
            }
            if is_wide {
                break self.reason_to_stop(&best, precision, 0).unwrap_or(Stop::Wide);
            }
        };
        Ok((best, stop))
    }

    /// Why a spectrum in hand needs no higher precision, if it needs none. It lets a caller try
    /// doubles first.
    pub fn accepts<F: Float>(&self, spectrum: &Spectrum<F>) -> Option<Stop> {
        let is_open = |property: &Property| spectrum.verdict(*property) == Verdict::Unknown;
        let is_answered = !self.required.iter().flatten().any(is_open);
        if spectrum.is_settled() {
            Some(if spectrum.is_isolated() { Stop::Isolated } else { Stop::Multiple })
        } else if spectrum.is_exact() || !is_answered {
            None
        } else if spectrum.is_isolated() {
            Some(if spectrum.is_too_large { Stop::Work } else { Stop::Isolated })
        } else if is_separated(spectrum) {
            Some(Stop::Isolated)
        } else {
            widest(spectrum).filter(|hull| hull.radius() == Bound::ZERO).map(|_| Stop::Multiple)
        }
    }

    /// `idle` counts the last doublings that shrank the regions and split none.
    fn reason_to_stop<F: Float>(
        &self,
        best: &Spectrum<F>,
        precision: Precision,
        idle: usize,
    ) -> Option<Stop> {
        if let Some(stop) = self.accepts(best) {
            Some(stop)
        } else if best.is_too_large && idle >= 1 {
            Some(Stop::Work)
        } else if !best.is_exact() && idle >= 2 && precision >= self.patience {
            Some(if is_separated(best) { Stop::Isolated } else { Stop::Multiple })
        } else {
            (precision >= self.limit).then_some(Stop::Limit)
        }
    }
}
