//! The choices within a covering: which unknown to halve, and which tests a sample is worth.

use num_complex::Complex;

use super::model::Model;
use crate::approximate::norm_weights;
use crate::contraction::shrinks;
use crate::family::Form;
use crate::matrix::{Matrix, Threads};
use crate::robust::cell::Guide;
use crate::robust::norm::Weights;
use crate::robust::resolvent::Sample;
use crate::scalar::{Bound, Float};

const POWER_STEPS: usize = 6;
/// No unknown has less than this share of the largest weight, so that each is halved in the end.
pub(super) const LEAST_WEIGHT: f64 = 1e-9;
/// Shadows gain no more than about 2 / π. So they are taken if K passes when scaled by the first
/// factor, and fails by the second.
const SHADOWS_BETWEEN: (f64, f64) = (0.6, 1.15);
/// Below this order, halving the box is cheaper than a 2-norm.
const NORM_FROM: usize = 5;

/// Approximately the Perron vector.
fn perron_vector(k: &Matrix<f64>) -> Vec<f64> {
    (0..POWER_STEPS).fold(vec![1.0; k.nrows()], |x, _| {
        let image = k.apply_up(&x);
        let size = image.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        image.iter().zip(x).map(|(new, old)| new / size + old * LEAST_WEIGHT).collect()
    })
}

pub(super) fn largest_at(weights: impl Iterator<Item = f64>) -> usize {
    weights.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(k, _)| k)
}

/// The unknown with the largest share in the Perron root of a sample, or else the widest.
fn choose<F: Float>(model: &Model<'_>, sample: Option<&Sample<F>>, sides: &[(f64, f64)]) -> usize {
    let Some(sample) = sample else { return largest_at(sides.iter().map(|side| side.1)) };
    let k = sample.k().map(|size| size.to_f64_up());
    let (right, left) = (perron_vector(&k), perron_vector(&k.transpose()));
    let rows = sample
        .w()
        .magnitudes(Threads::ONE)
        .map(|size| size.to_f64_up())
        .transpose()
        .apply_up(&left);
    let mut weights =
        Vec::from_iter(model.unknowns.all.iter().zip(&model.radii).map(|(unknown, radius)| {
            let (i, j) = unknown.place;
            let mirror = if model.unknowns.hermitian && i != j { rows[j] * right[i] } else { 0.0 };
            (rows[i] * right[j] + mirror) * radius * sample.weight(unknown.matrix).to_f64_up()
        }));
    // The remainder is of the second order, and is laid at the door of the widest parameters.
    let weigh = |share: &Matrix<F::Bound>| {
        share
            .map(|size| size.to_f64_up())
            .apply_up(&right)
            .iter()
            .zip(&left)
            .map(|(a, b)| a * b)
            .sum::<f64>()
    };
    let parameters = &sides[weights.len()..];
    let widths: f64 = parameters.iter().map(|side| side.1).sum();
    let shared = &sample.shares()[1 + parameters.len()..];
    let remainder = weigh(&sample.shares()[0]) + shared.iter().map(weigh).sum::<f64>();
    let of_parameter = |(share, side): (_, &(f64, f64))| weigh(share) / side.1 + remainder / widths;
    weights.extend(sample.shares()[1..].iter().zip(parameters).map(of_parameter));
    let floor = LEAST_WEIGHT * weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    largest_at(weights.iter().zip(sides).map(|(weight, side)| weight.max(floor) * side.1))
}

/// Weights for a 2-norm, if they seem to help this sample.
pub(in crate::robust) fn weights_for<F: Float>(
    sample: &Sample<F>,
    form: &Form<F>,
) -> Option<Weights<F::Bound>> {
    let w = sample.w().to_matrix().map(|z| Complex::new(z.re.approximate(), z.im.approximate()));
    Weights::new(norm_weights(&w, &sample.spread(form).map(|size| size.to_f64_up()))?)
}

fn has_wide_entries<F: Float>(form: &Form<F>) -> bool {
    std::iter::once(&form.a).chain(&form.b).flat_map(|matrix| &matrix.along).any(Option::is_some)
}

impl<F: Float> Guide<F> for Model<'_> {
    fn unknown_to_halve(&self, sample: Option<&Sample<F>>, sides: &[(f64, f64)]) -> usize {
        choose(self, sample, sides)
    }

    fn wants_shadows(&self, sample: &Sample<F>, form: &Form<F>) -> bool {
        let passes_times =
            |factor| shrinks(&sample.k().map(|size| size.mul_up(Bound::new(factor))));
        has_wide_entries(form)
            && sample.w().im.is_some()
            && !passes_times(SHADOWS_BETWEEN.1)
            && passes_times(SHADOWS_BETWEEN.0)
    }

    fn weights(&self, sample: &Sample<F>, form: &Form<F>) -> Option<Weights<F::Bound>> {
        if has_wide_entries(form) && sample.w().rows() >= NORM_FROM {
            weights_for(sample, form)
        } else {
            None
        }
    }
}
