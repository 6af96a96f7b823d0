//! The entry points of a decision. They take from the search only what carries its own proof.

use super::outcome::{Decision, Margin, Reason};
use crate::Error;
use crate::eigen::{Property, Verdict};
use crate::family::{Family, Member, Unknowns};
use crate::robust::covering::Proof;
use crate::robust::dominance;
use crate::robust::goal::Goal;
use crate::robust::options::Decider;
use crate::robust::piece::Piece;
use crate::robust::witness::{self, Witness};
use crate::robust::working::WorkingFamily;
use crate::scalar::text::Number;
use crate::scalar::{Ball, Float, Precision, RigorousScalar, compiled};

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
        let unknowns = Unknowns::new(family)?;
        compiled!(decide_in::<S::Float> as Decide)(self, &self.working::<S>(&unknowns)?, property)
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
        let unknowns = Unknowns::new(family)?;
        let working = self.working::<Ball>(&unknowns)?;
        let sides = piece.sides(unknowns.count()).ok_or_else(foreign_piece)?;
        let unknown =
            self.search(&working).most_sensitive(Goal::of(property, unknowns.order()), &sides);
        Ok(unknown.and_then(|unknown| piece.halves(unknown)))
    }

    /// The cells of a family with two unknowns, with the verdict on each.
    #[cfg(feature = "plot")]
    pub(crate) fn map(
        &self,
        unknowns: &Unknowns,
        property: Property,
    ) -> Result<Vec<crate::robust::covering::Tile>, Error> {
        let working = self.working::<Ball>(unknowns)?;
        Ok(self.search(&working).map(Goal::of(property, unknowns.order())))
    }
}

fn foreign_piece() -> Error {
    Error::value("the piece is not one of this family")
}

/// Why a covering would not answer this question, if it would not.
fn objection<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    property: Property,
) -> Option<&'static str> {
    let (unknowns, is_about_sign) = (working.unknowns(), property == Property::PositiveDefinite);
    if is_about_sign && !unknowns.hermitian {
        Some("positive definiteness is a property of Hermitian members; say --hermitian")
    } else if is_about_sign && !working.has_real_spectrum_at_midpoint() {
        Some("positive definiteness of a pencil needs a B whose midpoint is proved definite")
    } else if is_about_sign && unknowns.is_pencil() && decider.piece.is_some() {
        Some("positive definiteness of a pencil is about the whole box, and not a piece")
    } else if decider.margin && decider.piece.is_some() {
        Some("a margin is about the whole box, and not a piece")
    } else if decider.margin && !unknowns.is_centred {
        Some("a margin for Hermitian members needs Hermitian midpoints")
    } else {
        None
    }
}

/// The decision for a matrix that is too large to search: by its diagonal, or by the regions of `eig`.
fn decide_at_once<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    property: Property,
    sides: &[(f64, f64)],
) -> Decision {
    let (unknowns, goal) = (working.unknowns(), Goal::of(property, working.unknowns().order()));
    let verdict = match working.encloser.enclose(1.0, sides) {
        Ok(form) if dominance::as_given(&form, goal, &working.context) => Some(Verdict::Yes),
        _ if decider.allowance(working).affords_spectrum() => {
            working.spectrum_over(1.0, sides).map(|all| all.verdict(property))
        }
        _ => None,
    };
    let at_midpoint =
        |_| Witness::at(working, property, Number::ZERO, &vec![Number::ZERO; sides.len()]);
    let (holds, witness) = (
        verdict == Some(Verdict::Yes),
        verdict.filter(|own| *own == Verdict::No).and_then(at_midpoint),
    );
    let margin = Margin {
        lower: f64::from(holds),
        failure: witness.clone().map(|own| (0.0, own)),
        domain_end: None,
    };
    Decision {
        property,
        holds,
        margin: (decider.margin && (holds || witness.is_some())).then_some(margin),
        witness,
        reason: Reason::Budget,
        covered: 0.0,
        piece: decider.piece.clone().map(|piece| (piece, unknowns.fingerprint())),
        run: working.run(1),
    }
}

fn decide_in<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    property: Property,
) -> Result<Decision, Error> {
    let (unknowns, piece) = (working.unknowns(), decider.piece.clone().unwrap_or_default());
    let sides = piece.sides(unknowns.count()).ok_or_else(foreign_piece)?;
    if let Some(cause) = objection(decider, working, property) {
        return Err(Error::value(cause));
    }
    if decider.allowance(working).is_too_small() {
        return Ok(decide_at_once(decider, working, property, &sides));
    }
    let goal = Goal::of(property, unknowns.order());
    let mut search = decider.search(working);
    let found = search.decide(property, &piece, decider.margin);

    let is_point = unknowns.count() == 0;
    let midpoint_holds = || {
        let midpoint = Member::new(unknowns, &Number::ZERO, &vec![Number::ZERO; unknowns.count()]);
        midpoint.is_some_and(|member| witness::verdict(working, &member, property) == Verdict::Yes)
    };
    let lower = found.proof.and_then(|proof: Proof| proof.factor(goal, &piece));
    let size = |witness: &Witness| witness.factor(property).cloned();
    let is_within_input = |witness: &Witness| {
        size(witness).is_some_and(|own| own.compare(&Number::Binary(1.0)).is_le())
    };
    let failure = found
        .nearest
        .and_then(|witness| Some((size(&witness)?.bounds::<f64>(Precision::BINARY64).1, witness)));
    let midpoint_fails = failure.as_ref().is_some_and(|failure| failure.0 == 0.0);
    let has_margin = decider.margin && (lower.is_some() || midpoint_fails || midpoint_holds());
    let holds = lower.is_some_and(|factor| factor >= 1.0)
        || (is_point && found.witness.is_none() && midpoint_holds());
    // Doubles may not see the failure of a single matrix that its exact polynomial proves.
    let only_member =
        || (is_point && !holds).then(|| Witness::at(working, property, Number::ZERO, &[]))?;
    Ok(Decision {
        property,
        holds,
        witness: found.witness.filter(is_within_input).or_else(only_member),
        margin: has_margin.then(|| Margin {
            lower: lower.unwrap_or(0.0),
            failure,
            domain_end: found.domain_end,
        }),
        reason: found.reason,
        covered: found.covered,
        piece: decider.piece.clone().map(|piece| (piece, unknowns.fingerprint())),
        run: working.run(search.boxes()),
    })
}
