//! Singular members of a complex family. They fill no volume, so one must be solved for exactly.

use num_complex::Complex;

use super::budget::Budget;
use super::climb::rounded;
use super::model::{Model, Z};
use crate::exact::{Rational, determinant};
use crate::family::Member;
use crate::robust::goal::Goal;
use crate::scalar::text::Number;

const NEWTON_STEPS: usize = 40;
/// The unknowns stay this far inside the box, to leave room for the exact step.
const INSIDE: f64 = 1.0 - 1e-6;
/// An eigenvalue this small beside its derivatives is as good as zero.
const CONVERGED: f64 = 1e-11;
const PLACES: i32 = 10;
/// Exact determinants are affordable up to this order.
const EXACT_UP_TO: usize = 40;

fn cross(a: Z, b: Z) -> f64 {
    (a.conj() * b).im
}

impl Model<'_> {
    /// Newton's method for the smallest eigenvalue, by the shortest step of the unknowns that are
    /// free to move. It returns the point and the derivatives there.
    fn nearly_singular(
        &self,
        factor: f64,
        mut point: Vec<f64>,
        budget: &mut Budget,
    ) -> Option<(Vec<f64>, Vec<Z>)> {
        for _ in 0..NEWTON_STEPS {
            let look = budget.may_climb(budget.costs.step).then(|| self.look(factor, &point))??;
            let smallest = self.score(Goal::Nonzero, look.values()).1;
            let (value, slopes) = (look.values()[smallest] / factor, look.derivatives(smallest));
            if value.norm() <= CONVERGED * slopes.iter().map(|slope| slope.norm()).sum::<f64>() {
                return Some((point, slopes));
            }
            let is_free = |k: usize| {
                point[k].abs() < INSIDE || (value.conj() * slopes[k]).re * point[k] > 0.0
            };
            let free = Vec::from_iter((0..point.len()).filter(|&k| is_free(k)));
            let sum = |term: fn(Z) -> f64| free.iter().map(|&k| term(slopes[k])).sum::<f64>();
            let (a, b, c) = (sum(|z| z.re * z.re), sum(|z| z.re * z.im), sum(|z| z.im * z.im));
            let weights =
                Z::new(c * value.re - b * value.im, a * value.im - b * value.re) / (a * c - b * b);
            if !weights.is_finite() {
                return None;
            }
            free.into_iter().for_each(|k| {
                point[k] = (point[k] - (weights.conj() * slopes[k]).re).clamp(-INSIDE, INSIDE)
            });
            self.confine(&mut point);
        }
        None
    }

    /// Values of the unknowns at which A is exactly singular. The determinant is affine in the
    /// unknowns of one row or column, so three exact determinants give two of them.
    pub fn singular_member(
        &self,
        factor: (f64, &Number),
        budget: &mut Budget,
    ) -> Option<Vec<Number>> {
        let all = &self.unknowns.all;
        if self.unknowns.order() > EXACT_UP_TO {
            return None;
        }
        let (point, slopes) =
            self.nearly_singular(factor.0, vec![0.0; self.unknowns.count()], budget)?;
        let are_in_line = |k: usize, l: usize| {
            all[k].matrix + all[l].matrix == 0
                && (all[k].place.0 == all[l].place.0 || all[k].place.1 == all[l].place.1)
        };
        let grip = |(k, l): &(usize, usize)| {
            cross(slopes[*k], slopes[*l]).abs() * (1.0 - point[*k].abs()) * (1.0 - point[*l].abs())
        };
        let pairs = (0..all.len()).flat_map(|k| (0..k).map(move |l| (k, l)));
        let (k, l) =
            pairs.filter(|&(k, l)| are_in_line(k, l)).max_by(|a, b| grip(a).total_cmp(&grip(b)))?;
        let mut values = rounded(&point, PLACES, true).1;
        let mut at = |x: f64, y: f64| {
            (values[k], values[l]) = (Number::Binary(x), Number::Binary(y));
            budget.pay(budget.costs.member * self.unknowns.order() as f64);
            determinant(&Rational::from_exact(
                &Member::new(self.unknowns, factor.1, &values)?.matrix(),
            )?)
        };
        // A small step keeps each trial within its disc.
        const STEP: f64 = 1.0 / 1024.0;
        let (base, first, second) = (at(0.0, 0.0)?, at(STEP, 0.0)?, at(0.0, STEP)?);
        let less_base =
            |z: Complex<Number>| Complex::new(z.re.subtract(&base.re), z.im.subtract(&base.im));
        let (first, second) = (less_base(first), less_base(second));
        let cross = |a: &Complex<Number>, b: &Complex<Number>| {
            a.re.multiply(&b.im).subtract(&a.im.multiply(&b.re))
        };
        let scale = cross(&first, &second).reciprocal()?.multiply(&Number::Binary(STEP));
        (values[k], values[l]) =
            (cross(&second, &base).multiply(&scale), cross(&base, &first).multiply(&scale));
        Some(values)
    }
}
