//! The sign `%`: a comment in MATLAB and LaTeX, a percentage on paper and in spreadsheets, and an
//! operator in Python, Julia and R.
//!
//! Where its own line does not show which it is, the other signs of the file must.

use std::collections::BTreeSet;

use super::{cells, quotes};
use crate::Error;
use crate::expression::{is_built_in, mentions, names_in};
use crate::io::read::reader::Reader;
use crate::scalar::text::quote;

/// What may follow a percentage at once, and starts no comment.
const CELL_ENDS: [char; 8] = [',', ';', '"', ')', ']', '}', '>', '|'];
/// This much of a line on each side of a sign is looked at, so that a long row takes linear time.
const CONTEXT: usize = 200;

/// What follows the first sign of R's operators.
const R_OPERATORS: [&str; 6] = ["*%", "/%", "^%", "o%", "x%", ">%"];
/// Only Python and R build a matrix with these calls.
const CALLS: [&str; 3] = ["array(", "Matrix(", "(c("];

/// What the whole file shows.
struct File<'a> {
    names: BTreeSet<&'a str>,
    has_calls: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Comment,
    Percentage,
    /// It stays for the parsers: a radius in percent, or a part of a title.
    Kept,
    /// A comment, or else a percentage or an operator.
    Doubtful,
    /// It follows a radius and comes before words, which people write in both senses.
    Unsettled,
}

/// The names that the file or the caller defines.
fn defined_names<'a>(lines: &[&'a str], reader: &'a Reader) -> BTreeSet<&'a str> {
    let code = lines.iter().map(|line| line.split('%').next().unwrap_or_default());
    let statements = code.chain(reader.parameters.iter().map(String::as_str));
    let before_equals = statements.flat_map(|text| text.rsplit('=').skip(1));
    let inherited = reader.inherited.definitions.iter().map(|definition| definition.name.as_str());
    before_equals.filter_map(|text| names_in(text).last()).chain(inherited).collect()
}

fn is_title(line: &str) -> bool {
    line.trim_start().starts_with(char::is_alphabetic) && !line.contains(['=', '['])
}

/// Whether the text ends in the radius of `midpoint ± radius`, which may be a product.
fn ends_in_radius(text: &str) -> bool {
    let text = text.replace(" * ", "*").replace(" / ", "/");
    let (mut depth, mut start) = (0, text.len());
    for (at, c) in text.char_indices().rev() {
        depth += i32::from(c == ')') - i32::from(c == '(');
        let is_exponent_sign = "+-".contains(c) && text[..at].ends_with(['e', 'E', '^']);
        let is_part = c.is_alphanumeric() || "._*/^()".contains(c) || is_exponent_sign;
        if depth < 0 || (depth == 0 && !is_part) {
            break;
        }
        start = at;
    }
    start < text.len() && ["±", "+/-"].iter().any(|sign| text[..start].trim_end().ends_with(sign))
}

