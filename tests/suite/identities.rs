//! Eigenvalues at 0, at ∞ and on the imaginary axis, and the rank, on planted families.

use proptest::prelude::*;
use radiipol::io::Report;
use radiipol::query::{AnyReport, Request};
use radiipol::robust::{Decision, Outcome, ShortfallCause};
use radiipol::{Ball, Decider, Family, Property, Verdict};

use crate::support::text::{between, exact, family, unimodular, written};
use crate::support::{Random, cases};

fn decide(family: &Family, property: Property, except: usize) -> Decision {
    Decider::new().budget(600).except(except).decide::<Ball>(family, property).unwrap()
}

/// A pencil with the eigenvalues t and −1 ± 2i, and with Jordan blocks at 0 and at ∞, hidden by shears.
struct Descriptor {
    zeros: usize,
    infinite: usize,
    seed: u64,
}

impl Descriptor {
    /// `leak` is added to the first diagonal entry of each Jordan block.
    fn family(&self, t: &str, leak: &str) -> Family {
        let (random, order) = (&mut Random::new(self.seed), 3 + self.zeros + self.infinite);
        let entry = |i, j, text: &str| (i, j, text.to_owned());
        let mut a = vec![
            entry(0, 0, "t"),
            entry(1, 1, "-1"),
            entry(1, 2, "2"),
            entry(2, 1, "-2"),
            entry(2, 2, "-1"),
        ];
        let mut b = Vec::from_iter((0..3).map(|k| entry(k, k, "1")));
        for k in 3..order {
            let (first, [nilpotent, regular]) = if k < 3 + self.zeros {
                (3, [&mut a, &mut b])
            } else {
                (3 + self.zeros, [&mut b, &mut a])
            };
            regular.push(entry(k, k, "1"));
            nilpotent.push(if k == first {
                entry(k, k, leak)
            } else {
                entry(k - 1, k, &random.index(2).to_string())
            });
        }
        let [p, q] = [0; 2].map(|_| unimodular(order, random));
        let a = family(&format!("t = {t}\nA = {}", between(&p, &a, &q)));
        a.pencil(exact(&between(&p, &b, &q))).finite(true)
    }
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn planted_multiplicities_are_found_and_never_exceeded(zeros in 0usize..3, infinite in 0usize..4, seed: u64) {
        let planted = Descriptor { zeros, infinite, seed };
        for t in ["-3", "[-3.000001, -3]"] {
            let report = Report::new(&planted.family(t, "0").eig().unwrap());
            prop_assert_eq!((report.zero.unwrap_or(0), report.infinite.unwrap_or(0)), (zeros, infinite));
            let report = Report::new(&planted.family(t, "1e-40").eig().unwrap());
            prop_assert!(report.zero.unwrap_or(0) <= zeros.saturating_sub(1));
            prop_assert!(report.infinite.unwrap_or(0) <= infinite.saturating_sub(1));
            // The leak in B makes a finite eigenvalue at 1e40.
            prop_assert!(infinite == 0 || report.verdicts.hurwitz != Verdict::Yes);
        }
    }

    #[test]
    fn exceptions_excuse_only_so_many(zeros in 0usize..3, infinite in 0usize..3, seed: u64) {
        let planted = Descriptor { zeros, infinite, seed };
        let outcome = |t, leak, except| decide(&planted.family(t, leak), Property::Hurwitz, except).outcome();
        prop_assert_eq!(outcome("[-3, -0.5]", "0", zeros), Outcome::Holds);
        prop_assert_eq!(outcome("[-3, 0.5]", "0", zeros), Outcome::Fails);
        prop_assert_ne!(outcome("[-3, 1e-12]", "0", zeros), Outcome::Holds);
        prop_assert!(zeros == 0 || outcome("[-3, -0.5]", "0", zeros - 1) == Outcome::Fails);
        prop_assert!(infinite == 0 || outcome("[-3, -0.5]", "1e-40", zeros) != Outcome::Holds);
    }

