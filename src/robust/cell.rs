//! The tests of one cell, from the cheapest to the dearest.
//!
//! **Theorem.** The members of a cell are a connected set. If none has an
//! eigenvalue on the boundary of the goal, all of them meet the goal or fail it as any one does.
//! An arc that is clear for a cell stays clear for its halves.

use num_complex::Complex;

use super::boundary::Arc;
use super::dominance::{self, Obstacle};
use super::goal::Goal;
use super::guidance::{Guide, View, Visit};
use super::monotone;
use super::piece::Piece;
use super::value_set::{OnCell, Passage};
use super::walk::Walk;
use super::working::WorkingFamily;
use crate::approximate::{Decomposition, solvers};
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

/// What is left of the tests by dominance when they fail.
struct Undominated<F: Float> {
    /// About the eigenvalues at the centre.
    values: Vec<Complex<f64>>,
    obstacle: Option<Box<Obstacle<F>>>,
}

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
        let view = View { working: self.working, factor: self.factor, sides: &sides, form: &form };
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
                let obstacle = obstacle.as_deref();
                self.clear_by_samples(&view, obstacle, (&mut cell.arcs, samples), guide, visit)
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

    /// Removes arcs that the resolvent clears with about so many samples. It fails with the coordinate to
    /// halve, where only a smaller cell can help.
    fn clear_by_samples(
        &self,
        cell: &View<'_, F>,
        obstacle: Option<&Obstacle<F>>,
        (arcs, samples): (&mut Vec<Arc>, usize),
        guide: &dyn Guide<F>,
        visit: &mut Visit,
    ) -> Result<(), Option<usize>> {
        let advice = obstacle.and_then(|obstacle| guide.advise(cell, obstacle));
        visit.advices += usize::from(advice.is_some());
        let mut walk = Walk::new(self.goal, cell, guide, visit);
        // Where dominance failed, the resolvent is the likeliest to fail too.
        let probed = match (advice, obstacle.and_then(|obstacle| obstacle.point)) {
            (Some(advice), _) if advice.skips_samples => Err(None),
            (Some(_), Some(point)) => walk.sample(point, 0).map(drop),
            _ => Ok(()),
        };
        probed.and_then(|()| walk.clear_arcs(arcs, samples)).map_err(|sample| {
            let advice = guide.choose(cell, advice, sample.as_deref());
            visit.cuts = Some(advice.cuts);
            Some(advice.unknown)
        })
    }

    /// Likewise by the values of the determinant.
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
