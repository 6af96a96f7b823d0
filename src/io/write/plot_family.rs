//! Pictures of a wide family: its ranges, and where in its box a property holds.

use plotters::prelude::*;

use super::figure::{BLUE_INK, ORANGE_INK, RED_INK, decade, figure, in_units};
use crate::family::Unknowns;
use crate::robust::{Map, Outcome, Range, Ranges};
use crate::scalar::text::Number;
use crate::{Decider, Error, Family, Property};

/// The room beside what is drawn, as a share of its width.
const PADDING: f64 = 0.06;
/// Half the thickness of the bars for an outer and an inner range of an ordered eigenvalue.
const BARS: [f64; 2] = [0.3, 0.15];

/// An axis in units of a power of ten, counted from an origin if it is short and far from zero.
struct Axis {
    origin: f64,
    decade: i32,
    ends: [f64; 2],
}

impl Axis {
    fn around(values: impl IntoIterator<Item = f64>, padding: f64) -> Self {
        let finite = Vec::from_iter(values.into_iter().filter(|value| value.is_finite()));
        let [low, high] =
            [f64::min, f64::max].map(|pick| finite.iter().copied().reduce(pick).unwrap_or(0.0));
        let origin = if high - low < 1e-4 * low.abs() { low } else { 0.0 };
        let decade = decade((low - origin).abs().max((high - origin).abs()));
        let [low, high] = [low, high].map(|end| in_units(end - origin, decade));
        let room = if high > low { padding * (high - low) } else { 1.0 };
        Self { origin, decade, ends: [low - room, high + room] }
    }

    /// An infinite value is at the edge.
    fn place(&self, value: f64) -> f64 {
        in_units(value - self.origin, self.decade).max(self.ends[0]).min(self.ends[1])
    }

    fn labelled(&self, name: &str) -> (String, std::ops::Range<f64>) {
        let shifted = if self.origin == 0.0 {
            name.into()
        } else {
            format!("({name} − {:e})", self.origin)
        };
        let unit = if self.decade == 0 { String::new() } else { format!(" / 1e{}", self.decade) };
        (shifted + &unit, self.ends[0]..self.ends[1])
    }
}

fn block(axes: [&Axis; 2], [x, y]: [[f64; 2]; 2], style: ShapeStyle) -> Rectangle<(f64, f64)> {
    Rectangle::new([0, 1].map(|k| (axes[0].place(x[k]), axes[1].place(y[k]))), style)
}

/// Draws the outer and the inner bounds: rectangles in the complex plane, or bars for ordered
/// eigenvalues. Like [`plot_svg`](super::plot::plot_svg), it illustrates the proof.
///
/// # Errors
/// The drawing library failed.
pub fn plot_ranges_svg(ranges: &Ranges, title: &str) -> Result<String, Error> {
    let both = |range: Range| [range.outer(), range.inner()];
    let bars = |rank: u32| BARS.map(|half| [f64::from(rank) - half, f64::from(rank) + half]);
    let (name, shapes) = match ranges.ordered() {
        Some(all) => (
            "eigenvalue number",
            Vec::from_iter((1..).zip(all).map(|(rank, range)| [both(*range), bars(rank)])),
        ),
        None => ("Im λ", vec![[both(ranges.real_parts()), both(ranges.imaginary_parts())]]),
    };
    let [x, y] =
        [0, 1].map(|k| Axis::around(shapes.iter().flat_map(|shape| shape[k].concat()), PADDING));
    let note = "Blue, outer: no member goes beyond. Orange, inner: some member reaches each side.";
    figure(title, note, [x.labelled("Re λ"), y.labelled(name)], |chart| {
        for (k, colour) in [BLUE_INK, ORANGE_INK].into_iter().enumerate() {
            let sides = shapes.iter().map(|shape| shape.map(|ends| ends[k]));
            for sides in sides.filter(|sides| sides.iter().all(|[low, high]| low <= high)) {
                chart.draw_series(
                    [colour.mix(0.2).filled(), colour.into()]
                        .map(|style| block([&x, &y], sides, style)),
                )?;
            }
        }
        Ok(())
    })
}

/// Draws where the property holds and where it fails. One range is drawn as stripes.
///
/// # Errors
/// The drawing library failed.
pub fn plot_map_svg(map: &Map, title: &str) -> Result<String, Error> {
    let sides = |sides: &[[Number; 2]]| {
        [0, 1].map(|k| {
            sides.get(k).map_or([0.0, 1.0], |side| side.each_ref().map(Number::approximate))
        })
    };
    let parts = Vec::from_iter(map.exact_parts().iter().map(|part| (part.0, sides(&part.1))));
    let [x, y] = [0, 1].map(|k| Axis::around(parts.iter().flat_map(|part| part.1[k]), 0.0));
    let name = |k: usize| map.over().get(k).map_or("", String::as_str);
    let note = "Blue: proved to hold. Red: proved to fail. White: neither.";
    figure(title, note, [x.labelled(name(0)), y.labelled(name(1))], |chart| {
        for (outcome, colour) in [(Outcome::Holds, BLUE_INK), (Outcome::Fails, RED_INK)] {
            let judged = parts.iter().filter(|part| part.0 == outcome);
            chart.draw_series(
                judged.map(|part| block([&x, &y], part.1, colour.mix(0.45).filled())),
            )?;
        }
        Ok(())
    })
}

/// Draws the box of a family with two unknowns, with the parts where the property is proved to
/// hold and to fail. This is a search of its own, in balls, with the budget of `decider`.
///
/// # Errors
/// As for [`Decider::decide`], or if the family does not have two unknowns.
pub fn plot_box_svg(
    decider: &Decider,
    family: &Family,
    property: Property,
    title: &str,
) -> Result<String, Error> {
    let unknowns = Unknowns::new(family)?;
    let count = unknowns.count();
    if count != 2 {
        return Err(Error::value(format!(
            "a plot of the box needs 2 unknowns, and there are {count}"
        )));
    }
    plot_map_svg(&decider.map_of_box(&unknowns, property)?, title)
}
