//! The many-digit backend: the same [`Ball`], on another float.

mod fixed;
mod float;
mod magnitude;
pub(crate) mod words;

pub use fixed::BallAt;
pub use float::BigFloat;
pub use magnitude::Magnitude;

use super::Ball;

/// A complex ball with a many-digit centre and a radius that cannot underflow.
///
/// Precision travels with the values: an operation keeps the higher precision of its operands, and
/// a proof works at the highest precision of any entry. Constants such as `one()` and
/// `exact(0.5)` have 53 bits, and so has a quotient or a function of constants alone. [`BallAt`] rules that
/// out. For a precision that is chosen at run time, start from [`Ball::parse_at`],
/// [`Ball::with_precision`] or [`ExactMatrix::enclose_at`](crate::io::ExactMatrix::enclose_at).
///
/// ```
/// use radiipol::{BigBall, Matrix, Precision};
///
/// let bits = Precision::new(256)?;
/// let a = Matrix::from_rows([["0", "2"], ["1", "0"]])?;
/// let a = a.map(|text| BigBall::parse_at(text, bits).unwrap());
/// let root = radiipol::eig(&a)?.regions()[1].hull();
/// assert!(root.to_string().starts_with("1.414213562373095048801688724209698078569671875376948073"));
/// # Ok::<(), radiipol::Error>(())
/// ```
pub type BigBall = Ball<BigFloat>;
