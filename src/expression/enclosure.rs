//! A program over a box of its parameters.

use super::linear::{Linear, Plain};
use super::node::Operation;
use super::program::Program;
use crate::scalar::text::{Direction, print_directed};
use crate::scalar::{Ball, Bound, Float, Precision, RigorousScalar};

/// The centre and the half-width of the range of one t.
pub(crate) type Side = (f64, f64);

/// A cell this narrow that is still unbounded is taken to meet a pole or a cut.
const NARROWEST: f64 = 1.0 / (1u64 << 40) as f64;
/// Showing a box free of them may take this much [`Program::cost`], about a second, in so many cuts.
const COVER_COST: f64 = 1e9;
const COVER_CUTS: (f64, f64) = (8.0, 10_000.0);

/// A program with its constants enclosed.
pub(crate) struct Evaluator<'a, F: Float> {
    pub program: &'a Program,
    pub precision: Precision,
    /// The value of each constant step.
    pub constants: Vec<Ball<F>>,
    /// The two ends of each parameter.
    ends: Vec<[Ball<F>; 2]>,
}

/// An expression that has no enclosure on some cell.
pub(crate) struct Undefined {
    /// Its number among the outputs.
    pub output: usize,
    /// The parameters that are at fault.
    pub parameters: Vec<usize>,
    pub sides: Vec<Side>,
}

impl Undefined {
    /// The widest of the parameters at fault.
    pub fn widest(&self) -> Option<usize> {
        self.parameters.iter().copied().max_by(|&i, &j| self.sides[i].1.total_cmp(&self.sides[j].1))
    }
}

/// lower (1 − t) / 2 + upper (1 + t) / 2, which is exact at both ends.
fn between<S: RigorousScalar>([lower, upper]: [S; 2], t: S) -> S {
    let half = || S::exact(0.5);
    lower * ((S::one() - t.clone()) * half()) + upper * ((S::one() + t) * half())
}

impl<'a, F: Float> Evaluator<'a, F> {
    pub fn new(program: &'a Program, precision: Precision) -> Self {
        let ends = program
            .parameters
            .iter()
            .map(|named| named.1.ends.each_ref().map(|end| end.constant(precision)));
        Self { program, precision, constants: program.constants(precision), ends: ends.collect() }
    }

    /// Encloses a parameter at t = `factor` (`centre` + `offset`).
    pub fn parameter(&self, k: usize, factor: f64, (centre, offset): Side) -> Ball<F> {
        let factor = self.program.parameters[k].1.factor(factor);
        let exact = |value| Ball::<F>::exact_at(value, self.precision);
        between(self.ends[k].clone(), exact(factor) * (exact(centre) + exact(offset)))
    }

    fn unknown(&self, k: usize, factor: f64, (centre, half): Side) -> Linear<F> {
        let factor = self.program.parameters[k].1.factor(factor);
        let [lower, upper] = self.ends[k].clone();
        let exact = |value| Ball::<F>::exact_at(value, self.precision);
        let slope = (upper.scale(-1) - lower.scale(-1)) * exact(factor) * exact(half);
        let [(a, b), (c, d)] = [-half, half].map(|offset| {
            let t = Plain::exact(factor) * (Plain::exact(centre) + Plain::exact(offset));
            between(self.ends[k].each_ref().map(|end| Plain::from_ball(&end.to_binary64())), t)
                .real_bounds()
        });
        let plain = Plain::from_bounds(a.min(c), b.max(d));
        Linear::unknown(k, self.parameter(k, factor, (centre, 0.0)), slope, plain)
    }

    /// Encloses the outputs on a cell, with all radii times `factor`. The εₖ of the forms run over
    /// that cell. Each output is then continuous there.
    pub fn enclose(&self, factor: f64, sides: &[Side]) -> Result<Vec<Linear<F>>, Undefined> {
        Ok(self.outputs(&self.enclose_steps(factor, sides)?))
    }

