//! The rows inside the brackets of a matrix: between semicolons and line ends, or as nested lists.

use super::source::{Row, Source};
use super::{cells, drawn};
use crate::Error;
use crate::io::read::reader::Reader;
use crate::scalar::text::Entry;

/// What a space means before a sign, as in `2 -3`.
#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    /// It starts an entry, as in MATLAB and Julia.
    Separates,
    /// It starts an entry, but for the imaginary part of NumPy's `1. +2.j`.
    Padded,
    /// It means nothing, as in Python and Mathematica.
    Ignored,
    /// The layout does not show the language.
    Unknown,
}

/// The rows, and what their layout shows.
pub(super) struct Layout<'a> {
    pub rows: Vec<Row<'a>>,
    /// Whether only commas separate the rows and the entries, so that Python could read them.
    pub has_only_commas: bool,
}

fn has_comma(text: &str) -> bool {
    cells::split(text, |byte| byte == b',').nth(1).is_some()
}

/// Whether Python would read these words as one sum.
fn is_sum(words: &[&str]) -> bool {
    words.len() > 1 && words[1..].iter().all(|word| word.starts_with(['+', '-']))
}

fn two_readings(text: &str, source: &Source<'_>) -> Error {
    let cause = "has two readings, as several entries in MATLAB and as a sum in Python; put commas \
                 between entries, and spaces on both sides of an operator";
    source.refuse_ambiguous(text, cause)
}

/// The entries between commas and spaces. Only the last comma may have nothing after it.
fn row<'a>(
    text: &'a str,
    spacing: Spacing,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Row<'a>, Error> {
    let mut entries = Vec::new();
    for piece in cells::split(text, |byte| byte == b',') {
        let (before, room) = (entries.len(), reader.max_order.saturating_add(2));
        let words = cells::words(piece, spacing == Spacing::Padded, source.expressions.is_some());
        entries.extend(words.take(room));
        let words = &entries[before..];
        // Spaces may stand inside an entry of a list: `1.5 +2.j`, `3 + 2 I`.
        let is_one_number = || words.len() > 1 && Entry::parse(piece).is_ok();
        let is_one_entry = match spacing {
            Spacing::Separates | Spacing::Padded => false,
            Spacing::Ignored => words.len() > 1,
            Spacing::Unknown if is_sum(words) && !(piece.contains('j') && is_one_number()) => {
                return Err(two_readings(piece, source));
            }
            Spacing::Unknown => is_one_number(),
        };
        if is_one_entry || words.is_empty() {
            entries.truncate(before);
            entries.push(piece.trim());
        }
        if entries.len() > reader.max_order.saturating_add(1) {
            return Err(reader.too_large(entries.len()).on_line(source.line(piece)));
        }
    }
    entries.pop_if(|last| last.is_empty());
    Ok(entries)
}

/// The rows between semicolons and line ends.
fn lines<'a>(text: &'a str, source: &Source<'_>, reader: &Reader) -> Result<Vec<Row<'a>>, Error> {
    let mut rows: Vec<Row<'a>> = Vec::new();
    for line in cells::split(text, |byte| byte == b';' || byte == b'\n') {
        let entries = row(line, Spacing::Separates, source, reader)?;
        if !entries.is_empty() {
            rows.push(entries);
        }
        if rows.len() > reader.max_order {
            return Err(reader.too_large(rows.len()).on_line(source.line(line)));
        }
    }
    Ok(rows)
}

/// The inside of a cell that is a list. Between commas, so is a tuple or an array of NumPy.
fn list(cell: &str, spacing: Spacing) -> Option<&str> {
    let is_python = spacing == Spacing::Ignored;
    match cell.strip_prefix("np.").unwrap_or(cell).strip_prefix("array") {
        Some(call) if is_python => list(cells::inside(call)?, Spacing::Unknown),
        _ if cell.starts_with('(') => {
            cells::inside(cell).filter(|inside| is_python && has_comma(inside))
        }
        _ => cells::inside(cell),
    }
}

