//! The quotient by a gap between two eigenvalues, with an a-priori bound on its error.
//!
//! A proof takes n² of them, and they are small corrections. So a few roundings' width costs nothing.

use num_complex::Complex;

use crate::scalar::{Ball, UNIT_ROUNDOFF};

/// The sizes at which no square or product here overflows, or loses anything visible by underflow.
const SAFE: std::ops::Range<f64> = 1e-100..1e100;

/// Encloses a / (b − c), with a lower bound on |b − c|, unless the numbers are extreme (Lemma 6).
#[inline]
pub(super) fn divide_by_gap(
    a: &Complex<f64>,
    b: &Complex<f64>,
    c: &Complex<f64>,
) -> Option<(Ball, f64)> {
    let (gap, size) = (b - c, a.l1_norm());
    let is_safe = SAFE.contains(&gap.l1_norm()) && (size == 0.0 || SAFE.contains(&size));
    let squares = gap.norm_sqr();
    let quotient = (a * gap.conj()).scale(squares.recip());
    let (error, is_real) =
        (16.0 * UNIT_ROUNDOFF * quotient.l1_norm(), a.im == 0.0 && gap.im == 0.0);
    is_safe.then(|| {
        (Ball::new(quotient, error, is_real), squares.sqrt() * (1.0 - 8.0 * UNIT_ROUNDOFF))
    })
}
