//! Singular values.

use super::answer::{Answer, Content, Values};
use super::precision::{Improvable, in_backend};
use super::request::{Backend, Bits, Request};
use crate::eigen::Escalation;
use crate::family::Equation;
use crate::io::{ReportWitness, SvdReport};
use crate::robust::Member;

use crate::{Ball, Bound, Error, Family, Float, Precision, RigorousScalar, SingularValues};

/// With up to this many rows and columns together, the box of a wide matrix is searched.
const SEARCH_UP_TO: usize = 16;
/// That tests this many boxes unless there is a budget: a second's work at most.
const BOXES: u64 = 4000;
/// With up to this many, an exact matrix with poor values gets more bits by default.
const MORE_BITS_UP_TO: usize = 64;
/// The modular multiplications for an exact rank by default: a few seconds.
const RANK_WORK: u64 = 3_000_000_000;
/// The most bits of [`Bits::Auto`]. A zero that is not proved never gets sharp, and takes them all.
const MOST_BITS: Precision = Precision::of(1024);
/// A value is sharp if its radius is this many bits below it, which is 15 digits.
const SHARP_BITS: i64 = 50;
/// And it is poor if it lacks even this many, which is 6 digits.
const POOR_BITS: i64 = 20;

impl Improvable for Values {
    fn needs_more_bits(&self) -> bool {
        !self.are_sharp
    }
}

impl Request {
    /// Encloses the singular values of every member of a matrix of any shape. The box of a wide matrix
    /// is searched briefly if the matrix is small, or if there is a budget. A tolerance starts a full search.
    ///
    /// # Errors
    /// As for [`Request::check`] and [`svd`](crate::svd), or if the family is a pencil.
    pub fn svd(&self, family: &Family) -> Result<Answer, Error> {
        self.singular_values(family, false)
    }

    /// Bounds the singular values from outside and from inside, by a search with the full budget.
    ///
    /// # Errors
    /// As for [`Request::check`] and [`Decider::svd`](crate::Decider::svd).
    pub fn singular_range(&self, family: &Family) -> Result<Answer, Error> {
        self.singular_values(family, true)
    }

    /// A range searches the box at any size, with the full budget.
    fn singular_values(&self, family: &Family, is_range: bool) -> Result<Answer, Error> {
        let (subject, advice) = match family.equation() {
            Equation::Standard => ("", ""),
            Equation::Pencil => ("a pencil", "{pencil} does not apply"),
            Equation::Polynomial => ("a polynomial", "{polynomial} does not apply"),
            Equation::Roots => ("a polynomial", "{roots=true} does not apply"),
        };
        if family.equation() != Equation::Standard {
            return Err(Error::value(format!("{subject} has no singular values")).advise(advice));
        }
        // Every other rung, since a value that one rung misses is seldom just beyond it.
        let rungs = Precision::ladder(MOST_BITS).step_by(2).chain([MOST_BITS]);
        let rungs = Vec::from_iter(rungs.filter(|_| !family.is_wide()));
        // Bits that nobody asked for are not printed.
        let is_short = self.precision == Bits::Default;
        let climb = |request: &Self| {
            request.climb(rungs.clone(), |request| {
                in_backend!(request.values(family, is_range, is_short))
            })
        };
        let (mut values, note) = climb(self)?;
        let is_small = family.shape().0 + family.shape().1 <= MORE_BITS_UP_TO && !family.is_wide();
        let is_default = (self.backend, self.precision) == (Backend::Ball, Bits::Default);
        if values.are_poor
            && is_small
            && is_default
            && let Ok((finer, _)) = climb(&Self { precision: Bits::Auto, ..self.clone() })
            && !finer.are_poor
        {
            values = finer;
        }
        let may_help = cfg!(feature = "many-digits") && values.report.precision < MOST_BITS.bits();
        if values.are_poor && may_help && !family.is_wide() && self.precision != Bits::Auto {
            let backend = if self.backend == Backend::Ball { "" } else { " with --backend ball" };
            values.text += &format!(
                "\n\nSome values have few digits or none. They may be zero, or the precision too low to tell.\n\
                 Try --precision auto{backend}."
            );
        }
        Ok(Answer::new(Content::SingularValues(Box::new(values)), note))
    }

    fn values<S: RigorousScalar>(
        &self,
        family: &Family,
        is_range: bool,
        is_short: bool,
        bits: Precision,
    ) -> Result<Values, Error> {
        let is_affordable =
            family.shape().0 + family.shape().1 <= SEARCH_UP_TO || self.budget.is_some();
        let decider = if is_range || (self.tolerance.is_some() && family.is_wide()) {
            Some(self.start_search(bits))
        } else if is_affordable && family.is_wide() && !family.is_hermitian() {
            Some(self.start_search(bits).budget(self.budget.unwrap_or(BOXES)))
        } else {
            None
        };
        let (mut all, members) = match decider {
            Some(decider) => {
                decider.svd_with_members::<S>(family).map(|(all, members)| (all, Some(members)))?
            }
            None => (SingularValues::with(&family.enclose::<S>(bits)?.0, &self.options())?, None),
        };
        if let Some((a, _)) = family.as_written() {
            let is_patient = self.precision != Bits::Default;
            all.add_rank(a, if is_patient { Escalation::EXACT_WORK } else { RANK_WORK });
        }
        if all.rank()[0] < all.rank()[1] && family.is_always_singular() {
            all.add_zero();
        }
        let print = |both: &[Option<Member>; 2]| {
            both.each_ref().map(|member| member.as_ref().map(ReportWitness::of_member)).into()
        };
        let reached_by = members.map(|all| all.iter().map(print).collect());
        let mut values = if is_short { Values::new(&all.to_binary64()) } else { Values::new(&all) };
        values.report.reached_by = reached_by;
        values.report.kind = if is_range { "range" } else { "svd" }.into();
        Ok(values)
    }
}

impl Values {
    fn new<F: Float>(all: &SingularValues<F>) -> Self {
        let all_have = |digits| {
            all.values().iter().all(|value| value.radius().scale_up(digits) <= value.mignitude())
        };
        Self {
            report: SvdReport::new(all),
            text: all.to_string(),
            doubles: all.values().iter().map(Ball::to_binary64).collect(),
            are_finite: all.values().iter().all(|value| value.upper().is_finite()),
            are_sharp: all_have(SHARP_BITS),
            are_poor: !all_have(POOR_BITS),
        }
    }
}
