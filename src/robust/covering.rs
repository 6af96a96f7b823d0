//! Covering a box with cells on which the goal is proved.
//!
//! A cell leaves the list only if it is proved or has no member, or for its halves or its worst face.
//! So the choices of the search cannot lose a member. A block triangular family has cells for each
//! diagonal block, all in one list.

pub(crate) mod jobs;
mod lot;

use std::collections::VecDeque;

use super::cell::{Cell, Examiner, Fate, Pins};
use super::goal::Goal;
use super::guidance::{Guide, Visit};
use super::piece::Piece;
use super::working::{FamilyId, WorkingFamily};
use crate::family::Direction;
use crate::matrix::Threads;
use crate::scalar::{Bound, Float};

/// With more open cells, the newest come first, which stops the list from growing.
const BREADTH_FIRST_UP_TO: usize = 1 << 15;

/// The goal holds on a piece of a family's box, with all radii times the factor.
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Proof {
    #[cfg_attr(feature = "serde", serde(skip))]
    family: FamilyId,
    goal: Goal,
    factor: f64,
    piece: Piece,
    /// It holds only where these unknowns have these values. Some members have them.
    pinned: Pins,
}

impl Proof {
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The factor up to which the goal holds on this piece of this family, if that is what was proved.
    /// Only the whole box grows with its factor: a smaller piece moves.
    pub fn factor<F: Float>(
        &self,
        working: &WorkingFamily<'_, F>,
        goal: Goal,
        piece: &Piece,
    ) -> Option<f64> {
        let holds_below = self.factor == 1.0 || *piece == Piece::whole();
        (self.is_about(working, goal, piece) && self.pinned.is_empty() && holds_below)
            .then_some(self.factor)
    }

    /// The values at which the goal holds on this piece of this family as it is, if that was proved.
    pub(super) fn pins<F: Float>(
        &self,
        working: &WorkingFamily<'_, F>,
        goal: Goal,
        piece: &Piece,
    ) -> Option<&Pins> {
        (self.is_about(working, goal, piece) && self.factor == 1.0).then_some(&self.pinned)
    }

    fn is_about<F: Float>(
        &self,
        working: &WorkingFamily<'_, F>,
        goal: Goal,
        piece: &Piece,
    ) -> bool {
        self.family == working.id() && self.goal == goal && self.piece == *piece
    }
}

/// The whole family, or one of its diagonal blocks.
#[derive(Clone)]
struct Part<'a, F: Float> {
    block: Option<usize>,
    examiner: Examiner<'a, F>,
    /// The cuts of its first cell, and the share of that cell's volume that is proved.
    depth: usize,
    covered: f64,
}

pub(crate) struct Covering<'a, F: Float> {
    working: &'a WorkingFamily<'a, F>,
    claim: Proof,
    parts: Vec<Part<'a, F>>,
    /// Each cell with the number of its part.
    open: VecDeque<(usize, Cell)>,
    is_begun: bool,
    is_definite: bool,
    /// The visits so far.
    visits: usize,
    /// If it is a share of a covering, so many other cells are open there.
    elsewhere: usize,
    /// The hull of the cells that were given up, if there are any.
    given_up: Option<Vec<[f64; 2]>>,
}

/// What the search guesses about a family. Neither need be right.
#[derive(Clone, Copy)]
pub(super) struct Hints {
    /// About the size of the eigenvalues.
    pub scale: f64,
    pub is_definite: bool,
}

impl<'a, F: Float> Covering<'a, F> {
    pub(super) fn new(
        working: &'a WorkingFamily<'a, F>,
        goal: Goal,
        factor: f64,
        piece: &Piece,
        hints: Hints,
    ) -> Self {
        let mut covering = Self::without_cells(working, goal, factor, piece, hints);
        // No block looks at the formulas between the blocks, and yet they must have values.
        let is_defined = || factor <= 1.0 || working.encloser.evaluator.cover(factor).is_ok();
        let is_piece = || piece.sides(working.unknowns().count()).is_some();
        if let Some(goals) = working.goals_of_blocks(goal).filter(|_| is_piece() && is_defined()) {
            for (k, (block, goal)) in working.unknowns().blocks().iter().zip(goals).enumerate() {
                // Nothing is asked of a block whose eigenvalues are all excepted.
                if !matches!(goal, Goal::Below(measure, _) if measure.rank == 0) {
                    covering.add_part(
                        Some(k),
                        goal,
                        piece.restricted_to(&block.coordinates),
                        hints,
                    );
                }
            }
        } else {
            covering.add_part(None, goal, piece.clone(), hints);
        }
        covering
    }

