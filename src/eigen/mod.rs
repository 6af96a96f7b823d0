//! Proved eigenvalues and eigenvectors: one file for each theorem, and the drivers over them.
//!
//! [`eig`] is the common case, and [`Solver`] has the options.

mod basis;
mod eigenbasis;
mod problem;
mod region;
mod similarity;
mod solver;
mod spectrum;
mod verdicts;

pub(crate) use basis::Basis;
pub use region::Region;
pub use solver::{Method, Solver, eig};
pub use spectrum::{Spectrum, Unproved};
pub use verdicts::{Inertia, Verdict};
