//! The entry points of a range. They take from the search only what carries its own proof.

use std::sync::Arc;

use super::ranges::{Range, Ranges, Reached};
use crate::Error;
use crate::eigen::Spectrum;
use crate::family::{Family, Member, Unknowns};
use crate::robust::goal::{Goal, Measure};
use crate::robust::options::Decider;
use crate::robust::piece::Piece;
use crate::robust::search::End;
use crate::robust::working::WorkingFamily;
use crate::scalar::text::Number;
use crate::scalar::{Ball, Float, RigorousScalar, compiled};

/// Outer and inner bounds on the real and imaginary parts of the eigenvalues of all members, and on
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
        type Bound<F> = fn(&Decider, &WorkingFamily<'_, F>) -> Result<Ranges, Error>;
        self.check_tolerance()?;
        let unknowns = Unknowns::new(family)?;
        compiled!(range_in::<S::Float> as Bound)(self, &self.working::<S>(&unknowns)?)
    }
}

/// The outer and the inner bound of one measure, from above, and the member that gives the latter.
fn bounds<F: Float>(
    working: &WorkingFamily<'_, F>,
    measure: Measure,
    all: Option<&Spectrum<F>>,
    end: &End,
) -> ([f64; 2], Option<Arc<Member>>) {
    let mut outer = measure.upper_bound(all).unwrap_or(f64::INFINITY).min(f64::INFINITY);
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

/// The range of each pair, and the number of boxes that were tested.
fn ranges<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    pairs: &[[Measure; 2]],
) -> (Vec<Reached>, u64) {
    let (allowance, whole) =
        (decider.allowance(working), vec![(0.0, 1.0); working.unknowns().count()]);
    let all = allowance.affords_spectrum().then(|| working.spectrum_over(1.0, &whole)).flatten();
    let (ends, boxes) = if allowance.is_too_small(false) || pairs.is_empty() {
        (vec![Default::default(); pairs.len()], u64::from(all.is_some()))
    } else {
        let mut search = decider.search(working);
        (search.ends(pairs, all.as_ref(), decider.tolerance), search.boxes())
    };
    let range = |(measures, ends): (&[Measure; 2], &[End; 2])| {
        let [(low, lowest), (high, highest)] =
            [0, 1].map(|k| bounds(working, measures[k], all.as_ref(), &ends[k]));
        let range = Range { outer: [-low[0], high[0]], inner: [-low[1], high[1]] };
        Reached {
            range,
            members: [lowest, highest],
            is_settled: ends.iter().all(|end| end.is_settled),
        }
    };
    (pairs.iter().zip(&ends).map(range).collect(), boxes)
}

/// Likewise for the real parts of these ranks, counted from 1 in ascending order.
pub(in crate::robust) fn ordered_ranges<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    ranks: std::ops::RangeInclusive<usize>,
) -> (Vec<Reached>, u64) {
    let order = working.unknowns().order();
    ranges(decider, working, &Vec::from_iter(ranks.map(|rank| pair(0, rank, order + 1 - rank))))
}

fn range_in<F: Float>(decider: &Decider, working: &WorkingFamily<'_, F>) -> Result<Ranges, Error> {
    let (unknowns, order) = (working.unknowns(), working.unknowns().counted());
    if order == 0 {
        return Err(Error::shape("the matrix is empty, so it has no eigenvalues"));
    }
    let is_definite = working.has_real_spectrum_at_midpoint();
    let (ranges, boxes) = if is_definite {
        ordered_ranges(decider, working, 1..=order)
    } else {
        // The imaginary parts of real members are symmetric.
        let across =
            if unknowns.real { [Measure::part(1, order); 2] } else { pair(1, order, order) };
        ranges(decider, working, &[pair(0, order, order), across])
    };
    let (run, is_settled) = (working.run(boxes), ranges.iter().all(|one| one.is_settled));
    let (first, last) = (ranges[0].clone(), ranges[ranges.len() - 1].clone());
    if !is_definite {
        let (ordered, ordered_members) = (None, Vec::new());
        return Ok(Ranges {
            real_parts: first,
            imaginary_parts: last,
            ordered,
            ordered_members,
            run,
        });
    }
    // A finite outer bound shows every B invertible, and so definite like the one at the midpoint.
    let stays_definite =
        !unknowns.is_pencil() || ranges.iter().flat_map(|one| one.range.outer).any(f64::is_finite);
    let size = if stays_definite { 0.0 } else { f64::INFINITY };
    // The midpoint has real eigenvalues.
    let midpoint =
        Member::new(unknowns, &Number::ZERO, &vec![Number::ZERO; unknowns.count()]).map(Arc::new);
    let ([lowest, _], [_, highest]) = (first.members, last.members);
    let (first, last) = (first.range, last.range);
    let ordered = ranges.into_iter().filter(|_| stays_definite).map(|one| (one.range, one.members));
    let (ordered, ordered_members): (Vec<_>, _) = ordered.unzip();
    Ok(Ranges {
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
        ordered: stays_definite.then_some(ordered),
        ordered_members,
        run,
    })
}
