//! The files that the options name, as interval matrices.

use std::path::Path;

use radiipol::io::{ExactMatrix, Reader};
use radiipol::{Family, Matrix, Precision, RigorousScalar};

use super::arguments::{Bits, Common};
use super::{Fault, Host, arithmetic, blame};

/// One file, held exactly.
#[derive(Clone)]
struct Source {
    name: String,
    exact: ExactMatrix,
}

/// Everything that was read.
#[derive(Clone)]
pub struct Input {
    a: Source,
    b: Option<Source>,
    radii: Option<Source>,
}

/// A, and B if there is one.
pub type Matrices<S> = (Matrix<S>, Option<Matrix<S>>);

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if path.as_os_str() == "-" { "standard input".into() } else { path.display().to_string() }
}

/// What messages call the whole problem.
pub fn problem(options: &Common) -> String {
    match &options.pencil {
        Some(b) => format!("A = {}, B = {}", name(&options.file), name(b)),
        None => name(&options.file),
    }
}

/// What a plot calls it.
pub fn title(options: &Common) -> String {
    name(options.file.file_name().map_or(&options.file, Path::new))
}

/// The input as it was understood, as text that reads back to the same family.
pub fn show(options: &Common, host: &impl Host) -> Result<String, Fault> {
    if options.json || options.plot.is_some() {
        return Err(Fault("--json and --plot do not apply to show".into()));
    }
    let family = Input::read(options, false, host)?.into_family(options)?;
    family.to_text().map_err(blame(problem(options)))
}

fn reader(options: &Common, variable: Option<&str>) -> Reader {
    let precision = match options.precision {
        Some(Bits::Fixed(precision)) => precision,
        Some(Bits::Auto) | None => Precision::BINARY64,
    };
    let mut reader = Reader::new()
        .leave_room_for_proof(precision)
        .header(options.header)
        .index(options.index)
        .no_labels(options.no_labels)
        .sum_duplicates(options.sum_duplicates);
    reader = options.max_order.into_iter().fold(reader, Reader::max_order);
    reader = options
        .max_expansion
        .into_iter()
        .fold(reader, |reader, mib| reader.max_expansion(mib.saturating_mul(1 << 20)));
    reader =
        options.decimal.into_iter().fold(reader, |reader, decimal| reader.decimal(decimal.into()));
    reader = options.param.iter().fold(reader, Reader::parameter);
    variable.into_iter().fold(reader, Reader::variable)
}

impl Source {
    /// The file may use the names of `other`.
    fn read(
        path: &Path,
        variable: Option<&str>,
        (other, square): (Option<&Self>, bool),
        options: &Common,
        host: &impl Host,
    ) -> Result<Self, Fault> {
        let reader = other.iter().fold(reader(options, variable).square(square), |own, other| {
            own.names_from(&other.exact)
        });
        let name = name(path);
        let mut exact = host.read(path, reader)?;
        if options.binary64 {
            exact = exact.round_to_binary64().map_err(blame(&name))?;
        }
        if !exact.skipped().is_empty() {
            host.tell(format!("{name}: skipped {}", exact.skipped().join("; ")));
        }
        for note in exact.assumed() {
            host.tell(format!("{name}: assumed that {note}"));
        }
        Ok(Self { exact, name })
    }

    fn enclose<S: RigorousScalar>(&self, precision: Precision) -> Result<Matrix<S>, Fault> {
        self.exact.enclose_at(precision).map_err(blame(&self.name))
    }
}

