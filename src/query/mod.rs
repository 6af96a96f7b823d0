//! Questions as plain data, and answers without type parameters.
//!
//! This is the one engine behind the command and the Python package. It chooses the backend, adds
//! bits where they help, and goes on to a search where the regions leave a requirement open.
//!
//! ```
//! # #[cfg(feature = "many-digits")] {
//! use radiipol::query::{Bits, Request};
//!
//! let mut request = Request::default();
//! request.precision = Bits::Auto;
//! let answer = request.eig("[1 1e-40; 2e-40 1]".parse()?)?;
//! println!("{answer}");
//! # assert!(answer.to_string().contains("2 simple"));
//! # }
//! # Ok::<(), radiipol::Error>(())
//! ```
//!
//! It proves nothing itself. It is trusted to pass the question on unchanged, and to label what comes back.

mod algebra;
mod answer;
mod eig;
mod input;
#[cfg(feature = "many-digits")]
mod more_bits;
mod names;
mod precision;
mod request;
mod search;
mod spectrum;
mod svd;

pub use crate::robust::covering::jobs::{Helpers, Job};
pub use algebra::{Enclosure, Norm};
pub use answer::{Answer, AnyReport};
pub use input::Source;
pub use request::{Backend, Bits, Request, Requirement};
