//! What the characteristic polynomial p says of the eigenvalues.
//!
//! **Theorem.** q = p / gcd(p, p′) has each eigenvalue as a simple root, and the matrix is
//! diagonalizable exactly if q annihilates it. The roots that q shares with its mirror image are
//! the eigenvalues whose mirror image is an eigenvalue too.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use num_traits::Zero;

use super::modular::{Gaussian, PRIME_BITS};
use super::rational::Rational;
use super::{characteristic, polynomial};

/// What an operation on short big integers costs, in modular multiplications.
const BIG_COST: f64 = 40.0;

/// A reflection of the complex plane.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mirror {
    /// z ↦ z̄
    RealAxis,
    /// z ↦ −z̄
    ImaginaryAxis,
    /// z ↦ 1 / z̄
    UnitCircle,
}

impl Mirror {
    /// A polynomial whose roots are the mirror images of those of q, all multiplied by `scale`.
    fn of(self, q: &[Gaussian], scale: &IBig) -> Vec<Gaussian> {
        let conjugates = q.iter().map(Gaussian::conj).enumerate();
        match self {
            Self::RealAxis => q.iter().map(Gaussian::conj).collect(),
            Self::ImaginaryAxis => {
                conjugates.map(|(k, term)| if k % 2 == 0 { term } else { -term }).collect()
            }
            Self::UnitCircle => {
                conjugates.rev().map(|(k, term)| term.scale(scale.pow(2 * k))).collect()
            }
        }
    }
}

/// Finding the facts would take more than the work allowed.
#[derive(Clone, Copy)]
pub(crate) struct TooMuchWork;

/// Exact facts about the eigenvalues of one matrix.
#[derive(Clone)]
pub(crate) struct Facts {
    /// The number of distinct eigenvalues.
    pub distinct: usize,
    /// The multiplicity of zero.
    pub zeros: usize,
    pub diagonalizable: bool,
    /// For each mirror, the number of distinct eigenvalues whose image is an eigenvalue.
    pub mirrored: [(Mirror, usize); 3],
}

impl Facts {
    /// Whether a matrix of this order could be within the `work`, which counts modular
    /// multiplications.
    pub fn may_be_within(order: usize, work: u64) -> bool {
        (order as f64).powi(3) + BIG_COST * (order as f64).powi(2) <= work as f64
    }

    /// The facts about A, or about B⁻¹ A. There are none if B is singular.
    pub fn new(a: &Rational, b: Option<&Rational>, work: u64) -> Result<Option<Self>, TooMuchWork> {
        let order = a.order() as f64;
        let afford = |cost: f64| if cost <= work as f64 { Ok(()) } else { Err(TooMuchWork) };
        let words = |matrix: &Rational| (matrix.minor_bits() / PRIME_BITS + 1) as f64;
        let quotient;
        let matrix = match b {
            Some(b) => {
                let length = words(a).max(words(b));
                afford(order.powi(3) * (BIG_COST + length * (order + length)))?;
                let Some(divided) = a.divided_by(b) else { return Ok(None) };
                quotient = divided;
                &quotient
            }
            None => a,
        };
        // Each prime takes a reduction to Hessenberg form, and a pass over all digits so far.
        let primes = words(matrix) * if matrix.is_real() { 1.0 } else { 2.0 };
        // The mirror in the unit circle multiplies by powers of the denominator.
        let powers = order * (matrix.denominator.bit_len() / PRIME_BITS) as f64;
        afford(order * powers * (primes + powers))?;
        afford(primes * (order.powi(3) + BIG_COST * order * (order + primes)))?;
        Self::of(matrix).map(Some).ok_or(TooMuchWork)
    }

    fn of(matrix: &Rational) -> Option<Self> {
        let p = characteristic::polynomial(matrix)?;
        let q = polynomial::divide(&p, &polynomial::gcd(&p, &polynomial::derivative(&p))?)?;
        let shared = |mirror: Mirror| {
            let image = mirror.of(&q, &matrix.denominator);
            let degree = if image == q { q.len() } else { polynomial::gcd(&q, &image)?.len() } - 1;
            Some((mirror, degree))
        };
        let is_hermitian = matrix.integers.is_mirrored(|a, b| *a == b.conj());
        Some(Self {
            distinct: q.len() - 1,
            zeros: p.iter().take_while(|term| term.is_zero()).count(),
            diagonalizable: q.len() == p.len()
                || is_hermitian
                || characteristic::annihilates(&q, &matrix.integers)?,
            mirrored: [
                shared(Mirror::RealAxis)?,
                shared(Mirror::ImaginaryAxis)?,
                shared(Mirror::UnitCircle)?,
            ],
        })
    }
}
