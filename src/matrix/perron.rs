//! Bounds on the Perron root of a non-negative matrix M: for any x > 0 it is at most the
//! Collatz-Wielandt quotient max (M x)ᵢ / xᵢ.

use super::{Matrix, inner_product_up, largest};
use crate::scalar::Bound;

/// The steps of the power method that usually bring the quotient within a few percent.
const POWER_STEPS: usize = 8;

/// At least Σⱼ≠ᵢ `row`ⱼ `weights`ⱼ.
pub(crate) fn off_diagonal<B: Bound>(row: &[B], i: usize, weights: &[B]) -> B {
    inner_product_up(&row[..i], &weights[..i])
        .add_up(inner_product_up(&row[i + 1..], &weights[i + 1..]))
}

/// The weighted radii, for a matrix whose rows are the columns of `rows`.
pub(crate) fn radii<B: Bound>(rows: &Matrix<B>, weights: &[B]) -> Vec<B> {
    rows.columns()
        .enumerate()
        .map(|(i, row)| off_diagonal(row, i, weights).div_up(weights[i]))
        .collect()
}

/// The Collatz-Wielandt quotient: at least the Perron root.
pub(crate) fn quotient<B: Bound>(rows: &Matrix<B>, weights: &[B]) -> B {
    B::largest(
        radii(rows, weights).iter().enumerate().map(|(i, radius)| radius.add_up(rows[(i, i)])),
    )
}

/// At least the Perron root of a symmetric non-negative matrix, from a few steps of the shifted
/// power method.
pub(crate) fn root<B: Bound>(sizes: &Matrix<B>) -> B {
    let mut weights = vec![B::ONE; sizes.nrows()];
    let mut least = B::UNBOUNDED;
    for _ in 0..POWER_STEPS {
        let image = sizes.apply_up(&weights);
        let root =
            B::largest(image.iter().zip(&weights).map(|(image, weight)| image.div_up(*weight)));
        least = least.smaller(root);
        // No test can detect a loss here: the bound holds for any weights.
        for (weight, image) in weights.iter_mut().zip(image) {
            *weight = image.div_up(root).add_up(weight.scale_up(-2));
        }
    }
    least
}

/// At least the 2-norm of a non-negative matrix, by the bound of Collatz and Wielandt for Nᵀ N.
pub(crate) fn norm<B: Bound>(matrix: &Matrix<B>) -> B {
    /// It keeps each component of a power step positive.
    const DAMPING: f64 = 1e-9;
    let transposed = matrix.transpose();
    let image = |x: &[B]| transposed.apply_up(&matrix.apply_up(x));
    let mut x = vec![B::ONE; matrix.ncols()];
    for _ in 0..POWER_STEPS / 2 {
        let next = image(&x);
        let size = largest(&next).larger(B::new(f64::MIN_POSITIVE));
        x = next.iter().map(|component| component.div_up(size).larger(B::new(DAMPING))).collect();
    }
    let ratios = Vec::from_iter(image(&x).iter().zip(&x).map(|(new, old)| new.div_up(*old)));
    if x.iter().all(|component| component.is_finite()) {
        largest(&ratios).sqrt_up()
    } else {
        largest(&x)
    }
}
