//! The change of basis that makes every member nearly triangular.
//!
//! **Theorem.** Let C = I − W B X and F = W (A X − B X U). If α = ‖C‖∞ < 1, then B and X are
//! invertible, and (B X)⁻¹ A X = U + E, where column i of E is within |C| 𝟙 ‖F eᵢ‖∞ / (1 − α) of
//! column i of F. The standard problem has B = I.
//!
//! *Proof.* W B X = I − C is invertible, and (I − C) E = F, so E = F + C E. ∎

use super::problem::Problem;
use super::residual::{Preconditioned, Residual};
use crate::eigen::certificate::Subject;
use crate::matrix::{Basis, Context, Digits, Discs, Matrix, Points, Spread, largest};
use crate::scalar::{Ball, Bound, Float};

/// The proof that (B X)⁻¹ A X − U is a member of `error` for all members A and B, where X is the
/// complex basis.
pub(crate) struct Similarity<F: Float> {
    pub(super) subject: Subject,
    pub(super) basis: Basis<F>,
    /// Encloses both E and F.
    pub(super) error: Discs<F>,
    /// At least |E|.
    pub(super) size: Matrix<F::Bound>,
    /// At least ‖C‖∞, and below 1.
    pub(super) alpha: F::Bound,
}

/// The row sums of |W| for a basis that failed. They show which of its vectors are ill-conditioned.
/// C cannot show that, as one such vector spoils all its rows. It is empty if there is no basis or no W.
pub(crate) type Conditions<B> = Vec<B>;

/// Encloses P⁻¹ F P, where P takes the real block form to the complex basis.
fn to_complex_basis<F: Float>(f: Discs<F>, basis: &Basis<F>, context: &Context<F>) -> Discs<F> {
    if !basis.has_pairs() {
        return f;
    }
    let order = f.rows();
    let leading_column = |j: usize| {
        let mut column = match basis.partner(j) {
            partner if partner < j => return Vec::new(),
            partner if partner > j => {
                Vec::from_iter(f.column(j).zip(f.column(partner)).map(|(x, y)| Ball::join(&x, &y)))
            }
            _ => f.column(j).collect(),
        };
        for i in (0..order).filter(|&i| basis.partner(i) > i) {
            let (upper, lower) =
                (column[i].scale(-1), column[basis.partner(i)].scale(-1).times_i());
            (column[i], column[basis.partner(i)]) = (upper.clone() - lower.clone(), upper + lower);
        }
        column
    };
    let mut complex = Discs::from_columns((order, order), true, context.threads, leading_column);
    // F is real, so the second column of a pair is the conjugate of the first, with the rows of each
    // pair exchanged.
    for j in (0..order).filter(|&j| basis.partner(j) < j) {
        let Discs { centre: Points { re, im }, radius, .. } = &mut complex;
        mirror_column(re, j, basis, F::clone);
        im.iter_mut().for_each(|im| mirror_column(im, j, basis, |part| -part.clone()));
        radius.iter_mut().for_each(|radius| mirror_column(radius, j, basis, |size| *size));
    }
    complex
}

/// Fills the second column of a pair with images of the entries of the first.
fn mirror_column<T, F: Float>(
    plane: &mut Matrix<T>,
    j: usize,
    basis: &Basis<F>,
    image: impl Fn(&T) -> T,
) {
    let (first, second) = plane.two_columns_mut(basis.partner(j), j);
    second.iter_mut().enumerate().for_each(|(i, entry)| *entry = image(&first[basis.partner(i)]));
}

/// Bounds on |C| 𝟙 in the complex basis, from those for the stored columns.
pub(super) fn complex_defects<F: Float>(defects: &[F::Bound], basis: &Basis<F>) -> Vec<F::Bound> {
    if !basis.has_pairs() {
        return defects.to_vec();
    }
    // |P| 𝟙 ≤ 2, and |P⁻¹| averages the two rows of a pair.
    (0..defects.len()).map(|i| defects[i].add_up(defects[basis.partner(i)])).collect()
}

