//! The files that the options name.

use std::fs::File;
use std::io;
use std::path::Path;

use radiipol::io::{ExactMatrix, Reader};
use radiipol::query::{Request, Source};
use radiipol::{Error, Family};

use crate::arguments::Common;
use crate::messages::{Fault, blame, tell};

/// What messages call a file.
fn name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the whole problem.
pub fn problem(options: &Common) -> String {
    match &options.pencil {
        Some(b) => format!("A = {}, B = {}", name(&options.file), name(b)),
        None if options.polynomial.is_empty() => name(&options.file),
        None => {
            let all = std::iter::once(&options.file).chain(&options.polynomial).enumerate();
            Vec::from_iter(all.map(|(k, path)| format!("A{k} = {}", name(path)))).join(", ")
        }
    }
}

/// What a plot calls it.
pub fn title(options: &Common) -> String {
    name(options.file.file_name().map_or(&options.file, Path::new))
}

/// Opens a file. A name that is itself a matrix gets a hint.
fn open(path: &Path) -> io::Result<File> {
    File::open(path).map_err(|error| {
        let text = path.to_string_lossy();
        let is_matrix = text.trim_start().starts_with(['[', '{'])
            || Reader::new().square(false).read_bytes(text.as_bytes()).is_ok();
        if is_matrix && !path.exists() {
            io::Error::other(format!(
                "{error}; to type a matrix, put - for the file: echo '{text}' | radiipol eig -"
            ))
        } else {
            error
        }
    })
}

struct InputFile<'a> {
    path: &'a Path,
    variable: Option<&'a str>,
    binary64: bool,
}

impl Source for InputFile<'_> {
    fn name(&self) -> String {
        name(self.path)
    }

    fn read(&self, mut reader: Reader) -> Result<ExactMatrix, Error> {
        if let Some(name) = self.variable {
            reader = reader.variable(name);
        }
        let exact = if is_standard_input(self.path) {
            reader.read(io::stdin().lock())?
        } else {
            reader.read(open(self.path)?)?
        };
        if self.binary64 { exact.round_to_binary64() } else { Ok(exact) }
    }

    fn can_read_twice(&self) -> bool {
        self.path.is_file() && !is_standard_input(self.path)
    }
}

fn reader(options: &Common) -> Reader {
    let mut reader = Reader::new()
        .header(options.header)
        .index(options.index)
        .no_labels(options.no_labels)
        .sum_duplicates(options.sum_duplicates);
    if let Some(order) = options.max_order {
        reader = reader.max_order(order);
    }
    if let Some(mebibytes) = options.max_expansion {
        reader = reader.max_expansion(mebibytes.saturating_mul(1 << 20));
    }
    if let Some(decimal) = options.decimal {
        reader = reader.decimal(decimal);
    }
    for definition in &options.param {
        reader = reader.parameter(definition);
    }
    reader
}

/// Reads all files, and says what was skipped or assumed.
pub fn read(options: &Common, request: &Request, square: bool) -> Result<Family, Fault> {
    if options.inputs().filter(|path| is_standard_input(path)).count() > 1 {
        return Err(Fault("only one file can be standard input".into()));
    }
    let file = |path, variable| InputFile { path, variable, binary64: options.binary64 };
    let matrix = file(&options.file, options.variable.as_deref());
    let pencil = options.pencil.as_ref().map(|path| file(path, options.pencil_variable.as_deref()));
    let radii =
        options.radius_file.as_ref().map(|path| file(path, options.radius_variable.as_deref()));
    let [pencil, radii] =
        [&pencil, &radii].map(|file| file.as_ref().map(|file| file as &dyn Source));
    let (paths, variables) = (&options.polynomial, &options.polynomial_variable);
    if !variables.is_empty() && variables.len() != paths.len() {
        return Err(Fault(
            "--polynomial-variable needs one name for each file of --polynomial".into(),
        ));
    }
    let higher = Vec::from_iter(
        paths.iter().enumerate().map(|(k, path)| file(path, variables.get(k).map(String::as_str))),
    );
    let reader = reader(options).square(square && !options.roots);
    let mut family = if higher.is_empty() {
        request.read(reader, &matrix, pencil, radii, tell)?
    } else {
        let all = [&matrix].into_iter().chain(&higher).map(|file| file as &dyn Source);
        request.read_polynomial(reader, &Vec::from_iter(all), radii, tell)?
    };
    if options.roots {
        family = family.roots();
    }
    if let Some(ratio) = &options.rel_radius {
        family = family.widen_relative(ratio).map_err(blame("--rel-radius"))?;
    }
    if let Some(radius) = &options.radius {
        family = family.widen(radius).map_err(blame("--radius"))?;
    }
    Ok(family.hermitian(options.hermitian).finite(options.finite))
}
