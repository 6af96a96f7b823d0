//! Everyday algebra, singular values, definiteness, counts and resolvents, against exact rationals.

use num_traits::{One, Signed, Zero};
use proptest::prelude::*;
use radiipol::{
    Arithmetic, Ball, Bound, Complex, Decider, Failure, Family, Field, Inconclusive, Interval,
    Matrix, Rectangle, RigorousScalar, Verdict, Zone, svd,
};

use crate::support::exact::{Exactly, Q, Z, bound, holds, integer};
use crate::support::{Random, cases};

/// Calls a generic function with every backend.
macro_rules! with_all {
    ($function:ident($($argument:expr),*)) => {
        each_backend!($function($($argument),*));
        #[cfg(feature = "many-digits")]
        $function::<radiipol::BallAt<100>>($($argument),*);
    };
}

trait Backend: RigorousScalar<Float: Exactly> {}
impl<S: RigorousScalar<Float: Exactly>> Backend for S {}

fn times(a: &Matrix<Z>, b: &Matrix<Z>) -> Matrix<Z> {
    Matrix::from_fn(a.nrows(), b.ncols(), |i, j| {
        (0..a.ncols()).map(|k| &a[(i, k)] * &b[(k, j)]).sum()
    })
}

fn adjoint(a: &Matrix<Z>) -> Matrix<Z> {
    a.transpose().map(Z::conj)
}

fn shifted(a: &Matrix<Z>, by: &Z) -> Matrix<Z> {
    Matrix::from_fn(
        a.nrows(),
        a.ncols(),
        |i, j| if i == j { &a[(i, j)] + by } else { a[(i, j)].clone() },
    )
}

/// The coefficients of det(x I − A) from the highest down, by Faddeev and LeVerrier.
fn characteristic(a: &Matrix<Z>) -> Vec<Z> {
    let (mut coefficients, mut power) = (vec![Z::one()], a.clone());
    for k in 1..=a.nrows() {
        coefficients.push(power.diagonal().into_iter().sum::<Z>() / integer(-(k as i64), 0));
        power = times(a, &shifted(&power, &coefficients[k]));
    }
    coefficients
}

/// How many eigenvalues of a Hermitian matrix are above x, and how many at or above it. Descartes's rule
/// is exact where all roots are real.
fn above(h: &Matrix<Z>, x: &Q) -> (usize, usize) {
    let all = characteristic(&shifted(h, &Z::from(-x)));
    let signs = Vec::from_iter(
        all.iter()
            .filter(|coefficient| !coefficient.is_zero())
            .map(|coefficient| coefficient.re.is_positive()),
    );
    let changes = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
    (changes, changes + all.iter().rev().take_while(|coefficient| coefficient.is_zero()).count())
}

/// A matrix of small integers, and an enclosure that has it as a vertex if `radius` is not zero.
struct Case {
    member: Matrix<Z>,
    midpoint: Matrix<Complex<f64>>,
    radius: Matrix<f64>,
}

impl Case {
    /// Small entries make zero and multiple values common.
    fn new(rows: usize, columns: usize, is_wide: bool, seed: u64) -> Self {
        let mut random = Random::new(seed);
        let (size, across) = ([1, 9, 1000][random.index(3)], random.integer(0, 1));
        let points = Matrix::from_fn(rows, columns, |_, _| {
            (random.integer(-size, size), across * random.integer(-size, size))
        });
        let offsets = Matrix::from_fn(rows, columns, |_, _| {
            f64::from(is_wide) * random.integer(-2, 2) as f64 / 64.0
        });
        let midpoint =
            |i, j| Complex::new(points[(i, j)].0 as f64 + offsets[(i, j)], points[(i, j)].1 as f64);
        Self {
            member: points.map(|z| integer(z.0, z.1)),
            midpoint: Matrix::from_fn(rows, columns, midpoint),
            radius: offsets.map(|offset| offset.abs()),
        }
    }

    fn enclosure<S: RigorousScalar>(&self) -> Matrix<S> {
        Matrix::from_midpoint_radius(&self.midpoint, &self.radius, Field::Real).unwrap()
    }

    fn is_thin(&self) -> bool {
        self.radius.as_slice().iter().all(|radius| *radius == 0.0)
    }
}

fn ends<S: Backend>(value: &S) -> (Q, Q) {
    let (lower, upper) = value.real_bounds();
    (lower.exactly(), upper.exactly())
}

