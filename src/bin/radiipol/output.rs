//! Standard output and the files that the options ask for.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use radiipol::eigen::Stop;
use radiipol::io::{Report, Table};
use radiipol::{Error, Float, Spectrum};
use tempfile::NamedTempFile;

use crate::arguments::Eig;
use crate::{Fault, blame, input};

/// Writes to standard output. A reader that has gone away is no fault.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(blame("standard output")),
    }
}

/// A file that appears under its name only once it is whole.
struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    fn new(path: &Path) -> Result<Self, Fault> {
        // Renaming would replace a link or a device, so links are followed and devices refused.
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Err(Fault(format!("{}: it is not a regular file", path.display())));
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(
            existing.map_or(std::os::unix::fs::PermissionsExt::from_mode(0o666), |old| {
                old.permissions()
            }),
        );
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let file = builder
            .prefix(".radiipol")
            .tempfile_in(folder)
            .map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => "its folder does not exist".into(),
                other => other.to_string(),
            })
            .map_err(blame(path.display()))?;
        Ok(Self { file, path })
    }

    fn fill(mut self, write: impl FnOnce(&mut File) -> Result<(), Error>) -> Result<Self, Fault> {
        write(self.file.as_file_mut()).map_err(blame(self.path.display()))?;
        Ok(self)
    }

    fn publish(self) -> Result<(), Fault> {
        self.file.persist(&self.path).map(drop).map_err(blame(self.path.display()))
    }
}

/// Fails now, and not after a long proof, if a file could not be written or would replace an input.
pub fn check(options: &Eig) -> Result<(), Fault> {
    let mut taken: Vec<_> = options.inputs().filter_map(|path| path.canonicalize().ok()).collect();
    for path in options.outputs() {
        let draft = Draft::new(path)?;
        if taken.contains(&draft.path) {
            return Err(Fault(format!(
                "{}: writing it would replace another file of this run",
                path.display()
            )));
        }
        taken.push(draft.path);
    }
    Ok(())
}

/// Writes the files, and then the report or the table.
pub fn write<F: Float>(
    spectrum: &Spectrum<F>,
    stop: Option<Stop>,
    options: &Eig,
) -> Result<(), Fault> {
    let mut drafts = Vec::new();
    if let Some(path) = &options.save {
        drafts.push(Draft::new(path)?.fill(|file| radiipol::io::write_npz(spectrum, file))?);
    }
    if let Some(path) = &options.plot {
        let title = options
            .file
            .file_name()
            .map_or_else(|| input::name(&options.file), |name| input::name(Path::new(name)));
        drafts.push(Draft::new(path)?.fill(|file| {
            Ok(file.write_all(radiipol::io::plot_svg(spectrum, &title)?.as_bytes())?)
        })?);
    }
    drafts.into_iter().try_for_each(Draft::publish)?;
    print(|out| {
        if options.json {
            let mut report = if options.vectors {
                Report::new(spectrum)
            } else {
                Report::without_vectors(spectrum)
            };
            report.precision_stop = stop;
            serde_json::to_writer_pretty(&mut *out, &report)?;
            writeln!(out)
        } else {
            writeln!(
                out,
                "{}",
                stop.into_iter().fold(Table::new(spectrum).vectors(options.vectors), Table::stop)
            )
        }
    })
}
