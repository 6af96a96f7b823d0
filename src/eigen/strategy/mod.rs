//! Which theorem to try, on which guess, and when to stop. **A referee can skip all of this**: it
//! cannot build a certificate, so a mistake here costs time or width, and never a false claim.

mod escalation;
mod general;
mod grouping;
mod hermitian;
mod irreducible;
mod pairs;
mod parameters;
mod plan;
mod quality;
mod structure;

pub use escalation::{Escalation, Stop};
#[cfg(test)]
pub(super) use general::General;
pub(super) use plan::Plan;
