//! The steps that `_models.py` lists, as the library's expressions.

use pyo3::prelude::*;
use radiipol::io::ExactMatrix;
use radiipol::{Arithmetic, Error, Expression};

/// An operation, the text of a number or a name, and the earlier steps that are its operands.
type Step = (String, String, Vec<usize>);

/// What `_models.Formulas` holds.
#[derive(Clone, FromPyObject)]
pub struct Formulas {
    names: Vec<String>,
    steps: Vec<Step>,
    /// The row, the column and the step of each formula.
    places: Vec<(usize, usize, usize)>,
}

fn fault(cause: String) -> Error {
    std::io::Error::other(cause).into()
}

fn unknown_step() -> Error {
    fault("a step of the model is not known to this release".into())
}

impl Formulas {
    pub fn add_to(&self, matrix: ExactMatrix) -> Result<ExactMatrix, Error> {
        matrix.add_fn(&self.names, |named| {
            let mut values = Vec::with_capacity(self.steps.len());
            for step in &self.steps {
                values.push(self.value(step, named, &values)?);
            }
            let placed =
                |&(i, j, k): &(usize, usize, usize)| Some(((i, j), values.get(k)?.clone()));
            self.places.iter().map(placed).collect::<Option<_>>().ok_or_else(unknown_step)
        })
    }

    fn value(
        &self,
        (operation, text, operands): &Step,
        named: &[Expression],
        earlier: &[Expression],
    ) -> Result<Expression, Error> {
        let operands = operands.iter().map(|&k| earlier.get(k)).collect::<Option<Vec<_>>>();
        Ok(match (operation.as_str(), &operands.ok_or_else(unknown_step)?[..]) {
            ("constant", []) => text.parse()?,
            ("name", []) => {
                let value = &named
                    [self.names.iter().position(|name| name == text).ok_or_else(unknown_step)?];
                // The model has taken it for its own conjugate.
                if !value.is_real() {
                    return Err(fault(format!(
                        "{text:?} must be real; write a complex one as x + 1j*y"
                    )));
                }
                value.clone()
            }
            ("interval", &[lower, upper]) => {
                Expression::parameter(text, lower.clone(), upper.clone())?
            }
            ("+", &[a, b]) => a + b,
            ("*", &[a, b]) => a * b,
            ("/", &[a, b]) => a / b,
            ("**", &[a, b]) => a.powf(b),
            ("-", &[a]) => -a,
            ("abs", [a]) => a.abs(),
            ("sqrt", [a]) => a.sqrt(),
            ("exp", [a]) => a.exp(),
            ("log", [a]) => a.ln(),
            ("sin", [a]) => a.sin(),
            ("cos", [a]) => a.cos(),
            ("tan", [a]) => a.tan(),
            ("atan", [a]) => a.atan(),
            ("sinh", [a]) => a.sinh(),
            ("cosh", [a]) => a.cosh(),
            ("tanh", [a]) => a.tanh(),
            _ => return Err(unknown_step()),
        })
    }
}
