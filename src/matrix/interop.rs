//! Conversions to and from the matrices of other crates. They copy entries and never round.

use super::Matrix;

impl<T: Clone> From<faer::MatRef<'_, T>> for Matrix<T> {
    fn from(matrix: faer::MatRef<'_, T>) -> Self {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].clone())
    }
}

impl<T: Clone> From<&faer::Mat<T>> for Matrix<T> {
    fn from(matrix: &faer::Mat<T>) -> Self {
        matrix.as_ref().into()
    }
}

impl<T: Clone> From<&Matrix<T>> for faer::Mat<T> {
    fn from(matrix: &Matrix<T>) -> Self {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].clone())
    }
}

#[cfg(feature = "nalgebra")]
mod with_nalgebra {
    use nalgebra::{DMatrix, Dim, RawStorage, Scalar};

    use super::Matrix;

    impl<T: Scalar, R: Dim, C: Dim, S: RawStorage<T, R, C>> From<&nalgebra::Matrix<T, R, C, S>>
        for Matrix<T>
    {
        fn from(matrix: &nalgebra::Matrix<T, R, C, S>) -> Self {
            Self::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].clone())
        }
    }

    impl<T: Scalar> From<&Matrix<T>> for DMatrix<T> {
        fn from(matrix: &Matrix<T>) -> Self {
            Self::from_column_slice(matrix.nrows(), matrix.ncols(), matrix.as_slice())
        }
    }
}

#[cfg(feature = "ndarray")]
mod with_ndarray {
    use ndarray::{Array2, ArrayBase, Data, Ix2};

    use super::Matrix;

    impl<T: Clone, S: Data<Elem = T>> From<&ArrayBase<S, Ix2>> for Matrix<T> {
        fn from(array: &ArrayBase<S, Ix2>) -> Self {
            Self::from_fn(array.nrows(), array.ncols(), |i, j| array[(i, j)].clone())
        }
    }

    impl<T: Clone> From<&Matrix<T>> for Array2<T> {
        fn from(matrix: &Matrix<T>) -> Self {
            Self::from_shape_fn(matrix.shape(), |place| matrix[place].clone())
        }
    }
}

pub(crate) fn view<T>(matrix: &Matrix<T>) -> faer::MatRef<'_, T> {
    faer::MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

pub(crate) fn view_mut<T>(matrix: &mut Matrix<T>) -> faer::MatMut<'_, T> {
    let (rows, columns) = matrix.shape();
    faer::MatMut::from_column_major_slice_mut(matrix.as_mut_slice(), rows, columns)
}
