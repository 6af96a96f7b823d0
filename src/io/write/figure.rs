//! The frame of every plot: a title, a note and two axes, as SVG.

use std::ops::Range;

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::{Error, ErrorKind};

/// The side of the square of axes, in pixels.
pub(super) const SIDE: u32 = 600;
const MARGIN: u32 = 24;
const LABELS: u32 = 64;
const CAPTION: u32 = 56;
pub(super) const BLUE_INK: RGBColor = RGBColor(31, 102, 172);
pub(super) const ORANGE_INK: RGBColor = RGBColor(204, 102, 0);
pub(super) const RED_INK: RGBColor = RGBColor(178, 24, 43);

pub(super) type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(super) type Drawn = Result<(), Box<dyn std::error::Error>>;

/// The power of ten in whose units numbers up to this size are drawn.
pub(super) fn decade(size: f64) -> i32 {
    if size == 0.0 || (0.01..1e4).contains(&size) { 0 } else { size.log10().floor() as i32 }
}

/// The value in units of 10^`decade`, in two steps that cannot overflow.
pub(super) fn in_units(value: f64, decade: i32) -> f64 {
    value * 10f64.powi(-decade / 2) * 10f64.powi(decade / 2 - decade)
}

/// The label of a tick, without the noise of its last digits or the sign of a zero.
fn tick(value: &f64) -> String {
    ((value * 1e6).round() / 1e6 + 0.0).to_string()
}

/// A plot with two labelled axes, of which the second is left out if it has no name.
/// The title is plain text, whatever it contains.
pub(super) fn figure(
    title: &str,
    note: &str,
    [x, y]: [(String, Range<f64>); 2],
    content: impl FnOnce(&mut Chart<'_, '_>) -> Drawn,
) -> Result<String, Error> {
    // XML cannot hold these characters even when they are escaped.
    let printable = |c: char| {
        if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { c }
    };
    let title = String::from_iter(title.chars().map(printable));
    let draw = |svg: &mut String| -> Drawn {
        let (width, left) = (SIDE + 2 * MARGIN + LABELS, (MARGIN + LABELS) as i32);
        let area = SVGBackend::with_string(svg, (width, width + CAPTION)).into_drawing_area();
        area.fill(&WHITE)?;
        let (top, below) = area.split_vertically(CAPTION);
        top.draw_text(&title, &("sans-serif", 24).into_text_style(&top), (left, 16))?;
        top.draw_text(note, &("sans-serif", 15).into_text_style(&top), (left, 44))?;
        let mut chart = ChartBuilder::on(&below)
            .margin(MARGIN)
            .x_label_area_size(LABELS)
            .y_label_area_size(LABELS)
            .build_cartesian_2d(x.1, y.1)?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.08)).label_style(("sans-serif", 17));
        if y.0.is_empty() {
            mesh.disable_y_axis().disable_y_mesh();
        }
        mesh.x_label_formatter(&tick).y_label_formatter(&tick).x_desc(x.0).y_desc(y.0).draw()?;
        content(&mut chart)?;
        Ok(area.present()?)
    };
    let mut svg = String::new();
    draw(&mut svg).map_err(|error| Error::new(ErrorKind::Io, error.to_string()))?;
    Ok(svg)
}
