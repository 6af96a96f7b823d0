//! The exact value of a matrix entry, and its grammar.
//!
//! ```text
//! entry = "<" sum "," number ">"  |  sum [ ("±" | "+/-") number ]
//! sum   = term [ ("+" | "-") term ]           one term real, the other imaginary
//! term  = [sign] ( number | "[" number "," number "]" | "(" entry ")" ) [ ["*"] unit ]  |  [sign] unit
//! unit  = "i" | "j" | "im"
//! ```

use super::number::{MAX_TOKEN, Number, not_a_number, quote, split_sign};
use crate::Error;
use crate::scalar::{Ball, Float, Precision, RigorousScalar};

/// The deepest nesting of parentheses in one entry.
const MAX_DEPTH: usize = 8;

/// A set of complex numbers, exactly as it was written.
#[derive(Clone, Debug)]
pub(crate) enum Entry {
    Real(Number),
    /// A point written with an imaginary part, even a zero one.
    Complex(Number, Number),
    Wide(Box<Wide>),
}

/// A rectangle, widened by a disc.
#[derive(Clone, Debug)]
pub(crate) struct Wide {
    re: Side,
    im: Option<Side>,
    disc: Number,
}

/// The real numbers from `lower − radius` to `upper + radius`.
#[derive(Clone, Debug)]
struct Side {
    lower: Number,
    upper: Number,
    radius: Number,
}

impl Side {
    fn point(value: Number) -> Self {
        Self { lower: value.clone(), upper: value, radius: Number::ZERO }
    }

    fn negate(self) -> Self {
        Self { lower: self.upper.negate(), upper: self.lower.negate(), radius: self.radius }
    }

    fn bounds<F: Float>(&self, precision: Precision) -> (F, F) {
        let radius = self.radius.bounds::<F>(precision).1;
        let (lower, upper) =
            (self.lower.bounds::<F>(precision).0, self.upper.bounds::<F>(precision).1);
        (lower.add_floor(&-radius.clone()), upper.add_ceil(&radius))
    }

    fn enclose<S: RigorousScalar>(&self, precision: Precision) -> S {
        if self.lower.compare(&self.upper).is_eq() {
            let radius = self.radius.ball::<S::Float>(precision).reach();
            return S::from_ball(&self.lower.ball(precision).inflate(radius).real_part());
        }
        let (lower, upper) = self.bounds(precision);
        S::from_bounds(lower, upper)
    }
}

impl Entry {
    pub const ZERO: Self = Self::Real(Number::ZERO);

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
        let mut parser = Parser { whole: text, rest: text };
        let entry = parser.entry(0)?;
        if parser.rest.is_empty() { Ok(entry) } else { Err(not_a_number(text)) }
    }

    /// Whether the entry was written with an imaginary part.
    pub fn is_complex(&self) -> bool {
        match self {
            Self::Real(_) => false,
            Self::Complex(..) => true,
            Self::Wide(wide) => wide.im.is_some(),
        }
    }

    /// The real and imaginary parts of an entry that is written as one point.
    pub fn as_point(&self) -> Option<(&Number, &Number)> {
        match self {
            Self::Real(re) => Some((re, &Number::Binary(0.0))),
            Self::Complex(re, im) => Some((re, im)),
            Self::Wide(_) => None,
        }
    }

    /// The tightest bounds of the format on a real entry.
    pub fn real_bounds<F: Float>(&self, precision: Precision) -> Option<(F, F)> {
        (!self.is_complex()).then(|| self.clone().into_wide().re.bounds(precision))
    }

    /// Encloses the entry, unless it is beyond the range of the backend.
    #[inline]
    pub fn enclose<S: RigorousScalar>(&self, precision: Precision) -> Result<S, Error> {
        let point = |number: &Number| match S::from_ball(&number.ball(precision)) {
            value if value.is_bounded() => value,
            // Next to the largest float, only one side has room to round outward.
            _ => {
                let (lower, upper) = number.bounds(precision);
                S::from_bounds(lower, upper)
            }
        };
        let value = match self {
            Self::Real(re) => point(re),
            Self::Complex(re, im) => S::from_parts(&point(re), &point(im)),
            Self::Wide(wide) => {
                let im = wide.im.as_ref().map_or_else(S::zero, |im| im.enclose(precision));
                let disc =
                    Ball::disc(num_traits::zero(), wide.disc.ball::<S::Float>(precision).reach());
                S::from_parts(&wide.re.enclose(precision), &im) + S::from_ball(&disc)
            }
        };
        if value.is_bounded() {
            Ok(value)
        } else {
            Err(Error::value(
                "the value is beyond the range of the number format (--precision has a wider one)",
            ))
        }
    }

    /// Replaces every number in the entry, except a radius, by the nearest double.
    pub fn round_to_binary64(&mut self) -> Result<(), Error> {
        let round = |number: &mut Number| number.to_binary64().map(|nearest| *number = nearest);
        match self {
            Self::Real(re) => round(re),
            Self::Complex(re, im) => round(re).and(round(im)),
            Self::Wide(wide) => std::iter::once(&mut wide.re)
                .chain(&mut wide.im)
                .flat_map(|side| [&mut side.lower, &mut side.upper])
                .try_for_each(round),
        }
    }

    pub fn negate(self) -> Self {
        match self {
            Self::Real(re) => Self::Real(re.negate()),
            Self::Complex(re, im) => Self::Complex(re.negate(), im.negate()),
            Self::Wide(wide) => {
                let Wide { re, im, disc } = *wide;
                Self::Wide(Box::new(Wide { re: re.negate(), im: im.map(Side::negate), disc }))
            }
        }
    }

    /// `re + i im`, for two entries that are not complex.
    pub fn from_parts(re: Self, im: Self) -> Option<Self> {
        match (re, im) {
            (Self::Real(re), Self::Real(im)) => Some(Self::Complex(re, im)),
            (re, im) if re.is_complex() || im.is_complex() => None,
            (re, im) => {
                Some(Self::Wide(Box::new(Wide { im: Some(im.into_wide().re), ..re.into_wide() })))
            }
        }
    }

    fn into_wide(self) -> Wide {
        match self {
            Self::Real(re) => Wide { re: Side::point(re), im: None, disc: Number::ZERO },
            Self::Complex(re, im) => {
                Wide { im: Some(Side::point(im)), ..Self::Real(re).into_wide() }
            }
            Self::Wide(wide) => *wide,
        }
    }
}

