//! Orders of the rows and columns that show the structure of a matrix.

use crate::scalar::Bound;

/// A diagonal is graded if a quarter of it lies this many bits below its largest entry.
const GRADED_BITS: i64 = 12;

/// Appends the indices that are newly reached from `root`, each after all that it leads to.
fn visit(
    root: usize,
    leads: impl Fn(usize, usize) -> bool,
    seen: &mut [bool],
    done: &mut Vec<usize>,
) {
    let mut path = Vec::from_iter((!std::mem::replace(&mut seen[root], true)).then_some((root, 0)));
    while let Some((from, resume)) = path.pop() {
        match (resume..seen.len()).find(|&to| !seen[to] && leads(from, to)) {
            Some(to) => {
                seen[to] = true;
                path.extend([(from, to + 1), (to, 0)]);
            }
            None => done.push(from),
        }
    }
}

/// The ascending groups that are newly reached from each root in turn.
fn trees(roots: Vec<usize>, leads: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut seen = vec![false; roots.len()];
    let tree = |root| {
        let mut tree = Vec::new();
        visit(root, &leads, &mut seen, &mut tree);
        tree.sort_unstable();
        tree
    };
    roots.into_iter().map(tree).filter(|tree| !tree.is_empty()).collect()
}

/// The finest groups that make the matrix block diagonal. `is_entry` tells where it may be non-zero.
pub(crate) fn components(order: usize, is_entry: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    trees((0..order).collect(), |from, to| is_entry(to, from) || is_entry(from, to))
}

/// The finest groups that make the matrix block upper triangular, by Kosaraju's two searches.
pub(crate) fn strong_components(
    order: usize,
    is_entry: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let (mut seen, mut done) = (vec![false; order], Vec::new());
    (0..order).for_each(|root| visit(root, &is_entry, &mut seen, &mut done));
    done.reverse();
    trees(done, |from, to| is_entry(to, from))
}

/// The indices by descending size of a graded diagonal, unless they are in that order already. The
/// QR iteration keeps the small eigenvalues of a graded matrix accurate only in that order.
pub(crate) fn graded_order<B: Bound>(
    order: usize,
    size: impl Fn(usize) -> B,
) -> Option<Vec<usize>> {
    let threshold = B::largest((0..order).map(&size)).scale_up(-GRADED_BITS);
    let small = (0..order)
        .map(&size)
        .filter(|entry_size| B::ZERO < *entry_size && *entry_size < threshold)
        .count();
    if 4 * small < order {
        return None;
    }
    let indices = ascending((0..order).map(size).map(std::cmp::Reverse));
    (!indices.is_sorted()).then_some(indices)
}

/// The indices that put the keys in ascending order, with NaN last.
pub(crate) fn ascending<T: PartialOrd>(keys: impl Iterator<Item = T>) -> Vec<usize> {
    let keys = Vec::from_iter(keys);
    let is_nan = |i: usize| keys[i].partial_cmp(&keys[i]).is_none();
    let mut indices = Vec::from_iter(0..keys.len());
    indices.sort_by(|&i, &j| {
        keys[i].partial_cmp(&keys[j]).unwrap_or_else(|| is_nan(i).cmp(&is_nan(j)))
    });
    indices
}
