//! Linear systems, inverses and norms.

use std::any::Any;

use pyo3::exceptions::PyArithmeticError;
use pyo3::prelude::*;
use radiipol::scalar::BigFloat;
use radiipol::{
    Ball, Bound as _, Failure, Float, Matrix, Precision, RigorousScalar, SingularValues, solve,
};

use crate::answer::pack;
use crate::background::wait_for;
use crate::commands::{Noted, parse_matrix};
use crate::job::arguments::{Bits, Common};
use crate::job::arithmetic::{self, Task};
use crate::job::input::Input;
use crate::job::{Fault, search};
use crate::memory::{Memory, Source};

pyo3::create_exception!(
    radiipol,
    Inconclusive,
    PyArithmeticError,
    "The question was sound, and the proof did not go through. That disproves nothing."
);

/// A hexadecimal integer, and the power of two that it is multiplied by.
type Dyadic = (String, i64);

/// The shape, the discs column by column in doubles, and with more bits those discs exactly.
type Enclosure = ((usize, usize), Vec<u8>, Option<Vec<[Dyadic; 3]>>);

/// `None` for a double, and for a number that is not finite.
fn dyadic(number: &dyn Any) -> Option<Dyadic> {
    let (sign, bytes, exponent) = number.downcast_ref::<BigFloat>()?.to_parts()?;
    let digits = String::from_iter(bytes.iter().rev().map(|byte| format!("{byte:02x}")));
    Some((format!("{}0{digits}", if sign.is_lt() { "-" } else { "" }), exponent))
}

fn exactly<F: Float>(ball: &Ball<F>) -> Option<[Dyadic; 3]> {
    let (re, im) = (dyadic(&ball.centre().re)?, dyadic(&ball.centre().im)?);
    let (mantissa, exponent) = ball.radius().is_finite().then(|| ball.radius().split())?;
    let (digits, shift) = dyadic(&BigFloat::from_f64(mantissa))?;
    Some([re, im, (digits, if mantissa == 0.0 { 0 } else { exponent + shift })])
}

struct Operation<'a> {
    name: &'a str,
    /// A, and the right-hand side if there is one.
    operands: &'a [(Input, &'a Common)],
}

impl Operation<'_> {
    fn apply<S: RigorousScalar>(
        &self,
        operands: &[Matrix<S>],
    ) -> Option<Result<Matrix<S>, Failure>> {
        let options = &search::products(self.operands.first()?.1);
        let scalar = |value: S| Matrix::from_column(vec![value]);
        Some(match (self.name, operands) {
            ("solve", [a, b]) => {
                solve::linear_with(a, b, options).map(solve::Solution::into_matrix)
            }
            ("inv", [a]) => solve::inverse_with(a, options).map(solve::Solution::into_matrix),
            ("1", [a]) => Ok(scalar(a.norm_1())),
            ("inf", [a]) => Ok(scalar(a.norm_inf())),
            ("fro", [a]) => Ok(scalar(a.norm_frobenius())),
            ("2", [a]) => SingularValues::with(a, options)
                .map(|all| scalar(S::from_ball(&all.norm())))
                .map_err(Failure::from),
            _ => return None,
        })
    }
}

impl Task for Operation<'_> {
    /// The enclosure, or why there is none.
    type Output = Result<Enclosure, String>;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Self::Output, Fault> {
        let enclose =
            |(input, options): &(Input, &Common)| Ok(input.enclose::<S>(options, precision)?.0);
        let operands = self.operands.iter().map(enclose).collect::<Result<Vec<_>, Fault>>()?;
        let result = match self.apply(&operands) {
            Some(Ok(result)) => result.map(S::to_ball),
            Some(Err(Failure::Inconclusive(reason))) => return Ok(Err(reason.to_string())),
            Some(Err(other)) => return Err(Fault(other.to_string())),
            None => return Err(Fault(format!("there is no operation {:?}", self.name))),
        };
        let doubles = pack(result.map(Ball::to_binary64).as_slice());
        let exact = result.as_slice().iter().map(exactly).collect();
        Ok(Ok(((result.nrows(), result.ncols()), doubles, exact)))
    }
}

/// Applies `solve`, `inv` or a norm to the matrices of some `svd` lines. The first has the options.
#[pyfunction]
pub fn algebra(
    py: Python<'_>,
    name: String,
    lines: Vec<Vec<String>>,
    sources: Vec<Source>,
) -> Noted<Enclosure> {
    let all = lines.into_iter().map(parse_matrix).collect::<Result<Vec<_>, _>>()?;
    let threads = all.first().and_then(|options| options.threads);
    let (outcome, notes) = wait_for(py, threads, move |abandoned| {
        let first = all.first().filter(|own| own.precision != Some(Bits::Auto));
        let first =
            first.ok_or_else(|| Fault("--precision must be a number of bits here".into()))?;
        let host = Memory::new(&sources, &abandoned);
        let read = |options| Ok((Input::read(options, false, &host)?, options));
        let operands = &all.iter().map(read).collect::<Result<Vec<_>, Fault>>()?;
        Ok((arithmetic::run(first, Operation { name: &name, operands })?, host.into_notes()))
    })?;
    Ok((outcome.map_err(Inconclusive::new_err)?, notes))
}
