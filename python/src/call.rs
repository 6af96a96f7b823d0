//! From the keywords of a call to a request and a family.

use std::path::Path;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use radiipol::io::Reader;
use radiipol::query::{self, Bits, Request};
use radiipol::{Family, Precision};

use crate::messages::{Fault, blame, named, spelt};
use crate::source::Source;

/// What `_calls.Call` holds.
pub struct Call {
    pub request: Request,
    pub matrix: Source,
    /// A `_cluster.Cluster`, to which a search lends its work.
    pub cluster: Option<Py<PyAny>>,
    /// It is called while the work runs, and raises an exception to abandon that.
    pub watch: Option<Py<PyAny>>,
    pencil: Option<Source>,
    /// The coefficients after A₀.
    polynomial: Option<Vec<Source>>,
    roots: bool,
    finite: bool,
    radii: Option<Source>,
    parameters: Vec<String>,
    hermitian: bool,
    radius: Option<String>,
    rel_radius: Option<String>,
}

fn precision(keyword: &str, value: &Bound<'_, PyAny>) -> PyResult<Precision> {
    let bits = u32::try_from(value.extract::<u64>()?).unwrap_or(u32::MAX);
    Ok(Precision::new(bits).map_err(blame(&format!("`{keyword}`")))?)
}

fn bits(value: &Bound<'_, PyAny>) -> PyResult<Bits> {
    match value.extract::<String>() {
        Ok(name) if name == "auto" => Ok(Bits::Auto),
        Ok(name) => {
            Err(Fault(format!("`precision` is a number or \"auto\", and not {name:?}")).into())
        }
        Err(_) => precision("precision", value).map(Bits::Fixed),
    }
}

impl Call {
    pub fn new(call: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut new = Self {
            request: Request::default(),
            matrix: Source::new(&call.getattr("matrix")?)?,
            cluster: None,
            watch: None,
            pencil: None,
            polynomial: None,
            roots: false,
            finite: false,
            radii: None,
            parameters: Vec::new(),
            hermitian: false,
            radius: None,
            rel_radius: None,
        };
        for (keyword, value) in call.getattr("options")?.cast_into::<PyDict>()? {
            new.set(&keyword.extract::<String>()?, &value)?;
        }
        new.request.check().map_err(Fault::from)?;
        if [new.pencil.is_some(), new.polynomial.is_some(), new.roots]
            .iter()
            .filter(|is_given| **is_given)
            .count()
            > 1
        {
            return Err(
                Fault("`pencil`, `polynomial` and `roots` exclude each other".into()).into()
            );
        }
        Ok(new)
    }

    fn set(&mut self, keyword: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let request = &mut self.request;
        match keyword {
            "pencil" => self.pencil = Some(Source::new(value)?),
            "polynomial" => {
                let all = value.try_iter()?.map(|source| Source::new(&source?));
                self.polynomial = Some(all.collect::<PyResult<_>>()?);
            }
            "roots" => self.roots = value.extract()?,
            "finite" => self.finite = value.extract()?,
            "radii" => self.radii = Some(Source::new(value)?),
            "param" => self.parameters = value.extract()?,
            "hermitian" => self.hermitian = value.extract()?,
            "radius" => self.radius = value.extract()?,
            "rel_radius" => self.rel_radius = value.extract()?,
            "backend" => request.backend = named(keyword, &value.extract::<String>()?)?,
            "method" => request.method = named(keyword, &value.extract::<String>()?)?,
            "precision" => request.precision = bits(value)?,
            "max_precision" => request.max_precision = Some(precision(keyword, value)?),
            "plain_products" => request.plain_products = value.extract()?,
            "threads" => request.threads = value.extract()?,
            "vectors" => request.vectors = value.extract()?,
            "budget" => request.budget = value.extract()?,
            "tolerance" => request.tolerance = value.extract()?,
            "margin" => request.margin = value.extract()?,
            "except" => request.except = value.extract()?,
            "fixed" => request.fixed = value.extract()?,
            "cluster" => self.cluster = Some(value.clone().unbind()),
            "watch" => self.watch = Some(value.clone().unbind()),
            "require" => {
                for name in value.extract::<Vec<String>>()? {
                    request.require.push(named(keyword, &name)?);
                }
            }
            _ => return Err(Fault(format!("there is no keyword `{keyword}`")).into()),
        }
        Ok(())
    }

    fn others(&self) -> impl Iterator<Item = &Source> {
        self.pencil.iter().chain(&self.radii)
    }

    /// Whether its eigenvalues take too little time to be worth a thread.
    pub fn has_quick_eigenvalues(&self) -> bool {
        let is_plain = self.request.precision == Bits::Default && self.request.require.is_empty();
        is_plain
            && !self.roots
            && self.polynomial.is_none()
            && self.matrix.is_small_array()
            && self.others().all(Source::is_small_array)
    }

    /// What messages call the whole problem.
    pub fn problem(&self) -> String {
        match &self.pencil {
            Some(b) => format!("A = {}, B = {}", self.matrix.reading.name, b.reading.name),
            None => self.matrix.reading.name.clone(),
        }
    }

    /// What a plot calls it.
    pub fn title(&self) -> String {
        let name = &self.matrix.reading.name;
        Path::new(name).file_name().map_or(name.clone(), |file| file.to_string_lossy().into())
    }

    /// The family with this matrix for A, and the notes of the readers.
    pub fn read(&self, matrix: &Source, square: bool) -> Result<(Family, Vec<String>), Fault> {
        let mut reader = Reader::new().square(square && !self.roots);
        for definition in &self.parameters {
            reader = reader.parameter(definition);
        }
        let [pencil, radii] = [&self.pencil, &self.radii]
            .map(|source| source.as_ref().map(|source| source as &dyn query::Source));
        let mut notes = Vec::new();
        let tell = |note| notes.push(spelt(&note));
        let mut family = match &self.polynomial {
            Some(higher) => {
                let all =
                    [matrix].into_iter().chain(higher).map(|source| source as &dyn query::Source);
                self.request.read_polynomial(reader, &Vec::from_iter(all), radii, tell)?
            }
            None => self.request.read(reader, matrix, pencil, radii, tell)?,
        };
        if self.roots {
            family = family.roots();
        }
        if let Some(ratio) = &self.rel_radius {
            family = family.widen_relative(ratio).map_err(blame("`rel_radius`"))?;
        }
        if let Some(radius) = &self.radius {
            family = family.widen(radius).map_err(blame("`radius`"))?;
        }
        Ok((family.hermitian(self.hermitian).finite(self.finite), notes))
    }
}
