//! Binary floats of any precision, on dashu-float.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use dashu_float::round::Round;
use dashu_float::round::mode::{HalfEven, Up};
use dashu_float::{Context, FBig, FpResult, Repr};
use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use num_traits::{Num, One, Zero};

use super::Magnitude;
use super::words::{bit_length, bits_of};
use crate::Error;
use crate::scalar::text::{Direction, Number, print_directed};
use crate::scalar::{Bound, Float, Precision, Rounding};

/// Numbers lie between 2 to minus this power and 2 to this power, about 10^±78,913. The limit
/// keeps decimal conversion quick.
const RANGE: i64 = 1 << 18;

/// The centre of a [`BigBall`](super::BigBall): a binary float that carries its own precision.
///
/// Like a double, it has no error cases: an overflow or an undefined operation gives a value that
/// is not finite and compares with nothing. Its range is about 10^±78,913.
#[derive(Clone)]
pub struct BigFloat {
    /// `None` if not finite. It has at most `precision` bits, or one more after a subtraction.
    value: Option<Repr<2>>,
    precision: Precision,
}

/// The least e with |x| < 2ᵉ, for x other than zero.
fn top(value: &Repr<2>) -> i64 {
    value.exponent() as i64 + bit_length(value.significand()) as i64
}

fn context<R: Round>(precision: Precision) -> Context<R> {
    Context::new(precision.bits() as usize)
}

impl BigFloat {
    /// The value within range, and a bound on its distance from the exact result, which was
    /// rounded to within one unit in the last place unless it is `exact`.
    fn admit(value: Option<Repr<2>>, exact: bool, precision: Precision) -> (Self, Magnitude) {
        let unit = |exponent| Magnitude::ONE.scale_up(exponent);
        let (value, error) = match value.filter(Repr::is_finite) {
            Some(value) if value.significand().is_zero() && exact => {
                (Some(Repr::zero()), Magnitude::ZERO)
            }
            Some(value) if !value.significand().is_zero() => match top(&value) {
                top if top > RANGE => (None, Magnitude::UNBOUNDED),
                top if top < -RANGE => (Some(Repr::zero()), unit(-RANGE)),
                _ if exact => (Some(value), Magnitude::ZERO),
                top => (Some(value), unit(top - i64::from(precision.bits()))),
            },
            _ => (None, Magnitude::UNBOUNDED),
        };
        (Self { value, precision }, error)
    }

    fn apply<R: Round>(
        &self,
        other: &Self,
        operation: impl FnOnce(&Context<R>, &Repr<2>, &Repr<2>) -> FpResult<FBig<R, 2>>,
    ) -> (Self, Magnitude) {
        let precision = self.precision.max(other.precision);
        let operands = self.value.as_ref().zip(other.value.as_ref());
        let result = operands.and_then(|(a, b)| operation(&context(precision), a, b).ok());
        let exact = matches!(result, Some(dashu_float::round::Rounded::Exact(_)));
        Self::admit(result.map(|result| result.value().into_repr()), exact, precision)
    }

    /// The number nearest to `mantissa` · 2^`exponent`, and a bound on the distance.
    pub(crate) fn round(mantissa: IBig, exponent: i64, precision: Precision) -> (Self, Magnitude) {
        let (sign, size) = mantissa.into_parts();
        let dropped = size.bit_len().saturating_sub(precision.bits() as usize);
        let zeros = size.trailing_zeros().unwrap_or(0);
        let is_above_half =
            zeros < dropped && size.bit(dropped - 1) && (zeros < dropped - 1 || size.bit(dropped));
        let shift = dropped.max(zeros);
        let mut kept = size >> shift;
        if is_above_half {
            kept += 1u8;
        }
        // Far beyond the range, the exact exponent makes no difference.
        let exponent = exponent.clamp(-1 << 28, 1 << 28) as isize + shift as isize;
        Self::admit(
            Some(Repr::new(IBig::from_parts(sign, kept), exponent)),
            zeros >= dropped,
            precision,
        )
    }

