//! The ends of the ranges: a member that reaches far, and a proof that none reaches much farther.

use super::bracket::{Bracket, CLOSED, NARROW, Question};
use super::climb::Summit;
use super::driver::{Attempt, Limits, Search};
use super::guide::largest_at;
use crate::eigen::Spectrum;
use crate::robust::covering::{Covering, Proof};
use crate::robust::goal::{Goal, Measure};
use crate::robust::piece::Piece;
use crate::robust::witness::Attained;
use crate::scalar::Float;
use crate::scalar::text::Number;

/// Rounding a member may lose this share of the size of the eigenvalues.
const ROUNDING_LOSS: f64 = 1e-13;
/// A range with no width of its own is judged against this share of the size of the eigenvalues.
const LEAST_WIDTH: f64 = 1e-9;
/// An end below this share of the size of the eigenvalues may be zero, and is judged by the width alone.
const NEGLIGIBLE: f64 = 1e-13;
/// An end that is far from zero is judged against this many widths of its range.
const WIDTHS: f64 = 3.0;
/// One turn may take the rest of the budget over the number of open ends, or over this number.
const RIVALS: usize = 3;
/// With so few unknowns, a proof close to an end takes hardly more cells than a distant one. So up to
/// this share of the budget goes into proofs that aim at this share of the allowed gap at once.
const FEW_UNKNOWNS: usize = 4;
const AIMING_SHARE: f64 = 0.75;
const AIMED_GAP: f64 = 0.9;
/// The first aim is at no finer a tolerance than this, and each later one so many times finer.
const FIRST_STAGE: f64 = 1e-3;
const STAGE: f64 = 32.0;
/// One turn of such a proof visits about this many cells.
const CELLS_PER_TURN: usize = 256;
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

/// A covering for a limit that would settle its end.
struct Aim<'a, F: Float> {
    limit: f64,
    covering: Covering<'a, F>,
    /// The highest score from which it has climbed.
    record: f64,
}

/// One end in the making.
struct Reach {
    measure: Measure,
    attained: Option<Attained>,
    /// The largest value that was seen, even if it was not proved.
    value: f64,
    width: f64,
    /// About the size of the eigenvalues.
    spectral_size: f64,
    tolerance: f64,
}

impl Reach {
    fn goal(&self) -> Goal {
        Goal::Below(self.measure, 0.0)
    }

    /// Its own size, unless it may be zero.
    fn size(&self) -> Option<f64> {
        Some(self.value.abs()).filter(|size| *size > NEGLIGIBLE * self.spectral_size)
    }

    /// How far apart its two bounds may stay.
    fn allowed_gap(&self) -> f64 {
        self.tolerance * self.size().unwrap_or(f64::INFINITY).min(WIDTHS * self.width)
    }

    fn is_settled(&self, bracket: &Bracket) -> bool {
        bracket.good - self.value
            <= self.size().map_or(self.allowed_gap(), |size| self.tolerance * size)
    }

    /// The gap that the next aim goes for. A flat band has no width to go by, and a fine tolerance is
    /// reached in stages, so that no end is left far behind.
    fn aimed_gap(&self, bracket: &Bracket) -> Option<f64> {
        let is_flat = self.width <= LEAST_WIDTH * self.spectral_size;
        let wanted = if is_flat { self.tolerance * self.size()? } else { self.allowed_gap() };
        let stage =
            (wanted * FIRST_STAGE / self.tolerance).min((bracket.good - self.value) / STAGE);
        Some(AIMED_GAP * wanted.max(stage))
    }

    /// How unsettled it is, for the work that it has had. Beyond its own size, a gap counts no more.
    fn urgency(&self, bracket: &Bracket) -> f64 {
        let gap = self.tolerance * (bracket.good - bracket.bad) / self.allowed_gap();
        gap.min(1.0) / (bracket.spent + f64::EPSILON)
    }

    /// Takes in a member with this value.
    fn attain<F: Float>(&mut self, search: &mut Search<'_, F>, summit: &Summit) {
        let least = summit.score - ROUNDING_LOSS * search.model.scale(self.goal());
        let mut all =
            search.roundings(self.goal(), (1.0, &Number::Binary(1.0)), &summit.point, least);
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
}

impl<F: Float> Question<F> for Reach {
    fn at(&self, limit: f64) -> (Goal, f64) {
        (Goal::Below(self.measure, limit), 1.0)
    }