    #[test]
    fn the_rank_of_a_rational_matrix_is_exact(rows in 2usize..7, columns in 2usize..7, seed: u64) {
        let random = &mut Random::new(seed);
        let (rank, [p, q]) = (random.index(rows.min(columns)), [rows, columns].map(|order| unimodular(order, random)));
        for (last, expected) in [("0", rank), ("1e-700", rank + 1), ("1e-30*i/3", rank + 1)] {
            let core = Vec::from_iter((0..=rank).map(|k| (k, k, if k < rank { format!("{}/7", k + 1) } else { last.into() })));
            let answer = Request::default().svd(&family(&between(&p, &core, &q))).unwrap();
            let AnyReport::Svd(report) = answer.report(false) else { unreachable!() };
            prop_assert_eq!(report.rank, Some([expected; 2]));
        }
    }
}

#[test]
fn the_rank_of_a_wide_matrix_is_bounded() {
    for (text, rank) in [
        ("[1 2; 2 [3, 5]]", [1, 2]),
        ("[1 2; 2 [5, 6]]", [2, 2]),
        ("[pi 1; pi^2 pi]", [1, 1]),
        ("a = [1, 2]; A = [-a, a; 1, -1]", [1, 1]),
    ] {
        let AnyReport::Svd(report) = Request::default().svd(&family(text)).unwrap().report(false)
        else {
            unreachable!()
        };
        assert_eq!(report.rank, Some(rank), "{text}");
    }
}

/// Each of so many species turns into the next, and the last into the first, which conserves their total.
fn cycle(species: usize) -> Family {
    let rate = |j: usize| format!("{}*{}", 1 + j % 3, ["a", "b", "exp(c)"][j % 3]);
    let entries = written(species, species, |i, j| match (i + species - j) % species {
        0 => format!("-{}", rate(j)),
        1 => rate(j),
        _ => "0".into(),
    });
    family(&format!("a = [0.9, 1.1]; b = [1, 1.5]; c = [-0.1, 0.1]\nA = {entries}"))
}

#[test]
fn a_conserved_total_is_found_and_excepted() {
    for species in [3, 8, 30] {
        let plain = decide(&cycle(species), Property::Hurwitz, 0);
        assert_eq!((plain.outcome(), plain.zeros()), (Outcome::Fails, 1));
        assert!(plain.to_string().contains("--except 1"), "{plain}");
        let excepted = decide(&cycle(species), Property::Hurwitz, 1);
        assert_eq!(excepted.outcome(), Outcome::Holds, "{species}: {excepted}");
    }
    assert!(cycle(3).eig().unwrap().to_string().contains("--except 1"));
}

#[test]
fn a_symmetric_network_is_stable_but_for_its_consensus() {
    let path =
        |b: &str| family(&format!("a = [0.5, 2]; b = {b}; A = [-a, a, 0; a, -a - b, b; 0, b, -b]"));
    assert_eq!(decide(&path("[0.01, 2]"), Property::Hurwitz, 1).outcome(), Outcome::Holds);
    assert_eq!(decide(&path("[-1e-9, 2]"), Property::Hurwitz, 1).outcome(), Outcome::Fails);
}

#[test]
fn a_zero_whose_vectors_move_is_found_by_the_determinant() {
    let moving = family("a = [1, 2]; b = [1, 2]; A = [-a*b, -a^2; -b^2, -a*b]");
    let decision = decide(&moving, Property::Hurwitz, 1);
    assert_eq!((decision.outcome(), decision.zeros()), (Outcome::Holds, 1));
    let independent = family("[[-2,-1], [1,2]; [1,2], [-2,-1]]");
    assert_eq!(decide(&independent, Property::Hurwitz, 0).zeros(), 0);
}

#[test]
fn the_margin_of_separate_pools_is_sharp() {
    let pools =
        family("a = [1, 3]; b = [2, 4]; A = [-a, b, 0, 0; a, -b, 0, 0; 1, 0, 0, 0; 0, 1, 0, -b]");
    let decision = Decider::new()
        .budget(400)
        .except(2)
        .margin(true)
        .decide::<Ball>(&pools, Property::Hurwitz)
        .unwrap();
    let margin = decision.margin().unwrap();
    assert!((2.49..2.5).contains(&margin.lower()) && margin.upper() < Some(2.501), "{decision}");
}

