//! Decisions and ranges.

use super::answer::{Answer, Content};
use super::precision::{Climber, Task};
use super::request::Request;
use crate::robust::{Decision, Ranges, Reason};
use crate::{Decider, Error, Family, Note, Precision, Property, RigorousScalar, Stage};

/// Cells are no finer than doubles, so still more bits seldom help, and each try costs a whole budget.
const DECISION_BITS: Precision = Precision::of(256);

#[derive(Clone, Copy)]
struct Deciding<'a>(&'a Request, &'a Family, Property);

impl Task for Deciding<'_> {
    type Output = Decision;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Decision, Error> {
        let Self(request, family, property) = self;
        let mut decider = request.start_search(precision).margin(request.margin);
        if let Some(piece) = &request.piece {
            decider = decider.piece(piece.clone());
        }
        decider.decide::<S>(family, property)
    }
}

impl Climber for Deciding<'_> {
    fn rungs(self) -> impl Iterator<Item = Precision> {
        Precision::ladder(DECISION_BITS).last().into_iter()
    }

    fn needs_more_bits(self, outcome: &Result<Decision, Error>) -> bool {
        outcome.as_ref().is_ok_and(|decision| decision.reason() == Some(Reason::Precision))
    }

    /// The budget pays for far fewer boxes with many digits.
    fn is_loss(finer: &Decision, earlier: &Decision) -> bool {
        finer.reason().is_some() && finer.covered() < earlier.covered()
    }
}

struct Ranging<'a>(&'a Request, &'a Family);

impl Task for Ranging<'_> {
    type Output = Ranges;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Ranges, Error> {
        self.0.start_search(precision).range::<S>(self.1)
    }
}

impl Request {
    /// Proves that every member has the property, or finds one that is proved to lack it.
    ///
    /// # Errors
    /// As for [`Request::check`] and [`Decider::decide`].
    pub fn decide(&self, family: &Family, property: Property) -> Result<Answer, Error> {
        let (decision, note) = self.decision(family, property)?;
        Ok(Answer::new(Content::Decision(Box::new(decision)), note))
    }

    /// Bounds the eigenvalues of all members from outside and from inside.
    ///
    /// # Errors
    /// As for [`Request::check`] and [`Decider::range`].
    pub fn range(&self, family: &Family) -> Result<Answer, Error> {
        Ok(Answer::new(Content::Ranges(self.run(Ranging(self, family))?), None))
    }

    pub(super) fn decision(
        &self,
        family: &Family,
        property: Property,
    ) -> Result<(Decision, Option<Note>), Error> {
        self.climb(Deciding(self, family, property))
    }

    /// Tells the observer that a search starts, and gives its options.
    pub(super) fn start_search(&self, precision: Precision) -> Decider {
        self.observer.enter(Stage::Searching);
        self.decider().precision(precision)
    }
}
