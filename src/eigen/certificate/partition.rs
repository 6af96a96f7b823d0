//! Disjoint regions that share out all eigenvalues of a matrix.

use super::region::{MARGIN, Region, compare_centres, meeting};
use crate::matrix::{Groups, Matrix};
use crate::scalar::{Ball, Bound, Float};

/// Disjoint regions whose counts add up to the order, and so are exact.
#[derive(Clone)]
pub(in crate::eigen::proof) struct Partition<F: Float> {
    regions: Vec<Region<F>>,
}

/// Drops the discs that lie within a larger one.
pub(in crate::eigen::proof) fn prune<F: Float>(mut discs: Vec<Ball<F>>) -> Vec<Ball<F>> {
    discs.sort_by(|a, b| b.radius().to_f64_up().total_cmp(&a.radius().to_f64_up()));
    let mut kept: Vec<Ball<F>> = Vec::new();
    for disc in discs {
        let covers = |outer: &Ball<F>| {
            let inside =
                (disc.clone() - Ball::at(outer.centre().clone())).magnitude() <= outer.radius();
            inside && (disc.is_segment() || !outer.is_segment())
        };
        if !kept.iter().any(covers) {
            kept.push(disc);
        }
    }
    kept.sort_by(compare_centres);
    kept
}

/// The union of regions that hold different eigenvalues, with their bases side by side.
fn unite<F: Float>(regions: Vec<Region<F>>) -> Region<F> {
    let count = regions.iter().map(Region::count).sum();
    let columns: Option<Vec<_>> =
        regions.iter().map(|region| Some(region.basis()?.as_slice())).collect();
    let basis = columns
        .map(|columns| columns.concat())
        .and_then(|all| Matrix::from_column_major(all.len() / count, count, all).ok());
    Region {
        basis,
        ..Region::new(prune(regions.into_iter().flat_map(|region| region.discs).collect()), count)
    }
}

impl<F: Float> Partition<F> {
    /// Unites the regions that meet. The caller has shown that each resulting union holds as many
    /// eigenvalues as its counts add up to: the regions are Gershgorin discs, or they cover those
    /// of a partition.
    pub fn new(regions: Vec<Region<F>>) -> Self {
        let groups = Self::joining(&regions);
        let mut regions: Vec<_> = regions.into_iter().map(Some).collect();
        let united = groups.lists().into_iter().filter_map(|indices| match indices[..] {
            [only] => regions[only].take(),
            _ => Some(unite(indices.iter().filter_map(|&i| regions[i].take()).collect())),
        });
        Self { regions: united.collect() }
    }

    /// The groups of regions that meet, directly or through others.
    pub fn joining(regions: &[Region<F>]) -> Groups {
        let mut groups = Groups::singletons(regions.len());
        meeting(regions, MARGIN).for_each(|(a, b)| groups.join(a, b));
        groups
    }

    /// The partition of regions that each hold at least their count, which adds up to the order,
    /// if they are disjoint.
    pub fn if_disjoint(regions: Vec<Region<F>>) -> Option<Self> {
        let disjoint =
            regions.iter().all(Region::is_bounded) && meeting(&regions, MARGIN).next().is_none();
        disjoint.then_some(Self { regions })
    }

    /// The partition of regions that are known to be disjoint and complete.
    pub(super) fn of_disjoint(regions: Vec<Region<F>>) -> Self {
        Self { regions }
    }

    /// Gives the regions their bases, in order.
    pub fn set_bases(&mut self, bases: Vec<Matrix<Ball<F>>>) {
        self.regions.iter_mut().zip(bases).for_each(|(region, basis)| region.basis = Some(basis));
    }

    pub fn sorted(mut self) -> Self {
        self.regions.sort_by(Region::compare);
        self
    }

    pub fn regions(&self) -> &[Region<F>] {
        &self.regions
    }

    pub fn into_regions(self) -> Vec<Region<F>> {
        self.regions
    }

    /// The one with more regions, or else the narrower, improved by the other where it can be.
    ///
    /// A region of one partition that meets only one region of the other, with the same count,
    /// holds the same eigenvalues. So it can lend its basis, and its discs if they are narrower.
    pub fn finer(self, other: Self) -> Self {
        let merit = |partition: &Self| {
            let width = total_width(&partition.regions);
            (!width.is_finite(), std::cmp::Reverse(partition.regions.len()), width)
        };
        let (mut best, rest) =
            if merit(&other) < merit(&self) { (other, self) } else { (self, other) };
        let twin = |spare: &Region<F>| {
            let mut met = (0..best.regions.len()).filter(|&k| best.regions[k].meets(spare));
            met.next().filter(|&k| met.next().is_none() && best.regions[k].count == spare.count)
        };
        let twins: Vec<_> = rest.regions.iter().map(twin).collect();
        for (spare, k) in rest.regions.into_iter().zip(twins) {
            let Some(kept) = k.map(|k| &mut best.regions[k]) else { continue };
            let is_narrower = widest(&spare) < widest(kept);
            if kept.basis.is_none() || (is_narrower && spare.basis.is_some()) {
                kept.basis = spare.basis;
            }
            if is_narrower {
                kept.discs = spare.discs;
            }
        }
        best
    }
}

fn widest<F: Float>(region: &Region<F>) -> F::Bound {
    F::Bound::largest(region.discs().iter().map(Ball::radius))
}

/// The sum over the eigenvalues of the radius of the widest disc that each may lie in.
pub(super) fn total_width<F: Float>(regions: &[Region<F>]) -> F::Bound {
    let share = |region: &Region<F>| widest(region).mul_up(F::Bound::new(region.count() as f64));
    F::Bound::sum_up(regions.iter().map(share))
}
