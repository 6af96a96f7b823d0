//! Many-digit products, sliced onto the binary64 kernel.
//!
//! Each row of A and column of B is written in fixed point, as 2ᵉ Σ dₚ 2^(−w (p + 1)) with signed
//! integer digits below 2ʷ. The digits are so short that all products with p + q = d add up exactly
//! in doubles, in one call of the kernel. Only d < s is computed, for s digits.

use dashu_int::{IBig, Sign};

use super::binary64::sums::{multiply, terms};
use super::kernel::{Effort, Kernel, Product};
use super::{Matrix, Points, Spread, Threads, view};
use crate::scalar::{BigFloat, Bound, Float, Magnitude, Precision, bit_length, bits_of};

/// Extra bits of a product before it is rounded, and of a residual beyond the working precision.
const GUARD: u32 = 48;

/// The binary places of a row or a column.
#[derive(Clone, Copy)]
struct Extent {
    /// All parts are below 2 to this power.
    top: i64,
    /// The same for the smallest part that is not zero.
    least: i64,
    /// All parts are multiples of 2 to this power.
    bottom: i64,
}

/// The extent of each column; `None` for a column of zeros.
fn extents(points: &Points<BigFloat>) -> Vec<Option<Extent>> {
    let of_part = |part: &BigFloat| {
        let (mantissa, bottom) = part.parts()?;
        let top = bottom + bit_length(mantissa) as i64;
        (top > bottom).then_some(Extent { top, least: top, bottom })
    };
    let join = |a: Extent, b: Extent| Extent {
        top: a.top.max(b.top),
        least: a.least.min(b.least),
        bottom: a.bottom.min(b.bottom),
    };
    (0..points.columns())
        .map(|j| points.planes().flat_map(|plane| plane.column(j)).filter_map(of_part).reduce(join))
        .collect()
}

/// `count` digits of `width` bits.
#[derive(Clone, Copy)]
struct Layout {
    width: usize,
    count: usize,
}

impl Layout {
    /// The widest digits for which 2 · `inner` · count products stay below 2⁵³.
    fn new(bits: usize, inner: usize) -> Option<Self> {
        let layouts = (1..=26).rev().map(|width| Self { width, count: bits.div_ceil(width) });
        layouts
            .into_iter()
            .find(|layout| (2 * inner * layout.count) as u64 <= 1 << (53 - 2 * layout.width))
    }

    /// The number of digits that hold a column exactly.
    fn needed(self, extent: Option<Extent>) -> usize {
        extent.map_or(0, |extent| ((extent.top - extent.bottom) as usize).div_ceil(self.width))
    }

    /// Stacks the first `count` digits of each column. `slot` places digit p in the stack.
    fn slice(
        self,
        points: &Points<BigFloat>,
        extents: &[Option<Extent>],
        slot: impl Fn(usize) -> usize,
    ) -> Points<f64> {
        points.map_planes(|plane| {
            let mut digits = Matrix::filled(plane.nrows() * self.count, plane.ncols(), 0.0);
            for (j, extent) in
                extents.iter().enumerate().filter_map(|(j, extent)| Some((j, (*extent)?)))
            {
                for (i, part) in plane.column(j).iter().enumerate() {
                    let Some((mantissa, exponent)) = part.parts() else { continue };
                    let (sign, words) = mantissa.as_sign_words();
                    let sign = if sign == Sign::Negative { -1.0 } else { 1.0 };
                    for p in 0..self.count {
                        let start = extent.top - exponent - (self.width * (p + 1)) as i64;
                        digits[(slot(p) * plane.nrows() + i, j)] =
                            sign * bits_of(words, start, self.width) as i64 as f64;
                    }
                }
            }
            digits
        })
    }

    /// Σ sumₖ 2^(w k), for integers below 2⁵³ from the least significant up.
    fn carry(self, sums: impl Iterator<Item = f64>) -> IBig {
        let mut bytes = Vec::with_capacity(self.width * self.count / 8 + 24);
        let (mut carry, mut pending, mut held) = (0i64, 0u64, 0);
        for sum in sums {
            carry += sum as i64;
            pending |= (carry as u64 & ((1 << self.width) - 1)) << held;
            carry >>= self.width;
            held += self.width;
            if held >= 32 {
                bytes.extend((pending as u32).to_le_bytes());
                (pending, held) = (pending >> 32, held - 32);
            }
        }
        // In two's complement, the last carry holds the sign.
        bytes.extend((i128::from(carry) << held | i128::from(pending)).to_le_bytes());
        IBig::from_le_bytes(&bytes)
    }
}

