//! An eigendecomposition of a matrix or a pencil of any scale.

use num_complex::Complex;

use super::balance::balance;
use super::ordering::ascending;
use super::solvers::Solvers;
use crate::matrix::{Context, Points, largest};
use crate::scalar::{Bound, Float, divide, modulus_up, scale_point};

/// The shift for a singular B, in units of the eigenvalues. No ordinary pencil has it as one.
const SHIFT: f64 = 0.618_164_062_5;
/// It is chosen again if the eigenvalues are so many bits away from it.
const SHIFT_BITS: u64 = 4;

/// A X ≈ B X diag(`values`) and W B X ≈ I, by ascending real part. W is zero if X seems singular.
pub(crate) struct Decomposition<F> {
    pub values: Vec<Complex<F>>,
    pub x: Points<F>,
    pub w: Points<F>,
}

type Eigenpairs<F> = (Vec<Complex<F>>, Points<F>);

/// The eigenpairs by ascending real part.
fn eigenpairs<F: Float>(
    operator: &Points<F>,
    solvers: &dyn Solvers<F>,
    context: &Context<F>,
) -> Option<Eigenpairs<F>> {
    if operator.rows() == 0 || !operator.is_finite() {
        return None;
    }
    let shifts = balance(&operator.magnitudes(context.threads));
    let balanced = operator.scaled(|i, j| shifts[j] - shifts[i]);
    let size = largest(balanced.magnitudes(context.threads).as_slice()).split().1;
    let scaled = Some(balanced.scaled(|_, _| -size)).filter(Points::is_finite)?;
    let basis = if operator.is_hermitian() {
        solvers.self_adjoint(&scaled, context)
    } else {
        solvers.eigen(&scaled, context)
    }?;
    let order = ascending(basis.values().iter().map(|value| &value.re));
    let x = Points::from_fn(order.len(), order.len(), |i, j| {
        scale_point(&basis.entry(i, order[j]), shifts[i])
    });
    Some((order.iter().map(|&k| scale_point(&basis.values()[k], size)).collect(), x))
}

/// So many eigenpairs of the largest moduli.
fn dominant<F: Float>(
    operator: &Points<F>,
    count: usize,
    solvers: &dyn Solvers<F>,
    context: &Context<F>,
) -> Option<Eigenpairs<F>> {
    let (values, x) = eigenpairs(operator, solvers, context)?;
    let kept = ascending(values.iter().map(modulus_up)).split_off(values.len() - count);
    Some((kept.iter().map(|&k| values[k].clone()).collect(), x.select(&kept)))
}

impl<F: Float> Decomposition<F> {
    pub fn new(
        a: &Points<F>,
        b: Option<&Points<F>>,
        solvers: &dyn Solvers<F>,
        context: &Context<F>,
    ) -> Option<Self> {
        let (values, x) = match b {
            Some(b) => eigenpairs(
                &context.approximate_product(&solvers.inverse(b, context)?, a),
                solvers,
                context,
            )?,
            None => eigenpairs(a, solvers, context)?,
        };
        let image = b.map(|b| context.approximate_product(b, &x));
        let w = solvers.inverse(image.as_ref().unwrap_or(&x), context);
        Some(Self { w: w.unwrap_or_else(|| Points::zeros(a.rows(), a.rows(), false)), values, x })
    }

    /// Likewise for so many finite eigenvalues, which may be all.
    pub fn finite(
        a: &Points<F>,
        b: Option<&Points<F>>,
        count: usize,
        solvers: &dyn Solvers<F>,
        context: &Context<F>,
    ) -> Option<Self> {
        let Some(b) = b.filter(|_| 0 < count && count < a.rows()) else {
            return Self::new(a, b, solvers, context);
        };
        let exponent =
            |matrix: &Points<F>| largest(matrix.magnitudes(context.threads).as_slice()).split().1;
        let guess = exponent(a) - exponent(b);
        let first = Self::shifted(a, b, (count, guess), solvers, context)?;
        let sizes = first.values.iter().map(modulus_up).filter(|size| *size > Bound::ZERO);
        let mut exponents = Vec::from_iter(sizes.map(|size| size.split().1));
        exponents.sort_unstable();
        let median =
            exponents.get(exponents.len() / 2).filter(|median| median.abs_diff(guess) > SHIFT_BITS);
        median
            .and_then(|median| Self::shifted(a, b, (count, *median), solvers, context))
            .or(Some(first))
    }

    /// By the reciprocals of the distances from a shift of about 2 to this power.
    fn shifted(
        a: &Points<F>,
        b: &Points<F>,
        (count, exponent): (usize, i64),
        solvers: &dyn Solvers<F>,
        context: &Context<F>,
    ) -> Option<Self> {
        let shift = scale_point(&Complex::from(F::from_f64(SHIFT)), exponent);
        let shifted =
            Points::from_fn(a.rows(), a.rows(), |i, j| a.get(i, j) - shift.clone() * b.get(i, j));
        let inverse = solvers.inverse(&shifted, context)?;
        let (reciprocals, x) =
            dominant(&context.approximate_product(&inverse, b), count, solvers, context)?;
        let left =
            dominant(&context.approximate_product(b, &inverse).adjoint(), count, solvers, context)?
                .1
                .adjoint();
        let values = Vec::from_iter(
            reciprocals.iter().map(|z| shift.clone() + divide(&num_traits::one(), z)),
        );
        let order = ascending(values.iter().map(|value| &value.re));
        let x = x.select(&order);
        let pairing = context.approximate_product(&left, &context.approximate_product(b, &x));
        let w = solvers
            .inverse(&pairing, context)
            .unwrap_or_else(|| Points::zeros(count, count, false));
        let w = context.approximate_product(&w, &left);
        Some(Self { values: order.iter().map(|&k| values[k].clone()).collect(), x, w })
    }
}
