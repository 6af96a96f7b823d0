//! Looking for the worst member. It need not be a vertex.

use super::budget::Budget;
use super::model::{Model, excess};
use crate::expression::Parameter;
use crate::family::Direction;
use crate::robust::goal::{Goal, Height};
use crate::scalar::text::Number;

/// Enough halvings to place an unknown inside an edge to twelve digits.
const STEPS: usize = 90;
/// A climb ends when no unknown moves farther, or after this many steps without a gain.
const STILL: f64 = 1e-13;
const PATIENCE: usize = 12;
/// A factor is found to a few millionths, so an end of its box may miss a value by this much.
const NEXT_TO_AN_END: f64 = 1e-4;
/// A step shrinks when its gradient turns, and otherwise grows again.
const SHRINKING: f64 = 0.5;
const GROWTH: f64 = 1.15;
/// Climbs start from this many eigenvalues of the midpoint, and from this many scattered vertices.
const EIGENVALUE_STARTS: usize = 6;
const VERTEX_STARTS: usize = 6;

/// Values of the unknowns, with the score there.
#[derive(Clone)]
pub(super) struct Summit {
    pub point: Vec<f64>,
    pub score: f64,
}

impl Model<'_> {
    /// The direction of steepest ascent within the box: signs, or a unit vector in a disc.
    fn heading(&self, mut gradient: Vec<f64>) -> Vec<f64> {
        for k in 0..gradient.len() {
            let parts = match self.unknowns.all.get(k).map(|unknown| unknown.direction) {
                Some(Direction::DiscReal) => &mut gradient[k..k + 2],
                Some(Direction::DiscImaginary) => continue,
                _ => &mut gradient[k..=k],
            };
            let size = parts.iter().fold(0.0, |size: f64, part| size.hypot(*part));
            for part in parts {
                *part = if size.is_normal() { *part / size } else { 0.0 };
            }
        }
        gradient
    }

    /// Climbs with a step of its own for each unknown, whose `first` is 2 to reach a vertex at once.
    /// It follows one chosen eigenvalue first, and then always the worst.
    pub fn climb(
        &self,
        goal: Goal,
        factor: f64,
        (point, first): (Vec<f64>, f64),
        chosen: Option<usize>,
        budget: &mut Budget,
    ) -> Summit {
        let steps = vec![first; point.len()];
        self.climb_by(goal, factor, (point, steps), chosen, budget)
    }

    /// Likewise with these first steps. An unknown whose step is zero stays fixed.
    pub fn climb_by(
        &self,
        goal: Goal,
        factor: f64,
        (mut point, mut steps): (Vec<f64>, Vec<f64>),
        mut chosen: Option<usize>,
        budget: &mut Budget,
    ) -> Summit {
        self.confine(&mut point);
        let mut best = Summit { point: point.clone(), score: f64::NEG_INFINITY };
        let (mut last, mut idle) = (vec![0.0; point.len()], 0);
        for _ in 0..STEPS {
            let Some(look) =
                budget.may_climb(budget.costs.step).then(|| self.look(factor, &point)).flatten()
            else {
                break;
            };
            let (score, worst) = self.score(goal, look.values());
            idle += 1;
            if score > best.score {
                (best, idle) = (Summit { point: point.clone(), score }, 0);
            }
            let heading = self.heading(look.gradient(goal, chosen.take().unwrap_or(worst)));
            let before = point.clone();
            for k in 0..point.len() {
                steps[k] = (steps[k] * if heading[k] * last[k] < 0.0 { SHRINKING } else { GROWTH })
                    .min(2.0);
                point[k] += steps[k] * heading[k];
            }
            self.confine(&mut point);
            last = heading;
            if idle >= PATIENCE
                || point.iter().zip(before).all(|(new, old)| (new - old).abs() < STILL)
            {
                break;
            }
        }
        best
    }

    /// The best of several climbs. With `enough`, the first whose score is above it.
    pub fn explore(&self, goal: Goal, factor: f64, enough: f64, budget: &mut Budget) -> Summit {
        let count = self.unknowns.count();
        let is_mirrored = self.unknowns.real && !matches!(goal.height(), Some(Height::Part(1 | 3)));
        let mut worst = Vec::from_iter(
            (0..self.values.len()).filter(|&k| !is_mirrored || self.values[k].im >= 0.0),
        );
        worst.sort_by(|&i, &j| {
            excess(goal, &self.values[j]).total_cmp(&excess(goal, &self.values[i]))
        });
        let eigenvalues = std::iter::once(None)
            .chain(worst.into_iter().skip(1).map(Some))
            .take(EIGENVALUE_STARTS);
        let vertices =
            (0..VERTEX_STARTS.min(2 * count)).map(|seed| (scattered_vertex(seed, count), None));
        let vertices = self
            .towards_singular_b()
            .map(|gradient| (self.heading(gradient), None))
            .into_iter()
            .chain(vertices);
        let mut best = Summit { point: vec![0.0; count], score: f64::NEG_INFINITY };
        for (point, chosen) in eigenvalues.map(|chosen| (vec![0.0; count], chosen)).chain(vertices)
        {
            let summit = self.climb(goal, factor, (point, 2.0), chosen, budget);
            if summit.score > best.score {
                best = summit;
            }
            if best.score > enough {
                break;
            }
        }
        best
    }
}

