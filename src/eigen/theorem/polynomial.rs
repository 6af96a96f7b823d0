//! From the companion form of a polynomial back to its own vectors.
//!
//! **Theorem.** Each block of an eigenvector of the companion form is a multiple of one of the
//! polynomial, and the first block is never zero. A block of a basis that has independent columns spans
//! the same space as the first.

use num_traits::Zero;

use crate::eigen::certificate::{Region, Spectrum};
use crate::matrix::Matrix;
use crate::scalar::{Ball, Bound, Float, RigorousScalar};

/// The block of a basis in which each column has an exact component where the others are zero. One
/// vector without such a block gives its first.
fn own_vectors<F: Float>(basis: &Matrix<Ball<F>>, size: usize) -> Option<Matrix<Ball<F>>> {
    let count = basis.ncols();
    let is_pivot = |i: usize, j: usize| {
        let is_exact =
            basis[(i, j)].radius() == Bound::ZERO && basis[(i, j)].is_certainly_nonzero();
        is_exact && (0..count).all(|other| other == j || basis[(i, other)].is_zero())
    };
    let has_pivots =
        |start: &usize| (0..count).all(|j| (*start..start + size).any(|i| is_pivot(i, j)));
    let start = (0..basis.nrows()).step_by(size).find(has_pivots).or((count == 1).then_some(0))?;
    Some(Matrix::from_fn(size, count, |i, j| basis[(start + i, j)].clone()))
}

impl<F: Float> Spectrum<F> {
    /// The caller vouches that this is the spectrum of the companion form for coefficients of order `size`.
    pub(crate) fn of_polynomial(&mut self, size: usize, degree: usize) {
        self.degree = Some(degree);
        self.amend(|findings| {
            for Region { basis, left, certificate, .. } in &mut findings.regions {
                *basis = basis.as_ref().and_then(|basis| own_vectors(basis, size));
                (*left, *certificate) = (None, None);
            }
        });
    }
}
