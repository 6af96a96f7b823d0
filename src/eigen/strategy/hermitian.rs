//! The default method for the Hermitian members of a matrix.

use super::general::General;
use crate::approximate::{Schur, ascending, solvers};
use crate::eigen::certificate::Findings;
use crate::eigen::theorem::hermitian::{self, Segments};
use crate::eigen::theorem::{Preconditioned, Problem, Residual, Similarity, gershgorin, values};
use crate::matrix::{Basis, Context, Digits, Points};
use crate::scalar::{Bound, Float, modulus_up};

/// The fast solver has failed if its residual is this many times n² units of roundoff.
const FAILED_RESIDUAL: f64 = 1024.0;
/// An eigenvalue is small if it lies this many bits below the largest.
const SMALL_VALUE_BITS: i64 = 14;

/// The Schur vectors in ascending order, for when the fast solver fails.
fn schur_basis<F: Float>(a: &Points<F>, context: &Context<F>) -> Option<Basis<F>> {
    let schur = Schur::new(a, solvers(), context);
    let values = schur.values();
    let order = ascending(values.iter().map(|value| &value.re));
    let values = order.iter().map(|&j| values[j].re.clone().into()).collect();
    Basis::diagonal(Points::from_matrix(&schur.z).select(&order), values)
}

/// The digits of F that a basis with Xᴴ B X ≈ I needs. A few are enough, unless their error would
/// show in the smallest eigenvalue.
fn digits_needed<F: Float>(basis: &Basis<F>) -> Digits {
    let sizes = || basis.values().iter().map(modulus_up);
    let threshold = F::Bound::largest(sizes()).scale_up(-SMALL_VALUE_BITS);
    if sizes().all(|size| size > threshold) { Digits::Few } else { Digits::Most }
}

/// The regions and the ordered segments of a scaled problem.
pub(super) fn solve<F: Float>(
    problem: &Problem<F>,
    general: &General<'_, F>,
) -> Option<Findings<F>> {
    let (context, centre) = (general.context, &problem.a().centre);
    let residual = |basis: Option<Basis<F>>| Residual::new(problem, basis?, context);
    let mut diagonalised = None;
    if !gershgorin::is_triangular(problem.a()) {
        let basis = solvers().self_adjoint(centre, context);
        let digits = basis.as_ref().map_or(Digits::Most, digits_needed);
        let first = residual(basis);
        if general.may_skip_similarity(problem)
            && let Some(mut findings) =
                first.as_ref().and_then(|first| values::enclose_hermitian(first, context))
        {
            hermitian::put_in_order(&mut findings);
            return Some(findings);
        }
        let failed =
            context.unit().mul_up(Bound::new(FAILED_RESIDUAL * problem.order().pow(2) as f64));
        diagonalised =
            first.and_then(|first| Segments::new(first, digits, failed, context)).or_else(|| {
                Segments::new(
                    residual(schur_basis(centre, context))?,
                    Digits::Most,
                    Bound::UNBOUNDED,
                    context,
                )
            });
    }
    let Some((segments, similarity)) = diagonalised else {
        let mut findings = general.solve(problem)?;
        hermitian::put_in_order(&mut findings);
        return Some(findings);
    };
    let mut contracted = general.in_basis(similarity);
    if let Some(findings) = &mut contracted
        && problem.is_thin()
    {
        hermitian::put_in_order(findings);
        if findings.is_isolated() {
            return contracted;
        }
    }
    Some(segments.conclude(contracted))
}

/// The regions of a pencil with Hermitian centres and a positive definite B, from a Cholesky
/// reduction. Its basis needs no inverse.
pub(super) fn solve_pencil<F: Float>(
    problem: &Problem<F>,
    general: &General<'_, F>,
) -> Option<Findings<F>> {
    let context = general.context;
    let basis = solvers().definite_pencil(&problem.a().centre, &problem.b()?.centre, context)?;
    let digits = digits_needed(&basis);
    let start = Preconditioned::by_adjoint(problem, basis, context)?;
    let mut findings = general.in_basis(Similarity::new(start, digits, context).ok()?)?;
    hermitian::put_in_order(&mut findings);
    Some(findings)
}
