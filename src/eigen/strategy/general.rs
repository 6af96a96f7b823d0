//! The default method: a complete answer for every matrix, in O(n³).
//!
//! It tries, and keeps the finest of:
//!
//! 1. the basis of eigenvectors, with each eigenvalue alone, and then with failed ones joined. If no
//!    vectors are wanted, the lengths of the residuals come first;
//! 2. a basis of invariant subspaces from the Schur form, for defective or nearly defective ones;
//! 3. the Gershgorin discs of the matrix itself, unless it is large and they could add nothing.
//!
//! Each stage runs a bounded number of rounds. The block of a cluster is known to far more digits
//! than its shifted size, so it is solved again as a small problem of its own.

use super::grouping::{self, ROUNDS};
use super::quality::Judge;
use crate::approximate::{Schur, balance, solvers};
use crate::eigen::certificate::Findings;
use crate::eigen::theorem::clusters::{self, Clusters};
use crate::eigen::theorem::{
    Preconditioned, Problem, Scaled, Similarity, counting, gershgorin, values,
};
use crate::matrix::{Context, Digits, Groups, Points, largest};
use crate::scalar::{Bound, Float};

/// Below this order, the similarity takes too little time to be worth avoiding.
const LENGTHS_FROM: usize = 32;
/// How many times a cluster within a cluster is solved again.
const DEPTH: usize = 2;
/// A larger block whose eigenvectors fail is nearly always defective, and would not split.
const THOROUGH_BLOCKS_UP_TO: usize = 24;
/// Above this order, the Schur form is tried only if the eigenvectors are ill-conditioned and
/// the regions wide.
const SCHUR_FREELY_UP_TO: usize = 256;
/// From this order on, Gershgorin's discs are not tried if every region has all its digits.
const DISCS_FREELY_BELOW: usize = 64;
/// Eigenvectors count as ill-conditioned if inverting them loses this many bits, which leaves too few for a cluster.
const ILL_CONDITIONED_BITS: i64 = 33;
/// Regions whose radii add up to this many times n² units of roundoff cannot be improved much.
const ROUNDING_LEVEL: f64 = 64.0;
/// A row of W within 2 to this power of the largest belongs to a group at fault. The power grows
/// by one in each round.
const AT_FAULT_BITS: i64 = 8;
/// A round so late that joining reaches every neighbour.
const LAST_RESORT: usize = 64;

/// The default method for any members, on problems that were scaled.
#[derive(Clone, Copy)]
pub(crate) struct General<'a, F: Float> {
    pub context: &'a Context<F>,
    pub vectors: bool,
    /// How many clusters this problem lies within.
    pub depth: usize,
    /// Whether to go on to the Schur form.
    pub thorough: bool,
}

fn finer<F: Float>(a: Option<Findings<F>>, b: Option<Findings<F>>) -> Option<Findings<F>> {
    a.into_iter().chain(b).reduce(counting::finer)
}

