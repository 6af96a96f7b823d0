//! Directed rounding at the edges of the format, and the width of each ball operation.

use num_complex::Complex;
use num_traits::{Signed, Zero};

use super::exact::{Exactly, Q, decimal, dyadic, holds, point};
use crate::matrix::{Discs, Threads};
use crate::scalar::{
    Ball, Bound, Float, Interval, Precision, RealInterval, Rectangle, Rounding, conformance,
    distance_down, distance_up,
};

const SMALLEST: f64 = 5e-324;
const EDGES: [f64; 18] = [
    0.0,
    SMALLEST,
    1.5e-323,
    1.1e-308,
    f64::MIN_POSITIVE,
    3.3e-292,
    1.7e-162,
    1.3e-155,
    3e-101,
    0.1,
    1.0,
    1.0 + f64::EPSILON,
    3.0,
    7e100,
    1.7e154,
    // One and a half steps of the largest double: the difference overflows within Knuth's sum.
    1.5 * crate::scalar::power_of_two(971),
    9e307,
    f64::MAX,
];

fn edge_pairs() -> impl Iterator<Item = (f64, f64)> {
    EDGES.into_iter().flat_map(|a| EDGES.map(|b| (a, b)))
}

/// Whether `low` ≤ `high`, and they differ by rounding errors at most.
fn is_just_below(low: &Q, high: &Q) -> bool {
    low <= high && *high <= low * decimal("1.000000000000003") + dyadic(3.into(), -1074)
}

#[test]
fn the_backends_conform() {
    conformance::check_with::<Ball>(300, 2, Precision::BINARY64).unwrap();
    conformance::check_with::<Rectangle<Interval>>(300, 2, Precision::BINARY64).unwrap();
}

#[test]
fn bounds_are_on_the_right_side_and_close() {
    let most = f64::MAX.exactly();
    for (a, b) in edge_pairs() {
        let (x, y) = (a.exactly(), b.exactly());
        let is_above = |ours: f64, exact: Q| {
            if ours == f64::INFINITY {
                exact * decimal("1.000001") > most
            } else {
                is_just_below(&exact, &ours.exactly()) && (ours == 0.0) == exact.is_zero()
            }
        };
        assert!(is_above(a.add_up(b), &x + &y) && is_above(a.mul_up(b), &x * &y), "{a} {b}");
        assert!(
            if b == 0.0 { a.div_up(b) == f64::INFINITY } else { is_above(a.div_up(b), &x / &y) },
            "{a} {b}"
        );
        assert!(is_just_below(&a.sub_down(b).exactly(), &(&x - &y).max(Q::zero())), "{a} {b}");
        for other in [b, -b] {
            let exact = (&x - other.exactly()).abs();
            assert!(distance_down(&a, &other).exactly() <= exact, "{a} {other}");
            assert!(is_above(distance_up(&a, &other), exact), "{a} {other}");
        }
        let (low, high, squares) = (a.hypot_down(b), a.hypot_up(b), x.pow(2) + y.pow(2));
        assert!(
            low.exactly().pow(2) <= squares
                && (high == f64::INFINITY || squares <= high.exactly().pow(2)),
            "{a} {b}"
        );
        assert!(
            if high.is_finite() {
                is_just_below(&low.exactly(), &high.exactly())
            } else {
                low > 1.7e308
            },
            "{a} {b}"
        );
        assert!(
            is_just_below(&x, &a.sqrt_up().exactly().pow(2))
                || a < 1e-300 && x <= a.sqrt_up().exactly().pow(2)
        );
        for exponent in [-2100, -1075, -1023, -1022, -1, 0, 1023, 1024, 2000, 5000] {
            assert!(
                is_above(a.scale_up(exponent), &x * dyadic(1.into(), exponent)),
                "{a} {exponent}"
            );
        }
        assert!(
            (b != 0.0
                || (a.add_up(b), a.sub_down(b), a.hypot_up(b), b.hypot_down(a)) == (a, a, a, a)
                    && (b.hypot_up(a), a.hypot_down(b)) == (a, a))
                && (a.to_f64_up(), a.approximate()) == (a, a)
        );
        assert_eq!(crate::tests::exact::bound(a), x);
    }
    assert_eq!(
        [
            0.0.mul_up(f64::INFINITY),
            f64::NAN.add_up(1.0),
            f64::NAN.larger(1.0),
            f64::new(-1.0),
            f64::NAN.abs_up()
        ],
        [f64::INFINITY; 5]
    );
    assert_eq!(
        [
            f64::NAN.sub_down(1.0),
            f64::NAN.abs_down(),
            (-3.0).abs_down(),
            f64::INFINITY.sub_down(1.0)
        ],
        [0.0, 0.0, 3.0, f64::MAX]
    );
}

