//! A backend's own products and quotients, as a table.
//!
//! The O(n³) work on whole matrices is compiled once for each float type, and reaches the backend
//! through this table. So a new backend costs little time to compile.

use num_complex::Complex;

use super::{Discs, Matrix, Points, Threads};
use crate::scalar::{Ball, Bound, Float, RigorousScalar};

/// What one of a backend's own multiply-adds costs, in those of a kernel.
const PLAIN_COST: usize = 200;

/// One factor of a product: centres, and radii if there are any.
#[derive(Clone, Copy)]
pub(crate) struct Factor<'a, F: Float> {
    pub centre: &'a Points<F>,
    pub radius: Option<&'a Matrix<F::Bound>>,
    pub real: bool,
}

impl<'a, F: Float> From<&'a Points<F>> for Factor<'a, F> {
    fn from(centre: &'a Points<F>) -> Self {
        Self { centre, radius: None, real: centre.im.is_none() }
    }
}

impl<'a, F: Float> From<&'a Discs<F>> for Factor<'a, F> {
    fn from(discs: &'a Discs<F>) -> Self {
        Self { centre: &discs.centre, radius: discs.radius.as_ref(), real: discs.real }
    }
}

/// From a, b and c: an enclosure of a / (b − c), and at most |b − c|.
type GapQuotient<F> = fn(&Complex<F>, &Complex<F>, &Complex<F>) -> (Ball<F>, <F as Float>::Bound);

#[derive(Clone)]
pub(crate) struct Backend<F: Float> {
    pub name: &'static str,
    /// Encloses the products of all members.
    pub product: fn(Factor<'_, F>, Factor<'_, F>, Threads) -> Discs<F>,
    pub divide_by_gap: GapQuotient<F>,
}

impl<F: Float> Backend<F> {
    pub fn of<S: RigorousScalar<Float = F, Bound = F::Bound>>() -> Self {
        Self {
            name: S::NAME,
            product: product::<S>,
            divide_by_gap: |a, b, c| {
                let gap = S::point(b.clone()) - S::point(c.clone());
                let least = gap.mignitude();
                ((S::point(a.clone()) / gap).to_ball(), least)
            },
        }
    }
}

fn product<S: RigorousScalar>(
    a: Factor<'_, S::Float>,
    b: Factor<'_, S::Float>,
    threads: Threads,
) -> Discs<S::Float> {
    let convert = |factor: Factor<'_, S::Float>| {
        Matrix::from_fn(factor.centre.rows(), factor.centre.columns(), |i, j| {
            let radius = factor.radius.map_or(Bound::ZERO, |radius| radius[(i, j)]);
            S::from_ball(&Ball::new(factor.centre.get(i, j), radius, factor.real))
        })
    };
    Discs::from_matrix(&multiply_plainly(&convert(a), &convert(b), threads))
}

/// The product by the operators of `S` alone.
pub(super) fn multiply_plainly<S: RigorousScalar>(
    a: &Matrix<S>,
    b: &Matrix<S>,
    threads: Threads,
) -> Matrix<S> {
    let mut product = Matrix::filled(a.nrows(), b.ncols(), S::zero());
    let threads = threads.for_work(product.as_slice().len() * a.ncols() * PLAIN_COST);
    threads.for_each(product.panels_mut(1).enumerate(), |(j, sums)| {
        for (column, factor) in a.columns().zip(b.column(j)) {
            for (sum, entry) in sums.iter_mut().zip(column) {
                *sum += entry.clone() * factor.clone();
            }
        }
    });
    product
}
