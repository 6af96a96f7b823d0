//! The bounds within the tests of one box, against the members themselves.

use faer::Mat;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRng};

use super::{Z, generator, signed, with_form};
use crate::approximate::{Decomposition, solvers};
use crate::eigen::turned_unit;
use crate::matrix::{Matrix, Points};
use crate::robust::dominance::{Obstacle, in_eigenbasis};
use crate::robust::goal::{Goal, Height, Measure};
use crate::robust::monotone::{Simple, worst_ends};
use crate::robust::sweep::{Diagonal, sweep};
use crate::{Ball, Property};

/// Far above faer's errors.
const SLACK: f64 = 1e-10;

fn holds(ball: &Ball, z: Z) -> bool {
    (ball.centre() - z).norm() <= ball.radius() + SLACK
}

/// A real matrix with a radius for each entry.
struct Wide {
    midpoint: Mat<f64>,
    radii: Mat<f64>,
}

impl Wide {
    /// Half of them are nearly diagonal, where the bounds are nearly attained.
    fn new(random: &mut TestRng) -> Self {
        let (order, is_dense) = (random.random_range(2..=3), random.random_bool(0.5));
        let width = 0.5f64.powi(random.random_range(2..7));
        Self {
            midpoint: Mat::from_fn(order, order, |i, j| {
                if is_dense { signed(random) } else { f64::from(i == j) * i as f64 }
            }),
            radii: Mat::from_fn(order, order, |_, _| width * signed(random).powi(2)),
        }
    }

    fn text(&self) -> String {
        let entry = |i, j| format!("{} ± {}", self.midpoint[(i, j)], self.radii[(i, j)]);
        let order = self.radii.nrows();
        let row = |i| Vec::from_iter((0..order).map(|j| entry(i, j))).join(", ");
        format!("[{}]", Vec::from_iter((0..order).map(row)).join("; "))
    }

    /// Each eigenvalue of a random vertex, with its derivative by each entry.
    fn sample(&self, random: &mut TestRng) -> Vec<(Z, Mat<Z>)> {
        let order = self.radii.nrows();
        let member = Mat::from_fn(order, order, |i, j| {
            self.midpoint[(i, j)] + self.radii[(i, j)] * signed(random).signum()
        });
        let eigen = member.eigen().unwrap();
        let (x, w) = (
            eigen.U(),
            faer::linalg::solvers::DenseSolveCore::inverse(&eigen.U().partial_piv_lu()),
        );
        (0..order)
            .map(|k| (eigen.S()[k], Mat::from_fn(order, order, |i, j| w[(k, i)] * x[(j, k)])))
            .collect()
    }

