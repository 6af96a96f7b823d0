//! Midpoint-radius arithmetic, after Rump.
//!
//! The operations are always inlined: passing balls through memory doubles the time of the O(n²)
//! stages of a proof.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex;
use num_traits::{One, Zero};

use super::{Bound, Float, Precision, distance_up, divide, modulus_down, modulus_up};

/// A divisor is wide if its radius is above 2 to minus this power of its centre. Below that, the
/// centred quotient is too wide by no more than that fraction.
const WIDE_BITS: i64 = 10;

/// A closed disc in the complex plane or, where it is known to be real, its real diameter.
///
/// It is the default backend, and the form in which every backend's results are returned.
///
/// ```
/// use radiipol::{Ball, RigorousScalar};
///
/// let x: Ball = "1.25 ± 0.05".parse()?;
/// let y = x * x - Ball::exact(2.0);
/// assert!(y.is_certainly_real() && y.upper() < 0.0);
/// # Ok::<(), radiipol::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball<F: Float = f64> {
    /// Always finite.
    centre: Complex<F>,
    radius: F::Bound,
    /// Implies a real centre and a finite radius.
    real: bool,
}

impl<F: Float> Ball<F> {
    /// The disc. It is unbounded if the radius is negative or either argument is not finite.
    #[inline(always)]
    pub fn disc(centre: Complex<F>, radius: F::Bound) -> Self {
        Self::new(centre, radius, false)
    }

    /// The real numbers within `radius` of `centre`; unbounded like [`Ball::disc`].
    #[inline(always)]
    pub fn segment(centre: F, radius: F::Bound) -> Self {
        Self::new(centre.into(), radius, true)
    }

    /// The whole plane: the result of an overflow or an undefined operation.
    #[inline(always)]
    pub fn unbounded() -> Self {
        Self { centre: Complex::zero(), radius: F::Bound::UNBOUNDED, real: false }
    }

    #[inline(always)]
    pub(crate) fn new(centre: Complex<F>, radius: F::Bound, real: bool) -> Self {
        let finite = centre.re.is_finite() & centre.im.is_finite() & F::reaches(radius);
        if finite & (radius >= F::Bound::ZERO) {
            let real = (real | (radius == F::Bound::ZERO)) & centre.im.is_zero();
            Self { centre, radius, real }
        } else {
            Self::unbounded()
        }
    }

    #[inline(always)]
    pub(crate) fn at(centre: Complex<F>) -> Self {
        Self::disc(centre, F::Bound::ZERO)
    }

    /// This very double, whose operations keep at least this many bits.
    pub(crate) fn exact_at(value: f64, precision: Precision) -> Self {
        Self::at(F::from_f64(value).lift(precision).into())
    }

    /// The segment that covers [`lower`, `upper`].
    #[inline(always)]
    pub(crate) fn between(lower: F, upper: F) -> Self {
        match lower.partial_cmp(&upper) {
            Some(std::cmp::Ordering::Equal) => Self::at(lower.into()),
            Some(std::cmp::Ordering::Less) => {
                let centre = lower.scale(-1).0 + upper.scale(-1).0;
                let radius = distance_up(&lower, &centre).larger(distance_up(&upper, &centre));
                // Rounding the radius must not take an interval that starts at zero across it.
                if lower.is_zero() || upper.is_zero() {
                    let centre = F::from_bound(radius).lift(centre.precision());
                    let radius = centre.abs_up();
                    return Self::segment(if lower.is_zero() { centre } else { -centre }, radius);
                }
                Self::segment(centre, radius)
            }
            _ => Self::unbounded(),
        }
    }

    /// `re + i im`. Two segments span a rectangle, whose half-diagonal is the radius.
    #[inline(always)]
    pub(crate) fn join(re: &Self, im: &Self) -> Self {
        if im.is_zero() {
            re.clone()
        } else if re.real && im.real {
            let centre = Complex::new(re.centre.re.clone(), im.centre.re.clone());
            Self::disc(centre, re.radius.hypot_up(im.radius))
        } else {
            re.clone() + im.times_i()
        }
    }

    /// The centre.
    #[inline(always)]
    pub fn centre(&self) -> &Complex<F> {
        &self.centre
    }

    /// The radius; infinite if the ball is unbounded.
    #[inline(always)]
    pub fn radius(&self) -> F::Bound {
        self.radius
    }

    /// A lower bound on the real part of every member; not finite if there is none.
    pub fn lower(&self) -> F {
        self.centre.re.add_floor(&-F::from_bound(self.radius))
    }

    /// An upper bound on the real part of every member; not finite if there is none.
    pub fn upper(&self) -> F {
        self.centre.re.add_ceil(&F::from_bound(self.radius))
    }

    /// The complex conjugates of the members.
    #[inline(always)]
    #[must_use]
    pub fn conj(&self) -> Self {
        Self { centre: self.centre.conj(), ..*self }
    }

    /// The number of bits that its operations keep.
    pub fn precision(&self) -> Precision {
        self.centre.re.precision().max(self.centre.im.precision())
    }

