//! Clearing the arcs of one cell with samples of the resolvent.

use std::rc::Rc;

use super::boundary::Arc;
use super::goal::Goal;
use super::guidance::{Guide, View, Visit};
use super::resolvent::Sample;
use crate::approximate::NormWeights;
use crate::scalar::Float;

/// The sample that failed, unless the centre of the cell seemed singular there.
type Failed<F> = Option<Box<Sample<F>>>;

/// The samples of the resolvent along the boundary, in one visit to a cell.
pub(super) struct Walk<'a, F: Float> {
    goal: Goal,
    cell: &'a View<'a, F>,
    guide: &'a dyn Guide<F>,
    memory: Option<NormWeights>,
    visit: &'a mut Visit,
}

impl<'a, F: Float> Walk<'a, F> {
    pub fn new(
        goal: Goal,
        cell: &'a View<'a, F>,
        guide: &'a dyn Guide<F>,
        visit: &'a mut Visit,
    ) -> Self {
        Self { goal, cell, guide, memory: None, visit }
    }

    /// The test at one end of an arc, if it passes.
    pub fn sample(&mut self, arc: Arc, end: usize) -> Result<Rc<Sample<F>>, Failed<F>> {
        let Self { goal, cell, guide, memory, visit } = self;
        let (form, context) = (cell.form, &cell.working.context);
        visit.samples += 1;
        let mut sample = Sample::new(form, *goal, arc, end, context).ok_or(None)?;
        if guide.wants_shadows(&sample, form) {
            visit.refined_samples += 1;
            sample.take_shadows(form, context);
        }
        if !sample.passes()
            && let Some(weights) = guide.weights(cell, &sample, memory, visit)
        {
            visit.norms += 1;
            sample.take_norm(weights, form, context);
        }
        if sample.passes() { Ok(Rc::new(sample)) } else { Err(Some(Box::new(sample))) }
    }

    /// Removes the arcs that it can prove clear, and halves the others, until it has taken about
    /// this many samples. It fails where only a smaller cell can help.
    pub fn clear_arcs(&mut self, arcs: &mut Vec<Arc>, samples: usize) -> Result<(), Failed<F>> {
        let (form, context) = (self.cell.form, &self.cell.working.context);
        let limit = self.visit.samples + samples;
        // The samples at the ends of the last few arcs, where halving has made them known.
        let mut known: Vec<[Option<Rc<Sample<F>>>; 2]> = Vec::new();
        while let Some(&arc) = arcs.last().filter(|_| self.visit.samples < limit) {
            let [start, end] = known.pop().unwrap_or_default();
            let start = start.map_or_else(|| self.sample(arc, 0), Ok)?;
            if arc.ends[0] == arc.ends[1] {
                arcs.pop();
                continue;
            }
            let end = end.map_or_else(|| self.sample(arc, 1), Ok)?;
            let weights = start.weights().or(end.weights());
            self.visit.norms += usize::from(weights.is_some_and(|weights| weights.tilt.is_some()));
            if start.reaches(&end, form, context) {
                arcs.pop();
                continue;
            }
            let [lower, upper] = arc.halves().ok_or(None)?;
            arcs.pop();
            arcs.extend([lower, upper]);
            let middle = self.sample(upper, 0)?;
            known.extend([[Some(start), Some(middle.clone())], [Some(middle), Some(end)]]);
        }
        Ok(())
    }
}
