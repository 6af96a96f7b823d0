//! An answer of any kind and precision. It is printed only when asked.

use std::fmt;

use super::request::Requirement;
use super::spectrum::AnySpectrum;
use crate::eigen::Stop;
use crate::io::{DecisionReport, MapReport, RangeReport, Report, Rows, SvdReport};
use crate::robust::{Decision, Map, Outcome, Ranges};
use crate::{Ball, Note, Verdict};

/// A spectrum, and the searches that followed it.
#[derive(Debug)]
pub(super) struct Eigenvalues {
    pub spectrum: Box<dyn AnySpectrum>,
    pub stop: Option<Stop>,
    pub decisions: Vec<Decision>,
    pub required: Vec<Requirement>,
}

/// Singular values at any precision.
#[derive(Debug)]
pub(super) struct Values {
    pub report: SvdReport,
    pub text: String,
    pub doubles: Vec<Ball>,
    pub are_finite: bool,
    pub are_sharp: bool,
    pub are_poor: bool,
}

#[derive(Debug)]
pub(super) enum Content {
    Eigenvalues(Eigenvalues),
    Decision(Box<Decision>),
    Ranges(Box<Ranges>),
    Map(Map),
    SingularValues(Box<Values>),
}

/// The report of any question, as plain data. It is serialised as the report inside.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(untagged))]
#[non_exhaustive]
pub enum AnyReport {
    /// That of `eig`.
    Eig(Box<Report>),
    /// That of `decide`.
    Decision(Box<DecisionReport>),
    /// That of `range`.
    Range(Box<RangeReport>),
    /// That of `svd`.
    Svd(Box<SvdReport>),
    /// That of `map`.
    Map(Box<MapReport>),
}

/// What a [`Request`](super::Request) has proved. It prints as the command's text.
#[derive(Debug)]
#[must_use]
pub struct Answer {
    content: Content,
    notes: Vec<Note>,
}

impl Eigenvalues {
    fn decision_on(&self, requirement: Requirement) -> Option<&Decision> {
        self.decisions.iter().find(|decision| Requirement::Has(decision.property()) == requirement)
    }

    fn verdict(&self, requirement: Requirement) -> Verdict {
        match self.decision_on(requirement) {
            Some(decision) if decision.proves(decision.property()) => Verdict::Yes,
            _ => self.spectrum.verdict_on(requirement),
        }
    }

    fn shortfall(&self, requirement: Requirement) -> Option<Note> {
        let (verdict, start) =
            (self.verdict(requirement), format!("{requirement} is required, and"));
        let advice = match self.decision_on(requirement).map(Decision::outcome) {
            _ if verdict == Verdict::Yes => return None,
            Some(Outcome::Fails) => return Some(Note::new(format!("{start} a member fails"), "")),
            Some(_) => "`radiipol decide` takes a larger {budget}",
            None => "",
        };
        Some(Note::new(format!("{start} the verdict is {verdict}"), advice))
    }
}

impl Answer {
    pub(super) fn new(content: Content, notes: impl IntoIterator<Item = Note>) -> Self {
        Self { content, notes: notes.into_iter().collect() }
    }

    fn eigenvalues(&self) -> Option<&Eigenvalues> {
        if let Content::Eigenvalues(all) = &self.content { Some(all) } else { None }
    }

    /// Whether all that was asked for is proved: every eigenvalue is counted and every requirement
    /// met, the property holds, every bound is finite, or a map was made.
    /// The command then exits with 0.
    pub fn is_proved(&self) -> bool {
        match &self.content {
            Content::Eigenvalues(all) => {
                all.spectrum.is_counted()
                    && all.required.iter().all(|wanted| all.verdict(*wanted) == Verdict::Yes)
            }
            Content::Decision(decision) => decision.outcome() == Outcome::Holds,
            Content::Map(_) => true,
            Content::Ranges(ranges) => ranges.is_bounded(),
            Content::SingularValues(all) => all.are_finite,
        }
    }

    /// For eigenvalues, why the answer falls short, where its report does not say so itself.
    pub fn shortfalls(&self) -> Vec<Note> {
        let Some(all) = self.eigenvalues() else { return Vec::new() };
        let singular = all
            .spectrum
            .has_singular_b()
            .then(|| Note::new(crate::Inconclusive::SingularPencil.to_string(), ""));
        singular
            .into_iter()
            .chain(all.required.iter().filter_map(|wanted| all.shortfall(*wanted)))
            .collect()
    }

