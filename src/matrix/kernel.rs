//! What the fast matrix arithmetic of a floating-point type must provide.

use num_complex::Complex;

use super::backend::Factor;
use super::{Discs, Matrix, Points, Threads};
use crate::scalar::{Ball, Float, Precision};

/// A sparse matrix: for each column, its rows and values.
pub(crate) type Sparse<F> = Vec<Vec<(usize, Complex<F>)>>;

/// A rounded product, with |centre − A B| ≤ `relative` |A| |B| + `absolute`.
pub(crate) struct Product<F: Float> {
    pub centre: Points<F>,
    pub relative: F::Bound,
    pub absolute: Option<Matrix<F::Bound>>,
}

/// What a kernel may spend, and what it must deliver.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub threads: Threads,
    #[cfg_attr(not(feature = "many-digits"), expect(dead_code, reason = "doubles have no choice"))]
    pub precision: Precision,
}

/// The fast matrix arithmetic of a floating-point type.
pub(crate) trait Kernel<F: Float>: Sync {
    /// The product, with a bound on its error.
    fn product(&self, a: &Points<F>, b: &Points<F>, effort: Effort) -> Product<F>;

    /// A product that need only be accurate relative to the largest entry of each row and column.
    fn approximate_product(&self, a: &Points<F>, b: &Points<F>, effort: Effort) -> Points<F> {
        self.product(a, b, effort).centre
    }

    /// The product for a small correction, which may keep fewer digits.
    fn correction(&self, a: &Points<F>, b: &Points<F>, effort: Effort) -> Product<F> {
        self.product(a, b, effort)
    }

    /// Encloses the products with all members of a small B, if the kernel has a quick way that loses
    /// nothing visible beside the entries of A.
    fn normwise_product(
        &self,
        _a: &Points<F>,
        _b: Factor<'_, F>,
        _digits: Digits,
        _threads: Threads,
    ) -> Option<Discs<F>> {
        None
    }

    /// Encloses Σ aᵢ bᵢ, if the kernel has a quicker way than balls.
    fn inner_product(&self, _a: &[F], _b: &[F]) -> Option<Ball<F>> {
        None
    }

    /// Multiplies each ball by the factor.
    fn multiply_all(&self, vector: &mut [Ball<F>], factor: &Ball<F>) {
        multiply_one_by_one(vector, factor);
    }

    /// At least the product of two non-negative matrices.
    fn bound_product(
        &self,
        a: &Matrix<F::Bound>,
        b: &Matrix<F::Bound>,
        spread: Spread,
        threads: Threads,
    ) -> Matrix<F::Bound>;

    /// The columns of E in a group, with entry (j, i) divided by λᵢ − λⱼ unless j is in the group too,
    /// and at most those |λᵢ − λⱼ|. That is if the kernel has a quicker way than a backend's.
    fn divide_by_gaps(
        &self,
        _e: &Discs<F>,
        _group: &[usize],
        _values: &[Complex<F>],
    ) -> Option<(Discs<F>, Matrix<F::Bound>)> {
        None
    }

    /// Encloses A X − Y T with an error far below the rounding error of either product, if the
    /// kernel has a way of its own.
    fn residual(
        &self,
        _a: &Points<F>,
        _x: &Points<F>,
        _y: &Points<F>,
        _t: &Sparse<F>,
        _effort: Effort,
    ) -> Option<Discs<F>> {
        None
    }

    /// Otherwise a residual is formed by ordinary products with this many more bits.
    fn guard_bits(&self) -> u32 {
        0
    }
}

pub(super) fn multiply_one_by_one<F: Float>(vector: &mut [Ball<F>], factor: &Ball<F>) {
    vector.iter_mut().for_each(|entry| *entry *= factor.clone());
}

/// How many digits of a small product are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Digits {
    /// About five.
    Few,
    /// Nearly all.
    Most,
}

/// How closely a product of bounds must be computed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spread {
    /// Within 0.2%.
    Sharp,
    /// Within a factor of ten, which norms can often give in O(n²).
    Rough,
}
