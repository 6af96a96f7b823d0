//! The spectrum for a human reader.

use std::fmt::{self, Formatter};

use super::digits;
use super::report::ReportBeyond;
use super::words::{at_zero, counted};
use crate::Property;
use crate::eigen::{Method, Region, Spectrum, Stop, meeting};
use crate::robust::Decision;
use crate::scalar::text::{Direction, PrintedDisc, print_bound, print_directed};
use crate::scalar::{Ball, Bound, Float, check_environment};
use crate::{Inconclusive, Products, RigorousScalar, Verdict};

/// Digits of a radius, and the factor by which printing them can enlarge a disc.
const SHORT: (usize, f64) = (3, 1.031);

/// An eigenvalue below this share of the largest may be a zero that was rounded. It guides only advice.
const NEAR_ZERO: f64 = 1e-12;

/// A [`Spectrum`] as text: a sentence on what was proved, the regions, the verdicts, and advice
/// where the proof falls short. Each claim holds for the decimals as printed.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Table<'a, F: Float = f64> {
    spectrum: &'a Spectrum<F>,
    vectors: bool,
    stop: Option<Stop>,
    decisions: &'a [Decision],
}

/// Prints the [`Table`], without vectors.
impl<F: Float> fmt::Display for Spectrum<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Table::new(self).fmt(f)
    }
}

/// The properties that a search over the box can decide.
const PLACES: [Property; 3] = [Property::Invertible, Property::Hurwitz, Property::Schur];

/// The centre and the radius of a ball.
fn cells<F: Float>(ball: &Ball<F>, digits: usize) -> [String; 2] {
    match PrintedDisc::new(ball, digits) {
        Some(disc) => {
            let centre = disc.centre(disc.im == "0");
            [if centre.starts_with('-') { centre } else { format!(" {centre}") }, disc.radius]
        }
        None => ["0".into(), "unbounded".into()],
    }
}

/// Writes rows in aligned columns.
pub(super) fn grid<const N: usize>(f: &mut Formatter<'_>, rows: &[[String; N]]) -> fmt::Result {
    let widths: [usize; N] =
        std::array::from_fn(|c| rows.iter().map(|row| row[c].chars().count()).max().unwrap_or(0));
    for row in rows {
        let padded = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("  {cell}{}", " ".repeat(width - cell.chars().count())));
        writeln!(f, "{}", padded.collect::<String>().trim_end())?;
    }
    Ok(())
}

impl<'a, F: Float> Table<'a, F> {
    /// The table of a spectrum, without vectors.
    pub fn new(spectrum: &'a Spectrum<F>) -> Self {
        Self { spectrum, vectors: false, stop: None, decisions: &[] }
    }

    /// Whether to list eigenvectors and the bases of invariant subspaces too.
    pub fn vectors(self, vectors: bool) -> Self {
        Self { vectors, ..self }
    }

    /// Says why the precision was not raised further, in place of advice to raise it.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Adds decisions about the same members. One that holds for all of them makes its verdict yes.
    pub fn decisions(self, decisions: &'a [Decision]) -> Self {
        Self { decisions, ..self }
    }

    fn verdict(&self, property: Property) -> Verdict {
        let is_proved = self.decisions.iter().any(|decision| decision.proves(property));
        if is_proved { Verdict::Yes } else { self.spectrum.verdict(property) }
    }

    fn headline(&self) -> String {
        let (spectrum, regions) = (self.spectrum, self.spectrum.regions());
        let subject = match (spectrum.is_hermitian(), spectrum.is_pencil()) {
            (false, _) if spectrum.degree.is_some() => "every polynomial in the input",
            (true, _) if spectrum.degree.is_some() => {
                "every polynomial of Hermitian matrices in the input"
            }
            (false, false) => "every matrix in the input",
            (true, false) => "every Hermitian matrix in the input",
            (false, true) => "every pencil in the input",
            (true, true) => "every pencil of Hermitian matrices in the input",
        };
        let order = spectrum.order();
        let kind =
            if regions.iter().all(Region::is_real) { "real eigenvalue" } else { "eigenvalue" };
        let proved: usize = regions.iter().map(Region::count).sum();
        if let Some(beyond) = spectrum.beyond().filter(|beyond| beyond.is_infinite()) {
            return format!(
                "Proved: {subject} has {} in the regions below, and {} infinite.",
                counted(proved, kind),
                beyond.count()
            );
        }
        if let Some(ReportBeyond { count, modulus }) = spectrum.beyond().map(ReportBeyond::new) {
            return format!(
                "Proved: {subject} has {} in the regions below, and {count} infinite or of modulus above {modulus}.",
                counted(proved, kind)
            );
        }
        match regions.len() {
            _ if order == 0 => "The matrix is empty, so it has no eigenvalues.".into(),
            0 => format!("Nothing was proved about the {}.", counted(order, "eigenvalue")),
            _ if !spectrum.is_complete() => {
                format!(
                    "Proved only in part: {subject} has at least {proved} of its {order} eigenvalues in the regions below."
                )
            }
            1 => format!("Proved: {subject} has its {} in the region below.", counted(order, kind)),
            _ if spectrum.is_isolated() => {
                format!("Proved: {subject} has {order} simple {kind}s, one in each disc below.")
            }
            count => format!(
                "Proved: {subject} has its {order} {kind}s in {count} disjoint regions, as counted below."
            ),
        }
    }

