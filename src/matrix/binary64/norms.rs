//! Bounds on products from the lengths of rows and columns, by Cauchy-Schwarz.

use std::ops::Add;

use super::sums::gamma;
use crate::matrix::Matrix;
use crate::matrix::lanes::fold;
use crate::scalar::Bound;

/// Below this inner dimension a product costs no more than its norms.
pub(super) const NORMS_FROM: usize = 48;
const SHORTEST: f64 = 1e-150;
/// The cosine of this angle is a half.
const EVEN_ANGLE: f64 = std::f64::consts::FRAC_PI_3;
/// Its cosine is above one tenth.
const WIDEST_ANGLE: f64 = 1.47;

/// Upper bounds on the 2-norms of some vectors, and how evenly their entries are spread.
pub(super) struct Norms {
    pub lengths: Vec<f64>,
    /// The widest angle between 𝟙 and the absolute values of a vector.
    angle: f64,
}

impl Norms {
    /// `sums` holds Σ |x| and Σ x², rounded, over `count` entries.
    fn new(sums: impl Iterator<Item = (f64, f64)>, count: usize) -> Self {
        let mut cosine = 1.0f64;
        let lost = count as f64 * f64::from_bits(1);
        let length = |(sum, squares): (f64, f64)| {
            if sum == 0.0 {
                return 0.0;
            }
            let length = squares.add_up(lost).mul_up(1.0 + gamma(count + 2)).sqrt_up();
            let ratio = sum / (length * (count as f64).sqrt());
            cosine = if ratio.is_nan() { 0.0 } else { cosine.min(ratio) };
            length
        };
        Self { lengths: sums.map(length).collect(), angle: cosine.acos() }
    }

    pub fn of_rows<'a>(planes: impl IntoIterator<Item = &'a Matrix<f64>>) -> Self {
        let (mut sums, mut squares, mut count) = (Vec::new(), Vec::new(), 0);
        for plane in planes {
            sums.resize(plane.nrows(), 0.0);
            squares.resize(plane.nrows(), 0.0);
            count += plane.ncols();
            for column in plane.columns() {
                for ((sum, square), x) in sums.iter_mut().zip(&mut squares).zip(column) {
                    *sum += x.abs();
                    *square += x * x;
                }
            }
        }
        Self::new(sums.into_iter().zip(squares), count)
    }

    pub fn of_columns<'a>(planes: impl IntoIterator<Item = &'a Matrix<f64>> + Clone) -> Self {
        let totals = |j| {
            let (mut sum, mut squares) = (0.0, 0.0);
            for plane in planes.clone() {
                sum += fold(plane.column(j), 0.0, f64::abs, Add::add);
                squares += fold(plane.column(j), 0.0, |x| x * x, Add::add);
            }
            (sum, squares)
        };
        let columns = planes.clone().into_iter().next().map_or(0, Matrix::ncols);
        let count = planes.clone().into_iter().map(Matrix::nrows).sum();
        Self::new((0..columns).map(totals), count)
    }

    pub fn longest(&self) -> f64 {
        f64::largest(self.lengths.iter().copied())
    }

    /// Whether no length is so small that underflow has a visible share in it.
    pub fn are_sharp(&self) -> bool {
        self.lengths.iter().all(|length| *length == 0.0 || *length > SHORTEST)
    }

    /// Whether no few entries of a vector make up most of its length.
    pub fn are_even(&self) -> bool {
        self.angle <= EVEN_ANGLE
    }

    /// Whether Cauchy-Schwarz overestimates no |row| · |column| by more than ten times: their
    /// angle is at most the sum of their angles with 𝟙.
    pub fn suffice_with(&self, columns: &Self) -> bool {
        self.angle + columns.angle <= WIDEST_ANGLE
    }
}
