//! The grammar of an expression.
//!
//! ```text
//! value   = sum [ ("±" | "+/-") product ["%"] ]
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed  |  atom [ ("^" | "**") { "+" | "-" } atom ]
//! atom    = number [unit]  |  name  |  [function] "(" value ")"  |  "√" atom  |  "[" sum "," sum "]"
//! ```

use std::sync::Arc;

use num_complex::Complex;

use super::node::{Expression, Operation, Parameter};
use crate::Error;
use crate::scalar::text::{MAX_TOKEN, Number, quote, scan_literal};
use crate::scalar::{Arithmetic, Elementary, Function, Precision};

/// The deepest nesting of parentheses, signs, and names that are defined further down.
pub(super) const MAX_DEPTH: usize = 64;

const FUNCTIONS: [(&str, Function); 13] = [
    ("sqrt", Function::Sqrt),
    ("exp", Function::Exp),
    ("log", Function::Ln),
    ("ln", Function::Ln),
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("atan", Function::Atan),
    ("arctan", Function::Atan),
    ("sinh", Function::Sinh),
    ("cosh", Function::Cosh),
    ("tanh", Function::Tanh),
    ("abs", Function::Abs),
];
pub(crate) const UNITS: [&str; 5] = ["i", "j", "im", "I", "J"];
/// Python's modules, which may stand before a function or `pi`.
const MODULES: [&str; 3] = ["np.", "numpy.", "math."];
const MINUS: [&str; 2] = ["-", "\u{2212}"];
const POWERS: [&str; 3] = ["^", "**", ".^"];

/// The end of a line, and what the readers leave of one that is continued.
pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Where a text starts in its file, counted from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub line: Option<usize>,
    pub column: usize,
}

/// What gives names their meaning.
pub(super) trait Names {
    fn is_defined(&self, name: &str) -> bool;
    /// The value of a defined name, met at this depth of nesting.
    fn value(&mut self, name: &str, depth: usize) -> Result<Expression, Error>;
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(crate) fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_name_character)
}

/// The words of a text that could be names.
pub(crate) fn names_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_name_character(c)).filter(|word| is_identifier(word))
}

/// Likewise with those that follow a number, as `d1` does in `2d1`. No language takes the `e1` of
/// `2e1` for a name.
pub(crate) fn mentions(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_name_character(c)).filter_map(|word| {
        let name = word.trim_start_matches(char::is_numeric);
        let stem = name.trim_end_matches(char::is_numeric);
        let is_exponent = name.len() < word.len() && matches!(stem, "e" | "E");
        (!name.is_empty() && !is_exponent).then_some(name)
    })
}

/// Whether the name means a function, a constant or a module without being defined.
pub(crate) fn is_built_in(name: &str) -> bool {
    matches!(name, "pi" | "π")
        || UNITS.contains(&name)
        || FUNCTIONS.iter().any(|(function, _)| *function == name)
        || MODULES.iter().any(|module| module.strip_suffix('.') == Some(name))
}

/// The parameter between two real constants, or the one number if they are equal.
pub(super) fn interval(name: String, ends: [Expression; 2]) -> Result<Expression, Error> {
    if !ends.iter().all(|end| end.is_constant() && end.is_real()) {
        return Err(Error::value(
            "the bounds and the radius of an interval must be real constants",
        ));
    }
    let width = &ends[1] - &ends[0];
    if width.is_exactly_zero() {
        return Ok(ends[0].clone());
    }
    let is_reversed = match width.as_real_number() {
        Some(width) => width.sign().is_lt(),
        None => width.constant::<f64>(Precision::BINARY64).upper() < 0.0,
    };
    if is_reversed {
        return Err(Error::value("the bounds are reversed, or the radius is negative"));
    }
    Ok(Expression::new(Operation::Parameter(Arc::new(Parameter { name, ends, is_fixed: false }))))
}

/// Reads a whole text. Its intervals are named `owner#1`, `owner#2` and so on.
pub(super) fn parse(
    text: &str,
    place: Place,
    owner: &str,
    names: &mut dyn Names,
    depth: usize,
) -> Result<Expression, Error> {
    let mut parser =
        Parser { whole: text, rest: text.trim_start(), place, owner, intervals: 0, names };
    if text.len() > MAX_TOKEN {
        return Err(parser.at(
            text,
            Error::limit(format!("an expression is longer than {MAX_TOKEN} characters")),
        ));
    }
    let value = parser.value(depth)?;
    if parser.rest.is_empty() { Ok(value) } else { Err(parser.unexpected("an operator")) }
}

struct Parser<'a> {
    whole: &'a str,
    rest: &'a str,
    place: Place,
    owner: &'a str,
    intervals: usize,
    names: &'a mut dyn Names,
}

