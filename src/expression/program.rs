//! Several expressions as one list of steps, each of which uses only earlier ones.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::fold::conjugate;
use super::node::{Expression, Operation, Parameter};
use crate::Error;
use crate::scalar::text::{Entry, quote};
use crate::scalar::{Arithmetic, Ball, Elementary, Float, Precision, RigorousScalar};

/// The most parameters, counting intervals inside expressions.
pub(crate) const MAX_PARAMETERS: usize = 256;

pub(crate) struct Step {
    pub operation: Operation<usize>,
    /// For a parameter, its number.
    pub parameter: usize,
    pub is_constant: bool,
    pub is_real: bool,
}

#[derive(Default)]
pub(crate) struct Program {
    pub steps: Vec<Step>,
    /// The step of each expression.
    pub outputs: Vec<usize>,
    /// With their full names, by which they are sorted.
    pub parameters: Vec<(String, Arc<Parameter>)>,
}

impl Program {
    /// Each expression comes with its matrix, 0 for A and 1 for B. An interval in an entry belongs
    /// to that matrix alone.
    pub fn new<'a>(all: impl IntoIterator<Item = (&'a Expression, usize)>) -> Result<Self, Error> {
        Self::with_owners(all, |matrix| ["A", "B"][matrix].into())
    }

    /// Likewise for matrices with these names.
    pub fn with_owners<'a>(
        all: impl IntoIterator<Item = (&'a Expression, usize)>,
        owner: impl Fn(usize) -> String,
    ) -> Result<Self, Error> {
        let (mut program, mut known) = (Self::default(), HashMap::new());
        let mut uses: BTreeMap<String, (Arc<Parameter>, Vec<usize>)> = BTreeMap::new();
        for (expression, matrix) in all {
            let key = |operand: &Expression| (operand.address(), matrix);
            let mut pending = vec![expression];
            while let Some(&node) = pending.last() {
                if let Some(operand) =
                    node.operation().operands().find(|operand| !known.contains_key(&key(operand)))
                {
                    pending.push(operand);
                    continue;
                }
                pending.pop();
                if known.contains_key(&key(node)) {
                    continue;
                }
                if let Operation::Parameter(parameter) = node.operation() {
                    let owner =
                        if parameter.name.starts_with('(') { owner(matrix) } else { String::new() };
                    let entry = uses.entry(format!("{owner}{}", parameter.name));
                    let (first, steps) = entry.or_insert((parameter.clone(), Vec::new()));
                    if !Arc::ptr_eq(first, parameter) && first.describe() != parameter.describe() {
                        return Err(Error::value(format!(
                            "{} has two different ranges",
                            quote(&parameter.name)
                        )));
                    }
                    steps.push(program.steps.len());
                }
                let operation = node.operation().map(|operand| known[&key(operand)]);
                known.insert(key(node), program.steps.len());
                program.steps.push(Step {
                    operation,
                    parameter: 0,
                    is_constant: node.is_constant(),
                    is_real: node.is_real(),
                });
            }
            program.outputs.push(known[&key(expression)]);
        }
        if uses.len() > MAX_PARAMETERS {
            let count = uses.len();
            return Err(Error::limit(format!(
                "there are {count} parameters, above the limit of {MAX_PARAMETERS}"
            )));
        }
        for (number, (name, (parameter, steps))) in uses.into_iter().enumerate() {
            steps.into_iter().for_each(|step| program.steps[step].parameter = number);
            program.parameters.push((name, parameter));
        }
        Ok(program)
    }

    /// The value of every step. `value` gets the step, and its operation on the earlier values.
    pub fn run<T>(&self, mut value: impl FnMut(&Step, Operation<&T>) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let next = value(step, step.operation.map(|&k| &values[k]));
            values.push(next);
        }
        values
    }

    /// The expressions at these values of the parameters, exactly.
    pub fn substitute(&self, parameters: &[Expression]) -> Vec<Expression> {
        self.rebuilt(|step, operation| {
            matches!(operation, Operation::Parameter(_)).then(|| parameters[step.parameter].clone())
        })
    }

    pub fn expressions(&self) -> Vec<Expression> {
        self.rebuilt(|_, _| None)
    }

    /// The expressions with each parameter under its full name, and changed by `edit`. A program of
    /// them has the same parameters in the same order, whatever their matrices are.
    pub fn with_parameters(&self, mut edit: impl FnMut(&mut Parameter)) -> Vec<Expression> {
        let renamed = |(name, parameter): &(String, Arc<Parameter>)| {
            let mut parameter = Parameter { name: name.clone(), ..Parameter::clone(parameter) };
            edit(&mut parameter);
            Expression::new(Operation::Parameter(Arc::new(parameter)))
        };
        self.substitute(&Vec::from_iter(self.parameters.iter().map(renamed)))
    }

    /// The conjugates of the expressions. Every function commutes with conjugation on its domain.
    pub fn conjugates(&self) -> Vec<Expression> {
        self.rebuilt(|_, operation| match operation {
            Operation::Number(z) => Some(Expression::new(Operation::Number(conjugate(z)))),
            _ => None,
        })
    }

    /// The expressions, with the steps for which `replace` has another value replaced.
    fn rebuilt(
        &self,
        replace: impl Fn(&Step, &Operation<&Expression>) -> Option<Expression>,
    ) -> Vec<Expression> {
        let values = self.run(|step, operation| {
            replace(step, &operation).unwrap_or_else(|| {
                Expression::new(operation.map(|&operand: &&Expression| operand.clone()))
            })
        });
        self.outputs.iter().map(|&k| values[k].clone()).collect()
    }

    /// Encloses every step that is constant.
    pub fn constants<S: RigorousScalar>(&self, precision: Precision) -> Vec<S> {
        self.run(
            |step, operation| {
                if step.is_constant { operation.evaluate(precision) } else { S::zero() }
            },
        )
    }

    /// Roughly the nanoseconds that its first-order enclosure takes, before the slowdown of many digits.
    pub fn cost(&self, precision: Precision) -> f64 {
        let function = if precision == Precision::BINARY64 { 3000.0 } else { 30_000.0 };
        let of_step = |step: &Step| match step.operation {
            _ if step.is_constant => 40.0,
            Operation::Apply(..) => function,
            Operation::GeneralPower(..) => 4.0 * function,
            _ => 300.0 + 30.0 * self.parameters.len() as f64,
        };
        self.steps.iter().map(of_step).sum()
    }

    /// The parameters on which a step depends.
    pub fn parameters_of(&self, step: usize) -> Vec<usize> {
        let (mut is_needed, mut parameters) = (vec![false; step + 1], Vec::new());
        is_needed[step] = true;
        for (k, step) in self.steps[..=step].iter().enumerate().rev() {
            if is_needed[k] {
                step.operation.operands().for_each(|&operand| is_needed[operand] = true);
                parameters.extend(
                    matches!(step.operation, Operation::Parameter(_)).then_some(step.parameter),
                );
            }
        }
        parameters
    }

    /// For each step, the first that is written like it, up to the order within a sum or a product.
    pub fn first_alike(&self) -> Vec<usize> {
        let (mut first, mut known) = (Vec::<usize>::new(), HashMap::new());
        for (k, step) in self.steps.iter().enumerate() {
            let text = match step.operation.map(|&operand| first[operand]) {
                Operation::Parameter(_) => format!("#{}", step.parameter),
                Operation::Add(a, b) => format!("sum {} {}", a.min(b), a.max(b)),
                Operation::Multiply(a, b) => format!("product {} {}", a.min(b), a.max(b)),
                operation => operation.map(|operand| format!("${operand}")).text(),
            };
            first.push(*known.entry(text).or_insert(k));
        }
        first
    }

    /// Text that differs between programs.
    pub fn describe(&self) -> String {
        let step = |step: &Step| match &step.operation {
            Operation::Parameter(parameter) => {
                format!("#{} {}", step.parameter, parameter.describe())
            }
            operation => operation.map(|k| format!("${k}")).text(),
        };
        format!("{};{:?}", Vec::from_iter(self.steps.iter().map(step)).join(";"), self.outputs)
    }
}