/// Entries up to `reach` bits below the largest of their row or column keep all their digits.
fn sliced_product(
    a: &Points<BigFloat>,
    b: &Points<BigFloat>,
    reach: usize,
    effort: Effort,
) -> Option<Product<BigFloat>> {
    let (rows, inner, columns) = (a.rows(), a.columns(), b.columns());
    let a = a.map_planes(Matrix::transpose);
    let (row_extents, column_extents) = (extents(&a), extents(b));
    let spread = |extents: &[Option<Extent>]| {
        extents.iter().flatten().map(|extent| extent.top - extent.least).max().unwrap_or(0)
    };
    let bits = (effort.precision.bits() + GUARD) as usize;
    let layout = Layout::new(
        bits + ((spread(&row_extents) + spread(&column_extents)) as usize).min(reach),
        inner,
    )?;
    let used = |extents: &[Option<Extent>]| {
        let count = extents
            .iter()
            .map(|extent| layout.needed(*extent))
            .max()
            .unwrap_or(0)
            .clamp(1, layout.count);
        Layout { width: layout.width, count }
    };
    let (of_a, of_b) = (used(&row_extents), used(&column_extents));
    let (left, right) = (
        of_a.slice(&a, &row_extents, |p| p),
        of_b.slice(b, &column_extents, |q| of_b.count - 1 - q),
    );
    let left = left.map_planes(Matrix::transpose);

    let mut absolute =
        Matrix::from_fn(rows, columns, |i, j| match (row_extents[i], column_extents[j]) {
            // Digit p of a times the digits of b from s − p on is below 2^(−w s), and so is the tail of a
            // times b. A complex product has two terms in each part, and 2 √2 < 3.
            (Some(row), Some(column))
                if layout.needed(Some(row)) + layout.needed(Some(column)) > layout.count + 1 =>
            {
                let terms = Magnitude::new((3 * inner * (layout.count + 1)) as f64);
                terms.scale_up(row.top + column.top - (layout.width * layout.count) as i64)
            }
            _ => Magnitude::ZERO,
        });
    let kept = Layout { width: layout.width, count: layout.count.min(of_a.count + of_b.count - 1) };
    let threads =
        effort.threads.for_work(rows * columns * (inner * of_a.count * of_b.count + 20_000));
    let [re, im] = terms(&left, &right).map(|terms| {
        terms.iter().flatten().next()?;
        let diagonals = threads.map(0..kept.count, |d| {
            let mut sums = vec![0.0; rows * columns];
            let first = (d + 1).saturating_sub(of_b.count);
            let length = (d.min(of_a.count - 1) + 1 - first) * inner;
            for (sign, a, b) in terms.iter().flatten() {
                let start = (of_b.count - 1 + first - d) * inner;
                multiply(
                    &mut sums,
                    true,
                    *sign,
                    view(a).subcols(first * inner, length),
                    view(b).subrows(start, length),
                );
            }
            sums
        });
        Some(Matrix::from_fn(rows, columns, |i, j| {
            let top = |extent: Option<Extent>| extent.map_or(0, |extent| extent.top);
            let exponent = top(row_extents[i]) + top(column_extents[j])
                - (kept.width * (kept.count + 1)) as i64;
            let sum = kept.carry(diagonals.iter().rev().map(|sums| sums[j * rows + i]));
            let (entry, error) = BigFloat::round(sum, exponent, effort.precision);
            absolute[(i, j)] = absolute[(i, j)].add_up(error);
            entry
        }))
    });
    Some(Product {
        centre: Points { re: re?, im },
        relative: Magnitude::ZERO,
        absolute: Some(absolute),
    })
}

fn product(
    a: &Points<BigFloat>,
    b: &Points<BigFloat>,
    reach: usize,
    effort: Effort,
) -> Product<BigFloat> {
    (a.is_finite() && b.is_finite())
        .then(|| sliced_product(a, b, reach, effort))
        .flatten()
        .unwrap_or_else(|| {
            let re = Matrix::filled(a.rows(), b.columns(), BigFloat::from_f64(f64::NAN));
            Product {
                centre: Points { re, im: None },
                relative: Magnitude::UNBOUNDED,
                absolute: None,
            }
        })
}

pub(super) struct Sliced;

impl Kernel<BigFloat> for Sliced {
    fn product(
        &self,
        a: &Points<BigFloat>,
        b: &Points<BigFloat>,
        effort: Effort,
    ) -> Product<BigFloat> {
        product(a, b, 2 * effort.precision.bits() as usize + 4096, effort)
    }

    fn approximate_product(
        &self,
        a: &Points<BigFloat>,
        b: &Points<BigFloat>,
        effort: Effort,
    ) -> Points<BigFloat> {
        product(a, b, 0, effort).centre
    }

    fn correction(
        &self,
        a: &Points<BigFloat>,
        b: &Points<BigFloat>,
        effort: Effort,
    ) -> Product<BigFloat> {
        product(
            a,
            b,
            effort.precision.bits() as usize,
            Effort { precision: Precision::BINARY64, ..effort },
        )
    }

    fn bound_product(
        &self,
        a: &Matrix<Magnitude>,
        b: &Matrix<Magnitude>,
        _: Spread,
        threads: Threads,
    ) -> Matrix<Magnitude> {
        a.times_up(b, threads)
    }

    fn guard_bits(&self) -> u32 {
        GUARD
    }
}