impl<'a> Parser<'a> {
    /// The error, placed at the start of this end of the text.
    fn at(&self, rest: &str, error: Error) -> Error {
        let before = &self.whole[..self.whole.len() - rest.len()];
        let (start, last) = before
            .rsplit_once(LINE_ENDS)
            .map_or((self.place.column, before), |(_, last)| (1, last));
        error.at_column(
            self.place.line.map(|line| line + before.matches(LINE_ENDS).count()),
            start + last.chars().count(),
        )
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let found = if self.rest.is_empty() {
            "the expression ends".into()
        } else {
            format!("there is {}", quote(self.rest))
        };
        self.at(self.rest, Error::syntax(format!("{wanted} should follow, but {found}")))
    }

    fn eat(&mut self, tokens: &[&str]) -> bool {
        let found = tokens.iter().find_map(|token| self.rest.strip_prefix(token));
        self.rest = found.map_or(self.rest, str::trim_start);
        found.is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), Error> {
        if self.eat(&[token]) { Ok(()) } else { Err(self.unexpected(&quote(token))) }
    }

    /// Whether a minus sign was read; `None` if there is no sign.
    fn sign(&mut self) -> Option<bool> {
        if self.rest.starts_with("+/") {
            return None;
        }
        if self.eat(&MINUS) { Some(true) } else { self.eat(&["+"]).then_some(false) }
    }

