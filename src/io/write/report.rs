//! The report: a spectrum as plain data, in decimals.

#[cfg(feature = "serde")]
use serde::{Deserialize, Serialize};

use crate::eigen::{Inertia, PairCertificate, Region, Spectrum, Stop, Verdict};
use crate::scalar::text::{Direction, PrintedDisc, print_bound, print_directed};
use crate::scalar::{Ball, Float};

const FORMAT: u32 = 1;
/// Digits of a radius. Printing then widens a disc by less than 0.003%.
pub(super) const DIGITS: usize = 6;

/// A [`Spectrum`] as plain data. Each claim holds for the decimals as printed.
///
/// With the `serde` feature it is the JSON report. A report that was loaded from a file is only
/// somebody's statement: nothing turns it back into a [`Spectrum`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct Report {
    /// The version of the format: 1. Loading refuses a later one.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "known_format"))]
    pub format: u32,
    /// The order of the matrix.
    pub order: usize,
    /// The name of the backend.
    pub backend: String,
    /// The name of the method.
    pub method: String,
    /// The working precision in bits.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub precision: Option<u32>,
    /// Why the precision was not raised further, if it was chosen automatically.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub precision_stop: Option<Stop>,
    /// Whether the claims are about the Hermitian members.
    #[cfg_attr(feature = "serde", serde(default))]
    pub hermitian: bool,
    /// Whether the counts add up to the order.
    pub complete: bool,
    /// The pairwise disjoint regions.
    pub regions: Vec<ReportRegion>,
    /// For Hermitian members, a disc for the k-th smallest eigenvalue, for each k.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub ordered: Option<Vec<ReportDisc>>,
    /// The approximations that failed.
    pub unproved: Vec<ReportUnproved>,
    /// The answers about all members.
    pub verdicts: ReportVerdicts,
    /// The eigenvalues counted by the sign of their real part.
    pub inertia: Inertia,
}

/// A [`Region`] in a [`Report`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct ReportRegion {
    /// The number of eigenvalues.
    pub count: usize,
    /// Whether they are proved real.
    pub real: bool,
    /// The discs whose union holds them.
    pub discs: Vec<ReportDisc>,
    /// The columns that hold a basis of the invariant subspace, if one was asked for and proved.
    pub basis: Option<Vec<Vec<ReportDisc>>>,
    /// The bounds behind a region of the paper's method.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub certificate: Option<ReportCertificate>,
}

/// A [`PairCertificate`] in a [`Report`]. The radii are about the unrounded approximation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct ReportCertificate {
    /// The index of the fixed component, from 0.
    pub fixed: usize,
    /// The existence radius, rounded up.
    pub existence_radius: String,
    /// The uniqueness radius, rounded down.
    pub uniqueness_radius: String,
    /// Y, rounded up.
    pub y: Vec<String>,
    /// Z₀, rounded up.
    pub z0: Vec<String>,
    /// Z₁, rounded up.
    pub z1: Vec<String>,
}

impl ReportCertificate {
    fn new<F: Float>(certificate: &PairCertificate<F>) -> Self {
        let print = |bound, direction| print_bound(bound, DIGITS + 2, direction);
        let all =
            |bounds: &[F::Bound]| bounds.iter().map(|bound| print(*bound, Direction::Up)).collect();
        let (radii, polynomials) = (certificate.radii(), certificate.radii().polynomials());
        Self {
            fixed: certificate.fixed_component(),
            existence_radius: print(radii.existence_radius(), Direction::Up),
            uniqueness_radius: print(radii.uniqueness_radius(), Direction::Down),
            y: all(polynomials.y()),
            z0: all(&polynomials.z()[0]),
            z1: all(&polynomials.z()[1]),
        }
    }
}

/// A closed disc in decimals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct ReportDisc {
    /// The real part of the centre.
    pub re: String,
    /// The imaginary part of the centre.
    pub im: String,
    /// The radius.
    pub radius: String,
}

/// An approximation that failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct ReportUnproved {
    /// Its real part.
    pub re: String,
    /// Its imaginary part.
    pub im: String,
    /// Why, in words.
    pub reason: String,
}

/// The verdicts of a [`Spectrum`], under the names of its methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct ReportVerdicts {
    /// All eigenvalues are simple.
    pub simple: Verdict,
    /// There is a basis of eigenvectors.
    pub diagonalizable: Verdict,
    /// Zero is not an eigenvalue.
    pub invertible: Verdict,
    /// All real parts are negative.
    pub hurwitz: Verdict,
    /// All moduli are below 1.
    pub schur: Verdict,
}

#[cfg(feature = "serde")]
fn known_format<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        FORMAT => Ok(FORMAT),
        other => Err(serde::de::Error::custom(format!(
            "the report has format {other}, and this version reads format {FORMAT}"
        ))),
    }
}

fn discs<F: Float>(balls: &[Ball<F>]) -> Vec<ReportDisc> {
    let disc = |ball| match PrintedDisc::new(ball, DIGITS) {
        Some(PrintedDisc { re, im, radius }) => ReportDisc { re, im, radius },
        None => ReportDisc { re: "0".into(), im: "0".into(), radius: "Infinity".into() },
    };
    balls.iter().map(disc).collect()
}

impl ReportRegion {
    fn new<F: Float>(region: &Region<F>, vectors: bool) -> Self {
        Self {
            count: region.count(),
            real: region.is_real(),
            discs: discs(region.discs()),
            basis: region
                .basis()
                .filter(|_| vectors)
                .map(|basis| basis.columns().map(discs).collect()),
            certificate: region.certificate().map(ReportCertificate::new),
        }
    }
}

impl Report {
    /// The report of a spectrum, with any bases that it has.
    pub fn new<F: Float>(spectrum: &Spectrum<F>) -> Self {
        Self::build(spectrum, true)
    }

    /// The report of a spectrum without its bases, which take O(n²) space.
    pub fn without_vectors<F: Float>(spectrum: &Spectrum<F>) -> Self {
        Self::build(spectrum, false)
    }

    fn build<F: Float>(spectrum: &Spectrum<F>, vectors: bool) -> Self {
        let near = |part: &F| print_directed(part, 16, Direction::Nearest);
        let unproved = spectrum.unproved().iter().map(|failure| ReportUnproved {
            re: near(&failure.value().re),
            im: near(&failure.value().im),
            reason: failure.reason().to_string(),
        });
        Self {
            format: FORMAT,
            order: spectrum.order(),
            backend: spectrum.backend().into(),
            method: spectrum.method().to_string(),
            precision: Some(spectrum.precision().bits()),
            precision_stop: None,
            hermitian: spectrum.is_hermitian(),
            complete: spectrum.is_complete(),
            regions: spectrum
                .regions()
                .iter()
                .map(|region| ReportRegion::new(region, vectors))
                .collect(),
            ordered: spectrum.ordered().map(discs),
            unproved: unproved.collect(),
            verdicts: ReportVerdicts {
                simple: spectrum.simple(),
                diagonalizable: spectrum.diagonalizable(),
                invertible: spectrum.invertible(),
                hurwitz: spectrum.hurwitz(),
                schur: spectrum.schur(),
            },
            inertia: spectrum.inertia(),
        }
    }
}