impl<F: Float> General<'_, F> {
    /// Complete findings. It is `None` only for a pencil whose B⁻¹ A has no enclosure.
    pub fn solve(&self, problem: &Problem<F>) -> Option<Findings<F>> {
        let (context, order, unit) = (self.context, problem.order(), self.context.unit());
        let operator = problem.operator(context);
        let basis = operator.as_deref().and_then(|operator| solvers().eigen(operator, context));
        let start = basis.and_then(|basis| Preconditioned::new(problem, basis, context));
        if self.may_skip_similarity(problem)
            && let Some(findings) = start.as_ref().and_then(|start| values::enclose(start, context))
        {
            return Some(findings);
        }
        let similarity = start.and_then(|start| Similarity::new(start, Digits::Most, context).ok());
        let is_well_conditioned = similarity
            .as_ref()
            .is_some_and(|similarity| similarity.alpha() < unit.scale_up(ILL_CONDITIONED_BITS));
        let mut best = similarity.and_then(|similarity| self.in_basis(similarity));
        let is_isolated = best.as_ref().is_some_and(Findings::is_isolated);
        if is_isolated && !(problem.b().is_none() && gershgorin::is_triangular(problem.a())) {
            return best;
        }
        let rounding = unit.mul_up(Bound::new(ROUNDING_LEVEL * (order * order) as f64));
        let is_sharp = is_isolated || best.as_ref().is_some_and(|best| best.width() <= rounding);
        let half_the_digits = unit.sqrt_up().mul_up(Bound::new(order as f64));
        let is_fair = is_well_conditioned
            || best.as_ref().is_some_and(|best| best.width() <= half_the_digits);
        if self.thorough && !(is_sharp || (is_fair && order > SCHUR_FREELY_UP_TO)) {
            best =
                finer(best, operator.and_then(|operator| self.in_schur_basis(problem, &operator)));
        }
        let has_all_digits = |best: &Findings<F>| !Judge::exacting(unit).has_poor_values(best);
        if order < DISCS_FREELY_BELOW || is_isolated || !best.as_ref().is_some_and(has_all_digits) {
            best = finer(best, gershgorin::prove(problem, context));
        }
        let mut best = best?;
        if self.vectors {
            counting::span_whole_space(&mut best);
        }
        Some(best)
    }

    /// Whether to try the eigenvalues from the lengths of the residuals alone.
    pub fn may_skip_similarity(&self, problem: &Problem<F>) -> bool {
        !self.vectors
            && problem.order() >= LENGTHS_FROM
            && !problem.is_wide(self.context.unit())
            && !gershgorin::is_triangular(problem.a())
    }

    /// The finest findings that one basis gives.
    pub fn in_basis(&self, similarity: Similarity<F>) -> Option<Findings<F>> {
        let mut groups = Groups::singletons(similarity.order());
        let mut clusters = match clusters::isolate(similarity, self.vectors, self.context) {
            Ok(findings) => return Some(findings),
            Err(similarity) => Clusters::new(*similarity),
        };
        for round in 0..ROUNDS {
            let Err(obstacles) = clusters.prove(&groups, self.context) else { break };
            grouping::join(&mut groups, obstacles, clusters.similarity(), round);
        }
        self.conclude(clusters)
    }

    /// Joins groups as [`Self::in_basis`] does, but gives them a new basis in each round.
    fn in_schur_basis(&self, problem: &Problem<F>, operator: &Points<F>) -> Option<Findings<F>> {
        let context = self.context;
        let schur = Schur::new(operator, solvers(), context);
        let (values, mut groups) = (schur.values(), schur.clusters(context));
        for round in 0..ROUNDS {
            let start = schur
                .basis(&groups, context)
                .and_then(|basis| Preconditioned::new(problem, basis, context));
            match start
                .ok_or_else(Vec::new)
                .and_then(|start| Similarity::new(start, Digits::Most, context))
            {
                Ok(similarity) => {
                    let mut clusters = Clusters::new(similarity);
                    let Err(obstacles) = clusters.prove(&groups, context) else {
                        return self.conclude(clusters);
                    };
                    grouping::join(&mut groups, obstacles, clusters.similarity(), round);
                }
                Err(conditions) => {
                    let threshold = largest(&conditions).scale_up(-AT_FAULT_BITS - round as i64);
                    let at_fault = |i: &usize| {
                        conditions.get(*i).is_none_or(|condition| *condition >= threshold)
                    };
                    let uncertainty = |indices: &[usize]| {
                        if indices.iter().any(at_fault) { F::Bound::UNBOUNDED } else { Bound::ZERO }
                    };
                    let round = if round + 2 >= ROUNDS { LAST_RESORT } else { round };
                    if !groups.join_uncertain(&values, round, uncertainty) {
                        return None;
                    }
                }
            }
        }
        None
    }

    fn conclude(&self, clusters: Clusters<F>) -> Option<Findings<F>> {
        clusters.conclude(self.vectors, self.context, |block| self.look_closer(block))
    }

    /// Solves the block of a cluster, if its centres stand out from its radii.
    fn look_closer(&self, block: Problem<F>) -> Findings<F> {
        let (context, nothing) = (self.context, Findings::none(block.subject()));
        let centres = largest(block.a().centre.magnitudes(context.threads).as_slice());
        let radii =
            block.a().radius.as_ref().map_or(Bound::ZERO, |radii| largest(radii.as_slice()));
        if self.depth >= DEPTH || centres <= radii.scale_up(1) {
            return nothing;
        }
        let scaled = Scaled::new(block, balance, context);
        let thorough = scaled.problem().order() <= THOROUGH_BLOCKS_UP_TO;
        let findings = Self { depth: self.depth + 1, thorough, ..*self }.solve(scaled.problem());
        findings.map_or(nothing, |findings| scaled.restore(findings, context))
    }
}
