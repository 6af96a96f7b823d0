//! The tests of one cell, from the cheapest to the dearest.
//!
//! **Theorem.** The members of a cell are a connected set. If none has an
//! eigenvalue on the boundary of the goal, all of them meet the goal or fail it as any one does.
//! An arc that is clear for a cell stays clear for its halves.

use num_complex::Complex;

use super::boundary::Arc;
use super::dominance::{self, Obstacle, Tested};
use super::goal::{Goal, Height};
use super::guidance::{Guide, View, Visit};
use super::monotone;
use super::piece::Piece;
use super::value_set::{OnCell, Passage};
use super::walk::Walk;
use super::working::WorkingFamily;
use crate::approximate::{Decomposition, solvers};
use crate::eigen::{Spectrum, Verdict, Zone};
use crate::family::{Form, NoEnclosure};
use crate::scalar::Float;

/// Some coordinates, each with a value.
pub(super) type Pins = Vec<(usize, f64)>;

#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Cell {
    piece: Piece,
    /// The unknowns that have one value each. Either the claim is about those values alone, or they give
    /// a face, and the goal holds on the piece if it does there.
    pinned: Pins,
    /// The examiner's goal, or one that implies it.
    goal: Goal,
    /// If the infinite eigenvalues do not count, the radius of a circle that holds the others.
    ring: Option<f64>,
    /// The parts of the boundary that are not yet clear. The last is tried first.
    arcs: Vec<Arc>,
    /// Whether the tests by dominance are yet to be tried.
    is_new: bool,
}

impl Cell {
    pub fn piece(&self) -> &Piece {
        &self.piece
    }

    /// The centre and the half-width of each unknown where it is not pinned.
    fn sides(&self, unknowns: usize) -> Option<Vec<(f64, f64)>> {
        let mut sides = self.piece.sides(unknowns)?;
        for &(k, value) in &self.pinned {
            *sides.get_mut(k)? = (value, 0.0);
        }
        Some(sides)
    }

    /// Its two halves, unless it is cut as finely as it can be.
    pub fn halves(&self, unknown: usize) -> Option<[Self; 2]> {
        Some(self.piece.halves(unknown)?.map(|piece| Self { piece, is_new: true, ..self.clone() }))
    }

    fn halve(self, unknown: Option<usize>) -> Fate {
        match unknown.and_then(|k| self.halves(k)) {
            Some(halves) => Fate::Open(halves.into()),
            None => Fate::GivenUp(self.piece),
        }
    }
}

pub(super) enum Fate {
    Proved(Piece),
    GivenUp(Piece),
    Open(Vec<Cell>),
}

