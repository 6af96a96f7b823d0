//! The coordinates of the box, in the terms of the input.

use super::unknowns::{Direction, Unknowns};
use crate::Error;
use crate::expression::{Parameter, Program};
use crate::scalar::text::{Number, quote};
use crate::scalar::{Ball, Precision};

impl Unknowns {
    /// The parameter that a coordinate moves, unless it moves an entry.
    pub fn parameter(&self, k: usize) -> Option<&Parameter> {
        Some(&self.formulas.parameters.get(k.checked_sub(self.all.len())?)?.1)
    }

    /// The name of the parameter or of the part of an entry that a coordinate moves.
    pub fn name_of(&self, k: usize) -> String {
        let written = self.as_written();
        let Some(unknown) = written.all.get(k) else {
            return self.formulas.parameters[k - self.all.len()].0.clone();
        };
        let prefix = match unknown.direction {
            Direction::Real if self.real => "",
            Direction::Real | Direction::DiscReal => "Re ",
            Direction::Imaginary | Direction::DiscImaginary => "Im ",
        };
        let (i, j) = unknown.place;
        format!("{prefix}{}({},{})", written.equation.name(unknown.matrix), i + 1, j + 1)
    }

    /// Its midpoint, and what the coordinate 1 adds to that. Irrational ends are rounded.
    pub fn range_of(&self, k: usize) -> Option<[Number; 2]> {
        let written = self.as_written();
        if let Some(unknown) = written.all.get(k) {
            let entry = &written.midpoints[unknown.matrix][unknown.place];
            let part = if unknown.direction.part() == 0 { &entry.re } else { &entry.im };
            return Some([part.clone(), unknown.radius.clone()]);
        }
        let [lower, upper] = self.parameter(k)?.ends.each_ref().map(|end| {
            let rounded: Ball = end.constant(Precision::BINARY64);
            end.as_real_number().cloned().or(Number::from_f64(rounded.centre().re).ok())
        });
        let (lower, upper, half) = (lower?, upper?, Number::Binary(0.5));
        Some([upper.add(&lower).multiply(&half), upper.subtract(&lower).multiply(&half)])
    }

    /// The coordinates of the parameters whose names pass the test, if there are any. `wanted` is what the
    /// user wrote.
    pub fn find_parameters(
        &self,
        wanted: &str,
        test: impl Fn(&str) -> bool,
    ) -> Result<Vec<usize>, Error> {
        let names = || self.formulas.parameters.iter().map(|named| named.0.as_str());
        let found = Vec::from_iter(
            (self.all.len()..).zip(names()).filter(|(_, name)| test(name)).map(|(k, _)| k),
        );
        if !found.is_empty() {
            return Ok(found);
        }
        let those = match self.parameters() {
            0 => "there is none".into(),
            _ => format!("those are {}", Vec::from_iter(names()).join(", ")),
        };
        Err(Error::value(format!("{} is no parameter with a range; {those}", quote(wanted))))
    }

    /// The family with the parameters of these coordinates changed. Nothing may have been asked of it yet.
    pub fn edit_parameters(
        mut self,
        coordinates: &[usize],
        edit: &dyn Fn(&mut Parameter),
    ) -> Result<Self, Error> {
        let names = Vec::from_iter(coordinates.iter().map(|&k| self.name_of(k)));
        let formulas = self.formulas.with_parameters(|parameter| {
            if names.contains(&parameter.name) {
                edit(parameter);
            }
        });
        self.formulas = Program::new(formulas.iter().map(|formula| (formula, 0)))?;
        if let Some(written) = self.coefficients.take() {
            self.coefficients = Some(Box::new(written.edit_parameters(coordinates, edit)?));
        }
        Ok(self)
    }

    /// The family in which a factor on all radii spares these parameters, or the intervals in their
    /// expressions.
    pub fn with_fixed(self, names: &[String]) -> Result<Self, Error> {
        let mut coordinates = Vec::new();
        for name in names {
            coordinates.extend(self.find_parameters(name, |full| {
                full == name || full.split('#').next() == Some(name)
            })?);
        }
        if coordinates.is_empty() {
            return Ok(self);
        }
        self.edit_parameters(&coordinates, &|parameter| parameter.is_fixed = true)
    }

    /// Whether a factor on all radii leaves this coordinate as it is.
    pub fn is_fixed(&self, k: usize) -> bool {
        self.parameter(k).is_some_and(|parameter| parameter.is_fixed)
    }

    pub fn has_fixed(&self) -> bool {
        self.formulas.parameters.iter().any(|named| named.1.is_fixed)
    }
}
