//! A lower bound on the least eigenvalue, from one approximate Cholesky factorisation.
//!
//! **Theorem.** For any L and any real s, the eigenvalues of a Hermitian H are at least
//! s − ‖H − s I − L Lᴴ‖₂, since L Lᴴ has no negative one.

use crate::approximate::{least_eigenvalue, solvers};
use crate::matrix::{Context, Discs, Matrix, Points, perron, total};
use crate::scalar::{Ball, Bound, Float, distance_up};

/// L Lᴴ is formed in panels of this many columns, which skips most of its zeros and its upper half.
const PANEL: usize = 128;
/// The matrix is read in tiles, so that its mirror entries stay in the cache.
const TILE: usize = 32;
/// A diagonal within 2 to this power of 1 is not scaled.
const MODERATE_BITS: i64 = 16;
/// The first shift is this far below the estimate, in units of its size. Each failure multiplies that.
const FIRST_STEP: f64 = 1.0 / 128.0;
const STEP_GROWTH_BITS: i64 = 2;
const TRIALS: i64 = 32;

/// The Hermitian matrices within `spread`, in the 2-norm, of the one that has this lower triangle.
pub(crate) struct Hermitian<F: Float> {
    /// It has zeros above a real diagonal.
    lower: Points<F>,
    pub(crate) spread: F::Bound,
}

impl<F: Float> Hermitian<F> {
    /// The Hermitian matrices whose lower triangles are in these balls.
    pub fn new(order: usize, entry: impl Fn(usize, usize) -> Ball<F>) -> Self {
        let mut discs = Discs::from(Points::zeros(order, order, false));
        for top in (0..order).step_by(TILE) {
            for j in 0..order.min(top + TILE) {
                for i in top.max(j)..order.min(top + TILE) {
                    discs.set(i, j, if i == j { entry(i, j).real_part() } else { entry(i, j) });
                }
            }
        }
        let mirrored = |radius: &Matrix<F::Bound>| {
            Matrix::from_fn(order, order, |i, j| radius[(i.max(j), i.min(j))])
        };
        Self {
            spread: discs
                .radius
                .as_ref()
                .map_or(Bound::ZERO, |radius| perron::root(&mirrored(radius))),
            lower: discs.centre,
        }
    }

    /// At least ‖centre − `shift` I − L Lᴴ‖₂, where L is the lower triangle of `l`.
    pub(crate) fn distance(&self, shift: &F, l: &Points<F>, context: &Context<F>) -> F::Bound {
        let order = l.rows();
        let (mut sums, mut sizes) = (vec![F::Bound::ZERO; order], vec![F::Bound::ZERO; order]);
        let (mut relative, mut squares) = (F::Bound::ZERO, F::Bound::ZERO);
        for start in (0..order).step_by(PANEL) {
            let end = order.min(start + PANEL);
            let rows = |count: usize| {
                l.map_planes(|plane| {
                    let mut part = Matrix::from_columns(
                        count,
                        plane
                            .columns()
                            .take(end)
                            .map(|column| column[start..start + count].iter().cloned()),
                    );
                    (start + 1..end).for_each(|j| part.column_mut(j)[..j - start].fill(F::zero()));
                    part
                })
            };
            let (product, gamma) =
                context.product_up_to(&rows(order - start), &rows(end - start).adjoint());
            relative = relative.larger(gamma);
            for j in start..end {
                let sizes = &mut sizes[j..];
                self.differences(&product, (start, j), sizes);
                sizes[0] = (Ball::at(self.lower.get(j, j))
                    - Ball::at(shift.clone().into())
                    - product.get(j - start, j - start))
                .magnitude();
                sums[j] = sums[j].add_up(total(sizes));
                for (sum, size) in sums[j + 1..].iter_mut().zip(&sizes[1..]) {
                    *sum = sum.add_up(*size);
                }
                for plane in l.planes() {
                    for (size, entry) in sizes.iter_mut().zip(&plane.column(j)[j..]) {
                        *size = entry.abs_up().mul_up(entry.abs_up());
                    }
                    squares = squares.add_up(total(sizes));
                }
            }
        }
        // The 2-norm of a Hermitian matrix is at most its ∞-norm, and that of |L| |L|ᵀ at most Σ |lᵢⱼ|².
        F::Bound::largest(sums).add_up(relative.mul_up(squares))
    }

