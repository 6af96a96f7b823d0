//! The lines above a matrix: which may be skipped, and which may change it.

use super::source::Source;
use crate::Error;
use crate::scalar::text::{Entry, quote};

/// A heading is looked for in this many lines at the start of a file.
pub(super) const MAX_HEADING: usize = 64;

/// What interactive sessions print before a line of input.
const PROMPTS: [&str; 6] = [">>>", ">>", "julia>", "sage:", "-->", ">"];
/// The first words of lines of code that only set a session up.
const PREAMBLES: [&str; 8] = ["import", "from", "using", "pkg", "format", "clear", "clc", "close"];
/// Before a number, these make it a factor or an offset.
const SCALING: [&str; 20] = [
    "*",
    "×",
    "·",
    "x",
    "/",
    "÷",
    "±",
    "times",
    "scale",
    "scaled",
    "scaling",
    "factor",
    "multiply",
    "multiplied",
    "multiplier",
    "divide",
    "divided",
    "units",
    "offset",
    "shifted",
];
/// Before a number, these name a setting of the computation.
const SETTINGS: [&str; 7] = ["tol", "tolerance", "eps", "epsilon", "accuracy", "step", "dt"];
/// These may stand between such a word and its number.
const FILLERS: [&str; 11] = ["by", "of", "is", "with", ":", "=", "(", ",", ";", "\"", "-"];
/// These say that the numbers below are not the entries as they stand.
const CHANGING: [&str; 9] = [
    "thousands",
    "millions",
    "billions",
    "percent",
    "transposed",
    "negated",
    "triplets",
    "nnz",
    "intval",
];

/// The line without the prompt of a session: `>>`, `In [1]:`, `Out[1]=`, `octave:1>`.
pub(super) fn without_prompt(line: &str) -> &str {
    let line = line.trim_start();
    let numbered = ["In [", "In[", "Out[", "octave:"].iter().find_map(|start| {
        let rest = line.strip_prefix(start)?.trim_start_matches(|c: char| c.is_ascii_digit());
        ["]:=", "]:", "]=", ">"].iter().find_map(|end| rest.strip_prefix(end))
    });
    let plain = || PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt));
    numbered.or_else(plain).unwrap_or(line).trim_start()
}

/// Whether the text names a variable, perhaps with its type: `A`, `s.K`, `const A`, `J(x)`.
pub(super) fn is_name(text: &str) -> bool {
    let call = text.trim_end().strip_suffix(')').and_then(|call| call.split_once('('));
    let is_point =
        |arguments: &str| arguments.chars().all(|c| c.is_alphanumeric() || "_., ".contains(c));
    let text = call.filter(|(_, arguments)| is_point(arguments)).map_or(text, |(name, _)| name);
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || "_. :".contains(c))
}

/// Whether the line is a rule, a spreadsheet's `sep=`, or code that leaves the matrix as it is.
pub(super) fn is_known(line: &str) -> bool {
    let code = without_prompt(line).trim_end();
    let is_kind = matches!(code, "Diagonal Matrix" | "Permutation Matrix" | "sep=;" | "sep=,");
    // Fortran prints stars for each number that overflows its field.
    let is_rule =
        code.len() >= 3 && code.chars().all(|c| "-=_*+ \t,;".contains(c)) && !code.contains("** ");
    let is_echo = code.len() < line.trim().len() && is_name(code);
    let first = code.split([' ', ';']).next().unwrap_or_default();
    let is_preamble =
        PREAMBLES.contains(&first) && !code.contains(|c: char| c == '=' || c.is_ascii_digit());
    code.is_empty()
        || is_kind
        || is_rule
        || is_echo
        || is_preamble
        || code.strip_suffix('=').is_some_and(is_name)
}

/// Whether the line, which is no definition, may yet decide the value of a name: it assigns, goes
/// on with the line above, or branches.
pub(super) fn may_set_a_name(line: &str) -> bool {
    const KEYWORDS: [&str; 9] =
        ["if", "else", "elseif", "elif", "while", "switch", "end", "def", "function"];
    let code = without_prompt(line).trim_end().trim_end_matches(';');
    let first = code.split([' ', ':', '(']).next().unwrap_or_default();
    !is_known(line)
        && (code.contains('=')
            || code.starts_with(['+', '-', '*', '/', '^', '±'])
            || code.ends_with(['+', '-'])
            || KEYWORDS.contains(&first))
}

fn is_number(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit())
}

/// The words, numbers and single symbols of a line in lower case.
fn tokens(line: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), line.trim_start());
    while let Some(first) = rest.chars().next() {
        let end = match first {
            '0'..='9' => rest.find(|c: char| !c.is_ascii_digit() && c != '.'),
            // `x1` is a name, and `x1000` a factor.
            'x' if rest.starts_with("x100") => Some(1),
            _ if first.is_alphabetic() => rest.find(|c: char| !c.is_alphanumeric() && c != '_'),
            _ => Some(first.len_utf8()),
        };
        let (token, later) = rest.split_at(end.unwrap_or(rest.len()));
        tokens.push(token);
        rest = later.trim_start();
    }
    tokens
}

/// Whether the line has a power of ten: `10^3`, `10³`, `1e-3`.
fn has_power(line: &str) -> bool {
    let is_power = |(at, mark): (usize, &str)| {
        let (before, after) = (&line[..at], &line[at + mark.len()..]);
        if mark != "e" {
            return before.trim_end().ends_with("10") && (mark != "*" || after.starts_with('*'));
        }
        let stem = before.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let stands_alone = !stem.trim_end_matches('x').ends_with(char::is_alphabetic);
        stem.len() < before.len() && stands_alone && is_number(after.trim_start_matches(['+', '-']))
    };
    line.match_indices(|c| "e^*⁻¹²³⁴⁵⁶⁷⁸⁹".contains(c)).any(is_power)
}

