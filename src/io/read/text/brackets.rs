//! A matrix in brackets: `A = [1 2; 3 4];`, nested lists, and one bracketed row a line.

use super::code::{self, Opening};
use super::element::{self, Element};
use super::lists::{self, Layout};
use super::source::{Row, Source};
use super::{cells, intlab, titles};
use crate::exact::ExactMatrix;
use crate::io::read::reader::Reader;
use crate::scalar::text::{Entry, Number, quote};
use crate::{Error, Note};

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
    if second.contains('%') {
        let error = source
            .refuse_ambiguous(second, "has two readings, as a number or a share of each entry");
        return Err(error.advise("write each entry as in 100 ± 5%, or use {rel_radius}"));
    }
    let others = match cells::inside(second).filter(|_| second.starts_with('[')) {
        Some(inside) => {
            let others = lists::inside(inside, false, source, reader)?.rows;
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

/// Each place where the operator stands between two operands that pass the test, with those.
fn between<'a>(
    text: &'a str,
    operator: &'a str,
    is_operand: impl Fn(&str) -> bool,
) -> impl Iterator<Item = &'a str> {
    let is_part = |c: char| c.is_alphanumeric() || c == '.' || c == '_';
    text.match_indices(operator).filter_map(move |(at, _)| {
        let before = text[..at].trim_end_matches([' ', ')']);
        let after = text[at + operator.len()..].trim_start_matches([' ', '(', '-', '+']);
        let left = before.rsplit(|c| !is_part(c)).next()?;
        let right = after.split(|c| !is_part(c)).next()?;
        (is_operand(left) && is_operand(right)).then(|| cells::span(text, left, right))
    })
}

/// Two operators mean something else in Python. The code is refused if it calls Python, and a list
/// that only may be Python's gets a note.
fn check_operators(
    inside: &str,
    opening: &Opening<'_>,
    source: &Source<'_>,
) -> Result<Option<String>, Error> {
    let (definitions, imports_numpy) =
        (source.used_definitions(), opening.titles.contains("import numpy"));
    let texts =
        definitions.iter().map(|definition| (definition.text.as_str(), definition.place.line));
    let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
    let is_integer = |word: &str| {
        let defined = definitions.iter().find(|definition| definition.name == word);
        defined.map_or(word, |definition| definition.text.trim()).parse::<i64>().is_ok()
    };
    for (text, line) in texts.chain([(inside, Some(source.line(inside)))]) {
        let is_whole =
            |quotient: &&str| Number::parse(quotient).is_ok_and(|number| number.is_integer());
        let quotient = between(text, "//", is_number).find(|quotient| !is_whole(quotient));
        let power = between(text, "^", is_integer).next();
        let (code, readings) = match (quotient, power, line) {
            (_, _, None) => continue,
            (Some(quotient), ..) if !opening.is_python => {
                return Ok(Some(format!(
                    "{} is a fraction, and not rounded down",
                    quote(quotient)
                )));
            }
            (Some(quotient), ..) => {
                (quotient, "Python rounds it down, and Julia does not; write / for a fraction")
            }
            (_, Some(power), _) if opening.nests_axes || imports_numpy => {
                (power, "it is an exclusive or in Python, and a power elsewhere; write **")
            }
            _ => continue,
        };
        let below = text[..code.as_ptr().addr() - text.as_ptr().addr()].matches('\n').count();
        let error = Error::ambiguous(format!("{} has two readings: {readings}", quote(code)));
        return Err(error.on_line(line.unwrap_or(1) + below));
    }
    Ok(None)
}

/// The matrix that starts at the opening, unless that is an interval at the start of a table.
fn read_from(
    opening: &Opening<'_>,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Option<ExactMatrix>, Error> {
    let text = opening.matrix;
    let (inside, after) =
        cells::group(text).ok_or_else(|| lists::unclosed(text, source, reader))?;
    if let Some(combine) = opening.pair {
        let rows = lists::inside(inside, false, source, reader)?.rows;
        return read_pair(&rows, after, combine, source, reader).map(Some);
    }
    let element = match opening.close(after, source) {
        Ok(element) => element,
        Err(error) if opening.is_code => return Err(error),
        Err(_) => {
            let rows = lists::one_a_line(text, source, reader)?;
            return rows.map(|rows| source.plain_matrix(&rows, false, reader)).transpose();
        }
    };
    let Layout { rows, has_only_commas } =
        lists::inside(inside, opening.is_python, source, reader)?;
    let mut notes = Vec::new();
    // Alone and unnamed, `[a, b]` is an interval: a row of two numbers has no eigenvalues.
    let is_pair = matches!(&rows[..], [only] if only.len() == 2)
        && !inside.trim_start().starts_with(['[', '{']);
    if !opening.is_code && is_pair && inside.contains(',') && text.starts_with('[') {
        if reader.square {
            return Ok(None);
        }
        if Entry::parse(text).is_ok() {
            notes.push(format!("{} is a row (write an interval as a..b)", quote(text)));
        }
    }
    let has_third_axis =
        opening.nests_axes && rows.iter().flatten().any(|cell| cell.starts_with('['));
    let parse = |cell: &str| {
        if opening.nests_axes && cell.starts_with('[') {
            return Err(Error::syntax("the array has more than two axes; write one matrix"));
        }
        element.check(element::parse(cells::unquote(cell))?, cell)
    };
    let matrix = match element {
        Element::Any if !has_third_axis => source.plain_matrix(&rows, false, reader),
        _ => source.matrix(&rows, reader, parse),
    };
    // Only now is it known which definitions the entries use.
    if has_only_commas {
        notes.extend(check_operators(inside, opening, source)?);
    }
    Ok(Some(matrix?.with_assumed(notes.into_iter().map(|text| Note::new(text, "")))))
}

/// The matrix, if the text is in brackets and not a table.
pub(super) fn read(source: &Source<'_>, reader: &Reader) -> Result<Option<ExactMatrix>, Error> {
    let Some(opening) = code::opening(source)? else { return Ok(None) };
    let Some(matrix) = read_from(&opening, source, reader)? else { return Ok(None) };
    let is_code = |line: &&str| source.uses_names() && titles::may_set_a_name(line);
    if let Some(line) = opening.titles.lines().find(is_code) {
        return Err(source.refuse(line, "is not a definition, which is a name, = and a value"));
    }
    Ok(Some(matrix.with_skipped(titles::skip(opening.titles.lines(), source)?)))
}
