//! The contraction argument for other problems: linear systems, inverses, and zeros of your own
//! functions.

mod dual;
mod linear;
mod zero;

pub use dual::Arithmetic;
pub(crate) use linear::{enclose as enclose_solution, is_invertible};
pub use linear::{inverse, linear};
pub use zero::{System, Test, ZeroCertificate, ZeroSolver};
