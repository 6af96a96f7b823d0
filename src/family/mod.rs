//! A set of matrices or pencils exactly as it was written: its unknowns, its members, and its
//! enclosure over a box.

mod blocks;
mod companion;
mod coordinates;
mod description;
mod determinant;
mod entries;
mod form;
mod member;
mod multiplicity;
mod spectrum;
mod symmetry;
mod text;
mod unknowns;

pub(crate) use description::Equation;
pub use description::Family;
pub(crate) use determinant::Determinant;
pub(crate) use form::{Affine, BoxEncloser, Form, NoEnclosure};
pub use member::Member;
pub(crate) use unknowns::{Block, Direction, Unknown, Unknowns};
