//! Proofs of where the eigenvalues and eigenvectors of every matrix in an interval matrix lie.
//!
//! ```
//! use radiipol::{Ball, Matrix};
//!
//! let a: Matrix<Ball> = "[-2, 1 ± 0.01; 0.1, -3]".parse()?;
//! let spectrum = radiipol::eig(&a)?;
//! println!("{spectrum}");
//! # assert!(spectrum.is_isolated());
//! # Ok::<(), radiipol::Error>(())
//! ```
//!
//! A [`Matrix`] of enclosures stands for all its *members*. [`eig`] returns a [`Spectrum`]: disjoint
//! [`Region`]s, each with the number of eigenvalues that every member has there. [`Solver`] has the
//! options. Bad input is an [`Error`]; a proof that falls short says why, and disproves nothing.
//!
//! | Module | For |
//! |---|---|
//! | [`query`] | The answers of the command, with its choice of precision, from plain data |
//! | [`eigen`] | Eigenvalues, eigenvectors, clusters, pencils and verdicts |
//! | [`robust`] | Stability and eigenvalue ranges under wide uncertainty: a proof, or a member that fails |
//! | [`solve`] | Linear systems, inverses and zeros of your own functions |
//! | [`contraction`] | The one check that every proof goes through, for your own bounds too |
//! | [`scalar`] | The backends, their elementary functions, and the trait for a new one |
//! | [`io`] | Readers, tables, reports and plots |
//!
//! The default features are `cli`, the command, and `many-digits`. The optional ones are `files`,
//! `plot`, `serde`, `nalgebra` and `ndarray`. `DESIGN.md` in the package proves each theorem, and
//! `docs/` is the manual.

mod advice;
mod approximate;
mod checks;
pub mod contraction;
pub mod eigen;
mod error;
mod exact;
mod expression;
mod family;
pub mod io;
mod matrix;
mod memory;
mod progress;
pub mod query;
pub mod robust;
pub mod scalar;
pub mod solve;
mod spectral;
#[cfg(test)]
mod tests;

// The oracles are shared with the integration tests, which know the crate by this name.
#[cfg(test)]
extern crate self as radiipol;

pub use advice::{Advice, Note};
#[doc(inline)]
pub use eigen::{Method, Property, Region, Solver, Spectrum, Verdict, Zone, eig};
pub use error::{Error, ErrorKind, Failure, Inconclusive};
pub use expression::Expression;
pub use family::Family;
pub use matrix::{Field, Matrix, Options, Products};
#[doc(no_inline)]
pub use num_complex::Complex;
pub use progress::{Progress, Stage};
#[doc(inline)]
pub use robust::{Decider, decide, range};
#[cfg(has_inari)]
#[doc(inline)]
pub use scalar::Inari;
#[doc(inline)]
pub use scalar::{
    Arithmetic, Ball, Bound, Float, Interval, Precision, RealInterval, Rectangle, RigorousScalar,
};
#[cfg(feature = "many-digits")]
#[doc(inline)]
pub use scalar::{BallAt, BigBall};

pub use spectral::{SingularValues, svd};

/// The code in the manual is tested too.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/tutorial.md")]
#[doc = include_str!("../docs/parameters.md")]
#[doc = include_str!("../docs/algebra.md")]
#[doc = include_str!("../docs/backends.md")]
struct Manual;
