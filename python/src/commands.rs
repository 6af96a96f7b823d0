//! The questions.

use std::sync::atomic::Ordering;
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use radiipol::io::plot_box_svg;
use radiipol::query::{self, Request};
use radiipol::{Error, Family};
use rayon::prelude::*;

use crate::answer::Answer;
use crate::background::{at_once, wait, wait_for};
use crate::call::Call;
use crate::messages::{Fault, blame, named, spelt};
use crate::source::Source;

/// A result, and the notes to show as warnings.
pub type Noted<T> = (T, Vec<String>);

/// Reads the input with this matrix for A, and asks the question.
fn ask(
    call: &Call,
    (matrix, square): (&Source, bool),
    question: impl FnOnce(&Request, Family) -> Result<query::Answer, Error>,
) -> Result<Noted<Answer>, Fault> {
    let (family, mut notes) = call.read(matrix, square)?;
    let answer = question(&call.request, family).map_err(|error| blame(&call.problem())(error))?;
    notes.extend(answer.notes().iter().map(spelt));
    Ok((Answer::new(answer, call), notes))
}

#[pyfunction]
pub fn eig(py: Python<'_>, call: &Bound<'_, PyAny>) -> PyResult<Noted<Answer>> {
    let call = Call::new(call)?;
    let work = |call: &Call| ask(call, (&call.matrix, true), Request::eig);
    if call.has_quick_eigenvalues() { at_once(py, call, work) } else { wait_for(py, call, work) }
}

/// Runs `eig` on each matrix, one on each thread. Messages count the matrices from `first`.
///
/// A matrix is a source, or bare bytes, which are quicker to pass and take the options of the call's.
#[pyfunction]
pub fn eig_many(
    py: Python<'_>,
    call: &Bound<'_, PyAny>,
    matrices: Vec<Bound<'_, PyAny>>,
    first: usize,
) -> PyResult<Noted<Vec<Answer>>> {
    let call = Call::new(call)?;
    let source = |matrix: &Bound<'_, PyAny>| {
        if matrix.is_instance_of::<PyBytes>() {
            return Ok(Source { reading: call.matrix.reading.clone(), data: matrix.extract()? });
        }
        let mut source = Source::new(matrix)?;
        source.reading.name = call.matrix.reading.name.clone();
        Ok(source)
    };
    let matrices = matrices.iter().map(source).collect::<PyResult<Vec<_>>>()?;
    wait_for(py, call, move |call| {
        let mut alone = call.request.clone();
        alone.threads = 1;
        let prove = |(k, matrix): (usize, &Source)| {
            let placed = |text: String| format!("at index {}: {text}", first + k);
            let outcome = ask(call, (matrix, true), |_, family| alone.eig(family));
            let (answer, notes) = outcome.map_err(|Fault(cause)| Fault(placed(cause)))?;
            Ok((answer, Vec::from_iter(notes.into_iter().map(placed))))
        };
        let outcomes: Vec<_> = matrices.par_iter().enumerate().map(prove).collect();
        let (answers, notes): (_, Vec<_>) = outcomes.into_iter().collect::<Result<_, Fault>>()?;
        Ok((answers, notes.concat()))
    })
}

#[pyfunction]
pub fn decide(
    py: Python<'_>,
    call: &Bound<'_, PyAny>,
    property: &str,
    plot: bool,
) -> PyResult<Noted<Answer>> {
    let property = named("property", property)?;
    wait_for(py, Call::new(call)?, move |call| {
        let mut picture = None;
        let (answer, notes) = ask(call, (&call.matrix, true), |request, family| {
            if plot {
                picture = Some(plot_box_svg(&request.decider(), &family, property, &call.title())?);
            }
            request.decide(&family, property)
        })?;
        Ok((answer.with_picture(picture), notes))
    })
}

#[pyfunction]
pub fn map(
    py: Python<'_>,
    call: &Bound<'_, PyAny>,
    property: &str,
    over: Vec<String>,
) -> PyResult<Noted<Answer>> {
    let property = named("property", property)?;
    wait(py, Call::new(call)?, true, move |call| {
        let (answer, mut notes) = ask(call, (&call.matrix, true), |request, family| {
            request.map(&family, property, &over)
        })?;
        if call.request.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::SeqCst)) {
            notes.push("interrupted; the map has what was proved so far".into());
        }
        Ok((answer, notes))
    })
}

#[pyfunction]
pub fn eigenvalue_range(py: Python<'_>, call: &Bound<'_, PyAny>) -> PyResult<Noted<Answer>> {
    wait_for(py, Call::new(call)?, |call| {
        ask(call, (&call.matrix, true), |request, family| request.range(&family))
    })
}

#[pyfunction]
pub fn svd(py: Python<'_>, call: &Bound<'_, PyAny>) -> PyResult<Noted<Answer>> {
    wait_for(py, Call::new(call)?, |call| {
        ask(call, (&call.matrix, false), |request, family| request.svd(&family))
    })
}

#[pyfunction]
pub fn show(py: Python<'_>, call: &Bound<'_, PyAny>) -> PyResult<Noted<String>> {
    wait_for(py, Call::new(call)?, |call| {
        let (family, notes) = call.read(&call.matrix, false)?;
        Ok((family.to_text().map_err(blame(&call.problem()))?, notes))
    })
}

/// Reads a matrix, and returns its shape.
#[pyfunction]
pub fn shape(py: Python<'_>, call: &Bound<'_, PyAny>) -> PyResult<Noted<(usize, usize)>> {
    wait_for(py, Call::new(call)?, |call| {
        let (family, notes) = call.read(&call.matrix, false)?;
        Ok((family.shape(), notes))
    })
}

/// Works on a job for about so many milliseconds, and returns it.
#[pyfunction]
pub fn help(
    py: Python<'_>,
    call: &Bound<'_, PyAny>,
    job: PyBackedBytes,
    milliseconds: u64,
) -> PyResult<Vec<u8>> {
    wait_for(py, Call::new(call)?, move |call| {
        let (family, job) = (call.read(&call.matrix, true)?.0, postcard::from_bytes(&job)?);
        let done = call.request.help(&family, job, Duration::from_millis(milliseconds))?;
        Ok(postcard::to_stdvec(&done)?)
    })
}
