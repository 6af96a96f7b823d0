//! Products with a small right factor, whose radii come from lengths alone (Lemma 7).
//!
//! That takes one product and no pass over its error terms. Where a few digits are enough, the
//! product is formed in single precision.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, Par};

use super::norms::{NORMS_FROM, Norms};
use super::single::{self, DEPTHS};
use super::sums::{MODERATE, gamma, most, rounded_product, terms};
use crate::matrix::backend::Factor;
use crate::matrix::kernel::Digits;
use crate::matrix::{Discs, Matrix, Points, Threads, view};
use crate::scalar::{Bound, UNIT_ROUNDOFF, power_of_two};

/// Singles are summed in runs of this length, which shortens their γ.
const RUN: usize = 128;
/// The columns that are rounded to singles at a time.
const PANEL: usize = 256;
/// No row may be shorter than this share of the longest, or its radii would be those of underflow.
const SHORTEST_ROW: f64 = 1e-12;
/// The mean radius may be this share of the largest entry of A.
const INVISIBLE: f64 = 4.0 * UNIT_ROUNDOFF;

/// A B from singles, after scaling A and B by 2 to minus these exponents.
fn in_singles(
    (a, a_exponent): (&Points<f64>, i64),
    (b, b_exponent): (&Points<f64>, i64),
    threads: Threads,
) -> Points<f64> {
    let (rows, depth, columns) = (a.rows(), a.columns(), b.columns());
    let left = a.map_planes(|plane| single::rounded(plane.as_slice(), rows, a_exponent));
    let factor = power_of_two(a_exponent + b_exponent);
    let mut product = Points::zeros(rows, columns, a.im.is_some() || b.im.is_some());
    let threads = threads.for_work(rows * depth * columns / 2);
    let width = columns.div_ceil(columns.div_ceil(PANEL).next_multiple_of(threads.count()));
    let mut im_panels = product.im.as_mut().map(|im| im.panels_mut(width));
    let panels = product.re.panels_mut(width).enumerate();
    let panels = panels.map(|panel| (panel, im_panels.as_mut().and_then(Iterator::next)));
    threads.for_each(panels, |((panel, re), im)| {
        let (count, mut singles) = (re.len() / rows, vec![0.0f32; re.len()]);
        let right = b.map_planes(|plane| {
            let entries = &plane.as_slice()[panel * width * depth..][..count * depth];
            single::rounded(entries, depth, b_exponent)
        });
        for (sums, terms) in std::iter::once(re).chain(im).zip(terms(&left, &right)) {
            for (sign, a, b) in terms.into_iter().flatten() {
                for start in (0..depth).step_by(RUN) {
                    let run = RUN.min(depth - start);
                    let target = MatMut::from_column_major_slice_mut(&mut singles, rows, count);
                    let (a, b) = (view(a).subcols(start, run), view(b).subrows(start, run));
                    matmul(target, Accum::Replace, a, b, 1.0, Par::Seq);
                    for (sum, single) in sums.iter_mut().zip(&singles) {
                        *sum += f64::from(*single) * (sign * factor);
                    }
                }
            }
        }
    });
    product
}

/// Encloses A B for every member of B. It declines unless the rows of A are evenly spread and the
/// radii are about as small as the rounding of A's largest entry. So B should be small beside 1.
pub(super) fn product(
    a: &Points<f64>,
    b: Factor<'_, f64>,
    digits: Digits,
    threads: Threads,
) -> Option<Discs<f64>> {
    let (depth, count) = (a.columns(), b.centre.columns());
    if depth.min(count) < NORMS_FROM {
        return None;
    }
    let (rows, columns) = (Norms::of_rows(a.planes()), Norms::of_columns(b.centre.planes()));
    let (longest_row, longest_column) = (rows.longest(), columns.longest());
    let is_even =
        rows.are_even() && rows.lengths.iter().all(|row| *row > SHORTEST_ROW * longest_row);
    if !(is_even && MODERATE.contains(&longest_row) && MODERATE.contains(&longest_column)) {
        return None;
    }
    let (a_exponent, b_exponent) = (longest_row.split().1, longest_column.split().1);
    let is_single = digits == Digits::Few && DEPTHS.contains(&depth);
    let both_complex = a.im.is_some() && b.centre.im.is_some();
    let (relative, lost_in_a_term) = if is_single {
        // One more rounding pays for adding the runs in doubles.
        (single::gamma_of_singles(RUN + 1), power_of_two(a_exponent + b_exponent - 144))
    } else {
        // No test can detect the loss of this underflow, as that within the lengths is far larger.
        (gamma(2 * depth), 4.0 * f64::from_bits(1))
    };
    let relative = if both_complex { 2.0 * relative } else { relative };
    let mut weights = Vec::from_iter(columns.lengths.iter().map(|length| length.mul_up(relative)));
    if let Some(radius) = b.radius {
        for (weight, length) in weights.iter_mut().zip(Norms::of_columns([radius]).lengths) {
            *weight = weight.add_up(length);
        }
    }
    let mean_radius = longest_row * weights.iter().sum::<f64>() / count as f64;
    let is_invisible = mean_radius <= INVISIBLE * f64::largest(a.planes().map(most));
    if !is_invisible {
        return None;
    }
    let centre = if is_single {
        in_singles((a, a_exponent), (b.centre, b_exponent), threads)
    } else {
        rounded_product(a, b.centre, threads)
    };
    let radii = weights.iter().zip(&columns.lengths).map(|(weight, length)| {
        let lost = if *length == 0.0 { 0.0 } else { depth as f64 * lost_in_a_term };
        rows.lengths.iter().map(move |row| row.mul_up(*weight).add_up(lost))
    });
    let radius = Some(Matrix::from_columns(a.rows(), radii));
    Some(Discs { real: b.real && a.im.is_none(), centre, radius })
}
