//! The options and limits of reading, and the choice of format by content.

use std::io::Read;
use std::str::FromStr;

use super::{ExactMatrix, decode, market, npy, text};
use crate::scalar::text::Entry;
use crate::{Error, ErrorKind, Matrix, RigorousScalar};

/// This much of a long input is tried first, so that one beyond the limits is refused early.
pub(super) const PREVIEW: usize = 1 << 19;
/// A file may spend this many bytes on each entry of the largest matrix.
const BYTES_PER_ENTRY: u64 = 128;

/// The character that separates the whole part of a number from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`. A comma inside a cell may separate thousands.
    Point,
    /// `1.234,5`. A point may separate thousands, and commas do not separate cells.
    Comma,
}

/// Reads a matrix in any supported format, which it recognises by content: Matrix Market, NumPy
/// `.npy`, and text of many layouts; with the `files` feature also MATLAB `.mat`, gzip, and text
/// in UTF-16 or a Windows code page.
///
/// Messages name the command's options, which match these methods.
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
    pub(super) sum_duplicates: bool,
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
            sum_duplicates: false,
        }
    }

    /// Whether the matrix must be square. Only then are a numeric header and index recognised
    /// without the options, because the shape is what gives them away.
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

    /// The variable to take from a `.mat` file.
    pub fn variable(self, name: impl Into<String>) -> Self {
        Self { variable: Some(name.into()), ..self }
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

    /// Whether Matrix Market entries at the same place are added, and not refused.
    pub fn sum_duplicates(self, sum_duplicates: bool) -> Self {
        Self { sum_duplicates, ..self }
    }

    /// Reads a file or a stream to its end.
    ///
    /// # Errors
    /// Reading failed, or as for [`Reader::read_bytes`].
    pub fn read(&self, mut input: impl Read) -> Result<ExactMatrix, Error> {
        let mut bytes = Vec::new();
        input.by_ref().take(PREVIEW as u64).read_to_end(&mut bytes)?;
        self.preview(&bytes)?;
        let limit =
            (self.max_order.max(1024) as u64).saturating_pow(2).saturating_mul(BYTES_PER_ENTRY);
        if input.take(limit).read_to_end(&mut bytes)? as u64 == limit {
            return Err(Error::limit(format!(
                "the input is longer than {limit} bytes; --max-order raises the limit"
            )));
        }
        self.dispatch(&bytes, true)
    }

    /// Reads the contents of a file.
    ///
    /// # Errors
    /// They are malformed, ambiguous or beyond the limits, or an entry is NaN or infinite. The
    /// error names the line, or for binary formats the entry.
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<ExactMatrix, Error> {
        self.preview(bytes)?;
        self.dispatch(bytes, true)
    }

    /// Refuses a long input whose beginning already breaks a limit, or is not a matrix at all.
    pub(super) fn preview(&self, bytes: &[u8]) -> Result<(), Error> {
        match bytes.get(..PREVIEW).map(|start| self.dispatch(start, false)) {
            Some(Err(error))
                if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Unsupported) =>
            {
                Err(error)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn dispatch(&self, bytes: &[u8], may_be_gzip: bool) -> Result<ExactMatrix, Error> {
        let unsupported = |cause: &str| Err(Error::new(ErrorKind::Unsupported, cause));
        // The text of a .mat header is free, but its version and byte order are not.
        let is_matlab = bytes.starts_with(b"MATLAB")
            && matches!(bytes.get(124..128), Some([0, _, b'I', b'M'] | [_, 0, b'M', b'I']));
        match bytes {
            [0x1f, 0x8b, ..] if !may_be_gzip => Err(Error::syntax("the file is compressed twice")),
            #[cfg(feature = "files")]
            [0x1f, 0x8b, ..] => self.dispatch(&super::inflate::gunzip(bytes, self)?, false),
            #[cfg(feature = "files")]
            _ if is_matlab => super::matlab::read(bytes, self),
            _ if is_matlab || bytes.starts_with(&[0x1f, 0x8b]) => {
                unsupported("reading .mat and gzip files needs the feature `files`")
            }
            [b'P', b'K', 3, 4, ..] => unsupported(
                "this is a zip archive (.npz, .xlsx): save the one matrix with numpy.save, or as CSV",
            ),
            [0x89, b'H', b'D', b'F', ..] => unsupported(
                "this is an HDF5 file: save the matrix with save('A.mat', 'A', '-v7'), or as text",
            ),
            _ if self.variable.is_some() && !bytes.starts_with(b"MATLAB") => {
                Err(Error::value("--variable applies only to .mat files"))
            }
            _ if bytes.starts_with(npy::MAGIC) => npy::read(bytes, self),
            _ => {
                let text = decode::decode(bytes)?;
                if market::recognises(&text) {
                    market::read(&text, self)
                } else {
                    text::read(&text, self)
                }
            }
        }
    }

    /// The error for a matrix with at least this many rows or columns.
    pub(super) fn too_large(&self, size: usize) -> Error {
        Error::limit(format!(
            "the order is {size} or more, above the limit of {}; --max-order raises it",
            self.max_order
        ))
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
        // A short coordinate file can ask for any size, and a failed allocation would abort.
        let fits = rows
            .checked_mul(columns)
            .is_some_and(|count| Vec::<Entry>::new().try_reserve_exact(count).is_ok());
        if fits {
            Ok(())
        } else {
            Err(Error::limit(format!("a {rows} × {columns} matrix does not fit in memory")))
        }
    }
}

/// Reads a matrix of any shape from text such as `[1 2; 3 4]`, and encloses it at 53 bits.
impl<S: RigorousScalar> FromStr for Matrix<S> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Reader::new().square(false).read_bytes(text.as_bytes())?.enclose()
    }
}

/// Prints the entries as `[a, b;` and so on, one row a line, which parses back to a superset.
impl<T: std::fmt::Display> std::fmt::Display for Matrix<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // The parentheses keep a lone interval from reading as a row of two numbers.
        let (open, close) =
            if self.ncols() == 1 || self.nrows() == 1 { ("(", ")") } else { ("", "") };
        f.write_str("[")?;
        for (i, j) in (0..self.nrows()).flat_map(|i| (0..self.ncols()).map(move |j| (i, j))) {
            let entry = f.precision().map_or_else(
                || self[(i, j)].to_string(),
                |digits| format!("{:.digits$}", self[(i, j)]),
            );
            let (open, close) = if entry.starts_with('[') { (open, close) } else { ("", "") };
            write!(
                f,
                "{}{open}{entry}{close}",
                if j > 0 {
                    ", "
                } else if i > 0 {
                    ";\n "
                } else {
                    ""
                }
            )?;
        }
        f.write_str("]")
    }
}
