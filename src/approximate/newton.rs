//! Many-digit eigenpairs, by Newton's method from those of the doubles.
//!
//! It solves A X = X M, where M has one block for each group of eigenvalues that doubles do not tell
//! apart well. With F = X⁻¹ (A X − X M), a step adds the blocks of F to M, and X Z to X, where
//! Zⱼᵢ = Fⱼᵢ / (Mᵢᵢ − Mⱼⱼ) outside the blocks. Only the residual needs all digits. The first steps do the
//! rest in doubles, and gain their digits each. Then the blocks whose values have come apart are
//! diagonalised, and later steps double the digits. Any other block is diagonalised at the end.
use num_complex::Complex;
use num_traits::Zero;

use super::binary64::Faer;
use super::columns::add_multiple;
use super::grouping::distance;
use super::schur::Schur;
use super::solvers::Solvers;
use crate::matrix::{Basis, Context, Groups, Matrix, Points, Sparse, Threads, largest};
use crate::scalar::{BigFloat, Bound, Float, Magnitude, Precision, divide, scale_point};

pub(super) type Big = Points<BigFloat>;
type Number = Complex<BigFloat>;

/// Up to this many correct bits, steps in doubles are the quicker way.
const IN_DOUBLES_UP_TO: u32 = 320;
/// Enough to reach those bits slowly, and then to double them up to the limit.
const STEPS: usize = 32;
/// It gives up if more steps than this gain nearly nothing, once they are beyond doubles.
const SLOW_STEPS: usize = 4;
/// Values form a group if their errors come within this many bits of their distance.
const APART_BITS: i64 = 20;
/// A block within 2 to this power units in the last place of a multiple of I is left as it is.
const NOISE_BITS: i64 = 12;

/// The largest sum of the moduli in a row.
pub(super) fn size<F: Float>(a: &Points<F>) -> F::Bound {
    largest(&a.magnitudes(Threads::ONE).row_sums())
}

pub(super) fn to_doubles(a: &Big) -> Points<f64> {
    a.map_planes(|plane| plane.map(Float::approximate))
}

pub(super) fn from_doubles(a: &Points<f64>) -> Big {
    a.map_planes(|plane| plane.map(|part| BigFloat::from_f64(*part)))
}

/// X Z, and the size of the step.
fn change<F: Float>(
    x: &Points<F>,
    f: &Points<F>,
    values: &[Complex<F>],
    groups: &Groups,
    context: &Context<F>,
) -> (Points<F>, F::Bound) {
    let z = Points::from_fn(f.rows(), f.rows(), |j, i| {
        if groups.together(i, j) {
            Complex::zero()
        } else {
            divide(&f.get(j, i), &(&values[i] - &values[j]))
        }
    });
    (context.approximate_product(x, &z), size(&z).larger(size(f)))
}

/// The groups for these values, given the first F.
fn close_groups(values: &[Complex<f64>], f: &Points<f64>) -> Groups {
    let (mut groups, errors) = (Groups::singletons(values.len()), f.magnitudes(Threads::ONE));
    groups.join_where(|i, j| {
        let rounding = f64::EPSILON * values[i].l1_norm();
        let error = errors[(i, i)] + errors[(i, j)] + errors[(j, i)] + errors[(j, j)] + rounding;
        distance(&values[i], &values[j]) <= error.scale_up(APART_BITS)
    });
    groups
}

/// A X ≈ X M.
pub(super) struct Blocked {
    x: Matrix<Number>,
    /// The entries of M, with the rows of a group in each column.
    m: Sparse<BigFloat>,
    groups: Groups,
}

impl Blocked {
    /// Refines the start to the precision of the context, if that converges.
    pub fn new(
        a: &Big,
        start: Basis<f64>,
        doubles: &Context<f64>,
        solvers: &dyn Solvers<BigFloat>,
        context: &Context<BigFloat>,
    ) -> Option<Self> {
        let (start, order) = (start.into_complex(), a.rows());
        let lift = |z: &Complex<f64>| {
            context.lift(Complex::new(BigFloat::from_f64(z.re), BigFloat::from_f64(z.im)))
        };
        let (first_x, first_w) = (start.vectors(), Faer.inverse(start.vectors(), doubles)?);
        let mut blocked = Self {
            x: first_x.to_matrix().map(lift),
            m: start.values().iter().enumerate().map(|(i, value)| vec![(i, lift(value))]).collect(),
            groups: Groups::singletons(order),
        };
        let (mut bits, mut last) = (Precision::BINARY64.bits(), Magnitude::ONE);
        let (mut is_in_doubles, mut slow_steps) = (true, 0);
        for count in 0..STEPS {
            if is_in_doubles && bits >= IN_DOUBLES_UP_TO {
                is_in_doubles = false;
                if !blocked.is_diagonal() {
                    // Within a block, the small gaps may cost half of the digits.
                    (bits, last) = (bits / 2, Magnitude::ONE);
                    blocked.diagonalise(Precision::of(bits).unit(), true, solvers, context)?;
                }
            }
            let gain = if is_in_doubles { Precision::BINARY64.bits() } else { bits };
            let stage = context.at(Precision::of(bits + gain).min(context.precision));
            let x = Points::from_matrix(&blocked.x);
            let residual = blocked.residual(a, &x, &stage);
            let (f, change, step) = if is_in_doubles {
                let f = doubles.approximate_product(&first_w, &to_doubles(&residual));
                if count == 0 {
                    blocked.set_groups(close_groups(start.values(), &f), context);
                }
                let (change, step) = change(first_x, &f, start.values(), &blocked.groups, doubles);
                (from_doubles(&f), from_doubles(&change), Magnitude::new(step))
            } else {
                // A correction needs only the digits that it adds.
                let half = context
                    .at(Precision::BINARY64.plus(stage.precision.bits().saturating_sub(bits)));
                let f = half.approximate_product(&solvers.inverse(&x, &half)?, &residual);
                let (change, step) = change(&x, &f, &blocked.values(), &blocked.groups, &half);
                (f, change, step)
            };
            blocked.add(&f, &change);

            let is_slow = step > last.scale_up(-2);
            let rate =
                if is_in_doubles || !blocked.is_diagonal() { step.div_up(last) } else { step };
            let error = step.mul_up(rate).larger(stage.unit());
            let is_at_rounding = is_slow
                && stage.precision == context.precision
                && step.mul_up(step) <= context.unit();
            if error <= context.unit() || is_at_rounding {
                return Some(blocked);
            }
            // A later step may be slow only because it undoes the rounding of the one before.
            if is_slow && is_in_doubles && step > stage.unit().sqrt_up() {
                return None;
            }
            slow_steps += usize::from(is_slow && !is_in_doubles);
            if slow_steps > SLOW_STEPS {
                return None;
            }
            bits = bits.max(u32::try_from(-error.split().1).unwrap_or(0));
            last = step.larger(stage.unit());
        }
        None
    }

