//! Pushing a proved bound towards one that is known to fail, with ever larger coverings.

use super::climb::Summit;
use super::driver::{Attempt, Limits, Search};
use crate::robust::covering::Proof;
use crate::robust::goal::Goal;
use crate::robust::piece::Piece;
use crate::scalar::Float;

/// Gaps relative to the scale of a bracket. One is closed below the first. Below the second it is
/// narrowed only while that is cheap.
pub(super) const CLOSED: f64 = 1e-4;
pub(super) const NARROW: f64 = 3e-3;
/// Cheap means within this part of the bracket's share of the budget.
const CHEAP: f64 = 0.04;
/// The bisections with single boxes, and with each larger allowance.
const FIRST_BISECTIONS: usize = 16;
const LATER_BISECTIONS: usize = 3;
/// The first allowance of cells beyond one, and the factor by which it grows.
const GROWTH: usize = 6;

/// A parameter at which something is proved, and one at which it fails or is not worth trying.
pub(super) struct Bracket {
    pub good: f64,
    pub bad: f64,
    pub proof: Option<Proof>,
    /// The allowance of cells for the next attempts.
    cells: usize,
    /// The share of the budget that it has had, and the share that is cheap for it.
    pub spent: f64,
    cheap: f64,
}

impl Bracket {
    /// `share` is about what the budget can spare for it.
    pub fn new(good: f64, bad: f64, proof: Option<Proof>, share: f64) -> Self {
        Self { good, bad, proof, cells: 1, spent: 0.0, cheap: CHEAP * share }
    }

    /// Until which share of the budget more work on it is cheap, when this share is spent.
    pub fn cheap_share(&self, spent: f64) -> f64 {
        spent + self.cheap - self.spent
    }
}

/// What a bracket is about.
pub(super) trait Question<F: Float> {
    /// The goal and the factor at one value of the parameter.
    fn at(&self, parameter: f64) -> (Goal, f64);
    /// The size against which the gap is judged.
    fn scale(&self, bracket: &Bracket) -> f64;
    /// The relative gap below which it is closed.
    fn closed(&self) -> f64 {
        CLOSED
    }
    /// A parameter between the two.
    fn between(&self, good: f64, bad: f64) -> f64 {
        good / 2.0 + bad / 2.0
    }
    /// Takes in a member that seems to fail at this parameter, and returns a new bad one.
    fn learn(&mut self, search: &mut Search<'_, F>, parameter: f64, summit: Summit) -> f64;
}

impl<F: Float> Search<'_, F> {
    /// Narrows the bracket with one allowance of cells, until this share of the whole budget is spent.
    /// It returns whether another call may narrow it more.
    pub(super) fn narrow(
        &mut self,
        bracket: &mut Bracket,
        question: &mut dyn Question<F>,
        share: f64,
    ) -> bool {
        let (before, boxes) = (self.budget.spent(), self.budget.boxes);
        let cheap = bracket.cheap_share(before);
        let may_gain = self.bisect(bracket, question, [cheap.min(share), share]);
        bracket.spent += self.budget.spent() - before;
        may_gain && self.budget.boxes > boxes
    }

    fn bisect(
        &mut self,
        bracket: &mut Bracket,
        question: &mut dyn Question<F>,
        [cheap, share]: [f64; 2],
    ) -> bool {
        let (cells, mut is_limited) = (bracket.cells, false);
        let (mut ceiling, mut trials) =
            (bracket.bad, if cells == 1 { FIRST_BISECTIONS } else { LATER_BISECTIONS });
        while trials > 0 {
            let gap = (bracket.bad - bracket.good).abs() / question.scale(bracket);
            let share = if gap <= NARROW { cheap } else { share };
            let is_split = self.working.is_split_for(question.at(bracket.good).0);
            if gap.is_nan()
                || gap <= question.closed()
                || self.budget.boxes_until(share, is_split) == 0
            {
                return false;
            }
            let parameter = question.between(bracket.good, ceiling);
            let is_new = parameter != bracket.good && parameter != ceiling;
            if !is_new
                || (ceiling - bracket.good).abs() * 16.0
                    < (bracket.bad - bracket.good).abs().min(question.scale(bracket))
            {
                break;
            }
            let (goal, factor) = question.at(parameter);
            let mut covering = self.covering(goal, factor, &Piece::whole());
            match self.attempt(&mut covering, Limits { share, cells }, &mut { f64::NEG_INFINITY }) {
                Attempt::Proved(proof) => {
                    (bracket.good, bracket.proof) = (parameter, Some(proof));
                    // While no attempt has failed, this allowance may do more.
                    trials -= usize::from(ceiling != bracket.bad);
                }
                Attempt::Suspect(summit) => {
                    bracket.bad = question.learn(self, parameter, summit);
                    (ceiling, is_limited, trials) = (bracket.bad, true, trials - 1);
                }
                Attempt::Unfinished(_, has_open_cells) => {
                    (ceiling, trials) =
                        (parameter, if cells == 1 { trials - 1 } else { trials.saturating_sub(2) });
                    is_limited |= has_open_cells;
                }
            }
        }
        bracket.cells = cells.saturating_mul(GROWTH);
        is_limited
    }
}
