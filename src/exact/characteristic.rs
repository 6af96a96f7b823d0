//! The characteristic polynomial of a matrix of Gaussian integers, and whether a polynomial
//! annihilates the matrix.

use num_complex::Complex;
use num_modular::Reducer;
use num_traits::Zero;

use super::modular::{Gaussian, Prime, Residues};
use super::rank::Echelon;
use super::rational::Rational;
use crate::matrix::Matrix;
use crate::scalar::text::Number;

/// Makes the matrix upper Hessenberg by similarities.
fn reduce(h: &mut Matrix<u64>, prime: &Prime) {
    let order = h.nrows();
    for k in 1..order {
        let Some(found) = (k..order).find(|&i| h[(i, k - 1)] != 0) else { continue };
        if found != k {
            h.panels_mut(1).for_each(|column| column.swap(k, found));
            let (first, second) = h.two_columns_mut(k, found);
            first.swap_with_slice(second);
        }
        let inverse = prime.inverse(h[(k, k - 1)]);
        let factors =
            Vec::from_iter(h.column(k - 1)[k + 1..].iter().map(|x| prime.times(*x, inverse)));
        for column in h.panels_mut(1).skip(k - 1) {
            let pivot = prime.ring.neg(column[k]);
            prime.add_multiple(&mut column[k + 1..], pivot, &factors);
        }
        for (j, factor) in (k + 1..).zip(factors) {
            let (target, source) = h.two_columns_mut(k, j);
            prime.add_multiple(target, factor, source);
        }
    }
}

/// det(t I − H) for a Hessenberg matrix, by expanding each leading minor along its last column.
fn expand(h: &Matrix<u64>, prime: &Prime) -> Vec<u64> {
    let mut minors = vec![vec![prime.one()]];
    for k in 0..h.nrows() {
        let mut next = [&[0], &minors[k][..]].concat();
        let mut chain = prime.ring.neg(prime.one());
        for i in (0..=k).rev() {
            prime.add_multiple(&mut next, prime.times(chain, h[(i, k)]), &minors[i]);
            chain = if i > 0 { prime.times(chain, h[(i, i - 1)]) } else { 0 };
        }
        minors.push(next);
    }
    minors.pop().unwrap_or_default()
}

/// det(t I − M) for the integers M of the matrix, from enough primes.
pub(super) fn polynomial(matrix: &Rational) -> Option<Vec<Gaussian>> {
    let (bits, real) = (matrix.minor_bits(), matrix.is_real());
    let image = |prime: &Prime| {
        let mut h = matrix.integers.map(|entry| prime.reduce(entry));
        reduce(&mut h, prime);
        expand(&h, prime)
    };
    let (mut residues, mut primes) = (Residues::new(matrix.order() + 1), Prime::all());
    while !residues.determine(bits) {
        let prime = primes.next()?;
        residues.include(&prime, &prime.parts(real, image)?);
    }
    Some(residues.values)
}

/// Whether q(M) eⱼ is zero, by Horner's rule.
fn annihilates_column(q: &[Gaussian], m: &Matrix<Gaussian>, j: usize) -> bool {
    let mut vector = vec![Gaussian::zero(); m.nrows()];
    for term in q.iter().rev() {
        let mut image = vec![Gaussian::zero(); m.nrows()];
        image[j] = term.clone();
        for (column, factor) in m.columns().zip(&vector).filter(|(_, factor)| !factor.is_zero()) {
            for (sum, entry) in image.iter_mut().zip(column).filter(|(_, entry)| !entry.is_zero()) {
                *sum = &*sum + entry * factor;
            }
        }
        vector = image;
    }
    vector.iter().all(Zero::is_zero)
}

/// Whether q(M) is zero.
///
/// If it annihilates eⱼ, it annihilates M eⱼ, M² eⱼ and so on. Vectors that span the space modulo a
/// prime have a determinant that is not zero, so a few j usually settle it.
pub(super) fn annihilates(q: &[Gaussian], m: &Matrix<Gaussian>) -> Option<bool> {
    let (order, prime) = (m.nrows(), Prime::all().next()?);
    let image = m.map(|entry| prime.reduce(entry));
    let mut echelon = Echelon::new(&prime);
    for j in 0..order {
        let mut vector = Vec::from_iter((0..order).map(|i| if i == j { prime.one() } else { 0 }));
        let known = echelon.rank();
        while let Some(added) = echelon.add(vector) {
            vector = vec![0; order];
            for (column, x) in image.columns().zip(added) {
                prime.add_multiple(&mut vector, *x, column);
            }
        }
        if echelon.rank() > known && !annihilates_column(q, m, j) {
            return Some(false);
        }
    }
    Some(true)
}

/// The determinant, up to a sign that depends on the order alone.
pub(crate) fn determinant(matrix: &Rational) -> Option<Complex<Number>> {
    let Complex { re, im } = polynomial(matrix)?.swap_remove(0);
    let scale = Number::dyadic((matrix.denominator.pow(matrix.order()), 0)).reciprocal()?;
    let [re, im] = [re, im].map(|part| Number::dyadic((part, 0)).multiply(&scale));
    Some(Complex::new(re, im))
}