    /// Few digits, unless that could make two printed regions touch.
    fn digits(&self) -> usize {
        let crowded = check_environment().is_err()
            || self.spectrum.beyond().is_some()
            || meeting(self.spectrum.regions(), SHORT.1).next().is_some();
        if crowded { digits::REPORT } else { SHORT.0 }
    }

    fn regions(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let digits = self.digits();
        let mut rows = vec![["region", "count", " centre", "radius", ""].map(String::from)];
        for (number, region) in (1usize..).zip(self.spectrum.regions()) {
            for (index, disc) in region.discs().iter().enumerate() {
                let [centre, radius] = cells(disc, digits::to_show_verdicts(disc, digits));
                let unique = region.certificate().map(|certificate| {
                    // The printed centre is this far from the certificate's, at most.
                    let moved = Ball::at(certificate.eigenvalue().centre().clone())
                        - Ball::at(disc.centre().clone());
                    let moved =
                        moved.magnitude().add_up(disc.radius().mul_up(digits::growth(digits)));
                    let radius = certificate.radii().uniqueness_radius().sub_down(moved);
                    format!("unique within {}", print_bound(radius, SHORT.0, Direction::Down))
                });
                let real = Vec::from_iter(
                    region.is_real().then(|| "real".to_owned()).into_iter().chain(unique),
                )
                .join(", ");
                rows.push(match index {
                    0 => [number.to_string(), region.count().to_string(), centre, radius, real],
                    _ => [String::new(), "or".into(), centre, radius, String::new()],
                });
            }
        }
        writeln!(f)?;
        grid(f, &rows)?;
        if let Some(ordered) = self.spectrum.ordered().filter(|_| !self.spectrum.is_isolated()) {
            writeln!(f, "\nThe k-th smallest eigenvalue:")?;
            list(f, "k", ordered, |segment| digits::to_show_verdicts(segment, SHORT.0))?;
        }
        Ok(())
    }

    fn bases(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (number, region) in (1..).zip(self.spectrum.regions()) {
            let Some(basis) = region.basis() else {
                writeln!(f, "\nRegion {number}: no basis was proved.")?;
                continue;
            };
            for (index, column) in (1..).zip(basis.columns()) {
                match region.count() {
                    1 => writeln!(f, "\nRegion {number}, eigenvector:")?,
                    count => writeln!(f, "\nRegion {number}, basis vector {index} of {count}:")?,
                }
                list(f, "row", column, |_| SHORT.0)?;
            }
        }
        Ok(())
    }

    fn failures(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nNot proved (which disproves nothing):")?;
        for failure in self.spectrum.unproved() {
            let [re, im] = [&failure.value().re, &failure.value().im]
                .map(|part| print_directed(part, 6, Direction::Nearest));
            let near = PrintedDisc { re, im, radius: String::new() };
            match failure.reason() {
                Inconclusive::SingularPencil
                | Inconclusive::NoApproximation
                | Inconclusive::OutOfRange => {
                    writeln!(f, "  {}", failure.reason())?;
                }
                reason => writeln!(f, "  near {}: {reason}", near.centre(near.im == "0"))?,
            }
        }
        Ok(())
    }

    /// What to ask where eigenvalues at 0 or ∞ decide a verdict.
    fn other_questions(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let spectrum = self.spectrum;
        match (spectrum.beyond(), spectrum.is_about_finite()) {
            (Some(beyond), true) if !beyond.is_infinite() => f.write_str("\nThe large eigenvalues are not proved to be infinite, so the verdicts still count them.")?,
            (Some(_), true) => f.write_str("\nThe verdicts are about the finite eigenvalues.")?,
            (Some(beyond), false) if beyond.is_infinite() => f.write_str("\nThe verdicts count the infinite eigenvalues. --finite leaves them out.")?,
            _ => {}
        }
        let hulls =
            Vec::from_iter(spectrum.regions().iter().map(|region| (region.hull(), region.count())));
        let noise = F::Bound::largest(hulls.iter().map(|(hull, _)| hull.magnitude()))
            .mul_up(Bound::new(NEAR_ZERO));
        let near_zero = hulls
            .iter()
            .filter(|(hull, _)| hull.magnitude() <= noise)
            .map(|(_, count)| count)
            .sum::<usize>();
        let (zeros, except) = (spectrum.zeros(), near_zero.max(spectrum.zeros()));
        let is_in_the_way = except > 0
            && except < spectrum.total()
            && spectrum.hurwitz() != Verdict::Yes
            && spectrum.hurwitz_except(except) != Verdict::No;
        if is_in_the_way {
            write!(
                f,
                "\n{}. For the others, ask `radiipol decide hurwitz --except {except}`.",
                at_zero(zeros, except)
            )?;
        }
        Ok(())
    }

