//! What goes to standard error.

use std::fmt::Display;
use std::io::Write;

/// Bad input or usage, in words.
pub struct Fault(pub String);

impl From<radiipol::Error> for Fault {
    fn from(error: radiipol::Error) -> Self {
        Self(error.to_string())
    }
}

/// Prefixes an error with the file or the option that it concerns.
pub fn blame<E: Display>(place: impl Display) -> impl FnOnce(E) -> Fault {
    move |error| Fault(format!("{place}: {error}"))
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn tell(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "radiipol: {message}");
}
