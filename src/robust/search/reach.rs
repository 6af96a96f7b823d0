//! One end of a range: a member that reaches far, and proofs that none reaches much farther.
//!
//! Single boxes bring the outer bound as near as they can. Then one covering after another aims at a
//! share of the gap that is left. Each goes on over many turns, so that no work is done twice.

use super::bracket::{Bracket, CLOSED, NARROW, Question};
use super::climb::Summit;
use super::driver::{Attempt, Limits, Search};
use crate::robust::covering::Covering;
use crate::robust::goal::{Goal, Measure};
use crate::robust::piece::Piece;
use crate::robust::witness::Attained;
use crate::scalar::Float;
use crate::scalar::text::Number;

/// Rounding a member may lose this share of the size of the eigenvalues. An end below it may be zero.
const ROUNDING_LOSS: f64 = 1e-13;
/// A range with no width of its own is judged against this share of the size of the eigenvalues.
const LEAST_WIDTH: f64 = 1e-9;
/// An end that is far from zero is judged against this many widths of its range.
const WIDTHS: f64 = 3.0;
/// An aim at the tolerance is at this share of it.
const WITHIN: f64 = 0.9;
/// The share of its gap that an aim keeps: at first, at least and at most. It is chosen so that each
/// proof takes about `GROWTH` times the cells of the last.
const FIRST_KEPT: f64 = 0.5;
const LEAST_KEPT: f64 = 1.0 / 32.0;
const MOST_KEPT: f64 = 0.9;
const GROWTH: f64 = 3.0;
/// With so few unknowns, a proof close to an end takes hardly more cells than a distant one. So the
/// first aim is at this tolerance at once, and may go on until this share of the budget is spent.
const FEW_UNKNOWNS: usize = 4;
const FIRST_TOLERANCE: f64 = 1e-3;
const BOLD_SHARE: f64 = 0.75;
/// One turn visits about this many cells.
const CELLS_PER_TURN: usize = 256;

/// What is found about the largest value of one measure, and how closely it is wanted.
pub(super) struct Reach {
    pub measure: Measure,
    pub attained: Option<Attained>,
    /// The largest value that was seen, even if it was not proved.
    pub value: f64,
    /// About the width of its range, and the size of the eigenvalues.
    pub width: f64,
    spectral_size: f64,
    tolerance: f64,
}

impl Reach {
    /// It climbs for a first member.
    pub fn new<F: Float>(search: &mut Search<'_, F>, measure: Measure, tolerance: f64) -> Self {
        let goal = Goal::Below(measure, 0.0);
        let (value, spectral_size) = (f64::NEG_INFINITY, search.model.scale(goal));
        let mut reach =
            Self { measure, attained: None, value, width: 0.0, spectral_size, tolerance };
        let summit = search.model.explore(goal, 1.0, f64::INFINITY, &mut search.budget);
        if summit.score.is_finite() || search.budget.may_climb(search.budget.costs.step) {
            reach.attain(search, &summit);
        }
        reach
    }

    /// Takes in a member with this value.
    fn attain<F: Float>(&mut self, search: &mut Search<'_, F>, summit: &Summit) {
        let (goal, least) =
            (Goal::Below(self.measure, 0.0), summit.score - ROUNDING_LOSS * self.spectral_size);
        let mut all = search.roundings(goal, (1.0, &Number::Binary(1.0)), &summit.point, least);
        let attained = all.find_map(|values| Attained::at(search.working, self.measure, &values));
        drop(all);
        search.budget.pay(search.budget.costs.member);
        let value = |attained: &Option<Attained>| {
            Some(attained.as_ref()?.about(search.working, self.measure)?.0)
        };
        if value(&attained) > value(&self.attained) {
            self.attained = attained;
        }
        self.value = self.value.max(summit.score);
    }

    /// Its own size, unless it may be zero.
    fn size(&self) -> Option<f64> {
        Some(self.value.abs()).filter(|size| *size > ROUNDING_LOSS * self.spectral_size)
    }

    /// What its gap is judged against. A flat band has no width to go by.
    fn yardstick(&self) -> f64 {
        let least_width = LEAST_WIDTH * self.spectral_size;
        match self.size() {
            Some(size) if self.width <= least_width => size.min(WIDTHS * self.spectral_size),
            Some(size) => size.min(WIDTHS * self.width),
            None => WIDTHS * self.width.max(least_width),
        }
    }

    /// Whether this outer bound meets the tolerance.
    pub fn is_settled(&self, outer: f64) -> bool {
        outer - self.value <= self.tolerance * self.size().unwrap_or(self.yardstick())
    }
}

impl<F: Float> Question<F> for Reach {
    fn at(&self, limit: f64) -> (Goal, f64) {
        (Goal::Below(self.measure, limit), 1.0)
    }

    /// A gap at the tolerance then counts as narrow.
    fn scale(&self, _: &Bracket) -> f64 {
        self.tolerance * self.yardstick() / NARROW
    }

    /// An end is printed with all its digits, so it is worth one more bisection than a margin.
    fn closed(&self) -> f64 {
        CLOSED / 2.0
    }

