//! One attempt to cover a box, with climbs from the cells that resist.

use super::blame::LEAST_WEIGHT;
use super::budget::Budget;
use super::climb::{Summit, rounded, rounded_parameter};
use super::guide::{Choices, largest_at};
use super::model::{Model, excess};
use crate::approximate::ascending;
use crate::eigen::Property;
use crate::family::Direction;
use crate::matrix::Threads;
use crate::robust::covering::jobs::Crew;
use crate::robust::covering::{Covering, Hints, Proof};
use crate::robust::goal::Goal;
use crate::robust::piece::Piece;
use crate::robust::witness::Witness;
use crate::robust::working::WorkingFamily;
use crate::scalar::Float;
use crate::scalar::text::Number;

/// Cells are visited this many at a time, on however many threads.
pub(super) const BATCH: usize = 128;
/// A score this close to zero, relative to the eigenvalues, may be a member on the boundary.
pub(super) const ON_THE_BOUNDARY: f64 = 1e-11;
/// The decimal places that a witness may have, in the order of trial.
const PLACES: [i32; 7] = [0, 1, 2, 4, 7, 11, 15];
/// A climb from the centre of a cell starts with a step this small, to stay nearby.
pub(super) const LOCAL_STEP: f64 = 0.125;
pub(crate) struct Search<'a, F: Float> {
    pub(super) working: &'a WorkingFamily<'a, F>,
    pub(super) model: Model<'a>,
    pub(super) budget: Budget,
    pub(super) crew: Option<Crew<'a, F>>,
    threads: Threads,
    is_definite: bool,
    /// About how many boxes each half of a cell will take, judged by the latest cells that were halved.
    pub(super) boxes_per_cell: Option<f64>,
}

/// How an attempt ended.
pub(super) enum Attempt {
    Proved(Proof),
    /// This member seems to fail.
    Suspect(Summit),
    /// The share of the box that is proved, and whether cells were still open.
    Unfinished(f64, bool),
}

/// When an attempt must end.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The share of the whole budget that may be spent by then.
    pub share: f64,
    /// The most cells that it may hold at once, and halve in all.
    pub cells: usize,
}

impl<'a, F: Float> Search<'a, F> {
    pub fn new(working: &'a WorkingFamily<'a, F>, mut budget: Budget, threads: Threads) -> Self {
        let model = Model::new(working);
        budget.pay(budget.costs.step);
        Self {
            working,
            is_definite: model.seems_definite(),
            model,
            budget,
            crew: None,
            threads,
            boxes_per_cell: None,
        }
    }

    pub fn with_crew(self, crew: Option<Crew<'a, F>>) -> Self {
        Self { crew, ..self }
    }

    pub fn boxes(&self) -> u64 {
        self.budget.boxes
    }

    /// The unknown that moves the critical eigenvalue most, within a cell.
    pub fn most_sensitive(&self, goal: Goal, sides: &[(f64, f64)]) -> Option<usize> {
        let look = self.model.look(1.0, &Vec::from_iter(sides.iter().map(|side| side.0)));
        let slopes = look.map(|look| look.derivatives(self.model.score(goal, look.values()).1));
        let weight =
            |k: usize| slopes.as_ref().map_or(0.0, |slopes| slopes[k].norm()) + LEAST_WEIGHT;
        (!sides.is_empty()).then(|| largest_at((0..sides.len()).map(|k| weight(k) * sides[k].1)))
    }

