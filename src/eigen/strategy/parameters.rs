//! The default method for a family with parameters: its hull first, and then with the dependence.

use super::general::General;
use super::plan::Plan;
use super::structure::finish;
use crate::approximate::{Decomposition, solvers};
use crate::eigen::certificate::Findings;
use crate::eigen::theorem::dependence::{self, Dependence};
use crate::eigen::theorem::{Problem, counting, hermitian};
use crate::scalar::Float;

impl<F: Float> Plan<'_, F> {
    /// Findings about those members of `hull` that the dependence allows. Without `with_hull`, the hull
    /// itself is solved only if nothing else succeeds.
    pub fn solve_dependent(
        &self,
        hull: Problem<F>,
        dependence: &Dependence<'_, F>,
        with_hull: bool,
    ) -> Findings<F> {
        let &Self { context, vectors, .. } = self;
        let (a, b) = dependence.centres();
        let guess = Decomposition::new(a, b, solvers(), context);
        let similarity = guess.and_then(|guess| dependence.similarity(guess, context));
        let general = General { context, vectors, depth: 0, thorough: true };
        let sharp = similarity.and_then(|similarity| general.in_basis(similarity));
        let Some(mut sharp) = sharp else { return self.solve(hull) };
        hermitian::put_in_order(&mut sharp);
        counting::mark_real(&mut sharp);
        dependence::normalise(&mut sharp, context);
        let mut best = if with_hull { counting::finer(self.solve(hull), sharp) } else { sharp };
        finish(&mut best);
        best
    }
}
