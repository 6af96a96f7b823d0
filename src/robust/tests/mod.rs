//! The tests of one box, without the search that could hide a false proof behind a witness.
//!
//! Each case samples members with faer, and asks for a goal that one of them just misses.

mod bounds;
mod models;
mod parameters;

use faer::Mat;
use num_complex::Complex;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRng};

use crate::approximate::{Decomposition, NormWeights, solvers};
use crate::family::{Family, Form, Unknowns};
use crate::matrix::{Context, Options, Points, Threads};
use crate::robust::boundary::Arc;
use crate::robust::covering::{Covering, Hints};
use crate::robust::dominance::{self, Obstacle};
use crate::robust::goal::{Goal, Height, Measure};
use crate::robust::guidance::{Advice, Guide, View, Visit};
use crate::robust::piece::Piece;
use crate::robust::resolvent::Sample;
use crate::robust::search::{tilt_for, weights_for};
use crate::robust::working::WorkingFamily;
use crate::{Ball, Precision, Property, Solver, Verdict};

type Z = Complex<f64>;

/// How far the worst member misses the goal. It is far above faer's errors.
const MISS: f64 = 1e-6;
const SAMPLES: usize = 200;

/// An entry: a midpoint with the radii of its two parts, or of a disc.
#[derive(Clone, Copy)]
struct Wide {
    midpoint: Z,
    radii: Z,
    is_disc: bool,
}

struct Case {
    order: usize,
    hermitian: bool,
    /// The entries of A and of any B, by rows.
    matrices: Vec<Vec<Wide>>,
}

fn signed(random: &mut TestRng) -> f64 {
    random.random_range(-1.0..1.0)
}

impl Case {
    fn new(random: &mut TestRng) -> Self {
        let order = random.random_range(1..=3);
        let [complex, hermitian, pencil, discs] =
            [0.5, 0.25, 0.4, 0.2].map(|share| random.random_bool(share));
        let (width, density) =
            (0.5f64.powi(random.random_range(0..7)), random.random_range(0.2..1.0));
        let mut matrix = |index: usize| {
            let mut entries: Vec<Wide> = Vec::new();
            for (i, j) in (0..order * order).map(|k| (k / order, k % order)) {
                let across = f64::from(complex && !(hermitian && i == j));
                let size = if index == 0 { 1.0 } else { 0.2 };
                let midpoint = Z::new(signed(random), across * signed(random)) * size
                    + f64::from(index == 1 && i == j);
                let mut radius =
                    || f64::from(random.random_bool(density)) * signed(random).abs() * width * size;
                let drawn = Wide {
                    midpoint,
                    radii: Z::new(radius(), across * radius()),
                    is_disc: discs && across > 0.0,
                };
                let mirror = (hermitian && j < i).then(|| entries[j * order + i]);
                entries.push(
                    mirror.map_or(drawn, |mirror| Wide {
                        midpoint: mirror.midpoint.conj(),
                        ..mirror
                    }),
                );
            }
            entries
        };
        Self { order, hermitian, matrices: (0..=usize::from(pencil)).map(&mut matrix).collect() }
    }

    /// The eigenvalues of a member that is extreme in each entry.
    fn sample(&self, random: &mut TestRng) -> Vec<Z> {
        let mut member = |entries: &Vec<Wide>| {
            let pick = |wide: &Wide| {
                let [x, y] = [signed(random), signed(random)];
                let corner = Z::new(x.signum() * wide.radii.re, y.signum() * wide.radii.im);
                wide.midpoint
                    + if wide.is_disc { Z::from_polar(wide.radii.re, 4.0 * x) } else { corner }
            };
            let (all, n) = (Vec::from_iter(entries.iter().map(pick)), self.order);
            Mat::from_fn(n, n, |i, j| {
                if self.hermitian && j < i { all[j * n + i].conj() } else { all[i * n + j] }
            })
        };
        let a = member(&self.matrices[0]);
        let quotient = match self.matrices.get(1) {
            Some(b) => faer::linalg::solvers::Solve::solve(&member(b).partial_piv_lu(), a),
            None => a,
        };
        quotient.eigenvalues().unwrap()
    }

