//! Real and complex doubles as faer wants them, so that one function can serve both.

use std::borrow::Cow;

use faer::c64;
use faer::traits::ComplexField;
use num_traits::NumAssign;

use crate::matrix::{Matrix, Points};

/// `f64` or `c64`. The first drops imaginary parts.
pub(super) trait Entry: ComplexField<Real = f64> + Copy + NumAssign + Into<c64> {
    fn nearest(z: c64) -> Self;
    fn from_planes(points: &Points<f64>) -> Cow<'_, Matrix<Self>>;
    fn from_real(matrix: Matrix<f64>) -> Matrix<Self>;
    fn into_planes(matrix: Matrix<Self>) -> Points<f64>;
}

impl Entry for f64 {
    #[inline]
    fn nearest(z: c64) -> Self {
        z.re
    }

    fn from_planes(points: &Points<f64>) -> Cow<'_, Matrix<Self>> {
        Cow::Borrowed(&points.re)
    }

    fn from_real(matrix: Matrix<f64>) -> Matrix<Self> {
        matrix
    }

    fn into_planes(re: Matrix<Self>) -> Points<f64> {
        Points { re, im: None }
    }
}

impl Entry for c64 {
    #[inline]
    fn nearest(z: c64) -> Self {
        z
    }

    fn from_planes(points: &Points<f64>) -> Cow<'_, Matrix<Self>> {
        let mut matrix = points.re.map(|re| c64::from(*re));
        let parts = points.im.as_ref().map_or(&[][..], Matrix::as_slice);
        matrix.as_mut_slice().iter_mut().zip(parts).for_each(|(z, im)| z.im = *im);
        Cow::Owned(matrix)
    }

    fn from_real(matrix: Matrix<f64>) -> Matrix<Self> {
        matrix.map(|re| c64::from(*re))
    }

    fn into_planes(matrix: Matrix<Self>) -> Points<f64> {
        Points { re: matrix.map(|z| z.re), im: Some(matrix.map(|z| z.im)) }
    }
}
