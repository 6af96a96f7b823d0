//! From the options to the answer. The Python package compiles this folder too, so the two give the
//! same reports. What differs between them is the [`Host`].

pub mod arguments;
pub mod arithmetic;
pub mod input;
pub mod prove;
pub mod search;
pub mod singular;

use std::fmt::Display;
use std::path::Path;

use radiipol::io::{ExactMatrix, Reader};
use radiipol::{Decider, Float, Solver};

/// Bad input or usage, in words.
pub struct Fault(pub String);

/// Prefixes an error with the file or the option that it concerns.
pub fn blame<E: Display>(place: impl Display) -> impl FnOnce(E) -> Fault {
    move |error| Fault(format!("{place}: {error}"))
}

/// The program that runs a job.
pub trait Host {
    /// What it makes of a spectrum.
    type Conclusion;

    /// Reads the input that the options name.
    fn read(&self, path: &Path, reader: Reader) -> Result<ExactMatrix, Fault>;

    fn can_read_twice(&self, path: &Path) -> bool;

    /// Says something that is no part of the answer.
    fn tell(&self, message: String);

    /// Runs a proof, with any hook of its own. `is_long` is false if it must end soon.
    fn watch<T>(&self, solver: Solver, is_long: bool, prove: impl FnOnce(Solver) -> T) -> T;

    /// Likewise a search, which it may cancel.
    fn watch_search<T>(&self, decider: Decider, search: impl FnOnce(Decider) -> T) -> T;

    fn conclude<F: Float>(
        &self,
        proved: prove::Proved<F>,
        options: &arguments::Eig,
    ) -> Result<Self::Conclusion, Fault>;
}
