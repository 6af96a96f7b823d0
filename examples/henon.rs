//! A period-2 orbit of the Hénon map, proved with bounds of our own, on three backends.
//!
//! With a = 7/5 and b = 3/10, the points x and y of the orbit solve
//! f(x, y) = (1 − a x² + (b − 1) y, 1 − a y² + (b − 1) x) = 0.

use radiipol::contraction::{Newton, RadiiPolynomials};
use radiipol::{Arithmetic, Ball, Bound, Failure, Interval, Matrix, Rectangle, RigorousScalar};

/// Any approximation will do, since the proof measures how good it is.
const GUESS: [f64; 2] = [0.975_800_051_175, -0.475_800_051_175];

fn value<S: RigorousScalar>([x, y]: [S; 2]) -> [S; 2] {
    let component =
        |x: &S, y: &S| S::one() - S::ratio(7, 5) * x.power(2) - S::ratio(7, 10) * y.clone();
    [component(&x, &y), component(&y, &x)]
}

fn jacobian<S: RigorousScalar>(point: [S; 2]) -> Matrix<S> {
    let entry =
        |i: usize, j| if i == j { S::ratio(-14, 5) * point[i].clone() } else { S::ratio(-7, 10) };
    Matrix::from_fn(2, 2, entry)
}

fn prove<S: RigorousScalar>() -> Result<(), Failure> {
    let (value, jacobian) = (value(GUESS.map(S::exact)), jacobian(GUESS.map(S::exact)));
    let newton = Newton::new(&value, &jacobian)?;

    // DT(x̄ + b) c = (I − R Df(x̄)) c − R D²f[b, c], and each component of D²f[b, c] is −2 a bᵢ cᵢ.
    let y = newton.y();
    let z0 = newton.z(&jacobian, &[S::Bound::ONE; 2])?;
    let z1 = newton.bound_image(&[S::ratio(14, 5).magnitude(); 2])?;

    let proof = RadiiPolynomials::new(y, vec![z0, z1])?.prove()?;
    let (existence, uniqueness) = (proof.existence_radius(), proof.uniqueness_radius());
    println!(
        "{}: an orbit within {existence:?} of the guess, and no other within {uniqueness:?}",
        S::NAME
    );
    Ok(())
}

fn main() -> Result<(), Failure> {
    prove::<Ball>()?;
    prove::<Rectangle<Interval>>()?;
    #[cfg(has_inari)]
    prove::<Rectangle<radiipol::Inari>>()?;
    Ok(())
}
