//! Partitions of the indices of a matrix.

/// A partition of 0, …, n − 1, which only grows coarser.
#[derive(Clone)]
pub(crate) struct Groups {
    /// The smallest index of the group of each index.
    labels: Vec<usize>,
}

impl Groups {
    /// Every index alone.
    pub fn singletons(order: usize) -> Self {
        Self { labels: (0..order).collect() }
    }

    #[inline]
    pub fn together(&self, i: usize, j: usize) -> bool {
        self.labels[i] == self.labels[j]
    }

    /// Joins the groups of two indices.
    pub fn join(&mut self, i: usize, j: usize) {
        let (kept, dropped) =
            (self.labels[i].min(self.labels[j]), self.labels[i].max(self.labels[j]));
        if kept != dropped {
            for label in self.labels.iter_mut().filter(|label| **label == dropped) {
                *label = kept;
            }
        }
    }

    /// Joins i and j < i wherever the test holds.
    pub fn join_where(&mut self, test: impl Fn(usize, usize) -> bool) {
        for i in 0..self.labels.len() {
            for j in 0..i {
                if !self.together(i, j) && test(i, j) {
                    self.join(i, j);
                }
            }
        }
    }

    /// The groups, each ascending, in the order of their smallest indices.
    pub fn lists(&self) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.labels.len()];
        self.labels.iter().enumerate().for_each(|(i, label)| lists[*label].push(i));
        lists.retain(|list| !list.is_empty());
        lists
    }
}

/// The number of each index's group, if each index is in one and no entry lies below the diagonal
/// blocks that they make.
pub(crate) fn triangular_blocks(
    order: usize,
    groups: &[Vec<usize>],
    has_entry: impl Fn(usize, usize) -> bool,
) -> Option<Vec<usize>> {
    let mut block_of = vec![None; order];
    for (block, group) in groups.iter().enumerate() {
        for &i in group {
            if block_of.get_mut(i)?.replace(block).is_some() {
                return None;
            }
        }
    }
    let block_of = block_of.into_iter().collect::<Option<Vec<_>>>()?;
    let is_clear_below = |j| (0..order).all(|i| block_of[i] <= block_of[j] || !has_entry(i, j));
    (0..order).all(is_clear_below).then_some(block_of)
}
