//! From the companion form of a polynomial back to its own vectors.
//!
//! **Theorem.** Each block of an eigenvector of the companion form is a multiple of one of the
//! polynomial, and the first block is never zero.

use crate::eigen::certificate::{Region, Spectrum};
use crate::matrix::Matrix;
use crate::scalar::{Ball, Bound, Float, RigorousScalar};

/// The first blocks of a basis. One vector gives the block with its exact component instead.
fn own_vectors<F: Float>(basis: &Matrix<Ball<F>>, size: usize) -> Matrix<Ball<F>> {
    let is_exact = |entry: &Ball<F>| entry.radius() == Bound::ZERO && entry.is_certainly_nonzero();
    let exact = basis.as_slice().iter().position(is_exact).filter(|_| basis.ncols() == 1);
    let start = exact.map_or(0, |row| row - row % size);
    Matrix::from_fn(size, basis.ncols(), |i, j| basis[(start + i, j)].clone())
}

impl<F: Float> Spectrum<F> {
    /// The caller vouches that this is the spectrum of the companion form for coefficients of order `size`.
    pub(crate) fn of_polynomial(&mut self, size: usize, degree: usize) {
        self.degree = Some(degree);
        self.amend(|findings| {
            for Region { basis, left, certificate, .. } in &mut findings.regions {
                *basis = basis.as_ref().map(|basis| own_vectors(basis, size));
                (*left, *certificate) = (None, None);
            }
        });
    }
}
