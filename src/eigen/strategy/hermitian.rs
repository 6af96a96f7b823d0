//! The default method for the Hermitian members of a matrix.

use super::general::General;
use crate::approximate::{Schur, solvers};
use crate::eigen::certificate::{Findings, compare_centres};
use crate::eigen::theorem::hermitian::{self, Segments};
use crate::eigen::theorem::{Problem, gershgorin};
use crate::matrix::{Basis, Context, Points};
use crate::scalar::{Ball, Bound, Float};

/// The fast solver has failed if its residual is this many times n² units of roundoff.
const FAILED_RESIDUAL: f64 = 1024.0;

/// The Schur vectors in ascending order, for when the fast solver fails.
fn schur_basis<F: Float>(a: &Points<F>, context: &Context<F>) -> Option<Basis<F>> {
    let schur = Schur::new(a, solvers(), context);
    let mut values: Vec<_> =
        schur.values().into_iter().map(|value| Ball::at(value.re.into())).enumerate().collect();
    values.sort_by(|a, b| compare_centres(&a.1, &b.1));
    let (order, values): (Vec<_>, Vec<_>) =
        values.into_iter().map(|(j, value)| (j, value.centre().clone())).unzip();
    Basis::diagonal(Points::from_matrix(&schur.z).select(&order), values)
}

/// The regions and the ordered segments of a scaled problem.
pub(super) fn solve<F: Float>(
    problem: &Problem<F>,
    general: &General<'_, F>,
) -> Option<Findings<F>> {
    let (context, centre) = (general.context, &problem.a().centre);
    let from = |basis: Option<Basis<F>>, worst| Segments::new(problem, basis?, worst, context);
    let failed = context.unit().mul_up(Bound::new(FAILED_RESIDUAL * problem.order().pow(2) as f64));
    let diagonalised = if gershgorin::is_triangular(problem.a()) {
        None
    } else {
        from(solvers().self_adjoint(centre, context), failed)
            .or_else(|| from(schur_basis(centre, context), Bound::UNBOUNDED))
    };
    let Some((segments, similarity)) = diagonalised else {
        let mut findings = general.solve(problem)?;
        hermitian::put_in_order(&mut findings);
        return Some(findings);
    };
    let mut contracted = General { context, ..*general }.in_basis(similarity);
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
