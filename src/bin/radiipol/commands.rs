//! What each command writes. Each returns whether everything asked for was proved.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use radiipol::io::{DecisionReport, RangeReport, plot_box_svg, plot_ranges_svg};
use radiipol::robust::{Outcome, Piece};
use radiipol::{Decider, Error, Family, Property};

use crate::job::arguments::{Common, Decide, Eig, Search};
use crate::job::input::{self, Input};
use crate::job::search::Job;
use crate::job::{Fault, blame, prove, singular};
use crate::terminal::Terminal;
use crate::{files, output};

/// The most bytes that `join` reads of one file.
const LONGEST_REPORT: u64 = 1 << 30;

pub fn eig(options: &Eig) -> Result<bool, Fault> {
    files::check(options.common.inputs(), &options.common.outputs(options.save.as_deref()))?;
    prove::run(options, &Terminal)
}

fn read(options: &Common) -> Result<Family, Fault> {
    files::check(options.inputs(), &options.outputs(None))?;
    Input::read(options, true, &Terminal)?.into_family(options)
}

/// The `number`-th of `count` pieces. Each halving of the box halves the numbers that share it.
fn piece(
    job: &Job<'_, Terminal>,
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

pub fn decide(arguments: &Decide) -> Result<bool, Fault> {
    let (options, property) = (&arguments.search.common, arguments.property.into());
    let family = &read(options)?;
    let mut job = Job::new(family, options, arguments.search.budget, &Terminal);
    // The plot comes first, since it may refuse the family.
    let draw =
        |_| job.watched(|decider| plot_box_svg(&decider, family, property, &input::title(options)));
    let plot = options.plot.as_ref().map(draw).transpose()?;
    let piece = arguments.piece.map(|share| piece(&job, property, share)).transpose();
    let piece = piece.map_err(blame(input::problem(options)))?;
    job.decider = piece.into_iter().fold(job.decider.margin(arguments.margin), Decider::piece);
    let decision = job.decide(property)?;
    files::write(Vec::from_iter(output::picture(options, plot)))?;
    output::report(options.json, &DecisionReport::new(&decision), &decision)?;
    Ok(decision.outcome() == Outcome::Holds)
}

pub fn range(arguments: &Search) -> Result<bool, Fault> {
    let options = &arguments.common;
    let ranges = Job::new(&read(options)?, options, arguments.budget, &Terminal).range()?;
    let draw = |path: &PathBuf| {
        plot_ranges_svg(&ranges, &input::title(options)).map_err(blame(path.display()))
    };
    let plot = options.plot.as_ref().map(draw).transpose()?;
    files::write(Vec::from_iter(output::picture(options, plot)))?;
    output::report(options.json, &RangeReport::new(&ranges), &ranges)?;
    Ok(ranges.is_bounded())
}

pub fn svd(arguments: &Search, is_range: bool) -> Result<bool, Fault> {
    let answer = singular::run(arguments, is_range, &Terminal)?;
    output::report(arguments.common.json, &answer.report, &answer.text)?;
    Ok(answer.report.singular_values.iter().all(|ends| ends[1] != "Infinity"))
}

pub fn show(options: &Common) -> Result<bool, Fault> {
    let text = input::show(options, &Terminal)?;
    output::print(|out| writeln!(out, "{text}")).map(|()| true)
}

pub fn join(paths: &[PathBuf], json: bool) -> Result<bool, Fault> {
    let load = |path: &PathBuf| {
        let mut bytes = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(LONGEST_REPORT).read_to_end(&mut bytes));
        read.map_err(blame(path.display()))?;
        // PowerShell saves output with a byte-order mark, often in UTF-16.
        serde_json::from_str(&encoding_rs::UTF_8.decode(&bytes).0)
            .map_err(blame(format!("{}: not a report of decide", path.display())))
    };
    let reports = paths.iter().map(load).collect::<Result<Vec<_>, _>>()?;
    let joined = DecisionReport::join(&reports).map_err(blame("join"))?;
    output::report(json, &joined, &joined)?;
    Ok(joined.outcome == Outcome::Holds)
}
