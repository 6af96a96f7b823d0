//! Errors and notes, with their advice spelt as keywords.

use std::str::FromStr;

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;
use radiipol::{Advice, Error, Note};

/// Bad input, in words.
pub struct Fault(pub String);

fn keyword(advice: Advice) -> String {
    match advice.value() {
        None => format!("`{}`", advice.option()),
        Some("true") => format!("`{}=True`", advice.option()),
        Some(value) => format!("`{}={value:?}`", advice.option()),
    }
}

pub fn spelt(note: &Note) -> String {
    note.spelt(keyword)
}

/// Prefixes an error with the input or the keyword that it concerns.
pub fn blame(place: &str) -> impl FnOnce(Error) -> Fault {
    move |error| Fault(format!("{place}: {}", spelt(&error.note())))
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self(spelt(&error.note()))
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        Self(format!("the JSON of a report: {error}"))
    }
}

impl From<postcard::Error> for Fault {
    fn from(error: postcard::Error) -> Self {
        Self(format!("a job is damaged, or from another release: {error}"))
    }
}

impl From<Fault> for PyErr {
    fn from(Fault(cause): Fault) -> Self {
        PyValueError::new_err(cause)
    }
}

/// The value that a string keyword names.
pub fn named<T: FromStr<Err = Error>>(keyword: &str, name: &str) -> Result<T, Fault> {
    name.parse().map_err(blame(&format!("`{keyword}`")))
}
