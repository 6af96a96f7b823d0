//! Products of doubles on faer's kernels, with a-priori error bounds.
//!
//! The one assumption on the kernel: each entry is a sum of products in some order, each
//! operation (fused or not) rounded to nearest. A sum of k products is then within
//! γₖ Σ |a| |b| + k 2⁻¹⁰⁷⁴ of its exact value, and the last term drops out if no product is tiny.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use super::{Discs, Engine, Kernel, Matrix, Points, Product, Sparse, Spread, Threads, single};
use crate::scalar::{Bound, UNIT_ROUNDOFF, power_of_two};

/// Below this inner dimension a product costs no more than its norms.
const NORMS_FROM: usize = 48;

/// At least γₖ = k u / (1 − k u), for k < 2⁴⁰.
pub(super) fn gamma(terms: usize) -> f64 {
    terms as f64 * UNIT_ROUNDOFF * 1.001
}

/// The factor of |A| |B| in the error of a product whose every part is rounded at most `depth`
/// times. If both factors are complex, the errors of the two parts combine to √2 times that.
pub(super) fn relative_error(depth: usize, both_complex: bool) -> f64 {
    gamma(depth) * if both_complex { 1.4143 } else { 1.0 }
}

/// Folds a slice in independent lanes, which the compiler can vectorise.
#[inline]
pub(super) fn fold(
    values: &[f64],
    start: f64,
    map: impl Fn(f64) -> f64,
    join: impl Fn(f64, f64) -> f64,
) -> f64 {
    let (blocks, rest) = values.as_chunks::<8>();
    let mut lanes = [start; 8];
    for block in blocks {
        for (lane, value) in lanes.iter_mut().zip(block) {
            *lane = join(*lane, map(*value));
        }
    }
    lanes.into_iter().chain(rest.iter().map(|value| map(*value))).fold(start, &join)
}

/// The least absolute value other than zero.
pub(super) fn least<'a>(planes: impl IntoIterator<Item = &'a Matrix<f64>>) -> f64 {
    let size = |x: f64| if x == 0.0 { f64::INFINITY } else { x.abs() };
    let smaller = |a: f64, b: f64| if b < a { b } else { a };
    planes
        .into_iter()
        .map(|plane| fold(plane.as_slice(), f64::INFINITY, size, smaller))
        .fold(f64::INFINITY, smaller)
}

/// A bound on what underflow adds to the modulus of a sum of `terms` products in each part.
///
/// Products from 2⁻⁹⁶⁸ up are multiples of 2⁻¹⁰⁷⁴, and so is every partial sum of them, rounded
/// or not. Such a sum is exact if it is subnormal.
pub(super) fn underflow(least_a: f64, least_b: f64, terms: usize) -> f64 {
    if least_a * least_b >= power_of_two(-967) {
        0.0
    } else {
        2.0 * terms as f64 * f64::from_bits(1)
    }
}

pub(super) fn view(matrix: &Matrix<f64>) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

/// Sets `out` to, or adds to it, `sign · a b`, on the calling thread.
#[inline(never)]
pub(super) fn multiply(
    out: &mut [f64],
    accumulate: bool,
    sign: f64,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
) {
    let out = MatMut::from_column_major_slice_mut(out, a.nrows(), b.ncols());
    matmul(out, if accumulate { Accum::Add } else { Accum::Replace }, a, b, sign, Par::Seq);
}

/// A sign and two real factors.
pub(super) type Term<'a> = (f64, &'a Matrix<f64>, &'a Matrix<f64>);

/// The real products that make up the real part of A B, and those of the imaginary part.
pub(super) fn terms<'a>(a: &'a Points<f64>, b: &'a Points<f64>) -> [[Option<Term<'a>>; 2]; 2] {
    let (a_im, b_im) = (a.im.as_ref(), b.im.as_ref());
    [
        [Some((1.0, &a.re, &b.re)), a_im.zip(b_im).map(|(a, b)| (-1.0, a, b))],
        [b_im.map(|b| (1.0, &a.re, b)), a_im.map(|a| (1.0, a, &b.re))],
    ]
}

