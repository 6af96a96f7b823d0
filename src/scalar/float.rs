//! The floating-point types of centres and approximations.

use std::cmp::Ordering;
use std::fmt::{self, Debug};
use std::ops::Neg;

use dashu_int::IBig;
use num_complex::Complex;
use num_traits::Num;

use super::Bound;
use crate::Error;

/// A binary floating-point type: `f64`, or `BigFloat` for many digits.
///
/// Its operators round to nearest and serve approximations only. This trait is sealed; a backend
/// on a narrower format uses `f64`, and one on a wider format uses `BigFloat`.
#[expect(private_bounds, reason = "sealed")]
pub trait Float:
    Clone
    + Debug
    + PartialOrd
    + Send
    + Sync
    + 'static
    + Num
    + Neg<Output = Self>
    + Rounding<<Self as Float>::Bound>
{
    /// The type of radii around these numbers.
    type Bound: Bound;

    /// The same number, exactly.
    fn from_f64(value: f64) -> Self;
    /// A nearby double, for display and heuristics.
    fn approximate(&self) -> f64;
    /// The number of bits that operations on this value keep.
    fn precision(&self) -> Precision;
}

/// The operations on a [`Float`] that account for their rounding errors.
pub(crate) trait Rounding<B>: Sized {
    fn is_finite(&self) -> bool;
    /// The same number, working at no less than `precision` from now on.
    fn lift(self, precision: Precision) -> Self;
    /// The rounded sum and a bound on its error.
    fn add_rounded(&self, other: &Self) -> (Self, B);
    /// The rounded product and a bound on its error.
    fn mul_rounded(&self, other: &Self) -> (Self, B);
    /// The number times 2^`exponent` and a bound on the error.
    fn scale(&self, exponent: i64) -> (Self, B);
    /// At least the sum, or not finite.
    fn add_ceil(&self, other: &Self) -> Self;
    /// An approximate square root.
    fn root(&self) -> Self;
    /// At least the absolute value.
    fn abs_up(&self) -> B;
    /// At most the absolute value.
    fn abs_down(&self) -> B;
    /// The bound exactly, or not finite. A bound too small for the type gives a larger number.
    fn from_bound(bound: B) -> Self;
    /// Whether the bound is no larger than the numbers of this type can be.
    fn reaches(bound: B) -> bool;
    /// A finite number as `(m, e)`, exactly m · 2ᵉ.
    fn dyadic(&self) -> (IBig, i64);
    /// The number nearest to `mantissa` · 2^`exponent`; not finite on overflow.
    fn nearest(mantissa: &IBig, exponent: i64, precision: Precision) -> Self;
    /// A shortcut for rounding `digits` · 10^`exponent`, where the type has one.
    fn short_decimal(_digits: u64, _exponent: i32) -> Option<Nearest<Self, B>> {
        None
    }

    /// At least the modulus of each `re` + i `im`.
    fn moduli_up(re: &[Self], im: &[Self], sizes: &mut [B])
    where
        B: Bound,
    {
        moduli_one_by_one(re, im, sizes);
    }

    /// At most the sum, or not finite.
    #[inline]
    fn add_floor(&self, other: &Self) -> Self
    where
        Self: Clone + Neg<Output = Self>,
    {
        -(-self.clone()).add_ceil(&-other.clone())
    }
}

pub(super) fn moduli_one_by_one<B: Bound, F: Rounding<B>>(re: &[F], im: &[F], sizes: &mut [B]) {
    for ((size, re), im) in sizes.iter_mut().zip(re).zip(im) {
        *size = re.abs_up().hypot_up(im.abs_up());
    }
}

/// An exact number rounded to nearest.
pub(crate) struct Nearest<F, B> {
    pub value: F,
    /// A bound on the distance to the exact number.
    pub error: B,
    /// How the exact number compares with `value`.
    pub side: Ordering,
}

/// A number of significant bits, from 53 to [`Precision::MAX`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Precision(u32);

