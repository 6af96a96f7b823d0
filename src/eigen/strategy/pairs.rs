//! Guesses for the methods that go pair by pair, in the problem's own coordinates.

use num_complex::Complex;

use super::quality::Judge;
use crate::Inconclusive;
use crate::approximate::{Schur, balance, normalise, solvers};
use crate::eigen::certificate::{Findings, Method, Region};
use crate::eigen::theorem::pairs::{Guess, PairMethods, Pairs};
use crate::eigen::theorem::{Problem, Scaled, Scaling, counting, sharpening};
use crate::matrix::{Basis, Context, Groups, Matrix, Points, largest};
use crate::scalar::{Ball, Bound, Float, modulus_up, scale_point};

/// The most times that Rump's method joins the clusters that failed with their neighbours.
const ROUNDS: usize = 6;
/// A repair costs about a quarter of the whole proof for each pair. Up to a small order that is
/// affordable for many pairs, and above it for a few.
const SMALL_ORDER: usize = 64;
const MANY_PAIRS: usize = 16;
const FEW_PAIRS: usize = 3;
/// A diagonal is steeply graded if an entry other than zero lies this many bits below the largest.
const STEEP_BITS: i64 = 26;
/// A guess belongs to a region if it agrees with it in this many bits.
const NEAR_BITS: i64 = 16;
/// A shift moves by 2 to this power units in the last place.
const NUDGE_BITS: i64 = 2;

/// The balanced and scaled matrix that the approximate solvers get.
struct Guesser<F> {
    operator: Points<F>,
    scaling: Scaling,
}

impl<F: Float> Guesser<F> {
    fn new(problem: &Problem<F>, context: &Context<F>) -> Option<Self> {
        let scaled = Scaled::new(problem.clone(), balance, context);
        let operator = scaled.problem().operator(context)?.into_owned();
        Some(Self { operator, scaling: scaled.scaling().clone() })
    }

    fn schur(&self, context: &Context<F>) -> Schur<F> {
        Schur::new(&self.operator, solvers(), context)
    }

    /// One guess for each eigenvalue.
    fn pairs(&self, context: &Context<F>) -> Option<Vec<Guess<F>>> {
        let order = self.operator.rows();
        let basis = solvers().eigen(&self.operator, context).or_else(|| {
            let schur = self.schur(context);
            let equal = || Groups::of_equal_values(&schur.values(), context.unit());
            schur
                .basis(&Groups::singletons(order), context)
                .or_else(|| schur.basis(&equal(), context))
        })?;
        Some((0..order).map(|i| self.guess(&basis, &[i])).collect())
    }

    /// The guess for a group of columns. An eigenvector gets the 2-norm 1, as in the paper.
    fn guess(&self, basis: &Basis<F>, indices: &[usize]) -> Guess<F> {
        let (order, exponents) = (self.operator.rows(), &self.scaling.components);
        let sizes = (0..order).flat_map(|i| {
            indices.iter().map(move |&j| (modulus_up(&basis.entry(i, j)), exponents[i]))
        });
        let top = sizes
            .filter(|(size, _)| *size != Bound::ZERO)
            .map(|(size, exponent)| size.split().1 + exponent)
            .max();
        let entry = |i: usize, c: usize| {
            scale_point(&basis.entry(i, indices[c]), exponents[i] - top.unwrap_or(0))
        };
        let mut vectors = Matrix::from_fn(order, indices.len(), entry);
        if indices.len() == 1 {
            normalise(vectors.as_mut_slice());
        }
        let restore = |z: &Complex<F>| scale_point(z, self.scaling.values);
        let column = |(c, &j): (usize, &usize)| {
            let above = basis.coupling()[j]
                .iter()
                .filter_map(|(i, z)| Some((indices.binary_search(i).ok()?, restore(z))));
            above.chain([(c, restore(&basis.values()[j]))]).collect()
        };
        Guess::new(
            vectors,
            indices.iter().enumerate().map(column).collect(),
            restore(&basis.mean(indices)),
        )
    }
}

