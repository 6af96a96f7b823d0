//! What [`decide`](crate::decide) returns.

use std::fmt;

use crate::eigen::Property;
use crate::matrix::Products;
use crate::robust::piece::Piece;
use crate::robust::run::ReportRun;
use crate::robust::shortfall::Shortfall;
use crate::robust::witness::Witness;

/// The answer to whether every member has a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[expect(clippy::exhaustive_enums, reason = "the question has these three answers")]
#[must_use]
pub enum Outcome {
    /// Proved for every member.
    Holds,
    /// Disproved for at least one member.
    Fails,
    /// Neither was proved.
    Undecided,
}

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Reason {
    /// The budget was spent.
    Budget,
    /// The search was cancelled.
    Cancelled,
    /// Some members are too close to the boundary for the working precision, or on it.
    Precision,
    /// The pieces that were joined do not cover the box.
    Pieces,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Budget => "the budget was spent",
            Self::Cancelled => "the search was interrupted",
            Self::Precision => {
                "some members are on the boundary, or too close to it for this precision"
            }
            Self::Pieces => "the proved pieces do not cover the box",
        })
    }
}

/// How much uncertainty a property survives, with all radii scaled about their midpoints.
#[derive(Clone, Debug)]
pub struct Margin {
    pub(super) lower: f64,
    pub(super) failure: Option<(f64, Witness)>,
    /// About the factor at which an expression seems to lose its value, before any known failure. It
    /// is no claim.
    pub(crate) domain_end: Option<f64>,
    /// The parameters whose ranges are not scaled.
    pub(crate) fixed: Vec<String>,
}

impl Margin {
    /// The property holds at this factor. It is 0 too if the midpoint fails.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The property fails at this factor. `None` if no failure was found, as where an expression
    /// meets a pole or a cut first.
    pub fn upper(&self) -> Option<f64> {
        self.failure.as_ref().map(|failure| failure.0)
    }

    /// The proof that it fails at the upper factor.
    pub fn witness(&self) -> Option<&Witness> {
        self.failure.as_ref().map(|failure| &failure.1)
    }
}

/// Whether every member of a family has a property. Only a proof can build one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Decision {
    pub(super) property: Property,
    pub(super) holds: bool,
    pub(super) except: usize,
    /// Every member has at least so many eigenvalues at 0, and at ∞.
    pub(super) zeros: usize,
    pub(super) infinite: usize,
    /// So many eigenvalues of the midpoint seem to be 0, or for Schur stability 1, and all others
    /// stable. It is no claim.
    pub(crate) resting: usize,
    pub(super) witness: Option<Witness>,
    pub(super) margin: Option<Margin>,
    pub(super) reason: Reason,
    pub(super) covered: f64,
    pub(super) shortfall: Option<Shortfall>,
    /// The piece that was asked about, with the fingerprint of its family.
    pub(super) piece: Option<(Piece, String)>,
    pub(super) run: ReportRun,
}

impl Decision {
    /// The decision that claims nothing, for this reason.
    pub(super) fn open(property: Property, reason: Reason, run: ReportRun) -> Self {
        let (witness, margin, piece) = (None, None, None);
        Self {
            property,
            holds: false,
            except: 0,
            zeros: 0,
            infinite: 0,
            resting: 0,
            witness,
            margin,
            reason,
            covered: 0.0,
            shortfall: None,
            piece,
            run,
        }
    }

    /// The property that was asked about.
    pub fn property(&self) -> Property {
        self.property
    }

    /// The answer. For a [`Piece`], `Holds` is about that piece alone.
    pub fn outcome(&self) -> Outcome {
        match self.witness {
            Some(_) => Outcome::Fails,
            None if self.holds => Outcome::Holds,
            None => Outcome::Undecided,
        }
    }

    /// How many eigenvalues [need not](crate::Decider::except) have the property.
    pub fn except(&self) -> usize {
        self.except
    }

    /// Every member has the eigenvalue 0 at least this often. It is looked for unless the property holds
    /// without exceptions.
    pub fn zeros(&self) -> usize {
        self.zeros
    }

    pub(crate) fn infinite(&self) -> usize {
        self.infinite
    }

    pub(crate) fn piece(&self) -> Option<&(Piece, String)> {
        self.piece.as_ref()
    }

    pub(crate) fn run(&self) -> &ReportRun {
        &self.run
    }

    /// Whether it proves this property on the whole box.
    pub(crate) fn proves(&self, property: Property) -> bool {
        self.property == property
            && self.except == 0
            && self.piece.is_none()
            && self.outcome() == Outcome::Holds
    }

    /// The proof that the property fails, if it does.
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// The margin, if it was asked for and the midpoint could be judged.
    pub fn margin(&self) -> Option<&Margin> {
        self.margin.as_ref()
    }

    /// Why the outcome is undecided, if it is.
    pub fn reason(&self) -> Option<Reason> {
        (self.outcome() == Outcome::Undecided).then_some(self.reason)
    }

    /// About what share of the volume of the box is proved to have the property.
    pub fn covered(&self) -> f64 {
        if self.holds { 1.0 } else { self.covered }
    }

    /// If it is undecided: where the unproved part lies, why, and whether more work would help.
    pub fn shortfall(&self) -> Option<&Shortfall> {
        self.shortfall.as_ref().filter(|_| self.outcome() == Outcome::Undecided)
    }

    /// The number of boxes that were tested.
    pub fn boxes(&self) -> u64 {
        self.run.boxes
    }

    /// What formed the enclosing products.
    pub fn products(&self) -> Products {
        self.run.products
    }
}
