//! The rounding of many-digit numbers, and each term in the error of their products.

use num_complex::Complex;
use num_traits::{Num, One, Signed, Zero};

use super::exact::{Exactly, Q, Z, bound, decimal, dyadic, holds, point};
use super::random::Random;
use crate::matrix::{Context, Discs, Points, Spread};
use crate::scalar::{BigFloat, Magnitude, Rounding, divide, from_bound_down};
use crate::{BigBall, Bound, Float, Matrix, Precision, RigorousScalar};

/// The exponent at which centres overflow.
const RANGE: i64 = 1 << 18;

fn power(exponent: i64) -> Magnitude {
    Magnitude::ONE.scale_up(exponent)
}

/// The float nearest to `mantissa` · 2^`exponent`.
fn float(mantissa: i128, exponent: i64, bits: u32) -> BigFloat {
    BigFloat::nearest(&mantissa.into(), exponent, Precision::of(bits))
}

fn is_just_above(ours: Q, exact: Q) -> bool {
    exact <= ours && ours <= exact * decimal("1.00000000000001")
}

#[test]
fn magnitudes_are_on_the_right_side_and_close() {
    let edges = [(0.0, 0), (1.0, 0), (0.1, 0), (1.9, -1), (3.0, 7), (1.7, -250), (0.3, 1101)]
        .map(|(digits, exponent)| Magnitude::new(digits).scale_up(exponent));
    for (a, b) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
        let (x, y) = (bound(a), bound(b));
        let squares = x.pow(2) + y.pow(2);
        assert!(is_just_above(bound(a.add_up(b)), &x + &y));
        assert!(is_just_above(bound(a.mul_up(b)), &x * &y));
        assert!(y.is_zero() || is_just_above(bound(a.div_up(b)), &x / &y));
        assert!(is_just_above((&x - &y).max(Q::zero()), bound(a.sub_down(b))));
        assert!(is_just_above(bound(a.sqrt_up()).pow(2), x.clone()));
        assert!(is_just_above(bound(a.hypot_up(b)).pow(2), squares.clone()));
        assert!(is_just_above(squares, bound(a.hypot_down(b)).pow(2)));
    }
    assert_eq!(Magnitude::new(-1.0), Magnitude::UNBOUNDED);
    assert_eq!(Magnitude::new(3.0).scale_up(7).split(), (1.5, 8));
    assert_eq!([3, -5000, 5000].map(|e| power(e).to_f64_up()), [8.0, 5e-324, f64::INFINITY]);
}

#[test]
fn magnitudes_leave_their_range_on_the_safe_side() {
    let (top, bottom, all) = (power(1 << 60), power(-1 << 60), Magnitude::UNBOUNDED);
    assert_eq!([top.split(), bottom.split()], [(1.0, 1 << 60), (1.0, -1 << 60)]);
    assert_eq!([top.scale_up(1), all.div_up(all), all.div_up(top)], [all; 3]);
    assert_eq!([bottom.scale_up(-1), bottom.hypot_down(Magnitude::ZERO)], [bottom; 2]);
    let [wide, narrow] = [top, bottom].map(|end| end.mul_up(Magnitude::new(1.5)));
    assert_eq!([top.div_up(all), narrow.sub_down(bottom)], [Magnitude::ZERO; 2]);
    assert_eq!([wide.hypot_down(wide), wide.sub_down(Magnitude::ZERO)], [top, wide]);
    assert!(Magnitude::ZERO < Magnitude::TINY && Magnitude::TINY < power(-RANGE));
}

#[test]
fn floats_round_within_the_unit_that_they_report() {
    let edges = [(0, 0), (1, 0), (-3, 5), ((1 << 70) - 1, -90), (-(1 << 69) - 1, 40)]
        .map(|(mantissa, exponent)| float(mantissa, exponent, 70));
    for (a, b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
        let (x, y) = (a.exactly(), b.exactly());
        for ((ours, error), exact) in [(a.add_rounded(b), &x + &y), (a.mul_rounded(b), &x * &y)] {
            let (distance, error) = ((ours.exactly() - &exact).abs(), bound(error));
            assert_eq!(distance.is_zero(), error.is_zero());
            assert!(distance <= error && error <= exact.abs() * dyadic(1.into(), -68));
        }
        assert!(a.add_floor(b).exactly() <= &x + &y && &x + &y <= a.add_ceil(b).exactly());
        assert!(is_just_above(bound(a.abs_up()), x.abs()));
        assert!(is_just_above(x.abs(), bound(a.abs_down())));
        assert_eq!((a == b, a < b, a.is_zero()), (x == y, x < y, x.is_zero()));
        assert_eq!((-a.clone()).exactly(), -&x);
        assert_eq!(a.scale(-3).0.exactly() * dyadic(8.into(), 0), x);
    }
    assert_eq!(float(-3, 5, 70).abs_up(), Magnitude::new(96.0));
    assert_eq!((float(9, 2, 70).root().approximate(), float(7, 0, 70).approximate()), (6.0, 7.0));
    assert_eq!(float(9, 0, 70) % float(4, 0, 70), float(3, 0, 70) / float(3, 0, 70));
    assert_eq!(BigFloat::one().lift(Precision::of(99)).precision().bits(), 99);
}

