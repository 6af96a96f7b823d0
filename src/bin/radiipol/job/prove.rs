//! From the options to a spectrum.

use std::borrow::Borrow;

use clap::ValueEnum;
use radiipol::eigen::{Escalation, Stop};
use radiipol::io::ExactMatrix;
use radiipol::robust::{Decision, Outcome};
use radiipol::{Error, Float, Inconclusive, Precision, RigorousScalar, Solver, Spectrum, Verdict};

use crate::arguments::{Bits, Eig};
use crate::arithmetic::{self, Task};
use crate::input::{self, Input};
use crate::{Fault, blame, files, output, search, spinner, tell};

/// Whether everything asked for was proved.
pub fn run(options: &Eig) -> Result<bool, Fault> {
    let common = &options.common;
    if options.max_precision.is_some() && common.precision != Some(Bits::Auto) {
        return Err(Fault("--max-precision applies only to --precision auto".into()));
    }
    files::check(common.inputs(), &common.outputs(options.save.as_deref()))?;
    arithmetic::check(common)?;
    let input = Input::read(common, true)?;
    let may_search = !options.require.is_empty() && input.is_wide(common);
    let ending = Ending { options, kept: may_search.then(|| input.clone()) };
    match (common.backend, common.precision) {
        #[cfg(feature = "many-digits")]
        (crate::arguments::Backend::Ball, None) => by_default(input, ending),
        #[cfg(feature = "many-digits")]
        (_, Some(Bits::Auto)) => escalate(&input, ending),
        _ => arithmetic::run(common, Proving(input, ending)),
    }
}

/// What follows the spectrum.
struct Ending<'a> {
    options: &'a Eig,
    /// The input, if a requirement may need a search of its box.
    kept: Option<Input>,
}

struct Proving<'a>(Input, Ending<'a>);

impl Task for Proving<'_> {
    type Output = bool;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<bool, Fault> {
        let Self(input, ending) = self;
        conclude(&solve::<S>(input, ending.options, precision)?, None, ending)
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

/// Runs a proof under the spinner, and blames its fault on the input.
fn watched<T>(
    options: &Eig,
    order: usize,
    many_digits: bool,
    prove: impl FnOnce(Solver) -> Result<T, Error>,
) -> Result<T, Fault> {
    spinner::watch(solver(options), order, many_digits, prove)
        .map_err(blame(input::problem(&options.common)))
}

/// An input that is owned and widened is freed before the proof starts.
fn solve<S: RigorousScalar>(
    input: impl Borrow<Input>,
    options: &Eig,
    precision: Precision,
) -> Result<Spectrum<S::Float>, Fault> {
    let (order, many_digits) = (input.borrow().shape().0, precision > Precision::BINARY64);
    if input.borrow().has_parameters() {
        let family = input.borrow().clone().into_family(&options.common)?;
        return watched(options, order, many_digits, |solver| {
            solver.solve_family::<S>(&family, precision)
        });
    }
    if let Some((a, b)) = input.borrow().unwidened(&options.common) {
        return watched(options, order, many_digits, |solver| {
            solver.solve_exact::<S>(a, b, precision)
        });
    }
    let matrices = input.borrow().enclose::<S>(&options.common, precision)?;
    drop(input);
    watched(options, order, many_digits, |solver| match &matrices {
        (a, Some(b)) => solver.solve_pencil(a, b),
        (a, None) => solver.solve(a),
    })
}

/// Doubles, and for a small exact matrix a few more bits if only those decide everything.
#[cfg(feature = "many-digits")]
fn by_default(input: Input, ending: Ending<'_>) -> Result<bool, Fault> {
    /// Up to this order and precision, that takes a few hundredths of a second.
    const SMALL: (usize, u32) = (12, 512);

    let options = ending.options;
    let is_small_point = |(a, b): &(&ExactMatrix, Option<&ExactMatrix>)| {
        a.nrows() <= SMALL.0 && a.is_point() && b.is_none_or(ExactMatrix::is_point)
    };
    let Some((a, b)) = input.unwidened(&options.common).filter(is_small_point) else {
        return conclude(
            &solve::<radiipol::Ball>(input, options, Precision::BINARY64)?,
            None,
            ending,
        );
    };
    let spectrum = solve::<radiipol::Ball>(&input, options, Precision::BINARY64)?;
    if spectrum.is_complete() && !spectrum.is_decided() {
        let escalation = Escalation::new().limit(Precision::new(SMALL.1).unwrap_or(Precision::MAX));
        let finer = escalation.solve(&solver(options), a, b).map(|(finer, _)| finer);
        if let Some(finer) = finer.ok().filter(Spectrum::is_decided) {
            return conclude(&finer, None, ending);
        }
    }
    conclude(&spectrum, None, ending)
}

/// Tries doubles first. What they cannot hold, more bits may; any other fault comes up again.
#[cfg(feature = "many-digits")]
fn escalate(input: &Input, ending: Ending<'_>) -> Result<bool, Fault> {
    /// Eigenvalues are seldom closer than this many times the digits of the entries allow.
    const PATIENCE_PER_BIT: u64 = 4;
    const LEAST_PATIENCE: u64 = 1024;

    let options = ending.options;
    let required = options.require.iter().filter_map(|property| property.of_eigenvalues());
    let mut escalation = required.fold(Escalation::new(), Escalation::require);
    if let Ok(spectrum) = solve::<radiipol::Ball>(input, options, Precision::BINARY64)
        && let Some(stop) = escalation.accepts(&spectrum)
    {
        return conclude(&spectrum, Some(stop), ending);
    }
    let patience = input
        .span()
        .saturating_mul(PATIENCE_PER_BIT)
        .clamp(LEAST_PATIENCE, Precision::MAX.bits().into());
    escalation = escalation.patience(Precision::new(patience as u32).unwrap_or(Precision::MAX));
    escalation = options.max_precision.into_iter().fold(escalation, Escalation::limit);
    let (spectrum, stop) = match input.unwidened(&options.common) {
        Some((a, b)) => {
            watched(options, input.shape().0, true, |solver| escalation.solve(&solver, a, b))?
        }
        None => {
            escalation.run(|precision| solve::<radiipol::BigBall>(input, options, precision))?
        }
    };
    conclude(&spectrum, Some(stop), ending)
}

/// Searches the box for each requirement that the regions leave unknown. A search that cannot
/// start takes nothing from the spectrum.
fn decisions<F: Float>(
    spectrum: &Spectrum<F>,
    Ending { options, kept }: Ending<'_>,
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
            .map(|property| search::by_default(&family, property, &options.common))
            .collect()
    });
    searched.unwrap_or_else(|Fault(cause)| {
        tell(format!("the box was not searched: {cause}"));
        Vec::new()
    })
}

/// Writes the result, and says on standard error what else makes the exit code 1.
fn conclude<F: Float>(
    spectrum: &Spectrum<F>,
    stop: Option<Stop>,
    ending: Ending<'_>,
) -> Result<bool, Fault> {
    let options = ending.options;
    let decisions = decisions(spectrum, ending);
    output::write(spectrum, stop, &decisions, options)?;
    if let Some(failure) =
        spectrum.unproved().iter().find(|failure| failure.reason() == Inconclusive::SingularPencil)
    {
        tell(failure.reason());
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
        tell(format!("{} is required, and {finding}", name.get_name()));
        proved = false;
    }
    Ok(proved)
}