    /// Runs a check on the failed test for a limit at the midpoint's own measure. W may be spoilt.
    fn with_obstacle(
        &self,
        random: &mut TestRng,
        check: impl FnOnce(&Obstacle<f64>, &[crate::family::Unknown], &mut TestRng),
    ) {
        with_form(&self.text(), |working, form| {
            let Some(mut guess) =
                Decomposition::new(&form.a.centre.centre, None, solvers(), &working.context)
            else {
                return;
            };
            let (order, error) = (guess.values.len(), f64::from(random.random_bool(0.3)) * 0.1);
            let scale = if random.random_bool(0.2) { 0.5 } else { 1.0 };
            let spoilt = Matrix::from_fn(order, order, |i, j| {
                guess.w.get(i, j) * scale + error * signed(random)
            });
            guess.w = Points::from_matrix(&spoilt);
            let turns = random.random_range(0..4);
            let limit = guess
                .values
                .iter()
                .map(|z| (turned_unit::<f64>(turns) * z).re)
                .fold(f64::MIN, f64::max);
            if let Err(Some(obstacle)) = in_eigenbasis(
                form,
                Goal::Below(Measure::part(turns, order), limit),
                &guess,
                &working.context,
                &mut 0,
            ) {
                check(&obstacle, &working.unknowns().all, random);
            }
        });
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("RADIIPOL_CASES").map_or(1500, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1788),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_simple_eigenvalue_and_its_derivatives_are_enclosed(seed: u64) {
        let random = &mut generator(seed);
        let wide = Wide::new(random);
        wide.with_obstacle(random, |obstacle, _, random| {
            let order = obstacle.diagonal.len();
            for (k, simple) in (0..order).filter_map(|k| Some((k, Simple::new(obstacle, k)?))) {
                for _ in 0..20 {
                    let (inside, others): (Vec<_>, Vec<_>) =
                        wide.sample(random).into_iter().partition(|pair| holds(&simple.value, pair.0));
                    assert_eq!(inside.len(), 1);
                    for (i, j) in (0..order * order).map(|k| (k / order, k % order)) {
                        assert!(holds(&(simple.left[i] * simple.right[j]), inside[0].1[(i, j)]));
                    }
                    let Diagonal { centre, spread, .. } = &obstacle.diagonal[k];
                    let distance = |z: Z| (z - centre.centre()).norm() - centre.radius() - spread;
                    assert!(others.iter().all(|other| distance(other.0) >= simple.clearance - SLACK));
                }
            }
        });
    }

    #[test]
    fn moving_to_the_worst_ends_worsens_the_worst_eigenvalue(seed: u64) {
        let random = &mut generator(seed);
        let wide = Wide::new(random);
        wide.with_obstacle(random, |obstacle, unknowns, random| {
            let goal = obstacle.diagonal[0].side;
            let Goal::Below(Measure { height: Height::Part(turns), .. }, limit) = goal else { unreachable!() };
            let (u, ends) = (turned_unit::<f64>(turns), worst_ends(goal, obstacle, unknowns));
            for (value, slopes) in (0..20).flat_map(|_| wide.sample(random)) {
                let is_towards = |&(k, is_upper): &(usize, bool)| ((u * slopes[unknowns[k].place]).re > 0.0) == is_upper;
                assert!((u * value).re < limit || ends.iter().all(is_towards));
            }
        });
    }

    /// Two entries with this coupling have no eigenvalue z unless |z − m₁| |z − m₂| is at most its square.
    #[test]
    fn a_sweep_passes_only_if_each_failing_point_is_far_enough(seed: u64) {
        let random = &mut generator(seed);
        let turns = random.random_range(0..4);
        let (u, is_circle) = (turned_unit::<f64>(turns), random.random_bool(0.5));
        let goal = if is_circle { Goal::of(Property::Schur, 2) } else { Goal::Below(Measure::part(turns, 2), 1.0) };
        let place = |depth: f64, t: f64| if is_circle { Z::from_polar(1.0 - depth, 3.2 * t) } else { u.conj() * Z::new(1.0 - depth, t) };
        let mut members = Vec::new();
        let entries = [0; 2].map(|_| {
            let (room, t) = (0.2 * signed(random).abs() + 0.001, signed(random));
            let (side, depth) = if random.random_bool(0.3) { (goal.opposite().unwrap(), -room) } else { (goal, room) };
            let (centre, member) = (place(depth, t), place(depth, t + 0.1 * signed(random)));
            let (distance, share) = ((member - centre).norm(), signed(random).abs());
            members.push(member);
            Diagonal { side, centre: Ball::disc(centre, share * distance), spread: (1.0 - share) * distance, room }
        });
        let product = |z: Z| (z - members[0]).norm() * (z - members[1]).norm();
        let least = (-1200..=1200).map(|k| product(place(0.0, f64::from(k) / 1000.0))).fold(f64::MAX, f64::min);
        let passes = |square: f64| sweep(goal, &entries, 0, |distances| distances[0] * distances[1] > square).is_ok();
        prop_assert!(!passes(least * (1.0 + SLACK)));
        prop_assert!(passes(entries[0].room * entries[1].room * 0.99));
    }
}

#[test]
fn many_of_those_matrices_have_worst_ends() {
    let mut count = 0;
    for seed in 0..100 {
        let random = &mut generator(seed);
        Wide::new(random).with_obstacle(random, |obstacle, unknowns, _| {
            count +=
                usize::from(!worst_ends(obstacle.diagonal[0].side, obstacle, unknowns).is_empty());
        });
    }
    assert!(count > 25, "{count}");
}

#[test]
fn a_tilted_form_holds_the_corners_of_each_entry() {
    with_form("[1, 3] + [-0.5, 0.5]i", |_, form| {
        let tilted = form.tilted(&Matrix::from_column(vec![-0.75])).a.discs().get(0, 0);
        assert_eq!(*tilted.centre(), Z::new(2.0, -0.75));
        assert!(holds(&tilted, Z::new(3.0, 0.5)) && !holds(&tilted, Z::new(3.0, 0.51)));
    });
}
