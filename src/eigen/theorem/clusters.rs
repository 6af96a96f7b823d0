//! Regions from groups of the indices of one [`Similarity`].
//!
//! **Theorem.** Each proved group holds at least as many eigenvalues as it has indices. So when the
//! groups cover all indices and their regions are disjoint, the counts are exact. The eigenvalues of
//! a group are those of its block, and the block's invariant subspaces lift to the problem's.

use super::eigenbasis::{self, Subspace};
use super::gershgorin;
use super::problem::Problem;
use super::similarity::Similarity;
use crate::approximate::distance;
use crate::eigen::certificate::{Findings, Partition, Region};
use crate::matrix::{Context, Discs, Groups, Matrix, Spread};
use crate::scalar::{Ball, Bound, Float};

/// A cluster reads better with its centre on the real axis, if that moves it by less than 2 to
/// minus this power of its size.
const CENTRING_BITS: i64 = 4;

/// A proved group.
struct Cluster<F: Float> {
    subspace: Subspace<F>,
    /// A point among its eigenvalues.
    shift: Ball<F>,
    /// Its eigenvalues, less the shift, are those of a member of this matrix.
    block: Discs<F>,
    partition: Partition<F>,
}

impl<F: Float> Cluster<F> {
    fn new(similarity: &Similarity<F>, subspace: Subspace<F>) -> Option<Self> {
        let mut mean = similarity.basis.mean(&subspace.indices);
        let values = subspace.indices.iter().map(|&i| &similarity.basis.values()[i]);
        if mean.im.abs_up()
            < F::Bound::largest(values.map(|value| distance(value, &mean))).scale_up(-CENTRING_BITS)
        {
            mean.im = F::zero();
        }
        let shift = Ball::at(mean);
        let block = subspace.block(similarity, &shift);
        let partition = gershgorin::enclose(&block, &shift);
        partition.regions().iter().all(Region::is_bounded).then_some(Self {
            subspace,
            shift,
            block,
            partition,
        })
    }

    fn meets(&self, other: &Self) -> bool {
        self.partition
            .regions()
            .iter()
            .any(|a| other.partition.regions().iter().any(|b| a.meets(b)))
    }
}

/// Isolates every eigenvalue, or gives up. If the basis is in real block form, the problem is its
/// own conjugate, so one of each conjugate pair is enough.
pub(crate) fn isolate<F: Float>(
    similarity: Similarity<F>,
    vectors: bool,
    context: &Context<F>,
) -> Result<Findings<F>, Box<Similarity<F>>> {
    let basis = &similarity.basis;
    let leaders: Vec<_> = (0..similarity.order()).filter(|&i| basis.partner(i) >= i).collect();
    let proofs = eigenbasis::prove(&similarity, &Vec::from_iter(leaders.chunks(1)), context);
    let Some(subspaces) = proofs.into_iter().collect::<Option<Vec<_>>>() else {
        return Err(similarity.into());
    };
    let region = |(&i, subspace): (&usize, &Subspace<F>)| {
        Region::new(vec![Ball::at(basis.values()[i].clone()) + subspace.unknown.get(i, 0)], 1)
    };
    let mut regions: Vec<_> = leaders.iter().zip(&subspaces).map(region).collect();
    let paired: Vec<_> =
        (0..leaders.len()).filter(|&k| basis.partner(leaders[k]) != leaders[k]).collect();
    regions.extend(Vec::from_iter(paired.iter().map(|&k| regions[k].conj())));
    let Some(mut partition) = Partition::if_disjoint(regions) else {
        return Err(similarity.into());
    };
    let subject = similarity.subject.clone();
    if vectors {
        let mut bases = eigenbasis::bases(&similarity.into_basis(), subspaces, context);
        let threads = context.threads.for_entries(paired.len() * bases.len());
        bases.extend(threads.map(paired.iter(), |&k| bases[k].map(Ball::conj)));
        partition.set_bases(bases);
    }
    Ok(Findings::of(&subject, partition))
}

/// The groups that have been proved in one basis.
pub(crate) struct Clusters<F: Float> {
    similarity: Similarity<F>,
    proved: Vec<Cluster<F>>,
    /// They cover all indices, and are disjoint.
    is_settled: bool,
}

/// What keeps some groups from a partition. Each group is named by its first index.
pub(crate) struct Obstacles {
    pub failed: Vec<usize>,
    pub overlaps: Vec<(usize, usize)>,
}

