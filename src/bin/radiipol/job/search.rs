//! The searches of a box.

use radiipol::robust::{Decision, Ranges};
use radiipol::{Decider, Error, Family, Options, Precision, Property, RigorousScalar};

use super::arguments::Common;
use super::arithmetic::{self, Task};
use super::{Fault, Host, blame, input};

/// A family, and how to search it.
pub struct Job<'a, H> {
    pub family: &'a Family,
    pub decider: Decider,
    pub options: &'a Common,
    pub host: &'a H,
}

impl<'a, H: Host> Job<'a, H> {
    pub fn new(family: &'a Family, options: &'a Common, budget: Option<u64>, host: &'a H) -> Self {
        let decider = Decider::new().options(&products(options));
        Self { family, decider: budget.into_iter().fold(decider, Decider::budget), options, host }
    }

    /// Runs a search under the host's eye, and blames its fault on the input.
    pub fn watched<T>(&self, search: impl FnOnce(Decider) -> Result<T, Error>) -> Result<T, Fault> {
        let outcome = self.host.watch_search(self.decider.clone(), search);
        outcome.map_err(blame(input::problem(self.options)))
    }

    pub fn decide(&self, property: Property) -> Result<Decision, Fault> {
        let decision = arithmetic::run(self.options, Deciding(self, property))?;
        #[cfg(feature = "many-digits")]
        if self.options.precision == Some(super::arguments::Bits::Auto)
            && decision.reason() == Some(radiipol::robust::Reason::Precision)
        {
            /// Cells are no finer than doubles, so still more bits seldom help.
            const BITS: u32 = 256;
            let finer = Deciding(self, property)
                .run::<radiipol::BigBall>(Precision::new(BITS).unwrap_or(Precision::MAX))?;
            // The budget pays for far fewer boxes with many digits.
            if finer.reason().is_none() || finer.covered() >= decision.covered() {
                return Ok(finer);
            }
        }
        Ok(decision)
    }

    pub fn range(&self) -> Result<Ranges, Fault> {
        arithmetic::run(self.options, Ranging(self))
    }
}

struct Deciding<'a, H>(&'a Job<'a, H>, Property);

impl<H: Host> Task for Deciding<'_, H> {
    type Output = Decision;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Decision, Fault> {
        let Self(job, property) = self;
        job.watched(|decider| decider.precision(precision).decide::<S>(job.family, property))
    }
}

struct Ranging<'a, H>(&'a Job<'a, H>);

impl<H: Host> Task for Ranging<'_, H> {
    type Output = Ranges;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Ranges, Fault> {
        self.0.watched(|decider| decider.precision(precision).range::<S>(self.0.family))
    }
}

pub fn products(options: &Common) -> Options {
    Options::new()
        .plain_products(options.plain_products)
        .threads(options.threads.map_or(0, usize::from))
}
