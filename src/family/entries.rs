//! A family entry by entry, without the dependence between its entries.

use super::description::{Equation, Family};
use crate::exact::ExactMatrix;
use crate::matrix::Discs;
use crate::{Error, Matrix, Precision, RigorousScalar, memory};

/// A, and B if there is one.
type Matrices<S> = (Matrix<S>, Option<Matrix<S>>);

impl Family {
    /// The numbers of rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        self.a.shape()
    }

    pub(crate) fn equation(&self) -> Equation {
        self.equation
    }

    /// About the number of its eigenvalues.
    pub(crate) fn size(&self) -> usize {
        match self.equation {
            Equation::Roots => (self.a.nrows() * self.a.ncols()).saturating_sub(1),
            _ => self.a.nrows() * self.others.len().max(1),
        }
    }

    /// Whether only the Hermitian members count.
    pub(crate) fn is_hermitian(&self) -> bool {
        self.hermitian
    }

    /// Whether entries share a parameter that is not a point.
    pub(crate) fn has_parameters(&self) -> bool {
        self.matrices().any(ExactMatrix::has_parameters)
    }

    fn is_widened(&self) -> bool {
        self.radius.sign().is_ne() || self.ratio.sign().is_ne() || !self.radii.is_empty()
    }

    /// A and B as they were written, unless they are widened, have parameters or are coefficients.
    pub(crate) fn as_written(&self) -> Option<(&ExactMatrix, Option<&ExactMatrix>)> {
        let is_plain =
            !self.is_widened() && !self.has_parameters() && !self.equation.is_polynomial();
        is_plain.then_some((&self.a, self.others.first()))
    }

    /// Whether there may be more than one member.
    pub(crate) fn is_wide(&self) -> bool {
        self.is_widened() || !self.matrices().all(ExactMatrix::is_point)
    }

    /// The most bits that the digits of a matrix span.
    #[cfg(feature = "many-digits")]
    pub(crate) fn span(&self) -> u64 {
        self.matrices().map(ExactMatrix::span).max().unwrap_or(0)
    }

    /// Discs around all members, if the family is one Hermitian matrix, or the Hermitian members of
    /// such a matrix widened.
    pub(crate) fn around_hermitian<S: RigorousScalar>(
        &self,
        precision: Precision,
    ) -> Option<Discs<S::Float>> {
        if self.equation != Equation::Standard || !self.a.is_hermitian() {
            return None;
        }
        memory::check(self.shape(), memory::proof_bytes(precision.bits(), 1)).ok()?;
        match self.as_written() {
            Some((a, _)) => a.discs::<S>(precision).ok(),
            None if self.hermitian => Discs::of_square(&self.enclose::<S>(precision).ok()?.0).ok(),
            None => None,
        }
    }

    /// Encloses A and B, which must be no coefficients, and widens them. The relative radius comes first, so that it is
    /// relative to the entries as they were written.
    pub(crate) fn enclose<S: RigorousScalar>(
        &self,
        precision: Precision,
    ) -> Result<Matrices<S>, Error> {
        let widened = |exact: &ExactMatrix| {
            let (mut matrix, field) = (exact.enclose_at::<S>(precision)?, exact.field());
            if self.ratio.sign().is_ne() {
                matrix = matrix.widen_relative(&self.ratio.text(), field)?;
            }
            if self.radius.sign().is_ne() {
                matrix = matrix.widen(&self.radius.text(), field)?;
            }
            for radii in &self.radii {
                let widened =
                    radii.enclose_at(precision).and_then(|all| matrix.widen_each(&all, field));
                matrix = widened.map_err(|error| error.without_line().within("the radii"))?;
            }
            Ok::<_, Error>(matrix)
        };
        let a = widened(&self.a)?;
        Ok((a, self.others.first().map(widened).transpose().map_err(|error| error.within("B"))?))
    }
}
