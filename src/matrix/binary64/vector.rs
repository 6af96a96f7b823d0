//! Passes over one vector, in plain floating point with one bound on all roundings (Lemma 8).

use std::ops::Add;

use num_complex::Complex;

use super::sums::{MODERATE, gamma};
use crate::matrix::lanes::fold_pairs;
use crate::scalar::{Ball, Bound, UNIT_ROUNDOFF, two_sum};

/// It pays for eight roundings of a sum of non-negative terms, and for its own.
const GROWTH: f64 = 1.0 + 16.0 * UNIT_ROUNDOFF;

/// Encloses Σ aᵢ bᵢ.
pub(super) fn inner_product(a: &[f64], b: &[f64]) -> Ball {
    let sum = fold_pairs((a, b), 0.0, |a, b| a * b, Add::add);
    let sizes = fold_pairs((a, b), 0.0, |a, b| (a * b).abs(), Add::add);
    let lost = 2.0 * a.len() as f64 * f64::from_bits(1);
    Ball::segment(sum, sizes.mul_up(gamma(a.len())).add_up(lost))
}

#[inline(always)]
fn is_moderate(ball: &Ball) -> bool {
    let fits = |x: f64| (x == 0.0) | ((x.abs() > MODERATE.start) & (x.abs() < MODERATE.end));
    fits(ball.centre().re) & fits(ball.centre().im) & fits(ball.radius())
}

/// Nearly the double nearest to a b + c d, and a bound on its error but for a few roundings.
#[inline(always)]
fn two_products(a: f64, b: f64, c: f64, d: f64) -> (f64, f64) {
    let (first, second) = (a * b, c * d);
    let (sum, lost) = two_sum(first, second);
    let (first_lost, second_lost) = (a.mul_add(b, -first), c.mul_add(d, -second));
    let (corrected, error) = two_sum(sum, first_lost + second_lost + lost);
    let losses = first_lost.abs() + second_lost.abs() + lost.abs();
    (corrected, error.abs() + 4.0 * UNIT_ROUNDOFF * losses)
}

/// Multiplies each ball by the factor.
pub(super) fn multiply(vector: &mut [Ball], factor: &Ball) {
    let (w, spread, reach) = (*factor.centre(), factor.radius(), factor.magnitude());
    let has_moderate_factor = is_moderate(factor);
    for entry in vector {
        if !(has_moderate_factor && is_moderate(entry)) {
            *entry *= *factor;
            continue;
        }
        let a = entry.centre();
        let (centre, error, size) = if a.im == 0.0 && w.im == 0.0 {
            let product = a.re * w.re;
            (product.into(), a.re.mul_add(w.re, -product).abs(), a.re.abs())
        } else {
            let (re, re_error) = two_products(a.re, w.re, -a.im, w.im);
            let (im, im_error) = two_products(a.re, w.im, a.im, w.re);
            (Complex::new(re, im), re_error + im_error, a.norm_sqr().sqrt())
        };
        let radius = (error + size * spread + entry.radius() * reach) * GROWTH;
        *entry = Ball::new(centre, radius, entry.is_segment() && factor.is_segment());
    }
}
