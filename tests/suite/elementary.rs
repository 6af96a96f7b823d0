//! The elementary functions, against Arb's values and their own identities, and in a `System`.

use num_traits::Zero;
use proptest::prelude::*;
use radiipol::solve::{System, Test, ZeroSolver};
use radiipol::{
    Arithmetic, Ball, Bound, Complex, Field, Float, Interval, Precision, Rectangle, RigorousScalar,
};

use crate::support::exact::{Exactly, Z, decimal, holds};
use crate::support::{Binary64, cases};

pub const FUNCTIONS: [&str; 11] =
    ["sqrt", "exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "abs"];

pub fn apply<T: Arithmetic>(name: &str, x: &T) -> T {
    let all = [
        T::sqrt,
        T::exp,
        T::ln,
        T::sin,
        T::cos,
        T::tan,
        T::atan,
        T::sinh,
        T::cosh,
        T::tanh,
        T::abs,
    ];
    all[FUNCTIONS.iter().position(|known| *known == name).unwrap()](x)
}

/// Each value must hold Arb's, and have all but a few of its bits.
fn agrees_with_arb<S: RigorousScalar<Float: Exactly>>(precision: Precision) {
    for line in include_str!("../fixtures/elementary/arb.txt").lines() {
        let [name, x, y, re, im] = Vec::from_iter(line.split(' '))[..] else { panic!("{line}") };
        let [x, y] = [x, y].map(|part| S::Float::from_f64(part.parse().unwrap()));
        let is_real = y.is_zero();
        let z = Ball::disc(Complex::new(x, y), Bound::ZERO).with_precision(precision);
        let ours = apply(name, &S::from_ball(&z)).to_ball();
        let lost = if is_real { 3 } else { 10 };
        let allowed = ours.mignitude().scale_up(lost - i64::from(precision.bits()));
        assert!(
            ours.radius() <= allowed && ours.is_certainly_real() == is_real,
            "{} {line:.40}: {ours}",
            S::NAME
        );
        assert!(holds(&ours, &Z::new(decimal(re), decimal(im))), "{} {line:.40}: {ours}", S::NAME);
    }
}

#[test]
fn every_backend_agrees_with_arb() {
    each_backend!(agrees_with_arb(Precision::BINARY64));
    #[cfg(feature = "many-digits")]
    for bits in [53, 200, 1024] {
        agrees_with_arb::<radiipol::BigBall>(Precision::new(bits).unwrap());
    }
}

#[test]
fn the_sine_of_ten_to_the_22_has_all_its_digits() {
    let (lower, upper) = Rectangle::<Interval>::exact(1e22).sin().real_bounds();
    assert!(lower.next_up() == upper && [lower, upper].contains(&-0.852_200_849_767_188_8));
}

fn gives_ranges<S: Binary64 + std::str::FromStr<Err: std::fmt::Debug>>() {
    let of = |name, text: &str| apply(name, &text.parse::<S>().unwrap());
    let wide: S = "[-2, 3]".parse().unwrap();
    let ranges = [
        (of("sin", "[1, 2]"), 1f64.sin(), 1.0),
        (of("cos", "[-1, 4]"), -1.0, 1.0),
        (of("cosh", "[-1, 2]"), 1.0, 2f64.cosh()),
        (of("sqrt", "[0, 0.09]"), 0.0, 0.3),
        (of("tan", "[2, 4]"), 2f64.tan(), 4f64.tan()),
        (of("tanh", "[-1e300, 1e300]"), -1.0, 1.0),
        (of("exp", "[-1e300, 0]"), 0.0, 1.0),
        (wide.abs(), 0.0, 3.0),
        (wide.power(2), 0.0, 9.0),
        (wide.power(3), -8.0, 27.0),
        (of("abs", "[2, 4]").powi(-1), 0.25, 0.5),
        (of("abs", "[0, 4]").powf(&"[0.5, 1.5]".parse().unwrap()), 0.0, 8.0),
        (S::pi() * S::ratio(-1, 3), -std::f64::consts::FRAC_PI_3, -std::f64::consts::FRAC_PI_3),
    ];
    for (k, (ours, lower, upper)) in ranges.into_iter().enumerate() {
        let (low, high) = ours.real_bounds();
        assert!((low - lower).abs() + (high - upper).abs() < 1e-13, "{} {k}: {ours:?}", S::NAME);
    }
    let undefined = [
        ("sqrt", "[-1e-300, 1]"),
        ("sqrt", "-4"),
        ("sqrt", "(-1+0.1i) ± 0.2"),
        ("log", "[0, 1]"),
        ("log", "(1+1i) ± 2"),
        ("tan", "[1.5, 1.6]"),
        ("tan", "(1.6+0.01i) ± 0.1"),
        ("tanh", "1.6i ± 0.1"),
        ("atan", "2i"),
        ("atan", "(0.1-1i) ± 0.2"),
        ("exp", "710"),
    ];
    for (name, text) in undefined {
        assert!(!of(name, text).is_bounded(), "{} {name} {text}", S::NAME);
    }
    let unbounded = S::from_ball(&Ball::unbounded());
    assert!(FUNCTIONS.iter().all(|name| !apply(name, &unbounded).is_bounded()));
    assert!(
        [unbounded.power(0), wide.powi(-2), wide.powf(&S::ratio(1, 3)), S::ratio(1, 0)]
            .iter()
            .all(|value| !value.is_bounded())
    );
}

#[test]
fn a_real_set_gives_the_range_and_a_pole_or_a_cut_gives_nothing() {
    each_backend!(gives_ranges());
}

/// The value at a member, which Arb vouches for, must meet the value of the set.
fn holds_members<S: Binary64>(name: &str, set: &Ball, member: Complex<f64>) {
    let (all, one) = (apply(name, &S::from_ball(set)), apply(name, &Ball::disc(member, 0.0)));
    assert!(
        !all.is_bounded() || (one.is_bounded() && !all.to_ball().is_certainly_disjoint(&one)),
        "{} {name} {set}",
        S::NAME
    );
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn a_set_holds_the_values_of_its_members(
        function in 0..FUNCTIONS.len(), x in -8.0..8.0, y in -3.0..3.0, is_real: bool, size in -6..3, angle in 0.0..7.0f64, share in 0.0..0.9999,
    ) {
        let radius = 2f64.powi(size);
        let offset = Complex::from_polar(radius * share, angle);
        let (set, member) = match is_real {
            true => (Ball::segment(x, radius), Complex::from(x + offset.re)),
            false => (Ball::disc(Complex::new(x, y), radius), Complex::new(x, y) + offset),
        };
        each_backend!(holds_members(FUNCTIONS[function], &set, member));
    }
}

/// f(x) = p.
struct Inverse(&'static str);

impl System for Inverse {
    fn value<T: Arithmetic>(&self, x: &[T], p: &[T]) -> Vec<T> {
        let value = match self.0 {
            "kink" => x[0].power(2).sqrt(),
            "constant" => x[0].clone() + p[0].sqrt(),
            "powers" => x[0].powf(&x[0]) + x[0].powi(-3),
            name => apply(name, &x[0]),
        };
        vec![value - p[0].clone()]
    }
}

#[test]
fn each_derivative_matches_a_difference_and_proves_a_zero() {
    for name in FUNCTIONS.into_iter().chain(["powers"]) {
        let (system, zero) = (Inverse(name), [Ball::exact(0.0)]);
        let at = |x: f64| system.value(&[Ball::exact(x)], &zero)[0];
        let slope = system.jacobian(&[Ball::exact(0.7)], &zero)[(0, 0)];
        assert!(
            ((at(0.700_001) - at(0.699_999)).centre() / 2e-6 - slope.centre()).norm() < 1e-7,
            "{name}"
        );
        for test in [Test::RadiiPolynomials, Test::Krawczyk] {
            let prove = |field| {
                ZeroSolver::new(field).test(test).prove(&system, &[Ball::exact(0.72)], &[at(0.7)])
            };
            let root = prove(Field::Real).unwrap().enclosure()[0];
            assert!(root.lower() <= 0.7 && 0.7 <= root.upper() && root.radius() < 1e-14, "{name}");
            // A whole circle has the same modulus.
            assert_eq!(prove(Field::Complex).is_ok(), name != "abs", "{name}");
        }
    }
}

/// |x| = p has two zeros or none, and a kink between them.
#[test]
fn no_zero_is_proved_across_a_kink() {
    let slope = |name| Inverse(name).jacobian(&[Ball::exact(0.0)], &[Ball::exact(0.0)])[(0, 0)];
    assert!(!slope("kink").is_bounded() && slope("constant") == Ball::exact(1.0));
    for test in [Test::RadiiPolynomials, Test::Krawczyk] {
        let solver = ZeroSolver::new(Field::Real).test(test);
        assert!(
            solver
                .prove(&Inverse("abs"), &[Ball::exact(0.05)], &["[-0.01, 0.11]".parse().unwrap()])
                .is_err()
        );
    }
}

#[cfg(feature = "many-digits")]
#[test]
fn the_constants_of_a_system_have_the_working_precision() {
    struct Pendulum;

    impl System for Pendulum {
        fn value<T: Arithmetic>(&self, x: &[T], _: &[T]) -> Vec<T> {
            vec![(x[0].clone() * T::pi()).sin() * T::ratio(1, 3) - T::integer(1) / T::integer(6)]
        }
    }

    let guess = radiipol::BigBall::parse_at("0.2", Precision::new(400).unwrap()).unwrap();
    let root = ZeroSolver::new(Field::Real).prove(&Pendulum, &[guess], &[]).unwrap().enclosure()[0]
        .clone();
    assert!(
        root.radius().to_f64_up() < 1e-115 && holds(&root, &(decimal("1") / decimal("6")).into())
    );
}