    /// The same ball, whose operations keep at least this many bits if `F` has a choice.
    #[must_use]
    pub fn with_precision(self, precision: Precision) -> Self {
        Self {
            centre: Complex::new(self.centre.re.lift(precision), self.centre.im.lift(precision)),
            ..self
        }
    }

    /// A ball of doubles that covers this one; unbounded if there is none.
    #[inline(always)]
    pub fn to_binary64(&self) -> Ball {
        let centre = Complex::new(self.centre.re.approximate(), self.centre.im.approximate());
        let kept = Complex::new(F::from_f64(centre.re), F::from_f64(centre.im));
        let radius = if kept == self.centre {
            self.radius
        } else {
            (self.clone() - Self::at(kept)).magnitude()
        };
        Ball::new(centre, radius.to_f64_up(), self.real)
    }

    /// Whether the two closed discs certainly have no point in common.
    #[inline(always)]
    pub fn is_certainly_disjoint(&self, other: &Self) -> bool {
        (self.clone() - other.clone()).mignitude() > F::Bound::ZERO
    }

    #[inline(always)]
    pub(crate) fn is_segment(&self) -> bool {
        self.real
    }

    #[inline(always)]
    pub(crate) fn magnitude(&self) -> F::Bound {
        modulus_up(&self.centre).add_up(self.radius)
    }

    #[inline(always)]
    pub(crate) fn mignitude(&self) -> F::Bound {
        modulus_down(&self.centre).sub_down(self.radius)
    }

    /// The disc with `extra` added to the radius.
    #[inline(always)]
    pub(crate) fn inflate(&self, extra: F::Bound) -> Self {
        Self::disc(self.centre.clone(), self.radius.add_up(extra))
    }

    /// The real parts of the members, which include every real member.
    #[inline(always)]
    pub(crate) fn real_part(&self) -> Self {
        Self::segment(self.centre.re.clone(), self.radius)
    }

    #[inline(always)]
    pub(crate) fn times_i(&self) -> Self {
        Self::disc(Complex::new(-self.centre.im.clone(), self.centre.re.clone()), self.radius)
    }

    /// The members times 2^`exponent`.
    #[inline(always)]
    pub(crate) fn scale(&self, exponent: i64) -> Self {
        let (re, re_error) = self.centre.re.scale(exponent);
        let (im, im_error) = self.centre.im.scale(exponent);
        let radius = self.radius.scale_up(exponent).add_up(re_error.add_up(im_error));
        Self::new(Complex::new(re, im), radius, self.real)
    }
}

impl Ball {
    /// This very double: [`RigorousScalar::exact`](super::RigorousScalar::exact), without the need to name the float type.
    pub fn exact(value: f64) -> Self {
        Self::at(value.into())
    }
}

/// The rounded `a b + c d` and a bound on its error.
#[inline(always)]
fn sum_of_products<F: Float>(a: &F, b: &F, c: &F, d: &F) -> (F, F::Bound) {
    let (first, first_error) = a.mul_rounded(b);
    let (second, second_error) = c.mul_rounded(d);
    let (sum, error) = first.add_rounded(&second);
    (sum, first_error.add_up(second_error).add_up(error))
}

/// The rounded product and a bound on its error.
#[inline(always)]
fn rounded_product<F: Float>(a: &Complex<F>, b: &Complex<F>) -> (Complex<F>, F::Bound) {
    if a.im.is_zero() & b.im.is_zero() {
        let (product, error) = a.re.mul_rounded(&b.re);
        return (product.into(), error);
    }
    let (re, re_error) = sum_of_products(&a.re, &b.re, &-a.im.clone(), &b.im);
    let (im, im_error) = sum_of_products(&a.re, &b.im, &a.im, &b.re);
    (Complex::new(re, im), re_error.add_up(im_error))
}

impl<F: Float> Add for Ball<F> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (re, re_error) = self.centre.re.add_rounded(&other.centre.re);
        if self.centre.im.is_zero() & other.centre.im.is_zero() {
            let radius = self.radius.add_up(other.radius).add_up(re_error);
            return Self::new(re.into(), radius, self.real & other.real);
        }
        let (im, im_error) = self.centre.im.add_rounded(&other.centre.im);
        let radius = self.radius.add_up(other.radius).add_up(re_error.add_up(im_error));
        Self::disc(Complex::new(re, im), radius)
    }
}

impl<F: Float> Neg for Ball<F> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { centre: -self.centre, ..self }
    }
}

impl<F: Float> Sub for Ball<F> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<F: Float> Mul for Ball<F> {
    type Output = Self;

    /// |(a + α)(b + β) − a b| ≤ (|a| + |α|) |β| + |α| |b|.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (centre, mut radius) = rounded_product(&self.centre, &other.centre);
        if other.radius != F::Bound::ZERO {
            radius = radius.add_up(self.magnitude().mul_up(other.radius));
        }
        if self.radius != F::Bound::ZERO {
            radius = radius.add_up(self.radius.mul_up(modulus_up(&other.centre)));
        }
        Self::new(centre, radius, self.real & other.real)
    }
}

