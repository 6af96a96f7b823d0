//! The matrices of Castelli and Lessard's examples.
#![allow(dead_code, reason = "each example uses some of these")]

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, c64};
use radiipol::{Error, Field, Matrix, RigorousScalar};

/// Example 1: its eigenvalues are the Floquet exponents of a periodic orbit of the Lorenz system.
pub fn lorenz<S: RigorousScalar>() -> Result<Matrix<S>, Error> {
    let centre = Matrix::<S>::from_decimals([
        ["-10.55360193", "5.33379647", "-5.24740415"],
        ["0.31403414", "2.33062549", "-3.32865541"],
        ["-7.49045333", "5.01386821", "-5.44369022"],
    ])?;
    centre.widen("9.66146973e-7", Field::Real)
}

/// Zero and the `n` roots of unity.
pub fn circle_values(n: usize) -> Vec<c64> {
    let root = |j: usize| c64::cis(std::f64::consts::TAU * j as f64 / n as f64);
    std::iter::once(c64::ZERO).chain((1..=n).map(root)).collect()
}

/// Examples 2 and 3: X D X⁻¹ with those eigenvalues, for a seeded X with entries in the complex
/// unit square, widened by `radius` in both parts. The paper's own draws are not published.
pub fn circle<S: RigorousScalar>(n: usize, radius: &str) -> Result<Matrix<S>, Error> {
    let mut state = n as u64;
    let mut draw = || {
        state = state.wrapping_mul(2_862_933_555_777_941_757).wrapping_add(3_037_000_493);
        f64::from((state >> 32) as i32) / f64::from(i32::MAX)
    };
    let (x, values) =
        (Mat::from_fn(n + 1, n + 1, |_, _| c64::new(draw(), draw())), circle_values(n));
    let scaled = Mat::from_fn(n + 1, n + 1, |i, j| x[(i, j)] * values[j]);
    let centre = Matrix::from(&(scaled * x.partial_piv_lu().inverse()));
    Matrix::<S>::from_points(&centre)?.widen(radius, Field::Complex)
}
