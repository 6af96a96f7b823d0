//! All eigenpairs of a large dense matrix, from its eigenvalues in single precision.
//!
//! Those take a third of the time of all pairs in doubles. The Hessenberg form then restores their
//! digits and gives the vectors.

use faer::linalg::evd::EvdParams;
use faer::traits::ComplexField;
use faer::{Par, Spec, c32, c64};

use super::eigenpairs::{of_complex, of_real};
use super::entry::Entry;
use super::hessenberg;
use super::reflections::Reduction;
use crate::matrix::{Basis, Matrix, Points, view, view_mut};

/// The shifts and the deflation window that were quickest at order 1000.
fn settings<T: ComplexField>() -> Spec<EvdParams, T> {
    extern "C" fn shifts(order: usize, _: usize) -> usize {
        if order < 1500 { 24 } else { 48 }
    }
    extern "C" fn window(order: usize, _: usize) -> usize {
        if order < 1500 { 32 } else { 64 }
    }
    let mut settings = Spec::<EvdParams, T>::default();
    settings.schur.recommended_shift_count = shifts;
    settings.schur.recommended_deflation_window = window;
    settings.schur.nibble_threshold = 25;
    settings
}

fn rough_values<T: Entry>(a: &Matrix<T>) -> Option<Vec<c64>> {
    let exactly = |entry: &T| -> c64 { (*entry).into() };
    if T::IS_REAL {
        of_real(view(&a.map(|x| exactly(x).re as f32)), None, Par::Seq, settings())
    } else {
        let singles = a.map(|z| c32::new(exactly(z).re as f32, exactly(z).im as f32));
        of_complex(view(&singles), None, Par::Seq, settings())
    }
}

/// The eigenpairs of a matrix with entries of size about 1.
pub(super) fn eigen<T: Entry>(a: &Points<f64>, par: Par) -> Option<Basis<f64>> {
    let a = T::from_planes(a);
    let (guess, reduce) = (|| rough_values(&a), || Reduction::hessenberg(view(&a)));
    let (rough, reduction) =
        if par.degree() > 1 { rayon::join(guess, reduce) } else { (guess(), reduce()) };
    let mut vectors = Matrix::filled(a.nrows(), a.nrows(), T::zero());
    let values = hessenberg::eigen(reduction.packed.as_ref(), rough?, view_mut(&mut vectors), par)?;
    reduction.restore(view_mut(&mut vectors), par);
    let vectors = T::into_planes(vectors);
    if T::IS_REAL {
        Basis::real_block_form(vectors.re, values)
    } else {
        Basis::diagonal(vectors, values)
    }
}
