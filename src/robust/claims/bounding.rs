//! The entry points of a range. They take from the search only what carries its own proof.

use std::sync::Arc;

use super::ranges::{Range, Ranges, Reached};
use crate::Error;
use crate::eigen::Spectrum;
use crate::family::{Family, Member, Unknowns};
use crate::robust::goal::{Goal, Height, Measure};
use crate::robust::options::Decider;
use crate::robust::piece::Piece;
use crate::robust::run::ReportRun;
use crate::robust::search::{End, Search};
use crate::robust::working::WorkingFamily;
use crate::scalar::text::Number;
use crate::scalar::{Ball, Bound, Float, RigorousScalar, compiled};

/// Outer and inner bounds on the real parts, imaginary parts and moduli of the eigenvalues of all members, and on
/// each ordered eigenvalue of Hermitian members.
///
/// ```
/// let spring: radiipol::Family = "[0 1; [-9, -4] -2]".parse()?;
/// let ranges = radiipol::range(&spring)?;
/// let ([_, outer], [_, inner]) = (ranges.imaginary_parts().outer(), ranges.imaginary_parts().inner());
/// assert!(2.828 < inner && outer < 2.831);
/// # Ok::<(), radiipol::Error>(())
/// ```
///
/// # Errors
/// As for [`decide`](crate::decide), or if the matrix is empty.
pub fn range(family: &Family) -> Result<Ranges, Error> {
    Decider::new().range::<Ball>(family)
}

impl Decider {
    /// [`range`] in the backend `S`.
    ///
    /// # Errors
    /// As for [`range`], or if the tolerance is not positive.
    pub fn range<S: RigorousScalar>(&self, family: &Family) -> Result<Ranges, Error> {
        type RangeIn<F> = fn(&Decider, &WorkingFamily<'_, F>) -> Result<Ranges, Error>;
        self.check_tolerance()?;
        let unknowns = Unknowns::new(family)?;
        compiled!(range_in::<S::Float> as RangeIn)(self, &self.working::<S>(&unknowns)?)
    }
}

/// The outer and the inner bound of one measure, from above, and the member that gives the latter.
fn bounds<F: Float>(
    working: &WorkingFamily<'_, F>,
    measure: Measure,
    known: f64,
    end: &End,
) -> ([f64; 2], Option<Arc<Member>>) {
    let mut outer = known;
    if let Some(proof) = &end.proof
        && let Goal::Below(proved, limit) = proof.goal()
        && proved == measure
        && proof.factor(working, proof.goal(), &Piece::whole()) >= Some(1.0)
    {
        outer = outer.min(limit);
    }
    let (inner, member) =
        end.attained.as_ref().and_then(|attained| attained.about(working, measure)).unzip();
    ([outer, inner.unwrap_or(f64::NEG_INFINITY)], member.flatten().cloned())
}

/// Each range is two measures: its lower end is the upper end for the opposite direction.
fn pair(turns: u8, rank: usize, opposite: usize) -> [Measure; 2] {
    [Measure::part(turns + 2, opposite), Measure::part(turns, rank)]
}

/// The pairs for the real parts of these ranks, counted from 1 in ascending order.
fn ordered_pairs(ranks: std::ops::RangeInclusive<usize>, order: usize) -> Vec<[Measure; 2]> {
    ranks.map(|rank| pair(0, rank, order + 1 - rank)).collect()
}

/// What is known of a family before its search.
struct Start<'a, F: Float> {
    working: &'a WorkingFamily<'a, F>,
    /// The spectrum of the whole box.
    all: Option<Spectrum<F>>,
    search: Option<Search<'a, F>>,
}

impl<'a, F: Float> Start<'a, F> {
    fn new(decider: &Decider, working: &'a WorkingFamily<'a, F>) -> Self {
        let (allowance, whole) =
            (decider.allowance(working), vec![(0.0, 1.0); working.unknowns().count()]);
        let all =
            allowance.affords_spectrum().then(|| working.spectrum_over(1.0, &whole)).flatten();
        Self {
            working,
            all,
            search: (!allowance.is_too_small(false)).then(|| decider.search(working)),
        }
    }

    fn known(&self, measure: Measure) -> f64 {
        measure.upper_bound(self.all.as_ref()).unwrap_or(f64::INFINITY)
    }

    /// The range of a pair, which is no wider than the outer bounds that are `known`.
    fn reached(
        &self,
        measures: &[Measure; 2],
        ends: &[End; 2],
        known: impl Fn(Measure) -> f64,
    ) -> Reached {
        let [(low, lowest), (high, highest)] =
            [0, 1].map(|k| bounds(self.working, measures[k], known(measures[k]), &ends[k]));
        Reached {
            range: Range { outer: [-low[0], high[0]], inner: [-low[1], high[1]] },
            members: [lowest, highest],
            is_settled: ends.iter().all(|end| end.is_settled),
        }
    }

    fn ranges(&self, pairs: &[[Measure; 2]], ends: &[[End; 2]]) -> Vec<Reached> {
        let reached =
            |(measures, ends)| self.reached(measures, ends, |measure| self.known(measure));
        pairs.iter().zip(ends).map(reached).collect()
    }

    /// So many ends without a search, and the number of boxes.
    fn no_ends(&self, count: usize) -> (Vec<[End; 2]>, u64) {
        (vec![Default::default(); count], u64::from(self.all.is_some()))
    }
}

