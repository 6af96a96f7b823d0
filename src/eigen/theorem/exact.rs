//! What exact arithmetic adds to findings: the polynomial of one matrix, or the identities of a family.
//!
//! **Theorem.** With d distinct eigenvalues and d regions, each region holds one value. Suppose that
//! m of those values have an eigenvalue as their mirror image, and that only m regions have a mirror
//! image that meets a region. Then those are the m. If such an image meets only its own region,
//! the value is its own image.

use num_traits::{One, Zero};

use super::hermitian;
use crate::eigen::certificate::{Exactly, Findings, Region, Spectrum};
use crate::exact::{Facts, Mirror};
use crate::scalar::{Ball, Float, RigorousScalar};

/// Whether a point of one region could be the mirror image of a point of the other.
fn may_mirror<F: Float>(mirror: Mirror, a: &Region<F>, b: &Region<F>) -> bool {
    let defect = |z: &Ball<F>, w: &Ball<F>| match mirror {
        Mirror::RealAxis => z.clone() - w.conj(),
        Mirror::ImaginaryAxis => z.clone() + w.conj(),
        Mirror::UnitCircle => z.clone() * w.conj() - Ball::one(),
    };
    a.discs.iter().any(|z| b.discs.iter().any(|w| !defect(z, w).is_certainly_nonzero()))
}

/// The regions whose one value is proved to be its own mirror image.
fn fixed_by<F: Float>(mirror: Mirror, shared: usize, regions: &[Region<F>]) -> Vec<usize> {
    let met = |region| {
        Vec::from_iter((0..regions.len()).filter(|&k| may_mirror(mirror, region, &regions[k])))
    };
    let images = Vec::from_iter(regions.iter().map(met));
    let candidates = images.iter().filter(|met| !met.is_empty()).count();
    (0..regions.len()).filter(|&k| candidates == shared && images[k] == [k]).collect()
}

/// Replaces the discs of a region by others that hold its eigenvalues, if it stays disjoint.
fn replace<F: Float>(regions: &mut [Region<F>], index: usize, image: impl Fn(&Ball<F>) -> Ball<F>) {
    let new = Region::new(regions[index].discs.iter().map(image).collect(), 1);
    if regions.iter().enumerate().all(|(k, other)| k == index || !new.meets(other)) {
        regions[index].discs = new.discs;
    }
}

/// Projects a region whose eigenvalues are on the imaginary axis onto it, which keeps those points.
fn put_on_axis<F: Float>(regions: &mut [Region<F>], index: usize) {
    if regions[index].certificate.is_none() && !regions[index].is_real() {
        replace(regions, index, |disc| -disc.times_i().real_part().times_i());
    }
}

/// Notes that zero is an eigenvalue at least so often.
fn add_zeros<F: Float>(findings: &mut Findings<F>, zeros: usize) {
    let is_regular = !findings.subject.pencil || findings.is_counted();
    findings.zeros = findings.zeros.max(if is_regular { zeros } else { 0 });
    let (is_counted, regions) = (findings.is_counted(), &mut findings.regions);
    // The zeros lie in one region, and fill it if that is their number.
    let holds_zero = |k: &usize| !regions[*k].discs.iter().all(Ball::is_certainly_nonzero);
    if let [k] = Vec::from_iter((0..regions.len()).filter(holds_zero))[..]
        && is_counted
        && regions[k].count == zeros
        && regions[k].certificate.is_none()
    {
        regions[k].discs = vec![Ball::zero()];
        hermitian::narrow_order(findings);
    }
}

/// Counts the eigenvalues whose mirror images in the imaginary axis can be no others.
fn add_mirror<F: Float>(findings: &mut Findings<F>) {
    if !findings.is_counted() {
        return;
    }
    let regions = &mut findings.regions;
    let is_on_axis = |k: &usize| {
        let is_alone = |other: usize| {
            other == *k || !may_mirror(Mirror::ImaginaryAxis, &regions[*k], &regions[other])
        };
        regions[*k].discs.iter().all(Ball::is_zero)
            || (regions[*k].count == 1 && (0..regions.len()).all(is_alone))
    };
    let fixed = Vec::from_iter((0..regions.len()).filter(is_on_axis));
    findings.on_axis = findings.on_axis.max(fixed.iter().map(|&k| regions[k].count).sum());
}

/// Adds the facts to findings. The caller vouches that both are about the same matrix, which is
/// the only member that counts from here on.
pub(in crate::eigen) fn apply<F: Float>(findings: &mut Findings<F>, facts: &Facts) {
    let mut exactly =
        Exactly { distinct: facts.distinct, diagonalizable: facts.diagonalizable, on_circle: 0 };
    findings.zeros = facts.zeros;
    add_zeros(findings, facts.zeros);
    let is_complete = findings.is_complete();
    let regions = &mut findings.regions;
    for (mirror, shared) in facts.mirrored.into_iter().filter(|_| is_complete) {
        let fixed = if regions.len() == facts.distinct {
            fixed_by(mirror, shared, regions)
        } else {
            Vec::new()
        };
        let count: usize = fixed.iter().map(|&k| regions[k].count).sum();
        match mirror {
            Mirror::RealAxis => fixed.iter().for_each(|&k| replace(regions, k, Ball::real_part)),
            Mirror::ImaginaryAxis => {
                findings.on_axis = findings.on_axis.max(count);
                fixed.into_iter().for_each(|k| put_on_axis(regions, k));
            }
            Mirror::UnitCircle => exactly.on_circle = count,
        }
    }
    findings.exactly = Some(exactly);
    hermitian::narrow_order(findings);
}

/// The caller vouches that each identity holds for every regular member that counts from here on.
impl<F: Float> Spectrum<F> {
    /// Zero is an eigenvalue at least so often.
    pub(crate) fn add_zeros(&mut self, zeros: usize) {
        self.amend(|findings| add_zeros(findings, zeros));
    }

    /// So many eigenvalues are infinite. They are beyond the regions, and may be all that are.
    pub(crate) fn add_infinite(&mut self, infinite: usize) {
        self.amend(|findings| {
            findings
                .beyond
                .iter_mut()
                .for_each(|beyond| beyond.is_infinite |= beyond.count == infinite)
        });
    }

    /// With each eigenvalue λ, −λ̄ is one.
    pub(crate) fn add_mirror(&mut self) {
        self.amend(add_mirror);
    }

    /// Makes the verdicts those about the finite eigenvalues.
    pub(crate) fn keep_finite(&mut self) {
        self.amend(|findings| findings.only_finite = true);
    }
}