    fn set_groups(&mut self, groups: Groups, context: &Context<BigFloat>) {
        for indices in groups.lists() {
            for &i in &indices {
                self.m[i].extend(
                    indices
                        .iter()
                        .filter(|j| **j != i)
                        .map(|j| (*j, context.lift(Complex::zero()))),
                );
            }
        }
        self.groups = groups;
    }

    fn is_diagonal(&self) -> bool {
        self.m.iter().all(|column| column.len() == 1)
    }

    /// The diagonal of M, which comes first in each column.
    fn values(&self) -> Vec<Number> {
        self.m.iter().map(|column| column[0].1.clone()).collect()
    }

    fn residual(&self, a: &Big, x: &Big, context: &Context<BigFloat>) -> Big {
        let mut residual = context.approximate_product(a, x).to_matrix();
        for (column, entries) in residual.panels_mut(1).zip(&self.m) {
            for (j, entry) in entries {
                add_multiple(column, &-entry.clone(), self.x.column(*j));
            }
        }
        Points::from_matrix(&residual)
    }

    fn add(&mut self, f: &Big, change: &Big) {
        for (i, column) in self.m.iter_mut().enumerate() {
            column.iter_mut().for_each(|(j, entry)| *entry = &*entry + f.get(*j, i));
            for (row, entry) in self.x.column_mut(i).iter_mut().enumerate() {
                *entry = std::mem::replace(entry, Complex::zero()) + change.get(row, i);
            }
        }
    }

    /// Diagonalises each block, unless it is within `noise` of a multiple of I. With `only_apart` it
    /// also leaves a block that has two eigenvalues so close.
    fn diagonalise(
        &mut self,
        noise: Magnitude,
        only_apart: bool,
        solvers: &dyn Solvers<BigFloat>,
        context: &Context<BigFloat>,
    ) -> Option<()> {
        let all = std::mem::replace(&mut self.groups, Groups::singletons(self.m.len()));
        for indices in all.lists().iter().filter(|indices| indices.len() > 1) {
            let (count, shift) = (indices.len(), self.m[indices[0]][0].1.clone());
            let block = Points::from_fn(count, count, |row, column| {
                let entries = self.m[indices[column]].iter().filter(|(j, _)| *j == indices[row]);
                let entry: Number = entries.map(|(_, entry)| entry).sum();
                if row == column { entry - &shift } else { entry }
            });
            if size(&block) <= noise {
                indices.iter().for_each(|&i| self.groups.join(indices[0], i));
                continue;
            }
            let exponent = size(&block).split().1;
            let schur = Schur::new(&block.scaled(|_, _| -exponent), solvers, context);
            let values = Vec::from_iter(
                schur.values().iter().map(|value| &shift + scale_point(value, exponent)),
            );
            let is_close =
                |k: usize| values[..k].iter().any(|other| distance(other, &values[k]) <= noise);
            if only_apart && (0..count).any(is_close) {
                indices.iter().for_each(|&i| self.groups.join(indices[0], i));
                continue;
            }
            let inner = schur.basis(&Groups::singletons(count), context)?;
            let outer = Points::from_matrix(&self.x.select(indices));
            let vectors = context.approximate_product(&outer, inner.vectors()).to_matrix();
            for ((&i, value), vector) in indices.iter().zip(values).zip(vectors.columns()) {
                self.m[i] = vec![(i, value)];
                self.x.column_mut(i).clone_from_slice(vector);
            }
        }
        Some(())
    }

    /// The eigenvectors and the eigenvalues. Only the blocks go through the QR iteration.
    pub fn into_pairs(
        mut self,
        solvers: &dyn Solvers<BigFloat>,
        context: &Context<BigFloat>,
    ) -> Option<(Matrix<Number>, Vec<Number>)> {
        self.diagonalise(context.unit().scale_up(NOISE_BITS), false, solvers, context)?;
        let values = self.values();
        Some((self.x, values))
    }
}
