//! The kernel's fused passes, against exact arithmetic, against the formulas of their lemmas, and
//! against the plain generic code.

use num_complex::Complex;
use proptest::prelude::*;

use super::exact::{Exactly, Z, holds, point};
use super::products::{UNIT_ROUNDOFF, assert_near, constant};
use super::random::Random;
use super::{context, plain_context};
use crate::matrix::{Digits, Discs, Matrix, Points, Sparse, inner_product_up};
use crate::scalar::Ball;

fn draw(rows: usize, columns: usize, complex: bool, size: f64, random: &mut Random) -> Points<f64> {
    Points::from_matrix(&Matrix::from_fn(rows, columns, |_, _| {
        Complex::new(random.uniform(), random.uniform() * f64::from(complex)) / 3.0 * size
    }))
}

fn exact_entry(a: &Points<f64>, b: &Points<f64>, (i, j): (usize, usize)) -> Z {
    (0..a.columns()).map(|l| point(&a.get(i, l)) * point(&b.get(l, j))).sum()
}

fn with_radius(centre: Points<f64>, radius: f64) -> Discs<f64> {
    Discs { radius: Some(Matrix::filled(centre.rows(), centre.columns(), radius)), ..centre.into() }
}

/// A number of any size, often real and sometimes zero.
fn any_number(random: &mut Random) -> Complex<f64> {
    let sizes = [1.0, 1.0, 1.0, 0.0, 1e-8, 3e-100, 7e99, 1e-170, 1e170, 1e-310];
    let slant = [0.0, 1.0, 1.0, 1e-200][random.index(4)];
    Complex::new(random.uniform(), slant * random.uniform()) * sizes[random.index(sizes.len())]
}

fn settings(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(24);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(settings(40))]

    #[test]
    fn residuals_lie_within_the_plain_ones(seed: u64, rows in 1..70usize, columns in 1..6usize) {
        let mut random = Random::new(seed);
        let (complex, zeros) = (random.index(2) == 0, [1, 3, 20][random.index(3)]);
        let mut graded = |columns| {
            let dense = draw(rows, columns, complex, 1.0, &mut random).to_matrix();
            let mut size = || f64::from(random.index(zeros) == 0) * 0.5f64.powi(random.index(zeros) as i32 * 9);
            Points::from_matrix(&dense.map(|entry| entry * size()))
        };
        let (a, x) = (graded(rows), graded(columns));
        let y = context().approximate_product(&a, &x);
        let t: Sparse<f64> = (0..columns).map(|j| vec![(j, 1.0.into())]).collect();
        let (ours, plain) = (context().residual(&a, &x, &y, &t), plain_context().residual(&a, &x, &y, &t));
        for (i, j) in (0..rows).map(|i| (i, i % columns)) {
            let sizes: f64 = (0..rows).map(|l| (a.get(i, l) * x.get(l, j)).norm()).sum();
            prop_assert!(holds(&ours.get(i, j), &(exact_entry(&a, &x, (i, j)) - point(&y.get(i, j)))));
            prop_assert!(!ours.get(i, j).is_certainly_disjoint(&plain.get(i, j)));
            prop_assert!(zeros == 1 || ours.radius_at(i, j) <= 1e-24 * sizes.max(f64::from(rows < 5)));
        }
    }

    #[test]
    fn inner_products_meet_the_plain_ones(seed: u64, length in 0..40usize) {
        let mut random = Random::new(seed);
        let size = [1.0, 1e-160, 1e150][random.index(3)];
        let [a, b] = [(1, length), (length, 1)].map(|(rows, columns)| draw(rows, columns, false, size, &mut random));
        let [ours, plain] = [context(), plain_context()].map(|context| context.inner_product(a.re.as_slice(), b.re.as_slice()));
        let exact = exact_entry(&a, &b, (0, 0));
        prop_assert!(holds(&ours, &exact) && holds(&plain, &exact));
        prop_assert!(ours.radius() <= 1e-14 * size * size + 1e-320);
    }
}

