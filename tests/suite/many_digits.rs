//! The many-digit backend.
#![cfg(feature = "many-digits")]

use num_traits::{One, Zero};
use proptest::prelude::*;
use radiipol::eigen::{Escalation, Stop};
use radiipol::scalar::{BigFloat, Magnitude, conformance};
use radiipol::{
    BigBall, Bound, Field, Matrix, Method, Precision, Region, RigorousScalar, Solver, Spectrum, eig,
};

use crate::methods::PER_PAIR;
use crate::scalars::double;
use crate::support::exact::{Exactly, Q, Z, bound, decimal, dyadic, holds, region_holds};
use crate::support::planted::{Gaussian, Planted, multiply};
use crate::support::{Random, cases};

fn bits(count: u32) -> Precision {
    Precision::new(count).unwrap()
}

pub fn lift(matrix: &Matrix<BigBall>, count: u32) -> Matrix<BigBall> {
    matrix.map(|entry| entry.clone().with_precision(bits(count)))
}

fn parse(rows: &str, precision: Precision) -> Matrix<BigBall> {
    Matrix::from_rows(rows.split(';').map(str::split_whitespace))
        .unwrap()
        .map(|text| BigBall::parse_at(text, precision).unwrap())
}

fn is_within(spectrum: &Spectrum<BigFloat>, radius: &str) -> bool {
    spectrum.is_complete()
        && spectrum.regions().iter().all(|region| bound(region.hull().radius()) < decimal(radius))
}

