//! The rank of some vectors of complex rational numbers.
//!
//! **Theorem.** The rank modulo a prime is at most the rank. It is smaller only if the prime divides the
//! squared modulus of each largest minor that is not zero. So among primes whose product is larger than
//! that, one gives the rank.

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_complex::Complex;
use num_modular::Reducer;

use super::matrix::ExactMatrix;
use super::modular::{Gaussian, PRIME_BITS, Prime};
use crate::scalar::text::Number;

/// The most bits of an entry, and of the common denominator of one vector.
const MOST_BITS: usize = 1 << 17;
/// What reducing one word of an entry costs, in modular multiplications.
const REDUCTION_COST: usize = 20;

/// The components that may not be zero, each with its index.
pub(crate) type SparseVector<T = Complex<Number>> = Vec<(usize, T)>;

/// Vectors modulo one prime that are independent. Each has −1 at its pivot, and zeros at the pivots of
/// those before it.
pub(super) struct Echelon<'a> {
    prime: &'a Prime,
    vectors: Vec<(usize, Vec<u64>)>,
    /// The modular multiplications so far.
    work: u64,
}

impl<'a> Echelon<'a> {
    pub fn new(prime: &'a Prime) -> Self {
        Self { prime, vectors: Vec::new(), work: 0 }
    }

    pub fn rank(&self) -> usize {
        self.vectors.len()
    }

    /// Adds what is left of the vector after elimination, and returns that, unless it is zero.
    pub fn add(&mut self, mut vector: Vec<u64>) -> Option<&[u64]> {
        let prime = self.prime;
        for (pivot, earlier) in &self.vectors {
            let factor = vector[*pivot];
            prime.add_multiple(&mut vector, factor, earlier);
            self.work += if factor == 0 { 1 } else { vector.len() as u64 };
        }
        self.work += vector.len() as u64;
        let pivot = vector.iter().position(|entry| *entry != 0)?;
        let scale = prime.ring.neg(prime.inverse(vector[pivot]));
        vector.iter_mut().for_each(|entry| *entry = prime.times(*entry, scale));
        self.vectors.push((pivot, vector));
        self.vectors.last().map(|added| &added.1[..])
    }
}

/// The vector times the least common multiple of its denominators.
fn in_integers(vector: &SparseVector) -> Option<SparseVector<Gaussian>> {
    let (mut fractions, mut common) = (Vec::new(), UBig::ONE);
    for (index, Complex { re, im }) in vector {
        if re.length().max(im.length()).max(common.bit_len() as u64) > MOST_BITS as u64 {
            return None;
        }
        let parts = [re.fraction(), im.fraction()];
        for (_, denominator) in &parts {
            common *= denominator / (&common).gcd(denominator);
        }
        fractions.push((*index, parts));
    }
    let scaled = |(index, parts): (usize, [_; 2])| {
        let [re, im] =
            parts.map(|(numerator, denominator): (IBig, UBig)| numerator * (&common / denominator));
        (index, Gaussian::new(re, im))
    };
    Some(fractions.into_iter().map(scaled).collect())
}

/// The 1-norm of the vector is below 2 to this power.
fn norm_bits(vector: &SparseVector<Gaussian>) -> usize {
    let size = |(_, z): &(usize, Gaussian)| (&z.re).unsigned_abs() + (&z.im).unsigned_abs();
    vector.iter().map(size).sum::<UBig>().bit_len()
}

/// Vectors of one length, in integers.
pub(crate) struct Span {
    vectors: Vec<SparseVector<Gaussian>>,
    length: usize,
}

impl Span {
    /// `None` if the numbers are too long.
    pub fn new(vectors: &[SparseVector], length: usize) -> Option<Self> {
        Some(Self { vectors: vectors.iter().map(in_integers).collect::<Option<_>>()?, length })
    }

