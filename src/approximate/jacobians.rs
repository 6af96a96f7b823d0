//! The inverse of each eigenpair's Jacobian, at one product apiece from the eigendecomposition.
//!
//! The Jacobian of pair i is A − λᵢ I with column p replaced by −xᵢ, where xᵢ has the component 1 at p.
//! With S = Σⱼ≠ᵢ xⱼ wⱼ / (λⱼ − λᵢ), its inverse is S − xᵢ Sₚ, but for −wᵢ in row p.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::solvers::Solvers;
use crate::matrix::{Basis, Context, Matrix, Points};
use crate::scalar::{Float, divide};

pub(crate) struct Jacobians<F> {
    basis: Basis<F>,
    /// The inverse of the stored columns.
    w: Points<F>,
    /// In real block form, the same with the two rows of each pair exchanged.
    exchanged: Option<Matrix<F>>,
}

/// Adds to each row of `sum` that of `plane`, times its factor.
fn add_rows<F: Float>(sum: &mut Matrix<F>, factors: &[F], plane: &Matrix<F>) {
    for (sums, column) in sum.panels_mut(1).zip(plane.columns()) {
        for ((sum, factor), entry) in sums.iter_mut().zip(factors).zip(column) {
            *sum = sum.clone() + factor.clone() * entry.clone();
        }
    }
}

impl<F: Float> Jacobians<F> {
    pub fn new(basis: Basis<F>, solvers: &dyn Solvers<F>, context: &Context<F>) -> Option<Self> {
        let (w, order) = (solvers.preconditioner(basis.vectors(), context)?, basis.values().len());
        let exchanged = basis
            .has_pairs()
            .then(|| Matrix::from_fn(order, order, |j, k| w.re[(basis.partner(j), k)].clone()));
        Some(Self { basis, w, exchanged })
    }

    /// G with S = X G, for the stored columns X.
    fn coefficients(&self, i: usize) -> Points<F> {
        let (Self { basis, w, exchanged }, values) = (self, self.basis.values());
        let (order, is_complex) = (values.len(), w.im.is_some() || !values[i].im.is_zero());
        let d = Vec::from_iter((0..order).map(|j| {
            if j == i {
                Complex::zero()
            } else {
                divide(&Complex::one(), &(&values[j] - &values[i]))
            }
        }));
        let mut g = Points::zeros(order, order, is_complex);
        let mut add = |plane: &Matrix<F>, factor: &dyn Fn(usize) -> Complex<F>| {
            let (re, im): (Vec<_>, Vec<_>) = (0..order).map(factor).map(|z| (z.re, z.im)).unzip();
            add_rows(&mut g.re, &re, plane);
            g.im.iter_mut().for_each(|target| add_rows(target, &im, plane));
        };
        let half = F::from_f64(0.5);
        add(&w.re, &|j| (&d[j] + &d[basis.partner(j)]).scale(half.clone()));
        w.im.iter().for_each(|im| add(im, &|j| &d[j] * Complex::i()));
        exchanged.iter().for_each(|target| {
            add(target, &|j| (&d[basis.partner(j)] - &d[j]).scale(half.clone()) * Complex::i())
        });
        g
    }

    /// The inverse for the pair in column i, which is not the second of two conjugate ones.
    pub fn inverse(&self, i: usize, p: usize, context: &Context<F>) -> Points<F> {
        let (x, partner, mut g) =
            (self.basis.vectors(), self.basis.partner(i), self.coefficients(i));
        let row =
            context.approximate_product(&Points::from_fn(1, x.rows(), |_, j| x.get(p, j)), &g);
        for k in 0..x.rows() {
            g.set(i, k, g.get(i, k) - row.get(0, k));
            if partner != i {
                g.set(partner, k, g.get(partner, k) - row.get(0, k) * Complex::i());
            }
        }
        let mut inverse = context.approximate_product(x, &g);
        for k in 0..x.rows() {
            let paired = || {
                (self.w.get(i, k) - self.w.get(partner, k) * Complex::i()).scale(F::from_f64(0.5))
            };
            inverse.set(p, k, -if partner == i { self.w.get(i, k) } else { paired() });
        }
        inverse
    }
}