/// The ranges of the real parts of these ranks, and the number of boxes that were tested.
pub(in crate::robust) fn ordered_ranges<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    ranks: std::ops::RangeInclusive<usize>,
) -> (Vec<Reached>, u64) {
    let (pairs, mut start) =
        (ordered_pairs(ranks, working.unknowns().order()), Start::new(decider, working));
    let (ends, boxes) = match start.search.take().filter(|_| !pairs.is_empty()) {
        Some(mut search) => {
            (search.ends(&pairs, |measure| start.known(measure), decider.tolerance), search.boxes())
        }
        None => start.no_ends(pairs.len()),
    };
    (start.ranges(&pairs, &ends), boxes)
}

/// Whether the ranges of a Hermitian family show that all its eigenvalues are real. A finite outer bound
/// shows every B invertible, and so definite like the one at the midpoint.
fn stays_definite(unknowns: &Unknowns, ordered: &[Reached]) -> bool {
    !unknowns.is_pencil() || ordered.iter().flat_map(|one| one.range.outer).any(f64::is_finite)
}

/// Outer bounds on the moduli, from the ranges of the real and the imaginary parts, or from those of real
/// eigenvalues that are `ordered`.
fn moduli_within(ranges: &[Reached], are_ordered: bool) -> [f64; 2] {
    let outer = || ranges.iter().map(|one| one.range.outer);
    let nearest = outer().map(|[low, high]| low.max(-high).max(0.0));
    let farthest = outer().map(|[low, high]| low.abs().max(high.abs()));
    match are_ordered {
        true => [nearest.fold(f64::INFINITY, f64::min), farthest.fold(0.0, f64::max)],
        false => [nearest.fold(0.0, Bound::hypot_down), farthest.fold(0.0, Bound::hypot_up)],
    }
}

fn range_in<F: Float>(decider: &Decider, working: &WorkingFamily<'_, F>) -> Result<Ranges, Error> {
    let (unknowns, order) = (working.unknowns(), working.unknowns().counted());
    if order == 0 {
        return Err(Error::shape("the matrix is empty, so it has no eigenvalues"));
    }
    let is_definite = working.has_real_spectrum_at_midpoint();
    let pairs = match (is_definite, unknowns.real) {
        (true, _) => ordered_pairs(1..=order, order),
        // The imaginary parts of real members are symmetric.
        (false, true) => vec![pair(0, order, order), [Measure::part(1, order); 2]],
        (false, false) => vec![pair(0, order, order), pair(1, order, order)],
    };
    let moduli =
        [Height::MinusModulus, Height::Modulus].map(|height| Measure { height, rank: order });
    let mut start = Start::new(decider, working);
    let search = start.search.take().map(|search| search.with_crew(decider.crew(working, &[])));
    let known = |measure: Measure, ends: &[[End; 2]]| {
        let ranges = start.ranges(&pairs, ends);
        let is_usable = !ranges.is_empty() && (!is_definite || stays_definite(unknowns, &ranges));
        let [least, most] =
            if is_usable { moduli_within(&ranges, is_definite) } else { [0.0, f64::INFINITY] };
        match measure.height {
            Height::Part(_) => start.known(measure),
            Height::Modulus => start.known(measure).min(most),
            Height::MinusModulus => start.known(measure).min(-least),
        }
    };
    let (ends, boxes) = match search {
        Some(mut search) => search.ends_with_sequel(&pairs, moduli, known, decider.tolerance),
        None => start.no_ends(pairs.len() + 1),
    };
    let moduli = start.reached(&moduli, &ends[pairs.len()], |measure| known(measure, &ends));
    let (ranges, run) = (start.ranges(&pairs, &ends), working.run(boxes));
    if is_definite {
        return Ok(of_ordered(unknowns, ranges, moduli, run));
    }
    let (real_parts, imaginary_parts) = (ranges[0].clone(), ranges[1].clone());
    Ok(Ranges {
        real_parts,
        imaginary_parts,
        moduli,
        ordered: None,
        ordered_members: Vec::new(),
        run,
    })
}

/// All ranges of a Hermitian family whose midpoint has real eigenvalues, from that of each eigenvalue.
fn of_ordered(
    unknowns: &Unknowns,
    ranges: Vec<Reached>,
    moduli: Reached,
    run: ReportRun,
) -> Ranges {
    let (is_settled, stays_definite) =
        (ranges.iter().all(|one| one.is_settled), stays_definite(unknowns, &ranges));
    let (first, last) = (ranges[0].clone(), ranges[ranges.len() - 1].clone());
    let size = if stays_definite { 0.0 } else { f64::INFINITY };
    let midpoint =
        Member::new(unknowns, &Number::ZERO, &vec![Number::ZERO; unknowns.count()]).map(Arc::new);
    let ([lowest, _], [_, highest]) = (first.members, last.members);
    let (first, last) = (first.range, last.range);
    let ordered = ranges.into_iter().filter(|_| stays_definite).map(|one| (one.range, one.members));
    let (ordered, ordered_members): (Vec<_>, _) = ordered.unzip();
    Ranges {
        real_parts: Reached {
            range: Range {
                outer: [first.outer[0], last.outer[1]],
                inner: [first.inner[0], last.inner[1]],
            },
            members: [lowest, highest],
            is_settled,
        },
        imaginary_parts: Reached {
            range: Range { outer: [-size, size], inner: [0.0; 2] },
            members: [midpoint.clone(), midpoint],
            is_settled: stays_definite,
        },
        moduli,
        ordered: stays_definite.then_some(ordered),
        ordered_members,
        run,
    }
}