impl Input {
    pub fn read(options: &Common, square: bool, host: &impl Host) -> Result<Self, Fault> {
        arithmetic::check(options)?;
        if options.inputs().filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(Fault("only one file can be standard input".into()));
        }
        let read_a = |b: Option<&Source>| {
            Source::read(&options.file, options.variable.as_deref(), (b, square), options, host)
        };
        let optional =
            |path: &Option<std::path::PathBuf>, variable: &Option<String>, a: Option<&Source>| {
                path.as_deref()
                    .map(|path| Source::read(path, variable.as_deref(), (a, square), options, host))
                    .transpose()
            };
        let a = read_a(None).or_else(|fault| {
            // Its names may be defined with B.
            let are_files = options.inputs().all(|path| host.can_read_twice(path));
            let b = are_files.then(|| optional(&options.pencil, &options.pencil_variable, None));
            b.and_then(|b| read_a(Some(&b.ok()??)).ok()).ok_or(fault)
        })?;
        let b = optional(&options.pencil, &options.pencil_variable, Some(&a))?;
        let radii = optional(&options.radius_file, &options.radius_variable, Some(&a))?;
        let input = Self { a, b, radii };
        let mut names =
            options.param.iter().map(|own| own.split('=').next().unwrap_or_default().trim());
        let sources = || std::iter::once(&input.a).chain(&input.b).chain(&input.radii);
        match names.find(|name| !sources().any(|own| own.exact.uses(name))) {
            Some(name) => Err(Fault(format!("--param: no entry depends on {name:?}"))),
            None => Ok(input),
        }
    }

    /// Whether entries share a parameter that is not a point.
    pub fn has_parameters(&self) -> bool {
        self.matrices().any(ExactMatrix::has_parameters)
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.a.exact.nrows(), self.a.exact.ncols())
    }

    fn matrices(&self) -> impl Iterator<Item = &ExactMatrix> {
        std::iter::once(&self.a).chain(&self.b).map(|source| &source.exact)
    }

    /// A and B as they were written, unless an option widens them or they have parameters.
    pub fn unwidened(&self, options: &Common) -> Option<(&ExactMatrix, Option<&ExactMatrix>)> {
        let is_widened =
            options.radius.is_some() || options.rel_radius.is_some() || self.radii.is_some();
        (!is_widened && !self.has_parameters())
            .then(|| (&self.a.exact, self.b.as_ref().map(|b| &b.exact)))
    }

    /// Whether there is more than one member.
    pub fn is_wide(&self, options: &Common) -> bool {
        self.unwidened(options)
            .is_none_or(|(a, b)| !(a.is_point() && b.is_none_or(ExactMatrix::is_point)))
    }

    /// The members exactly, widened as by [`Input::enclose`].
    pub fn into_family(self, options: &Common) -> Result<Family, Fault> {
        let mut family = Family::from(self.a.exact).hermitian(options.hermitian);
        if let Some(b) = self.b {
            family = family.pencil(b.exact);
        }
        if let Some(ratio) = &options.rel_radius {
            family = family.widen_relative(ratio).map_err(blame("--rel-radius"))?;
        }
        if let Some(radius) = &options.radius {
            family = family.widen(radius).map_err(blame("--radius"))?;
        }
        match self.radii {
            Some(radii) => family.widen_each(radii.exact).map_err(blame(radii.name)),
            None => Ok(family),
        }
    }

    /// The most bits that the digits of a matrix span.
    #[cfg(feature = "many-digits")]
    pub fn span(&self) -> u64 {
        self.matrices().map(ExactMatrix::span).max().unwrap_or(0)
    }

    /// Encloses the matrices and widens them. The radii add up, and the relative one comes first,
    /// so that it is relative to the file's own entries.
    pub fn enclose<S: RigorousScalar>(
        &self,
        options: &Common,
        precision: Precision,
    ) -> Result<Matrices<S>, Fault> {
        let widened = |source: &Source| {
            let (mut matrix, field) = (source.enclose::<S>(precision)?, source.exact.field());
            if let Some(ratio) = &options.rel_radius {
                matrix = matrix.widen_relative(ratio, field).map_err(blame("--rel-radius"))?;
            }
            if let Some(radius) = &options.radius {
                matrix = matrix.widen(radius, field).map_err(blame("--radius"))?;
            }
            if let Some(radii) = &self.radii {
                let outcome = radii
                    .exact
                    .check_radii()
                    .and(matrix.widen_each(&radii.enclose(precision)?, field));
                matrix = outcome
                    .map_err(|error| radii.exact.locate(error))
                    .map_err(blame(&radii.name))?;
            }
            Ok(matrix)
        };
        Ok((widened(&self.a)?, self.b.as_ref().map(widened).transpose()?))
    }
}
