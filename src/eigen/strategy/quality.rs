//! Whether findings are as good as the precision allows, or worth another attempt.

use crate::eigen::certificate::{Findings, Region};
use crate::scalar::{Ball, Bound, Float};

/// An eigenvalue is poor if it has lost this many bits, and a vector if it has lost this many.
const POOR_VALUE_BITS: i64 = 13;
const POOR_VECTOR_BITS: i64 = 20;
/// An eigenvalue has all its digits if it has lost no more than this many bits.
const ROUNDING_BITS: i64 = 2;

/// Judges the findings about one problem.
pub(super) struct Judge<B> {
    unit: B,
    /// An eigenvalue with a smaller radius is good even if it may be zero.
    negligible: B,
    /// The bits that an eigenvalue may lose.
    lost_bits: i64,
}

impl<B: Bound> Judge<B> {
    pub fn new<F: Float<Bound = B>>(findings: &Findings<F>, unit: B) -> Self {
        let discs = findings.regions().iter().flat_map(Region::discs);
        let size = B::largest(discs.map(Ball::magnitude));
        Self {
            unit,
            negligible: size.mul_up(unit).mul_up(unit.sqrt_up()),
            lost_bits: POOR_VALUE_BITS,
        }
    }

    /// A judge who wants of an eigenvalue only what is wanted of a vector.
    pub fn lenient<F: Float<Bound = B>>(findings: &Findings<F>, unit: B) -> Self {
        Self { lost_bits: POOR_VECTOR_BITS, ..Self::new(findings, unit) }
    }

    /// A judge for whom no radius is negligible.
    pub fn strict(unit: B) -> Self {
        Self { unit, negligible: B::ZERO, lost_bits: POOR_VALUE_BITS }
    }

    /// A judge who wants every digit of every eigenvalue.
    pub fn exacting(unit: B) -> Self {
        Self { lost_bits: ROUNDING_BITS, ..Self::strict(unit) }
    }

    pub fn has_poor_value<F: Float<Bound = B>>(&self, region: &Region<F>) -> bool {
        let hull = region.hull();
        let relative = hull.magnitude().mul_up(self.unit).scale_up(self.lost_bits);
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

    /// Whether a shortcut may stand: zero is excluded, and no value or wanted basis is poor.
    pub fn accepts<F: Float<Bound = B>>(&self, findings: &Findings<F>, vectors: bool) -> bool {
        let has_poor_basis = || findings.regions().iter().any(|region| self.has_poor_basis(region));
        !(findings.holds_zero() || self.has_poor_values(findings) || (vectors && has_poor_basis()))
    }

    /// Whether another attempt could improve some vectors much. It cannot for an eigenvalue that agrees
    /// with another in half of its digits.
    pub fn has_poor_vectors<F: Float<Bound = B>>(&self, findings: &Findings<F>) -> bool {
        let regions = findings.regions();
        let is_crowded = |k: usize| {
            let hull = regions[k].hull();
            let near = hull.inflate(hull.magnitude().mul_up(self.unit.sqrt_up()));
            (0..regions.len()).any(|j| j != k && !near.is_certainly_disjoint(&regions[j].hull()))
        };
        let is_poor = |k: usize| {
            regions[k].basis().is_none() || (self.has_poor_basis(&regions[k]) && !is_crowded(k))
        };
        (0..regions.len()).any(is_poor)
    }
}
