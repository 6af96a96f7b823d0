//! Bounds on products from the lengths of rows and columns, by Cauchy-Schwarz.

use super::sums::{fold, gamma};
use crate::matrix::Matrix;
use crate::scalar::Bound;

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
        let total = |j, map: fn(f64) -> f64| {
            planes
                .clone()
                .into_iter()
                .map(|plane| fold(plane.column(j), 0.0, map, |a, b| a + b))
                .sum::<f64>()
        };
        let columns = planes.clone().into_iter().next().map_or(0, Matrix::ncols);
        let count = planes.clone().into_iter().map(Matrix::nrows).sum();
        Self::new((0..columns).map(|j| (total(j, f64::abs), total(j, |x| x * x))), count)
    }

    /// Whether Cauchy-Schwarz overestimates no |row| · |column| by more than ten times: their
    /// angle is at most the sum of their angles with 𝟙.
    pub fn suffice_with(&self, columns: &Self) -> bool {
        self.angle + columns.angle <= WIDEST_ANGLE
    }
}