#[test]
fn floats_leave_their_range_on_the_safe_side() {
    let (one, least) = (BigFloat::one(), float(1, -RANGE - 1, 70));
    assert!(one.scale(RANGE - 1).0.is_finite() && !one.scale(RANGE).0.is_finite());
    assert!(!(one.clone() / Zero::zero()).is_finite() && !(one.clone() % Zero::zero()).is_finite());
    assert_eq!([10, 16].map(|radix| BigFloat::from_str_radix("1", radix).ok()), [Some(one), None]);
    assert!(!float(1, 1 << 40, 70).is_finite() && float(1, -1 << 40, 70).is_zero());
    assert_eq!((least.is_zero(), least.scale(-1)), (false, (BigFloat::zero(), power(-RANGE))));
    assert!(float(3, -RANGE - 2, 70).add_ceil(&-least.clone()) >= least);
    assert!(least.add_ceil(&-least.clone()).is_zero());
    assert!(BigFloat::from_bound(power(-2 * RANGE)) > BigFloat::zero());
    assert_eq!(BigFloat::from_bound(Magnitude::new(0.75)).approximate(), 0.75);
    let bounds = [power(RANGE - 1), power(RANGE), Magnitude::UNBOUNDED];
    assert_eq!(bounds.map(BigFloat::reaches), [true, false, false]);
}

#[test]
fn a_ball_takes_a_precision_and_rounds_outward_to_doubles() {
    let third = BigBall::exact(1.0).with_precision(Precision::of(200)) / BigBall::exact(3.0);
    let rounded = third.to_binary64();
    assert!(third.radius() < power(-198) && rounded.radius() < 2e-17);
    assert!(holds(&rounded, &Q::new(1.into(), 3.into()).into()));
}

/// Entries of all ones make every digit, carry and dropped term as large as it can be.
#[test]
fn sliced_products_hold_the_exact_product_to_the_last_bits() {
    let mut random = Random::new(1);
    let cases = [(1, 64, true), (40, 300, true), (7, 256, false), (60, 100, false)];
    for (inner, bits, ones) in cases {
        let mut part = || match ones {
            true => BigFloat::one() - float(1, -i64::from(bits), bits),
            false => BigFloat::from_f64(random.uniform()) / float(3, random.integer(-90, 90), bits),
        };
        let mut entry = |_, _| BigBall::point(Complex::new(part(), part()));
        let (a, b) = (Matrix::from_fn(2, inner, &mut entry), Matrix::from_fn(inner, 2, &mut entry));
        let product = a.product(&b).unwrap();
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let exact: Z =
                (0..inner).map(|l| point(a[(i, l)].centre()) * point(b[(l, j)].centre())).sum();
            let entry = &product[(i, j)];
            assert!(holds(entry, &exact));
            assert!(entry.radius() < entry.magnitude().scale_up(3 - i64::from(bits)));
        }
    }
}

/// At 62 bits and an inner dimension of 4, a product keeps 5 digits of 23 bits. Here the kept digits
/// cancel, so the radius is the bound on the dropped ones alone.
#[test]
fn a_sliced_product_pays_for_exactly_the_digits_that_it_drops() {
    let context = Context::new::<BigBall>(&crate::Options::new().threads(1), Precision::of(62));
    let radius = |left: i64, right: i64| {
        let ones = |bits: i64, top: i64| float((1 << bits) - 1, top - bits, 200);
        let a = Points::from_fn(1, 4, |_, _| ones(left, 10).into());
        let b = Points::from_fn(4, 1, |k, _| {
            (ones(right, 30) * float(k as i128 % 2 * 2 - 1, 0, 53)).into()
        });
        let product = context.product(&a, &b, Spread::Sharp).get(0, 0);
        assert!(product.centre().is_zero());
        product.radius()
    };
    assert_eq!([radius(69, 69), radius(115, 23)], [Magnitude::ZERO; 2]);
    let formula = Magnitude::new(3.0 * 4.0 * 6.0).scale_up(40 - 115);
    assert_eq!([radius(70, 69), radius(23, 116)], [formula; 2]);
}

