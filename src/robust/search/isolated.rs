//! Members that fail only at an isolated value, such as 2/7, which no decimal hits.

use super::driver::Search;
use super::model::Model;
use crate::approximate::short_fraction;
use crate::eigen::Property;

use crate::robust::witness::Witness;
use crate::scalar::Float;
use crate::scalar::text::Number;

/// How far a fraction may be from a value, relative to its radius, in the order of trial. A climb
/// ends far from a flat summit, and close to a sharp one.
const TOLERANCES: [f64; 6] = [5e-2, 5e-3, 3e-4, 1e-5, 1e-7, 1e-10];
/// The largest denominator, beside the power of ten of a small radius.
const LARGEST_DENOMINATOR: f64 = 1e5;
/// With up to this many unknowns, each is also solved for while the others are fixed.
const SOLVE_UP_TO: usize = 4;
/// A score is this many times less accurate at a kink, such as that of `abs`.
const SLACK: f64 = 1e3;

impl Model<'_> {
    /// A coordinate near `value` at which the entry or the parameter itself is a short fraction.
    fn at_fraction(&self, k: usize, factor: &Number, value: f64, tolerance: f64) -> Option<Number> {
        let [middle, radius] = self.unknowns.range_of(k)?;
        let radius = if self.unknowns.is_fixed(k) { radius } else { radius.multiply(factor) };
        let exponent = radius.approximate().abs().log10().ceil().clamp(-300.0, 0.0) as i32;
        let unit = Number::Decimal { negative: false, digits: 1, exponent };
        let (numerator, denominator) = short_fraction(
            (middle.approximate() + radius.approximate() * value) / unit.approximate(),
            tolerance * radius.approximate().abs() / unit.approximate(),
            LARGEST_DENOMINATOR,
        )?;
        let fraction = Number::quotient(numerator, denominator)?.multiply(&unit);
        let coordinate = fraction.subtract(&middle).multiply(&radius.reciprocal()?);
        (coordinate.approximate().abs() <= 1.0).then_some(coordinate)
    }

    /// The point with each coordinate moved to a short fraction, where there is one. An end of the
    /// input itself stays.
    fn at_fractions(&self, factor: (f64, &Number), point: &[f64], tolerance: f64) -> Vec<Number> {
        let moved = |(k, &value): (usize, &f64)| {
            if factor.0 == 1.0 && value.abs() == 1.0 {
                return Number::Binary(value);
            }
            self.at_fraction(k, factor.1, value, tolerance).unwrap_or(Number::Binary(value))
        };
        point.iter().enumerate().map(moved).collect()
    }
}

impl<F: Float> Search<'_, F> {
    /// The proof that a member fails whose entries and parameters are short fractions near this point.
    pub(super) fn witness_at_fractions(
        &mut self,
        property: Property,
        factor: (f64, &Number),
        point: &[f64],
    ) -> Option<Witness> {
        let goal = self.working.goal(property);
        if let Some(witness) = self.try_fractions(property, factor, point) {
            return Some(witness);
        }
        if !(2..=SOLVE_UP_TO).contains(&point.len()) {
            return None;
        }
        // Where the failures form a line, moving all coordinates at once leaves it.
        let coarse = self.model.at_fractions(factor, point, TOLERANCES[0]);
        (0..point.len()).find_map(|free| {
            let mut steps = vec![0.0; point.len()];
            steps[free] = TOLERANCES[0];
            let start = (coarse.iter().map(Number::approximate).collect(), steps);
            let summit = self.model.climb_by(goal, factor.0, start, None, &mut self.budget);
            if summit.score < self.threshold(goal) {
                return None;
            }
            self.try_fractions(property, factor, &summit.point)
        })
    }

    /// Tries each tolerance whose member seems to fail.
    fn try_fractions(
        &mut self,
        property: Property,
        factor: (f64, &Number),
        point: &[f64],
    ) -> Option<Witness> {
        let goal = self.working.goal(property);
        let mut last = Vec::new();
        TOLERANCES.into_iter().find_map(|tolerance| {
            let values = self.model.at_fractions(factor, point, tolerance);
            let moved = Vec::from_iter(values.iter().map(Number::approximate));
            if moved == last || !self.budget.may_climb(self.budget.costs.step) {
                return None;
            }
            last = moved;
            if !self.model.seems_to_reach(goal, factor.0, &last, SLACK * self.threshold(goal)) {
                return None;
            }
            self.budget.pay(self.budget.costs.member);
            Witness::at(self.working, property, factor.1.clone(), &values)
        })
    }
}
