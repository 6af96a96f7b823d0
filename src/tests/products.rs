//! Each term in the error of a product or a residual.
//!
//! Rounding errors seldom come near their a-priori bound, so containment would not notice a term
//! that is too small. These tests also compare each radius with the formula of its lemma.

use num_bigint::BigInt;
use num_complex::Complex;

use super::exact::{Z, dyadic, holds, point};
use super::random::Random;
use super::{context, plain_context};
use crate::matrix::{Context, Discs, Matrix, Points, Sparse, Spread};
use crate::scalar::{Ball, Precision};

pub const UNIT_ROUNDOFF: f64 = 1.0 / (1u64 << 53) as f64;

pub fn constant(rows: usize, columns: usize, re: f64, im: f64) -> Points<f64> {
    Points::from_fn(rows, columns, |_, _| Complex::new(re, im))
}

#[track_caller]
pub fn assert_near(ours: f64, formula: f64, slack: f64) {
    assert!((formula..=formula * slack).contains(&ours), "{ours:e} against {formula:e}");
}

#[test]
fn a_product_carries_gamma_and_the_radii_of_both_factors() {
    for inner in [1, 5, 60] {
        let k = inner as f64;
        let radius = |a: &Points<f64>, b: &Points<f64>| {
            context().product(a, b, Spread::Sharp).radius_at(0, 0)
        };
        let (real, complex) = (constant(inner, inner, -2.0, 0.0), constant(inner, inner, 3.0, 4.0));
        assert_near(radius(&real, &real), k * UNIT_ROUNDOFF * 4.0 * k, 1.01);
        assert_near(radius(&real, &complex), k * UNIT_ROUNDOFF * 10.0 * k, 1.01);
        assert_near(radius(&complex, &real), k * UNIT_ROUNDOFF * 10.0 * k, 1.01);
        assert_near(
            radius(&complex, &complex),
            2f64.sqrt() * 2.0 * k * UNIT_ROUNDOFF * 25.0 * k,
            1.01,
        );
        let wide = |centre: Points<f64>, radius| Discs {
            radius: Some(Matrix::filled(inner, inner, radius)),
            ..centre.into()
        };
        let product =
            context().product(&wide(complex, 0.5), &wide(real.clone(), 0.25), Spread::Sharp);
        assert_near(product.radius_at(0, 0), k * (5.0 * 0.25 + 0.5 * 2.25), 1.0001);
        assert!(!product.real && product.centre.get(0, 0) == Complex::new(-6.0 * k, -8.0 * k));
        let plain = plain_context();
        assert_eq!(plain.product(&real, &real, Spread::Sharp).get(0, 0), Ball::exact(4.0 * k));
    }
}

#[test]
fn underflow_is_charged_exactly_when_it_can_happen() {
    let tiny = constant(9, 9, 1.4 * 2f64.powi(-538), 1.4 * 2f64.powi(-538));
    let product = context().product(&tiny, &tiny, Spread::Sharp);
    assert!(holds(&product.get(0, 0), &(point(&tiny.get(0, 0)).powu(2) * dyadic(9.into(), 0))));
    assert_near(product.radius_at(0, 0), 36.0 * 5e-324, 3.0);
    let sizes = Matrix::filled(100, 100, 1.4 * 2f64.powi(-538));
    for spread in [Spread::Sharp, Spread::Rough] {
        assert_near(context().bound_product(&sizes, &sizes, spread)[(0, 0)], 49.0 * 5e-324, 5.0);
    }
    let diagonal =
        Points::from_fn(2, 2, |i, j| Complex::from(if i == j { 2f64.powi(-400) } else { 0.0 }));
    assert_eq!(context().product(&diagonal, &diagonal, Spread::Sharp).get(0, 1), Ball::exact(0.0));
}

