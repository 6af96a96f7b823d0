//! A matrix as a table, one row a line.

use super::source::{Row, Source};
use super::{cells, decimals, labels, titles};
use crate::exact::ExactMatrix;
use crate::io::read::reader::{Decimal, Reader};
use crate::scalar::text::Entry;
use crate::{Error, ErrorKind};

/// Room for titles, a header and an index beyond the largest order.
const SPARE: usize = 64;

/// The lines that are not blank.
fn lines<'a>(source: &'a Source<'_>) -> impl DoubleEndedIterator<Item = &'a str> {
    source.text.lines().filter(|line| !line.trim_ascii().is_empty())
}

/// The separators to try, likeliest first: those that stand between cells in most of the last
/// lines, and then the space.
fn separators(source: &Source<'_>, reader: &Reader) -> Vec<u8> {
    let sample: Vec<_> = lines(source)
        .rev()
        .filter(|line| line.contains(|c: char| c.is_alphanumeric()))
        .take(9)
        .collect();
    let is_common = |separator: &u8| {
        let separates = |line: &&&str| {
            cells::split(line, |byte| byte == *separator)
                .filter(|cell| !cell.trim_ascii().is_empty())
                .nth(1)
                .is_some()
        };
        let ends = |line: &&&str| {
            line.trim_ascii_end().ends_with(char::from(*separator))
                && !line.trim_ascii().contains(' ')
        };
        let (count, is_last) = (
            sample.iter().filter(|line| separates(line) || ends(line)).count(),
            sample.first().is_some_and(|line| separates(&line)),
        );
        (is_last || 2 * count >= sample.len().max(1))
            && !(*separator == b',' && reader.decimal == Some(Decimal::Comma))
    };
    [b'\t', b';', b','].into_iter().filter(is_common).chain([b' ']).collect()
}

/// The rows that have any content, without empty cells at their ends or empty columns at the left.
fn rows<'a>(source: &'a Source<'_>, separator: u8, reader: &Reader) -> Result<Vec<Row<'a>>, Error> {
    let limit = reader.max_order.saturating_add(SPARE);
    let mut rows = Vec::new();
    for line in lines(source) {
        // Rows copied from MATLAB end in semicolons, and may share a line.
        for line in cells::split(line, |byte| byte == b';' && separator != b';') {
            let mut row: Row<'a> = match separator {
                b' ' => cells::words(line, false, source.expressions.is_some())
                    .map(cells::unquote)
                    .take(limit)
                    .collect(),
                _ => cells::split(line, |byte| byte == separator)
                    .map(cells::unquote)
                    .take(limit)
                    .collect(),
            };
            if row.len().max(rows.len()) >= limit {
                return Err(reader.too_large(limit - SPARE / 2).on_line(source.line(line)));
            }
            while row.pop_if(|cell| cell.is_empty()).is_some() {}
            rows.extend((!row.is_empty()).then_some(row));
        }
    }
    let indent = |row: &Row<'_>| row.iter().take_while(|cell| cell.is_empty()).count();
    // A title may start further left than the table.
    let margin = rows
        .iter()
        .filter(|row| row.len() > 1 + indent(row) || rows.len() == 1)
        .map(indent)
        .min()
        .unwrap_or(0);
    rows.iter_mut().for_each(|row| drop(row.drain(..margin.min(indent(row)))));
    Ok(rows)
}

fn read_with(source: &Source<'_>, separator: u8, reader: &Reader) -> Result<ExactMatrix, Error> {
    let mut rows = rows(source, separator, reader)?;
    if source.uses_names() {
        return with_names(rows, source, reader);
    }
    let stripped = labels::strip(&mut rows, separator != b' ', reader);
    let decimal = decimals::choose(&rows, separator == b';', source, reader)?;
    let parse = |cell: &str| match decimal {
        Some(decimal) => Entry::parse(&decimals::normalise(cell, decimal)?),
        None => Entry::parse(cell),
    };
    let width = rows.first().map_or(0, Vec::len);
    let outcome = match decimal {
        Some(_) => source.matrix(&rows, reader, parse),
        None => source.plain_matrix(&rows, true, reader),
    };
    // One row too few: the line that was taken for a header may be a first row with a mistake.
    let suspect = stripped.above.last().filter(|row| {
        rows.is_empty()
            || (row.len() == width
                && rows.len() + 1 == width
                && row.iter().any(|cell| parse(cell).is_ok()))
    });
    match (outcome, suspect) {
        (_, Some(row)) if reader.square || rows.is_empty() => {
            source.matrix(std::slice::from_ref(row), reader, parse).and(Err(no_matrix()))
        }
        _ if rows.is_empty() => Err(no_matrix()),
        (Err(error), _) if error.kind() == ErrorKind::Shape => Err(match rows.len() {
            count if separator == b',' && 2 * count == width => {
                error.with_hint("if its commas are decimal, say --decimal comma")
            }
            count if count == width + 1 => {
                error.with_hint("if its first row holds labels, say --header")
            }
            count if count + 1 == width => error.with_hint(
                "if its first column holds labels, say --index; or the file is truncated",
            ),
            _ => error,
        }),
        (outcome, _) => Ok(outcome?.with_skipped(stripped.notes(&rows, source)?)),
    }
}

/// A table whose words are names. It has labels only where the options say so.
fn with_names(
    mut rows: Vec<Row<'_>>,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<ExactMatrix, Error> {
    let is_heading =
        |row: &&Row<'_>| titles::is_known(cells::span(&source.text, row[0], row[row.len() - 1]));
    let above = rows.iter().take_while(is_heading).count() + usize::from(reader.header);
    rows.drain(..above.min(rows.len()));
    for row in rows.iter_mut().filter(|row| reader.index && row.len() > 1) {
        row.remove(0);
    }
    match reader.decimal {
        _ if rows.is_empty() => Err(no_matrix()),
        Some(Decimal::Comma) => {
            Err(Error::value("expressions need decimal points, and not commas"))
        }
        _ => source.plain_matrix(&rows, true, reader),
    }
}

fn no_matrix() -> Error {
    Error::syntax("the file holds no matrix").on_line(1)
}

/// Reads by the likeliest separator, or else by another that gives a square matrix.
///
/// No cell may contain a separator, so two readings can both succeed only if commas may be decimal,
/// and then at most one of them is square.
pub(super) fn read(source: &Source<'_>, reader: &Reader) -> Result<ExactMatrix, Error> {
    let mut first = None;
    for separator in separators(source, reader) {
        match (read_with(source, separator, reader), &first) {
            (Ok(matrix), None) => return Ok(matrix),
            (Ok(matrix), Some(_)) if matrix.nrows() == matrix.ncols() && matrix.nrows() > 1 => {
                return Ok(matrix);
            }
            (Err(error), None) if error.kind() == ErrorKind::Limit => return Err(error),
            (Err(error), None) => first = Some(error),
            _ => {}
        }
    }
    Err(first.unwrap_or_else(no_matrix))
}
