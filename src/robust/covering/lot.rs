//! A covering as plain data, and dealing its cells out.
//!
//! A *share* has the claim of its covering and only some of the cells, so its proof would be false. Shares
//! therefore stay within this folder, or within the call of a helper, which hands back only their cells.

use super::{Covering, Hints, Proof};
use crate::robust::cell::Cell;
use crate::robust::working::{FamilyId, WorkingFamily};
use crate::scalar::Float;

/// All of a covering that its family does not tell.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Lot {
    claim: Proof,
    covered: Vec<f64>,
    open: Vec<(usize, Cell)>,
    is_begun: bool,
    is_definite: bool,
    visits: usize,
    elsewhere: usize,
    given_up: Option<Vec<[f64; 2]>>,
}

impl Proof {
    /// The proof without its family, if that is this one.
    pub(super) fn detached<F: Float>(self, working: &WorkingFamily<'_, F>) -> Option<Self> {
        (self.family == working.id()).then_some(Self { family: FamilyId::default(), ..self })
    }

    /// Takes it on trust that this is the family from which it was detached.
    pub(super) fn attached<F: Float>(self, working: &WorkingFamily<'_, F>) -> Self {
        Self { family: working.id(), ..self }
    }
}

impl Lot {
    /// `None` unless it is a covering of this family.
    pub fn new<F: Float>(
        covering: Covering<'_, F>,
        working: &WorkingFamily<'_, F>,
    ) -> Option<Self> {
        let Covering {
            claim, parts, open, is_begun, is_definite, visits, elsewhere, given_up, ..
        } = covering;
        let (claim, covered) =
            (claim.detached(working)?, parts.iter().map(|part| part.covered).collect());
        Some(Self {
            claim,
            covered,
            open: open.into(),
            is_begun,
            is_definite,
            visits,
            elsewhere,
            given_up,
        })
    }

    /// `None` if it has other parts than a covering of this family for its claim.
    pub fn attached<'a, F: Float>(
        self,
        working: &'a WorkingFamily<'a, F>,
    ) -> Option<Covering<'a, F>> {
        let Self { claim, covered, open, is_begun, is_definite, visits, elsewhere, given_up } =
            self;
        let hints = Hints { scale: 1.0, is_definite };
        let mut parts = Covering::new(working, claim.goal, claim.factor, &claim.piece, hints).parts;
        if !claim.pinned.is_empty()
            || parts.len() != covered.len()
            || open.iter().any(|cell| cell.0 >= parts.len())
        {
            return None;
        }
        parts.iter_mut().zip(covered).for_each(|(part, share)| part.covered = share);
        let claim = claim.attached(working);
        Some(Covering {
            working,
            claim,
            parts,
            open: open.into(),
            is_begun,
            is_definite,
            visits,
            elsewhere,
            given_up,
        })
    }
}

impl<F: Float> Covering<'_, F> {
    /// Takes out the next cells, and deals them to so many shares, up to `each` for each.
    pub(super) fn deal(&mut self, count: usize, each: usize) -> Vec<Self> {
        let all = self.open.len();
        let mut hands = vec![Vec::new(); count];
        for (cell, hand) in
            self.take_cells(count.saturating_mul(each)).into_iter().zip((0..count).cycle())
        {
            hands[hand].push(cell);
        }
        let mut parts = self.parts.clone();
        parts.iter_mut().for_each(|part| part.covered = 0.0);
        let share = |hand: Vec<(usize, Cell)>| Self {
            claim: self.claim.clone(),
            parts: parts.clone(),
            visits: 0,
            elsewhere: all - hand.len(),
            open: hand.into(),
            given_up: None,
            ..*self
        };
        hands.into_iter().map(share).collect()
    }

    pub(super) fn has_claim_of(&self, other: &Self) -> bool {
        self.claim == other.claim && self.is_definite == other.is_definite
    }

    /// Puts back what has become of a share.
    pub(super) fn gather(&mut self, share: Self) {
        self.open.extend(share.open);
        self.visits = self.visits.saturating_add(share.visits);
        self.parts
            .iter_mut()
            .zip(share.parts)
            .for_each(|(part, more)| part.covered += more.covered);
        let Some(more) = share.given_up else { return };
        let hull = self.given_up.get_or_insert_with(|| more.clone());
        for ([lower, upper], [low, high]) in hull.iter_mut().zip(more) {
            (*lower, *upper) = (lower.min(low), upper.max(high));
        }
    }
}
