//! What [`range`](crate::range) returns.

use std::sync::Arc;

use crate::family::Member;
use crate::matrix::Products;
use crate::robust::run::ReportRun;

/// Outer and inner bounds on a real quantity over all members. An end that was not proved is
/// infinite, in the direction in which it claims nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub(super) outer: [f64; 2],
    pub(super) inner: [f64; 2],
}

impl Range {
    /// No member has a value below the first, or above the second.
    pub fn outer(&self) -> [f64; 2] {
        self.outer
    }

    /// Some member has a value at or below the first, and some member at or above the second.
    pub fn inner(&self) -> [f64; 2] {
        self.inner
    }
}

/// Names one of the [`Ranges`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// [`Ranges::real_parts`].
    RealParts,
    /// [`Ranges::imaginary_parts`].
    ImaginaryParts,
    /// The one at this index of [`Ranges::ordered`].
    Ordered(usize),
    /// [`Ranges::moduli`].
    Moduli,
}

/// A range, and the members that give its inner bounds.
#[derive(Clone, Debug)]
pub(in crate::robust) struct Reached {
    pub(super) range: Range,
    pub(super) members: [Option<Arc<Member>>; 2],
    /// Whether both ends met the tolerance. For Hermitian real parts, whether all ends did.
    pub(super) is_settled: bool,
}

impl Reached {
    pub fn members(&self) -> [Option<&Member>; 2] {
        self.members.each_ref().map(Option::as_deref)
    }

    pub fn range(&self) -> Range {
        self.range
    }
}

/// How far the eigenvalues of a family's members reach. Only a proof can build one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Ranges {
    pub(super) real_parts: Reached,
    pub(super) imaginary_parts: Reached,
    pub(super) moduli: Reached,
    pub(super) ordered: Option<Vec<Range>>,
    pub(super) ordered_members: Vec<[Option<Arc<Member>>; 2]>,
    pub(super) run: ReportRun,
}

impl Ranges {
    pub(crate) fn run(&self) -> &ReportRun {
        &self.run
    }

    /// The real parts of all eigenvalues.
    pub fn real_parts(&self) -> Range {
        self.real_parts.range
    }

    /// The imaginary parts of all eigenvalues.
    pub fn imaginary_parts(&self) -> Range {
        self.imaginary_parts.range
    }

    /// The moduli of all eigenvalues. The upper end is the spectral radius. They get a small share of the
    /// work, unless a [tolerance](crate::Decider::tolerance) is given.
    pub fn moduli(&self) -> Range {
        self.moduli.range
    }

    /// For Hermitian members, with a definite B if there is one: the k-th smallest eigenvalue, for
    /// each k.
    pub fn ordered(&self) -> Option<&[Range]> {
        self.ordered.as_deref()
    }

    /// The members that reach the lower and the upper [inner](Range::inner) bound, where there is one.
    /// Above order 40, only the ends of the whole spectrum keep theirs.
    ///
    /// ```
    /// use radiipol::robust::Quantity;
    ///
    /// let ranges = radiipol::range(&"c = [1, 2]; A = [0, 1; -4, -c]".parse()?)?;
    /// let [_, least_damped] = ranges.reached_by(Quantity::RealParts);
    /// assert!(least_damped.unwrap().to_string().starts_with("c = 1\n"));
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    pub fn reached_by(&self, quantity: Quantity) -> [Option<&Member>; 2] {
        let members = match quantity {
            Quantity::RealParts => Some(&self.real_parts.members),
            Quantity::ImaginaryParts => Some(&self.imaginary_parts.members),
            Quantity::Moduli => Some(&self.moduli.members),
            Quantity::Ordered(index) => self.ordered_members.get(index),
        };
        members.map_or([None; 2], |both| both.each_ref().map(Option::as_deref))
    }

    /// Whether every end met the [tolerance](crate::Decider::tolerance), those of the moduli aside.
    pub fn is_within_tolerance(&self) -> bool {
        self.real_parts.is_settled && self.imaginary_parts.is_settled
    }

    /// Whether every outer bound is finite.
    pub fn is_bounded(&self) -> bool {
        let all = [&self.real_parts.range, &self.imaginary_parts.range]
            .into_iter()
            .chain(self.ordered.iter().flatten());
        all.flat_map(Range::outer).all(f64::is_finite)
    }

    /// The number of boxes that were tested.
    pub fn boxes(&self) -> u64 {
        self.run.boxes
    }

    /// What formed the enclosing products.
    pub fn products(&self) -> Products {
        self.run.products
    }
}
