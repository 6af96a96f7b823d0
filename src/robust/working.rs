//! One family in one arithmetic.

use super::goal::{Goal, Height, Measure};
use super::run::ReportRun;
use super::value_set::ValueSet;
use crate::Error;
use crate::eigen::{self, Property, Solver, Spectrum, Verdict};
use crate::exact::ExactMatrix;
use crate::family::{Affine, Block, BoxEncloser, Equation, Form, Member, Unknowns};
use crate::matrix::Context;
use crate::scalar::{Float, Precision};

/// [`Solver::solve_exact`] in the backend.
type SolveExact<F> =
    fn(&Solver, &ExactMatrix, Option<&ExactMatrix>, Precision) -> Result<Spectrum<F>, Error>;

/// The address of a working family, which tells it from every other that exists at the same time. So
/// a search gains nothing by making one of its own, whose fields it could change. The default is no family.
#[derive(Clone, Copy, Default, PartialEq)]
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
    /// So many eigenvalues need not have the property.
    pub(super) except: usize,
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
            except: 0,
            blocks: unknowns
                .blocks()
                .iter()
                .filter(|_| !unknowns.leaves_out_infinite())
                .map(of_block)
                .collect::<Result<_, _>>()
                .unwrap_or_default(),
        })
    }

    pub(super) fn goal(&self, property: Property) -> Goal {
        Goal::of(property, self.unknowns().counted().saturating_sub(self.except))
    }

    /// Goals each of which a member can meet only if it lacks the property.
    pub(super) fn refutations(&self, property: Property) -> Vec<Goal> {
        let (left, right) =
            (Goal::Below(Measure::part(0, 1), 0.0), Goal::Below(Measure::part(2, 1), 0.0));
        match property {
            Property::Hurwitz if self.except == 0 => vec![right],
            Property::Hurwitz => {
                vec![right.with_rank(self.except.saturating_sub(self.unknowns().zeros()) + 1)]
            }
            Property::Schur => vec![Goal::Below(
                Measure { height: Height::MinusModulus, rank: self.except + 1 },
                -1.0,
            )],
            Property::PositiveDefinite => vec![left],
            Property::Imaginary => vec![left, right],
            Property::Invertible => Vec::new(),
        }
    }

    /// The verdict on some members, from their spectrum and the form of the family.
    pub(super) fn verdict<G: Float>(
        &self,
        mut spectrum: Spectrum<G>,
        property: Property,
    ) -> Verdict {
        self.unknowns().add_identities(&mut spectrum);
        if property == Property::Imaginary && self.unknowns().is_mirrored() {
            spectrum.add_mirror();
        }
        match property {
            Property::Hurwitz => spectrum.hurwitz_except(self.except),
            Property::Schur => spectrum.schur_except(self.except),
            _ => spectrum.verdict(property),
        }
    }

    /// The goal of each block, if a covering for this goal takes the blocks one by one. Their ranks add up
    /// to its rank. Either nothing is excepted, or each block excepts its own zeros.
    pub(super) fn goals_of_blocks(&self, goal: Goal) -> Option<Vec<Goal>> {
        let (unknowns, is_about_each) =
            (self.unknowns(), goal.is_about_each(self.unknowns().order()));
        if self.blocks.is_empty() || !(is_about_each || self.except > 0) {
            return None;
        }
        let rank = |block: &Self| {
            block.unknowns().order() - if is_about_each { 0 } else { block.unknowns().zeros() }
        };
        let ranks = Vec::from_iter(self.blocks.iter().map(rank));
        // So many stable eigenvalues in the blocks are as many as the goal asks for. A block of which
        // none is asked gets no proof, so it must have no B that could make the pencil singular.
        let is_hurwitz = goal == Goal::of(Property::Hurwitz, ranks.iter().sum())
            && !(unknowns.is_pencil() && ranks.contains(&0));
        (is_about_each || is_hurwitz)
            .then(|| ranks.into_iter().map(|rank| goal.with_rank(rank)).collect())
    }

    pub(super) fn is_split_for(&self, goal: Goal) -> bool {
        self.goals_of_blocks(goal).is_some()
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
            // The roots are all the eigenvalues that a list of coefficients has.
            finite: unknowns.finite && unknowns.as_written().equation != Equation::Roots,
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

    /// Whether the midpoint has a determinant that is not zero everywhere. The counts of eigenvalues at 0
    /// and ∞ mean little otherwise.
    pub fn is_regular_at_midpoint(&self) -> bool {
        let spectrum = || self.spectrum_over(1.0, &vec![(0.0, 0.0); self.unknowns().count()]);
        !self.unknowns().is_pencil() || spectrum().is_some_and(|midpoint| midpoint.is_counted())
    }

    /// How often every member has the eigenvalues 0 and ∞ at least.
    pub fn zeros_and_infinite(&self) -> (usize, usize) {
        let counts = (self.unknowns().zeros(), self.unknowns().infinite());
        if counts != (0, 0) && self.is_regular_at_midpoint() { counts } else { (0, 0) }
    }

    /// The coefficients and the axes of the value set, if there is one.
    pub fn value_set_size(&self) -> (usize, usize) {
        self.value_set.as_ref().map_or((0, 0), ValueSet::size)
    }

    pub fn spectrum_of(&self, member: &Member) -> Option<Spectrum<F>> {
        let (a, b) = (member.matrix(), member.pencil());
        let mut spectrum =
            (self.solve_exact)(&self.solver, &a, b.as_ref(), self.context.precision).ok()?;
        self.unknowns().add_identities(&mut spectrum);
        Some(spectrum)
    }

    /// The spectrum of all members of a box at once.
    pub fn spectrum_over(&self, factor: f64, sides: &[(f64, f64)]) -> Option<Spectrum<F>> {
        self.spectrum_of_form(&self.encloser.enclose(factor, sides).ok()?, false)
    }

    /// Likewise from the form of a box. It keeps the dependence on the parameters `with_slopes`.
    pub fn spectrum_of_form(&self, form: &Form<F>, with_slopes: bool) -> Option<Spectrum<F>> {
        let (a, b) = (form.a.discs(), form.b.as_ref().map(Affine::discs));
        let members = with_slopes.then(|| form.sloped_members()).flatten();
        let mut spectrum = eigen::values(a, b, members, self.unknowns().hermitian, &self.context)?;
        self.unknowns().add_identities(&mut spectrum);
        Some(spectrum)
    }
}
