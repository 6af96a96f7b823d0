//! The entries and constructors of INTLAB and of Octave's interval package. Their displays are laid
//! out as MATLAB's.

use super::cells;
use super::source::Row;
use crate::Error;
use crate::scalar::text::{Entry, Number, quote};

/// What a constructor makes of the entries of its two arguments.
pub(super) type Combine = fn(Entry, Entry) -> Result<Entry, Error>;

pub(super) fn constructor(name: &str) -> Option<Combine> {
    match name {
        "infsup" | "infsupdec" => Some(Entry::between),
        "midrad" => Some(Entry::around),
        _ => None,
    }
}

/// Whether a number in the text ends in underscores, as `2.00__` does.
pub(super) fn has_underscores(text: &str) -> bool {
    let is_digits = |word: &str| {
        word.contains('.')
            && word.contains('_')
            && word.chars().all(|c| c.is_ascii_digit() || "._+-ei".contains(c))
    };
    text.contains('_') && text.split_whitespace().any(is_digits)
}

/// A signed number with underscores for its unknown digits, widened by one unit of the last known.
fn uncertain(text: &str) -> Result<Entry, Error> {
    let (digits, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let known = digits.trim_end_matches(['_', '.']);
    let is_plain =
        known.trim_start_matches(['+', '-', ' ']).chars().all(|c| c.is_ascii_digit() || c == '.');
    if !is_plain || !known.ends_with(|c: char| c.is_ascii_digit()) {
        return Err(Error::syntax(format!(
            "{} does not show an interval; display it with infsup",
            quote(text)
        )));
    }
    let unknown = digits[known.len()..].replace('_', "0");
    let zeros = known[..known.len() - 1].chars().filter_map(|c| match c {
        '.' => Some('.'),
        _ => c.is_ascii_digit().then_some('0'),
    });
    let unit = format!("{}1{unknown}{exponent}", String::from_iter(zeros));
    Entry::around(Entry::parse(&format!("{known}{unknown}{exponent}"))?, Entry::parse(&unit)?)
}

/// An entry of a display. Plain digits stand for an interval too: one unit of the last, each way.
pub(super) fn entry(cell: &str) -> Result<Entry, Error> {
    if cell.starts_with(['[', '<']) {
        return Entry::parse(cell);
    }
    let Some(parts) = cell.strip_suffix('i') else { return uncertain(cell) };
    let real = cells::split(parts, |byte| byte == b' ').next().unwrap_or_default();
    Entry::from_parts(uncertain(real)?, uncertain(parts[real.len()..].trim())?)
        .ok_or_else(|| Error::syntax(format!("{} is not a number", quote(cell))))
}

/// An entry of Octave's interval package, which displays a point as `[2]` or `[2]_com`.
pub(super) fn interval_or_point(cell: &str) -> Result<Entry, Error> {
    match cells::group(cell).filter(|_| cell.starts_with('[')) {
        Some((point, decoration)) if Number::parse(point.trim()).is_ok() => {
            Entry::parse(&format!("[{point}, {point}]{decoration}"))
        }
        _ => Entry::parse(cell),
    }
}

/// Whether every cell is in brackets, as that package has them. Beside plain numbers, `[1]` is the
/// index that R prints before a vector.
pub(super) fn are_intervals(rows: &[Row<'_>]) -> bool {
    rows.iter().flatten().all(|cell| cell.starts_with('['))
}
