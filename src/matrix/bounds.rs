//! Sums and products of non-negative bounds, rounded up.

use super::lanes::{fold, fold_pairs};
use super::{Matrix, Threads};
use crate::Bound;

impl<B: Bound> Matrix<B> {
    pub(crate) fn zero_bounds(rows: usize, columns: usize) -> Self {
        Self::filled(rows, columns, B::ZERO)
    }

    /// At least the product with a vector.
    pub(crate) fn apply_up(&self, vector: &[B]) -> Vec<B> {
        let mut sums = vec![B::ZERO; self.nrows()];
        for (column, &factor) in self.columns().zip(vector) {
            for (sum, entry) in sums.iter_mut().zip(column) {
                *sum = sum.add_up(entry.mul_up(factor));
            }
        }
        sums
    }

    /// At least the product with a matrix, one rounded operation at a time.
    pub(crate) fn times_up(&self, other: &Self, threads: Threads) -> Self {
        let mut product = Self::zero_bounds(self.nrows(), other.ncols());
        product.edit_columns(threads, |j, column| {
            column.copy_from_slice(&self.apply_up(other.column(j)))
        });
        product
    }

    /// At least the sum of each row.
    pub(crate) fn row_sums(&self) -> Vec<B> {
        let mut sums = vec![B::ZERO; self.nrows()];
        for column in self.columns() {
            add_up(&mut sums, column);
        }
        sums
    }

    /// At least the sum of the two.
    pub(crate) fn plus_up(mut self, other: &Self) -> Self {
        add_up(self.as_mut_slice(), other.as_slice());
        self
    }
}

fn add_up<B: Bound>(sums: &mut [B], terms: &[B]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = sum.add_up(*term);
    }
}

/// The largest of many bounds.
pub(crate) fn largest<B: Bound>(values: &[B]) -> B {
    fold(values, B::ZERO, |value| value, B::larger)
}

/// At least the sum of many bounds.
pub(crate) fn total<B: Bound>(values: &[B]) -> B {
    fold(values, B::ZERO, |value| value, B::add_up)
}

/// At least Σ aᵢ bᵢ. It is infinite if the lengths differ.
pub(crate) fn inner_product_up<B: Bound>(a: &[B], b: &[B]) -> B {
    if a.len() != b.len() {
        return B::UNBOUNDED;
    }
    fold_pairs((a, b), B::ZERO, |a, b| a.mul_up(b), |sum, term| sum.add_up(term))
}
