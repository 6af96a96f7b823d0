//! Standard output and the files that the options ask for.

use std::io::{self, BufWriter, Write};

use radiipol::io::{Report, Table};
use radiipol::{Float, Spectrum};

use crate::arguments::Eig;
use crate::{Fault, blame};

/// Writes to standard output. A reader that has gone away is no fault.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(blame("standard output")),
    }
}

pub fn write<F: Float>(spectrum: &Spectrum<F>, options: &Eig) -> Result<(), Fault> {
    print(|out| {
        if options.json {
            let report = if options.vectors {
                Report::new(spectrum)
            } else {
                Report::without_vectors(spectrum)
            };
            serde_json::to_writer_pretty(&mut *out, &report)?;
            writeln!(out)
        } else {
            writeln!(out, "{}", Table::new(spectrum).vectors(options.vectors))
        }
    })
}