    /// A covering of those members of a piece whose unknowns have these values, if they are within the box
    /// and its discs.
    pub(super) fn pinned(
        working: &'a WorkingFamily<'a, F>,
        goal: Goal,
        (piece, pinned): (&Piece, Pins),
        hints: Hints,
    ) -> Option<Self> {
        let (unknowns, mut sizes) = (working.unknowns(), vec![0.0; working.unknowns().count()]);
        for &(k, value) in &pinned {
            *sizes.get_mut(k)? = f64::new(value.abs());
        }
        let is_inside = |k: usize| match unknowns.all.get(k).map(|unknown| unknown.direction) {
            Some(Direction::DiscReal) => sizes[k].hypot_up(sizes[k + 1]) <= 1.0,
            _ => sizes[k] <= 1.0,
        };
        let mut covering = Self::without_cells(working, goal, 1.0, piece, hints);
        covering.claim.pinned = pinned;
        covering.add_part(None, goal, piece.clone(), hints);
        (0..sizes.len()).all(is_inside).then_some(covering)
    }

    /// The coverings of the two halves of its piece. Each has the cells that are still open there.
    pub(super) fn halves(&self, unknown: usize) -> Option<[Self; 2]> {
        let earlier = self.claim.piece.cuts_along(unknown).count();
        let mut halves = self.claim.piece.halves(unknown)?.map(|piece| Self {
            claim: Proof { piece, ..self.claim.clone() },
            parts: self.parts.clone(),
            open: VecDeque::new(),
            given_up: self.given_up.clone(),
            ..*self
        });
        for (number, cell) in &self.open {
            let blocks = || self.working.unknowns().blocks();
            let in_part = match self.parts[*number].block {
                Some(block) => blocks()[block].coordinates.iter().position(|k| *k == unknown),
                None => Some(unknown),
            };
            let cells = match in_part.map(|k| (k, cell.piece().cuts_along(k).nth(earlier))) {
                None => [Some(cell.clone()), Some(cell.clone())],
                Some((_, Some(is_upper))) => {
                    [!is_upper, is_upper].map(|is_there| is_there.then(|| cell.clone()))
                }
                Some((k, None)) => cell.halves(k)?.map(Some),
            };
            for (half, cell) in halves.iter_mut().zip(cells) {
                half.open.extend(cell.map(|cell| (*number, cell)));
            }
        }
        Some(halves)
    }

    fn without_cells(
        working: &'a WorkingFamily<'a, F>,
        goal: Goal,
        factor: f64,
        piece: &Piece,
        hints: Hints,
    ) -> Self {
        Self {
            working,
            claim: Proof {
                family: working.id(),
                goal,
                factor,
                piece: piece.clone(),
                pinned: Vec::new(),
            },
            parts: Vec::new(),
            open: VecDeque::new(),
            is_begun: false,
            is_definite: hints.is_definite,
            visits: 0,
            elsewhere: 0,
            given_up: None,
        }
    }

    fn add_part(&mut self, block: Option<usize>, goal: Goal, piece: Piece, hints: Hints) {
        let working = block.map_or(self.working, |k| &self.working.blocks[k]);
        let examiner = Examiner::new(working, goal, self.claim.factor, hints.is_definite);
        let depth = piece.depth();
        self.open.push_back((
            self.parts.len(),
            examiner.first_cell(piece, self.claim.pinned.clone(), hints.scale),
        ));
        self.parts.push(Part { block, examiner, depth, covered: 0.0 });
    }

    /// The first cells of all blocks count as one.
    pub fn open_cells(&self) -> usize {
        if self.is_begun { self.open.len() } else { 1 }
    }

