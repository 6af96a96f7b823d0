//! The jobs of a search as bytes, on their way to a cluster and back.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Sender};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use radiipol::query::{Helpers, Job};

use crate::messages::Fault;

/// Jobs that wait for the calling thread, which alone talks to Python. Dropping it tells the search that none
/// was done.
pub struct Round {
    jobs: Vec<Job>,
    results: Sender<Vec<Option<Job>>>,
    width: Arc<AtomicUsize>,
}

/// The cluster, as the thread of the search sees it.
pub struct Relay<P> {
    post: P,
    width: Arc<AtomicUsize>,
}

fn width_of(cluster: &Bound<'_, PyAny>) -> PyResult<usize> {
    cluster.call_method0("width")?.extract()
}

impl<P> Relay<P> {
    /// `post` passes a round to the calling thread.
    pub fn new(cluster: &Bound<'_, PyAny>, post: P) -> PyResult<Self> {
        Ok(Self { post, width: Arc::new(width_of(cluster)?.into()) })
    }
}

impl<P: Fn(Round) + Send + Sync> Helpers for Relay<P> {
    fn count(&self) -> usize {
        self.width.load(Ordering::Relaxed)
    }

    fn run(&self, jobs: &[Job]) -> Vec<Option<Job>> {
        let (results, receiver) = mpsc::channel();
        (self.post)(Round { jobs: jobs.into(), results, width: self.width.clone() });
        receiver.recv().unwrap_or_default()
    }
}

impl Round {
    pub fn run_on(&self, cluster: &Bound<'_, PyAny>) -> PyResult<()> {
        let jobs = self.jobs.iter().map(postcard::to_stdvec).collect::<Result<Vec<_>, _>>();
        let done: Vec<PyBackedBytes> =
            cluster.call_method1("run", (jobs.map_err(Fault::from)?,))?.extract()?;
        let done = done.iter().map(|bytes| postcard::from_bytes(bytes).map(Some));
        let done = done.collect::<Result<_, _>>().map_err(Fault::from)?;
        self.width.store(width_of(cluster)?, Ordering::Relaxed);
        let _ = self.results.send(done);
        Ok(())
    }
}
