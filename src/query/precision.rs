//! Running work in the backend that a request names, and again up the one ladder of precisions.

use super::request::{Backend, Bits, Request};
use crate::{Ball, Error, Interval, Note, Precision, Rectangle, RigorousScalar};

/// Work that any backend can do.
pub(super) trait Task {
    type Output;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Self::Output, Error>;
}

/// Work that more bits may improve.
#[cfg_attr(not(feature = "many-digits"), expect(dead_code, reason = "there are no more bits"))]
pub(super) trait Climber: Task + Copy {
    /// The rungs of [`Precision::ladder`] that are worth a try.
    fn rungs(self) -> impl Iterator<Item = Precision>;

    fn needs_more_bits(self, outcome: &Result<Self::Output, Error>) -> bool;

    /// Whether an answer with more bits has lost something that the earlier one had.
    fn is_loss(_finer: &Self::Output, _earlier: &Self::Output) -> bool {
        false
    }
}

/// The note on an answer that is kept because more bits failed.
#[cfg(feature = "many-digits")]
pub(super) fn not_raised(error: &Error) -> Note {
    error.note().after("the precision was not raised: ")
}

impl Request {
    /// Runs a task once. [`Bits::Auto`] stands for doubles here.
    pub(super) fn run<T: Task>(&self, task: T) -> Result<T::Output, Error> {
        self.check()?;
        match (self.backend, self.precision) {
            #[cfg(feature = "many-digits")]
            (_, Bits::Fixed(precision)) if precision > Precision::BINARY64 => {
                task.run::<crate::BigBall>(precision)
            }
            #[cfg(has_inari)]
            (Backend::Inari, _) => task.run::<Rectangle<crate::Inari>>(Precision::BINARY64),
            (Backend::Interval, _) => task.run::<Rectangle<Interval>>(Precision::BINARY64),
            _ => task.run::<Ball>(Precision::BINARY64),
        }
    }

    /// Runs a task, and with [`Bits::Auto`] again on each rung for as long as it needs more bits.
    pub(super) fn climb<T: Climber>(&self, task: T) -> Result<(T::Output, Option<Note>), Error> {
        self.check()?;
        let first = self.run(task);
        if self.precision != Bits::Auto {
            return Ok((first?, None));
        }
        climb_from(first, task)
    }
}

#[cfg(feature = "many-digits")]
fn climb_from<T: Climber>(
    mut best: Result<T::Output, Error>,
    task: T,
) -> Result<(T::Output, Option<Note>), Error> {
    for precision in task.rungs() {
        if !task.needs_more_bits(&best) {
            break;
        }
        best = match (best, task.run::<crate::BigBall>(precision)) {
            (Ok(earlier), Err(error)) => return Ok((earlier, Some(not_raised(&error)))),
            (Ok(earlier), Ok(finer)) if T::is_loss(&finer, &earlier) => Ok(earlier),
            (_, finer) => finer,
        };
    }
    Ok((best?, None))
}

#[cfg(not(feature = "many-digits"))]
fn climb_from<T: Climber>(
    best: Result<T::Output, Error>,
    _: T,
) -> Result<(T::Output, Option<Note>), Error> {
    Ok((best?, None))
}
