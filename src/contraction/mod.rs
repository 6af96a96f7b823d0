//! The contraction argument: one theorem, and the one check that every proof goes through.
//!
//! Let f be continuously differentiable, from n unknowns to n values, and T(x) = x − R f(x). Let
//! r > 0 be a vector of radii, and B(r) = {x : |x| ≤ r}. If
//!
//! ```text
//! Y ≥ |R f(x̄)|,     Z(r) ≥ |DT(x̄ + b) c| for all b, c in B(r),     Y + Z(r) < r,
//! ```
//!
//! then f has exactly one zero in x̄ + B(r), Df is invertible there, and the zero lies within Z(r)
//! of T(x̄). Finding r is guesswork; only the last inequality, [`contracts`], is the proof.
//!
//! [`RadiiPolynomials`] is the case Z(r) = Z₀ r + Z₁ r² + … with equal radii, for bounds that you
//! derived yourself. [`crate::solve`] derives them from a function.

mod newton;
mod polynomials;
mod search;

pub(crate) use newton::Newton;
pub use polynomials::{RadiiCertificate, RadiiPolynomials};
pub(crate) use search::{search, search_all};

use crate::scalar::{Bound, check_environment};

/// Whether Y + Z < r in every component, with the sum rounded up.
///
/// It is false if the lengths differ, if any number is negative, NaN or infinite, and on a thread
/// with an unsound floating-point mode.
///
/// ```
/// use radiipol::contraction::contracts;
///
/// assert!(contracts(&[0.25], &[0.5], &[1.0]));
/// assert!(!contracts(&[0.5], &[0.5], &[1.0]));
/// assert!(!contracts(&[0.0], &[f64::NAN], &[1.0]));
/// ```
#[must_use]
pub fn contracts<B: Bound>(y: &[B], z: &[B], r: &[B]) -> bool {
    let holds = |((y, z), r): ((&B, &B), &B)| {
        (*y >= B::ZERO) & (*z >= B::ZERO) & (y.add_up(*z) < *r) & r.is_finite()
    };
    y.len() == r.len()
        && z.len() == r.len()
        && y.iter().zip(z).zip(r).fold(true, |all, component| all & holds(component))
        && check_environment().is_ok()
}
