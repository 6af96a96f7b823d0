//! Arithmetic and decimal conversion against exact rationals.

use num_traits::{One, Zero};
use proptest::prelude::*;
use radiipol::scalar::conformance;
use radiipol::{
    Ball, Bound, Complex, Float, Interval, Precision, RealInterval, Rectangle, RigorousScalar,
};

use crate::support::cases;
use crate::support::exact::{Exactly, Q, Z, decimal, holds, point};

/// Finite doubles over the whole range, with subnormals, round values and near-overflow favoured.
pub fn double() -> impl Strategy<Value = f64> {
    let exponent =
        prop_oneof![0..2047u64, 1015..1031u64, 0..3u64, 2044..2047u64, 480..545u64, 45..60u64];
    let fraction = prop_oneof![
        0..1u64 << 52,
        0..3u64,
        Just((1 << 52) - 1),
        (0..16u64).prop_map(|top| top << 48)
    ];
    (0..2u64, exponent, fraction).prop_map(|(sign, exponent, fraction)| {
        f64::from_bits(sign << 63 | exponent << 52 | fraction)
    })
}

/// Two doubles, often of similar size.
fn pair() -> impl Strategy<Value = (f64, f64)> {
    prop_oneof![(double(), double()), (double(), -1.0..1.0).prop_map(|(a, ratio)| (a, a * ratio))]
}

#[test]
fn every_backend_conforms() {
    let config = cases(2000);
    fn run<S: RigorousScalar>(count: u32) {
        conformance::check_with::<S>(count as usize, 1, Precision::BINARY64).unwrap();
    }
    each_backend!(run(config.cases));
}

