//! What a proof returns.

use super::findings::{Beyond, Findings, Unproved};
use super::{Method, Region};
use crate::matrix::{Context, Products};
use crate::scalar::{Ball, Float, Precision};

/// Where the eigenvalues of every member of an interval matrix lie. Only a proof can build one.
///
/// The regions are always pairwise disjoint. Printing it gives a table whose decimals are rounded
/// outward.
#[derive(Clone, Debug)]
#[must_use]
pub struct Spectrum<F: Float = f64> {
    pub(super) findings: Findings<F>,
    backend: &'static str,
    method: Method,
    precision: Precision,
    products: Products,
    /// Some entry is wider than rounding explains.
    pub(crate) wide: bool,
    /// The input is exact, and its characteristic polynomial would have been too much work.
    pub(crate) is_too_large: bool,
    /// The degree, if the eigenvalues are those of a polynomial.
    pub(crate) degree: Option<usize>,
}

impl<F: Float> Spectrum<F> {
    /// The findings in their final form, with how they were made.
    pub(crate) fn new(
        mut findings: Findings<F>,
        method: Method,
        vectors: bool,
        context: &Context<F>,
    ) -> Self {
        findings.drop_unbounded();
        let regions = &mut findings.regions;
        regions.sort_by(Region::compare);
        if !vectors {
            regions.iter_mut().for_each(|region| region.basis = None);
        }
        let (precision, products) = (context.precision, context.products());
        Self {
            findings,
            backend: context.backend().name,
            method,
            precision,
            products,
            wide: false,
            is_too_large: false,
            degree: None,
        }
    }

    /// Lets a theorem add to the findings.
    pub(in crate::eigen) fn amend(&mut self, theorem: impl FnOnce(&mut Findings<F>)) {
        theorem(&mut self.findings);
        self.findings.regions.sort_by(Region::compare);
    }

    /// The order of the matrix. For a polynomial, it is that of the coefficients times the degree.
    pub fn order(&self) -> usize {
        self.findings.subject.order
    }

    /// The length of an eigenvector.
    pub(crate) fn dimension(&self) -> usize {
        self.order() / self.degree.unwrap_or(1)
    }

    /// The regions, sorted by the real and then the imaginary part of their first centre.
    pub fn regions(&self) -> &[Region<F>] {
        &self.findings.regions
    }

    /// The approximations that failed, and why.
    pub fn unproved(&self) -> &[Unproved<F>] {
        &self.findings.unproved
    }

    /// For a pencil whose B may be singular: the eigenvalues that are infinite or too large for a
    /// region. With them the counts add up to the order, though [`Self::is_complete`] is false.
    pub fn beyond(&self) -> Option<&Beyond<F>> {
        self.findings.beyond.as_ref()
    }

    /// Whether the counts add up to the order, so that each is exact and no eigenvalue lies outside
    /// the regions.
    pub fn is_complete(&self) -> bool {
        self.findings.is_complete()
    }

    /// Whether every eigenvalue is in a region, or counted as beyond them all.
    pub(crate) fn is_counted(&self) -> bool {
        self.findings.is_counted()
    }

    /// Whether the verdicts are about the finite eigenvalues alone.
    pub(crate) fn is_about_finite(&self) -> bool {
        self.findings.only_finite
    }

    /// At least the number of eigenvalues that the verdicts are about.
    pub(crate) fn total(&self) -> usize {
        self.findings.total()
    }

    /// Whether each of those has a region.
    pub(crate) fn has_all_regions(&self) -> bool {
        self.findings.count() == self.total()
    }

    /// What a higher precision must not lose: regions first, and then the count of all eigenvalues.
    pub(crate) fn merit(&self) -> (usize, bool) {
        (self.regions().len(), self.is_counted())
    }

    /// Whether every eigenvalue has a region of its own.
    pub fn is_isolated(&self) -> bool {
        self.findings.is_isolated()
    }

    /// The [`NAME`](crate::RigorousScalar::NAME) of the backend.
    pub fn backend(&self) -> &'static str {
        self.backend
    }

    /// The method that was asked for.
    pub fn method(&self) -> Method {
        self.method
    }

    /// What formed the enclosing products.
    pub fn products(&self) -> Products {
        self.products
    }

    /// The working precision.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// Whether the eigenvalues are those of a pencil. The verdicts are then about B⁻¹ A.
    pub fn is_pencil(&self) -> bool {
        self.findings.subject.pencil
    }

    /// Whether the claims are about the Hermitian members, as asked for or because the only member
    /// is Hermitian.
    pub fn is_hermitian(&self) -> bool {
        self.findings.subject.hermitian
    }

    /// For Hermitian members: a segment for the k-th smallest eigenvalue, for each k. The segments
    /// may overlap. It is `None` from the methods that go pair by pair, for a pencil whose B is not
    /// proved definite, and on overflow.
    pub fn ordered(&self) -> Option<&[Ball<F>]> {
        self.findings.ordered.as_deref()
    }
}
