//! The tests of one cell, from the cheapest to the dearest.
//!
//! **Theorem.** The members of a cell are a connected set. If none has an
//! eigenvalue on the boundary of the goal, all of them meet the goal or fail it as any one does.
//! An arc that is clear for a cell stays clear for its halves.

use std::rc::Rc;

use num_complex::Complex;

use super::boundary::Arc;
use super::dominance::{self, Obstacle};
use super::goal::Goal;
use super::monotone;
use super::piece::Piece;
use super::resolvent::Sample;
use super::value_set::{OnCell, Passage};
use super::working::WorkingFamily;
use crate::approximate::{Decomposition, NormWeights, solvers};
use crate::eigen::{self, Verdict};
use crate::family::{Affine, Form, NoEnclosure};
use crate::scalar::Float;

pub(super) struct Cell {
    piece: Piece,
    /// The unknowns that are fixed at an end of their range in the piece, and whether that is the upper.
    /// The goal holds on the piece if it does on that face.
    fixed: Vec<(usize, bool)>,
    /// The parts of the boundary that are not yet clear. The last is tried first.
    arcs: Vec<Arc>,
    /// Whether the tests by dominance are yet to be tried.
    is_new: bool,
}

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
    /// The searches for a face.
    pub faces: usize,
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

impl Cell {
    pub fn piece(&self) -> &Piece {
        &self.piece
    }

    /// The centre and the half-width of each unknown on its face.
    fn sides(&self, unknowns: usize) -> Option<Vec<(f64, f64)>> {
        let mut sides = self.piece.sides(unknowns)?;
        for &(k, is_upper) in &self.fixed {
            let (centre, half) = sides[k];
            sides[k] = (if is_upper { centre + half } else { centre - half }, 0.0);
        }
        Some(sides)
    }

    /// Its two halves, unless it has `deepest` cuts or nothing to halve.
    fn halve(self, unknown: Option<usize>, deepest: usize) -> Fate {
        let half = |piece| Self {
            piece,
            fixed: self.fixed.clone(),
            arcs: self.arcs.clone(),
            is_new: true,
        };
        match unknown.and_then(|k| self.piece.halves(k)).filter(|_| self.piece.depth() < deepest) {
            Some(halves) => Fate::Open(halves.map(half).into()),
            None => Fate::Finished(self.piece, Verdict::Unknown),
        }
    }
}

pub(super) enum Fate {
    Finished(Piece, Verdict),
    Open(Vec<Cell>),
}

/// A cell as the search sees it.
pub(super) struct View<'a, F: Float> {
    pub working: &'a WorkingFamily<'a, F>,
    pub goal: Goal,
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

/// What is left of the tests by dominance when they fail.
struct Undominated<F: Float> {
    /// About the eigenvalues at the centre.
    values: Vec<Complex<f64>>,
    obstacle: Option<Box<Obstacle<F>>>,
}

/// The sample that failed, unless the centre of the cell seemed singular there.
type Failed<F> = Option<Box<Sample<F>>>;

/// Tests the cells of one family for one goal, with all radii times `factor`.
pub(super) struct Examiner<'a, F: Float> {
    working: &'a WorkingFamily<'a, F>,
    goal: Goal,
    factor: f64,
    /// The boundary is only its real points, so a member counts only with a definite B.
    is_definite: bool,
}

impl<'a, F: Float> Examiner<'a, F> {
    /// `is_definite` is a guess that B is, and need not be right.
    pub fn new(
        working: &'a WorkingFamily<'a, F>,
        goal: Goal,
        factor: f64,
        is_definite: bool,
    ) -> Self {
        Self { working, goal, factor, is_definite: is_definite && working.unknowns().hermitian }
    }

    /// The piece as a cell of which nothing is proved. `scale` is about the size of the eigenvalues.
    pub fn first_cell(&self, piece: Piece, scale: f64) -> Cell {
        let arcs = Arc::boundary(self.goal, self.working.unknowns(), self.is_definite, scale);
        Cell { piece, fixed: Vec::new(), arcs, is_new: true }
    }

