//! All eigenpairs of a dense matrix, from rough eigenvalues and its Hessenberg form H.
//!
//! For any λ, the rows of (λ I − H) x = ρ e₁ give the components of x one after the other, from
//! xₙ = 1 upwards (Hyman's method). For all values at once, that is half a matrix product. As ρ is
//! det(λ I − H) over the product of the subdiagonal, it also gives an equation for the eigenvalues
//! that is quick to solve. Where ρ has become negligible, x is the eigenvector.
//!
//! That needs simple eigenvalues whose left eigenvectors have a fair first component. It gives up
//! otherwise.

use faer::linalg::matmul::matmul;

use faer::{Accum, Mat, MatMut, MatRef, Par, c64};

use super::entry::Entry;
use crate::scalar::{Bound, power_of_two, scale_point};

/// A subdiagonal entry below this share of the largest eigenvalue is the sign of a multiple one.
const WEAKEST_LINK: f64 = 1e-6;
/// From singles, most values need one sweep for their digits and one for their vectors.
const USUAL_SWEEPS: i32 = 2;
const SWEEPS: i32 = 7;
/// The residual to reach, in units of √n times the largest eigenvalue. It doubles with each
/// sweep beyond the usual ones.
const RESIDUAL: f64 = 8.0 * f64::EPSILON;
/// Two values are corrected together if a correction reaches this share of their distance.
const CLOSE: f64 = 1.0 / 16.0;
/// The rough values are too rough if more than one in this many is close to another.
const CROWDED: usize = 16;
/// A growing number is checked after this many factors, which cannot overflow it.
const CHECK_EVERY: usize = 16;
/// Vectors are scaled back when a component passes this, and lose those below its reciprocal.
const HUGE: f64 = 1e100;

/// Whether a value stands for its conjugate too, and has the two parts of its vector stored apart.
fn is_pair<T: Entry>(value: c64) -> bool {
    T::IS_REAL && value.im != 0.0
}

/// Each value, followed by its conjugate if it is a pair.
fn with_conjugates<T: Entry>(values: &[c64]) -> Vec<c64> {
    let both = |z: &c64| [*z, z.conj()].into_iter().take(1 + usize::from(is_pair::<T>(*z)));
    values.iter().flat_map(both).collect()
}

/// The product of many moderate numbers, as a number and a power of two.
fn product(factors: impl Iterator<Item = c64>) -> (c64, i64) {
    let (mut product, mut exponent) = (c64::ONE, 0);
    for (count, factor) in factors.enumerate() {
        product *= factor;
        if count % CHECK_EVERY == 0 {
            let size = product.l1_norm().split().1;
            (product, exponent) = (scale_point(&product, -size), exponent + size);
        }
    }
    let size = product.l1_norm().split().1;
    (scale_point(&product, -size), exponent + size)
}

/// The solutions of (λ I − H) x = ρ e₁ for some values.
struct Sweep<'a, T> {
    h: MatRef<'a, T>,
    /// The value of each row.
    values: Vec<c64>,
    /// The row with the other part of the same vector, or the row itself.
    partners: Vec<usize>,
    /// A row holds ρ and then x, divided by 2 to its exponent.
    rows: Mat<T>,
    exponents: Vec<i64>,
    par: Par,
}

impl<'a, T: Entry> Sweep<'a, T> {
    fn new(h: MatRef<'a, T>, values: &[c64], par: Par) -> Self {
        let (values, order) = (with_conjugates::<T>(values), h.nrows());
        let partner = |(row, value): (usize, &c64)| match is_pair::<T>(*value) {
            true if value.im > 0.0 => row + 1,
            true => row - 1,
            false => row,
        };
        let partners = Vec::from_iter(values.iter().enumerate().map(partner));
        let mut rows = Mat::zeros(values.len(), order + 1);
        for row in (0..values.len()).filter(|&row| partners[row] >= row) {
            rows[(row, order)] = T::one();
        }
        let mut sweep = Self { h, exponents: vec![0; values.len()], values, partners, rows, par };
        sweep.solve(0, order);
        sweep
    }