impl Parameter {
    fn describe(&self) -> String {
        Program::new(self.ends.iter().map(|end| (end, 0))).unwrap_or_default().describe()
    }
}

impl<S: RigorousScalar> Operation<&S> {
    /// Encloses the result. A parameter has no value here, and is unbounded.
    pub fn evaluate(self, precision: Precision) -> S {
        let unbounded = || S::from_ball(&Ball::unbounded());
        match self {
            Self::Number(z) => {
                Entry::Complex(z.re, z.im).enclose(precision).unwrap_or_else(|_| unbounded())
            }
            Self::Pi => S::from_ball(&Ball::pi_at(precision)),
            Self::Parameter(_) => unbounded(),
            Self::Negate(a) => -a.clone(),
            Self::Add(a, b) => a.clone() + b.clone(),
            Self::Multiply(a, b) => a.clone() * b.clone(),
            Self::Divide(a, b) => a.clone() / b.clone(),
            Self::Power(a, exponent) => a.power(exponent),
            Self::GeneralPower(a, b) => a.powf(b),
            Self::Apply(function, a) => a.elementary(function),
        }
    }
}

impl Expression {
    /// Encloses a constant.
    pub(crate) fn constant<F: Float>(&self, precision: Precision) -> Ball<F> {
        if let Operation::Number(z) = self.operation() {
            return Operation::<&Ball<F>>::Number(z.clone()).evaluate(precision);
        }
        let program = Program::new([(self, 0)]).ok().filter(|_| self.is_constant());
        program
            .and_then(|program| program.constants(precision).pop())
            .unwrap_or_else(Ball::unbounded)
    }
}
