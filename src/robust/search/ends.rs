//! The ends of the ranges, and which of them gets the next turn.

use super::bracket::Bracket;
use super::driver::{Attempt, Limits, Search};
use super::guide::largest_at;
use super::reach::{Pursuit, Reach};

use crate::robust::covering::Proof;
use crate::robust::goal::{Goal, Measure};
use crate::robust::piece::Piece;
use crate::robust::witness::Attained;
use crate::scalar::Float;

/// The tolerance, unless one is given.
const TOLERANCE: f64 = 1e-3;
/// The first turn of an end may take the rest of the budget over the number of open ends, or over
/// this number.
const RIVALS: usize = 3;
/// Without discs to start from, limits this many times the size of the eigenvalues are tried.
const DISTANT_LIMITS: [f64; 3] = [4.0, 1e3, 1e9];

/// What is proved about the largest value of one measure.
#[derive(Clone, Default)]
pub(crate) struct End {
    pub proof: Option<Proof>,
    pub attained: Option<Attained>,
    /// Whether its two bounds seem to agree to the tolerance.
    pub is_settled: bool,
}

impl<F: Float> Search<'_, F> {
    /// [`Self::ends`] with a lesser pair after them, whose outer bounds `known` may take from the ends of the others.
    /// It returns all ends, and the number of boxes.
    pub fn ends_with_sequel(
        &mut self,
        pairs: &[[Measure; 2]],
        last: [Measure; 2],
        known: impl Fn(Measure, &[[End; 2]]) -> f64,
        tolerance: Option<f64>,
    ) -> (Vec<[End; 2]>, u64) {
        let kept = self.budget.keep_back();
        let mut ends = self.ends(pairs, |measure| known(measure, &[]), tolerance);
        let boxes = self.boxes();
        self.budget.start_sequel(kept, tolerance.is_some());
        let more = self.ends(&[last], |measure| known(measure, &ends), tolerance);
        ends.extend(more);
        (ends, boxes + self.boxes())
    }

    /// Both ends of each range. `known` is an outer bound of each measure, or infinite.
    pub fn ends(
        &mut self,
        pairs: &[[Measure; 2]],
        known: impl Fn(Measure) -> f64,
        tolerance: Option<f64>,
    ) -> Vec<[End; 2]> {
        let tolerance = tolerance.unwrap_or(TOLERANCE);
        self.budget.pay(self.budget.costs.decomposition);
        let mut measures = Vec::from_iter(pairs.iter().flatten().copied());
        measures.dedup();
        // The extremes of the whole spectrum come first, in case the budget ends.
        measures.sort_by_key(|measure| std::cmp::Reverse(measure.rank));
        let mut reaches =
            Vec::from_iter(measures.iter().map(|&measure| Reach::new(self, measure, tolerance)));
        for pair in pairs {
            let is_in_pair = |reach: &&mut Reach| pair.contains(&reach.measure);
            let mut both = Vec::from_iter(reaches.iter_mut().filter(is_in_pair));
            let sum = both.iter().map(|reach| reach.value).sum::<f64>() * (2 / both.len()) as f64;
            both.iter_mut().for_each(|reach| reach.width = sum);
        }
        let (count, mut pursuits) = (reaches.len(), Vec::new());
        for reach in reaches {
            let bracket = self.first_bracket(
                &reach,
                known(reach.measure),
                (1.0 - self.budget.spent()) / count as f64,
            );
            pursuits.push(Pursuit::new(reach, bracket, self.working.unknowns().count()));
        }

        // Each turn goes to the most urgent end. Of equals it goes to the first.
        let is_finite = |k: &usize| {
            pursuits[*k].bracket.good.is_finite() && pursuits[*k].bracket.bad.is_finite()
        };
        let mut open = Vec::from_iter((0..count).rev().filter(is_finite));
        while !open.is_empty() {
            let (place, spent) =
                (largest_at(open.iter().map(|&k| pursuits[k].urgency())), self.budget.spent());
            if !pursuits[open[place]]
                .turn(self, spent + (1.0 - spent) / open.len().min(RIVALS) as f64)
            {
                open.remove(place);
            }
        }

        let end = |measure| {
            let found = pursuits.iter().find(|pursuit| pursuit.reach.measure == measure);
            found.map_or_else(End::default, |Pursuit { reach, bracket, .. }| End {
                proof: bracket.proof.clone(),
                attained: reach.attained.clone(),
                is_settled: reach.is_settled(bracket.good),
            })
        };
        pairs.iter().map(|pair| pair.map(end)).collect()
    }

    /// The bound that is known, or a distant one that this share of the budget can prove.
    fn first_bracket(&mut self, reach: &Reach, good: f64, share: f64) -> Bracket {
        let mut bracket = Bracket::new(good, reach.value, None, share);
        for distance in DISTANT_LIMITS {
            let limit = reach.value + distance * self.model.scale(Goal::Below(reach.measure, 0.0));
            if bracket.good.is_finite() || !limit.is_finite() {
                break;
            }
            let (goal, spent) = (Goal::Below(reach.measure, limit), self.budget.spent());
            let limits =
                Limits { share: spent + share / DISTANT_LIMITS.len() as f64, cells: usize::MAX };
            let mut covering = self.covering(goal, 1.0, &Piece::whole());
            if let Attempt::Proved(proof) =
                self.attempt(&mut covering, limits, &mut { f64::NEG_INFINITY })
            {
                (bracket.good, bracket.proof) = (limit, Some(proof));
            }
        }
        bracket
    }
}
