//! Matrices as text. Each dialect has a file, whose `read` gives `None` for text of another kind.
//!
//! A dialect accounts for every token: what it does not know to leave the matrix as it is, it
//! evaluates or refuses.

mod brackets;
mod cells;
mod code;
mod decimals;
mod definitions;
mod display;
mod element;
mod expressions;
mod intlab;
mod julia;
mod labels;
mod latex;
mod octave;
mod source;
mod table;
mod titles;

use super::reader::Reader;
use crate::Error;
use crate::exact::ExactMatrix;
use source::Source;

type Dialect = fn(&Source<'_>, &Reader) -> Result<Option<ExactMatrix>, Error>;

/// The dialects in the order of trial. What none of them claims is a table.
const DIALECTS: [Dialect; 4] = [latex::read, julia::read, display::read, brackets::read];

pub(super) fn read(text: &str, reader: &Reader) -> Result<ExactMatrix, Error> {
    // These two look at comments, which the others do not see.
    titles::check_banner(text)?;
    if let Some(matrix) = octave::read(text, reader)? {
        return Ok(matrix);
    }
    if reader.variable.is_some() {
        return Err(Error::value(
            "--variable applies only to files of named variables: .mat, .npz and Octave's saved text",
        ));
    }
    let source = Source::new(text);
    cells::check_nesting(&source)?;
    definitions::read(&source, reader, by_dialect)
}

fn by_dialect(source: &Source<'_>, reader: &Reader) -> Result<ExactMatrix, Error> {
    for dialect in DIALECTS {
        if let Some(matrix) = dialect(source, reader)? {
            return Ok(matrix);
        }
    }
    table::read(source, reader)
}
