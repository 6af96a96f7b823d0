//! The search for radii, and the bounds of the Newton-like operator.

use num_complex::Complex;

use super::context;
use crate::contraction::{Newton, RadiiPolynomials, contracts, search, search_all, shrinks};
use crate::matrix::{Discs, Points};
use crate::{Ball, Matrix, Options, RigorousScalar};

#[test]
fn the_check_needs_every_condition() {
    assert!(contracts(&[0.5, 0.0], &[0.25, 0.0], &[1.0, 1e-300]));
    let failing = [
        [1.0, 0.0, 1.0],
        [1.0, 1e-30, 1f64.next_up()],
        [-1.0, 0.0, 1.0],
        [0.0, -1.0, 1.0],
        [0.0, 0.0, f64::INFINITY],
        [f64::NAN, 0.0, 1.0],
    ];
    assert!(failing.iter().all(|[y, z, r]| !contracts(
        &[0.0, *y, 0.0],
        &[0.0, *z, 0.0],
        &[1.0, *r, 1.0]
    )));
    assert!(!contracts(&[0.0], &[0.0; 2], &[1.0; 2]) && !contracts(&[0.0; 2], &[0.0], &[1.0; 2]));
}

/// For Z(r) = r², the zero is at most the smaller root of r² − r + Y from x̄, and that root squared
/// from T(x̄). There is no root beyond Y = 1/4.
#[test]
fn the_search_finds_the_distance_to_the_zero_or_nothing() {
    let ys: [&[f64]; 5] = [&[1e-9], &[0.1875], &[0.26], &[0.0], &[f64::INFINITY]];
    let found = search_all(&ys, |open| open.iter().map(|(_, r)| vec![r[0] * r[0]]).collect());
    assert!(
        (1e-18..1.1e-18).contains(&found[0].as_ref().unwrap()[0])
            && (0.0625..0.069).contains(&found[1].as_ref().unwrap()[0])
    );
    assert_eq!(found[2..], [None, Some(vec![0.0]), None]);
    assert_eq!(search(&[0.0], |r| vec![r[0]]), None);
}

#[test]
fn the_search_follows_a_long_chain_and_keeps_scales_apart() {
    let y = Vec::from_iter((0..200).map(|k| f64::from(k == 0)));
    let chain = search(&y, |r| {
        Vec::from_iter((0..200).map(|k| if k == 0 { 0.0 } else { 0.25 * r[k - 1] }))
    })
    .unwrap();
    assert!((1..200).all(|k| chain[k] >= 0.25f64.powi(k as i32)) && chain[199] < 1e-5);
    let apart = search(&[1e100, 1e-100], |r| vec![0.05 * r[0], 0.05 * r[1]]).unwrap();
    assert!((5.2e-102..5.4e-102).contains(&apart[1]));
}

#[test]
fn the_polynomials_give_both_roots() {
    // p(r) = 2 r² − 0.75 r + 0.0625 has the roots 1/8 and 1/4.
    let polynomials =
        RadiiPolynomials::new(vec![0.0, 0.0625], vec![vec![0.0, 0.25], vec![0.0, 2.0]]).unwrap();
    let proof = polynomials.clone().prove().unwrap();
    assert!(
        (0.125..0.125 + 1e-9).contains(&proof.existence_radius())
            && (0.25 - 1e-9..0.25).contains(&proof.uniqueness_radius())
    );
    assert!(
        (0.0625..0.0626).contains(&proof.distance()[1])
            && proof.polynomials().y()[1] == 0.0625
            && proof.polynomials().z()[1][1] == 2.0
    );
    assert!(
        polynomials.clone().valid_up_to(0.1).prove().is_err()
            && !polynomials.are_negative_at(0.125)
    );
    assert_eq!(polynomials.valid_up_to(0.2).prove().unwrap().uniqueness_radius(), 0.2);
    let vast = RadiiPolynomials::new(vec![1e-250], vec![vec![0.0], vec![1e-250]]).unwrap();
    assert!((0.999e250..1e250).contains(&vast.prove().unwrap().uniqueness_radius()));
    assert!(!RadiiPolynomials::<f64>::new(vec![], vec![]).unwrap().are_negative_at(0.0));
    assert!(
        RadiiPolynomials::new(vec![0.0], vec![vec![]]).is_err()
            && RadiiPolynomials::new(vec![-1.0], vec![]).is_err()
    );
}

#[test]
fn the_operator_gives_y_the_slope_and_the_offsets() {
    let (context, discs) =
        (context(), |columns, ball: Ball| Discs::from_fn(2, columns, |_, _| ball));
    let inverse = Points::from_fn(2, 2, |i, j| Complex::from(if i == j { -0.5 } else { 0.0 }));
    let newton = Newton::<Ball>::from_parts(inverse, &discs(2, Ball::segment(4.0, 1.0)), &context);
    let is_near = |ours: f64, exact: f64| (exact..exact + 1e-14).contains(&ours);
    assert!(newton.y().len() == 4 && is_near(newton.y()[3], 2.5) && newton.gain()[(1, 1)] == 0.5);
    let slope = newton.slope(&discs(2, Ball::segment(-1.0, 0.5)));
    assert!(is_near(slope[(0, 0)], 0.75) && is_near(slope[(0, 1)], 0.75));
    for real in [false, true] {
        let offset = newton.offsets(&[0.0, 0.0, 0.0, 3.0], real)[(1, 1)];
        assert!(
            offset.centre().re == 2.0
                && is_near(offset.radius(), 3.5)
                && offset.is_certainly_real() == real
        );
    }
}

#[test]
fn a_callers_enclosures_give_t_and_z() {
    let [one, four] = [1.0, 4.0].map(|x| [Ball::exact(x); 2]);
    let newton = |r: Complex<f64>| {
        Newton::with_inverse(&four, &Matrix::from_diagonal([r; 2]), &Options::new()).unwrap()
    };
    let half = newton(0.5.into());
    let is_near = |ours: Vec<f64>, exact: f64| (exact..exact + 1e-14).contains(&ours[1]);
    let t = half.t(&one, &four).unwrap()[1];
    assert!(t.contains(&Ball::exact(-1.0)) && t.radius() < 1e-14);
    assert!(is_near(half.z(&Matrix::identity(2), &[0.0, 3.0]).unwrap(), 1.5));
    assert!(is_near(half.bound_image(&[0.0, 6.0]).unwrap(), 3.0));
    assert!(half.bound_image(&[0.0, -1.0]).is_err());
    assert!(half.is_real() && !newton(Complex::i()).is_real());
}

#[test]
fn a_matrix_shrinks_only_below_a_perron_root_of_one() {
    let with = |corner: f64| Matrix::from_rows([[0.0, 4.0], [corner, 0.0]]).unwrap();
    assert!(shrinks(&with(0.24)) && !shrinks(&with(0.25)) && !shrinks(&with(1.0)));
}