impl<F: Float> Div for Ball<F> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        if other.is_wide() { self.wide_quotient(other) } else { self.centred_quotient(other) }
    }
}

impl<F: Float> Ball<F> {
    /// For any guess q, |a / b − q| = |a − q b| / |b|.
    #[inline(always)]
    fn centred_quotient(self, other: Self) -> Self {
        let (a, b) = (&self.centre, &other.centre);
        // The remainder of the centres is a rounding error, so its 1-norm will do.
        let (guess, size, centres, least) = if a.im.is_zero() & b.im.is_zero() {
            let guess = a.re.clone() / b.re.clone();
            let (product, rounding) = guess.mul_rounded(&b.re);
            let (size, centres) = (guess.abs_up(), distance_up(&a.re, &product).add_up(rounding));
            (guess.into(), size, centres, b.re.abs_down())
        } else {
            let guess = divide(a, b);
            let (product, rounding) = rounded_product(&guess, b);
            let centres = distance_up(&a.re, &product.re)
                .add_up(distance_up(&a.im, &product.im))
                .add_up(rounding);
            let size = modulus_up(&guess);
            (guess, size, centres, modulus_down(b))
        };
        let remainder = centres.add_up(self.radius.add_up(size.mul_up(other.radius)));
        Self::new(guess, remainder.div_up(least.sub_down(other.radius)), self.real & other.real)
    }

    /// The reciprocals of a wide ball are not centred on the reciprocal of its centre. Those of a
    /// disc fill the disc (b̄ ± r) / (|b|² − r²), and real quotients are extreme at the corners.
    #[cold]
    fn wide_quotient(self, other: Self) -> Self {
        let centred = self.clone().centred_quotient(other.clone());
        if !centred.radius.is_finite() {
            return centred;
        }
        let sharp = if self.real && other.real {
            let ends = |ball: &Self| [ball.lower(), ball.upper()].map(|end| Self::at(end.into()));
            let [[a, b], [c, d]] =
                ends(&self).map(|top| ends(&other).map(|end| top.clone().centred_quotient(end)));
            a.span(&b).span(&c.span(&d))
        } else {
            let centre = Self::at(other.centre.clone());
            let radius = Self::at(F::from_bound(other.radius).into());
            let norm = (centre.clone() * centre.conj() - radius.clone() * radius).real_part();
            self * other.conj().centred_quotient(norm)
        };
        if sharp.radius < centred.radius { sharp } else { centred }
    }

    /// Whether the radius is large enough for second-order terms to show.
    #[inline(always)]
    pub(crate) fn is_wide(&self) -> bool {
        self.radius.scale_up(WIDE_BITS) > self.centre.re.abs_up().larger(self.centre.im.abs_up())
    }

    /// A ball that covers both. It is nearly the smallest.
    pub(crate) fn covering(&self, other: &Self) -> Self {
        if self.real && other.real {
            return self.span(other);
        }
        let step = other.centre.clone() - self.centre.clone();
        let [distance, mine, theirs] =
            [modulus_up(&step), self.radius, other.radius].map(F::from_bound);
        let share = ((distance.clone() + theirs - mine) / distance).scale(-1).0;
        let share = if share > F::one() {
            F::one()
        } else if share > F::zero() {
            share
        } else {
            F::zero()
        };
        let centre = Self::at(self.centre.clone() + step.scale(share));
        let reach = |ball: &Self| (ball.clone() - centre.clone()).magnitude();
        centre.inflate(reach(self).larger(reach(other)))
    }

    /// A ball that covers what the two have in common, unless that is certainly nothing.
    pub(crate) fn common(&self, other: &Self) -> Option<Self> {
        let narrower = |a: Self, b: Self| if b.radius < a.radius { b } else { a };
        if self.is_certainly_disjoint(other) {
            return None;
        }
        if !(self.radius.is_finite() && other.radius.is_finite()) {
            return Some(Self::unbounded());
        }
        if !(self.real || other.real) {
            return Some(narrower(self.clone(), other.clone()));
        }
        let lower = if self.lower() > other.lower() { self.lower() } else { other.lower() };
        let upper = if self.upper() < other.upper() { self.upper() } else { other.upper() };
        Some(narrower(narrower(self.real_part(), other.real_part()), Self::between(lower, upper)))
    }

    /// A segment that covers the real parts of both.
    pub(crate) fn span(&self, other: &Self) -> Self {
        let (mine, theirs) = ([self.lower(), self.upper()], [other.lower(), other.upper()]);
        if !mine.iter().chain(&theirs).all(|end| end.is_finite()) {
            return Self::unbounded();
        }
        let ([a, b], [c, d]) = (mine, theirs);
        Self::between(if a < c { a } else { c }, if b > d { b } else { d })
    }
}

impl<F: Float> Zero for Ball<F> {
    #[inline(always)]
    fn zero() -> Self {
        Self::at(Complex::zero())
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.radius == F::Bound::ZERO && self.centre.is_zero()
    }
}

impl<F: Float> One for Ball<F> {
    #[inline(always)]
    fn one() -> Self {
        Self::at(Complex::one())
    }
}
