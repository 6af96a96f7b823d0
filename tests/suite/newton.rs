//! The public operator T, and its bounds Y and Z.

use num_traits::{One, Zero};
use proptest::prelude::*;
use radiipol::contraction::{Newton, contracts};
use radiipol::{
    Ball, Bound, Complex, Failure, Float, Inconclusive, Matrix, Options, Rectangle, RigorousScalar,
};

use crate::backends::Watched;
use crate::support::exact::{Exactly, Q, Z, bound, holds, point};
use crate::support::{Random, cases, matrix};

type Points = Matrix<Complex<f64>>;

fn exact(points: &Points) -> Matrix<Z> {
    points.map(point)
}

/// At least the modulus, by its square.
fn covers(upper: impl Bound, z: &Z) -> bool {
    bound(upper) * bound(upper) >= z.norm_sqr()
}

/// Y and the first column of |I − R J|, each checked against exact rationals, as is T.
fn bounds<S: RigorousScalar<Float: Exactly>>(
    [inverse, jacobian, vectors]: &[Points; 3],
    is_plain: bool,
) -> Vec<f64> {
    let order = inverse.nrows();
    let lift = |z: &Complex<f64>| Complex::new(S::Float::from_f64(z.re), S::Float::from_f64(z.im));
    let [value, x] =
        [0, 1].map(|j| Vec::from_iter((0..order).map(|i| S::point(lift(&vectors[(i, j)])))));
    let options = Options::new().plain_products(is_plain);
    let newton = Newton::with_inverse(&value, &inverse.map(lift), &options).unwrap();
    let first = Vec::from_iter((0..order).map(|i| S::Bound::new(f64::from(i == 0))));
    let (y, z) = (newton.y(), newton.z(&Matrix::from_points(jacobian).unwrap(), &first).unwrap());
    let t = newton.t(&x, &value).unwrap();

    let (r, jacobian, vectors) = (exact(inverse), exact(jacobian), exact(vectors));
    for i in 0..order {
        let times_r =
            |factor: &Matrix<Z>| (0..order).map(|k| &r[(i, k)] * &factor[(k, 0)]).sum::<Z>();
        let identity = Z::from(if i == 0 { Q::one() } else { Q::zero() });
        assert!(covers(y[i], &times_r(&vectors)) && covers(z[i], &(identity - times_r(&jacobian))));
        assert!(holds(&t[i].to_ball(), &(&vectors[(i, 1)] - times_r(&vectors))));
    }
    y.into_iter().chain(z).map(Bound::to_f64_up).collect()
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn all_backends_give_the_same_true_bounds(seed: u64, order in 2..7usize, is_complex: bool, is_plain: bool) {
        let mut random = Random::new(seed);
        let matrices = [(); 3].map(|()| random.matrix(order, is_complex));
        let mut all = each_backend!(bounds(&matrices, is_plain)).to_vec();
        all.push(bounds::<Rectangle<Watched<true>>>(&matrices, is_plain));
        #[cfg(feature = "many-digits")]
        all.push(bounds::<radiipol::BigBall>(&matrices, is_plain));
        for (ours, of_balls) in all.iter().flat_map(|bounds| bounds.iter().zip(&all[0])) {
            prop_assert!((ours - of_balls).abs() < 1e-13);
        }
    }
}

#[test]
fn a_wide_jacobian_contracts_only_if_all_members_are_close() {
    let passes = |wide: &str| {
        let newton = Newton::new(&[Ball::exact(0.01), Ball::zero()], &matrix("2 1; 1 3")).unwrap();
        contracts(&newton.y(), &newton.z(&matrix(wide), &[0.1; 2]).unwrap(), &[0.1; 2])
    };
    assert!(passes("2±0.1 1; 1 3±0.1") && !passes("2±2 1; 1 3"));
}

#[test]
fn bad_input_is_refused() {
    let (one, identity) = ([Ball::one()], matrix::<Ball>("1"));
    assert_eq!(Newton::new(&one, &matrix("0")).unwrap_err(), Inconclusive::Singular.into());
    for outcome in
        [Newton::new(&one, &matrix("1 0; 0 1")), Newton::new(&[Ball::unbounded()], &identity)]
    {
        assert!(matches!(outcome, Err(Failure::Input(_))));
    }
    let not_a_number = Matrix::from_column(vec![Complex::from(f64::NAN)]);
    assert!(Newton::with_inverse(&one, &not_a_number, &Options::new()).is_err());
    let newton = Newton::new(&one, &identity).unwrap();
    for radii in [&[-1.0][..], &[f64::NAN], &[]] {
        assert!(newton.z(&identity, radii).is_err() && newton.bound_image(radii).is_err());
    }
    assert!(newton.t(&[], &one).is_err() && newton.z(&matrix("1 2"), &[1.0]).is_err());
    assert!(Newton::<Ball>::new(&[], &Matrix::zeros(0, 0)).is_ok_and(|empty| empty.y().is_empty()));
}