#[test]
fn products_of_bounds_are_above_the_exact_ones_and_as_close_as_promised() {
    for (order, skew, unit) in [
        (7, 0, 2f64.powi(-53)),
        (64, 0, 2f64.powi(-53)),
        (64, 30, 2f64.powi(-53)),
        (160, 0, 2f64.powi(-24)),
        (160, 60, 2f64.powi(-53)),
    ] {
        // The entries are integers times powers of two, so their products add up exactly.
        let entry = |i: usize, j: usize| {
            (1 + (i * 7 + j * 3) % 5) as f64 * 2f64.powi(if i == j { 40 } else { 40 - skew })
        };
        let a = Matrix::from_fn(order, order, entry);
        let [sharp, rough] =
            [Spread::Sharp, Spread::Rough].map(|spread| context().bound_product(&a, &a, spread));
        for (i, j) in [(0, 0), (1, 5), (order - 1, 2)] {
            let sum: f64 = (0..order).map(|l| entry(i, l) * entry(l, j)).sum();
            assert_near(sharp[(i, j)] / sum - 1.0, 0.5 * order as f64 * unit, 6.0);
            assert_near(rough[(i, j)], sum, 2.0);
            assert_eq!(rough[(i, j)] > 1.01 * sum, order >= 48 && skew == 0);
        }
    }
}

#[test]
fn the_defect_has_the_distance_the_rounding_and_the_radii() {
    let w = Points::from_fn(2, 2, |i, j| Complex::from([[2.0, 0.0], [1.0, 4.0]][i][j]));
    let inverse = Points::from_fn(2, 2, |i, j| Complex::from([[0.5, 0.0], [-0.125, 0.25]][i][j]));
    assert_near(context().defect(&w, &inverse)[1], 2.0 * UNIT_ROUNDOFF * 2.0, 1.01);
    assert_near(context().defect(&w, &w)[1], 6.0 + 15.0, 1.0001);
    let wide = Discs { radius: Some(Matrix::filled(2, 2, 0.01)), ..inverse.into() };
    assert_near(context().defect(&w, &wide)[1], 0.1, 1.0001);
    let plain = plain_context();
    assert!(plain.product_up_to(&w, &w).1 == 0.0 && context().product_up_to(&w, &w).1 > 0.0);
    assert_near(plain.defect(&w, &wide)[1], 0.1, 1.0001);
    let columns = Points::from_fn(2, 2, |i, j| {
        [[Complex::new(0.5, 0.5), 1.0.into()], [0.5.into(), 1e-10.into()]][i][j]
    });
    assert_near(context().length_defects(&columns)[0], 0.25, 1.0001);
    assert_near(context().length_defects(&columns)[1], 2.0 * UNIT_ROUNDOFF, 1.01);
    assert_near(plain.length_defects(&columns)[1], 1e-20, 1.0001);
}

/// A double as an integer multiple of 2⁻¹⁰⁷⁴.
fn fixed(z: Complex<f64>) -> Complex<BigInt> {
    let part = |x: f64| {
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(x);
        (BigInt::from(mantissa) * sign) << (exponent + 1075) >> 1
    };
    Complex::new(part(z.re), part(z.im))
}

/// Checks some entries of A X − Y T with Y ≈ A X T⁻¹, so that nearly everything cancels, and returns
/// the largest of their radii.
fn check_residual(
    a: &Points<f64>,
    x: &Points<f64>,
    factor: Complex<f64>,
    context: &Context<f64>,
) -> f64 {
    let (rows, columns) = (a.rows(), x.columns());
    let image = context.approximate_product(a, x);
    let y =
        Points::from_fn(rows, columns, |i, j| image.get(i, (j + columns - 1) % columns) / factor);
    let t: Sparse<f64> = (0..columns).map(|j| vec![((j + 1) % columns, factor)]).collect();
    let ours = context.residual(a, x, &y, &t);
    let check = |(i, j): (usize, usize)| {
        let product: Complex<BigInt> =
            (0..a.columns()).map(|l| fixed(a.get(i, l)) * fixed(x.get(l, j))).sum();
        let exact = product - fixed(y.get(i, (j + 1) % columns)) * fixed(factor);
        assert!(
            holds(&ours.get(i, j), &Z::new(dyadic(exact.re, -2148), dyadic(exact.im, -2148))),
            "({i}, {j})"
        );
        ours.radius_at(i, j)
    };
    (0..12).map(|k| (k * 5 % rows, (columns - 1 + k * 7) % columns)).map(check).fold(0.0, f64::max)
}

