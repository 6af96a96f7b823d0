//! Covering a box with cells on which the goal is proved.
//!
//! A cell leaves the list only by a proof or by being halved, so the choices of the search cannot
//! lose a member.

use std::collections::VecDeque;

use super::cell::{Cell, Examiner, Fate, Guide, Visit};
use super::goal::Goal;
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

pub(crate) struct Covering<'a, F: Float> {
    working: &'a WorkingFamily<'a, F>,
    claim: Proof,
    examiner: Examiner<'a, F>,
    open: VecDeque<Cell>,
    /// No cell has been given up.
    is_intact: bool,
    /// The share of the piece's volume that is proved.
    covered: f64,
    /// The finished cells, if they are wanted.
    tiles: Option<Vec<Tile>>,
}

impl<'a, F: Float> Covering<'a, F> {
    /// `scale` is about the size of the eigenvalues, and `is_definite` a guess that B is. Neither
    /// need be right.
    pub fn new(
        working: &'a WorkingFamily<'a, F>,
        goal: Goal,
        factor: f64,
        piece: &Piece,
        scale: f64,
        is_definite: bool,
    ) -> Self {
        let examiner = Examiner::new(working, goal, factor, is_definite);
        Self {
            working,
            claim: Proof { family: working.id(), goal, factor, piece: piece.clone() },
            open: [examiner.first_cell(piece.clone(), scale)].into(),
            examiner,
            is_intact: true,
            covered: 0.0,
            tiles: None,
        }
    }

    pub fn open_cells(&self) -> usize {
        self.open.len()
    }

    pub fn covered(&self) -> f64 {
        self.covered
    }

    /// The proof, once every cell is proved.
    pub fn proof(&self) -> Option<Proof> {
        (self.open.is_empty() && self.is_intact).then(|| self.claim.clone())
    }

    /// Keeps the cells that are finished from now on.
    #[cfg(feature = "plot")]
    pub fn keep_tiles(&mut self) {
        self.tiles.get_or_insert_default();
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
        let (count, all) = (cells.min(self.open.len()), self.open.len());
        let batch = Vec::from_iter(self.open.drain(if all <= BREADTH_FIRST_UP_TO {
            0..count
        } else {
            all - count..all
        }));
        let results = threads.map(batch.into_iter(), |cell| {
            let mut visit = Visit::default();
            (self.examiner.visit(cell, (samples, deepest), guide, &mut visit), visit)
        });
        let (fates, visits): (Vec<_>, _) = results.into_iter().unzip();
        for fate in fates {
            match fate {
                Fate::Open(cells) => self.open.extend(cells),
                Fate::Finished(piece, verdict) => self.finish(&piece, verdict),
            }
        }
        visits
    }

    fn finish(&mut self, piece: &Piece, verdict: Verdict) {
        self.is_intact &= verdict == Verdict::Yes;
        if verdict == Verdict::Yes {
            self.covered += 0.5f64.powi((piece.depth() - self.claim.piece.depth()) as i32);
        }
        if let Some(tiles) = &mut self.tiles {
            tiles.extend(
                piece.sides(self.working.unknowns().count()).map(|sides| Tile { sides, verdict }),
            );
        }
    }
}
