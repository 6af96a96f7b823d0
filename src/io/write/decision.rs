//! A decision as plain data in decimals, and as text.

use std::collections::BTreeMap;
use std::fmt;

#[cfg(feature = "serde")]
use serde::{Deserialize, Serialize};

use super::digits;
use super::format::FORMAT;
use super::words::{at_zero, counted, seem_to_be};
use crate::family::Equation;
use crate::robust::run::ReportRun;
use crate::robust::{
    Decision, Margin, Member, Outcome, Piece, Reason, Shortfall, ShortfallCause, Witness,
};
use crate::scalar::text::{Direction, print_directed};
use crate::{Error, Property};

const KIND: &str = "decide";

/// A [`Decision`] as plain data. Each claim holds for the numbers as printed. Like a
/// [`Report`](crate::io::Report), one that was loaded is only somebody's statement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct DecisionReport {
    /// The version of the format: 1. Loading refuses a later one.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "super::format::known"))]
    pub format: u32,
    /// `decide`.
    pub kind: String,
    /// What was asked.
    pub property: Property,
    /// How many eigenvalues need not have the property, if any.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub except: Option<usize>,
    /// Every member has the eigenvalue 0 at least this often, if that is proved.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub zero: Option<usize>,
    /// Likewise for infinite eigenvalues.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub infinite: Option<usize>,
    /// The answer, for the `piece` if there is one.
    pub outcome: Outcome,
    /// Why it is undecided.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub reason: Option<Reason>,
    /// If it is undecided, about what share of the volume of the box or the piece is proved.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub covered: Option<String>,
    /// If it is undecided, what the search tells about the part that is not proved.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub shortfall: Option<Shortfall>,
    /// The part of the box that was asked about, if not the whole.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub piece: Option<Piece>,
    /// With a piece, a fingerprint of its family.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub family: Option<String>,
    /// How the search was run.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub run: ReportRun,
    /// The proof that it fails.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub witness: Option<ReportWitness>,
    /// How much uncertainty the property survives.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub margin: Option<ReportMargin>,
}

/// A [`Witness`] in a report: one member, or two with a failure between them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize), serde(default))]
#[non_exhaustive]
pub struct ReportWitness {
    /// The exact value of each parameter that is not a point.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub parameters: Option<BTreeMap<String, String>>,
    /// The rows of A, as exact decimals, fractions or expressions, unless the parameters tell all.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub matrix: Option<Vec<Vec<String>>>,
    /// Likewise the B of a pencil.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub pencil: Option<Vec<Vec<String>>>,
    /// Likewise A₀, A₁, … of a polynomial, in place of those two.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub polynomial: Option<Vec<Vec<Vec<String>>>>,
    /// Two members. One on the segment between them fails.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub between: Option<Vec<ReportWitness>>,
}

/// Which members in a report have their rows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rows {
    /// Those that their parameters do not tell.
    Needed,
    All,
}

/// A [`Margin`] in a report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct ReportMargin {
    /// The property holds with all radii times this, unless the midpoint fails.
    pub lower: String,
    /// It fails with all radii times this.
    pub upper: Option<String>,
    /// The proof of that.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub witness: Option<ReportWitness>,
    /// The parameters whose ranges are not scaled.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub fixed: Vec<String>,
}

impl ReportRun {
    pub(super) fn member(&self) -> &'static str {
        if self.hermitian { "Hermitian member" } else { "member" }
    }

    /// What a member is if it has the property.
    pub(super) fn quality(&self, property: Property, except: Option<usize>) -> String {
        let eigenvalues =
            if self.finite && self.pencil { " in its finite eigenvalues" } else { "" };
        match (property, except) {
            (Property::PositiveDefinite, _) if self.pencil || self.degree.is_some() => {
                "a pencil with positive eigenvalues".into()
            }
            (Property::Imaginary, _) if eigenvalues.is_empty() => {
                format!("{property} in its eigenvalues")
            }
            (_, None) => format!("{property}{eigenvalues}"),
            (_, Some(count)) => {
                format!("{property}{eigenvalues} but for {}", counted(count, "eigenvalue"))
            }
        }
    }

    /// Tells of the eigenvalues at 0 and ∞, and of the option that leaves them out if they are in the way.
    pub(super) fn other_questions(
        &self,
        f: &mut fmt::Formatter<'_>,
        property: Property,
        except: Option<usize>,
        (zero, infinite): (Option<usize>, Option<usize>),
    ) -> fmt::Result {
        if let Some(zeros) = zero {
            write!(f, "\n{} in every member.", at_zero(zeros, zeros))?;
            if property == Property::Hurwitz && zero > except && zeros < self.order {
                write!(f, " --except {zeros} asks about the others.")?;
            }
        }
        match infinite.filter(|_| !self.finite && property != Property::Invertible) {
            Some(count) => write!(
                f,
                "\nEvery member has at least {}. --finite asks about the others.",
                counted(count, "infinite eigenvalue")
            ),
            None => Ok(()),
        }
    }

    pub(super) fn effort(&self) -> String {
        match self.boxes {
            1 => "1 box tested".into(),
            boxes => format!("{boxes} boxes tested"),
        }
    }
}