#[test]
fn residuals_hold_the_exact_value_with_many_more_digits() {
    let mut random = Random::new(2);
    for (inner, columns) in [(1, 1), (3, 3), (60, 4), (130, 3), (2, 300)] {
        for (left, right, factor) in [
            (false, false, false),
            (true, true, true),
            (true, false, false),
            (false, true, false),
            (false, false, true),
        ] {
            let mut draw = |rows, columns, complex: bool, scale: f64| {
                let entries = Matrix::from_fn(rows, columns, |_, _| {
                    Complex::new(random.uniform(), random.uniform() * f64::from(complex)) / 3.0
                        * scale
                });
                Points::from_matrix(&entries)
            };
            let factor = Complex::new(0.7, 0.3 * f64::from(factor));
            for (scale, widest) in
                [(1.0, 1e-24), (1e-140, 1e-304), (1e-157, 1e-319), (1e150, 1e276)]
            {
                let (a, x) = (draw(5, inner, left, scale), draw(inner, columns, right, scale));
                assert!(
                    check_residual(&a, &x, factor, &context()) < widest,
                    "{inner} {columns} {scale}"
                );
            }
            assert!(
                check_residual(
                    &draw(2, inner, left, 1e200),
                    &draw(inner, columns, right, 1.0),
                    factor,
                    &context()
                ) < 1e188
            );
        }
    }
}

/// Parallel vectors make Cauchy-Schwarz an equality, so a base that is too small would let the sum
/// leave its binade. The scales sweep a whole binade, with both signs.
#[test]
fn a_compensated_sum_stays_in_its_binade() {
    let mut random = Random::new(3);
    for step in 0..60 {
        let vector = Matrix::from_fn(7, 1, |_, _| {
            Complex::from((1.0 + random.uniform() / 1e3) * (1.0 + f64::from(step) / 60.0))
        });
        let row = Points::from_matrix(&vector.transpose().map(|x| x * (-1f64).powi(step)));
        check_residual(&row, &Points::from_matrix(&vector), 1.0.into(), &context());
    }
}

#[test]
fn a_residual_carries_gamma_times_the_losses_of_its_terms() {
    let formula = |terms: f64, base: f64| terms.powi(2) * UNIT_ROUNDOFF.powi(2) * base;
    let radius = |a: &Points<f64>, x: &Points<f64>| check_residual(a, x, 1.0.into(), &context());
    let third = |rows, columns, im: f64| constant(rows, columns, 1.0 / 3.0, im / 3.0);
    assert_near(radius(&third(1, 100, 0.0), &third(100, 1, 0.0)), formula(100.0, 64.0), 1.05);
    assert_near(
        radius(&third(1, 100, 1.0), &third(100, 1, 1.0)),
        2.0 * formula(200.0, 128.0),
        1.05,
    );
    // Zeros in A are no terms, and an uneven X has the sizes of its terms added up.
    let a = Points::from_fn(1, 100, |_, k| Complex::from(f64::from(k >= 50) / -3.0));
    let x = Points::from_fn(100, 1, |k, _| Complex::from(if k == 0 { 1e9 } else { -1.0 / 3.0 }));
    assert_near(radius(&a, &x), formula(50.0, 32.0), 1.05);
}

