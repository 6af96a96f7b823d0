//! Oracles and generators that share no code with the library.

pub mod exact;
pub mod planted;
pub mod process;
mod random;
pub mod refine;
pub mod text;

use proptest::test_runner::{Config, RngSeed};
use radiipol::{Ball, Complex, Matrix, RigorousScalar};
pub use random::Random;

/// Calls a generic function with each binary64 backend, and collects the results.
macro_rules! each_backend {
    ($function:ident($($argument:expr),*)) => {
        [
            $function::<radiipol::Ball>($($argument),*),
            $function::<radiipol::Rectangle<radiipol::Interval>>($($argument),*),
            #[cfg(has_inari)]
            $function::<radiipol::Rectangle<radiipol::Inari>>($($argument),*),
        ]
    };
}

/// A backend whose centres and radii are doubles.
pub trait Binary64: RigorousScalar<Float = f64, Bound = f64> {}
impl<S: RigorousScalar<Float = f64, Bound = f64>> Binary64 for S {}

/// A seeded run of this many cases. `RADIIPOL_CASES` and `RADIIPOL_SEED` change it for a campaign.
pub fn cases(quick: u32) -> Config {
    let setting =
        |name| std::env::var(name).ok().map(|text: String| text.parse::<u32>().expect(name));
    Config {
        cases: setting("RADIIPOL_CASES").unwrap_or(quick),
        rng_seed: RngSeed::Fixed(setting("RADIIPOL_SEED").unwrap_or(1788).into()),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The matrix of exact decimals, given as rows separated by semicolons.
pub fn matrix<S: RigorousScalar>(rows: &str) -> Matrix<S> {
    Matrix::<S>::from_decimals(rows.split(';').map(str::split_whitespace)).unwrap()
}

pub fn balls(points: &Matrix<Complex<f64>>) -> Matrix<Ball> {
    Matrix::from_points(points).unwrap()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
