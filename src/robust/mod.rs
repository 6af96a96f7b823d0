//! Questions about every member of a wide [`Family`](crate::Family): a proof, or a member that fails.
//!
//! [`eig`](crate::eig) encloses all members at once, and its regions are too wide when the entries
//! are. Here the box of the unknowns is cut into pieces until each is proved, while a search looks
//! for the worst member. `docs/proofs/robust.md` has the arguments.
//!
//! ```
//! use radiipol::robust::Outcome;
//! use radiipol::{Family, Property};
//!
//! let oscillator: Family = "[0 1; [-5.2, -2.8] [-0.5, -0.01]]".parse()?;
//! assert_eq!(radiipol::decide(&oscillator, Property::Hurwitz)?.outcome(), Outcome::Holds);
//! # Ok::<(), radiipol::Error>(())
//! ```

// What a claim rests on.
mod boundary;
mod cell;
mod claims;
mod count;
pub(crate) mod covering;
mod dominance;
mod goal;
mod guidance;
mod load;
mod monotone;
mod norm;
mod options;
mod piece;
mod resolvent;
pub(crate) mod run;
mod shortfall;
mod singular;
mod sweep;
mod value_set;
mod walk;
mod witness;
mod working;

mod search;
#[cfg(test)]
mod tests;

pub use crate::family::Member;
pub use claims::{Decision, Map, Margin, Outcome, Quantity, Range, Ranges, Reason, decide, range};
pub use options::Decider;
pub use piece::Piece;
pub use shortfall::{Shortfall, ShortfallCause};
pub use witness::Witness;
