//! Whether one expression is the conjugate of another, for all values of the parameters.
//!
//! Each is expanded into a polynomial, in which any other operation is a variable that is named by
//! its operands. Every function commutes with conjugation on its domain, so the conjugate of an
//! expression is the same expression with conjugate numbers.

use std::collections::HashMap;

use super::fold::conjugate;
use super::node::Operation;
use super::polynomial::Polynomial;
use super::program::{Program, Step};
use crate::scalar::Function;

/// A step that takes more products of terms is not expanded.
const WORK_PER_STEP: usize = 512;

#[derive(Default)]
struct Variables(HashMap<String, usize>);

impl Variables {
    fn named(&mut self, kind: &str, operands: &[&Polynomial]) -> Polynomial {
        let name =
            operands.iter().fold(kind.to_owned(), |name, operand| name + "|" + &operand.key());
        let next = self.0.len();
        Polynomial::variable(*self.0.entry(name).or_insert(next))
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        a.times(b, &mut { WORK_PER_STEP }).unwrap_or_else(|| self.named("*", &[a, b]))
    }

    /// Each step, and its conjugate.
    fn expand(&mut self, program: &Program) -> Vec<[Polynomial; 2]> {
        program.run(|step, operation: Operation<&[Polynomial; 2]>| match operation {
            Operation::Number(z) => [z.clone(), conjugate(&z)].map(Polynomial::constant),
            // A number and its conjugate have one modulus, which is named by either.
            Operation::Apply(Function::Abs, [z, image]) => {
                let modulus = self.named("Abs", &[if z.key() <= image.key() { z } else { image }]);
                [modulus.clone(), modulus]
            }
            _ => [0, 1].map(|side| self.apply(step, operation.map(|both| &both[side]))),
        })
    }

    fn apply(&mut self, step: &Step, operation: Operation<&Polynomial>) -> Polynomial {
        match operation {
            Operation::Number(z) => Polynomial::constant(z),
            Operation::Pi => self.named("pi", &[]),
            Operation::Parameter(_) => self.named(&step.parameter.to_string(), &[]),
            Operation::Negate(a) => self.product(a, &Polynomial::real(-1.0)),
            Operation::Add(a, b) => {
                a.plus(b, &mut { WORK_PER_STEP }).unwrap_or_else(|| self.named("+", &[a, b]))
            }
            Operation::Multiply(a, b) => self.product(a, b),
            Operation::Divide(a, b) => {
                let reciprocal = b.reciprocal().unwrap_or_else(|| self.named("/", &[b]));
                self.product(a, &reciprocal)
            }
            Operation::Power(a, exponent) => a
                .power(exponent, &mut { WORK_PER_STEP })
                .unwrap_or_else(|| self.named(&format!("^{exponent}"), &[a])),
            Operation::GeneralPower(a, b) => self.named("^", &[a, b]),
            Operation::Apply(function, a) => self.named(&format!("{function:?}"), &[a]),
        }
    }
}

/// The first output that is not shown to be the conjugate of its `mirror` output, if there is one.
pub(crate) fn first_unmirrored(
    program: &Program,
    mirror: impl Fn(usize) -> Option<usize>,
) -> Option<usize> {
    let outputs = &program.outputs;
    if let Some(alone) = (0..outputs.len()).find(|&k| mirror(k).is_none()) {
        return Some(alone);
    }
    let steps = Variables::default().expand(program);
    (0..outputs.len()).find(|&k| {
        mirror(k).is_none_or(|l| steps[outputs[k]][0].key() != steps[outputs[l]][1].key())
    })
}
