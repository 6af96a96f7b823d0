//! Matrices as text. Each dialect has a file, whose `read` gives `None` for text of another kind.
//!
//! A dialect accounts for every token: what it does not know to leave the matrix as it is, it
//! evaluates or refuses. What it skips or assumes, it notes in the matrix. No reading depends on
//! whether the caller needs a square matrix.

mod brackets;
mod cells;
mod code;
mod comments;
mod decimals;
mod definitions;
mod display;
mod drawn;
mod element;
mod expressions;
mod intlab;
mod json;
mod julia;
mod labels;
mod latex;
mod lists;
mod octave;
mod percent;
mod quotes;
mod r;
mod script;
mod source;
mod table;
mod titles;
mod units;
mod wrapped;

use super::reader::Reader;
use crate::Error;
use crate::exact::ExactMatrix;
use source::Source;

type Dialect = fn(&Source<'_>, &Reader) -> Result<Option<ExactMatrix>, Error>;

/// The dialects in the order of trial. What none of them claims is a table.
const DIALECTS: [Dialect; 5] = [latex::read, julia::read, r::read, display::read, brackets::read];

pub(super) fn read(text: &str, reader: &Reader) -> Result<ExactMatrix, Error> {
    // These look at comments, or have none.
    titles::check_banner(text)?;
    if let Some(matrix) = octave::read(text, reader)? {
        return Ok(matrix);
    }
    if let Some(matrix) = json::read(text, reader, with_definitions)? {
        return Ok(matrix);
    }
    let mut source = Source::new(comments::strip(text, reader)?);
    cells::check_nesting(&source)?;
    // JSON may stand below a comment, or in a fence of Markdown.
    if let Some(matrix) = json::read(&source.text, reader, with_definitions)? {
        return Ok(matrix);
    }
    if let Some(name) = &reader.variable {
        source = Source::new(script::select(&source, name)?.into());
    }
    match drawn::read(&source, reader)? {
        Some(matrix) => Ok(matrix),
        None => with_definitions(&source, reader),
    }
}

/// Reads cells between tabs, in which nothing is a comment.
#[cfg(feature = "files")]
pub(super) fn read_cells(text: &str, reader: &Reader) -> Result<ExactMatrix, Error> {
    let between_tabs =
        |source: &Source<'_>, reader: &Reader| table::read_with(source, b'\t', reader);
    definitions::read(&Source::new(text.into()), reader, between_tabs)
}

fn with_definitions(source: &Source<'_>, reader: &Reader) -> Result<ExactMatrix, Error> {
    definitions::read(source, reader, by_dialect)
}

fn by_dialect(source: &Source<'_>, reader: &Reader) -> Result<ExactMatrix, Error> {
    for dialect in DIALECTS {
        if let Some(matrix) = dialect(source, reader)? {
            return Ok(matrix);
        }
    }
    table::read(source, reader)
}
