//! Exact complex dyadic and rational arithmetic, on num-bigint and num-rational.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Float as _, One, Pow, Signed, Zero};
use radiipol::{Ball, Bound, Complex, Float, Region, RigorousScalar};

pub type Q = BigRational;
pub type Z = Complex<Q>;

/// A floating-point number whose exact value the tests can read.
pub trait Exactly: Float {
    fn exactly(&self) -> Q;
}

impl Exactly for f64 {
    fn exactly(&self) -> Q {
        assert!(f64::is_finite(*self));
        let (mantissa, exponent, sign) = self.integer_decode();
        dyadic(BigInt::from(mantissa) * sign, exponent.into())
    }
}

/// m · 2ᵉ in lowest terms, without a gcd.
pub fn dyadic(mantissa: BigInt, exponent: i64) -> Q {
    let Some(zeros) = mantissa.trailing_zeros() else { return Q::zero() };
    let exponent = exponent + zeros as i64;
    Q::new_raw((mantissa >> zeros) << exponent.max(0), BigInt::one() << (-exponent).max(0))
}

pub fn bound<B: Bound>(bound: B) -> Q {
    let (digits, exponent) = bound.split();
    dyadic(BigInt::from((digits * 2f64.powi(52)) as u64), exponent - 52)
}

pub fn point<F: Exactly>(z: &Complex<F>) -> Z {
    Z::new(z.re.exactly(), z.im.exactly())
}

pub fn integer(re: i64, im: i64) -> Z {
    Z::new(Q::from(BigInt::from(re)), Q::from(BigInt::from(im)))
}

/// The value of a plain decimal such as `-1.25e-3`.
pub fn decimal(text: &str) -> Q {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i64>().unwrap() - fraction.len() as i64;
    let power = |exponent: i64| BigInt::from(10).pow(exponent.max(0) as u64);
    Q::new_raw(
        format!("{whole}{fraction}").parse::<BigInt>().unwrap() * power(exponent),
        power(-exponent),
    )
}

/// Whether |z − centre| ≤ radius. The denominators are cleared by hand, as a gcd is slow.
pub fn within(z: &Z, centre: &Z, radius: &Q) -> bool {
    let difference =
        |a: &Q, b: &Q| (a.numer() * b.denom() - b.numer() * a.denom(), a.denom() * b.denom());
    let ((x, p), (y, q)) = (difference(&z.re, &centre.re), difference(&z.im, &centre.im));
    let square = |value: BigInt| &value * &value;
    (square(x * &q) + square(y * &p)) * square(radius.denom().clone())
        <= square(radius.numer() * p * q)
}

/// Whether z is a member of the ball.
pub fn holds<F: Exactly>(ball: &Ball<F>, z: &Z) -> bool {
    let real_enough = z.im.is_zero() || !ball.is_certainly_real();
    !ball.is_bounded() || (real_enough && within(z, &point(ball.centre()), &bound(ball.radius())))
}

/// Whether z lies in one of the discs, on the real axis or not.
pub fn region_holds<F: Exactly>(region: &Region<F>, z: &Z) -> bool {
    assert!(region.discs().iter().all(Ball::is_bounded));
    region.discs().iter().any(|disc| within(z, &point(disc.centre()), &bound(disc.radius())))
}

/// Whether some multiple of the vector lies in the enclosure, whose exact component fixes it.
pub fn holds_direction<F: Exactly>(enclosure: &[Ball<F>], vector: &[Z]) -> bool {
    let is_pivot = |ball: &Ball<F>| ball.radius() == F::Bound::ZERO && !ball.centre().is_zero();
    let pivot = enclosure.iter().position(is_pivot).expect("an eigenvector has an exact component");
    if vector[pivot].is_zero() {
        return false;
    }
    let factor = point(enclosure[pivot].centre()) / &vector[pivot];
    enclosure.iter().zip(vector).all(|(ball, entry)| holds(ball, &(entry * &factor)))
}

/// Whether Σ `row`ᵢ xᵢ can vanish for members x of the balls, as far as 1-norms can tell.
pub fn can_annihilate<F: Exactly>(row: &[Z], balls: &[Ball<F>]) -> bool {
    let terms = || row.iter().zip(balls).filter(|(entry, _)| !entry.is_zero());
    let sum: Z = terms().map(|(entry, ball)| entry * point(ball.centre())).sum();
    let slack: Q =
        terms().map(|(entry, ball)| (entry.re.abs() + entry.im.abs()) * bound(ball.radius())).sum();
    within(&sum, &Z::zero(), &slack)
}

#[cfg(feature = "many-digits")]
impl Exactly for radiipol::scalar::BigFloat {
    fn exactly(&self) -> Q {
        let (sign, bytes, exponent) = self.to_parts().unwrap();
        dyadic(BigInt::from_bytes_le(num_bigint::Sign::Plus, &bytes) * sign as i8, exponent)
    }
}
