//! Regions for the eigenvalues of any matrix of bounded entries, in O(n²).
//!
//! **Theorem** (Gershgorin, with weights). For any x > 0, the discs around the diagonal entries
//! mᵢᵢ with radii Σⱼ≠ᵢ |mᵢⱼ| xⱼ / xᵢ cover the spectrum, and a connected component of k discs holds
//! exactly k eigenvalues. Every disc lies within max (|M| x)ᵢ / xᵢ of zero: this Collatz-Wielandt
//! quotient bounds the Perron root of |M|, and equals it for the best x.

use num_traits::Zero;

use super::problem::Problem;
use crate::approximate::perron_weights;
use crate::eigen::certificate::{Findings, Partition, Region};
use crate::matrix::perron::{quotient, radii};
use crate::matrix::{Context, Discs, Threads};
use crate::scalar::{Ball, Bound, Float, RigorousScalar};
use crate::solve::enclose_solution;

/// One disc is easier to use than a union, and is kept unless it is this many times wider.
const UNION_GAIN: f64 = 1.25;

/// Whether every member is triangular, so that its eigenvalues are its diagonal entries.
pub(crate) fn is_triangular<F: Float>(matrix: &Discs<F>) -> bool {
    let below = || (0..matrix.rows()).flat_map(|j| (j + 1..matrix.rows()).map(move |i| (i, j)));
    below().all(|(i, j)| matrix.get(i, j).is_zero())
        || below().all(|(i, j)| matrix.get(j, i).is_zero())
}

/// A partition of the eigenvalues of `matrix` + `shift` I. The shift should be near them.
pub(super) fn enclose<F: Float>(matrix: &Discs<F>, shift: &Ball<F>) -> Partition<F> {
    let order = matrix.rows();
    let partition = |radii: Vec<F::Bound>| {
        let disc =
            |(i, radius)| Region::new(vec![(matrix.get(i, i) + shift.clone()).inflate(radius)], 1);
        Partition::new(radii.into_iter().enumerate().map(disc).collect())
    };
    if is_triangular(matrix) {
        return partition(vec![Bound::ZERO; order]);
    }
    let columns = matrix.magnitudes(Threads::ONE);
    let (rows, equal) = (columns.transpose(), vec![F::Bound::ONE; order]);
    let weights = perron_weights(&rows, 2.0 * f64::from(matrix.precision().bits()));
    let weights = Vec::from_iter(weights.iter().map(|weight| weight.larger(Bound::ZERO)));
    let perron = quotient(&rows, &weights);
    let choices = [radii(&rows, &weights), radii(&rows, &equal), radii(&columns, &equal)];
    let union = choices.map(partition).into_iter().reduce(Partition::finer);
    let is_better = |union: &Partition<F>| {
        let widest =
            F::Bound::largest(union.regions().iter().flat_map(Region::discs).map(Ball::radius));
        union.regions().len() > 1 || widest.mul_up(F::Bound::new(UNION_GAIN)) < perron
    };
    union
        .filter(is_better)
        .unwrap_or_else(|| Partition::new(vec![Region::new(vec![shift.inflate(perron)], order)]))
}

/// Gershgorin's partition, shifted by the mean of the diagonal unless the diagonal is the answer.
fn around_mean<F: Float>(matrix: &Discs<F>) -> Partition<F> {
    if is_triangular(matrix) {
        return enclose(matrix, &num_traits::zero());
    }
    let trace: num_complex::Complex<F> = (0..matrix.rows()).map(|i| matrix.centre.get(i, i)).sum();
    let (shift, mut shifted) =
        (Ball::at(trace.unscale(F::from_f64(matrix.rows() as f64))), matrix.clone());
    (0..matrix.rows()).for_each(|i| shifted.set(i, i, matrix.get(i, i) - shift.clone()));
    enclose(&shifted, &shift)
}

/// The discs of the matrix itself, or of an enclosure of B⁻¹ A if there is one.
pub(crate) fn prove<F: Float>(problem: &Problem<F>, context: &Context<F>) -> Option<Findings<F>> {
    let partition = match &problem.b {
        Some(b) if b.rows() == 1 && b.get(0, 0).is_certainly_nonzero() => {
            Partition::new(vec![Region::new(vec![problem.a.get(0, 0) / b.get(0, 0)], 1)])
        }
        Some(b) => around_mean(&enclose_solution(b, &problem.a, context).ok()?),
        None => around_mean(&problem.a),
    };
    Some(Findings::of(&problem.subject, partition))
}
