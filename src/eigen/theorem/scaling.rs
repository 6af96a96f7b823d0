//! Scaling by powers of two, and undoing it.
//!
//! **Theorem.** For invertible diagonal D and E and a number s > 0, the problem (E A D / s, E B D)
//! has the eigenvalues λ / s and the eigenvectors D⁻¹ x. Any powers will do, and what underflows
//! goes into the radii.

use super::problem::Problem;
use super::vectors;
use crate::Inconclusive;
use crate::eigen::certificate::{Findings, Partition, Subject, Traits, Unproved};
use crate::matrix::{Context, Matrix, largest};
use crate::scalar::{Bound, Float, scale_point};

/// The powers of two that were taken out of a problem.
#[derive(Clone)]
pub(crate) struct Scaling {
    /// Multiply eigenvalues by 2 to this power.
    pub values: i64,
    /// Multiply component i of eigenvectors by 2 to the i-th of these powers.
    pub components: Vec<i64>,
}

/// A problem with entries of size about 1, and the way back.
///
/// The way has two steps. Between them lies the *unbalanced* problem (A / s, B), which has the
/// scaled eigenvalues and the original eigenvectors.
pub(crate) struct Scaled<F: Float> {
    problem: Problem<F>,
    scaling: Scaling,
    unbalanced: Subject,
    origin: Subject,
}

impl<F: Float> Scaled<F> {
    /// Scales a problem. `balance` picks the exponents of D from the sizes of the entries of B⁻¹ A.
    pub fn new(
        mut problem: Problem<F>,
        balance: impl FnOnce(&Matrix<F::Bound>) -> Vec<i64>,
        context: &Context<F>,
    ) -> Self {
        let scaling = problem.rescale(balance, context);
        Self::of(problem, scaling)
    }

    /// Scales a pencil with E = D, which keeps Hermitian matrices so, to a B whose diagonal has size
    /// about 1.
    pub fn symmetrically(mut problem: Problem<F>, context: &Context<F>) -> Self {
        let exponent = |i| problem.b().map_or(0, |b| b.get(i, i).magnitude().split().1 / 2);
        let rows = Vec::from_iter((0..problem.order()).map(exponent));
        let components = Vec::from_iter(rows.iter().map(|exponent| -exponent));
        let values = problem.scale(&problem.a.magnitudes(context.threads), &rows, &components);
        Self::of(problem, Scaling { values, components })
    }

    /// A problem that has just had this scaling taken out.
    fn of(mut problem: Problem<F>, scaling: Scaling) -> Self {
        let origin = problem.subject.clone();
        let is_uniform = scaling.components.iter().all(|exponent| *exponent == 0);
        let hermitian = origin.hermitian && is_uniform && !origin.pencil;
        problem.subject = Subject::new(Traits { hermitian, ..*origin });
        Self { problem, scaling, unbalanced: Subject::new(*origin), origin }
    }

    pub fn problem(&self) -> &Problem<F> {
        &self.problem
    }

    pub fn scaling(&self) -> &Scaling {
        &self.scaling
    }

    /// The unbalanced problem, from a copy of the original.
    pub fn unbalanced(&self, mut original: Problem<F>) -> Option<Problem<F>> {
        original.a.scale(|_, _| -self.scaling.values);
        (original.subject == self.origin)
            .then(|| Problem { subject: self.unbalanced.clone(), ..original })
    }

    /// Findings about the unbalanced problem, from those about the scaled one.
    pub fn restore_vectors(&self, findings: Findings<F>, context: &Context<F>) -> Findings<F> {
        let mut findings = findings.about(&self.problem.subject);
        let (exponents, real) = (&self.scaling.components, self.origin.real);
        let bases = findings.regions.iter().filter(|region| region.basis.is_some()).count();
        context.threads.for_entries(bases * exponents.len()).for_each(
            findings.regions.iter_mut(),
            |region| {
                // These are about the scaled coordinates.
                (region.left, region.certificate) = (None, None);
                vectors::restore(region, exponents, real, context);
            },
        );
        Findings { subject: self.unbalanced.clone(), ..findings }
    }

