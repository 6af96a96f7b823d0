//! The entries of a matrix that are not rational, and the names in them.

use std::collections::BTreeSet;

use crate::Error;
use crate::expression::{Definition, Expression, Operation, Program, first_unmirrored};
use crate::matrix::Matrix;
use crate::scalar::text::{Entry, quote};

#[derive(Clone, Debug, Default)]
pub(crate) struct Formulas {
    /// Each is added to the entry at its place. They are sorted by place.
    pub all: Vec<((usize, usize), Expression)>,
    /// Of two with one name, the first counts.
    pub definitions: Vec<Definition>,
    /// The names on which the entries depend, even where they have become numbers.
    pub used: BTreeSet<String>,
    /// The names that it may have used in their built-in meaning, such as `J` for the imaginary unit.
    pub built_in: BTreeSet<String>,
}

/// The interval that the expression is, if it was written in the entry and has rational ends.
fn own_interval(expression: &Expression) -> Option<Entry> {
    let Operation::Parameter(parameter) = expression.operation() else { return None };
    let [lower, upper] = parameter.rational_ends().filter(|_| parameter.name.starts_with('('))?;
    Entry::between(Entry::Real(lower.clone()), Entry::Real(upper.clone())).ok()
}

impl Formulas {
    /// Returns what an entry can hold of the expression, and keeps the rest. Places must come in order.
    pub fn take_in(&mut self, place: (usize, usize), expression: Expression) -> Entry {
        let (entry, rest) = match expression.operation() {
            Operation::Number(z) if z.im.sign().is_eq() => return Entry::Real(z.re.clone()),
            Operation::Number(z) => return Entry::Complex(z.re.clone(), z.im.clone()),
            Operation::Add(rest, last) => own_interval(last).map(|entry| (entry, rest.clone())),
            _ => own_interval(&expression).map(|entry| (entry, Expression::from(0))),
        }
        .unwrap_or((Entry::ZERO, expression));
        match rest.as_real_number() {
            Some(shift) => entry.shift(shift),
            None => {
                self.all.push((place, rest));
                entry
            }
        }
    }

    /// The entries and the formulas of a matrix of expressions.
    pub fn split(matrix: &Matrix<Expression>) -> (Matrix<Entry>, Self) {
        let mut formulas = Self::default();
        let by_rows = Matrix::from_fn(matrix.ncols(), matrix.nrows(), |j, i| {
            formulas.take_in((i, j), matrix[(i, j)].clone())
        });
        (by_rows.transpose(), formulas)
    }

    fn position(&self, place: (usize, usize)) -> Option<usize> {
        self.all.binary_search_by_key(&place, |placed| placed.0).ok()
    }

    pub fn at(&self, place: (usize, usize)) -> Option<&Expression> {
        self.position(place).map(|k| &self.all[k].1)
    }

    pub fn has_parameters(&self) -> bool {
        !self.all.iter().all(|placed| placed.1.is_constant())
    }

    pub fn are_real(&self) -> bool {
        self.all.iter().all(|placed| placed.1.is_real())
    }

    pub fn program(&self) -> Result<Program, Error> {
        Program::new(self.all.iter().map(|placed| (&placed.1, 0)))
    }

    /// Fails at the first that is not shown to be the conjugate of its mirror image.
    pub fn check_hermitian(&self) -> Result<(), Error> {
        let mirror = |k: usize| self.position((self.all[k].0.1, self.all[k].0.0));
        let Some((i, j)) = first_unmirrored(&self.program()?, mirror).map(|k| self.all[k].0) else {
            return Ok(());
        };
        let cause = "for Hermitian members, an expression must be written as the conjugate of its mirror entry";
        Err(Error::value(cause).at_entry(i, j))
    }

    /// Fails if a name that is used here means something else there.
    pub fn check_agreement(&self, other: &Self) -> Result<(), Error> {
        for name in &self.used {
            let [mine, theirs] = [self, other]
                .map(|all| all.definitions.iter().find(|definition| definition.name == *name));
            let differs = |mine: &&Definition| {
                theirs.map_or(other.built_in.contains(name), |definition| {
                    !definition.agrees_with(mine)
                })
            };
            if let Some(mine) = mine.filter(differs) {
                let cause = format!(
                    "{} has different meanings in the two matrices; define it alike for both",
                    quote(name)
                );
                return Err(Error::value(cause).at_column(mine.place.line, mine.place.column));
            }
        }
        Ok(())
    }
}