/// The rounded sum of the terms, if there are any. Each thread takes a block of columns, so that
/// every thread that rounds has been checked.
fn sum_of_products(terms: &[Option<Term<'_>>], threads: Threads) -> Option<Matrix<f64>> {
    let (_, a, b) = terms.iter().flatten().next()?;
    let (rows, columns) = (a.nrows(), b.ncols());
    let mut sum = Matrix::filled(rows, columns, 0.0);
    let threads = threads.for_work(rows * columns * a.ncols());
    let width = columns.div_ceil(threads.count());
    threads.for_each(sum.panels_mut(width).enumerate(), |(panel, out)| {
        for (index, (sign, a, b)) in terms.iter().flatten().enumerate() {
            multiply(
                out,
                index > 0,
                *sign,
                view(a),
                view(b).subcols(panel * width, out.len() / rows),
            );
        }
    });
    Some(sum)
}

fn real_product(terms: &[Option<Term<'_>>], threads: Threads) -> Matrix<f64> {
    sum_of_products(terms, threads).unwrap_or_else(|| Matrix::filled(0, 0, 0.0))
}

/// Upper bounds on the 2-norms of some vectors, and how evenly their entries are spread.
pub(super) struct Norms {
    pub lengths: Vec<f64>,
    /// The widest angle between 𝟙 and the absolute values of a vector.
    angle: f64,
}

impl Norms {
    /// `sums` holds Σ |x| and Σ x², rounded, over `count` entries.
    fn new(sums: impl Iterator<Item = (f64, f64)>, count: usize) -> Self {
        let mut cosine = 1.0f64;
        let lost = count as f64 * f64::from_bits(1);
        let length = |(sum, squares): (f64, f64)| {
            if sum == 0.0 {
                return 0.0;
            }
            let length = squares.add_up(lost).mul_up(1.0 + gamma(count + 2)).sqrt_up();
            let own = sum / (length * (count as f64).sqrt());
            cosine = if own.is_nan() { 0.0 } else { cosine.min(own) };
            length
        };
        Self { lengths: sums.map(length).collect(), angle: cosine.acos() }
    }

    pub fn of_rows<'a>(planes: impl IntoIterator<Item = &'a Matrix<f64>>) -> Self {
        let (mut sums, mut squares, mut count) = (Vec::new(), Vec::new(), 0);
        for plane in planes {
            sums.resize(plane.nrows(), 0.0);
            squares.resize(plane.nrows(), 0.0);
            count += plane.ncols();
            for column in plane.columns() {
                for ((sum, square), x) in sums.iter_mut().zip(&mut squares).zip(column) {
                    *sum += x.abs();
                    *square += x * x;
                }
            }
        }
        Self::new(sums.into_iter().zip(squares), count)
    }

    pub fn of_columns<'a>(planes: impl IntoIterator<Item = &'a Matrix<f64>> + Clone) -> Self {
        let total = |j, map: fn(f64) -> f64| {
            planes
                .clone()
                .into_iter()
                .map(|plane| fold(plane.column(j), 0.0, map, |a, b| a + b))
                .sum::<f64>()
        };
        let columns = planes.clone().into_iter().next().map_or(0, Matrix::ncols);
        let count = planes.clone().into_iter().map(Matrix::nrows).sum();
        Self::new((0..columns).map(|j| (total(j, f64::abs), total(j, |x| x * x))), count)
    }

    /// Whether Cauchy-Schwarz overestimates no |row| · |column| by more than ten times: their
    /// angle is at most the sum of their angles with 𝟙, and cos 1.47 > 0.1.
    pub fn suffice_with(&self, columns: &Self) -> bool {
        self.angle + columns.angle <= 1.47
    }
}

impl Kernel for f64 {
    fn product(a: &Points<f64>, b: &Points<f64>, engine: &Engine<f64>) -> Product<f64> {
        let [re, im] = terms(a, b);
        let centre = Points {
            re: real_product(&re, engine.threads),
            im: sum_of_products(&im, engine.threads),
        };
        let both_complex = a.im.is_some() && b.im.is_some();
        let depth = a.columns() * (1 + usize::from(both_complex));
        let lost = underflow(least(a.planes()), least(b.planes()), depth);
        let absolute = (lost > 0.0).then(|| Matrix::filled(a.rows(), b.columns(), lost));
        Product { centre, relative: relative_error(depth, both_complex), absolute }
    }

    fn correction(a: &Points<f64>, b: &Points<f64>, engine: &Engine<f64>) -> Product<f64> {
        let is_real = a.im.is_none() && b.im.is_none();
        match (engine.well_conditioned && is_real)
            .then(|| single::product(&a.re, &b.re, engine.threads))
            .flatten()
        {
            Some((re, relative)) => {
                Product { centre: Points { re, im: None }, relative, absolute: None }
            }
            None => Self::product(a, b, engine),
        }
    }

    fn bound_product(
        a: &Matrix<f64>,
        b: &Matrix<f64>,
        spread: Spread,
        threads: Threads,
    ) -> Matrix<f64> {
        let depth = a.ncols();
        if spread == Spread::Rough && depth.min(b.ncols()) >= NORMS_FROM {
            let (rows, columns) = (Norms::of_rows([a]), Norms::of_columns([b]));
            if rows.suffice_with(&columns) {
                let mut bound = Matrix::zero_bounds(a.nrows(), b.ncols());
                bound.edit_columns(threads, |j, column| {
                    for (entry, row) in column.iter_mut().zip(&rows.lengths) {
                        *entry = row.mul_up(columns.lengths[j]);
                    }
                });
                return bound;
            }
        }
        let (mut bound, lost, error) = match single::product(a, b, threads) {
            Some((bound, error)) => (bound, 0.0, error),
            None => (
                real_product(&[Some((1.0, a, b))], threads),
                underflow(least([a]), least([b]), depth),
                gamma(depth),
            ),
        };
        let growth = 1.0.div_up(1.0.sub_down(error));
        bound.edit_columns(threads, |_, column| {
            column.iter_mut().for_each(|entry| *entry = entry.add_up(lost).mul_up(growth));
        });
        bound
    }

    fn residual(
        a: &Points<f64>,
        x: &Points<f64>,
        y: &Points<f64>,
        t: &Sparse<f64>,
        engine: &Engine<f64>,
    ) -> Discs<f64> {
        super::split::residual(a, x, y, t, engine)
            .unwrap_or_else(|| engine.direct_residual(a, x, y, t))
    }
}
