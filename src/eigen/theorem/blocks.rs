//! Problems whose every member is block triangular after one permutation.
//!
//! **Theorem.** The eigenvalues are those of the diagonal blocks together, and A or B is invertible
//! if its blocks are. An eigenvector of a block extends to one of the problem by zeros in the later
//! blocks, and by back substitution in the earlier ones. A subspace extends by zeros alone if its
//! block's columns have no entries outside it.

use num_traits::Zero;

use super::problem::Problem;
use super::{hermitian, vectors};
use crate::Inconclusive;
use crate::eigen::certificate::{Findings, Partition, Region, Subject, Traits};
use crate::matrix::{Context, Discs, Matrix, triangular_blocks};
use crate::scalar::{Ball, Float, RigorousScalar};
use crate::solve::enclose_solution;

/// Back substitution solves with blocks up to this order. Larger ones would make it O(n⁴).
pub(crate) const SUBSTITUTE_UP_TO: usize = 8;

pub(crate) struct Blocks<'a, F: Float> {
    problem: &'a Problem<F>,
    groups: Vec<Vec<usize>>,
    /// For each column, the rows of earlier blocks in which it has entries.
    above: Vec<Vec<usize>>,
}

impl<'a, F: Float> Blocks<'a, F> {
    /// The blocks, if each index is in one group and no entry lies below the diagonal blocks.
    pub fn new(problem: &'a Problem<F>, groups: Vec<Vec<usize>>) -> Option<Self> {
        let order = problem.order();
        let block_of = triangular_blocks(order, &groups, |i, j| problem.has_entry(i, j))?;
        let is_above = |i, j| block_of[i] < block_of[j] && problem.has_entry(i, j);
        let above = (0..order).map(|j| (0..order).filter(|&i| is_above(i, j)).collect()).collect();
        Some(Self { problem, groups, above })
    }

    /// A principal block of a Hermitian or a definite matrix is one too.
    fn block(&self, group: &[usize]) -> Problem<F> {
        let part = |matrix: &Discs<F>| {
            Discs::from_fn(group.len(), group.len(), |i, j| matrix.get(group[i], group[j]))
        };
        let block = Problem::new(part(&self.problem.a), self.problem.b.as_ref().map(part));
        let Traits { hermitian, definite, .. } = *self.problem.subject;
        Problem { subject: Subject::new(Traits { hermitian, definite, ..*block.subject }), ..block }
    }

    /// Joins what `solve` finds about each block.
    pub fn solve(
        &self,
        context: &Context<F>,
        solve: impl Fn(Problem<F>) -> Findings<F>,
    ) -> Findings<F> {
        let subject = &self.problem.subject;
        let mut whole = Findings { invertible: true, ..Findings::none(subject) };
        let mut segments = Some(Vec::new());
        for (block, group) in self.groups.iter().enumerate() {
            let mut of_block = self.block(group).solved_by(&solve);
            if subject.pencil && (of_block.regions.is_empty() || of_block.beyond.is_some()) {
                // Nothing shows that this block of B is invertible.
                let reason = of_block.unproved.first().map(|failure| failure.reason());
                return Findings::failure(subject, reason.unwrap_or(Inconclusive::SingularPencil));
            }
            of_block.drop_unbounded();
            whole.invertible &= of_block.excludes_zero();
            segments = segments.zip(of_block.ordered).map(|(mut all, more)| {
                all.extend(more);
                all
            });
            whole.unproved.extend(of_block.unproved);
            whole.regions.extend(
                of_block.regions.into_iter().map(|region| self.extend(block, region, context)),
            );
        }
        whole.regions = Partition::new(whole.regions).into_regions();
        whole.ordered = segments.map(hermitian::merge);
        whole
    }

    /// A region of a block, as one of the problem.
    fn extend(&self, block: usize, region: Region<F>, context: &Context<F>) -> Region<F> {
        let (group, order) = (&self.groups[block], self.problem.order());
        let is_closed = group.iter().all(|&j| self.above[j].is_empty());
        let basis =
            region.basis.as_ref().filter(|_| is_closed || region.count == 1).and_then(|local| {
                let mut basis = Matrix::filled(order, local.ncols(), Ball::zero());
                for (column, entries) in basis.panels_mut(1).zip(local.columns()) {
                    group.iter().zip(entries).for_each(|(&i, entry)| column[i] = entry.clone());
                }
                if !is_closed {
                    let vector = basis.as_mut_slice();
                    self.substitute(block, &region.hull(), vector, context)?;
                    vectors::normalise(
                        vector,
                        self.problem.subject.real && region.is_real(),
                        context,
                    );
                }
                basis.as_slice().iter().all(Ball::is_bounded).then_some(basis)
            });
        Region { basis, left: None, certificate: None, ..region }
    }

    /// Fills in the earlier blocks of x, so that (λ B − A) x = 0.
    fn substitute(
        &self,
        block: usize,
        value: &Ball<F>,
        x: &mut [Ball<F>],
        context: &Context<F>,
    ) -> Option<()> {
        let Problem { a, b, .. } = self.problem;
        let shifted = |i: usize, j: usize| match b {
            Some(b) => value.clone() * b.get(i, j) - a.get(i, j),
            None if i == j => value.clone() - a.get(i, j),
            None => -a.get(i, j),
        };
        // Until its block is solved, a component holds the right-hand side of its row.
        for (k, group) in self.groups[..=block].iter().enumerate().rev() {
            if group.iter().all(|&i| x[i].is_zero()) {
                continue;
            }
            match group[..] {
                _ if k == block => {}
                [i] => x[i] /= shifted(i, i),
                _ if group.len() > SUBSTITUTE_UP_TO => return None,
                _ => {
                    let left = Discs::from_fn(group.len(), group.len(), |i, j| {
                        shifted(group[i], group[j])
                    });
                    let right = Discs::from_fn(group.len(), 1, |i, _| x[group[i]].clone());
                    let solution = enclose_solution(&left, &right, context).ok()?;
                    group.iter().zip(solution.column(0)).for_each(|(&i, entry)| x[i] = entry);
                }
            }
            for &j in group {
                let known = x[j].is_bounded().then(|| x[j].clone())?;
                for &i in &self.above[j] {
                    x[i] += a.get(i, j) * known.clone();
                }
                if let Some(b) = b {
                    let scaled = value.clone() * known;
                    self.above[j].iter().for_each(|&i| x[i] -= b.get(i, j) * scaled.clone());
                }
            }
        }
        Some(())
    }
}
