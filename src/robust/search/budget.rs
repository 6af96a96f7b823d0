//! Counting work, so that a search ends at the same point on any machine.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::matrix::Products;
use crate::progress::{Observer, Stage};
use crate::robust::guidance::Visit;
use crate::robust::load::Effort;
use crate::robust::working::WorkingFamily;
use crate::scalar::{Float, Precision};

/// The default work in nanoseconds of the model: seven seconds, a wait that people accept at a prompt.
const DEFAULT_WORK: f64 = 7e9;
/// With a budget of boxes, climbing may cost as much as this many members for each box, and in any
/// case this many. The latter pays for about twenty whole climbs.
const STEPS_PER_BOX: f64 = 8.0;
const LEAST_STEPS: f64 = 2000.0;
/// A sequel gets one box in so many. Or it gets this share of the work before it, and at least this work.
const KEPT_BACK: u64 = 10;
const SEQUEL: f64 = 0.15;
const LEAST_SEQUEL: f64 = 2e8;

/// The nanoseconds that an operation takes on a real matrix of order n: `fixed` for its calls and
/// allocations, `square` n² for its passes over the entries, and `cube` n³ for its factorisations and
/// products. Each was fitted to timings of that operation in doubles, at orders from 2 to 500. They
/// only set where a search ends, so no claim depends on them.
struct Timing {
    fixed: f64,
    square: f64,
    cube: f64,
    /// The part of `cube` that is enclosing products, and so is slower with plain ones.
    products: f64,
}

const APPROXIMATE_DECOMPOSITION: Timing =
    Timing { fixed: 3000.0, square: 280.0, cube: 0.9, products: 0.0 };
const PROVED_DECOMPOSITION: Timing =
    Timing { fixed: 6000.0, square: 700.0, cube: 1.0, products: 0.8 };
const RESOLVENT_SAMPLE: Timing = Timing { fixed: 3000.0, square: 220.0, cube: 0.5, products: 0.4 };
const SWEEP: Timing = Timing { fixed: 1200.0, square: 15.0, cube: 0.07, products: 0.0 };
const SHADOWS: Timing = Timing { fixed: 1000.0, square: 100.0, cube: 0.4, products: 0.0 };
const TILTING_STEP: Timing = Timing { fixed: 8000.0, square: 150.0, cube: 4.0, products: 0.0 };
const SLOPE_OF_ONE_PARAMETER: Timing =
    Timing { fixed: 1500.0, square: 60.0, cube: 0.0, products: 0.4 };
const EXACT_ENTRIES: Timing = Timing { fixed: 10_000.0, square: 2500.0, cube: 0.0, products: 0.0 };
/// The nanoseconds for each entry of a member that is decomposed block by block.
const GATHERING: f64 = 10.0;
/// The nanoseconds for a value set: one pass over its coefficients, each coefficient, and n³ on an arc.
const VALUE_SET_PASS: f64 = 3000.0;
const VALUE_SET_COEFFICIENT: f64 = 10.0;
const VALUE_SET_CUBE: f64 = 15.0;

// How many times slower other work is, from the same fit.
const COMPLEX_SLOWDOWN: f64 = 1.6;
const PENCIL_SLOWDOWN: f64 = 1.5;
const PLAIN_SLOWDOWN: f64 = 150.0;
/// The terms in n³ take this much longer above the order at which matrices leave the cache.
const UNCACHED_SLOWDOWN: f64 = 2.0;
const CACHED_UP_TO: f64 = 100.0;
/// Many digits pay this much for their allocations, and as much again for their products at these
/// bits. The products grow about as Karatsuba's do.
const MANY_DIGIT_SLOWDOWN: f64 = 60.0;
const MANY_DIGIT_BITS: f64 = 512.0;
const MANY_DIGIT_GROWTH: f64 = 1.5;
/// A 2-norm takes up to eight products, each about one more sample.
const SAMPLES_PER_NORM: f64 = 8.0;
/// Looking for the worst face of a cell, or for advice, takes as long as so many tests of dominance.
const SWEEPS_PER_LOOK: usize = 12;
/// A box that its diagonal decides still pays this share of a decomposition, for its form.
const LEAST_DECOMPOSITIONS: f64 = 0.25;

/// What each step of a search costs for one family, in nanoseconds of the model.
#[derive(Clone, Copy)]
pub(super) struct Costs {
    /// An approximate decomposition in doubles.
    pub step: f64,
    /// A decomposition with its test, or a proof of one spectrum.
    pub decomposition: f64,
    /// One test of dominance on an arc.
    pub sweep: f64,
    pub sample: f64,
    /// What shadows add to a sample.
    pub refinement: f64,
    /// One step towards tilted weights, in doubles.
    pub tilt: f64,
    /// Writing down one member exactly, and proving its spectrum.
    pub member: f64,
    /// The formulas and the value set of one cell, and one test of an arc by the latter.
    pub cell: f64,
    pub value_set: f64,
}

