//! Comments and continued lines.
//!
//! Text is dropped only if it is a comment in every language that the file could be in. Each line
//! keeps its number: the end of one that is continued becomes `\r`, which separates no rows.

use std::borrow::Cow;

use super::{percent, quotes};
use crate::Error;
use crate::io::read::reader::Reader;
use crate::scalar::text::quote;

/// A text with none of these has nothing to drop.
const MARKS: [&str; 10] = ["#", "%", "//", "/*", "(*", "```", "\"\"\"", "'''", "...", "\\"];
/// What makes a whole line a comment, apart from `%`.
const LINE_COMMENTS: [&str; 5] = ["#", "//", "\"#", "\"%", "```"];
/// The comments that start a line and run to a closing mark, in C, Mathematica, Python and Julia.
const CLOSED_COMMENTS: [(&str, &str); 5] =
    [("/*", "*/"), ("(*", "*)"), ("\"\"\"", "\"\"\""), ("'''", "'''"), ("#=", "=#")];

fn refuse(error: fn(String) -> Error, lines: &[&str], at: usize, cause: &str) -> Error {
    error(format!("{} {cause}", quote(lines[at]))).on_line(at + 1)
}

fn unclosed(lines: &[&str], at: usize) -> Error {
    refuse(Error::syntax, lines, at, "opens a comment that is never closed")
}

fn has_code(line: &str) -> bool {
    !line.trim().is_empty() && !line.trim_start().starts_with('#')
}

/// The last line of the block that MATLAB's `%{` or Octave's `#{` opens at `first`. They nest.
fn end_of_block(lines: &[&str], first: usize) -> Result<usize, Error> {
    let mut depth = 0;
    for (at, line) in lines.iter().enumerate().skip(first) {
        match line.trim() {
            "%{" | "#{" => depth += 1,
            "%}" | "#}" if depth == 1 => return Ok(at),
            "%}" | "#}" => depth -= 1,
            _ => {}
        }
    }
    Err(unclosed(lines, first))
}

/// The last line of the closed comment that starts the line `first`, if one does.
///
/// Julia's `#=` is also how a banner starts in Python, where it ends with its line. So one that
/// meets another `#=` or the end of the file before its `=#` is a banner.
fn end_of_closed_comment(lines: &[&str], first: usize) -> Result<Option<usize>, Error> {
    let start = lines[first].trim_start();
    let Some((open, close)) = CLOSED_COMMENTS.iter().find(|(open, _)| start.starts_with(open))
    else {
        return Ok(None);
    };
    let is_julia = *open == "#=";
    for at in first..lines.len() {
        let line = if at == first { &start[open.len()..] } else { lines[at] };
        if is_julia && at > first && line.trim_start().starts_with(open) {
            return Ok(None);
        }
        let Some((inside, after)) = line.split_once(close) else { continue };
        if is_julia && at == first {
            return Ok(None);
        }
        if is_julia && inside.contains('#') && lines[first..=at].iter().any(|line| has_code(line)) {
            let cause = "has two readings: it opens a block in Julia, and is one line elsewhere; \
                         put # before each line of a comment";
            return Err(refuse(Error::ambiguous, lines, first, cause));
        }
        if has_code(after) {
            let cause = "goes on after a comment; give the comment lines of its own";
            return Err(refuse(Error::syntax, lines, at, cause));
        }
        return Ok(Some(at));
    }
    if is_julia { Ok(None) } else { Err(unclosed(lines, first)) }
}

fn drop_blocks(lines: &mut [&str]) -> Result<(), Error> {
    let mut at = 0;
    while at < lines.len() {
        let last = match lines[at].trim() {
            "%{" | "#{" => Some(end_of_block(lines, at)?),
            _ => end_of_closed_comment(lines, at)?,
        };
        if let Some(last) = last {
            lines[at..=last].fill("");
            at = last;
        }
        at += 1;
    }
    Ok(())
}

/// Whether the text starts with what a spreadsheet shows in place of a number, in any language:
/// `#N/A`, `#DIV/0!`, `#NV`, or `####` in a narrow column. `before` is the line up to there.
fn is_failed_cell(before: &str, text: &str) -> bool {
    let cell = text.split([',', ';', '\t', ' ']).next().unwrap_or_default();
    let Some(name) = cell.strip_prefix('#') else { return false };
    let next = text[cell.len()..].strip_prefix([',', ';', '\t']);
    let has_neighbour = before.ends_with([';', '\t']) || next.is_some();
    let precedes_number =
        next.is_some_and(|next| next.starts_with(|c: char| c.is_ascii_digit() || "-#".contains(c)));
    if name.len() > 1 && name.bytes().all(|byte| byte == b'#') {
        return has_neighbour
            && !text.contains(char::is_alphabetic)
            && !before.contains(['=', '[']);
    }
    !name.contains(char::is_lowercase)
        && (name.starts_with("N/")
            || name == "NV"
            || (name.len() > 2 && name.starts_with(char::is_uppercase) && precedes_number)
            || (name.len() > 2 && name.ends_with(['!', '?'])))
}