    pub fn visit(
        &self,
        mut cell: Cell,
        (samples, deepest): (usize, usize),
        guide: &dyn Guide<F>,
        visit: &mut Visit,
    ) -> Fate {
        let Some(sides) = cell.sides(self.working.unknowns().count()) else {
            return Fate::Finished(cell.piece, Verdict::Unknown);
        };
        let WorkingFamily { encloser, context, value_set, .. } = self.working;
        let form = match encloser.enclose(self.factor, &sides) {
            Ok(form) => form,
            Err(NoEnclosure::Empty) => return Fate::Finished(cell.piece, Verdict::Yes),
            Err(NoEnclosure::Undefined(unknown)) => return cell.halve(unknown, deepest),
        };
        let view = View {
            working: self.working,
            goal: self.goal,
            factor: self.factor,
            sides: &sides,
            form: &form,
        };
        let (mut suspect, mut obstacle) = (None, None);
        if cell.is_new {
            let Some(undominated) = self.resist_dominance(&form, visit) else {
                return Fate::Finished(cell.piece, Verdict::Yes);
            };
            suspect = Some((sides.iter().map(|side| side.0).collect(), undominated.values));
            obstacle = undominated.obstacle;
        }
        let ends = obstacle
            .as_ref()
            .map_or(Vec::new(), |obstacle| self.worst_ends(obstacle, &view, guide, visit));
        if !ends.is_empty() {
            cell.fixed.extend(ends);
            visit.suspect = suspect;
            return Fate::Open(vec![cell]);
        }
        let cleared = match value_set {
            Some(value_set) => {
                let on_cell = value_set.on_cell(encloser, self.factor, &sides, context);
                self.clear_by_values(&on_cell, &mut cell.arcs, samples, visit)
            }
            None => {
                let advice = obstacle.as_ref().and_then(|obstacle| guide.advise(&view, obstacle));
                let mut walk = Walk { cell: &view, guide, memory: None, visit };
                // Where dominance failed, the resolvent is the likeliest to fail too.
                let probed = match (advice, obstacle.and_then(|obstacle| obstacle.point)) {
                    (Some(advice), _) if advice.skips_samples => Err(None),
                    (Some(_), Some(point)) => walk.sample(point, 0).map(drop),
                    _ => Ok(()),
                };
                probed.and_then(|()| walk.clear_arcs(&mut cell.arcs, samples)).map_err(|sample| {
                    let advice = guide.choose(&view, advice, sample.as_deref());
                    visit.cuts = Some(advice.cuts);
                    Some(advice.unknown)
                })
            }
        };
        let fate = match cleared {
            Ok(()) if cell.arcs.is_empty() => {
                visit.decompositions += 1;
                let verdict = self.verdict_at_one_member(&sides);
                // A face that fails says nothing about the other members.
                let is_known = verdict == Verdict::Yes || cell.fixed.is_empty();
                Fate::Finished(cell.piece, if is_known { verdict } else { Verdict::Unknown })
            }
            Ok(()) => Fate::Open(vec![Cell { is_new: false, ..cell }]),
            Err(unknown) => cell
                .halve(unknown.filter(|&k| sides.get(k).is_some_and(|side| side.1 > 0.0)), deepest),
        };
        visit.suspect = suspect.filter(|_| !matches!(fate, Fate::Finished(_, Verdict::Yes)));
        fate
    }

    /// `None` if a test by dominance proves the goal.
    fn resist_dominance(&self, form: &Form<F>, visit: &mut Visit) -> Option<Undominated<F>> {
        let (goal, context) = (self.goal, &self.working.context);
        if dominance::as_given(form, goal, context) {
            return None;
        }
        visit.decompositions += 1;
        let b = form.b.as_ref().map(|b| &b.centre.centre);
        let Some(guess) = Decomposition::new(&form.a.centre.centre, b, solvers(), context) else {
            return Some(Undominated { values: Vec::new(), obstacle: None });
        };
        let tested = match goal {
            Goal::Count(..) => {
                let b = form.b.as_ref().map(Affine::discs);
                let all =
                    eigen::values(form.a.discs(), b, self.working.unknowns().hermitian, context);
                if all.is_some_and(|all| goal.verdict(&all) == Verdict::Yes) {
                    Ok(())
                } else {
                    Err(None)
                }
            }
            Goal::Below(measure, limit) if self.is_definite => {
                dominance::by_congruence(form, measure, limit, &guess.x, context)
            }
            Goal::Nonzero if self.is_definite => {
                let negatives = guess.values.iter().filter(|value| value.re < F::zero()).count();
                dominance::by_inertia(form, negatives, &guess.x, context)
            }
            _ => dominance::in_eigenbasis(form, goal, &guess, context, &mut visit.sweeps),
        };
        let values =
            guess.values.iter().map(|z| Complex::new(z.re.approximate(), z.im.approximate()));
        tested.err().map(|obstacle| Undominated { values: values.collect(), obstacle })
    }