    /// What could not be tried on the way. Show them to the user.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The report, with any eigenvectors or without them.
    pub fn report(&self, vectors: bool) -> AnyReport {
        match &self.content {
            Content::Eigenvalues(all) => {
                let mut report = all.spectrum.report(vectors);
                report.precision_stop = all.stop;
                for decision in &all.decisions {
                    report.add_decision(decision);
                }
                AnyReport::Eig(Box::new(report))
            }
            Content::Decision(decision) => {
                AnyReport::Decision(Box::new(DecisionReport::new(decision)))
            }
            Content::Map(map) => AnyReport::Map(Box::new(MapReport::new(map))),
            Content::Ranges(ranges) => AnyReport::Range(Box::new(RangeReport::new(ranges))),
            Content::SingularValues(all) => AnyReport::Svd(Box::new(all.report.clone())),
        }
    }

    /// The report of a decision or of ranges, in which a member has its rows even where its parameters tell all.
    /// Only rows that would take a million operations to write down are still left out.
    pub fn report_with_rows(&self) -> Option<AnyReport> {
        match &self.content {
            Content::Decision(decision) => {
                Some(AnyReport::Decision(Box::new(DecisionReport::with(decision, Rows::All))))
            }
            Content::Ranges(ranges) => {
                Some(AnyReport::Range(Box::new(RangeReport::with(ranges, Rows::All))))
            }
            _ => None,
        }
    }

    /// The text for a human reader, with any eigenvectors or without them.
    pub fn text(&self, vectors: bool) -> String {
        match &self.content {
            Content::Eigenvalues(all) => all.spectrum.table(vectors, all.stop, &all.decisions),
            Content::Decision(decision) => decision.to_string(),
            Content::Map(map) => map.to_string(),
            Content::Ranges(ranges) => ranges.to_string(),
            Content::SingularValues(all) => all.text.clone(),
        }
    }

    /// One disc for each eigenvalue or singular value, rounded outward to doubles. The eigenvalues of
    /// one region share a disc, and one that is not proved has an unbounded disc.
    pub fn values(&self) -> Vec<Ball> {
        match &self.content {
            Content::Eigenvalues(all) => all.spectrum.values(),
            Content::SingularValues(all) => all.doubles.clone(),
            Content::Decision(_) | Content::Ranges(_) | Content::Map(_) => Vec::new(),
        }
    }

    /// Likewise a column of discs for each eigenvalue, one column after the other. Those of a region
    /// enclose a basis of its invariant subspace.
    pub fn vectors(&self) -> Vec<Ball> {
        self.eigenvalues().map_or(Vec::new(), |all| all.spectrum.vectors())
    }

    /// The answer of [`decide`](super::Request::decide), with its witness and its margin.
    pub fn decision(&self) -> Option<&Decision> {
        if let Content::Decision(decision) = &self.content { Some(decision) } else { None }
    }

    /// The answer of [`range`](super::Request::range).
    pub fn ranges(&self) -> Option<&Ranges> {
        if let Content::Ranges(ranges) = &self.content { Some(ranges) } else { None }
    }

    /// The answer of [`map`](super::Request::map).
    pub fn map(&self) -> Option<&Map> {
        if let Content::Map(map) = &self.content { Some(map) } else { None }
    }

    /// The verdict of an answer about eigenvalues.
    pub fn verdict(&self, requirement: Requirement) -> Option<Verdict> {
        Some(self.eigenvalues()?.verdict(requirement))
    }

    /// A picture of the eigenvalues, of their ranges or of a map, as SVG.
    ///
    /// # Errors
    /// The answer is of another kind, or as for [`plot_svg`](crate::io::plot_svg).
    #[cfg(feature = "plot")]
    pub fn plot(&self, title: &str) -> Result<String, crate::Error> {
        match &self.content {
            Content::Eigenvalues(all) => all.spectrum.plot(title),
            Content::Map(map) => crate::io::plot_map_svg(map, title),
            Content::Ranges(ranges) => crate::io::plot_ranges_svg(ranges, title),
            _ => Err(crate::Error::value("this kind of answer has no picture")),
        }
    }

    /// Writes the eigenvalues and their vectors as an `.npz` archive.
    ///
    /// # Errors
    /// The answer is of another kind, or as for [`write_npz`](crate::io::write_npz).
    #[cfg(feature = "files")]
    pub fn write_npz(
        &self,
        mut file: impl std::io::Write + std::io::Seek,
    ) -> Result<(), crate::Error> {
        let all = self
            .eigenvalues()
            .ok_or_else(|| crate::Error::value("only eigenvalues can be saved"))?;
        all.spectrum.write_npz(&mut file)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(false))
    }
}
