//! Decisions, ranges and maps, and the entry points that build them from proofs and witnesses.
//!
//! Their fields are visible only here, so the search cannot make or change a claim.

mod bounding;
mod helping;
mod map;
mod mapping;
mod outcome;
mod property;
mod ranges;

pub(super) use bounding::ordered_ranges;
pub use bounding::range;
pub use map::Map;
pub use outcome::{Decision, Margin, Outcome, Reason};
pub use property::decide;
pub(super) use ranges::Reached;
pub use ranges::{Quantity, Range, Ranges};
