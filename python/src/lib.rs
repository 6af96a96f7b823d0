//! The native part of the Python package: buffers and keywords in, the library's answers out.

mod algebra;
mod answer;
mod background;
mod call;
mod cluster;
mod commands;
mod formulas;
mod messages;
mod source;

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
    use crate::commands::{decide, eig, eig_many, eigenvalue_range, help, map, shape, show, svd};
}
