//! An interval for the k-th eigenvalue of every Hermitian member, whatever the gaps.
//!
//! Let X be nearly unitary, ‖I − Xᴴ X‖₂ ≤ α < 1, let λ₁ ≤ … ≤ λₙ be real, and F = Xᴴ (A X − X Λ).
//!
//! **Linear bound.** The k-th eigenvalue of the centre is within ‖F‖₂ / (1 − α) of λₖ, and by Weyl
//! that of a member is within a further ρ(rad A). Call the sum w.
//!
//! **Quadratic bound.** The k-th eigenvalue is at most λₖ + s if the leading k × k block of
//! Xᴴ (A − (λₖ + s) I) X is negative semidefinite. For |Fₖₖ| ≤ s ≤ w, a Schur complement shows that
//! it is, once
//!
//! ```text
//! (1 − α) s ≥ |Fₖₖ| + Σ_{j<k} (|Fⱼₖ| + α w)² / (λₖ − λⱼ + |Fₖₖ| − η)
//! ```
//!
//! with positive denominators, where η = (1 + α) w + α (λₙ − λ₁ + w). Only the lower eigenvalues
//! enter the upper bound, and only the higher ones enter the lower bound.

use std::cmp::Ordering;

use super::problem::Problem;
use super::residual::Residual;
use super::similarity::Similarity;
use crate::Error;
use crate::eigen::certificate::{Findings, Partition, Region, Subject, Traits};
use crate::matrix::{Basis, Context, Digits, Discs, Matrix, perron, total};
use crate::scalar::{Ball, Bound, Float, distance_down, from_bound_down};
use crate::solve::is_positive;

/// Bounds from the gaps replace the product Xᴴ X if they lose no more than this many bits.
const IMPLIED_DEFECT_BITS: i64 = 26;

/// The real numbers in both segments, as the narrowest of the two and their overlap.
fn intersect<F: Float>(a: Ball<F>, b: Ball<F>) -> Ball<F> {
    a.real_part().common(&b).unwrap_or(a)
}

fn narrower<F: Float>(a: Ball<F>, b: Ball<F>) -> Ball<F> {
    if b.radius() < a.radius() { b } else { a }
}

/// Shrinks a square matrix to one with a Hermitian centre and symmetric radii that still has all
/// its Hermitian members.
fn restrict<F: Float>(matrix: &mut Discs<F>) -> Result<(), Error> {
    if matrix.is_hermitian_point() {
        return Ok(());
    }
    for j in 0..matrix.rows() {
        for i in j..matrix.rows() {
            let (entry, mirror) = (matrix.get(i, j), matrix.get(j, i).conj());
            if entry == mirror {
                continue;
            }
            if entry.is_certainly_disjoint(&mirror) {
                let cause = if i == j {
                    "is not real"
                } else {
                    "differs from the conjugate of its mirror image"
                };
                return Err(Error::value(format!("no member is Hermitian: this entry {cause}"))
                    .at_entry(i, j));
            }
            let common = if i == j {
                entry.real_part()
            } else if matrix.real {
                intersect(entry, mirror)
            } else {
                narrower(entry, mirror)
            };
            matrix.set(j, i, common.conj());
            matrix.set(i, j, common);
        }
    }
    Ok(())
}

/// At least the 2-norm of a non-negative matrix, as √(‖·‖₁ ‖·‖∞).
fn norm<B: Bound>(sizes: &Matrix<B>) -> B {
    let columns = sizes.columns().map(total);
    B::largest(columns).sqrt_up().mul_up(B::largest(sizes.row_sums()).sqrt_up())
}

/// At least |I − Xᴴ X| 𝟙 without the product, if the gaps make that small. It takes |F|.
///
/// Xᴴ A X = Xᴴ X Λ + F is Hermitian, so |(Xᴴ X)ⱼₖ| |λⱼ − λₖ| ≤ |Fⱼₖ| + |Fₖⱼ|.
fn implied_defects<F: Float>(
    basis: &Basis<F>,
    sizes: &Matrix<F::Bound>,
    context: &Context<F>,
) -> Option<Vec<F::Bound>> {
    let (values, order) = (basis.values(), basis.values().len());
    let mut rows = context.length_defects(basis.vectors());
    let mut shares = vec![F::Bound::ZERO; order];
    for (k, column) in sizes.columns().enumerate() {
        for ((share, size), value) in shares.iter_mut().zip(column).zip(values) {
            *share = size.div_up(distance_down(&value.re, &values[k].re));
        }
        shares[k] = Bound::ZERO;
        rows.iter_mut().zip(&shares).for_each(|(row, share)| *row = row.add_up(*share));
        rows[k] = rows[k].add_up(total(&shares));
    }
    rows.iter().all(|row| *row <= context.unit().scale_up(IMPLIED_DEFECT_BITS)).then_some(rows)
}

