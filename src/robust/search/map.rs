//! Cutting the ranges of a map into tiles, on each of which the property holds or fails.
//!
//! The worst member at the centre of a tile tells which to try. A tile whose corners disagree with it is
//! halved untested, and its halves inherit what is proved.

use std::collections::BTreeMap;

use super::climb::Summit;
use super::driver::{LOCAL_STEP, Search};
use super::guide::largest_at;
use crate::eigen::Property;
use crate::family::Direction;
use crate::robust::covering::{Covering, Proof};
use crate::robust::goal::Goal;
use crate::robust::guidance::Visit;
use crate::robust::load::{self, Load, Task, Tile};
use crate::robust::piece::Piece;
use crate::scalar::Float;

/// One turn of a tile visits up to this many cells.
const CELLS_PER_TURN: usize = 32;
/// For each turn, a tile may copy so many cells in trying whether its halves are cheap.
const CELLS_PER_TRY: usize = 32;
/// A proof that its tile does not keep may take so many rounds.
const ROUNDS: usize = 4;
/// A tile that rests on the boundary is given up after so many cuts along each range.
const RESTING_DEPTH: usize = 4;
/// An edge next to 0 is judged as if it were this share of the range away from it.
const LEAST_SIZE: f64 = 1e-6;
/// A point is drawn this far into its discs, so that rounding leaves it there.
const INSIDE_DISC: f64 = 1.0 - 1e-12;

type Open<'a, F> = load::Open<Covering<'a, F>>;

/// The open tiles. The largest comes first, for the work that it has had. Of equals, the oldest does.
struct Queue<'a, F: Float> {
    tiles: BTreeMap<(usize, u64), Open<'a, F>>,
    arrivals: u64,
}

impl<'a, F: Float> Queue<'a, F> {
    fn extend(&mut self, tiles: impl IntoIterator<Item = Open<'a, F>>) {
        for tile in tiles {
            self.arrivals += 1;
            let rank =
                tile.covering.piece().depth() + tile.turns.saturating_add(1).ilog2() as usize;
            self.tiles.insert((rank, self.arrivals), tile);
        }
    }

    fn pop(&mut self) -> Option<Open<'a, F>> {
        self.tiles.pop_first().map(|(_, tile)| tile)
    }
}

/// What the worst member seems to do.
#[derive(Clone, Copy, PartialEq)]
enum Guess {
    Holds,
    /// It is on the boundary, where nothing can be proved.
    Rests,
    Fails,
}

enum Turn {
    /// With these proofs, or with none.
    Finished(Vec<Proof>),
    Halve,
    GoOn,
}

struct Mapping<'s, 'a, F: Float> {
    search: &'s mut Search<'a, F>,
    property: Property,
    goal: Goal,
    over: &'s [usize],
    tolerance: f64,
    open: Queue<'a, F>,
    finished: Vec<Tile>,
}