impl<F: Float> Clusters<F> {
    pub fn new(similarity: Similarity<F>) -> Self {
        Self { similarity, proved: Vec::new(), is_settled: false }
    }

    pub fn similarity(&self) -> &Similarity<F> {
        &self.similarity
    }

    /// Forgets the clusters that are not among these groups, and tries to prove the others.
    pub fn prove(&mut self, groups: &Groups, context: &Context<F>) -> Result<(), Obstacles> {
        let (similarity, proved, lists) = (&self.similarity, &mut self.proved, groups.lists());
        proved.retain(|cluster| lists.binary_search(&cluster.subspace.indices).is_ok());
        let mut is_proved = vec![false; similarity.order()];
        proved.iter().for_each(|cluster| is_proved[cluster.subspace.indices[0]] = true);
        let open = lists.iter().filter(|indices| !is_proved[indices[0]]).map(Vec::as_slice);
        let subspaces = eigenbasis::prove(similarity, &Vec::from_iter(open), context);
        for cluster in
            subspaces.into_iter().filter_map(|subspace| Cluster::new(similarity, subspace?))
        {
            is_proved[cluster.subspace.indices[0]] = true;
            proved.push(cluster);
        }
        let name = |k: usize| proved[k].subspace.indices[0];
        let pairs = (0..proved.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let meeting = pairs.filter(|&(a, b)| proved[a].meets(&proved[b]));
        let overlaps: Vec<_> = meeting.map(|(a, b)| (name(a), name(b))).collect();
        let covered: usize = proved.iter().map(|cluster| cluster.subspace.indices.len()).sum();
        self.is_settled = covered == similarity.order() && overlaps.is_empty();
        let failed = lists.iter().map(|indices| indices[0]).filter(|&i| !is_proved[i]).collect();
        if self.is_settled { Ok(()) } else { Err(Obstacles { failed, overlaps }) }
    }

    /// The findings, if the last groups met no obstacle. `look_closer` may solve the block of a
    /// cluster as a problem of its own, to split it further.
    pub fn conclude(
        self,
        vectors: bool,
        context: &Context<F>,
        look_closer: impl Fn(Problem<F>) -> Findings<F>,
    ) -> Option<Findings<F>> {
        if !self.is_settled {
            return None;
        }
        let (mut subspaces, mut parts) = (Vec::new(), Vec::new());
        for Cluster { subspace, shift, block, partition } in self.proved {
            subspaces.push(subspace);
            let closer =
                (block.rows() > 1).then(|| Problem::new(block, None).solved_by(&look_closer));
            parts.push(match closer.and_then(|closer| shifted(closer, &shift)) {
                Some(closer) => partition.finer(closer),
                None => partition,
            });
        }
        let subject = self.similarity.subject.clone();
        let bases =
            vectors.then(|| eigenbasis::bases(&self.similarity.into_basis(), subspaces, context));
        let mut bases = bases.unwrap_or_default().into_iter();
        let regions = parts.into_iter().flat_map(|part| lift(part, bases.next(), context));
        Some(Findings::of(&subject, Partition::new(regions.collect())))
    }
}

/// The partition of a block, moved to where its cluster lies.
fn shifted<F: Float>(mut findings: Findings<F>, shift: &Ball<F>) -> Option<Partition<F>> {
    let mut regions = findings.take_partition()?.into_regions();
    for region in &mut regions {
        (region.left, region.certificate) = (None, None);
        region.discs.iter_mut().for_each(|disc| *disc += shift.clone());
    }
    regions.iter().all(Region::is_bounded).then(|| Partition::new(regions))
}

/// The regions of one cluster, with bases in the problem's coordinates. `outer` encloses the basis
/// in which the cluster's block acts.
fn lift<F: Float>(
    part: Partition<F>,
    outer: Option<Matrix<Ball<F>>>,
    context: &Context<F>,
) -> Vec<Region<F>> {
    let mut regions = part.into_regions();
    if let [whole] = &mut regions[..] {
        whole.basis = outer;
        return regions;
    }
    let outer = outer.as_ref().map(Discs::from_matrix);
    for region in &mut regions {
        region.basis = outer.as_ref().zip(region.basis.take()).map(|(outer, inner)| {
            context.product(outer, &Discs::from_matrix(&inner), Spread::Sharp).to_matrix()
        });
    }
    regions
}
