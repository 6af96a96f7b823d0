//! The text that the dialects read, and the step from its cells to a matrix.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::expressions::Expressions;
use super::quotes::unquote;
use super::{element, units};
use crate::exact::{ExactMatrix, Formulas};
use crate::expression::{Definition, LINE_ENDS, Place};
use crate::io::read::reader::Reader;
use crate::matrix::Matrix;
use crate::scalar::text::{Entry, quote};
use crate::{Error, ErrorKind};

/// The cells of one row, as slices of the [`Source`].
pub(super) type Row<'a> = Vec<&'a str>;

/// A row and a column, both counted from 1, and the cell that stands there.
pub(super) type Placed<'a> = (usize, usize, &'a str);

/// `1 entry`, `2 entries`.
pub(super) fn entries_phrase(count: usize) -> String {
    format!("{count} {}", if count == 1 { "entry" } else { "entries" })
}

/// A text, with every line in its old place.
pub(super) struct Source<'a> {
    pub(super) text: Cow<'a, str>,
    /// The offset of each line end.
    pub(super) line_ends: Vec<usize>,
    /// If entries may be expressions, what reads them.
    pub(super) expressions: Option<&'a Expressions>,
}

impl<'a> Source<'a> {
    pub(super) fn new(text: Cow<'a, str>) -> Self {
        let mut line_ends = Vec::from_iter(text.match_indices('\n').map(|(at, _)| at));
        line_ends.extend(text.match_indices('\r').map(|(at, _)| at));
        line_ends.sort();
        Self { line_ends, text, expressions: None }
    }

    /// The text with spaces in place of all but these slices, which are in order. Each character
    /// keeps its line and its column.
    pub(super) fn keeping(&self, slices: &[&str]) -> String {
        let (mut kept, mut done) = (String::with_capacity(self.text.len()), 0);
        for slice in slices {
            let before = self.text[done..self.offset(slice)].chars();
            kept.extend(before.map(|c| if LINE_ENDS.contains(&c) { c } else { ' ' }));
            kept.push_str(slice);
            done = self.offset(slice) + slice.len();
        }
        kept
    }

    /// The definitions on which the entries that were read so far depend.
    pub(super) fn used_definitions(&self) -> Vec<Definition> {
        let used = |state: &Expressions| state.scope.borrow().used_definitions().cloned().collect();
        self.expressions.map_or(Vec::new(), used)
    }

    pub(super) fn with_expressions(self, expressions: &'a Expressions) -> Self {
        Self { expressions: Some(expressions), ..self }
    }

    /// Whether the matrix uses a defined name, so that no word in it is a label.
    pub(super) fn uses_names(&self) -> bool {
        self.expressions.is_some_and(|state| state.uses_names)
    }

    pub(super) fn offset(&self, slice: &str) -> usize {
        slice.as_ptr().addr().saturating_sub(self.text.as_ptr().addr())
    }

    /// The line and the column at which a slice of the text starts.
    pub(super) fn place(&self, slice: &str) -> Place {
        let line = self.line(slice);
        let start = line.checked_sub(2).map_or(0, |above| self.line_ends[above] + 1);
        let before = self.text.get(start..self.offset(slice)).unwrap_or_default();
        Place { line: Some(line), column: 1 + before.chars().count() }
    }

    /// The line on which a slice of the text starts.
    pub(super) fn line(&self, slice: &str) -> usize {
        1 + self.line_ends.partition_point(|end| *end < self.offset(slice))
    }

