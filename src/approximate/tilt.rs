//! Discs around real intervals, and diagonal scalings, under which two 2-norms have a small product.
//!
//! The interval from −p to p lies in the disc around i p sinh h of radius p cosh h, for any h. With
//! one h for each wide entry, M moves to M + i P sinh H, and its radii become S = P cosh H. This
//! minimises ‖L W R‖ ‖R⁻¹ S L⁻¹‖ over L, R and H, where W is the inverse of the moved M.

use num_complex::Complex;

use super::descent::{Slope, descend};
use super::solvers;
use crate::matrix::{Context, Matrix, Options, Points};
use crate::scalar::{Ball, Precision};

type Z = Complex<f64>;

/// The 2-norm is not smooth. The Schatten norm with about 2 to this power as its exponent is.
const SMOOTHNESS: usize = 7;
/// The search ends once the product is below this, which leaves room for an arc.
const AMPLE: f64 = 0.95;
/// The estimate of the product must be below this for its proof to pass.
const ENOUGH: f64 = 0.992;
const STEPS: usize = 300;
/// The pace of the search is that of so many steps. Once the product is small enough, it goes on only
/// for this much more.
const PACE: usize = 12;
const LEAST_GAIN: f64 = 0.005;

/// The diagonals L and R, and the imaginary parts that are added to M.
#[derive(Clone)]
pub(crate) struct NormWeights {
    pub left: Vec<f64>,
    pub right: Vec<f64>,
    pub tilt: Option<Matrix<f64>>,
}

/// A smooth stand-in for the 2-norm of a matrix N.
struct SmoothNorm {
    logarithm: f64,
    /// That logarithm changes by Re Σ conj(`gradient`) dN.
    gradient: Matrix<Z>,
    /// About the 2-norm itself.
    estimate: f64,
}

/// With H = Nᴴ N, it is a root of the trace of a high power of H.
fn smooth_norm(n: &Matrix<Z>, context: &Context<f64>) -> SmoothNorm {
    let points = Points::from_matrix(n);
    let mut power = context.approximate_product(&points.adjoint(), &points);
    let (mut logarithm, mut exponent) = (0.0, 1.0);
    for _ in 1..SMOOTHNESS {
        let trace = trace(&power);
        power = power.map_planes(|plane| plane.map(|entry| entry / trace));
        power = context.approximate_product(&power, &power);
        (logarithm, exponent) = (2.0 * (logarithm + trace.ln()), 2.0 * exponent);
    }
    let image = context.approximate_product(&points, &power).to_matrix();
    let next_trace: f64 =
        image.as_slice().iter().zip(n.as_slice()).map(|(a, b)| (a.conj() * b).re).sum();
    SmoothNorm {
        logarithm: (logarithm + next_trace.ln()) / (2.0 * exponent + 2.0),
        gradient: image.map(|entry| entry / next_trace),
        estimate: (next_trace / trace(&power)).sqrt(),
    }
}

fn trace(matrix: &Points<f64>) -> f64 {
    (0..matrix.rows()).map(|i| matrix.re[(i, i)]).sum()
}

/// A point of the search lists log L, log R, and then each h over `unit`.
struct Problem<'a> {
    m: &'a Matrix<Z>,
    radii: &'a Matrix<f64>,
    wide: Vec<(usize, usize)>,
    /// It gives all the h together about the weight of one diagonal.
    unit: f64,
    context: Context<f64>,
}

