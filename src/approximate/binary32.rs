//! All eigenpairs of a large dense matrix: a guess in single precision, at half the time, and two or
//! three of Newton's steps.
//!
//! With E = X⁻¹ (A X − X Λ), a step adds diag E to Λ, and X Y to X, where Yⱼᵢ = Eⱼᵢ / (λᵢ − λⱼ). Only the
//! residual needs doubles. Where the gaps are too small for that, it gives up early.

use faer::linalg::evd;
use faer::linalg::matmul::matmul;
use faer::traits::ComplexField;
use faer::{Accum, Mat, MatRef, Par, Spec, c32, c64};

use super::eigenpairs::{of_complex, of_real};
use super::lu::invert;
use crate::matrix::{Basis, Context, Matrix, Points};

/// Eigenvalues closer than this share of the largest are not told apart well enough.
const LEAST_GAP: f64 = 1e-4;
/// Each step must be this much smaller than the one before, and the first than 1.
const SLOWEST: f64 = 0.02;
const STEPS: usize = 3;
/// A proof from a guess with this error is as tight as from one in doubles.
const CONVERGED: f64 = 2e-10;

/// `f32`, or its complex numbers.
trait Single: ComplexField + Copy {
    fn near(z: c64) -> Self;
    fn exactly(self) -> c64;
}

impl Single for f32 {
    #[inline]
    fn near(z: c64) -> Self {
        z.re as Self
    }

    #[inline]
    fn exactly(self) -> c64 {
        f64::from(self).into()
    }
}

impl Single for c32 {
    #[inline]
    fn near(z: c64) -> Self {
        Self::new(z.re as f32, z.im as f32)
    }

    #[inline]
    fn exactly(self) -> c64 {
        c64::new(self.re.into(), self.im.into())
    }
}

fn view<T>(matrix: &Matrix<T>) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

/// One column. A real one takes its imaginary parts from `zeros`, which keeps the loops plain.
fn column<'a>(points: &'a Points<f64>, j: usize, zeros: &'a [f64]) -> impl Iterator<Item = c64> {
    let im = points.im.as_ref().map_or(zeros, |im| im.column(j));
    points.re.column(j).iter().zip(im).map(|(re, im)| c64::new(*re, *im))
}

fn rounded<T: Single>(points: &Points<f64>) -> Matrix<T> {
    let zeros = vec![0.0; points.rows()];
    Matrix::from_columns(
        points.rows(),
        (0..points.columns()).map(|j| column(points, j, &zeros).map(T::near)),
    )
}

/// Adds a matrix of singles.
fn add<T: Single>(points: &mut Points<f64>, singles: &Mat<T>, context: &Context<f64>) {
    for (part, plane) in std::iter::once(&mut points.re).chain(&mut points.im).enumerate() {
        plane.edit_columns(context.threads, |j, sums| {
            for (sum, term) in sums.iter_mut().zip(singles.col_as_slice(j)) {
                *sum += if part == 0 { term.exactly().re } else { term.exactly().im };
            }
        });
    }
}

/// The columns in which a step is worked out: each with its partner, and its eigenvalue.
struct Pairing {
    partners: Vec<usize>,
    values: Vec<c64>,
}

impl Pairing {
    /// A X − X U, for the stored columns.
    fn residual<T: Single>(
        &self,
        a: &Points<f64>,
        x: &Points<f64>,
        context: &Context<f64>,
        out: &mut Matrix<T>,
    ) {
        let (image, zeros) = (context.approximate_product(a, x), vec![0.0; x.rows()]);
        out.edit_columns(context.threads, |j, out| {
            let (value, partner) = (self.values[j], self.partners[j]);
            let (direct, other) =
                if partner == j { (value, 0.0) } else { (value.re.into(), -value.im) };
            for (((out, image), x), y) in out
                .iter_mut()
                .zip(column(&image, j, &zeros))
                .zip(column(x, j, &zeros))
                .zip(x.re.column(partner))
            {
                *out = T::near(image - x * direct - y * other);
            }
        });
    }

    /// The change of eigenvalue i, and its column of Y, from that of E. Both columns are complex ones,
    /// with the rows of the stored basis.
    fn divide(&self, i: usize, column: &mut [c64]) -> c64 {
        let mut change = c64::ZERO;
        let mut quotient = |entry: c64, j: usize| {
            if j == i {
                change = entry;
                return c64::ZERO;
            }
            let gap = self.values[i] - self.values[j];
            (entry * gap.conj()).scale(gap.norm_sqr().recip())
        };
        for (j, &partner) in self.partners.iter().enumerate() {
            if partner == j {
                column[j] = quotient(column[j], j);
            } else if partner > j {
                let (re, im) = (column[j] * 0.5, column[partner] * c64::new(0.0, 0.5));
                let (first, second) = (quotient(re - im, j), quotient(re + im, partner));
                (column[j], column[partner]) = (first + second, (first - second) * c64::I);
            }
        }
        change
    }

