//! The default method from the outside in: singular B, blocks, and the order of the rows.

use super::irreducible::Attempts;
use super::quality::Judge;
use crate::approximate::{components, graded_order, strong_components};
use crate::eigen::certificate::Findings;
use crate::eigen::theorem::blocks::{Blocks, SUBSTITUTE_UP_TO};
use crate::eigen::theorem::{Problem, counting, hermitian, mirror, reversal};
use crate::matrix::{Discs, largest};
use crate::scalar::{Bound, Float};

/// The shifts for a singular B, in units of ‖A‖ / ‖B‖. No ordinary pencil has the last two as
/// eigenvalues.
const SHIFTS: [f64; 3] = [0.0, -0.618_164_062_5, 1.323_242_187_5];

/// Up to this order, a singular B is worth further attempts for the last digits.
const EVERY_DIGIT_UP_TO: usize = 64;

/// All eigenvalues of a problem.
pub(super) fn solve<F: Float>(problem: Problem<F>, attempts: &Attempts<'_, F>) -> Findings<F> {
    let pencil = problem.b().is_some().then(|| problem.clone());
    let mut findings = by_blocks(problem, attempts);
    if let Some(pencil) = pencil {
        findings = with_reversal(findings, &pencil, attempts);
    }
    finish(&mut findings);
    findings
}

/// Draws the conclusions that need all regions.
pub(super) fn finish<F: Float>(findings: &mut Findings<F>) {
    mirror::symmetrise(findings);
    counting::mark_real(findings);
    hermitian::narrow_order(findings);
}

/// Tries the reversed pencil if B may be singular, or is so wide that a region holds zero in vain.
fn with_reversal<F: Float>(
    mut best: Findings<F>,
    pencil: &Problem<F>,
    attempts: &Attempts<'_, F>,
) -> Findings<F> {
    let reversed = |shift, converge| {
        let attempts = &Attempts { converge, ..*attempts };
        reversal::solve(pencil, shift, attempts.context, |inverted| by_blocks(inverted, attempts))
    };
    if !best.regions().is_empty() {
        let is_needless = best.holds_zero() && best.excludes_zero();
        let other = is_needless.then(|| reversed(F::zero(), true)).flatten();
        other.into_iter().for_each(|other| counting::tighten(&mut best, other));
        return best;
    }
    // The infinite eigenvalues are a defective cluster, which always looks poor. So a large pencil gets
    // one plain attempt first.
    let unit = attempts.context.unit();
    let is_fair = |findings: &Findings<F>| {
        let judge = Judge::lenient(findings, unit);
        findings.count() > 0
            && !findings.regions().iter().any(|region| judge.has_poor_value(region))
    };
    let exponent = |matrix: &Discs<F>| {
        largest(matrix.magnitudes(attempts.context.threads).as_slice()).split().1
    };
    let ratio = exponent(pencil.a()) - pencil.b().map_or(0, exponent);
    let shifts = SHIFTS.map(|shift| F::from_f64(shift).scale(ratio).0);
    if pencil.order() > EVERY_DIGIT_UP_TO
        && let Some(findings) = reversed(shifts[1].clone(), false).filter(is_fair)
    {
        return findings;
    }
    let mut is_first = true;
    for findings in shifts.into_iter().filter_map(|shift| reversed(shift, true)) {
        let judge = Judge::new(&findings, unit);
        let is_good = !findings.regions().iter().any(|region| judge.has_poor_value(region));
        let merit = |found: &Findings<F>| (found.count(), std::cmp::Reverse(found.width()));
        if std::mem::take(&mut is_first) || merit(&findings) > merit(&best) {
            best = findings;
        }
        if is_good && best.count() > 0 {
            break;
        }
    }
    best
}

fn by_blocks<F: Float>(problem: Problem<F>, attempts: &Attempts<'_, F>) -> Findings<F> {
    let (order, has_entry) = (problem.order(), |i, j| problem.has_entry(i, j));
    // A full first row and column connect everything.
    if (1..order).all(|k| has_entry(0, k) && has_entry(k, 0)) {
        return in_graded_order(problem, attempts);
    }
    let several =
        |groups: Vec<_>| (groups.len() > 1).then(|| Blocks::new(&problem, groups)).flatten();
    if let Some(blocks) = several(components(order, has_entry)) {
        return blocks.solve(attempts.context, |block| by_blocks(block, attempts));
    }
    let groups = strong_components(order, has_entry);
    let triangular_order = vec![groups.concat()];
    let are_large = groups.iter().all(|group| group.len() > SUBSTITUTE_UP_TO);
    let Some(blocks) = several(groups) else { return in_graded_order(problem, attempts) };
    let as_a_whole = |is_missing| {
        let whole = Blocks::new(&problem, triangular_order.clone())?;
        Some(whole.solve(attempts.context, |whole| attempts.for_vectors(whole, is_missing)))
    };
    // Large blocks give no vectors by back substitution, and the whole may make them needless.
    let mut other = (attempts.vectors && are_large).then(|| as_a_whole(true)).flatten();
    let judge = Judge::exacting(attempts.context.unit());
    // A real block of a complex problem proves more on its own.
    let is_enough = |whole: &mut Findings<F>| {
        problem.subject().real && whole.is_isolated() && judge.accepts(whole, true)
    };
    if let Some(whole) = other.take_if(is_enough) {
        return whole;
    }
    let mut findings = blocks.solve(attempts.context, |block| in_graded_order(block, attempts));
    if attempts.vectors {
        counting::span_whole_space(&mut findings);
        // Back substitution finds no subspaces, and its radii can grow from block to block.
        if other.is_none()
            && Judge::new(&findings, attempts.context.unit()).has_poor_vectors(&findings)
        {
            other = as_a_whole(findings.regions().iter().any(|region| region.basis().is_none()));
        }
        other.into_iter().for_each(|other| counting::tighten(&mut findings, other));
    }
    findings
}

fn in_graded_order<F: Float>(problem: Problem<F>, attempts: &Attempts<'_, F>) -> Findings<F> {
    let size = |i| {
        let of_a = problem.a().get(i, i).magnitude();
        problem.b().map_or(of_a, |b| of_a.div_up(b.get(i, i).magnitude()))
    };
    match graded_order(problem.order(), size).and_then(|order| Blocks::new(&problem, vec![order])) {
        Some(whole) => whole.solve(attempts.context, |whole| attempts.solve(whole)),
        None => attempts.solve(problem),
    }
}
