//! The same campaign on the kinds of model that people bring: chains, cascades, bands and dense matrices.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRng};

use super::parameters::{Case, Term};
use super::{MISS, Z, generator, is_proved, signed, working};
use crate::family::Unknowns;
use crate::robust::goal::Goal;
use crate::robust::piece::Piece;

fn real(value: f64) -> Term {
    Term::number(value.into())
}

fn width(random: &mut TestRng) -> f64 {
    0.5f64.powi(random.random_range(1..12))
}

fn with_entries(mut case: Case, order: usize, mut entry: impl FnMut(usize, usize) -> Term) -> Case {
    (case.order, case.matrices) =
        (order, vec![(0..order * order).map(|k| entry(k / order, k % order)).collect()]);
    case
}

/// Lightly damped masses on springs of two kinds, with k / m and c / m written in several ways.
fn chain(random: &mut TestRng) -> Case {
    let (case, parameters) = Case::around(&[1.0, 1.5, 1.0, 1.0], width(random), random);
    let ([stiff @ .., mass, damper], masses) = (&parameters[..], random.random_range(1..=4)) else {
        unreachable!()
    };
    let mut draw =
        |term: &Term, size: f64| real(size * (1.0 + signed(random) / 2.0)).with('*', term);
    let springs = Vec::from_iter((0..=masses).map(|k| draw(&stiff[k % 2], -1.0)));
    let dampers = Vec::from_iter((0..=masses).map(|_| draw(damper, -0.02)));
    with_entries(case, 2 * masses, |i, j| {
        let Some(i) = i.checked_sub(masses) else { return real(f64::from(j == i + masses)) };
        let (links, j) = (if j < masses { &springs } else { &dampers }, j % masses);
        match i.abs_diff(j) {
            0 => links[i].with('+', &links[i + 1]).with('/', mass),
            1 => real(-1.0).with('/', mass).with('*', &links[i.max(j)]),
            _ => real(0.0),
        }
    })
}

/// A shuffled block triangular matrix, with one entry below its blocks in one case of four.
fn cascade(random: &mut TestRng) -> Case {
    let (case, parameters) = Case::around(&[0.3, -0.2, 0.1], width(random), random);
    let order = random.random_range(2..=5);
    let blocks = Vec::from_iter((0..order).map(|_| random.random_range(0..3)));
    let leak = random.random_range(0..4 * order * order);
    with_entries(case, order, |i, j| {
        let term = Term::random(&parameters, random.random_range(0..2), true, random);
        match (blocks[i] <= blocks[j], i * order + j == leak) {
            (true, _) => real(signed(random)).with('+', &term),
            (false, true) => term,
            (false, false) => real(0.0),
        }
    })
}

/// A Hermitian matrix of sines and cosines. In half the cases every band is double.
fn bands(random: &mut TestRng) -> Case {
    let middles = [3.0 * signed(random), 3.0 * signed(random)];
    let (mut case, angles) = Case::around(&middles, 2.0 * width(random), random);
    let sum = angles[0].with('+', &angles[1]);
    let waves = [
        angles[0].map("cos($)", Z::cos),
        angles[1].map("sin($)", Z::sin),
        sum.map("cos($)", Z::cos),
    ];
    let is_double = random.random_bool(0.5);
    let [a, b, c, d] = [0; 4].map(|_| {
        let mut wave = || real(signed(random)).with('*', &waves[random.random_range(0..3)]);
        wave().with('+', &wave())
    });
    let e = if is_double { a.clone() } else { waves[0].clone() };
    let times = |term: &Term, re, im| Term::number(Z::new(re, im)).with('*', term);
    let [p, q] = [1.0, -1.0].map(|sign| b.with('+', &times(&c, 0.0, sign)));
    let (zero, minus) = (real(0.0), |term: &Term| times(term, -1.0, 0.0));
    let rows = [
        [a.clone(), zero.clone(), d.clone(), q.clone()],
        [zero.clone(), e, p.clone(), minus(&d)],
        [d.clone(), q, minus(&a), zero.clone()],
        [p, minus(&d), zero, minus(&a)],
    ];
    case.hermitian = true;
    with_entries(case, 4, |i, j| rows[i][j].clone())
}

/// Whether the bands are proved invertible after a shift by this much beyond the top of the second.
fn proves_invertible(beyond: f64, random: &mut TestRng) -> bool {
    let mut case = bands(random);
    let second = |mut values: Vec<Z>| {
        values.sort_by(|a, b| a.re.total_cmp(&b.re));
        values[1].re
    };
    let band = Vec::from_iter(case.eigenvalues().into_iter().map(second));
    let (bottom, top) =
        band.iter().fold((f64::MAX, f64::MIN), |ends, x| (ends.0.min(*x), ends.1.max(*x)));
    // A shift within the band makes some member singular.
    let shift = real(-(top + beyond).max(bottom.midpoint(top)));
    for k in 0..4 {
        case.matrices[0][5 * k] = case.matrices[0][5 * k].with('+', &shift);
    }
    is_proved(&Unknowns::new(&case.family(1.0)).unwrap(), Goal::Nonzero, random)
}