/// If every cell is a list, they are the rows, unless they form a grid, as intervals do.
fn unnest<'a>(
    rows: &[Row<'a>],
    spacing: Spacing,
    is_python: bool,
    source: &Source<'_>,
    reader: &Reader,
) -> Option<Result<Vec<Row<'a>>, Error>> {
    let is_grid =
        rows.len() > 1 && rows[0].len() > 1 && rows.iter().all(|row| row.len() == rows[0].len());
    let lists: Vec<_> =
        rows.iter().flatten().map(|cell| list(cell, spacing)).collect::<Option<_>>()?;
    let is_mathematica = rows.first()?[0].starts_with('{');
    let entries = |list: &'a str| {
        let is_padded = !has_comma(list) && !is_mathematica;
        let entries = row(list, if is_padded { Spacing::Padded } else { spacing }, source, reader)?;
        if is_padded && is_python && is_sum(&entries) {
            return Err(two_readings(list, source));
        }
        Ok(if entries.is_empty() { vec![&list[..0]] } else { entries })
    };
    let nested: Result<Vec<_>, _> = lists.into_iter().map(entries).collect();
    let are_intervals =
        is_grid && nested.as_ref().is_ok_and(|nested| nested.iter().all(|pair| pair.len() <= 2));
    (!are_intervals).then_some(nested)
}

/// Refuses what the splitting into rows would pass over, though it changes the matrix.
fn check_layout(inside: &str, source: &Source<'_>) -> Result<(), Error> {
    if let Some(dots) = inside.lines().find(|line| matches!(line.trim(), "..." | "...,")) {
        return Err(source.refuse(dots, "stands for rows left out; write the whole matrix"));
    }
    match inside.trim_end().trim_end_matches(';').find(";;") {
        Some(at) => Err(source.refuse(&inside[at..], "joins along another axis in Julia")),
        None => Ok(()),
    }
}

/// The rows inside the outer brackets. `is_python` tells that a call of Python stands before them.
pub(super) fn inside<'a>(
    inside: &'a str,
    is_python: bool,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Layout<'a>, Error> {
    check_layout(inside, source)?;
    let rows = lines(inside, source, reader)?;
    let cell_count: usize = rows.iter().map(Vec::len).sum();
    let pieces = cells::split(inside, |byte| byte == b',').filter(|piece| !piece.trim().is_empty());
    let has_semicolon = cells::split(inside, |byte| byte == b';').nth(1).is_some();
    let has_only_commas = !has_semicolon && pieces.count() == cell_count;
    let spacing = if has_semicolon {
        Spacing::Separates
    } else if has_only_commas {
        Spacing::Ignored
    } else {
        Spacing::Unknown
    };
    // A list in Python goes on over line ends, so its rows form no grid.
    let is_python = is_python && !has_semicolon;
    let rows =
        if is_python && has_only_commas && cell_count > 0 { vec![rows.concat()] } else { rows };
    let Some(nested) = unnest(&rows, spacing, is_python && has_only_commas, source, reader) else {
        if is_python && matches!(&rows[..], [only] if only.len() > 1) && !has_only_commas {
            row(inside, Spacing::Unknown, source, reader)?;
        }
        return Ok(Layout { has_only_commas: has_only_commas && rows.len() == 1, rows });
    };
    if matches!(&rows[..], [only] if only.len() > 1 && only[0].contains(',')) && !has_comma(inside)
    {
        return Err(source.refuse(inside, "are columns in Julia; put commas between rows"));
    }
    Ok(Layout { rows: nested?, has_only_commas })
}

/// The error for a bracket that never closes. The limits come first, for the start of a long file.
pub(super) fn unclosed(text: &str, source: &Source<'_>, reader: &Reader) -> Error {
    let first = text[1..].trim_start();
    let checked = match first.strip_prefix(['[', '{']) {
        Some(list) => {
            let list = cells::group(first).map_or(list, |(whole, _)| whole);
            row(list, Spacing::Padded, source, reader).map(drop)
        }
        None => lines(first, source, reader).map(drop),
    };
    checked.err().unwrap_or_else(|| {
        Error::syntax("the bracket that opens here is never closed; the file may be truncated")
            .on_line(source.line(text))
    })
}

/// The rows of a text in which every line is one pair of brackets.
pub(super) fn one_a_line<'a>(
    text: &'a str,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Option<Vec<Row<'a>>>, Error> {
    let lines = text.lines().map(|line| line.trim().trim_end_matches([',', ';']));
    let mut lines = Vec::from_iter(lines.filter(|line| !line.is_empty()));
    // SymPy leaves an empty pair between rows.
    let is_gap = |line: &&str| cells::inside(line).is_some_and(|inside| inside.trim().is_empty());
    if lines.len() % 2 == 1 && lines.iter().skip(1).step_by(2).all(is_gap) {
        lines = lines.into_iter().step_by(2).collect();
    }
    if let [upper, lower] = lines[..]
        && drawn::may_be_powers(upper, lower)
    {
        return Err(source.refuse(upper, drawn::SEVERAL_LINES));
    }
    let rows = lines.into_iter().take(reader.max_order.saturating_add(1)).map(|line| vec![line]);
    unnest(&Vec::from_iter(rows), Spacing::Unknown, false, source, reader).transpose()
}