    /// At least |centre − product| in column j from the diagonal down. The product begins at (`start`, `start`).
    fn differences(&self, product: &Discs<F>, (start, j): (usize, usize), sizes: &mut [F::Bound]) {
        match &product.radius {
            Some(radius) => sizes.copy_from_slice(&radius.column(j - start)[j - start..]),
            None => sizes.fill(Bound::ZERO),
        }
        let zeros = vec![F::zero(); sizes.len()];
        let pairs = [
            (Some(&self.lower.re), Some(&product.centre.re)),
            (self.lower.im.as_ref(), product.centre.im.as_ref()),
        ];
        for (ours, theirs) in pairs.into_iter().filter(|planes| planes.0.or(planes.1).is_some()) {
            let ours = ours.map_or(&zeros[..], |plane| &plane.column(j)[j..]);
            let theirs = theirs.map_or(&zeros[..], |plane| &plane.column(j - start)[j - start..]);
            for ((size, a), b) in sizes.iter_mut().zip(ours).zip(theirs) {
                *size = size.add_up(distance_up(a, b));
            }
        }
    }

    /// The bound of the theorem at this shift, if a factor is found there.
    fn bound_at(&self, shift: F, context: &Context<F>) -> Option<F> {
        let (shift, mut shifted) = (shift.lift(context.precision), self.lower.clone());
        for i in 0..shifted.rows() {
            shifted.re[(i, i)] = shifted.re[(i, i)].clone() - shift.clone();
        }
        let distance = self.distance(&shift, &solvers().cholesky(shifted, context)?, context);
        Some(Ball::segment(shift, distance.add_up(self.spread)).lower())
            .filter(|bound| bound.is_finite())
    }

    /// About what rounding adds to the distance.
    fn noise(&self, context: &Context<F>) -> F::Bound {
        let order = self.lower.rows();
        let trace = F::Bound::sum_up((0..order).map(|i| self.lower.re[(i, i)].abs_up()));
        trace.mul_up(context.unit()).mul_up(Bound::new(8.0 * (order + 4) as f64))
    }

    /// A positive bound from one factorisation, if that gives one.
    fn positive_bound(&self, context: &Context<F>) -> Option<F> {
        let shift = self.spread.add_up(self.noise(context));
        self.bound_at(F::from_bound(shift), context).filter(|bound| *bound > F::zero())
    }

    /// A bound near the least eigenvalue, from shifts ever further below an estimate of it.
    pub fn sharp_bound(&self, context: &Context<F>) -> Option<F> {
        let estimate = least_eigenvalue(&self.lower)?;
        // No test can see a claim change with this step, since the theorem holds at any shift.
        let step = F::Bound::new(FIRST_STEP * estimate.abs())
            .add_up(self.noise(context))
            .add_up(Bound::TINY);
        let shift = |trial: i64| {
            F::from_f64(estimate) - F::from_bound(step.scale_up(STEP_GROWTH_BITS * trial))
        };
        let bound = (0..TRIALS).find_map(|trial| self.bound_at(shift(trial), context))?;
        let may_be_positive = bound <= F::zero() && estimate > 0.0;
        Some(may_be_positive.then(|| self.positive_bound(context)).flatten().unwrap_or(bound))
    }
}

/// Encloses entry (i, j) of (A + Aᴴ) / 2.
#[inline(always)]
pub(crate) fn hermitian_entry<F: Float>(a: &Discs<F>, i: usize, j: usize) -> Ball<F> {
    let (entry, mirror) = (a.get(i, j), a.get(j, i).conj());
    if entry == mirror { entry } else { entry.scale(-1) + mirror.scale(-1) }
}

/// Whether one factorisation shows that Re xᴴ A x > 0 for every member A of a square matrix, and
/// every x ≠ 0. A graded A is replaced by D A D, with powers of two in D.
pub(crate) fn is_positive<F: Float>(a: &Discs<F>, context: &Context<F>) -> bool {
    let exponents = Vec::from_iter((0..a.rows()).map(|i| -a.get(i, i).magnitude().split().1 / 2));
    let part = if exponents.iter().any(|exponent| 2 * exponent.abs() > MODERATE_BITS) {
        Hermitian::new(a.rows(), |i, j| hermitian_entry(a, i, j).scale(exponents[i] + exponents[j]))
    } else {
        Hermitian::new(a.rows(), |i, j| hermitian_entry(a, i, j))
    };
    part.positive_bound(context).is_some()
}

pub(crate) type IsPositive<F> = fn(&Discs<F>, &Context<F>) -> bool;
