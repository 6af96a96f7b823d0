//! What proofs ask of a matrix beside its eigenvalues: singular values, definiteness, resolvents and
//! the determinant. `docs/proofs/spectral.md` has the arguments.

mod definite;
mod determinant;
mod norm;
mod resolvent;
mod singular;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use determinant::product_of_eigenvalues;
pub use values::{SingularValues, svd};
