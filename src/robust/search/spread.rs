//! When a search lends its work, how much of it, and what a helper does with that.
//!
//! The search itself stays in one place, so its choices and its report are those of one machine.

use super::climb::Summit;
use super::driver::{BATCH, Search};
use crate::robust::covering::Covering;
use crate::robust::covering::jobs::Crew;
use crate::robust::load::{Load, Notes, Task};
use crate::scalar::Float;

// Work in nanoseconds of the budget's model.
/// A smaller job takes longer to send than to do.
const LEAST_JOB: f64 = 3e7;
/// A job starts with no more cells or tiles than this pays for.
const FULL_JOB: f64 = 5e8;
/// A helper looks at the clock about this often.
const SHORT_BATCH: f64 = 2e7;

/// How one round is shared out.
pub(super) struct Round {
    pub jobs: usize,
    /// The most cells or tiles that a job starts with.
    pub each: usize,
    pub notes: Notes,
}

impl<'a, F: Float> Search<'a, F> {
    /// How many jobs can run at once.
    pub(super) fn helpers(&self) -> usize {
        self.crew.as_ref().map_or(0, Crew::count)
    }

    /// The round for so many open cells or tiles, if one is worth its cost. It tests up to `boxes` boxes,
    /// within this share of the budget.
    pub(super) fn plan_round(
        &self,
        task: Task,
        open: usize,
        boxes: usize,
        share: f64,
        is_split: bool,
    ) -> Option<Round> {
        let (cost, boxes) = (
            self.budget.cost_of_box(is_split),
            boxes.min(self.budget.boxes_until(share, is_split)),
        );
        let jobs =
            self.helpers().min(open).min(boxes).min((boxes as f64 * cost / LEAST_JOB) as usize);
        // One job is no gain where it leaves other helpers idle.
        if jobs == 0 || jobs < self.helpers().min(2) {
            return None;
        }
        let each = ((FULL_JOB / cost) as usize).clamp(1, boxes / jobs);
        Some(Round { jobs, each, notes: Notes::new(task, self.budget.portion(share, boxes, jobs)) })
    }

    /// The boxes that a covering needs in one turn to keep the helpers busy.
    pub(super) fn boxes_for_round(&self, covering: &Covering<'a, F>) -> usize {
        let full = self.helpers() as f64 * FULL_JOB / self.budget.cost_of_box(covering.is_split());
        covering.visits().min(full as usize)
    }

    /// Like [`Self::advance`] on `cells` cells. But once the covering has proved long, the helpers visit up to
    /// `most`, within this share of the budget.
    pub(super) fn advance_with_helpers(
        &mut self,
        covering: &mut Covering<'a, F>,
        cells: usize,
        most: usize,
        share: f64,
    ) -> Option<Summit> {
        // A round at most doubles the visits, so that the cells are dealt anew while there are few.
        let (boxes, before) = (most.min(covering.visits()), self.budget.boxes);
        let round =
            self.plan_round(Task::Cover, covering.open_cells(), boxes, share, covering.is_split());
        let mut suspects = Vec::new();
        if let Some((round, crew)) = round.zip(self.crew.as_mut()) {
            for notes in crew.advance(covering, round.jobs, round.each, &round.notes) {
                self.budget.add(notes.spent);
                self.boxes_per_cell = notes.boxes_per_cell.or(self.boxes_per_cell);
                suspects.extend(notes.suspect.map(|(score, point)| Summit { score, point }));
            }
        }
        if self.budget.boxes == before && !self.is_cancelled() {
            return self.advance(covering, cells);
        }
        suspects.into_iter().max_by(|a, b| a.score.total_cmp(&b.score))
    }

    /// Works on a load for another search, until its allowance is spent or `is_due` says so.
    pub(in crate::robust) fn help(
        &mut self,
        load: &mut Load<Covering<'a, F>>,
        is_due: &dyn Fn() -> bool,
    ) {
        self.budget.start_job(load.notes.allowed);
        match load.notes.task.clone() {
            Task::Cover => {
                for share in &mut load.open {
                    let worst = self.cover_until(&mut share.covering, is_due);
                    load.notes.suspect = worst.map(|summit| (summit.score, summit.point));
                }
            }
            Task::Map { property, over, tolerance } => {
                let open = std::mem::take(&mut load.open);
                (load.finished, load.open) =
                    self.map_until((property, &over, tolerance), open, is_due);
            }
        }
        (load.notes.spent, load.notes.boxes_per_cell) = (self.budget.effort(), self.boxes_per_cell);
    }

    /// It returns the worst centre among the cells that resisted.
    fn cover_until(
        &mut self,
        covering: &mut Covering<'a, F>,
        is_due: &dyn Fn() -> bool,
    ) -> Option<Summit> {
        let (is_split, mut suspects) = (covering.is_split(), Vec::new());
        let batch = ((SHORT_BATCH / self.budget.cost_of_box(is_split)) as usize).clamp(1, BATCH);
        loop {
            let cells = self.budget.boxes_until(1.0, is_split).min(batch);
            if cells == 0 || covering.open_cells() == 0 {
                break;
            }
            suspects.extend(self.advance(covering, cells));
            if is_due() {
                break;
            }
        }
        suspects.into_iter().max_by(|a, b| a.score.total_cmp(&b.score))
    }
}
