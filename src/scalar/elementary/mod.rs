//! The elementary functions, written once for every backend and precision.
//!
//! `series` sums them at a real point, in pairs of doubles or in big integers. `real` finds the range
//! over an interval, and this file takes a complex argument apart. The platform's `libm` is not used.

mod double_double;
mod dyadic;
mod function;
mod real;
mod real_ball;
mod series;

use num_traits::Zero;

use super::{Ball, Bound, Float, Precision, RigorousScalar, Rounding, from_bound_down};
pub(crate) use function::Function;
use real::Ends;

impl<F: Float> Ball<F> {
    /// π, with this precision where `F` has a choice.
    pub fn pi_at(precision: Precision) -> Self {
        pi(F::one().lift(precision).precision())
    }
}

fn from_ends<S: RigorousScalar>(ends: Option<Ends<S::Float>>, precision: Precision) -> S {
    match ends {
        Some((lower, upper)) => S::from_bounds(lower.lift(precision), upper.lift(precision)),
        None => S::from_ball(&Ball::unbounded()),
    }
}

fn ends<S: RigorousScalar>(x: &S) -> Option<Ends<S::Float>> {
    Some(x.real_bounds()).filter(|ends| x.is_bounded() && ends.0.is_finite() && ends.1.is_finite())
}

fn precision<S: RigorousScalar>(x: &S) -> Precision {
    x.to_ball().precision()
}

/// Whether a bounded set is certainly real. A rectangle knows it even if no ball can hold it.
fn is_real<S: RigorousScalar>(x: &S) -> bool {
    x.is_certainly_real() || (x.is_bounded() && x.imaginary_part().is_zero())
}

pub(super) fn pi<S: RigorousScalar>(precision: Precision) -> S {
    from_ends(real::pi(precision), precision)
}

/// The function of the real parts.
fn on_line<S: RigorousScalar>(function: Function, x: &S) -> S {
    let precision = precision(x);
    from_ends(ends(x).and_then(|x| real::range(function, &x, precision)), precision)
}

/// Encloses the function of every member.
pub(super) fn apply<S: RigorousScalar>(function: Function, z: &S) -> S {
    if is_real(z) {
        return on_line(function, z);
    }
    let precision = precision(z);
    let lifted = |part: S| part + S::from_ball(&Ball::zero().with_precision(precision));
    let (x, y) = (&lifted(z.real_part()), &lifted(z.imaginary_part()));
    let times_i = |w: &S| S::from_parts(&S::zero(), w);
    let product = |f, of_f: &S, g, of_g: &S| on_line(f, of_f) * on_line(g, of_g);
    let polar = |size: S, angle: &S| {
        let [re, im] = [Function::Cos, Function::Sin].map(|f| size.clone() * on_line(f, angle));
        S::from_parts(&re, &im)
    };
    match function {
        Function::Abs => modulus(z),
        Function::Sign => from_ends(None, precision),
        Function::Exp => polar(on_line(Function::Exp, x), y),
        Function::Ln => S::from_parts(&on_line(Function::Ln, &modulus(z)), &argument(x, y)),
        Function::Sqrt => {
            polar(on_line(Function::Sqrt, &modulus(z)), &(argument(x, y) * S::exact(0.5)))
        }
        Function::Sin => S::from_parts(
            &product(Function::Sin, x, Function::Cosh, y),
            &product(Function::Cos, x, Function::Sinh, y),
        ),
        Function::Cos => S::from_parts(
            &product(Function::Cos, x, Function::Cosh, y),
            &-product(Function::Sin, x, Function::Sinh, y),
        ),
        // (sin x cos x + i sinh y cosh y) / (cos² x + sinh² y), with both divided by cosh² y.
        Function::Tan => {
            let (cos, tanh) = (on_line(Function::Cos, x), on_line(Function::Tanh, y));
            let damping = S::one() - power(&tanh, 2);
            let re = on_line(Function::Sin, x) * cos.clone() * damping.clone();
            let below = power(&cos, 2) * damping + power(&tanh, 2);
            S::from_parts(&(re / below.clone()), &(tanh / below))
        }
        Function::Sinh => -times_i(&apply(Function::Sin, &times_i(z))),
        Function::Cosh => apply(Function::Cos, &times_i(z)),
        Function::Tanh => -times_i(&apply(Function::Tan, &times_i(z))),
        // The cuts of the two logarithms are the imaginary axis beyond ±i.
        Function::Atan => {
            let [a, b] = [-times_i(z), times_i(z)].map(|w| apply(Function::Ln, &(S::one() + w)));
            times_i(&(a - b)) * S::exact(0.5)
        }
    }
}