/// Tests the cells of one family for one goal, with all radii times `factor`.
#[derive(Clone)]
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
        let unknowns = working.unknowns();
        let is_definite = is_definite && unknowns.hermitian && !unknowns.leaves_out_infinite();
        Self { working, goal, factor, is_definite }
    }

    /// The piece as a cell of which nothing is proved. `scale` is about the size of the eigenvalues.
    pub fn first_cell(&self, piece: Piece, pinned: Pins, scale: f64) -> Cell {
        let arcs = Arc::boundary(self.goal, self.working.unknowns(), self.is_definite, scale);
        Cell { piece, pinned, goal: self.goal, ring: None, arcs, is_new: true }
    }

    /// Gives a cell a boundary of its own where that of the goal may never be clear: an eigenvalue beyond
    /// the rank may lie on it, or an infinite one. These are the `values` at its centre.
    fn aim(&self, cell: &mut Cell, values: &[Complex<f64>], guide: &dyn Guide<F>) {
        let unknowns = self.working.unknowns();
        let Goal::Below(measure, limit) = self.goal else { return };
        // The limits of ordered ranges come close to their own eigenvalue, and never to the next.
        if measure.rank == unknowns.order() || (self.is_by_congruence() && limit != 0.0) {
            return;
        }
        let (limit, radius) = guide.aim(self.goal, values);
        cell.goal = self.goal.at_most(limit);
        cell.ring = unknowns.leaves_out_infinite().then_some(radius);
        cell.arcs = match cell.ring {
            Some(radius) => Arc::within_ring(cell.goal, unknowns, radius),
            None => Arc::boundary(cell.goal, unknowns, self.is_definite, radius),
        };
    }

    fn is_by_congruence(&self) -> bool {
        self.is_definite && matches!(self.goal.height(), Some(Height::Part(_)))
    }

    pub fn visit(
        &self,
        mut cell: Cell,
        samples: usize,
        guide: &dyn Guide<F>,
        visit: &mut Visit,
    ) -> Fate {
        let Some(sides) = cell.sides(self.working.unknowns().count()) else {
            return Fate::GivenUp(cell.piece);
        };
        let WorkingFamily { encloser, context, value_set, .. } = self.working;
        let form = match encloser.enclose(self.factor, &sides) {
            Ok(form) => form,
            Err(NoEnclosure::Empty) => return Fate::Proved(cell.piece),
            Err(NoEnclosure::Undefined(unknown)) => return cell.halve(unknown),
        };
        let view = View { working: self.working, factor: self.factor, sides: &sides, form: &form };
        let (mut suspect, mut obstacle) = (None, None);
        if cell.is_new {
            if dominance::as_given(&form, self.goal, context) {
                return Fate::Proved(cell.piece);
            }
            visit.decompositions += 1;
            let guess = self.decompose(&form);
            let near = |z: &Complex<F>| Complex::new(z.re.approximate(), z.im.approximate());
            let values = Vec::from_iter(guess.iter().flat_map(|guess| &guess.values).map(near));
            self.aim(&mut cell, &values, guide);
            let Err(blocked) = self.test_at_once(cell.goal, &form, guess.as_ref(), visit) else {
                return Fate::Proved(cell.piece);
            };
            (suspect, obstacle) =
                (Some((sides.iter().map(|side| side.0).collect(), values)), blocked);
            if self.goal == Goal::Imaginary {
                let may_pass =
                    self.working.unknowns().is_mirrored() && sides.iter().any(|side| side.1 > 0.0);
                visit.suspect = suspect;
                return cell.halve(may_pass.then(|| guide.most_moving(&view, guess.as_ref())));
            }
        }
        let ends = obstacle
            .as_ref()
            .map_or(Vec::new(), |obstacle| self.worst_ends(obstacle, &view, guide, visit));
        if !ends.is_empty() {
            cell.pinned.extend(ends);
            visit.suspect = suspect;
            return Fate::Open(vec![cell]);
        }
        let cleared = match value_set {
            Some(value_set) => {
                let on_cell = value_set.on_cell(encloser, self.factor, &sides, context);
                let cleared = self.clear_by_values(&on_cell, &mut cell, samples, visit);
                // Members may well cross a boundary of the cell's own, and their signs do not show where to cut.
                let is_aimed = cell.goal != self.goal || cell.ring.is_some();
                let advice = || obstacle.and_then(|obstacle| guide.advise(&view, &obstacle));
                cleared.map_err(|unknown| {
                    if is_aimed {
                        Some(guide.choose(&view, advice(), None).unknown)
                    } else {
                        unknown
                    }
                })
            }
            None => {
                let obstacle = obstacle.as_deref();
                self.clear_by_samples(&view, obstacle, (&mut cell, samples), guide, visit)
            }
        };
        let fate = match cleared {
            Ok(()) if cell.arcs.is_empty() => {
                visit.decompositions += 1;
                match self.verdict_at_one_member(&cell, &sides) {
                    Verdict::Yes => Fate::Proved(cell.piece),
                    Verdict::No | Verdict::Unknown => Fate::GivenUp(cell.piece),
                }
            }
            Ok(()) => Fate::Open(vec![Cell { is_new: false, ..cell }]),
            Err(unknown) => {
                cell.halve(unknown.filter(|&k| sides.get(k).is_some_and(|side| side.1 > 0.0)))
            }
        };
        visit.suspect = suspect.filter(|_| !matches!(fate, Fate::Proved(_)));
        fate
    }

    fn decompose(&self, form: &Form<F>) -> Option<Decomposition<F>> {
        let (a, b) = (&form.a.centre.centre, form.b.as_ref().map(|b| &b.centre.centre));
        Decomposition::finite(
            a,
            b,
            self.working.unknowns().counted(),
            solvers(),
            &self.working.context,
        )
    }

    /// The test that needs no boundary: dominance, or the regions of all members.
    fn test_at_once(
        &self,
        goal: Goal,
        form: &Form<F>,
        guess: Option<&Decomposition<F>>,
        visit: &mut Visit,
    ) -> Tested<F> {
        let (working, context) = (self.working, &self.working.context);
        if let Goal::Count(..) | Goal::Imaginary = goal {
            let is_imaginary = goal == Goal::Imaginary;
            visit.decompositions += 2 * usize::from(is_imaginary);
            let mut all = working.spectrum_of_form(form, is_imaginary).ok_or(None)?;
            if is_imaginary && working.unknowns().is_mirrored() {
                all.add_mirror();
            }
            return if goal.verdict(&all) == Verdict::Yes { Ok(()) } else { Err(None) };
        }
        let guess = guess.filter(|_| !working.unknowns().leaves_out_infinite()).ok_or(None)?;
        match self.goal {
            // A congruence needs no gap, and so no stricter limit.
            Goal::Below(measure, limit) if self.is_by_congruence() => {
                dominance::by_congruence(form, measure, limit, &guess.x, context)
            }
            Goal::Nonzero if self.is_definite => {
                let negatives = guess.values.iter().filter(|value| value.re < F::zero()).count();
                dominance::by_inertia(form, negatives, &guess.x, context)
            }
            _ => dominance::in_eigenbasis(form, goal, guess, context, &mut visit.sweeps),
        }
    }

    /// The unknowns that are still free, and can be pinned at an end.
    fn worst_ends(
        &self,
        obstacle: &Obstacle<F>,
        cell: &View<'_, F>,
        guide: &dyn Guide<F>,
        visit: &mut Visit,
    ) -> Pins {
        let unknowns = self.working.unknowns();
        let applies = self.goal.is_about_each(unknowns.order())
            && !unknowns.is_pencil()
            && !unknowns.hermitian;
        if !applies || !guide.wants_faces(cell) {
            return Vec::new();
        }
        visit.faces += 1;
        let pin = |(k, is_upper): (usize, bool)| {
            let (centre, half) = cell.sides[k];
            (half > 0.0).then_some((k, if is_upper { centre + half } else { centre - half }))
        };
        monotone::worst_ends(self.goal, obstacle, &unknowns.all)
            .into_iter()
            .filter_map(pin)
            .collect()
    }

    /// It takes the point of the cell that is nearest to the midpoint, which is in every disc that
    /// the cell meets.
    fn verdict_at_one_member(&self, cell: &Cell, sides: &[(f64, f64)]) -> Verdict {
        if self.goal == Goal::Nonzero {
            return Verdict::Yes;
        }
        let nearest = |&(centre, half): &(f64, f64)| (centre - centre.max(-half).min(half), 0.0);
        let spectrum =
            self.working.spectrum_over(self.factor, &Vec::from_iter(sides.iter().map(nearest)));
        let unknowns = self.working.unknowns();
        let is_usable = |spectrum: &Spectrum<F>| match cell.ring {
            Some(radius) => spectrum.count_in(Zone::disc(0.0, radius)) == Some(unknowns.counted()),
            None => !self.is_definite || spectrum.ordered().is_some(),
        };
        spectrum.filter(is_usable).map_or(Verdict::Unknown, |spectrum| cell.goal.verdict(&spectrum))
    }

    /// Removes arcs that the resolvent clears with about so many samples. It fails with the coordinate to
    /// halve, where only a smaller cell can help.
    fn clear_by_samples(
        &self,
        cell: &View<'_, F>,
        obstacle: Option<&Obstacle<F>>,
        (Cell { goal, arcs, .. }, samples): (&mut Cell, usize),
        guide: &dyn Guide<F>,
        visit: &mut Visit,
    ) -> Result<(), Option<usize>> {
        let advice = obstacle.and_then(|obstacle| guide.advise(cell, obstacle));
        visit.advices += usize::from(advice.is_some());
        let mut walk = Walk::new(*goal, cell, guide, visit);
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
        Cell { goal, arcs, .. }: &mut Cell,
        tests: usize,
        visit: &mut Visit,
    ) -> Result<(), Option<usize>> {
        while let Some(&arc) = arcs.last().filter(|_| visit.value_sets < tests) {
            visit.value_sets += 1;
            let rest = match on_cell.test(*goal, arc, &self.working.context) {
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
