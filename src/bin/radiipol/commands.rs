//! What each command writes. Each returns whether everything asked for was proved.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use radiipol::io::{DecisionReport, plot_box_svg};
use radiipol::query::Request;
use radiipol::robust::{Outcome, Piece};
use radiipol::{Error, Family};

use crate::arguments::{Bounding, Common, Decide, Eig, Map};
use crate::messages::{Fault, blame};
use crate::output::{self, Extras};
use crate::watch::watched;
use crate::{files, input};

/// The most bytes that `join` reads of one file.
const LONGEST_REPORT: u64 = 1 << 30;

/// Runs a question, and blames its fault on the input.
fn ask<T>(
    request: Request,
    options: &Common,
    question: impl FnOnce(&Request) -> Result<T, Error>,
) -> Result<T, Fault> {
    watched(request, question).map_err(blame(input::problem(options)))
}

fn read_square(
    options: &Common,
    request: &Request,
    archive: Option<&Path>,
) -> Result<Family, Fault> {
    files::check(options.inputs(), &options.outputs(archive))?;
    input::read(options, request, true)
}

pub fn eig(arguments: &Eig) -> Result<bool, Fault> {
    let (options, request, archive) =
        (&arguments.common, arguments.request(), arguments.save.as_deref());
    let family = read_square(options, &request, archive)?;
    let answer = ask(request, options, |request| request.eig(family))?;
    output::answer(&answer, options, Extras { vectors: arguments.vectors, archive, picture: None })
}

pub fn decide(arguments: &Decide) -> Result<bool, Fault> {
    let (options, property) = (&arguments.question.search.common, arguments.question.property);
    let mut request = arguments.question.request();
    let family = &read_square(options, &request, None)?;
    // The plot comes first, since it may refuse the family.
    let mut extras = Extras::default();
    if options.plot.is_some() {
        let draw = |request: &Request| {
            plot_box_svg(&request.decider(), family, property, &input::title(options))
        };
        extras.picture = Some(ask(request.clone(), options, draw)?);
    }
    if let Some((number, count)) = arguments.piece {
        let pieces = request.decider().split_into(
            family,
            property,
            &Piece::whole(),
            count,
            number - 1..number,
        );
        request.piece = pieces.map_err(blame(input::problem(options)))?.pop();
    }
    request.margin = arguments.margin;
    request.fixed = arguments.fixed.clone();
    output::answer(
        &ask(request, options, |request| request.decide(family, property))?,
        options,
        extras,
    )
}

pub fn map(arguments: &Map) -> Result<bool, Fault> {
    let (options, property) = (&arguments.question.search.common, arguments.question.property);
    let mut request = arguments.question.request();
    request.tolerance = arguments.tolerance;
    let family = read_square(options, &request, None)?;
    let over = Vec::from_iter(arguments.over.iter().map(|name| name.trim()));
    let answer = ask(request, options, |request| request.map(&family, property, &over))?;
    output::answer(&answer, options, Extras::default())
}

pub fn range(arguments: &Bounding) -> Result<bool, Fault> {
    let (options, request) = (&arguments.search.common, arguments.request());
    let family = read_square(options, &request, None)?;
    output::answer(
        &ask(request, options, |request| request.range(&family))?,
        options,
        Extras::default(),
    )
}

pub fn svd(arguments: &Bounding, is_range: bool) -> Result<bool, Fault> {
    let (options, request) = (&arguments.search.common, arguments.request());
    if options.pencil.is_some() || options.plot.is_some() {
        return Err(Fault("--pencil and --plot do not apply to singular values".into()));
    }
    if options.finite {
        return Err(Fault("--finite does not apply to singular values".into()));
    }
    let family = input::read(options, &request, false)?;
    let question = if is_range { Request::singular_range } else { Request::svd };
    output::answer(
        &ask(request, options, |request| question(request, &family))?,
        options,
        Extras::default(),
    )
}

pub fn show(options: &Common) -> Result<bool, Fault> {
    if options.json || options.plot.is_some() {
        return Err(Fault("--json and --plot do not apply to show".into()));
    }
    let text = input::read(options, &options.request(), false)?.to_text();
    output::line(&text.map_err(blame(input::problem(options)))?)?;
    Ok(true)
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
    if json {
        output::json(&joined)?
    } else {
        output::line(&joined.to_string())?
    }
    Ok(joined.outcome == Outcome::Holds)
}
