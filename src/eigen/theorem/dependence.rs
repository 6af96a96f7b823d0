//! The change of basis for members that depend on shared parameters.
//!
//! **Theorem.** Let the members be (A + Σ εₖ Aₖ, B + Σ εₖ Bₖ) with |εₖ| ≤ 1. In the similarity theorem,
//! F then gains at most Σ |W (Aₖ X − Bₖ X Λ)|, and C at most Σ |W Bₖ X|. The diagonal of each term is
//! the derivative of the eigenvalues by εₖ, so the discs are exact to first order.

use num_complex::Complex;

use super::problem::Problem;
use super::similarity::Similarity;
use super::vectors;
use crate::approximate::Decomposition;
use crate::eigen::certificate::Findings;
use crate::matrix::{Basis, Context, Discs, Matrix, Points, Spread};
use crate::scalar::Float;

/// How one parameter moves A and B.
#[derive(Clone, Copy)]
pub(crate) struct Slope<'a, F> {
    pub a: &'a Points<F>,
    pub b: Option<&'a Points<F>>,
}

impl<F: Float> Slope<'_, F> {
    /// Encloses W (Aₖ X − Bₖ X diag(`shifts`)).
    pub fn project(
        &self,
        w: &Points<F>,
        x: &Points<F>,
        shifts: &[Complex<F>],
        context: &Context<F>,
    ) -> Discs<F> {
        let mut residual = context.product(self.a, x, Spread::Sharp);
        if let Some(image) = self.b.map(|b| context.product(b, x, Spread::Sharp)) {
            let diagonal = shifts.iter().cloned().enumerate().map(|entry| vec![entry]).collect();
            context.subtract(&mut residual, |i, j| image.get(i, j), &diagonal);
        }
        context.product(w, &residual, Spread::Sharp)
    }
}

/// The members that count are those of `a` and `b`, moved along the slopes.
pub(crate) struct Dependence<'a, F: Float> {
    pub a: Discs<F>,
    pub b: Option<Discs<F>>,
    pub slopes: Vec<Slope<'a, F>>,
}

impl<F: Float> Dependence<'_, F> {
    /// The similarity for the members that count, as one about the problem of their `hull`.
    pub fn similarity(
        &self,
        hull: &Problem<F>,
        guess: Decomposition<F>,
        context: &Context<F>,
    ) -> Option<Similarity<F>> {
        let Decomposition { values, x, w } = guess;
        let rest = Problem { a: self.a.clone(), b: self.b.clone(), subject: hull.subject.clone() };
        let basis = Basis::diagonal(x, values)?;
        let (x, threads) = (basis.vectors(), context.threads);
        let mut f =
            context.product(&w, &rest.residual(x, &basis.triangle(), context), Spread::Sharp);
        let mut defects = Matrix::from_column(match &self.b {
            Some(b) => context.defect(&w, &context.product(&b.centre, x, Spread::Sharp)),
            None => context.defect(&w, x),
        });
        for slope in &self.slopes {
            f.inflate(slope.project(&w, x, basis.values(), context).magnitudes(threads));
            if let Some(b) = slope.b {
                let change = Slope { a: b, b: None }.project(&w, x, &[], context);
                defects =
                    defects.plus_up(&Matrix::from_column(change.magnitudes(threads).row_sums()));
            }
        }
        Similarity::from_centres(&rest, basis, &w, defects.into_vec(), f, context).ok()
    }
}

/// Gives each eigenvector the component 1.
pub(crate) fn normalise<F: Float>(findings: &mut Findings<F>) {
    let (exponents, real) = (vec![0; findings.subject.order], findings.subject.real);
    findings.regions.iter_mut().for_each(|region| vectors::restore(region, &exponents, real));
}