    pub fn is_begun(&self) -> bool {
        self.is_begun
    }

    pub fn goal(&self) -> Goal {
        self.claim.goal
    }

    pub fn factor(&self) -> f64 {
        self.claim.factor
    }

    pub fn piece(&self) -> &Piece {
        &self.claim.piece
    }

    pub fn visits(&self) -> usize {
        self.visits
    }

    pub fn is_split(&self) -> bool {
        self.parts.iter().any(|part| part.block.is_some())
    }

    /// About the share of the piece's volume that is proved.
    pub fn covered(&self) -> f64 {
        self.parts.iter().map(|part| part.covered).product()
    }

    /// Whether no cell has been given up.
    pub fn is_intact(&self) -> bool {
        self.given_up.is_none()
    }

    /// The range of each coordinate over the cells that are not proved.
    pub fn unproved_hull(&self) -> Vec<[f64; 2]> {
        let mut hull = self.given_up.clone().unwrap_or_default();
        for (number, cell) in &self.open {
            self.add_to_hull(&mut hull, *number, cell.piece());
        }
        hull
    }

    fn add_to_hull(&self, hull: &mut Vec<[f64; 2]>, number: usize, piece: &Piece) {
        let unknowns = self.working.unknowns();
        let sides = |piece: &Piece, count| piece.sides(count).unwrap_or_default();
        let sides = match self.parts[number].block.map(|k| &unknowns.blocks()[k].coordinates) {
            None => sides(piece, unknowns.count()),
            Some(coordinates) => {
                let mut whole = sides(&self.claim.piece, unknowns.count());
                coordinates
                    .iter()
                    .zip(sides(piece, coordinates.len()))
                    .for_each(|(&k, side)| whole[k] = side);
                whole
            }
        };
        hull.resize(unknowns.count(), [1.0, -1.0]);
        for ([lower, upper], (centre, half)) in hull.iter_mut().zip(sides) {
            (*lower, *upper) = (lower.min(centre - half), upper.max(centre + half));
        }
    }

    /// The proof, once every cell is proved.
    pub fn proof(&self) -> Option<Proof> {
        (self.open.is_empty() && self.is_intact()).then(|| self.claim.clone())
    }

    /// Takes the cells that are next, up to this many. The caller must settle them or put them back.
    fn take_cells(&mut self, most: usize) -> Vec<(usize, Cell)> {
        let (all, count) = (self.open.len(), most.min(self.open.len()));
        let is_short = all.saturating_add(self.elsewhere) <= BREADTH_FIRST_UP_TO;
        self.open.drain(if is_short { 0..count } else { all - count..all }).collect()
    }

    /// Visits some open cells, each with up to this many samples.
    pub(super) fn advance(
        &mut self,
        cells: usize,
        samples: usize,
        threads: Threads,
        guide: &dyn Guide<F>,
    ) -> Vec<Visit> {
        let is_first = !std::mem::replace(&mut self.is_begun, true);
        let batch = self.take_cells(if is_first { usize::MAX } else { cells });
        self.visits += batch.len();
        let results = threads.map(batch.into_iter(), |(number, cell)| {
            let Part { block, examiner, .. } = &self.parts[number];
            let mut visit =
                Visit { block: *block, is_free: is_first && number > 0, ..Visit::default() };
            ((number, examiner.visit(cell, samples, guide, &mut visit)), visit)
        });
        let (fates, visits): (Vec<_>, _) = results.into_iter().unzip();
        for (number, fate) in fates {
            match fate {
                Fate::Open(cells) => self.open.extend(cells.into_iter().map(|cell| (number, cell))),
                Fate::Proved(piece) => {
                    let part = &mut self.parts[number];
                    part.covered += 0.5f64.powi(piece.depth().saturating_sub(part.depth) as i32);
                }
                Fate::GivenUp(piece) => {
                    let mut hull = self.given_up.take().unwrap_or_default();
                    self.add_to_hull(&mut hull, number, &piece);
                    self.given_up = Some(hull);
                }
            }
        }
        visits
    }
}
