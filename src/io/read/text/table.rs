//! A matrix as a table, one row a line.

use super::source::{Row, Source};
use super::wrapped::{self, Joined};
use super::{cells, decimals, intlab, labels, titles};
use crate::exact::ExactMatrix;
use crate::io::read::reader::{Decimal, Reader};
use crate::scalar::text::Entry;
use crate::{Error, ErrorKind, Note};

/// Room for titles, a header and an index beyond the largest order.
const SPARE: usize = 64;

/// The separators to try, likeliest first: those that stand between cells in most of the last
/// lines, and then the space.
fn separators(source: &Source<'_>, reader: &Reader) -> Vec<u8> {
    let sample: Vec<_> = source
        .text
        .lines()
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

/// The cells of a table, and what was empty.
struct Cells<'a> {
    rows: Vec<Row<'a>>,
    /// The first line that has separators and nothing else.
    empty_row: Option<&'a str>,
    /// The least numbers of empty cells before and after a row.
    margins: [usize; 2],
}

impl Cells<'_> {
    /// pandas writes NaN as an empty cell, so a missing row or column looks like a margin.
    fn notes(&self, source: &Source<'_>) -> Vec<String> {
        let row =
            self.empty_row.map(|line| format!("the empty cells of line {}", source.line(line)));
        let sides = ["left", "right"].into_iter().zip(self.margins).filter(|(_, width)| *width > 0);
        row.into_iter().chain(sides.map(|(side, _)| format!("empty cells at the {side}"))).collect()
    }
}

/// The rows that have any content, without empty cells at their ends or empty columns at the left.
fn split<'a>(source: &'a Source<'_>, separator: u8, reader: &Reader) -> Result<Cells<'a>, Error> {
    let limit = reader.max_order.saturating_add(SPARE);
    let (mut rows, mut empty_row, mut right) = (Vec::new(), None, 0);
    for line in source.text.lines() {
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
            let length = row.len();
            while row.pop_if(|cell| cell.is_empty()).is_some() {}
            if !row.is_empty() {
                right = length - row.len();
                row.shrink_to_fit();
                rows.push(row);
            } else if length > 1 || line.contains('"') {
                empty_row.get_or_insert(line);
            }
        }
    }
    let indent = |row: &Row<'_>| row.iter().take_while(|cell| cell.is_empty()).count();
    // A title may start further left than the table.
    let left = rows
        .iter()
        .filter(|row| row.len() > 1 + indent(row) || rows.len() == 1)
        .map(indent)
        .min()
        .unwrap_or(0);
    rows.iter_mut().for_each(|row| drop(row.drain(..left.min(indent(row)))));
    Ok(Cells { rows, empty_row, margins: [left, right] })
}

/// The matrix of cells that are all entries.
fn matrix(
    rows: &[Row<'_>],
    separator: u8,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<ExactMatrix, Error> {
    let matrix = match decimals::choose(rows, separator == b';', source, reader)? {
        Some(decimal) => {
            source.matrix(rows, reader, |cell| Entry::parse(&decimals::normalise(cell, decimal)?))
        }
        None if source.expressions.is_none() && intlab::are_intervals(rows) => {
            source.matrix(rows, reader, intlab::interval_or_point)
        }
        None => source.plain_matrix(rows, true, reader),
    }?;
    Ok(matrix.with_assumed(decimals::note(rows, separator, source, reader)?))
}

/// A table in blocks of columns.
fn read_joined(
    joined: &Joined<'_>,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<ExactMatrix, Error> {
    labels::check_order(&joined.column_labels, &joined.row_labels, source, reader)?;
    let skipped = titles::skip(joined.titles.iter().map(|row| labels::line(row, source)), source)?;
    let labels = "the labels of the rows, and of each block of columns".to_owned();
    Ok(matrix(&joined.rows, b' ', source, reader)?.with_skipped(skipped).with_skipped([labels]))
}

/// Whether the last row starts with a number in quotes and has no other, as R writes a label.
fn has_quoted_index(rows: &[Row<'_>], source: &Source<'_>) -> bool {
    let is_quoted = |cell: &&str| source.text[..source.offset(cell)].ends_with('"');
    rows.last().is_some_and(|row| {
        let is_label = is_quoted(&row[0]) && row[0].parse::<usize>().is_ok();
        is_label && row.len() > 1 && !row[1..].iter().any(is_quoted)
    })
}

pub(super) fn read_with(
    source: &Source<'_>,
    separator: u8,
    reader: &Reader,
) -> Result<ExactMatrix, Error> {
    let table = split(source, separator, reader)?;
    let (empty, right_margin, mut rows) = (table.notes(source), table.margins[1], table.rows);
    if source.uses_names() {
        return Ok(with_names(rows, source, reader)?.with_skipped(empty));
    }
    if let Some(joined) = wrapped::join(&rows).filter(|_| separator == b' ') {
        return read_joined(&joined, source, reader);
    }
    let with_index = has_quoted_index(&rows, source).then(|| reader.clone().index(true));
    let stripped =
        labels::strip(&mut rows, separator != b' ', with_index.as_ref().unwrap_or(reader));
    let width = rows.first().map_or(0, Vec::len);
    // One row too few: the line that was taken for a header may be a first row with a mistake.
    let is_one_short = |row: &Row<'_>| row.len() == width && rows.len() + 1 == width;
    let suspect = stripped.title().filter(|row| {
        rows.is_empty() || (is_one_short(row) && row.iter().any(|cell| labels::is_number(cell)))
    });
    if let Some(row) = suspect {
        source.matrix(std::slice::from_ref(row), reader, Entry::parse)?;
    }
    if suspect.is_some() || rows.is_empty() {
        return Err(no_matrix());
    }
    let matrix = matrix(&rows, separator, source, reader).map_err(|error| match rows.len() {
        _ if error.kind() != ErrorKind::Shape => error,
        count if separator == b',' && 2 * count == width => {
            error.advise("if its commas are decimal, say {decimal=comma}")
        }
        count if count == width + 1 => {
            error.advise("if its first row holds labels, say {header=true}")
        }
        count if count + 1 == width => error
            .advise("if its first column holds labels, say {index=true}; or the file is truncated"),
        _ => error,
    })?;
    stripped.check(&rows, right_margin, source, reader)?;
    let skipped = stripped.skipped(width, source)?;
    Ok(matrix.with_skipped(skipped).with_skipped(empty).with_assumed(stripped.assumed))
}

/// A table whose words are names. It has labels only where the options say so.
fn with_names(
    mut rows: Vec<Row<'_>>,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<ExactMatrix, Error> {
    let is_heading = |row: &&Row<'_>| titles::is_known(labels::line(row, source));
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
    let is_square = |matrix: &ExactMatrix| matrix.nrows() == matrix.ncols();
    let mut separators = separators(source, reader).into_iter();
    let likeliest = separators.next().unwrap_or(b' ');
    let first = read_with(source, likeliest, reader);
    let is_final = match &first {
        Ok(matrix) => is_square(matrix),
        Err(error) => error.kind() == ErrorKind::Limit,
    };
    if is_final {
        return first;
    }
    let mut others = separators.filter_map(|separator| read_with(source, separator, reader).ok());
    let Some(matrix) = others.find(|matrix| is_square(matrix) && matrix.nrows() > 1) else {
        return first;
    };
    let has_gaps = likeliest == b'\t' && source.text.contains("\t\t");
    Ok(matrix.with_assumed(
        has_gaps.then(|| Note::new("tabs in a run align entries, and hold no empty cells", "")),
    ))
}
