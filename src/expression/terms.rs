//! One remainder for each nonlinear term, however many entries it stands in.
//!
//! A form puts the remainder of k / m into the radius of each entry, where it counts as many
//! independent errors. Here each output is a sum of constants times *terms*, and the remainder of a
//! term that several outputs share gets an ε of its own, after those of the parameters.

use std::collections::BTreeMap;

use num_traits::{One, Zero};

use super::enclosure::{Evaluator, Side, Undefined};
use super::linear::Linear;
use super::node::Operation;
use crate::scalar::{Ball, Bound, Float};

/// A longer sum or product stands as one factor. That keeps the work linear in the program.
const MOST_TERMS: usize = 32;
const MOST_FACTORS: usize = 8;
/// Each shared term costs as much as a parameter. So many are shared, or as many as there are
/// parameters.
const SHARED_UP_TO: usize = 8;
/// A term is shared if it stands in this many outputs.
const LEAST_USES: usize = 2;
/// An output keeps its own form if its terms leave a remainder that is this many times larger.
const MOST_WIDENING: f64 = 1.25;

/// The value of a step, or its reciprocal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Factor {
    is_reciprocal: bool,
    step: usize,
}

/// A product of factors, in their order. That of none is 1.
type Term = Vec<Factor>;

/// Terms times constants. It has the value of its step wherever all steps are defined.
#[derive(Clone)]
struct Sum<F: Float>(BTreeMap<Term, Ball<F>>);

impl<F: Float> Sum<F> {
    fn single(term: Term, constant: Ball<F>) -> Self {
        Self([(term, constant)].into())
    }

    fn of_step(step: usize, is_reciprocal: bool) -> Self {
        Self::single(vec![Factor { is_reciprocal, step }], Ball::one())
    }

    fn as_single(&self) -> Option<(&Term, &Ball<F>)> {
        self.0.first_key_value().filter(|_| self.0.len() == 1)
    }

    fn is_constant(&self) -> bool {
        self.0.keys().all(Vec::is_empty)
    }

    fn plus(mut self, other: &Self) -> Option<Self> {
        for (term, constant) in &other.0 {
            *self.0.entry(term.clone()).or_insert_with(Ball::zero) += constant.clone();
        }
        (self.0.len() <= MOST_TERMS).then_some(self)
    }

    /// The product, if one of the two is a single term.
    fn times(&self, other: &Self) -> Option<Self> {
        let (sum, (factors, constant)) = match other.as_single() {
            Some(single) => (self, single),
            None => (other, self.as_single()?),
        };
        let mut product = BTreeMap::new();
        for (term, own) in &sum.0 {
            let mut term = [&term[..], factors].concat();
            if term.len() > MOST_FACTORS {
                return None;
            }
            term.sort_unstable();
            product.insert(term, own.clone() * constant.clone());
        }
        Some(Self(product))
    }

    /// The reciprocal of a single term.
    fn reciprocal(&self) -> Option<Self> {
        let (term, constant) = self.as_single()?;
        let turned = |factor: &Factor| Factor { is_reciprocal: !factor.is_reciprocal, ..*factor };
        let mut term = Vec::from_iter(term.iter().map(turned));
        term.sort_unstable();
        Some(Self::single(term, Ball::one() / constant.clone()))
    }

    /// Whether it is linear in the parameters, with terms that seem to have one sign, as in k₁ + k₂.
    /// Multiplying out any other sum could widen its product.
    fn is_worth_multiplying_out(&self, evaluator: &Evaluator<'_, F>) -> bool {
        let is_positive = |(term, constant): (&Term, &Ball<F>)| {
            let value = match term[..] {
                [] => constant.clone(),
                [factor] => {
                    constant.clone()
                        * evaluator.parameter(factor.parameter(evaluator)?, 0.0, (0.0, 0.0))
                }
                _ => return None,
            };
            Some(value.centre().re > F::zero())
        };
        let signs = self.0.iter().map(is_positive).collect::<Option<Vec<_>>>();
        signs.is_some_and(|signs| signs.iter().all(|sign| *sign == signs[0]))
    }
}

impl Factor {
    /// The number of the parameter that it is, if it is one.
    fn parameter<F: Float>(self, evaluator: &Evaluator<'_, F>) -> Option<usize> {
        let step = &evaluator.program.steps[self.step];
        let is_parameter = matches!(step.operation, Operation::Parameter(_)) && !self.is_reciprocal;
        is_parameter.then_some(step.parameter)
    }
}