    /// The family with A times `scale`.
    fn unknowns(&self, scale: f64) -> Unknowns {
        let read = |entries: &[Wide], scale: f64| {
            let entry = |wide: &Wide| {
                let (z, r) = (wide.midpoint * scale, wide.radii * scale);
                match wide.is_disc {
                    true => format!("({}{:+}i) ± {}", z.re, z.im, r.re),
                    false => format!(
                        "[{},{}]+[{},{}]i",
                        z.re - r.re,
                        z.re + r.re,
                        z.im - r.im,
                        z.im + r.im
                    ),
                }
            };
            let rows = entries
                .chunks(self.order)
                .map(|row| Vec::from_iter(row.iter().map(entry)).join(", "));
            crate::io::Reader::new()
                .read_bytes(format!("[{}]", Vec::from_iter(rows).join("; ")).as_bytes())
                .unwrap()
        };
        let family = Family::from(read(&self.matrices[0], scale)).hermitian(self.hermitian);
        Unknowns::new(
            &self.matrices[1..].iter().fold(family, |family, b| family.pencil(read(b, 1.0))),
        )
        .unwrap()
    }
}

fn working(unknowns: &Unknowns) -> WorkingFamily<'_, f64> {
    let context = Context::new::<Ball>(&Options::new().threads(1), Precision::BINARY64);
    WorkingFamily::new(unknowns, &context, &Solver::new(), Solver::solve_exact::<Ball>).unwrap()
}

fn sorted_heights(height: Height, values: &[Z]) -> Vec<f64> {
    let mut heights = Vec::from_iter(values.iter().map(|z| match height {
        Height::Part(turns) => (z * (-Z::I).powu(turns.into())).re,
        Height::Modulus => z.norm(),
        Height::MinusModulus => -z.norm(),
    }));
    heights.sort_by(f64::total_cmp);
    heights
}

/// Halves the widest side, and takes shadows and a 2-norm at every order.
struct EveryTest;

impl Guide<f64> for EveryTest {
    /// By the last bit of an eigenvalue, it asks for a limit that is looser than that of the goal.
    fn aim(&self, goal: Goal, values: &[Z]) -> (f64, f64) {
        let Goal::Below(measure, limit) = goal else { unreachable!() };
        let heights = sorted_heights(measure.height, values);
        let is_looser = values.first().is_some_and(|z| z.re.to_bits() % 2 == 0);
        let between = heights
            .get(measure.rank - 1..=measure.rank)
            .map_or(limit, |pair| pair[0].midpoint(pair[1]));
        (if is_looser { limit + 0.1 } else { between }, 4.0)
    }

    fn most_moving(&self, cell: &View<'_, f64>, _: Option<&Decomposition<f64>>) -> usize {
        self.choose(cell, None, None).unknown
    }

    fn advise(&self, _: &View<'_, f64>, _: &Obstacle<f64>) -> Option<Advice> {
        None
    }

    fn choose(&self, cell: &View<'_, f64>, _: Option<Advice>, _: Option<&Sample<f64>>) -> Advice {
        let sides = cell.sides;
        let widest = (0..sides.len()).max_by(|&i, &j| sides[i].1.total_cmp(&sides[j].1));
        Advice { unknown: widest.unwrap_or(0), excess: 1.0, cuts: 1, skips_samples: false }
    }

    fn wants_faces(&self, _: &View<'_, f64>) -> bool {
        true
    }

    fn wants_shadows(&self, _: &Sample<f64>, _: &Form<f64>) -> bool {
        true
    }

    fn weights(
        &self,
        cell: &View<'_, f64>,
        sample: &Sample<f64>,
        _: &mut Option<NormWeights>,
        _: &mut Visit,
    ) -> Option<NormWeights> {
        let start = weights_for(sample, cell.form, 0.5)?;
        tilt_for(sample, cell.form, &start).0.or_else(|| weights_for(sample, cell.form, 1.0))
    }
}

/// A covering after a few short rounds.
fn covered<'a>(
    working: &'a WorkingFamily<'a, f64>,
    goal: Goal,
    (factor, piece): (f64, &Piece),
) -> Covering<'a, f64> {
    let mut covering =
        Covering::new(working, goal, factor, piece, Hints { scale: 1.0, is_definite: true });
    for _ in 0..4 {
        covering.advance(4, 24, Threads::ONE, &EveryTest);
    }
    covering
}

