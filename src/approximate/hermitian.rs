//! All eigenpairs of a Hermitian matrix or a definite pencil, in ascending order.

use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Par, c64};

use super::cholesky::factorise;
use super::entry::Entry;
use super::reflections::Reduction;
use super::tridiagonal::Tridiagonal;
use crate::matrix::{Basis, Matrix, Points, Threads, view, view_mut};

/// The eigenvalues, and orthonormal vectors.
fn eigen<T: Entry>(a: &Matrix<T>, threads: Threads, par: Par) -> Option<(Vec<c64>, Matrix<T>)> {
    let order = Some(a.nrows()).filter(|order| *order > 0)?;
    let reduction = Reduction::tridiagonal(view(a), par);
    let entry = |i: usize, j: usize| -> c64 { reduction.packed[(i, j)].into() };
    // These phases on its rows and columns make the tridiagonal matrix real.
    let (mut links, mut phases) = (vec![0.0; order + 1], vec![c64::ONE; order]);
    for i in 1..order {
        let link = entry(i, i - 1);
        links[i] = if T::IS_REAL { link.re } else { link.norm() };
        if !T::IS_REAL && links[i] > 0.0 {
            let turned = phases[i - 1] * link.unscale(links[i]);
            phases[i] = turned.unscale(turned.norm());
        }
    }
    let diagonal = (0..order).map(|i| entry(i, i).re).collect();
    let (values, vectors) = Tridiagonal { diagonal, links }.eigen(threads, par)?;
    let mut vectors = T::from_real(vectors);
    if !T::IS_REAL {
        for column in vectors.panels_mut(1) {
            column.iter_mut().zip(&phases).for_each(|(x, phase)| *x *= T::nearest(*phase));
        }
    }
    reduction.restore(view_mut(&mut vectors), par);
    Some((values.into_iter().map(c64::from).collect(), vectors))
}

/// A basis with Xᴴ B X ≈ I, where B = I if there is none. With B = L Lᴴ, it is L⁻ᴴ times that of
/// L⁻¹ A L⁻ᴴ.
pub(super) fn basis<T: Entry>(
    a: &Points<f64>,
    b: Option<&Points<f64>>,
    threads: Threads,
    par: Par,
) -> Option<Basis<f64>> {
    let Some(b) = b else {
        let (values, vectors) = eigen(&T::from_planes(a), threads, par)?;
        return Basis::diagonal(T::into_planes(vectors), values);
    };
    let mut l = T::from_planes(b).into_owned();
    if !factorise(view_mut(&mut l), Par::Seq) {
        return None;
    }
    let mut reduced = T::from_planes(a).into_owned();
    solve_lower_triangular_in_place(view(&l), view_mut(&mut reduced), par);
    let transposed = view_mut(&mut reduced).transpose_mut();
    solve_lower_triangular_in_place(view(&l).conjugate(), transposed, par);
    if !view(&reduced).is_all_finite() {
        return None;
    }
    let (values, mut vectors) = eigen(&reduced, threads, par)?;
    solve_upper_triangular_in_place(view(&l).adjoint(), view_mut(&mut vectors), par);
    Basis::diagonal(T::into_planes(vectors), values)
}
