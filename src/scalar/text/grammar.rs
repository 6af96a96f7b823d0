//! The grammar of a matrix entry.
//!
//! ```text
//! entry = "<" sum "," real ">"  |  sum [ ("±" | "+/-") real  |  ".." real ]
//! sum   = [sign] term [ sign term ]           one term real, the other imaginary
//! term  = value [ ["*"] unit [divisor] ]  |  unit [ "*" value | divisor ]
//! value = ( number ["%"] | "10^" integer | set | "(" entry ")" [divisor] ) [ "*10^" integer ]
//! set   = "[" sum "," sum "]"  |  "[" [real] "+/-" real "]"  |  name "(" sum ["," sum] ")"
//! unit  = "i" | "j" | "im" | "I" | "J"
//! ```

use super::entry::Entry;
use super::number::{MAX_TOKEN, Number, not_a_number, quote, scan_literal, scan_power, split_sign};
use crate::Error;

/// The deepest nesting of parentheses in one entry.
const MAX_DEPTH: usize = 8;
const UNITS: [&str; 5] = ["im", "i", "j", "I", "J"];
const PLUS_MINUS: [&str; 3] = ["±", "+/-", "+/\u{2212}"];
const TIMES: [&str; 4] = ["*", "×", "·", "⋅"];
/// The calls that make an interval of its bounds, in Julia, INTLAB and Octave.
const BOUNDS_CALLS: [&str; 4] = ["interval(", "Interval(", "@interval(", "infsup("];
/// IEEE 1788 decorations tell how an interval came about, and leave its members as they are.
const DECORATIONS: [&str; 4] = ["_com", "_dac", "_def", "_trv"];
const ONE: Entry = Entry::Real(Number::Binary(1.0));

impl Entry {
    /// Reads a whole entry. Spaces may stand between its tokens.
    pub fn parse(text: &str) -> Result<Self, Error> {
        if text.len() > MAX_TOKEN {
            return Err(Error::limit(format!("an entry is longer than {MAX_TOKEN} characters")));
        }
        let text = text.trim();
        let (negative, unsigned) = split_sign(text);
        if let Some((number, "")) = Number::scan(unsigned)? {
            return Ok(Self::Real(if negative { number.negate() } else { number }));
        }
        let mut parser = Parser { whole: text, rest: text, has_percent: false };
        let entry = parser.entry(0)?;
        if parser.rest.is_empty() { Ok(entry) } else { Err(not_a_number(text)) }
    }
}

