//! The code around a matrix in brackets: `A = np.array(` and `, dtype=float)`.
//!
//! Only calls that are known to keep every entry are passed over.

use super::element::Element;
use super::source::Source;
use super::{cells, intlab, labels, titles};
use crate::Error;

/// Constructors to which a list inside a row is a third axis, and not an interval.
const ARRAYS: [&str; 6] = ["array", "asarray", "asmatrix", "mat", "tensor", "DataFrame"];
/// The other constructors of NumPy, SciPy, SymPy, Sage, mpmath, python-flint, Julia and MATLAB.
const CONSTRUCTORS: [&str; 22] = [
    "matrix",
    "Matrix",
    "Array",
    "ImmutableMatrix",
    "csr_matrix",
    "csc_matrix",
    "coo_matrix",
    "csr_array",
    "csc_array",
    "coo_array",
    "arb_mat",
    "acb_mat",
    "fmpz_mat",
    "fmpq_mat",
    "sparse",
    "full",
    "sym",
    "intval",
    "interval",
    "interval.",
    "big.",
    "print",
];
const MODULES: [&str; 12] = [
    "np", "numpy", "sp", "scipy", "sparse", "sympy", "sym", "mp", "mpmath", "flint", "pd", "torch",
];
/// Sage's rings that hold any entry which it accepts for them.
const RINGS: [&str; 6] = ["ZZ,", "QQ,", "RR,", "CC,", "RDF,", "CDF,"];
/// Arguments that concern only the storage.
const STORAGE: [&str; 2] = ["order", "copy"];

/// The start of a matrix in brackets, and what the code before it says.
pub(super) struct Opening<'a> {
    /// The lines above the statement.
    pub titles: &'a str,
    /// The text from the opening bracket on.
    pub matrix: &'a str,
    /// Whether code leads to the bracket, which then cannot be the first cell of a table.
    pub is_code: bool,
    pub nests_axes: bool,
    /// Whether a call shows that the code is Python.
    pub is_python: bool,
    /// For a call with two matrices, what it makes of two entries.
    pub pair: Option<intlab::Combine>,
    calls: usize,
    element: Element,
}

/// Whether the text starts with a tuple of rows, and not with an entry in parentheses.
fn is_tuple(text: &str) -> bool {
    cells::group(text).is_some_and(|(inside, _)| {
        inside.trim_start().starts_with(['(', '['])
            && cells::split(inside, |byte| byte == b',').nth(1).is_some()
    })
}

/// The offset of the first bracket in the first `length` bytes that can open a matrix. After a
/// name, braces are part of a type and parentheses of a call.
fn find_bracket(code: &str, length: usize) -> Option<usize> {
    let opens = |&(at, bracket): &(usize, &str)| {
        let follows_name =
            code[..at].trim_end().ends_with(|c: char| c.is_alphanumeric() || c == '.');
        match bracket {
            "(" => !follows_name && is_tuple(&code[at..]),
            "{" => !code[..at].ends_with(char::is_alphanumeric),
            _ => true,
        }
    };
    code[..length].match_indices(['[', '{', '(']).find(opens).map(|(at, _)| at)
}

/// Whether the statement on this line goes on in the next.
fn continues(line: &str) -> bool {
    line.trim_end().ends_with('(')
}

impl<'a> Opening<'a> {
    /// Takes in one call, unless it may change the matrix.
    fn call(&mut self, path: &str) -> Option<()> {
        let mut name = path;
        while let Some((_, rest)) =
            name.split_once('.').filter(|(module, _)| MODULES.contains(module))
        {
            name = rest;
        }
        self.calls += 1;
        self.nests_axes |= ARRAYS.contains(&name) || (name == "matrix" && path.starts_with('n'));
        self.is_python |= self.nests_axes || name != path || name.ends_with("Matrix");
        // To SciPy's sparse constructors, a tuple is the values and their places.
        let takes_tuples = ARRAYS.contains(&name) || matches!(name, "matrix" | "Matrix");
        if self.matrix.starts_with('(') && !takes_tuples {
            return None;
        }
        if let Some(combine) = intlab::constructor(name) {
            self.pair = Some(combine);
        } else if name == "tensor" {
            self.restrict(Element::Single)?;
        } else if !ARRAYS.contains(&name) && !CONSTRUCTORS.contains(&name) {
            // `real(A)` is no conversion to a type, and `float(A)` is.
            self.restrict(Element::named(name).filter(|_| !name.eq_ignore_ascii_case("real"))?)?;
        }
        if self.pair.is_some() && self.calls != 1 { None } else { Some(()) }
    }

