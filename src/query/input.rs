//! The files of one problem, which share their names.

use super::request::{Bits, Request};
use crate::io::{ExactMatrix, Reader};
use crate::{Error, Family, Note, Precision};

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
    /// early what memory could not prove at this precision. The notes say what was skipped or assumed.
    ///
    /// # Errors
    /// A source cannot be read, the radii do not fit, or a parameter of the reader is used by no entry.
    pub fn read(
        &self,
        reader: Reader,
        matrix: &dyn Source,
        pencil: Option<&dyn Source>,
        radii: Option<&dyn Source>,
    ) -> Result<(Family, Vec<Note>), Error> {
        self.check()?;
        let reader = &reader.leave_room_for_proof(match self.precision {
            Bits::Fixed(precision) => precision,
            Bits::Default | Bits::Auto => Precision::BINARY64,
        });
        let a = read_first(matrix, pencil, reader)?;
        let read_beside_a = |source| Ok::<_, Error>((source, read_one(source, reader, Some(&a))?));
        let (b, radii) =
            (pencil.map(read_beside_a).transpose()?, radii.map(read_beside_a).transpose()?);
        let mut all = vec![(matrix, &a)];
        all.extend(b.iter().chain(&radii).map(|(source, exact)| (*source, exact)));

        if let Some(name) =
            reader.given_names().find(|name| !all.iter().any(|(_, exact)| exact.uses(name)))
        {
            return Err(
                Error::value(format!("no entry depends on {name:?}")).advise("check {param}")
            );
        }
        let mut notes = Vec::new();
        for (source, exact) in all {
            if !exact.skipped().is_empty() {
                notes.push(Note::new(
                    format!("{}: skipped {}", source.name(), exact.skipped().join("; ")),
                    "",
                ));
            }
            notes.extend(
                exact
                    .assumed()
                    .iter()
                    .map(|note| note.after(&format!("{}: assumed that ", source.name()))),
            );
        }

        let mut family = Family::from(a);
        if let Some((_, b)) = b {
            family = family.pencil(b);
        }
        if let Some((source, radii)) = radii {
            family = family.widen_each(radii).map_err(|error| error.in_input(&source.name()))?;
        }
        Ok((family, notes))
    }
}
