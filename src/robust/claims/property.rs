//! The entry points of a decision. They take from the search only what carries its own proof.

use std::ops::Range;

use super::outcome::{Decision, Margin, Reason};
use crate::Error;
use crate::eigen::{Property, Verdict};
use crate::family::{Family, Unknowns};
use crate::robust::dominance;

use crate::robust::options::Decider;
use crate::robust::piece::Piece;
use crate::robust::run::ReportRun;
use crate::robust::search::{Found, LARGEST_FACTOR};
use crate::robust::shortfall::Shortfall;
use crate::robust::witness::Witness;
use crate::robust::working::WorkingFamily;
use crate::scalar::{Ball, Float, Precision, RigorousScalar, compiled};
use crate::solve::{IsPositive, is_positive};

/// Proves that every member of the family has the property, or finds a member that is proved to
/// lack it. The question is NP-hard, so it may stay undecided. [`Decider`] has the options.
///
/// # Errors
/// A matrix is not square or out of range, Hermitian members were asked for and there are none, or
/// positive definiteness was asked without Hermitian members, or with a B that is not definite.
pub fn decide(family: &Family, property: Property) -> Result<Decision, Error> {
    Decider::new().decide::<Ball>(family, property)
}

impl Decider {
    /// [`decide`] in the backend `S`.
    ///
    /// # Errors
    /// As for [`decide`], or if a piece is not one of this family or comes with a margin, or if a
    /// margin for Hermitian members is asked about midpoints that are not Hermitian.
    pub fn decide<S: RigorousScalar>(
        &self,
        family: &Family,
        property: Property,
    ) -> Result<Decision, Error> {
        type Decide<F> = fn(&Decider, &WorkingFamily<'_, F>, Property) -> Result<Decision, Error>;
        if !self.fixed.is_empty() && !self.margin {
            return Err(Error::value("only a margin scales the ranges")
                .advise("{fixed} needs {margin=true}"));
        }
        if property == Property::PositiveDefinite
            && let Some(run) = self.factorise::<S>(family)
        {
            return Ok(Decision { holds: true, ..Decision::open(property, Reason::Budget, run) });
        }
        let unknowns = Unknowns::new(family)?.with_fixed(&self.fixed)?;
        compiled!(decide_in::<S::Float> as Decide)(
            self,
            &self.working_on::<S>(&unknowns, property)?,
            property,
        )
    }

    /// The run, if one Cholesky factorisation proves every member positive definite. For a large
    /// matrix that costs less than writing down its unknowns.
    fn factorise<S: RigorousScalar>(&self, family: &Family) -> Option<ReportRun> {
        if self.margin
            || self.except > 0
            || self.piece.is_some()
            || self.boxes == Some(0)
            || family.shape().0 == 0
        {
            return None;
        }
        let context = self.context::<S>();
        let a = family.around_hermitian::<S>(context.precision)?;
        let holds = compiled!(is_positive::<S::Float> as IsPositive)(&a, &context);
        holds.then(|| ReportRun::new(a.rows(), true, &context))
    }

    /// Halves a piece along the unknown that seems to matter most there. It is `None` if nothing is
    /// left to halve.
    ///
    /// # Errors
    /// As for [`Decider::decide`].
    pub fn split(
        &self,
        family: &Family,
        property: Property,
        piece: &Piece,
    ) -> Result<Option<[Piece; 2]>, Error> {
        Ok(self.split_into(family, property, piece, 2, 0..2)?.try_into().ok())
    }

    /// Cuts a piece into `count` pieces, and returns those with these numbers, from 0. Each halving
    /// halves the numbers too, and a piece that cannot be halved stands for all of its numbers.
    ///
    /// # Errors
    /// As for [`Decider::decide`].
    pub fn split_into(
        &self,
        family: &Family,
        property: Property,
        piece: &Piece,
        count: u32,
        wanted: Range<u32>,
    ) -> Result<Vec<Piece>, Error> {
        let unknowns = Unknowns::new(family)?;
        let working = self.working_on::<Ball>(&unknowns, property)?;
        let (search, goal) = (self.search(&working), working.goal(property));
        let (mut pieces, mut open) = (Vec::new(), vec![(piece.clone(), 0..count)]);
        while let Some((piece, numbers)) = open.pop() {
            let sides = piece.sides(unknowns.count()).ok_or_else(foreign_piece)?;
            if numbers.start.max(wanted.start) >= numbers.end.min(wanted.end) {
                continue;
            }
            if numbers.len() > 1
                && let Some(unknown) = search.most_sensitive(goal, &sides)
                && let Some([lower, upper]) = piece.halves(unknown)
            {
                let middle = numbers.start.midpoint(numbers.end);
                open.extend([(upper, middle..numbers.end), (lower, numbers.start..middle)]);
            } else {
                pieces.push(piece);
            }
        }
        Ok(pieces)
    }
}

fn foreign_piece() -> Error {
    Error::value("the piece is not one of this family")
}

/// Refuses a question that a covering would not answer.
pub(super) fn check_question<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    property: Property,
) -> Result<(), Error> {
    let (unknowns, is_about_sign) = (working.unknowns(), property == Property::PositiveDefinite);
    if is_about_sign && unknowns.polynomial_shape().is_some_and(|(_, degree)| degree > 1) {
        return Err(Error::value("positive definiteness is no property of a polynomial"));
    }
    if is_about_sign && !unknowns.hermitian {
        let cause = "positive definiteness is a property of Hermitian members";
        return Err(Error::value(cause).advise("say {hermitian=true}"));
    }
    let cause = if is_about_sign && !working.has_real_spectrum_at_midpoint() {
        "positive definiteness of a pencil needs a B whose midpoint is proved definite"
    } else if is_about_sign && unknowns.is_pencil() && decider.piece.is_some() {
        "positive definiteness of a pencil is about the whole box, and not a piece"
    } else if decider.margin && decider.piece.is_some() {
        "a margin is about the whole box, and not a piece"
    } else if decider.margin && !unknowns.is_centred {
        "a margin for Hermitian members needs Hermitian midpoints"
    } else {
        return Ok(());
    };
    Err(Error::value(cause))
}