impl Costs {
    fn new<F: Float>(working: &WorkingFamily<'_, F>) -> Self {
        let (unknowns, context) = (working.unknowns(), &working.context);
        let order = unknowns.order() as f64;
        let mut size = if unknowns.real { 1.0 } else { COMPLEX_SLOWDOWN };
        if unknowns.is_pencil() {
            size *= PENCIL_SLOWDOWN;
        }
        let length = f64::from(context.precision.bits()) / MANY_DIGIT_BITS;
        let digits = match context.precision {
            Precision::BINARY64 => 1.0,
            _ => MANY_DIGIT_SLOWDOWN * (1.0 + length.powf(MANY_DIGIT_GROWTH)),
        };
        let products = if context.products() == Products::Plain { PLAIN_SLOWDOWN } else { 1.0 };
        let uncached = if order > CACHED_UP_TO { UNCACHED_SLOWDOWN } else { 1.0 };
        let cost = |timing: Timing| {
            let cube = timing.cube + timing.products * products;
            size * (timing.fixed + timing.square * order.powi(2) + uncached * cube * order.powi(3))
        };
        let slopes = working.encloser.slopes() as f64 * cost(SLOPE_OF_ONE_PARAMETER);
        let decomposition = digits * (cost(PROVED_DECOMPOSITION) + slopes);
        let formulas = unknowns.formulas.cost(Precision::BINARY64);
        let (coefficients, axes) = working.value_set_size();
        let pass =
            digits * (VALUE_SET_PASS + coefficients as f64 * (VALUE_SET_COEFFICIENT + products));
        let on_arc = 2.0 * pass + digits * VALUE_SET_CUBE * order.powi(3);
        Self {
            step: cost(APPROXIMATE_DECOMPOSITION) + formulas,
            decomposition,
            sweep: digits * cost(SWEEP) / size,
            sample: digits * (cost(RESOLVENT_SAMPLE) + slopes),
            refinement: digits * cost(SHADOWS),
            tilt: cost(TILTING_STEP),
            member: decomposition + cost(EXACT_ENTRIES) + 2.0 * formulas,
            cell: digits * unknowns.formulas.cost(context.precision) + axes as f64 * pass,
            value_set: if axes == 0 { 0.0 } else { on_arc },
        }
    }

    /// About what one box takes.
    fn of_box(&self) -> f64 {
        self.decomposition + self.cell + 2.0 * (self.sample + self.value_set)
    }
}

