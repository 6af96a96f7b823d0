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
use crate::robust::piece::Piece;
use crate::scalar::Float;

/// One turn of a tile visits up to this many cells.
const CELLS_PER_TURN: usize = 32;
/// A proof that its tile does not keep may take so many rounds.
const ROUNDS: usize = 4;
/// A tile that rests on the boundary is given up after so many cuts along each range.
const RESTING_DEPTH: usize = 4;
/// An edge next to 0 is judged as if it were this share of the range away from it.
const LEAST_SIZE: f64 = 1e-6;
/// A point is drawn this far into its discs, so that rounding leaves it there.
const INSIDE_DISC: f64 = 1.0 - 1e-12;

/// A piece of the box that is cut only along the ranges of the map, and what is proved about it.
pub(crate) struct Tile {
    pub piece: Piece,
    pub proofs: Vec<Proof>,
}

/// A tile that is still being worked on.
struct Open<'a, F: Float> {
    piece: Piece,
    /// For the proof that the property holds.
    covering: Covering<'a, F>,
    /// The worst member that is known there or nearby.
    worst: Vec<f64>,
    turns: u32,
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
        self.prove(covering, goal, 1)
    }

    /// The proof from a few rounds of a covering, while it has no more than so many cells.
    fn prove(&mut self, mut covering: Covering<'a, F>, goal: Goal, most: usize) -> Option<Proof> {
        for _ in 0..ROUNDS {
            let cells = self.search.budget.boxes_until(1.0, false).min(most);
            if (1..=cells).contains(&covering.open_cells()) {
                self.search.advance(&mut covering, goal, cells);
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
                .map(|point| self.prove_at(Goal::Nonzero, &tile.piece, point))
                .collect();
        }
        let mut goals = self.search.working.refutations(self.property).into_iter();
        let goal =
            goals.find(|goal| self.score(*goal, &tile.worst).is_some_and(|score| score < 0.0))?;
        Some(vec![self.prove_at(goal, &tile.piece, &tile.worst)?])
    }

    fn turn(&mut self, tile: &mut Open<'a, F>, sides: &[(f64, f64)]) -> Turn {
        self.search.model.centre_on(&self.placed(&vec![0.0; sides.len()], sides, None));
        if tile.turns == 0 && tile.covering.proof().is_none() {
            match self.survey(tile, sides) {
                None => return Turn::Halve,
                Some(Guess::Rests) if tile.piece.depth() < RESTING_DEPTH * self.over.len() => {
                    return Turn::Halve;
                }
                // A slow mode of a stiff model looks the same, so it gets one try.
                Some(Guess::Rests) => {
                    let proof = self.prove(
                        self.search.covering(self.goal, 1.0, &tile.piece),
                        self.goal,
                        CELLS_PER_TURN,
                    );
                    return Turn::Finished(Vec::from_iter(proof));
                }
                Some(Guess::Fails) => return self.refute(tile).map_or(Turn::Halve, Turn::Finished),
                Some(Guess::Holds) if tile.covering.is_begun() && tile.covering.is_intact() => {}
                // A new covering has the scale of this tile.
                Some(Guess::Holds) => {
                    tile.covering = self.search.covering(self.goal, 1.0, &tile.piece)
                }
            }
        }
        tile.turns += 1;
        let cells =
            self.search.budget.boxes_until(1.0, tile.covering.is_split()).min(CELLS_PER_TURN);
        if let Some(centre) = self.search.advance(&mut tile.covering, self.goal, cells) {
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
        let ([low, high], [lower, upper]) = (tile.piece.halves(k)?, tile.covering.halves(k)?);
        let cells = tile.covering.open_cells();
        let is_cheap = lower.open_cells() + upper.open_cells() <= cells + cells / 4;
        let half =
            |(piece, covering)| Open { piece, covering, worst: tile.worst.clone(), turns: 0 };
        (needed || is_cheap).then(|| [(low, lower), (high, upper)].map(half))
    }
}

impl<F: Float> Search<'_, F> {
    /// Tiles that cover the box, and whether the budget was enough to finish them. One range is cut until
    /// each edge is known to this share of its size, and two ranges to this share of each.
    pub fn map(&mut self, property: Property, over: &[usize], tolerance: f64) -> (Vec<Tile>, bool) {
        let (goal, count) = (self.working.goal(property), self.working.unknowns().count());
        let covering = self.covering(goal, 1.0, &Piece::whole());
        let whole = Open { piece: Piece::whole(), covering, worst: vec![0.0; count], turns: 0 };
        let mut mapping = Mapping { search: self, property, goal, over, tolerance };
        // The largest tile comes first, for the work that it has had. Of equals, the oldest does.
        let (mut open, mut arrivals, mut tiles) =
            (BTreeMap::from([((0, 0), whole)]), 0u64, Vec::new());
        while mapping.search.budget.boxes_until(1.0, false) > 0
            && let Some((_, mut tile)) = open.pop_first()
        {
            let sides = tile.piece.sides(count).unwrap_or_default();
            let boxes = mapping.search.boxes();
            let turn = mapping.turn(&mut tile, &sides);
            if mapping.search.boxes() == boxes {
                // A tile that was only looked at counts as a box too, so that any budget ends the search.
                mapping.search.budget.count(&[Visit::default()]);
            }
            let halves = match turn {
                Turn::Finished(_) => None,
                Turn::Halve => mapping.halves(&tile, &sides, true),
                Turn::GoOn => mapping.halves(&tile, &sides, false),
            };
            let rest = match (halves, turn) {
                (Some(halves), _) => halves.into(),
                (None, Turn::GoOn) => vec![tile],
                (None, turn) => {
                    let proofs =
                        if let Turn::Finished(proofs) = turn { proofs } else { Vec::new() };
                    tiles.push(Tile { piece: tile.piece, proofs });
                    continue;
                }
            };
            for tile in rest {
                arrivals += 1;
                open.insert(
                    (tile.piece.depth() + (tile.turns + 1).ilog2() as usize, arrivals),
                    tile,
                );
            }
        }
        let is_finished = open.is_empty();
        tiles.extend(
            open.into_values().map(|tile| Tile {
                proofs: Vec::from_iter(tile.covering.proof()),
                piece: tile.piece,
            }),
        );
        (tiles, is_finished)
    }

    pub fn is_cancelled(&self) -> bool {
        self.budget.is_cancelled()
    }
}