const KINDS: [fn(&mut TestRng) -> Case; 3] = [chain, cascade, bands];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("RADIIPOL_CASES").map_or(200, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1788),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_test_of_a_box_proves_what_a_member_of_a_model_misses(seed: u64) {
        let random = &mut generator(seed);
        for kind in KINDS {
            prop_assert!(!kind(random).proves_despite(MISS / 1000.0, random));
        }
        prop_assert!(!proves_invertible(-MISS / 1000.0, random));
    }

    /// The chain has three shared terms, and each stands alone in some entry.
    #[test]
    fn one_value_of_each_shared_remainder_fits_all_entries(seed: u64) {
        let case = chain(&mut generator(seed));
        let unknowns = Unknowns::new(&case.family(1.0)).unwrap();
        let form = working(&unknowns).encloser.enclose(1.0, &[(0.0, 1.0); 4]).ok().unwrap();
        let (of_parameters, of_terms) = form.a.slopes.split_at(4);
        let places = Vec::from_iter((0..case.order.pow(2)).map(|k| (k / case.order, k % case.order)));
        for (sample, point) in case.points.iter().enumerate().filter(|_| of_terms.len() == 3) {
            let rest = |(i, j): (usize, usize)| {
                let linear: Z = of_parameters.iter().zip(point).map(|(slope, t)| slope.get(i, j) * t).sum();
                (case.matrices[0][i * case.order + j].values[sample] - form.a.centre.centre.get(i, j) - linear).re
            };
            let count = |&(i, j): &(usize, usize)| of_terms.iter().filter(|slope| slope.re[(i, j)] != 0.0).count();
            let value = |slope: &crate::matrix::Points<f64>| {
                let place = places.iter().find(|place| count(place) == 1 && slope.re[**place] != 0.0)?;
                Some(rest(*place) / slope.re[*place])
            };
            let Some(values) = of_terms.iter().map(value).collect::<Option<Vec<_>>>() else { break };
            prop_assert!(values.iter().all(|value| value.abs() < 1.001));
            for &place in &places {
                let explained: f64 = of_terms.iter().zip(&values).map(|(slope, value)| slope.re[place] * value).sum();
                prop_assert!((rest(place) - explained).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn the_same_tests_prove_most_goals_with_a_little_room() {
    for (number, kind) in KINDS.iter().enumerate() {
        let is_proved = |random: &mut TestRng| kind(random).proves_despite(-0.002, random);
        let proved = (0..40).filter(|seed| is_proved(&mut generator(*seed))).count();
        assert!(proved > 20, "kind {number}: {proved}");
    }
    let proved = (0..40).filter(|seed| proves_invertible(0.002, &mut generator(*seed))).count();
    assert!(proved > 20, "{proved}");
}

#[test]
fn terms_that_differ_by_a_constant_or_by_their_order_share_one_remainder() {
    for (entries, shared) in [
        ("-2*k/m, k*(1/m); (k+3*k)/(sqrt(2)*m), 0", 1),
        ("(k+c)/m, k/m; c/m, 1", 2),
        ("(k-c)/m, k/m; c/m, 1", 0),
        ("sin(k+c), 2*sin(c+k)+m; cos(k), k", 1),
        ("k/m, m/k; k*m, k+m", 0),
        ("exp(i*k), 2*exp(i*k); k, m", 0),
    ] {
        let family =
            format!("k = [1, 2]; m = [2, 3]; c = [1, 3]; A = [{entries}]").parse().unwrap();
        let unknowns = Unknowns::new(&family).unwrap();
        assert_eq!(
            working(&unknowns).encloser.slopes(),
            unknowns.parameters() + shared,
            "{entries}"
        );
    }
}

/// The pole is at the factor 2, and no block has that entry.
#[test]
fn blocks_prove_nothing_beyond_a_pole_between_them() {
    let unknowns = Unknowns::new(&"k = [1, 3]; A = [-1, 1/k; 0, -2]".parse().unwrap()).unwrap();
    let working = working(&unknowns);
    for (factor, holds) in [(1.9, true), (2.1, false)] {
        let covering = super::covered(
            &working,
            Goal::of(crate::Property::Hurwitz, 2),
            (factor, &Piece::whole()),
        );
        assert_eq!(covering.proof().is_some(), holds, "{factor}");
    }
}

/// The coordinates are c and k, and each block has one of them.
#[test]
fn each_block_takes_its_own_part_of_a_piece() {
    let text = "c = [1, 2]; k = [-1, 3]; A = [-c, 1/c; 0, -k]";
    let unknowns = Unknowns::new(&text.parse().unwrap()).unwrap();
    let working = working(&unknowns);
    let proves = |piece: Piece| {
        super::covered(&working, Goal::of(crate::Property::Hurwitz, 2), (1.0, &piece))
            .proof()
            .is_some()
    };
    assert_eq!(
        [0, 1].map(|k| Piece::whole().halves(k).unwrap().map(proves)),
        [[false, false], [false, true]]
    );
}
