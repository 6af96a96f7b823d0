//! Regions that are symmetric about the real axis.
//!
//! **Theorem.** The spectrum of a real member is its own mirror image, so the mirror image of a
//! partition is a partition. Join the regions of the two that meet. Within each resulting part of
//! the plane, either partition counts the same eigenvalues.

use crate::eigen::certificate::{Findings, Partition, Region, prune};
use crate::scalar::{Ball, Float};

fn are_mirror_images<F: Float>(a: &Region<F>, b: &Region<F>) -> bool {
    let is_mirrored = |disc: &Ball<F>| b.discs.contains(&disc.conj());
    a.count == b.count && a.discs.len() == b.discs.len() && a.discs.iter().all(is_mirrored)
}

/// A region that covers this one and is its own mirror image.
fn symmetric<F: Float>(region: Region<F>) -> Region<F> {
    let discs = match &region.discs[..] {
        _ if are_mirror_images(&region, &region) => return region,
        [disc] => vec![disc.real_part().inflate(disc.centre().im.abs_up())],
        discs => prune(discs.iter().flat_map(|disc| [disc.clone(), disc.conj()]).collect()),
    };
    Region { discs, ..region }
}

/// Makes complete findings about a real problem their own mirror image.
pub(crate) fn symmetrise<F: Float>(findings: &mut Findings<F>) {
    let regions = &findings.regions;
    let has_image = |region: &Region<F>| {
        region.is_real() || regions.iter().rev().any(|other| are_mirror_images(region, other))
    };
    if !findings.subject.real || !findings.is_complete() || regions.iter().all(has_image) {
        return;
    }
    // Region k and region k + count are mirror images.
    let count = regions.len();
    let both = Vec::from_iter(regions.iter().cloned().chain(regions.iter().map(Region::conj)));
    let groups = Partition::joining(&both);
    let mut both = Vec::from_iter(both.into_iter().map(Some));
    let mut kept = Vec::new();
    for part in groups.lists() {
        let (originals, images) = part.split_at(part.partition_point(|&k| k < count));
        let mut take =
            |indices: &[usize]| Vec::from_iter(indices.iter().filter_map(|&k| both[k].take()));
        match (originals.first(), images.first()) {
            (Some(&k), _) if groups.together(k, k + count) => {
                kept.extend(take(originals).into_iter().map(symmetric))
            }
            // Of two parts that are mirror images, the one with the lower index serves both.
            (Some(&k), Some(&image)) if k < image - count => {
                let finer = Partition::new(take(originals)).finer(Partition::new(take(images)));
                kept.extend(finer.regions().iter().map(Region::conj));
                kept.extend(finer.into_regions());
            }
            _ => {}
        }
    }
    findings.regions = Partition::new(kept).into_regions();
}
