//! The solvers for many digits, which refine the eigenpairs and inverses of the doubles.
//!
//! Where it does not converge, the eigensolvers give up, and the drivers turn to the Schur form.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::binary64::Faer;
use super::columns::add_multiple;
use super::newton::{Big, Blocked, from_doubles, size, to_doubles};
use super::solvers::Solvers;
use super::{ascending, normalise};
use crate::matrix::{Basis, Context, Options, Points};
use crate::scalar::{Ball, BigFloat, Bound, Float, Magnitude, Precision, divide, modulus_up};

/// An inverse in doubles serves as a preconditioner below this condition number.
const MODERATE_CONDITION: f64 = 1e6;
/// Newton's method for an inverse is given up above this defect.
const SLOW_DEFECT: f64 = 0.125;
/// Enough to double 128 bits up to the limit, and then to converge slowly.
const STEPS: usize = 24;

fn in_doubles(a: &Big, context: &Context<BigFloat>) -> (Points<f64>, Context<f64>) {
    let options = Options::new().threads(context.threads.0);
    (to_doubles(a), Context::new::<Ball>(&options, Precision::BINARY64))
}

/// A + B C
fn plus_product(a: &Big, b: &Big, c: &Big, context: &Context<BigFloat>) -> Big {
    let product = context.approximate_product(b, c);
    Points::from_fn(a.rows(), a.columns(), |i, j| a.get(i, j) + product.get(i, j))
}

/// The precisions of the steps: they double from 128 bits, and then stay at the context's.
fn stages(context: &Context<BigFloat>) -> impl Iterator<Item = Context<BigFloat>> {
    let double =
        |precision: &Precision| Some(precision.plus(precision.bits()).min(context.precision));
    std::iter::successors(Some(Precision::BINARY64.plus(11)), double)
        .skip(1)
        .take(STEPS)
        .map(|precision| context.at(precision))
}

/// Whether a step of this size at this stage leaves an error below the working precision.
fn has_converged(step: Magnitude, stage: &Context<BigFloat>, context: &Context<BigFloat>) -> bool {
    stage.precision == context.precision && step.mul_up(step) <= context.unit()
}

/// One step of Newton's method for the inverse, and the size of I − W A before it.
fn improve_inverse(w: &Big, a: &Big, context: &Context<BigFloat>) -> (Big, Magnitude) {
    let product = context.approximate_product(w, a);
    let identity = |i, j| if i == j { Complex::<BigFloat>::one() } else { Complex::zero() };
    let defect = Points::from_fn(a.rows(), a.rows(), |i, j| identity(i, j) - product.get(i, j));
    (plus_product(w, &defect, w, context), size(&defect))
}

/// Gauss-Jordan elimination by columns, with partial pivoting.
fn eliminate(a: &Big, context: &Context<BigFloat>) -> Big {
    let order = a.rows();
    let entry = |i: usize, j: usize| {
        if i < order { a.get(i, j) } else { BigFloat::from_f64(f64::from(i - order == j)).into() }
    };
    let mut both = Vec::from_iter(
        (0..order).map(|j| Vec::from_iter((0..2 * order).map(|i| context.lift(entry(i, j))))),
    );
    for k in 0..order {
        let pivot = (k..order).reduce(|best, j| {
            if modulus_up(&both[j][k]) > modulus_up(&both[best][k]) { j } else { best }
        });
        both.swap(k, pivot.unwrap_or(k));
        let reciprocal = divide(&Complex::one(), &both[k][k]);
        let source: Vec<_> = both[k].iter().map(|entry| entry * &reciprocal).collect();
        for column in &mut both {
            let factor = -column[k].clone();
            add_multiple(column, &factor, &source);
        }
        both[k] = source;
    }
    Points::from_fn(order, order, |i, j| both[j][order + i].clone())
}

pub(super) struct Refinement;

impl Solvers<BigFloat> for Refinement {
    fn eigen(&self, a: &Big, context: &Context<BigFloat>) -> Option<Basis<BigFloat>> {
        let (rounded, doubles) = in_doubles(a, context);
        let blocked = Blocked::new(a, Faer.eigen(&rounded, &doubles)?, &doubles, self, context)?;
        let (vectors, values) = blocked.into_pairs(self, context)?;
        Basis::diagonal(Points::from_matrix(&vectors), values)
    }

    fn self_adjoint(&self, a: &Big, context: &Context<BigFloat>) -> Option<Basis<BigFloat>> {
        let (rounded, doubles) = in_doubles(a, context);
        let blocked =
            Blocked::new(a, Faer.self_adjoint(&rounded, &doubles)?, &doubles, self, context)?;
        let (mut vectors, values) = blocked.into_pairs(self, context)?;
        vectors.panels_mut(1).for_each(|column| drop(normalise(column)));
        let order = ascending(values.iter().map(|value| &value.re));
        let values = order.iter().map(|&i| values[i].re.clone().into()).collect();
        Basis::diagonal(Points::from_matrix(&vectors.select(&order)), values)
    }

    fn preconditioner(&self, a: &Big, context: &Context<BigFloat>) -> Option<Big> {
        let (rounded, doubles) = in_doubles(a, context);
        let rough = Faer.inverse(&rounded, &doubles).as_ref().map(from_doubles);
        rough
            .filter(|w| size(w).mul_up(size(a)) < Magnitude::new(MODERATE_CONDITION))
            .or_else(|| self.inverse(a, context))
    }

    fn unscaled_inverse(&self, a: &Big, context: &Context<BigFloat>) -> Big {
        let (rounded, doubles) = in_doubles(a, context);
        let mut w = Faer.inverse(&rounded, &doubles).as_ref().map(from_doubles);
        for stage in stages(context) {
            let Some((better, defect)) = w.map(|w| improve_inverse(&w, a, &stage)) else { break };
            if has_converged(defect, &stage, context) {
                return better;
            }
            w = (defect < Magnitude::new(SLOW_DEFECT)).then_some(better);
        }
        eliminate(a, context)
    }
}
