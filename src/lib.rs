//! Proofs of where the eigenvalues and eigenvectors of every matrix in an interval matrix lie.

mod approximate;
pub mod contraction;
pub mod eigen;
mod error;
pub mod io;
mod matrix;
mod progress;
pub mod scalar;
pub mod solve;
#[cfg(test)]
mod tests;

// The oracles are shared with the integration tests, which know the crate by this name.
#[cfg(test)]
extern crate self as radiipol;

#[doc(inline)]
pub use eigen::{Method, Region, Solver, Spectrum, Verdict, eig};
pub use error::{Error, ErrorKind, Failure, Inconclusive};
pub use matrix::{Field, Matrix};
#[doc(no_inline)]
pub use num_complex::Complex;
pub use progress::{Progress, Stage};
#[cfg(feature = "many-digits")]
#[doc(inline)]
pub use scalar::BigBall;
#[cfg(has_inari)]
#[doc(inline)]
pub use scalar::Inari;
#[doc(inline)]
pub use scalar::{
    Ball, Bound, Float, Interval, Precision, RealInterval, Rectangle, RigorousScalar,
};
