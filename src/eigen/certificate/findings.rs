//! What has been proved so far about one problem.

use std::ops::Deref;
use std::sync::Arc;

use num_complex::Complex;

use super::partition::{Partition, total_width};
use super::region::Region;
use crate::Inconclusive;
use crate::scalar::{Ball, Float, RigorousScalar};

/// What is known of a problem before any eigenvalue is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Traits {
    pub order: usize,
    pub pencil: bool,
    /// Every member is real.
    pub real: bool,
    /// Only Hermitian members count. The centres are Hermitian and the radii symmetric.
    pub hermitian: bool,
    /// All eigenvalues are real, and there is a basis of eigenvectors.
    pub definite: bool,
}

/// The identity of a problem. Two subjects are equal only if one is a clone of the other.
#[derive(Clone, Debug)]
pub(crate) struct Subject(Arc<Traits>);

impl Subject {
    pub(in crate::eigen::proof) fn new(traits: Traits) -> Self {
        Self(Arc::new(traits))
    }
}

impl PartialEq for Subject {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Deref for Subject {
    type Target = Traits;

    fn deref(&self) -> &Traits {
        &self.0
    }
}

/// An approximate eigenvalue that could not be proved. It claims nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Unproved<F = f64> {
    value: Complex<F>,
    reason: Inconclusive,
}

impl<F: Float> Unproved<F> {
    /// An approximation that is not finite is replaced by zero.
    pub(in crate::eigen::proof) fn new(value: Complex<F>, reason: Inconclusive) -> Self {
        Self { value: Ball::at(value).centre().clone(), reason }
    }

    /// The approximation; zero if there was none, or if it is out of range.
    pub fn value(&self) -> &Complex<F> {
        &self.value
    }

    /// Why the proof did not go through.
    pub fn reason(&self) -> Inconclusive {
        self.reason
    }
}

/// The eigenvalues of a pencil that have no region, because B may be singular.
///
/// Every member is a regular pencil, and has exactly [`count`](Self::count) eigenvalues that are
/// infinite or larger in modulus than [`modulus`](Self::modulus). The regions lie within that modulus.
#[derive(Clone, Debug, PartialEq)]
pub struct Beyond<F: Float = f64> {
    pub(in crate::eigen::proof) count: usize,
    pub(in crate::eigen::proof) modulus: F::Bound,
    pub(in crate::eigen::proof) is_infinite: bool,
}

impl<F: Float> Beyond<F> {
    /// The number of eigenvalues.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether all of them are proved to be infinite.
    pub fn is_infinite(&self) -> bool {
        self.is_infinite
    }

    /// A positive number below the modulus of each.
    pub fn modulus(&self) -> F::Bound {
        self.modulus
    }
}

/// What is known of the eigenvalues of exact input, beyond their regions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exactly {
    pub distinct: usize,

    pub diagonalizable: bool,
    /// At least this many lie on the unit circle.
    pub on_circle: usize,
}

/// Claims about every member of one problem. A theorem ignores findings about another.
#[derive(Clone, Debug)]
#[must_use]
pub(crate) struct Findings<F: Float> {
    pub(in crate::eigen::proof) subject: Subject,
    /// Disjoint. Unless there are none or some are `beyond`, B is invertible.
    pub(in crate::eigen::proof) regions: Vec<Region<F>>,
    pub(in crate::eigen::proof) unproved: Vec<Unproved<F>>,
    /// A segment for the k-th smallest eigenvalue, for each k.
    pub(in crate::eigen::proof) ordered: Option<Vec<Ball<F>>>,
    pub(in crate::eigen::proof) beyond: Option<Beyond<F>>,
    pub(in crate::eigen::proof) exactly: Option<Exactly>,
    /// A is proved invertible apart from its eigenvalues.
    pub(in crate::eigen::proof) invertible: bool,
    /// At least this many eigenvalues are 0, and this many on the imaginary axis.
    pub(in crate::eigen::proof) zeros: usize,
    pub(in crate::eigen::proof) on_axis: usize,
    /// The verdicts are about the finite eigenvalues.
    pub(in crate::eigen::proof) only_finite: bool,
}

impl<F: Float> Findings<F> {
    /// No claim.
    pub fn none(subject: &Subject) -> Self {
        let (regions, unproved) = (Vec::new(), Vec::new());
        Self {
            subject: subject.clone(),
            regions,
            unproved,
            ordered: None,
            beyond: None,
            exactly: None,
            invertible: false,
            zeros: 0,
            on_axis: 0,
            only_finite: false,
        }
    }

    /// No claim, for this reason.
    pub fn failure(subject: &Subject, reason: Inconclusive) -> Self {
        Self { unproved: vec![Unproved::new(num_traits::zero(), reason)], ..Self::none(subject) }
    }

    pub(in crate::eigen::proof) fn of(subject: &Subject, partition: Partition<F>) -> Self {
        Self { regions: partition.into_regions(), ..Self::none(subject) }
    }

    /// The same findings if they are about this subject, and otherwise none.
    pub fn about(self, subject: &Subject) -> Self {
        if self.subject == *subject {
            self
        } else {
            Self::failure(subject, Inconclusive::NoApproximation)
        }
    }

    /// Takes out the regions, if they are complete.
    pub(in crate::eigen::proof) fn take_partition(&mut self) -> Option<Partition<F>> {
        self.is_complete().then(|| Partition::of_disjoint(std::mem::take(&mut self.regions)))
    }

    /// Any step may have overflowed, and nothing unbounded counts as proved.
    pub fn drop_unbounded(&mut self) {
        let lost = self.regions.extract_if(.., |region| !region.is_bounded());
        self.unproved
            .extend(lost.map(|_| Unproved::new(num_traits::zero(), Inconclusive::OutOfRange)));
        self.ordered.take_if(|all| !all.iter().all(Ball::is_bounded));
    }

    pub fn regions(&self) -> &[Region<F>] {
        &self.regions
    }

    /// The number of eigenvalues that have a region.
    pub fn count(&self) -> usize {
        self.regions.iter().map(Region::count).sum()
    }

    pub fn is_complete(&self) -> bool {
        self.count() == self.subject.order
    }

    /// Whether every eigenvalue is in a region, or counted as beyond them all.
    pub fn is_counted(&self) -> bool {
        self.is_complete() || self.beyond.is_some()
    }

    /// Those beyond the regions, unless the verdicts leave them out.
    pub fn counted_beyond(&self) -> Option<&Beyond<F>> {
        self.beyond.as_ref().filter(|beyond| !(self.only_finite && beyond.is_infinite))
    }

    /// At least the number of eigenvalues that the verdicts are about.
    pub fn total(&self) -> usize {
        match (&self.beyond, self.counted_beyond()) {
            (Some(left_out), None) => self.subject.order - left_out.count,
            _ => self.subject.order,
        }
    }

    /// Whether a region may hold zero.
    pub fn holds_zero(&self) -> bool {
        !self.regions.iter().flat_map(Region::discs).all(Ball::is_certainly_nonzero)
    }

    pub fn is_isolated(&self) -> bool {
        self.regions.len() == self.subject.order
    }

    /// The sum over the eigenvalues of the radius of the widest disc that each may lie in.
    pub fn width(&self) -> F::Bound {
        total_width(&self.regions)
    }
}
