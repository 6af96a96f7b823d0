//! Decimal commas, and separators of thousands.

use std::borrow::Cow;

use super::source::{Row, Source};
use crate::io::read::reader::{Decimal, Reader};
use crate::scalar::text::quote;
use crate::{Error, Note};

const SETTLE: &str = "settle it with {decimal=comma} or {decimal=point}";

/// Whether commas in this cell belong to numbers. In an interval they do only if a semicolon
/// separates its two numbers.
fn has_inner_comma(cell: &str) -> bool {
    cell.contains(',')
        && (cell.contains(';')
            || !cell.contains(['[', '<', '('])
            || (cell.starts_with('(')
                && cell.ends_with(['i', 'j', ')'])
                && cell.contains(['i', 'j'])))
}

/// The runs of digits, points and commas.
fn numbers(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(|c: char| !(c.is_ascii_digit() || c == '.' || c == ','))
        .filter(|run| !run.is_empty())
}

/// Whether `mark` splits these digits into thousands.
fn is_grouped(digits: &str, mark: char) -> bool {
    let mut groups = digits.split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0')
    });
    leads && digits.contains(mark) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether the cell is one number whose `mark` may as well separate thousands.
fn may_be_thousands(cell: &str, mark: char) -> bool {
    is_grouped(cell.trim_start_matches(['+', '-']), mark)
}

/// The note on a table that was read with decimal points or commas, though each of them may
/// separate thousands. Between semicolons, `1.200` beside `0` is refused: a program that pads one
/// number to three decimals pads them all.
pub(super) fn note(
    rows: &[Row<'_>],
    separator: u8,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Option<Note>, Error> {
    let cells = || rows.iter().flatten().copied();
    if reader.decimal.is_some() || separator == b' ' {
        return Ok(None);
    }
    if separator == b',' {
        let is_group =
            |cell: &&str| cell.len() == 3 && cell.starts_with('0') && cell.parse::<u8>().is_ok();
        let group = rows.iter().flat_map(|row| &row[1..]).copied().find(is_group);
        return Ok(group.map(|cell| {
            Note::new(
                format!("the comma before {} separates entries, and not thousands", quote(cell)),
                "",
            )
        }));
    }
    let Some(first) = cells().find(|cell| cell.contains(['.', ','])) else { return Ok(None) };
    let (mark, other) = if first.contains('.') {
        ('.', "with {decimal=comma} it is in the thousands")
    } else {
        (',', "with {decimal=point} it is in the thousands")
    };
    if !cells().all(|cell| !cell.contains(['.', ',']) || may_be_thousands(cell, mark)) {
        return Ok(None);
    }
    let padded = cells().find(|cell| cell.contains('.') && cell.ends_with('0'));
    match padded.filter(|_| separator == b';' && cells().any(|cell| !cell.contains('.'))) {
        Some(cell) => {
            let cause = "has two readings, as its point may be decimal or separate thousands";
            Err(source.refuse_ambiguous(cell, cause).advise(SETTLE))
        }
        None => Ok(Some(Note::new(format!("{} has decimals", quote(first)), other))),
    }
}

/// The separator to use, or `None` if the cells can be read as they are. Between `semicolons`, a
/// comma is decimal; elsewhere some number must show that it does not separate thousands.
pub(super) fn choose(
    rows: &[Row<'_>],
    semicolons: bool,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Option<Decimal>, Error> {
    let cells = || rows.iter().flatten().copied();
    if reader.decimal.is_some() {
        return Ok(reader.decimal);
    }
    let Some(first) = cells().find(|cell| has_inner_comma(cell)) else { return Ok(None) };
    if let Some(pointed) = cells().find(|cell| cell.contains('.')) {
        let cause = format!("{} has a comma and {} a point", quote(first), quote(pointed));
        return Err(Error::ambiguous(cause).advise(SETTLE).on_line(source.line(first)));
    }
    if semicolons
        || cells().flat_map(numbers).any(|number| number.contains(',') && !is_grouped(number, ','))
    {
        return Ok(Some(Decimal::Comma));
    }
    let cause = format!("the comma in {} may be decimal or separate thousands", quote(first));
    Err(Error::ambiguous(cause).advise(SETTLE).on_line(source.line(first)))
}

/// The cell with decimal points and no separators of thousands.
pub(super) fn normalise(cell: &str, decimal: Decimal) -> Result<Cow<'_, str>, Error> {
    let (mark, separator) = if decimal == Decimal::Comma { (',', '.') } else { ('.', ',') };
    let applies = has_inner_comma(cell) || (decimal == Decimal::Comma && cell.contains('.'));
    if !applies {
        return Ok(cell.into());
    }
    let (mut plain, mut done) = (String::new(), 0);
    for number in numbers(cell) {
        let (whole, fraction) = number
            .split_once(mark)
            .map_or((number, None), |(whole, fraction)| (whole, Some(fraction)));
        if fraction.is_some_and(|fraction| fraction.contains(['.', ',']))
            || (whole.contains(separator) && !is_grouped(whole, separator))
        {
            return Err(Error::syntax(format!(
                "{} is not a number with the decimal separator \"{mark}\"",
                quote(cell)
            )));
        }
        let start = number.as_ptr().addr() - cell.as_ptr().addr();
        plain.push_str(&cell[done..start]);
        plain.extend(
            whole.split(separator).chain(fraction.into_iter().flat_map(|fraction| [".", fraction])),
        );
        done = start + number.len();
    }
    Ok((plain + &cell[done..]).into())
}