struct Parser<'a> {
    whole: &'a str,
    rest: &'a str,
}

impl Parser<'_> {
    fn eat(&mut self, tokens: &[&str]) -> bool {
        let found = tokens.iter().find_map(|token| self.rest.strip_prefix(token));
        self.rest = found.map_or(self.rest, str::trim_start);
        found.is_some()
    }

    fn expect(&mut self, tokens: &[&str]) -> Result<(), Error> {
        if self.eat(tokens) { Ok(()) } else { Err(not_a_number(self.whole)) }
    }

    /// Whether a minus sign was read; `None` if there is no sign.
    fn sign(&mut self) -> Option<bool> {
        if self.rest.starts_with("+/") {
            return None;
        }
        if self.eat(&["-", "\u{2212}"]) { Some(true) } else { self.eat(&["+"]).then_some(false) }
    }

    fn unsigned(&mut self) -> Result<Option<Number>, Error> {
        Ok(Number::scan(self.rest)?.map(|(number, rest)| {
            self.rest = rest.trim_start();
            number
        }))
    }

    fn number(&mut self) -> Result<Number, Error> {
        let negative = self.sign() == Some(true);
        let number = self.unsigned()?.ok_or_else(|| not_a_number(self.whole))?;
        Ok(if negative { number.negate() } else { number })
    }

    fn entry(&mut self, depth: usize) -> Result<Entry, Error> {
        if depth > MAX_DEPTH {
            return Err(Error::limit(format!("parentheses are nested more than {MAX_DEPTH} deep")));
        }
        let angled = self.eat(&["<"]);
        let centre = self.sum(depth)?;
        if angled {
            self.expect(&[",", ";"])?;
        } else if !self.eat(&["±", "+/-", "+/\u{2212}"]) {
            return Ok(centre);
        }
        let radius = self.number()?;
        if angled {
            self.expect(&[">"])?;
        }
        if radius.sign().is_lt() {
            return Err(Error::value(format!("{} has a negative radius", quote(self.whole))));
        }
        if centre.as_point().is_none() {
            return Err(not_a_number(self.whole));
        }
        let mut wide = centre.into_wide();
        *(if wide.im.is_some() { &mut wide.disc } else { &mut wide.re.radius }) = radius;
        Ok(Entry::Wide(Box::new(wide)))
    }

    fn sum(&mut self, depth: usize) -> Result<Entry, Error> {
        let negative = self.sign() == Some(true);
        let first = self.term(negative, depth)?;
        let second = self.sign().map(|negative| self.term(negative, depth)).transpose()?;
        match (first, second) {
            ((re, false), None) => Some(re),
            ((im, true), None) => Entry::from_parts(Entry::ZERO, im),
            ((re, false), Some((im, true))) | ((im, true), Some((re, false))) => {
                Entry::from_parts(re, im)
            }
            _ => None,
        }
        .ok_or_else(|| not_a_number(self.whole))
    }

    /// A term, and whether it carries the imaginary unit.
    fn term(&mut self, negative: bool, depth: usize) -> Result<(Entry, bool), Error> {
        const UNITS: [&str; 5] = ["im", "i", "j", "I", "J"];
        let value = if self.eat(&["("]) {
            let inner = self.entry(depth + 1)?;
            self.expect(&[")"])?;
            if matches!(inner, Entry::Real(_))
                && depth == 0
                && self.rest.is_empty()
                && self.whole.starts_with('(')
            {
                let cause = "is negative in a spreadsheet and positive elsewhere; write it without parentheses";
                return Err(Error::ambiguous(format!("{} {cause}", quote(self.whole))));
            }
            Some(inner)
        } else if self.eat(&["["]) {
            Some(self.interval()?)
        } else {
            self.unsigned()?.map(Entry::Real)
        };
        let imaginary = if value.is_none() || self.eat(&["*"]) {
            self.expect(&UNITS)?;
            true
        } else {
            self.eat(&UNITS)
        };
        let value = value.unwrap_or(Entry::Real(Number::Binary(1.0)));
        Ok((if negative { value.negate() } else { value }, imaginary))
    }

    /// The rest of `[lower, upper]`.
    fn interval(&mut self) -> Result<Entry, Error> {
        let lower = self.number()?;
        self.expect(&[",", ";"])?;
        let upper = self.number()?;
        self.expect(&["]"])?;
        if lower.compare(&upper).is_gt() {
            return Err(Error::value(format!("the bounds of {} are reversed", quote(self.whole))));
        }
        let re = Side { lower, upper, radius: Number::ZERO };
        Ok(Entry::Wide(Box::new(Wide { re, im: None, disc: Number::ZERO })))
    }
}
