//! Everyday algebra on interval matrices.

use std::ops::{Add, Mul, Neg, Range, Sub};

use num_traits::Zero;

use super::Matrix;
use crate::Error;
use crate::scalar::{Arithmetic, Ball, Bound, RigorousScalar, check_environment, join_all};

impl<T: Clone> Matrix<T> {
    /// The matrix of zeros.
    pub fn zeros(rows: usize, columns: usize) -> Self
    where
        T: Zero,
    {
        Self::filled(rows, columns, T::zero())
    }

    /// The square matrix with this diagonal.
    pub fn from_diagonal(diagonal: impl IntoIterator<Item = T>) -> Self
    where
        T: Zero,
    {
        let all = Vec::from_iter(diagonal);
        Self::from_fn(all.len(), all.len(), |i, j| if i == j { all[i].clone() } else { T::zero() })
    }

    /// The matrix that has these rows of blocks.
    ///
    /// # Errors
    /// The blocks of a row differ in height, or the rows in width.
    pub fn from_blocks<'a, R>(rows: impl IntoIterator<Item = R>) -> Result<Self, Error>
    where
        R: IntoIterator<Item = &'a Self>,
        T: 'a,
    {
        let (mut lines, mut width) = (Vec::new(), None);
        for (number, row) in (1usize..).zip(rows) {
            let blocks: Vec<&Self> = row.into_iter().collect();
            let columns = Vec::from_iter(blocks.iter().flat_map(|block| block.columns()));
            let height = blocks.first().map_or(0, |block| block.nrows());
            if blocks.iter().any(|block| block.nrows() != height)
                || *width.get_or_insert(columns.len()) != columns.len()
            {
                return Err(Error::shape(format!("the blocks of row {number} do not fit")));
            }
            lines.extend(
                (0..height).map(|i| Vec::from_iter(columns.iter().map(|column| &column[i]))),
            );
        }
        Ok(Self::from_fn(lines.len(), width.unwrap_or(0), |i, j| lines[i][j].clone()))
    }

    /// A copy of these rows and columns, if the matrix has them.
    pub fn block(&self, rows: Range<usize>, columns: Range<usize>) -> Option<Self> {
        let fits = |range: &Range<usize>, size| range.start <= range.end && range.end <= size;
        (fits(&rows, self.nrows()) && fits(&columns, self.ncols())).then(|| {
            Self::from_fn(rows.len(), columns.len(), |i, j| {
                self[(rows.start + i, columns.start + j)].clone()
            })
        })
    }

    /// The entries whose row is their column.
    pub fn diagonal(&self) -> Vec<T> {
        (0..self.nrows().min(self.ncols())).map(|i| self[(i, i)].clone()).collect()
    }
}

fn unbounded<S: RigorousScalar>() -> S {
    S::from_ball(&Ball::unbounded())
}

/// The value, unless the thread's floating-point mode is unsound.
fn if_sound<S: RigorousScalar>(value: S) -> S {
    if check_environment().is_ok() { value } else { unbounded() }
}

fn sum<S: RigorousScalar>(terms: impl Iterator<Item = S>) -> S {
    if_sound(join_all(terms, S::zero(), Add::add))
}

/// Encloses the larger of two real numbers.
fn larger<S: RigorousScalar>(a: S, b: S) -> S {
    let ((low, high), (other_low, other_high)) = (a.real_bounds(), b.real_bounds());
    match (a.is_bounded() && b.is_bounded(), low >= other_low, high >= other_high) {
        (false, ..) => unbounded(),
        (_, true, true) => S::from_bounds(low, high),
        (_, true, false) => S::from_bounds(low, other_high),
        (_, false, true) => S::from_bounds(other_low, high),
        (_, false, false) => S::from_bounds(other_low, other_high),
    }
}

impl<S: RigorousScalar> Matrix<S> {
    /// The conjugate transpose.
    #[must_use]
    pub fn adjoint(&self) -> Self {
        Self::from_fn(self.ncols(), self.nrows(), |i, j| self[(j, i)].conj())
    }

