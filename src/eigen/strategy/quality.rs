//! Whether findings are as good as the precision allows, or worth another attempt.

use crate::eigen::certificate::{Findings, Region};
use crate::scalar::{Ball, Bound, Float};

/// An eigenvalue is poor if it has lost this many bits, and a vector if it has lost this many.
const POOR_VALUE_BITS: i64 = 13;
const POOR_VECTOR_BITS: i64 = 20;

/// Judges the findings about one problem.
pub(super) struct Judge<B> {
    unit: B,
    /// An eigenvalue with a smaller radius is good even if it may be zero.
    negligible: B,
}

impl<B: Bound> Judge<B> {
    pub fn new<F: Float<Bound = B>>(findings: &Findings<F>, unit: B) -> Self {
        let discs = findings.regions().iter().flat_map(Region::discs);
        let size = B::largest(discs.map(Ball::magnitude));
        Self { unit, negligible: size.mul_up(unit).mul_up(unit.sqrt_up()) }
    }

    /// A judge for whom no radius is negligible.
    pub fn strict(unit: B) -> Self {
        Self { unit, negligible: B::ZERO }
    }

    pub fn has_poor_value<F: Float<Bound = B>>(&self, region: &Region<F>) -> bool {
        let hull = region.hull();
        let relative = hull.magnitude().mul_up(self.unit).scale_up(POOR_VALUE_BITS);
        hull.radius() > relative.larger(self.negligible)
    }

    pub fn has_poor_values<F: Float<Bound = B>>(&self, findings: &Findings<F>) -> bool {
        !findings.is_complete()
            || findings.regions().iter().any(|region| self.has_poor_value(region))
    }

    pub fn has_poor_basis<F: Float<Bound = B>>(&self, region: &Region<F>) -> bool {
        let is_poor = |entry: &Ball<F>| entry.radius() > self.unit.scale_up(POOR_VECTOR_BITS);
        region.basis().is_none_or(|basis| basis.as_slice().iter().any(is_poor))
    }

    pub fn has_poor_vectors<F: Float<Bound = B>>(&self, findings: &Findings<F>) -> bool {
        findings.regions().iter().any(|region| self.has_poor_basis(region))
    }
}
