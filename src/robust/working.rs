//! One family in one arithmetic.

use super::goal::Goal;
use super::run::ReportRun;
use super::value_set::ValueSet;
use crate::Error;
use crate::eigen::{self, Solver, Spectrum};
use crate::exact::ExactMatrix;
use crate::family::{Block, BoxEncloser, Member, Unknowns};
use crate::matrix::Context;
use crate::scalar::{Float, Precision};

/// [`Solver::solve_exact`] in the backend.
type SolveExact<F> =
    fn(&Solver, &ExactMatrix, Option<&ExactMatrix>, Precision) -> Result<Spectrum<F>, Error>;

/// The address of a working family, which tells it from every other that exists at the same time. So
/// a search gains nothing by making one of its own, whose fields it could change.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct FamilyId(usize);

impl std::fmt::Debug for FamilyId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("..")
    }
}

pub(crate) struct WorkingFamily<'a, F: Float> {
    pub encloser: BoxEncloser<'a, F>,
    /// For a small family that is rational in its parameters.
    pub(super) value_set: Option<ValueSet<F>>,
    pub context: Context<F>,
    pub(super) solver: Solver,
    pub(super) solve_exact: SolveExact<F>,
    /// One for each of [`Unknowns::blocks`], or none.
    pub(super) blocks: Vec<Self>,
}

impl<'a, F: Float> WorkingFamily<'a, F> {
    pub(super) fn new(
        unknowns: &'a Unknowns,
        context: &Context<F>,
        solver: &Solver,
        solve_exact: SolveExact<F>,
    ) -> Result<Self, Error> {
        let encloser = BoxEncloser::new(unknowns, context.precision)?;
        let of_block = |block: &'a Block| Self::new(&block.unknowns, context, solver, solve_exact);
        Ok(Self {
            value_set: ValueSet::new(&encloser),
            encloser,
            context: context.clone(),
            solver: solver.clone(),
            solve_exact,
            blocks: unknowns
                .blocks()
                .iter()
                .map(of_block)
                .collect::<Result<_, _>>()
                .unwrap_or_default(),
        })
    }

    /// Whether a covering for this goal takes the blocks one by one.
    pub(super) fn is_split_for(&self, goal: Goal) -> bool {
        !self.blocks.is_empty() && goal.is_about_each(self.unknowns().order())
    }

    pub fn unknowns(&self) -> &Unknowns {
        self.encloser.unknowns
    }

    pub(super) fn id(&self) -> FamilyId {
        FamilyId(std::ptr::from_ref(self).addr())
    }

    pub fn run(&self, boxes: u64) -> ReportRun {
        let (unknowns, pencil) = (self.unknowns(), self.unknowns().is_pencil());
        ReportRun {
            boxes,
            pencil,
            degree: unknowns.polynomial_shape().map(|shape| shape.1),
            finite: unknowns.finite,
            ..ReportRun::new(unknowns.order(), unknowns.hermitian, &self.context)
        }
    }

    /// Whether the midpoint is Hermitian, with a definite B if it has one.
    pub fn has_real_spectrum_at_midpoint(&self) -> bool {
        let unknowns = self.unknowns();
        let spectrum = || self.spectrum_over(1.0, &vec![(0.0, 0.0); unknowns.count()]);
        unknowns.hermitian
            && (!unknowns.is_pencil()
                || spectrum().is_some_and(|midpoint| midpoint.ordered().is_some()))
    }

    /// The coefficients and the axes of the value set, if there is one.
    pub fn value_set_size(&self) -> (usize, usize) {
        self.value_set.as_ref().map_or((0, 0), ValueSet::size)
    }

    pub fn spectrum_of(&self, member: &Member) -> Option<Spectrum<F>> {
        (self.solve_exact)(
            &self.solver,
            &member.matrix(),
            member.pencil().as_ref(),
            self.context.precision,
        )
        .ok()
    }

    /// The spectrum of all members of a box at once, as `eig` gives it.
    pub fn spectrum_over(&self, factor: f64, sides: &[(f64, f64)]) -> Option<Spectrum<F>> {
        let form = self.encloser.enclose(factor, sides).ok()?;
        eigen::values(
            form.a.discs(),
            form.b.map(|b| b.discs()),
            self.unknowns().hermitian,
            &self.context,
        )
    }
}
