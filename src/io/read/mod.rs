//! From bytes to an exact matrix. A misread entry would be a false proof, so whatever has two
//! readings is refused with the option that settles it.

#[cfg(feature = "files")]
mod archive;
mod decode;
#[cfg(feature = "files")]
mod elements;
mod formats;
mod fortran;
mod harwell;
#[cfg(feature = "files")]
mod inflate;
mod market;
#[cfg(feature = "files")]
mod matlab;
#[cfg(feature = "files")]
mod matlab4;
mod npy;
#[cfg(feature = "files")]
mod npz;
mod numeric;
mod reader;
#[cfg(feature = "files")]
mod run;
#[cfg(feature = "files")]
mod scipy;
mod sparse;
mod text;
mod variables;
#[cfg(feature = "files")]
mod xlsx;

pub use crate::exact::ExactMatrix;
pub use reader::{Decimal, Reader};
