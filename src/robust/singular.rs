//! The singular values of a family, as the largest eigenvalues of the Hermitian [0 Aᴴ; A 0].

use super::claims::{Reached, ordered_ranges};
use super::options::Decider;
use super::working::WorkingFamily;
use crate::Error;
use crate::family::{Family, Member, Unknowns};
use crate::scalar::{Ball, Float, RigorousScalar, compiled};
use crate::spectral::SingularValues;

type ReachedBy = [Option<Member>; 2];

impl Decider {
    /// [`svd`](crate::svd) for a family of any shape, narrowed by a search of its box as in
    /// [`range`](super::range). That also gives [inner bounds](SingularValues::inner).
    ///
    /// # Errors
    /// As for [`svd`](crate::svd), or if the family is a pencil or restricted to Hermitian members.
    pub fn svd<S: RigorousScalar>(
        &self,
        family: &Family,
    ) -> Result<SingularValues<S::Float>, Error> {
        Ok(self.svd_with_members::<S>(family)?.0)
    }

    /// Likewise, with the members that reach the inner bounds of each.
    pub(crate) fn svd_with_members<S: RigorousScalar>(
        &self,
        family: &Family,
    ) -> Result<(SingularValues<S::Float>, Vec<ReachedBy>), Error> {
        type Ordered<F> = fn(
            &Decider,
            &WorkingFamily<'_, F>,
            std::ops::RangeInclusive<usize>,
        ) -> (Vec<Reached>, u64);
        self.check_tolerance()?;
        let (unknowns, columns) = Unknowns::augmented(family)?;
        let (working, order) = (self.working::<S>(&unknowns)?, unknowns.order());
        let hull = working.encloser.hull()[0].to_matrix::<S>().block(columns..order, 0..columns);
        let mut all = SingularValues::with(
            &hull.unwrap_or_else(|| crate::Matrix::zeros(0, 0)),
            &self.options,
        )?;
        let ranks = order + 1 - all.values.len()..=order;
        let (reached, boxes) =
            compiled!(ordered_ranges::<S::Float> as Ordered)(self, &working, ranks);
        let ranges = Vec::from_iter(reached.iter().rev().map(Reached::range));
        for (value, range) in all.values.iter_mut().zip(&ranges) {
            let ((lower, upper), [low, high]) =
                (value.real_bounds(), range.outer().map(S::Float::from_f64));
            let narrowed = Ball::between(
                if low > lower { low } else { lower },
                if high < upper { high } else { upper },
            );
            if narrowed.radius() < value.radius() {
                *value = narrowed;
            }
        }
        all.searched = Some((ranges.iter().map(|range| range.inner()).collect(), boxes));
        let of_value =
            |one: &Reached| one.members().map(|member| Some(member?.lower_left(columns)));
        Ok((all, reached.iter().rev().map(of_value).collect()))
    }
}
