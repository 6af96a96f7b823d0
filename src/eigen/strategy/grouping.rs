//! Which groups to join when a round of proofs meets obstacles.

use crate::approximate::distance;
use crate::eigen::theorem::Similarity;
use crate::eigen::theorem::clusters::Obstacles;
use crate::matrix::Groups;
use crate::scalar::{Bound, Float};

/// After this many rounds of joining, all indices form one group, which cannot fail.
pub(super) const ROUNDS: usize = 12;

pub(super) fn join<F: Float>(
    groups: &mut Groups,
    Obstacles { failed, overlaps }: Obstacles,
    similarity: &Similarity<F>,
    round: usize,
) {
    if round + 2 >= ROUNDS {
        return groups.join_where(|_, _| true);
    }
    let (lists, size) = (groups.lists(), similarity.size());
    let mut is_stuck = vec![false; similarity.order()];
    failed.iter().for_each(|&i| is_stuck[i] = true);
    overlaps.iter().for_each(|&(a, b)| (is_stuck[a], is_stuck[b]) = (true, true));
    // A group whose own block of E reaches a neighbour is a cause. The others may be only victims,
    // so they wait until no such group is left.
    let own_error = |indices: &[usize]| {
        let rows = indices.iter().map(|&i| F::Bound::sum_up(indices.iter().map(|&j| size[(i, j)])));
        if is_stuck[indices[0]] { F::Bound::largest(rows).scale_up(1) } else { Bound::ZERO }
    };
    let has_joined = groups.join_uncertain(similarity.values(), round, own_error);
    if !has_joined || round >= ROUNDS / 2 {
        let failed = lists.iter().filter(|indices| failed.contains(&indices[0]));
        let offenders: Vec<_> = failed
            .map(|indices| (indices[0], worst_neighbour(similarity, groups, indices)))
            .collect();
        offenders.into_iter().chain(overlaps).for_each(|(a, b)| groups.join(a, b));
    }
}

/// The outside index that is most strongly coupled to the group, relative to its distance.
fn worst_neighbour<F: Float>(
    similarity: &Similarity<F>,
    groups: &Groups,
    indices: &[usize],
) -> usize {
    let (size, values) = (similarity.size(), similarity.values());
    let mut worst = (indices[0], F::Bound::ZERO);
    for j in (0..values.len()).filter(|&j| !groups.together(indices[0], j)) {
        for &i in indices {
            let coupling = size[(i, j)].sqrt_up().mul_up(size[(j, i)].sqrt_up()).scale_up(1);
            let ratio = F::Bound::sum_up([coupling, size[(i, i)], size[(j, j)], Bound::TINY])
                .div_up(distance(&values[i], &values[j]));
            if ratio >= worst.1 {
                worst = (j, ratio);
            }
        }
    }
    worst.0
}
