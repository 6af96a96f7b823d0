//! The equation A x = λ B x for interval A and B.

use std::borrow::Cow;

use num_complex::Complex;
use num_traits::{One, Zero};

use crate::approximate;
use crate::eigen::certificate::{Findings, Subject, Traits};
use crate::matrix::{Context, Discs, Matrix, Points, Sparse, Spread};
use crate::scalar::{Ball, Bound, Float, modulus_up};

/// A radius of up to 2 to this power units in the last place may be no more than rounding.
const ROUNDING_BITS: i64 = 4;

/// An eigenvalue problem. Without B, it is the standard one.
#[derive(Clone)]
pub(crate) struct Problem<F: Float> {
    pub(super) a: Discs<F>,
    pub(super) b: Option<Discs<F>>,
    pub(super) subject: Subject,
}

impl<F: Float> Problem<F> {
    /// The problem of square matrices of one order, all of whose members count.
    pub fn new(a: Discs<F>, b: Option<Discs<F>>) -> Self {
        let real = a.real && b.as_ref().is_none_or(|b| b.real);
        let traits = Traits {
            order: a.rows(),
            pencil: b.is_some(),
            real,
            hermitian: false,
            definite: false,
        };
        Self { a, b, subject: Subject::new(traits) }
    }

    pub fn a(&self) -> &Discs<F> {
        &self.a
    }

    pub fn b(&self) -> Option<&Discs<F>> {
        self.b.as_ref()
    }

    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    /// What `solve` proves about this very problem.
    pub fn solved_by(self, solve: impl FnOnce(Self) -> Findings<F>) -> Findings<F> {
        let subject = self.subject.clone();
        solve(self).about(&subject)
    }

    pub fn order(&self) -> usize {
        self.a.rows()
    }

    pub fn matrices(&self) -> impl Iterator<Item = &Discs<F>> {
        std::iter::once(&self.a).chain(&self.b)
    }

    /// Whether the centres are real, so that the conjugate of a member is a member.
    pub fn has_real_centres(&self) -> bool {
        self.matrices().all(|matrix| matrix.centre.im.is_none())
    }

    /// The problem for Aᵀ and Bᵀ.
    pub fn transpose(&self) -> Self {
        Self {
            a: self.a.transpose(),
            b: self.b.as_ref().map(Discs::transpose),
            subject: Subject::new(*self.subject),
        }
    }

    /// Whether some member of A or B is not zero at this place.
    pub fn has_entry(&self, i: usize, j: usize) -> bool {
        self.matrices().any(|matrix| {
            matrix.radius_at(i, j) != Bound::ZERO || !matrix.centre.get(i, j).is_zero()
        })
    }

    /// Whether there is only one member.
    pub fn is_thin(&self) -> bool {
        self.matrices().all(|matrix| matrix.radius.is_none())
    }

    /// Whether some entry is wider than rounding to this `unit` explains. It guides only advice.
    pub fn is_wide(&self, unit: F::Bound) -> bool {
        let rounding = unit.scale_up(ROUNDING_BITS);
        // No test can see a claim change with this threshold.
        let is_wide = |entry: Ball<F>| {
            entry.radius() > modulus_up(entry.centre()).mul_up(rounding).add_up(Bound::TINY)
        };
        let mut with_radii = self.matrices().filter(|matrix| matrix.radius.is_some());
        with_radii.any(|matrix| (0..self.order()).flat_map(|j| matrix.column(j)).any(is_wide))
    }

    /// Approximately B⁻¹ A at the centres, whose eigenpairs are those of the problem.
    pub fn operator(&self, context: &Context<F>) -> Option<Cow<'_, Points<F>>> {
        match &self.b {
            Some(b) => approximate::quotient(&self.a.centre, &b.centre, context).map(Cow::Owned),
            None => Some(Cow::Borrowed(&self.a.centre)),
        }
    }

    /// Encloses A X − B X U at the centres of A and B, to about twice the working precision.
    pub fn residual(&self, x: &Points<F>, t: &Sparse<F>, context: &Context<F>) -> Discs<F> {
        let image = self.b.as_ref().map(|b| context.approximate_product(&b.centre, x));
        self.residual_with(x, image, t, context)
    }

    /// Likewise, with any G ≈ B X for a pencil. The residual is A X − G U − (B X − G) U.
    pub fn residual_with(
        &self,
        x: &Points<F>,
        g: Option<Points<F>>,
        t: &Sparse<F>,
        context: &Context<F>,
    ) -> Discs<F> {
        let Some(b) = &self.b else { return context.residual(&self.a.centre, x, x, t) };
        let (g, count) = (g.unwrap_or_else(|| x.clone()), x.columns());
        let identity = (0..count).map(|j| vec![(j, One::one())]).collect();
        let Discs { centre, radius, real } = context.residual(&b.centre, x, &g, &identity);
        let image_and_rest = Discs::side_by_side(x.rows(), vec![g.into(), centre.into()]).centre;
        let for_both_halves = |column: &Vec<(usize, Complex<F>)>| {
            let later = column.iter().map(|(l, entry)| (l + count, entry.clone()));
            column.iter().cloned().chain(later).collect()
        };
        let mut residual = context.residual(
            &self.a.centre,
            x,
            &image_and_rest,
            &t.iter().map(for_both_halves).collect(),
        );
        residual.real &= real;
        if let Some(radius) = radius {
            residual.inflate(times_moduli(&radius, t));
        }
        residual
    }

    /// At least rad A |X| + rad B |X| |U|: how far the residual of a member is from that of the
    /// centres.
    pub fn width(
        &self,
        x: &Matrix<F::Bound>,
        t: &Sparse<F>,
        context: &Context<F>,
    ) -> Matrix<F::Bound> {
        let spread = |matrix: &Discs<F>| {
            Some(context.bound_product(matrix.radius.as_ref()?, x, Spread::Sharp))
        };
        let width = spread(&self.a).unwrap_or_else(|| Matrix::zero_bounds(x.nrows(), x.ncols()));
        match self.b.as_ref().and_then(spread) {
            Some(of_b) => width.plus_up(&times_moduli(&of_b, t)),
            None => width,
        }
    }
}

/// At least `sizes` |T|.
fn times_moduli<F: Float>(sizes: &Matrix<F::Bound>, t: &Sparse<F>) -> Matrix<F::Bound> {
    let mut product = Matrix::<F::Bound>::zero_bounds(sizes.nrows(), sizes.ncols());
    for (sums, entries) in product.panels_mut(1).zip(t) {
        for (l, entry) in entries {
            let factor = modulus_up(entry);
            for (sum, size) in sums.iter_mut().zip(sizes.column(*l)) {
                *sum = sum.add_up(size.mul_up(factor));
            }
        }
    }
    product
}
