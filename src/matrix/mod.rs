//! One dense generic matrix, and products that enclose.
//!
//! Callers hold a [`Matrix`] of any backend. The proofs convert it once to midpoint-radius planes
//! (`Discs`) and multiply those through a `Context`, which uses either the floating-point kernel
//! or the backend's own operators.

mod algebra;
mod backend;
mod basis;
mod binary64;
mod bounds;
mod context;
mod dense;
mod groups;
mod interop;
mod interval;
mod kernel;
mod lanes;
mod options;
pub(crate) mod perron;
mod planes;
mod product;
#[cfg(feature = "many-digits")]
mod sliced;
mod threads;

pub(crate) use basis::Basis;
pub(crate) use bounds::{inner_product_up, largest, total};
pub(crate) use context::Context;
pub use dense::Matrix;
pub(crate) use groups::{Groups, triangular_blocks};
pub(crate) use interop::{view, view_mut};
pub use interval::Field;
pub(crate) use interval::check_memory;
pub(crate) use kernel::{Digits, Sparse, Spread};
pub use options::{Options, Products};
pub(crate) use planes::{Discs, Points};
pub(crate) use threads::Threads;