pub(crate) struct Budget {
    pub(super) costs: Costs,
    /// Likewise for each diagonal block.
    of_blocks: Vec<Costs>,
    /// The limit on boxes, if that is what counts.
    limit: Option<u64>,
    /// And otherwise the limit on work.
    allowed: f64,
    /// A job has a limit on its work beside that on its boxes.
    allowed_in_job: f64,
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
        let (mut costs, of_blocks) =
            (Costs::new(working), Vec::from_iter(working.blocks.iter().map(Costs::new)));
        if !of_blocks.is_empty() {
            let entries = working.unknowns().order().pow(2) as f64;
            costs.step =
                of_blocks.iter().map(|block| block.step).sum::<f64>() + GATHERING * entries;
        }
        Self {
            costs,
            of_blocks,
            limit,
            allowed: DEFAULT_WORK,
            allowed_in_job: f64::INFINITY,
            boxes: 0,
            work: 0.0,
            climbing: 0.0,
            cancel,
            observer,
        }
    }

    /// Keeps back some boxes for a [sequel](Self::start_sequel), and returns their number.
    pub(super) fn keep_back(&mut self) -> u64 {
        let kept = self.limit.map_or(0, |limit| limit / KEPT_BACK);
        self.limit = self.limit.map(|limit| limit - kept);
        kept
    }

    /// Starts anew for a lesser question, with the boxes that are left. By default it gets a share of the
    /// work so far, or all that is left if it `is_wanted`.
    pub(super) fn start_sequel(&mut self, kept: u64, is_wanted: bool) {
        let left = if is_wanted { self.allowed - self.work } else { 0.0 };
        self.allowed = (SEQUEL * self.work).max(LEAST_SEQUEL).max(left);
        self.limit = self.limit.map(|limit| (limit + kept).saturating_sub(self.boxes));
        (self.boxes, self.work, self.climbing) = (0, 0.0, 0.0);
    }

    /// What each of so many jobs may spend, if together they test these boxes within this share.
    pub(super) fn portion(&self, share: f64, boxes: usize, jobs: usize) -> Effort {
        let work = match self.limit {
            Some(_) => f64::INFINITY,
            None => share.min(1.0) * self.allowed - self.work,
        };
        Effort { boxes: (boxes / jobs) as u64, work: work / jobs as f64 }
    }

    /// Starts anew with the portion of a job.
    pub(super) fn start_job(&mut self, allowed: Effort) {
        (self.limit, self.allowed_in_job) = (Some(allowed.boxes), allowed.work);
        (self.boxes, self.work, self.climbing) = (0, 0.0, 0.0);
    }

    pub(super) fn effort(&self) -> Effort {
        Effort { boxes: self.boxes, work: self.work }
    }

    /// Counts what a job has spent.
    pub(super) fn add(&mut self, spent: Effort) {
        (self.boxes, self.work) = (self.boxes.saturating_add(spent.boxes), self.work + spent.work);
        self.tell_progress();
    }

    pub(super) fn cost_of_box(&self, is_split: bool) -> f64 {
        self.dearest(is_split).of_box()
    }

    /// The costs of the whole family, or of its dearest block.
    fn dearest(&self, is_split: bool) -> &Costs {
        let blocks = self.of_blocks.iter().filter(|_| is_split);
        blocks.max_by(|a, b| a.of_box().total_cmp(&b.of_box())).unwrap_or(&self.costs)
    }

    /// Whether the default work pays for too few boxes to start a search, with or without blocks.
    pub fn is_too_small(&self, is_split: bool) -> bool {
        /// The model, a climb and a witness take about this many before any box is cut.
        const LEAST_BOXES: f64 = 6.0;
        let first_box = match is_split {
            true => self.of_blocks.iter().map(|block| block.decomposition).sum(),
            false => self.costs.decomposition,
        };
        self.limit.is_none() && LEAST_BOXES * first_box > DEFAULT_WORK
    }

    /// Whether it pays for one spectrum, which costs about a third of a box.
    pub fn affords_spectrum(&self) -> bool {
        self.limit.is_some() || self.costs.decomposition < 3.0 * DEFAULT_WORK
    }

    /// Whether so many more boxes take no more than a hundred times the default work, or the work so far.
    pub(super) fn is_within_reach(&self, boxes: f64, is_split: bool) -> bool {
        boxes * self.cost_of_box(is_split) <= 100.0 * self.work.max(DEFAULT_WORK)
    }

    /// The share of the budget that is spent.
    pub(super) fn spent(&self) -> f64 {
        match self.limit {
            Some(limit) if self.boxes >= limit => 1.0,
            Some(limit) => self.boxes as f64 / limit as f64,
            None => self.work / self.allowed,
        }
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// How many more boxes may be tested before this share is spent. Those of a covering that
    /// `is_split` into diagonal blocks cost less.
    pub(super) fn boxes_until(&self, share: f64, is_split: bool) -> usize {
        let left = match self.limit {
            _ if self.is_cancelled() || self.work > self.allowed_in_job => 0.0,
            Some(limit) => (share.min(1.0) * limit as f64).ceil() - self.boxes as f64,
            None => (share.min(1.0) * self.allowed - self.work) / self.cost_of_box(is_split),
        };
        // The first box is always tested: its cheapest test decides some matrices of any order.
        (left as usize)
            .max(usize::from(self.boxes == 0 && self.limit.is_none() && !self.is_cancelled()))
    }

    /// How many samples one visit may take, so that a batch cannot overrun by much.
    pub(super) fn samples_per_visit(&self, is_split: bool) -> usize {
        /// A cell that needs more comes back in a later batch.
        const MOST: f64 = 256.0;
        /// The visits of one batch.
        const VISITS: f64 = 128.0;
        let costs = self.dearest(is_split);
        (DEFAULT_WORK / VISITS / costs.sample.max(costs.value_set)).clamp(1.0, MOST) as usize
    }

    pub(super) fn count(&mut self, visits: &[Visit]) {
        for visit in visits {
            let costs = visit.block.map_or(&self.costs, |k| &self.of_blocks[k]);
            self.boxes += u64::from(!visit.is_free);
            self.work += (visit.decompositions as f64).max(LEAST_DECOMPOSITIONS)
                * costs.decomposition
                + costs.cell
                + (visit.sweeps.saturating_sub(1) + SWEEPS_PER_LOOK * (visit.faces + visit.advices))
                    as f64
                    * costs.sweep
                + visit.value_sets as f64 * costs.value_set
                + visit.samples as f64 * costs.sample
                + visit.refined_samples as f64 * costs.refinement
                + visit.norms as f64 * SAMPLES_PER_NORM * costs.sample
                + visit.tilts as f64 * costs.tilt;
        }
        self.tell_progress();
    }

    fn tell_progress(&self) {
        self.observer
            .tell(Stage::Searching, Some(((1000.0 * self.spent().min(1.0)) as usize, 1000)));
    }

    /// Pays for looking at one member, unless that would leave the proof less than half, or get far
    /// ahead of it.
    pub(super) fn may_climb(&mut self, cost: f64) -> bool {
        let allowed = match self.limit {
            Some(limit) => (STEPS_PER_BOX * limit as f64).max(LEAST_STEPS) * self.costs.member,
            None => (self.allowed / 4.0 + self.work - self.climbing).min(self.allowed / 2.0),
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
