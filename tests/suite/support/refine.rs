//! Eigenpairs of a point matrix to about 40 digits: Newton's method with exact residuals.

use faer::linalg::solvers::{DenseSolveCore, Solve};
use faer::{Mat, c64};
use num_traits::{ToPrimitive, Zero};
use radiipol::Matrix;

use super::exact::{Z, point};

/// Approximate eigenvalues, right eigenvectors, and their inverse.
pub fn approximate(a: &Matrix<c64>) -> (Vec<c64>, Mat<c64>, Mat<c64>) {
    let eigen = Mat::from(a).eigen().unwrap();
    let values = eigen.S().column_vector().iter().copied().collect();
    (values, eigen.U().to_owned(), eigen.U().partial_piv_lu().inverse())
}

/// The eigenpair whose value is nearest to `target`.
pub fn eigenpair(a: &Matrix<c64>, target: c64) -> (Z, Vec<Z>) {
    let (order, (values, vectors, _)) = (a.nrows(), approximate(a));
    let k = (0..order)
        .min_by(|&i, &j| (values[i] - target).norm().total_cmp(&(values[j] - target).norm()))
        .unwrap();
    let pivot = (0..order)
        .max_by(|&i, &j| vectors[(i, k)].norm().total_cmp(&vectors[(j, k)].norm()))
        .unwrap();
    let mut start: Vec<_> = (0..order).map(|i| vectors[(i, k)] / vectors[(pivot, k)]).collect();
    let mut shift = values[k];
    if a.as_slice().iter().all(|entry| entry.im == 0.0) && shift.im.abs() < 1e-9 {
        std::iter::once(&mut shift).chain(&mut start).for_each(|z| z.im = 0.0);
    }
    let entry = |i: usize, j: usize| {
        if j == pivot { -start[i] } else { a[(i, j)] - shift * f64::from(u8::from(i == j)) }
    };
    let jacobian = Mat::from_fn(order, order, entry).partial_piv_lu();
    let (mut value, mut vector) = (point(&shift), Vec::from_iter(start.iter().map(point)));
    for round in 0..3 {
        let residual = Mat::from_fn(order, 1, |i, _| {
            let exact = (0..order).fold(Z::zero(), |sum, j| sum + point(&a[(i, j)]) * &vector[j])
                - &value * &vector[i];
            c64::new(exact.re.to_f64().unwrap(), exact.im.to_f64().unwrap())
        });
        let step = jacobian.solve(&residual);
        assert!(round < 2 || step.norm_max() < 1e-30, "the oracle did not converge");
        for i in 0..order {
            let unknown = if i == pivot { &mut value } else { &mut vector[i] };
            *unknown = &*unknown - point(&step[(i, 0)]);
        }
    }
    (value, vector)
}
