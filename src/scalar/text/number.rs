//! Exact real numbers as they were written.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem, Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::print::write;
use crate::Error;
use crate::scalar::{Ball, Bound, Float, Nearest, Precision, Rounding};

/// The longest entry, in bytes: enough for every digit of the smallest complex ball.
pub(crate) const MAX_TOKEN: usize = 500_000;
/// The largest written exponent.
const MAX_EXPONENT: i32 = 100_000;

/// A rational number. The first two forms spare the common cases an allocation.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    /// A finite double.
    Binary(f64),
    /// ± digits · 10^exponent.
    Decimal {
        negative: bool,
        digits: u64,
        exponent: i32,
    },
    Ratio(Box<Ratio>),
}

/// numerator / denominator, with a denominator that is not zero.
#[derive(Clone, Debug)]
pub(crate) struct Ratio {
    numerator: IBig,
    denominator: UBig,
    /// A further factor 10^ten · 2^two, kept apart because it can be huge.
    ten: i64,
    two: i64,
}

/// The text in quotes, shortened and made printable, for a message.
pub(crate) fn quote(text: &str) -> String {
    let text = text.trim();
    let printable = |c: char| match c {
        '\t' => ' ',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    let shown: String = text.chars().take(40).map(printable).collect();
    format!("\"{shown}{}\"", if text.chars().nth(40).is_some() { "…" } else { "" })
}

impl Ratio {
    /// The number times 2^`shift` as a plain fraction.
    fn expand(&self, shift: i64) -> (IBig, UBig) {
        let five = UBig::from(5u8).pow(self.ten.unsigned_abs() as usize);
        let (numerator, denominator) = if self.ten >= 0 {
            (&self.numerator * five, self.denominator.clone())
        } else {
            (self.numerator.clone(), &self.denominator * five)
        };
        let two = self.ten + self.two + shift;
        (numerator << two.max(0) as usize, denominator << (-two).max(0) as usize)
    }

    fn round<F: Float>(&self, precision: Precision) -> Nearest<F, F::Bound> {
        let size = (&self.numerator).unsigned_abs().bit_len() as i64
            - self.denominator.bit_len() as i64
            + (self.ten as f64 * std::f64::consts::LOG2_10) as i64
            + self.two;
        // The quotient gets 30 spare bits, and one more that stands for the remainder.
        let shift = i64::from(precision.bits()) + 34 - size;
        let (numerator, denominator) = self.expand(shift);
        let (quotient, remainder) = numerator.div_rem(IBig::from(denominator));
        let marked = (quotient << 1) + remainder.signum();
        let exponent = -shift - 1;
        let value = F::nearest(&marked, exponent, precision);
        if !value.is_finite() {
            return Nearest { value, error: Bound::UNBOUNDED, side: Ordering::Equal };
        }
        let (mantissa, value_exponent) = value.dyadic();
        let common = exponent.min(value_exponent);
        let align = |integer: IBig, exponent: i64| integer << (exponent - common) as usize;
        let excess = align(marked, exponent) - align(mantissa, value_exponent);
        let slack = align(IBig::from(!remainder.is_zero()), exponent);
        let distance = (&excess).unsigned_abs() + slack.unsigned_abs();
        let dropped = distance.bit_len().saturating_sub(52);
        let leading =
            u64::try_from(distance >> dropped).unwrap_or(u64::MAX) + u64::from(dropped > 0);
        let error = F::Bound::new(leading as f64).scale_up(common + dropped as i64);
        Nearest { value, error, side: excess.cmp(&IBig::ZERO) }
    }
}

impl Number {
    pub const ZERO: Self = Self::Binary(0.0);
    pub const PERCENT: Self = Self::Decimal { negative: false, digits: 1, exponent: -2 };

    /// A double, unless it is NaN or infinite.
    pub fn from_f64(value: f64) -> Result<Self, Error> {
        match value {
            _ if value.is_nan() => Err(Error::value("the entry is NaN")),
            _ if value.is_infinite() => Err(Error::value("the entry is infinite")),
            _ => Ok(Self::Binary(value)),
        }
    }

    pub fn from_integer(negative: bool, digits: u64) -> Self {
        Self::Decimal { negative, digits, exponent: 0 }
    }

    /// The quotient, unless it divides by zero.
    pub fn quotient(numerator: i64, denominator: i64) -> Option<Self> {
        let [top, bottom] = [numerator, denominator]
            .map(|integer| Self::from_integer(integer < 0, integer.unsigned_abs()));
        Some(top.multiply(&bottom.reciprocal()?))
    }

    /// Reads a whole token: a decimal, a hexadecimal float, or a quotient of two, with a sign.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let (negative, digits) = split_sign(text);
        match Self::scan(digits)? {
            Some((number, "")) => Ok(if negative { number.negate() } else { number }),
            _ => Err(not_a_number(text)),
        }
    }

    /// Reads an unsigned number at the start of the text, and returns the rest too.
    pub fn scan(text: &str) -> Result<Option<(Self, &str)>, Error> {
        let Some((numerator, rest)) = scan_literal(text)? else { return Ok(None) };
        let Some((denominator, rest)) = (match rest.strip_prefix("//").or(rest.strip_prefix('/')) {
            Some(after) => scan_literal(after)?,
            None => None,
        }) else {
            return Ok(Some((numerator, rest)));
        };
        let (top, bottom) = (numerator.ratio(), denominator.ratio());
        if bottom.numerator.is_zero() {
            return Err(Error::value(format!("{} divides by zero", quote(text))));
        }
        let ratio = Ratio {
            numerator: top.numerator,
            denominator: bottom.numerator.unsigned_abs(),
            ten: top.ten - bottom.ten,
            two: top.two - bottom.two,
        };
        Ok(Some((Self::Ratio(Box::new(ratio)), rest)))
    }

    fn ratio(&self) -> Ratio {
        let whole = |numerator, ten, two| Ratio { numerator, denominator: UBig::ONE, ten, two };
        match self {
            Self::Binary(value) => {
                let (mantissa, exponent) = value.dyadic();
                whole(mantissa, 0, exponent)
            }
            Self::Decimal { negative, digits, exponent } => {
                let digits = IBig::from(*digits);
                whole(if *negative { -digits } else { digits }, i64::from(*exponent), 0)
            }
            Self::Ratio(ratio) => (**ratio).clone(),
        }
    }

    pub fn negate(mut self) -> Self {
        match &mut self {
            Self::Binary(value) => *value = -*value,
            Self::Decimal { negative, .. } => *negative = !*negative,
            Self::Ratio(ratio) => ratio.numerator = -&ratio.numerator,
        }
        self
    }

    /// The exact sum.
    pub fn add(&self, other: &Self) -> Self {
        let (a, b) = (self.ratio(), other.ratio());
        let (ten, two) = (a.ten.min(b.ten), a.two.min(b.two));
        let term = |ratio: &Ratio, other: &Ratio| {
            (&ratio.numerator
                * &other.denominator
                * UBig::from(10u8).pow((ratio.ten - ten) as usize))
                << (ratio.two - two) as usize
        };
        Self::Ratio(Box::new(Ratio {
            numerator: term(&a, &b) + term(&b, &a),
            denominator: a.denominator * b.denominator,
            ten,
            two,
        }))
    }

    /// The exact product.
    pub fn multiply(&self, other: &Self) -> Self {
        let (a, b) = (self.ratio(), other.ratio());
        Self::Ratio(Box::new(Ratio {
            numerator: a.numerator * b.numerator,
            denominator: a.denominator * b.denominator,
            ten: a.ten + b.ten,
            two: a.two + b.two,
        }))
    }

    /// The exact reciprocal, unless the number is zero.
    pub fn reciprocal(&self) -> Option<Self> {
        let Ratio { numerator, denominator, ten, two } = self.ratio();
        let ratio = Ratio {
            numerator: numerator.signum() * denominator,
            denominator: numerator.unsigned_abs(),
            ten: -ten,
            two: -two,
        };
        self.sign().is_ne().then(|| Self::Ratio(Box::new(ratio)))
    }

    /// The number as a double, if it is one.
    pub fn as_double(&self) -> Option<f64> {
        let Nearest { value, side, .. } = self.round::<f64>(Precision::BINARY64);
        (value.is_finite() && side.is_eq()).then_some(value)
    }

    /// The numerator and the denominator, in lowest terms.
    pub fn fraction(&self) -> (IBig, UBig) {
        if self.sign().is_eq() {
            return (IBig::ZERO, UBig::ONE);
        }
        let (numerator, denominator) = self.ratio().expand(0);
        let common = (&numerator).gcd(&denominator);
        (numerator / &common, denominator / common)
    }

    /// About how many bits the numerator and the denominator have together.
    pub fn length(&self) -> u64 {
        let Ratio { numerator, denominator, ten, two } = self.ratio();
        let written = (numerator.unsigned_abs().bit_len() + denominator.bit_len()) as u64;
        if self.sign().is_eq() { 0 } else { written + 4 * ten.unsigned_abs() + two.unsigned_abs() }
    }

    /// The same number, in lowest terms if it has grown long.
    pub fn shortened(self) -> Self {
        const SHORT_BITS: u64 = 512;
        if self.length() <= SHORT_BITS && self.sign().is_ne() {
            return self;
        }
        let (numerator, denominator) = self.fraction();
        Self::Ratio(Box::new(Ratio { numerator, denominator, ten: 0, two: 0 }))
    }

    /// The square root, if it is rational.
    pub fn rational_root(&self) -> Option<Self> {
        let (numerator, denominator) = self.fraction();
        let root = |square: UBig| Some(square.sqrt()).filter(|root| root.sqr() == square);
        let (numerator, denominator) =
            (root(numerator.try_into().ok()?)?.into(), root(denominator)?);
        Some(Self::Ratio(Box::new(Ratio { numerator, denominator, ten: 0, two: 0 })))
    }

    /// The number with the opposite sign if it is negative.
    pub fn abs(self) -> Self {
        if self.sign().is_lt() { self.negate() } else { self }
    }

    /// The exact difference.
    pub fn subtract(&self, other: &Self) -> Self {
        self.add(&other.clone().negate())
    }

    /// The number as text that reads back exactly: a decimal if there is one, or else a fraction.
    pub fn text(&self) -> String {
        let (numerator, denominator) = self.fraction();
        // Every power of 2 or 5 in the denominator has a lower exponent than this.
        let places = denominator.bit_len();
        let (units, rest) =
            (&numerator * UBig::from(10u8).pow(places)).div_rem(IBig::from(denominator.clone()));
        if rest.is_zero() {
            write(&units, -(places as i64))
        } else {
            format!("{numerator}/{denominator}")
        }
    }

    /// The number `mantissa` · 2^`exponent`.
    pub fn dyadic((mantissa, exponent): (IBig, i64)) -> Self {
        Self::Ratio(Box::new(Ratio {
            numerator: mantissa,
            denominator: UBig::ONE,
            ten: 0,
            two: exponent,
        }))
    }

    /// Whether the number is an integer.
    pub fn is_integer(&self) -> bool {
        let (numerator, denominator) = self.ratio().expand(0);
        (numerator.unsigned_abs() % denominator).is_zero()
    }

    /// How the number compares with zero.
    pub fn sign(&self) -> Ordering {
        match self {
            Self::Binary(value) => value.partial_cmp(&0.0).unwrap_or(Ordering::Equal),
            Self::Decimal { digits: 0, .. } => Ordering::Equal,
            Self::Decimal { negative: true, .. } => Ordering::Less,
            Self::Decimal { .. } => Ordering::Greater,
            Self::Ratio(ratio) => ratio.numerator.cmp(&IBig::ZERO),
        }
    }

    /// The exact order of the two numbers.
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            _ if self.sign() != other.sign() || self.sign().is_eq() => {
                self.sign().cmp(&other.sign())
            }
            (Self::Binary(a), Self::Binary(b)) => a.total_cmp(b),
            (
                Self::Decimal { negative, digits: a, exponent: e },
                Self::Decimal { digits: b, exponent: f, .. },
            ) if e == f => {
                if *negative {
                    b.cmp(a)
                } else {
                    a.cmp(b)
                }
            }
            _ => {
                let ((a, b), (c, d)) = (self.ratio().expand(0), other.ratio().expand(0));
                (a * d).cmp(&(c * b))
            }
        }
    }

    #[inline]
    fn round<F: Float>(&self, precision: Precision) -> Nearest<F, F::Bound> {
        let exact = |value| Nearest {
            value: F::from_f64(value).lift(precision),
            error: Bound::ZERO,
            side: Ordering::Equal,
        };
        match *self {
            Self::Binary(value) => exact(value),
            _ if self.sign().is_eq() => exact(0.0),
            Self::Decimal { negative, digits, exponent } => {
                match F::short_decimal(digits, exponent) {
                    Some(Nearest { value, error, side }) if negative => {
                        Nearest { value: -value, error, side: side.reverse() }
                    }
                    Some(nearest) => nearest,
                    None => self.ratio().round(precision),
                }
            }
            Self::Ratio(ref ratio) => ratio.round(precision),
        }
    }

    /// A segment that holds the number; unbounded on overflow.
    #[inline]
    pub fn ball<F: Float>(&self, precision: Precision) -> Ball<F> {
        let Nearest { value, error, .. } = self.round::<F>(precision);
        Ball::segment(value, error)
    }

    /// The numbers of the format next below and above; not finite on overflow.
    pub fn bounds<F: Float>(&self, precision: Precision) -> (F, F) {
        let Nearest { value, error, side } = self.round::<F>(precision);
        match side {
            Ordering::Equal => (value.clone(), value),
            Ordering::Less => (value.add_floor(&-F::from_bound(error)), value),
            Ordering::Greater => (value.clone(), value.add_ceil(&F::from_bound(error))),
        }
    }

    /// A nearby double, for heuristics and pictures.
    pub fn approximate(&self) -> f64 {
        self.ball::<f64>(Precision::BINARY64).centre().re
    }

    /// A number that is not negative.
    pub fn parse_radius(text: &str) -> Result<Self, Error> {
        let radius = Self::parse(text.trim())?;
        if radius.sign().is_lt() {
            return Err(Error::value(format!("the radius {} is negative", quote(text))));
        }
        Ok(radius)
    }

    /// Roughly the binary places of the first and the last written digit, unless it is zero.
    pub fn places(&self) -> Option<(i64, i64)> {
        let Ratio { numerator, denominator, ten, two } = self.ratio();
        let last =
            (ten as f64 * std::f64::consts::LOG2_10) as i64 + two - denominator.bit_len() as i64;
        (!numerator.is_zero()).then(|| (last + numerator.unsigned_abs().bit_len() as i64, last))
    }

    /// The nearest double.
    pub fn to_binary64(&self) -> Result<Self, Error> {
        let value = self.round::<f64>(Precision::BINARY64).value;
        Self::from_f64(value).map_err(|_| Error::value("the entry is beyond the range of a double"))
    }
}