fn singular_values<S: Backend>(case: &Case) {
    let (a, gram) = (case.enclosure::<S>(), times(&adjoint(&case.member), &case.member));
    let (all, upper) = (svd(&a).unwrap(), a.norm_2_bound().unwrap());
    assert_eq!(all.values().len(), a.nrows().min(a.ncols()));
    for (k, value) in all.values().iter().enumerate() {
        let (low, high) = ends(value);
        assert!(
            above(&gram, &(&high * &high)).0 <= k && above(&gram, &(low.abs() * &low)).1 > k,
            "{k}: {value}"
        );
        let allowed = all.norm().magnitude().scale_up(5 - i64::from(S::PRECISION.bits()));
        assert!(!case.is_thin() || value.radius() <= allowed, "{} {k}: {value}", S::NAME);
    }
    assert_eq!(above(&gram, &(bound(upper) * bound(upper))).0, 0);
    assert!(!case.is_thin() || upper <= all.norm().magnitude().mul_up(Bound::new(1.02)));
}

fn definiteness<S: Backend>(case: &Case, shift: i32) {
    let order = case.member.nrows();
    let a = case.enclosure::<S>() + Matrix::identity(order) * S::integer(shift);
    let member = shifted(&case.member, &integer(shift.into(), 0));
    let part = Matrix::from_fn(order, order, |i, j| {
        (&member[(i, j)] + member[(j, i)].conj()) / integer(2, 0)
    });
    let (least, verdict) =
        (a.least_eigenvalue_bound().unwrap().exactly(), a.positive_definite().unwrap());
    let is_definite = above(&part, &Q::zero()).0 == order;
    assert_eq!(above(&part, &least).1, order);
    assert!(verdict != if is_definite { Verdict::No } else { Verdict::Yes });
    if case.is_thin() {
        let margin = least.abs() / Q::from_integer(20.into()) + Q::new(1.into(), 1_000_000.into());
        assert!(
            above(&part, &(least + margin)).0 < order && (verdict == Verdict::Yes) == is_definite
        );
    }
}

fn everyday<S: Backend>(first: &Case, second: &Case) {
    let ((a, b), (x, y)) =
        ((first.enclosure::<S>(), second.enclosure::<S>()), (&first.member, &second.member));
    let ours = -(&a * b.adjoint() - &a) + b.clone() * S::integer(3);
    let product = times(x, &adjoint(y));
    for (i, j) in (0..x.nrows()).flat_map(|i| (0..x.nrows()).map(move |j| (i, j))) {
        assert!(holds(
            &ours[(i, j)].to_ball(),
            &(&x[(i, j)] - &product[(i, j)] + &y[(i, j)] * integer(3, 0))
        ));
    }
    let determinant = a.determinant().unwrap().to_ball();
    let truth = characteristic(&x.map(|entry| -entry)).pop().unwrap();
    assert!(determinant.is_bounded() && holds(&determinant, &truth), "{determinant}");
    assert!(
        !first.is_thin()
            || truth.is_zero()
            || determinant.radius().scale_up(46) < determinant.magnitude()
    );
    assert!(holds(&a.trace().to_ball(), &x.diagonal().into_iter().sum()));
    let ((low, high), squares) =
        (ends(&a.norm_frobenius()), x.as_slice().iter().map(Z::norm_sqr).sum::<Q>());
    assert!(low.abs() * low <= squares && squares <= &high * &high);
    if a.field() == Field::Real {
        for (ours, lines) in [(a.norm_1(), x.clone()), (a.norm_inf(), x.transpose())] {
            let truth = lines
                .columns()
                .map(|line| line.iter().map(|entry| entry.re.abs()).sum::<Q>())
                .max()
                .unwrap();
            assert!(ours.is_bounded() && holds(&ours.to_ball(), &truth.into()));
        }
    }
    let (p, q) = (&a[(0, 0)], &b[(0, 0)]);
    assert!([&x[(0, 0)], &y[(0, 0)]].iter().all(|z| holds(&p.hull(q).to_ball(), z)));
    assert!(p.contains(p) && (!p.contains(q) || holds(&p.to_ball(), &y[(0, 0)])));
    assert!(p.intersection(&p.hull(q)).is_some_and(|common| holds(&common.to_ball(), &x[(0, 0)])));
}

