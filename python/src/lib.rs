//! The native part of the Python package. It runs the command's own jobs on inputs in memory, so each
//! function takes a command line and the sources that it names.

mod algebra;
mod answer;
mod background;
mod commands;
#[path = "../../src/bin/radiipol/job/mod.rs"]
#[allow(dead_code, reason = "some of it serves only the terminal")]
mod job;
mod memory;

/// With the system's allocator, a quarter of `eig_many` goes to allocating.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::algebra::{Inconclusive, algebra};
    #[pymodule_export]
    use crate::answer::Answer;
    #[pymodule_export]
    use crate::commands::{eig_many, join, run, shape, split};
}
