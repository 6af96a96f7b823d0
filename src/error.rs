//! The two ways not to get a proof: bad input, and a test that did not pass.

use std::fmt;

use crate::advice::Note;

/// Bad input, with its cause and, where there is one, its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    line: Option<usize>,
    column: Option<usize>,
    entry: Option<(usize, usize)>,
    /// The input that it is about, among several.
    input: Option<Box<str>>,
    /// As in a [`Note`].
    advice: &'static str,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A matrix is not square, or two shapes do not fit.
    Shape,
    /// A value is NaN, infinite, a negative radius, a pair of reversed bounds or the like.
    Value,
    /// A file or a number is malformed.
    Syntax,
    /// A file has more than one reading, and an option must settle which is meant.
    Ambiguous,
    /// A file is of a kind that cannot be read, and must be saved in another.
    Unsupported,
    /// The input exceeds a documented limit.
    Limit,
    /// Reading or writing failed.
    Io,
    /// This thread flushes subnormal numbers or does not round as IEEE 754 says.
    Environment,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self {
            kind,
            cause: cause.into(),
            line: None,
            column: None,
            entry: None,
            input: None,
            advice: "",
        }
    }

    pub(crate) fn shape(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Shape, cause)
    }

    pub(crate) fn value(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Value, cause)
    }

    pub(crate) fn syntax(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, cause)
    }

    pub(crate) fn ambiguous(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Ambiguous, cause)
    }

    pub(crate) fn limit(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    /// Names the line if there is one, unless a place is named already.
    pub(crate) fn on_line(mut self, line: impl Into<Option<usize>>) -> Self {
        if self.column.is_none() {
            self.line = self.line.or(line.into());
        }
        self
    }

    /// For an error that will be reported under the name of another file.
    pub(crate) fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    /// Names a place in the text, unless one is named already.
    pub(crate) fn at_column(self, line: Option<usize>, column: usize) -> Self {
        if self.column.is_some() { self } else { Self { line, column: Some(column), ..self } }
    }

    /// The cause alone, without the place.
    pub(crate) fn cause(&self) -> &str {
        &self.cause
    }

    pub(crate) fn at_entry(mut self, row: usize, column: usize) -> Self {
        self.entry.get_or_insert((row, column));
        self
    }

    /// Adds what to try.
    pub(crate) fn with_hint(mut self, hint: &str) -> Self {
        self.cause = format!("{}; {hint}", self.cause);
        self
    }

    /// Adds a last clause that recommends options, as in `say {header=true}`.
    pub(crate) fn advise(self, advice: &'static str) -> Self {
        Self { advice, ..self }
    }

    pub(crate) fn in_input(self, name: &str) -> Self {
        Self { input: Some(name.into()), ..self }
    }

    /// Names the matrix that the error is about.
    pub(crate) fn within(mut self, name: &str) -> Self {
        self.cause = format!("{} (in {name})", self.cause);
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line of the input text, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// For a fault in an expression, the character within that line, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// The row and column of the offending entry, counted from 0. The message counts from 1.
    pub fn entry(&self) -> Option<(usize, usize)> {
        self.entry
    }

    /// The whole message, with the options that it recommends as data.
    pub fn note(&self) -> Note {
        let input = self.input.as_ref().map_or(String::new(), |name| format!("{name}: "));
        let place = match (self.line, self.column) {
            (Some(line), Some(column)) => format!("line {line}, column {column}: "),
            (Some(line), None) => format!("line {line}: "),
            (None, Some(column)) => format!("column {column}: "),
            (None, None) => String::new(),
        };
        let entry = match (self.entry, self.column) {
            (Some((row, column)), None) => format!("row {}, column {}: ", row + 1, column + 1),
            _ => String::new(),
        };
        Note::new(format!("{input}{place}{entry}{}", self.cause), self.advice)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.note().fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string())
    }
}

/// Why a proof did not go through. It disproves nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Inconclusive {
    /// No radii were found with Y + Z(r) < r.
    #[error(
        "no radii pass the contraction test: the solution may be multiple or \
         ill-conditioned, the input too wide, or the approximation too poor"
    )]
    NoContraction,
    /// The matrix to invert is singular at the working precision.
    #[error("the matrix to invert is singular at the working precision")]
    Singular,
    /// The approximate solver returned nothing usable.
    #[error("no usable approximation was found")]
    NoApproximation,
    /// The enclosure meets another, so the two may hold the same eigenvalue.
    #[error("its enclosure overlaps another, so the two may hold the same eigenvalue")]
    Overlap,
    /// A value or a bound is beyond the range of the number format.
    #[error("a value or a bound is beyond the range of the number format")]
    OutOfRange,
    /// The second matrix of a pencil may have a singular member.
    #[error("B could not be proved invertible")]
    SingularPencil,
    /// A proof over the reals met a value that is not certainly real.
    #[error("the function is not certainly real at real arguments")]
    NotReal,
    /// Some member may have an eigenvalue on the circle or the line.
    #[error("some member may have an eigenvalue on the boundary, or too close to it")]
    Boundary,
}

/// The failure of a proof that either holds or does not.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The question was malformed.
    #[error(transparent)]
    Input(#[from] Error),
    /// The question was sound, and the proof did not go through.
    #[error(transparent)]
    Inconclusive(#[from] Inconclusive),
}
