//! The content of a file in memory.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use radiipol::io::{Decimal, ExactMatrix, Reader};
use radiipol::{Error, query};

use crate::formulas::Formulas;
use crate::messages::named;

/// The name of a file and its reading options, as `_sources.Source` has them.
#[derive(Clone, FromPyObject)]
pub struct Reading {
    pub name: String,
    /// The shape that it must turn out to have, if it was written from an array.
    shape: Option<(usize, usize)>,
    /// Definitions, as in `k=1`.
    param: Vec<String>,
    variable: Option<String>,
    #[pyo3(from_py_with = decimal)]
    decimal: Option<Decimal>,
    header: bool,
    index: bool,
    no_labels: bool,
    sum_duplicates: bool,
    binary64: bool,
    max_order: Option<usize>,
    max_expansion: Option<u64>,
    formulas: Option<Formulas>,
}

fn decimal(value: &Bound<'_, PyAny>) -> PyResult<Option<Decimal>> {
    let Some(name) = value.extract::<Option<String>>()? else { return Ok(None) };
    Ok(Some(named("decimal", &name)?))
}

pub struct Source {
    pub reading: Reading,
    pub data: PyBackedBytes,
}

impl Source {
    pub fn new(source: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self { reading: source.extract()?, data: source.getattr("data")?.extract()? })
    }

    /// Whether it is a NumPy array of a few entries.
    pub fn is_small_array(&self) -> bool {
        /// The header and 64 complex numbers, or 128 doubles.
        const BYTES: usize = 128 + 1024;
        self.data.starts_with(b"\x93NUMPY") && self.data.len() <= BYTES
    }
}

impl query::Source for Source {
    fn name(&self) -> String {
        self.reading.name.clone()
    }

    fn read(&self, reader: Reader) -> Result<ExactMatrix, Error> {
        let options = &self.reading;
        let mut reader = reader
            .header(options.header)
            .index(options.index)
            .no_labels(options.no_labels)
            .sum_duplicates(options.sum_duplicates);
        for definition in &options.param {
            reader = reader.parameter(definition);
        }
        if let Some(name) = &options.variable {
            reader = reader.variable(name);
        }
        if let Some(decimal) = options.decimal {
            reader = reader.decimal(decimal);
        }
        if let Some(order) = options.max_order {
            reader = reader.max_order(order);
        }
        if let Some(mebibytes) = options.max_expansion {
            reader = reader.max_expansion(mebibytes.saturating_mul(1 << 20));
        }
        let mut exact = reader.read_bytes(&self.data)?;
        if options.shape.is_some_and(|shape| shape != (exact.nrows(), exact.ncols())) {
            return Err(std::io::Error::other("a string holds more than one entry").into());
        }
        if let Some(formulas) = &options.formulas {
            exact = formulas.add_to(exact)?;
        }
        if options.binary64 { exact.round_to_binary64() } else { Ok(exact) }
    }
}
