//! Eigenvalues that lie apart, from the lengths of the residuals and with no further product.
//!
//! **Theorem.** Let |Eⱼₖ| ≤ pⱼ qₖ with p > 0, cₖ = pₖ qₖ and s = Σ cₖ. If every λᵢ has a distance
//! gᵢ > 2 s from the others, then Λ + E has an eigenvalue within s cᵢ / (gᵢ − 2 s) of λᵢ + Eᵢᵢ.
//!
//! For the E of a similarity, qₖ is the length of residual k, and pⱼ about that of row j of W. So
//! only the diagonal of W (A X − X Λ) is formed.

use num_complex::Complex;
use num_traits::Zero;

use super::residual::{Preconditioned, Residual};
use super::similarity::complex_defects;
use crate::eigen::certificate::{Findings, Partition, Region};
use crate::matrix::{Basis, Context, Matrix, Points, inner_product_up};
use crate::scalar::{Ball, Bound, Float, distance_down, modulus_up};

/// The terms of second order may add 2 to minus this power of the last digit, or of the radius.
/// Otherwise the whole similarity is worth its time.
const INVISIBLE_IN_VALUE: i64 = 3;
const INVISIBLE_IN_RADIUS: i64 = 10;

/// What is known of one index, in the complex basis and for every member.
#[derive(Clone)]
pub(super) struct Measure<F: Float> {
    /// Encloses the entry of F = W (A X − X Λ) on the diagonal.
    pub entry: Ball<F>,
    /// At least the length of its row of W.
    pub row: F::Bound,
    /// At least the length of its residual.
    pub residual: F::Bound,
    /// At most the distance from its value to any other.
    pub gap: F::Bound,
}

/// The real and the imaginary part of a column in the complex basis, for the first of a pair.
fn parts<'a, F: Float>(
    stored: &'a Points<F>,
    basis: &Basis<F>,
    i: usize,
) -> (&'a [F], Option<&'a [F]>) {
    match basis.partner(i) {
        partner if partner != i => (stored.re.column(i), Some(stored.re.column(partner))),
        _ => (stored.re.column(i), stored.im.as_ref().map(|im| im.column(i))),
    }
}

fn gap<F: Float>(values: &[Complex<F>], i: usize) -> F::Bound {
    let mut least = F::Bound::UNBOUNDED;
    for other in values[..i].iter().chain(&values[i + 1..]) {
        let across = distance_down(&values[i].re, &other.re);
        if across < least {
            least = least.smaller(across.larger(distance_down(&values[i].im, &other.im)));
        }
    }
    least
}

/// Measures a diagonal basis of a standard problem, given Wᴴ for the stored columns.
pub(super) fn measure<F: Float>(
    Residual { problem, basis, enclosure }: &Residual<'_, F>,
    adjoint: &Points<F>,
    context: &Context<F>,
) -> Option<Vec<Measure<F>>> {
    let order = problem.order();
    if problem.b.is_some()
        || !basis.is_diagonal()
        || (basis.has_pairs() && enclosure.centre.im.is_some())
    {
        return None;
    }
    let width = (!problem.is_thin())
        .then(|| problem.width(&basis.magnitudes(context.threads), &basis.triangle(), context));
    let dot = |a: Option<&[F]>, b: Option<&[F]>| {
        a.zip(b).map_or_else(Ball::zero, |(a, b)| context.inner_product(a, b))
    };
    let of_leader = |i: usize| {
        let ((w_re, w_im), (r_re, r_im)) =
            (parts(adjoint, basis, i), parts(&enclosure.centre, basis, i));
        let mut sizes = Vec::from_iter(w_re.iter().map(F::abs_up));
        w_im.inspect(|w_im| F::moduli_up(w_re, w_im, &mut sizes));
        let (w_re, r_re) = (Some(w_re), Some(r_re));

        // How far the residual of a member may be from these parts.
        let mut spread = Matrix::zero_bounds(order, 1);
        let partner = Some(basis.partner(i)).filter(|partner| *partner != i);
        let radius = enclosure.radius.as_ref();
        for (radii, column) in
            [radius.zip(Some(i)), radius.zip(partner), width.as_ref().zip(Some(i))]
                .into_iter()
                .flatten()
        {
            spread = spread.plus_up(&radii.select(&[column]));
        }
        let spread = spread.as_slice();

        let entry =
            Ball::join(&(dot(w_re, r_re) + dot(w_im, r_im)), &(dot(w_re, r_im) - dot(w_im, r_re)));
        let length = (dot(r_re, r_re) + dot(r_im, r_im)).magnitude().sqrt_up();
        // The rows of a pair are halved in the complex basis.
        let halving = -i64::from(partner.is_some());
        Measure {
            entry: entry.inflate(inner_product_up(&sizes, spread)).scale(halving),
            row: inner_product_up(&sizes, &sizes).sqrt_up().scale_up(halving),
            residual: length.add_up(inner_product_up(spread, spread).sqrt_up()),
            gap: gap(basis.values(), i),
        }
    };
    let leaders = context
        .threads
        .for_entries(order * order)
        .map(0..order, |i| (basis.partner(i) >= i).then(|| of_leader(i)));
    // With real centres, the second of a pair has the conjugate entry of the conjugate member. The
    // values of a basis with pairs are their own mirror image, so it has the same gap.
    let either = |i: usize| {
        let mirrored = |first: Measure<F>| Measure { entry: first.entry.conj(), ..first };
        leaders[i].clone().or_else(|| leaders[basis.partner(i)].clone().map(mirrored))
    };
    (0..order).map(either).collect()
}

