//! Bases of the invariant subspaces of groups of eigenvalues, from the Schur form.
//!
//! Back substitution gives a unit triangular U with T U = U S, where S couples only indices of the
//! same group. That needs no reordering of the Schur form. Each group's columns are then made
//! orthonormal, which keeps its block triangular.

use num_complex::Complex;
use num_traits::Zero;

use super::Schur;
use super::columns::add_multiple;
use crate::matrix::{Basis, Context, Groups, Matrix, Points};
use crate::scalar::{Bound, Float, divide, modulus_up};

/// The most times that groups are joined for their conditioning alone.
const ROUNDS: usize = 10;

/// Vectors with entries up to this size do not count as ill-conditioned.
const HARMLESS_GROWTH: f64 = 16.0;

/// The columns of U for one group, and its block of S.
struct Block<F> {
    vectors: Matrix<Complex<F>>,
    triangle: Matrix<Complex<F>>,
}

impl<F: Float> Block<F> {
    fn new(t: &Matrix<Complex<F>>, indices: &[usize], context: &Context<F>) -> Self {
        let mut vectors = Matrix::filled(t.nrows(), indices.len(), Complex::zero());
        let mut triangle = Matrix::filled(indices.len(), indices.len(), Complex::zero());
        for (c, &j) in indices.iter().enumerate() {
            let mut column = t.column(j)[..=j].to_vec();
            triangle[(c, c)] =
                std::mem::replace(&mut column[j], F::one().lift(context.precision).into());
            for i in (0..j).rev() {
                let (above, from_row) = column.split_at_mut(i);
                if let Ok(m) = indices.binary_search(&i) {
                    triangle[(m, c)] = std::mem::replace(&mut from_row[0], Complex::zero());
                    add_multiple(above, &-triangle[(m, c)].clone(), vectors.column(m));
                } else if !from_row[0].is_zero() {
                    from_row[0] = divide(&from_row[0], &(&t[(j, j)] - &t[(i, i)]));
                    add_multiple(above, &from_row[0], t.column(i));
                }
            }
            vectors.column_mut(c)[..=j].clone_from_slice(&column);
        }
        Self { vectors, triangle }
    }

    /// With U = Q R by Gram-Schmidt, replaces U by Q and S by R S R⁻¹.
    fn orthonormalise(&mut self) {
        let count = self.triangle.nrows();
        let mut r = Matrix::filled(count, count, Complex::<F>::zero());
        for c in 0..count {
            for m in 0..c {
                let (earlier, column) = self.vectors.two_columns_mut(m, c);
                r[(m, c)] = earlier.iter().zip(&*column).map(|(q, x)| q.conj() * x).sum();
                add_multiple(column, &-r[(m, c)].clone(), earlier);
            }
            let column = self.vectors.column_mut(c);
            r[(c, c)] = normalise(column).into();
            let mut image = vec![Complex::zero(); c];
            for m in 0..=c {
                add_multiple(&mut image, &self.triangle[(m, c)], &r.column(m)[..=m]);
            }
            for m in 0..c {
                add_multiple(&mut image, &-r[(m, c)].clone(), &self.triangle.column(m)[..=m]);
            }
            for (m, entry) in image.into_iter().enumerate() {
                self.triangle[(m, c)] = entry.unscale(r[(c, c)].re.clone());
            }
        }
    }
}

/// Divides a vector by its 2-norm, and returns that.
pub(crate) fn normalise<F: Float>(vector: &mut [Complex<F>]) -> F {
    let exponent = F::Bound::largest(vector.iter().map(modulus_up)).split().1;
    vector.iter_mut().for_each(|entry| *entry = crate::scalar::scale_point(entry, -exponent));
    let length = vector.iter().fold(F::zero(), |sum, entry| sum + entry.norm_sqr()).root();
    vector.iter_mut().for_each(|entry| *entry = entry.unscale(length.clone()));
    length.scale(exponent).0
}

impl<F: Float> Schur<F> {
    fn blocks(&self, lists: &[Vec<usize>], context: &Context<F>) -> Vec<Block<F>> {
        let threads = context.threads.for_work(self.t.nrows().pow(3));
        threads.map(lists.iter(), |indices| Block::new(&self.t, indices, context))
    }

    /// Groups the eigenvalues that are equal, or so ill-conditioned that their rounding errors
    /// reach a neighbour. The size of U is a lower bound on the condition number.
    pub fn clusters(&self, context: &Context<F>) -> Groups {
        let values = self.values();
        let mut groups = Groups::of_equal_values(&values, context.unit());
        for round in 0..ROUNDS {
            let lists = groups.lists();
            let mut growth = vec![F::Bound::ZERO; values.len()];
            for (indices, block) in lists.iter().zip(self.blocks(&lists, context)) {
                growth[indices[0]] =
                    F::Bound::largest(block.vectors.as_slice().iter().map(modulus_up));
            }
            // Without growth, the errors may well be relative to the eigenvalue and not to the norm.
            let uncertainty = |indices: &[usize]| {
                growth[indices[0]].sub_down(F::Bound::new(HARMLESS_GROWTH)).mul_up(context.unit())
            };
            if !groups.join_uncertain(&values, round, uncertainty) {
                break;
            }
        }
        groups
    }

    /// A basis with an orthonormal set of columns and a triangular block for each group.
    pub fn basis(&self, groups: &Groups, context: &Context<F>) -> Option<Basis<F>> {
        let (order, lists) = (self.t.nrows(), groups.lists());
        let mut u = Matrix::filled(order, order, Complex::zero());
        let mut coupling = vec![Vec::new(); order];
        for (indices, mut block) in lists.iter().zip(self.blocks(&lists, context)) {
            block.orthonormalise();
            for (c, &j) in indices.iter().enumerate() {
                u.column_mut(j).clone_from_slice(block.vectors.column(c));
                coupling[j] = indices[..c]
                    .iter()
                    .copied()
                    .zip(block.triangle.column(c).iter().cloned())
                    .collect();
            }
        }
        let vectors =
            context.approximate_product(&Points::from_matrix(&self.z), &Points::from_matrix(&u));
        Basis::triangular(Points::from_matrix(&vectors.to_matrix()), self.values(), coupling)
    }
}