/// Whether any test proves the goal: discs, a short covering, or dominance from a spoilt guess.
fn is_proved(unknowns: &Unknowns, goal: Goal, random: &mut TestRng) -> bool {
    let mut working = working(unknowns);
    if random.random_bool(0.5) {
        working.value_set = None;
        working.blocks.iter_mut().for_each(|block| block.value_set = None);
    }
    let covering = covered(&working, goal, (1.0, &Piece::whole()));
    let Ok(form) = working.encloser.enclose(1.0, &vec![(0.0, 1.0); unknowns.count()]) else {
        return covering.proof().is_some();
    };
    let (b, context) = (form.b.as_ref().map(|b| &b.centre.centre), &working.context);
    let by_spoilt_guess = |_| {
        let Some(mut guess) = Decomposition::new(&form.a.centre.centre, b, solvers(), context)
        else {
            return false;
        };
        let mut size =
            || if random.random_bool(0.5) { 0.0 } else { 0.5f64.powi(random.random_range(1..6)) };
        let sizes = [size(), size(), size()];
        let mut noise = |size: f64| Z::new(signed(random), signed(random)) * size;
        guess.values.iter_mut().for_each(|value| *value += noise(sizes[0]));
        let mut spoil = |points: &Points<f64>, size| {
            Points::from_matrix(&crate::Matrix::from_fn(points.rows(), points.rows(), |i, j| {
                points.get(i, j) + noise(size)
            }))
        };
        (guess.x, guess.w) = (spoil(&guess.x, sizes[1]), spoil(&guess.w, sizes[2]));
        let by_congruence = matches!(goal, Goal::Below(measure, limit)
            if unknowns.hermitian && dominance::by_congruence(&form, measure, limit, &guess.x, context).is_ok());
        let by_inertia =
            |negatives| dominance::by_inertia(&form, negatives, &guess.x, context).is_ok();
        by_congruence
            || (goal == Goal::Nonzero
                && unknowns.hermitian
                && (0..=unknowns.order()).any(by_inertia))
            || dominance::in_eigenbasis(&form, goal, &guess, context, &mut 0).is_ok()
    };
    let all = working.spectrum_over(1.0, &vec![(0.0, 1.0); unknowns.count()]);
    all.is_some_and(|all| goal.verdict(&all) == Verdict::Yes)
        || covering.proof().is_some()
        || (0..6).any(by_spoilt_guess)
}

/// Whether the goal is proved that the worst sampled member misses by this much.
fn proves_despite(miss: f64, random: &mut TestRng) -> bool {
    let case = Case::new(random);
    let members = Vec::from_iter((0..SAMPLES).map(|_| case.sample(random)));
    proves_of_members(miss, &members, case.hermitian, |scale| case.unknowns(scale), random)
}

/// Likewise from the eigenvalues of the `members`, and the family with A times a number.
fn proves_of_members(
    miss: f64,
    members: &[Vec<Z>],
    hermitian: bool,
    scaled: impl Fn(f64) -> Unknowns,
    random: &mut TestRng,
) -> bool {
    let order = members[0].len();
    let worst = |of: &dyn Fn(&Vec<Z>) -> f64| members.iter().map(of).fold(f64::MIN, f64::max);
    if random.random_bool(0.15) {
        let radius = worst(&|values| values.iter().map(|z| z.norm()).fold(0.0, f64::max));
        return is_proved(&scaled((1.0 + miss) / radius), Goal::of(Property::Schur, order), random);
    }
    let height = match random.random_range(0..8) {
        0 => Height::Modulus,
        1 => Height::MinusModulus,
        turns if hermitian => Height::Part(2 * (turns % 2)),
        turns => Height::Part(turns % 4),
    };
    let rank =
        if hermitian || random.random_bool(0.4) { random.random_range(1..=order) } else { order };
    let (measure, limit) =
        (Measure { height, rank }, worst(&|values| sorted_heights(height, values)[rank - 1]));
    is_proved(&scaled(1.0), Goal::Below(measure, limit - miss), random)
}