#[test]
fn a_residual_of_short_numbers_is_exact() {
    let short = constant(1, 1, 1.0 + 2f64.powi(-26), 0.0);
    assert_eq!(check_residual(&short, &short, 1.0.into(), &context()), 0.0);
    let (a, x) = (constant(3, 40, 3.0, -4.0), constant(40, 2, 0.375, 8.0));
    assert_eq!(check_residual(&a, &x, 1.0.into(), &context()), 0.0);
    // The losses 2⁻⁶⁰ and 2⁻¹²⁰ do not fit in one double, whichever factor has them.
    for turn in [Complex::ONE, Complex::I] {
        let long = Points::from_fn(3, 1, |k, _| turn * 0.5f64.powi(60 * k as i32));
        for (a, x) in [
            (long.adjoint(), constant(3, 1, 1.0, 0.0)),
            (constant(1, 3, 1.0, 0.0), long.clone()),
            (long.adjoint(), constant(3, 1, 0.0, 1.0)),
        ] {
            assert!(check_residual(&a, &x, 1.0.into(), &context()) > 0.0);
        }
    }
    // Two terms with the base 8 have an error just above 32 u², or 2⁻¹⁰¹. The grain of 1 counts as a half.
    for (grain, is_exact) in [(-99, true), (-100, false)] {
        let a = Points::from_fn(1, 2, |_, k| [1.0, 3.0 * 2f64.powi(grain)][k].into());
        let radius = check_residual(&a, &constant(2, 1, 1.0, 0.0), 1.0.into(), &context());
        assert_eq!(radius == 0.0, is_exact);
    }
}

#[test]
fn a_residual_of_tiny_rows_is_narrow_and_one_of_nan_is_unbounded() {
    let third = constant(1, 1, 1.0 / 3.0, 0.0);
    assert!(check_residual(&constant(1, 1, 1e-200, 0.0), &third, 1.0.into(), &context()) < 1e-230);
    let t = vec![vec![(0, Complex::ONE)]];
    for bad in [f64::NAN, f64::INFINITY].map(|bad| constant(1, 1, bad, 0.0)) {
        for [a, x, y] in [[&bad, &third, &third], [&third, &bad, &third], [&third, &third, &bad]] {
            assert_eq!(context().residual(a, x, y, &t).get(0, 0), Ball::unbounded());
        }
        assert_eq!(context().inner_product(bad.re.as_slice(), &[0.0]), Ball::unbounded());
    }
}

#[test]
fn lengths_pay_for_their_own_rounding() {
    let thirds = Matrix::filled(200, 200, 1.0 / 3.0);
    let rough = context().bound_product(&thirds, &thirds, Spread::Rough)[(0, 0)];
    assert_near(rough / (200.0 / 9.0) - 1.0, 160.0 * UNIT_ROUNDOFF, 2.0);
}

#[test]
fn a_residual_is_charged_for_each_product_that_may_underflow() {
    let tiny = 1.4 * 2f64.powi(-538);
    let (a, x) = (constant(1, 100, tiny, 0.0), constant(100, 1, tiny, 0.0));
    assert_near(check_residual(&a, &x, 1.0.into(), &context()), 100.0 * 5e-324, 1.1);
    // Each of these sixteen terms of Y T loses almost half of the smallest double.
    let (y, t) = (constant(1, 1, 5e-324, 0.0), vec![vec![(0, 0.49.into()); 16]]);
    let ours = context().residual(&constant(1, 1, 0.0, 0.0), &constant(1, 1, 1.0, 0.0), &y, &t);
    assert_near(ours.radius_at(0, 0), 8.0 * 5e-324, 1.5);
}

/// The first sum is 1 + 2⁻⁶⁰ − 1, whose low part changes once.
#[test]
fn the_subtraction_in_a_residual_charges_each_low_part_and_keeps_imaginary_factors() {
    let tiny = 2f64.powi(-60);
    let t = [[1.0, tiny, -1.0].map(|factor| (0, factor.into())).to_vec(), vec![(0, Complex::i())]];
    let ones = constant(1, 2, 1.0, 0.0);
    for (t, value, radius) in
        [(&t[..1], Complex::from(-tiny), 2.0 * tiny * UNIT_ROUNDOFF), (&t[1..], -Complex::i(), 0.0)]
    {
        let ours =
            context().residual(&constant(1, 1, 0.0, 0.0), &ones.select(&[0]), &ones, &t.to_vec());
        assert_eq!(ours.centre.get(0, 0), value);
        assert_near(ours.radius_at(0, 0), radius, 1.01);
    }
}

