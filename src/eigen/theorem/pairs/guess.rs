//! The approximation that one Jacobian starts from. Any numbers will do.

use num_complex::Complex;
use num_traits::{One, Zero};

use crate::Inconclusive;
use crate::matrix::{Discs, Matrix, Points, Sparse};
use crate::scalar::{Ball, Float, divide, modulus_up};

/// An approximate invariant subspace: A X ≈ B X M, with M upper triangular.
#[derive(Clone)]
pub(crate) struct Guess<F> {
    pub(super) vectors: Points<F>,
    pub(super) triangle: Sparse<F>,
    /// μ: about the middle of the eigenvalues, and the eigenvalue itself for one pair.
    pub(super) value: Complex<F>,
    pub(super) fixed: Vec<usize>,
}

impl<F: Float> Guess<F> {
    /// Fixes the rows that Gaussian elimination would pivot on: for one pair, the largest.
    pub fn new(mut vectors: Matrix<Complex<F>>, triangle: Sparse<F>, value: Complex<F>) -> Self {
        let (original, mut fixed) = (Points::from_matrix(&vectors), Vec::new());
        for c in 0..vectors.ncols() {
            let free = (0..vectors.nrows()).filter(|i| !fixed.contains(i));
            let size = |i: usize| modulus_up(&vectors[(i, c)]);
            let pivot =
                free.reduce(|best, i| if size(i) > size(best) { i } else { best }).unwrap_or(0);
            fixed.push(pivot);
            for later in c + 1..vectors.ncols() {
                let (column, other) = vectors.two_columns_mut(c, later);
                let factor = divide(&other[pivot], &column[pivot]);
                for (entry, term) in other.iter_mut().zip(&*column) {
                    *entry = &*entry - &factor * term;
                }
            }
        }
        Self { vectors: original, triangle, value, fixed }
    }

    /// The guess for one pair, scaled so that its fixed component is exactly 1.
    pub fn with_unit_pivot(self) -> Self {
        let pivot = self.vectors.get(self.fixed[0], 0);
        let entry = |i, _| {
            if i == self.fixed[0] {
                Complex::one()
            } else {
                divide(&self.vectors.get(i, 0), &pivot)
            }
        };
        Self { vectors: Points::from_fn(self.vectors.rows(), 1, entry), ..self }
    }

    pub fn value(&self) -> &Complex<F> {
        &self.value
    }

    pub fn count(&self) -> usize {
        self.fixed.len()
    }

    /// The fixed row, if this is one pair with N = 0.
    pub fn fixed_of_pair(&self) -> Result<usize, Inconclusive> {
        let is_pair = self.triangle == [[(0, self.value.clone())]];
        self.fixed.first().copied().filter(|_| is_pair).ok_or(Inconclusive::NoApproximation)
    }

    /// Encloses N = M̄ − μ I.
    pub fn nilpotent(&self) -> Discs<F> {
        let shift = Ball::at(self.value.clone());
        let mut n = Discs::from_fn(self.count(), self.count(), |i, j| {
            if i == j { -shift.clone() } else { Ball::zero() }
        });
        for (j, column) in self.triangle.iter().enumerate() {
            for (i, entry) in column {
                n.set(*i, j, n.get(*i, j) + Ball::at(entry.clone()));
            }
        }
        n
    }
}