#[test]
fn a_markov_chain_is_schur_stable_but_for_one() {
    let chain = |p: &str| family(&format!("p = {p}; q = [0.5, 1]; A = [1 - p, q; p, 1 - q]"));
    assert!(decide(&chain("[0.1, 0.9]"), Property::Schur, 0).to_string().contains("--except 1"));
    assert_eq!(decide(&chain("[0.1, 0.9]"), Property::Schur, 1).outcome(), Outcome::Holds);
    assert_eq!(decide(&chain("[0.1, 1]"), Property::Schur, 1).outcome(), Outcome::Fails);
}

#[test]
fn a_mass_that_may_vanish_is_never_left_out() {
    let with_mass = |m: &str| {
        family("[0 1 0; -1 -1 1; 0 1 -2]")
            .pencil(exact(&format!("[1 0 0; 0 {m} 0; 0 0 0]")))
            .finite(true)
    };
    assert_eq!(decide(&with_mass("[0.001, 2]"), Property::Hurwitz, 0).outcome(), Outcome::Holds);
    assert_ne!(decide(&with_mass("[-1e-9, 2]"), Property::Hurwitz, 0).outcome(), Outcome::Holds);
    let counted = decide(&with_mass("1").finite(false), Property::Hurwitz, 0);
    assert!(counted.outcome() == Outcome::Undecided && counted.to_string().contains("--finite"));

    // The finite eigenvalues solve m z² + z / 2 + 1 = 0.
    let ranges = Decider::new().budget(3000).range::<Ball>(&with_mass("[1, 4]")).unwrap();
    for (range, [low, high]) in
        [(ranges.real_parts(), [-0.25, -0.0625]), (ranges.moduli(), [0.5, 1.0])]
    {
        let [below, above] = range.outer();
        assert!(
            (low - 0.01..=low).contains(&below) && (high..high + 0.01).contains(&above),
            "{ranges}"
        );
    }
}

#[test]
fn nothing_is_counted_in_a_singular_pencil() {
    let singular = family("a = [1, 2]; A = [-a 0; 0 0]").pencil(exact("[1 0; 0 0]"));
    assert_eq!(decide(&singular, Property::Hurwitz, 0).zeros(), 0);
    let map = Decider::new()
        .budget(20)
        .map::<Ball>(&singular.finite(true), Property::Hurwitz, &["a"])
        .unwrap();
    assert!(map.parts(Outcome::Fails).is_empty() && map.parts(Outcome::Holds).is_empty());
}

/// Masses on springs that also turn, in first-order form. `damping` is added to one entry.
fn conservative(masses: usize, turning: bool, damping: &str) -> Family {
    let entries = written(2 * masses, 2 * masses, |i, j| {
        let (row, column) = (i % masses, j % masses);
        let entry = match (i / masses, j / masses, row.abs_diff(column)) {
            (0, 1, 0) => "1".into(),
            (1, 0, 0) => format!("-k*{}", 3 + row * row),
            (1, 0, 1) => "k".into(),
            (0, 0, 1) | (1, 1, 1) if turning => format!("{}*g", column as i64 - row as i64),
            _ => "0".into(),
        };
        if i + j == 0 { format!("{entry} - {damping}") } else { entry }
    });
    family(&format!("k = [1, 1.1]; g = [0, 0.1]\nA = {entries}"))
}

#[test]
fn conservative_systems_are_imaginary_and_damped_ones_never() {
    for (masses, turning) in [(2, false), (2, true), (14, false), (14, true)] {
        let decision = decide(&conservative(masses, turning, "0"), Property::Imaginary, 0);
        assert_eq!(decision.outcome(), Outcome::Holds, "{masses} {turning}: {decision}");
        assert_eq!(
            decide(&conservative(masses, turning, "0.01"), Property::Imaginary, 0).outcome(),
            Outcome::Fails
        );
        assert_ne!(
            decide(&conservative(masses, turning, "1e-300"), Property::Imaginary, 0).outcome(),
            Outcome::Holds
        );
    }
}