/// The bound must hold at rational points of the circle, and be near the largest norm among many points.
fn resolvent<S: Backend>(case: &Case, radius: i64) {
    let a = case.enclosure::<S>();
    let Ok(ours) = a.resolvent_norm_bound(Complex::new(0.0, 0.25), radius as f64) else { return };
    let (least, centre) = (bound(ours).recip(), integer(0, 1) / integer(4, 0));
    for (p, q) in [(1, 0), (1, 1), (0, 1), (2, 1), (-1, 3), (5, -2)] {
        let z = &centre + integer(p, q) / integer(p, -q) * integer(radius, 0);
        let m = shifted(&case.member, &-z);
        assert_eq!(above(&times(&adjoint(&m), &m), &(&least * &least)).1, m.nrows());
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn singular_values_of_every_shape_are_enclosed(rows in 1..5usize, columns in 1..5usize, is_wide: bool, seed: u64) {
        with_all!(singular_values(&Case::new(rows, columns, is_wide, seed)));
    }

    #[test]
    fn the_least_eigenvalue_is_bounded(order in 1..5usize, is_wide: bool, shift in 0..12, seed: u64) {
        with_all!(definiteness(&Case::new(order, order, is_wide, seed), shift));
    }

    #[test]
    fn everyday_algebra_holds_the_exact_results(order in 1..6usize, is_wide: bool, seed: u64) {
        with_all!(everyday(&Case::new(order, order, is_wide, seed), &Case::new(order, order, is_wide, !seed)));
    }

    #[test]
    fn a_resolvent_is_bounded_along_a_circle(order in 1..4usize, is_wide: bool, radius in 1..9i64, seed: u64) {
        each_backend!(resolvent(&Case::new(order, order, is_wide, seed), radius));
    }

    /// A triangular matrix keeps its diagonal as its eigenvalues under an integer shear.
    #[test]
    fn counts_agree_with_a_planted_spectrum(order in 1..6usize, seed: u64, x in -3.0..3.0f64, radius in 0.1..4.0, kind in 0..5usize) {
        let mut random = Random::new(seed);
        let t = Matrix::from_fn(order, order, |i, j| Complex::new(random.integer(-2, 2) as f64, random.integer(-1, 1) as f64) * f64::from(i <= j));
        let shear = |sign: f64| Matrix::from_fn(order, order, |i, j| Ball::exact(f64::from(i == j) + sign * f64::from(j == 0 && i > 0)));
        let a = (shear(1.0) * Matrix::from_points(&t).unwrap() * shear(-1.0)).widen("1e-9", Field::Real).unwrap();
        let zone = [Zone::disc(Complex::new(x, 0.5), radius), Zone::left_of(x), Zone::right_of(x), Zone::below(x), Zone::above(x)][kind];
        let depth = |z: &Complex<f64>| [radius - (z - Complex::new(x, 0.5)).norm(), x - z.re, z.re - x, x - z.im, z.im - x][kind];
        prop_assume!(t.diagonal().iter().all(|z| depth(z).abs() > 0.1));
        prop_assert_eq!(a.count_eigenvalues(zone), Ok(t.diagonal().iter().filter(|z| depth(z) > 0.0).count()));
    }
}

fn parse(text: &str) -> Matrix<Ball> {
    text.parse().unwrap()
}

#[test]
fn large_integer_matrices_get_fourteen_digits() {
    for (rows, columns, seed) in [(150, 150, 1), (300, 7, 2), (40, 200, 3), (131, 130, 4)] {
        let a = Case::new(rows, columns, false, seed).enclosure::<Ball>();
        let all = svd(&a).unwrap();
        assert!(all.values().iter().all(|value| value.radius() < 1e-15 * value.lower()));
        assert!(a.norm_2_bound().is_ok_and(
            |estimate| all.norm().lower() < estimate && estimate < 1.02 * all.norm().upper()
        ));
        // The panels of a large factor are at work here.
        let (gram, least) = (
            if rows < columns { &a * a.adjoint() } else { a.adjoint() * &a },
            all.values()[rows.min(columns) - 1].power(2),
        );
        assert!(
            gram.least_eigenvalue_bound()
                .is_ok_and(|estimate| 0.95 * least.lower() < estimate && estimate < least.upper())
        );
        let less = |factor| &gram - Matrix::identity(gram.nrows()) * (least * Ball::exact(factor));
        assert_eq!(
            [0.99, 1.01].map(|share| less(share).positive_definite().unwrap()),
            [Verdict::Yes, Verdict::No]
        );
    }
}

#[test]
fn small_values_and_extreme_scales_keep_their_digits() {
    for text in [
        "[1 1; 1 1.00000095367431640625]",
        "[1e-300 0; 0 3e-305; 0 0]",
        "[1e308 1e307; -1e307 1e306]",
        "[1 0; 0 1e-30]",
    ] {
        let all = svd(&parse(text)).unwrap();
        assert!(
            all.values().iter().all(|value| value.radius() < 1e-15 * value.lower()),
            "{text}: {all}"
        );
    }
    assert!(!svd(&parse("[1 2; 2 4]")).unwrap().condition().is_bounded());
    assert_eq!(parse("[1e-200 1e-101; 1e-101 1e200]").positive_definite(), Ok(Verdict::Yes));
    assert!(
        ["[3e-320 4e-320]", "[3e300 4e300]"]
            .iter()
            .all(|text| parse(text).norm_frobenius().is_certainly_nonzero())
    );
    let empty = Matrix::<Ball>::zeros(0, 0);
    assert!(
        svd(&empty).unwrap().values().is_empty()
            && empty.determinant() == Ok(Ball::one())
            && empty.norm_2_bound() == Ok(0.0)
    );
}

#[test]
fn what_is_undefined_passes_no_test() {
    let (a, unbounded) = (parse("[1 2 3; 4 5 6]"), Ball::<f64>::unbounded());
    for misfit in [&a + a.transpose(), &a * &a] {
        assert!(
            svd(&misfit).is_err() && !misfit.norm_1().is_bounded() && !misfit.contains(&misfit)
        );
    }
    let holed = Matrix::from_rows([[Ball::one(), unbounded], [Ball::zero(), Ball::one()]]).unwrap();
    assert!(
        holed.positive_definite().is_err()
            && holed.determinant().is_err()
            && !holed.norm_frobenius().is_bounded()
    );
    assert!(
        a.determinant().is_err() && a.positive_definite().is_err() && a.block(0..3, 0..1).is_none()
    );
    assert!(matches!(
        parse("[1]").count_eigenvalues(Zone::disc(0.0, f64::NAN)),
        Err(Failure::Input(_))
    ));
    assert_eq!(
        parse("[1]").resolvent_norm_bound(Complex::ZERO, 1.0),
        Err(Inconclusive::Boundary.into())
    );
    assert_eq!(
        parse("[[-1, 1] 0; 0 2]").count_eigenvalues(Zone::left_of(0.5)),
        Err(Inconclusive::Boundary.into())
    );
}

#[test]
fn blocks_and_sets_fit_together() {
    let a = parse("[1 2 3; 4 5 6; 7 8 9]");
    let [[p, q], [r, s]] = [0..1, 1..3]
        .map(|rows| [0..2, 2..3].map(|columns| a.block(rows.clone(), columns).unwrap()));
    assert_eq!(Matrix::from_blocks([[&p, &q], [&r, &s]]), Ok(a.clone()));
    assert!(
        Matrix::from_blocks([[&p, &s]]).is_err()
            && Matrix::from_blocks([[&p], [&Matrix::zeros(0, 5)]]).is_err()
    );
    assert_eq!(
        Matrix::from_diagonal(a.diagonal()).as_slice().iter().sum::<Ball>(),
        Ball::exact(15.0)
    );
    assert_eq!(a.diagonal().into_iter().product::<Ball>(), Ball::exact(45.0));
    let [x, y, z] =
        ["[1, 3]", "[2, 5]", "[4, 4.5]"].map(|text| text.parse::<Rectangle<Interval>>().unwrap());
    assert_eq!(
        (x.hull(&y).real_bounds(), x.intersection(&y).map(|common| common.real_bounds())),
        ((1.0, 5.0), Some((2.0, 3.0)))
    );
    assert!(x.intersection(&z).is_none() && y.contains(&z) && !z.contains(&y));
    assert!(
        Ball::segment(2.0, 1.0).contains(&Ball::exact(3.0))
            && !Ball::segment(2.0, 1.0).contains(&Ball::disc(2.0.into(), 0.1))
    );
}

#[test]
fn a_count_needs_no_isolated_eigenvalues() {
    // The discs of these wide entries cross the axis.
    let wide = parse("[0 1 0; [-5.2, -2.8] [-0.5, -0.01] 0; 1 1 3]");
    assert_eq!(radiipol::eig(&wide).unwrap().count_in(Zone::left_of(0.0)), None);
    assert_eq!(wide.count_eigenvalues(Zone::left_of(0.0)), Ok(2));
    assert_eq!(wide.count_eigenvalues(Zone::disc(Complex::new(-0.1, 2.0), 0.4)), Ok(1));
    let family: Family = "k = [1, 4]; A = [0 1 0; -k -1 0; 0 k 5]".parse().unwrap();
    assert_eq!(Decider::new().count::<Ball>(&family, Zone::disc(0.0, 2.01)), Ok(2));
    assert!(Decider::new().count::<Ball>(&family, Zone::disc(0.0, 1.99)).is_err());
    // Two Jordan blocks at ±1, and a circle that is far from both.
    let order = 24;
    let jordan = Matrix::from_fn(order, order, |i, j| {
        Ball::exact(f64::from(j == i + 1) + f64::from(i == j) * if i < 12 { 1.0 } else { -1.0 })
    });
    let shear = |sign: f64| {
        Matrix::from_fn(order, order, |i, j| {
            Ball::exact(f64::from(i == j) + sign * f64::from(j == 0 && i > 0))
        })
    };
    assert_eq!((shear(1.0) * jordan * shear(-1.0)).count_eigenvalues(Zone::disc(1.0, 0.9)), Ok(12));
}

#[test]
fn a_resolvent_bound_is_near_the_largest_norm() {
    // (z − A)⁻¹ has the entry 100 / z² for this nilpotent matrix, and is 1 / distance for a normal one.
    for (text, radius, truth) in [
        ("[0 100; 0 0]", 1.0, 100.01),
        ("[0 1; -1 0]", 1.01, 100.0),
        ("[5 0; 0 1e6]", 2.0, 1.0 / 3.0),
    ] {
        let ours = parse(text).resolvent_norm_bound(Complex::ZERO, radius).unwrap();
        assert!(0.9999 * truth < ours && ours < 1.07 * truth, "{text}: {ours}");
    }
}

#[test]
fn a_search_sharpens_singular_values() {
    // They are √(k² + 1) and 2, for k from 2 to 3.
    let family = radiipol::io::Reader::new()
        .square(false)
        .read_bytes(b"k = [2, 3]; A = [k*exp(i) 0; 1 0; 0 2]")
        .unwrap();
    let all = Decider::new().svd::<Ball>(&family.into()).unwrap();
    let (largest, inner) = (all.values()[0], all.inner().unwrap()[0]);
    assert!(
        2.23 < largest.lower()
            && largest.lower() <= 5f64.sqrt()
            && 10f64.sqrt() <= largest.upper()
            && largest.upper() < 3.17
    );
    assert!(inner[0] < 2.237 && inner[1] > 3.162 && all.values()[1].contains(&Ball::exact(2.0)));
}

#[cfg(feature = "many-digits")]
#[test]
fn a_precision_in_the_type_reaches_every_constant() {
    type Number = radiipol::BallAt<300>;
    radiipol::scalar::conformance::check::<Number>().unwrap();
    let a = "[0.1 pi; 1/3 2]".parse::<Matrix<Number>>().unwrap()
        + Matrix::identity(2) * (Number::one() / Number::integer(7));
    let radii = [
        a.determinant().unwrap().to_ball(),
        svd(&a).unwrap().condition(),
        Number::ratio(1, 3).exp().to_ball(),
    ]
    .map(|value| value.radius());
    assert!(radii.iter().all(|radius| radius.to_f64_up() < 1e-85));
    let late = radiipol::BigBall::parse_at("1", Number::PRECISION).unwrap();
    let product: radiipol::BigBall =
        [RigorousScalar::exact(0.1), RigorousScalar::exact(0.3), late].into_iter().product();
    assert_eq!(product.radius(), Bound::ZERO);
}

#[test]
fn bounds_on_norms_reach_the_worst_member() {
    // 1.1 times the midpoint is a member, with the norm 1.1 √2.
    let signs: Matrix<Ball> = "[1±0.1, 1±0.1; 1±0.1, -1±0.1]".parse().unwrap();
    assert!((1.5556..1.7).contains(&signs.norm_2_bound().unwrap()));
    let half: Matrix<Ball> = "[0±0.5]".parse().unwrap();
    assert!((2.0..2.3).contains(&half.resolvent_norm_bound(0.0.into(), 1.0).unwrap()));
}
