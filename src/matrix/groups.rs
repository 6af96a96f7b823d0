//! Partitions of the indices of a matrix, which only grow coarser.

/// A partition of 0, …, n − 1.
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
