//! A map as plain data in decimals, and as text.

use std::fmt;

#[cfg(feature = "serde")]
use serde::{Deserialize, Serialize};

use super::decision::if_any;
use super::format::FORMAT;
use super::table::grid;
use crate::Property;
use crate::robust::run::ReportRun;
use crate::robust::{Map, Outcome, Reason};
use crate::scalar::text::Number;

/// A [`Map`] as plain data. A box has closed bounds for each name, as exact decimals, and the three lists
/// cover the ranges. For one name, neighbours are merged.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct MapReport {
    /// The version of the format: 1. Loading refuses a later one.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "super::format::known"))]
    pub format: u32,
    /// `map`.
    pub kind: String,
    /// What was asked.
    pub property: Property,
    /// How many eigenvalues need not have the property, if any.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub except: Option<usize>,
    /// The names of the parameters.
    pub over: Vec<String>,
    /// Every member in these boxes has the property.
    pub holds: Vec<Vec<[String; 2]>>,
    /// At each value in these, some member lacks it.
    pub fails: Vec<Vec<[String; 2]>>,
    /// Neither was proved in these.
    pub undecided: Vec<Vec<[String; 2]>>,
    /// Why the search ended before it had reached its tolerance, if it did.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub reason: Option<Reason>,
    /// How the search was run.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub run: ReportRun,
}

impl MapReport {
    /// The report of a map.
    pub fn new(map: &Map) -> Self {
        let boxes = |outcome| {
            let parts = map.exact_parts().iter().filter(|part| part.0 == outcome);
            parts
                .map(|part| part.1.iter().map(|side| side.each_ref().map(Number::text)).collect())
                .collect()
        };
        Self {
            format: FORMAT,
            kind: "map".into(),
            property: map.property(),
            except: if_any(map.except()),
            over: map.over().into(),
            holds: boxes(Outcome::Holds),
            fails: boxes(Outcome::Fails),
            undecided: boxes(Outcome::Undecided),
            reason: map.reason(),
            run: map.run().clone(),
        }
    }
}

fn word(outcome: Outcome) -> String {
    match outcome {
        Outcome::Holds => "holds",
        Outcome::Fails => "fails",
        Outcome::Undecided => "undecided",
    }
    .into()
}

/// The ranges of a box in words.
fn in_words(names: &[String], sides: &[[Number; 2]]) -> String {
    let range = |(name, [lower, upper]): (&String, &[Number; 2])| {
        format!("{name} from {} to {}", lower.text(), upper.text())
    };
    Vec::from_iter(names.iter().zip(sides).map(range)).join(" and ")
}

/// For each outcome, its share of the area and the box around it.
fn summary(map: &Map) -> Vec<[String; 2]> {
    let area = |sides: &Vec<[Number; 2]>| {
        sides
            .iter()
            .fold(Number::Binary(1.0), |area, side| area.multiply(&side[1].subtract(&side[0])))
    };
    let total = |parts: &[&Vec<[Number; 2]>]| {
        parts.iter().fold(Number::ZERO, |sum, sides| sum.add(&area(sides)))
    };
    let whole = total(&Vec::from_iter(map.exact_parts().iter().map(|part| &part.1)));
    let row = |outcome| {
        let parts = Vec::from_iter(
            map.exact_parts().iter().filter(|part| part.0 == outcome).map(|part| &part.1),
        );
        let hull = |k: usize| {
            let ends = || parts.iter().flat_map(|sides| sides[k].clone());
            Some([ends().min_by(Number::compare)?, ends().max_by(Number::compare)?])
        };
        let hull = (0..map.over().len()).map(hull).collect::<Option<Vec<_>>>()?;
        let percent = 100.0 * total(&parts).multiply(&whole.reciprocal()?).approximate();
        Some([
            word(outcome),
            format!("on {percent:.1}% of the area, within {}", in_words(map.over(), &hull)),
        ])
    };
    [Outcome::Holds, Outcome::Fails, Outcome::Undecided].into_iter().filter_map(row).collect()
}

impl fmt::Display for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let run = self.run();
        let quality = run.quality(self.property(), if_any(self.except()));
        writeln!(f, "Where every {} is {quality} ({}):\n", run.member(), run.effort())?;
        let interval = |(outcome, sides): &(Outcome, Vec<[Number; 2]>)| {
            [word(*outcome), format!("for {}", in_words(self.over(), sides))]
        };
        match self.over().len() {
            1 => grid(f, &Vec::from_iter(self.exact_parts().iter().map(interval)))?,
            _ => grid(f, &summary(self))?,
        }
        let has = |outcome| self.exact_parts().iter().any(|part| part.0 == outcome);
        if has(Outcome::Fails) {
            write!(f, "\nWhere it fails, at each value some member lacks the property.")?;
        }
        if has(Outcome::Undecided) && self.reason().is_none() {
            write!(
                f,
                "\nWhere it is undecided, the worst member seems to be on the boundary or next to it."
            )?;
        }
        let (zeros, infinite) = self.zeros_and_infinite();
        run.other_questions(
            f,
            self.property(),
            if_any(self.except()),
            (if_any(zeros), if_any(infinite)),
        )?;
        if self.over().len() > 1 {
            write!(f, "\nThe picture and the JSON report have the boxes.")?;
        }
        match self.reason() {
            Some(reason) => write!(f, "\nThe edges are not as sharp as was asked: {reason}."),
            None => Ok(()),
        }
    }
}
