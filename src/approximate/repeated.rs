//! Mending the vectors of repeated conjugate pairs. faer's real solver divides by a singular 2 × 2
//! block there, and can return vectors with no correct digit.

use faer::c64;

use super::solvers::Solvers;
use crate::matrix::{Context, Matrix, Points, largest};

/// Values count as repeated within this share of their size, and a vector as wrong if its
/// residual has this share of the largest entry.
const TOLERANCE: f64 = 1e-10;
/// The shift of the inverse iteration moves by this share.
const NUDGE: f64 = 1e-13;
/// Each vector costs an inverse, or about a fifth of the solver's time.
const MOST_MENDED: usize = 8;

/// Gives each wrong vector of a real matrix three steps of inverse iteration. The vectors are in real
/// block form.
pub(super) fn mend(
    a: &Points<f64>,
    values: &[c64],
    vectors: &mut Matrix<f64>,
    solvers: &dyn Solvers<f64>,
    context: &Context<f64>,
) {
    let is_repeated = |j: &usize| {
        let reach = TOLERANCE.powi(2) * values[*j].norm_sqr();
        values[..*j].iter().any(|earlier| (earlier - values[*j]).norm_sqr() < reach)
    };
    let firsts = (0..values.len()).filter(|&j| values[j].im != 0.0).step_by(2);
    let repeated = Vec::from_iter(firsts.filter(|j| j + 1 < values.len()).filter(is_repeated));
    if repeated.is_empty() {
        return;
    }
    let seconds = Vec::from_iter(repeated.iter().map(|j| j + 1));
    let x = Points { re: vectors.select(&repeated), im: Some(vectors.select(&seconds)) };
    let (image, order) = (context.approximate_product(a, &x), a.rows());
    let tolerance = TOLERANCE * largest(a.magnitudes(context.threads).as_slice());
    let is_wrong = |&(c, &j): &(usize, &usize)| {
        let residual = (0..order).map(|i| (image.get(i, c) - x.get(i, c) * values[j]).l1_norm());
        residual.sum::<f64>() > tolerance * (0..order).map(|i| x.get(i, c).l1_norm()).sum::<f64>()
    };
    let wrong = Vec::from_iter(repeated.iter().enumerate().filter(is_wrong));
    if wrong.len() > MOST_MENDED {
        return;
    }
    for (c, &j) in wrong {
        // An exact eigenvalue would leave nothing to invert.
        let (mut shifted, shift) = (a.clone(), values[j] * (1.0 + NUDGE));
        (0..order).for_each(|i| shifted.set(i, i, a.get(i, i) - shift));
        let Some(inverse) = solvers.inverse(&shifted, context) else { continue };
        let step = |x: Points<f64>| context.approximate_product(&inverse, &x);
        let mended = step(step(step(x.select(&[c]))));
        for (column, plane) in (j..).zip(mended.planes()) {
            vectors.column_mut(column).copy_from_slice(plane.as_slice());
        }
    }
}
