//! Which unknowns keep a test from passing: their shares in the Perron root that must be below 1.

use num_complex::Complex;

use super::model::{Z, excess, outward, unit};
use crate::approximate::Decomposition;
use crate::family::Unknown;
use crate::matrix::{Matrix, Threads};
use crate::robust::dominance::Obstacle;
use crate::robust::guidance::View;
use crate::robust::resolvent::Sample;
use crate::scalar::{Bound, Float};

const POWER_STEPS: usize = 6;
/// No unknown has less than this share of the largest weight, so that each is halved in the end.
pub(super) const LEAST_WEIGHT: f64 = 1e-9;
/// Dominance has almost no diagonal, so its power method cycles unless each step keeps this much.
const KEPT: f64 = 0.25;

pub(super) struct Blame {
    pub root: f64,
    /// For each coordinate of the cell. They add up to about the root.
    pub shares: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn in_doubles<B: Bound>(sizes: &Matrix<B>) -> Matrix<f64> {
    sizes.map(|size| size.to_f64_up())
}

pub(super) fn near<F: Float>(z: &Complex<F>) -> Z {
    Z::new(z.re.approximate(), z.im.approximate())
}

/// About the Perron root, and its left and right vectors, whose product is 1. Each step keeps this
/// share of the last vector, which stops a cycle.
fn perron(k: &Matrix<f64>, kept: f64) -> (f64, Vec<f64>, Vec<f64>) {
    let vector = |k: &Matrix<f64>| {
        (0..POWER_STEPS).fold(vec![1.0; k.nrows()], |x, _| {
            let image = k.apply_up(&x);
            let largest = |x: &[f64]| x.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            let (size, old_size) = (largest(&image), largest(&x));
            image.iter().zip(x).map(|(new, old)| new / size + kept * old / old_size).collect()
        })
    };
    let (mut left, right) = (vector(&k.transpose()), vector(k));
    let product = dot(&left, &right);
    left.iter_mut().for_each(|weight| *weight /= product);
    (dot(&left, &k.apply_up(&right)), left, right)
}

impl<F: Float> View<'_, F> {
    /// The unknowns of the entries, each with how far it moves within the cell.
    fn entries(&self) -> impl Iterator<Item = (&Unknown, f64)> {
        let radii = self.working.encloser.radii.iter().zip(self.sides);
        let radii =
            radii.map(|(radius, side)| radius.magnitude().to_f64_up() * self.factor * side.1);
        self.working.unknowns().all.iter().zip(radii)
    }

    /// The places that an unknown moves, and in which direction.
    fn places(&self, unknown: &Unknown) -> impl Iterator<Item = ((usize, usize), Z)> + use<F> {
        let ((i, j), unit) = (unknown.place, unit(unknown));
        let has_mirror = self.working.unknowns().hermitian && i != j;
        std::iter::once(((i, j), unit)).chain(has_mirror.then_some(((j, i), unit.conj())))
    }

    /// Adds the `remainder` to these shares of all coordinates. It is of the second order, and is
    /// laid at the door of the widest parameters.
    fn blame(&self, root: f64, mut shares: Vec<f64>, remainder: f64) -> Blame {
        let first = self.working.unknowns().all.len();
        let widths: f64 = self.sides[first..].iter().map(|side| side.1).sum();
        for (share, side) in shares.iter_mut().zip(self.sides).skip(first) {
            *share += remainder * side.1 / widths;
        }
        Blame { root, shares }
    }
}

/// The shares in the K of a sample of the resolvent.
pub(super) fn blame_sample<F: Float>(cell: &View<'_, F>, sample: &Sample<F>) -> Blame {
    let (root, left, right) = perron(&in_doubles(sample.k()), LEAST_WEIGHT);
    let rows = in_doubles(&sample.w().magnitudes(Threads::ONE)).transpose().apply_up(&left);
    let of_entry = |(unknown, radius): (&Unknown, f64)| {
        let weight: f64 = cell.places(unknown).map(|((i, j), _)| rows[i] * right[j]).sum();
        weight * radius * sample.coefficients()[unknown.matrix].magnitude().to_f64_up()
    };
    let weigh = |share: &Matrix<F::Bound>| dot(&left, &in_doubles(share).apply_up(&right));
    let (of_parameters, of_terms) =
        sample.shares()[1..].split_at(cell.working.unknowns().parameters());
    let shares = cell.entries().map(of_entry).chain(of_parameters.iter().map(weigh)).collect();
    cell.blame(root, shares, of_terms.iter().chain(&sample.shares()[..1]).map(weigh).sum())
}

/// The shares in how far the whole matrix moves, seen in its eigenbasis.
pub(super) fn blame_motion<F: Float>(cell: &View<'_, F>, guess: &Decomposition<F>) -> Blame {
    let Decomposition { values, x, w } = guess;
    let rows = in_doubles(&w.magnitudes(Threads::ONE)).transpose().row_sums();
    let columns = in_doubles(&x.magnitudes(Threads::ONE)).row_sums();
    let weights = [1.0, values.iter().map(|z| near(z).norm()).fold(0.0, f64::max)];
    let of_entry = |(unknown, radius): (&Unknown, f64)| {
        radius
            * weights[unknown.matrix]
            * cell.places(unknown).map(|((i, j), _)| rows[i] * columns[j]).sum::<f64>()
    };
    let of_slopes = Vec::from_iter(cell.form.slopes().map(|slope| {
        let sizes = slope.project(w, x, values, &cell.working.context).magnitudes(Threads::ONE);
        in_doubles(&sizes).as_slice().iter().sum::<f64>()
    }));
    let (of_parameters, of_terms) = of_slopes.split_at(cell.working.unknowns().parameters());
    let matrices = std::iter::once(&cell.form.a).chain(&cell.form.b).zip(weights);
    let of_radii = matrices.filter_map(|(matrix, weight)| {
        Some(weight * dot(&rows, &in_doubles(matrix.centre.radius.as_ref()?).apply_up(&columns)))
    });
    let remainder = of_radii.chain(of_terms.iter().copied()).sum::<f64>();
    let shares = Vec::from_iter(cell.entries().map(of_entry).chain(of_parameters.iter().copied()));
    cell.blame(remainder + shares.iter().sum::<f64>(), shares, remainder)
}

