//! Polynomials in many variables, with exact complex coefficients.

use std::collections::BTreeMap;

use num_complex::Complex;

use super::fold::{self, Exact};
use crate::scalar::text::Number;

/// A product stops at a larger degree, or a coefficient of more bits.
const MAX_DEGREE: usize = 128;
const MAX_COEFFICIENT_BITS: u64 = 4096;

/// Each monomial lists its variables in ascending order, as often as they occur. No coefficient is zero.
#[derive(Clone, Default)]
pub(crate) struct Polynomial(BTreeMap<Vec<usize>, Exact>);

impl Polynomial {
    pub fn constant(value: Exact) -> Self {
        let mut polynomial = Self::default();
        polynomial.add_term(Vec::new(), value);
        polynomial
    }

    pub fn real(value: f64) -> Self {
        Self::constant(Complex::new(Number::Binary(value), Number::ZERO))
    }

    pub fn variable(number: usize) -> Self {
        Self([(vec![number], Complex::new(Number::Binary(1.0), Number::ZERO))].into())
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Vec<usize>, &Exact)> {
        self.0.iter()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it is the conjugate of the other for real variables, or minus that if it `is_negated`.
    pub fn is_conjugate_of(&self, other: &Self, is_negated: bool) -> bool {
        let agree = |a: &Number, b: &Number, are_opposite| {
            if are_opposite { a.add(b).sign().is_eq() } else { a.compare(b).is_eq() }
        };
        let mirrors = |((first, x), (second, y)): ((_, &Exact), (_, &Exact))| {
            first == second && agree(&x.re, &y.re, is_negated) && agree(&x.im, &y.im, !is_negated)
        };
        self.0.len() == other.0.len() && self.terms().zip(other.terms()).all(mirrors)
    }

    /// The reciprocal, if this is a number other than zero.
    pub fn reciprocal(&self) -> Option<Self> {
        let value = self.0.get(&[][..]).filter(|_| self.0.len() == 1)?;
        fold::reciprocal(value).map(Self::constant)
    }

    fn add_term(&mut self, monomial: Vec<usize>, value: Exact) {
        let sum = self.0.remove(&monomial).map_or(value.clone(), |old| fold::sum(&old, &value));
        if sum.re.sign().is_ne() || sum.im.sign().is_ne() {
            self.0.insert(monomial, sum);
        }
    }

    /// Adds a b. It gives up where that is too large, or more than the `work` that is left, which
    /// counts products of terms.
    pub fn add_product(&mut self, a: &Self, b: &Self, work: &mut usize) -> Option<()> {
        *work = work.checked_sub(a.0.len() * b.0.len())?;
        for ((first, x), (second, y)) in
            a.terms().flat_map(|term| b.terms().map(move |other| (term, other)))
        {
            let is_small = fold::length(x) + fold::length(y) <= MAX_COEFFICIENT_BITS;
            if !is_small || first.len() + second.len() > MAX_DEGREE {
                return None;
            }
            let mut monomial = [&first[..], second].concat();
            monomial.sort_unstable();
            self.add_term(monomial, fold::product(x, y));
        }
        Some(())
    }

    pub fn times(&self, other: &Self, work: &mut usize) -> Option<Self> {
        let mut product = Self::default();
        product.add_product(self, other, work).map(|()| product)
    }

    pub fn plus(&self, other: &Self, work: &mut usize) -> Option<Self> {
        *work = work.checked_sub(self.0.len() / 8)?;
        let mut sum = self.clone();
        sum.add_product(other, &Self::real(1.0), work).map(|()| sum)
    }

    pub fn power(&self, exponent: u32, work: &mut usize) -> Option<Self> {
        if exponent as usize > MAX_DEGREE {
            return None;
        }
        (0..exponent).try_fold(Self::real(1.0), |power, _| power.times(self, work))
    }

    /// The coefficients of the powers of one variable, from the zeroth up.
    pub fn by_powers(&self, variable: usize) -> Vec<Self> {
        let mut coefficients = Vec::new();
        for (monomial, value) in self.terms() {
            let others =
                Vec::from_iter(monomial.iter().copied().filter(|factor| *factor != variable));
            let degree = monomial.len() - others.len();
            coefficients.resize_with(coefficients.len().max(degree + 1), Self::default);
            coefficients[degree].0.insert(others, value.clone());
        }
        coefficients
    }

    /// Text that is the same exactly for equal polynomials.
    pub fn key(&self) -> String {
        let term =
            |(monomial, z): (_, &Exact)| format!("{monomial:?}{} {}", z.re.text(), z.im.text());
        self.terms().map(term).collect()
    }
}
