//! From the options to a spectrum.

use std::borrow::Borrow;

use clap::ValueEnum;
use radiipol::eigen::{Escalation, Stop};
use radiipol::io::{ExactMatrix, Report, Table};
use radiipol::robust::{Decision, Outcome};
use radiipol::{Error, Float, Inconclusive, Precision, RigorousScalar, Solver, Spectrum, Verdict};

use super::arguments::{Bits, Eig};
use super::arithmetic::{self, Task};
use super::input::{self, Input};
use super::search::Job;
use super::{Fault, Host, blame};

/// Smaller problems at 53 bits end within a second by any method.
const LONG_FROM: usize = 32;

/// A spectrum, and the searches that followed it.
pub struct Proved<F: Float> {
    pub spectrum: Spectrum<F>,
    stop: Option<Stop>,
    decisions: Vec<Decision>,
}

pub fn run<H: Host>(options: &Eig, host: &H) -> Result<H::Conclusion, Fault> {
    let common = &options.common;
    if options.max_precision.is_some() && common.precision != Some(Bits::Auto) {
        return Err(Fault("--max-precision applies only to --precision auto".into()));
    }
    let input = Input::read(common, true, host)?;
    let may_search = !options.require.is_empty() && input.is_wide(common);
    let ending = Ending { options, host, kept: may_search.then(|| input.clone()) };
    match (common.backend, common.precision) {
        #[cfg(feature = "many-digits")]
        (super::arguments::Backend::Ball, None) => by_default(input, ending),
        #[cfg(feature = "many-digits")]
        (_, Some(Bits::Auto)) => escalate(&input, ending),
        _ => arithmetic::run(common, Proving(input, ending)),
    }
}

/// What follows the spectrum.
struct Ending<'a, H> {
    options: &'a Eig,
    host: &'a H,
    /// The input, if a requirement may need a search of its box.
    kept: Option<Input>,
}

struct Proving<'a, H>(Input, Ending<'a, H>);

impl<H: Host> Task for Proving<'_, H> {
    type Output = H::Conclusion;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<H::Conclusion, Fault> {
        let Self(input, ending) = self;
        conclude(solve::<S>(input, &ending, precision)?, None, ending)
    }
}

fn solver(options: &Eig) -> Solver {
    let solver = Solver::new()
        .method(options.method.into())
        .hermitian(options.common.hermitian)
        .vectors(options.vectors || options.save.is_some())
        .plain_products(options.common.plain_products)
        .threads(options.common.threads.map_or(0, usize::from));
    match options.common.precision {
        Some(Bits::Auto) => solver.exact_work(Escalation::EXACT_WORK),
        _ => solver,
    }
}

/// Runs a proof under the host's eye, and blames its fault on the input.
fn watched<T>(
    Ending { options, host, .. }: &Ending<'_, impl Host>,
    order: usize,
    many_digits: bool,
    prove: impl FnOnce(Solver) -> Result<T, Error>,
) -> Result<T, Fault> {
    host.watch(solver(options), order >= LONG_FROM || many_digits, prove)
        .map_err(blame(input::problem(&options.common)))
}

/// An input that is owned and widened is freed before the proof starts.
fn solve<S: RigorousScalar>(
    input: impl Borrow<Input>,
    ending: &Ending<'_, impl Host>,
    precision: Precision,
) -> Result<Spectrum<S::Float>, Fault> {
    let options = ending.options;
    let (order, many_digits) = (input.borrow().shape().0, precision > Precision::BINARY64);
    if input.borrow().has_parameters() {
        let family = input.borrow().clone().into_family(&options.common)?;
        return watched(ending, order, many_digits, |solver| {
            solver.solve_family::<S>(&family, precision)
        });
    }
    if let Some((a, b)) = input.borrow().unwidened(&options.common) {
        return watched(ending, order, many_digits, |solver| {
            solver.solve_exact::<S>(a, b, precision)
        });
    }
    let matrices = input.borrow().enclose::<S>(&options.common, precision)?;
    drop(input);
    watched(ending, order, many_digits, |solver| match &matrices {
        (a, Some(b)) => solver.solve_pencil(a, b),
        (a, None) => solver.solve(a),
    })
}

/// Doubles, and for a small exact matrix a few more bits if only those decide everything.
#[cfg(feature = "many-digits")]
fn by_default<H: Host>(input: Input, ending: Ending<'_, H>) -> Result<H::Conclusion, Fault> {
    /// Up to this order and precision, that takes a few hundredths of a second.
    const SMALL: (usize, u32) = (12, 512);

    let options = ending.options;
    let is_small_point = |(a, b): &(&ExactMatrix, Option<&ExactMatrix>)| {
        a.nrows() <= SMALL.0 && a.is_point() && b.is_none_or(ExactMatrix::is_point)
    };
    let Some((a, b)) = input.unwidened(&options.common).filter(is_small_point) else {
        return conclude(
            solve::<radiipol::Ball>(input, &ending, Precision::BINARY64)?,
            None,
            ending,
        );
    };
    let spectrum = solve::<radiipol::Ball>(&input, &ending, Precision::BINARY64)?;
    if spectrum.is_complete() && !spectrum.is_decided() {
        let escalation = Escalation::new().limit(Precision::new(SMALL.1).unwrap_or(Precision::MAX));
        let finer = escalation.solve(&solver(options), a, b).map(|(finer, _)| finer);
        if let Some(finer) = finer.ok().filter(Spectrum::is_decided) {
            return conclude(finer, None, ending);
        }
    }
    conclude(spectrum, None, ending)
}