/// The similarity with W = Xᴴ, and the linear bound w. A basis whose residual is above
/// `worst_residual` is not worth finishing.
pub(super) fn diagonalise<F: Float>(
    Residual { problem, basis, enclosure }: Residual<'_, F>,
    digits: Digits,
    worst_residual: F::Bound,
    context: &Context<F>,
) -> Option<(Similarity<F>, F::Bound)> {
    let values = basis.values();
    let is_ordered =
        values.iter().all(|value| value.im.is_zero()) && values.is_sorted_by(|a, b| a.re <= b.re);
    if !is_ordered || !basis.is_diagonal() || !problem.subject.hermitian || problem.b.is_some() {
        return None;
    }
    let (x, adjoint) = (basis.vectors(), basis.vectors().adjoint());
    let f = context.times_residual(&adjoint, &enclosure, digits);
    drop(enclosure);
    let sizes = f.magnitudes(context.threads);
    let residual = norm(&sizes);
    if residual > worst_residual {
        return None;
    }
    let defects =
        implied_defects(&basis, &sizes, context).unwrap_or_else(|| context.defect(&adjoint, x));
    drop(sizes);
    let similarity =
        Similarity::from_centres(problem, basis, &adjoint, defects, f, context).ok()?;
    let width = problem.a.radius.as_ref().map_or(Bound::ZERO, perron::root);
    let linear = residual.div_up(F::Bound::ONE.sub_down(similarity.alpha)).add_up(width);
    Some((similarity, linear))
}

/// The segment of each eigenvalue, from the smaller of the two bounds on each side.
pub(super) fn segments<F: Float>(
    similarity: &Similarity<F>,
    linear: F::Bound,
    context: &Context<F>,
) -> Vec<Ball<F>> {
    let (values, size, alpha) = (similarity.basis.values(), &similarity.size, similarity.alpha);
    let gap = |j: usize, k: usize| Ball::at(values[j].clone()) - Ball::at(values[k].clone());
    let spread = gap(0, values.len() - 1).magnitude().add_up(linear);
    let eta = linear.mul_up(F::Bound::ONE.add_up(alpha)).add_up(alpha.mul_up(spread));
    let extent = |k: usize, others: std::ops::Range<usize>| {
        let diagonal = size[(k, k)];
        // No test can detect a loss here: η is already rounded up by more than this difference can lose.
        let shortfall = if diagonal < eta {
            F::from_bound(eta).add_ceil(&-from_bound_down::<F>(diagonal)).abs_up()
        } else {
            Bound::ZERO
        };
        let term = |j: usize| {
            let (coupling, gap) =
                (size[(j, k)].add_up(alpha.mul_up(linear)), gap(j, k).mignitude());
            let room = gap.sub_down(shortfall);
            coupling.mul_up(coupling).div_up(room)
        };
        F::from_bound(
            diagonal
                .add_up(F::Bound::sum_up(others.map(term)))
                .div_up(F::Bound::ONE.sub_down(alpha))
                .smaller(linear),
        )
    };
    context.threads.for_entries(values.len().pow(2)).map(0..values.len(), |k| {
        let value = &values[k].re;
        Ball::between(
            value.add_floor(&-extent(k, k + 1..values.len())),
            value.add_ceil(&extent(k, 0..k)),
        )
    })
}

/// Turns regions of real eigenvalues into disjoint segments in ascending order.
fn flatten<F: Float>(regions: Vec<Region<F>>) -> Partition<F> {
    let mut partition = Partition::new(Vec::from_iter(regions.into_iter().map(flat)));
    while partition.regions().iter().any(|region| region.discs().len() > 1) {
        partition = Partition::new(partition.into_regions().into_iter().map(flat).collect());
    }
    partition.sorted()
}

fn flat<F: Float>(mut region: Region<F>) -> Region<F> {
    region.make_real();
    Region { discs: vec![region.hull()], ..region }
}

/// The segment of each eigenvalue in a flat partition.
fn ordered<F: Float>(regions: &[Region<F>]) -> Vec<Ball<F>> {
    regions.iter().flat_map(|region| vec![region.hull(); region.count()]).collect()
}