    fn word(&self) -> &'a str {
        &self.rest[..self.rest.find(|c| !is_name_character(c)).unwrap_or(self.rest.len())]
    }

    fn interval(&mut self, start: &str, ends: [Expression; 2]) -> Result<Expression, Error> {
        self.intervals += 1;
        interval(format!("{}#{}", self.owner, self.intervals), ends)
            .map_err(|error| self.at(start, error))
    }

    fn value(&mut self, depth: usize) -> Result<Expression, Error> {
        let first = self.product(depth)?;
        let after_first = self.rest;
        let (centre, start) = (self.later_terms(first, depth)?, self.rest);
        if !self.eat(&["±", "+/-"]) {
            return Ok(centre);
        }
        let mut radius = self.product(depth)?;
        if !centre.is_real() {
            return Err(self.at(
                start,
                Error::value("a disc cannot be part of an expression; give each part a radius"),
            ));
        }
        if self.eat(&["%"]) {
            if start.len() < after_first.len() {
                let cause = "this has two readings, as the percentage may be of the sum or of its \
                             last term; use parentheses";
                return Err(self.at(start, Error::ambiguous(cause)));
            }
            let share = radius * Expression::real(Number::PERCENT);
            if !centre.is_constant() {
                return Ok(centre * self.interval(start, [1 - &share, 1 + share])?);
            }
            radius = share * centre.abs();
        }
        if centre.is_constant() {
            return self.interval(start, [&centre - &radius, centre + radius]);
        }
        Ok(centre + self.interval(start, [-&radius, radius])?)
    }

    fn sum(&mut self, depth: usize) -> Result<Expression, Error> {
        let first = self.product(depth)?;
        self.later_terms(first, depth)
    }

    fn later_terms(&mut self, mut sum: Expression, depth: usize) -> Result<Expression, Error> {
        loop {
            if ["+-", "+\u{2212}"].iter().any(|both| self.rest.starts_with(both)) {
                let cause = "this has two readings; write +/- for an interval, or + - for a sum";
                return Err(self.at(self.rest, Error::ambiguous(cause)));
            }
            let Some(is_minus) = self.sign() else { return Ok(sum) };
            let term = self.product(depth)?;
            sum = if is_minus { sum - term } else { sum + term };
        }
    }

    fn product(&mut self, depth: usize) -> Result<Expression, Error> {
        let mut product = self.signed(depth)?;
        loop {
            if self.eat(&["*", ".*", "×", "·", "⋅"]) {
                product = product * self.signed(depth)?;
            } else if self.eat(&["/", "./"]) {
                self.refuse_imaginary_literal()?;
                product = product / self.signed(depth)?;
            } else {
                return Ok(product);
            }
        }
    }

    /// After `/` or `^`, a number such as `2i` is one operand in some languages and two in others.
    fn refuse_imaginary_literal(&self) -> Result<(), Error> {
        let unsigned = self.rest.trim_start_matches(['+', '-', '\u{2212}', ' ']);
        match scan_literal(unsigned) {
            Ok(Some((_, after))) if UNITS.iter().any(|unit| after.starts_with(unit)) => {
                let cause = "this has two readings, as 1/2i is 0.5i or -0.5i; use * or parentheses";
                Err(self.at(self.rest, Error::ambiguous(cause)))
            }
            _ => Ok(()),
        }
    }

    fn signs(&mut self) -> bool {
        std::iter::from_fn(|| self.sign())
            .fold(false, |is_negative, is_minus| is_negative ^ is_minus)
    }

    fn signed(&mut self, depth: usize) -> Result<Expression, Error> {
        let is_negative = self.signs();
        let mut value = self.atom(depth)?;
        if self.eat(&POWERS) {
            self.refuse_imaginary_literal()?;
            let exponent = if self.signs() { -self.atom(depth)? } else { self.atom(depth)? };
            if POWERS.iter().any(|power| self.rest.starts_with(power)) {
                let cause = "a^b^c is (a^b)^c in MATLAB and a^(b^c) elsewhere; use parentheses";
                return Err(self.at(self.rest, Error::ambiguous(cause)));
            }
            value = value.powf(&exponent);
        }
        Ok(if is_negative { -value } else { value })
    }

    fn atom(&mut self, depth: usize) -> Result<Expression, Error> {
        let start = self.rest;
        if depth >= MAX_DEPTH {
            let cause = format!(
                "parentheses and names defined further down are nested more than {MAX_DEPTH} deep"
            );
            return Err(self.at(start, Error::limit(cause)));
        }
        if self.eat(&["("]) {
            let inner = self.value(depth + 1)?;
            return self.expect(")").map(|()| inner);
        }
        if self.eat(&["√"]) {
            return Ok(self.atom(depth + 1)?.sqrt());
        }
        if self.eat(&["["]) {
            let lower = self.sum(depth + 1)?;
            self.expect(",")?;
            let upper = self.sum(depth + 1)?;
            self.expect("]")?;
            return self.interval(start, [lower, upper]);
        }
        match scan_literal(start).map_err(|error| self.at(start, error))? {
            Some((number, rest)) => {
                self.refuse_name_as_exponent(&start[..start.len() - rest.len()])?;
                self.rest = rest;
                self.literal(number)
            }
            None => self.name(depth),
        }
    }

    /// Fortran and MATLAB read `2d1` as 20, and Julia as twice `d1`.
    fn refuse_name_as_exponent(&self, literal: &str) -> Result<(), Error> {
        let is_doubtful = |name: &&str| name.starts_with(['d', 'D']) && self.names.is_defined(name);
        let Some(name) = mentions(literal).find(is_doubtful) else { return Ok(()) };
        let cause = format!(
            "{} has two readings, as a number with an exponent or as a multiple of {name}; \
             write e for an exponent, or * for a product",
            quote(literal)
        );
        Err(self.at(self.rest, Error::ambiguous(cause)))
    }

    /// A number, and the imaginary unit if that follows at once.
    fn literal(&mut self, number: Number) -> Result<Expression, Error> {
        let unit = self.word();
        let after = self.rest[unit.len()..].trim_start();
        // Python's `2j**2` and MATLAB's `1i^2` are what they seem.
        let is_raised = after.trim_start_matches('.').starts_with('^')
            || (after.starts_with("**") && unit != "j");
        if UNITS.contains(&unit) && is_raised && number.compare(&Number::Binary(1.0)).is_ne() {
            let cause = "this has two readings, as 2i^2 is -4 in MATLAB and 2im^2 is -2 in Julia; \
                         use * or parentheses";
            return Err(self.at(self.rest, Error::ambiguous(cause)));
        }
        let z = match unit {
            "" => Complex::new(number, Number::ZERO),
            _ if UNITS.contains(&unit) && !self.names.is_defined(unit) => {
                Complex::new(Number::ZERO, number)
            }
            _ => return Err(self.unexpected("\"*\" or another operator")),
        };
        self.eat(&[unit]);
        Ok(Expression::new(Operation::Number(z)))
    }

    fn name(&mut self, depth: usize) -> Result<Expression, Error> {
        let (start, is_pythonic) = (self.rest, self.eat(&MODULES));
        let name = self.word();
        if !is_identifier(name) {
            return Err(self.unexpected("a number, a name or a parenthesis"));
        }
        self.eat(&[name]);
        if !is_pythonic && self.names.is_defined(name) {
            return self.names.value(name, depth + 1).map_err(|error| self.at(start, error));
        }
        if let Some((_, function)) = FUNCTIONS.iter().find(|known| known.0 == name) {
            self.expect("(")?;
            let argument = self.value(depth + 1)?;
            return self.expect(")").map(|()| argument.elementary(*function));
        }
        match name {
            "pi" | "π" => Ok(Expression::pi()),
            _ if UNITS.contains(&name) => Ok(Expression::new(Operation::Number(Complex::new(
                Number::ZERO,
                Number::Binary(1.0),
            )))),
            _ => {
                let fault = if self.rest.starts_with('(') {
                    "is not a known function"
                } else {
                    "is not defined"
                };
                Err(self.at(start, Error::syntax(format!("{} {fault}", quote(name)))))
            }
        }
    }
}
