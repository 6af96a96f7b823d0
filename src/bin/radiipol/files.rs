//! Writing files so that none is lost, half-written or left behind.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use radiipol::Error;
use same_file::Handle;
use tempfile::NamedTempFile;

use crate::messages::{Fault, blame, tell};
use crate::signals::Deferral;

/// What to write into a file.
pub type Content<'a> = Box<dyn FnOnce(&mut File) -> Result<(), Error> + 'a>;

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The one name of a file without links or dots, even if the file does not exist yet.
fn resolve(path: &Path) -> PathBuf {
    // A link may point to a file that is yet to be written.
    let target = path.read_link().map_or(path.into(), |target| folder(path).join(target));
    let in_folder = || Some(folder(&target).canonicalize().ok()?.join(target.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or(target)
}

/// A file that appears under its name only once it is whole.
struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    fn new(path: &Path) -> Result<Self, Fault> {
        // Renaming would replace a link or a device, so links are followed and devices refused.
        let path = resolve(path);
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
        let file = builder
            .prefix(".radiipol")
            .tempfile_in(folder(&path))
            .map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => "its folder does not exist".into(),
                other => other.to_string(),
            })
            .map_err(blame(path.display()))?;
        Ok(Self { file, path })
    }

    fn fill(mut self, write: Content<'_>) -> Result<Self, Fault> {
        write(self.file.as_file_mut()).map_err(blame(self.path.display()))?;
        Ok(self)
    }

    fn publish(self) -> Result<(), Fault> {
        self.file.persist(&self.path).map(drop).map_err(blame(self.path.display()))
    }
}

/// Fails now, and not after a long proof, if an output could not be written or would replace
/// another file of the run. Each output comes with the extension of its format.
pub fn check<'a>(
    inputs: impl Iterator<Item = &'a PathBuf>,
    outputs: &[(&Path, &str)],
) -> Result<(), Fault> {
    if outputs.is_empty() {
        return Ok(());
    }
    // Opening a named pipe would wait for its writer, or take its data.
    let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let open_input =
        |path: &PathBuf| if path.as_os_str() == "-" { Handle::stdin().ok() } else { open(path) };
    let in_use = Vec::from_iter(inputs.filter_map(open_input).chain(Handle::stdout()));
    let _deferral = Deferral::new();
    let mut taken = Vec::new();
    for &(path, format) in outputs {
        let draft = Draft::new(path)?;
        if taken.contains(&draft.path) || open(path).is_some_and(|file| in_use.contains(&file)) {
            let cause = "writing it would replace another file of this run";
            return Err(blame(path.display())(cause));
        }
        taken.push(draft.path);
        if let Some(extension) =
            path.extension().filter(|given| !given.eq_ignore_ascii_case(format))
        {
            tell(format!(
                "warning: {} will be in the .{format} format, and not .{}",
                path.display(),
                extension.display()
            ));
        }
    }
    Ok(())
}

/// Writes all the files, or none if one fails or the run is interrupted.
pub fn write(files: Vec<(&Path, Content<'_>)>) -> Result<(), Fault> {
    if files.is_empty() {
        return Ok(());
    }
    // It is dropped last, so an interruption takes effect once the drafts are gone.
    let deferral = Deferral::new();
    let mut drafts = Vec::new();
    for (path, content) in files {
        drafts.push(Draft::new(path)?.fill(content)?);
        if deferral.is_interrupted() {
            return Err(Fault("interrupted".into()));
        }
    }
    drafts.into_iter().try_for_each(Draft::publish)
}
