//! Expressions as the text of a file: definitions, and a short line for each expression.

use std::collections::BTreeSet;

use super::node::{Expression, Operation};
use super::parse::{UNITS, is_built_in, is_identifier};
use super::program::Program;
use crate::Error;
use crate::scalar::Function;

/// A part gets a name if it is used twice and longer than the first, or longer than the second.
const LONGEST_REPEATED: usize = 40;
const LONGEST: usize = 2000;
/// So does one in this many parentheses, which keeps the text within the readers' limit.
const DEEPEST: usize = 8;

/// The definitions that the texts so far depend on.
#[derive(Default)]
pub(crate) struct Listing {
    pub definitions: Vec<String>,
    taken: BTreeSet<String>,
}

fn depth(text: &str) -> usize {
    let (mut depth, mut deepest) = (0usize, 0);
    for byte in text.bytes() {
        depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        deepest = deepest.max(depth);
    }
    deepest
}

impl Listing {
    /// A listing that defines none of these names.
    pub fn without(names: impl Iterator<Item = String>) -> Self {
        Self { taken: names.collect(), ..Self::default() }
    }

    /// Defines a name like `wanted` that means nothing else, and returns it.
    fn define(&mut self, wanted: &str, value: &str) -> String {
        let parts = wanted.split(['(', ')', ',', '#']).filter(|part| !part.is_empty());
        let mut name = Vec::from_iter(parts).join("_");
        // Of the imaginary units, only `i` is printed.
        let is_reserved = |name: &str| {
            matches!(name, "A" | "B" | "i") || (is_built_in(name) && !UNITS.contains(&name))
        };
        if !is_identifier(&name) {
            name = "p".into();
        }
        while is_reserved(&name) || !self.taken.insert(name.clone()) {
            name.push('_');
        }
        self.definitions.push(format!("{name} = {value}"));
        name
    }

    /// The text of each output of the program.
    pub fn texts(&mut self, program: &Program) -> Result<Vec<String>, Error> {
        let mut names = Vec::new();
        for (name, parameter) in &program.parameters {
            let [lower, upper] = &parameter.ends;
            let range = format!("[{}, {}]", self.text(lower)?, self.text(upper)?);
            names.push(self.define(name, &range));
        }
        let mut uses = vec![0; program.steps.len()];
        let operands = program.steps.iter().flat_map(|step| step.operation.operands());
        operands.chain(&program.outputs).for_each(|&step| uses[step] += 1);

        let mut texts: Vec<String> = Vec::with_capacity(uses.len());
        for (number, step) in program.steps.iter().enumerate() {
            // The text of a step that is used once is freed at that use.
            let operand = |&k: &usize| {
                if uses[k] == 1 { std::mem::take(&mut texts[k]) } else { texts[k].clone() }
            };
            let text = match step.operation.map(operand) {
                Operation::Parameter(_) => names[step.parameter].clone(),
                Operation::Apply(Function::Sign, x) => format!("({x})/abs({x})"),
                operation => operation.text(),
            };
            let longest = if uses[number] > 1 { LONGEST_REPEATED } else { LONGEST };
            if text.len() > longest || depth(&text) >= DEEPEST {
                let name = format!("t{}", self.definitions.len() + 1);
                texts.push(self.define(&name, &text));
            } else {
                texts.push(text);
            }
        }
        Ok(program.outputs.iter().map(|&step| texts[step].clone()).collect())
    }

    /// The text of one constant.
    pub fn text(&mut self, constant: &Expression) -> Result<String, Error> {
        if constant.as_number().is_some() {
            return Ok(constant.to_string());
        }
        Ok(self.texts(&Program::new([(constant, 0)])?)?.concat())
    }
}