/// The moduli. Those of a narrow set keep all its digits, which bounds of 53 bits would not.
fn modulus<S: RigorousScalar>(z: &S) -> S {
    let ball = z.to_ball().with_precision(precision(z));
    if ball.is_wide() || ball.precision() == Precision::BINARY64 {
        let (lower, upper) = (from_bound_down(z.mignitude()), S::Float::from_bound(z.magnitude()));
        return from_ends(Some((lower, upper)), precision(z));
    }
    let exponent = ball.magnitude().split().1;
    let centre = Ball::at(ball.centre().clone()).scale(-exponent);
    let size = on_line(Function::Sqrt, &(centre.clone() * centre.conj()).real_part());
    S::from_ball(&size.scale(exponent).inflate(ball.radius()).real_part())
}

/// The angles of x + i y, unless the rectangle meets the cut from −∞ to 0.
fn argument<S: RigorousScalar>(x: &S, y: &S) -> S {
    let is_positive = |part: &S| part.real_bounds().0 > S::Float::zero();
    if is_positive(x) && x.mignitude() >= y.mignitude() {
        return on_line(Function::Atan, &(y.clone() / x.clone()));
    }
    // The quotient is unbounded if y holds zero.
    let right_angle = pi::<S>(precision(x)) * S::exact(if is_positive(y) { 0.5 } else { -0.5 });
    right_angle - on_line(Function::Atan, &(x.clone() / y.clone()))
}

fn by_squaring<S: RigorousScalar>(x: &S, exponent: u32) -> S {
    match exponent {
        0 => S::zero() * x.clone() + S::one(),
        1 => x.clone(),
        _ => {
            let half = by_squaring(x, exponent / 2);
            let square = half.clone() * half;
            if exponent.is_multiple_of(2) { square } else { square * x.clone() }
        }
    }
}

/// A whole power. For a wide real set it is the range, between the powers of the ends and of zero.
pub(super) fn power<S: RigorousScalar>(x: &S, exponent: u32) -> S {
    if exponent < 2 || !x.to_ball().is_wide() || !is_real(x) {
        return by_squaring(x, exponent);
    }
    let range = || {
        let (lower, upper) = ends(x)?;
        let is_even = exponent.is_multiple_of(2);
        let turns = is_even && lower <= Zero::zero() && upper >= Zero::zero();
        let at = |end: S::Float| ends(&by_squaring(&S::point(end.into()), exponent));
        let (low, high) = real::join(at(lower)?, at(upper)?);
        Some((if turns || (is_even && low < Zero::zero()) { Zero::zero() } else { low }, high))
    };
    from_ends(range(), precision(x))
}

/// The one member, if it is a small integer.
fn as_integer<S: RigorousScalar>(x: &S) -> Option<i32> {
    let (lower, upper) = ends(x).filter(|_| is_real(x))?;
    let near = lower.approximate() as i32;
    (lower == upper && lower == S::Float::from_f64(near.into())).then_some(near)
}

/// The principal value of xʸ.
pub(super) fn general_power<S: RigorousScalar>(x: &S, y: &S) -> S {
    let precision = precision(x).max(precision(y));
    let x = &(x.clone() + S::from_ball(&Ball::zero().with_precision(precision)));
    match as_integer(y) {
        Some(whole) if whole < 0 => power(&(S::one() / x.clone()), whole.unsigned_abs()),
        Some(whole) => power(x, whole.unsigned_abs()),
        None if is_real(x) && is_real(y) => {
            let both = ends(x).zip(ends(y));
            from_ends(both.and_then(|(x, y)| real::power(&x, &y, precision)), precision)
        }
        None => apply(Function::Exp, &(y.clone() * apply(Function::Ln, x))),
    }
}
