//! What a report says about the search itself.

use crate::matrix::Products;
use crate::scalar::Precision;

/// How a search was run, and what it took.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub order: usize,
    pub hermitian: bool,
    pub pencil: bool,
    pub backend: &'static str,
    pub products: Products,
    pub precision: Precision,
    pub boxes: u64,
}
