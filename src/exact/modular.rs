//! Arithmetic modulo large primes, and the Chinese remainder theorem.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use num_complex::Complex;
use num_modular::{Montgomery, Reducer};

/// A complex number whose parts are integers.
pub(super) type Gaussian = Complex<IBig>;

/// Every prime here has more bits than this.
pub(super) const PRIME_BITS: usize = 61;

/// The integers modulo a prime, with a square root of −1 that stands for i. Its elements are in
/// Montgomery's form, in which zero is 0.
#[derive(Clone, Copy)]
pub(super) struct Prime {
    pub ring: Montgomery<u64>,
    i: u64,
}

impl Prime {
    /// Distinct primes p = k 2³² + 1 with k < 2³². By Proth's theorem such a number is prime if
    /// some a^((p − 1) / 2) is −1, and then a^((p − 1) / 4) is a square root of −1.
    pub fn all() -> impl Iterator<Item = Self> {
        (1u64 << 29..1 << 30).rev().filter_map(|k| {
            let candidate = (k << 32) + 1;
            let ring = Montgomery::<u64>::new(candidate);
            let i = ring.pow(ring.transform(3), &(k << 30));
            (ring.residue(ring.sqr(i)) == candidate - 1).then_some(Self { ring, i })
        })
    }

    fn conjugate(self) -> Self {
        Self { i: self.ring.neg(self.i), ..self }
    }

    pub fn one(&self) -> u64 {
        self.ring.transform(1)
    }

    #[inline]
    pub fn times(&self, a: u64, b: u64) -> u64 {
        self.ring.mul(&a, &b)
    }

    /// The inverse of an element other than zero.
    pub fn inverse(&self, a: u64) -> u64 {
        self.ring.inv(a).unwrap_or(0)
    }

    /// target += factor · source
    ///
    /// With s = ⌊2⁶⁴ f / p⌋, the quotient ⌊s x / 2⁶⁴⌋ falls short of f x / p by less than 2. That leaves
    /// a remainder below 2 p, which fits in a word. So does its sum with a residue, and no branch is needed.
    pub fn add_multiple(&self, target: &mut [u64], factor: u64, source: &[u64]) {
        if factor == 0 {
            return;
        }
        let (p, f) = (self.ring.modulus(), self.ring.residue(factor));
        let share = ((u128::from(f) << 64) / u128::from(p)) as u64;
        let reduced = |below_twice: u64| below_twice.min(below_twice.wrapping_sub(p));
        for (sum, x) in target.iter_mut().zip(source) {
            let quotient = ((u128::from(share) * u128::from(*x)) >> 64) as u64;
            let remainder = f.wrapping_mul(*x).wrapping_sub(quotient.wrapping_mul(p));
            *sum = reduced(*sum + reduced(remainder));
        }
    }

    fn reduce_integer(&self, value: &IBig) -> u64 {
        let modulus = i128::from(self.ring.modulus());
        self.ring.transform((value % modulus).rem_euclid(modulus) as u64)
    }

    /// The image of a Gaussian integer. Sums and products go to sums and products.
    pub fn reduce(&self, z: &Gaussian) -> u64 {
        if num_traits::Zero::is_zero(z) {
            return 0;
        }
        self.ring.add(&self.reduce_integer(&z.re), &self.times(self.i, self.reduce_integer(&z.im)))
    }

    /// The real and imaginary parts of the numbers whose images `image` computes, modulo this
    /// prime. Unless they are known to be real, that takes their images under both square roots.
    pub fn parts(&self, real: bool, image: impl Fn(&Self) -> Vec<u64>) -> Option<Vec<[u64; 2]>> {
        let plus = image(self);
        let minus = if real { plus.clone() } else { image(&self.conjugate()) };
        let half = self.inverse(self.ring.transform(2));
        let over_two_i = self.times(half, self.inverse(self.i));
        let parts = |(a, b)| {
            [self.times(self.ring.add(a, b), half), self.times(self.ring.sub(a, b), over_two_i)]
        };
        (plus.len() == minus.len()).then(|| plus.iter().zip(&minus).map(parts).collect())
    }
}

/// Gaussian integers that are known modulo a growing product of primes.
pub(super) struct Residues {
    modulus: UBig,
    /// Each part is the one of least absolute value in its class.
    pub values: Vec<Gaussian>,
}

impl Residues {
    pub fn new(count: usize) -> Self {
        Self { modulus: UBig::ONE, values: vec![num_traits::zero(); count] }
    }

    /// Whether the values are right, if no part reaches 2 to this power.
    pub fn determine(&self, bits: usize) -> bool {
        self.modulus.bit_len() > bits + 1
    }

    /// Takes in the parts modulo one more prime, and tells whether that changed any value.
    pub fn include(&mut self, prime: &Prime, parts: &[[u64; 2]]) -> bool {
        let (ring, size) = (prime.ring, prime.ring.modulus());
        let inverse = prime.inverse(ring.transform(&self.modulus % size));
        let mut has_changed = false;
        for (value, residues) in self.values.iter_mut().zip(parts) {
            for (part, residue) in [&mut value.re, &mut value.im].into_iter().zip(residues) {
                let missing = ring.sub(residue, &prime.reduce_integer(part));
                let digit = ring.residue(prime.times(missing, inverse)) as i64;
                let digit = if digit > size as i64 / 2 { digit - size as i64 } else { digit };
                *part += &self.modulus * IBig::from(digit);
                has_changed |= digit != 0;
            }
        }
        self.modulus *= size;
        has_changed
    }
}

#[test]
fn the_primes_are_prime_and_have_a_root_of_minus_one() {
    for prime in Prime::all().take(20) {
        let (ring, size) = (prime.ring, prime.ring.modulus());
        assert!(size >> PRIME_BITS == 1 && ring.residue(prime.times(prime.i, prime.i)) == size - 1);
        assert!((2..40).all(|base| ring.pow(ring.transform(base), &(size - 1)) == prime.one()));
    }
}
