//! The code of R: `matrix(c(…), nrow = 2)`, `rbind(c(…), …)`, `cbind`, and the `structure(…)` of `dput`.

use super::source::{Row, Source};
use super::{cells, labels, titles};
use crate::Error;
use crate::exact::ExactMatrix;
use crate::io::read::reader::Reader;

const CALLS: [&str; 4] = ["matrix(", "structure(", "rbind(", "cbind("];

/// The name and the arguments of a call that is the whole text.
fn call(text: &str) -> Option<(&str, Row<'_>)> {
    let (name, arguments) = text.trim().split_at(text.trim().find('(')?);
    let arguments = cells::split(cells::inside(arguments)?, |byte| byte == b',');
    Some((name.trim_end(), arguments.map(str::trim).collect()))
}

/// The entries of `c(…)`. An `L` after digits marks an integer.
fn vector(text: &str) -> Option<Row<'_>> {
    let is_integer = |digits: &&str| digits.parse::<i64>().is_ok();
    let (_, entries) = call(text).filter(|(name, _)| *name == "c")?;
    Some(
        entries
            .into_iter()
            .map(|cell| cell.strip_suffix('L').filter(is_integer).unwrap_or(cell))
            .collect(),
    )
}

/// The rows of `matrix` or `structure`. R would repeat entries to fill a larger shape.
fn shaped<'a>(name: &str, arguments: &[&'a str]) -> Option<Vec<Row<'a>>> {
    let data =
        arguments[0].strip_prefix("data").and_then(|rest| rest.trim_start().strip_prefix('='));
    let entries = vector(data.unwrap_or(arguments[0]))?;
    let size = |text: &str| {
        text.trim().trim_end_matches('L').parse::<usize>().ok().filter(|size| *size > 0)
    };
    let (mut rows, mut columns, mut by_rows) = (None, None, false);
    for argument in &arguments[1..] {
        let (key, value) = argument.split_once('=').unwrap_or(("", argument));
        match (name, key.trim(), value.trim()) {
            ("matrix", "nrow" | "", value) if rows.is_none() => rows = Some(size(value)?),
            ("matrix", "ncol" | "", value) if columns.is_none() => columns = Some(size(value)?),
            ("matrix", "byrow" | "", "TRUE" | "T") => by_rows = true,
            ("matrix", "byrow" | "", "FALSE" | "F") => by_rows = false,
            (_, "dimnames", _) => {}
            ("structure", "dim" | ".Dim", value) => {
                let [height, width] = vector(value)?[..] else { return None };
                (rows, columns) = (Some(size(height)?), Some(size(width)?));
            }
            _ => return None,
        }
    }
    let rows = rows.or(columns.map(|columns| entries.len() / columns))?;
    let columns = columns.or(entries.len().checked_div(rows))?;
    let entry = |i, j| entries[if by_rows { i * columns + j } else { j * rows + i }];
    (rows.checked_mul(columns) == Some(entries.len()))
        .then(|| (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect())
}

/// The rows of `cbind`.
fn side_by_side<'a>(arguments: &[&'a str]) -> Option<Vec<Row<'a>>> {
    let columns = arguments.iter().map(|column| vector(column)).collect::<Option<Vec<_>>>()?;
    let height = columns[0].len();
    let row = |i: usize| columns.iter().map(|column| column[i]).collect();
    columns.iter().all(|column| column.len() == height).then(|| (0..height).map(row).collect())
}

/// The note on the argument `dimnames`, unless it has the same labels in two orders.
fn skip_labels(
    arguments: &[&str],
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Option<String>, Error> {
    let Some(names) = arguments.iter().find_map(|argument| argument.strip_prefix("dimnames"))
    else {
        return Ok(None);
    };
    if let Some((_, lists)) = call(names)
        && let [Some(rows), Some(columns)] = &Vec::from_iter(lists.into_iter().map(vector))[..]
    {
        labels::check_order(columns, rows, source, reader)?;
    }
    Ok(Some("the labels in dimnames".into()))
}

pub(super) fn read(source: &Source<'_>, reader: &Reader) -> Result<Option<ExactMatrix>, Error> {
    let Some(first) = source.lines().find(|line| !line.starts_with("library(")) else {
        return Ok(None);
    };
    let statement = &source.text[source.offset(first)..];
    let statement = titles::without_prompt(statement).trim_end().trim_end_matches(';');
    let before_call = &statement[..statement.find('(').unwrap_or(0)];
    let code = match before_call.split_once("<-").or(before_call.split_once('=')) {
        Some((name, called)) if titles::is_name(name) => {
            &statement[before_call.len() - called.len()..]
        }
        _ => statement,
    };
    let is_r = CALLS.iter().any(|name| code.trim_start().starts_with(name));
    if !is_r || !code.contains("c(") || code.contains('[') {
        return Ok(None);
    }
    let refuse =
        || source.refuse(code, "does not give each entry once in a plain shape; print the matrix");
    let (name, arguments) = call(code).ok_or_else(refuse)?;
    let rows = match name {
        "rbind" => arguments.iter().map(|row| vector(row)).collect(),
        "cbind" => side_by_side(&arguments),
        _ => shaped(name, &arguments),
    };
    let matrix = source.plain_matrix(&rows.ok_or_else(refuse)?, false, reader)?;
    Ok(Some(matrix.with_skipped(skip_labels(&arguments, source, reader)?)))
}
