//! Decisions, ranges and maps.

use std::time::Duration;

use super::answer::{Answer, Content};
use super::precision::{Improvable, in_backend};
use super::request::{Bits, Request};
use crate::robust::covering::jobs::Job;
use crate::robust::{Decision, Map, Ranges, Reason};
use crate::{Decider, Error, Family, Note, Precision, Property, RigorousScalar, Stage};

/// Cells are no finer than doubles, so still more bits seldom help, and each try costs a whole budget.
const SEARCH_BITS: Precision = Precision::of(256);

impl Improvable for Decision {
    fn needs_more_bits(&self) -> bool {
        self.reason() == Some(Reason::Precision)
    }

    /// The budget pays for far fewer boxes with many digits.
    fn is_worse_than(&self, earlier: &Self) -> bool {
        self.reason().is_some() && self.covered() < earlier.covered()
    }
}

/// Their ends are doubles at any precision.
impl Improvable for Ranges {
    fn needs_more_bits(&self) -> bool {
        false
    }
}

/// Its tiles are no finer than doubles.
impl Improvable for Map {
    fn needs_more_bits(&self) -> bool {
        false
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
        let (ranges, note) =
            self.climb([SEARCH_BITS], |request| in_backend!(request.ranges(family)))?;
        Ok(Answer::new(Content::Ranges(Box::new(ranges)), note))
    }

    /// Proves where in the ranges of one or two parameters the property holds, and where it fails.
    ///
    /// # Errors
    /// As for [`Request::check`] and [`Decider::map`].
    pub fn map(
        &self,
        family: &Family,
        property: Property,
        over: &[impl AsRef<str>],
    ) -> Result<Answer, Error> {
        let over = Vec::from_iter(over.iter().map(AsRef::as_ref));
        let (map, note) = self
            .climb([SEARCH_BITS], |request| in_backend!(request.tiles(family, property, &over)))?;
        Ok(Answer::new(Content::Map(map), note))
    }

    /// The part of one of the [`Helpers`](super::Helpers): it works on a job for about this long, and returns
    /// it. The family, the backend and the products must be those of the request that sent the job.
    ///
    /// # Errors
    /// They are not, or the job is from another release.
    pub fn help(&self, family: &Family, job: Job, time: Duration) -> Result<Job, Error> {
        let precision = Bits::Fixed(Precision::new(job.setting().bits)?);
        let request = Self { precision, max_precision: None, ..self.clone() };
        in_backend!(request.work_on(family, job, time))
    }

    fn work_on<S: RigorousScalar>(
        &self,
        family: &Family,
        job: Job,
        time: Duration,
        bits: Precision,
    ) -> Result<Job, Error> {
        self.decider().precision(bits).help::<S>(family, job, time)
    }

    fn tiles<S: RigorousScalar>(
        &self,
        family: &Family,
        property: Property,
        over: &[&str],
        bits: Precision,
    ) -> Result<Map, Error> {
        self.start_search(bits).map::<S>(family, property, over)
    }

    pub(super) fn decision(
        &self,
        family: &Family,
        property: Property,
    ) -> Result<(Decision, Option<Note>), Error> {
        self.climb([SEARCH_BITS], |request| in_backend!(request.search(family, property)))
    }

    fn search<S: RigorousScalar>(
        &self,
        family: &Family,
        property: Property,
        bits: Precision,
    ) -> Result<Decision, Error> {
        let mut decider =
            self.fixed.iter().fold(self.start_search(bits).margin(self.margin), Decider::fixed);
        if let Some(piece) = &self.piece {
            decider = decider.piece(piece.clone());
        }
        decider.decide::<S>(family, property)
    }

    fn ranges<S: RigorousScalar>(&self, family: &Family, bits: Precision) -> Result<Ranges, Error> {
        self.start_search(bits).range::<S>(family)
    }

    /// Tells the observer that a search starts, and gives its options.
    pub(super) fn start_search(&self, precision: Precision) -> Decider {
        self.observer.enter(Stage::Searching);
        self.decider().precision(precision).helped_by(self.helpers.clone())
    }
}
