//! A proof in function space: u″ + 5/2 u + u² = cos t has an even, 2π-periodic, analytic solution.
//!
//! Write u = Σ aₖ exp(i k t) with a₋ₖ = aₖ. The equation is F(a) = 0, where for k ≥ 0
//!
//!     Fₖ(a) = (λ − k²) aₖ + (a ∗ a)ₖ − fₖ,        λ = 5/2,    f₁ = 1/2,    and all other fₖ = 0.
//!
//! The space has the norm ‖a‖ = |a₀| + 2 Σ |aₖ| νᵏ, in which ‖a ∗ b‖ ≤ ‖a‖ ‖b‖. The guess ā has the modes
//! up to N. R inverts the Jacobian of those modes, and divides each higher mode by λ − k². With
//!
//!     Y ≥ ‖R F(ā)‖,        Z₀ ≥ ‖I − R DF(ā)‖,        Z₁ ≥ 2 ‖R‖,
//!
//! a radius with Y + Z₀ r + Z₁ r² < r makes a − R F(a) a contraction of the ball around ā. If R is
//! injective, its fixed point is a zero of F.

use radiipol::contraction::RadiiPolynomials;
use radiipol::solve::{self, System, ZeroSolver};
use radiipol::{Arithmetic, Ball, Bound, Failure, Field, Float, Matrix, RigorousScalar};

/// F on as many modes as it is given.
struct Oscillator;

fn linear_part<T: Arithmetic>(k: usize) -> T {
    T::ratio(5, 2) - T::ratio((k * k) as i64, 1)
}

impl System for Oscillator {
    fn value<T: Arithmetic>(&self, a: &[T], _: &[T]) -> Vec<T> {
        let last = a.len() as i64 - 1;
        let mode = |k: i64| a[k.unsigned_abs() as usize].clone();
        let component = |k: i64| {
            let start = linear_part::<T>(k as usize) * mode(k) - T::ratio(i64::from(k == 1), 2);
            (k - last..=last).fold(start, |sum, j| sum + mode(j) * mode(k - j))
        };
        (0..=last).map(component).collect()
    }
}

/// The weight of a mode in the norm, for ν = 11/10.
fn weight<S: RigorousScalar>(k: usize) -> S {
    S::integer(if k == 0 { 1 } else { 2 }) * S::ratio(11, 10).power(k as u32)
}

/// At least the norm of a matrix as an operator on that space. For one column, it is its norm as a sequence.
fn norm<S: RigorousScalar>(m: &Matrix<S>) -> S::Bound {
    let rows = Matrix::from_diagonal((0..m.nrows()).map(weight::<S>));
    let columns = Matrix::from_diagonal((0..m.ncols()).map(|k| weight::<S>(k).powi(-1)));
    (rows * m * columns).norm_1().magnitude()
}

/// The modes up to N of an approximate solution, as points. The proof does not trust them.
fn approximate<S: RigorousScalar>(n: usize) -> Result<Vec<S>, Failure> {
    let start = |k| match k {
        0 => S::ratio(-1, 10),
        1 => S::ratio(1, 3),
        _ => S::integer(0),
    };
    let solver = ZeroSolver::new(Field::Real);
    let truncated = solver.prove(&Oscillator, &Vec::from_iter((0..=n).map(start)), &[])?;
    Ok(truncated.approximation().iter().cloned().map(S::point).collect())
}

/// R on the modes below `size`. Its finite block is proved invertible, so R is injective.
fn approximate_inverse<S: RigorousScalar>(guess: &[S], size: usize) -> Result<Matrix<S>, Failure> {
    let inverse = solve::inverse(&Oscillator.jacobian(guess, &[]))?;
    let finite = inverse.map(|entry| S::point(entry.to_ball().centre().clone()));
    solve::inverse(&finite)?;

    let tail = Matrix::from_diagonal((guess.len()..size).map(|k| linear_part::<S>(k).powi(-1)));
    let zeros = Matrix::zeros(guess.len(), size - guess.len());
    Ok(Matrix::from_blocks([[&finite, &zeros], [&zeros.transpose(), &tail]])?)
}

/// Proves a solution near the one with the modes up to `n`, which is at least 1. Returns its distance.
fn prove<S: RigorousScalar>(n: usize) -> Result<S::Bound, Failure> {
    let guess = approximate::<S>(n)?;

    // F(ā) ends at mode 2 N, and DF(ā) takes the modes up to 2 N to those up to 3 N.
    let size = 3 * n + 1;
    let mut padded = guess.clone();
    padded.resize(size, S::integer(0));
    let r = approximate_inverse(&guess, size)?;
    let y = norm(&(&r * Matrix::from_column(Oscillator.value(&padded, &[]))));

    // The norm of an operator is the largest among its columns. Those up to 2 N are finite.
    let defect = Matrix::identity(size) - &r * Oscillator.jacobian(&padded, &[]);
    let low_columns =
        defect.block(0..size, 0..2 * n + 1).map_or(Bound::UNBOUNDED, |part| norm(&part));

    // A later column has only the term 2 ā ∗ h, and only in modes above N. There R is at most this.
    let tail = linear_part::<S>(n + 1).powi(-1).magnitude();
    let two = S::Bound::new(2.0);
    let high_columns = two.mul_up(norm(&Matrix::from_column(guess.clone()))).mul_up(tail);
    let z0 = low_columns.larger(high_columns);

    // DF(ā + b) − DF(ā) takes h to 2 b ∗ h.
    let z1 = two.mul_up(norm(&r).larger(tail));

    let proof = RadiiPolynomials::new(vec![y], vec![vec![z0], vec![z1]])?.prove()?;
    let [y, z0, z1] = [y, z0, z1].map(Bound::to_f64_up);
    println!("N = {n}: Y ≈ {y:.2e}, Z₀ ≈ {z0:.2e}, Z₁ ≈ {z1:.2}");

    // The norm is at least the maximum of |u|, so the radius bounds the error at every time.
    let at_zero =
        guess[1..].iter().fold(guess[0].clone(), |sum, a| sum + S::integer(2) * a.clone());
    let error = Ball::segment(Float::from_f64(0.0), proof.existence_radius());
    println!("  There is a solution with u(0) in {}.", at_zero.to_ball() + error);
    assert!(proof.uniqueness_radius() > Bound::new(0.25));
    println!("  No other even one is within 1/4 of the guess, in the weighted norm.");
    Ok(proof.existence_radius())
}

fn main() -> Result<(), Failure> {
    assert!(prove::<Ball>(20)? < 1e-14);
    #[cfg(feature = "many-digits")]
    assert!(prove::<radiipol::BallAt<160>>(40)?.to_f64_up() < 1e-35);
    Ok(())
}