    /// Whether the shapes agree, and each entry certainly [contains](RigorousScalar::contains) that of `inner`.
    pub fn contains(&self, inner: &Self) -> bool {
        self.shape() == inner.shape()
            && self.as_slice().iter().zip(inner.as_slice()).all(|(a, b)| a.contains(b))
    }

    /// Encloses the sum of the diagonal.
    pub fn trace(&self) -> S {
        sum(self.diagonal().into_iter())
    }

    /// Encloses the 1-norm of every member: the largest sum of moduli in a column.
    pub fn norm_1(&self) -> S {
        self.columns().map(|column| sum(column.iter().map(Arithmetic::abs))).fold(S::zero(), larger)
    }

    /// Encloses the ∞-norm of every member: the largest sum of moduli in a row.
    pub fn norm_inf(&self) -> S {
        self.transpose().norm_1()
    }

    /// Encloses the Frobenius norm of every member.
    pub fn norm_frobenius(&self) -> S {
        // In two steps, since the reciprocal of a subnormal number overflows.
        let exponent = S::Bound::largest(self.as_slice().iter().map(S::magnitude)).split().1;
        let [half, rest] = [exponent / 2, exponent - exponent / 2]
            .map(|power| S::from_ball(&S::one().to_ball().scale(power)));
        let squares = sum(self
            .as_slice()
            .iter()
            .map(|entry| (entry.clone() / half.clone() / rest.clone()).abs().power(2)));
        squares.abs().sqrt() * half * rest
    }

    /// What an operator gives where it is undefined.
    fn undefined(&self) -> Self {
        Self::filled(self.nrows().max(1), self.ncols().max(1), unbounded())
    }

    fn entrywise(&self, other: &Self, operation: fn(S, S) -> S) -> Self {
        if self.shape() != other.shape() || check_environment().is_err() {
            return self.undefined();
        }
        Self::from_fn(self.nrows(), self.ncols(), |i, j| {
            operation(self[(i, j)].clone(), other[(i, j)].clone())
        })
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $operation:expr) => {
        operator!($name, $method, $operation, Matrix<S>, Matrix<S>);
        operator!($name, $method, $operation, Matrix<S>, &Matrix<S>);
        operator!($name, $method, $operation, &Matrix<S>, Matrix<S>);
        operator!($name, $method, $operation, &Matrix<S>, &Matrix<S>);
    };
    ($name:ident, $method:ident, $operation:expr, $left:ty, $right:ty) => {
        /// If the shapes do not fit, every entry of the result is unbounded.
        impl<S: RigorousScalar> $name<$right> for $left {
            type Output = Matrix<S>;

            fn $method(self, other: $right) -> Matrix<S> {
                let operation: fn(&Matrix<S>, &Matrix<S>) -> Matrix<S> = $operation;
                operation(&self, &other)
            }
        }
    };
}

operator!(Add, add, |a, b| a.entrywise(b, Add::add));
operator!(Sub, sub, |a, b| a.entrywise(b, Sub::sub));
operator!(Mul, mul, |a, b| a.product(b).unwrap_or_else(|_| a.undefined()));

impl<S: RigorousScalar> Mul<S> for &Matrix<S> {
    type Output = Matrix<S>;

    fn mul(self, factor: S) -> Matrix<S> {
        let factor = if_sound(factor);
        self.map(|entry| entry.clone() * factor.clone())
    }
}

impl<S: RigorousScalar> Mul<S> for Matrix<S> {
    type Output = Self;

    fn mul(self, factor: S) -> Self {
        &self * factor
    }
}

impl<S: RigorousScalar> Neg for &Matrix<S> {
    type Output = Matrix<S>;

    fn neg(self) -> Matrix<S> {
        self.map(|entry| -entry.clone())
    }
}

impl<S: RigorousScalar> Neg for Matrix<S> {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}
