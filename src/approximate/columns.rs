//! The step that the generic eliminations share.

use num_complex::Complex;
use num_traits::Zero;

use crate::scalar::Float;

/// target += factor · source
pub(super) fn add_multiple<F: Float>(
    target: &mut [Complex<F>],
    factor: &Complex<F>,
    source: &[Complex<F>],
) {
    if !factor.is_zero() {
        target.iter_mut().zip(source).for_each(|(sum, term)| *sum = &*sum + factor * term);
    }
}
