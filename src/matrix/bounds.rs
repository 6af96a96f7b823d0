//! Sums and products of non-negative bounds, rounded up.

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

/// Folds bounds in independent lanes, which the compiler can vectorise.
#[inline]
fn in_lanes<B: Bound>(values: &[B], join: impl Fn(B, B) -> B) -> B {
    let (blocks, rest) = values.as_chunks::<16>();
    let mut lanes = [B::ZERO; 16];
    for block in blocks {
        lanes.iter_mut().zip(block).for_each(|(lane, value)| *lane = join(*lane, *value));
    }
    lanes[..if blocks.is_empty() { 0 } else { 16 }].iter().chain(rest).copied().fold(B::ZERO, join)
}

/// The largest of many bounds.
pub(crate) fn largest<B: Bound>(values: &[B]) -> B {
    in_lanes(values, B::larger)
}

/// At least the sum of many bounds.
pub(crate) fn total<B: Bound>(values: &[B]) -> B {
    in_lanes(values, B::add_up)
}

/// At least Σ aᵢ bᵢ.
pub(crate) fn inner_product_up<B: Bound>(a: &[B], b: &[B]) -> B {
    let mut lanes = [B::ZERO; 8];
    let mut add = |a: &[B], b: &[B]| {
        for (lane, (a, b)) in lanes.iter_mut().zip(a.iter().zip(b)) {
            *lane = lane.add_up(a.mul_up(*b));
        }
    };
    let length = a.len().min(b.len());
    let ((a_blocks, a_rest), (b_blocks, b_rest)) =
        (a[..length].as_chunks::<8>(), b[..length].as_chunks::<8>());
    a_blocks.iter().zip(b_blocks).for_each(|(a, b)| add(a, b));
    add(a_rest, b_rest);
    B::sum_up(lanes.into_iter().take(length))
}
