//! Covering a box with cells on which the goal is proved.
//!
//! A cell leaves the list only if it is proved or has no member, or for its halves or its worst face.
//! So the choices of the search cannot lose a member. A block triangular family has cells for each
//! diagonal block, all in one list.

use std::collections::VecDeque;

use super::cell::{Cell, Examiner, Fate};
use super::goal::Goal;
use super::guidance::{Guide, Visit};
use super::piece::Piece;
use super::working::{FamilyId, WorkingFamily};
use crate::eigen::Verdict;
use crate::matrix::Threads;
use crate::scalar::Float;

/// With more open cells, the newest come first, which stops the list from growing.
const BREADTH_FIRST_UP_TO: usize = 1 << 15;

/// A cell that is finished: its sides, and the verdict on all its members.
#[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "only a plot reads it"))]
pub(crate) struct Tile {
    pub sides: Vec<(f64, f64)>,
    pub verdict: Verdict,
}

/// The goal holds on a piece of a family's box, with all radii times the factor.
#[derive(Clone)]
pub(crate) struct Proof {
    family: FamilyId,
    goal: Goal,
    factor: f64,
    piece: Piece,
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
        let is_same = self.family == working.id() && self.goal == goal && self.piece == *piece;
        let holds_below = self.factor == 1.0 || *piece == Piece::whole();
        (is_same && holds_below).then_some(self.factor)
    }
}

/// The whole family, or one of its diagonal blocks.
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
    /// The hull of the cells that were given up, if there are any.
    given_up: Option<Vec<[f64; 2]>>,
    /// The finished cells, if they are wanted.
    tiles: Option<Vec<Tile>>,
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
        let mut covering = Self::without_cells(working, goal, factor, piece);
        // No block looks at the formulas between the blocks, and yet they must have values.
        let is_defined = || factor <= 1.0 || working.encloser.evaluator.cover(factor).is_ok();
        let is_piece = || piece.sides(working.unknowns().count()).is_some();
        if working.is_split_for(goal) && is_piece() && is_defined() {
            for (k, block) in working.unknowns().blocks().iter().enumerate() {
                let (goal, piece) =
                    (goal.with_rank(block.indices.len()), piece.restricted_to(&block.coordinates));
                covering.add_part(Some(k), goal, piece, hints);
            }
        } else {
            covering.add_part(None, goal, piece.clone(), hints);
        }
        covering
    }

    /// A covering of the whole box by cells of the whole family, which it keeps when they are finished.
    #[cfg(feature = "plot")]
    pub(super) fn with_tiles(working: &'a WorkingFamily<'a, F>, goal: Goal, hints: Hints) -> Self {
        let mut covering = Self::without_cells(working, goal, 1.0, &Piece::whole());
        covering.add_part(None, goal, Piece::whole(), hints);
        Self { tiles: Some(Vec::new()), ..covering }
    }

    fn without_cells(
        working: &'a WorkingFamily<'a, F>,
        goal: Goal,
        factor: f64,
        piece: &Piece,
    ) -> Self {
        Self {
            working,
            claim: Proof { family: working.id(), goal, factor, piece: piece.clone() },
            parts: Vec::new(),
            open: VecDeque::new(),
            is_begun: false,
            given_up: None,
            tiles: None,
        }
    }

    fn add_part(&mut self, block: Option<usize>, goal: Goal, piece: Piece, hints: Hints) {
        let working = block.map_or(self.working, |k| &self.working.blocks[k]);
        let examiner = Examiner::new(working, goal, self.claim.factor, hints.is_definite);
        let depth = piece.depth();
        self.open.push_back((self.parts.len(), examiner.first_cell(piece, hints.scale)));
        self.parts.push(Part { block, examiner, depth, covered: 0.0 });
    }

    /// The first cells of all blocks count as one.
    pub fn open_cells(&self) -> usize {
        if self.is_begun { self.open.len() } else { 1 }
    }

    pub fn is_split(&self) -> bool {
        self.parts.len() > 1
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

    /// The cells that were kept, if this covers the whole box of that family for that goal.
    #[cfg(feature = "plot")]
    pub fn into_tiles(self, working: &WorkingFamily<'_, F>, goal: Goal) -> Vec<Tile> {
        let is_as_asked = self.claim.factor(working, goal, &Piece::whole()) == Some(1.0);
        self.tiles.filter(|_| is_as_asked).unwrap_or_default()
    }

    /// Visits some open cells, each with up to this many samples. Cells with `deepest` cuts are
    /// given up and not halved.
    pub(super) fn advance(
        &mut self,
        cells: usize,
        (samples, deepest): (usize, usize),
        threads: Threads,
        guide: &dyn Guide<F>,
    ) -> Vec<Visit> {
        let is_first = !std::mem::replace(&mut self.is_begun, true);
        let all = self.open.len();
        let count = if is_first { all } else { cells.min(all) };
        let batch = Vec::from_iter(self.open.drain(if all <= BREADTH_FIRST_UP_TO {
            0..count
        } else {
            all - count..all
        }));
        let results = threads.map(batch.into_iter(), |(number, cell)| {
            let Part { block, examiner, .. } = &self.parts[number];
            let mut visit =
                Visit { block: *block, is_free: is_first && number > 0, ..Visit::default() };
            ((number, examiner.visit(cell, (samples, deepest), guide, &mut visit)), visit)
        });
        let (fates, visits): (Vec<_>, _) = results.into_iter().unzip();
        for (number, fate) in fates {
            match fate {
                Fate::Open(cells) => self.open.extend(cells.into_iter().map(|cell| (number, cell))),
                Fate::Finished(piece, verdict) => self.finish(number, &piece, verdict),
            }
        }
        visits
    }

    fn finish(&mut self, number: usize, piece: &Piece, verdict: Verdict) {
        if verdict == Verdict::Yes {
            let part = &mut self.parts[number];
            part.covered += 0.5f64.powi((piece.depth() - part.depth) as i32);
        } else {
            let mut hull = self.given_up.take().unwrap_or_default();
            self.add_to_hull(&mut hull, number, piece);
            self.given_up = Some(hull);
        }
        if let Some(tiles) = &mut self.tiles {
            tiles.extend(
                piece.sides(self.working.unknowns().count()).map(|sides| Tile { sides, verdict }),
            );
        }
    }
}
