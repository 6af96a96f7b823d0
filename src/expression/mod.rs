//! Formulas in named parameters: how they are written, and what they enclose over a box.

mod enclosure;
mod fold;
mod linear;
mod listing;
mod mirror;
mod node;
mod parse;
mod polynomial;
mod print;
mod program;
mod scope;
mod terms;

pub(crate) use enclosure::{Evaluator, Side, Undefined};
pub(crate) use linear::Linear;
pub(crate) use listing::Listing;
pub(crate) use mirror::first_unmirrored;
pub use node::Expression;
pub(crate) use node::{Operation, Parameter};
pub(crate) use parse::{LINE_ENDS, Place, UNITS, is_built_in, is_identifier, mentions, names_in};
pub(crate) use polynomial::Polynomial;
pub(crate) use program::{MAX_PARAMETERS, Program};
pub(crate) use scope::{Definition, Scope};
pub(crate) use terms::SharedTerms;
