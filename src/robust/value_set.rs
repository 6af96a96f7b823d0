//! Tests of one cell along the boundary, by the values of the determinant.
//!
//! **Theorem.** Let the determinant of α A − β B, with its denominators cleared, be a polynomial in the
//! coordinates of a cell and in the t of an arc. Each of its values there is a sum of its Bernstein
//! coefficients, with weights that are not negative and not all zero. So if those lie in an open
//! half-plane through 0, no member has an eigenvalue on the arc.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::boundary::Arc;
use super::goal::Goal;
use crate::approximate::{facing, most_turning};
use crate::expression::{Operation, Side};
use crate::family::{BoxEncloser, Determinant};
use crate::matrix::{Context, Discs, Matrix, Spread};
use crate::scalar::{Ball, Bound, Float};

/// The most coefficients. With more, the resolvent is the cheaper test.
const MAX_COEFFICIENTS: usize = 40_000;
/// No term may be beyond 2 to plus or minus this power, so that products stay in range.
const MODERATE_BITS: i64 = 400;

/// The determinant as an array, with an axis for each coordinate and a last one for the power of β.
pub(super) struct ValueSet<F: Float> {
    /// The degree in each coordinate.
    degrees: Vec<usize>,
    /// In one column. The first axis runs fastest.
    coefficients: Discs<F>,
}

/// Row i, column m has the coefficient of τⁱ (1 − τ)ᵈ⁻ⁱ in αᵈ⁻ᵐ βᵐ, where α and β are linear in τ,
/// with these values at 0 and 1.
fn change_of_basis<F: Float>(alpha: &[Ball<F>; 2], beta: &[Ball<F>; 2], degree: usize) -> Discs<F> {
    let times = |product: Vec<Ball<F>>, [start, end]: &[Ball<F>; 2]| {
        let mut next = vec![Ball::zero(); product.len() + 1];
        for (i, term) in product.into_iter().enumerate() {
            next[i] += term.clone() * start.clone();
            next[i + 1] += term * end.clone();
        }
        next
    };
    let column =
        |m| (0..degree).map(|k| if k < m { beta } else { alpha }).fold(vec![Ball::one()], times);
    Discs::from_matrix(&Matrix::from_columns(degree + 1, (0..=degree).map(column)))
}

/// The Bernstein coefficients over one cell: a row for each, and a column for each power of β.
pub(super) struct OnCell<'a, F: Float> {
    degrees: &'a [usize],
    coefficients: Discs<F>,
}

/// The result of the test on one arc.
pub(super) enum Passage {
    Clear,
    /// Its ends are clear, so its halves may be.
    HalveArc,
    /// This coordinate seems the best to halve, if any.
    HalveCell(Option<usize>),
}

/// Encloses the two ends of a coordinate.
fn ends<F: Float>(
    encloser: &BoxEncloser<'_, F>,
    k: usize,
    factor: f64,
    (centre, half): Side,
) -> [Ball<F>; 2] {
    let exact = |value| Ball::exact_at(value, encloser.evaluator.precision);
    [-half, half].map(|offset| match encloser.radii.get(k) {
        Some(radius) => radius.clone() * exact(factor) * (exact(centre) + exact(offset)),
        None => encloser.evaluator.parameter(k - encloser.radii.len(), factor, (centre, offset)),
    })
}

