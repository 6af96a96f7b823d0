//! The properties that can be required of all members.

use std::fmt;

/// A property of one matrix, or of B⁻¹ A for a pencil.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Property {
    /// All eigenvalues have a negative real part.
    Hurwitz,
    /// All eigenvalues have a modulus below 1.
    Schur,
    /// Zero is not an eigenvalue.
    Invertible,
    /// The matrix is Hermitian, and all eigenvalues are positive.
    PositiveDefinite,
    /// All eigenvalues are on the imaginary axis.
    Imaginary,
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Hurwitz => "Hurwitz stable",
            Self::Schur => "Schur stable",
            Self::Invertible => "invertible",
            Self::PositiveDefinite => "positive definite",
            Self::Imaginary => "purely imaginary",
        })
    }
}
