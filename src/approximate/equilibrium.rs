//! Balancing to convergence.
//!
//! Sweeps stall on a banded matrix, whose rows and columns look balanced one by one. This minimises
//! Σ |aᵢⱼ|² 4^(xⱼ − xᵢ) over i ≠ j instead. The function is convex and its Hessian is a graph
//! Laplacian, so Newton's method needs few steps. For an irreducible matrix the minimum does not
//! depend on how the matrix was scaled.

use super::positive::PositiveFactors;
use crate::matrix::{Matrix, Points, largest};
use crate::scalar::{Bound, Float};

/// An entry within 2 to this power of the largest in its matrix counts as large.
const LARGE_BITS: i64 = 10;
const NEWTON_STEPS: usize = 40;
/// The exponents are rounded to integers, so steps below this change nothing.
const TOLERANCE: f64 = 0.05;
/// This share of its diagonal makes the Laplacian definite, and is below its other eigenvalues.
const GROUNDING: f64 = 1e-11;
/// Exponents that vary by no more than this are not worth a second proof.
const NEGLIGIBLE_SPREAD: f64 = 6.0;

/// Whether three quarters of the entries are large. No scaling can gain much then.
pub(crate) fn is_dense<F: Float>(a: &Points<F>) -> bool {
    let is_dense = |plane: &Matrix<F>| {
        let sizes = plane.as_slice().iter().map(F::abs_up);
        let column_top = |column: &[F]| largest(&Vec::from_iter(column.iter().map(F::abs_up)));
        let threshold = F::Bound::largest(plane.columns().map(column_top)).scale_up(-LARGE_BITS);
        4 * sizes.filter(|size| *size > threshold).count() > 3 * plane.as_slice().len()
    };
    a.planes().all(is_dense)
}

/// The entries off the diagonal, as row, column and the binary logarithm of their size.
struct Graph(Vec<(usize, usize, f64)>);

impl Graph {
    fn logarithms<'a>(&'a self, x: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.0.iter().map(|&(i, j, size)| 2.0 * (size + x[j] - x[i]))
    }

    /// The squares of the scaled entries, divided by 2 to the returned power.
    fn weights(&self, x: &[f64]) -> (Vec<f64>, f64) {
        let top = self.logarithms(x).fold(f64::MIN, f64::max);
        (self.logarithms(x).map(|size| (size - top).exp2()).collect(), top)
    }

    /// The logarithm of the function to minimise.
    fn objective(&self, x: &[f64]) -> f64 {
        let (weights, top) = self.weights(x);
        top + weights.iter().sum::<f64>().log2()
    }

    fn newton_step(&self, x: &[f64]) -> Option<Vec<f64>> {
        let (mut laplacian, mut descent) =
            (Matrix::filled(x.len(), x.len(), 0.0), vec![0.0; x.len()]);
        for (&(i, j, _), weight) in self.0.iter().zip(self.weights(x).0) {
            for (a, b, sign) in [(i, j, 1.0), (j, i, -1.0)] {
                laplacian[(a, b)] -= weight;
                laplacian[(a, a)] += weight * (1.0 + GROUNDING);
                descent[a] += sign * weight / 4f64.ln();
            }
        }
        (0..x.len()).for_each(|i| laplacian[(i, i)] += f64::MIN_POSITIVE);
        Some(PositiveFactors::new(laplacian)?.solve(descent))
    }

    /// Far from the minimum one exponential dominates, and Newton's step is much too short.
    fn search_line(&self, x: &[f64], step: &[f64]) -> Option<Vec<f64>> {
        let at = |length: f64| Vec::from_iter(x.iter().zip(step).map(|(x, d)| x + length * d));
        let (start, objective) = (self.objective(x), |length| self.objective(&at(length)));
        let mut length = (0..20).map(|k| 0.5f64.powi(k)).find(|t| objective(*t) <= start)?;
        while objective(2.0 * length) < objective(length) - f64::EPSILON.sqrt() {
            length *= 2.0;
        }
        Some(at(length))
    }
}

/// Exponents that make |aᵢⱼ| = |aⱼᵢ| along a spanning forest. That is the minimum if any scaling
/// makes the sizes symmetric, as for every tridiagonal matrix.
fn symmetrising(order: usize, size: impl Fn(usize, usize) -> Option<f64>) -> Vec<f64> {
    let mut x = vec![None; order];
    for root in 0..order {
        let mut queue = Vec::from_iter(x[root].is_none().then_some((root, 0.0)));
        x[root].get_or_insert(0.0);
        while let Some((j, level)) = queue.pop() {
            for (i, other) in x.iter_mut().enumerate().filter(|(_, other)| other.is_none()) {
                *other = size(i, j).and_then(|there| Some(level + (there - size(j, i)?) / 2.0));
                queue.extend(other.map(|other| (i, other)));
            }
        }
    }
    x.into_iter().flatten().collect()
}

/// The exponents at the minimum for an irreducible matrix, unless those of `start` are as good.
pub(crate) fn equilibrate<B: Bound>(sizes: &Matrix<B>, start: &[i64]) -> Option<Vec<i64>> {
    let order = start.len();
    let size = |i: usize, j: usize| {
        let (digits, exponent) = sizes[(i, j)].split();
        let logarithm = || digits.log2() + (exponent + start[j] - start[i]) as f64;
        (i != j && digits.is_normal()).then(logarithm)
    };
    let places = (0..order).flat_map(|j| (0..order).map(move |i| (i, j)));
    let graph = Graph(places.filter_map(|(i, j)| Some((i, j, size(i, j)?))).collect());
    let (unchanged, symmetric) = (vec![0.0; order], symmetrising(order, size));
    let is_better = graph.objective(&symmetric) < graph.objective(&unchanged);
    let mut x = if is_better { symmetric } else { unchanged };
    for _ in 0..NEWTON_STEPS {
        let step = graph.newton_step(&x).filter(|step| spread(step) > TOLERANCE);
        let Some(next) = step.and_then(|step| graph.search_line(&x, &step)) else { break };
        x = next;
    }
    let rounded =
        x.iter().zip(start).map(|(exponent, start)| start + (exponent - x[0]).round() as i64);
    (NEGLIGIBLE_SPREAD..f64::from(i32::MAX)).contains(&spread(&x)).then(|| rounded.collect())
}

fn spread(x: &[f64]) -> f64 {
    x.iter().copied().fold(f64::MIN, f64::max) - x.iter().copied().fold(f64::MAX, f64::min)
}
