//! The commands, and the pieces of a decision.

use std::num::NonZeroUsize;

use clap::Parser;
use pyo3::prelude::*;
use radiipol::Decider;
use radiipol::io::{DecisionReport, RangeReport, plot_box_svg, plot_ranges_svg};
use radiipol::robust::Piece;
use rayon::prelude::*;

use crate::answer::{Answer, Printed, json};
use crate::background::wait_for;
use crate::job::arguments::{Cli, Command, Common, Decide, Search};
use crate::job::input::{self, Input};
use crate::job::search::Job;
use crate::job::{Fault, blame, prove, singular};
use crate::memory::{Item, Memory, Source};

/// A result, and the notes to show as warnings.
pub type Noted<T> = PyResult<(T, Vec<String>)>;

fn parse(line: Vec<String>) -> Result<Command, Fault> {
    let parsed = Cli::try_parse_from(std::iter::once("radiipol".into()).chain(line));
    parsed.map(|cli| cli.command).map_err(|error| {
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Fault(Vec::from_iter(cause.split_whitespace()).join(" "))
    })
}

fn wrong_command() -> Fault {
    Fault("the command does not apply here".into())
}

/// The options of an `svd` line, which serves whatever takes one matrix of any shape.
pub fn parse_matrix(line: Vec<String>) -> Result<Common, Fault> {
    let Command::Svd(search) = parse(line)? else { return Err(wrong_command()) };
    Ok(search.common)
}

fn parse_piece(text: &str) -> Result<Piece, Fault> {
    serde_json::from_str(text).map_err(blame("the piece"))
}

fn of_decision(report: &DecisionReport, svg: Option<String>) -> Result<Answer, Fault> {
    let (json, text) = (json(report)?, report.to_string());
    Ok(Answer::new(Printed { json, text, svg, values: Vec::new() }))
}

fn decide(arguments: &Decide, piece: Option<Piece>, host: &Memory<'_>) -> Result<Answer, Fault> {
    let (options, property) = (&arguments.search.common, arguments.property.into());
    let family = &Input::read(options, true, host)?.into_family(options)?;
    let mut job = Job::new(family, options, arguments.search.budget, host);
    let draw = |_| job.watched(|own| plot_box_svg(&own, family, property, &input::title(options)));
    let svg = options.plot.as_ref().map(draw).transpose()?;
    job.decider = piece.into_iter().fold(job.decider.margin(arguments.margin), Decider::piece);
    of_decision(&DecisionReport::new(&job.decide(property)?), svg)
}

fn range(Search { common: options, budget }: &Search, host: &Memory<'_>) -> Result<Answer, Fault> {
    let family = Input::read(options, true, host)?.into_family(options)?;
    let ranges = Job::new(&family, options, *budget, host).range()?;
    Ok(Answer::new(Printed {
        json: json(&RangeReport::new(&ranges))?,
        text: ranges.to_string(),
        svg: plot_ranges_svg(&ranges, &input::title(options)).ok(),
        values: Vec::new(),
    }))
}

fn svd(arguments: &Search, is_range: bool, host: &Memory<'_>) -> Result<Answer, Fault> {
    let singular::Answer { report, text, values, .. } = singular::run(arguments, is_range, host)?;
    Ok(Answer::new(Printed { json: json(&report)?, text, svg: None, values }))
}

fn show(options: &Common, host: &Memory<'_>) -> Result<Answer, Fault> {
    let text = input::show(options, host)?;
    Ok(Answer::new(Printed { json: String::new(), text, svg: None, values: Vec::new() }))
}

