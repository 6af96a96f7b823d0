//! Ranges as plain data in decimals, and as text.

use std::fmt;

#[cfg(feature = "serde")]
use serde::{Deserialize, Serialize};

use super::decision::{ReportWitness, Rows};
use super::format::FORMAT;
use super::table::grid;
use crate::expression::Expression;
use crate::robust::run::ReportRun;
use crate::robust::{Member, Quantity, Range, Ranges};
use crate::scalar::text::{Direction, print_directed};
use crate::scalar::{Ball, Precision, RigorousScalar};

/// With this many digits, printing moves an end by less than the spacing of doubles.
const ALL_DIGITS: usize = 17;
/// The table shows this many digits of the width of a range.
const WIDTH_DIGITS: f64 = 6.0;

/// [`Ranges`] as plain data. Each claim holds for the decimals as printed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct RangeReport {
    /// The version of the format: 1. Loading refuses a later one.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "super::format::known"))]
    pub format: u32,
    /// `range`.
    pub kind: String,
    /// How the search was run.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub run: ReportRun,
    /// Whether every end met the tolerance, the moduli aside. A report of an earlier release does not say.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub within_tolerance: Option<bool>,
    /// The real parts of all eigenvalues.
    pub real_parts: ReportRange,
    /// Their imaginary parts.
    pub imaginary_parts: ReportRange,
    /// Their moduli. A report of an earlier release has none.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub moduli: Option<ReportRange>,
    /// For Hermitian members, each eigenvalue in ascending order.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub ordered: Option<Vec<ReportRange>>,
}

/// A [`Range`] in a report. An end that was not proved is `Infinity` or `-Infinity`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct ReportRange {
    /// The outer bounds, rounded outwards.
    pub outer: [String; 2],
    /// The inner bounds, rounded inwards.
    pub inner: [String; 2],
    /// The member that reaches each inner bound, if it was kept. A report of an earlier release has none.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub reached_by: Vec<Option<ReportWitness>>,
}

pub(super) fn print_end(end: f64, digits: usize, direction: Direction) -> String {
    match end {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        _ => print_directed(&end, digits, direction),
    }
}

impl ReportRange {
    fn new(range: Range, digits: usize) -> Self {
        let print = |end, direction| print_end(end, digits, direction);
        let (outer, inner) = (range.outer(), range.inner());
        Self {
            outer: [print(outer[0], Direction::Down), print(outer[1], Direction::Up)],
            inner: [print(inner[0], Direction::Up), print(inner[1], Direction::Down)],
            reached_by: Vec::new(),
        }
    }
}

impl RangeReport {
    /// The report of some ranges.
    pub fn new(ranges: &Ranges) -> Self {
        Self::with(ranges, Rows::Needed)
    }

    pub(crate) fn with(ranges: &Ranges, rows: Rows) -> Self {
        let print = |range: Range, quantity| ReportRange {
            reached_by: ranges
                .reached_by(quantity)
                .map(|member| member.map(|member| ReportWitness::with(member, rows)))
                .into(),
            ..ReportRange::new(range, ALL_DIGITS)
        };
        let ordered = |(k, range): (usize, &Range)| print(*range, Quantity::Ordered(k));
        Self {
            format: FORMAT,
            kind: "range".into(),
            run: ranges.run().clone(),
            within_tolerance: Some(ranges.is_within_tolerance()),
            real_parts: print(ranges.real_parts(), Quantity::RealParts),
            imaginary_parts: print(ranges.imaginary_parts(), Quantity::ImaginaryParts),
            moduli: Some(print(ranges.moduli(), Quantity::Moduli)),
            ordered: ranges.ordered().map(|all| all.iter().enumerate().map(ordered).collect()),
        }
    }
}

fn row(label: String, range: Range) -> [String; 4] {
    let ([low, high], inner) = (range.outer(), range.inner());
    let shared_digits = (low.abs().max(high.abs()) / (high - low)).log10().max(0.0);
    let printed =
        ReportRange::new(range, ((shared_digits + WIDTH_DIGITS) as usize).min(ALL_DIGITS));
    let ratio = (high - low) / (inner[1] - inner[0]);
    let is_telling = (1.0..1e4).contains(&ratio);
    [
        label,
        format!("[{}]", printed.outer.join(", ")),
        format!("[{}]", printed.inner.join(", ")),
        if is_telling { format!("{ratio:.4}") } else { String::new() },
    ]
}

/// The values of a member's parameters, if a few of them tell all.
fn place(member: &Member) -> Option<String> {
    const MOST: usize = 4;
    let value = |(name, value): (&str, &Expression)| {
        let near = Some(value.constant::<f64>(Precision::BINARY64)).filter(Ball::is_bounded)?;
        Some(format!(
            "{name} = {}",
            print_directed(&near.centre().re, WIDTH_DIGITS as usize, Direction::Nearest)
        ))
    };
    if !member.is_named_by_parameters || member.parameters().count() > MOST {
        return None;
    }
    Some(member.parameters().map(value).collect::<Option<Vec<_>>>()?.join(", "))
}

impl fmt::Display for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let run = self.run();
        let kind = if run.finite && run.pencil { "finite " } else { "" };
        writeln!(f, "The {kind}eigenvalues of every {} ({}):\n", run.member(), run.effort())?;
        let mut all = vec![("real parts".to_owned(), self.real_parts(), Quantity::RealParts)];
        match self.ordered() {
            Some(ordered) => {
                all.extend(ordered.iter().enumerate().map(|(k, range)| {
                    (format!("eigenvalue {}", k + 1), *range, Quantity::Ordered(k))
                }))
            }
            None => all.push((
                "imaginary parts".into(),
                self.imaginary_parts(),
                Quantity::ImaginaryParts,
            )),
        }
        all.push(("moduli".into(), self.moduli(), Quantity::Moduli));
        let mut rows = vec![["", "outer", "inner", "ratio of widths"].map(String::from)];
        rows.extend(all.iter().map(|(label, range, _)| row(label.clone(), *range)));
        grid(f, &rows)?;
        let mut places = vec![["", "lower end", "upper end"].map(String::from)];
        for (label, _, quantity) in all {
            if let [Some(lower), Some(upper)] =
                self.reached_by(quantity).map(|member| place(member?))
            {
                places.push([label, lower, upper]);
            }
        }
        if places.len() > 1 {
            writeln!(f, "\nThe inner bounds are reached near these values:\n")?;
            grid(f, &places)?;
        }
        write!(
            f,
            "\nNo member goes beyond an outer bound, and some member reaches each inner one."
        )?;
        if !self.is_bounded() {
            write!(
                f,
                "\nAn infinite bound claims nothing: the budget was too small, or B may be singular.{}",
                if run.finite || !run.pencil {
                    ""
                } else {
                    " --finite leaves infinite eigenvalues out."
                }
            )?;
        } else if !self.is_within_tolerance() {
            write!(
                f,
                "\nAt some end the two bounds differ by more than the tolerance. A larger budget may help."
            )?;
        }
        Ok(())
    }
}
