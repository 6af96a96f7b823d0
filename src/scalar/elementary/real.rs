//! The range of an elementary function over a real interval, from its ends and its turning points.

use dashu_int::IBig;

use super::double_double::DoubleDouble;
use super::dyadic::Dyadic;
use super::function::Function;
use super::real_ball::RealBall;
use super::series;
use crate::scalar::{Float, Precision};

/// A lower and an upper bound.
pub(super) type Ends<F> = (F, F);

/// The bits beyond the precision with which a value is tried, until it is accurate to this many.
const GUARDS: [usize; 3] = [32, 160, 2400];
const SPARE_BITS: usize = 8;

/// Encloses a value, with more bits while it is inaccurate.
fn accurately<F: Float>(
    precision: Precision,
    value: impl Fn(usize) -> Option<Dyadic>,
) -> Option<Ends<F>> {
    let (bits, mut last) = (precision.bits() as usize, None);
    for guard in GUARDS {
        last = value(bits + guard).or(last);
        if last.as_ref().is_some_and(|value| value.is_accurate(bits + SPARE_BITS)) {
            break;
        }
    }
    Some(last?.bounds::<F>(precision)).filter(|ends| ends.0.is_finite() && ends.1.is_finite())
}

/// The number as a double, if it is one and no more bits are wanted.
fn as_double<F: Float>(x: &F, precision: Precision) -> Option<DoubleDouble> {
    let double = x.approximate();
    (precision == Precision::BINARY64 && F::from_f64(double) == *x)
        .then(|| DoubleDouble::exact(double))
}

/// The bounds on a value, if no doubles can give narrower ones.
fn tightest<F: Float>(value: Option<DoubleDouble>) -> Option<Ends<F>> {
    let (lower, upper) = value?.neighbours()?;
    Some((F::from_f64(lower), F::from_f64(upper)))
}

fn as_dyadic<F: Float>(x: &F, bits: usize) -> Dyadic {
    // A zero may come with any exponent.
    Dyadic::new(if x.is_zero() { (IBig::ZERO, 0) } else { x.dyadic() }, bits)
}

pub(super) fn pi<F: Float>(precision: Precision) -> Option<Ends<F>> {
    let quick = (precision == Precision::BINARY64).then_some(DoubleDouble::PI);
    tightest(quick).or_else(|| accurately(precision, |bits| Some(Dyadic::pi(bits))))
}

fn at_point<F: Float>(function: Function, x: &F, precision: Precision) -> Option<Ends<F>> {
    let quick = as_double(x, precision).and_then(|x| series::value(function, &x));
    tightest(quick)
        .or_else(|| accurately(precision, |bits| series::value(function, &as_dyadic(x, bits))))
}

fn least<F: Float>(a: F, b: F) -> F {
    if b < a { b } else { a }
}

fn most<F: Float>(a: F, b: F) -> F {
    if b > a { b } else { a }
}

pub(super) fn join<F: Float>(a: Ends<F>, b: Ends<F>) -> Ends<F> {
    (least(a.0, b.0), most(a.1, b.1))
}

/// The hull of the values at the two ends.
fn at_ends<F: Float>(
    (lower, upper): &Ends<F>,
    value: impl Fn(&F) -> Option<Ends<F>>,
) -> Option<Ends<F>> {
    let first = value(lower)?;
    if lower == upper { Some(first) } else { Some(join(first, value(upper)?)) }
}

/// For each k below 4, whether the interval may hold a point (k + 4 m) π / 2.
fn right_angles<F: Float>((lower, upper): &Ends<F>, precision: Precision) -> [bool; 4] {
    let multiples = |end: &F| {
        let bits = 2 * precision.bits() as usize + GUARDS[0];
        let quick = as_double(end, precision).and_then(|x| series::right_angles(&x));
        quick.or_else(|| series::right_angles(&as_dyadic(end, bits)))
    };
    let Some(([first, _], [_, last])) = multiples(lower).zip(multiples(upper)) else {
        return [true; 4];
    };
    [0u8, 1, 2, 3].map(|k| &first + ((k - &first) & 3u8) <= last)
}

/// The range over finite, ordered ends, unless they meet a pole or a cut or it overflows.
pub(super) fn range<F: Float>(
    function: Function,
    x: &Ends<F>,
    precision: Precision,
) -> Option<Ends<F>> {
    let ((lower, upper), zero, one) = (x, F::zero(), F::one().lift(precision));
    let at_ends = || at_ends(x, |end| at_point(function, end, precision));
    let turning = || if lower == upper { [false; 4] } else { right_angles(x, precision) };
    let within_one = |(low, high): Ends<F>| (most(low, -one.clone()), least(high, one.clone()));
    let holds_zero = *lower <= zero && zero <= *upper;
    match function {
        Function::Sqrt if *lower < zero => None,
        Function::Ln if *lower <= zero => None,
        Function::Tan if matches!(turning(), [_, true, _, _] | [_, _, _, true]) => None,
        Function::Sqrt | Function::Ln | Function::Tan | Function::Atan | Function::Sinh => {
            at_ends()
        }
        Function::Exp => at_ends().map(|(low, high)| (most(low, zero), high)),
        Function::Tanh => at_ends().map(within_one),
        Function::Cosh => {
            at_ends().map(|(low, high)| (if holds_zero { one } else { most(low, one) }, high))
        }
        Function::Sin | Function::Cos => {
            let (meets, peak) = (turning(), usize::from(function == Function::Sin));
            let whole = (-one.clone(), one.clone());
            let (low, high) = at_ends().map_or(whole.clone(), within_one);
            Some((
                if meets[peak + 2] { whole.0 } else { low },
                if meets[peak] { whole.1 } else { high },
            ))
        }
        Function::Abs => {
            let [a, b] = [lower, upper].map(|end| most(end.clone(), -end.clone()));
            Some((if holds_zero { zero } else { least(a.clone(), b.clone()) }, most(a, b)))
        }
        Function::Sign if holds_zero => None,
        Function::Sign if *lower > zero => Some((one.clone(), one)),
        Function::Sign => Some((-one.clone(), -one)),
    }
}

/// The range of xʸ, which is monotone in each. It needs x > 0, or x ≥ 0 and y > 0.
pub(super) fn power<F: Float>(x: &Ends<F>, y: &Ends<F>, precision: Precision) -> Option<Ends<F>> {
    let zero = F::zero();
    let is_defined = x.0 > zero || (x.0 == zero && y.0 > zero);
    if !is_defined {
        return None;
    }
    let corner = |x: &F, y: &F| {
        if x.is_zero() {
            return Some((F::zero(), F::zero()));
        }
        let doubles = as_double(x, precision).zip(as_double(y, precision));
        tightest(doubles.and_then(|(x, y)| series::power(&x, &y))).or_else(|| {
            accurately(precision, |bits| series::power(&as_dyadic(x, bits), &as_dyadic(y, bits)))
        })
    };
    let (low, high) = at_ends(x, |x| at_ends(y, |y| corner(x, y)))?;
    Some((most(low, zero), high))
}