    /// Solves the equations `start..end`. Column i holds the later terms of equation i so far.
    fn solve(&mut self, start: usize, end: usize) {
        if end == start + 1 {
            return self.finish(start);
        }
        let middle = start.midpoint(end);
        self.solve(middle, end);
        let (open, known) = self.rows.as_mut().split_at_col_mut(middle + 1);
        matmul(
            open.subcols_mut(start, middle - start),
            Accum::Add,
            known.as_ref().subcols(0, end - middle),
            self.h.submatrix(start, middle, middle - start, end - middle).transpose(),
            T::one(),
            self.par,
        );
        self.solve(start, middle);
    }

    /// Solves equation i, given the sum of its terms to the right of the diagonal.
    fn finish(&mut self, i: usize) {
        let factor = if i == 0 { T::one() } else { T::one() / self.h[(i, i - 1)] };
        let (last, diagonal) = (self.rows.col_as_slice(i + 1).to_vec(), self.h[(i, i)]);
        for (row, sum) in self.rows.col_as_slice_mut(i).iter_mut().enumerate() {
            let mut image = (T::nearest(self.values[row]) - diagonal) * last[row];
            if T::IS_REAL {
                image -= T::nearest(self.values[row].im.into()) * last[self.partners[row]];
            }
            *sum = (image - *sum) * factor;
        }
        let is_huge = |entry: &T| (*entry).into().l1_norm() > HUGE;
        if i.is_multiple_of(CHECK_EVERY) && self.rows.col_as_slice(i).iter().any(is_huge) {
            self.scale_back(i);
        }
    }

    fn scale_back(&mut self, i: usize) {
        let size = |row: usize| self.rows[(row, i)].into().l1_norm();
        let exponent = |(row, partner): (usize, &usize)| (size(row) + size(*partner)).split().1;
        let exponents = Vec::from_iter(self.partners.iter().enumerate().map(exponent));
        let mut factors = Vec::new();
        for (total, exponent) in self.exponents.iter_mut().zip(exponents) {
            *total += exponent.max(0);
            factors.push(T::nearest(power_of_two(-exponent.clamp(0, 1022)).into()));
        }
        for j in 0..self.rows.ncols() {
            for (entry, factor) in self.rows.col_as_slice_mut(j).iter_mut().zip(&factors) {
                let scaled = *entry * *factor;
                *entry = if scaled.into().l1_norm() < HUGE.recip() { T::zero() } else { scaled };
            }
        }
    }

    /// The first row of each vector.
    fn leaders(&self) -> impl Iterator<Item = usize> {
        (0..self.values.len()).filter(|&row| self.partners[row] >= row)
    }

    /// ρ, in the scale of its row.
    fn remainder(&self, row: usize) -> c64 {
        let part = |row| -> c64 { self.rows[(row, 0)].into() };
        if self.partners[row] == row { part(row) } else { part(row) + part(row + 1) * c64::I }
    }

    /// The largest part of the vector in each row.
    fn sizes(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.values.len()];
        for j in 1..self.rows.ncols() {
            for (size, entry) in sizes.iter_mut().zip(self.rows.col_as_slice(j)) {
                *size = (*entry).into().l1_norm().larger(*size);
            }
        }
        (0..sizes.len()).map(|row| sizes[row].larger(sizes[self.partners[row]])).collect()
    }
}

/// Values zⱼ with the residues wⱼ of det(z I − H) / Π (z − zⱼ). The eigenvalues that are still
/// wanted are the roots of 1 + Σ wⱼ / (z − zⱼ).
struct Secular {
    values: Vec<c64>,
    residues: Vec<c64>,
}

impl Secular {
    /// The nearest other value, if value i may move a fair part of the way there.
    fn close_neighbour(&self, i: usize) -> Option<usize> {
        let distance = |j: &usize| (self.values[i] - self.values[*j]).norm_sqr();
        let reach = self.residues[i].norm_sqr() / CLOSE.powi(2);
        let near = (0..self.values.len()).filter(|j| *j != i && distance(j) < reach);
        near.min_by(|j, k| distance(j).total_cmp(&distance(k)))
    }

