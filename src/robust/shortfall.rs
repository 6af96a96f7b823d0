//! What an undecided search tells about the part of the box that it did not prove.

use std::collections::BTreeMap;

/// Where the unproved part of the box lies, what stopped the proof there, and whether more work would
/// help. It is the advice of the search, and **no claim**.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shortfall {
    /// The range there of each parameter, and of each entry such as `A(2,1)` or `Im B(1,1)`, as decimals.
    /// Those that take all their values are left out.
    pub within: BTreeMap<String, [String; 2]>,
    /// What stopped the proof.
    pub cause: ShortfallCause,
    /// The eigenvalue that is nearest to failing, in the worst member that the search found.
    pub eigenvalue: Option<String>,
    /// Whether a larger budget, of some minutes or of a hundred times this one, seems to be enough.
    pub more_work_helps: bool,
    /// Roughly how many more boxes the proof needs, if that could be told.
    pub boxes_needed: Option<u64>,
}

/// What stopped a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum ShortfallCause {
    /// Some member seems to be on the boundary, or within rounding errors of it.
    Boundary,
    /// The boxes that are left are too wide for the tests.
    Width,
    /// The matrix is so large that the default budget pays for no search.
    Size,
    /// One member could not be judged even by itself, as where its B is singular.
    Member,
    /// No symmetry was found that would keep the eigenvalues on the imaginary axis.
    Symmetry,
}

impl Shortfall {
    /// All of the box, before any search.
    pub(super) fn of_large_matrix() -> Self {
        let (within, cause) = (BTreeMap::new(), ShortfallCause::Size);
        Self { within, cause, eigenvalue: None, more_work_helps: true, boxes_needed: None }
    }

    /// That of two pieces together. Its cause and its eigenvalue are those of the first that more work
    /// does not help.
    pub(crate) fn join(self, other: Self) -> Self {
        let (mut both, other) = if self.more_work_helps && !other.more_work_helps {
            (other, self)
        } else {
            (self, other)
        };
        let value = |text: &String| text.parse().unwrap_or(f64::NAN);
        both.within.retain(|name, [lower, upper]| {
            let Some([low, high]) = other.within.get(name) else { return false };
            if value(low) < value(lower) {
                lower.clone_from(low);
            }
            if value(high) > value(upper) {
                upper.clone_from(high);
            }
            true
        });
        both.more_work_helps &= other.more_work_helps;
        both.boxes_needed =
            both.boxes_needed.zip(other.boxes_needed).map(|(a, b)| a.saturating_add(b));
        both
    }
}
