//! faer's solvers.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd;
use faer::linalg::{householder, qr, svd};
use faer::traits::ComplexField;
use faer::{Auto, Mat, MatMut, MatRef, Par, Spec, c64};

use super::cholesky::factorise;
use super::eigenpairs::{of_complex, of_real};
use super::entry::Entry;
use super::equilibrium::is_dense;
use super::lu::invert;
use super::singular::{Singular, jacobi};
use super::solvers::Solvers;
use super::{binary32, hermitian, repeated};
use crate::matrix::{Basis, Context, Matrix, Points, view, view_mut};

/// A second thread slows the general eigensolver below this order: its many short steps each wait
/// for a worker to wake.
const PARALLEL_EIGEN_FROM: usize = 1600;
/// Likewise for the self-adjoint one.
const PARALLEL_SELF_ADJOINT_FROM: usize = 384;
/// Likewise for the inverse.
const PARALLEL_INVERSE_FROM: usize = 256;

/// From this order on, eigenvalues in single precision are a quicker start.
const SINGLE_PRECISION_FROM: usize = 200;

/// An eigenvector counts as independent of others at this sine of its angle with them. The error
/// of their common subspace is the rounding error divided by it.
const INDEPENDENT: f64 = 1e-3;

/// The number of shifts and the deflation window of the real QR iteration. At middle orders,
/// smaller ones than faer's own are up to a tenth faster. For complex matrices they are slower.
fn sweep(order: usize, active: usize) -> (usize, usize) {
    let defaults: evd::SchurParams = Auto::<f64>::auto();
    match order {
        300..590 => (24, 30),
        590..1500 => (48, 56),
        _ => (
            (defaults.recommended_shift_count)(order, active),
            (defaults.recommended_deflation_window)(order, active),
        ),
    }
}

fn eigen_settings<T: ComplexField>() -> Spec<evd::EvdParams, T> {
    extern "C" fn shifts(order: usize, active: usize) -> usize {
        sweep(order, active).0
    }
    extern "C" fn window(order: usize, active: usize) -> usize {
        sweep(order, active).1
    }
    let mut settings = Spec::<evd::EvdParams, T>::default();
    if T::IS_REAL {
        settings.schur.recommended_shift_count = shifts;
        settings.schur.recommended_deflation_window = window;
        settings.evd_from_schur.recursion_threshold = 128;
    }
    settings
}

fn parallelism(context: &Context<f64>, worthwhile: bool) -> Par {
    match worthwhile.then(|| context.threads.count()) {
        Some(count) if count > 1 => Par::rayon(count),
        _ => Par::Seq,
    }
}

