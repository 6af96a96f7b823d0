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
use crate::eigen::certificate::{Findings, Subject};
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

/// The pencils (`a`, `b`), moved along the slopes.
pub(crate) struct SlopedMembers<'a, F: Float> {
    pub a: Discs<F>,
    pub b: Option<Discs<F>>,
    pub slopes: Vec<Slope<'a, F>>,
}

/// The members that count in one problem.
pub(crate) struct Dependence<'a, F: Float> {
    /// The members where every εₖ is zero, under the identity of that problem.
    rest: Problem<F>,
    slopes: Vec<Slope<'a, F>>,
}

impl<'a, F: Float> Dependence<'a, F> {
    /// The problem of those members of `hull` that are among `members`, with its dependence. It is
    /// a new problem, so nothing that is proved about it passes for a claim about `hull`.
    pub fn restrict(hull: Problem<F>, members: SlopedMembers<'a, F>) -> (Problem<F>, Self) {
        let subject = Subject::new(*hull.subject);
        let rest = Problem { a: members.a, b: members.b, subject: subject.clone() };
        (Problem { subject, ..hull }, Self { rest, slopes: members.slopes })
    }

    /// The centres of A and of B.
    pub fn centres(&self) -> (&Points<F>, Option<&Points<F>>) {
        (&self.rest.a.centre, self.rest.b.as_ref().map(|b| &b.centre))
    }

    /// The similarity for the members that count.
    pub fn similarity(
        &self,
        guess: Decomposition<F>,
        context: &Context<F>,
    ) -> Option<Similarity<F>> {
        let (Decomposition { values, x, w }, rest) = (guess, &self.rest);
        let basis = Basis::diagonal(x, values)?;
        let (x, threads) = (basis.vectors(), context.threads);
        let mut f =
            context.product(&w, &rest.residual(x, &basis.triangle(), context), Spread::Sharp);
        let mut defects = Matrix::from_column(match &rest.b {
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
        Similarity::from_centres(rest, basis, &w, defects.into_vec(), f, context).ok()
    }
}

/// Gives each eigenvector the component 1.
pub(crate) fn normalise<F: Float>(findings: &mut Findings<F>, context: &Context<F>) {
    let (exponents, real) = (vec![0; findings.subject.order], findings.subject.real);
    findings
        .regions
        .iter_mut()
        .for_each(|region| vectors::restore(region, &exponents, real, context));
}
