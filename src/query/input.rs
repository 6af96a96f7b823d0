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

/// Reads A, if need be with the names that B defines.
fn read_first(
    a: &dyn Source,
    b: Option<&dyn Source>,
    reader: &Reader,
) -> Result<ExactMatrix, Error> {
    let alone = read_one(a, reader, None);
    if alone.is_err()
        && let Some(b) = b.filter(|b| a.can_read_twice() && b.can_read_twice())
        && let Ok(b) = read_one(b, reader, None)
        && let Ok(with_names) = read_one(a, reader, Some(&b))
    {
        return Ok(with_names);
    }
    alone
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
        let a = read_first(matrix, pencil, reader)?;
        tell_about(matrix, &a);
        let mut read_beside_a =
            |source| read_one(source, reader, Some(&a)).inspect(|exact| tell_about(source, exact));
        let b = pencil.map(&mut read_beside_a).transpose()?;
        let widths = radii.map(&mut read_beside_a).transpose()?;
        let is_used =
            |name: &&str| b.iter().chain(&widths).chain([&a]).any(|exact| exact.uses(name));
        if let Some(name) = reader.given_names().find(|name| !is_used(name)) {
            let error = Error::value(format!("no entry depends on {name:?}"));
            return Err(error.advise("check {param}"));
        }

        let mut family = Family::from(a);
        if let Some(b) = b {
            family = family.pencil(b);
        }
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
