//! Running work without the GIL, so that Ctrl-C is noticed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::{PyFloatingPointError, PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;

use crate::call::Call;
use crate::cluster::{Relay, Round};
use crate::messages::Fault;

const POLL: Duration = Duration::from_millis(40);

/// What the work tells the thread that waits for it.
enum Event<T> {
    Done(Result<T, Fault>),
    Round(Round),
}

/// Refuses a thread whose floating-point mode is unsound.
pub fn check_environment() -> PyResult<()> {
    radiipol::scalar::check_environment().map_err(|error| {
        PyFloatingPointError::new_err(format!(
            "{error}. Some other library has changed the floating-point mode, as those built with \
             -ffast-math do when they are loaded"
        ))
    })
}

/// Runs short work on the calling thread alone.
pub fn at_once<T: Send>(
    py: Python<'_>,
    mut call: Call,
    work: impl FnOnce(&Call) -> Result<T, Fault> + Send,
) -> PyResult<T> {
    check_environment()?;
    call.request.threads = 1;
    Ok(py.detach(|| work(&call))?)
}

/// Runs work that Ctrl-C abandons.
pub fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    call: Call,
    work: impl FnOnce(&Call) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    wait(py, call, false, work)
}

/// If the work `keeps_progress`, the first Ctrl-C only cancels its search, and it still gives its answer.
///
/// Each call has its own pool of threads, because a lasting one would be dead in a forked process.
pub fn wait<T: Send + 'static>(
    py: Python<'_>,
    mut call: Call,
    keeps_progress: bool,
    work: impl FnOnce(&Call) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    check_environment()?;
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(call.request.threads.min(cores))
        .build()
        .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let ((sender, mut receiver), abandoned) =
        (mpsc::channel::<Event<T>>(), Arc::<AtomicBool>::default());
    let (flag, cancelled) = (abandoned.clone(), Arc::<AtomicBool>::default());
    call.request.cancel = Some(cancelled.clone());
    // Once nobody waits for the answer, the work unwinds at its next stage.
    call.request.on_progress(move |_| {
        if flag.load(Ordering::SeqCst) {
            std::panic::resume_unwind(Box::new(()));
        }
    });
    let [cluster, watch] =
        [call.cluster.take(), call.watch.take()].map(|object| Some(object?.into_bound(py)));
    if let Some(cluster) = &cluster {
        let sender = sender.clone();
        call.request
            .spread_over(Relay::new(cluster, move |round| drop(sender.send(Event::Round(round))))?);
    }
    pool.spawn(move || {
        if let Ok(outcome) = catch_unwind(AssertUnwindSafe(|| work(&call))) {
            let _ = sender.send(Event::Done(outcome));
        }
    });
    loop {
        let receiver = &mut receiver;
        // A round is held to the end of the turn, so that the search wakes only after the flags are set.
        let event = py.detach(move || receiver.recv_timeout(POLL));
        let going_on = match event {
            Ok(Event::Done(outcome)) => return Ok(outcome?),
            Ok(Event::Round(ref round)) => {
                cluster.iter().try_for_each(|cluster| round.run_on(cluster))
            }
            Err(RecvTimeoutError::Timeout) => {
                watch.iter().try_for_each(|watch| watch.call0().map(drop))
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the proof stopped on an internal fault"));
            }
        };
        let Err(signal) = going_on.and_then(|()| py.check_signals()) else { continue };
        let is_repeated = cancelled.swap(true, Ordering::SeqCst);
        if is_repeated || !keeps_progress || !signal.is_instance_of::<PyKeyboardInterrupt>(py) {
            abandoned.store(true, Ordering::SeqCst);
            return Err(signal);
        }
    }
}
