//! What a report says about the search itself.

use crate::matrix::{Context, Products};
use crate::scalar::Float;

/// What a search was about, and what it took. In JSON its keys stand in the report itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ReportRun {
    /// The number of boxes that were tested.
    pub boxes: u64,
    /// The order of the matrix.
    pub order: usize,
    /// Whether the claims are about the Hermitian members.
    pub hermitian: bool,
    /// Whether the eigenvalues are those of a pencil.
    pub pencil: bool,
    /// The degree, if they are those of a polynomial. The `order` is then their number.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub degree: Option<usize>,
    /// Whether the claims are about the finite eigenvalues alone.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "std::ops::Not::not"))]
    pub finite: bool,
    /// The name of the backend.
    pub backend: String,
    /// What formed the enclosing products.
    pub products: Products,
    /// The working precision in bits.
    pub precision: u32,
}

impl ReportRun {
    /// One test of a matrix without B.
    pub(super) fn new<F: Float>(order: usize, hermitian: bool, context: &Context<F>) -> Self {
        let (backend, products) = (context.backend().name.into(), context.products());
        let precision = context.precision.bits();
        Self {
            boxes: 1,
            order,
            hermitian,
            pencil: false,
            degree: None,
            finite: false,
            backend,
            products,
            precision,
        }
    }
}
