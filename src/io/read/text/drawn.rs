//! Matrices drawn with characters: SymPy's and nalgebra's brackets, and tables with bars and rules,
//! as in Markdown. The drawing is taken off, and what is left is read as a table.

use super::source::Source;
use super::{cells, definitions, table, titles};
use crate::exact::ExactMatrix;
use crate::io::read::reader::Reader;
use crate::{Error, Note};

const LEFT: [char; 6] = ['⎡', '⎢', '⎣', '⎛', '⎜', '⎝'];
const RIGHT: [char; 6] = ['⎤', '⎥', '⎦', '⎞', '⎟', '⎠'];
/// The bars of box drawing, which stand for `|`.
const BARS: [char; 4] = ['│', '┃', '║', '┆'];
pub(super) const SEVERAL_LINES: &str =
    "is a part of a row of several lines; print the matrix on one line";

/// Whether the line is a rule, or the top or the bottom of a box.
fn is_border(line: &str) -> bool {
    let is_box_drawing = |c: char| ('\u{2500}'..='\u{257f}').contains(&c);
    line.chars().all(|c| is_box_drawing(c) || "-=+:| \t".contains(c))
        && (line.contains(is_box_drawing)
            || line.contains("--")
            || line.contains("==")
            || line.contains("-|")
            || line.contains("-:")
            || line.contains("- |"))
}

fn has_bar(line: &str) -> bool {
    cells::split(line, |byte| byte == b'|').nth(1).is_some()
}

/// Whether the upper line may hold the exponents of the names in the lower one.
pub(super) fn may_be_powers(upper: &str, lower: &str) -> bool {
    !upper.contains(char::is_alphabetic)
        && lower.contains(char::is_alphabetic)
        && upper
            .chars()
            .zip(lower.chars())
            .all(|(above, below)| !above.is_ascii_digit() || below == ' ')
}

/// The rows between drawn brackets. SymPy leaves a blank line between rows, and sets fractions and
/// powers on several lines, which cannot be told from rows.
fn without_brackets(source: &Source<'_>) -> Result<String, Error> {
    let (mut lines, mut insides) = (Vec::new(), Vec::new());
    for line in source.text.split('\n') {
        let Some((before, rest)) = line.split_once(LEFT) else {
            if !insides.is_empty() && !line.trim().is_empty() {
                return Err(source.refuse(line, "follows the matrix"));
            }
            lines.push(line);
            continue;
        };
        let inside = rest.trim_end().strip_suffix(RIGHT);
        let Some(inside) = inside.filter(|_| titles::is_known(before)) else {
            return Err(source.refuse(line, "holds more than a row between its brackets"));
        };
        insides.push((line, inside.trim()));
        lines.push(inside);
    }
    let is_spaced = insides.iter().any(|(_, inside)| inside.is_empty());
    let is_stacked = |pair: &&[(&str, &str)]| {
        let (upper, lower) = (pair[0].1, pair[1].1);
        (insides.len() == 2 && may_be_powers(pair[0].0, pair[1].0))
            || (is_spaced && !upper.is_empty() && !lower.is_empty())
    };
    if let Some(pair) = insides.windows(2).find(is_stacked) {
        return Err(source.refuse(pair[0].0, SEVERAL_LINES));
    }
    match insides.last() {
        Some((last, _)) if last.contains(['⎣', '⎝']) => Ok(lines.join("\n")),
        _ => Err(Error::syntax("the drawn bracket is never closed; the file may be truncated")),
    }
}

/// A table with tabs in place of its bars.
struct Unruled {
    text: String,
    /// The line of the first row, if a rule parts that from the others and no other rule does.
    ruled_off: Option<usize>,
    rows: usize,
    columns: usize,
}

/// Whether the line has a rule for each column, as in a table without bars.
fn underlines_columns(line: &str) -> bool {
    is_border(line) && line.trim().contains(' ') && (line.contains("---") || line.contains("=="))
}

fn without_drawing(source: &Source<'_>, has_bars: bool) -> Result<Unruled, Error> {
    let (mut lines, mut rows, mut rules, mut columns) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for line in source.text.split('\n') {
        if is_border(line) {
            rules.push(rows.len());
            lines.push(String::new());
        } else if has_bar(line) {
            let trimmed = line.trim();
            let inside = trimmed.strip_prefix('|').and_then(|rest| rest.strip_suffix('|'));
            let cells = cells::split(inside.unwrap_or(trimmed), |byte| byte == b'|');
            let cells = Vec::from_iter(cells.map(without_emphasis));
            columns = cells.len();
            lines.push(cells.join("\t"));
            rows.push((line, lines.len()));
        } else {
            lines.push(line.into());
            if !has_bars && !line.trim().is_empty() {
                columns = line.split_whitespace().count();
                rows.push((line, lines.len()));
            }
        }
    }
    if let (Some((line, _)), true) = (rows.first(), rules.is_empty() && columns == 1) {
        let cause = "has two readings, as a row of a matrix or of a determinant; use brackets";
        return Err(source.refuse(line, cause));
    }
    rules.retain(|above| (1..rows.len()).contains(above));
    let ruled_off = rows.first().filter(|_| rules == [1]).map(|(_, number)| *number);
    Ok(Unruled { text: lines.join("\n"), ruled_off, rows: rows.len(), columns })
}

/// The cell without Markdown's marks for bold type, code and formulas.
fn without_emphasis(cell: &str) -> &str {
    let cell = cell.trim();
    let inside = |mark: &&str| cell.strip_prefix(mark)?.strip_suffix(mark);
    ["**", "`", "$"].iter().find_map(inside).unwrap_or(cell)
}

pub(super) fn read(source: &Source<'_>, reader: &Reader) -> Result<Option<ExactMatrix>, Error> {
    let read_table = |text: String, reader: &Reader| {
        definitions::read(&Source::new(text.into()), reader, table::read)
    };
    let last = source.text.lines().rfind(|line| !line.trim().is_empty() && !is_border(line));
    let last = last.unwrap_or_default();
    if last.contains(LEFT) {
        return read_table(without_brackets(source)?, reader).map(Some);
    }
    let has_bars = has_bar(&last.replace(BARS, "|"));
    let is_underlined = !last.contains([']', '}', ')'])
        && source.text.lines().take(titles::MAX_HEADING).any(underlines_columns);
    if !has_bars && !is_underlined {
        return Ok(None);
    }
    let table = without_drawing(&Source::new(source.text.replace(BARS, "|").into()), has_bars)?;
    // Markdown has no table without a header, so people put the first row there.
    let Some(line) = table.ruled_off else { return read_table(table.text, reader).map(Some) };
    let has_header = reader.header || (reader.numeric_labels && table.rows == table.columns + 1);
    let matrix = read_table(table.text, &reader.clone().header(has_header))?;
    let is_first_row = matrix.nrows() == table.rows && reader.numeric_labels;
    let note = is_first_row
        .then(|| Note::new(format!("line {line} holds entries"), "{header=true} makes it labels"));
    Ok(Some(matrix.with_assumed(note)))
}
