//! The library's answer, as the Python class that results are made of.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use radiipol::{Ball, query};

use crate::background::check_environment;
use crate::call::Call;
use crate::messages::Fault;

/// Three doubles for each disc: the parts of its centre, and its radius.
pub fn pack(discs: &[Ball]) -> Vec<u8> {
    let parts = discs.iter().flat_map(|disc| [disc.centre().re, disc.centre().im, disc.radius()]);
    parts.flat_map(f64::to_le_bytes).collect()
}

#[pyclass(frozen, module = "radiipol._native")]
pub struct Answer {
    answer: query::Answer,
    has_vectors: bool,
    title: String,
    /// The picture, unless it is that of the answer.
    picture: Option<String>,
}

impl Answer {
    pub fn new(answer: query::Answer, call: &Call) -> Self {
        Self { answer, has_vectors: call.request.vectors, title: call.title(), picture: None }
    }

    pub fn with_picture(self, picture: Option<String>) -> Self {
        Self { picture, ..self }
    }
}

/// Runs work that rounds outward, which needs a sound floating-point mode too.
fn rounding<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    check_environment()?;
    Ok(py.detach(work))
}

#[pymethods]
impl Answer {
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        let json =
            rounding(py, || serde_json::to_string_pretty(&self.answer.report(self.has_vectors)))?;
        Ok(json.map_err(Fault::from)?)
    }

    fn json_with_rows(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let json =
            rounding(py, || self.answer.report_with_rows().as_ref().map(serde_json::to_string))?;
        Ok(json.transpose().map_err(Fault::from)?)
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        rounding(py, || self.answer.to_string())
    }

    fn svg(&self, py: Python<'_>) -> PyResult<Option<String>> {
        rounding(py, || self.picture.clone().or_else(|| self.answer.plot(&self.title).ok()))
    }

    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &rounding(py, || pack(&self.answer.values()))?))
    }

    fn vectors<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let discs = || if self.has_vectors { pack(&self.answer.vectors()) } else { Vec::new() };
        Ok(PyBytes::new(py, &rounding(py, discs)?))
    }

    fn verdict(&self, py: Python<'_>, name: &str) -> PyResult<Option<String>> {
        rounding(py, || Some(self.answer.verdict(name.parse().ok()?)?.to_string()))
    }
}
