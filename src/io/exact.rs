//! A matrix exactly as a file gives it, before any rounding.

use crate::Error;
use crate::matrix::{Field, Matrix};
use crate::scalar::text::{Entry, Number};
use crate::scalar::{Precision, RigorousScalar, check_environment};

/// The numbers and intervals of a file, held exactly, to be enclosed in any backend at any
/// precision.
#[derive(Clone, Debug)]
pub struct ExactMatrix {
    entries: Matrix<Entry>,
    field: Field,
    /// For text, the line on which each stored entry stands; zero where there is none.
    lines: Option<Matrix<u32>>,
}

impl ExactMatrix {
    pub(super) fn new(entries: Matrix<Entry>, lines: Option<Matrix<u32>>) -> Self {
        let complex = entries.as_slice().iter().any(Entry::is_complex);
        Self { entries, field: if complex { Field::Complex } else { Field::Real }, lines }
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.entries.nrows()
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.entries.ncols()
    }

    /// Complex if any entry is written with an imaginary part, even a zero one.
    pub fn field(&self) -> Field {
        self.field
    }

    /// Whether this is a single matrix that equals its conjugate transpose exactly.
    ///
    /// The enclosure of such a matrix has other members too, unless every entry is a
    /// floating-point number. Pass the answer to [`Solver::hermitian`](crate::Solver::hermitian).
    pub fn is_hermitian(&self) -> bool {
        let mirrored =
            |i, j| match (self.entries[(i, j)].as_point(), self.entries[(j, i)].as_point()) {
                (Some((re, im)), Some((other_re, other_im))) => {
                    re.compare(other_re).is_eq()
                        && im.compare(&Number::negate(other_im.clone())).is_eq()
                }
                _ => false,
            };
        self.nrows() == self.ncols() && (0..self.ncols()).all(|j| (0..=j).all(|i| mirrored(i, j)))
    }

    /// Replaces each number by the nearest double, for files whose decimals stand for doubles.
    /// The radius in `m ± r` stays exact.
    ///
    /// # Errors
    /// A number is beyond the range of a double.
    pub fn round_to_binary64(mut self) -> Result<Self, Error> {
        check_environment()?;
        for j in 0..self.ncols() {
            for i in 0..self.nrows() {
                let rounded = self.entries[(i, j)].round_to_binary64();
                rounded.map_err(|error| self.locate(error.at_entry(i, j)))?;
            }
        }
        Ok(self)
    }

    /// Encloses every entry in backend `S`, at 53 bits.
    ///
    /// # Errors
    /// An entry is beyond the range of the backend.
    pub fn enclose<S: RigorousScalar>(&self) -> Result<Matrix<S>, Error> {
        self.enclose_at(Precision::BINARY64)
    }

    /// Encloses every entry in backend `S`, at this precision if the backend has a choice.
    ///
    /// # Errors
    /// An entry is beyond the range of the backend.
    pub fn enclose_at<S: RigorousScalar>(&self, precision: Precision) -> Result<Matrix<S>, Error> {
        check_environment()?;
        self.entries
            .try_map(|_, _, entry| entry.enclose(precision))
            .map_err(|error| self.locate(error))
    }

    /// Adds the line of the file to an error that names an entry of this matrix.
    pub fn locate(&self, error: Error) -> Error {
        match error.entry().and_then(|(i, j)| self.lines.as_ref()?.get(i, j)) {
            Some(&line) if line > 0 => error.on_line(line as usize),
            _ => error,
        }
    }
}
