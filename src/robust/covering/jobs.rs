//! Lending the open cells of a search to other processes.
//!
//! A cell that is lent comes back as the cells that are left of it, or else is kept as it was. So the
//! argument for a covering stands, provided that each helper runs this code on the same family.

use std::fmt;
use std::sync::Arc;

use super::Covering;
use super::lot::Lot;
use crate::Error;
use crate::robust::load::{Load, Notes, Open};
use crate::robust::working::WorkingFamily;
use crate::scalar::Float;

/// Other processes, to which a long search lends its work, round after round.
///
/// Like a backend, they are trusted: what comes back for a job must be what
/// [`Request::help`](crate::query::Request::help) made of it.
///
/// ```
/// use std::time::Duration;
///
/// use radiipol::Family;
/// use radiipol::query::{Helpers, Job, Request};
///
/// /// It stands in for a cluster, which would send the jobs away.
/// struct Here(Family);
///
/// impl Helpers for Here {
///     fn count(&self) -> usize {
///         2
///     }
///
///     fn run(&self, jobs: &[Job]) -> Vec<Option<Job>> {
///         let help = |job: &Job| Request::default().help(&self.0, job.clone(), Duration::from_millis(500));
///         jobs.iter().map(|job| help(job).ok()).collect()
///     }
/// }
///
/// let family: Family = "[0 1; [-5.2, -2.8] [-0.5, -0.01]]".parse()?;
/// let mut request = Request::default();
/// request.spread_over(Here(family.clone()));
/// assert!(request.range(&family)?.is_proved());
/// # Ok::<(), radiipol::Error>(())
/// ```
pub trait Helpers: Send + Sync {
    /// How many jobs they can work on at once. It is asked often, and may change.
    fn count(&self) -> usize;

    /// Has each job worked on, and returns them in order. The work of one that is `None` is done again.
    fn run(&self, jobs: &[Job]) -> Vec<Option<Job>>;
}

impl fmt::Debug for dyn Helpers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// Part of a search, on its way to one of the [`Helpers`] or back.
///
/// It can be serialised in binary formats only, since those keep every bit of a double. It is not for
/// storing: only the release that wrote it can read it.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Job {
    /// It differs between the jobs of one search.
    #[cfg_attr(feature = "serde", serde(serialize_with = "in_binary"))]
    number: u64,
    setting: Setting,
    load: Load<Lot>,
}

#[cfg(feature = "serde")]
fn in_binary<S: serde::Serializer>(number: &u64, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        return Err(serde::ser::Error::custom("a job needs a binary format"));
    }
    serializer.serialize_u64(*number)
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("number", &self.number).finish_non_exhaustive()
    }
}

/// What makes a working family of the family as it was read.
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Setting {
    pub bits: u32,
    pub except: usize,
    /// The coordinates that a factor spares, and those of a map.
    pub fixed: Vec<usize>,
    pub over: Vec<usize>,
    /// The release, the arithmetic and the fingerprint of the family.
    signature: String,
}

impl Setting {
    fn new<F: Float>(working: &WorkingFamily<'_, F>, over: &[usize]) -> Self {
        let (unknowns, run) = (working.unknowns(), working.run(0));
        let (release, family) = (env!("CARGO_PKG_VERSION"), unknowns.fingerprint());
        Self {
            bits: run.precision,
            except: working.except,
            fixed: (0..unknowns.count()).filter(|&k| unknowns.is_fixed(k)).collect(),
            over: over.into(),
            signature: format!("{release} {} {:?} {family}", run.backend, run.products),
        }
    }
}

fn detach<F: Float>(
    load: Load<Covering<'_, F>>,
    working: &WorkingFamily<'_, F>,
) -> Option<Load<Lot>> {
    load.convert(|covering| Lot::new(covering, working), |proof| proof.detached(working))
}

fn attach<'a, F: Float>(
    load: Load<Lot>,
    working: &'a WorkingFamily<'a, F>,
) -> Option<Load<Covering<'a, F>>> {
    load.convert(|lot| lot.attached(working), |proof| Some(proof.attached(working)))
}

impl Job {
    pub(crate) fn setting(&self) -> &Setting {
        &self.setting
    }

    /// The job after `work` was done on its load.
    pub(in crate::robust) fn carry_out<'a, F: Float>(
        self,
        working: &'a WorkingFamily<'a, F>,
        work: impl FnOnce(&mut Load<Covering<'a, F>>),
    ) -> Result<Self, Error> {
        if self.setting != Setting::new(working, &self.setting.over) {
            return Err(Self::foreign());
        }
        let mut load = attach(self.load, working).ok_or_else(Self::foreign)?;
        work(&mut load);
        Ok(Self { load: detach(load, working).ok_or_else(Self::foreign)?, ..self })
    }

    pub(in crate::robust) fn foreign() -> Error {
        Error::value("the job is about another family, or from another backend or release")
    }
}

/// The helpers of one search.
pub(crate) struct Crew<'a, F: Float> {
    helpers: Arc<dyn Helpers>,
    working: &'a WorkingFamily<'a, F>,
    setting: Setting,
    jobs_so_far: u64,
}

impl<'a, F: Float> Crew<'a, F> {
    /// `over` has the coordinates of a map.
    pub fn new(
        helpers: Arc<dyn Helpers>,
        working: &'a WorkingFamily<'a, F>,
        over: &[usize],
    ) -> Self {
        Self { helpers, working, setting: Setting::new(working, over), jobs_so_far: 0 }
    }

    pub fn count(&self) -> usize {
        self.helpers.count()
    }

    /// One round. Each load comes back as its helper left it, or else as it was. It is `None` if one of them
    /// is about another family.
    pub(in crate::robust) fn exchange(
        &mut self,
        loads: Vec<Load<Covering<'a, F>>>,
    ) -> Option<Vec<Load<Covering<'a, F>>>> {
        let mut jobs = Vec::new();
        for load in loads {
            self.jobs_so_far += 1;
            let load = detach(load, self.working)?;
            jobs.push(Job { number: self.jobs_so_far, setting: self.setting.clone(), load });
        }
        let mut results = self.helpers.run(&jobs).into_iter();
        let mut loads = Vec::new();
        for job in jobs {
            let is_its_own =
                |result: &Job| result.number == job.number && result.setting == job.setting;
            let result = results.next().flatten().filter(is_its_own);
            let done = result.and_then(|result| attach(result.load, self.working));
            loads.push(done.or_else(|| attach(job.load, self.working))?);
        }
        Some(loads)
    }

    /// One round on the next cells of a covering, in `count` jobs that start with up to `each` cells. It
    /// returns their notes.
    pub(in crate::robust) fn advance(
        &mut self,
        covering: &mut Covering<'a, F>,
        count: usize,
        each: usize,
        notes: &Notes,
    ) -> Vec<Notes> {
        let load = |share| Load {
            open: vec![Open { covering: share, worst: Vec::new(), turns: 0 }],
            finished: Vec::new(),
            notes: notes.clone(),
        };
        let loads = self.exchange(covering.deal(count, each).into_iter().map(load).collect());
        let mut all_notes = Vec::new();
        for Load { mut open, notes, .. } in loads.into_iter().flatten() {
            if let Some(share) = open.pop().filter(|share| covering.has_claim_of(&share.covering)) {
                covering.gather(share.covering);
                all_notes.push(notes);
            }
        }
        if all_notes.len() < count {
            // Cells were lost, so there can be no proof.
            covering.given_up = Some(vec![[-1.0, 1.0]; self.working.unknowns().count()]);
        }
        all_notes
    }
}
