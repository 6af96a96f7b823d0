//! The default method for one block: which scalings to try, and when to add proofs pair by pair.

use super::general::General;
use super::pairs;
use super::quality::Judge;
use crate::Inconclusive;
use crate::approximate::{balance, equilibrate, is_dense};
use crate::eigen::certificate::Findings;
use crate::eigen::theorem::pairs::PairMethods;
use crate::eigen::theorem::{Problem, Scaled, counting, gershgorin, hermitian};
use crate::matrix::{Context, Matrix};
use crate::scalar::Float;
use crate::solve::is_invertible;

/// Up to this order a second Schur form takes no more than a few tenths of a second.
const THOROUGH_TWICE_UP_TO: usize = 160;

/// What to try on a block.
pub(super) struct Attempts<'a, F: Float> {
    pub context: &'a Context<F>,
    pub pair_methods: &'a PairMethods<F>,
    pub vectors: bool,
    /// The largest order at which enclosures are tightened pair by pair.
    pub tighten_up_to: usize,
    /// Whether to go on where the eigenvectors are too ill-conditioned to be a basis.
    pub thorough: bool,
    /// Whether to prove a few poor regions again, pair by pair.
    pub repair: bool,
    /// Whether to balance to convergence, which takes a second attempt where it turns out poor.
    pub converge: bool,
}

impl<F: Float> Attempts<'_, F> {
    /// Balances to convergence, and by sweeps alone as well if that turns out poor.
    pub fn solve(&self, problem: Problem<F>) -> Findings<F> {
        if problem.order() == 1 {
            return self.scalar(&problem);
        }
        if let Some(findings) = self.definite_pencil(&problem) {
            return findings;
        }
        if is_dense(&problem.a().centre) {
            return Self { repair: false, ..*self }.by_sweeps(problem);
        }
        if is_self_adjoint(&problem) || !self.converge {
            return self.by_sweeps(problem);
        }
        let mut has_converged = false;
        let converged = |sizes: &Matrix<F::Bound>| {
            let swept = balance(sizes);
            let exponents = equilibrate(sizes, &swept);
            has_converged = exponents.is_some();
            exponents.unwrap_or(swept)
        };
        let mut best = self.scaled(problem.clone(), converged);
        let judge = Judge::new(&best, self.context.unit());
        let thorough = judge.has_poor_values(&best);
        if has_converged && (thorough || (self.vectors && judge.has_poor_vectors(&best))) {
            let is_affordable =
                problem.order() <= THOROUGH_TWICE_UP_TO || best.regions().len() <= 1;
            let thorough = thorough && !best.is_isolated() && is_affordable;
            let mut other = Self { thorough, ..*self }.by_sweeps(problem);
            if other.is_complete()
                && (!best.is_complete() || other.regions().len() > best.regions().len())
            {
                std::mem::swap(&mut best, &mut other);
            }
            counting::tighten(&mut best, other);
        }
        best
    }

    /// Findings about a reducible problem, of which only the vectors are wanted. Balancing has no
    /// minimum there. The Schur form is worth its time if a basis `is_missing`, and not only wide.
    pub fn for_vectors(&self, problem: Problem<F>, is_missing: bool) -> Findings<F> {
        Self { thorough: is_missing || problem.order() <= THOROUGH_TWICE_UP_TO, ..*self }
            .by_sweeps(problem)
    }

    /// The quick way for a definite pencil, unless its findings are poor.
    fn definite_pencil(&self, problem: &Problem<F>) -> Option<Findings<F>> {
        let (context, subject) = (self.context, problem.subject());
        let is_definite = subject.pencil && subject.definite;
        if !is_definite || self.is_worth_tightening(problem) || problem.is_wide(context.unit()) {
            return None;
        }
        let scaled = Scaled::symmetrically(problem.clone(), context);
        let findings = super::hermitian::solve_pencil(scaled.problem(), &self.general())?;
        let judge = if problem.is_thin() { Judge::exacting } else { Judge::strict };
        Some(scaled.restore(findings, context))
            .filter(|findings| judge(context.unit()).accepts(findings, self.vectors))
    }

    fn is_worth_tightening(&self, problem: &Problem<F>) -> bool {
        !problem.is_thin() && problem.order() <= self.tighten_up_to
    }

    fn general(&self) -> General<'_, F> {
        General { context: self.context, vectors: self.vectors, depth: 0, thorough: self.thorough }
    }

    fn scalar(&self, problem: &Problem<F>) -> Findings<F> {
        let Some(mut findings) = gershgorin::prove(problem, self.context) else {
            return Findings::failure(problem.subject(), Inconclusive::SingularPencil);
        };
        hermitian::put_in_order(&mut findings);
        if self.vectors {
            counting::span_whole_space(&mut findings);
        }
        findings
    }

    fn by_sweeps(&self, problem: Problem<F>) -> Findings<F> {
        let keeps_symmetry = is_self_adjoint(&problem);
        self.scaled(
            problem,
            |sizes| if keeps_symmetry { vec![0; sizes.nrows()] } else { balance(sizes) },
        )
    }

    fn scaled(
        &self,
        problem: Problem<F>,
        balance: impl FnOnce(&Matrix<F::Bound>) -> Vec<i64>,
    ) -> Findings<F> {
        let (context, subject) = (self.context, problem.subject().clone());
        let is_worth_tightening = self.is_worth_tightening(&problem);
        let original = (is_worth_tightening || self.repair).then(|| problem.clone());
        let scaled = Scaled::new(problem, balance, context);
        let Some(findings) = self.in_eigenbasis(scaled.problem()) else {
            return Findings::failure(&subject, Inconclusive::SingularPencil);
        };
        let mut findings = scaled.restore_vectors(findings, context);
        let is_repairable = self.repair && !is_worth_tightening;
        let is_needless = is_worth_tightening
            && !self.vectors
            && pairs::is_first_order(&findings, context.unit());
        let poor = is_repairable.then(|| {
            pairs::worth_repairing(&findings, scaled.problem(), self.vectors, context.unit())
        });
        let is_wanted = !is_needless && poor.as_ref().is_none_or(|poor| !poor.is_empty());
        match (original.filter(|_| is_wanted).and_then(|copy| scaled.unbalanced(copy)), poor) {
            (Some(unbalanced), Some(poor)) => {
                pairs::repair(&mut findings, &poor, &unbalanced, self.pair_methods, context)
            }
            (Some(unbalanced), None) => {
                pairs::tighten(&mut findings, &unbalanced, self.pair_methods, context)
            }
            (None, _) => {}
        }
        scaled.restore_values(findings)
    }

    /// Complete findings about a scaled problem, unless its B may be singular.
    fn in_eigenbasis(&self, problem: &Problem<F>) -> Option<Findings<F>> {
        let context = self.context;
        if problem.b().is_some_and(|b| !is_invertible(b, context)) {
            return None;
        }
        let general = self.general();
        let mut findings;
        if problem.subject().hermitian {
            findings = super::hermitian::solve(problem, &general)?;
        } else {
            findings = general.solve(problem)?;
            hermitian::put_in_order(&mut findings);
            counting::mark_real(&mut findings);
        }
        if findings.holds_zero() {
            counting::exclude_zero(&mut findings, problem, context);
        }
        Some(findings)
    }
}

fn is_self_adjoint<F: Float>(problem: &Problem<F>) -> bool {
    problem.subject().hermitian && problem.b().is_none()
}
