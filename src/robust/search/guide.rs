//! The choices within a covering: which unknown to halve, and which tests a sample is worth.

use super::blame::{Blame, LEAST_WEIGHT, blame_dominance, blame_motion, blame_sample, near};
use super::model::{Z, excess};
use crate::approximate::{Decomposition, NormWeights, norm_weights, tilted_weights};
use crate::contraction::shrinks;
use crate::family::Form;
use crate::matrix::Matrix;
use crate::robust::dominance::Obstacle;
use crate::robust::goal::Goal;
use crate::robust::guidance::{Advice, Guide, View, Visit};
use crate::robust::resolvent::Sample;
use crate::scalar::{Bound, Float};

/// Shadows gain no more than about 2 / π. So they are taken if K passes when scaled by the first
/// factor, and fails by the second.
const SHADOWS_BETWEEN: (f64, f64) = (0.6, 1.15);
/// Below this order, halving the box is cheaper than a 2-norm.
const NORM_FROM: usize = 5;
/// A tilt is worth its cost only on the whole box: from this order, or with so many wide entries.
const TILT_FROM: usize = 8;
const TILT_FROM_ENTRIES: usize = 16;
/// A tilt starts from the weights for radii that are so many times smaller, if there are any.
const MOST_GAIN_OF_A_TILT: f64 = 2.0;
/// With fewer wide entries, halving is cheap, and a map of the box needs all of each cell.
const FACES_FROM: usize = 3;
/// More cuts than these are out of reach.
const MOST_CUTS: u32 = 40;
/// So many cuts for a congruence are cheaper than a try of the resolvent.
const CUTS_BEFORE_SAMPLES: u32 = 3;
/// A limit lies this far into its gap, since the eigenvalues above it often stand still.
const INTO_GAP: f64 = 0.7;
/// A ring is this many times as large as the finite eigenvalues.
const RING: f64 = 8.0;

pub(super) fn largest_at(weights: impl Iterator<Item = f64>) -> usize {
    weights.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(k, _)| k)
}

/// The unknown with the largest share.
fn advice(blame: &Blame, sides: &[(f64, f64)]) -> Advice {
    let rates = blame
        .shares
        .iter()
        .zip(sides)
        .filter(|(_, side)| side.1 > 0.0)
        .map(|(share, side)| share / side.1);
    let floor = LEAST_WEIGHT * rates.fold(f64::MIN_POSITIVE, f64::max);
    let shares = blame.shares.iter().zip(sides).map(|(share, side)| share.max(floor * side.1));
    let unknown = largest_at(shares);
    Advice { unknown, excess: blame.root, cuts: cuts(blame), skips_samples: false }
}

/// How often the largest share must be halved to bring the root below 1. It is at least once.
fn cuts(blame: &Blame) -> u32 {
    let (mut root, mut shares) = (blame.root, blame.shares.clone());
    for cuts in 1..MOST_CUTS {
        let k = largest_at(shares.iter().copied());
        let Some(share) = shares.get_mut(k) else { break };
        *share /= 2.0;
        root -= *share;
        if root < 1.0 {
            return cuts;
        }
    }
    MOST_CUTS
}

/// Weights for a 2-norm, if they seem to help this sample with its radii times `share`.
pub(in crate::robust) fn weights_for<F: Float>(
    sample: &Sample<F>,
    form: &Form<F>,
    share: f64,
) -> Option<NormWeights> {
    norm_weights(
        &sample.w().to_matrix().map(near),
        &sample.spread(form).map(|size| share * size.to_f64_up()),
    )
}

/// Tilted weights, if the only wide entries are real and in A, and the steps that finding them took.
pub(in crate::robust) fn tilt_for<F: Float>(
    sample: &Sample<F>,
    form: &Form<F>,
    start: &NormWeights,
) -> (Option<NormWeights>, usize) {
    let is_b_thin = form.b.iter().flat_map(|b| &b.along).all(Option::is_none);
    let ([Some(radii), None], true) = (&form.a.along, is_b_thin) else { return (None, 0) };
    let [alpha, beta] = sample.coefficients().each_ref().map(|z| near(z.centre()));
    let b = |i, j| {
        form.b.as_ref().map_or(Z::from(f64::from(i == j)), |b| near(&b.centre.centre.get(i, j)))
    };
    let m = Matrix::from_fn(radii.nrows(), radii.nrows(), |i, j| {
        near(&form.a.centre.centre.get(i, j)) - beta / alpha * b(i, j)
    });
    tilted_weights(&m, &radii.map(|size| size.to_f64_up()), start)
}

fn by_widths<F: Float>(cell: &View<'_, F>) -> Blame {
    Blame { root: 1.0, shares: cell.sides.iter().map(|side| side.1).collect() }
}