    fn advice(&self) -> Option<&'static str> {
        let spectrum = self.spectrum;
        let failed = |reason| spectrum.unproved().iter().any(|failure| failure.reason() == reason);
        let is_open =
            |region: &Region<F>| region.count() > 1 && region.hull().radius() != F::Bound::ZERO;
        let is_lost = !spectrum.is_complete() && spectrum.beyond().is_none();
        let is_unsettled =
            !spectrum.is_settled() && (is_lost || spectrum.regions().iter().any(is_open));
        if failed(Inconclusive::SingularPencil) && spectrum.wide {
            Some(
                "B may have a singular member. Try narrower entries, and --method auto.\n`radiipol decide` and `radiipol range` are sharper, with --finite if B is always singular.",
            )
        } else if failed(Inconclusive::SingularPencil) {
            Some(
                "B may be singular, or the whole pencil. Try --method auto, or a higher --precision.",
            )
        } else if failed(Inconclusive::OutOfRange) {
            Some("Scale the matrix down, or use --precision, whose numbers have a far wider range.")
        } else if !spectrum.is_complete() && spectrum.method() != Method::Auto {
            Some("Try --method auto, which also encloses multiple eigenvalues and wide input.")
        } else if is_unsettled && spectrum.wide {
            Some(
                "Some eigenvalues were not separated. They may be multiple, or the entries too wide to tell.\n\
                 For wide entries, `radiipol decide` and `radiipol range` are sharper.",
            )
        } else if spectrum.wide
            && PLACES.iter().any(|property| spectrum.verdict(*property) == Verdict::Unknown)
        {
            Some(
                "`radiipol decide` may settle what is unknown, with a proof or a member that fails.",
            )
        } else if is_unsettled {
            Some(
                "Some eigenvalues were not separated. They may be multiple, or the precision too low to tell.\n\
                 Try --precision auto.",
            )
        } else if !spectrum.is_decided() && !spectrum.wide && spectrum.is_complete() {
            Some("More precision may decide the rest: try --precision auto.")
        } else {
            None
        }
    }
}

/// Writes numbered balls.
fn list<F: Float>(
    f: &mut Formatter<'_>,
    label: &str,
    balls: &[Ball<F>],
    digits: impl Fn(&Ball<F>) -> usize,
) -> fmt::Result {
    let rows = (1usize..).zip(balls).map(|(number, ball)| {
        let [centre, radius] = cells(ball, digits(ball));
        [number.to_string(), centre, radius]
    });
    grid(
        f,
        &Vec::from_iter(
            std::iter::once([label, " centre", "radius"].map(String::from)).chain(rows),
        ),
    )
}

impl<F: Float> fmt::Display for Table<'_, F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let spectrum = self.spectrum;
        writeln!(f, "{}", self.headline())?;
        if !spectrum.regions().is_empty() {
            self.regions(f)?;
        }
        if self.vectors {
            self.bases(f)?;
        }
        if !spectrum.unproved().is_empty() {
            self.failures(f)?;
        }
        let inertia = spectrum.inertia();
        write!(
            f,
            "\nsimple: {}   diagonalizable: {}   invertible: {}   Hurwitz stable: {}   Schur stable: {}\n\
             real parts: {} negative, {} positive, {}{} undecided{}",
            spectrum.simple(),
            spectrum.diagonalizable(),
            self.verdict(Property::Invertible),
            self.verdict(Property::Hurwitz),
            self.verdict(Property::Schur),
            inertia.negative,
            inertia.positive,
            if inertia.zero() > 0 { format!("{} zero, ", inertia.zero()) } else { String::new() },
            inertia.undecided - inertia.zero(),
            if self.decisions.is_empty() { "" } else { " by the regions" },
        )?;
        let mut discs = spectrum
            .ordered()
            .map_or_else(
                || Vec::from_iter(spectrum.regions().iter().flat_map(Region::discs)),
                Vec::from_iter,
            )
            .into_iter();
        if spectrum.is_exact() {
            write!(
                f,
                "\nThe verdicts use the exact characteristic polynomial as well as the discs."
            )?;
        } else if spectrum.invertible() == Verdict::Yes && !discs.all(Ball::is_certainly_nonzero) {
            write!(f, "\nA disc holds 0, but a separate test shows that 0 is no eigenvalue.")?;
        }
        self.other_questions(f)?;
        if spectrum.products() == Products::Plain {
            write!(
                f,
                "\nThe operators of the backend {} formed all products.",
                spectrum.backend()
            )?;
        }
        for decision in self.decisions {
            write!(f, "\n\nThe regions could not tell, so the box was searched.\n{decision}")?;
        }
        match (self.stop, self.advice().filter(|_| self.decisions.is_empty())) {
            (Some(Stop::Multiple), _) if spectrum.is_settled() => {
                write!(
                    f,
                    "\n\nStopped at {}: each region holds one value, as often as its count.",
                    spectrum.precision()
                )
            }
            (Some(stop), _) => write!(f, "\n\nStopped at {}: {stop}.", spectrum.precision()),
            (None, Some(advice)) => write!(f, "\n\n{advice}"),
            (None, None) => Ok(()),
        }
    }
}
