//! Parts of the box, named by the cuts that lead to them.

/// A part of the box of the unknowns, to be decided on its own. [`Decider::split`](super::Decider::split)
/// makes pieces, and [`DecisionReport::join`](crate::io::DecisionReport::join) joins their answers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
#[must_use]
pub struct Piece {
    /// Each cut halves the range of one unknown, and keeps the upper half or the lower.
    cuts: Vec<(usize, bool)>,
}

/// An unknown can be halved this often with exact centres.
const FINEST_CUT: i32 = 50;

impl Piece {
    /// The whole box.
    pub fn whole() -> Self {
        Self::default()
    }

    /// Its share of the volume of the box.
    pub fn share(&self) -> f64 {
        0.5f64.powi(self.cuts.len().min(2000) as i32)
    }

    pub(super) fn depth(&self) -> usize {
        self.cuts.len()
    }

    /// Whether one of the two was cut from the other, or they are the same.
    pub(crate) fn is_nested_with(&self, other: &Self) -> bool {
        self.cuts.starts_with(&other.cuts) || other.cuts.starts_with(&self.cuts)
    }

    /// Whether each cut of one unknown has kept the upper half, in order.
    pub(super) fn cuts_along(&self, unknown: usize) -> impl Iterator<Item = bool> {
        self.cuts.iter().filter(move |cut| cut.0 == unknown).map(|cut| cut.1)
    }

    /// The two halves along one unknown, unless it is cut as finely as it can be.
    pub(super) fn halves(&self, unknown: usize) -> Option<[Self; 2]> {
        let half = |upper| Self { cuts: [&self.cuts[..], &[(unknown, upper)]].concat() };
        (self.cuts_along(unknown).count() < FINEST_CUT as usize).then(|| [false, true].map(half))
    }

    /// The same ranges of these unknowns, as a piece of their own box.
    pub(super) fn restricted_to(&self, unknowns: &[usize]) -> Self {
        let renumbered = |&(unknown, upper): &(usize, bool)| {
            Some((unknowns.iter().position(|kept| *kept == unknown)?, upper))
        };
        Self { cuts: self.cuts.iter().filter_map(renumbered).collect() }
    }

    /// The exact centre and half-width of each unknown, unless this is no piece of such a box.
    pub(super) fn sides(&self, unknowns: usize) -> Option<Vec<(f64, f64)>> {
        let mut sides = vec![(0.0, 1.0); unknowns];
        for &(unknown, upper) in &self.cuts {
            let (centre, half) =
                sides.get_mut(unknown).filter(|side| side.1 > 0.5f64.powi(FINEST_CUT))?;
            *half /= 2.0;
            *centre += if upper { *half } else { -*half };
        }
        Some(sides)
    }

    /// The pieces with every pair of halves replaced by their whole, and without any that lie in
    /// another. They cover the box if that leaves the whole.
    pub(crate) fn merge(pieces: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut sorted = Vec::from_iter(pieces);
        sorted.sort_by(|a, b| a.cuts.cmp(&b.cuts));
        let mut merged: Vec<Self> = Vec::new();
        for mut piece in sorted {
            if merged.last().is_some_and(|last| piece.cuts.starts_with(&last.cuts)) {
                continue;
            }
            while let Some((&(unknown, true), whole)) = piece.cuts.split_last()
                && merged
                    .last()
                    .is_some_and(|last| last.cuts.split_last() == Some((&(unknown, false), whole)))
            {
                merged.pop();
                piece.cuts.pop();
            }
            merged.push(piece);
        }
        merged
    }
}