    /// Turns E into Y and moves the eigenvalues. Returns the largest entry of Y.
    fn step<T: Single>(&mut self, e: &mut Mat<T>) -> f64 {
        let (mut values, mut size) = (self.values.clone(), 0.0);
        for (i, &partner) in self.partners.iter().enumerate().filter(|(i, partner)| *partner >= i) {
            let across = if partner > i { c64::I } else { c64::ZERO };
            let entries = e.col_as_slice(i).iter().zip(e.col_as_slice(partner));
            let mut column =
                Vec::from_iter(entries.map(|(re, im)| re.exactly() + im.exactly() * across));
            let change = self.divide(i, &mut column);
            values[i] += if T::IS_REAL && partner == i { change.re.into() } else { change };
            // NaN must count as large.
            size = column.iter().map(c64::l1_norm).fold(size, |size, entry_size| {
                if entry_size <= size { size } else { entry_size.min(f64::MAX) }
            });
            for (entry, y) in e.col_as_slice_mut(i).iter_mut().zip(&column) {
                *entry = T::near(*y);
            }
            if partner > i {
                values[partner] = values[i].conj();
                for (entry, y) in e.col_as_slice_mut(partner).iter_mut().zip(&column) {
                    *entry = T::near(y.im.into());
                }
            }
        }
        self.values = values;
        size
    }
}

fn refine<T: Single>(
    a: &Points<f64>,
    vectors: &Mat<T>,
    values: Vec<c64>,
    par: Par,
    context: &Context<f64>,
) -> Option<Basis<f64>> {
    let order = a.rows();
    let least = (LEAST_GAP * values.iter().map(|z| z.norm()).fold(0.0, f64::max)).powi(2);
    let are_apart =
        (0..order).all(|i| values[..i].iter().all(|z| (z - values[i]).norm_sqr() > least));
    if !are_apart {
        return None;
    }
    let assemble = |x: Points<f64>, values| {
        if T::IS_REAL { Basis::real_block_form(x.re, values) } else { Basis::diagonal(x, values) }
    };
    let mut x = Points::zeros(order, order, !T::IS_REAL);
    add(&mut x, vectors, context);
    let start = assemble(x, values)?.normalised();
    let mut pairing = Pairing {
        partners: (0..order).map(|j| start.partner(j)).collect(),
        values: start.values().to_vec(),
    };
    let mut x = start.vectors().clone();

    // The first X serves every step, on both sides of Y.
    let (singles, mut w) = (rounded::<T>(&x), Mat::zeros(order, order));
    invert(view(&singles).to_owned(), w.as_mut(), par);
    let (mut residual, mut y, mut change) =
        (singles.clone(), Mat::zeros(order, order), Mat::zeros(order, order));
    let (one, mut last) = (T::near(c64::ONE), 1.0);
    for _ in 0..STEPS {
        pairing.residual(a, &x, context, &mut residual);
        matmul(y.as_mut(), Accum::Replace, w.as_ref(), view(&residual), one, par);
        let size = pairing.step(&mut y);
        let converges = size <= SLOWEST * last;
        if !converges {
            return None;
        }
        matmul(change.as_mut(), Accum::Replace, view(&singles), y.as_ref(), one, par);
        add(&mut x, &change, context);
        if size * (size / last) <= CONVERGED {
            return assemble(x, pairing.values);
        }
        last = size;
    }
    None
}

/// The shifts and the deflation window that were quickest at order 1000.
fn settings<T: ComplexField>() -> Spec<evd::EvdParams, T> {
    extern "C" fn shifts(_: usize, _: usize) -> usize {
        32
    }
    extern "C" fn window(_: usize, _: usize) -> usize {
        48
    }
    let mut settings = Spec::<evd::EvdParams, T>::default();
    settings.schur.recommended_shift_count = shifts;
    settings.schur.recommended_deflation_window = window;
    settings.schur.nibble_threshold = 25;
    settings.evd_from_schur.recursion_threshold = 128;
    settings
}

/// The eigenpairs of a matrix with entries of size about 1. `par` serves the steps.
pub(super) fn eigen(a: &Points<f64>, par: Par, context: &Context<f64>) -> Option<Basis<f64>> {
    let order = a.rows();
    if a.im.is_none() {
        let mut vectors = Mat::<f32>::zeros(order, order);
        let values = of_real(view(&rounded(a)), vectors.as_mut(), Par::Seq, settings())?;
        refine(a, &vectors, values, par, context)
    } else {
        let mut vectors = Mat::<c32>::zeros(order, order);
        let values = of_complex(view(&rounded(a)), vectors.as_mut(), Par::Seq, settings())?;
        refine(a, &vectors, values, par, context)
    }
}