/// A square matrix that `write` fills.
fn output<T: Entry, R>(order: usize, write: impl FnOnce(MatMut<'_, T>) -> R) -> (Points<f64>, R) {
    let mut output = Matrix::filled(order, order, T::zero());
    let status = write(view_mut(&mut output));
    (T::into_planes(output), status)
}

fn inverse<T: Entry>(a: &Points<f64>, par: Par) -> Points<f64> {
    output(a.rows(), |output| invert(view(&T::from_planes(a)).to_owned(), output, par)).0
}

fn cholesky<T: Entry>(mut lower: Matrix<T>, par: Par) -> Option<Points<f64>> {
    factorise(view_mut(&mut lower), par).then(|| T::into_planes(lower))
}

fn hermitian_basis(
    a: &Points<f64>,
    b: Option<&Points<f64>>,
    context: &Context<f64>,
) -> Option<Basis<f64>> {
    let par = parallelism(context, a.rows() >= PARALLEL_SELF_ADJOINT_FROM);
    if std::iter::once(a).chain(b).all(|matrix| matrix.im.is_none()) {
        hermitian::basis::<f64>(a, b, context.threads, par)
    } else {
        hermitian::basis::<c64>(a, b, context.threads, par)
    }
}

/// Leaves R on and above the diagonal of `a`, and writes Q.
fn pivoted_qr(mut a: MatMut<'_, c64>, mut q: MatMut<'_, c64>) {
    let order = a.nrows();
    let block = qr::no_pivoting::factor::recommended_block_size::<c64>(order, order);
    let mut factors = Mat::zeros(block, order);
    let (mut forward, mut backward) = (vec![0usize; order], vec![0usize; order]);
    let scratch = qr::col_pivoting::factor::qr_in_place_scratch::<usize, c64>(
        order,
        order,
        block,
        Par::Seq,
        Default::default(),
    );
    let applying = householder::apply_block_householder_sequence_on_the_left_in_place_scratch::<c64>(
        order, block, order,
    );
    let mut buffer = MemBuffer::new(scratch.or(applying));
    let stack = MemStack::new(&mut buffer);
    qr::col_pivoting::factor::qr_in_place(
        a.as_mut(),
        factors.as_mut(),
        &mut forward,
        &mut backward,
        Par::Seq,
        stack,
        Default::default(),
    );
    (0..order).for_each(|k| q[(k, k)] = c64::ONE);
    householder::apply_block_householder_sequence_on_the_left_in_place_with_conj(
        a.as_ref(),
        factors.as_ref(),
        faer::Conj::No,
        q,
        Par::Seq,
        stack,
    );
}

/// The thin factors U and V, and the values between them.
fn decompose<T: ComplexField>(a: MatRef<'_, T>, par: Par) -> Option<(Mat<T>, Diag<T>, Mat<T>)> {
    let ((rows, count), thin) = (a.shape(), svd::ComputeSvdVectors::Thin);
    let (mut u, mut values, mut v) =
        (Mat::zeros(rows, count), Diag::zeros(count), Mat::zeros(count, count));
    let mut buffer =
        MemBuffer::new(svd::svd_scratch::<T>(rows, count, thin, thin, par, Default::default()));
    let stack = MemStack::new(&mut buffer);
    svd::svd(
        a,
        values.as_mut(),
        Some(u.as_mut()),
        Some(v.as_mut()),
        par,
        stack,
        Default::default(),
    )
    .ok()?;
    Some((u, values, v))
}

pub(super) struct Faer;

impl Solvers<f64> for Faer {
    fn eigen(&self, a: &Points<f64>, context: &Context<f64>) -> Option<Basis<f64>> {
        let (order, is_real) = (a.rows(), a.im.is_none());
        if order >= SINGLE_PRECISION_FROM && is_dense(a) {
            let from_singles =
                if is_real { binary32::eigen::<f64> } else { binary32::eigen::<c64> };
            if let Some(basis) = from_singles(a, parallelism(context, true)) {
                return Some(basis);
            }
        }
        let par = parallelism(context, order >= PARALLEL_EIGEN_FROM);
        let basis = if is_real {
            let (mut vectors, values) =
                output(order, |x| of_real(view(&a.re), Some(x), par, eigen_settings()));
            let values = values?;
            repeated::mend(a, &values, &mut vectors.re, self, context);
            Basis::real_block_form(vectors.re, values)
        } else {
            let a = c64::from_planes(a);
            let (vectors, values) =
                output(order, |x| of_complex(view(&a), Some(x), par, eigen_settings()));
            Basis::diagonal(vectors, values?)
        };
        basis.map(Basis::normalised)
    }

    fn self_adjoint(&self, a: &Points<f64>, context: &Context<f64>) -> Option<Basis<f64>> {
        hermitian_basis(a, None, context)
    }

    fn definite_pencil(
        &self,
        a: &Points<f64>,
        b: &Points<f64>,
        context: &Context<f64>,
    ) -> Option<Basis<f64>> {
        hermitian_basis(a, Some(b), context)
    }

    /// Any set of independent eigenvectors spans an invariant subspace. Pivoting finds a large one.
    fn deflation(&self, a: &Points<f64>, context: &Context<f64>) -> Option<(Points<f64>, usize)> {
        let mut vectors =
            c64::from_planes(self.eigen(a, context)?.into_complex().vectors()).into_owned();
        let (q, ()) = output(a.rows(), |q| pivoted_qr(view_mut(&mut vectors), q));
        let size = |k: usize| vectors[(k, k)].norm();
        Some((q, (0..a.rows()).take_while(|&k| size(k) > INDEPENDENT * size(0)).count()))
    }

    fn singular(&self, a: &Points<f64>, context: &Context<f64>) -> Singular<f64> {
        let par = parallelism(context, a.columns() >= PARALLEL_SELF_ADJOINT_FROM);
        let guess = if a.im.is_none() {
            let points = |factor: Mat<f64>| Points { re: Matrix::from(&factor), im: None };
            decompose(view(&a.re), par).map(|(u, values, v)| Singular {
                u: points(u),
                values: values.column_vector().iter().copied().collect(),
                v: points(v),
            })
        } else {
            let points = |factor: Mat<c64>| Points::from_matrix(&Matrix::from(&factor));
            decompose(view(&c64::from_planes(a)), par).map(|(u, values, v)| Singular {
                u: points(u),
                values: values.column_vector().iter().map(|z| z.re).collect(),
                v: points(v),
            })
        };
        guess
            .filter(|factors| factors.u.is_finite() && factors.v.is_finite())
            .unwrap_or_else(|| jacobi(a, context))
    }

    fn cholesky(&self, lower: Points<f64>, context: &Context<f64>) -> Option<Points<f64>> {
        let par = parallelism(context, lower.rows() >= PARALLEL_EIGEN_FROM);
        match lower.im {
            None => cholesky(lower.re, par),
            Some(_) => cholesky(c64::from_planes(&lower).into_owned(), par),
        }
    }

    fn unscaled_inverse(&self, a: &Points<f64>, context: &Context<f64>) -> Points<f64> {
        let par = parallelism(context, a.rows() >= PARALLEL_INVERSE_FROM);
        if a.im.is_none() { inverse::<f64>(a, par) } else { inverse::<c64>(a, par) }
    }
}