impl<F: Float> ValueSet<F> {
    pub fn new(encloser: &BoxEncloser<'_, F>) -> Option<Self> {
        let (count, evaluator) = (encloser.unknowns.count(), &encloser.evaluator);
        if count > MAX_COEFFICIENTS.ilog2() as usize {
            return None;
        }
        let Determinant { coefficients: all } = Determinant::new(encloser.unknowns)?;
        let terms = || {
            all.iter()
                .enumerate()
                .flat_map(|(j, polynomial)| polynomial.terms().map(move |term| (j, term)))
        };
        let degree = |k: usize| {
            terms().map(|(_, term)| term.0.iter().filter(|variable| **variable == k).count()).max()
        };
        let degrees = (0..count).map(degree).collect::<Option<Vec<_>>>()?;
        let mut strides = vec![1];
        for (k, degree) in degrees.iter().enumerate() {
            strides.push(
                Some(strides[k] * (degree + 1))
                    .filter(|product| product * all.len() <= MAX_COEFFICIENTS)?,
            );
        }
        let size =
            |k| Bound::largest(ends(encloser, k, 1.0, (0.0, 1.0)).iter().map(Ball::magnitude));
        let sizes: Vec<F::Bound> = (0..count).map(size).collect();
        let mut coefficients = vec![Ball::<F>::zero(); strides[count] * all.len()];
        for (j, (monomial, z)) in terms() {
            let mut value: Ball<F> = Operation::Number(z.clone()).evaluate(evaluator.precision);
            let (mut index, mut reach) = (j * strides[count], F::Bound::ONE);
            for &variable in monomial {
                match variable.checked_sub(count) {
                    Some(step) => value *= evaluator.constants[step].clone(),
                    None => {
                        (index, reach) = (index + strides[variable], reach.mul_up(sizes[variable]))
                    }
                }
            }
            let is_moderate =
                |size: F::Bound| size.is_finite() && size.split().1.abs() < MODERATE_BITS;
            if !is_moderate(value.magnitude()) || !is_moderate(reach) {
                return None;
            }
            coefficients[index] += value;
        }
        Some(Self { degrees, coefficients: Discs::from_matrix(&Matrix::from_column(coefficients)) })
    }

    /// The number of coefficients, and of the axes that have more than one.
    pub fn size(&self) -> (usize, usize) {
        (self.coefficients.rows(), self.degrees.iter().filter(|degree| **degree > 0).count())
    }

    pub fn on_cell(
        &self,
        encloser: &BoxEncloser<'_, F>,
        factor: f64,
        sides: &[Side],
        context: &Context<F>,
    ) -> OnCell<'_, F> {
        let mut array = self.coefficients.clone();
        // Each turn changes the basis of the first axis, and makes it the last.
        for (k, &degree) in self.degrees.iter().enumerate().filter(|axis| *axis.1 > 0) {
            let change = change_of_basis(
                &[Ball::one(), Ball::one()],
                &ends(encloser, k, factor, sides[k]),
                degree,
            );
            array = context.product(
                &array.with_rows(degree + 1).transpose(),
                &change.transpose(),
                Spread::Sharp,
            );
        }
        OnCell {
            degrees: &self.degrees,
            coefficients: array.with_rows(encloser.unknowns.order() + 1).transpose(),
        }
    }
}

impl<F: Float> OnCell<'_, F> {
    pub fn test(&self, goal: Goal, arc: Arc, context: &Context<F>) -> Passage {
        let order = self.coefficients.columns() - 1;
        let [[a, b], [c, d]] = arc.ends.map(|t| {
            arc.coefficients::<F>(goal, t)
                .map(|coefficient| coefficient.with_precision(context.precision))
        });
        let change = change_of_basis(&[a, c], &[b, d], order);
        let values = context.product(&self.coefficients, &change.transpose(), Spread::Sharp);
        let near = |columns: std::ops::RangeInclusive<usize>| {
            let places = columns.flat_map(|j| (0..values.rows()).map(move |i| (i, j)));
            let all = places.map(|(i, j)| values.centre.get(i, j));
            Vec::from_iter(all.map(|z| Complex::new(z.re.approximate(), z.im.approximate())))
        };
        let excludes_zero = |columns: std::ops::RangeInclusive<usize>| {
            facing(&near(columns.clone())).is_some_and(|u| {
                let u = Ball::at(Complex::new(F::from_f64(u.re), F::from_f64(u.im)));
                columns
                    .flat_map(|j| values.column(j))
                    .all(|value| (u.clone() * value).lower() > F::zero())
            })
        };
        // The first and the last column belong to the ends of the arc.
        match [0, order].into_iter().find(|&end| !excludes_zero(end..=end)) {
            Some(end) => Passage::HalveCell(most_turning(&near(end..=end), self.degrees)),
            None if excludes_zero(0..=order) => Passage::Clear,
            None => Passage::HalveArc,
        }
    }
}
