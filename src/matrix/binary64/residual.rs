//! The residual A X − Y T in doubles, to nearly twice their precision.
//!
//! Each tile of A X is a compensated sum. Y T is subtracted by error-free transformations while the
//! tile is at hand, so the only large matrices are those of the result.

use std::array::from_fn;

use num_complex::Complex;
use pulp::{Arch, Simd, WithSimd};

use super::compensated::{HEIGHT, Strip, Tile, WIDTH, base, error_terms, grain};
use super::norms::Norms;
use super::sums::{Term, gamma, terms};
use crate::matrix::lanes::fold;
use crate::matrix::{Discs, Matrix, Points, Sparse, Threads};
use crate::scalar::{Bound, UNIT_ROUNDOFF, product_error, two_sum};

/// Sums of terms up to this size have a base that does not overflow.
const LARGEST_SIZE: f64 = f64::MAX / 32.0;

/// A X − Y T, with what bounds the terms of A X.
struct Operands<'a> {
    /// The real products in each part of A X.
    terms: [[Option<Term<'a>>; 2]; 2],
    y: &'a Points<f64>,
    t: &'a [Vec<(usize, Complex<f64>)>],
    /// The lengths of the rows of A and the columns of X, unless X has a structure to which they are blind.
    lengths: Option<(Vec<f64>, Vec<f64>)>,
    /// The least grain in each column of X.
    grains: Vec<f64>,
}

/// Some columns of the result, from column `first` on.
struct Panel<'a> {
    operands: &'a Operands<'a>,
    first: usize,
    /// The real parts, and any imaginary ones.
    parts: Vec<&'a mut [f64]>,
    radii: &'a mut [f64],
}

/// Some rows of the left factors of one part of A X.
#[derive(Default)]
struct Rows {
    top: usize,
    strips: [Strip; 2],
    grains: [f64; HEIGHT],
}

/// One part of a tile of A X: it is within `errors` of `high` + `low`.
struct Sums {
    high: Tile,
    low: Tile,
    errors: Tile,
}

impl Operands<'_> {
    #[inline(always)]
    fn take_rows(&self, part: usize, top: usize, rows: &mut Rows) {
        (rows.top, rows.grains) = (top, [f64::INFINITY; HEIGHT]);
        for (strip, (sign, a, _)) in rows.strips.iter_mut().zip(self.terms[part].iter().flatten()) {
            strip.fill(a, top, *sign);
            strip.lower_grains(&mut rows.grains);
        }
    }

    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S, part: usize, rows: &Rows, columns: [usize; WIDTH]) -> Sums {
        let factors = rows.strips.iter().zip(self.terms[part].iter().flatten());
        let mut bases = [[0.0; HEIGHT]; WIDTH];
        if let Some((of_rows, of_columns)) = &self.lengths {
            for (sizes, j) in bases.iter_mut().zip(columns) {
                for (size, row) in sizes.iter_mut().zip(&of_rows[rows.top..]) {
                    *size = row * of_columns[j];
                }
            }
        } else {
            for (strip, (_, _, x)) in factors.clone() {
                strip.add_sizes(simd, columns.map(|j| x.column(j)), &mut bases);
            }
        }
        for size in bases.as_flattened_mut() {
            *size = base(*size);
        }
        let mut high = bases.map(|column| column.map(|base| 1.5 * base));
        let (mut low, mut count) = ([[0.0; HEIGHT]; WIDTH], 0);
        for (strip, (_, _, x)) in factors {
            strip.add_products(simd, columns.map(|j| x.column(j)), &mut high, &mut low);
            count += strip.terms();
        }
        let (mut errors, (relative, absolute)) = (bases, error_terms(count));
        for (c, j) in columns.into_iter().enumerate() {
            for i in 0..HEIGHT {
                high[c][i] -= 1.5 * bases[c][i];
                let error = bases[c][i].mul_up(relative).add_up(absolute);
                let is_exact = error < rows.grains[i] * self.grains[j];
                errors[c][i] = if is_exact { 0.0 } else { error };
            }
        }
        Sums { high, low, errors }
    }

    /// Replaces `high` by (`high` + `low`) less one part of column j of Y T, from row `top` on. It
    /// adds the error to `errors`.
    #[inline(always)]
    fn subtract(&self, part: usize, (top, j): (usize, usize), sums: &mut Sums, c: usize) {
        let (high, low, errors) = (&mut sums.high[c], &mut sums.low[c], &mut sums.errors[c]);
        // `slack` sums the sizes of the rounded results, each of which is off by at most u times its size.
        let (mut slack, mut count) = ([0.0; HEIGHT], 0);
        for (l, z) in &self.t[j] {
            let factors = if part == 0 { [z.re, -z.im] } else { [z.im, z.re] };
            for (factor, plane) in factors.into_iter().zip(self.y.planes()) {
                if factor == 0.0 {
                    continue;
                }
                count += 3;
                for (i, y) in (0..HEIGHT).zip(&plane.column(*l)[top..]) {
                    let (product, product_error, underflow) = product_error(*y, factor);
                    let (sum, sum_error) = two_sum(high[i], -product);
                    let correction = sum_error - product_error;
                    high[i] = sum;
                    low[i] += correction;
                    let lost = if underflow { f64::MIN_POSITIVE } else { 0.0 };
                    let rounded =
                        if correction == 0.0 { 0.0 } else { correction.abs() + low[i].abs() };
                    slack[i] += rounded + lost;
                }
            }
        }
        // No test can detect a loss here: γ pays for the rounding of `slack`, and no sum attains its bound that closely.
        let weight = UNIT_ROUNDOFF.mul_up(1.0.add_up(gamma(count)));
        for i in 0..HEIGHT {
            let (sum, error) = two_sum(high[i], low[i]);
            high[i] = sum;
            errors[i] = errors[i].add_up(slack[i].mul_up(weight).add_up(error.abs()));
        }
    }
}

