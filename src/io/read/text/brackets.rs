//! A matrix in brackets: `A = [1 2; 3 4];`, nested lists, and one bracketed row a line.

use super::code::{self, Opening};
use super::element::Element;
use super::source::{Row, Source};
use super::{cells, intlab, titles};
use crate::Error;
use crate::exact::ExactMatrix;
use crate::io::read::reader::Reader;
use crate::scalar::text::Entry;

/// The entries between commas and spaces. Only the last comma may have nothing after it.
fn row<'a>(
    text: &'a str,
    nested: bool,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Row<'a>, Error> {
    let padded = nested && cells::split(text, |byte| byte == b',').nth(1).is_none();
    let mut entries = Vec::new();
    for piece in cells::split(text, |byte| byte == b',') {
        let (before, room) = (entries.len(), reader.max_order.saturating_add(2));
        entries.extend(cells::words(piece, padded, source.expressions.is_some()).take(room));
        // Between the commas of a list, spaces may stand inside an entry: `1.5 +2.j`, `3 + 2 I`.
        if nested
            && !padded
            && entries.len() > before + 1
            && (source.expressions.is_some() || Entry::parse(piece).is_ok())
        {
            entries.truncate(before);
            entries.push(piece.trim());
        }
        if entries.len() == before {
            entries.push(&piece[piece.len()..]);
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
    let mut continued = false;
    for line in cells::split(text, |byte| byte == b';' || byte == b'\n') {
        // MATLAB continues a line after three dots.
        let start = line.trim_end().strip_suffix("...");
        let entries = row(start.unwrap_or(line), false, source, reader)?;
        match rows.last_mut().filter(|_| continued) {
            Some(last) => last.extend(entries),
            None if entries.is_empty() => continue,
            None => rows.push(entries),
        }
        continued = start.is_some();
        if rows.len() > reader.max_order {
            return Err(reader.too_large(rows.len()).on_line(source.line(line)));
        }
    }
    Ok(rows)
}

/// If every cell is a pair of brackets, they are the rows of a nested list, unless they form a
/// square, as intervals do.
fn unnest<'a>(
    rows: &[Row<'a>],
    source: &Source<'_>,
    reader: &Reader,
) -> Option<Result<Vec<Row<'a>>, Error>> {
    let is_grid =
        rows.len() > 1 && rows[0].len() > 1 && rows.iter().all(|row| row.len() == rows[0].len());
    let lists: Vec<_> =
        rows.iter().flatten().map(|cell| cells::inside(cell)).collect::<Option<_>>()?;
    let entries = |list: &'a str| {
        row(list, true, source, reader)
            .map(|row| if row.is_empty() { vec![&list[..0]] } else { row })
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

/// The rows inside the outer brackets.
fn rows_inside<'a>(
    inside: &'a str,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Vec<Row<'a>>, Error> {
    check_layout(inside, source)?;
    let rows = lines(inside, source, reader)?;
    let Some(nested) = unnest(&rows, source, reader).filter(|_| !rows.is_empty()) else {
        return Ok(rows);
    };
    let side_by_side = matches!(&rows[..], [only] if only.len() > 1 && only[0].contains(','))
        && cells::split(inside, |byte| byte == b',').nth(1).is_none();
    if side_by_side {
        return Err(source.refuse(inside, "are columns in Julia; put commas between rows"));
    }
    nested
}

/// The error for a bracket that never closes. The limits come first, for the start of a long file.
fn unclosed(text: &str, source: &Source<'_>, reader: &Reader) -> Error {
    let first = text[1..].trim_start();
    let checked = match first.strip_prefix(['[', '{']) {
        Some(list) => {
            row(cells::group(first).map_or(list, |(whole, _)| whole), true, source, reader)
                .map(drop)
        }
        None => lines(first, source, reader).map(drop),
    };
    checked.err().unwrap_or_else(|| {
        Error::syntax("the bracket that opens here is never closed; the file may be truncated")
            .on_line(source.line(text))
    })
}

/// The rows of a text in which every line is one pair of brackets.
fn bracketed_lines<'a>(
    text: &'a str,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Option<Vec<Row<'a>>>, Error> {
    let rows = text
        .lines()
        .map(|line| line.trim().trim_end_matches([',', ';']))
        .filter(|line| !line.is_empty());
    let rows: Vec<_> =
        rows.take(reader.max_order.saturating_add(1)).map(|line| vec![line]).collect();
    unnest(&rows, source, reader).transpose()
}

/// `infsup(A, B)` or `midrad(A, R)`. The second argument may be one number for every entry.
fn read_pair(
    rows: &[Row<'_>],
    after: &str,
    combine: intlab::Combine,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<ExactMatrix, Error> {
    let second = after.trim().trim_end_matches(';').trim_end().strip_suffix(')');
    let Some(second) = second.and_then(|second| second.strip_prefix(',')).map(str::trim) else {
        return Err(source.refuse(after, "is not a second argument and the end of the call"));
    };
    let others = match cells::inside(second) {
        Some(inside) => {
            let others = rows_inside(inside, source, reader)?;
            if !others.iter().map(Vec::len).eq(rows.iter().map(Vec::len)) {
                return Err(source.refuse(second, "has another shape than the first argument"));
            }
            others.concat()
        }
        None => vec![second],
    };
    let mut others = others.iter().cycle();
    source.matrix(rows, reader, |cell| {
        combine(Entry::parse(cell)?, Entry::parse(others.next().unwrap_or(&second))?)
    })
}

/// The matrix that starts at the opening, unless that is an interval at the start of a table.
fn read_from(
    opening: &Opening<'_>,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Option<ExactMatrix>, Error> {
    let text = opening.matrix;
    let (inside, after) = cells::group(text).ok_or_else(|| unclosed(text, source, reader))?;
    if let Some(combine) = opening.pair {
        let rows = rows_inside(inside, source, reader)?;
        return read_pair(&rows, after, combine, source, reader).map(Some);
    }
    let element = match opening.close(after, source) {
        Ok(element) => element,
        Err(error) if opening.is_code => return Err(error),
        Err(_) => {
            let rows = bracketed_lines(text, source, reader)?;
            return rows.map(|rows| source.plain_matrix(&rows, false, reader)).transpose();
        }
    };
    let rows = rows_inside(inside, source, reader)?;
    // Alone and unnamed, `[a, b]` is an interval: a row of two numbers has no eigenvalues.
    let is_pair = matches!(&rows[..], [only] if only.len() == 2)
        && !inside.trim_start().starts_with(['[', '{']);
    if reader.square && !opening.is_code && is_pair && inside.contains(',') {
        return Ok(None);
    }
    let has_third_axis =
        opening.nests_axes && rows.iter().flatten().any(|cell| cell.starts_with('['));
    if matches!(element, Element::Any) && !has_third_axis {
        return source.plain_matrix(&rows, false, reader).map(Some);
    }
    let parse = |cell: &str| {
        if opening.nests_axes && cell.starts_with('[') {
            return Err(Error::syntax("the array has more than two axes; write one matrix"));
        }
        element.check(Entry::parse(cells::unquote(cell))?, cell)
    };
    source.matrix(&rows, reader, parse).map(Some)
}

/// The matrix, if the text is in brackets and not a table.
pub(super) fn read(source: &Source<'_>, reader: &Reader) -> Result<Option<ExactMatrix>, Error> {
    let Some(opening) = code::opening(source)? else { return Ok(None) };
    let Some(matrix) = read_from(&opening, source, reader)? else { return Ok(None) };
    let may_define =
        |line: &&str| source.uses_names() && line.contains('=') && !titles::is_known(line);
    if let Some(line) = opening.titles.lines().find(may_define) {
        return Err(source.refuse(line, "is not a definition, which is a name, = and a value"));
    }
    Ok(Some(matrix.with_skipped(titles::skip(opening.titles.lines(), source)?)))
}