#[test]
fn errors_of_sums_and_products_are_exact_unless_they_underflow() {
    for (a, b) in edge_pairs().flat_map(|(a, b)| [(a, b), (-a, b)]) {
        let (x, y) = (a.exactly(), b.exactly());
        let (sum, error) = a.add_rounded(&b);
        if sum.is_finite() {
            assert_eq!((&x + &y - sum.exactly()).abs(), error.exactly());
            let (floor, ceiling) = (a.add_floor(&b), a.add_ceil(&b));
            assert!(
                floor.exactly() <= &x + &y
                    && (ceiling.is_infinite() || &x + &y <= ceiling.exactly())
            );
            assert_eq!(ceiling, if error == 0.0 { floor } else { floor.next_up() });
        }
        let (product, error) = a.mul_rounded(&b);
        if product.is_finite() {
            let exact = (&x * &y - product.exactly()).abs();
            assert!(
                is_just_below(&exact, &error.exactly())
                    && (exact == error.exactly()
                        || (a != 0.0 && b != 0.0 && product.abs() < 1e-290))
            );
        }
        let (p, q) = (Interval::from_bounds(a, a), Interval::from_bounds(b, b));
        for (ours, exact) in [
            (p * q, Some(&x * &y)),
            (p / q, (b != 0.0).then(|| &x / &y)),
            (p / -q, (b != 0.0).then(|| -&x / &y)),
        ] {
            let Some(exact) = exact.filter(|exact| exact.abs() <= f64::MAX.exactly()) else {
                assert!(!ours.is_bounded());
                continue;
            };
            assert!(ours.lower().exactly() <= exact && exact <= ours.upper().exactly(), "{a} {b}");
            let is_tightest = ours.upper()
                == if ours.lower().exactly() == exact {
                    ours.lower()
                } else {
                    ours.lower().next_up()
                };
            assert!(
                is_tightest || (a != 0.0 && b != 0.0 && (a.abs().min((a * b).abs()) < 1e-290)),
                "{a} {b}"
            );
        }
    }
}

#[test]
fn decimals_round_to_the_nearest_double_and_know_their_side() {
    let halfway = [
        "9007199254740993",
        "9007199254740995",
        "9007199254740993.0000000000000000000001",
        "2.4703282292062327e-324",
        "2.4703282292062328e-324",
    ];
    let others = [
        "0.1",
        "-0.7",
        "0.5",
        "1e23",
        "18446744073709551615e27",
        "18446744073709551615e-27",
        "3e-27",
        "1e-28",
        "1e28",
        "7e-310",
        "-1.7976931348623157e308",
    ];
    for text in halfway.into_iter().chain(others) {
        let (ball, interval) = (text.parse::<Ball>().unwrap(), text.parse::<Interval>().unwrap());
        let distance = (decimal(text) - ball.centre().re.exactly()).abs();
        assert!(
            ball.centre().re == text.parse::<f64>().unwrap() && distance <= ball.radius().exactly(),
            "{text}"
        );
        assert!(
            ball.radius().exactly()
                <= distance + (ball.centre().re.abs() * 2e-19 + 1e-323).exactly(),
            "{text}"
        );
        assert!(
            interval.lower().exactly() <= decimal(text)
                && decimal(text) <= interval.upper().exactly(),
            "{text}"
        );
        assert_eq!(
            interval.upper(),
            if ball.radius() == 0.0 { interval.lower() } else { interval.lower().next_up() }
        );
    }
}

#[test]
fn integers_round_to_nearest_and_ties_to_even() {
    for integer in (0..8).flat_map(|low| [low, (1 << 53) + low, -(1i64 << 54) - low]) {
        let ours = f64::nearest(&integer.into(), 0, Precision::BINARY64);
        assert_eq!(ours.to_bits(), (integer as f64).to_bits(), "{integer}");
    }
}

/// One quotient in a thousand ends in bits that only its remainder can decide.
#[test]
fn short_decimals_know_when_they_are_exact() {
    for digits in 1..7000 {
        let ours = f64::short_decimal(digits, -5).unwrap();
        let exact = digits % 3125 == 0;
        assert_eq!(Ok(ours.value), format!("{digits}e-5").parse());
        assert_eq!((ours.side.is_eq(), ours.error == 0.0), (exact, exact), "{digits}");
        let small = f64::short_decimal(digits, -27).unwrap();
        assert!(small.side.is_ne() && Ok(small.value) == format!("{digits}e-27").parse());
    }
    assert!(f64::short_decimal(1, 27).is_some());
}

