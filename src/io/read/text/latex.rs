//! A matrix in LaTeX. Each cell is translated to the notation of an entry.

use super::source::{Row, Source};
use super::{cells, titles};
use crate::Error;
use crate::exact::ExactMatrix;
use crate::io::read::reader::Reader;
use crate::scalar::text::{Entry, quote};

const BEGIN: &str = "\\begin{";
/// The environments of a matrix. `vmatrix` and `Vmatrix` are its determinant and its norm.
const MATRICES: [&str; 9] = [
    "matrix",
    "pmatrix",
    "bmatrix",
    "Bmatrix",
    "smallmatrix",
    "psmallmatrix",
    "bsmallmatrix",
    "array",
    "tabular",
];
/// The environments and commands that only set a formula.
const FORMULAS: [&str; 6] = ["equation", "align", "aligned", "gather", "displaymath", "center"];
const DELIMITERS: [&str; 17] = [
    "$",
    "\\[",
    "\\]",
    "\\(",
    "\\)",
    "\\left(",
    "\\left[",
    "\\right)",
    "\\right]",
    "\\bigl(",
    "\\bigr)",
    "\\displaystyle",
    "\\nonumber",
    "\\quad",
    "\\,",
    "\\;",
    "&",
];
const RULES: [&str; 4] = ["\\hline", "\\toprule", "\\midrule", "\\bottomrule"];
/// Commands within a cell, and what they stand for. Spacing stays a space, so digits never join.
const COMMANDS: [(&str, &str); 23] = [
    ("$", " "),
    ("~", " "),
    ("\\,", " "),
    ("\\;", " "),
    ("\\:", " "),
    ("\\!", " "),
    ("\\ ", " "),
    ("\\phantom{-}", " "),
    ("\\hphantom{-}", " "),
    ("\\displaystyle", " "),
    ("\\left", ""),
    ("\\right", ""),
    ("\\pm", "±"),
    ("\\%", "%"),
    ("\\times", "*"),
    ("\\cdot ", "*"),
    ("\\cdot1", "*1"),
    ("\\mathrm{i}", "i"),
    ("\\mathrm{j}", "i"),
    ("\\imath", "i"),
    ("\\dfrac", "\\frac"),
    ("\\tfrac", "\\frac"),
    ("{-}", "-"),
];

/// The argument of a command, which is a group in braces or one digit, and the rest.
fn argument(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    match text.bytes().next()? {
        b'{' => cells::group(text),
        b'0'..=b'9' => Some(text.split_at(1)),
        _ => None,
    }
}

/// The cell with `(a)/b` for `\frac{a}{b}`, if every denominator is a plain number.
fn without_fractions(mut cell: &str) -> Option<String> {
    let mut plain = String::new();
    while let Some((before, rest)) = cell.split_once("\\frac") {
        let (numerator, rest) = argument(rest)?;
        let (denominator, rest) = argument(rest)?;
        if !denominator.trim().bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return None;
        }
        let times = if rest.trim_start().starts_with(['i', 'j']) { "*" } else { "" };
        plain += &format!("{before}({numerator})/{denominator} {times}");
        cell = rest;
    }
    Some(plain + cell)
}

fn entry(cell: &str) -> Result<Entry, Error> {
    let bare = cells::inside(cell).filter(|_| cell.starts_with('{')).unwrap_or(cell);
    let translate = |text: String, (command, plain): &(&str, &str)| {
        if text.contains(command) { text.replace(command, plain) } else { text }
    };
    match without_fractions(&COMMANDS.iter().fold(bare.to_owned(), translate)) {
        Some(plain) => Entry::parse(&plain),
        None => Err(Error::syntax(format!("{} is not a fraction of numbers", quote(cell)))),
    }
}