/// Proves what it can of the whole spectrum, from the caller's guesses if there are any. Only
/// Rump's method goes on to clusters.
pub(super) fn solve<F: Float>(
    problem: &Problem<F>,
    guesses: Option<&[Guess<F>]>,
    method: Method,
    methods: &PairMethods<F>,
    context: &Context<F>,
) -> Findings<F> {
    let failure = |reason| Findings::failure(problem.subject(), reason);
    let Some(pairs) = Pairs::new(problem, methods, context) else {
        return failure(Inconclusive::SingularPencil);
    };
    if let Some(guesses) = guesses {
        return pairs.prove(guesses, method).0;
    }
    let Some(guesser) = Guesser::new(problem, context) else {
        return failure(Inconclusive::NoApproximation);
    };
    let mut best = match guesser.pairs(context) {
        Some(guesses) => pairs.prove(&guesses, method).0,
        None => failure(Inconclusive::NoApproximation),
    };
    if method != Method::Rump || best.is_complete() {
        return best;
    }
    let schur = guesser.schur(context);
    let (values, mut groups) = (schur.values(), schur.clusters(context));
    for round in 0..ROUNDS {
        let lists = groups.lists();
        let Some(basis) = schur.basis(&groups, context) else { break };
        let guesses: Vec<_> = lists.iter().map(|indices| guesser.guess(&basis, indices)).collect();
        let (findings, failed) = pairs.prove(&guesses, method);
        if findings.count() > best.count() {
            best = findings;
        }
        let uncertainty = |indices: &[usize]| {
            let has_failed = failed.iter().any(|&k| lists[k][0] == indices[0]);
            if has_failed { F::Bound::UNBOUNDED } else { Bound::ZERO }
        };
        if failed.is_empty() || !groups.join_uncertain(&values, round, uncertainty) {
            break;
        }
    }
    best
}

/// Narrower enclosures for wide input, at O(n⁴).
///
/// The eigenbasis gives the best first-order radius for eigenvalues. For eigenvectors it adds up
/// the moduli of n terms that partly cancel, and the pair's own Jacobian does not. Where the pairs
/// are not yet isolated, or give poor inverses, each Jacobian is inverted afresh.
pub(super) fn tighten<F: Float>(
    findings: &mut Findings<F>,
    problem: &Problem<F>,
    methods: &PairMethods<F>,
    context: &Context<F>,
) {
    if let Some(sharper) = sharpening::sharpen(findings, problem, context) {
        return counting::tighten(findings, sharper);
    }
    let guesses = Guesser::new(problem, context).and_then(|guesser| guesser.pairs(context));
    if let Some((pairs, guesses)) = Pairs::new(problem, methods, context).zip(guesses) {
        let guesses: Vec<_> = guesses.into_iter().map(Guess::with_unit_pivot).collect();
        counting::tighten(findings, pairs.prove(&guesses, Method::Rump).0);
    }
}

/// The eigenvector of an accurate eigenvalue: the largest column of (A − λ B)⁻¹, which is one step
/// of inverse iteration.
fn by_inverse_iteration<F: Float>(
    problem: &Problem<F>,
    value: &Complex<F>,
    context: &Context<F>,
) -> Option<Guess<F>> {
    let order = problem.order();
    let invert = |shift: Complex<F>| {
        let entry = |i, j| match problem.b() {
            Some(b) => problem.a().centre.get(i, j) - &shift * b.centre.get(i, j),
            None if i == j => problem.a().centre.get(i, j) - &shift,
            None => problem.a().centre.get(i, j),
        };
        solvers().inverse(&Points::from_fn(order, order, entry), context)
    };
    // An exact eigenvalue makes the matrix singular, so the shift may have to move a little.
    let nudge = |size: F::Bound| F::from_bound(size.mul_up(context.unit()).scale_up(NUDGE_BITS));
    let mut nudges = [Bound::ZERO, modulus_up(value), Bound::ONE].into_iter();
    let inverse = nudges.find_map(|size| invert(value + nudge(size)))?;
    let sizes = inverse.magnitudes(context.threads);
    let size = |j: usize| largest(sizes.column(j));
    let column = (0..order).reduce(|best, j| if size(j) > size(best) { j } else { best })?;
    let triangle = vec![vec![(0, value.clone())]];
    Some(
        Guess::new(inverse.select(&[column]).to_matrix(), triangle, value.clone())
            .with_unit_pivot(),
    )
}

