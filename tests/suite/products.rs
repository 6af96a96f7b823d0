//! Building and multiplying interval matrices.

use num_bigint::BigInt;
use radiipol::{Ball, Complex, ErrorKind, Field, Matrix};

use crate::support::exact::{Z, decimal, dyadic, holds, point};
use crate::support::{Binary64, Random, matrix};

/// An entry of the product of two matrices whose entries are multiples of 2⁻⁵².
fn exact_entry(a: &Matrix<Complex<f64>>, b: &Matrix<Complex<f64>>, i: usize, j: usize) -> Z {
    let integer = |z: Complex<f64>| {
        Complex::new((z.re * 2f64.powi(52)) as i128, (z.im * 2f64.powi(52)) as i128)
    };
    let sum: Complex<i128> = (0..a.ncols()).map(|l| integer(a[(i, l)]) * integer(b[(l, j)])).sum();
    Z::new(dyadic(BigInt::from(sum.re), -104), dyadic(BigInt::from(sum.im), -104))
}

/// Rows and columns of very different sizes would expose a kernel that mixes entries, as
/// Strassen's and the 3M method do: its error would not be small entry by entry.
#[test]
fn the_kernel_meets_its_error_bound_entry_by_entry() {
    let mut random = Random::new(1);
    for (order, complex) in
        [(1, true), (7, false), (33, true), (130, false), (300, true), (600, false)]
    {
        let (a, b) = (random.matrix(order, complex), random.matrix(order, complex));
        let grade = |k: usize| (k * 37 % 200) as i32 - 100;
        let left = Matrix::from_fn(order, order, |i, j| a[(i, j)] * 2f64.powi(grade(i)));
        let right = Matrix::from_fn(order, order, |i, j| b[(i, j)] * 2f64.powi(grade(j)));
        let product = Matrix::<Ball>::from_points(&left)
            .unwrap()
            .product(&Matrix::from_points(&right).unwrap())
            .unwrap();
        for _ in 0..1000 {
            let (i, j) = (random.index(order), random.index(order));
            let exponent = grade(i) + grade(j);
            assert!(holds(
                &product[(i, j)],
                &(exact_entry(&a, &b, i, j) * dyadic(1.into(), exponent.into()))
            ));
            assert!(
                product[(i, j)].radius() < 1e-15 * (order * order) as f64 * 2f64.powi(exponent)
            );
        }
    }
}

fn wide_products<S: Binary64>(complex: bool) {
    let mut random = Random::new(2);
    let (a, b) = (random.matrix(9, complex), random.matrix(9, complex));
    let field = if complex { Field::Complex } else { Field::Real };
    let wide = |midpoint| {
        Matrix::<S>::from_midpoint_radius(midpoint, &Matrix::from_fn(9, 9, |_, _| 0.125), field)
            .unwrap()
    };
    let (fast, plain) =
        (wide(&a).product(&wide(&b)).unwrap(), wide(&a).plain_product(&wide(&b)).unwrap());
    assert_eq!((fast.field(), plain.field()), (field, field));
    // Moving every entry away from zero pushes the products of like sign furthest.
    let outward = |z: &Complex<f64>| {
        z + Complex::new(z.re.signum(), if complex { z.im.signum() } else { 0.0 }) * 0.125
    };
    for (i, j) in (0..9).flat_map(|i| (0..9).map(move |j| (i, j))) {
        let exact = exact_entry(&a.map(outward), &b.map(outward), i, j);
        for product in [&fast, &plain] {
            assert!(
                holds(&product[(i, j)].to_ball(), &exact)
                    && product[(i, j)].to_ball().radius() < 6.0
            );
        }
    }
}

#[test]
fn both_products_hold_the_products_of_vertices() {
    each_backend!(wide_products(false));
    each_backend!(wide_products(true));
}

#[test]
fn each_constructor_holds_what_it_was_given() {
    let one = |value: f64| Matrix::from_column(vec![value]);
    let bounds = Matrix::<Ball>::from_bounds(&one(0.1), &one(0.3)).unwrap();
    assert!([0.1, 0.3].iter().all(|end| holds(&bounds[(0, 0)], &point(&end.into()))));
    let square = matrix::<Ball>("1").widen("0.1", Field::Complex).unwrap();
    assert!(
        holds(&square[(0, 0)], &Z::new(decimal("1.1"), decimal("-0.1")))
            && square.field() == Field::Complex
    );
    let relative = matrix::<Ball>("-30").widen_relative("0.1", Field::Real).unwrap();
    assert!(
        holds(&relative[(0, 0)], &decimal("-33").into()) && relative[(0, 0)].radius() < 3.000001
    );
}

#[test]
fn bad_matrices_name_the_cause_and_the_entry() {
    let with = |value: f64| Matrix::from_rows([[1.0, 1.0], [value, 1.0]]).unwrap();
    let errors = [
        (Matrix::<Ball>::from_points(&with(f64::NAN)), "NaN"),
        (Matrix::from_points(&with(f64::NEG_INFINITY)), "infinite"),
        (Matrix::from_midpoint_radius(&with(0.0), &with(-1e-300), Field::Real), "negative"),
        (Matrix::from_bounds(&with(2.0), &with(1.0)), "reversed"),
        (Matrix::from_decimals([["1", "1"], ["1e400", "1"]]), "range"),
    ];
    for (outcome, cause) in errors {
        let error = outcome.unwrap_err();
        assert_eq!((error.kind(), error.entry()), (ErrorKind::Value, Some((1, 0))));
        assert!(
            error.to_string().starts_with("row 2, column 1: ") && error.to_string().contains(cause),
            "{error}"
        );
    }
    assert_eq!(Matrix::from_rows([vec![1.0], vec![]]).unwrap_err().kind(), ErrorKind::Shape);
    assert_eq!(matrix::<Ball>("1 2").product(&matrix("1 2")).unwrap_err().kind(), ErrorKind::Shape);
    assert_eq!(radiipol::eig(&matrix::<Ball>("1 2")).unwrap_err().kind(), ErrorKind::Shape);
    assert_eq!(
        radiipol::eig(&Matrix::from_column(vec![Ball::exact(f64::NAN)])).unwrap_err().entry(),
        Some((0, 0))
    );
}

#[test]
fn empty_factors_multiply() {
    let empty =
        |rows, columns| Matrix::<Ball>::from_fn(rows, columns, |_, _| Ball::<f64>::exact(1.0));
    assert_eq!(empty(2, 0).product(&empty(0, 1)).unwrap(), matrix("0; 0"));
    assert_eq!(empty(0, 2).product(&empty(2, 3)).unwrap(), empty(0, 3));
    assert_eq!(empty(3, 2).product(&empty(2, 0)).unwrap(), empty(3, 0));
}
