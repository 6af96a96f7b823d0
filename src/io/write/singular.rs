//! Singular values as plain data in decimals, and as text.

use std::fmt;

#[cfg(feature = "serde")]
use serde::{Deserialize, Serialize};

use super::decision::ReportWitness;
use super::format::FORMAT;
use super::ranges::print_end;
use super::table::grid;
use crate::scalar::text::{Direction, print_directed};
use crate::scalar::{Ball, Bound, Float, RigorousScalar};
use crate::{Products, SingularValues};

/// The digits of the width of an enclosure that are printed.
const WIDTH_DIGITS: f64 = 5.0;

/// [`SingularValues`] as plain data. Each claim holds for the decimals as printed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct SvdReport {
    /// The version of the format: 1. Loading refuses a later one.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "super::format::known"))]
    pub format: u32,
    /// `svd`, or `range` if that command wrote it.
    pub kind: String,
    /// The number of rows of the matrix.
    pub rows: usize,
    /// The number of its columns.
    pub columns: usize,
    /// The name of the backend.
    pub backend: String,
    /// What formed the enclosing products.
    pub products: Products,
    /// The working precision in bits.
    pub precision: u32,
    /// A lower and an upper bound on each, descending. One that overflows ends in `Infinity`.
    pub singular_values: Vec<[String; 2]>,
    /// A lower and an upper bound on the rank of every member. A report of an earlier release has none.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub rank: Option<[usize; 2]>,
    /// After a search, the inner bounds of each, rounded inwards.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub inner: Option<Vec<[String; 2]>>,
    /// The two members that reach those of each, in the report of a [`Request`](crate::query::Request).
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub reached_by: Option<Vec<Vec<Option<ReportWitness>>>>,
    /// And the number of boxes that it tested.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub boxes: Option<u64>,
}

/// The significant digits that show the width of an enclosure.
fn digits<F: Float>(value: &Ball<F>) -> usize {
    let bits = (value.magnitude().split().1 - value.radius().split().1).max(0);
    let most = value.precision().digits() + 1;
    if value.radius() == Bound::ZERO {
        most
    } else {
        most.min((bits as f64 * std::f64::consts::LOG10_2 + WIDTH_DIGITS) as usize)
    }
}

/// Bounds on a number that is not negative.
fn ends<F: Float>(value: &Ball<F>) -> [String; 2] {
    let (lower, upper) = value.real_bounds();
    [
        if lower > F::zero() {
            print_directed(&lower, digits(value), Direction::Down)
        } else {
            "0".into()
        },
        if upper.is_finite() {
            print_directed(&upper, digits(value), Direction::Up)
        } else {
            "Infinity".into()
        },
    ]
}

impl SvdReport {
    /// The report of some singular values.
    pub fn new<F: Float>(all: &SingularValues<F>) -> Self {
        let inward = |([low, high], value): (&[f64; 2], &Ball<F>)| {
            [
                print_end(*low, digits(value), Direction::Up),
                print_end(*high, digits(value), Direction::Down),
            ]
        };
        Self {
            format: FORMAT,
            kind: "svd".into(),
            reached_by: None,
            rows: all.shape.0,
            columns: all.shape.1,
            backend: all.backend.into(),
            products: all.products(),
            precision: all.precision.bits(),
            singular_values: all.values().iter().map(ends).collect(),
            rank: Some(all.rank()),
            inner: all.inner().map(|inner| inner.iter().zip(all.values()).map(inward).collect()),
            boxes: all.searched.as_ref().map(|search| search.1),
        }
    }
}

impl<F: Float> fmt::Display for SingularValues<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (report, interval) =
            (SvdReport::new(self), |ends: &[String; 2]| format!("[{}]", ends.join(", ")));
        writeln!(
            f,
            "Proved: every matrix in the input has its singular values within these bounds.\n"
        )?;
        let inner = |k: usize| {
            report
                .inner
                .iter()
                .map(|all| &all[k])
                .filter(|ends| ends[0] != "Infinity")
                .map(interval)
                .collect::<String>()
        };
        let heading =
            ["", "bounds", if report.inner.is_some() { "reached by members" } else { "" }];
        let rows = report
            .singular_values
            .iter()
            .enumerate()
            .map(|(k, ends)| [(k + 1).to_string(), interval(ends), inner(k)]);
        grid(f, &Vec::from_iter(std::iter::once(heading.map(String::from)).chain(rows)))?;
        match self.rank() {
            [least, most] if least == most => write!(f, "\nrank: {least}")?,
            [least, most] => write!(f, "\nrank: from {least} to {most}. Full rank is not proved.")?,
        }
        match self.condition() {
            condition if condition.is_bounded() => {
                write!(f, "\ncondition number: {}", interval(&ends(&condition)))
            }
            _ => Ok(()),
        }
    }
}