struct Parser<'a> {
    whole: &'a str,
    rest: &'a str,
    /// Whether a percent sign was read since the last radius.
    has_percent: bool,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, tokens: &[&str]) -> bool {
        let found = tokens.iter().find_map(|token| self.rest.strip_prefix(token));
        self.rest = found.map_or(self.rest, str::trim_start);
        found.is_some()
    }

    fn expect(&mut self, tokens: &[&str]) -> Result<(), Error> {
        if self.eat(tokens) { Ok(()) } else { Err(not_a_number(self.whole)) }
    }

    /// Moves past a number that was scanned at the present place.
    fn take(&mut self, scanned: Option<(Number, &'a str)>) -> Option<Number> {
        let (number, rest) = scanned?;
        self.rest = rest.trim_start();
        Some(number)
    }

    /// Names the entry in the error of building a set.
    fn named(&self, set: Result<Entry, Error>) -> Result<Entry, Error> {
        set.map_err(|error| error.within(&quote(self.whole)))
    }

    /// Whether a minus sign was read; `None` if there is no sign.
    fn sign(&mut self) -> Option<bool> {
        if self.rest.starts_with("+/") {
            return None;
        }
        if self.eat(&["-", "\u{2212}"]) { Some(true) } else { self.eat(&["+"]).then_some(false) }
    }

    fn entry(&mut self, depth: usize) -> Result<Entry, Error> {
        if self.eat(&["<"]) {
            return self.centre_and_radius(depth, ">");
        }
        let first = self.sum(depth)?;
        if self.eat(&PLUS_MINUS) {
            self.radius(first, depth)
        } else if !self.rest.starts_with("...") && self.eat(&[".."]) {
            let upper = self.sum(depth)?;
            if first.is_complex() || upper.is_complex() {
                return Err(not_a_number(self.whole));
            }
            self.named(Entry::between(first, upper))
        } else {
            Ok(first)
        }
    }

    /// The radius after `centre ±`. One in percent is a share of the centre.
    fn radius(&mut self, centre: Entry, depth: usize) -> Result<Entry, Error> {
        if self.has_percent {
            let cause = "has two readings, as the radius may be in points or a share of the \
                         centre; write the centre without a percent sign";
            return Err(Error::ambiguous(format!("{} {cause}", quote(self.whole))));
        }
        let mut radius = self.sum(depth)?;
        if std::mem::take(&mut self.has_percent) {
            let Entry::Real(size) = &centre else {
                return self.named(Err(Error::value("a radius in percent needs a real centre")));
            };
            radius = radius.scale(&size.clone().abs());
        }
        self.named(Entry::around(centre, radius))
    }

    /// A centre and a radius with a comma between them, and what closes them.
    fn centre_and_radius(&mut self, depth: usize, close: &str) -> Result<Entry, Error> {
        let centre = self.sum(depth)?;
        self.expect(&[",", ";"])?;
        let ball = self.radius(centre, depth)?;
        self.expect(&[close])?;
        Ok(ball)
    }

    fn sum(&mut self, depth: usize) -> Result<Entry, Error> {
        if depth > MAX_DEPTH {
            return Err(Error::limit(format!("parentheses are nested more than {MAX_DEPTH} deep")));
        }
        let negative = self.sign() == Some(true);
        let first = self.signed_term(negative, depth)?;
        let second = self.sign().map(|negative| self.signed_term(negative, depth)).transpose()?;
        match (first, second) {
            ((re, false), None) => Some(re),
            ((im, true), None) => Entry::from_parts(Entry::ZERO, im),
            ((re, false), Some((im, true))) | ((im, true), Some((re, false))) => {
                Entry::from_parts(re, im)
            }
            // Mathematica writes `1 + (3 I)/2`.
            ((re, false), Some((Entry::Complex(zero, im), false))) if zero.sign().is_eq() => {
                Entry::from_parts(re, Entry::Real(im))
            }
            _ => None,
        }
        .ok_or_else(|| not_a_number(self.whole))
    }

    fn signed_term(&mut self, negative: bool, depth: usize) -> Result<(Entry, bool), Error> {
        let (value, imaginary) = self.term(depth)?;
        Ok((if negative { value.negate() } else { value }, imaginary))
    }

    /// A term, and whether it carries the imaginary unit.
    fn term(&mut self, depth: usize) -> Result<(Entry, bool), Error> {
        let start = self.rest;
        let Some(value) = self.value(depth)? else {
            self.expect(&UNITS)?;
            let value = if self.eat(&["*"]) { self.value(depth)? } else { Some(self.divide(ONE)?) };
            return Ok((value.ok_or_else(|| not_a_number(self.whole))?, true));
        };
        let written = &start[..start.len() - self.rest.len()];
        if self.eat(&TIMES) {
            self.expect(&UNITS)?;
        } else {
            // Mathematica's space multiplies. Elsewhere a unit binds to the digits before it.
            let is_product = written.ends_with(' ') && self.rest.starts_with('I');
            if !self.eat(&UNITS) {
                return Ok((value, false));
            }
            let is_open = written.trim_end().ends_with(|c: char| c.is_ascii_digit() || c == '.');
            if written.contains(['/', '^']) && is_open && !is_product {
                let cause = "has two readings, as 1/2i is 0.5i or -0.5i; write * before the unit";
                return Err(Error::ambiguous(format!("{} {cause}", quote(self.whole))));
            }
        }
        Ok((self.divide(value)?, true))
    }

    /// The value over the divisor that follows, if one does.
    fn divide(&mut self, value: Entry) -> Result<Entry, Error> {
        if !self.eat(&["/"]) {
            return Ok(value);
        }
        let divisor =
            self.take(scan_literal(self.rest)?).ok_or_else(|| not_a_number(self.whole))?;
        match divisor.reciprocal() {
            Some(factor) => Ok(value.scale(&factor)),
            None => Err(Error::value(format!("{} divides by zero", quote(self.whole)))),
        }
    }

    /// The value of `10^k`, if that follows.
    fn power(&mut self) -> Result<Option<Number>, Error> {
        match self.rest.strip_prefix("10") {
            Some(exponent) => Ok(self.take(scan_power(exponent)?)),
            None => Ok(None),
        }
    }

    fn value(&mut self, depth: usize) -> Result<Option<Entry>, Error> {
        let value = if let Some(power) = self.power()? {
            Entry::Real(power)
        } else if let Some(number) = self.take(Number::scan(self.rest)?) {
            if self.eat(&["%"]) {
                self.has_percent = true;
                return Ok(Some(Entry::Real(number.multiply(&Number::PERCENT))));
            }
            Entry::Real(number)
        } else if self.eat(&["("]) {
            self.parenthesis(depth)?
        } else if let Some(set) = self.set(depth + 1)? {
            self.decoration();
            set
        } else {
            return Ok(None);
        };
        let before_factor = self.rest;
        if self.eat(&TIMES)
            && let Some(power) = self.power()?
        {
            return Ok(Some(value.scale(&power)));
        }
        self.rest = before_factor;
        Ok(Some(value))
    }

    /// The rest of `(entry)`.
    fn parenthesis(&mut self, depth: usize) -> Result<Entry, Error> {
        if depth >= MAX_DEPTH {
            return Err(Error::limit(format!("parentheses are nested more than {MAX_DEPTH} deep")));
        }
        let inner = self.entry(depth + 1)?;
        self.expect(&[")"])?;
        match inner {
            Entry::Real(_) if depth == 0 && self.rest.is_empty() && self.whole.starts_with('(') => {
                let cause = "is negative in a spreadsheet and positive elsewhere; write it without parentheses";
                return Err(Error::ambiguous(format!("{} {cause}", quote(self.whole))));
            }
            Entry::Wide(_) => self.decoration(),
            _ => {}
        }
        self.divide(inner)
    }

    /// Julia adds `_NG` where an interval was computed from plain numbers.
    fn decoration(&mut self) {
        self.eat(&DECORATIONS);
        self.eat(&["_NG"]);
    }

    /// An interval in brackets or made by a call, if one follows.
    fn set(&mut self, depth: usize) -> Result<Option<Entry>, Error> {
        let set = if self.eat(&["["]) {
            return self.bracket(depth).map(Some);
        } else if self.eat(&BOUNDS_CALLS) {
            let lower = self.sum(depth)?;
            let upper = if self.eat(&[","]) { self.sum(depth)? } else { lower.clone() };
            self.expect(&[")"])?;
            Entry::between(lower, upper)
        } else if self.eat(&["Interval[{"]) {
            let lower = self.sum(depth)?;
            self.expect(&[",", ";"])?;
            let upper = self.sum(depth)?;
            self.expect(&["}]"])?;
            Entry::between(lower, upper)
        } else if self.eat(&["midrad("]) {
            return self.centre_and_radius(depth, ")").map(Some);
        } else {
            return Ok(None);
        };
        self.named(set).map(Some)
    }

    /// The rest of `[lower, upper]`, or of Arb's `[centre +/- radius]` and `[+/- radius]`.
    fn bracket(&mut self, depth: usize) -> Result<Entry, Error> {
        let is_centred = PLUS_MINUS.iter().any(|sign| self.rest.starts_with(sign));
        let first = if is_centred { Entry::ZERO } else { self.sum(depth)? };
        if self.eat(&PLUS_MINUS) {
            let ball = self.radius(first, depth)?;
            self.expect(&["]"])?;
            return Ok(ball);
        }
        self.expect(&[",", ";"])?;
        let upper = self.sum(depth)?;
        self.expect(&["]"])?;
        self.named(Entry::between(first, upper))
    }
}
