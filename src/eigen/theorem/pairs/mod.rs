//! The methods that invert one Jacobian for each pair, at O(n⁴) for the whole spectrum.

mod equation;
mod guess;
mod krawczyk;
mod radii;
mod rump;

use self::equation::Equation;
pub(crate) use self::guess::Guess;
use super::{Problem, Scaled};
use crate::Inconclusive;
use crate::approximate::balance;
use crate::eigen::certificate::{Findings, Method, PairCertificate, Region, Subject, Unproved};
use crate::matrix::{Context, Discs, Matrix};
use crate::scalar::{Bound, Float, RigorousScalar};
use crate::solve::is_invertible;

type Attempt<F> = Result<Vec<Region<F>>, Inconclusive>;

/// What one method proves from one guess.
type ProveOne<F> = fn(&Problem<F>, &Guess<F>, Method, &Context<F>) -> Attempt<F>;

/// The methods in one backend. The strategy, which knows only the float type, hands them on.
#[derive(Clone)]
pub(crate) struct PairMethods<F: Float>(ProveOne<F>);

impl<F: Float> PairMethods<F> {
    pub fn of<S: RigorousScalar<Float = F, Bound = F::Bound>>() -> Self {
        Self(prove_one::<S>)
    }
}

/// The default method stands for Rump's.
fn prove_one<S: RigorousScalar>(
    problem: &Problem<S::Float>,
    guess: &Guess<S::Float>,
    method: Method,
    context: &Context<S::Float>,
) -> Attempt<S::Float> {
    let equation = Equation::<S> { problem, guess, context };
    match method {
        Method::Radii => {
            let certificate = radii::prove(&equation)?;
            let region = Region::new(vec![certificate.eigenvalue()], 1);
            let basis = Some(Matrix::from_column(certificate.eigenvector()));
            Ok(vec![Region { basis, certificate: Some(Box::new(certificate)), ..region }])
        }
        Method::Krawczyk => krawczyk::prove(&equation),
        Method::Auto | Method::Rump => rump::prove(&equation),
    }
}

/// The paper's certificate for one pair of a matrix.
pub(crate) fn certify<S: RigorousScalar>(
    a: Discs<S::Float>,
    guess: &Guess<S::Float>,
    context: &Context<S::Float>,
) -> Result<PairCertificate<S::Float>, Inconclusive> {
    radii::prove(&Equation::<S> { problem: &Problem::new(a, None), guess, context })
}

/// A problem whose B is proved invertible, so that it has n eigenvalues to count.
pub(crate) struct Pairs<'a, F: Float> {
    problem: &'a Problem<F>,
    methods: &'a PairMethods<F>,
    context: &'a Context<F>,
}

impl<'a, F: Float> Pairs<'a, F> {
    pub fn new(
        problem: &'a Problem<F>,
        methods: &'a PairMethods<F>,
        context: &'a Context<F>,
    ) -> Option<Self> {
        let scaled = problem.b.is_some().then(|| Scaled::new(problem.clone(), balance, context));
        let b = scaled.as_ref().and_then(|scaled| scaled.problem().b());
        b.is_none_or(|b| is_invertible(b, context)).then_some(Self { problem, methods, context })
    }

    /// What these guesses prove, in parallel, and which of them gave no region.
    pub fn prove(&self, guesses: &[Guess<F>], method: Method) -> (Findings<F>, Vec<usize>) {
        let Self { problem, methods: PairMethods(prove_one), context } = *self;
        // An inverse and a product, and the passes over each entry of the Jacobian.
        let work =
            problem.order().pow(2).saturating_mul(guesses.len() * (2 * problem.order() + 500));
        let inner = if guesses.len() > 1 { context.sequential() } else { context.clone() };
        let attempts =
            context.threads.for_work(work).map(guesses.iter().enumerate(), |(index, guess)| {
                context.observer.tell(crate::Stage::Pairs, Some((index, guesses.len())));
                prove_one(problem, guess, method, &inner)
            });
        keep_disjoint(&problem.subject, guesses, attempts)
    }
}

/// Keeps the narrower of two enclosures that meet, as they may hold the same eigenvalue. It
/// also tells which guesses were not kept.
fn keep_disjoint<F: Float>(
    subject: &Subject,
    guesses: &[Guess<F>],
    attempts: Vec<Attempt<F>>,
) -> (Findings<F>, Vec<usize>) {
    let mut attempts: Vec<_> = attempts.into_iter().enumerate().collect();
    let width = |attempt: &Attempt<F>| {
        F::Bound::largest(attempt.iter().flatten().map(|region| region.hull().radius()))
    };
    attempts
        .sort_by(|a, b| width(&a.1).partial_cmp(&width(&b.1)).unwrap_or(std::cmp::Ordering::Equal));
    let (mut regions, mut failures) = (Vec::<Region<F>>::new(), Vec::new());
    for (index, attempt) in attempts {
        match attempt {
            Ok(new) if !new.iter().all(Region::is_bounded) => {
                failures.push((index, Inconclusive::OutOfRange))
            }
            Ok(new) if new.iter().any(|a| regions.iter().any(|b| a.meets(b))) => {
                failures.push((index, Inconclusive::Overlap))
            }
            Ok(new) => regions.extend(new),
            Err(reason) => failures.push((index, reason)),
        }
    }
    failures.sort_by_key(|(index, _)| *index);
    let unproved = failures
        .iter()
        .map(|(index, reason)| Unproved::new(guesses[*index].value.clone(), *reason))
        .collect();
    (
        Findings { regions, unproved, ..Findings::none(subject) },
        failures.into_iter().map(|(index, _)| index).collect(),
    )
}
