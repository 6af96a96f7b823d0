//! Standard output and the files that the options ask for.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use radiipol::Float;

use crate::files::{self, Content};
use crate::job::arguments::{Common, Eig};
use crate::job::prove::Proved;
use crate::job::{Fault, blame, input};

/// Writes to standard output. A reader that has gone away is no fault.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(blame("standard output")),
    }
}

/// Prints the report as JSON, or else the text.
pub fn report(
    json: bool,
    report: &impl serde::Serialize,
    text: &impl Display,
) -> Result<(), Fault> {
    print(|out| {
        if json {
            serde_json::to_writer_pretty(&mut *out, report)?;
            writeln!(out)
        } else {
            writeln!(out, "{text}")
        }
    })
}

/// The file of --plot, with its content.
pub fn picture(options: &Common, svg: Option<String>) -> Option<(&Path, Content<'_>)> {
    let (path, svg) = options.plot.as_deref().zip(svg)?;
    Some((path, Box::new(move |file| Ok(file.write_all(svg.as_bytes())?))))
}

/// Writes the files, and then the report or the table, with the decisions that followed it.
pub fn write<F: Float>(proved: &Proved<F>, options: &Eig) -> Result<(), Fault> {
    let spectrum = &proved.spectrum;
    let mut files: Vec<(&Path, Content<'_>)> = Vec::new();
    if let Some(path) = &options.save {
        files.push((path, Box::new(|file| radiipol::io::write_npz(spectrum, file))));
    }
    if let Some(path) = &options.common.plot {
        let svg = radiipol::io::plot_svg(spectrum, &input::title(&options.common))
            .map_err(blame(path.display()))?;
        files.extend(picture(&options.common, Some(svg)));
    }
    files::write(files)?;
    if options.common.json {
        return report(true, &proved.report(options.vectors), &"");
    }
    print(|out| writeln!(out, "{}", proved.table(options.vectors)))
}
