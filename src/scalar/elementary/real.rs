//! The range of an elementary function over a real interval, from its ends and its turning points.

use dashu_int::IBig;

use super::dyadic::Dyadic;
use super::function::Function;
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

pub(super) fn pi<F: Float>(precision: Precision) -> Option<Ends<F>> {
    accurately(precision, |bits| Some(series::pi(bits)))
}

fn at_point<F: Float>(function: Function, x: &F, precision: Precision) -> Option<Ends<F>> {
    accurately(precision, |bits| {
        // A zero may come with any exponent.
        let x = &Dyadic::new(if x.is_zero() { (IBig::ZERO, 0) } else { x.dyadic() }, bits);
        match function {
            Function::Sqrt => x.sqrt(),
            Function::Exp => series::exp(x),
            Function::Ln => series::ln(x),
            Function::Sin => series::sin(x, 0),
            Function::Cos => series::sin(x, 1),
            Function::Tan => series::sin(x, 0)?.divide(&series::sin(x, 1)?),
            Function::Atan => series::atan(x),
            Function::Sinh => series::hyperbolic(x, true),
            Function::Cosh => series::hyperbolic(x, false),
            Function::Tanh => series::tanh(x),
            Function::Abs | Function::Sign => None,
        }
    })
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

/// For each k below 4, whether the interval may hold a point (k + 4 m) π / 2.
fn right_angles<F: Float>((lower, upper): &Ends<F>, precision: Precision) -> [bool; 4] {
    let multiples = |end: &F| {
        let x = Dyadic::new(end.dyadic(), 2 * precision.bits() as usize + GUARDS[0]);
        let angle = series::right_angle(&x)?;
        Some(x.with_bits(angle.bits).divide(&angle)?.integers())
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
    let at_ends = || {
        let first = at_point(function, lower, precision)?;
        if lower == upper {
            Some(first)
        } else {
            Some(join(first, at_point(function, upper, precision)?))
        }
    };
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
        accurately(precision, |bits| {
            let [x, y] = [x, y].map(|float| Dyadic::new(float.dyadic(), bits));
            let exponent = &y * &series::ln(&x)?;
            if exponent.is_zero() { Some(x.integer(1)) } else { series::exp(&exponent) }
        })
    };
    let edge = |x: &F| Some(join(corner(x, &y.0)?, corner(x, &y.1)?));
    let (low, high) = join(edge(&x.0)?, edge(&x.1)?);
    Some((most(low, zero), high))
}
