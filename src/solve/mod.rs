//! The contraction argument for other problems: linear systems, inverses, and zeros of your own
//! functions.

mod deferred;
mod definite;
mod dual;
mod linear;
mod zero;

#[doc(inline)]
pub use crate::scalar::Arithmetic;
pub(crate) use definite::{Hermitian, IsPositive, hermitian_entry, is_positive};
pub use linear::{Solution, inverse, inverse_with, linear, linear_with};
pub(crate) use linear::{enclose as enclose_solution, is_invertible};
pub use zero::{System, Test, ZeroCertificate, ZeroSolver};
