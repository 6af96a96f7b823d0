//! Linear systems, inverses and norms.

use pyo3::exceptions::PyArithmeticError;
use pyo3::prelude::*;
use radiipol::io::Reader;
use radiipol::scalar::BigFloat;
use radiipol::{BigBall, Bound as _, Failure, Float, RigorousScalar};

use crate::answer::pack;
use crate::background::wait_for;
use crate::call::Call;
use crate::commands::Noted;
use crate::messages::{Fault, named, spelt};
use crate::source::Source;

pyo3::create_exception!(
    radiipol,
    Inconclusive,
    PyArithmeticError,
    "The question was sound, and the proof did not go through. That disproves nothing."
);

/// A hexadecimal integer, and the power of two that it is multiplied by.
type Dyadic = (String, i64);

/// The shape, the discs column by column in doubles, with more bits those discs exactly, and whether all
/// values are real.
type Enclosure = ((usize, usize), Vec<u8>, Option<Vec<[Dyadic; 3]>>, bool);

/// `None` for a number that is not finite.
fn dyadic(number: &BigFloat) -> Option<Dyadic> {
    let (sign, bytes, exponent) = number.to_parts()?;
    let digits = String::from_iter(bytes.iter().rev().map(|byte| format!("{byte:02x}")));
    Some((format!("{}0{digits}", if sign.is_lt() { "-" } else { "" }), exponent))
}

fn exactly(ball: &BigBall) -> Option<[Dyadic; 3]> {
    let (re, im) = (dyadic(&ball.centre().re)?, dyadic(&ball.centre().im)?);
    let (mantissa, exponent) = ball.radius().is_finite().then(|| ball.radius().split())?;
    let (digits, shift) = dyadic(&BigFloat::from_f64(mantissa))?;
    Some([re, im, (digits, if mantissa == 0.0 { 0 } else { exponent + shift })])
}

/// Solves for a right-hand side if there is one, takes a norm if one is named, and otherwise inverts.
#[pyfunction]
pub fn algebra(
    py: Python<'_>,
    call: &Bound<'_, PyAny>,
    right: Option<&Bound<'_, PyAny>>,
    norm: Option<&str>,
) -> PyResult<Noted<Enclosure>> {
    let right = right.map(Source::new).transpose()?;
    let norm = norm.map(|name| named("ord", name)).transpose()?;
    let (outcome, notes) = wait_for(py, Call::new(call)?, move |call| {
        let ((a, mut notes), request) = (call.read(&call.matrix, false)?, &call.request);
        let outcome = match (right, norm) {
            (Some(right), _) => {
                let tell = |note| notes.push(spelt(&note));
                let b = request.read(Reader::new().square(false), &right, None, None, tell)?;
                request.solve(&a, &b)
            }
            (None, Some(norm)) => request.norm(&a, norm),
            (None, None) => request.inverse(&a),
        };
        Ok((outcome, notes))
    })?;
    let result = outcome.map_err(|failure| match failure {
        Failure::Input(error) => Fault::from(error).into(),
        other => Inconclusive::new_err(other.to_string()),
    })?;
    let doubles = result.doubles();
    let exact =
        result.many_digits().and_then(|discs| discs.as_slice().iter().map(exactly).collect());
    let is_real = doubles.as_slice().iter().all(RigorousScalar::is_certainly_real);
    Ok((((doubles.nrows(), doubles.ncols()), pack(doubles.as_slice()), exact, is_real), notes))
}
