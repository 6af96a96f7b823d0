//! The names of the elementary functions.

/// A function of one argument. Each is real on the real points of its domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    /// The derivative of `Abs`: ±1 for a real number other than zero, and otherwise undefined.
    Sign,
}