/// The left factor has more digits than are kept, and entries far apart. The right has one digit.
#[test]
fn a_sliced_product_of_unlike_factors_keeps_its_small_entries() {
    let context = Context::new::<BigBall>(&crate::Options::new().threads(1), Precision::of(62));
    let a = Points::from_fn(1, 3, |_, k| (float(1, -300 * k as i64, 900) / float(7, 0, 53)).into());
    for k in 0..3 {
        let b = Points::from_fn(3, 1, |l, _| float((l == k).into(), 0, 53).into());
        let ours = context.product(&a, &b, Spread::Sharp).get(0, 0);
        assert!(holds(&ours, &point(&a.get(0, k))) && ours.radius() < power(-60 - 300 * k as i64));
    }
}

#[test]
fn a_many_digit_residual_has_guard_bits_and_a_correction_has_few() {
    let context = Context::new::<BigBall>(&crate::Options::new().threads(1), Precision::of(100));
    let third = Complex::from(BigFloat::one() / float(3, 0, 100));
    let (x, square) = (Points::from_fn(1, 1, |_, _| third.clone()), point(&third).powu(2));
    let residual = context.residual(&x, &x, &x, &vec![vec![(0, third.clone())]]).get(0, 0);
    assert!(holds(&residual, &Z::zero()) && residual.radius() < power(-145));
    let correction = context.correction(&x, &Discs::from(x.clone())).get(0, 0);
    assert!(holds(&correction, &square) && (power(-60)..power(-52)).contains(&correction.radius()));
    let broken = Points::from_fn(1, 1, |_, _| BigFloat::from_f64(f64::NAN).into());
    assert!(!context.correction(&broken, &Discs::from(x)).get(0, 0).is_bounded());
}

#[test]
fn sums_and_products_round_to_nearest_and_ties_to_even() {
    let mut random = Random::new(3);
    let nearest = |exact: Q| {
        let size = exact.numer().bits() as i64 - exact.denom().bits() as i64 + 1;
        let (unit, half) = (dyadic(1.into(), size - 60), dyadic(1.into(), -1));
        let steps = exact / &unit;
        let is_tie = steps.fract().abs() == half;
        if is_tie { (steps * half).round() * (&unit + &unit) } else { steps.round() * unit }
    };
    for _ in 0..3000 {
        let mut draw = || {
            let mantissa = random.integer(-1 << 59, 1 << 59) >> [0, 0, 57][random.index(3)];
            float(mantissa.into(), random.integer(0, 2) * [1, 30, 300][random.index(3)], 60)
        };
        let (a, b) = (draw(), draw());
        let (x, y) = (a.exactly(), b.exactly());
        assert_eq!((a.clone() + b.clone()).exactly(), nearest(&x + &y));
        assert_eq!((a.clone() - b.clone()).exactly(), nearest(&x - &y));
        assert_eq!((a * b).exactly(), nearest(x * y));
    }
}

#[test]
fn bounds_become_floats_and_moduli_on_the_safe_side() {
    assert_eq!(from_bound_down::<BigFloat>(power(-7)), float(1, -7, 53));
    assert!(from_bound_down::<BigFloat>(power(-RANGE - 5)).is_zero());
    let mut sizes = [Magnitude::ZERO];
    BigFloat::moduli_up(&[float(-3, 0, 53)], &[float(4, 0, 53)], &mut sizes);
    assert!(is_just_above(bound(sizes[0]), decimal("5")));
}

#[test]
fn a_precision_knows_its_ladder_its_digits_and_its_unit() {
    let rungs = |limit| {
        Vec::from_iter(Precision::ladder(Precision::of(limit)).take(9).map(Precision::bits))
    };
    assert_eq!((rungs(600), rungs(100)), (vec![128, 256, 512, 600], vec![100]));
    assert_eq!([53, 113].map(|bits| Precision::of(bits).digits()), [17, 36]);
    assert_eq!(Precision::of(200).unit::<Magnitude>(), power(-200));
}

#[test]
fn zero_divided_by_zero_is_no_number() {
    let zero = Complex::new(0.0, 0.0);
    assert!(divide(&zero, &zero).is_nan());
}
