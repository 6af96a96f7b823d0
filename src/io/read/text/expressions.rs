//! One cell that may be an expression.

use std::cell::RefCell;

use super::element;
use crate::exact::Formulas;
use crate::expression::{Place, Scope, names_in};
use crate::scalar::text::Entry;
use crate::{Error, ErrorKind};

/// The state of a reading in which entries may be expressions.
pub(super) struct Expressions {
    pub scope: RefCell<Scope>,
    pub uses_names: bool,
}

/// Whether a cell is made of numbers and signs alone, as a date or a run of Fortran's fields is.
fn is_bare_sum(cell: &str) -> bool {
    !cell.contains(['(', '[', '*', '^', '±', '√']) && names_in(cell).next().is_none()
}

impl Expressions {
    /// The entry of a cell, or what is left of it once `formulas` has taken the rest.
    pub fn entry(
        &self,
        cell: &str,
        place: impl FnOnce() -> Place,
        at: (usize, usize),
        is_table: bool,
        formulas: &mut Formulas,
    ) -> Result<Entry, Error> {
        let mut scope = self.scope.borrow_mut();
        if !scope.is_mentioned_in(cell) {
            match element::parse(cell) {
                Err(error)
                    if error.kind() == ErrorKind::Syntax && !(is_table && is_bare_sum(cell)) => {}
                plain => return plain,
            }
        }
        Ok(formulas.take_in(at, scope.entry(cell, place(), at)?))
    }
}
