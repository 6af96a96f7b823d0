//! The complex Schur form by Givens rotations, at any precision. faer keeps its own private.

use num_complex::Complex;
use num_traits::Zero;

use super::solvers::Solvers;
use crate::Stage;
use crate::matrix::{Context, Matrix, Points};
use crate::scalar::{Bound, Float, divide, modulus_up, scale_point};

/// Rotations reach the columns far to the right in batches of this many, which reads each column
/// in order.
const BATCH: usize = 16;

/// Below this order, rotations alone are fast enough, and a little more accurate.
const DEFLATE_FROM: usize = 80;
/// Splitting off less than one part in this many does not pay.
const LEAST_SHARE: usize = 8;

/// A ≈ Z T Zᴴ, with T upper triangular and Z unitary.
pub(crate) struct Schur<F> {
    pub t: Matrix<Complex<F>>,
    pub z: Matrix<Complex<F>>,
}

/// The unitary matrix [c̄ s̄; −s c] on rows `row` and `row + 1`.
struct Rotation<F> {
    row: usize,
    c: Complex<F>,
    s: Complex<F>,
}

impl<F: Float> Rotation<F> {
    /// The rotation that takes (a, b) to (r, 0), unless b is zero already.
    fn new(row: usize, a: &Complex<F>, b: &Complex<F>) -> Option<Self> {
        let exponent = modulus_up(a).larger(modulus_up(b)).split().1;
        let (c, s) = (scale_point(a, -exponent), scale_point(b, -exponent));
        let length = (c.norm_sqr() + s.norm_sqr()).root();
        (!b.is_zero()).then(|| Self { row, c: c.unscale(length.clone()), s: s.unscale(length) })
    }

    #[inline]
    fn on_left(&self, column: &mut [Complex<F>]) {
        let (x, y) = (&column[self.row], &column[self.row + 1]);
        (column[self.row], column[self.row + 1]) =
            (self.c.conj() * x + self.s.conj() * y, &self.c * y - &self.s * x);
    }

    /// Multiplies the first `rows` rows by the adjoint, on the right.
    fn on_right(&self, matrix: &mut Matrix<Complex<F>>, rows: usize) {
        let (first, second) = matrix.two_columns_mut(self.row, self.row + 1);
        let (c_bar, s_bar) = (self.c.conj(), self.s.conj());
        for (x, y) in first[..rows].iter_mut().zip(second) {
            (*x, *y) = (&self.c * &*x + &self.s * &*y, &c_bar * &*y - &s_bar * &*x);
        }
    }
}

/// A square root.
fn root<F: Float>(z: Complex<F>) -> Complex<F> {
    let half = modulus_up(&z).split().1 / 2;
    let z = scale_point(&z, -2 * half);
    let negative = z.re < F::zero();
    let size = if negative { -z.re.clone() } else { z.re.clone() };
    let large = (z.norm_sqr().root() + size).scale(-1).0.root();
    if large.is_zero() {
        return z;
    }
    let small = z.im / large.scale(1).0;
    scale_point(
        &if negative { Complex::new(small, large) } else { Complex::new(large, small) },
        half,
    )
}

impl<F: Float> Schur<F> {
    /// Decomposes a finite matrix with entries of size about 1. Where the fast solver's
    /// eigenvectors are independent, they are split off first.
    pub fn new(a: &Points<F>, solvers: &dyn Solvers<F>, context: &Context<F>) -> Self {
        let order = a.rows();
        context.observer.enter(Stage::Triangularising);
        let deflation = (order >= DEFLATE_FROM).then(|| solvers.deflation(a, context)).flatten();
        let Some((q, count)) = deflation.filter(|(_, count)| count * LEAST_SHARE >= order) else {
            return Self::by_rotations(a, context);
        };
        let times = |a: &Points<F>, b: &Points<F>| context.approximate_product(a, b);
        let whole = times(&q.adjoint(), &times(a, &q));
        let (mut t, mut z) = (whole.to_matrix(), q.to_matrix());
        t.panels_mut(1).enumerate().for_each(|(j, column)| column[j + 1..].fill(Complex::zero()));
        if count < order {
            let later = Vec::from_iter(count..order);
            let corner =
                Points::from_fn(later.len(), later.len(), |i, j| whole.get(later[i], later[j]));
            let inner = Self::new(&corner, solvers, context);
            let rotated = |matrix: &Points<F>| {
                times(&matrix.select(&later), &Points::from_matrix(&inner.z)).to_matrix()
            };
            let (columns, vectors) = (rotated(&whole), rotated(&q));
            for (k, &j) in later.iter().enumerate() {
                t.column_mut(j)[..count].clone_from_slice(&columns.column(k)[..count]);
                t.column_mut(j)[count..].clone_from_slice(inner.t.column(k));
                z.column_mut(j).clone_from_slice(vectors.column(k));
            }
        }
        Self { t, z }
    }