impl ReportWitness {
    pub(crate) fn of_member(member: &Member) -> Self {
        Self::with(member, Rows::Needed)
    }

    pub(super) fn with(member: &Member, rows: Rows) -> Self {
        let has_rows =
            !member.is_named_by_parameters || (rows == Rows::All && member.has_short_rows());
        let mut rows = has_rows.then(|| member.rows()).into_iter().flatten();
        let parameters = BTreeMap::from_iter(
            member.parameters().map(|(name, value)| (name.to_owned(), value.to_string())),
        );
        Self {
            parameters: Some(parameters).filter(|all| !all.is_empty()),

            polynomial: (member.equation == Equation::Polynomial)
                .then(|| Vec::from_iter(&mut rows))
                .filter(|all| !all.is_empty()),
            matrix: rows.next(),
            pencil: rows.next(),
            between: None,
        }
    }

    fn new(witness: &Witness, rows: Rows) -> Self {
        let of_member = |member| Self::with(member, rows);
        let between = witness.between().map(|both| both.map(of_member).into());
        witness.member().map_or(Self { between, ..Self::default() }, of_member)
    }
}

impl ReportMargin {
    fn new(margin: &Margin, rows: Rows) -> Self {
        Self {
            lower: print_directed(&margin.lower(), digits::REPORT, Direction::Down),
            upper: margin.witness().map(Witness::factor_as_text),
            witness: margin.witness().map(|witness| ReportWitness::new(witness, rows)),
            fixed: margin.fixed.clone(),
        }
    }
}

pub(super) fn if_any(count: usize) -> Option<usize> {
    (count > 0).then_some(count)
}

fn share(covered: f64) -> String {
    print_directed(&covered, digits::REPORT, Direction::Down)
}

/// About the share of the box that is in the `proved` pieces, or is proved within the undecided ones. Of
/// those, one that was decided again, whole or in parts, adds nothing.
fn covered_by(proved: &[Piece], reports: &[DecisionReport]) -> f64 {
    let (mut counted, mut sum) =
        (Vec::from_iter(proved), proved.iter().map(Piece::share).sum::<f64>());
    let mut partial = Vec::from_iter(reports.iter().filter_map(|report| {
        Some((report.piece.as_ref()?, report.covered.as_ref()?.parse::<f64>().ok()?))
    }));
    partial.sort_by(|a, b| a.0.share().total_cmp(&b.0.share()));
    for (piece, covered) in partial {
        if (0.0..=1.0).contains(&covered)
            && !counted.iter().any(|other| piece.is_nested_with(other))
        {
            sum += covered * piece.share();
            counted.push(piece);
        }
    }
    sum.min(1.0)
}

impl DecisionReport {
    /// The report of a decision.
    pub fn new(decision: &Decision) -> Self {
        Self::with(decision, Rows::Needed)
    }

    pub(crate) fn with(decision: &Decision, rows: Rows) -> Self {
        let (piece, family) = decision.piece().cloned().unzip();
        Self {
            format: FORMAT,
            kind: KIND.into(),
            property: decision.property(),
            except: if_any(decision.except()),
            zero: if_any(decision.zeros()),
            infinite: if_any(decision.infinite()),
            outcome: decision.outcome(),
            reason: decision.reason(),
            covered: decision.reason().map(|_| share(decision.covered())),
            shortfall: decision.shortfall().cloned(),
            piece,
            family,
            run: decision.run().clone(),
            witness: decision.witness().map(|witness| ReportWitness::new(witness, rows)),
            margin: decision.margin().map(|margin| ReportMargin::new(margin, rows)),
        }
    }