    pub(super) fn outputs(&self, steps: &[Linear<F>]) -> Vec<Linear<F>> {
        self.program.outputs.iter().map(|&k| steps[k].clone()).collect()
    }

    /// Likewise for every step.
    pub(super) fn enclose_steps(
        &self,
        factor: f64,
        sides: &[Side],
    ) -> Result<Vec<Linear<F>>, Undefined> {
        let mut values: Vec<Linear<F>> = Vec::with_capacity(self.constants.len());
        for (step, constant) in self.program.steps.iter().zip(&self.constants) {
            let value = match &step.operation {
                _ if step.is_constant => Linear::constant(constant.clone()),
                Operation::Parameter(_) => {
                    self.unknown(step.parameter, factor, sides[step.parameter])
                }
                operation => Linear::of(&operation.map(|&k| &values[k]), self.precision),
            };
            if !value.is_bounded() {
                let step = values.len();
                let output =
                    self.program.outputs.iter().position(|&last| last >= step).unwrap_or(0);
                return Err(Undefined {
                    output,
                    parameters: self.program.parameters_of(step),
                    sides: sides.to_vec(),
                });
            }
            values.push(value);
        }
        Ok(values)
    }

    /// A ball for each output on the whole box, which is cut until every cell has an enclosure.
    pub fn cover(&self, factor: f64) -> Result<Vec<Ball<F>>, Undefined> {
        let mut open = vec![vec![(0.0, 1.0); self.ends.len()]];
        let slowdown = (f64::from(self.precision.bits()) / 53.0).powf(1.5);
        let mut cuts_left = (COVER_COST / (2.0 * slowdown * self.program.cost(self.precision)))
            .clamp(COVER_CUTS.0, COVER_CUTS.1) as usize;
        let mut hulls: Option<Vec<Ball<F>>> = None;
        while let Some(sides) = open.pop() {
            match self.enclose(factor, &sides) {
                Ok(forms) => {
                    let on_cell = forms.iter().map(|form| form.hull(self.precision));
                    hulls = Some(match hulls {
                        Some(earlier) => on_cell.zip(earlier).map(|(a, b)| a.hull(&b)).collect(),
                        None => on_cell.collect(),
                    });
                }
                Err(fault) => {
                    let Some(k) =
                        fault.widest().filter(|&k| sides[k].1 > NARROWEST && cuts_left > 0)
                    else {
                        return Err(fault);
                    };
                    cuts_left -= 1;
                    open.extend([-0.5, 0.5].map(|direction| {
                        let mut half = sides.clone();
                        half[k] = (sides[k].0 + direction * sides[k].1, sides[k].1 / 2.0);
                        half
                    }));
                }
            }
        }
        Ok(hulls.unwrap_or_default())
    }

    /// What went wrong, and near which values of the parameters.
    pub fn explain(&self, fault: &Undefined) -> String {
        const DIGITS: usize = 6;
        let mut parameters = fault.parameters.clone();
        parameters.sort_unstable();
        parameters.dedup();
        let place = |k: usize| {
            let (centre, half) = fault.sides[k];
            let [low, high] = [-half, half].map(|offset| self.parameter(k, 1.0, (centre, offset)));
            let value = low.hull(&high);
            let middle = if value.mignitude() == Bound::ZERO {
                F::zero()
            } else {
                value.centre().re.clone()
            };
            format!(
                "{} = {}",
                self.program.parameters[k].0,
                print_directed(&middle, DIGITS, Direction::Nearest)
            )
        };
        let cause = "a pole, a cut such as that of sqrt or log, or an overflow";
        if parameters.is_empty() {
            return format!("the expression has no value: it meets {cause}");
        }
        let places = Vec::from_iter(parameters.into_iter().map(place)).join(", ");
        format!("the expression may be undefined inside the box, near {places}: there is {cause}")
    }
}
