//! The files of one problem, which share their names.

use super::request::{Bits, Request};
use crate::io::{ExactMatrix, Reader};
use crate::{Ball, Error, Family, Note, Precision};

/// A file, or whatever a front end has in its place.
pub trait Source {
    /// What messages call it.
    fn name(&self) -> String;

    /// Reads it with these options, and any of its own.
    ///
    /// # Errors
    /// It cannot be opened or read.
    fn read(&self, reader: Reader) -> Result<ExactMatrix, Error>;

    /// Whether a second call of `read` sees the same content. It does not on a stream.
    fn can_read_twice(&self) -> bool {
        true
    }
}

/// Reads a source that may use the names of another matrix.
fn read_one(
    source: &dyn Source,
    reader: &Reader,
    names: Option<&ExactMatrix>,
) -> Result<ExactMatrix, Error> {
    let reader = match names {
        Some(other) => reader.clone().names_from(other),
        None => reader.clone(),
    };
    source.read(reader).map_err(|error| error.in_input(&source.name()))
}

/// Reads the first source, if need be with the names that a later one defines.
fn read_first(
    (first, later): (&dyn Source, &[&dyn Source]),
    reader: &Reader,
    names: Option<&ExactMatrix>,
) -> Result<ExactMatrix, Error> {
    read_one(first, reader, names).or_else(|error| {
        let mut others =
            later.iter().filter(|other| first.can_read_twice() && other.can_read_twice());
        let with_names = |other: &&dyn Source| {
            read_one(first, reader, Some(&read_one(*other, reader, names).ok()?)).ok()
        };
        others.find_map(with_names).ok_or(error)
    })
}

/// The first of the matrices that know the most names. A text matrix knows those that it was given too.
fn richest(matrices: &[ExactMatrix]) -> Option<&ExactMatrix> {
    matrices.iter().rev().max_by_key(|matrix| matrix.formulas().definitions.len())
}

impl Request {
    /// Reads a matrix, with the B of a pencil and a matrix of radii if there are any. It refuses
    /// early what memory could not prove at this precision. `tell` is told what was skipped or assumed.
    ///
    /// # Errors
    /// A source cannot be read, the radii do not fit, or a parameter of the reader is used by no entry.
    pub fn read(
        &self,
        reader: Reader,
        matrix: &dyn Source,
        pencil: Option<&dyn Source>,
        radii: Option<&dyn Source>,
        tell: impl FnMut(Note),
    ) -> Result<Family, Error> {
        let sources = Vec::from_iter([matrix].into_iter().chain(pencil));
        let join = |family, others: Vec<_>| others.into_iter().fold(family, Family::pencil);
        self.read_all(reader, &sources, join, radii, tell)
    }

    /// Likewise the coefficients A₀, A₁, … of a [polynomial](Family::polynomial).
    ///
    /// # Errors
    /// As for [`Request::read`], or if there are none.
    pub fn read_polynomial(
        &self,
        reader: Reader,
        coefficients: &[&dyn Source],
        radii: Option<&dyn Source>,
        tell: impl FnMut(Note),
    ) -> Result<Family, Error> {
        self.read_all(reader, coefficients, Family::polynomial, radii, tell)
    }

    /// `join` adds the other matrices to the family of the first.
    fn read_all(
        &self,
        reader: Reader,
        sources: &[&dyn Source],
        join: impl FnOnce(Family, Vec<ExactMatrix>) -> Family,
        radii: Option<&dyn Source>,
        mut tell: impl FnMut(Note),
    ) -> Result<Family, Error> {
        self.check()?;
        let reader = &reader.leave_room_for_proof(match self.precision {
            Bits::Fixed(precision) => precision,
            Bits::Default | Bits::Auto => Precision::BINARY64,
        });
        let mut tell_about = |source: &dyn Source, exact: &ExactMatrix| {
            let name = source.name();
            if !exact.skipped().is_empty() {
                tell(Note::new(format!("{name}: skipped {}", exact.skipped().join("; ")), ""));
            }
            for note in exact.assumed() {
                tell(note.after(&format!("{name}: assumed that ")));
            }
        };
        let mut matrices = Vec::new();
        for (k, source) in sources.iter().enumerate() {
            let exact = read_first((*source, &sources[k + 1..]), reader, richest(&matrices))?;
            tell_about(*source, &exact);
            matrices.push(exact);
        }
        let read_radii = |source| {
            read_one(source, reader, matrices.first()).inspect(|exact| tell_about(source, exact))
        };
        let widths = radii.map(read_radii).transpose()?;
        let is_used = |name: &&str| matrices.iter().chain(&widths).any(|exact| exact.uses(name));
        if let Some(name) = reader.given_names().find(|name| !is_used(name)) {
            let error = Error::value(format!("no entry depends on {name:?}"));
            return Err(error.advise("check {param}"));
        }

        let mut matrices = matrices.into_iter();
        let first = matrices.next().ok_or_else(|| Error::value("there is no matrix to read"))?;
        let mut family = join(first.into(), matrices.collect());
        if let Some((source, widths)) = radii.zip(widths) {
            let named = |error: Error| error.in_input(&source.name());
            if !self.has_many_digits() {
                // Only here can the error name the file.
                widths.enclose::<Ball>().map_err(named)?;
            }
            family = family.widen_each(widths).map_err(named)?;
        }
        Ok(family)
    }
}
