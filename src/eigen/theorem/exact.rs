//! What the exact characteristic polynomial adds to complete findings.
//!
//! **Theorem.** With d distinct eigenvalues and d regions, each region holds one value. Suppose that
//! m of those values have an eigenvalue as their mirror image, and that only m regions have a mirror
//! image that meets a region. Then those are the m. If such an image meets only its own region,
//! the value is its own image.

use num_traits::{One, Zero};

use super::hermitian;
use crate::eigen::certificate::{Exactly, Findings, Region};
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

/// Adds the facts to findings. The caller vouches that both are about the same matrix, which is
/// the only member that counts from here on.
pub(in crate::eigen) fn apply<F: Float>(findings: &mut Findings<F>, facts: &Facts) {
    let mut exactly = Exactly {
        distinct: facts.distinct,
        zeros: facts.zeros,
        diagonalizable: facts.diagonalizable,
        on_axis: facts.zeros,
        on_circle: 0,
    };
    let is_complete = findings.is_complete();
    let regions = &mut findings.regions;
    // The zeros lie in one region, and fill it if that is their number.
    let holds_zero = |k: &usize| !regions[*k].discs.iter().all(Ball::is_certainly_nonzero);
    if let [k] = Vec::from_iter((0..regions.len()).filter(holds_zero))[..]
        && is_complete
        && regions[k].count == facts.zeros
        && regions[k].certificate.is_none()
    {
        regions[k].discs = vec![Ball::zero()];
    }
    for (mirror, shared) in facts.mirrored.into_iter().filter(|_| is_complete) {
        let fixed = if regions.len() == facts.distinct {
            fixed_by(mirror, shared, regions)
        } else {
            Vec::new()
        };
        let count: usize = fixed.iter().map(|&k| regions[k].count).sum();
        // Projecting a disc onto an axis keeps the points that are on it.
        let onto_imaginary_axis = |disc: &Ball<F>| -disc.times_i().real_part().times_i();
        match mirror {
            Mirror::RealAxis => fixed.iter().for_each(|&k| replace(regions, k, Ball::real_part)),
            Mirror::ImaginaryAxis => {
                exactly.on_axis = exactly.on_axis.max(count);
                for k in fixed {
                    if regions[k].certificate.is_none() && !regions[k].is_real() {
                        replace(regions, k, onto_imaginary_axis);
                    }
                }
            }
            Mirror::UnitCircle => exactly.on_circle = count,
        }
    }
    findings.exactly = Some(exactly);
    hermitian::narrow_order(findings);
}
