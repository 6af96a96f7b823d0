//! Storage.

use std::ops::{Index, IndexMut};

use num_traits::{One, Zero};

use super::Threads;
use crate::Error;

/// A dense matrix, stored by columns.
///
/// With entries of a [`RigorousScalar`](crate::RigorousScalar) it is an interval matrix: its
/// *members* are the matrices that take each entry from the corresponding set, independently.
///
/// It then has the operators `+`, `-` and `*`, also between references, and `*` with a scalar on the
/// right. Where shapes do not fit they give unbounded entries, which no proof accepts.
///
/// Indexing with `matrix[(row, column)]` panics out of range, as it does for a slice;
/// [`Matrix::get`] does not.
///
/// ```
/// use radiipol::{Ball, Field, Matrix};
///
/// let points = Matrix::from_rows([[1.0, 2.0], [3.0, 4.0]])?;
/// let wide = Matrix::<Ball>::from_points(&points)?.widen("0.01", Field::Real)?;
/// assert!(wide[(0, 1)].lower() <= 1.99);
/// # Ok::<(), radiipol::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix<T> {
    rows: usize,
    columns: usize,
    entries: Vec<T>,
}

impl<T> Matrix<T> {
    /// The matrix whose entry in row `i` and column `j` is `entry(i, j)`.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut entries = Vec::with_capacity(rows.saturating_mul(columns));
        for j in 0..columns {
            entries.extend((0..rows).map(|i| entry(i, j)));
        }
        Self { rows, columns, entries }
    }

    /// The matrix with these entries, column after column.
    ///
    /// # Errors
    /// Their number is not `rows · columns`.
    pub fn from_column_major(rows: usize, columns: usize, entries: Vec<T>) -> Result<Self, Error> {
        if rows.checked_mul(columns) != Some(entries.len()) {
            let count = entries.len();
            return Err(Error::shape(format!(
                "the number of entries, {count}, does not fit a {rows} × {columns} matrix"
            )));
        }
        Ok(Self { rows, columns, entries })
    }

    /// The matrix with these rows.
    ///
    /// # Errors
    /// The rows differ in length.
    pub fn from_rows<R: IntoIterator<Item = T>>(
        rows: impl IntoIterator<Item = R>,
    ) -> Result<Self, Error> {
        let mut rows: Vec<_> =
            rows.into_iter().map(|row| Vec::from_iter(row).into_iter()).collect();
        let columns = rows.first().map_or(0, ExactSizeIterator::len);
        if let Some(i) = rows.iter().position(|row| row.len() != columns) {
            let length = rows[i].len();
            return Err(Error::shape(format!(
                "row {} has length {length}, and row 1 has length {columns}",
                i + 1
            )));
        }
        let mut entries = Vec::with_capacity(rows.len() * columns);
        for _ in 0..columns {
            entries.extend(rows.iter_mut().filter_map(Iterator::next));
        }
        Ok(Self { rows: rows.len(), columns, entries })
    }

    /// The matrix with this one column.
    pub fn from_column(entries: Vec<T>) -> Self {
        Self { rows: entries.len(), columns: 1, entries }
    }

    /// The number of rows.
    #[inline]
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    #[inline]
    pub fn ncols(&self) -> usize {
        self.columns
    }

    /// The entry, if there is one at this place.
    pub fn get(&self, row: usize, column: usize) -> Option<&T> {
        (row < self.rows && column < self.columns).then(|| &self[(row, column)])
    }

    /// The entries, column after column.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        &self.entries
    }

    /// The columns in order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = &[T]> {
        (0..self.columns).map(|j| self.column(j))
    }

    /// The matrix of the images of the entries.
    pub fn map<U>(&self, image: impl FnMut(&T) -> U) -> Matrix<U> {
        Matrix {
            rows: self.rows,
            columns: self.columns,
            entries: self.entries.iter().map(image).collect(),
        }
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self
    where
        T: Clone,
    {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone())
    }

    /// The identity matrix.
    pub fn identity(order: usize) -> Self
    where
        T: Zero + One,
    {
        Self::from_fn(order, order, |i, j| if i == j { T::one() } else { T::zero() })
    }

    /// Like [`Matrix::map`], and an error gets the place of its entry.
    pub(crate) fn try_map<U>(
        &self,
        mut image: impl FnMut(usize, usize, &T) -> Result<U, Error>,
    ) -> Result<Matrix<U>, Error> {
        let mut entries = Vec::with_capacity(self.entries.len());
        for (j, column) in self.columns().enumerate() {
            for (i, entry) in column.iter().enumerate() {
                entries.push(image(i, j, entry).map_err(|error| error.at_entry(i, j))?);
            }
        }
        Ok(Matrix { rows: self.rows, columns: self.columns, entries })
    }

    /// The matrix of these blocks of whole columns, side by side. It must have rows.
    #[inline]
    pub(crate) fn from_columns(
        rows: usize,
        blocks: impl Iterator<Item: IntoIterator<Item = T>>,
    ) -> Self {
        let mut entries = Vec::with_capacity(rows * blocks.size_hint().0);
        blocks.for_each(|block| entries.extend(block));
        Self { rows, columns: entries.len() / rows, entries }
    }

    pub(crate) fn filled(rows: usize, columns: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self { rows, columns, entries: vec![value; rows * columns] }
    }

    #[inline]
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    /// The order of a square matrix.
    pub(crate) fn order(&self) -> Result<usize, Error> {
        if self.rows == self.columns {
            return Ok(self.rows);
        }
        Err(Error::shape(format!(
            "the matrix is not square: it is {} × {}",
            self.rows, self.columns
        )))
    }

    pub(crate) fn expect_shape(
        &self,
        name: &str,
        (rows, columns): (usize, usize),
    ) -> Result<(), Error> {
        if self.shape() == (rows, columns) {
            return Ok(());
        }
        Err(Error::shape(format!(
            "{name} is {} × {}, and must be {rows} × {columns}",
            self.rows, self.columns
        )))
    }

    #[inline]
    pub(crate) fn column(&self, j: usize) -> &[T] {
        &self.entries[j * self.rows..][..self.rows]
    }

    #[inline]
    pub(crate) fn column_mut(&mut self, j: usize) -> &mut [T] {
        &mut self.entries[j * self.rows..][..self.rows]
    }

    /// Two different columns, the earlier first.
    pub(crate) fn two_columns_mut(&mut self, first: usize, second: usize) -> (&mut [T], &mut [T]) {
        let (left, right) = self.entries.split_at_mut(second * self.rows);
        (&mut left[first * self.rows..][..self.rows], &mut right[..self.rows])
    }

    /// The entries in blocks of `width` columns.
    pub(crate) fn panels_mut(&mut self, width: usize) -> std::slice::ChunksMut<'_, T> {
        self.entries.chunks_mut((self.rows * width).max(1))
    }

    #[inline]
    pub(crate) fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.entries
    }

    /// The listed columns.
    pub(crate) fn select(&self, columns: &[usize]) -> Self
    where
        T: Clone,
    {
        let entries = Vec::from_iter(columns.iter().map(|&j| self.column(j))).concat();
        Self { rows: self.rows, columns: columns.len(), entries }
    }

    /// Whether the matrix is square, and each entry agrees with its mirror image.
    pub(crate) fn is_mirrored(&self, agree: impl Fn(&T, &T) -> bool) -> bool {
        let column_agrees = |j: usize| {
            self.column(j)[..=j]
                .iter()
                .zip(self.entries[j..].iter().step_by(self.rows))
                .all(|(a, b)| agree(a, b))
        };
        self.rows == self.columns && (0..self.columns).all(column_agrees)
    }

    /// The same entries in the same order, in columns of a length that divides their number.
    pub(crate) fn with_rows(self, rows: usize) -> Self {
        Self { rows, columns: self.entries.len() / rows, ..self }
    }

    pub(crate) fn into_vec(self) -> Vec<T> {
        self.entries
    }

    /// Calls `edit` on each column and its number, in parallel if the matrix is large.
    pub(crate) fn edit_columns(&mut self, threads: Threads, edit: impl Fn(usize, &mut [T]) + Sync)
    where
        T: Send,
    {
        let threads = threads.for_entries(self.entries.len());
        threads.for_each(self.panels_mut(1).enumerate(), |(j, column)| edit(j, column));
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.column(column)[row]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        &mut self.column_mut(column)[row]
    }
}