impl<'a, F: Float> Mapping<'_, 'a, F> {
    /// The other coordinates.
    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.search.model.unknowns.count()).filter(|k| !self.over.contains(k))
    }

    /// The point, moved to the centre of the tile or to the corner whose number has these bits.
    fn placed(&self, point: &[f64], sides: &[(f64, f64)], corner: Option<usize>) -> Vec<f64> {
        let mut point = point.to_vec();
        for (axis, &k) in self.over.iter().enumerate() {
            let direction =
                corner.map_or(0.0, |bits| if bits >> axis & 1 == 0 { -1.0 } else { 1.0 });
            point[k] = sides[k].0 + direction * sides[k].1;
        }
        point
    }

    fn score(&mut self, goal: Goal, point: &[f64]) -> Option<f64> {
        let Search { model, budget, .. } = &mut *self.search;
        budget.pay(budget.costs.step);
        Some(model.score(goal, model.look(1.0, point)?.values()).0)
    }

    fn fails(&self, score: f64) -> bool {
        score > self.search.threshold(self.goal)
    }

    /// The worst member that the other coordinates reach from this point.
    fn climb(&mut self, point: Vec<f64>, first: f64) -> Summit {
        let mut steps = vec![0.0; point.len()];
        self.others().for_each(|k| steps[k] = first);
        let Search { model, budget, .. } = &mut *self.search;
        let summit = model.climb_by(self.goal, 1.0, (point.clone(), steps), None, budget);
        if summit.score.is_finite() {
            return summit;
        }
        Summit { score: self.score(self.goal, &point).unwrap_or(f64::NEG_INFINITY), point }
    }

    fn guess(&self, score: f64) -> Guess {
        if !self.fails(score) {
            Guess::Holds
        } else if score > -self.search.threshold(self.goal) {
            Guess::Fails
        } else {
            Guess::Rests
        }
    }

    /// The worst member at the centre of the tile or at a corner. It climbs from the one that is known, and
    /// from the midpoint. A member on the boundary may be a lesser summit, so then from two vertices too.
    fn worst_at(&mut self, known: &[f64], sides: &[(f64, f64)], corner: Option<usize>) -> Summit {
        let mut worst = self.climb(self.placed(known, sides, corner), LOCAL_STEP);
        for start in [0.0, -1.0, 1.0] {
            let is_settled = match self.guess(worst.score) {
                Guess::Holds => start != 0.0,
                Guess::Rests => false,
                Guess::Fails => true,
            };
            if is_settled || self.others().next().is_none() {
                break;
            }
            let summit = self.climb(self.placed(&vec![start; sides.len()], sides, corner), 2.0);
            worst = if summit.score > worst.score { summit } else { worst };
        }
        worst
    }

    /// What seems to be so on the whole tile, unless its corners differ from its centre.
    fn survey(&mut self, tile: &mut Open<'a, F>, sides: &[(f64, f64)]) -> Option<Guess> {
        let summit = self.worst_at(&tile.worst, sides, None);
        let (guess, corners) = (self.guess(summit.score), 1 << self.over.len());
        tile.worst = summit.point;
        let mut agrees = |corner| {
            let score = match guess {
                Guess::Rests => Some(self.worst_at(&tile.worst, sides, Some(corner)).score),
                _ => self.score(self.goal, &self.placed(&tile.worst, sides, Some(corner))),
            };
            score.is_none_or(|score| self.guess(score) == guess)
        };
        (0..corners).all(&mut agrees).then_some(guess)
    }

    /// The proof of a goal on the tile, where the other coordinates are those of the point.
    fn prove_at(&mut self, goal: Goal, piece: &Piece, point: &[f64]) -> Option<Proof> {
        let working = self.search.working;
        let pin = |k: usize| match working.unknowns().all.get(k).map(|unknown| unknown.direction) {
            Some(Direction::DiscReal | Direction::DiscImaginary) => (k, point[k] * INSIDE_DISC),
            _ => (k, point[k]),
        };
        let pins = self.others().map(pin).collect();
        let covering = Covering::pinned(working, goal, (piece, pins), self.search.hints(goal))?;
        self.prove(covering, 1)
    }

    /// The proof from a few rounds of a covering, while it has no more than so many cells.
    fn prove(&mut self, mut covering: Covering<'a, F>, most: usize) -> Option<Proof> {
        for _ in 0..ROUNDS {
            let cells = self.search.budget.boxes_until(1.0, false).min(most);
            if (1..=cells).contains(&covering.open_cells()) {
                self.search.advance(&mut covering, cells);
            }
        }
        covering.proof()
    }

    fn refute(&mut self, tile: &Open<'a, F>) -> Option<Vec<Proof>> {
        if self.goal == Goal::Nonzero {
            // The member that is worst as seen from the worst has the other sign.
            self.search.model.centre_on(&tile.worst);
            let both = [&tile.worst, &self.climb(tile.worst.clone(), 2.0).point];
            return both
                .into_iter()
                .map(|point| self.prove_at(Goal::Nonzero, tile.covering.piece(), point))
                .collect();
        }
        let mut goals = self.search.working.refutations(self.property).into_iter();
        let goal =
            goals.find(|goal| self.score(*goal, &tile.worst).is_some_and(|score| score < 0.0))?;
        Some(vec![self.prove_at(goal, tile.covering.piece(), &tile.worst)?])
    }

    fn turn(&mut self, tile: &mut Open<'a, F>, sides: &[(f64, f64)]) -> Turn {
        self.search.model.centre_on(&self.placed(&vec![0.0; sides.len()], sides, None));
        if tile.turns == 0 && tile.covering.proof().is_none() {
            match self.survey(tile, sides) {
                None => return Turn::Halve,
                Some(Guess::Rests)
                    if tile.covering.piece().depth() < RESTING_DEPTH * self.over.len() =>
                {
                    return Turn::Halve;
                }
                // A slow mode of a stiff model looks the same, so it gets one try.
                Some(Guess::Rests) => {
                    let proof = self.prove(
                        self.search.covering(self.goal, 1.0, tile.covering.piece()),
                        CELLS_PER_TURN,
                    );
                    return Turn::Finished(Vec::from_iter(proof));
                }
                Some(Guess::Fails) => return self.refute(tile).map_or(Turn::Halve, Turn::Finished),
                Some(Guess::Holds) if tile.covering.is_begun() && tile.covering.is_intact() => {}
                // A new covering has the scale of this tile.
                Some(Guess::Holds) => {
                    tile.covering = self.search.covering(self.goal, 1.0, tile.covering.piece())
                }
            }
        }
        tile.turns += 1;
        let cells =
            self.search.budget.boxes_until(1.0, tile.covering.is_split()).min(CELLS_PER_TURN);
        let most = self.search.boxes_for_round(&tile.covering);
        if let Some(centre) = self.search.advance_with_helpers(&mut tile.covering, cells, most, 1.0)
        {
            let summit = self.climb(centre.point, LOCAL_STEP);
            if self.fails(summit.score) {
                tile.worst = summit.point;
                return Turn::Halve;
            }
        }
        match tile.covering.proof() {
            Some(proof) => Turn::Finished(vec![proof]),
            None if tile.covering.is_intact() => Turn::GoOn,
            None => Turn::Halve,
        }
    }

    /// The coordinate to halve, unless the tile is as small as is asked for.
    fn widest(&self, sides: &[(f64, f64)]) -> Option<usize> {
        let k = self.over[largest_at(self.over.iter().map(|&k| sides[k].1))];
        let (centre, half) = sides[k];
        let [middle, radius] =
            self.search.model.unknowns.range_of(k)?.map(|number| number.approximate());
        let size = ((middle / radius + centre).abs() / 2.0).clamp(LEAST_SIZE, 1.0);
        let share = if self.over.len() == 1 && size.is_finite() { size } else { 1.0 };
        (half > self.tolerance * share).then_some(k)
    }

    /// Its halves, unless it is too small, or they are not `needed` and would have more cells than it.
    fn halves(
        &self,
        tile: &Open<'a, F>,
        sides: &[(f64, f64)],
        needed: bool,
    ) -> Option<[Open<'a, F>; 2]> {
        let k = self.widest(sides)?;
        let [lower, upper] = tile.covering.halves(k)?;
        let cells = tile.covering.open_cells();
        let is_cheap = lower.open_cells() + upper.open_cells() <= cells + cells / 4;
        let half = |covering| Open { covering, worst: tile.worst.clone(), turns: 0 };
        (needed || is_cheap).then(|| [lower, upper].map(half))
    }

    /// Gives the next tile one turn.
    fn step(&mut self) {
        let Some(mut tile) = self.open.pop() else { return };
        let sides =
            tile.covering.piece().sides(self.search.model.unknowns.count()).unwrap_or_default();
        let boxes = self.search.boxes();
        let turn = self.turn(&mut tile, &sides);
        if self.search.boxes() == boxes {
            // A tile that was only looked at counts as a box too, so that any budget ends the search.
            self.search.budget.count(&[Visit::default()]);
        }
        let halves = match turn {
            Turn::Finished(_) => None,
            Turn::Halve => self.halves(&tile, &sides, true),
            // Halving copies every cell, so a tile with many tries it seldom.
            Turn::GoOn
                if !(tile.turns as usize)
                    .is_multiple_of(1 + tile.covering.open_cells() / CELLS_PER_TRY) =>
            {
                None
            }
            Turn::GoOn => self.halves(&tile, &sides, false),
        };
        let piece = tile.covering.piece().clone();
        // A turn may have failed only for lack of boxes, and after a job there are more.
        let is_spent = self.search.budget.boxes_until(1.0, false) == 0;
        match (halves, turn) {
            (Some(halves), _) => self.open.extend(halves),
            (None, Turn::GoOn) => self.open.extend([tile]),
            (None, Turn::Halve) if is_spent => self.open.extend([tile]),
            (None, Turn::Finished(proofs)) if is_spent && proofs.is_empty() => {
                self.open.extend([tile])
            }
            (None, Turn::Halve) => self.finished.push(Tile { piece, proofs: Vec::new() }),
            (None, Turn::Finished(proofs)) => self.finished.push(Tile { piece, proofs }),
        }
    }

    /// Deals the next tiles to the helpers, if there are enough for all. It returns whether they did any work.
    fn step_with_helpers(&mut self) -> bool {
        let (open, before) = (self.open.tiles.len(), self.search.boxes());
        if !(1..=open).contains(&self.search.helpers()) {
            return false;
        }
        let task = Task::Map {
            property: self.property,
            over: self.over.into(),
            tolerance: self.tolerance,
        };
        let Some(round) = self.search.plan_round(task, open, before as usize, 1.0, false) else {
            return false;
        };
        let empty = |_| Load { open: Vec::new(), finished: Vec::new(), notes: round.notes.clone() };
        let mut loads = Vec::from_iter((0..round.jobs).map(empty));
        for turn in 0..open.min(round.jobs * round.each) {
            loads[turn % round.jobs].open.extend(self.open.pop());
        }
        for load in
            self.search.crew.as_mut().and_then(|crew| crew.exchange(loads)).into_iter().flatten()
        {
            self.search.budget.add(load.notes.spent);
            self.open.extend(load.open);
            self.finished.extend(load.finished);
        }
        self.search.boxes() > before
    }
}

