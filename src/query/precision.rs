//! Running work in the backend that a request names, and again up the one ladder of precisions.

use super::request::{Bits, Request};
use crate::{Error, Note, Precision};

/// Calls `request.method::<S>(arguments, precision)` with the backend and the precision that the
/// request names. [`Bits::Auto`] stands for doubles here.
macro_rules! in_backend {
    ($request:ident.$method:ident($($argument:expr),*)) => {{
        use $crate::{Ball, Interval, Rectangle, query::Backend};
        const DOUBLES: $crate::Precision = $crate::Precision::BINARY64;
        $request.check()?;
        match ($request.backend, $request.precision) {
            #[cfg(feature = "many-digits")]
            (_, $crate::query::Bits::Fixed(bits)) if bits > DOUBLES => {
                $request.$method::<$crate::BigBall>($($argument,)* bits)
            }
            #[cfg(has_inari)]
            (Backend::Inari, _) => $request.$method::<Rectangle<$crate::Inari>>($($argument,)* DOUBLES),
            (Backend::Interval, _) => $request.$method::<Rectangle<Interval>>($($argument,)* DOUBLES),
            _ => $request.$method::<Ball>($($argument,)* DOUBLES),
        }
    }};
}

pub(super) use in_backend;

/// An answer that more bits may improve.
pub(super) trait Improvable {
    fn needs_more_bits(&self) -> bool;

    /// Whether it has lost something that an answer with fewer bits had.
    fn is_worse_than(&self, _earlier: &Self) -> bool {
        false
    }
}

/// The note on an answer that is kept because more bits failed.
pub(super) fn not_raised(error: &Error) -> Note {
    error.note().after("the precision was not raised: ")
}

impl Request {
    /// Asks once, and with [`Bits::Auto`] again on each of these rungs of [`Precision::ladder`], for
    /// as long as the answer needs more bits. What doubles cannot hold, more bits may.
    pub(super) fn climb<T: Improvable>(
        &self,
        rungs: impl IntoIterator<Item = Precision>,
        ask: impl Fn(&Self) -> Result<T, Error>,
    ) -> Result<(T, Option<Note>), Error> {
        self.check()?;
        let mut best = ask(self);
        for rung in rungs {
            if self.precision != Bits::Auto || best.as_ref().is_ok_and(|it| !it.needs_more_bits()) {
                break;
            }
            let finer = Self { precision: Bits::Fixed(rung), max_precision: None, ..self.clone() };
            best = match (best, ask(&finer)) {
                (Ok(earlier), Err(error)) => return Ok((earlier, Some(not_raised(&error)))),
                (Ok(earlier), Ok(later)) if later.is_worse_than(&earlier) => Ok(earlier),
                (_, later) => later,
            };
        }
        Ok((best?, None))
    }
}