/// Whether the text starts with a minus sign, and the text after any sign.
pub(super) fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

pub(super) fn not_a_number(text: &str) -> Error {
    let lower = text.to_ascii_lowercase();
    let words = || {
        lower
            .split(|c: char| !c.is_ascii_alphabetic())
            .map(|word| word.trim_end_matches(['i', 'j']))
    };
    if words().any(|word| word == "nan") {
        Error::value(format!("{} is NaN, not a number", quote(text)))
    } else if words().any(|word| word == "inf" || word == "infinity") || text.contains('∞') {
        Error::value(format!("{} is infinite", quote(text)))
    } else if text.contains("...") || text.contains(['…', '⋮', '⋱', '⋯']) || text.contains("dots")
    {
        Error::syntax(format!(
            "{} stands for entries left out; write the whole matrix",
            quote(text)
        ))
    } else {
        Error::syntax(format!("{} is not a number", quote(text)))
    }
}

/// Splits off the leading digits.
#[inline]
fn take_digits(text: &str, radix: u32) -> (&str, &str) {
    text.split_at(text.bytes().take_while(|byte| char::from(*byte).is_digit(radix)).count())
}

/// Reads an exponent that starts with one of the `markers`, if there is one.
#[inline]
fn scan_exponent<'a>(text: &'a str, markers: &[char]) -> Result<(i32, &'a str), Error> {
    let (negative, unsigned) = split_sign(text.strip_prefix(markers).unwrap_or_default());
    let (digits, rest) = take_digits(unsigned, 10);
    if digits.is_empty() {
        return Ok((0, text));
    }
    match digits.parse::<i32>() {
        Ok(size) if size <= MAX_EXPONENT => Ok((if negative { -size } else { size }, rest)),
        _ => Err(Error::limit(format!("the exponent {} is beyond ±{MAX_EXPONENT}", quote(digits)))),
    }
}

