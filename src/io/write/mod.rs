//! The forms in which a result leaves the program.

pub mod decision;
mod digits;
#[cfg(feature = "plot")]
mod figure;
mod format;
pub mod map;
mod matrix;
#[cfg(feature = "files")]
pub mod npz;
#[cfg(feature = "plot")]
pub mod plot;
#[cfg(feature = "plot")]
pub mod plot_family;
pub mod ranges;
pub mod report;
pub mod singular;
pub mod table;
mod words;