    /// Findings about the original problem, from those about the unbalanced one. Underflow may make
    /// regions meet, and overflow loses them.
    pub fn restore_values(&self, findings: Findings<F>) -> Findings<F> {
        let (mut findings, exponent) = (findings.about(&self.unbalanced), self.scaling.values);
        if findings.beyond.is_some() {
            return Findings::failure(&self.origin, Inconclusive::SingularPencil);
        }
        let mut is_rounded = false;
        findings.regions.retain_mut(|region| {
            let centre = scale_point(region.discs[0].centre(), exponent);
            region.certificate = None;
            for disc in &mut region.discs {
                let scaled = disc.scale(exponent);
                is_rounded |= scaled.scale(-exponent) != *disc;
                *disc = scaled;
            }
            if !region.is_bounded() {
                findings.unproved.push(Unproved::new(centre, Inconclusive::OutOfRange));
            }
            region.is_bounded()
        });
        if is_rounded {
            findings.regions = Partition::new(findings.regions).into_regions();
        }
        for segment in findings.ordered.iter_mut().flatten() {
            *segment = segment.scale(exponent);
        }
        Findings { subject: self.origin.clone(), ..findings }
    }

    /// Both steps back.
    pub fn restore(&self, findings: Findings<F>, context: &Context<F>) -> Findings<F> {
        self.restore_values(self.restore_vectors(findings, context))
    }
}

/// The exponent of the largest of `sizes`ᵢⱼ · 2^`exponent(i, j)` in each row that is not zero.
fn row_exponents<B: Bound>(
    sizes: &Matrix<B>,
    exponent: impl Fn(usize, usize) -> i64,
) -> Vec<Option<i64>> {
    let mut largest = vec![None; sizes.nrows()];
    for (j, column) in sizes.columns().enumerate() {
        for (i, size) in column.iter().enumerate().filter(|(_, size)| **size != B::ZERO) {
            // A modulus overflows only if its parts are within a factor of two of doing so.
            let top = if size.is_finite() { size.split().1 } else { f64::MAX_EXP.into() };
            largest[i] = largest[i].max(Some(top + exponent(i, j)));
        }
    }
    largest
}

impl<F: Float> Problem<F> {
    /// Multiplies rows, columns and A by powers of two, so that the entries have size about 1 and
    /// B⁻¹ A is balanced. The eigenpairs change only by the returned powers of two.
    fn rescale(
        &mut self,
        balance: impl FnOnce(&Matrix<F::Bound>) -> Vec<i64>,
        context: &Context<F>,
    ) -> Scaling {
        let unscaled = vec![0; self.order()];
        if self.b.is_none() {
            let sizes = self.a.magnitudes(context.threads);
            let components = balance(&sizes);
            return Scaling { values: self.scale(&sizes, &components, &components), components };
        }
        let first = self.scale_pencil(&unscaled, context);
        let sizes = self.operator(context).map(|operator| operator.magnitudes(context.threads));
        let components = sizes.as_ref().map_or(unscaled, balance);
        Scaling { values: first + self.scale_pencil(&components, context), components }
    }

    /// Scales the columns as given, and then the rows so that those of B have size 1.
    fn scale_pencil(&mut self, columns: &[i64], context: &Context<F>) -> i64 {
        let sizes = self.b.as_ref().unwrap_or(&self.a).magnitudes(context.threads);
        let rows: Vec<_> = row_exponents(&sizes, |_, j| columns[j])
            .into_iter()
            .map(Option::unwrap_or_default)
            .collect();
        self.scale(&self.a.magnitudes(context.threads), &rows, columns)
    }

    /// Multiplies entry (i, j) by 2^(`columns`ⱼ − `rows`ᵢ), and divides A, whose entries had these
    /// `sizes`, by the returned power of two.
    fn scale(&mut self, sizes: &Matrix<F::Bound>, rows: &[i64], columns: &[i64]) -> i64 {
        let exponent = |i: usize, j: usize| columns[j] - rows[i];
        let top = largest(sizes.as_slice());
        if top.is_finite() && rows.iter().chain(columns).all(|exponent| *exponent == 0) {
            let overall = top.split().1;
            self.a.scale(|_, _| -overall);
            return overall;
        }
        let overall = row_exponents(sizes, exponent).into_iter().flatten().max().unwrap_or(0);
        self.a.scale(|i, j| exponent(i, j) - overall);
        if let Some(b) = &mut self.b {
            b.scale(exponent);
        }
        overall
    }
}