proptest! {
    #![proptest_config(settings(3000))]

    #[test]
    fn products_of_balls_are_as_narrow_as_the_plain_ones(seed: u64) {
        let mut random = Random::new(seed);
        // Each ball has the number at its rim.
        let mut ball = || {
            let (member, offset) = (any_number(&mut random), any_number(&mut random).re);
            let centre = member + offset * [0.0, 1e-16, 0.5][random.index(3)];
            let radius = crate::scalar::distance_up(&centre.re, &member.re);
            (Ball::new(centre, radius, random.index(2) == 0), point(&member))
        };
        let ((entry, a), (factor, b)) = (ball(), ball());
        let (mut ours, mut plain) = ([entry], [entry]);
        context().multiply_all(&mut ours, &factor);
        plain_context().multiply_all(&mut plain, &factor);
        prop_assert!(!plain[0].radius().is_finite() || holds(&ours[0], &(a * b)));
        prop_assert_eq!(ours[0].is_segment(), plain[0].is_segment());
        let (widest, rounding) = (plain[0].radius() * (1.0 + 1e-14), 3e-16 * plain[0].centre().l1_norm());
        prop_assert!(!ours[0].is_certainly_disjoint(&plain[0]));
        prop_assert!(ours[0].radius() <= widest || widest < 1e-300);
        prop_assert!(ours[0].radius() >= widest * (1.0 - 1e-13) - 1e-300 - rounding * 2.0);
}

    #[test]
    fn quotients_by_gaps_are_enclosed_at_every_size(seed: u64) {
        let mut random = Random::new(seed);
        let [a, b, c] = [(); 3].map(|()| any_number(&mut random));
        let c = if random.index(4) == 0 { b * (1.0 + 1e-9) } else { c };
        let radius = a.re.abs() * [0.0, 0.25][random.index(2)];
        let e = with_radius(Points::from_fn(2, 2, |_, _| a), radius);
        let Some((step, gaps)) = context().divide_by_gaps(&e, &[0], &[b, c]) else {
            prop_assert!(a.norm() > 1e99 || !(1e-99..1e99).contains(&(b - c).norm()));
            return Ok(());
        };
        let (ours, gap) = (step.get(1, 0), point(&b) - point(&c));
        prop_assert!(gaps[(1, 0)].exactly().pow(2) <= gap.norm_sqr());
        prop_assert!(gaps[(1, 0)] > (1.0 - 2e-15) * (b - c).norm());
        prop_assert!(holds(&ours, &((point(&a) + point(&radius.into())) / gap)));
        let plain = (plain_context().backend().divide_by_gap)(&a, &b, &c).0;
        prop_assert!(!ours.is_certainly_disjoint(&plain));
        let width = radius / gaps[(1, 0)] * 1.0001 + 3e-15 * ours.centre().norm();
        prop_assert!(ours.radius() <= width || a.norm() < 1e-99);
        prop_assert_eq!((step.centre.get(0, 0), step.radius_at(0, 0)), (a, radius));
    }
}

/// The real part is 2 (1 + 2⁻³⁰)², whose 2⁻⁵⁹ is lost in the two products and cannot be added back.
#[test]
fn a_product_of_balls_pays_for_summing_its_losses() {
    let part = 1.0 + 2f64.powi(-30);
    let mut ours = [Ball::at(Complex::new(part, -part))];
    context().multiply_all(&mut ours, &Ball::at(Complex::new(part, part)));
    let excess = ours[0].radius() / 2f64.powi(-59) - 1.0;
    assert_near(excess, 20.0 * UNIT_ROUNDOFF, 1.4);
}

/// The real part is 1 + 2⁻⁶⁰, which loses its second term in the sum.
#[test]
fn a_product_of_balls_pays_for_adding_what_its_sum_lost() {
    let part = 2f64.powi(-30);
    let mut ours = [Ball::at(Complex::new(1.0, -part))];
    context().multiply_all(&mut ours, &Ball::at(Complex::new(1.0, part)));
    let excess = ours[0].radius() / 2f64.powi(-60) - 1.0;
    assert_near(excess, 20.0 * UNIT_ROUNDOFF, 1.4);
}

