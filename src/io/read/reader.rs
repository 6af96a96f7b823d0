//! The options and limits of reading.

use crate::exact::{ExactMatrix, Formulas};
use crate::scalar::text::Entry;
use crate::{Ball, Error, Precision, memory};

/// This much of a long input is tried first, so that one beyond the limits is refused early.
pub(super) const PREVIEW: usize = 1 << 19;

/// The character that separates the whole part of a number from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`. A comma inside a cell may separate thousands.
    Point,
    /// `1.234,5`. A point may separate thousands, and commas do not separate cells.
    Comma,
}

/// Reads a matrix in any supported format, which it recognises by content: Matrix Market,
/// Harwell–Boeing, NumPy `.npy`, and text of many layouts; with the `files` feature also `.npz`,
/// MATLAB `.mat`, `.xlsx`, gzip, and text in UTF-16 or a Windows code page.
///
/// The [advice](Error::note) of an error names these methods.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reader {
    pub(super) square: bool,
    pub(super) max_order: usize,
    #[cfg_attr(not(feature = "files"), allow(dead_code, reason = "nothing is compressed"))]
    pub(super) max_expansion: u64,
    pub(super) variable: Option<String>,
    pub(super) decimal: Option<Decimal>,
    pub(super) header: bool,
    pub(super) index: bool,
    pub(super) numeric_labels: bool,
    pub(super) sum_duplicates: bool,
    pub(super) parameters: Vec<String>,
    pub(super) inherited: Formulas,
    proof: Option<Precision>,
}

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

impl Reader {
    /// The defaults: square matrices up to order 10,000, which expand to at most 256 MiB.
    pub fn new() -> Self {
        Self {
            square: true,
            max_order: 10_000,
            max_expansion: 256 << 20,
            variable: None,
            decimal: None,
            header: false,
            index: false,
            numeric_labels: true,
            sum_duplicates: false,
            parameters: Vec::new(),
            inherited: Formulas::default(),
            proof: None,
        }
    }

    /// Whether the matrix must be square. If not, a text that is only `[a, b]` is a row and no interval.
    pub fn square(self, square: bool) -> Self {
        Self { square, ..self }
    }

    /// The most rows or columns to accept.
    pub fn max_order(self, max_order: usize) -> Self {
        Self { max_order, ..self }
    }

    /// The most bytes that compressed data may expand to.
    pub fn max_expansion(self, bytes: u64) -> Self {
        Self { max_expansion: bytes, ..self }
    }

    /// The variable or the sheet to take from a file that names several. `Problem.A` is a field of
    /// a struct or of a JSON object.
    pub fn variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    /// Sets a name for a text matrix, as in `k = [3, 5]`. It overrides the file's own definition.
    pub fn parameter(mut self, definition: impl Into<String>) -> Self {
        self.parameters.push(definition.into());
        self
    }

    /// Lets a text matrix use the names of another, as the B of a pencil uses those of A.
    pub fn names_from(self, other: &ExactMatrix) -> Self {
        Self { inherited: other.formulas().clone(), ..self }
    }

    /// Settles the decimal separator of a table.
    pub fn decimal(self, decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// Declares that a table has a row of column labels, even if they are numbers.
    pub fn header(self, header: bool) -> Self {
        Self { header, ..self }
    }

    /// Declares that the first column of a table holds row labels, even if they are numbers.
    pub fn index(self, index: bool) -> Self {
        Self { index, ..self }
    }

    /// Declares that numbers in the first row or column of a table are entries, though they count
    /// up as labels do.
    pub fn no_labels(self, no_labels: bool) -> Self {
        Self { numeric_labels: !no_labels, ..self }
    }

    /// Whether entries of a sparse format at the same place are added exactly, and not refused.
    pub fn sum_duplicates(self, sum_duplicates: bool) -> Self {
        Self { sum_duplicates, ..self }
    }

    /// Refuses a matrix as soon as its size is known if memory could not hold a proof at this
    /// precision too. Without this, only the matrix must fit, and the proof checks for itself.
    pub fn leave_room_for_proof(self, precision: Precision) -> Self {
        Self { proof: Some(precision), ..self }
    }

    /// The names that [`Reader::parameter`] has set.
    pub(crate) fn given_names(&self) -> impl Iterator<Item = &str> {
        self.parameters.iter().map(|given| given.split('=').next().unwrap_or_default().trim())
    }

    /// The error for a matrix with at least this many rows or columns.
    pub(super) fn too_large(&self, size: usize) -> Error {
        Error::limit(format!("the order is {size} or more, above the limit of {}", self.max_order))
            .advise("{max_order} raises it")
    }

    pub(super) fn check_shape(&self, rows: usize, columns: usize) -> Result<(), Error> {
        if rows.max(columns) > self.max_order {
            return Err(self.too_large(rows.max(columns)));
        }
        if self.square && rows != columns {
            return Err(Error::shape(format!(
                "the matrix is not square: it is {rows} × {columns}"
            )));
        }
        // A short coordinate file can ask for any size.
        let proof = self
            .proof
            .map_or(0, |precision| size_of::<Ball>() + memory::proof_bytes(precision.bits(), 1));
        memory::check((rows, columns), proof.max(size_of::<Entry>() + size_of::<u32>()))
    }
}