    /// It makes the allowed gap the one below which a bracket is narrowed only while that is cheap.
    fn scale(&self, _: &Bracket) -> f64 {
        self.allowed_gap() / NARROW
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

impl<'a, F: Float> Search<'a, F> {
    /// Both ends of each range. `all` is the spectrum of the whole box, if there is one.
    pub fn ends(
        &mut self,
        pairs: &[[Measure; 2]],
        all: Option<&Spectrum<F>>,
        tolerance: f64,
    ) -> Vec<[End; 2]> {
        self.budget.pay(self.budget.costs.decomposition);
        let mut measures = Vec::from_iter(pairs.iter().flatten().copied());
        measures.dedup();
        // The extremes of the whole spectrum come first, in case the budget ends.
        measures.sort_by_key(|measure| std::cmp::Reverse(measure.rank));
        let mut reaches =
            Vec::from_iter(measures.iter().map(|&measure| self.first_reach(measure, tolerance)));
        for pair in pairs {
            let is_in_pair = |reach: &&mut Reach| pair.contains(&reach.measure);
            let mut both = Vec::from_iter(reaches.iter_mut().filter(is_in_pair));
            let sum = both.iter().map(|reach| reach.value).sum::<f64>() * (2 / both.len()) as f64;
            both.iter_mut()
                .for_each(|reach| reach.width = sum.max(LEAST_WIDTH * reach.spectral_size));
        }
        let (count, mut brackets) = (reaches.len(), Vec::new());
        for reach in &reaches {
            let share = (1.0 - self.budget.spent()) / count as f64;
            brackets.push(self.first_bracket(reach, all, share));
        }
        self.narrow_all(&mut reaches, &mut brackets);
        let ends = Vec::from_iter(reaches.into_iter().zip(brackets).map(|(reach, bracket)| {
            (
                reach.measure,
                End {
                    is_settled: reach.is_settled(&bracket),
                    proof: bracket.proof,
                    attained: reach.attained,
                },
            )
        }));
        let end = |measure| {
            ends.iter()
                .find(|found| found.0 == measure)
                .map(|found| found.1.clone())
                .unwrap_or_default()
        };
        pairs.iter().map(|pair| pair.map(end)).collect()
    }

    /// Gives each turn to the most urgent end. Of equals it takes the first.
    fn narrow_all(&mut self, reaches: &mut [Reach], brackets: &mut [Bracket]) {
        let is_finite = |k: &usize| brackets[*k].good.is_finite() && brackets[*k].bad.is_finite();
        let mut open = Vec::from_iter((0..reaches.len()).rev().filter(is_finite));
        let is_few = self.working.unknowns().count() <= FEW_UNKNOWNS;
        let aim = |(reach, bracket)| if is_few { self.aim(reach, bracket) } else { None };
        let mut aims = Vec::from_iter(reaches.iter().zip(&*brackets).map(aim));
        while !open.is_empty() {
            let place = largest_at(open.iter().map(|&k| reaches[k].urgency(&brackets[k])));
            let (k, spent) = (open[place], self.budget.spent());
            let share = spent + (1.0 - spent) / open.len().min(RIVALS) as f64;
            if let Some(aim) = aims[k].take() {
                aims[k] = self.pursue(aim, &mut reaches[k], &mut brackets[k]);
                brackets[k].spent += self.budget.spent() - spent;
            } else if !self.narrow(&mut brackets[k], &mut reaches[k], share) {
                open.remove(place);
            }
        }
    }

    /// `None` if the end is settled.
    fn aim(&self, reach: &Reach, bracket: &Bracket) -> Option<Aim<'a, F>> {
        let limit = reach.value + reach.aimed_gap(bracket)?;
        (bracket.bad < limit && limit < bracket.good).then(|| Aim {
            limit,
            covering: self.covering(Goal::Below(reach.measure, limit), 1.0, &Piece::whole()),
            record: f64::NEG_INFINITY,
        })
    }

    /// One turn of an aim. It returns the aim to go on with, if any.
    fn pursue(
        &mut self,
        mut aim: Aim<'a, F>,
        reach: &mut Reach,
        bracket: &mut Bracket,
    ) -> Option<Aim<'a, F>> {
        let (goal, boxes) = (Goal::Below(reach.measure, aim.limit), self.budget.boxes);
        let limits =
            Limits { share: AIMING_SHARE, cells: aim.covering.open_cells() + CELLS_PER_TURN };
        match self.attempt(&mut aim.covering, (goal, 1.0), limits, &mut aim.record) {
            Attempt::Proved(proof) => {
                (bracket.good, bracket.proof) = (aim.limit, Some(proof));
                self.aim(reach, bracket)
            }
            Attempt::Suspect(summit) => {
                bracket.bad = reach.learn(self, aim.limit, summit);
                self.aim(reach, bracket)
            }
            Attempt::Unfinished(_, has_open_cells) => {
                (has_open_cells && self.budget.boxes > boxes).then_some(aim)
            }
        }
    }

    fn first_reach(&mut self, measure: Measure, tolerance: f64) -> Reach {
        let spectral_size = self.model.scale(Goal::Below(measure, 0.0));
        let mut reach = Reach {
            measure,
            attained: None,
            value: f64::NEG_INFINITY,
            width: 0.0,
            spectral_size,
            tolerance,
        };
        let summit = self.model.explore(reach.goal(), 1.0, f64::INFINITY, &mut self.budget);
        if summit.score.is_finite() || self.budget.may_climb(self.budget.costs.step) {
            reach.attain(self, &summit);
        }
        reach
    }

    /// The bound of the discs, or a distant one that this share of the budget can prove.
    fn first_bracket(&mut self, reach: &Reach, all: Option<&Spectrum<F>>, share: f64) -> Bracket {
        let good = reach.measure.upper_bound(all).unwrap_or(f64::INFINITY);
        let mut bracket = Bracket::new(good, reach.value, None, share);
        for distance in DISTANT_LIMITS {
            let limit = reach.value + distance * self.model.scale(reach.goal());
            if bracket.good.is_finite() || !limit.is_finite() {
                break;
            }
            let (goal, spent) = (Goal::Below(reach.measure, limit), self.budget.spent());
            let limits =
                Limits { share: spent + share / DISTANT_LIMITS.len() as f64, cells: usize::MAX };
            let mut covering = self.covering(goal, 1.0, &Piece::whole());
            if let Attempt::Proved(proof) =
                self.attempt(&mut covering, (goal, 1.0), limits, &mut { f64::NEG_INFINITY })
            {
                (bracket.good, bracket.proof) = (limit, Some(proof));
            }
        }
        bracket
    }
}
