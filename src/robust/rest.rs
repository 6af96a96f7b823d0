//! What an undecided search tells about the part of the box that it did not prove.

use std::collections::BTreeMap;

/// Where the unproved part of the box lies, what stopped the proof there, and whether more work would
/// help. It is the advice of the search, and **no claim**.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Rest {
    /// The range there of each parameter, and of each entry such as `A(2,1)` or `Im B(1,1)`, as decimals.
    /// Those that take all their values are left out.
    pub within: BTreeMap<String, [String; 2]>,
    /// What stopped the proof.
    pub cause: Cause,
    /// The eigenvalue that came nearest to failing, among the members that were tried.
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
pub enum Cause {
    /// Some member seems to be on the boundary, or within rounding errors of it.
    Boundary,
    /// The boxes that are left are too wide for the tests.
    Width,
    /// The matrix is so large that the default budget pays for no search.
    Order,
}

impl Rest {
    /// All of the box, before any search.
    pub(super) fn of_large_matrix() -> Self {
        let (within, cause) = (BTreeMap::new(), Cause::Order);
        Self { within, cause, eigenvalue: None, more_work_helps: true, boxes_needed: None }
    }

    /// The rest of two pieces together.
    pub(crate) fn join(self, other: Self) -> Self {
        let (mut worse, other) =
            if other.cause == Cause::Boundary { (other, self) } else { (self, other) };
        let value = |text: &String| text.parse().unwrap_or(f64::NAN);
        worse.within.retain(|name, [lower, upper]| {
            let Some([low, high]) = other.within.get(name) else { return false };
            if value(low) < value(lower) {
                lower.clone_from(low);
            }
            if value(high) > value(upper) {
                upper.clone_from(high);
            }
            true
        });
        worse.more_work_helps &= other.more_work_helps;
        worse.boxes_needed =
            worse.boxes_needed.zip(other.boxes_needed).map(|(a, b)| a.saturating_add(b));
        worse
    }
}
