//! What a search hands to a helper, and gets back. Only the coverings and the proofs in it bear on a claim.

use super::covering::Proof;
use super::piece::Piece;
use crate::eigen::Property;

/// A piece of the box that is cut only along the ranges of a map, and what is proved about it.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Tile {
    pub piece: Piece,
    pub proofs: Vec<Proof>,
}

/// A tile that is still being worked on, or some cells of a covering.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Open<C> {
    /// For the proof that the property holds.
    pub covering: C,
    /// The worst member that is known there or nearby.
    pub worst: Vec<f64>,
    pub turns: u32,
}

/// What a helper is to do with its load.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Task {
    /// Visit cells.
    Cover,
    /// Go on with the tiles of a map.
    Map { property: Property, over: Vec<usize>, tolerance: f64 },
}

/// Boxes, and nanoseconds of the budget's model.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Effort {
    pub boxes: u64,
    pub work: f64,
}

#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Notes {
    pub task: Task,
    /// The helper stops at the first of the two limits.
    pub allowed: Effort,
    pub spent: Effort,
    /// The worst centre among the cells that resisted, with its score.
    pub suspect: Option<(f64, Vec<f64>)>,
    /// About how many boxes each of its latest cells will take.
    pub boxes_per_cell: Option<f64>,
}

impl Notes {
    pub fn new(task: Task, allowed: Effort) -> Self {
        Self { task, allowed, spent: Effort::default(), suspect: None, boxes_per_cell: None }
    }
}

/// The work of one helper, whose coverings are of type `C`.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Load<C> {
    pub open: Vec<Open<C>>,
    pub finished: Vec<Tile>,
    pub notes: Notes,
}

impl<C> Load<C> {
    /// The same with other coverings and proofs, if each has an image.
    pub fn convert<D>(
        self,
        of_covering: impl Fn(C) -> Option<D>,
        of_proof: impl Fn(Proof) -> Option<Proof>,
    ) -> Option<Load<D>> {
        let mut converted = Load { open: Vec::new(), finished: Vec::new(), notes: self.notes };
        for Open { covering, worst, turns } in self.open {
            converted.open.push(Open { covering: of_covering(covering)?, worst, turns });
        }
        for Tile { piece, proofs } in self.finished {
            let proofs = proofs.into_iter().map(&of_proof).collect::<Option<_>>()?;
            converted.finished.push(Tile { piece, proofs });
        }
        Some(converted)
    }
}
