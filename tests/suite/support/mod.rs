//! Oracles and generators that share no code with the library.

pub mod exact;
pub mod planted;
pub mod process;
pub mod refine;

use proptest::test_runner::{Config, RngSeed};
use radiipol::{Ball, Complex, Matrix, RigorousScalar};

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

/// Marsaglia's xorshift with Vigna's multiplier.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1)
    }

    fn next(&mut self) -> u64 {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 11
    }

    /// An integer from `low` to `high`.
    pub fn integer(&mut self, low: i64, high: i64) -> i64 {
        low + (self.next() % (high - low + 1) as u64) as i64
    }

    pub fn index(&mut self, length: usize) -> usize {
        self.next() as usize % length
    }

    /// A double from −1 to 1.
    pub fn uniform(&mut self) -> f64 {
        self.next() as f64 / (1u64 << 52) as f64 - 1.0
    }

    pub fn matrix(&mut self, order: usize, complex: bool) -> Matrix<Complex<f64>> {
        Matrix::from_fn(order, order, |_, _| {
            Complex::new(self.uniform(), if complex { self.uniform() } else { 0.0 })
        })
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