    /// The unknowns that are still free, and can be fixed at an end.
    fn worst_ends(
        &self,
        obstacle: &Obstacle<F>,
        cell: &View<'_, F>,
        guide: &dyn Guide<F>,
        visit: &mut Visit,
    ) -> Vec<(usize, bool)> {
        let unknowns = self.working.unknowns();
        let applies = self.goal.is_about_each(unknowns.order())
            && !unknowns.is_pencil()
            && !unknowns.hermitian;
        if !applies || !guide.wants_faces(cell) {
            return Vec::new();
        }
        visit.faces += 1;
        let mut ends = monotone::worst_ends(obstacle, &unknowns.all);
        ends.retain(|&(k, _)| cell.sides[k].1 > 0.0);
        ends
    }

    /// It takes the point of the cell that is nearest to the midpoint, which is in every disc that
    /// the cell meets.
    fn verdict_at_one_member(&self, sides: &[(f64, f64)]) -> Verdict {
        if self.goal == Goal::Nonzero {
            return Verdict::Yes;
        }
        let nearest = |&(centre, half): &(f64, f64)| (centre - centre.max(-half).min(half), 0.0);
        let spectrum =
            self.working.spectrum_over(self.factor, &Vec::from_iter(sides.iter().map(nearest)));
        let usable = spectrum.filter(|spectrum| !self.is_definite || spectrum.ordered().is_some());
        usable.map_or(Verdict::Unknown, |spectrum| self.goal.verdict(&spectrum))
    }

    /// Like [`Walk::clear_arcs`], and it fails with the coordinate to halve.
    fn clear_by_values(
        &self,
        on_cell: &OnCell<'_, F>,
        arcs: &mut Vec<Arc>,
        tests: usize,
        visit: &mut Visit,
    ) -> Result<(), Option<usize>> {
        while let Some(&arc) = arcs.last().filter(|_| visit.value_sets < tests) {
            visit.value_sets += 1;
            let rest = match on_cell.test(self.goal, arc, &self.working.context) {
                Passage::Clear => None,
                Passage::HalveArc => Some(arc.halves().ok_or(None)?),
                Passage::HalveCell(unknown) => return Err(unknown),
            };
            arcs.pop();
            arcs.extend(rest.into_iter().flatten());
        }
        Ok(())
    }
}

/// The samples of the resolvent along the boundary, in one visit to a cell.
struct Walk<'a, F: Float> {
    cell: &'a View<'a, F>,
    guide: &'a dyn Guide<F>,
    memory: Option<NormWeights>,
    visit: &'a mut Visit,
}

impl<F: Float> Walk<'_, F> {
    /// The test at one end of an arc, if it passes.
    fn sample(&mut self, arc: Arc, end: usize) -> Result<Rc<Sample<F>>, Failed<F>> {
        let Self { cell, guide, memory, visit } = self;
        let (form, context) = (cell.form, &cell.working.context);
        visit.samples += 1;
        let mut sample = Sample::new(form, cell.goal, arc, end, context).ok_or(None)?;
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
    fn clear_arcs(&mut self, arcs: &mut Vec<Arc>, samples: usize) -> Result<(), Failed<F>> {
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
            self.visit.norms += usize::from(
                start.weights().or(end.weights()).is_some_and(|weights| weights.tilt.is_some()),
            );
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