/// With A = 0, only the error-free subtraction of Y T is left to round.
#[test]
fn the_subtraction_in_a_residual_accounts_for_its_own_roundings() {
    let mut random = Random::new(4);
    for (scale, cancels) in [(1.0, true), (1.0, false), (1e-160, false)] {
        let mut y = Points::from_matrix(&Matrix::from_fn(40, 4, |_, _| {
            Complex::from(random.uniform() / 3.0 * scale)
        }));
        let factors = [0.1 * scale, 0.7 * scale, 0.3 * scale, 1.0];
        for i in (0..40).filter(|_| cancels) {
            y.set(i, 3, -(0..3).map(|l| y.get(i, l) * factors[l]).sum::<Complex<f64>>());
        }
        let t =
            vec![(0..3 + usize::from(cancels)).map(|l| (l, factors[l].into())).collect::<Vec<_>>()];
        let ours =
            context().residual(&constant(40, 1, 0.0, 0.0), &constant(1, 1, 1.0, 0.0), &y, &t);
        for i in 0..40 {
            let exact: Z =
                t[0].iter().map(|(l, factor)| -point(&y.get(i, *l)) * point(factor)).sum();
            assert!(
                holds(&ours.get(i, 0), &exact)
                    && ours.radius_at(i, 0)
                        < if cancels { 1e-31 } else { 1e-16 * scale * scale + 1e-322 }
            );
        }
    }
}

#[test]
fn norms_do_not_stand_in_for_a_product_of_disjoint_supports() {
    let left = Matrix::from_fn(64, 64, |_, k| f64::from(k < 32));
    let right = Matrix::from_fn(64, 64, |k, _| f64::from(k >= 32));
    assert_eq!(context().bound_product(&left, &right, Spread::Rough)[(0, 0)], 0.0);
    assert_near(left.apply_up(&[0.5; 64])[63], 16.0, 1.0001);
}

#[test]
fn threads_and_single_precision_give_the_same_products() {
    let mut random = Random::new(5);
    let [a, b] = [false, true].map(|complex| Points::from_matrix(&random.matrix(210, complex)));
    let t: Sparse<f64> = (0..210).map(|j| vec![(j, 2.0.into())]).collect();
    let products = |context: Context<f64>| {
        let correct = |x: &Points<f64>| context.correction(&a, &x.scaled(|_, _| -50).into());
        [correct(&a), correct(&b), context.residual(&a, &b, &b, &t)]
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let shared = Context::new::<Ball>(&crate::Options::new(), Precision::BINARY64);
    assert_eq!(pool.install(|| shared.sequential().threads.count()), 1);
    assert_near(
        pool.install(|| shared.defect(&a, &b))[7] / context().defect(&a, &b)[7],
        0.999_999,
        1.000_002,
    );
    let sizes = a.magnitudes(context().threads);
    let square = |context: &Context<f64>| context.bound_product(&sizes, &sizes, Spread::Sharp);
    assert_near(
        pool.install(|| square(&shared))[(7, 200)] / square(&context())[(7, 200)],
        0.9999,
        1.0002,
    );
    for (ours, alone) in pool.install(|| products(shared)).iter().zip(products(context())) {
        assert!((0..210).all(|j| !ours.get(7, j).is_certainly_disjoint(&alone.get(7, j))));
        assert_eq!(ours.radius, alone.radius);
    }
}

#[test]
fn single_precision_declines_a_factor_that_it_would_lose() {
    let ones = Matrix::filled(200, 200, 1.0);
    let graded = Matrix::from_fn(200, 200, |_, j| if j == 0 { 1e-60 } else { 1.0 });
    assert_near(context().bound_product(&ones, &graded, Spread::Sharp)[(0, 0)], 2e-58, 1.001);
}
