//! Input as it was written, and what integer arithmetic decides about it.
//!
//! No radius can show that two eigenvalues are equal, or that one lies on an axis. The
//! characteristic polynomial can. `docs/proofs/exact.md` has the arguments.

mod characteristic;
mod facts;
mod formulas;
mod matrix;
mod modular;
mod polynomial;
mod rank;
mod rational;
mod written;

pub(crate) use characteristic::determinant;
pub(crate) use facts::{Facts, Mirror, TooMuchWork};
pub(crate) use formulas::Formulas;
pub use matrix::ExactMatrix;
pub(crate) use rank::{Span, SparseVector};
pub(crate) use rational::Rational;
pub(crate) use written::Written;
