//! The options and limits of reading, and the choice of format by content.

use super::{ExactMatrix, market};
use crate::Error;
use crate::scalar::text::Entry;

/// Reads a matrix.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    square: bool,
}

impl Reader {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to refuse a matrix that is not square, at the line that shows it.
    pub fn square(self, square: bool) -> Self {
        Self { square }
    }

    /// Reads a Matrix Market file.
    ///
    /// # Errors
    /// The file is malformed.
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<ExactMatrix, Error> {
        if bytes.starts_with(super::npy::MAGIC) {
            return super::npy::read(bytes, self);
        }
        let text = String::from_utf8_lossy(bytes);
        if !market::recognises(&text) {
            return Err(Error::syntax("the Matrix Market banner is missing").on_line(1));
        }
        market::read(&text, self)
    }

    pub(super) fn check_shape(&self, rows: usize, columns: usize) -> Result<(), Error> {
        if rows.max(columns) > 10_000 {
            return Err(Error::limit("the order is above 10000"));
        }
        if self.square && rows != columns {
            return Err(Error::shape(format!(
                "the matrix is not square: it is {rows} × {columns}"
            )));
        }
        Ok(())
    }

    pub(super) fn repeated(&self, _: &Entry, _: &Entry, earlier: u32) -> Result<Entry, Error> {
        Err(Error::ambiguous(format!("line {earlier} gives this entry too")))
    }
}