    pub(super) fn covering(&self, goal: Goal, factor: f64, piece: &Piece) -> Covering<'a, F> {
        Covering::new(self.working, goal, factor, piece, self.hints(goal))
    }

    pub(super) fn hints(&self, goal: Goal) -> Hints {
        Hints { scale: self.model.scale(goal), is_definite: self.is_definite }
    }

    /// Visits one batch of cells, and returns the worst centre among those that resisted.
    pub(super) fn advance(
        &mut self,
        covering: &mut Covering<'a, F>,
        cells: usize,
    ) -> Option<Summit> {
        let (model, goal) = (&self.model, covering.goal());
        let threads =
            if cells.min(covering.open_cells()) > 1 { self.threads } else { Threads::ONE };
        let samples = self.budget.samples_per_visit(covering.is_split());
        let visits = covering.advance(cells, samples, threads, &Choices);
        self.budget.count(&visits);
        let needs =
            Vec::from_iter(visits.iter().filter_map(|visit| Some(f64::from(visit.cuts?).exp2())));
        if !needs.is_empty() {
            self.boxes_per_cell = Some(needs.iter().sum::<f64>() / needs.len() as f64);
        }
        let summits = visits.into_iter().filter_map(|visit| {
            let (point, values) = visit.suspect?;
            let Some(block) = visit.block.map(|k| &model.unknowns.blocks()[k]) else {
                return Some(Summit { score: model.score(goal, &values).0, point });
            };
            let mut whole = vec![0.0; model.unknowns.count()];
            block.coordinates.iter().zip(point).for_each(|(&k, value)| whole[k] = value);
            let zeros = if self.working.except > 0 { block.unknowns.zeros() } else { 0 };
            let counted = ascending(values.iter().map(|z| z.norm())).into_iter().skip(zeros);
            let score = counted.map(|k| excess(goal, &values[k])).fold(f64::NEG_INFINITY, f64::max);
            Some(Summit { score, point: whole })
        });
        summits.max_by(|a, b| a.score.total_cmp(&b.score))
    }

    /// The centre of a cell with the score of its member. With parameters, the centre of the cell's
    /// form, which gave the first score, is no member. Nor is one block.
    fn of_member(&mut self, goal: Goal, factor: f64, centre: Summit) -> Option<Summit> {
        if self.model.unknowns.parameters() == 0 && !self.working.is_split_for(goal) {
            return Some(centre);
        }
        self.budget.pay(self.budget.costs.step);
        let score = self.model.score(goal, self.model.look(factor, &centre.point)?.values()).0;
        Some(Summit { score, ..centre })
    }

    /// The score from which a member is worth an attempt to prove that it fails.
    pub(super) fn threshold(&self, goal: Goal) -> f64 {
        let is_relative = goal == Goal::Nonzero && self.model.has_real_determinant();
        -ON_THE_BOUNDARY * if is_relative { 1.0 } else { self.model.scale(goal) }
    }

    /// Goes on with a covering. `record` is the highest score of a centre from which it has climbed.
    pub(super) fn attempt(
        &mut self,
        covering: &mut Covering<'a, F>,
        limits: Limits,
        record: &mut f64,
    ) -> Attempt {
        let (goal, factor) = (covering.goal(), covering.factor());
        let (first, mut next_climb) = (self.budget.boxes, 0);
        loop {
            let cells = self.budget.boxes_until(limits.share, covering.is_split()).min(BATCH);
            let visited = (self.budget.boxes - first) as usize;
            let is_outgrown =
                covering.open_cells() > 1 && visited + covering.open_cells() > limits.cells;
            if covering.open_cells() == 0 || cells == 0 || is_outgrown {
                let unfinished = Attempt::Unfinished(covering.covered(), covering.open_cells() > 0);
                return covering.proof().map_or(unfinished, Attempt::Proved);
            }
            let room = limits.cells.saturating_sub(visited);
            let worst = self.advance_with_helpers(covering, cells, room, limits.share);
            let worst = worst.and_then(|centre| self.of_member(goal, factor, centre));
            // Climbs thin out as the attempt grows, unless a centre itself fails.
            let is_due = |candidate: &Summit| {
                candidate.score > *record && (visited >= next_climb || candidate.score > 0.0)
            };
            if let Some(centre) = worst.filter(|_| visited > 0).filter(is_due) {
                (*record, next_climb) = (centre.score, 2 * visited + BATCH);
                let summit = self.model.climb(
                    goal,
                    factor,
                    (centre.point.clone(), LOCAL_STEP),
                    None,
                    &mut self.budget,
                );
                let summit = if summit.score >= centre.score { summit } else { centre };
                if summit.score > self.threshold(goal) {
                    return Attempt::Suspect(summit);
                }
            }
        }
    }

    /// A proof on the whole box with at most this many cells, unless some member seems to fail.
    pub fn prove(&mut self, goal: Goal, cells: usize) -> Option<Proof> {
        if self.model.explore(goal, 1.0, 0.0, &mut self.budget).score > 0.0 {
            return None;
        }
        let (mut covering, mut record) =
            (self.covering(goal, 1.0, &Piece::whole()), f64::NEG_INFINITY);
        match self.attempt(&mut covering, Limits { share: 1.0, cells }, &mut record) {
            Attempt::Proved(proof) => Some(proof),
            Attempt::Suspect(_) | Attempt::Unfinished(..) => None,
        }
    }

    /// The point as exact values, with each number of places in turn that keeps its score above `least`.
    pub(super) fn roundings(
        &self,
        goal: Goal,
        (factor, exact_factor): (f64, &Number),
        point: &[f64],
        least: f64,
    ) -> impl Iterator<Item = Vec<Number>> {
        let has_discs =
            self.model.unknowns.all.iter().any(|unknown| unknown.direction == Direction::DiscReal);
        let mut last = None;
        PLACES.iter().filter_map(move |places| {
            let (mut near, mut exact) = rounded(point, *places, has_discs);
            let unknowns = self.model.unknowns;
            for (k, (_, parameter)) in (unknowns.all.len()..).zip(&unknowns.formulas.parameters) {
                if let Some(short) = rounded_parameter(
                    parameter,
                    parameter.exact_factor(exact_factor),
                    point[k],
                    *places,
                ) {
                    (near[k], exact[k]) = short;
                }
            }
            let is_new = last.replace(near.clone()).is_none_or(|last| last != near);
            (is_new && self.model.seems_to_reach(goal, factor, &near, least)).then_some(exact)
        })
    }

    /// The proof that a member near this point fails, with as few digits as will do.
    pub(super) fn witness(
        &mut self,
        property: Property,
        factor: (f64, &Number),
        point: &[f64],
    ) -> Option<Witness> {
        let (working, goal) = (self.working, self.working.goal(property));
        let mut tried = 0.0;
        let witness =
            self.roundings(goal, factor, point, self.threshold(goal)).find_map(|values| {
                tried += 1.0;
                Witness::at(working, property, factor.1.clone(), &values)
            });
        self.budget.pay(tried * (self.budget.costs.member + self.budget.costs.step));
        witness.or_else(|| self.witness_at_fractions(property, factor, point))
    }
}
