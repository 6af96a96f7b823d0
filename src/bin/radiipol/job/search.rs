//! `decide`, `range` and `join`.

use std::fs::File;
use std::io::BufReader;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use radiipol::io::{DecisionReport, RangeReport, plot_box_svg, plot_ranges_svg};
use radiipol::robust::{Decision, Outcome, Piece, Ranges};
use radiipol::{Decider, Error, Family, Options, Precision, Property, RigorousScalar};

use crate::arguments::{Common, Decide, Search};
use crate::arithmetic::{self, Task};
use crate::input::{self, Input};
use crate::signals::Cancellation;
use crate::{Fault, blame, files, output, spinner, tell};

/// A family, and how to search it.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub family: &'a Family,
    pub decider: &'a Decider,
    pub options: &'a Common,
}

impl Job<'_> {
    /// Runs a search under a progress bar. Ctrl-C ends it early.
    pub fn watched<T>(self, search: impl FnOnce(Decider) -> Result<T, Error>) -> Result<T, Fault> {
        let cancellation = Cancellation::new();
        let decider = self.decider.clone().cancel_on(cancellation.flag());
        let outcome = spinner::watch_search(decider, search);
        if cancellation.flag().load(Ordering::SeqCst) {
            tell("interrupted; the answer has what was proved so far");
        }
        outcome.map_err(blame(input::problem(self.options)))
    }
}

struct Deciding<'a>(Job<'a>, Property);

impl Task for Deciding<'_> {
    type Output = Decision;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Decision, Fault> {
        let Self(job, property) = self;
        job.watched(|decider| decider.precision(precision).decide::<S>(job.family, property))
    }
}

struct Ranging<'a>(Job<'a>);

impl Task for Ranging<'_> {
    type Output = Ranges;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Ranges, Fault> {
        self.0.watched(|decider| decider.precision(precision).range::<S>(self.0.family))
    }
}

pub fn products(options: &Common) -> Options {
    Options::new()
        .plain_products(options.plain_products)
        .threads(options.threads.map_or(0, usize::from))
}

pub fn decider(options: &Common, budget: Option<u64>) -> Decider {
    budget.into_iter().fold(Decider::new().options(&products(options)), Decider::budget)
}

fn read(options: &Common) -> Result<Family, Fault> {
    files::check(options.inputs(), &options.outputs(None))?;
    arithmetic::check(options)?;
    Input::read(options, true)?.into_family(options)
}

/// The `number`-th of `count` pieces. Each halving of the box halves the numbers that share it.
fn piece(
    job: Job<'_>,
    property: Property,
    (mut number, mut count): (u32, u32),
) -> Result<Piece, Error> {
    let mut piece = Piece::whole();
    while count > 1
        && let Some([lower, upper]) = job.decider.split(job.family, property, &piece)?
    {
        let half = count / 2;
        (piece, number, count) = if number <= half {
            (lower, number, half)
        } else {
            (upper, number - half, count - half)
        };
    }
    Ok(piece)
}

fn settle(job: Job<'_>, property: Property) -> Result<Decision, Fault> {
    let decision = arithmetic::run(job.options, Deciding(job, property))?;
    #[cfg(feature = "many-digits")]
    if job.options.precision == Some(crate::arguments::Bits::Auto)
        && decision.reason() == Some(radiipol::robust::Reason::Precision)
    {
        /// Cells are no finer than doubles, so still more bits seldom help.
        const BITS: u32 = 256;
        return Deciding(job, property)
            .run::<radiipol::BigBall>(Precision::new(BITS).unwrap_or(Precision::MAX));
    }
    Ok(decision)
}

/// The decision with the default budget, for `eig --require`.
pub fn by_default(
    family: &Family,
    property: Property,
    options: &Common,
) -> Result<Decision, Fault> {
    settle(Job { family, decider: &decider(options, None), options }, property)
}

/// Whether the property holds.
pub fn decide(arguments: &Decide) -> Result<bool, Fault> {
    let (options, property) = (&arguments.search.common, arguments.property.into());
    let (family, whole) = (&read(options)?, decider(options, arguments.search.budget));
    let job = Job { family, decider: &whole, options };
    // The plot comes first, since it may refuse the family.
    let draw =
        |_| job.watched(|decider| plot_box_svg(&decider, family, property, &input::title(options)));
    let plot = options.plot.as_ref().map(draw).transpose()?;
    let piece = arguments.piece.map(|share| piece(job, property, share)).transpose();
    let piece = piece.map_err(blame(input::problem(options)))?;
    let decider = &piece.into_iter().fold(whole.clone().margin(arguments.margin), Decider::piece);
    let decision = settle(Job { decider, ..job }, property)?;
    files::write(Vec::from_iter(output::picture(options, plot)))?;
    output::report(options.json, &DecisionReport::new(&decision), &decision)?;
    Ok(decision.outcome() == Outcome::Holds)
}

/// Whether every range is bounded.
pub fn range(arguments: &Search) -> Result<bool, Fault> {
    let options = &arguments.common;
    let job =
        Job { family: &read(options)?, decider: &decider(options, arguments.budget), options };
    let ranges = arithmetic::run(options, Ranging(job))?;
    let draw = |path: &PathBuf| {
        plot_ranges_svg(&ranges, &input::title(options)).map_err(blame(path.display()))
    };
    let plot = options.plot.as_ref().map(draw).transpose()?;
    files::write(Vec::from_iter(output::picture(options, plot)))?;
    output::report(options.json, &RangeReport::new(&ranges), &ranges)?;
    Ok(ranges.is_bounded())
}

/// Whether the property holds on the whole box.
pub fn join(paths: &[PathBuf], json: bool) -> Result<bool, Fault> {
    let load = |path: &PathBuf| {
        let file = BufReader::new(File::open(path).map_err(blame(path.display()))?);
        serde_json::from_reader(file)
            .map_err(blame(format!("{}: not a report of decide", path.display())))
    };
    let reports = paths.iter().map(load).collect::<Result<Vec<_>, _>>()?;
    let joined = DecisionReport::join(&reports).map_err(blame("join"))?;
    output::report(json, &joined, &joined)?;
    Ok(joined.outcome == Outcome::Holds)
}