/// Each step as a sum. Of steps that are written alike, a factor names the first.
fn sums<F: Float>(evaluator: &Evaluator<'_, F>) -> Vec<Sum<F>> {
    let first = evaluator.program.first_alike();
    let mut sums: Vec<Sum<F>> = Vec::with_capacity(first.len());
    for (k, step) in evaluator.program.steps.iter().enumerate() {
        // An operand of a product, which is left as one factor unless it multiplies out well.
        let operand = |k: usize, other: &Sum<F>| {
            let sum = &sums[k];
            let is_open = sum.0.len() == 1
                || other.is_constant()
                || (other.0.len() == 1 && sum.is_worth_multiplying_out(evaluator));
            if is_open { sum.clone() } else { Sum::of_step(first[k], false) }
        };
        let sum = match step.operation {
            _ if step.is_constant => Some(Sum::single(Vec::new(), evaluator.constants[k].clone())),
            Operation::Negate(a) => sums[a].times(&Sum::single(Vec::new(), -Ball::one())),
            Operation::Add(a, b) => sums[a].clone().plus(&sums[b]),
            Operation::Multiply(a, b) => operand(a, &sums[b]).times(&operand(b, &sums[a])),
            Operation::Divide(a, b) => {
                let reciprocal =
                    sums[b].reciprocal().unwrap_or_else(|| Sum::of_step(first[b], true));
                operand(a, &reciprocal).times(&reciprocal)
            }
            _ => None,
        };
        sums.push(sum.unwrap_or_else(|| Sum::of_step(first[k], false)));
    }
    sums
}

/// The constants of a sum, with the numbers of their terms.
type Parts<F> = Vec<(Ball<F>, usize)>;

/// The outputs of a program that have shared terms.
pub(crate) struct SharedTerms<F: Float> {
    /// All their terms. The shared ones come first.
    terms: Vec<Term>,
    shared: usize,
    /// Each such output, with its number.
    outputs: Vec<(usize, Parts<F>)>,
}

impl<F: Float> SharedTerms<F> {
    pub fn none() -> Self {
        Self { terms: Vec::new(), shared: 0, outputs: Vec::new() }
    }

    pub fn new(evaluator: &Evaluator<'_, F>) -> Self {
        if evaluator.program.parameters.is_empty() {
            return Self::none();
        }
        let (program, sums) = (evaluator.program, sums(evaluator));
        let mut uses: BTreeMap<&Term, usize> = BTreeMap::new();
        for term in program.outputs.iter().flat_map(|&k| sums[k].0.keys()) {
            *uses.entry(term).or_default() += 1;
        }
        let has_real_remainder = |term: &Term| match term[..] {
            [] => false,
            [factor] if factor.parameter(evaluator).is_some() => false,
            _ => term.iter().all(|factor| program.steps[factor.step].is_real),
        };
        let mut terms = Vec::from_iter(uses.keys().copied());
        terms.retain(|term| uses[term] >= LEAST_USES && has_real_remainder(term));
        terms.sort_by_key(|term| std::cmp::Reverse(uses[term]));
        terms.truncate(SHARED_UP_TO.max(program.parameters.len()));

        let shared = terms.len();
        let mut numbers: BTreeMap<&Term, usize> = terms.iter().copied().zip(0..).collect();
        let mut outputs = Vec::new();
        for (output, &k) in program.outputs.iter().enumerate() {
            if !sums[k].0.keys().any(|term| numbers.get(term).is_some_and(|k| *k < shared)) {
                continue;
            }
            let mut parts = Vec::new();
            for (term, constant) in &sums[k].0 {
                let number = numbers.entry(term).or_insert_with(|| {
                    terms.push(term);
                    terms.len() - 1
                });
                parts.push((constant.clone(), *number));
            }
            outputs.push((output, parts));
        }
        Self { terms: terms.into_iter().cloned().collect(), shared, outputs }
    }

    /// The number of εₖ beyond those of the parameters.
    pub fn count(&self) -> usize {
        self.shared
    }

    /// [`Evaluator::enclose`], with those εₖ too. At each point of the cell, each of them has one
    /// value for all outputs.
    pub fn enclose(
        &self,
        evaluator: &Evaluator<'_, F>,
        factor: f64,
        sides: &[Side],
    ) -> Result<Vec<Linear<F>>, Undefined> {
        let steps = evaluator.enclose_steps(factor, sides)?;
        let of_term = |(number, term): (usize, &Term)| {
            let mut product = Linear::constant(Ball::one());
            for (position, factor) in term.iter().enumerate() {
                let (value, precision) = (&steps[factor.step], evaluator.precision);
                product = match factor.is_reciprocal {
                    true => Linear::of(&Operation::Divide(&product, value), precision),
                    false if position == 0 => value.clone(),
                    false => Linear::of(&Operation::Multiply(&product, value), precision),
                };
            }
            if number < self.shared {
                product.with_remainder_as(sides.len() + number)
            } else {
                product
            }
        };
        let terms = Vec::from_iter(self.terms.iter().enumerate().map(of_term));
        let mut outputs = evaluator.outputs(&steps);
        for (output, parts) in &self.outputs {
            let parts = Vec::from_iter(parts.iter().map(|(constant, k)| (constant, &terms[*k])));
            let sum = Linear::sum(&parts);
            // In another order, the factors may overflow, or lose a dependence as in 1 / (t (3 − t)).
            let allowed =
                outputs[*output].unexplained_by(sides.len()).mul_up(Bound::new(MOST_WIDENING));
            if sum.is_bounded() && sum.unexplained_by(sides.len()) <= allowed {
                outputs[*output] = sum;
            }
        }
        Ok(outputs)
    }
}
