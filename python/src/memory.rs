//! The host of a job whose inputs are in memory.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use radiipol::io::{Decimal, ExactMatrix, Reader};
use radiipol::{Decider, Float, Solver};

use crate::answer::{Answer, Eigenvalues};
use crate::background::{Abandoned, leave_if};
use crate::job::arguments::Eig;
use crate::job::prove::Proved;
use crate::job::{Fault, Host, blame, input};

/// The content of a file, with the reading options that are its own.
#[derive(FromPyObject)]
pub struct Source {
    name: String,
    data: PyBackedBytes,
    /// The shape that it must turn out to have, if it was written from an array.
    shape: Option<(usize, usize)>,
    /// Definitions, as in `k=1`.
    param: Vec<String>,
    variable: Option<String>,
    decimal: Option<String>,
    header: bool,
    index: bool,
    no_labels: bool,
    sum_duplicates: bool,
    binary64: bool,
    max_order: Option<usize>,
    max_expansion: Option<u64>,
}

impl Source {
    fn read(&self, mut reader: Reader) -> Result<ExactMatrix, Fault> {
        type Setter = fn(Reader, bool) -> Reader;
        let flags: [(bool, Setter); 4] = [
            (self.header, Reader::header),
            (self.index, Reader::index),
            (self.no_labels, Reader::no_labels),
            (self.sum_duplicates, Reader::sum_duplicates),
        ];
        reader = flags.iter().filter(|own| own.0).fold(reader, |reader, own| own.1(reader, true));
        reader = self.param.iter().fold(reader, Reader::parameter);
        reader = self.variable.iter().fold(reader, Reader::variable);
        reader = self.max_order.into_iter().fold(reader, Reader::max_order);
        let bytes = self.max_expansion.map(|mib| mib.saturating_mul(1 << 20));
        reader = bytes.into_iter().fold(reader, Reader::max_expansion);
        reader = match self.decimal.as_deref() {
            Some("point") => reader.decimal(Decimal::Point),
            Some("comma") => reader.decimal(Decimal::Comma),
            Some(_) => return Err(Fault("--decimal is \"point\" or \"comma\"".into())),
            None => reader,
        };
        let mut exact = reader.read_bytes(&self.data).map_err(blame(&self.name))?;
        if self.shape.is_some_and(|shape| shape != (exact.nrows(), exact.ncols())) {
            return Err(blame(&self.name)("a string holds more than one entry"));
        }
        if self.binary64 {
            exact = exact.round_to_binary64().map_err(blame(&self.name))?;
        }
        Ok(exact)
    }
}

/// One of many matrices. Bare bytes are quicker to pass than a source.
#[derive(FromPyObject)]
pub enum Item {
    Bytes(PyBackedBytes),
    Source(Source),
}

impl Item {
    pub fn into_source(self, name: &str) -> Source {
        let name = name.into();
        match self {
            Self::Source(source) => Source { name, ..source },
            Self::Bytes(data) => Source {
                name,
                data,
                shape: None,
                param: Vec::new(),
                variable: None,
                decimal: None,
                header: false,
                index: false,
                no_labels: false,
                sum_duplicates: false,
                binary64: false,
                max_order: None,
                max_expansion: None,
            },
        }
    }
}

pub struct Memory<'a> {
    sources: Vec<&'a Source>,
    abandoned: &'a Abandoned,
    notes: Mutex<Vec<String>>,
}

impl<'a> Memory<'a> {
    pub fn new(sources: impl IntoIterator<Item = &'a Source>, abandoned: &'a Abandoned) -> Self {
        Self { sources: sources.into_iter().collect(), abandoned, notes: Mutex::default() }
    }

    /// What the job had to say beside its answer.
    pub fn into_notes(self) -> Vec<String> {
        self.notes.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Host for Memory<'_> {
    type Conclusion = Answer;

    fn read(&self, path: &Path, reader: Reader) -> Result<ExactMatrix, Fault> {
        let source = self.sources.iter().find(|source| path.as_os_str() == source.name.as_str());
        source.ok_or_else(|| blame(path.display())("there is no such input"))?.read(reader)
    }

    fn can_read_twice(&self, _: &Path) -> bool {
        true
    }

    fn tell(&self, message: String) {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).push(message);
    }

    fn watch<T>(&self, solver: Solver, is_long: bool, prove: impl FnOnce(Solver) -> T) -> T {
        leave_if(self.abandoned);
        if !is_long {
            return prove(solver);
        }
        let abandoned = self.abandoned.clone();
        prove(solver.on_progress(move |_| leave_if(&abandoned)))
    }

    fn watch_search<T>(&self, decider: Decider, search: impl FnOnce(Decider) -> T) -> T {
        search(decider.cancel_on(self.abandoned.clone()))
    }

    fn conclude<F: Float>(&self, proved: Proved<F>, options: &Eig) -> Result<Answer, Fault> {
        let (vectors, title) = (options.vectors, input::title(&options.common));
        Ok(Answer::new(Eigenvalues { proved, vectors, title }))
    }
}