impl<'a, F: Float> Search<'a, F> {
    /// Tiles that cover the box, and whether the budget was enough to finish them. One range is cut until
    /// each edge is known to this share of its size, and two ranges to this share of each.
    pub fn map(&mut self, property: Property, over: &[usize], tolerance: f64) -> (Vec<Tile>, bool) {
        let covering = self.covering(self.working.goal(property), 1.0, &Piece::whole());
        let whole = Open { covering, worst: vec![0.0; self.working.unknowns().count()], turns: 0 };
        let (mut tiles, open) = self.map_until((property, over, tolerance), vec![whole], &|| false);
        tiles.extend(open.iter().map(|tile| Tile {
            proofs: Vec::from_iter(tile.covering.proof()),
            piece: tile.covering.piece().clone(),
        }));
        (tiles, open.is_empty())
    }

    /// Works on these tiles until the budget is spent or `is_due` says so. It returns the finished ones and
    /// the open ones.
    pub(super) fn map_until(
        &mut self,
        (property, over, tolerance): (Property, &[usize], f64),
        tiles: Vec<Open<'a, F>>,
        is_due: &dyn Fn() -> bool,
    ) -> (Vec<Tile>, Vec<Open<'a, F>>) {
        let (goal, mut open) =
            (self.working.goal(property), Queue { tiles: BTreeMap::new(), arrivals: 0 });
        open.extend(tiles);
        let mut mapping =
            Mapping { search: self, property, goal, over, tolerance, open, finished: Vec::new() };
        while mapping.search.budget.boxes_until(1.0, false) > 0 && !mapping.open.tiles.is_empty() {
            if !mapping.step_with_helpers() && !mapping.search.is_cancelled() {
                mapping.step();
            }
            if is_due() {
                break;
            }
        }
        (mapping.finished, mapping.open.tiles.into_values().collect())
    }

    pub fn is_cancelled(&self) -> bool {
        self.budget.is_cancelled()
    }
}