    /// The lines that are not blank, without the spaces around them.
    pub(super) fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty())
    }

    /// The error that quotes a slice of the text and names its line.
    pub(super) fn refuse(&self, slice: &str, cause: &str) -> Error {
        self.error(ErrorKind::Syntax, slice, cause)
    }

    /// Likewise for a slice with two readings.
    pub(super) fn refuse_ambiguous(&self, slice: &str, cause: &str) -> Error {
        self.error(ErrorKind::Ambiguous, slice, cause)
    }

    fn error(&self, kind: ErrorKind, slice: &str, cause: &str) -> Error {
        let slice = slice.trim_start();
        let shown = quote(slice.split(LINE_ENDS).next().unwrap_or_default());
        Error::new(kind, format!("{shown} {cause}")).on_line(self.line(slice))
    }

    /// The matrix that is zero but for these cells. `heading` is what declared the shape.
    pub(super) fn sparse(
        &self,
        heading: &str,
        (rows, columns): (usize, usize),
        cells: &[Placed<'_>],
        reader: &Reader,
        parse: impl Fn(&str) -> Result<Entry, Error>,
    ) -> Result<ExactMatrix, Error> {
        self.refuse_names()?;
        reader.check_shape(rows, columns).map_err(|error| error.on_line(self.line(heading)))?;
        if rows == 0 || columns == 0 {
            return Err(self.refuse(heading, "declares an empty matrix"));
        }
        let mut entries = Matrix::from_fn(rows, columns, |_, _| Entry::ZERO);
        let mut lines = Matrix::from_fn(rows, columns, |_, _| 0);
        for &(row, column, cell) in cells {
            if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
                return Err(
                    self.refuse(cell, &format!("lies outside the {rows} × {columns} matrix"))
                );
            }
            let (i, j, line) = (row - 1, column - 1, self.line(cell));
            if lines[(i, j)] != 0 {
                return Err(self.refuse(cell, "is the second entry at its place"));
            }
            entries[(i, j)] = parse(cell).map_err(|error| error.on_line(line).at_entry(i, j))?;
            lines[(i, j)] = u32::try_from(line).unwrap_or(u32::MAX);
        }
        Ok(ExactMatrix::new(entries, Some(lines)))
    }

    /// The matrix of these rows, none of them empty. `parse` reads the cells that are not empty,
    /// row by row.
    pub(super) fn matrix(
        &self,
        rows: &[Row<'_>],
        reader: &Reader,
        mut parse: impl FnMut(&str) -> Result<Entry, Error>,
    ) -> Result<ExactMatrix, Error> {
        self.refuse_names()?;
        self.assemble(rows, reader, |cell, _| parse(cell))
    }

    /// A name such as `J` would otherwise be taken for the imaginary unit.
    fn refuse_names(&self) -> Result<(), Error> {
        let cause =
            "names can stand only in a table or in brackets, with no type, factor or decimal comma";
        if self.uses_names() { Err(Error::syntax(cause)) } else { Ok(()) }
    }

    /// Like [`Self::matrix`] for cells that mean what they say, which may then be expressions.
    pub(super) fn plain_matrix(
        &self,
        rows: &[Row<'_>],
        is_table: bool,
        reader: &Reader,
    ) -> Result<ExactMatrix, Error> {
        let mut formulas = Formulas::default();
        let matrix = self.assemble(rows, reader, |cell, at| {
            let cell = unquote(cell);
            match self.expressions {
                Some(expressions) => {
                    expressions.entry(cell, || self.place(cell), at, is_table, &mut formulas)
                }
                None => element::parse(cell),
            }
        })?;
        Ok(matrix.with_formulas(formulas))
    }

    fn assemble(
        &self,
        rows: &[Row<'_>],
        reader: &Reader,
        mut parse: impl FnMut(&str, (usize, usize)) -> Result<Entry, Error>,
    ) -> Result<ExactMatrix, Error> {
        let columns = rows.first().map_or(0, Vec::len);
        let mut entries = Vec::new();
        let mut lines = Vec::new();
        entries.reserve_exact(rows.iter().map(Vec::len).sum());
        let mut units = BTreeSet::new();
        for (i, row) in rows.iter().enumerate() {
            for (j, cell) in row.iter().enumerate() {
                let entry = if cell.is_empty() {
                    Err(Error::syntax("the cell is empty"))
                } else {
                    parse(cell, (i, j))
                };
                entries.push(entry.map_err(|error| error.on_line(self.line(cell)).at_entry(i, j))?);
                units.extend(units::named_in(cell));
                lines.push(u32::try_from(self.line(cell)).unwrap_or(0));
            }
            if row.len() != columns {
                let cause = format!(
                    "the row has {}, and the row on line {} has {columns}",
                    entries_phrase(row.len()),
                    self.line(rows[0][0])
                );
                return Err(Error::syntax(cause).on_line(self.line(row[0])));
            }
        }
        reader
            .check_shape(rows.len(), columns)
            .map_err(|error| error.on_line(rows.last().map_or(1, |row| self.line(row[0]))))?;
        let entries = Matrix::from_fn(rows.len(), columns, |i, j| {
            std::mem::replace(&mut entries[i * columns + j], Entry::ZERO)
        });
        let lines = Matrix::from_fn(rows.len(), columns, |i, j| lines[i * columns + j]);
        let definitions = self.used_definitions();
        units.extend(definitions.iter().flat_map(|definition| units::named_in(&definition.text)));
        if let Some(expressions) = self.expressions {
            units.retain(|unit| !expressions.scope.borrow().is_mentioned_in(unit));
        }
        Ok(ExactMatrix::new(entries, Some(lines)).with_assumed(units.into_iter().map(units::note)))
    }
}
