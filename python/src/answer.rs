//! Answers of any kind and precision. They are printed only when Python asks.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use radiipol::{Ball, Float, Property, Region};

use crate::background::check_environment;
use crate::job::prove::Proved;
use crate::job::{Fault, blame};

pub trait Content: Send + Sync + 'static {
    fn json(&self) -> Result<String, Fault>;
    fn text(&self) -> String;
    fn svg(&self) -> Option<String>;
    /// One disc for each value.
    fn values(&self) -> Vec<Ball>;

    /// One column of discs for each value, if vectors were asked for.
    fn vectors(&self) -> Vec<Ball> {
        Vec::new()
    }

    /// What the regions say about a property.
    fn verdict(&self, _: &str) -> Option<String> {
        None
    }
}

/// As the command prints it.
pub fn json(report: &impl serde::Serialize) -> Result<String, Fault> {
    serde_json::to_string_pretty(report).map_err(blame("the report"))
}

/// Three doubles for each disc: the parts of its centre, and its radius.
pub fn pack(discs: &[Ball]) -> Vec<u8> {
    let parts = discs.iter().flat_map(|own| [own.centre().re, own.centre().im, own.radius()]);
    parts.flat_map(f64::to_le_bytes).collect()
}

/// An answer that is short enough to print at once.
pub struct Printed {
    pub json: String,
    pub text: String,
    pub svg: Option<String>,
    pub values: Vec<Ball>,
}

impl Content for Printed {
    fn json(&self) -> Result<String, Fault> {
        Ok(self.json.clone())
    }

    fn text(&self) -> String {
        self.text.clone()
    }

    fn svg(&self) -> Option<String> {
        self.svg.clone()
    }

    fn values(&self) -> Vec<Ball> {
        self.values.clone()
    }
}

pub struct Eigenvalues<F: Float> {
    pub proved: Proved<F>,
    pub vectors: bool,
    pub title: String,
}

impl<F: Float> Eigenvalues<F> {
    /// The items of all regions, this many for each eigenvalue. What is not proved is unbounded.
    fn gather(&self, each: usize, items: impl Fn(&Region<F>) -> Vec<Ball>) -> Vec<Ball> {
        let (spectrum, mut all) = (&self.proved.spectrum, Vec::new());
        for region in spectrum.regions() {
            let end = all.len() + region.count() * each;
            all.extend(items(region));
            all.resize(end, Ball::unbounded());
        }
        all.resize(spectrum.order() * each, Ball::unbounded());
        all
    }
}

impl<F: Float> Content for Eigenvalues<F> {
    fn json(&self) -> Result<String, Fault> {
        json(&self.proved.report(self.vectors))
    }

    fn text(&self) -> String {
        self.proved.table(false).to_string()
    }

    fn svg(&self) -> Option<String> {
        radiipol::io::plot_svg(&self.proved.spectrum, &self.title).ok()
    }

    fn values(&self) -> Vec<Ball> {
        self.gather(1, |region| vec![region.hull().to_binary64(); region.count()])
    }

    fn vectors(&self) -> Vec<Ball> {
        let basis = |region: &Region<F>| {
            let entries = region.basis().into_iter().flat_map(|basis| basis.as_slice());
            entries.map(Ball::to_binary64).collect()
        };
        if self.vectors { self.gather(self.proved.spectrum.order(), basis) } else { Vec::new() }
    }

    fn verdict(&self, name: &str) -> Option<String> {
        let spectrum = &self.proved.spectrum;
        let verdict = match name {
            "simple" => spectrum.simple(),
            "diagonalizable" => spectrum.diagonalizable(),
            "invertible" => spectrum.verdict(Property::Invertible),
            "hurwitz" => spectrum.verdict(Property::Hurwitz),
            "schur" => spectrum.verdict(Property::Schur),
            _ => return None,
        };
        Some(verdict.to_string())
    }
}

#[pyclass(frozen, module = "radiipol._native")]
pub struct Answer(Box<dyn Content>);

impl Answer {
    pub fn new(content: impl Content) -> Self {
        Self(Box::new(content))
    }

    /// Rounding outward needs a sound floating-point mode too.
    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        ask: impl FnOnce(&dyn Content) -> T + Send,
    ) -> PyResult<T> {
        check_environment()?;
        Ok(py.detach(|| ask(&*self.0)))
    }
}

#[pymethods]
impl Answer {
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self.ask(py, |own| own.json())??)
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |own| own.text())
    }

    fn svg(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.ask(py, |own| own.svg())
    }

    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &self.ask(py, |own| pack(&own.values()))?))
    }

    fn vectors<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &self.ask(py, |own| pack(&own.vectors()))?))
    }

    fn verdict(&self, py: Python<'_>, name: &str) -> PyResult<Option<String>> {
        self.ask(py, |own| own.verdict(name))
    }
}
