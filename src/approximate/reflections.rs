//! faer's reductions A = Q H Qᴴ, to Hessenberg or to tridiagonal form.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{hessenberg, tridiag};
use faer::linalg::{householder, qr};
use faer::traits::ComplexField;
use faer::{Conj, Mat, MatMut, MatRef, Par};

/// The reduction of a matrix that is not empty.
pub(super) struct Reduction<T> {
    /// H, with the reflections that make up Q below its subdiagonal.
    pub packed: Mat<T>,
    factors: Mat<T>,
}

impl<T: ComplexField> Reduction<T> {
    fn unreduced(a: MatRef<'_, T>) -> Self {
        let count = a.nrows() - 1;
        let block = qr::no_pivoting::factor::recommended_block_size::<T>(count, count);
        Self { packed: a.to_owned(), factors: Mat::zeros(block, count) }
    }

    pub fn hessenberg(a: MatRef<'_, T>) -> Self {
        let Self { mut packed, mut factors } = Self::unreduced(a);
        let (par, settings) = (Par::Seq, Default::default());
        let scratch = hessenberg::hessenberg_in_place_scratch::<T>;
        let mut buffer = MemBuffer::new(scratch(a.nrows(), factors.nrows(), par, settings));
        let stack = MemStack::new(&mut buffer);
        hessenberg::hessenberg_in_place(packed.as_mut(), factors.as_mut(), par, stack, settings);
        Self { packed, factors }
    }

    /// It reads the lower triangle of a Hermitian matrix.
    pub fn tridiagonal(a: MatRef<'_, T>, par: Par) -> Self {
        let Self { mut packed, mut factors } = Self::unreduced(a);
        let settings = Default::default();
        let scratch = tridiag::tridiag_in_place_scratch::<T>(a.nrows(), par, settings);
        let mut buffer = MemBuffer::new(scratch);
        let stack = MemStack::new(&mut buffer);
        tridiag::tridiag_in_place(packed.as_mut(), factors.as_mut(), par, stack, settings);
        Self { packed, factors }
    }

    /// Multiplies by Q, which takes eigenvectors of H to those of A.
    pub fn restore(&self, vectors: MatMut<'_, T>, par: Par) {
        let (block, count) = self.factors.shape();
        let scratch =
            householder::apply_block_householder_sequence_on_the_left_in_place_scratch::<T>;
        let mut buffer = MemBuffer::new(scratch(count, block, vectors.ncols()));
        householder::apply_block_householder_sequence_on_the_left_in_place_with_conj(
            self.packed.submatrix(1, 0, count, count),
            self.factors.as_ref(),
            Conj::No,
            vectors.subrows_mut(1, count),
            par,
            MemStack::new(&mut buffer),
        );
    }
}
