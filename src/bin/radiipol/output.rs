//! Standard output and the files that the options ask for.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use radiipol::query::Answer;

use crate::arguments::Common;
use crate::files::{self, Content};
use crate::input;
use crate::messages::{Fault, blame, tell};

/// Writes to standard output. A reader that has gone away is no fault.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(blame("standard output")),
    }
}

pub fn json(report: &impl serde::Serialize) -> Result<(), Fault> {
    print(|out| {
        serde_json::to_writer_pretty(&mut *out, report)?;
        writeln!(out)
    })
}

pub fn line(text: &str) -> Result<(), Fault> {
    print(|out| writeln!(out, "{text}"))
}

/// What a command writes beside its report.
#[derive(Default)]
pub struct Extras<'a> {
    /// Whether the report lists the eigenvectors.
    pub vectors: bool,
    pub archive: Option<&'a Path>,
    /// The picture, unless it is that of the answer.
    pub picture: Option<String>,
}

/// Writes the files and then the report, and tells whether everything asked for was proved.
pub fn answer(answer: &Answer, options: &Common, extras: Extras<'_>) -> Result<bool, Fault> {
    answer.notes().iter().for_each(tell);
    let mut files: Vec<(&Path, Content<'_>)> = Vec::new();
    if let Some(path) = extras.archive {
        files.push((path, Box::new(|file| answer.write_npz(file))));
    }
    if let Some(path) = &options.plot {
        let svg = match extras.picture {
            Some(svg) => svg,
            None => answer.plot(&input::title(options)).map_err(blame(path.display()))?,
        };
        files.push((path, Box::new(move |file| Ok(file.write_all(svg.as_bytes())?))));
    }
    files::write(files)?;
    if options.json {
        json(&answer.report(extras.vectors))?
    } else {
        line(&answer.text(extras.vectors))?
    }
    answer.shortfalls().iter().for_each(tell);
    Ok(answer.is_proved())
}
