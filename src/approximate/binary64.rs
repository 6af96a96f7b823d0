//! faer's solvers.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors};
use faer::linalg::{householder, qr, svd};
use faer::traits::ComplexField;
use faer::{Auto, Mat, MatMut, MatRef, Par, Spec, c64};

use super::binary32;
use super::cholesky::factorise;
use super::eigenpairs::{of_complex, of_real};
use super::equilibrium::is_dense;
use super::lu::invert;
use super::singular::{Singular, jacobi};
use super::solvers::Solvers;
use crate::matrix::{Basis, Context, Matrix, Points};

/// A second thread slows the general eigensolver below this order: its many short steps each wait
/// for a worker to wake.
const PARALLEL_EIGEN_FROM: usize = 1600;
/// Likewise for the self-adjoint one.
const PARALLEL_SELF_ADJOINT_FROM: usize = 384;
/// Likewise for the inverse.
const PARALLEL_INVERSE_FROM: usize = 256;

/// The orders at which a guess in single precision pays. Above them, its steps often fail to converge.
const SINGLE_PRECISION: std::ops::Range<usize> = 300..1300;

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

fn real_view(a: &Points<f64>) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(a.re.as_slice(), a.rows(), a.columns())
}

/// A square real matrix that `write` fills.
fn real_output<T>(order: usize, write: impl FnOnce(MatMut<'_, f64>) -> T) -> (Matrix<f64>, T) {
    let mut output = Matrix::filled(order, order, 0.0);
    let status = write(MatMut::from_column_major_slice_mut(output.as_mut_slice(), order, order));
    (output, status)
}

fn interleaved(a: &Points<f64>) -> Mat<c64> {
    Mat::from_fn(a.rows(), a.columns(), |i, j| a.get(i, j))
}

/// A square complex matrix that `write` fills.
fn complex_output<T>(
    order: usize,
    context: &Context<f64>,
    write: impl FnOnce(MatMut<'_, c64>) -> T,
) -> (Points<f64>, T) {
    let mut output = Mat::zeros(order, order);
    let status = write(output.as_mut());
    let plane = |imaginary: bool| {
        let mut plane = Matrix::filled(order, order, 0.0);
        plane.edit_columns(context.threads, |j, column| {
            for (part, z) in column.iter_mut().zip(output.col_as_slice(j)) {
                *part = if imaginary { z.im } else { z.re };
            }
        });
        plane
    };
    (Points { re: plane(false), im: Some(plane(true)) }, status)
}

fn self_adjoint<T: ComplexField>(
    a: MatRef<'_, T>,
    vectors: MatMut<'_, T>,
    par: Par,
) -> Option<Vec<T>> {
    // Divide and conquer down to order 32 is a tenth faster than faer's own 128.
    let mut settings = Spec::<evd::SelfAdjointEvdParams, T>::default();
    settings.recursion_threshold = 32;
    let scratch = evd::self_adjoint_evd_scratch(a.nrows(), ComputeEigenvectors::Yes, par, settings);
    let (mut values, mut buffer) = (Diag::zeros(a.nrows()), MemBuffer::new(scratch));
    let stack = MemStack::new(&mut buffer);
    evd::self_adjoint_evd(a, values.as_mut(), Some(vectors), par, stack, settings).ok()?;
    Some(values.column_vector().iter().cloned().collect())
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
        let order = a.rows();
        if SINGLE_PRECISION.contains(&order)
            && is_dense(a)
            && let Some(basis) = binary32::eigen(a, parallelism(context, true), context)
        {
            return Some(basis);
        }
        let par = parallelism(context, order >= PARALLEL_EIGEN_FROM);
        let basis = if a.im.is_none() {
            let solve = |x: MatMut<'_, f64>| of_real(real_view(a), x, par, eigen_settings());
            let (vectors, values) = real_output(order, solve);
            Basis::real_block_form(vectors, values?)
        } else {
            let solve =
                |x: MatMut<'_, c64>| of_complex(interleaved(a).as_ref(), x, par, eigen_settings());
            let (vectors, values) = complex_output(order, context, solve);
            Basis::diagonal(vectors, values?)
        };
        basis.map(Basis::normalised)
    }

    fn self_adjoint(&self, a: &Points<f64>, context: &Context<f64>) -> Option<Basis<f64>> {
        let par = parallelism(context, a.rows() >= PARALLEL_SELF_ADJOINT_FROM);
        if a.im.is_none() {
            let (re, values) =
                real_output(a.rows(), |vectors| self_adjoint(real_view(a), vectors, par));
            Basis::diagonal(Points { re, im: None }, values?.into_iter().map(c64::from).collect())
        } else {
            let (vectors, values) = complex_output(a.rows(), context, |vectors| {
                self_adjoint(interleaved(a).as_ref(), vectors, par)
            });
            Basis::diagonal(vectors, values?.into_iter().map(|value| value.re.into()).collect())
        }
    }

    /// Any set of independent eigenvectors spans an invariant subspace. Pivoting finds a large one.
    fn deflation(&self, a: &Points<f64>, context: &Context<f64>) -> Option<(Points<f64>, usize)> {
        let mut vectors = interleaved(self.eigen(a, context)?.into_complex().vectors());
        let (q, ()) = complex_output(a.rows(), context, |q| pivoted_qr(vectors.as_mut(), q));
        let size = |k: usize| vectors[(k, k)].norm();
        Some((q, (0..a.rows()).take_while(|&k| size(k) > INDEPENDENT * size(0)).count()))
    }

    fn singular(&self, a: &Points<f64>, context: &Context<f64>) -> Singular<f64> {
        let par = parallelism(context, a.columns() >= PARALLEL_SELF_ADJOINT_FROM);
        let guess = if a.im.is_none() {
            let points = |factor: Mat<f64>| Points { re: Matrix::from(&factor), im: None };
            decompose(real_view(a), par).map(|(u, values, v)| Singular {
                u: points(u),
                values: values.column_vector().iter().copied().collect(),
                v: points(v),
            })
        } else {
            let points = |factor: Mat<c64>| Points::from_matrix(&Matrix::from(&factor));
            decompose(interleaved(a).as_ref(), par).map(|(u, values, v)| Singular {
                u: points(u),
                values: values.column_vector().iter().map(|z| z.re).collect(),
                v: points(v),
            })
        };
        guess
            .filter(|factors| factors.u.is_finite() && factors.v.is_finite())
            .unwrap_or_else(|| jacobi(a, context))
    }

    fn cholesky(&self, mut lower: Points<f64>, context: &Context<f64>) -> Option<Points<f64>> {
        let order = lower.rows();
        let par = parallelism(context, order >= PARALLEL_EIGEN_FROM);
        if lower.im.is_none() {
            let view = MatMut::from_column_major_slice_mut(lower.re.as_mut_slice(), order, order);
            return factorise(view, par).then_some(lower);
        }
        let (factor, is_definite) = complex_output(order, context, |mut factor| {
            factor.copy_from(interleaved(&lower));
            factorise(factor, par)
        });
        is_definite.then_some(factor)
    }

    fn unscaled_inverse(&self, a: &Points<f64>, context: &Context<f64>) -> Points<f64> {
        let par = parallelism(context, a.rows() >= PARALLEL_INVERSE_FROM);
        if a.im.is_none() {
            Points {
                re: real_output(a.rows(), |output| invert(real_view(a).to_owned(), output, par)).0,
                im: None,
            }
        } else {
            complex_output(a.rows(), context, |output| invert(interleaved(a), output, par)).0
        }
    }
}