/// The text after any delimiters, labels and environments of formulas at its start.
fn after_setting(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let environment = || {
            let (name, rest) =
                argument(text.strip_prefix("\\begin").or(text.strip_prefix("\\end"))?)?;
            FORMULAS.contains(&name.trim_end_matches('*')).then_some(rest)
        };
        let label = || Some(argument(text.strip_prefix("\\label")?)?.1);
        let delimiter = DELIMITERS.iter().find_map(|delimiter| text.strip_prefix(delimiter));
        match delimiter.or_else(environment).or_else(label) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// Checks that the text before the environment only names the matrix, and gives the notes on it.
fn check_before(before: &str, source: &Source<'_>) -> Result<Vec<String>, Error> {
    let is_title = |line: &&str| {
        line.trim().is_empty()
            || (line.contains(' ')
                && line.starts_with(char::is_alphabetic)
                && !line.contains(['\\', '$', '=']))
    };
    let above: Vec<_> = before
        .split_inclusive('\n')
        .take_while(|line| line.ends_with('\n'))
        .take_while(is_title)
        .collect();
    let formula = after_setting(&before[above.iter().map(|line| line.len()).sum()..]);
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_alphabetic() || c == '\\') && !name.contains("frac")
    };
    let rest = match formula.split_once('=') {
        Some((name, value)) if is_name(name) && !name.trim().contains('\n') => after_setting(value),
        _ => formula,
    };
    if !rest.is_empty() {
        return Err(source.refuse(rest, "stands before the matrix and may change it"));
    }
    titles::skip(above, source)
}

/// The rows between `\\`, without rules and the extra space of `\\[2pt]`.
fn rows<'a>(body: &'a str, source: &Source<'_>, reader: &Reader) -> Result<Vec<Row<'a>>, Error> {
    let mut rows = Vec::new();
    for line in body.split("\\\\") {
        let is_length =
            |text: &str| ["pt", "ex", "em", "mm"].iter().any(|unit| text.ends_with(unit));
        let space =
            cells::group(line).filter(|(length, _)| line.starts_with('[') && is_length(length));
        let mut line = space.map_or(line, |(_, rest)| rest).trim();
        while let Some(rest) = RULES.iter().find_map(|rule| line.strip_prefix(rule)) {
            line = rest.trim_start();
        }
        if !line.is_empty() {
            rows.push(Row::from_iter(line.split('&').map(str::trim)));
        }
        let size = rows.last().map_or(0, Vec::len).max(rows.len());
        if size > reader.max_order {
            return Err(reader.too_large(size).on_line(source.line(line)));
        }
    }
    Ok(rows)
}

pub(super) fn read(source: &Source<'_>, reader: &Reader) -> Result<Option<ExactMatrix>, Error> {
    let text: &str = &source.text;
    if !text.contains('\\') {
        return Ok(None);
    }
    let mut environments = text.match_indices(BEGIN).filter_map(|(at, _)| {
        let (name, rest) = text[at + BEGIN.len()..].split_once('}')?;
        (!FORMULAS.contains(&name.trim_end_matches('*'))).then_some((at, name, rest))
    });
    let Some((at, name, rest)) = environments.next() else { return Ok(None) };
    if !MATRICES.contains(&name.trim_end_matches('*')) {
        return Err(source.refuse(&text[at..], "is not the environment of a matrix; use pmatrix"));
    }
    let skipped = check_before(&text[..at], source)?;
    let Some((body, after)) = rest.split_once(&format!("\\end{{{name}}}")) else {
        return Err(source.refuse(&text[at..], "is never closed; the file may be truncated"));
    };
    let after = after_setting(after_setting(after).trim_start_matches(['.', ',', ';']));
    if !after.is_empty() {
        return Err(source.refuse(after, "follows the matrix; the file must hold one plain matrix"));
    }
    // These environments start with the alignment of their columns.
    let is_aligned = matches!(name, "array" | "tabular") || name.ends_with('*');
    let alignment = cells::group(body.trim_start()).filter(|(columns, _)| {
        is_aligned && columns.contains(['l', 'c', 'r']) && !columns.contains(['@', '>', '<', '\\'])
    });
    let rows = rows(alignment.map_or(body, |(_, rest)| rest), source, reader)?;
    if rows.is_empty() {
        return Err(source.refuse(&text[at..], "holds no entries"));
    }
    Ok(Some(source.matrix(&rows, reader, entry)?.with_skipped(skipped)))
}