/// What the text around the sign at `at` shows of it.
fn classify(line: &str, at: usize, is_statement: bool, file: &File<'_>) -> Sign {
    let start = line[..at].char_indices().nth_back(CONTEXT).map_or(0, |(start, _)| start);
    let (spaced, rest) = (&line[start..at], &line[at + 1..]);
    let rest = &rest[..rest.char_indices().nth(CONTEXT).map_or(rest.len(), |(end, _)| end)];
    let (before, after) = (spaced.trim_end(), rest.trim());

    let is_prose = mentions(after).any(|word| !file.names.contains(word) && !is_built_in(word));
    let ends_cell = after.starts_with(CELL_ENDS);
    let may_be_comment = spaced.ends_with([' ', '\t', ';', ']']) || spaced.ends_with("\\\\");
    let is_digit = |c: char| c.is_ascii_digit() || c == '.';
    let follows_number = before.ends_with(is_digit) && !before.ends_with("..");
    let follows_operand =
        follows_number || before.ends_with(|c: char| c.is_alphanumeric() || ")]}".contains(c));
    let next_is_percentage = after.starts_with(|c| is_digit(c) || c == '-')
        && after.trim_start_matches(|c| is_digit(c) || "-, ".contains(c)).starts_with('%');
    let is_operator = R_OPERATORS.iter().any(|name| rest.starts_with(name))
        || (file.has_calls && before.ends_with(')'));

    if ends_in_radius(before) {
        let is_tolerance = !is_prose || ends_cell || after.starts_with('%');
        if is_tolerance { Sign::Kept } else { Sign::Unsettled }
    } else if follows_number
        && (!may_be_comment || ends_cell || (next_is_percentage && !is_statement))
    {
        if is_prose && !ends_cell && !next_is_percentage { Sign::Kept } else { Sign::Percentage }
    } else if !may_be_comment || after.starts_with([',', ';', '"']) || before.ends_with(" in") {
        Sign::Kept
    } else if !follows_operand {
        Sign::Comment
    } else if after.is_empty() {
        if follows_number { Sign::Doubtful } else { Sign::Kept }
    } else if is_operator {
        Sign::Unsettled
    } else if is_prose || before.ends_with(']') || !after.contains(char::is_alphanumeric) {
        Sign::Comment
    } else {
        Sign::Doubtful
    }
}

fn two_readings(line: &str, at: usize) -> Error {
    let operand = line[..at].trim_end().rsplit([' ', '\t', ',', ';']).next().unwrap_or_default();
    Error::ambiguous(format!(
        "{} is not a number as it stands: % may start a comment, or be a percent sign or an \
         operator; start a comment with #, and end a percentage's line or cell with its sign, as in 5%",
        quote(cells::span(line, operand, &line[at..]))
    ))
}

/// Cuts each line at the `%` that starts its comment.
pub(super) fn drop_comments(lines: &mut [&str], reader: &Reader) -> Result<(), Error> {
    let mut code = lines.iter().map(|line| line.split('%').next().unwrap_or_default());
    let has_calls = code.any(|code| CALLS.iter().any(|call| code.contains(call)));
    let file = File { names: defined_names(lines, reader), has_calls };
    let is_latex = lines.iter().any(|line| line.contains("\\begin{"));
    let mut has_comments = is_latex;
    let (mut first_percentage, mut doubtful) = (None, Vec::new());
    for (number, line) in lines.iter_mut().enumerate() {
        let whole = *line;
        if whole.trim_start().starts_with('%') {
            (*line, has_comments) = ("", true);
            continue;
        }
        let is_statement = whole.split('%').next().is_some_and(|code| code.contains('='));
        let (is_title, mut is_doubtful) = (is_title(whole), false);
        for at in quotes::unquoted(whole, '%') {
            match classify(whole, at, is_statement, &file) {
                Sign::Comment => {
                    // What may be a comment already can show nothing about the file.
                    (*line, has_comments) = (&whole[..at], has_comments || !is_doubtful);
                    break;
                }
                Sign::Percentage if !is_doubtful => {
                    if first_percentage.is_none_or(|(_, _, in_title)| in_title) {
                        first_percentage = Some((number, at, is_title));
                    }
                }
                Sign::Doubtful if !is_doubtful => {
                    doubtful.push((number, at));
                    is_doubtful = true;
                }
                Sign::Unsettled => return Err(two_readings(whole, at).on_line(number + 1)),
                Sign::Percentage | Sign::Doubtful | Sign::Kept => {}
            }
        }
    }
    let refuse =
        |lines: &[&str], number: usize, at| two_readings(lines[number], at).on_line(number + 1);
    if let (true, Some((number, at, false))) = (has_comments, first_percentage) {
        return Err(refuse(lines, number, at));
    }
    for (number, at) in doubtful {
        let is_last_cell = lines[number][at + 1..].trim().is_empty();
        if is_latex || (has_comments && !is_last_cell) {
            lines[number] = &lines[number][..at];
        } else if has_comments || first_percentage.is_none() || !is_last_cell {
            return Err(refuse(lines, number, at));
        }
    }
    Ok(())
}