/// A test of dominance in doubles. Its *sources* are the unknowns of the entries, and then the slopes.
struct Dominance<'a, F: Float> {
    cell: &'a View<'a, F>,
    obstacle: &'a Obstacle<F>,
    x: Matrix<Z>,
    w: Matrix<Z>,
    /// For each eigenvalue, what a move of A and one of B are multiplied by.
    factors: [Vec<Z>; 2],
}

impl<F: Float> Dominance<'_, F> {
    /// How far each source, in its column, moves each eigenvalue in its direction.
    fn motions(&self, directions: &[Z]) -> Matrix<f64> {
        let (Self { cell, obstacle, x, w, factors }, order) = (self, directions.len());
        let of_entry = |(unknown, radius): (&Unknown, f64)| {
            Vec::from_iter((0..order).map(|k| {
                let slope: Z =
                    cell.places(unknown).map(|((i, j), unit)| w[(k, i)] * x[(j, k)] * unit).sum();
                (directions[k] * factors[unknown.matrix][k] * slope).re.abs() * radius
            }))
        };
        let of_slopes = obstacle.slopes.iter().map(|slope| {
            Vec::from_iter(
                (0..order).map(|k| (directions[k] * near(&slope.centre.get(k, k))).re.abs()),
            )
        });
        Matrix::from_columns(order, cell.entries().map(of_entry).chain(of_slopes))
    }

    /// What each source adds off the diagonal, between these two vectors.
    fn couplings(&self, left: &[f64], right: &[f64]) -> Vec<f64> {
        let size = |z: &Z| z.norm_sqr().sqrt();
        let (w, x) = (self.w.map(size), self.x.map(size));
        let factors = self.factors.each_ref().map(|all| Vec::from_iter(all.iter().map(size)));
        let of_entry = |(unknown, radius): (&Unknown, f64)| {
            let of_place = |((i, j), _)| {
                let (mut rows, mut columns, mut diagonal) = (0.0, 0.0, 0.0);
                for k in 0..left.len() {
                    let row = left[k] * w[(k, i)];
                    let column = right[k] * x[(j, k)] * factors[unknown.matrix][k];
                    (rows, columns, diagonal) =
                        (rows + row, columns + column, diagonal + row * column);
                }
                rows * columns - diagonal
            };
            radius * self.cell.places(unknown).map(of_place).sum::<f64>()
        };
        let of_slopes = self.obstacle.slopes.iter().map(|slope| {
            let mut sizes = in_doubles(&slope.magnitudes(Threads::ONE));
            (0..left.len()).for_each(|k| sizes[(k, k)] = 0.0);
            dot(left, &sizes.apply_up(right))
        });
        self.cell.entries().map(of_entry).chain(of_slopes).collect()
    }
}

/// The shares in the test by dominance, unless the centre of the cell itself fails.
///
/// That test passes if this matrix has a Perron root below 1. Its diagonal is the motion of each
/// eigenvalue towards the boundary, and the rest is their coupling. Each row is divided by the
/// distance that the eigenvalue would keep without that motion.
pub(super) fn blame_dominance<F: Float>(
    cell: &View<'_, F>,
    obstacle: &Obstacle<F>,
) -> Option<Blame> {
    let values = Vec::from_iter(obstacle.diagonal.iter().map(|entry| near(entry.centre.centre())));
    let sided = || obstacle.diagonal.iter().map(|entry| entry.side).zip(&values);
    let gaps = Vec::from_iter(sided().map(|(side, z)| -excess(side, z)));
    if !gaps.iter().all(|gap| *gap > 0.0) {
        return None;
    }
    let order = values.len();
    let [x, w] = [&obstacle.x, &obstacle.w].map(|points| points.to_matrix().map(near));
    let factors = [vec![Z::ONE; order], obstacle.shifts.iter().map(near).collect()];
    let test = Dominance { cell, obstacle, x, w, factors };

    let motions = test.motions(&Vec::from_iter(sided().map(|(side, z)| outward(side, *z))));
    let motion = motions.row_sums().into_iter().zip(&obstacle.diagonal);
    let motion = Vec::from_iter(motion.map(|(sum, entry)| sum + entry.centre.radius().to_f64_up()));
    let distance =
        |k: usize| gaps[k].max(obstacle.distances[k].to_f64_up() + motion[k].min(gaps[k]));
    let distances = Vec::from_iter((0..order).map(distance));
    let matrix = Matrix::from_fn(order, order, |i, j| {
        (if i == j { motion[i] } else { obstacle.sizes[(i, j)].to_f64_up() }) / distances[i]
    });

    let (root, left, right) = perron(&matrix, KEPT);
    let left =
        Vec::from_iter(left.iter().zip(&distances).map(|(weight, distance)| weight / distance));
    let both = Vec::from_iter(left.iter().zip(&right).map(|(left, right)| left * right));
    let couplings = test.couplings(&left, &right).into_iter();
    let shares =
        couplings.zip(motions.columns()).map(|(coupling, motion)| coupling + dot(&both, motion));
    let shares = Vec::from_iter(shares.take(cell.sides.len()));
    let remainder = (root - shares.iter().sum::<f64>()).max(0.0);
    root.is_finite().then(|| cell.blame(root, shares, remainder))
}