impl Precision {
    /// The 53 bits of a double.
    pub const BINARY64: Self = Self(53);
    /// The highest precision that can be requested: 32,768 bits.
    pub const MAX: Self = Self(32_768);

    /// At least `bits` bits: fewer than 53 give 53.
    ///
    /// # Errors
    /// `bits` is zero or above [`Precision::MAX`].
    pub fn new(bits: u32) -> Result<Self, Error> {
        match bits {
            0 => Err(Error::value("the precision must be at least 1 bit")),
            _ if bits > Self::MAX.0 => {
                Err(Error::limit(format!("{bits} bits is above the limit of {}", Self::MAX)))
            }
            _ => Ok(Self(bits.max(Self::BINARY64.0))),
        }
    }

    /// The number of bits.
    pub fn bits(self) -> u32 {
        self.0
    }

    /// A constant from 53 up.
    pub(crate) const fn of(bits: u32) -> Self {
        Self(bits)
    }

    /// More bits for intermediate results, even beyond the limit.
    pub(crate) fn plus(self, bits: u32) -> Self {
        Self(self.0 + bits)
    }

    /// The one ladder of precisions: 128 bits, doubled again and again, and last the limit.
    pub(crate) fn ladder(limit: Self) -> impl Iterator<Item = Self> {
        let next = move |rung: &Self| (*rung < limit).then(|| rung.plus(rung.0).min(limit));
        std::iter::successors(Some(Self(128).min(limit)), next)
    }

    /// The number of decimal digits that tell all numbers of this precision apart.
    pub(crate) fn digits(self) -> usize {
        self.0 as usize * 30_103 / 100_000 + 2
    }

    /// The unit roundoff.
    pub(crate) fn unit<B: Bound>(self) -> B {
        B::ONE.scale_up(-i64::from(self.0))
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bits", self.0)
    }
}

/// The bound exactly, or else zero.
pub(crate) fn from_bound_down<F: Float>(bound: F::Bound) -> F {
    Some(F::from_bound(bound)).filter(|float| float.abs_up() <= bound).unwrap_or_else(F::zero)
}

/// At least |a − b|.
#[inline(always)]
pub(crate) fn distance_up<F: Float>(a: &F, b: &F) -> F::Bound {
    let (difference, error) = a.add_rounded(&-b.clone());
    difference.abs_up().add_up(error)
}

/// At most |a − b|.
#[inline(always)]
pub(crate) fn distance_down<F: Float>(a: &F, b: &F) -> F::Bound {
    let (difference, error) = a.add_rounded(&-b.clone());
    difference.abs_down().sub_down(error)
}

/// At least |z|.
#[inline(always)]
pub(crate) fn modulus_up<F: Float>(z: &Complex<F>) -> F::Bound {
    z.re.abs_up().hypot_up(z.im.abs_up())
}

/// At most |z|.
#[inline(always)]
pub(crate) fn modulus_down<F: Float>(z: &Complex<F>) -> F::Bound {
    z.re.abs_down().hypot_down(z.im.abs_down())
}

/// Approximately z · 2^`exponent`.
#[inline(always)]
pub(crate) fn scale_point<F: Float>(z: &Complex<F>, exponent: i64) -> Complex<F> {
    Complex::new(z.re.scale(exponent).0, z.im.scale(exponent).0)
}

/// Approximately a / b. Unlike the operator, it scales b before squaring it.
#[inline(always)]
pub(crate) fn divide<F: Float>(a: &Complex<F>, b: &Complex<F>) -> Complex<F> {
    if b.im.is_zero() {
        let part = |part: &F| {
            if part.is_zero() & !b.re.is_zero() { F::zero() } else { part.clone() / b.re.clone() }
        };
        return Complex::new(part(&a.re), part(&a.im));
    }
    let exponent = b.re.abs_up().larger(b.im.abs_up()).split().1;
    let b = scale_point(b, -exponent);
    scale_point(&(a * b.conj().unscale(b.norm_sqr())), -exponent)
}