    /// The rank modulo one prime, unless it takes more than the `work` that is left, which counts
    /// modular multiplications.
    fn rank_modulo(&self, prime: &Prime, work: &mut u64) -> Option<usize> {
        let mut echelon = Echelon::new(prime);
        for vector in &self.vectors {
            let mut image = vec![0; self.length];
            for (index, z) in vector {
                image[*index] = prime.reduce(z);
                echelon.work +=
                    (REDUCTION_COST * (z.re.bit_len().max(z.im.bit_len()) / 64 + 1)) as u64;
            }
            echelon.add(image);
            if echelon.work > *work {
                return None;
            }
            if echelon.rank() == self.length {
                break;
            }
        }
        *work -= echelon.work;
        Some(echelon.rank())
    }

    /// At most the rank, and nearly always equal to it.
    pub fn least_rank(&self, work: &mut u64) -> Option<usize> {
        self.rank_modulo(&Prime::all().next()?, work)
    }

    /// The rank, if the work is enough.
    pub fn rank(&self, mut work: u64) -> Option<usize> {
        let is_real = self.vectors.iter().flatten().all(|(_, z)| z.im.is_zero());
        let mut bits = Vec::from_iter(self.vectors.iter().map(norm_bits));
        bits.sort_unstable_by(|a, b| b.cmp(a));
        let mut rank = 0;
        for (tried, prime) in (1..).zip(Prime::all()) {
            let before = work;
            rank = self.rank_modulo(&prime, &mut work)?.max(rank);
            // By Hadamard's inequality, a minor is at most the product of the norms of its vectors.
            let minor_bits =
                bits.iter().take(rank + 1).sum::<usize>() * if is_real { 1 } else { 2 };
            let needed = minor_bits.div_ceil(PRIME_BITS);
            if tried >= needed || rank == self.length.min(self.vectors.len()) {
                return Some(rank);
            }
            if (before - work).saturating_mul((needed - tried) as u64) > work {
                break;
            }
        }
        None
    }
}

impl ExactMatrix {
    /// The rank, if there is one member, that is rational, and the work is enough.
    pub(crate) fn rank(&self, work: u64) -> Option<usize> {
        if !self.formulas().all.is_empty() {
            return None;
        }
        let column = |j| {
            let entries = (0..self.nrows()).map(|i| Some((i, self.entry(i, j).only_member()?)));
            let is_zero = |z: &Complex<Number>| z.re.sign().is_eq() && z.im.sign().is_eq();
            entries.filter(|entry| entry.as_ref().is_none_or(|(_, z)| !is_zero(z))).collect()
        };
        let columns = (0..self.ncols()).map(column).collect::<Option<Vec<_>>>()?;
        Span::new(&columns, self.nrows())?.rank(work)
    }
}

/// Each entry is a multiple of the first primes, or of their factors among the Gaussian integers.
#[test]
fn primes_that_divide_a_minor_do_not_lower_the_rank() {
    let primes = Vec::from_iter(Prime::all().take(3));
    let integer = |value: IBig| Number::dyadic((value, 0));
    let product: IBig =
        primes.iter().map(|prime| prime.ring.modulus().into()).fold(1.into(), |a, b: IBig| a * b);
    let real = Complex::new(integer(product), Number::ZERO);

    // Cornacchia's algorithm writes a prime as a² + b², and then a ± b i is one of its factors.
    let factor = |prime: &Prime| {
        let (size, i) = (prime.ring.modulus(), prime.reduce(&Gaussian::new(0.into(), 1.into())));
        let (mut a, mut b) = (size, prime.ring.residue(i));
        while b > size.isqrt() {
            (a, b) = (b, a % b);
        }
        let z = Gaussian::new(b.into(), (size - b * b).isqrt().into());
        if prime.reduce(&z) == 0 { z } else { z.conj() }
    };
    let Complex { re, im } =
        primes.iter().map(factor).fold(Gaussian::new(1.into(), 0.into()), |a, b| a * b);
    for entry in [real, Complex::new(integer(re), integer(im))] {
        assert_eq!(Span::new(&[vec![(0, entry)]], 1).unwrap().rank(u64::MAX), Some(1));
    }
}
