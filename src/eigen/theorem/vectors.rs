//! Enclosures of eigenvectors and bases: undoing a scaling, normalising, and combining two.

use num_traits::{One, Zero};

use crate::eigen::certificate::Region;
use crate::matrix::{Context, Matrix};
use crate::scalar::{Ball, Bound, Float, RigorousScalar, modulus_up};

/// Multiplies row i of the region's basis by 2 to the i-th of the `exponents`, and each column by
/// whatever keeps it in range. An eigenvector then gets the component 1. A basis that does not stay
/// bounded is dropped.
pub(super) fn restore<F: Float>(
    region: &mut Region<F>,
    exponents: &[i64],
    real_problem: bool,
    context: &Context<F>,
) {
    let real = real_problem && region.is_real();
    let Some(basis) = &mut region.basis else { return };
    let is_scaled = exponents.iter().any(|exponent| *exponent != 0);
    for column in basis.panels_mut(1) {
        if is_scaled {
            let nonzero = column.iter().zip(exponents).filter(|(entry, _)| !entry.is_zero());
            let sizes = nonzero.map(|(entry, exponent)| entry.magnitude().split().1 + exponent);
            let top = sizes.max().unwrap_or(0);
            for (entry, exponent) in column.iter_mut().zip(exponents) {
                *entry = entry.scale(exponent - top);
            }
        }
        if region.count == 1 {
            normalise(column, real, context);
        }
    }
    region.basis.take_if(|basis| !basis.as_slice().iter().all(Ball::is_bounded));
}

/// The index of the largest component, preferring those that are certainly not zero.
fn pivot<F: Float>(vector: &[Ball<F>]) -> usize {
    let mut best = (0, (false, F::Bound::ZERO));
    for (i, entry) in vector.iter().enumerate() {
        // The 1-norm screens out most components without a square root.
        if best.1.0 && entry.centre().re.abs_up().add_up(entry.centre().im.abs_up()) < best.1.1 {
            continue;
        }
        let size = modulus_up(entry.centre());
        let merit = (size > entry.radius().scale_up(1), size);
        if merit > best.1 {
            best = (i, merit);
        }
    }
    best.0
}

/// Divides an eigenvector by its largest component. The eigenvector of a simple real eigenvalue of
/// a real problem is then `real`.
pub(super) fn normalise<F: Float>(vector: &mut [Ball<F>], real: bool, context: &Context<F>) {
    let pivot = pivot(vector);
    let reciprocal = Ball::one() / vector[pivot].clone();
    context.multiply_all(vector, &reciprocal);
    if real {
        let discs = vector.iter_mut().filter(|entry| !entry.is_segment());
        discs.for_each(|entry| *entry = entry.real_part());
    }
    if reciprocal.is_bounded() {
        vector[pivot] = Ball::one();
    }
}

/// Two enclosures of one eigenvector: entry by entry if they fix the same component at 1, and
/// otherwise the narrower as a whole.
pub(super) fn narrower<F: Float>(old: Matrix<Ball<F>>, new: Matrix<Ball<F>>) -> Matrix<Ball<F>> {
    let pairs = || old.as_slice().iter().zip(new.as_slice());
    if pairs().any(|(a, b)| *a == num_traits::one() && a == b) {
        return Matrix::from_column(
            pairs().map(|(a, b)| if b.radius() < a.radius() { b } else { a }).cloned().collect(),
        );
    }
    let widest =
        |vector: &Matrix<Ball<F>>| F::Bound::largest(vector.as_slice().iter().map(Ball::radius));
    if widest(&new) < widest(&old) { new } else { old }
}
