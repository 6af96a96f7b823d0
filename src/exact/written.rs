//! A matrix or a pencil as it was written, with its facts found at most once.

use std::sync::OnceLock;

use super::facts::{Facts, TooMuchWork};
use super::matrix::ExactMatrix;
use super::rational::Rational;

pub(crate) struct Written<'a> {
    pub a: &'a ExactMatrix,
    pub b: Option<&'a ExactMatrix>,
    work: u64,
    facts: OnceLock<Result<Option<Facts>, TooMuchWork>>,
}

impl<'a> Written<'a> {
    pub fn new(a: &'a ExactMatrix, b: Option<&'a ExactMatrix>, work: u64) -> Self {
        Self { a, b, work, facts: OnceLock::new() }
    }

    /// The facts of square matrices of one order. There are none if an entry is wide or irrational, or B singular.
    pub fn facts(&self) -> &Result<Option<Facts>, TooMuchWork> {
        self.facts.get_or_init(|| {
            let is_rational =
                |matrix: &ExactMatrix| matrix.is_point() && matrix.formulas().all.is_empty();
            if !(is_rational(self.a) && self.b.is_none_or(is_rational)) {
                return Ok(None);
            }
            if !Facts::may_be_within(self.a.nrows(), self.work) {
                return Err(TooMuchWork);
            }
            let rational = |matrix| Rational::from_exact(matrix).ok_or(TooMuchWork);
            Facts::new(&rational(self.a)?, self.b.map(rational).transpose()?.as_ref(), self.work)
        })
    }
}