/// The line up to a comment that is no matter of `%`.
fn without_comment(line: &str) -> Result<&str, Error> {
    let start = line.trim_start();
    let is_comment = |at: &usize| {
        let (before, comment) = line.split_at(*at);
        // As in the label `Mode #1`.
        let is_number_sign = before.trim_end().ends_with(char::is_alphabetic)
            && comment[1..].starts_with(|c: char| c.is_ascii_digit())
            && !before.contains(['=', '['])
            && comment.contains([',', ';', '\t']);
        (before.ends_with([' ', '\t', ';', ']']) || before.ends_with("],"))
            && !is_number_sign
            && !comment[1..].trim_start().starts_with([',', ';', '"'])
            && !is_failed_cell(before, comment)
    };
    let at = if LINE_COMMENTS.iter().any(|mark| start.starts_with(mark)) {
        let is_cell = is_failed_cell("", start) || start.starts_with("#,");
        if is_cell { None } else { Some(line.len() - start.len()) }
    } else {
        quotes::unquoted(line, '#').find(is_comment)
    };
    let (code, comment) = line.split_at(at.unwrap_or(line.len()));
    let closed = comment.strip_prefix("#=").and_then(|inside| inside.split_once("=#"));
    let is_followed = |(_, after): (&str, &str)| has_code(after.trim_start_matches('='));
    // A `#=` after code that is not closed on its line hides the next ones from Julia alone.
    let is_open = closed.is_none() && comment.starts_with("#= ") && has_code(code);
    if (is_open || closed.is_some_and(is_followed)) && !code.contains("; %") {
        return Err(Error::ambiguous(format!(
            "{} has two readings: the comment ends at =# in Julia, and with its line elsewhere; \
             write it last, after # and a space",
            quote(comment)
        )));
    }
    Ok(code)
}

/// The line without the mark that continues it: MATLAB's `...` or Python's `\`. Outside a matrix
/// or a definition, and inside nested lists, dots stand for entries that were left out.
fn continued(line: &str, depth: isize, is_statement: bool) -> Option<&str> {
    let line = line.trim_end();
    let start = line.strip_suffix("...").or(line.strip_suffix('\\'))?;
    let may_continue = depth == 1 || (depth == 0 && is_statement);
    (may_continue && !start.trim().is_empty() && !start.ends_with(['\\', '.'])).then_some(start)
}

/// Joins the lines. `written` are the same with their comments.
fn join(lines: &[&str], written: &[&str]) -> Result<String, Error> {
    let mut text = String::with_capacity(lines.iter().map(|line| line.len() + 1).sum());
    let (mut depth, mut is_statement) = (0, false);
    for (at, line) in lines.iter().enumerate() {
        depth += line.matches(['[', '{']).count() as isize;
        depth -= line.matches([']', '}']).count() as isize;
        is_statement = line.contains('=') || (is_statement && text.ends_with('\r'));
        let is_comment = line.trim().is_empty() && !written[at].trim().is_empty();
        let ends_row = text.trim_end_matches(['\r', ' ', '\t']).ends_with([';', '[', '=']);
        if is_comment && text.ends_with('\r') && !ends_row {
            let cause = "has two readings after a continued line, which it may or may not end; \
                         move the comment";
            return Err(refuse(Error::ambiguous, written, at, cause));
        }
        let start = continued(line, depth, is_statement);
        text.push_str(start.unwrap_or(line));
        text.push(if start.is_some() { '\r' } else { '\n' });
    }
    text.pop();
    Ok(text)
}

/// The text without its comments, and with continued lines joined.
pub(super) fn strip<'a>(text: &'a str, reader: &Reader) -> Result<Cow<'a, str>, Error> {
    if !MARKS.iter().any(|mark| text.contains(mark)) {
        return Ok(text.into());
    }
    let written = Vec::from_iter(text.split('\n'));
    let mut lines = written.clone();
    drop_blocks(&mut lines)?;
    for (at, line) in lines.iter_mut().enumerate() {
        if !line.trim_start().starts_with('%') {
            *line = without_comment(line).map_err(|error| error.on_line(at + 1))?;
        }
    }
    if text.contains('%') {
        percent::drop_comments(&mut lines, reader)?;
    }
    join(&lines, &written).map(Cow::from)
}