/// Whether a number on the line is a factor. Those in `3 x 3` and `1/2/2024` are not.
fn has_factor(tokens: &[&str]) -> bool {
    // In `x = 1` the letter is a variable.
    let is_kept =
        |&at: &usize| !FILLERS.contains(&tokens[at]) && !tokens[at..].starts_with(&["x", "="]);
    let tokens: Vec<_> = (0..tokens.len()).filter(is_kept).map(|at| tokens[at]).collect();
    (0..tokens.len()).filter(|&at| SCALING.contains(&tokens[at])).any(|at| {
        let before = at > 0 && is_number(tokens[at - 1]);
        let after = tokens.get(at + 1).is_some_and(|token| is_number(token));
        match tokens[at] {
            "x" | "×" | "/" if before => at + 1 == tokens.len(),
            "*" | "·" | "times" => before || after,
            _ => after,
        }
    })
}

/// Whether a name such as `scale` suggests that its value is a factor on the matrix.
pub(super) fn names_a_factor(name: &str) -> bool {
    name.len() > 1 && SCALING.contains(&name.to_lowercase().as_str())
}

/// The line without the settings that it records, such as `n = 2` or `tolerance 1e-6`. They
/// describe how the matrix was made, unless their name says that they scale it.
fn without_settings(line: &str) -> String {
    let spaced = line.replace('=', " = ").replace([',', ';', '(', ')'], " ");
    let mut words = Vec::new();
    for word in spaced.split_whitespace() {
        let is_value = Entry::parse(word).is_ok() && word.contains(|c: char| c.is_ascii_digit());
        match words[..] {
            [.., name, "="] if is_value && is_name(name) => words.truncate(words.len() - 1),
            [.., name] if is_value && SETTINGS.contains(&name.trim_end_matches(':')) => {}
            _ => words.push(word),
        }
    }
    words.join(" ")
}

/// Why the line cannot be skipped, if it cannot.
fn objection(line: &str) -> Option<&'static str> {
    let lower = without_prompt(line).to_lowercase();
    let (tokens, rest) = (tokens(&lower), without_settings(&lower));
    match tokens[..] {
        _ if has_power(&rest) || has_factor(&tokens) => Some("may scale the matrix"),
        _ if tokens.iter().any(|token| CHANGING.contains(token)) => Some("may change the matrix"),
        [_, "=", ..] if rest.contains(['=', '+', '-']) => Some("defines a variable"),
        [_, ":", "=", ..] | [_, "<", "-", ..] => Some("defines a variable"),
        ["columns", number, "through" | "and", ..] if is_number(number) => {
            Some("heads a part of the matrix")
        }
        _ if tokens.windows(2).any(|pair| pair == ["in", "%"]) => Some("may scale the matrix"),
        [] | ["-" | "+"] | [.., "(" | "^" | "/" | "\\"] | [.., "=", "-"] => {
            Some("may change the matrix")
        }
        _ if lower.replace(' ', "").contains(":,:") => {
            Some("heads a slice of an array with more axes")
        }
        _ => None,
    }
}

fn refuse(line: &str, objection: &str, source: &Source<'_>) -> Error {
    source.refuse(line, objection).with_hint("write out the entries, or put # before a mere title")
}

/// Refuses column labels that hold a power of ten, such as `k (10^3)`.
pub(super) fn check_header(line: &str, source: &Source<'_>) -> Result<(), Error> {
    if has_power(&line.to_lowercase()) {
        Err(refuse(line, "may scale the matrix", source))
    } else {
        Ok(())
    }
}

/// The notes on skipping these lines, unless one of them may change the matrix.
pub(super) fn skip<'a>(
    lines: impl IntoIterator<Item = &'a str>,
    source: &Source<'_>,
) -> Result<Vec<String>, Error> {
    let mut notes = Vec::new();
    for line in lines.into_iter().filter(|line| !is_known(line)) {
        if let Some(objection) = objection(line) {
            return Err(refuse(line, objection, source));
        }
        notes.push(format!("line {} as a title: {}", source.line(line), quote(line)));
    }
    Ok(notes)
}

/// Refuses a misspelt Matrix Market banner. As a comment, it would leave the sizes and the indices
/// below it to be read as entries.
pub(super) fn check_banner(text: &str) -> Result<(), Error> {
    const FORMATS: [&str; 2] = ["coordinate", "array"];
    const OTHERS: [&str; 8] =
        ["matrix", "real", "complex", "integer", "pattern", "general", "symmetric", "hermitian"];
    const MAX_WORDS: usize = 7;

    let is_banner = |line: &str| {
        let words: Vec<_> =
            line.split_whitespace().take(MAX_WORDS + 1).map(str::to_lowercase).collect();
        let count =
            |known: &[&str]| words.iter().filter(|word| known.contains(&word.as_str())).count();
        let is_marked = words.first().is_some_and(|first| first.starts_with("%%matrixm"));
        is_marked
            || (words.len() <= MAX_WORDS && count(&FORMATS) == 1 && count(&OTHERS) >= 3)
            || (line.starts_with('%')
                && words.len() == 5
                && count(&FORMATS) == 1
                && count(&OTHERS) == 2)
    };
    match text.lines().take(MAX_HEADING).zip(1..).find(|(line, _)| is_banner(line)) {
        Some((line, number)) => {
            let cause =
                "is not a Matrix Market banner, which is first and starts with %%MatrixMarket";
            Err(Error::syntax(format!("{} {cause}", quote(line))).on_line(number))
        }
        None => Ok(()),
    }
}
