//! What follows from counting.
//!
//! **Theorem.** If disjoint regions hold at least kᵢ eigenvalues each and Σ kᵢ = n, they hold exactly
//! that many. So a set with k eigenvalues that meets only one region, of count k, holds the same
//! eigenvalues.

use super::problem::Problem;
use super::vectors::narrower;
use crate::eigen::certificate::{Findings, Partition, Region, Subject};
use crate::matrix::{Context, Matrix};
use crate::scalar::{Ball, Bound, Float};
use crate::solve::is_invertible;

/// The finer of two findings, improved by the other where both are complete.
pub(crate) fn finer<F: Float>(mut first: Findings<F>, second: Findings<F>) -> Findings<F> {
    let mut second = second.about(&first.subject);
    if !(first.is_complete() && second.is_complete()) {
        return if second.count() > first.count() { second } else { first };
    }
    let partitions = first.take_partition().into_iter().chain(second.take_partition());
    first.regions = partitions.reduce(Partition::finer).map_or(Vec::new(), Partition::into_regions);
    first
}

/// The invariant subspace of all eigenvalues is the whole space.
pub(crate) fn span_whole_space<F: Float>(findings: &mut Findings<F>) {
    if let (true, [only]) = (findings.is_complete(), &mut findings.regions[..]) {
        only.basis = Some(Matrix::identity(only.count));
    }
}

/// The one region that `other` meets, if there is only one and it has a single eigenvalue.
fn simple_twin<'a, F: Float>(
    regions: &'a mut [Region<F>],
    other: &Region<F>,
) -> Option<&'a mut Region<F>> {
    let mut met = regions.iter_mut().filter(|region| region.meets(other));
    met.next().filter(|twin| met.next().is_none() && twin.count == 1 && other.count == 1)
}

/// Narrows and splits the regions of complete findings by others, which need not be complete.
pub(crate) fn tighten<F: Float>(findings: &mut Findings<F>, others: Findings<F>) {
    let mut others = others.about(&findings.subject).regions;
    if !findings.is_complete() {
        return;
    }
    if findings.subject.definite {
        others.iter_mut().for_each(Region::make_real);
    }
    if !findings.is_isolated()
        && others.len() == findings.subject.order
        && let Some(isolated) = Partition::if_disjoint(others.clone())
    {
        others = std::mem::replace(&mut findings.regions, isolated.into_regions());
    }
    let mut inside = vec![Vec::new(); findings.regions.len()];
    for new in others {
        let mut met = (0..inside.len()).filter(|&k| findings.regions[k].meets(&new));
        if let (Some(k), None) = (met.next(), met.next()) {
            inside[k].push(new);
        }
    }
    let pairs = std::mem::take(&mut findings.regions).into_iter().zip(inside);
    findings.regions = pairs.flat_map(|(old, new)| improve(old, new)).collect();
}

/// The best description of a region's eigenvalues, given disjoint regions that meet no other.
fn improve<F: Float>(mut old: Region<F>, mut new: Vec<Region<F>>) -> Vec<Region<F>> {
    if new.iter().map(Region::count).sum::<usize>() != old.count {
        return vec![old];
    }
    let Some(twin) = (if new.len() == 1 { new.pop() } else { None }) else { return new };
    if twin.hull().radius() < old.hull().radius() && (twin.is_real() || !old.is_real()) {
        old.discs = twin.discs;
    }
    let bases = old.basis.take().into_iter().chain(twin.basis);
    old.basis =
        bases.reduce(|first, second| if old.count == 1 { narrower(first, second) } else { first });
    vec![old]
}

/// Marks the real eigenvalues among complete findings about a real problem.
///
/// If a disc centred on the real axis covers a region with one eigenvalue and meets no other
/// region, then it holds only that eigenvalue, and also its conjugate. So the two are equal.
pub(crate) fn mark_real<F: Float>(findings: &mut Findings<F>) {
    if !(findings.subject.real && findings.is_complete()) {
        return;
    }
    let regions = &mut findings.regions;
    for index in 0..regions.len() {
        let (1, [disc]) = (regions[index].count, &regions[index].discs[..]) else { continue };
        let height = disc.centre().im.abs_up();
        let cover = || Region::new(vec![disc.real_part().inflate(height)], 1);
        let alone = |cover: Region<F>| {
            regions.iter().enumerate().all(|(other, region)| other == index || !cover.meets(region))
        };
        if height == F::Bound::ZERO || (height <= disc.radius() && alone(cover())) {
            regions[index].make_real();
        }
    }
}

/// Notes that zero is no eigenvalue, if A can be proved invertible.
pub(crate) fn exclude_zero<F: Float>(
    findings: &mut Findings<F>,
    problem: &Problem<F>,
    context: &Context<F>,
) {
    findings.invertible |=
        findings.subject == *problem.subject() && is_invertible(problem.a(), context);
}

/// The problem for Aᵀ and Bᵀ. It has the same eigenvalues, and its eigenvectors are the conjugates
/// of the left ones.
pub(crate) struct Transposed<F: Float> {
    problem: Problem<F>,
    origin: Subject,
}

impl<F: Float> Transposed<F> {
    pub fn new(problem: &Problem<F>) -> Self {
        Self { problem: problem.transpose(), origin: problem.subject().clone() }
    }

    /// Gives complete findings the left eigenvectors that `solve` finds.
    pub fn add_left_vectors(
        self,
        findings: &mut Findings<F>,
        solve: impl FnOnce(Problem<F>) -> Findings<F>,
    ) {
        if findings.subject != self.origin || !findings.is_complete() {
            return;
        }
        for mirror in self.problem.solved_by(solve).regions {
            if let Some((twin, vector)) =
                simple_twin(&mut findings.regions, &mirror).zip(mirror.eigenvector())
            {
                twin.left = Some(vector.iter().map(Ball::conj).collect());
            }
        }
    }
}
