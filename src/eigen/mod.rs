//! Proved eigenvalues and eigenvectors. [`eig`] is the common case, and [`Solver`] has the options.

/// The code that can make a claim. The fields and constructors of certificates are visible only
/// in here, so the strategy can choose among theorems but cannot assert anything itself.
#[path = "."]
mod proof {
    pub(crate) mod certificate;
    pub(crate) mod theorem;
}
mod solver;
mod strategy;

pub use certificate::{
    Beyond, Inertia, Method, PairCertificate, Property, Region, Spectrum, Unproved, Verdict, Zone,
};
pub(crate) use certificate::{Shape, answers, meeting, turned_unit};
use proof::{certificate, theorem};
pub(crate) use solver::values;
pub use solver::{Approximation, Solver, eig, prove_pair};
pub use strategy::{Escalation, Stop};
pub(crate) use theorem::dependence::{Slope, SlopedMembers};
