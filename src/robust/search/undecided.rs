//! Describing the part of the box that a covering has not proved.

use std::collections::BTreeMap;

use super::driver::{ON_THE_BOUNDARY, Search};
use super::model::{Model, Z, excess};
use crate::family::Unknown;
use crate::robust::covering::Covering;
use crate::robust::goal::Goal;
use crate::robust::shortfall::{Shortfall, ShortfallCause};
use crate::scalar::Float;
use crate::scalar::text::{Direction as Rounding, print_directed};

/// An eigenvalue this close to the boundary, relative to the largest, may be there by rounding.
const ROUNDING: f64 = 1e-15;
/// A proof that has covered less of the box is taken to have covered this share.
const LEAST_COVERED: f64 = 1e-3;
/// The digits of an eigenvalue, and of the width of a range.
const DIGITS: usize = 3;

fn print_eigenvalue(z: Z) -> String {
    let print = |part: f64| print_directed(&part, DIGITS, Rounding::Nearest);
    match z.im {
        0.0 => print(z.re),
        im => format!("{}{}{}i", print(z.re), if im < 0.0 { '-' } else { '+' }, print(im.abs())),
    }
}

impl Model<'_> {
    /// The name of what a coordinate moves. It has none if another one moves that too.
    fn name_of(&self, k: usize) -> Option<String> {
        let all = &self.unknowns.all;
        let Some(unknown) = all.get(k) else { return Some(self.unknowns.name_of(k)) };
        let (place, part) = ((unknown.matrix, unknown.place), unknown.direction.part());
        // The unknowns of one entry are neighbours, and there are at most four.
        let neighbours = all[k.saturating_sub(3)..all.len().min(k + 4)].iter();
        let is_alike = |other: &&Unknown| {
            (other.matrix, other.place) == place && other.direction.part() == part
        };
        (neighbours.filter(is_alike).count() == 1).then(|| self.unknowns.name_of(k))
    }

    /// The ranges of the coordinates that are narrower than the box, in the terms of the input.
    fn named_ranges(&self, hull: &[[f64; 2]]) -> BTreeMap<String, [String; 2]> {
        let named = |(k, ends): (usize, &[f64; 2])| {
            let [middle, radius] = self.unknowns.range_of(k)?.map(|number| number.approximate());
            let [low, high] = ends.map(|end| middle + radius * end);
            let (low, high) = (low.min(high), low.max(high));
            if !(high - low).is_finite() {
                return None;
            }
            let shared_digits = (low.abs().max(high.abs()) / (high - low)).log10().clamp(0.0, 13.0);
            let print = |end: f64, rounding| {
                print_directed(&end, shared_digits as usize + DIGITS + 1, rounding)
            };
            Some((self.name_of(k)?, [print(low, Rounding::Down), print(high, Rounding::Up)]))
        };
        hull.iter()
            .enumerate()
            .filter(|(_, ends)| **ends != [-1.0, 1.0])
            .filter_map(named)
            .collect()
    }
}

impl<F: Float> Search<'_, F> {
    /// `worst` is the point of the member that came nearest to failing.
    pub(super) fn shortfall(
        &self,
        covering: &Covering<'_, F>,
        goal: Goal,
        worst: &[f64],
    ) -> Shortfall {
        let look = self.model.look(1.0, worst);
        let eigenvalue = look
            .and_then(|look| look.values().get(self.model.score(goal, look.values()).1).copied());
        let is_within = |share: f64| {
            eigenvalue.is_some_and(|z| excess(goal, &z) >= -share * self.model.scale(goal))
        };
        // A slow mode of a stiff model is that close too. But only a member on the boundary holds up a
        // proof that is nearly done.
        let (covered, is_intact) = (covering.covered(), covering.is_intact());
        let is_held_up = covered > 0.5 || !is_intact;
        let cause = if goal == Goal::Imaginary && !self.model.unknowns.is_mirrored() {
            ShortfallCause::Symmetry
        } else if goal == Goal::Imaginary && !is_held_up {
            ShortfallCause::Width
        } else if is_within(ROUNDING) || (is_held_up && is_within(ON_THE_BOUNDARY)) {
            ShortfallCause::Boundary
        } else if is_intact {
            ShortfallCause::Width
        } else {
            ShortfallCause::Member
        };
        // The cuts that the latest cells seem to need are often too few, so the pace so far counts too.
        let by_pace = self.boxes() as f64 * (1.0 - covered) / covered.max(LEAST_COVERED);
        let by_cuts = self.boxes_per_cell.unwrap_or(1.0) * covering.open_cells() as f64;
        let boxes_needed =
            (cause == ShortfallCause::Width && self.boxes() > 0).then_some(by_pace.max(by_cuts));
        Shortfall {
            within: self.model.named_ranges(&covering.unproved_hull()),
            cause,
            eigenvalue: eigenvalue.filter(|z| z.is_finite()).map(print_eigenvalue),
            more_work_helps: cause == ShortfallCause::Width
                && boxes_needed
                    .is_none_or(|boxes| self.budget.is_within_reach(boxes, covering.is_split())),
            boxes_needed: boxes_needed.map(|boxes| 10f64.powf(boxes.log10().ceil()) as u64),
        }
    }
}