/// Tries doubles first, and keeps their answer unless more bits prove as much. What they cannot
/// hold, more bits may; any other fault comes up again.
#[cfg(feature = "many-digits")]
fn escalate<H: Host>(input: &Input, ending: Ending<'_, H>) -> Result<H::Conclusion, Fault> {
    /// Eigenvalues are seldom closer than this many times the digits of the entries allow.
    const PATIENCE_PER_BIT: u64 = 4;
    const LEAST_PATIENCE: u64 = 1024;

    let options = ending.options;
    let required = options.require.iter().filter_map(|property| property.of_eigenvalues());
    let mut escalation = required.fold(Escalation::new(), Escalation::require);
    let doubles = match solve::<radiipol::Ball>(input, &ending, Precision::BINARY64) {
        Ok(spectrum) => match escalation.accepts(&spectrum) {
            Some(stop) => return conclude(spectrum, Some(stop), ending),
            None => Some(spectrum),
        },
        Err(_) => None,
    };
    let patience = input
        .span()
        .saturating_mul(PATIENCE_PER_BIT)
        .clamp(LEAST_PATIENCE, Precision::MAX.bits().into());
    escalation = escalation.patience(Precision::new(patience as u32).unwrap_or(Precision::MAX));
    escalation = options.max_precision.into_iter().fold(escalation, Escalation::limit);
    let finer = match input.unwidened(&options.common) {
        Some((a, b)) => {
            watched(&ending, input.shape().0, true, |solver| escalation.solve(&solver, a, b))
        }
        None => escalation.run(|precision| solve::<radiipol::BigBall>(input, &ending, precision)),
    };
    match (doubles, finer) {
        (Some(doubles), Ok((finer, stop))) if merit(&doubles) > merit(&finer) => {
            conclude(doubles, Some(stop), ending)
        }
        (_, Ok((finer, stop))) => conclude(finer, Some(stop), ending),
        (Some(doubles), Err(Fault(cause))) => {
            ending.host.tell(format!("the precision was not raised: {cause}"));
            conclude(doubles, Some(Stop::Limit), ending)
        }
        (None, Err(fault)) => Err(fault),
    }
}

/// What more bits must not lose: regions first, and then the count of all eigenvalues.
#[cfg(feature = "many-digits")]
fn merit<F: Float>(spectrum: &Spectrum<F>) -> (usize, bool) {
    (spectrum.regions().len(), spectrum.is_complete() || spectrum.beyond().is_some())
}

/// Searches the box for each requirement that the regions leave unknown. A search that cannot
/// start takes nothing from the spectrum.
fn decisions<F: Float>(
    spectrum: &Spectrum<F>,
    Ending { options, host, kept }: Ending<'_, impl Host>,
) -> Vec<Decision> {
    let mut open = Vec::new();
    for property in options.require.iter().filter_map(|own| own.of_eigenvalues()) {
        if spectrum.verdict(property) == Verdict::Unknown && !open.contains(&property) {
            open.push(property);
        }
    }
    let Some(input) = kept.filter(|_| !open.is_empty()) else { return Vec::new() };
    let searched = input.into_family(&options.common).and_then(|family| {
        open.into_iter()
            .map(|property| Job::new(&family, &options.common, None, host).decide(property))
            .collect()
    });
    searched.unwrap_or_else(|Fault(cause)| {
        host.tell(format!("the box was not searched: {cause}"));
        Vec::new()
    })
}

fn conclude<F: Float, H: Host>(
    spectrum: Spectrum<F>,
    stop: Option<Stop>,
    ending: Ending<'_, H>,
) -> Result<H::Conclusion, Fault> {
    let (options, host) = (ending.options, ending.host);
    let decisions = decisions(&spectrum, ending);
    host.conclude(Proved { spectrum, stop, decisions }, options)
}

impl<F: Float> Proved<F> {
    pub fn report(&self, vectors: bool) -> Report {
        let build = if vectors { Report::new } else { Report::without_vectors };
        let mut report = build(&self.spectrum);
        report.precision_stop = self.stop;
        self.decisions.iter().for_each(|decision| report.add_decision(decision));
        report
    }

    pub fn table(&self, vectors: bool) -> Table<'_, F> {
        let table = Table::new(&self.spectrum).vectors(vectors).decisions(&self.decisions);
        self.stop.into_iter().fold(table, Table::stop)
    }

    /// Whether everything asked for was proved. It tells the host what is missing.
    pub fn is_satisfying(&self, options: &Eig, host: &impl Host) -> bool {
        let Self { spectrum, decisions, .. } = self;
        let singular = Inconclusive::SingularPencil;
        if spectrum.unproved().iter().any(|failure| failure.reason() == singular) {
            host.tell(singular.to_string());
        }
        let mut proved = spectrum.is_complete() || spectrum.beyond().is_some();
        for property in &options.require {
            let decision =
                decisions.iter().find(|own| Some(own.property()) == property.of_eigenvalues());
            let finding = match (property.verdict(spectrum), decision.map(Decision::outcome)) {
                (Verdict::Yes, _) | (_, Some(Outcome::Holds)) => continue,
                (_, Some(Outcome::Fails)) => "a member fails".into(),
                (verdict, Some(_)) => {
                    format!("the verdict is {verdict}; `radiipol decide` takes a larger --budget")
                }
                (verdict, None) => format!("the verdict is {verdict}"),
            };
            let name = property.to_possible_value().unwrap_or_default();
            host.tell(format!("{} is required, and {finding}", name.get_name()));
            proved = false;
        }
        proved
    }
}