    /// Residue i, divided by the slowly varying sum of all terms but those of i and `other`.
    fn correction<T: Entry>(&self, i: usize, other: usize) -> c64 {
        let near_root = self.values[i] - self.residues[i];
        let terms = (0..self.values.len()).filter(|&j| j != i && j != other);
        let sum: c64 = terms.map(|j| self.residues[j] * (near_root - self.values[j]).inv()).sum();
        let correction = self.residues[i] / (1.0 + sum);
        if T::IS_REAL && self.values[i].im == 0.0 { correction.re.into() } else { correction }
    }

    /// The roots, and the number of close values. A close pair solves a quadratic, so that two real
    /// values can become a conjugate pair, and back. Roots below the real axis may be left out.
    fn roots<T: Entry>(&self) -> (Vec<c64>, usize) {
        let mut open = vec![true; self.values.len()];
        let (mut roots, mut close) = (Vec::new(), 0);
        for (i, &a) in self.values.iter().enumerate() {
            if !std::mem::take(&mut open[i]) || (T::IS_REAL && a.im < 0.0) {
                continue;
            }
            let neighbour = self.close_neighbour(i);
            close += usize::from(neighbour.is_some());
            let is_like = |b: c64| {
                !T::IS_REAL || b == a.conj() || b.im.partial_cmp(&0.0) == a.im.partial_cmp(&0.0)
            };
            let Some(j) = neighbour.filter(|&j| open[j] && is_like(self.values[j])) else {
                roots.push(a - self.correction::<T>(i, i));
                continue;
            };
            open[j] = false;
            let (b, p) = (self.values[j], self.correction::<T>(i, j));
            let q = if T::IS_REAL && b.im < 0.0 { p.conj() } else { self.correction::<T>(j, i) };
            let (middle, half) = ((a - p + (b - q)) / 2.0, (a - p - (b - q)) / 2.0);
            let root = (half * half + p * q).sqrt();
            roots.extend([middle + root, middle - root]);
        }
        (roots, close)
    }
}

/// Returns the eigenvalues of H, and writes its vectors, in real block form if it is real. Only the
/// entries from the subdiagonal up are read.
pub(super) fn eigen<T: Entry>(
    h: MatRef<'_, T>,
    mut open: Vec<c64>,
    mut vectors: MatMut<'_, T>,
    par: Par,
) -> Option<Vec<c64>> {
    let order = h.nrows();
    let largest = open.iter().map(|z| z.norm()).fold(0.0, f64::max);
    let links = || (1..order).map(|i| -> c64 { h[(i, i - 1)].into() });
    if !links().all(|link| link.norm() > WEAKEST_LINK * largest) {
        return None;
    }
    let (links, mut found) = (product(links()), Vec::new());
    for count in 1..=SWEEPS {
        if !open.iter().all(|z| z.is_finite()) {
            return None;
        }
        open.retain(|z| !(T::IS_REAL && z.im < 0.0));
        let sweep = Sweep::new(h, &open, par);
        let all = [&sweep.values[..], &found[..]].concat();
        if all.len() != order {
            return None;
        }
        let residual =
            RESIDUAL * (order as f64).sqrt() * largest * 2f64.powi((count - USUAL_SWEEPS).max(0));
        let (sizes, mut secular) =
            (sweep.sizes(), Secular { values: Vec::new(), residues: Vec::new() });
        for row in sweep.leaders() {
            let (value, remainder, parts) =
                (all[row], sweep.remainder(row), row..=sweep.partners[row]);
            if remainder.norm() < residual * sizes[row] {
                let factor = T::nearest(sizes[row].recip().into());
                for part in parts {
                    for i in 0..order {
                        vectors[(i, found.len())] = sweep.rows[(part, i + 1)] * factor;
                    }
                    found.push(all[part]);
                }
                continue;
            }
            let gaps = product(all[..row].iter().chain(&all[row + 1..]).map(|z| value - z));
            let exponent = sweep.exponents[row] + links.1 - gaps.1;
            let residue = scale_point(&(remainder * links.0 / gaps.0), exponent);
            secular.values.extend(&all[parts.clone()]);
            secular.residues.extend(&[residue, residue.conj()][..parts.count()]);
        }
        let close;
        (open, close) = secular.roots::<T>();
        if open.is_empty() {
            return Some(found);
        }
        if close > order / CROWDED {
            return None;
        }
    }
    None
}
