//! What [`range`](crate::range) returns.

use crate::matrix::Products;
use crate::robust::run::ReportRun;

/// Outer and inner bounds on a real quantity over all members. An end that was not proved is
/// infinite, in the direction in which it claims nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub(super) outer: [f64; 2],
    pub(super) inner: [f64; 2],
}

impl Range {
    /// No member has a value below the first, or above the second.
    pub fn outer(&self) -> [f64; 2] {
        self.outer
    }

    /// Some member has a value at or below the first, and some member at or above the second.
    pub fn inner(&self) -> [f64; 2] {
        self.inner
    }
}

/// How far the eigenvalues of a family's members reach. Only a proof can build one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Ranges {
    pub(super) real_parts: Range,
    pub(super) imaginary_parts: Range,
    pub(super) ordered: Option<Vec<Range>>,
    pub(super) run: ReportRun,
}

impl Ranges {
    pub(crate) fn run(&self) -> &ReportRun {
        &self.run
    }

    /// The real parts of all eigenvalues.
    pub fn real_parts(&self) -> Range {
        self.real_parts
    }

    /// The imaginary parts of all eigenvalues.
    pub fn imaginary_parts(&self) -> Range {
        self.imaginary_parts
    }

    /// For Hermitian members, with a definite B if there is one: the k-th smallest eigenvalue, for
    /// each k.
    pub fn ordered(&self) -> Option<&[Range]> {
        self.ordered.as_deref()
    }

    /// Whether every outer bound is finite.
    pub fn is_bounded(&self) -> bool {
        let all = [&self.real_parts, &self.imaginary_parts]
            .into_iter()
            .chain(self.ordered.iter().flatten());
        all.flat_map(Range::outer).all(f64::is_finite)
    }

    /// The number of boxes that were tested.
    pub fn boxes(&self) -> u64 {
        self.run.boxes
    }

    /// What formed the enclosing products.
    pub fn products(&self) -> Products {
        self.run.products
    }
}