/// At least |P⁻¹ W|, for a W that is real wherever the basis has pairs.
fn inverse_magnitudes<F: Float>(
    w: &Points<F>,
    basis: &Basis<F>,
    context: &Context<F>,
) -> Matrix<F::Bound> {
    let mut sizes = w.magnitudes(context.threads);
    sizes.edit_columns(context.threads, |_, column| {
        for i in (0..column.len()).filter(|&i| basis.partner(i) > i) {
            column[i] = column[i].hypot_up(column[basis.partner(i)]).scale_up(-1);
            column[basis.partner(i)] = column[i];
        }
    });
    sizes
}

impl<F: Float> Similarity<F> {
    /// Proves the theorem, with so many digits of F.
    pub fn new(
        Preconditioned { residual, w, defects }: Preconditioned<'_, F>,
        digits: Digits,
        context: &Context<F>,
    ) -> Result<Self, Conditions<F::Bound>> {
        let Residual { problem, basis, enclosure } = residual;
        let f = context.times_residual(&w, &enclosure, digits);
        drop(enclosure);
        Self::from_centres(problem, basis, &w, defects, f, context)
    }

    /// Finishes the proof from |C| 𝟙 and F at the centres of A and B, for the stored columns.
    pub(super) fn from_centres(
        problem: &Problem<F>,
        basis: Basis<F>,
        w: &Points<F>,
        defects: Vec<F::Bound>,
        f: Discs<F>,
        context: &Context<F>,
    ) -> Result<Self, Conditions<F::Bound>> {
        let mut defects = complex_defects(&defects, &basis);
        let mut error = to_complex_basis(f, &basis, context);
        error.real = false;
        // The radii of A and B enter through the complex basis: the real block form would cost a
        // factor of up to two in the leading term.
        if !problem.is_thin() {
            let (left, right) =
                (inverse_magnitudes(w, &basis, context), basis.magnitudes(context.threads));
            error.inflate(context.bound_product(
                &left,
                &problem.width(&right, &basis.triangle(), context),
                Spread::Sharp,
            ));
            if let Some(radius) = problem.b.as_ref().and_then(|b| b.radius.as_ref()) {
                let extra = left.apply_up(&radius.apply_up(&right.row_sums()));
                for (defect, extra) in defects.iter_mut().zip(extra) {
                    *defect = defect.add_up(extra);
                }
            }
        }
        let alpha = F::Bound::largest(defects.iter().copied());
        let slack = F::Bound::ONE.sub_down(alpha);
        if slack == F::Bound::ZERO {
            return Err(w.magnitudes(context.threads).row_sums());
        }
        let order = defects.len();
        let mut radius = error.radius.take().unwrap_or_else(|| Matrix::zero_bounds(order, order));
        let mut size = Matrix::zero_bounds(order, order);
        let columns = size.panels_mut(1).zip(radius.panels_mut(1)).enumerate();
        context.threads.for_entries(order * order).for_each(columns, |(j, (sizes, radii))| {
            error.centre.column_magnitudes(j, sizes);
            let norm = largest(sizes).add_up(largest(radii)).div_up(slack);
            for ((size, radius), defect) in sizes.iter_mut().zip(radii).zip(&defects) {
                *radius = radius.add_up(defect.mul_up(norm));
                *size = size.add_up(*radius);
            }
        });
        error.radius = Some(radius);
        Ok(Self { subject: problem.subject.clone(), basis, error, size, alpha })
    }

    /// The basis alone, which frees the rest.
    pub fn into_basis(self) -> Basis<F> {
        self.basis
    }

    /// The diagonal of U.
    pub fn values(&self) -> &[num_complex::Complex<F>] {
        self.basis.values()
    }

    pub fn size(&self) -> &Matrix<F::Bound> {
        &self.size
    }

    pub fn alpha(&self) -> F::Bound {
        self.alpha
    }

    pub fn order(&self) -> usize {
        self.size.nrows()
    }
}
