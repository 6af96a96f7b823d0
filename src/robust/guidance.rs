//! What the tests of a cell ask of the search, and what they tell it.

use num_complex::Complex;

use super::dominance::Obstacle;
use super::goal::Goal;
use super::resolvent::Sample;
use super::working::WorkingFamily;
use crate::approximate::{Decomposition, NormWeights};
use crate::family::Form;
use crate::scalar::Float;

/// What a visit did, for the search to count and to learn from.
#[derive(Default)]
pub(crate) struct Visit {
    /// The diagonal block of its cell, unless that is one of the whole family.
    pub block: Option<usize>,
    /// The first visits to all blocks count as one box.
    pub is_free: bool,
    pub decompositions: usize,
    /// The tests of dominance within them.
    pub sweeps: usize,
    /// The searches for a face, and the advices that the search gave.
    pub faces: usize,
    pub advices: usize,
    pub samples: usize,
    pub refined_samples: usize,
    pub norms: usize,
    /// The steps of the search for tilted weights.
    pub tilts: usize,
    /// The arcs that were tested by the values of the determinant.
    pub value_sets: usize,
    /// About how often a cell that was halved must be cut in all.
    pub cuts: Option<u32>,
    /// The centre of a cell that was not proved, with the approximate eigenvalues there.
    pub suspect: Option<(Vec<f64>, Vec<Complex<f64>>)>,
}

/// A cell as the search sees it.
pub(super) struct View<'a, F: Float> {
    pub working: &'a WorkingFamily<'a, F>,
    pub factor: f64,
    pub sides: &'a [(f64, f64)],
    pub form: &'a Form<F>,
}

/// What the search makes of a test that failed.
#[derive(Clone, Copy)]
pub(super) struct Advice {
    /// The unknown to halve.
    pub unknown: usize,
    /// About how many times too large the cell is for that test.
    pub excess: f64,
    /// About how often it must be cut to pass.
    pub cuts: u32,
    /// Whether halving seems cheaper than the resolvent.
    pub skips_samples: bool,
}

/// The choices that a covering leaves to the search. None of them can make a proof false.
pub(super) trait Guide<F: Float>: Sync {
    /// A limit for the goal that keeps clear of these eigenvalues, and a radius well beyond them all.
    fn aim(&self, goal: Goal, values: &[Complex<f64>]) -> (f64, f64);

    /// The unknown to halve where the eigenvalues are not kept apart.
    fn most_moving(&self, cell: &View<'_, F>, guess: Option<&Decomposition<F>>) -> usize;

    /// The advice after dominance has failed.
    fn advise(&self, cell: &View<'_, F>, obstacle: &Obstacle<F>) -> Option<Advice>;

    /// The advice to follow, from that one and the sample that failed, if there are any.
    fn choose(
        &self,
        cell: &View<'_, F>,
        advice: Option<Advice>,
        sample: Option<&Sample<F>>,
    ) -> Advice;

    /// Whether to look for the face of the cell that has its worst members.
    fn wants_faces(&self, cell: &View<'_, F>) -> bool;

    /// Whether the shadows of a new sample seem worth their cost.
    fn wants_shadows(&self, sample: &Sample<F>, form: &Form<F>) -> bool;

    /// The weights of a 2-norm for a sample that fails, if one seems worth its cost. It keeps the
    /// weights that it may start from next time in `memory`.
    fn weights(
        &self,
        cell: &View<'_, F>,
        sample: &Sample<F>,
        memory: &mut Option<NormWeights>,
        visit: &mut Visit,
    ) -> Option<NormWeights>;
}
