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
//! [`Newton`] is T, and gives Y and Z from your enclosures of f and Df in any backend.
//! [`RadiiPolynomials`] is the case Z(r) = Z₀ r + Z₁ r² + … with equal radii. [`crate::solve`] does
//! all of this for a function that it can differentiate.

mod check;
mod newton;
mod polynomials;
mod search;

pub use check::contracts;
pub use newton::Newton;
pub use polynomials::{RadiiCertificate, RadiiPolynomials};
pub(crate) use search::{search, search_all, shrinks};
