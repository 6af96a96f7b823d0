//! The code of R: `matrix(c(…), nrow = 2)`, `rbind(c(…), …)`, and the `structure(…)` of `dput`.

use super::source::{Row, Source};
use super::{cells, titles};
use crate::Error;
use crate::exact::ExactMatrix;
use crate::io::read::reader::Reader;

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
            ("matrix", "byrow", "TRUE" | "T") => by_rows = true,
            ("matrix", "byrow", "FALSE" | "F") => by_rows = false,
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

pub(super) fn read(source: &Source<'_>, reader: &Reader) -> Result<Option<ExactMatrix>, Error> {
    let statement = titles::without_prompt(&source.text).trim_end().trim_end_matches(';');
    let before_call = &statement[..statement.find('(').unwrap_or(0)];
    let code = match before_call.split_once("<-").or(before_call.split_once('=')) {
        Some((name, called)) if titles::is_name(name) => {
            &statement[before_call.len() - called.len()..]
        }
        _ => statement,
    };
    let is_r =
        ["matrix(", "structure(", "rbind("].iter().any(|name| code.trim_start().starts_with(name));
    if !is_r || !code.contains("c(") || code.contains('[') {
        return Ok(None);
    }
    let rows = match call(code) {
        Some(("rbind", arguments)) => arguments.into_iter().map(vector).collect(),
        Some((name, arguments)) => shaped(name, &arguments),
        None => None,
    };
    match rows {
        Some(rows) => source.plain_matrix(&rows, false, reader).map(Some),
        None => {
            Err(source
                .refuse(code, "does not give each entry once in a plain shape; print the matrix"))
        }
    }
}
