//! The theorems, one to a file. Each takes any guess, and returns only what it has proved.
//! `docs/proofs/` has the arguments.

pub(crate) mod blocks;
pub(crate) mod clusters;
pub(crate) mod counting;
pub(crate) mod dependence;
mod eigenbasis;
pub(crate) mod exact;
pub(crate) mod gershgorin;
pub(crate) mod hermitian;
pub(crate) mod mirror;
pub(crate) mod pairs;
mod polynomial;
mod problem;
mod residual;
pub(crate) mod reversal;
mod scaling;
pub(crate) mod sharpening;
mod similarity;
#[cfg(test)]
mod tests;
pub(crate) mod values;
mod vectors;

pub(crate) use problem::Problem;
pub(crate) use residual::{Preconditioned, Residual};
pub(crate) use scaling::{Scaled, Scaling};
pub(crate) use similarity::Similarity;
