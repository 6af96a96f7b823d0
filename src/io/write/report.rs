//! The report: a spectrum as plain data, in decimals.

#[cfg(feature = "serde")]
use serde::{Deserialize, Serialize};

use super::decision::DecisionReport;
use super::digits;
use super::format::FORMAT;
use crate::contraction::RadiiPolynomials;
use crate::eigen::{Beyond, Inertia, PairCertificate, Region, Spectrum, Stop, Verdict};
use crate::robust::Decision;
use crate::scalar::text::{Direction, PrintedDisc, print_bound, print_directed};
use crate::scalar::{Ball, Bound, Float};
use crate::{Products, Property};

/// The digits of a certificate. The second try serves one whose two radii nearly coincide.
const CERTIFICATE_DIGITS: [usize; 2] = [8, 15];
/// No radius of uniqueness is printed above 2 to this power, so that its exponent can be read back.
const UNIQUENESS_BITS: i64 = 1 << 17;

/// A [`Spectrum`] as plain data. Each claim holds for the decimals as printed.
///
/// With the `serde` feature it is the JSON report. A report that was loaded from a file is only
/// somebody's statement: nothing turns it back into a [`Spectrum`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct Report {
    /// The version of the format: 1. Loading refuses a later one.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "super::format::known"))]
    pub format: u32,
    /// The order of the matrix.
    pub order: usize,
    /// The name of the backend.
    pub backend: String,
    /// The name of the method.
    pub method: String,
    /// What formed the enclosing products. A stored report may not say.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub products: Option<Products>,
    /// The working precision in bits.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub precision: Option<u32>,
    /// Why the precision was not raised further, if it was chosen automatically.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub precision_stop: Option<Stop>,
    /// Whether the claims are about the Hermitian members.
    #[cfg_attr(feature = "serde", serde(default))]
    pub hermitian: bool,
    /// Whether the eigenvalues are those of a pencil. A stored report may not say.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub pencil: Option<bool>,
    /// The degree, if they are those of a polynomial. The `order` is then their number.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub degree: Option<usize>,
    /// Whether the verdicts and the inertia are about the finite eigenvalues alone.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "std::ops::Not::not"))]
    pub finite: bool,
    /// Every member has the eigenvalue 0 at least this often, if that is proved.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub zero: Option<usize>,
    /// Every member has exactly this many infinite eigenvalues, if all that are `beyond` are proved to be.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub infinite: Option<usize>,
    /// Whether the counts add up to the order.
    pub complete: bool,
    /// The pairwise disjoint regions.
    pub regions: Vec<ReportRegion>,
    /// For Hermitian members, a disc for the k-th smallest eigenvalue, for each k.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub ordered: Option<Vec<ReportDisc>>,
    /// For a B that may be singular, the eigenvalues without a region.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub beyond: Option<ReportBeyond>,
    /// The approximations that failed.
    pub unproved: Vec<ReportUnproved>,
    /// The answers about all members.
    pub verdicts: ReportVerdicts,
    /// The eigenvalues counted by the sign of their real part.
    pub inertia: Inertia,
    /// The searches that went on where the regions left a verdict unknown.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub decisions: Vec<DecisionReport>,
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

/// A [`PairCertificate`] in a [`Report`]. It is about the printed centres of the region's disc and
/// eigenvector, and Y + Z₀ r + Z₁ r² < r holds for the printed numbers at both radii.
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
    /// Proves the inequalities again, for bounds that are at least the printed ones. The
    /// polynomials are convex, so they are negative at any decimal between the two new radii.
    fn new<F: Float>(certificate: &PairCertificate<F>, digits: usize) -> Option<Self> {
        let (old, growth) = (certificate.radii(), digits::growth::<F::Bound>(digits));
        let grow = |bound: F::Bound| bound.add_up(bound.mul_up(growth));
        let grow_all = |bounds: &[F::Bound]| bounds.iter().copied().map(grow).collect();
        let (y, z) = (old.polynomials().y(), old.polynomials().z());
        let new =
            RadiiPolynomials::from_bounds(grow_all(y), vec![grow_all(&z[0]), grow_all(&z[1])])
                .valid_up_to(
                    old.uniqueness_radius().smaller(F::Bound::ONE.scale_up(UNIQUENESS_BITS)),
                )
                .prove()
                .ok()?;
        let print_up = |bound: &F::Bound| print_bound(*bound, digits, Direction::Up);
        (grow(grow(new.existence_radius())) <= new.uniqueness_radius()).then(|| Self {
            fixed: certificate.fixed_component(),
            existence_radius: print_up(&new.existence_radius()),
            uniqueness_radius: print_bound(new.uniqueness_radius(), digits, Direction::Down),
            y: y.iter().map(print_up).collect(),
            z0: z[0].iter().map(print_up).collect(),
            z1: z[1].iter().map(print_up).collect(),
        })
    }
}

