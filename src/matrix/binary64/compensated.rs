//! Sums of products in twice the precision, at four operations a term (Lemma 2).
//!
//! A sum starts at 1.5 times a power of two, its *base*, which is so large that the sum stays
//! between the base and its double. Each step then changes the sum by an amount that is exactly the
//! difference of two doubles, and a second fused operation recovers what the step has lost.

use pulp::Simd;

use super::sums::gamma;
use crate::matrix::Matrix;
use crate::scalar::{Bound, UNIT_ROUNDOFF};

/// The rows and the columns of a tile. Its two sums fill half the registers of the widest processors.
pub(super) const HEIGHT: usize = 32;
pub(super) const WIDTH: usize = 2;

pub(super) type Tile = [[f64; HEIGHT]; WIDTH];

/// The base for terms whose sizes add up to about `size`, or less: 4 to 8 times that.
#[inline(always)]
pub(super) fn base(size: f64) -> f64 {
    const EXPONENT: u64 = f64::INFINITY.to_bits();
    8.0 * f64::from_bits(size.to_bits() & EXPONENT).max(f64::MIN_POSITIVE)
}

/// The error of a sum of this many terms is at most its base times the first number, plus the second.
pub(super) fn error_terms(terms: usize) -> (f64, f64) {
    let count = terms as f64;
    (gamma(terms).mul_up(count * UNIT_ROUNDOFF), count * f64::from_bits(1))
}

/// At most the largest power of two that divides `x`; infinite for zero.
#[inline(always)]
pub(super) fn grain(x: f64) -> f64 {
    let bits = x.abs().to_bits();
    if x == 0.0 { f64::INFINITY } else { x.abs() - f64::from_bits(bits & bits.wrapping_sub(1)) }
}

/// Up to [`HEIGHT`] rows of a matrix, without the columns in which they are zero.
#[derive(Default)]
pub(super) struct Strip {
    places: Vec<usize>,
    columns: Vec<[f64; HEIGHT]>,
}

impl Strip {
    /// Takes the rows from `top` on, times `sign`.
    #[inline(always)]
    pub fn fill(&mut self, matrix: &Matrix<f64>, top: usize, sign: f64) {
        self.places.clear();
        self.columns.clear();
        for place in 0..matrix.ncols() {
            let (mut column, mut is_zero) = ([0.0; HEIGHT], true);
            for (entry, x) in column.iter_mut().zip(&matrix.column(place)[top..]) {
                *entry = sign * x;
                is_zero &= *x == 0.0;
            }
            if !is_zero {
                self.places.push(place);
                self.columns.push(column);
            }
        }
    }

    /// The number of terms in each product with a column.
    pub fn terms(&self) -> usize {
        self.places.len()
    }

    /// Lowers each of the `grains` to those of the entries of its row.
    #[inline(always)]
    pub fn lower_grains(&self, grains: &mut [f64; HEIGHT]) {
        for column in &self.columns {
            for i in 0..HEIGHT {
                grains[i] = grains[i].smaller(grain(column[i]));
            }
        }
    }

    /// Adds the sizes of the terms of the products with `right`, rounded to nearest.
    #[inline(always)]
    pub fn add_sizes<S: Simd>(&self, simd: S, right: [&[f64]; WIDTH], sizes: &mut Tile) {
        const VECTORS: usize = 4;
        const { assert!(HEIGHT.is_multiple_of(VECTORS * S::F64_LANES)) };
        for first in (0..HEIGHT / S::F64_LANES).step_by(VECTORS) {
            let mut sums = load::<S, VECTORS>(simd, sizes, first);
            for (column, &place) in self.columns.iter().zip(&self.places) {
                let entries = &S::as_simd_f64s(column).0[first..][..VECTORS];
                for j in 0..WIDTH {
                    let factor = simd.splat_f64s(right[j][place].abs());
                    for i in 0..VECTORS {
                        sums[j][i] =
                            simd.mul_add_f64s(simd.abs_f64s(entries[i]), factor, sums[j][i]);
                    }
                }
            }
            store::<S, VECTORS>(sums, sizes, first);
        }
    }

    /// Adds the products with `right` to `high`, and what that loses to `low`.
    #[inline(always)]
    pub fn add_products<S: Simd>(
        &self,
        simd: S,
        right: [&[f64]; WIDTH],
        high: &mut Tile,
        low: &mut Tile,
    ) {
        if const { S::REGISTER_COUNT >= 32 } {
            self.in_registers::<S, 4>(simd, right, high, low);
        } else {
            self.in_registers::<S, 2>(simd, right, high, low);
        }
    }

    /// It holds `VECTORS` vectors of each column at a time.
    #[inline(always)]
    fn in_registers<S: Simd, const VECTORS: usize>(
        &self,
        simd: S,
        right: [&[f64]; WIDTH],
        high: &mut Tile,
        low: &mut Tile,
    ) {
        const { assert!(HEIGHT.is_multiple_of(VECTORS * S::F64_LANES)) };
        for first in (0..HEIGHT / S::F64_LANES).step_by(VECTORS) {
            let mut sums = load::<S, VECTORS>(simd, high, first);
            let mut losses = load::<S, VECTORS>(simd, low, first);
            for (column, &place) in self.columns.iter().zip(&self.places) {
                let entries = &S::as_simd_f64s(column).0[first..][..VECTORS];
                for j in 0..WIDTH {
                    let factor = simd.splat_f64s(right[j][place]);
                    for i in 0..VECTORS {
                        let next = simd.mul_add_f64s(entries[i], factor, sums[j][i]);
                        let step_back = simd.sub_f64s(sums[j][i], next);
                        let loss = simd.mul_add_f64s(entries[i], factor, step_back);
                        (sums[j][i], losses[j][i]) = (next, simd.add_f64s(losses[j][i], loss));
                    }
                }
            }
            store::<S, VECTORS>(sums, high, first);
            store::<S, VECTORS>(losses, low, first);
        }
    }
}

/// Some vectors of each column of a tile, from vector `first` on.
#[inline(always)]
fn load<S: Simd, const VECTORS: usize>(
    simd: S,
    tile: &Tile,
    first: usize,
) -> [[S::f64s; VECTORS]; WIDTH] {
    let mut vectors = [[simd.splat_f64s(0.0); VECTORS]; WIDTH];
    for j in 0..WIDTH {
        vectors[j].copy_from_slice(&S::as_simd_f64s(&tile[j]).0[first..][..VECTORS]);
    }
    vectors
}

#[inline(always)]
fn store<S: Simd, const VECTORS: usize>(
    vectors: [[S::f64s; VECTORS]; WIDTH],
    tile: &mut Tile,
    first: usize,
) {
    for j in 0..WIDTH {
        S::as_mut_simd_f64s(&mut tile[j]).0[first..][..VECTORS].copy_from_slice(&vectors[j]);
    }
}