/// The result of one operation on two rectangles, at one of their corners.
fn corner_result<S: RigorousScalar<Float: Exactly>>(
    corners: [(f64, f64); 4],
    operation: usize,
    exact: &Option<Z>,
) -> Ball {
    let side =
        |(a, b): (f64, f64)| S::from_bounds(Float::from_f64(a.min(b)), Float::from_f64(a.max(b)));
    let (a, b) = (
        S::from_parts(&side(corners[0]), &side(corners[1])),
        S::from_parts(&side(corners[2]), &side(corners[3])),
    );
    let result = [S::add, S::sub, S::mul, S::div][operation](a, b).to_ball();
    assert!(
        exact.as_ref().map_or(!result.is_bounded(), |exact| holds(&result, exact)),
        "{}: {result:?}",
        S::NAME
    );
    result.to_binary64()
}

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn backends_hold_the_exact_result_and_agree(corners in [pair(), pair(), pair(), pair()], operation in 0..4usize) {
        let [a, b] = [0, 2].map(|k| point(&Complex::new(corners[k].0, corners[k + 1].0)));
        let exact = match operation {
            0 => Some(a + b),
            1 => Some(a - b),
            2 => Some(a * b),
            _ => (!b.is_zero()).then(|| a / b),
        };
        let results = each_backend!(corner_result(corners, operation, &exact));
        #[cfg(feature = "many-digits")]
        let results = [&results[..], &[corner_result::<radiipol::BigBall>(corners, operation, &exact)]].concat();
        prop_assert!(results.iter().all(|result| !result.is_certainly_disjoint(&results[0])));
    }

    #[test]
    fn intervals_bracket_the_exact_result_within_one_step((a, b) in pair(), operation in 0..4usize) {
        prop_assume!(b != 0.0 || operation < 3);
        let (x, y) = (Interval::from_bounds(a, a), Interval::from_bounds(b, b));
        let result = [x + y, x - y, x * y, x / y][operation];
        let (a, b) = (a.exactly(), b.exactly());
        let exact = match operation { 0 => a + b, 1 => a - b, 2 => a * b, _ => a / b };
        if result.is_bounded() {
            prop_assert!(result.lower().exactly() <= exact && exact <= result.upper().exactly());
            prop_assert!(result.upper() <= result.lower().next_up().next_up());
        } else {
            prop_assert!(num_traits::abs(exact) >= f64::MAX.next_down().exactly());
        }
    }

    #[test]
    fn bounds_round_in_the_named_direction((a, b) in pair(), exponent in -2200..2200i64) {
        let (a, b) = (a.abs(), b.abs());
        let (x, y) = (a.exactly(), b.exactly());
        let above = |bound: f64, exact: &Q| bound == f64::INFINITY || bound.exactly() >= *exact;
        let square_above = |bound: f64, exact: &Q| bound == f64::INFINITY || bound.exactly().pow(2) >= *exact;
        let squares = x.pow(2) + y.pow(2);
        prop_assert!(above(a.add_up(b), &(&x + &y)) && above(a.mul_up(b), &(&x * &y)));
        prop_assert!(if b == 0.0 { a.div_up(b) == f64::INFINITY } else { above(a.div_up(b), &(&x / &y)) }, "quotient");
        prop_assert!(square_above(a.sqrt_up(), &x) && square_above(a.hypot_up(b), &squares));
        prop_assert!(above(a.scale_up(exponent), &(&x * crate::support::exact::dyadic(1.into(), exponent))));
        prop_assert!(a.sub_down(b) >= 0.0 && a.sub_down(b).exactly() <= (&x - &y).max(Q::zero()));
        prop_assert!(a.hypot_down(b) >= a.max(b) * 0.5 - 1e-323 && a.hypot_down(b).exactly().pow(2) <= squares);
    }

    #[test]
    fn decimals_are_read_outward_and_tightly(
        text in "-?[0-9]{1,22}(\\.[0-9]{0,22})?", exponent in prop_oneof![-30..30, -360..280]
    ) {
        let text = format!("{text}e{exponent}");
        let (exact, nearest) = (decimal(&text), text.parse::<f64>().unwrap());
        let ball: Ball = text.parse().unwrap();
        prop_assert!(ball.centre().re == nearest && holds(&ball, &exact.clone().into()));
        prop_assert_eq!(ball.radius() == 0.0, nearest.exactly() == exact);
        let interval: Interval = text.parse().unwrap();
        prop_assert!(interval.lower().exactly() <= exact && exact <= interval.upper().exactly());
        prop_assert!(interval.upper() <= interval.lower().next_up());
    }

    #[test]
    fn printing_then_parsing_keeps_every_member(
        (re, im) in pair(), radius in double(), near in 0.0..1.0, kind in 0..6, digits in 1..20usize
    ) {
        let radius = [0.0, radius.abs(), re.abs() * f64::powi(near, 40)][kind as usize / 2];
        let ball = if kind % 2 == 0 { Ball::segment(re, radius) } else { Ball::disc(Complex::new(re, im), radius) };
        prop_assume!(ball.magnitude() < f64::MAX / 16.0);
        let rectangle = Rectangle::<Interval>::from_ball(&ball);
        let again: Ball = format!("{ball:.digits$}").parse().unwrap();
        let square: Rectangle<Interval> = format!("{rectangle:.digits$}").parse().unwrap();
        for (x, y) in [(5, 0), (-5, 0), (3, 4), (-4, -3), (0, 5), (4, -3)].into_iter().take(2 + 4 * (kind as usize % 2)) {
            let step = crate::support::exact::integer(x, y) * radius.exactly() / 5f64.exactly();
            prop_assert!(again.is_bounded() && holds(&again, &(point(ball.centre()) + step)), "{ball:.digits$}");
        }
        for (outer, inner) in [(square.re(), rectangle.re()), (square.im(), rectangle.im())] {
            prop_assert!(outer.lower() <= inner.lower() && inner.upper() <= outer.upper());
        }
    }
}

#[test]
fn a_tenth_is_a_tenth_and_a_tiny_number_is_not_zero() {
    let tenth: Ball = "0.1".parse().unwrap();
    assert!(
        holds(&tenth, &decimal("0.1").into()) && tenth.radius() > 0.0 && tenth.radius() < 6e-18
    );
    let tiny: Interval = "1e-400".parse().unwrap();
    assert_eq!((tiny.lower(), tiny.upper()), (0.0, 5e-324));
    assert_eq!("1".parse::<Ball>().unwrap(), Ball::one());
}
