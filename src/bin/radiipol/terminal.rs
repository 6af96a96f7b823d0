//! The command as the host of a job: files, standard error, progress and Ctrl-C.

use std::fs::File;
use std::path::Path;
use std::sync::atomic::Ordering;

use radiipol::io::{ExactMatrix, Reader};
use radiipol::{Decider, Float, Solver};

use crate::job::arguments::Eig;
use crate::job::prove::Proved;
use crate::job::{Fault, Host, blame, input};
use crate::signals::Cancellation;
use crate::{output, spinner, tell};

pub struct Terminal;

/// Opens a file. A name that is itself a matrix gets a hint.
fn open(path: &Path) -> Result<File, Fault> {
    File::open(path).map_err(|error| {
        let text = path.to_string_lossy();
        let is_matrix = text.trim_start().starts_with(['[', '{'])
            || Reader::new().square(false).read_bytes(text.as_bytes()).is_ok();
        let hint = if is_matrix && !path.exists() {
            format!("; to type a matrix, put - for the file: echo '{text}' | radiipol eig -")
        } else {
            String::new()
        };
        Fault(format!("{text}: {error}{hint}"))
    })
}

impl Host for Terminal {
    /// Whether everything asked for was proved.
    type Conclusion = bool;

    fn read(&self, path: &Path, reader: Reader) -> Result<ExactMatrix, Fault> {
        let exact = if path.as_os_str() == "-" {
            reader.read(std::io::stdin().lock())
        } else {
            reader.read(open(path)?)
        };
        exact.map_err(blame(input::name(path)))
    }

    fn can_read_twice(&self, path: &Path) -> bool {
        path.is_file() && path.as_os_str() != "-"
    }

    fn tell(&self, message: String) {
        tell(message);
    }

    fn watch<T>(&self, solver: Solver, is_long: bool, prove: impl FnOnce(Solver) -> T) -> T {
        if is_long { spinner::watch(solver, prove) } else { prove(solver) }
    }

    /// Ctrl-C ends the search early.
    fn watch_search<T>(&self, decider: Decider, search: impl FnOnce(Decider) -> T) -> T {
        let cancellation = Cancellation::new();
        let outcome = spinner::watch_search(decider.cancel_on(cancellation.flag()), search);
        if cancellation.flag().load(Ordering::SeqCst) {
            tell("interrupted; the answer has what was proved so far");
        }
        outcome
    }

    fn conclude<F: Float>(&self, proved: Proved<F>, options: &Eig) -> Result<bool, Fault> {
        output::write(&proved, options)?;
        Ok(proved.is_satisfying(options, self))
    }
}