#[test]
fn each_ball_operation_has_the_radius_of_its_formula() {
    let (a, b) =
        (Ball::disc(Complex::new(3.0, 4.0), 1.0), Ball::disc(Complex::new(-8.0, 6.0), 2.0));
    let (x, y) = (Ball::segment(-3.0, 0.75), Ball::segment(5.0, 1.0));
    let narrow = 1.0 / 1024.0;
    let cases = [
        (a + b, 3.0),
        (a - b, 3.0),
        (a * b, 22.0),
        (a / b, 22.0 / 96.0),
        (a / Ball::disc(*b.centre(), narrow), (1.0 + 0.5 * narrow) / (10.0 - narrow)),
        (x * y, 7.5),
        (x / y, 0.28125),
        (x / Ball::segment(5.0, narrow), (0.75 + 0.6 * narrow) / (5.0 - narrow)),
        (Ball::join(&x, &y), 1.25),
        (a.scale(2), 4.0),
    ];
    for (result, radius) in cases {
        assert!((radius..radius * (1.0 + 1e-14)).contains(&result.radius()), "{result:?}");
    }
    assert!(
        (x * y).is_segment()
            && (x / y).is_segment()
            && !(x + a.real_part().inflate(0.5)).is_segment()
    );
    assert_eq!((x.lower(), x.upper(), a.conj().centre().im), (-3.75, -2.25, -4.0));
    assert!(a.is_certainly_disjoint(&b) && !a.is_certainly_disjoint(&Ball::segment(3.0, 3.0)));
    assert!(!b.is_certainly_disjoint(&b));
}

#[test]
fn ends_and_scalings_keep_what_rounding_would_lose() {
    let thin = Ball::segment(1.0, 1e-30);
    assert!(thin.lower() < 1.0 && 1.0 < thin.upper());
    assert_eq!(1f64.next_down().scale(-1022), (f64::MIN_POSITIVE, SMALLEST));
    assert_eq!(1f64.scale(-1074), (SMALLEST, 0.0));
    let (below, above) = (f64::NEG_INFINITY, f64::INFINITY);
    for half_line in [Interval::from_bounds(below, 1.0), Interval::from_bounds(1.0, above)] {
        assert_eq!((half_line.lower(), half_line.upper()), (below, above));
    }
    let zero = Interval::from_bounds(0.0, 0.0);
    for touching in [Interval::from_bounds(0.0, 1.0), Interval::from_bounds(-1.0, 0.0)] {
        assert!(!(zero / touching).is_bounded());
    }
    for z in [Complex::new(1.0, 0.0), Complex::new(0.0, 1.0)] {
        let (exact, mut discs) =
            (point(&z) * dyadic(1.into(), -1100), Discs::from_fn(1, 1, |_, _| Ball::at(z)));
        discs.scale(|_, _| -1100);
        assert!(holds(&Ball::at(z).scale(-1100), &exact) && holds(&discs.get(0, 0), &exact));
        let real = Discs::from_columns((1, 1), false, Threads::ONE, |_| [Ball::at(z)]);
        assert!(holds(&real.get(0, 0), &point(&z)));
    }
}

#[test]
fn a_segment_that_starts_at_zero_stays_on_its_side() {
    assert!(
        Ball::between(0.0, 5.0 * SMALLEST).lower() == 0.0
            && Ball::between(-5.0 * SMALLEST, 0.0).upper() == 0.0
    );
}

#[test]
fn the_cover_of_two_balls_is_nearly_the_smallest() {
    let disc = |re, im, radius| Ball::disc(Complex::new(re, im), radius);
    for (a, b, radius) in [
        (disc(1.0, 1.0, 1.0), disc(7.0, 9.0, 3.0), 7.0),
        (disc(1.0, 1.0, 1.0), disc(2.0, 1.0, 5.0), 5.0),
        (Ball::segment(0.0, 1.0), disc(0.0, 8.0, 1.0), 5.0),
    ] {
        for cover in [a.covering(&b), b.covering(&a)] {
            assert!((radius..radius + 1e-13).contains(&cover.radius()), "{a} {b}: {cover}");
        }
    }
}

#[test]
fn what_two_balls_share_is_in_their_overlap_or_in_the_narrower() {
    let (wide, narrow) = (Ball::disc(Complex::i(), 4.0), Ball::disc(Complex::new(3.0, 1.0), 2.0));
    let overlap = Ball::between(2.0, 4.0);
    for (a, b, common) in [
        (wide, narrow, Some(narrow)),
        (wide, Ball::segment(5.0, 3.0), Some(overlap)),
        (Ball::segment(0.0, 4.0), Ball::segment(5.0, 3.0), Some(overlap)),
        (wide, Ball::unbounded(), Some(Ball::unbounded())),
        (wide, Ball::segment(9.0, 1.0), None),
    ] {
        assert_eq!([a.common(&b), b.common(&a)], [common; 2]);
    }
}

#[test]
fn moduli_in_bulk_are_upper_bounds_and_close() {
    for (a, b) in edge_pairs().filter(|(a, b)| a.max(*b) < 1e308) {
        let mut sizes = [0.0; 2];
        f64::moduli_up(&[3.0, -a], &[4.0, b], &mut sizes);
        assert!(a.min(b) > 0.0 || sizes[1] == a + b, "{a} {b}");
        assert!(a.exactly().pow(2) + b.exactly().pow(2) <= sizes[1].exactly().pow(2), "{a} {b}");
        assert!(sizes[1] <= a.hypot(b) * (1.0 + 1e-14) + 1e-322 && sizes[0] >= 5.0, "{a} {b}");
    }
}