/// Whether the diagonal spans so many orders of magnitude that the entries may determine eigenvalues
/// far below the rounding of the largest.
fn is_steeply_graded<F: Float>(problem: &Problem<F>) -> bool {
    let sizes = (0..problem.order()).map(|i| problem.a().get(i, i).mignitude());
    let threshold = F::Bound::largest(sizes.clone()).scale_up(-STEEP_BITS);
    sizes.filter(|size| *size > Bound::ZERO).any(|size| size < threshold)
}

/// The regions that a proof of their own might improve, unless they are too many to afford. A radius
/// that is negligible beside the largest eigenvalue counts only in a steeply graded problem.
pub(super) fn worth_repairing<F: Float>(
    findings: &Findings<F>,
    problem: &Problem<F>,
    vectors: bool,
    unit: F::Bound,
) -> Vec<(Ball<F>, usize)> {
    let allowed = if findings.count() <= SMALL_ORDER { MANY_PAIRS } else { FEW_PAIRS };
    let if_affordable = |judge: Judge<F::Bound>| {
        let is_poor = |region: &&Region<F>| {
            judge.has_poor_value(region)
                || (vectors && region.count() == 1 && judge.has_poor_basis(region))
        };
        let poor = findings.regions().iter().filter(is_poor);
        let poor = Vec::from_iter(poor.map(|region| (region.hull(), region.count())));
        (poor.iter().map(|(_, count)| count).sum::<usize>() <= allowed).then_some(poor)
    };
    if is_steeply_graded(problem)
        && let Some(poor) = if_affordable(Judge::strict(unit))
    {
        return poor;
    }
    if_affordable(Judge::new(findings, unit)).unwrap_or_default()
}

/// Proves these regions again pair by pair, in the problem's own scaling. That mends the small
/// eigenvalues of a graded matrix, and the vectors that balancing has spoilt.
pub(super) fn repair<F: Float>(
    findings: &mut Findings<F>,
    poor: &[(Ball<F>, usize)],
    problem: &Problem<F>,
    methods: &PairMethods<F>,
    context: &Context<F>,
) {
    let Some(pairs) = Pairs::new(problem, methods, context) else { return };
    let simple = poor.iter().filter(|(_, count)| *count == 1);
    let mut guesses = Vec::from_iter(
        simple.filter_map(|(hull, _)| by_inverse_iteration(problem, hull.centre(), context)),
    );
    if problem.order() <= SMALL_ORDER {
        let all = Guesser::new(problem, context).and_then(|guesser| guesser.pairs(context));
        let is_near = |guess: &Guess<F>| {
            let value = Ball::at(guess.value().clone());
            poor.iter().any(|(hull, _)| {
                !hull.inflate(hull.magnitude().scale_up(-NEAR_BITS)).is_certainly_disjoint(&value)
            })
        };
        guesses.extend(all.into_iter().flatten().filter(is_near).map(Guess::with_unit_pivot));
    }
    counting::tighten(findings, pairs.prove(&guesses, Method::Rump).0);
}

/// Whether the regions are so far apart that tightening could not change their radii visibly. Both
/// methods have the same first-order term, and the next is about radius² / gap for each neighbour.
pub(super) fn is_first_order<F: Float>(findings: &Findings<F>, unit: F::Bound) -> bool {
    /// The widest radius is this many bits below every gap, over the order.
    const APART_BITS: i64 = 14;
    let discs = Vec::from_iter(findings.regions().iter().map(Region::hull));
    let (widest, count) = (F::Bound::largest(discs.iter().map(Ball::radius)), discs.len());
    let narrowest =
        discs.iter().map(Ball::radius).fold(widest, Bound::smaller).larger(unit.mul_up(unit));
    let reach = widest
        .mul_up(widest)
        .div_up(narrowest)
        .mul_up(Bound::new(count as f64))
        .scale_up(APART_BITS);
    let is_apart = |i: usize| {
        discs[..i].iter().all(|other| modulus_up(&(other.centre() - discs[i].centre())) > reach)
    };
    findings.is_isolated() && (0..count).all(is_apart)
}
