//! The entry point of a helper. It builds the working family that the search of the job has.

use std::time::{Duration, Instant};

use super::mapping::widen_to_decimals;
use crate::Error;
use crate::family::{Family, Unknowns};
use crate::robust::covering::jobs::Job;
use crate::robust::options::Decider;
use crate::robust::working::WorkingFamily;
use crate::scalar::{Float, RigorousScalar, compiled};

impl Decider {
    /// Works on a job for about this long, after the time that it takes to start.
    pub(crate) fn help<S: RigorousScalar>(
        &self,
        family: &Family,
        job: Job,
        time: Duration,
    ) -> Result<Job, Error> {
        type HelpIn<F> = fn(&Decider, &WorkingFamily<'_, F>, Job, Duration) -> Result<Job, Error>;
        let (setting, mut unknowns) = (job.setting(), Unknowns::new(family)?);
        if setting.fixed.iter().chain(&setting.over).any(|&k| unknowns.parameter(k).is_none()) {
            return Err(Job::foreign());
        }
        if !setting.fixed.is_empty() {
            unknowns =
                unknowns.edit_parameters(&setting.fixed, &|parameter| parameter.is_fixed = true)?;
        }
        if !setting.over.is_empty() {
            unknowns = unknowns.edit_parameters(&setting.over, &widen_to_decimals)?;
        }
        let working = WorkingFamily { except: setting.except, ..self.working::<S>(&unknowns)? };
        compiled!(help_in::<S::Float> as HelpIn)(self, &working, job, time)
    }
}

fn help_in<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    job: Job,
    time: Duration,
) -> Result<Job, Error> {
    job.carry_out(working, |load| {
        let (mut search, start) = (decider.search(working), Instant::now());
        search.help(load, &|| start.elapsed() >= time);
    })
}