/// All of this is inlined, so that it is compiled for each kind of vector instructions.
impl WithSimd for Panel<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { operands, first, parts, radii } = self;
        let height = operands.y.rows();
        let width = radii.len() / height;
        for (part, centres) in parts.into_iter().enumerate() {
            let mut rows = Rows::default();
            for top in (0..height).step_by(HEIGHT) {
                operands.take_rows(part, top, &mut rows);
                for left in (0..width).step_by(WIDTH) {
                    // The last tile repeats its last column.
                    let columns = from_fn(|c| first + (left + c).min(width - 1));
                    let mut sums = operands.sums(simd, part, &rows, columns);
                    for (c, j) in columns.into_iter().enumerate().take(width - left) {
                        operands.subtract(part, (top, j), &mut sums, c);
                        let (start, count) = ((left + c) * height + top, HEIGHT.min(height - top));
                        centres[start..][..count].copy_from_slice(&sums.high[c][..count]);
                        for (radius, error) in
                            radii[start..][..count].iter_mut().zip(sums.errors[c])
                        {
                            *radius = if part == 0 { error } else { radius.add_up(error) };
                        }
                    }
                }
            }
        }
    }
}

/// Encloses A X − Y T. It gives up if that is empty, if T is short, or if a length or a sum may overflow.
pub(super) fn residual(
    a: &Points<f64>,
    x: &Points<f64>,
    y: &Points<f64>,
    t: &Sparse<f64>,
    threads: Threads,
    instructions: Arch,
) -> Option<Discs<f64>> {
    let (rows, columns) = (a.rows(), x.columns());
    let (of_rows, of_columns) = (Norms::of_rows(a.planes()), Norms::of_columns(x.planes()));
    let fits = of_rows.longest() * of_columns.longest() < LARGEST_SIZE;
    if rows == 0 || columns == 0 || y.rows() != rows || !fits {
        return None;
    }
    let least_grain = |j| {
        let of_plane =
            |plane: &Matrix<f64>| fold(plane.column(j), f64::INFINITY, grain, f64::smaller);
        x.planes().map(of_plane).fold(f64::INFINITY, f64::smaller)
    };
    let are_lengths_enough = of_rows.are_sharp()
        && of_columns.are_sharp()
        && (of_columns.are_even() || of_rows.suffice_with(&of_columns));
    let operands = &Operands {
        terms: terms(a, x),
        y,
        t: t.get(..columns)?,
        lengths: are_lengths_enough.then_some((of_rows.lengths, of_columns.lengths)),
        grains: (0..columns).map(least_grain).collect(),
    };
    let complex = [a, x, y].iter().any(|factor| factor.im.is_some())
        || t.iter().flatten().any(|(_, z)| z.im != 0.0);
    let mut centre = Points::zeros(rows, columns, complex);
    let mut radius = Matrix::zero_bounds(rows, columns);
    let threads = threads.for_work(2 * rows * columns * a.columns());
    let width = columns.div_ceil(threads.count());
    let mut im_panels = centre.im.as_mut().map(|im| im.panels_mut(width));
    let panels = centre.re.panels_mut(width).zip(radius.panels_mut(width)).enumerate();
    let panels = panels.map(|(index, (re, radii))| {
        let parts = std::iter::once(re).chain(im_panels.as_mut().and_then(Iterator::next));
        Panel { operands, first: index * width, parts: parts.collect(), radii }
    });
    threads.for_each(panels, |panel| instructions.dispatch(panel));
    Some(Discs { centre, radius: Some(radius), real: !complex })
}

#[test]
fn every_kind_of_instructions_gives_the_same_bits() {
    let mut random = crate::tests::random::Random::new(1);
    let dense = Points::from_matrix(&random.matrix(37, true));
    let graded = dense.scaled(|i, j| -3 * i.abs_diff(j) as i64);
    let t = (0..37).map(|j| vec![(j, Complex::new(0.3, 0.7))]).collect();
    let mut kinds = vec![Arch::new()];
    #[cfg(target_arch = "x86_64")]
    kinds.extend(pulp::x86::V3::try_new().map(Arch::V3));
    for (kind, x) in kinds.into_iter().flat_map(|kind| [(kind, &dense), (kind, &graded)]) {
        let planes = |kind| {
            let Discs { centre, radius, .. } = residual(x, x, x, &t, Threads::ONE, kind).unwrap();
            (centre.re, centre.im, radius)
        };
        assert_eq!(planes(kind), planes(Arch::Scalar));
    }
}

#[test]
fn it_declines_what_is_empty_misshapen_or_near_overflow() {
    let accepts = |rows: usize, columns: usize, rows_of_y: usize, size: f64| {
        let filled = |rows, columns| Points::from_fn(rows, columns, |_, _| size.into());
        let (a, x, y) = (filled(rows, 1), filled(1, columns), filled(rows_of_y, columns));
        residual(&a, &x, &y, &vec![Vec::new(); columns], Threads::ONE, Arch::new()).is_some()
    };
    assert!(accepts(2, 2, 2, 1e153));
    assert!(!accepts(2, 2, 2, 1e154));
    assert!(!accepts(0, 2, 0, 1.0) && !accepts(2, 0, 2, 1.0) && !accepts(2, 2, 1, 1.0));
}