impl Problem<'_> {
    fn point(&self, NormWeights { left, right, tilt }: &NormWeights) -> Vec<f64> {
        let angle = |&place: &(usize, usize)| {
            tilt.as_ref().map_or(0.0, |tilt| (tilt[place] / self.radii[place]).asinh() / self.unit)
        };
        left.iter()
            .chain(right)
            .map(|weight| weight.ln())
            .chain(self.wide.iter().map(angle))
            .collect()
    }

    /// The slope of the smooth product's logarithm, about the true product, and the weights.
    fn at(&self, point: &[f64]) -> Option<(Slope, f64, NormWeights)> {
        let (order, context) = (self.m.nrows(), &self.context);
        let [left, right] = [0, order]
            .map(|first| Vec::from_iter(point[first..first + order].iter().map(|x| x.exp())));
        let (mut tilt, mut spread) = (self.radii.clone(), self.radii.clone());
        for (&place, angle) in self.wide.iter().zip(&point[2 * order..]) {
            let growth = (angle * self.unit).exp();
            tilt[place] *= (growth - growth.recip()) / 2.0;
            spread[place] *= (growth + growth.recip()) / 2.0;
        }
        let moved =
            Points::from_fn(order, order, |i, j| self.m[(i, j)] + Z::new(0.0, tilt[(i, j)]));
        let w = solvers().inverse(&moved, context)?;
        let n = Matrix::from_fn(order, order, |i, j| w.get(i, j) * left[i] * right[j]);
        let t = Matrix::from_fn(order, order, |i, j| Z::from(spread[(i, j)] / right[i] / left[j]));
        let (of_n, of_t) = (smooth_norm(&n, context), smooth_norm(&t, context));

        let mut gradient = vec![0.0; 2 * order];
        let share_of_t = |place: (usize, usize)| of_t.gradient[place].re * t[place].re;
        for (j, i) in (0..order).flat_map(|j| (0..order).map(move |i| (j, i))) {
            let share = (of_n.gradient[(i, j)].conj() * n[(i, j)]).re - share_of_t((j, i));
            gradient[i] += share;
            gradient[order + j] += share;
        }
        // dW = −W dM W.
        let middle =
            Points::from_fn(order, order, |i, j| of_n.gradient[(j, i)].conj() * right[i] * left[j]);
        let pull = context.approximate_product(&context.approximate_product(&w, &middle), &w);
        gradient.extend(self.wide.iter().map(|&(i, j)| {
            let by_spread = share_of_t((i, j)) * tilt[(i, j)] / spread[(i, j)];
            self.unit * (pull.get(j, i).im * spread[(i, j)] + by_spread)
        }));
        let slope = Slope { value: of_n.logarithm + of_t.logarithm, gradient };
        Some((slope, of_n.estimate * of_t.estimate, NormWeights { left, right, tilt: Some(tilt) }))
    }
}

/// Weights under which the product seems to be below 1 for M with these real radii, and the number of
/// steps that the search from `start` took.
pub(crate) fn tilted_weights(
    m: &Matrix<Z>,
    radii: &Matrix<f64>,
    start: &NormWeights,
) -> (Option<NormWeights>, usize) {
    let places = (0..m.nrows()).flat_map(|j| (0..m.nrows()).map(move |i| (i, j)));
    let wide = Vec::from_iter(places.filter(|place| radii[*place] > 0.0));
    let unit = (wide.len() as f64 / m.nrows() as f64).sqrt();
    let context = Context::new::<Ball>(&Options::new().threads(1), Precision::BINARY64);
    let problem = Problem { m, radii, wide, unit, context };

    let (mut best, mut least, mut record) = (None, f64::INFINITY, Vec::new());
    descend(problem.point(start), |point| {
        let (slope, product, weights) = problem.at(point)?;
        if product < least {
            (best, least) = (Some(weights), product);
        }
        record.push(least);
        may_gain(&record).then_some(slope)
    });
    (best.filter(|_| least < ENOUGH), record.len())
}

/// Whether another step seems worth its cost, from the least product after each step so far.
fn may_gain(record: &[f64]) -> bool {
    let (steps, least) = (record.len(), record[record.len() - 1]);
    if least <= AMPLE || steps >= STEPS {
        return false;
    }
    let Some(earlier) = steps.checked_sub(1 + PACE) else { return true };
    // The pace falls, so the steps that are left count half.
    let gain = (record[earlier] - least) / PACE as f64 * (STEPS - steps) as f64 / 2.0;
    gain >= if least < ENOUGH { LEAST_GAIN } else { least - ENOUGH }
}