    /// The answer for the whole box, from those for its pieces. It holds only if the pieces that
    /// hold cover the box. The reports themselves are taken on trust.
    ///
    /// # Errors
    /// There are none, one is not about a piece, or they are about different questions.
    pub fn join(reports: &[Self]) -> Result<Self, Error> {
        let first = reports.first().ok_or_else(|| Error::value("there are no reports to join"))?;
        for (number, report) in (1usize..).zip(reports) {
            let fault = if report.kind != KIND || report.piece.is_none() || report.family.is_none()
            {
                "is not the decision of a piece"
            } else if (report.property, report.except, &report.family)
                != (first.property, first.except, &first.family)
            {
                "is about another family or property than report 1"
            } else {
                continue;
            };
            return Err(Error::value(format!("report {number} {fault}")));
        }
        let with = |outcome| reports.iter().filter(move |report| report.outcome == outcome);
        let proved = Piece::merge(with(Outcome::Holds).filter_map(|report| report.piece.clone()));
        let failed = with(Outcome::Fails).next();
        let outcome = match failed {
            Some(_) => Outcome::Fails,
            None if proved == [Piece::whole()] => Outcome::Holds,
            None => Outcome::Undecided,
        };
        let reason = (outcome == Outcome::Undecided).then_some(Reason::Pieces);
        // Of a piece that is missing, nothing is known.
        let is_complete = Piece::merge(reports.iter().filter_map(|report| report.piece.clone()))
            == [Piece::whole()];
        let shortfalls = with(Outcome::Undecided)
            .map(|report| report.shortfall.clone())
            .collect::<Option<Vec<_>>>();
        let shortfalls = shortfalls.filter(|_| reason.is_some() && is_complete);
        let boxes = reports.iter().fold(0, |sum: u64, report| sum.saturating_add(report.run.boxes));
        Ok(Self {
            outcome,
            reason,
            covered: reason.map(|_| share(covered_by(&proved, reports))),
            shortfall: shortfalls.into_iter().flatten().reduce(Shortfall::join),
            piece: None,
            family: None,
            run: ReportRun { boxes, ..first.run.clone() },
            witness: failed.and_then(|report| report.witness.clone()),
            margin: None,
            zero: reports.iter().map(|report| report.zero).max().flatten(),
            ..first.clone()
        })
    }
}

/// Prints each matrix so that the readers take it.
impl fmt::Display for ReportWitness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members = self.between.as_deref().unwrap_or(std::slice::from_ref(self)).iter();
        let text = |member: &Self| {
            Member::text_of(
                member.parameters.iter().flatten(),
                member
                    .matrix
                    .iter()
                    .chain(&member.pencil)
                    .chain(member.polynomial.iter().flatten())
                    .cloned(),
                if member.polynomial.is_some() { Equation::Polynomial } else { Equation::Pencil },
            )
        };
        f.write_str(&Vec::from_iter(members.map(text)).join("\n\n"))
    }
}

