//! Regions of the complex plane that hold eigenvalues, and what follows from their being disjoint.

use std::cmp::Ordering;

use super::PairCertificate;
use crate::matrix::Matrix;
use crate::scalar::{Ball, Bound, Float, RigorousScalar, distance_down};

/// Regions count as disjoint only if they stay so with their radii this many times larger. The
/// margin pays for printing them in decimals.
pub(super) const MARGIN: f64 = 1.0 + 1.0 / 4096.0;

/// A union of closed discs in which every member of the matrix has at least [`count`](Self::count)
/// eigenvalues, with algebraic multiplicity. In a complete [`Spectrum`](super::Spectrum) it has
/// exactly that many.
#[derive(Clone, Debug, PartialEq)]
pub struct Region<F: Float = f64> {
    /// Never empty. A segment claims that the eigenvalues in its disc are real.
    pub(in crate::eigen::proof) discs: Vec<Ball<F>>,
    pub(in crate::eigen::proof) count: usize,
    pub(in crate::eigen::proof) basis: Option<Matrix<Ball<F>>>,
    pub(in crate::eigen::proof) left: Option<Vec<Ball<F>>>,
    pub(in crate::eigen::proof) certificate: Option<Box<PairCertificate<F>>>,
}

impl<F: Float> Region<F> {
    pub(in crate::eigen::proof) fn new(discs: Vec<Ball<F>>, count: usize) -> Self {
        Self { discs, count, basis: None, left: None, certificate: None }
    }

    /// The discs; usually one.
    pub fn discs(&self) -> &[Ball<F>] {
        &self.discs
    }

    /// The number of eigenvalues.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether those eigenvalues are proved real.
    pub fn is_real(&self) -> bool {
        self.discs.iter().all(Ball::is_segment)
    }

    /// One ball that covers the region.
    pub fn hull(&self) -> Ball<F> {
        let [first, _, ..] = &self.discs[..] else { return self.discs[0].clone() };
        let middle = |part: fn(&Ball<F>) -> &F| {
            let range = (part(first), part(first));
            let (low, high) = self.discs.iter().map(part).fold(range, |(low, high), x| {
                (if x < low { x } else { low }, if x > high { x } else { high })
            });
            low.scale(-1).0 + high.scale(-1).0
        };
        let centre = num_complex::Complex::new(
            middle(|disc| &disc.centre().re),
            middle(|disc| &disc.centre().im),
        );
        let radius = F::Bound::largest(
            self.discs.iter().map(|disc| (disc.clone() - Ball::at(centre.clone())).magnitude()),
        );
        Ball::new(centre, radius, self.is_real())
    }

    /// For every member, [`count`](Self::count) independent columns in this matrix span the
    /// invariant subspace of those eigenvalues. `None` if it was not asked for or not proved. For a polynomial,
    /// they span a space that holds the eigenvectors.
    pub fn basis(&self) -> Option<&Matrix<Ball<F>>> {
        self.basis.as_ref()
    }

    /// The [`basis`](Self::basis) of a region with one eigenvalue. One component is exact and fixes
    /// the scale. From [`eig`](crate::eig) it is 1, at the largest component.
    pub fn eigenvector(&self) -> Option<&[Ball<F>]> {
        self.basis.as_ref().filter(|_| self.count == 1).map(Matrix::as_slice)
    }

    /// For a region with one eigenvalue λ, a vector w with wᴴ A = λ wᴴ B and one exact component,
    /// if [`Solver::left_vectors`](crate::Solver::left_vectors) asked for it and it was proved.
    pub fn left_eigenvector(&self) -> Option<&[Ball<F>]> {
        self.left.as_deref()
    }

    /// The bounds and radii behind a region that [`Method::Radii`](super::Method::Radii) proved.
    pub fn certificate(&self) -> Option<&PairCertificate<F>> {
        self.certificate.as_deref()
    }

    /// Whether the regions might meet once their radii are multiplied by `factor`.
    fn meets_within(&self, other: &Self, factor: f64) -> bool {
        let factor = F::Bound::new(factor);
        self.discs.iter().any(|a| other.discs.iter().any(|b| !are_apart(a, b, factor)))
    }

    /// Whether the regions might meet, margin included.
    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.meets_within(other, MARGIN)
    }

    /// The region of the conjugate eigenvalues, for a problem that is its own conjugate.
    pub(in crate::eigen::proof) fn conj(&self) -> Self {
        let basis = self.basis.as_ref().map(|basis| basis.map(Ball::conj));
        Self { basis, ..Self::new(self.discs.iter().map(Ball::conj).collect(), self.count) }
    }

    pub(in crate::eigen::proof) fn is_bounded(&self) -> bool {
        self.discs.iter().all(Ball::is_bounded)
    }

    /// Keeps the real parts of the discs, for eigenvalues that are known to be real.
    pub(in crate::eigen::proof) fn make_real(&mut self) {
        self.discs.iter_mut().for_each(|disc| *disc = disc.real_part());
    }

    /// Orders regions by the real and then the imaginary part of their first centre.
    pub(in crate::eigen::proof) fn compare(&self, other: &Self) -> Ordering {
        compare_centres(&self.discs[0], &other.discs[0])
    }
}

/// The pairs of regions that might meet once their radii are multiplied by `factor`, at most 2.
/// Only those whose shadows on the real axis overlap are compared.
pub(crate) fn meeting<F: Float>(
    regions: &[Region<F>],
    factor: f64,
) -> impl Iterator<Item = (usize, usize)> {
    let shadow = |(index, region): (usize, &Region<F>)| {
        let discs = region.discs.iter().map(|disc| disc.inflate(disc.radius()).to_binary64());
        let ends = discs.map(|disc| (disc.lower(), disc.upper()));
        (
            ends.fold((f64::INFINITY, f64::NEG_INFINITY), |all, one| {
                (all.0.min(one.0), all.1.max(one.1))
            }),
            index,
        )
    };
    let mut shadows: Vec<_> = regions.iter().enumerate().map(shadow).collect();
    shadows.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    let (mut first, mut second) = (0, 0);
    let candidates = std::iter::from_fn(move || {
        second += 1;
        while shadows.get(second).is_none_or(|later| later.0.0 > shadows[first].0.1) {
            (first, second) = (first + 1, first + 2);
            shadows.get(second)?;
        }
        Some((shadows[first].1, shadows[second].1))
    });
    candidates.filter(move |&(a, b)| regions[a].meets_within(&regions[b], factor))
}

pub(super) fn compare_centres<F: Float>(a: &Ball<F>, b: &Ball<F>) -> Ordering {
    let (a, b) = (a.centre(), b.centre());
    (&a.re, &a.im).partial_cmp(&(&b.re, &b.im)).unwrap_or(Ordering::Equal)
}

/// Whether the discs are certainly disjoint with their radii multiplied by `factor`.
#[inline]
fn are_apart<F: Float>(a: &Ball<F>, b: &Ball<F>, factor: F::Bound) -> bool {
    let reach = a.radius().add_up(b.radius()).mul_up(factor);
    let across = distance_down(&a.centre().re, &b.centre().re);
    across > reach || across.hypot_down(distance_down(&a.centre().im, &b.centre().im)) > reach
}