fn is_uncut<F: Float>(cell: &View<'_, F>) -> bool {
    cell.sides.iter().all(|side| side.1 == 1.0)
}

fn has_wide_entries<F: Float>(form: &Form<F>) -> bool {
    std::iter::once(&form.a).chain(&form.b).flat_map(|matrix| &matrix.along).any(Option::is_some)
}

/// The guide of every search.
pub(super) struct Choices;

impl<F: Float> Guide<F> for Choices {
    /// The limit goes into the widest gap that leaves enough eigenvalues below it.
    fn aim(&self, goal: Goal, values: &[Z]) -> (f64, f64) {
        let (rank, limit) =
            if let Goal::Below(measure, limit) = goal { (measure.rank, limit) } else { (0, 0.0) };
        let mut excesses =
            Vec::from_iter(values.iter().map(|z| excess(goal, z)).chain([f64::INFINITY]));
        excesses.sort_by(f64::total_cmp);
        let gaps =
            excesses.windows(2).skip(rank.saturating_sub(1)).filter(|pair| pair[0] < 0.0).map(
                |pair| {
                    let offset = (pair[0] + INTO_GAP * (pair[1] - pair[0])).min(0.0);
                    (offset, (offset - pair[0]).min(pair[1] - offset))
                },
            );
        let offset = gaps.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |best| best.0);
        let size = values.iter().map(|z| z.norm()).fold(limit.abs(), f64::max);
        (limit + offset, RING * if size.is_normal() { size } else { 1.0 })
    }

    fn most_moving(&self, cell: &View<'_, F>, guess: Option<&Decomposition<F>>) -> usize {
        let blame =
            guess.map(|guess| blame_motion(cell, guess)).filter(|blame| blame.root.is_normal());
        advice(&blame.unwrap_or_else(|| by_widths(cell)), cell.sides).unknown
    }

    fn advise(&self, cell: &View<'_, F>, obstacle: &Obstacle<F>) -> Option<Advice> {
        // For Hermitian members the resolvent is the sharper test of wide entries, and has only two
        // samples. With parameters alone it is seldom the sharper, but for a flat band by far.
        let is_congruence = obstacle.point.is_none();
        if is_congruence && has_wide_entries(cell.form) {
            return None;
        }
        let advice = advice(&blame_dominance(cell, obstacle)?, cell.sides);
        let skips_samples =
            !is_uncut(cell) && advice.cuts <= if is_congruence { CUTS_BEFORE_SAMPLES } else { 1 };
        Some(Advice { skips_samples, ..advice })
    }

    /// It follows the test that is nearer to passing, or else takes the widest side.
    fn choose(
        &self,
        cell: &View<'_, F>,
        earlier: Option<Advice>,
        sample: Option<&Sample<F>>,
    ) -> Advice {
        let later = sample.map(|sample| advice(&blame_sample(cell, sample), cell.sides));
        let best = earlier.into_iter().chain(later).min_by(|a, b| a.excess.total_cmp(&b.excess));
        best.unwrap_or_else(|| advice(&by_widths(cell), cell.sides))
    }

    fn wants_faces(&self, cell: &View<'_, F>) -> bool {
        cell.working.unknowns().all.len() >= FACES_FROM && cell.working.value_set.is_none()
    }

    fn wants_shadows(&self, sample: &Sample<F>, form: &Form<F>) -> bool {
        let passes_times =
            |factor| shrinks(&sample.k().map(|size| size.mul_up(Bound::new(factor))));
        has_wide_entries(form)
            && sample.w().im.is_some()
            && !passes_times(SHADOWS_BETWEEN.1)
            && passes_times(SHADOWS_BETWEEN.0)
    }

    fn weights(
        &self,
        cell: &View<'_, F>,
        sample: &Sample<F>,
        memory: &mut Option<NormWeights>,
        visit: &mut Visit,
    ) -> Option<NormWeights> {
        let order = sample.w().rows();
        if !has_wide_entries(cell.form) {
            return None;
        }
        let is_large = order >= TILT_FROM || cell.working.unknowns().all.len() >= TILT_FROM_ENTRIES;
        if is_large && is_uncut(cell) {
            let start = memory
                .clone()
                .or_else(|| weights_for(sample, cell.form, 1.0 / MOST_GAIN_OF_A_TILT))?;
            let (tilted, steps) = tilt_for(sample, cell.form, &start);
            visit.tilts += steps;
            if tilted.is_some() {
                memory.clone_from(&tilted);
                return tilted;
            }
        }
        if order < NORM_FROM { None } else { weights_for(sample, cell.form, 1.0) }
    }
}