fn write_witness(f: &mut fmt::Formatter<'_>, witness: &ReportWitness, noun: &str) -> fmt::Result {
    match witness.between {
        Some(_) => write!(f, "\nA {noun} between these two is singular:\n\n{witness}"),
        None => write!(f, "\nThis {noun} is proved to fail:\n\n{witness}"),
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// The most ranges in the text. The report has them all.
        const SHOWN: usize = 6;
        let ranges =
            self.within.iter().map(|(name, [low, high])| format!("{name} is in [{low}, {high}]"));
        let ranges = Vec::from_iter(ranges.take(SHOWN)).join(", ");
        match self.within.len() {
            0 => f.write_str("The unproved part spans the whole box.")?,
            1..=SHOWN => write!(f, "The unproved part lies where {ranges}.")?,
            all => write!(
                f,
                "The unproved part lies where {ranges}, and {} more ranges are narrowed.",
                all - SHOWN
            )?,
        }
        f.write_str(match self.cause {
            ShortfallCause::Boundary => "\nAn eigenvalue there seems to touch the boundary.",
            ShortfallCause::Width => "\nNo member was found to fail, but the boxes there are too wide for the tests.",
            ShortfallCause::Size => "\nThe matrix is so large that the default budget pays for one test at most.",
            ShortfallCause::Member => "\nOne member there could not be judged even by itself. Its B may be singular, or its eigenvalues ill-conditioned.",
ShortfallCause::Symmetry => "\nOnly a symmetry keeps eigenvalues on the axis, and none was found. Entries that must be equal need one parameter.",
        })?;
        if let Some(eigenvalue) = &self.eigenvalue {
            write!(f, "\nThe worst eigenvalue that was found is about {eigenvalue}.")?;
        }
        match (self.cause, self.more_work_helps, self.boxes_needed) {
            (ShortfallCause::Boundary, ..) => f.write_str("\nA larger budget will not help. More bits may, if it only comes close."),
            (ShortfallCause::Member, ..) => f.write_str("\nA larger budget will not help. More bits may, unless B is singular."),
            (ShortfallCause::Symmetry, ..) => f.write_str("\nA larger budget will not help."),
(_, true, None) => f.write_str("\nA larger budget may help."),
            (_, true, Some(boxes)) => write!(f, "\nA larger budget may help: a rough guess is {boxes} more boxes."),
            (_, false, _) => f.write_str("\nA larger budget is unlikely to help. Narrow the ranges, or give entries that vary together one parameter."),
        }
    }
}

impl fmt::Display for DecisionReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quality = self.run.quality(self.property, self.except);
        let (member, effort) = (self.run.member(), self.run.effort());
        let part = if self.piece.is_some() { " of this piece" } else { "" };
        match self.outcome {
            Outcome::Holds => write!(f, "Holds: every {member}{part} is {quality} ({effort}).")?,
            Outcome::Fails => write!(f, "Fails: some {member} is not {quality} ({effort}).")?,
            Outcome::Undecided => {
                write!(f, "Undecided whether every {member}{part} is {quality} ({effort}).")?;
            }
        }
        if let Some((reason, covered)) = self.reason.zip(self.covered.as_ref()) {
            let percent = (covered.parse::<f64>().unwrap_or(0.0) * 1000.0).floor() / 10.0;
            write!(f, "\nThe reason: {reason}. The proof covers about {percent}% of the volume.")?;
        }
        if let Some(shortfall) = &self.shortfall {
            write!(f, "\n{shortfall}")?;
        }
        self.run.other_questions(f, self.property, self.except, (self.zero, self.infinite))?;
        if let Some(witness) = &self.witness {
            write_witness(f, witness, "member")?;
        }
        let Some(ReportMargin { lower, upper, witness, fixed }) = &self.margin else {
            return Ok(());
        };
        let radii = if fixed.is_empty() {
            "all radii".into()
        } else {
            format!("all radii, those of {} aside,", fixed.join(", "))
        };
        match upper.as_deref() {
            Some("0") if fixed.is_empty() => write!(f, "\n\nMargin: 0, since the midpoint fails."),
            Some("0") => write!(f, "\n\nMargin: 0, since it fails with {radii} at zero."),
            Some(upper) => {
                write!(
                    f,
                    "\n\nMargin: it holds with {radii} times {lower}, and fails at {upper}."
                )?;
                witness.iter().filter(|_| self.witness.is_none()).try_for_each(|failing| {
                    write_witness(f, failing, "member of the widened input")
                })
            }
            None => {
                write!(f, "\n\nMargin: it holds with {radii} times {lower}. No failure was found.")
            }
        }
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// The search finds the end of a domain to about this many digits.
        const DIGITS: usize = 4;
        DecisionReport::new(self).fmt(f)?;
        if self.outcome() != Outcome::Holds && self.resting > self.zeros().max(self.except()) {
            let (count, place) = (self.resting, u8::from(self.property() == Property::Schur));
            write!(f, "\n\n{}. --except {count} asks about the others.", seem_to_be(count, place))?;
        }
        let Some(end) = self.margin().and_then(|margin| margin.domain_end) else { return Ok(()) };
        write!(
            f,
            "\n\nNear the factor {}, an expression seems to meet a pole, a cut such as that of sqrt or log,\n\
             or an overflow. So the proof could not go beyond that factor.",
            print_directed(&end, DIGITS, Direction::Nearest)
        )
    }
}