    /// A finite number as m and e, exactly m · 2ᵉ.
    pub(crate) fn parts(&self) -> Option<(&IBig, i64)> {
        self.value.as_ref().map(|value| (value.significand(), value.exponent() as i64))
    }

    /// The rounded sum or difference. Where the two overlap, it is formed exactly first, which is quicker
    /// than dashu's way.
    fn combine(&self, other: &Self, is_difference: bool) -> (Self, Magnitude) {
        let precision = self.precision.max(other.precision);
        let is_near = |((_, e), (_, f)): &((&IBig, i64), (&IBig, i64))| {
            e.abs_diff(*f) <= 8 * u64::from(precision.bits())
        };
        let Some(((a, e), (b, f))) = self.parts().zip(other.parts()).filter(is_near) else {
            return self
                .apply::<HalfEven>(other, if is_difference { Context::sub } else { Context::add });
        };
        let shift = e.abs_diff(f) as usize;
        let exact = match (e >= f, is_difference) {
            (true, false) => (a << shift) + b,
            (true, true) => (a << shift) - b,
            (false, false) => a + (b << shift),
            (false, true) => a - (b << shift),
        };
        Self::round(exact, e.min(f), precision)
    }

    /// The leading 53 bits of the absolute value, with the rest dropped or rounded up.
    fn leading(&self, round_up: bool) -> Option<Magnitude> {
        let (mantissa, exponent) = self.parts()?;
        let dropped = bit_length(mantissa).saturating_sub(53);
        let digits = bits_of(mantissa.as_sign_words().1, dropped as i64, 53)
            + u64::from(round_up && dropped > 0);
        Some(Magnitude::new(digits as f64).scale_up(exponent + dropped as i64))
    }

    /// The exact value as m · 2ᵉ with an odd or zero m, given as the sign of m, the bytes of its
    /// absolute value from the least significant up, and e. `None` if it is not finite.
    pub fn to_parts(&self) -> Option<(Ordering, Vec<u8>, i64)> {
        let value = self.value.as_ref()?;
        let bytes = value.significand().unsigned_abs().to_le_bytes();
        Some((value.significand().cmp(&IBig::ZERO), bytes.into(), value.exponent() as i64))
    }
}

impl Float for BigFloat {
    type Bound = Magnitude;

    fn from_f64(value: f64) -> Self {
        if !value.is_finite() {
            return Self { value: None, precision: Precision::BINARY64 };
        }
        let (mantissa, exponent) = value.dyadic();
        Self::round(mantissa, exponent, Precision::BINARY64).0
    }

    fn approximate(&self) -> f64 {
        let nearest = |value: &Repr<2>| {
            f64::nearest(value.significand(), value.exponent() as i64, self.precision)
        };
        self.value.as_ref().map_or(f64::NAN, nearest)
    }

    fn precision(&self) -> Precision {
        self.precision
    }
}

impl Rounding<Magnitude> for BigFloat {
    fn is_finite(&self) -> bool {
        self.value.is_some()
    }

    fn lift(self, precision: Precision) -> Self {
        Self { precision: precision.max(self.precision), ..self }
    }

    fn add_rounded(&self, other: &Self) -> (Self, Magnitude) {
        self.combine(other, false)
    }

    fn mul_rounded(&self, other: &Self) -> (Self, Magnitude) {
        let precision = self.precision.max(other.precision);
        match self.parts().zip(other.parts()) {
            Some(((a, e), (b, f))) => Self::round(a * b, e + f, precision),
            None => Self::admit(None, false, precision),
        }
    }

    fn scale(&self, exponent: i64) -> (Self, Magnitude) {
        match &self.value {
            Some(value) => Self::round(
                value.significand().clone(),
                exponent.saturating_add(value.exponent() as i64),
                self.precision,
            ),
            None => (self.clone(), Magnitude::UNBOUNDED),
        }
    }