/// Runs a command. A decision is about the `piece`, in JSON, if there is one.
#[pyfunction]
pub fn run(
    py: Python<'_>,
    line: Vec<String>,
    sources: Vec<Source>,
    piece: Option<&str>,
) -> Noted<Answer> {
    let (command, piece) = (parse(line)?, piece.map(parse_piece).transpose()?);
    let threads = match &command {
        Command::Eig(own) => own.common.threads,
        Command::Decide(own) => own.search.common.threads,
        Command::Range(own) => own.search.common.threads,
        Command::Svd(own) => own.common.threads,
        Command::Show(_) | Command::Join { .. } | Command::Completions { .. } => None,
    };
    wait_for(py, threads, move |abandoned| {
        let host = Memory::new(&sources, &abandoned);
        let answer = match &command {
            Command::Eig(own) => prove::run(own, &host),
            Command::Decide(own) => decide(own, piece, &host),
            Command::Range(own) if own.singular => svd(&own.search, true, &host),
            Command::Range(own) => range(&own.search, &host),
            Command::Svd(own) => svd(own, false, &host),
            Command::Show(options) => show(options, &host),
            Command::Join { .. } | Command::Completions { .. } => Err(wrong_command()),
        }?;
        Ok((answer, host.into_notes()))
    })
}

/// Runs `eig` on each matrix, one on each thread. Messages count the matrices from `first`.
#[pyfunction]
pub fn eig_many(
    py: Python<'_>,
    line: Vec<String>,
    sources: Vec<Source>,
    matrices: Vec<Item>,
    first: usize,
) -> Noted<Vec<Answer>> {
    let Command::Eig(mut options) = parse(line)? else { return Err(wrong_command().into()) };
    let threads = options.common.threads.replace(NonZeroUsize::MIN);
    wait_for(py, threads, move |abandoned| {
        let prove = |(k, matrix): (usize, Item)| {
            let own = matrix.into_source(&options.common.file.to_string_lossy());
            let host = Memory::new(std::iter::once(&own).chain(&sources), &abandoned);
            let placed = |text: String| format!("at index {}: {text}", first + k);
            let answer =
                prove::run(&options, &host).map_err(|Fault(cause)| Fault(placed(cause)))?;
            Ok((answer, Vec::from_iter(host.into_notes().into_iter().map(placed))))
        };
        let outcomes: Vec<_> = matrices.into_par_iter().enumerate().map(prove).collect();
        let (answers, notes): (_, Vec<_>) = outcomes.into_iter().collect::<Result<_, Fault>>()?;
        Ok((answers, notes.concat()))
    })
}

/// The parts of a piece of a decision's box, after this many halvings. There is one if it cannot be cut.
#[pyfunction]
pub fn split(
    py: Python<'_>,
    line: Vec<String>,
    sources: Vec<Source>,
    piece: &str,
    halvings: u32,
) -> PyResult<Vec<String>> {
    let Command::Decide(arguments) = parse(line)? else { return Err(wrong_command().into()) };
    let mut pieces = vec![parse_piece(piece)?];
    wait_for(py, Some(NonZeroUsize::MIN), move |abandoned| {
        let (options, host) = (&arguments.search.common, &Memory::new(&sources, &abandoned));
        let family = &Input::read(options, true, host)?.into_family(options)?;
        let job = Job::new(family, options, None, host);
        for _ in 0..halvings {
            for piece in std::mem::take(&mut pieces) {
                let halves =
                    job.watched(|own| own.split(family, arguments.property.into(), &piece))?;
                pieces.extend(halves.map_or(vec![piece], Vec::from));
            }
        }
        pieces.iter().map(json).collect()
    })
}

/// The decision for the whole box, from the JSON reports of pieces.
#[pyfunction]
pub fn join(py: Python<'_>, reports: Vec<String>) -> PyResult<Answer> {
    wait_for(py, Some(NonZeroUsize::MIN), move |_| {
        let reports: Result<Vec<_>, _> =
            reports.iter().map(|own| serde_json::from_str(own)).collect();
        of_decision(
            &DecisionReport::join(&reports.map_err(blame("join"))?).map_err(blame("join"))?,
            None,
        )
    })
}

/// Reads a matrix, and returns its shape.
#[pyfunction]
pub fn shape(py: Python<'_>, line: Vec<String>, sources: Vec<Source>) -> Noted<(usize, usize)> {
    let options = parse_matrix(line)?;
    wait_for(py, Some(NonZeroUsize::MIN), move |abandoned| {
        let host = Memory::new(&sources, &abandoned);
        Ok((Input::read(&options, false, &host)?.shape(), host.into_notes()))
    })
}