    fn learn(&mut self, search: &mut Search<'_, F>, limit: f64, summit: Summit) -> f64 {
        self.attain(search, &Summit { score: summit.score + limit, ..summit });
        self.value.max(limit)
    }
}

/// A covering for one limit.
struct Aim<'a, F: Float> {
    limit: f64,
    covering: Covering<'a, F>,
    cells: u64,
    /// The highest score from which it has climbed.
    record: f64,
}

/// The work on one end.
pub(super) struct Pursuit<'a, F: Float> {
    pub reach: Reach,
    pub bracket: Bracket,
    is_bisected: bool,
    /// Whether the next aim goes for `FIRST_TOLERANCE` at once.
    is_bold: bool,
    aim: Option<Aim<'a, F>>,
    kept: f64,
    /// The cells of the last proof.
    cells: u64,
}

impl<'a, F: Float> Pursuit<'a, F> {
    pub fn new(reach: Reach, bracket: Bracket, unknowns: usize) -> Self {
        let is_bold = unknowns <= FEW_UNKNOWNS;
        Self { reach, bracket, is_bisected: false, is_bold, aim: None, kept: FIRST_KEPT, cells: 1 }
    }

    fn gap(&self) -> f64 {
        self.bracket.good - self.bracket.bad
    }

    /// How unsettled it is, for the work that it has had. Beyond its own size, a gap counts no more.
    ///
    /// The gap counts to the power 5/2. With less, settled ends take the work that a hard one needs. With
    /// more, they miss cheap gains.
    pub fn urgency(&self) -> f64 {
        let gap = (self.gap() / self.reach.yardstick()).min(1.0);
        gap * gap * gap.sqrt() / (self.bracket.spent + f64::EPSILON)
    }

    /// One turn. A bisection may go on until this share of the budget is spent. It returns whether
    /// another turn may gain anything.
    pub fn turn(&mut self, search: &mut Search<'a, F>, share: f64) -> bool {
        if !std::mem::replace(&mut self.is_bisected, true) {
            search.narrow(&mut self.bracket, &mut self.reach, share);
            return true;
        }
        let Some(aim) = self.aim.take().or_else(|| self.next_aim(search)) else { return false };
        let before = search.budget.spent();
        let may_gain = self.pursue(search, aim);
        self.bracket.spent += search.budget.spent() - before;
        may_gain
    }

    /// `None` if the end is closed.
    fn next_aim(&mut self, search: &Search<'a, F>) -> Option<Aim<'a, F>> {
        let (gap, yardstick) = (self.gap(), self.reach.yardstick());
        let allowed = self.reach.tolerance * yardstick;
        let closed = Question::<F>::closed(&self.reach) * allowed / NARROW;
        if gap <= closed {
            return None;
        }
        let bold = WITHIN * allowed.max(FIRST_TOLERANCE * yardstick);
        self.is_bold &= self.reach.size().is_some() && bold < self.kept * gap;
        let next = if self.is_bold {
            bold
        } else {
            (self.kept * gap).max(WITHIN * if gap > allowed { allowed } else { closed })
        };
        let limit = self.bracket.bad + next;
        (self.bracket.bad < limit && limit < self.bracket.good).then(|| Aim {
            limit,
            covering: search.covering(Goal::Below(self.reach.measure, limit), 1.0, &Piece::whole()),
            cells: 0,
            record: f64::NEG_INFINITY,
        })
    }

    fn pursue(&mut self, search: &mut Search<'a, F>, mut aim: Aim<'a, F>) -> bool {
        let share = if self.is_bold {
            BOLD_SHARE
        } else if self.gap() <= self.reach.tolerance * self.reach.yardstick() {
            self.bracket.cheap_share(search.budget.spent())
        } else {
            1.0
        };
        let boxes = search.boxes();
        let turn = CELLS_PER_TURN.max(search.boxes_for_round(&aim.covering));
        let limits = Limits { share, cells: aim.covering.open_cells() + turn };
        let attempt = search.attempt(&mut aim.covering, limits, &mut aim.record);
        aim.cells += search.boxes() - boxes;
        match attempt {
            Attempt::Proved(proof) => {
                let growth = (aim.cells as f64 / self.cells as f64).max(GROWTH.sqrt());
                self.kept = self.kept.powf(GROWTH.log(growth)).clamp(LEAST_KEPT, MOST_KEPT);
                (self.bracket.good, self.bracket.proof) = (aim.limit, Some(proof));
                (self.cells, self.is_bold) = (aim.cells.max(1), false);
            }
            Attempt::Suspect(summit) => {
                self.bracket.bad = self.reach.learn(search, aim.limit, summit)
            }
            Attempt::Unfinished(_, has_open_cells) => {
                let affordable = search.budget.boxes_until(share, aim.covering.is_split());
                if has_open_cells
                    && aim.covering.is_intact()
                    && aim.covering.open_cells() <= affordable
                {
                    self.aim = Some(aim);
                } else if !std::mem::take(&mut self.is_bold) {
                    // That limit is out of reach, but one nearer to the last may not be.
                    let has_been_timid = self.kept >= MOST_KEPT;
                    self.kept = self.kept.sqrt().min(MOST_KEPT);
                    return affordable > 0 && !has_been_timid;
                }
            }
        }
        true
    }
}