#[test]
fn a_quotient_carries_sixteen_roundings_and_its_underflow() {
    let radius = |a: f64, gap: f64| {
        let e = with_radius(constant(2, 2, a, 0.0), 0.0);
        context().divide_by_gaps(&e, &[0], &[gap.into(), 0.0.into()]).unwrap().0.radius_at(1, 0)
    };
    assert_eq!((radius(1.0, 2.0), radius(0.0, 2.0)), (8.0 * UNIT_ROUNDOFF, 0.0));
    assert_near(radius(1e-310, 0.5), 5.0 * f64::MIN_POSITIVE, 1.01);
    let e = with_radius(constant(2, 2, 1e-310, 1e-310), 0.0);
    let (step, _) = context().divide_by_gaps(&e, &[0], &[0.5.into(), 0.0.into()]).unwrap();
    assert_near(step.radius_at(1, 0), 5.0 * f64::MIN_POSITIVE, 1.01);
    assert!(plain_context().divide_by_gaps(&e, &[0], &[2.0.into(), 0.0.into()]).is_none());
}

#[test]
fn an_inner_product_carries_gamma_and_its_underflow() {
    let radius = |a: f64| context().inner_product(&[a; 19], &[-a; 19]).radius();
    assert_near(radius(3.0), 19.0 * UNIT_ROUNDOFF * 19.0 * 9.0, 1.01);
    assert_near(radius(1e-170), 38.0 * 5e-324, 1.1);
    assert_eq!(plain_context().inner_product(&[3.0; 19], &[-3.0; 19]), Ball::exact(-171.0));
}

#[test]
fn bounds_of_different_lengths_have_no_inner_product() {
    assert_near(inner_product_up(&[2.0; 11], &[3.0; 11]), 66.0, 1.000_001);
    assert_eq!(inner_product_up(&[2.0; 7], &[3.0; 8]), f64::INFINITY);
}

#[test]
fn normwise_products_hold_the_exact_ones_and_meet_the_plain_ones() {
    let mut random = Random::new(1);
    for (depth, left, right) in [
        (50, false, false),
        (50, true, true),
        (161, false, false),
        (161, true, true),
        (161, false, true),
        (300, true, false),
    ] {
        let (a, b) =
            (draw(7, depth, left, 1e30, &mut random), draw(depth, 49, right, 1e-14, &mut random));
        let member = b.map_planes(|plane| plane.map(|part| part * (1.0 + 1e-6)));
        let b = with_radius(b, 5e-21);
        let (ours, plain) = (context().correction(&a, &b), plain_context().correction(&a, &b));
        for (i, j) in [(0, 0), (6, 3), (3, 48)] {
            assert!(holds(&ours.get(i, j), &exact_entry(&a, &member, (i, j))), "{depth}");
            assert!(!ours.get(i, j).is_certainly_disjoint(&plain.get(i, j)));
            assert!(ours.radius_at(i, j) > 1.03 * plain.radius_at(i, j), "the kernel declined");
        }
        assert_eq!(ours.real, !left && !right);
    }
}

#[test]
fn a_normwise_product_carries_its_roundings_and_the_radii() {
    let single = 131.0 * 2f64.powi(-24);
    for (depth, digits, im, relative) in [
        (200, Digits::Few, 0.0, single),
        (200, Digits::Few, 1.0, 2.0 * single),
        (100, Digits::Few, 0.0, 200.0 * UNIT_ROUNDOFF),
        (200, Digits::Most, 1.0, 800.0 * UNIT_ROUNDOFF),
    ] {
        let (a, b) = (constant(3, depth, 1.0, im), constant(depth, 48, 1e-16, 1e-16 * im));
        let lengths = depth as f64 * (1.0 + im);
        let ours = |b: &Discs<f64>| context().times_residual(&a, b, digits).radius_at(2, 47);
        assert_near(ours(&b.clone().into()), relative * lengths * 1e-16, 1.01);
        let spread = depth as f64 * (1.0 + im).sqrt() * 1e-19;
        assert_near(ours(&with_radius(b, 1e-19)), relative * lengths * 1e-16 + spread, 1.01);
    }
}

