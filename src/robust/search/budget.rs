//! Counting work, so that a search ends at the same point on any machine.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::matrix::Products;
use crate::progress::{Observer, Stage};
use crate::robust::covering::Visit;
use crate::robust::working::WorkingFamily;
use crate::scalar::{Float, Precision};

/// The default work, in the units of [`Costs`]: about seven seconds on one core.
const DEFAULT_WORK: f64 = 7e9;
/// With a budget of boxes, climbing may cost as much as this many steps for each box, and in any
/// case this many.
const STEPS_PER_BOX: f64 = 8.0;
const LEAST_STEPS: f64 = 2000.0;
/// A sample that takes a 2-norm costs this many more, with the arcs that it ends.
const SAMPLES_PER_NORM: f64 = 8.0;
/// Larger matrices leave the cache.
const CACHED_UP_TO: f64 = 100.0;
/// How many times slower plain products are on a large matrix, and many digits at 128 bits.
const PLAIN_SLOWDOWN: f64 = 150.0;
const MANY_DIGIT_SLOWDOWN: f64 = 60.0;

/// Roughly nanoseconds, fitted to orders from 2 to 500.
#[derive(Clone, Copy)]
pub(super) struct Costs {
    /// An approximate decomposition in doubles.
    pub step: f64,
    /// A decomposition with its test, or a proof of one spectrum.
    pub decomposition: f64,
    pub sample: f64,
    /// What shadows add to a sample.
    pub refinement: f64,
    /// Writing down one member exactly, and proving its spectrum.
    pub member: f64,
    /// The formulas and the value set of one cell, and one test of an arc by the latter.
    pub cell: f64,
    pub value_set: f64,
}

pub(crate) struct Budget {
    pub(super) costs: Costs,
    /// The limit on boxes, if that is what counts.
    limit: Option<u64>,
    pub(super) boxes: u64,
    work: f64,
    climbing: f64,
    cancel: Option<Arc<AtomicBool>>,
    observer: Observer,
}

impl Budget {
    pub fn new<F: Float>(
        limit: Option<u64>,
        working: &WorkingFamily<'_, F>,
        cancel: Option<Arc<AtomicBool>>,
        observer: Observer,
    ) -> Self {
        let (unknowns, context) = (working.unknowns(), &working.context);
        let order = unknowns.order() as f64;
        let size =
            if unknowns.real { 1.0 } else { 1.6 } * if unknowns.is_pencil() { 1.5 } else { 1.0 };
        let digits = match context.precision {
            Precision::BINARY64 => 1.0,
            more => MANY_DIGIT_SLOWDOWN * (1.0 + (f64::from(more.bits()) / 512.0).powf(1.5)),
        };
        let products = if context.products == Products::Plain { PLAIN_SLOWDOWN } else { 1.0 };
        let uncached = if order > CACHED_UP_TO { 2.0 } else { 1.0 };
        let cost = |fixed: f64, square: f64, cube: f64| {
            size * (fixed + square * order.powi(2) + uncached * cube * order.powi(3))
        };
        let parameters = unknowns.parameters() as f64;
        let slopes = parameters * cost(1500.0, 60.0, 0.4 * products);
        let decomposition = digits * (cost(6000.0, 700.0, 1.0 + 0.8 * products) + slopes);
        let formulas = unknowns.formulas.cost();
        let (coefficients, axes) = working.value_set_size();
        let pass = if axes == 0 {
            0.0
        } else {
            digits * (3000.0 + coefficients as f64 * (10.0 + products))
        };
        let costs = Costs {
            step: cost(3000.0, 280.0, 0.9) + formulas,
            decomposition,
            sample: digits * (cost(3000.0, 220.0, 0.5 + 0.4 * products) + slopes),
            refinement: digits * cost(1000.0, 100.0, 0.4),
            member: decomposition + cost(10_000.0, 2500.0, 0.0) + 2.0 * formulas,
            cell: digits * formulas + axes as f64 * pass,
            value_set: if axes == 0 { 0.0 } else { 2.0 * pass + digits * 15.0 * order.powi(3) },
        };
        Self { costs, limit, boxes: 0, work: 0.0, climbing: 0.0, cancel, observer }
    }

    /// Whether the default work pays for too few boxes to start a search.
    pub fn is_too_small(&self) -> bool {
        const LEAST_BOXES: f64 = 6.0;
        self.limit.is_none() && LEAST_BOXES * self.costs.decomposition > DEFAULT_WORK
    }

    /// Whether it pays for one spectrum, which costs about a third of a box.
    pub fn affords_spectrum(&self) -> bool {
        self.limit.is_some() || self.costs.decomposition < 3.0 * DEFAULT_WORK
    }

    /// The share of the budget that is spent.
    pub(super) fn spent(&self) -> f64 {
        match self.limit {
            Some(limit) if self.boxes >= limit => 1.0,
            Some(limit) => self.boxes as f64 / limit as f64,
            None => self.work / DEFAULT_WORK,
        }
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// How many more boxes may be tested before this share is spent.
    pub(super) fn boxes_until(&self, share: f64) -> usize {
        let left = match self.limit {
            _ if self.is_cancelled() => 0.0,
            Some(limit) => (share.min(1.0) * limit as f64).ceil() - self.boxes as f64,
            None => {
                (share.min(1.0) * DEFAULT_WORK - self.work)
                    / (self.costs.decomposition
                        + self.costs.cell
                        + 2.0 * (self.costs.sample + self.costs.value_set))
            }
        };
        // The first box is always tested: its cheapest test decides some matrices of any order.
        (left as usize)
            .max(usize::from(self.boxes == 0 && self.limit.is_none() && !self.is_cancelled()))
    }

    /// How many samples one visit may take, so that a batch cannot overrun by much.
    pub(super) fn samples_per_visit(&self) -> usize {
        const MOST: f64 = 256.0;
        const VISITS: f64 = 128.0;
        (DEFAULT_WORK / VISITS / self.costs.sample.max(self.costs.value_set)).clamp(1.0, MOST)
            as usize
    }

    pub(super) fn count(&mut self, visits: &[Visit]) {
        for visit in visits {
            self.boxes += 1;
            self.work += (visit.decompositions as f64).max(0.25) * self.costs.decomposition
                + self.costs.cell
                + visit.value_sets as f64 * self.costs.value_set
                + visit.samples as f64 * self.costs.sample
                + visit.refined_samples as f64 * self.costs.refinement
                + visit.norms as f64 * SAMPLES_PER_NORM * self.costs.sample;
        }
        self.observer
            .tell(Stage::Searching, Some(((1000.0 * self.spent().min(1.0)) as usize, 1000)));
    }

    /// Pays for looking at one member, unless that would leave the proof less than half, or get far
    /// ahead of it.
    pub(super) fn may_climb(&mut self, cost: f64) -> bool {
        let allowed = match self.limit {
            Some(limit) => (STEPS_PER_BOX * limit as f64).max(LEAST_STEPS) * self.costs.member,
            None => (DEFAULT_WORK / 4.0 + self.work - self.climbing).min(DEFAULT_WORK / 2.0),
        };
        let is_affordable = self.climbing + cost <= allowed && !self.is_cancelled();
        if is_affordable {
            self.climbing += cost;
            self.work += cost;
        }
        is_affordable
    }

    /// Pays for a step that must not be left out, such as the proof of a member that was found.
    pub(super) fn pay(&mut self, cost: f64) {
        self.work += cost;
        self.climbing += cost;
    }
}
