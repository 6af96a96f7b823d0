//! The theorems from spoilt guesses, where every term matters. faer gives the true values.

use faer::Mat;
use num_complex::Complex;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRng};

use super::singular;
use crate::approximate::solvers;
use crate::matrix::{Context, Discs, Matrix, Options, Points};
use crate::solve::Hermitian;
use crate::{Ball, Precision};

type Z = Complex<f64>;

/// Far above faer's errors.
const SLACK: f64 = 1e-12;

/// Entries of a random size, or zeros.
fn noise(rows: usize, columns: usize, complex: bool, random: &mut TestRng) -> Matrix<Z> {
    let size = if random.random_bool(0.4) { 0.0 } else { 0.5f64.powi(random.random_range(2..12)) };
    let mut part = || size * random.random_range(-1.0..1.0);
    Matrix::from_fn(rows, columns, |_, _| Z::new(part(), if complex { part() } else { 0.0 }))
}

fn spoil(points: &Points<f64>, complex: bool, random: &mut TestRng) -> Points<f64> {
    let noise = noise(points.rows(), points.columns(), complex, random);
    Points::from_fn(points.rows(), points.columns(), |i, j| points.get(i, j) + noise[(i, j)])
}

fn start(seed: u64) -> (TestRng, Context<f64>) {
    let mut random =
        TestRng::from_seed(prop::test_runner::RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let options = Options::new().plain_products(random.random_bool(0.3));
    (random, Context::new::<Ball>(&options, Precision::BINARY64))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("RADIIPOL_CASES").map_or(5000, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1788),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn each_singular_value_is_enclosed_from_any_guess(seed: u64, columns in 1..4usize, more in 0..2usize, complex: bool, gap in 0..8) {
        let ((mut random, context), rows) = (start(seed), columns + more);
        let planted = Points::from_fn(rows, columns, |i, j| Z::from(f64::from(i == j) * (1.0 - i as f64 * 0.5f64.powi(gap + 1))));
        let centre = spoil(&planted, complex, &mut random);
        let offsets = noise(rows, columns, complex, &mut random);
        let a = Discs::from_fn(rows, columns, |i, j| Ball::disc(centre.get(i, j), offsets[(i, j)].norm()));
        let mut guess = solvers().singular(&centre, &context);
        (guess.u, guess.v) = (spoil(&guess.u, complex, &mut random), spoil(&guess.v, complex, &mut random));
        let errors = noise(columns, 1, false, &mut random);
        guess.values.iter_mut().zip(errors.as_slice()).for_each(|(value, error)| *value += error.re);
        let truths = Mat::from_fn(rows, columns, |i, j| centre.get(i, j) + offsets[(i, j)]).singular_values().unwrap();
        for (ours, truth) in singular::enclose(&a, &guess, &context).iter().zip(truths) {
            prop_assert!(ours.lower() - SLACK <= truth && truth <= ours.upper() + SLACK, "{ours} {truth}");
        }
    }

    #[test]
    fn the_distance_to_any_factor_is_bounded(seed: u64, order in 1..5usize, complex: bool, shift in -0.1..0.1) {
        let (mut random, context) = start(seed);
        let l = spoil(&Points::zeros(order, order, false), complex, &mut random);
        let [entries, offsets] = [0; 2].map(|_| noise(order, order, complex, &mut random));
        let part = Hermitian::new(order, |i, j| Ball::disc(entries[(i, j)], offsets[(i, j)].norm()));
        let member = |i: usize, j: usize| {
            let z = entries[(i.max(j), i.min(j))] + offsets[(i.max(j), i.min(j))];
            if i == j { Z::from(z.re - shift) } else if i > j { z } else { z.conj() }
        };
        let factor = Mat::from_fn(order, order, |i, j| if i >= j { l.get(i, j) } else { Z::ZERO });
        let truth = (Mat::from_fn(order, order, member) - &factor * factor.adjoint()).singular_values().unwrap()[0];
        prop_assert!(truth <= part.distance(&shift, &l, &context) + part.spread + SLACK);
    }
}

#[test]
fn an_exact_factor_still_pays_for_the_rounding_of_its_product() {
    let (nine, three) =
        (Hermitian::new(1, |_, _| Ball::exact(9.0)), Points::from_fn(1, 1, |_, _| 3.0.into()));
    let distance = nine.distance(&0.0, &three, &crate::tests::context());
    assert!((9.0..10.0).contains(&(distance / crate::scalar::UNIT_ROUNDOFF)));
}