#[test]
fn one_complex_factor_does_not_double_the_roundings() {
    let (a, b) = (constant(3, 200, 1.0, 0.0), constant(200, 48, 3e-16, 4e-16));
    let formula = 131.0 * 2f64.powi(-24) * 200.0 * 5e-16;
    assert_near(context().correction(&a, &b.into()).radius_at(2, 47), formula, 1.01);
}

/// One column is so much smaller than the rest that singles lose it, and another is zero.
#[test]
fn a_normwise_product_pays_for_underflow_and_keeps_zeros() {
    for (depth, size, lost) in [(200, 1e-70, 200.0 * 2f64.powi(3 - 50 - 144)), (100, 1e-300, 0.0)] {
        let a = constant(1, depth, 1.0, 0.0);
        let b = Points::from_fn(depth, 48, |_, j| [size, 0.0, 1e-16][j.min(2)].into());
        let ours = context().correction(&a, &b.clone().into());
        assert!(
            holds(&ours.get(0, 0), &exact_entry(&a, &b, (0, 0))) && ours.radius_at(0, 0) >= lost
        );
        assert!(ours.radius_at(0, 0) < 2.0 * lost + 1e-170);
        assert_eq!(ours.get(0, 1), Ball::exact(0.0));
    }
}

#[test]
fn lengths_do_not_stand_in_where_they_would_show() {
    let radius = |a: &Points<f64>, b: &Discs<f64>| context().correction(a, b).radius_at(0, 1);
    let lone = |size: f64| {
        let radii = Matrix::from_fn(200, 200, |i, _| size * f64::from(i == 5));
        Discs { radius: Some(radii), ..constant(200, 200, 1e-30, 0.0).into() }
    };
    let (ones, identity) =
        (constant(200, 200, 1.0, 0.0), Points::from_fn(200, 200, |i, j| f64::from(i == j).into()));
    assert_near(radius(&ones, &lone(3e-17)), 200f64.sqrt() * 3e-17, 1.01);
    assert_near(radius(&ones, &lone(4e-17)), 4e-17, 1.01);
    assert!(radius(&identity, &lone(1e-20)) < 1e-40);
    let short_row = ones.scaled(|i, _| if i == 0 { -200 } else { 0 });
    assert!(radius(&short_row, &lone(1e-20)) < 1e-79);
    let long_rows = ones.scaled(|i, _| if i == 0 { 0 } else { 100 });
    assert_near(radius(&long_rows, &lone(1e-20)), 1e-20, 1.01);
}

#[test]
fn nan_and_infinity_leave_a_small_product_and_a_quotient_unbounded() {
    let (ones, small) = (constant(200, 200, 1.0, 0.0), constant(200, 200, 1e-20, 0.0));
    for bad in [f64::NAN, f64::INFINITY] {
        let spoilt = |points: &Points<f64>| {
            let mut spoilt = points.clone();
            spoilt.set(1, 1, bad.into());
            spoilt
        };
        let mut wide = with_radius(small.clone(), 0.0);
        wide.radius.as_mut().unwrap()[(1, 1)] = f64::INFINITY;
        for (a, b) in
            [(&spoilt(&ones), small.clone().into()), (&ones, spoilt(&small).into()), (&ones, wide)]
        {
            assert_eq!(context().correction(a, &b).get(1, 1), Ball::unbounded());
        }
        let e = with_radius(constant(2, 2, bad, 0.0), 0.0);
        assert!(context().divide_by_gaps(&e, &[0], &[2.0.into(), 0.0.into()]).is_none());
    }
}