/// Reads the exponent after `10^`, which is `-3`, `{-3}` or `(-3)`, and gives that power of ten.
pub(super) fn scan_power(text: &str) -> Result<Option<(Number, &str)>, Error> {
    let (markers, close): (&[char], _) = match text.as_bytes() {
        [b'^', b'{', ..] => (&['{'], "}"),
        [b'^', b'(', ..] => (&['('], ")"),
        _ => (&['^'], ""),
    };
    let start = &text[close.len()..];
    let (exponent, rest) = scan_exponent(start, markers)?;
    let rest = rest.strip_prefix(close).filter(|_| rest.len() < start.len());
    Ok(rest.map(|rest| (Number::Decimal { negative: false, digits: 1, exponent }, rest)))
}

/// Reads what Mathematica writes after the digits: a mark of precision, which does not change the
/// value, and an exponent after `*^`.
fn scan_mathematica_exponent(text: &str) -> Result<(i32, &str), Error> {
    let rest = match text.strip_prefix("``").or(text.strip_prefix('`')) {
        Some(mark) => mark.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'),
        None => text,
    };
    match rest.strip_prefix('*') {
        Some(power) if power.starts_with('^') => scan_exponent(power, &['^']),
        _ => Ok((0, rest)),
    }
}

/// Reads an unsigned decimal or hexadecimal float.
#[inline]
pub(crate) fn scan_literal(text: &str) -> Result<Option<(Number, &str)>, Error> {
    let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let radix = if hexadecimal.is_some() { 16 } else { 10 };
    let (whole, rest) = take_digits(hexadecimal.unwrap_or(text), radix);
    // Two points are not the number's: they join the bounds of `1..2`.
    let after_point = rest.strip_prefix('.').filter(|after| !after.starts_with('.'));
    let (fraction, rest) = after_point.map_or(("", rest), |after| take_digits(after, radix));
    match whole.len() + fraction.len() {
        0 => return Ok(None),
        length if length > MAX_TOKEN => {
            return Err(Error::limit(format!("a number has more than {MAX_TOKEN} digits")));
        }
        _ => {}
    }
    let fraction = fraction.trim_end_matches('0');
    let places = fraction.len() as i32;
    let markers: &[char] = if radix == 16 { &['p', 'P'] } else { &['e', 'E', 'd', 'D'] };
    let (exponent, rest) = if radix == 10 && rest.starts_with(['`', '*']) {
        scan_mathematica_exponent(rest)?
    } else {
        scan_exponent(rest, markers)?
    };
    if radix == 10 {
        let push =
            |value: u64, digit: u8| value.checked_mul(10)?.checked_add(u64::from(digit - b'0'));
        if let Some(digits) = whole.bytes().chain(fraction.bytes()).try_fold(0, push) {
            let exponent = exponent - places;
            return Ok(Some((Number::Decimal { negative: false, digits, exponent }, rest)));
        }
    }
    let numerator = IBig::from_str_radix(&format!("0{whole}{fraction}"), radix)
        .map_err(|_| not_a_number(text))?;
    let (ten, two) = if radix == 16 { (0, exponent - 4 * places) } else { (exponent - places, 0) };
    let ratio = Ratio { numerator, denominator: UBig::ONE, ten: ten.into(), two: two.into() };
    Ok(Some((Number::Ratio(Box::new(ratio)), rest)))
}