fn generator(seed: u64) -> TestRng {
    TestRng::from_seed(prop::test_runner::RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("RADIIPOL_CASES").map_or(2500, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1788),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_test_of_a_box_proves_what_a_member_misses(seed: u64) {
        prop_assert!(!proves_despite(MISS, &mut generator(seed)));
    }
}

#[test]
fn the_same_tests_prove_most_goals_with_a_little_room() {
    let proved = (0..200).filter(|seed| proves_despite(-0.02, &mut generator(*seed))).count();
    assert!(proved > 130, "{proved}");
}

/// Runs a check on the form of the whole box.
fn with_form(text: &str, check: impl FnOnce(&WorkingFamily<'_, f64>, &Form<f64>)) {
    let unknowns = Unknowns::new(&text.parse().unwrap()).unwrap();
    let working = working(&unknowns);
    check(
        &working,
        &working.encloser.enclose(1.0, &vec![(0.0, 1.0); unknowns.count()]).ok().unwrap(),
    );
}

#[test]
fn a_cell_is_empty_only_if_all_of_it_is_outside_a_disc() {
    with_form("(1+1i) ± 1", |working, _| {
        assert!(working.encloser.enclose(1.0, &[(0.75, 0.25); 2]).is_ok());
        assert!(working.encloser.enclose(1.0, &[(0.875, 0.125); 2]).is_err());
    });
}

#[test]
fn a_diagonal_that_reaches_zero_does_not_dominate() {
    for (text, is_invertible) in [("[[0,3] 0; 0 1]", false), ("[[0.01,3] 0; 0 1]", true)] {
        with_form(text, |working, form| {
            assert_eq!(dominance::as_given(form, Goal::Nonzero, &working.context), is_invertible);
        });
    }
}

/// The matrix has the eigenvalue 0.1. With W = I / 2, F shows only half of each entry.
#[test]
fn a_poor_inverse_hides_nothing_off_the_diagonal() {
    with_form("[-1 0.55 0.55; 0.55 -1 0.55; 0.55 0.55 -1]", |working, form| {
        let diagonal = |size: f64| Points::from_fn(3, 3, |i, j| Z::from(f64::from(i == j) * size));
        let guess = Decomposition { values: vec![-Z::ONE; 3], x: diagonal(1.0), w: diagonal(0.5) };
        let goal = Goal::of(Property::Hurwitz, 3);
        assert!(dominance::in_eigenbasis(form, goal, &guess, &working.context, &mut 0).is_err());
    });
}

/// The disc crosses the imaginary axis between the two samples.
#[test]
fn an_arc_through_a_disc_is_not_clear_in_any_norm() {
    with_form("(-1+0.01i) ± 1.05", |working, form| {
        let goal = Goal::of(Property::Hurwitz, 1);
        let mut arc = Arc::boundary(goal, working.unknowns(), false, 1.0)[1];
        arc.ends = [-0.5, 0.5];
        let [mut start, end] =
            [0, 1].map(|end| Sample::new(form, goal, arc, end, &working.context).unwrap());
        start.take_norm(
            NormWeights { left: vec![1.0], right: vec![1.0], tilt: None },
            form,
            &working.context,
        );
        assert!(start.passes() && end.passes() && !start.reaches(&end, form, &working.context));
    });
}

#[test]
fn a_proof_counts_only_for_its_family_and_its_own_piece() {
    let [first, second] =
        ["[-2, -1]", "[-2, 1]"].map(|text| Unknowns::new(&text.parse().unwrap()).unwrap());
    let (stable, unstable, goal) =
        (working(&first), working(&second), Goal::of(Property::Hurwitz, 1));
    let prove = |factor, piece: &Piece| {
        let mut covering =
            Covering::new(&stable, goal, factor, piece, Hints { scale: 1.0, is_definite: false });
        covering.advance(1, 24, Threads::ONE, &EveryTest);
        covering.proof().unwrap()
    };
    let (whole, [half, _]) = (Piece::whole(), Piece::whole().halves(0).unwrap());
    assert_eq!(prove(2.0, &whole).factor(&stable, goal, &whole), Some(2.0));
    assert_eq!(prove(2.0, &whole).factor(&unstable, goal, &whole), None);
    assert_eq!(prove(2.0, &whole).factor(&working(&first), goal, &whole), None);
    assert_eq!(prove(1.0, &half).factor(&stable, goal, &half), Some(1.0));
    assert_eq!(prove(2.0, &half).factor(&stable, goal, &half), None);
}

#[test]
fn only_both_halves_of_one_cut_make_a_whole() {
    let [lower, upper] = Piece::whole().halves(0).unwrap();
    let [left, right] = upper.halves(1).unwrap();
    let across = Piece::whole().halves(1).unwrap()[1].clone();
    let covers =
        |pieces: &[&Piece]| Piece::merge(pieces.iter().copied().cloned()) == [Piece::whole()];
    assert!(covers(&[&right, &lower, &left]) && covers(&[&upper, &left, &lower, &lower]));
    assert!(!covers(&[&lower, &left]) && !covers(&[&lower, &across]) && !covers(&[&left, &right]));
}
