//! What [`Decider::map`](crate::Decider::map) returns.

use super::outcome::{Outcome, Reason};
use crate::eigen::Property;
use crate::robust::run::ReportRun;
use crate::scalar::Precision;
use crate::scalar::text::{Direction, Number, print_directed};

/// An interval below this share of its range is a speck.
const SPECK: f64 = 1e-6;

/// The closed range of one parameter.
pub(crate) type Side = [Number; 2];

/// Where in the ranges of one or two parameters a property holds. Only a proof can build one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Map {
    pub(super) property: Property,
    pub(super) except: usize,
    /// Every member has at least so many eigenvalues at 0, and at ∞.
    pub(super) zeros: usize,
    pub(super) infinite: usize,
    pub(super) over: Vec<String>,
    /// Boxes that cover the ranges.
    pub(super) parts: Vec<(Outcome, Vec<Side>)>,
    pub(super) reason: Option<Reason>,
    pub(super) run: ReportRun,
}

/// A short decimal at this edge of a proved interval, or inside it. The interval loses little beside its
/// own width and that of the undecided `gap` next to it.
fn shortened(edge: &Number, other_end: &Number, gap: &Side) -> Number {
    let room =
        other_end.subtract(edge).abs().approximate().min(gap[1].subtract(&gap[0]).approximate());
    let digits = (edge.approximate().abs() / room).log10().clamp(4.0, 15.0) as usize + 3;
    let (below, above) = edge.bounds::<f64>(Precision::BINARY64);
    let inward = other_end.compare(edge);
    let (bound, direction) =
        if inward.is_gt() { (above, Direction::Up) } else { (below, Direction::Down) };
    let short = bound
        .is_finite()
        .then(|| Number::parse(&print_directed(&bound, digits, direction)).ok())
        .flatten();
    let is_inside =
        |short: &Number| short.compare(edge) == inward && other_end.compare(short) == inward;
    short
        .filter(|short| is_inside(short) && short.text().len() < edge.text().len())
        .unwrap_or(edge.clone())
}

impl Map {
    /// For one range, it merges neighbours, and moves the edges to short decimals.
    pub(super) fn tidied(mut self) -> Self {
        if self.over.len() != 1 {
            return self;
        }
        self.parts.sort_by(|a, b| a.1[0][0].compare(&b.1[0][0]));
        self.merge_neighbours();
        self.drop_specks();
        self.merge_neighbours();
        self.shorten_edges();
        self
    }

    fn merge_neighbours(&mut self) {
        self.parts.dedup_by(|(outcome, later), (earlier_outcome, earlier)| {
            let is_same = outcome == earlier_outcome && earlier[0][1].compare(&later[0][0]).is_eq();
            if is_same {
                earlier[0][1] = later[0][1].clone();
            }
            is_same
        });
    }

    /// Next to an edge, a tiny proved interval may be cut off from another with the same outcome. It helps
    /// nobody, and becomes undecided.
    fn drop_specks(&mut self) {
        let width = |sides: &[Side]| sides[0][1].subtract(&sides[0][0]).approximate();
        let whole: f64 = self.parts.iter().map(|part| width(&part.1)).sum();
        let outcomes = Vec::from_iter(self.parts.iter().map(|part| part.0));
        for (k, (outcome, sides)) in self.parts.iter_mut().enumerate() {
            let has_twin = [k.wrapping_sub(2), k + 2]
                .iter()
                .any(|&other| outcomes.get(other) == Some(outcome));
            if has_twin && width(sides) < SPECK * whole {
                *outcome = Outcome::Undecided;
            }
        }
    }

    fn shorten_edges(&mut self) {
        for k in 1..self.parts.len() {
            let [(before, left), (after, right)] =
                [&self.parts[k - 1], &self.parts[k]].map(|part| (part.0, &part.1[0]));
            let edge = match (before, after) {
                (Outcome::Undecided, _) => shortened(&right[0], &right[1], left),
                (_, Outcome::Undecided) => shortened(&left[1], &left[0], right),
                _ => continue,
            };
            (self.parts[k - 1].1[0][1], self.parts[k].1[0][0]) = (edge.clone(), edge);
        }
    }

    /// The property that was asked about.
    pub fn property(&self) -> Property {
        self.property
    }

    /// The names of its parameters.
    pub fn over(&self) -> &[String] {
        &self.over
    }

    /// The boxes with this outcome, each with closed bounds for each name. Where it holds, every member has
    /// the property. Where it fails, at each value some member lacks it.
    ///
    /// Those two are rounded inward and the undecided ones outward, so rounding may open gaps between boxes
    /// that are proved. The [report](crate::io::MapReport) has exact bounds, which cover the ranges.
    pub fn parts(&self, outcome: Outcome) -> Vec<Vec<[f64; 2]>> {
        let rounded = |side: &Side| {
            let [lower, upper] = side.each_ref().map(|end| end.bounds::<f64>(Precision::BINARY64));
            if outcome == Outcome::Undecided { [lower.0, upper.1] } else { [lower.1, upper.0] }
        };
        let all = self.parts.iter().filter(|part| part.0 == outcome);
        let all = all.map(|part| Vec::from_iter(part.1.iter().map(rounded)));
        all.filter(|sides| sides.iter().all(|[lower, upper]| lower <= upper)).collect()
    }

    /// Why the search ended before it had reached its tolerance, if it did.
    pub fn reason(&self) -> Option<Reason> {
        self.reason
    }

    pub(crate) fn except(&self) -> usize {
        self.except
    }

    pub(crate) fn zeros_and_infinite(&self) -> (usize, usize) {
        (self.zeros, self.infinite)
    }

    /// All boxes, exactly. Those of one range are in order.
    pub(crate) fn exact_parts(&self) -> &[(Outcome, Vec<Side>)] {
        &self.parts
    }

    pub(crate) fn run(&self) -> &ReportRun {
        &self.run
    }
}
