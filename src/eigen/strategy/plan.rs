//! The choice of method.

use super::irreducible::Attempts;
use super::{pairs, structure};
use crate::Stage;
use crate::eigen::certificate::{Findings, Method};
use crate::eigen::theorem::pairs::{Guess, PairMethods};
use crate::eigen::theorem::{Problem, counting, hermitian};
use crate::matrix::Context;
use crate::scalar::{Ball, Float};

/// What is asked of a problem.
pub(crate) struct Plan<'a, F: Float> {
    pub context: &'a Context<F>,
    pub pair_methods: PairMethods<F>,
    pub method: Method,
    pub vectors: bool,
    /// The largest order at which wide enclosures are tightened pair by pair.
    pub tighten_up_to: usize,
    /// The caller's own approximations, if there are any.
    pub guesses: Option<&'a [Guess<F>]>,
}

impl<'a, F: Float> Plan<'a, F> {
    /// The quickest way to all eigenvalues, which proves no pair on its own.
    pub fn values_only(context: &'a Context<F>) -> Self {
        Self {
            context,
            pair_methods: PairMethods::of::<Ball<F>>(),
            method: Method::Auto,
            vectors: false,
            tighten_up_to: 0,
            guesses: None,
        }
    }

    pub fn solve(&self, problem: Problem<F>) -> Findings<F> {
        self.context.observer.enter(Stage::Approximating);
        if problem.order() == 0 {
            return Findings::none(problem.subject());
        }
        if self.method == Method::Auto && self.guesses.is_none() {
            let &Self { context, vectors, tighten_up_to, .. } = self;
            return structure::solve(
                problem,
                &Attempts {
                    context,
                    pair_methods: &self.pair_methods,
                    vectors,
                    tighten_up_to,
                    thorough: true,
                    repair: tighten_up_to > 0,
                    converge: true,
                },
            );
        }
        let mut findings =
            pairs::solve(&problem, self.guesses, self.method, &self.pair_methods, self.context);
        hermitian::make_real(&mut findings);
        counting::mark_real(&mut findings);
        findings
    }
}