#[test]
fn the_backend_conforms() {
    for precision in [53, 64, 200, 1000] {
        conformance::check_with::<BigBall>(
            cases(400).cases as usize,
            precision.into(),
            bits(precision),
        )
        .unwrap();
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn magnitudes_round_in_the_named_direction(a in double(), b in double(), shift in -3000..3000i64, close: bool) {
        let a = Magnitude::new(a.abs()).scale_up(shift);
        let b = if close { a.mul_up(Magnitude::new(b.abs().split().0 * 0.75)) } else { Magnitude::new(b.abs()) };
        let (x, y) = (bound(a), bound(b));
        let squares = x.pow(2) + y.pow(2);
        let tightly_above = |ours: Q, exact: Q| exact <= ours && ours <= exact * decimal("1.00000000000001");
        prop_assert!(tightly_above(bound(a.add_up(b)), &x + &y) && tightly_above(bound(a.mul_up(b)), &x * &y));
        prop_assert!(y.is_zero() || tightly_above(bound(a.div_up(b)), &x / &y));
        prop_assert!(tightly_above(bound(a.sqrt_up()).pow(2), x.clone()) && tightly_above(bound(a.hypot_up(b)).pow(2), squares.clone()));
        prop_assert!(tightly_above(squares, bound(a.hypot_down(b)).pow(2)));
        prop_assert!(tightly_above((&x - &y).max(Q::zero()), bound(a.sub_down(b))));
        prop_assert!(a.to_f64_up() == f64::INFINITY || a.to_f64_up().exactly() >= x);
        prop_assert_eq!(a < b, x < y);
    }

    #[test]
    fn decimals_and_ends_are_rounded_outward(digits in "-?[1-9][0-9]{0,90}", exponent in -500..500, radius in -500..500, count in 53..300u32) {
        let (text, radius) = (format!("{digits}e{exponent}"), format!("3e{radius}"));
        let exact = BigBall::parse_at(&text, bits(count)).unwrap();
        prop_assert!(holds(&exact, &decimal(&text).into()));
        prop_assert!(bound(exact.radius()) <= num_traits::abs(decimal(&text)) * dyadic(1.into(), 1 - i64::from(count)));
        let wide = BigBall::parse_at(&format!("{text} ± {radius}"), bits(count)).unwrap();
        let (centre, reach) = (wide.centre().re.exactly(), bound(wide.radius()));
        prop_assert!(wide.lower().exactly() <= &centre - &reach && &centre + &reach <= wide.upper().exactly());
        let again = BigBall::parse_at(&wide.to_string(), bits(count)).unwrap();
        for end in [decimal(&text) - decimal(&radius), decimal(&text) + decimal(&radius)].map(Z::from) {
            prop_assert!(holds(&wide, &end) && holds(&again, &end) && holds(&wide.to_binary64(), &end));
        }
    }
}

#[test]
fn radii_do_not_underflow_and_centres_do_not_panic() {
    let square = |start: &str| {
        (0..80).fold(BigBall::parse_at(start, bits(64)).unwrap(), |x, _| x.clone() * x)
    };
    assert!(square("1e-9").radius() > Magnitude::ZERO && square("1e-9").upper() > BigFloat::zero());
    assert!(!square("3").is_bounded() && square("1e-9").to_string().parse::<BigBall>().is_ok());
    assert!(Precision::new(32_769).is_err() && Precision::new(0).is_err());
}

#[test]
fn a_radius_beyond_the_range_of_centres_is_out_of_range() {
    let (a, b) = (parse("0±1e78900", bits(64)), parse("1e-78900", bits(64)));
    let spectrum = Solver::new().solve_pencil(&a, &b).unwrap();
    assert!(spectrum.regions().is_empty());
    assert_eq!(spectrum.unproved()[0].reason(), radiipol::Inconclusive::OutOfRange);
    assert!(!(a[(0, 0)].clone() / b[(0, 0)].clone()).is_bounded());
}

#[test]
fn hilbert_and_frank_matrices_are_isolated_at_256_bits() {
    let hilbert = Matrix::from_fn(20, 20, |i, j| format!("1/{}", i + j + 1));
    let frank =
        Matrix::from_fn(30, 30, |i, j| (if i > j + 1 { 0 } else { 30 - i.max(j) }).to_string());
    for (text, hermitian) in [(&hilbert, true), (&hilbert, false), (&frank, false)] {
        let a = text.map(|entry| BigBall::parse_at(entry, bits(256)).unwrap());
        let spectrum = Solver::new().hermitian(hermitian).solve(&a).unwrap();
        assert!(
            spectrum.is_isolated()
                && is_within(&spectrum, "1e-40")
                && spectrum.regions().iter().all(Region::is_real)
        );
        // The eigenvalues add up to the trace, and those of a Frank matrix come in reciprocal pairs.
        let sum =
            spectrum.regions().iter().fold(BigBall::zero(), |sum, region| sum + region.hull());
        assert!(!sum.is_certainly_disjoint(
            &(0..a.nrows()).fold(BigBall::zero(), |sum, i| sum + a[(i, i)].clone())
        ));
        let reciprocal = |k: usize| {
            holds(&(spectrum.regions()[k].hull() * spectrum.regions()[29 - k].hull()), &Z::one())
        };
        assert!(a.nrows() == 20 || (0..15).all(reciprocal));
    }
}

#[test]
fn the_root_of_two_has_1200_digits() {
    for method in PER_PAIR.into_iter().chain([Method::Auto]) {
        let spectrum = Solver::new().method(method).solve(&parse("0 2; 1 0", bits(4096))).unwrap();
        let (root, two) = (spectrum.regions()[1].hull(), decimal("2"));
        assert!(root.lower().exactly().pow(2) <= two && two <= root.upper().exactly().pow(2));
        assert!(is_within(&spectrum, "1e-1200") && root.is_certainly_real());
    }
}

#[test]
fn clusters_pencils_and_hermitian_members_gain_digits() {
    let mut random = Random::new(6);
    let blocks = [(Gaussian::new(1, 1), 1), (2.into(), 3), (5.into(), 1), (5.into(), 1)];
    let planted = Planted::real_jordan(&blocks).hide(20, false, &mut random);
    let b = Matrix::from_fn(7, 7, |_, _| Gaussian::from(random.integer(-9, 9)));
    let [a, b] = [multiply(&b, &planted.core), b]
        .map(|m| lift(&Matrix::from_points(&planted.spread(&m, 0)).unwrap(), 256));
    for solver in [Method::Auto, Method::Rump].map(|method| Solver::new().method(method)) {
        for spectrum in [solver.solve(&lift(&planted.matrix(), 256)), solver.solve_pencil(&a, &b)]
            .map(Result::unwrap)
        {
            planted.check(&spectrum);
            assert!(spectrum.regions().len() == 4 && is_within(&spectrum, "1e-20"));
        }
    }
    let hermitian = Planted::hermitian(&[1, 1, 2, 4], true, &mut random);
    let wide = lift(&hermitian.matrix(), 256).widen("1e-50", Field::Complex).unwrap();
    let spectrum = Solver::new().hermitian(true).solve(&wide).unwrap();
    hermitian.check(&spectrum);
    assert!(spectrum.regions().len() == 3 && is_within(&spectrum, "1e-48"));
}

#[test]
fn escalation_says_why_it_stopped() {
    let run = |escalation: Escalation, rows: &str| {
        let (spectrum, stop) = escalation.run(|precision| eig(&parse(rows, precision))).unwrap();
        (stop, spectrum.precision().bits())
    };
    assert_eq!(run(Escalation::new(), "1 1e-100; 2e-100 1"), (Stop::Isolated, 512));
    assert_eq!(run(Escalation::new().limit(bits(200)), "1 1e-100; 2e-100 1"), (Stop::Limit, 200));
    assert_eq!(run(Escalation::new(), "1 0±1e-3; 1e-3 1"), (Stop::Wide, 256));
    assert_eq!(run(Escalation::new(), "0.3 0.1; -0.1 0.1"), (Stop::Multiple, 1024));
}

#[cfg(feature = "cli")]
#[test]
fn the_command_reads_decimals_at_the_precision_asked_for() {
    use crate::support::process::eig;

    let header = "%%MatrixMarket matrix array real general\n";
    let disc = eig("-", "--json --precision 400", format!("{header}1 1\n0.1\n"))
        .report()
        .regions
        .remove(0)
        .discs
        .remove(0);
    assert!(
        decimal(&disc.radius) < decimal("1e-120")
            && num_traits::abs(decimal(&disc.re) - decimal("0.1")) <= decimal(&disc.radius)
    );
    let close = eig("-", "--json --precision auto", format!("{header}2 2\n1\n1e-400\n2e-400\n1\n"))
        .report();
    assert_eq!((close.precision_stop, close.precision), (Some(Stop::Isolated), Some(2048)));
    assert!(
        eig("-", "--precision auto", format!("{header}1 1\n1e999\n"))
            .out
            .contains("Stopped at 128 bits: every eigenvalue is isolated")
    );
    for options in ["--precision 32769", "--precision 99999999999999999999"] {
        eig("-", options, "").refuses(&["limit of 32768"]);
    }
    eig("-", "--precision 100 --backend interval", "").refuses(&["--backend ball"]);
}

fn pencil_at(a: &str, b: &str, precision: Precision) -> Spectrum<BigFloat> {
    let [a, b] =
        [a, b].map(|text| radiipol::io::Reader::new().read_bytes(text.as_bytes()).unwrap());
    Solver::new().solve_exact::<BigBall>(&a, Some(&b), precision).unwrap()
}

#[test]
fn an_exactly_infinite_eigenvalue_is_counted_at_any_precision() {
    for a in ["[2 0 0; 0 3 0; 0 0 5]", "[2 1i 0; 0 3 4; 0 0 5]"] {
        for precision in [64, 256, 4096].map(bits) {
            let spectrum = pencil_at(a, "[2 0 0; 0 1 0; 0 0 0]", precision);
            assert_eq!((spectrum.regions().len(), spectrum.beyond().unwrap().count()), (2, 1));
            for (region, value) in spectrum.regions().iter().zip(["1", "3"]) {
                assert!(region_holds(region, &decimal(value).into()));
            }
        }
    }
}

#[test]
fn an_escalation_with_a_singular_b_stops_for_the_right_reason() {
    let run = |a: &str| {
        let prove = |precision| Ok::<_, ()>(pencil_at(a, "[1 0 0; 0 1 0; 0 0 0]", precision));
        let (spectrum, stop) = Escalation::new().run(prove).unwrap();
        (spectrum.regions().len(), spectrum.beyond().unwrap().count(), stop)
    };
    assert_eq!(run("[1 0 0; 0 1.0000000000000000000003 0; 0 0 5]"), (2, 1, Stop::Isolated));
    assert_eq!(run("[1 1e-100 0; 2e-100 1 0; 0 0 5]"), (2, 1, Stop::Isolated));
    assert_eq!(run("[1 0 0; 0 1±0.1 0; 0 0 5]"), (1, 1, Stop::Wide));
    assert_eq!(run("[0.3 0.1 0; -0.1 0.1 0; 0 0 5]"), (1, 1, Stop::Multiple));
}

/// A singular pencil stands for a proof that fails at the higher precisions.
#[test]
fn an_escalation_keeps_what_fewer_bits_proved() {
    let escalation = Escalation::new().require(radiipol::Property::Hurwitz);
    for b in ["[1 0; 0 0]", "[0 0; 0 0]"] {
        let prove = |precision: Precision| {
            let a = if precision.bits() == 128 { "[-1 0; 0 1]" } else { "[0 0; 0 0]" };
            Ok::<_, ()>(pencil_at(a, b, precision))
        };
        let (spectrum, _) = escalation.run(prove).unwrap();
        assert!(spectrum.precision().bits() == 128 && spectrum.beyond().is_some());
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_separates_close_eigenvalues_beside_an_infinite_one() {
    let b = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&b, "[1 0 0; 0 1 0; 0 0 0]").unwrap();
    let path = b.path().to_str().unwrap();
    let arguments = ["eig", "-", "--json", "--precision", "auto", "--pencil", path];
    let a = b"[1 0 0; 0 1.0000000000000000000003 0; 0 0 5]";
    let report =
        crate::support::process::pipe(env!("CARGO_BIN_EXE_radiipol"), &arguments, a).report();
    assert_eq!((report.regions.len(), report.beyond.unwrap().count), (2, 1));
    assert_eq!((report.precision_stop, report.precision), (Some(Stop::Isolated), Some(128)));
}

/// A companion matrix of order 4 has the singular value 1 twice.
#[cfg(feature = "cli")]
#[test]
fn svd_advises_more_bits_only_where_they_may_help() {
    let svd = |input: &str, options: &str| {
        let arguments = Vec::from_iter(["svd", "-"].into_iter().chain(options.split_whitespace()));
        let program = env!("CARGO_BIN_EXE_radiipol");
        crate::support::process::pipe(program, &arguments, input.as_bytes()).out
    };
    let companion = "[3e25 5e25 7e25 9e25; 1 0 0 0; 0 1 0 0; 0 0 1 0]";
    assert!(svd(companion, "--precision 53").ends_with("Try --precision auto.\n"));
    assert!(svd(companion, "--backend interval").contains("auto with --backend ball"));
    let report: radiipol::io::SvdReport = serde_json::from_str(&svd(companion, "--json")).unwrap();
    for end in report.singular_values[1..3].as_flattened() {
        assert!((end.parse::<f64>().unwrap() - 1.0).abs() < 1e-14);
    }
    for (input, options) in [
        ("[1 2; 3 4]", ""),
        ("[1 0; 0 0]", ""),
        ("[1 1; 1 1]", "--precision auto"),
        ("[1 1; 1 1]", "--precision 2048"),
        ("[1 1; 1 1]", "--radius 0.1 --budget 10"),
        ("[1 1; 1 1±0.1]", "--budget 10"),
    ] {
        let text = svd(input, options);
        assert!(text.starts_with("Proved") && !text.contains("--precision"), "{text}");
    }
}