#[test]
fn a_symmetry_alone_does_not_make_eigenvalues_imaginary() {
    for (text, outcome) in [
        // Two modes meet where f is 1.5, and then flutter.
        ("f = [0, 1.499]; A = [0 0 1 0; 0 0 0 1; -1 f 0 0; -f -4 0 0]", Outcome::Holds),
        ("f = [0, 1.5001]; A = [0 0 1 0; 0 0 0 1; -1 f 0 0; -f -4 0 0]", Outcome::Fails),
        ("k = [-1e-6, 1]; A = [0 1; -k 0]", Outcome::Fails),
        ("w = [1, 2]; A = [i*w, 1; -1, -i*w]", Outcome::Holds),
        // The conjugate of exp(i t) is another number.
        ("t = [0, 1]; A = [0, exp(i*t); -exp(i*t), 0]", Outcome::Fails),
        ("t = [0, 1]; A = [0, 1/(1 + i*t); -1/(1 + i*t), 0]", Outcome::Fails),
    ] {
        assert_eq!(decide(&family(text), Property::Imaginary, 0).outcome(), outcome, "{text}");
    }
    for off_axis in ["exp(1e-300*i*t)", "1/(1 + 1e-300*i*t)"] {
        let text = format!("t = [0, 1]; A = [0, {off_axis}; -{off_axis}, 0]");
        assert_ne!(decide(&family(&text), Property::Imaginary, 0).outcome(), Outcome::Holds);
    }
    let hidden = decide(
        &family("t = [0, 1]; A = [sin(t)^2 + cos(t)^2 - 1, 1; -1, 0]"),
        Property::Imaginary,
        0,
    );
    assert_eq!(hidden.shortfall().map(|rest| rest.cause), Some(ShortfallCause::Symmetry));
}

#[test]
fn a_fixed_parameter_keeps_its_range() {
    let margin = |text: &str, name: &str| {
        let decider = Decider::new().budget(2000).margin(true).fixed(name);
        decider
            .decide::<Ball>(&family(text), Property::Hurwitz)
            .map(|decision| decision.margin().unwrap().clone())
    };
    // The worst wave number is 2, and then r must stay below 1.
    let wave = "q = [0, 2]; r = 0 ± 0.25; A = [r - 2 + q^2/4, 1; 0, -1 - sqrt(q)]";
    let found = margin(wave, "q").unwrap();
    assert!((3.99..4.0).contains(&found.lower()) && (4.0..4.01).contains(&found.upper().unwrap()));
    let (name, value) = found.witness().unwrap().member().unwrap().parameters().next().unwrap();
    assert_eq!((name, value.to_string()), ("q", "2".into()));
    let at_once = margin(&wave.replace("[0, 2]", "[0, 3]"), "q").unwrap();
    assert_eq!((at_once.lower(), at_once.upper()), (0.0, Some(0.0)));
    assert!(margin(wave, "w").unwrap_err().to_string().contains("those are q, r"));
}

#[test]
fn the_largest_modulus_of_a_stable_scheme_is_one() {
    let upwind = family("v = [0.2, 0.8]; t = [-pi, pi]; G = [1 - v*(1 - exp(-i*t))]");
    let moduli = radiipol::range(&upwind).unwrap().moduli();
    assert!(
        moduli.inner()[1] == 1.0 && moduli.outer()[1] < 1.002 && moduli.outer()[0] == 0.0,
        "{moduli:?}"
    );
    let gap = radiipol::range(&family("k = [-1, 2]; A = [k, 1; 1, -k]")).unwrap().moduli();
    for (outer, (inner, truth)) in
        gap.outer().into_iter().zip(gap.inner().into_iter().zip([1.0, 5f64.sqrt()]))
    {
        assert!(
            (outer - truth) * (inner - truth) <= 1e-30 && (outer - inner).abs() < 3e-3,
            "{gap:?}"
        );
    }
}
