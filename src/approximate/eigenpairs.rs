//! faer's eigensolvers for general matrices, in singles or in doubles.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors, EvdParams};
use faer::traits::{ComplexField, RealField};
use faer::{MatMut, MatRef, Par, Spec};
use num_complex::Complex;

fn scratch<T: ComplexField>(
    order: usize,
    vectors: bool,
    par: Par,
    settings: Spec<EvdParams, T>,
) -> MemBuffer {
    let left = ComputeEigenvectors::No;
    let right = if vectors { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
    MemBuffer::new(evd::evd_scratch::<T>(order, left, right, par, settings))
}

/// Returns the eigenvalues, and writes any vectors in real block form.
pub(super) fn of_real<T: RealField + Copy + Into<f64>>(
    a: MatRef<'_, T>,
    vectors: Option<MatMut<'_, T>>,
    par: Par,
    settings: Spec<EvdParams, T>,
) -> Option<Vec<Complex<f64>>> {
    let (mut re, mut im) = (Diag::zeros(a.nrows()), Diag::zeros(a.nrows()));
    let mut buffer = scratch(a.nrows(), vectors.is_some(), par, settings);
    let stack = MemStack::new(&mut buffer);
    evd::evd_real(a, re.as_mut(), im.as_mut(), None, vectors, par, stack, settings).ok()?;
    Some((0..a.nrows()).map(|i| Complex::new(re[i].into(), im[i].into())).collect())
}

/// Returns the eigenvalues, and writes any vectors.
pub(super) fn of_complex<T: RealField + Copy + Into<f64>>(
    a: MatRef<'_, Complex<T>>,
    vectors: Option<MatMut<'_, Complex<T>>>,
    par: Par,
    settings: Spec<EvdParams, Complex<T>>,
) -> Option<Vec<Complex<f64>>> {
    let (mut values, mut buffer) =
        (Diag::zeros(a.nrows()), scratch(a.nrows(), vectors.is_some(), par, settings));
    let stack = MemStack::new(&mut buffer);
    evd::evd_cplx(a, values.as_mut(), None, vectors, par, stack, settings).ok()?;
    Some(values.column_vector().iter().map(|z| Complex::new(z.re.into(), z.im.into())).collect())
}