/// For a matrix that is too large to search: the verdict of its diagonal, or of the regions of `eig`.
fn verdict_at_once<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    property: Property,
    sides: &[(f64, f64)],
) -> Verdict {
    let goal = working.goal(property);
    if let Ok(form) = working.encloser.enclose(1.0, sides)
        && dominance::as_given(&form, goal, &working.context)
    {
        return Verdict::Yes;
    }
    if !decider.allowance(working).affords_spectrum() {
        return Verdict::Unknown;
    }
    working.spectrum_over(1.0, sides).map_or(Verdict::Unknown, |all| working.verdict(all, property))
}

/// The factor on the radii up to which the search has proved the property on the piece.
fn proved_factor<F: Float>(
    working: &WorkingFamily<'_, F>,
    property: Property,
    piece: &Piece,
    found: &Found,
) -> Option<f64> {
    let unknowns = working.unknowns();
    match (&found.proof, &found.midpoint) {
        (Some(proof), _) => proof.factor(working, working.goal(property), piece),
        // A single matrix is its own midpoint.
        (None, Some(proof)) if proof.is_about(working, property) && !unknowns.has_fixed() => {
            Some(if unknowns.count() == 0 { 1.0 } else { 0.0 })
        }
        (None, _) => None,
    }
}

/// A witness with a factor that is at least its own, if it is about this question.
fn failure<F: Float>(
    working: &WorkingFamily<'_, F>,
    property: Property,
    witness: Option<Witness>,
) -> Option<(f64, Witness)> {
    let witness = witness?;
    let (_, factor) = witness.factor(working, property)?.bounds::<f64>(Precision::BINARY64);
    Some((factor, witness))
}

fn decide_in<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    property: Property,
) -> Result<Decision, Error> {
    let (unknowns, piece) = (working.unknowns(), decider.piece.clone().unwrap_or_default());
    let sides = piece.sides(unknowns.count()).ok_or_else(foreign_piece)?;
    check_question(decider, working, property)?;

    let is_split = working.is_split_for(working.goal(property));
    let (found, holds_up_to, boxes) = if decider.allowance(working).is_too_small(is_split) {
        let verdict = verdict_at_once(decider, working, property, &sides);
        let mut found = Found {
            shortfall: Some(Shortfall::of_large_matrix()),
            ..Found::nothing(Reason::Budget)
        };
        if verdict == Verdict::No {
            found.judge_midpoint(working, property);
        }
        (found, (verdict == Verdict::Yes).then_some(1.0), 1)
    } else {
        let mut search = decider.search(working).with_crew(decider.crew(working, &[]));
        let found = search.decide(property, &piece, decider.margin);
        let holds_up_to = proved_factor(working, property, &piece, &found);
        (found, holds_up_to, search.boxes())
    };

    let within_input =
        failure(working, property, found.witness).filter(|(factor, _)| *factor <= 1.0);
    let nearest = failure(working, property, found.nearest);
    let midpoint_fails = matches!(nearest, Some((0.0, _)));
    let has_margin = decider.margin && (holds_up_to.is_some() || midpoint_fails);
    // A single matrix is the same at every factor.
    let is_single = unknowns.count() == 0 && holds_up_to >= Some(1.0);
    let margin = Margin {
        lower: if is_single { LARGEST_FACTOR } else { holds_up_to.unwrap_or(0.0) },
        failure: nearest,
        domain_end: found.domain_end,
        fixed: decider.fixed.clone(),
    };
    let holds = holds_up_to >= Some(1.0);
    let is_telling = !holds || working.except > 0 || unknowns.finite;
    let may_count = is_telling && decider.allowance(working).affords_spectrum();
    let (zeros, infinite) = if may_count { working.zeros_and_infinite() } else { (0, 0) };
    Ok(Decision {
        holds,
        except: working.except,
        zeros,
        infinite,
        resting: found.resting,
        witness: within_input.map(|(_, witness)| witness),
        margin: has_margin.then_some(margin),
        covered: found.covered,
        shortfall: found.shortfall,
        piece: decider.piece.clone().map(|piece| (piece, unknowns.fingerprint())),
        ..Decision::open(property, found.reason, working.run(boxes))
    })
}
