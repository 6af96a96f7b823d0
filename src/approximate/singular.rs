//! The singular value decomposition by one-sided Jacobi rotations, for any float type.

use num_complex::Complex;
use num_traits::{One, Zero};

use crate::matrix::{Context, Matrix, Points};
use crate::scalar::{Bound, Float, modulus_up};

/// Convergence is quadratic, so this is enough for any precision.
const SWEEPS: usize = 60;

/// A V ≈ U diag(`values`), with descending values and nearly orthonormal columns. A column of U whose
/// value is zero may be anything.
pub(crate) struct Singular<F> {
    pub u: Points<F>,
    pub values: Vec<F>,
    pub v: Points<F>,
}

fn inner<F: Float>(a: &[Complex<F>], b: &[Complex<F>]) -> Complex<F> {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

/// Makes the first `rows` entries of two columns orthogonal, and tells whether they needed it.
fn rotate<F: Float>(
    p: &mut [Complex<F>],
    q: &mut [Complex<F>],
    rows: usize,
    [tolerance, negligible]: [F::Bound; 2],
) -> bool {
    let [alpha, beta] = [&*p, &*q].map(|column| inner(&column[..rows], &column[..rows]).re);
    let (gamma, sizes) =
        (inner(&p[..rows], &q[..rows]), [alpha.abs_up(), beta.abs_up()].map(Bound::sqrt_up));
    if modulus_up(&gamma) <= sizes[0].mul_up(sizes[1]).mul_up(tolerance)
        || sizes[0].smaller(sizes[1]) <= negligible
    {
        return false;
    }
    let size = gamma.norm_sqr().root();
    let zeta = (beta - alpha) / size.scale(1).0;
    let root = (F::one() + zeta.clone() * zeta.clone()).root();
    let tangent = F::one() / if zeta < F::zero() { zeta - root } else { zeta + root };
    let cosine = F::one() / (F::one() + tangent.clone() * tangent.clone()).root();
    let sine = gamma.unscale(size).scale(cosine.clone() * tangent);
    for (a, b) in p.iter_mut().zip(q) {
        (*a, *b) =
            (a.scale(cosine.clone()) - sine.conj() * &*b, &sine * &*a + b.scale(cosine.clone()));
    }
    true
}

/// The matrix has no fewer rows than columns, and entries of size about 1.
pub(super) fn jacobi<F: Float>(a: &Points<F>, context: &Context<F>) -> Singular<F> {
    let (rows, count, unit) = (a.rows(), a.columns(), context.unit());
    let start = |i: usize, j: usize| match i.checked_sub(rows) {
        None => a.get(i, j),
        Some(k) if k == j => Complex::one(),
        Some(_) => Complex::zero(),
    };
    // A V lies above V.
    let mut both = Matrix::from_fn(rows + count, count, |i, j| context.lift(start(i, j)));
    let limits = [unit.mul_up(Bound::new(2.0 * (rows as f64).sqrt())), unit.mul_up(unit)];
    for _ in 0..SWEEPS {
        let mut has_moved = false;
        for (p, q) in (0..count).flat_map(|q| (0..q).map(move |p| (p, q))) {
            let (first, second) = both.two_columns_mut(p, q);
            has_moved |= rotate(first, second, rows, limits);
        }
        if !has_moved {
            break;
        }
    }
    let length = |j| Some(inner(&both.column(j)[..rows], &both.column(j)[..rows]).re.root());
    let lengths = Vec::from_iter((0..count).map(|j| {
        length(j).filter(|norm| norm.abs_down() > limits[1].scale_up(1)).unwrap_or_else(F::zero)
    }));
    let order = super::ascending(lengths.iter().map(std::cmp::Reverse));
    let unit_entry = |i, j: usize| {
        if lengths[j].is_zero() {
            Complex::zero()
        } else {
            both[(i, j)].unscale(lengths[j].clone())
        }
    };
    Singular {
        u: Points::from_fn(rows, count, |i, j| unit_entry(i, order[j])),
        values: order.iter().map(|&j| lengths[j].clone()).collect(),
        v: Points::from_fn(count, count, |i, j| both[(rows + i, order[j])].clone()),
    }
}
