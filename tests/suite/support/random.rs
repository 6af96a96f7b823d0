//! Seeded random numbers.

use radiipol::{Complex, Matrix};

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
