//! From listed entries to a matrix, for every format that lists them.

use std::ops::Range;

use super::numeric::Format;
use super::{ExactMatrix, Reader};
use crate::Error;
use crate::matrix::{Field, Matrix};
use crate::scalar::text::Entry;

/// What a listed entry implies across the diagonal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

impl Symmetry {
    fn mirror(self, entry: &Entry) -> Option<Entry> {
        match (self, entry) {
            (Self::General, _) => None,
            (Self::Skew, _) => Some(entry.clone().negate()),
            (Self::Hermitian, Entry::Complex(re, im)) => {
                Some(Entry::Complex(re.clone(), im.clone().negate()))
            }
            _ => Some(entry.clone()),
        }
    }

    /// An entry on the diagonal is its own mirror image.
    fn check_diagonal(self, entry: &Entry) -> Result<(), Error> {
        let Some((re, im)) = entry.as_point() else { return Ok(()) };
        match self {
            Self::Skew if re.sign().is_ne() || im.sign().is_ne() => Err(Error::value(
                "the matrix is declared skew-symmetric, but this diagonal entry is not zero",
            )),
            Self::Hermitian if im.sign().is_ne() => Err(Error::value(
                "the matrix is declared Hermitian, but this diagonal entry is not real",
            )),
            _ => Ok(()),
        }
    }
}

/// What a file declares before it lists its entries.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub rows: usize,
    pub columns: usize,
    pub field: Field,
    pub symmetry: Symmetry,
    /// If the format defines entries at one place as a sum: the arithmetic of that sum.
    pub summed_in: Option<Format>,
}

impl Layout {
    /// Checks the shape against the limits and the symmetry.
    pub fn check(&self, reader: &Reader) -> Result<(), Error> {
        let Self { rows, columns, .. } = *self;
        reader.check_shape(rows, columns)?;
        if self.symmetry != Symmetry::General && rows != columns {
            return Err(Error::shape(format!(
                "the matrix has a symmetry but is not square: it is {rows} × {columns}"
            )));
        }
        Ok(())
    }
}

/// A matrix that is zero wherever no entry has been added.
pub(super) struct Assembly {
    layout: Layout,
    sum_duplicates: bool,
    entries: Matrix<Entry>,
    is_listed: Matrix<bool>,
    /// For text, the line that gave each entry.
    lines: Option<Matrix<u32>>,
}

impl Assembly {
    pub fn new(layout: Layout, reader: &Reader) -> Result<Self, Error> {
        layout.check(reader)?;
        crate::scalar::check_environment()?;
        Ok(Self {
            layout,
            sum_duplicates: reader.sum_duplicates,
            entries: Matrix::filled(layout.rows, layout.columns, Entry::ZERO),
            is_listed: Matrix::filled(layout.rows, layout.columns, false),
            lines: None,
        })
    }

    /// Adds an entry and its mirror image. Rows and columns count from 0.
    pub fn add(
        &mut self,
        (i, j): (usize, usize),
        entry: Entry,
        line: Option<usize>,
    ) -> Result<(), Error> {
        let locate = |error: Error| error.at_entry(i, j).on_line(line);
        let Layout { rows, columns, symmetry, .. } = self.layout;
        if i >= rows || j >= columns {
            let cause = format!("the entry lies outside the {rows} × {columns} matrix");
            return Err(locate(Error::value(cause)));
        }
        let mirror = if i == j {
            symmetry.check_diagonal(&entry).map_err(locate)?;
            None
        } else {
            symmetry.mirror(&entry)
        };
        self.put((i, j), entry, line).map_err(locate)?;
        mirror.map_or(Ok(()), |mirror| self.put((j, i), mirror, line).map_err(locate))
    }

    fn put(&mut self, at: (usize, usize), entry: Entry, line: Option<usize>) -> Result<(), Error> {
        self.entries[at] = if self.is_listed[at] { self.total(at, &entry)? } else { entry };
        self.is_listed[at] = true;
        if let Some(line) = line {
            let Layout { rows, columns, .. } = self.layout;
            let lines = self.lines.get_or_insert_with(|| Matrix::filled(rows, columns, 0));
            lines[at] = u32::try_from(line).unwrap_or(u32::MAX);
        }
        Ok(())
    }

    /// The exact sum of an entry and the earlier ones at its place, if that is what the file means.
    fn total(&self, at: (usize, usize), entry: &Entry) -> Result<Entry, Error> {
        if let Some((old, new)) = self.entries[at].as_point().zip(entry.as_point()) {
            let (re, im) = (old.0.add(new.0), old.1.add(new.1));
            let is_exact = |format: Format| format.holds(&re) && format.holds(&im);
            if self.sum_duplicates || self.layout.summed_in.is_some_and(is_exact) {
                return Ok(match self.layout.field {
                    Field::Real => Entry::Real(re),
                    Field::Complex => Entry::Complex(re, im),
                });
            }
        }
        let cause = match (&self.lines, self.layout.summed_in) {
            (Some(lines), _) => format!("line {} gives this entry too", lines[at]),
            (None, None) => "the file gives this entry twice".into(),
            (None, Some(_)) => {
                "the file gives this entry twice, and its number type cannot hold the sum".into()
            }
        };
        Err(Error::ambiguous(cause).advise("say {sum_duplicates=true} to add the two exactly"))
    }

    pub fn finish(self) -> ExactMatrix {
        ExactMatrix::new(self.entries, self.lines).with_field(self.layout.field)
    }
}

/// For compressed rows or columns: which of the `stored` entries belong to each. The pointers
/// count from 0. MATLAB and SciPy allow spare room after the last.
pub(super) fn spans(pointers: &[usize], stored: usize) -> Result<Vec<Range<usize>>, Error> {
    if pointers.first() != Some(&0) || !pointers.is_sorted() || pointers.last() > Some(&stored) {
        return Err(Error::syntax(
            "the pointers of the sparse matrix do not run in order through its stored entries",
        ));
    }
    Ok(pointers.windows(2).map(|pair| pair[0]..pair[1]).collect())
}