/// A [`Beyond`] in a [`Report`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(Serialize, Deserialize))]
#[non_exhaustive]
pub struct ReportBeyond {
    /// The number of eigenvalues that are infinite or larger in modulus.
    pub count: usize,
    /// That modulus, rounded down.
    pub modulus: String,
}

impl ReportBeyond {
    pub(super) fn new<F: Float>(beyond: &Beyond<F>) -> Self {
        Self {
            count: beyond.count(),
            modulus: print_bound(beyond.modulus(), digits::REPORT, Direction::Down),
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

impl ReportDisc {
    fn new<F: Float>(ball: &Ball<F>, digits: usize) -> Self {
        match PrintedDisc::new(ball, digits) {
            Some(PrintedDisc { re, im, radius }) => Self { re, im, radius },
            None => Self { re: "0".into(), im: "0".into(), radius: "Infinity".into() },
        }
    }

    /// The disc with every digit of its centre.
    fn unmoved<F: Float>(ball: &Ball<F>, digits: usize) -> Self {
        let radius = Self::new(&Ball::<F>::segment(F::zero(), ball.radius()), digits).radius;
        Self { radius, ..Self::new(&Ball::at(ball.centre().clone()), digits) }
    }
}

fn eigenvalue_discs<F: Float>(balls: &[Ball<F>]) -> Vec<ReportDisc> {
    let print = |ball| ReportDisc::new(ball, digits::to_show_verdicts(ball, digits::REPORT));
    balls.iter().map(print).collect()
}

impl ReportRegion {
    /// A region with a certificate is printed about the certificate's own centre, which a proof of
    /// realness may have moved since. That keeps the regions disjoint if `all_certified`.
    fn new<F: Float>(region: &Region<F>, vectors: bool, all_certified: bool) -> Self {
        let certified = region.certificate().and_then(|certificate| {
            let disc = certificate.eigenvalue();
            let is_usable = all_certified || disc.centre() == region.discs()[0].centre();
            is_usable.then_some((certificate, disc))
        });
        let (certificate, disc) = certified.unzip();
        let certificate = certificate.and_then(|certificate| {
            CERTIFICATE_DIGITS
                .iter()
                .find_map(|digits| ReportCertificate::new(certificate, *digits))
        });
        let print = if disc.is_some() { ReportDisc::unmoved } else { ReportDisc::new };
        let column = |balls: &[Ball<F>]| balls.iter().map(|x| print(x, digits::REPORT)).collect();
        let basis = region.basis().filter(|_| vectors);
        Self {
            count: region.count(),
            real: region.is_real(),
            discs: match disc {
                Some(disc) => vec![print(&disc, digits::to_show_verdicts(&disc, digits::REPORT))],
                None => eigenvalue_discs(region.discs()),
            },
            basis: basis.map(|basis| basis.columns().map(column).collect()),
            certificate,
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

    /// Adds a decision about the same members. If it holds for all of them, its verdict becomes yes.
    pub fn add_decision(&mut self, decision: &Decision) {
        let ReportVerdicts { invertible, hurwitz, schur, .. } = &mut self.verdicts;
        let verdicts = [
            (Property::Invertible, invertible),
            (Property::Hurwitz, hurwitz),
            (Property::Schur, schur),
        ];
        for (_, verdict) in verdicts.into_iter().filter(|named| decision.proves(named.0)) {
            *verdict = Verdict::Yes;
        }
        self.decisions.push(DecisionReport::new(decision));
    }

    fn build<F: Float>(spectrum: &Spectrum<F>, vectors: bool) -> Self {
        let all_certified = spectrum.regions().iter().all(|region| region.certificate().is_some());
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
            products: Some(spectrum.products()),
            precision: Some(spectrum.precision().bits()),
            precision_stop: None,
            hermitian: spectrum.is_hermitian(),
            pencil: Some(spectrum.is_pencil()),
            degree: spectrum.degree,
            finite: spectrum.is_about_finite(),
            zero: Some(spectrum.zeros()).filter(|zeros| *zeros > 0),
            infinite: spectrum.beyond().filter(|beyond| beyond.is_infinite()).map(Beyond::count),
            complete: spectrum.is_complete(),
            regions: spectrum
                .regions()
                .iter()
                .map(|region| ReportRegion::new(region, vectors, all_certified))
                .collect(),
            ordered: spectrum.ordered().map(eigenvalue_discs),
            beyond: spectrum.beyond().map(ReportBeyond::new),
            unproved: unproved.collect(),
            verdicts: ReportVerdicts {
                simple: spectrum.simple(),
                diagonalizable: spectrum.diagonalizable(),
                invertible: spectrum.invertible(),
                hurwitz: spectrum.hurwitz(),
                schur: spectrum.schur(),
            },
            inertia: spectrum.inertia(),
            decisions: Vec::new(),
        }
    }
}