/// Signs without a pattern, from the multiples of the golden ratio. Seeds 2k and 2k + 1 are opposite.
fn scattered_vertex(seed: usize, count: usize) -> Vec<f64> {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let sign = |k: usize| {
        let mixed = ((k + 1) as u64)
            .wrapping_mul(GOLDEN)
            .rotate_left(17)
            .wrapping_add(seed as u64 / 2)
            .wrapping_mul(GOLDEN);
        if (mixed >> 63) as usize == seed % 2 { 1.0 } else { -1.0 }
    };
    (0..count).map(sign).collect()
}

/// The values with this many decimal places: nearest, or towards zero to stay `inside` a disc.
pub(super) fn rounded(point: &[f64], places: i32, inside: bool) -> (Vec<f64>, Vec<Number>) {
    let unit = 10f64.powi(places);
    let round = |value: &f64| {
        let units = if inside && value.abs() < 1.0 {
            (value * unit * (1.0 - STILL)).trunc()
        } else {
            (value * unit).round()
        };
        (
            units / unit,
            Number::Decimal {
                negative: units < 0.0,
                digits: units.abs() as u64,
                exponent: -places,
            },
        )
    };
    point.iter().map(round).unzip()
}

/// A coordinate near `value` at which the parameter itself has this many decimal places, counted from
/// the first digit of its radius.
pub(super) fn rounded_parameter(
    parameter: &Parameter,
    factor: &Number,
    value: f64,
    places: i32,
) -> Option<(f64, Number)> {
    let [lower, upper] = parameter.rational_ends()?;
    let [middle, half] =
        [upper.add(lower), upper.subtract(lower)].map(|twice| twice.multiply(&Number::Binary(0.5)));
    let radius = half.multiply(factor);
    let exponent = (radius.approximate().log10().round().clamp(-300.0, 300.0) as i32) - places;
    let units =
        ((middle.approximate() + radius.approximate() * value) / 10f64.powi(exponent)).round();
    let short = Number::Decimal { negative: units < 0.0, digits: units.abs() as u64, exponent };
    let exact = short.subtract(&middle).multiply(&radius.reciprocal()?);
    // An end of the range stays, unless a short value is next to it.
    let is_close = value.abs() < 1.0 || (exact.approximate() - value).abs() < NEXT_TO_AN_END;
    (is_close && exact.approximate().abs() < 1.0).then(|| (exact.approximate(), exact))
}