    /// The QR iteration. An eigenvalue that does not converge is split off anyway.
    fn by_rotations(a: &Points<F>, context: &Context<F>) -> Self {
        let order = a.rows();
        let mut schur = Self {
            t: Matrix::from_fn(order, order, |i, j| context.lift(a.get(i, j))),
            z: Matrix::identity(order),
        };
        schur.reduce();
        let (unit, norm) =
            (context.unit(), F::Bound::largest(schur.t.as_slice().iter().map(modulus_up)));
        // A defective eigenvalue converges only linearly.
        let patience = 30 + 2 * context.precision.bits();
        for last in (1..order).rev() {
            context.observer.tell(Stage::Triangularising, Some((order - last, order)));
            for sweeps in 0..patience {
                let floor = norm.mul_up(if sweeps < 20 { unit.mul_up(unit) } else { unit });
                let first = (1..=last).rev().find(|&k| schur.deflate(k, unit, floor)).unwrap_or(0);
                if first == last {
                    break;
                }
                schur.sweep(first, last, schur.shift(last, sweeps % 10 == 9));
            }
            schur.t[(last, last - 1)] = Complex::zero();
        }
        schur
    }

    /// The eigenvalues.
    pub fn values(&self) -> Vec<Complex<F>> {
        (0..self.t.nrows()).map(|i| self.t[(i, i)].clone()).collect()
    }

    fn rotate_columns_from(&mut self, first: usize, rotations: &[Rotation<F>]) {
        for batch in rotations.chunks(BATCH) {
            for column in self.t.panels_mut(1).skip(first) {
                batch.iter().for_each(|rotation| rotation.on_left(column));
            }
        }
    }

    /// Reduces T to Hessenberg form.
    fn reduce(&mut self) {
        let order = self.t.nrows();
        for j in 0..order.saturating_sub(2) {
            let column = self.t.column_mut(j);
            let eliminate = |row: usize| {
                let rotation = Rotation::new(row, &column[row], &column[row + 1])?;
                rotation.on_left(column);
                column[row + 1] = Complex::zero();
                Some(rotation)
            };
            let rotations: Vec<_> = (j + 1..order - 1).rev().filter_map(eliminate).collect();
            self.rotate_columns_from(j + 1, &rotations);
            for rotation in &rotations {
                rotation.on_right(&mut self.t, order);
                rotation.on_right(&mut self.z, order);
            }
        }
    }

    /// Drops the entry to the left of diagonal entry `k` if it is negligible.
    fn deflate(&mut self, k: usize, unit: F::Bound, floor: F::Bound) -> bool {
        let neighbours = modulus_up(&self.t[(k, k)]).add_up(modulus_up(&self.t[(k - 1, k - 1)]));
        let negligible = modulus_up(&self.t[(k, k - 1)]) <= neighbours.mul_up(unit).larger(floor);
        if negligible {
            self.t[(k, k - 1)] = Complex::zero();
        }
        negligible
    }

    /// Wilkinson's shift, or an `exceptional` one that breaks cycles.
    fn shift(&self, last: usize, exceptional: bool) -> Complex<F> {
        let (corner, below) = (&self.t[(last, last)], &self.t[(last, last - 1)]);
        if exceptional {
            return corner + below * Complex::new(F::from_f64(0.75), F::from_f64(0.4375));
        }
        let half_gap = scale_point(&(&self.t[(last - 1, last - 1)] - corner), -1);
        let product = below * &self.t[(last - 1, last)];
        let root = root(&half_gap * &half_gap + &product);
        let (plus, minus) = (&half_gap + &root, &half_gap - &root);
        let denominator = if modulus_up(&plus) > modulus_up(&minus) { plus } else { minus };
        if denominator.is_zero() { corner.clone() } else { corner - divide(&product, &denominator) }
    }

    /// One implicit QR step on rows `first` to `last`.
    fn sweep(&mut self, first: usize, last: usize, shift: Complex<F>) {
        let order = self.t.nrows();
        for start in (first..last).step_by(BATCH) {
            let end = (start + BATCH).min(last);
            let mut rotations = Vec::with_capacity(BATCH);
            for k in start..end {
                let source = k.saturating_sub(1).max(first);
                let head =
                    if k == first { &self.t[(k, k)] - &shift } else { self.t[(k, source)].clone() };
                let Some(rotation) = Rotation::new(k, &head, &self.t[(k + 1, source)]) else {
                    continue;
                };
                (source..=end).for_each(|j| rotation.on_left(self.t.column_mut(j)));
                if k > first {
                    self.t[(k + 1, source)] = Complex::zero();
                }
                rotation.on_right(&mut self.t, (k + 3).min(last + 1));
                rotation.on_right(&mut self.z, order);
                rotations.push(rotation);
            }
            self.rotate_columns_from(end + 1, &rotations);
        }
    }
}