/// The problem of the Hermitian members.
///
/// With Hermitian A, a definite B gives real eigenvalues and a basis of eigenvectors. If one
/// factorisation does not prove that, `solve` is asked for the eigenvalues of B.
pub(crate) fn members<F: Float>(
    problem: Problem<F>,
    context: &Context<F>,
    solve: impl FnOnce(Problem<F>) -> Findings<F>,
) -> Result<Problem<F>, Error> {
    let marked = |problem: Problem<F>, definite| {
        let subject = Subject::new(Traits { hermitian: true, definite, ..*problem.subject });
        Problem { subject, ..problem }
    };
    let Problem { mut a, mut b, .. } = problem;
    restrict(&mut a)?;
    b.iter_mut().try_for_each(restrict).map_err(|error| error.within("B"))?;
    let definite = b.as_ref().is_none_or(|b| {
        if is_positive(b, context) {
            return true;
        }
        let inertia = marked(Problem::new(b.clone(), None), true).solved_by(solve).inertia();
        inertia.positive.max(inertia.negative) == b.rows()
    });
    Ok(marked(Problem::new(a, b), definite))
}

/// Turns complete findings into disjoint segments, if all eigenvalues are known to be real.
pub(crate) fn make_real<F: Float>(findings: &mut Findings<F>) {
    if findings.subject.definite
        && let Some(partition) = findings.take_partition()
    {
        findings.regions = flatten(partition.into_regions()).into_regions();
    }
}

/// Like [`make_real`], and notes the segment of each eigenvalue in order.
pub(crate) fn put_in_order<F: Float>(findings: &mut Findings<F>) {
    make_real(findings);
    if findings.subject.definite && findings.is_complete() {
        findings.ordered = Some(ordered(&findings.regions));
    }
}

/// A segment for the k-th smallest eigenvalue of every Hermitian member, for each k.
pub(crate) struct Segments<F: Float> {
    subject: Subject,
    segments: Vec<Ball<F>>,
}

impl<F: Float> Segments<F> {
    /// The segments from an ascending, nearly orthonormal basis, and its similarity.
    pub fn new(
        residual: Residual<'_, F>,
        digits: Digits,
        worst_residual: F::Bound,
        context: &Context<F>,
    ) -> Option<(Self, Similarity<F>)> {
        let problem = residual.problem;
        let (similarity, linear) = diagonalise(residual, digits, worst_residual, context)?;
        let segments = if problem.is_thin() {
            similarity
                .values()
                .iter()
                .map(|value| Ball::segment(value.re.clone(), linear))
                .collect()
        } else {
            segments(&similarity, linear, context)
        };
        Some((Self { subject: problem.subject.clone(), segments }, similarity))
    }

    /// The findings of the segments, narrowed by any others.
    pub fn conclude(self, others: Option<Findings<F>>) -> Findings<F> {
        let Self { subject, mut segments } = self;
        let others = others.and_then(|others| others.about(&subject).take_partition());
        let others = others.map(|partition| flatten(partition.into_regions()));
        if let Some(partition) = &others {
            let pairs = ordered(partition.regions()).into_iter().zip(segments);
            segments = pairs.map(|(a, b)| intersect(a, b)).collect();
        }
        let of_segments =
            flatten(segments.iter().map(|one| Region::new(vec![one.clone()], 1)).collect());
        let partition = others.into_iter().fold(of_segments, Partition::finer);
        Findings { ordered: Some(segments), ..Findings::of(&subject, partition) }
    }
}

/// The ordered segments of a block diagonal matrix, from those of all its blocks. The k-th smallest
/// of some numbers lies between the k-th smallest of their lower bounds and of their upper ones.
pub(super) fn merge<F: Float>(segments: Vec<Ball<F>>) -> Vec<Ball<F>> {
    if !segments.iter().all(|segment| segment.lower().is_finite() && segment.upper().is_finite()) {
        return vec![Ball::unbounded(); segments.len()];
    }
    let by = |end: fn(&Ball<F>) -> F| {
        let mut indices = Vec::from_iter(0..segments.len());
        let ends = Vec::from_iter(segments.iter().map(end));
        indices.sort_by(|&i, &j| ends[i].partial_cmp(&ends[j]).unwrap_or(Ordering::Equal));
        indices
    };
    let between =
        |(low, high): (usize, usize)| Ball::between(segments[low].lower(), segments[high].upper());
    by(Ball::lower).into_iter().zip(by(Ball::upper)).map(between).collect()
}

/// Narrows the ordered segments to what the regions allow, which later steps may have improved.
pub(crate) fn narrow_order<F: Float>(findings: &mut Findings<F>) {
    if findings.ordered.is_some() && findings.is_complete() {
        make_real(findings);
        let known = findings.ordered.iter_mut().flatten();
        for (segment, allowed) in known.zip(ordered(&findings.regions)) {
            let is_inside = allowed.lower() < segment.lower() && segment.upper() < allowed.upper();
            if !is_inside && *segment != allowed {
                *segment = intersect(allowed, segment.clone());
            }
        }
    }
}
