//! Singular values.

use super::answer::{Answer, Content};
use super::precision::{Climber, Task};
use super::request::{Backend, Bits, Request};
use crate::io::SvdReport;
use crate::{Ball, Bound, Error, Family, Precision, RigorousScalar, SingularValues};

/// With up to this many rows and columns together, the box of a wide matrix is searched.
const SEARCH_UP_TO: usize = 16;
/// That tests this many boxes unless there is a budget: a second's work at most.
const BOXES: u64 = 4000;
/// The most bits of [`Bits::Auto`]. A value that is zero never gets sharp, and takes them all.
const MOST_BITS: Precision = Precision::of(2048);
/// A value is sharp if its radius is this many bits below it, which is 15 digits.
const SHARP_BITS: i64 = 50;
/// And it is poor if it lacks even this many, which is 6 digits.
const POOR_BITS: i64 = 20;

#[derive(Clone, Copy)]
struct Bounding<'a> {
    request: &'a Request,
    family: &'a Family,
    /// Whether the box is searched at any size, with the full budget.
    is_range: bool,
}

impl Bounding<'_> {
    fn values<S: RigorousScalar>(
        self,
        precision: Precision,
    ) -> Result<SingularValues<S::Float>, Error> {
        let Self { request, family, is_range } = self;
        let is_affordable =
            family.shape().0 + family.shape().1 <= SEARCH_UP_TO || request.budget.is_some();
        if is_range {
            request.start_search(precision).svd::<S>(family)
        } else if is_affordable && family.is_wide() && !family.is_hermitian() {
            request.start_search(precision).budget(request.budget.unwrap_or(BOXES)).svd::<S>(family)
        } else {
            SingularValues::with(&family.enclose::<S>(precision)?.0, &request.options())
        }
    }

    /// What to say of poor values, if more bits may help and were not asked for.
    fn advice(self, precision: Precision) -> String {
        let may_help =
            cfg!(feature = "many-digits") && precision < MOST_BITS && !self.family.is_wide();
        if !may_help || self.request.precision == Bits::Auto {
            return String::new();
        }
        let backend =
            if self.request.backend == Backend::Ball { "" } else { " with --backend ball" };
        format!(
            "\n\nSome values have few digits or none. They may be zero, or the precision too low to tell.\n\
             Try --precision auto{backend}."
        )
    }
}

impl Task for Bounding<'_> {
    /// The answer, and whether each value is sharp.
    type Output = (Content, bool);

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Self::Output, Error> {
        let all = self.values::<S>(precision)?;
        let all_have = |bits| {
            all.values().iter().all(|value| value.radius().scale_up(bits) <= value.mignitude())
        };
        let (mut report, mut text) = (SvdReport::new(&all), all.to_string());
        if self.is_range {
            report.kind = "range".into();
        }
        if !all_have(POOR_BITS) {
            text += &self.advice(precision);
        }
        let values = all.values().iter().map(Ball::to_binary64).collect();
        Ok((Content::SingularValues { report, text, values }, all_have(SHARP_BITS)))
    }
}

impl Climber for Bounding<'_> {
    /// Every other rung, since a value that one rung misses is seldom just beyond it.
    fn rungs(self) -> impl Iterator<Item = Precision> {
        Precision::ladder(MOST_BITS).step_by(2)
    }

    fn needs_more_bits(self, outcome: &Result<Self::Output, Error>) -> bool {
        !self.family.is_wide() && !matches!(outcome, Ok((_, true)))
    }
}

impl Request {
    /// Encloses the singular values of every member of a matrix of any shape. The box of a wide matrix
    /// is searched briefly if the matrix is small, or if there is a budget.
    ///
    /// # Errors
    /// As for [`Request::check`] and [`svd`](crate::svd), or if the family is a pencil.
    pub fn svd(&self, family: &Family) -> Result<Answer, Error> {
        self.singular_values(Bounding { request: self, family, is_range: false })
    }

    /// Bounds the singular values from outside and from inside, by a search with the full budget.
    ///
    /// # Errors
    /// As for [`Request::check`] and [`Decider::svd`](crate::Decider::svd).
    pub fn singular_range(&self, family: &Family) -> Result<Answer, Error> {
        self.singular_values(Bounding { request: self, family, is_range: true })
    }

    fn singular_values(&self, task: Bounding<'_>) -> Result<Answer, Error> {
        if task.family.is_pencil() {
            return Err(
                Error::value("a pencil has no singular values").advise("{pencil} does not apply")
            );
        }
        let ((content, _), note) = self.climb(task)?;
        Ok(Answer::new(content, note))
    }
}
