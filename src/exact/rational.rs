//! Square matrices of complex rational numbers.

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_complex::Complex;
use num_traits::{One, Zero};

use super::matrix::ExactMatrix;
use super::modular::Gaussian;
use crate::matrix::{Matrix, Points};
use crate::scalar::Float;
use crate::scalar::text::Number;

/// The matrix `integers` / `denominator`.
#[derive(Clone)]
pub(crate) struct Rational {
    pub(super) integers: Matrix<Gaussian>,
    /// Positive.
    pub(super) denominator: IBig,
}

/// The most bits of a common denominator, and of all entries that it scales. More would be too much
/// work to use, and too much memory even to hold.
const DENOMINATOR_BITS: usize = 1 << 17;
const MATRIX_BITS: usize = 1 << 30;

fn places(order: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..order).flat_map(move |j| (0..order).map(move |i| (i, j)))
}

impl Rational {
    /// The matrix with these entries in these places, and zeros elsewhere.
    fn from_entries(
        order: usize,
        entries: impl Iterator<Item = ((usize, usize), Option<Complex<Number>>)>,
    ) -> Option<Self> {
        let (mut fractions, mut common) = (Vec::new(), UBig::ONE);
        for (place, entry) in entries {
            let Complex { re, im } = entry?;
            let parts = [re.fraction(), im.fraction()];
            for (_, denominator) in parts.iter().filter(|part| part.1 != UBig::ONE) {
                common *= denominator / (&common).gcd(denominator);
            }
            if common.bit_len() > DENOMINATOR_BITS.min(MATRIX_BITS / order.pow(2)) {
                return None;
            }
            fractions.push((place, parts));
        }
        let mut integers = Matrix::filled(order, order, Gaussian::zero());
        for (place, parts) in fractions {
            let [re, im] =
                parts.map(|(numerator, denominator)| numerator * (&common / denominator));
            integers[place] = Gaussian::new(re, im);
        }
        Some(Self { integers, denominator: common.into() })
    }

    /// The one member of a square matrix, if it has only one and that is rational.
    pub fn from_exact(matrix: &ExactMatrix) -> Option<Self> {
        if !matrix.formulas().all.is_empty() {
            return None;
        }
        let entry = |(i, j)| ((i, j), matrix.entry(i, j).only_member());
        Self::from_entries(matrix.nrows(), places(matrix.nrows()).map(entry))
    }

    /// These very floats, which must be finite.
    pub fn from_points<F: Float>(points: &Points<F>) -> Option<Self> {
        let entry = |(i, j)| {
            let Complex { re, im } = points.get(i, j);
            ((i, j), Some(Complex::new(Number::dyadic(re.dyadic()), Number::dyadic(im.dyadic()))))
        };
        let filled = places(points.rows()).filter(|&(i, j)| !points.get(i, j).is_zero());
        Self::from_entries(points.rows(), filled.map(entry))
    }

    pub(super) fn order(&self) -> usize {
        self.integers.nrows()
    }

    pub(super) fn is_real(&self) -> bool {
        self.integers.as_slice().iter().all(|entry| entry.im.is_zero())
    }

    /// A sum of principal minors of one size is below 2 to this power. By Hadamard's inequality a
    /// minor is at most the product of the lengths of its columns, and Π (1 + length) holds each
    /// such product once.
    pub(super) fn minor_bits(&self) -> usize {
        let size = |entry: &Gaussian| (&entry.re).unsigned_abs() + (&entry.im).unsigned_abs();
        let lengths = self.integers.columns().map(|column| column.iter().map(size).sum::<UBig>());
        lengths.map(|length| length + 1u8).product::<UBig>().bit_len()
    }

    /// B⁻¹ A, unless B is singular. Bareiss's elimination turns [B A] into [d I, d B⁻¹ A] for the
    /// last pivot d. Every entry on the way is a minor, so each division is exact.
    pub(super) fn divided_by(&self, b: &Self) -> Option<Self> {
        let order = self.order();
        let row = |i| {
            (0..2 * order).map(move |j| {
                if j < order { &b.integers[(i, j)] } else { &self.integers[(i, j - order)] }
            })
        };
        let mut rows = Vec::from_iter((0..order).map(|i| Vec::from_iter(row(i).cloned())));
        let mut last = Gaussian::one();
        for k in 0..order {
            let found = (k..order).find(|&i| !rows[i][k].is_zero())?;
            rows.swap(k, found);
            let pivot = rows[k].clone();
            for (_, row) in rows.iter_mut().enumerate().filter(|(i, _)| *i != k) {
                let factor = row[k].clone();
                for (entry, above) in row.iter_mut().zip(&pivot).skip(k) {
                    *entry = divide_exactly(&pivot[k] * &*entry - &factor * above, &last);
                }
            }
            last = pivot[k].clone();
        }
        let unit = if last.im.is_zero() { last.re.signum().into() } else { last.conj() };
        let factor = unit.scale(b.denominator.clone());
        Some(Self {
            integers: Matrix::from_fn(order, order, |i, j| &rows[i][order + j] * &factor),
            denominator: (last * unit).re * &self.denominator,
        })
    }
}

fn divide_exactly(a: Gaussian, b: &Gaussian) -> Gaussian {
    if b.im.is_zero() { a.unscale(b.re.clone()) } else { a / b }
}