    fn add_ceil(&self, other: &Self) -> Self {
        let (sum, error) = self.apply::<Up>(other, Context::add);
        let underflowed = sum.is_zero() && error != Magnitude::ZERO;
        if underflowed { Self::from_bound(error).lift(sum.precision) } else { sum }
    }

    fn root(&self) -> Self {
        self.apply::<HalfEven>(self, |context, value, _| context.sqrt(value)).0
    }

    fn abs_up(&self) -> Magnitude {
        self.leading(true).unwrap_or(Magnitude::UNBOUNDED)
    }

    fn abs_down(&self) -> Magnitude {
        self.leading(false).unwrap_or(Magnitude::ZERO)
    }

    fn from_bound(bound: Magnitude) -> Self {
        let (digits, exponent) = bound.split();
        Self::from_f64(digits).scale(exponent.max(-RANGE)).0
    }

    fn reaches(bound: Magnitude) -> bool {
        bound.is_finite() && bound.split().1 < RANGE
    }

    fn dyadic(&self) -> (IBig, i64) {
        self.value
            .as_ref()
            .map_or((IBig::ZERO, 0), |value| (value.significand().clone(), value.exponent() as i64))
    }

    fn nearest(mantissa: &IBig, exponent: i64, precision: Precision) -> Self {
        Self::round(mantissa.clone(), exponent, precision).0
    }
}

impl Add for BigFloat {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(&other, false).0
    }
}

impl Sub for BigFloat {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(&other, true).0
    }
}

impl Mul for BigFloat {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.mul_rounded(&other).0
    }
}

impl Div for BigFloat {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        if other.is_zero() {
            Self { value: None, ..self }
        } else {
            self.apply::<HalfEven>(&other, Context::div).0
        }
    }
}

/// The remainder nearest to zero.
impl Rem for BigFloat {
    type Output = Self;

    fn rem(self, other: Self) -> Self {
        if other.is_zero() {
            Self { value: None, ..self }
        } else {
            self.apply::<HalfEven>(&other, Context::rem).0
        }
    }
}

impl Neg for BigFloat {
    type Output = Self;

    fn neg(self) -> Self {
        let negate = |value: Repr<2>| {
            let (mantissa, exponent) = value.into_parts();
            Repr::new(-mantissa, exponent)
        };
        Self { value: self.value.map(negate), ..self }
    }
}

impl PartialEq for BigFloat {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for BigFloat {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.value.as_ref()?.cmp(other.value.as_ref()?))
    }
}

impl Zero for BigFloat {
    fn zero() -> Self {
        Self { value: Some(Repr::zero()), precision: Precision::BINARY64 }
    }

    fn is_zero(&self) -> bool {
        self.value.as_ref().is_some_and(|value| value.significand().is_zero())
    }
}

impl One for BigFloat {
    fn one() -> Self {
        Self { value: Some(Repr::one()), precision: Precision::BINARY64 }
    }
}

impl Num for BigFloat {
    type FromStrRadixErr = Error;

    /// The float nearest to a decimal, with at least as many digits as were written.
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Error> {
        if radix != 10 {
            return Err(Error::value(format!("the radix must be 10, not {radix}")));
        }
        let bits = text.len().saturating_mul(4).clamp(1, Precision::MAX.bits() as usize);
        let ball = Number::parse(text)?.ball::<Self>(Precision::new(bits as u32)?);
        if ball.radius().is_finite() {
            Ok(ball.centre().re.clone())
        } else {
            Err(Error::value("the number is out of range"))
        }
    }
}

/// The nearest decimal, with as many significant digits as the formatter's precision or else as
/// the number has. For a bound that holds as printed, print a ball.
impl fmt::Display for BigFloat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(self.precision.digits());
        f.write_str(&if self.is_finite() {
            print_directed(self, digits, Direction::Nearest)
        } else {
            "NaN".into()
        })
    }
}

impl fmt::Debug for BigFloat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} ({})", self.precision)
    }
}