/// For each index, how far its eigenvalue may be from λᵢ + Fᵢᵢ. It takes bounds on |I − W X| 𝟙. All are
/// finite only if the theorem applies.
pub(super) fn excesses<F: Float>(measures: &[Measure<F>], defects: &[F::Bound]) -> Vec<F::Bound> {
    let slack = F::Bound::ONE.sub_down(F::Bound::largest(defects.iter().copied()));
    let gain = F::Bound::largest(measures.iter().map(|measure| measure.row)).div_up(slack);
    // |E − F|ⱼₖ is at most `lost`ⱼ qₖ.
    let lost = Vec::from_iter(defects.iter().map(|defect| defect.mul_up(gain)));
    let coupling = |i: usize| measures[i].row.add_up(lost[i]).mul_up(measures[i].residual);
    let sum = F::Bound::sum_up((0..measures.len()).map(coupling));
    let excess = |i: usize| {
        let room = measures[i].gap.sub_down(sum.scale_up(1));
        lost[i].mul_up(measures[i].residual).add_up(sum.mul_up(coupling(i)).div_up(room))
    };
    (0..measures.len()).map(excess).collect()
}

fn conclude<F: Float>(
    residual: &Residual<'_, F>,
    measures: &[Measure<F>],
    defects: &[F::Bound],
    context: &Context<F>,
) -> Option<Findings<F>> {
    let region = |((measure, value), excess): ((&Measure<F>, &Complex<F>), F::Bound)| {
        let last_digit = modulus_up(value).mul_up(context.unit());
        let is_invisible = excess <= last_digit.scale_up(-INVISIBLE_IN_VALUE)
            || excess <= measure.entry.radius().scale_up(-INVISIBLE_IN_RADIUS);
        let disc = (Ball::at(value.clone()) + measure.entry.clone()).inflate(excess);
        is_invisible.then(|| Region::new(vec![disc], 1))
    };
    let all = measures.iter().zip(residual.basis.values()).zip(excesses(measures, defects));
    let partition = Partition::if_disjoint(all.map(region).collect::<Option<_>>()?)?;
    Some(Findings::of(&residual.problem.subject, partition))
}

/// Every eigenvalue on its own, if that loses nothing visible.
pub(crate) fn enclose<F: Float>(
    Preconditioned { residual, w, defects }: &Preconditioned<'_, F>,
    context: &Context<F>,
) -> Option<Findings<F>> {
    let measures = measure(residual, &w.adjoint(), context)?;
    conclude(residual, &measures, &complex_defects(defects, &residual.basis), context)
}

/// At least |I − Xᴴ X| 𝟙, for real values and a Hermitian centre. Xᴴ A X = Xᴴ X Λ + F is then
/// Hermitian, so |(Xᴴ X)ⱼₖ| |λⱼ − λₖ| ≤ |Fⱼₖ| + |Fₖⱼ|.
pub(super) fn defects_from_lengths<F: Float>(
    measures: &[Measure<F>],
    lengths: Vec<F::Bound>,
) -> Vec<F::Bound> {
    let rows = F::Bound::sum_up(measures.iter().map(|measure| measure.row));
    let residuals = F::Bound::sum_up(measures.iter().map(|measure| measure.residual));
    let defect = |(measure, length): (&Measure<F>, F::Bound)| {
        let entries = rows.mul_up(measure.residual).add_up(measure.row.mul_up(residuals));
        length.add_up(entries.div_up(measure.gap))
    };
    measures.iter().zip(lengths).map(defect).collect()
}

/// Likewise with W = Xᴴ, for a problem with a Hermitian centre.
pub(crate) fn enclose_hermitian<F: Float>(
    residual: &Residual<'_, F>,
    context: &Context<F>,
) -> Option<Findings<F>> {
    let (basis, x) = (&residual.basis, residual.basis.vectors());
    if !residual.problem.subject.hermitian || !basis.values().iter().all(|value| value.im.is_zero())
    {
        return None;
    }
    let measures = measure(residual, x, context)?;
    conclude(
        residual,
        &measures,
        &defects_from_lengths(&measures, context.length_defects(x)),
        context,
    )
}