    /// Sets the type of the entries. Two types that may each change them are not followed.
    fn restrict(&mut self, element: Element) -> Option<()> {
        match (self.element, element) {
            (_, Element::Any) => {}
            (Element::Any, _) => self.element = element,
            _ => return None,
        }
        Some(())
    }

    /// Takes in the code before the bracket, unless it may change the matrix.
    fn open(&mut self, code: &str) -> Option<()> {
        let code = code.trim_end();
        let value = match code.split_once('=').or(code.split_once("<-")) {
            Some((name, value)) => titles::is_name(name).then_some(value)?,
            None => code,
        };
        let (calls, last) = value.rsplit_once('(').unwrap_or(("", value));
        if value.contains('(') {
            calls.split('(').try_for_each(|path| self.call(path.trim()))?;
        }
        match last.trim() {
            "" => Some(()),
            ring if self.calls > 0 && RINGS.contains(&ring) => Some(()),
            // Julia's typed literal. Mathematica's `Interval[` starts an entry.
            name if name == last.trim_start() && name != "Interval" && self.pair.is_none() => self
                .restrict(
                    Element::named(name)
                        .filter(|_| name.starts_with(char::is_uppercase) && name.len() > 2)?,
                ),
            _ => None,
        }
    }

    /// Checks that the text after the matrix only ends the statement, and gives the entries' type.
    pub fn close(&self, after: &str, source: &Source<'_>) -> Result<Element, Error> {
        let refuse = |text| {
            source
                .refuse(text, "follows the matrix")
                .advise("the file must hold one plain matrix, or {variable} must pick one")
        };
        let (mut rest, mut element) = (after, self.element);
        for call in 0..self.calls {
            let Some((arguments, later)) = rest.split_once(')') else {
                return Err(source.refuse(self.matrix, "stands in a call that is never closed"));
            };
            let mut arguments = cells::split(arguments, |byte| byte == b',').map(str::trim);
            if arguments.next() != Some("") {
                return Err(refuse(rest));
            }
            for argument in arguments.filter(|argument| !argument.is_empty()) {
                let (key, value) = argument.split_once('=').unwrap_or(("dtype", argument));
                // Only a single call may set the type, so that no other conversion is overlooked.
                match Element::named(value) {
                    Some(named)
                        if key.trim() == "dtype"
                            && call == 0
                            && (self.calls == 1 || matches!(element, Element::Any)) =>
                    {
                        element = named
                    }
                    _ if STORAGE.contains(&key.trim()) => {}
                    _ => {
                        return Err(
                            source.refuse(argument, "is an argument that may change the matrix")
                        );
                    }
                }
            }
            rest = later;
        }
        let is_filler = |c: char| c.is_whitespace() || c == ';';
        match rest.trim_matches(is_filler) {
            "" | "//MatrixForm" | "// MatrixForm" => Ok(element),
            text => Err(refuse(text)),
        }
    }
}

/// Finds the bracket that opens the matrix, below any titles. `None` means a table.
pub(super) fn opening<'a>(source: &'a Source<'_>) -> Result<Option<Opening<'a>>, Error> {
    let text: &str = &source.text;
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let mut statement = None;
    for line in source.lines() {
        let code = titles::without_prompt(line);
        let (first_line, start) = *statement.get_or_insert((offset(line), offset(code)));
        let Some(at) = find_bracket(&text[offset(code)..], code.len()) else {
            if !labels::is_title(code) && !titles::is_known(line) {
                return Ok(None);
            }
            statement = statement.filter(|_| continues(code));
            continue;
        };
        let (before, matrix) = text[start..].split_at(offset(code) + at - start);
        let mut opening = Opening {
            titles: &text[..first_line],
            matrix,
            is_code: !before.trim().is_empty(),
            nests_axes: false,
            is_python: false,
            pair: None,
            calls: 0,
            element: Element::Any,
        };
        if opening.open(before).is_some() {
            return Ok(Some(opening));
        }
        let is_statement = before.contains('=')
            || (before.trim_end().ends_with('(') && before.contains(char::is_alphabetic));
        if is_statement && !matrix[1..].trim_start().starts_with(char::is_alphabetic) {
            let cause =
                "stands before the matrix and may change it; write out the entries of the result";
            return Err(source.refuse(before, cause));
        }
        return Ok(None);
    }
    Ok(None)
}
