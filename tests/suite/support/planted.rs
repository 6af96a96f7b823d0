//! Matrices of Gaussian integers with a known Jordan form, and a check of every claim against it.

use num_traits::{One, Signed, Zero};
use radiipol::{Complex, Matrix, RigorousScalar, Spectrum, Verdict};

use super::exact::{self, Exactly, Q, Z, dyadic, holds, region_holds};
use super::random::Random;

pub type Gaussian = Complex<i64>;

/// A = 2^`scale` D `core` D⁻¹ with D = diag(2^`grades`), where `core` `right` = `right` J and the
/// rows of `left` annihilate the other columns of `right`.
#[derive(Clone, Debug)]
pub struct Planted {
    pub core: Matrix<Gaussian>,
    /// The diagonal of the Jordan form J.
    pub values: Vec<Gaussian>,
    pub right: Matrix<Gaussian>,
    left: Matrix<Gaussian>,
    defective: bool,
    pub scale: i64,
    pub grades: Vec<i64>,
}

pub fn multiply(a: &Matrix<Gaussian>, b: &Matrix<Gaussian>) -> Matrix<Gaussian> {
    Matrix::from_fn(a.nrows(), b.ncols(), |i, j| {
        (0..a.ncols()).map(|l| a[(i, l)] * b[(l, j)]).sum()
    })
}

/// 2ᵉ x, which must be exact.
pub fn shifted(x: i64, exponent: i64) -> f64 {
    let value =
        x as f64 * ((exponent / 2) as f64).exp2() * ((exponent - exponent / 2) as f64).exp2();
    assert_eq!(value.exactly(), dyadic(x.into(), exponent));
    value
}

fn rational(z: Gaussian, exponent: i64) -> Z {
    Z::new(dyadic(z.re.into(), exponent), dyadic(z.im.into(), exponent))
}

impl Planted {
    /// The Jordan matrix with these eigenvalues and block sizes.
    pub fn jordan(blocks: &[(Gaussian, usize)]) -> Self {
        let places: Vec<_> =
            blocks.iter().flat_map(|&(value, size)| (0..size).map(move |k| (value, k))).collect();
        let order = places.len();
        let entry = |i: usize, j: usize| match places[j] {
            (value, _) if i == j => value,
            (_, k) => Gaussian::from(i64::from(k > 0 && i + 1 == j)),
        };
        Self {
            core: Matrix::from_fn(order, order, entry),
            values: places.iter().map(|place| place.0).collect(),
            right: Matrix::identity(order),
            left: Matrix::identity(order),
            defective: blocks.iter().any(|block| block.1 > 1),
            scale: 0,
            grades: vec![0; order],
        }
    }

    /// The real Jordan matrix in which each value that is not real comes with its conjugate.
    pub fn real_jordan(blocks: &[(Gaussian, usize)]) -> Self {
        let with_conjugate = |&(value, size): &(Gaussian, usize)| {
            std::iter::once((value, size)).chain((value.im != 0).then_some((value.conj(), size)))
        };
        let mut planted = Self::jordan(&Vec::from_iter(blocks.iter().flat_map(with_conjugate)));
        let (mut start, mut halves) = (0, vec![2; planted.values.len()]);
        for &(value, size) in blocks {
            for (a, b) in (start..start + size).map(|a| (a, a + size)).filter(|_| value.im != 0) {
                for (i, j, entry) in
                    [(a, b, Gaussian::one()), (b, a, Gaussian::i()), (b, b, -Gaussian::i())]
                {
                    planted.right[(i, j)] = entry;
                    planted.left[(j, i)] = entry.conj();
                }
                (halves[a], halves[b]) = (1, 1);
            }
            start += size * (1 + usize::from(value.im != 0));
        }
        let twice_inverse = Matrix::from_fn(start, start, |i, j| planted.left[(i, j)] * halves[i]);
        planted.core = multiply(&multiply(&planted.right, &planted.core), &twice_inverse)
            .map(|entry| entry / 2);
        planted
    }

    /// H diag(`values`) H for a random multiple H of a reflection, which scales the values.
    pub fn hermitian(values: &[i64], complex: bool, random: &mut Random) -> Self {
        let mut planted =
            Self::jordan(&Vec::from_iter(values.iter().map(|&value| (value.into(), 1))));
        let mut draw =
            || Gaussian::new(random.integer(1, 3), random.integer(-2, 2) * i64::from(complex));
        let v: Vec<_> = values.iter().map(|_| draw()).collect();
        let length: i64 = v.iter().map(Gaussian::norm_sqr).sum();
        let entry = |i: usize, j: usize| length * i64::from(i == j) - v[i] * v[j].conj() * 2;
        let h = Matrix::from_fn(v.len(), v.len(), entry);
        planted.core = multiply(&multiply(&h, &planted.core), &h);
        planted.values.iter_mut().for_each(|value| *value *= length * length);
        Self { right: h.clone(), left: h, ..planted }
    }

    /// Q A Qᴴ for a random Q with Q Qᴴ = n² I, which spreads the eigenvectors evenly and scales the
    /// values. Q is made of two Hadamard matrices, so the order must be a power of two.
    pub fn mixed(mut self, random: &mut Random) -> Self {
        let order = self.values.len();
        for _ in 0..2 {
            let signs = Vec::from_iter((0..order).map(|_| 2 * random.integer(0, 1) - 1));
            let transform = |column: &[Gaussian]| {
                let mut x = Vec::from_iter(column.iter().zip(&signs).map(|(z, sign)| z * sign));
                for bit in (0..order.ilog2()).map(|power| 1 << power) {
                    for i in (0..order).filter(|i| i & bit == 0) {
                        (x[i], x[i + bit]) = (x[i] + x[i + bit], x[i] - x[i + bit]);
                    }
                }
                x
            };
            let mix = |m: &Matrix<Gaussian>| {
                Matrix::from_column_major(order, order, m.columns().flat_map(transform).collect())
                    .unwrap()
            };
            self.core = mix(&mix(&self.core).transpose()).transpose();
            (self.right, self.left) = (mix(&self.right), mix(&self.left.transpose()).transpose());
            self.values.iter_mut().for_each(|value| *value *= order as i64);
        }
        self
    }

    /// [Mixed](Self::mixed), and if `complex` then turned by powers of i in its rows and columns.
    pub fn turned(self, complex: bool, random: &mut Random) -> Self {
        let mut mixed = self.mixed(random);
        let turns = Vec::from_iter(
            mixed
                .values
                .iter()
                .map(|_| Gaussian::i().powu(random.index(2) as u32 * u32::from(complex))),
        );
        let order = turns.len();
        mixed.core =
            Matrix::from_fn(order, order, |i, j| turns[i] * mixed.core[(i, j)] * turns[j].conj());
        mixed.right = Matrix::from_fn(order, order, |i, j| turns[i] * mixed.right[(i, j)]);
        mixed.left = Matrix::from_fn(order, order, |i, j| mixed.left[(i, j)] * turns[j].conj());
        mixed
    }

    /// Applies this many random shears as similarities, while the entries stay below 2²⁰.
    pub fn hide(self, shears: usize, complex: bool, random: &mut Random) -> Self {
        self.hide_up_to(1 << 16, shears, complex, random)
    }

    /// Likewise below 16 times the limit. A high limit gives hopelessly ill-conditioned matrices.
    pub fn hide_up_to(self, limit: i64, shears: usize, complex: bool, random: &mut Random) -> Self {
        let order = self.values.len();
        self.shear(limit, shears, complex, random, |_, random| {
            (random.index(order), random.index(order))
        })
    }

    /// Shears between neighbours only, in one pass each way, which keeps the matrix banded.
    pub fn banded(self, complex: bool, random: &mut Random) -> Self {
        let order = self.values.len();
        self.shear(1 << 16, 2 * order, complex, random, |step, _| {
            let (p, q) = (step % order, (step % order + 1).min(order - 1));
            if step < order { (p, q) } else { (q, p) }
        })
    }

    /// Shears that keep the rows from a random one on free of entries in the columns before it.
    pub fn reducible(self, shears: usize, complex: bool, random: &mut Random) -> Self {
        let (order, cut) = (self.values.len(), random.index(self.values.len()));
        self.shear(1 << 16, shears, complex, random, |_, random| {
            let (p, q) = (random.index(order), random.index(order));
            if p >= cut && q < cut { (q, p) } else { (p, q) }
        })
    }

    /// The same matrix with its rows and columns in a random order.
    pub fn shuffled(self, random: &mut Random) -> Self {
        let order = self.values.len();
        let mut places = Vec::from_iter(0..order);
        (1..order).for_each(|k| places.swap(k, random.index(k + 1)));
        Self {
            core: Matrix::from_fn(order, order, |i, j| self.core[(places[i], places[j])]),
            right: Matrix::from_fn(order, order, |i, j| self.right[(places[i], j)]),
            left: Matrix::from_fn(order, order, |i, j| self.left[(i, places[j])]),
            grades: places.iter().map(|&i| self.grades[i]).collect(),
            ..self
        }
    }

    fn shear(
        mut self,
        limit: i64,
        shears: usize,
        complex: bool,
        random: &mut Random,
        place: impl Fn(usize, &mut Random) -> (usize, usize),
    ) -> Self {
        let order = self.values.len();
        for step in 0..shears {
            let (p, q) = place(step, random);
            let factor =
                Gaussian::new(random.integer(-1, 1), random.integer(-1, 1) * i64::from(complex));
            let mut line = (0..order).flat_map(|k| [(p, k), (q, k), (k, p), (k, q)]);
            if p == q
                || line.any(|place| {
                    [&self.core, &self.left, &self.right].iter().any(|m| m[place].l1_norm() > limit)
                })
            {
                continue;
            }
            for (matrix, k) in [&mut self.core, &mut self.right].map(|matrix| (matrix, 0..order)) {
                k.for_each(|k| matrix[(p, k)] = matrix[(p, k)] + factor * matrix[(q, k)]);
            }
            for (matrix, k) in [&mut self.core, &mut self.left].map(|matrix| (matrix, 0..order)) {
                k.for_each(|k| matrix[(k, q)] = matrix[(k, q)] - factor * matrix[(k, p)]);
            }
        }
        self
    }

    /// 2^`scale` D `core` D⁻¹ for any integer `core`.
    pub fn spread(&self, core: &Matrix<Gaussian>, scale: i64) -> Matrix<Complex<f64>> {
        Matrix::from_fn(core.nrows(), core.ncols(), |i, j| {
            let exponent = scale + self.grades[i] - self.grades[j];
            Complex::new(shifted(core[(i, j)].re, exponent), shifted(core[(i, j)].im, exponent))
        })
    }

    pub fn points(&self) -> Matrix<Complex<f64>> {
        self.spread(&self.core, self.scale)
    }

    pub fn matrix<S: RigorousScalar>(&self) -> Matrix<S> {
        Matrix::from_points(&self.points()).unwrap()
    }

    pub fn exact_values(&self) -> Vec<Z> {
        self.values.iter().map(|&value| rational(value, self.scale)).collect()
    }

    /// The k-th row of the inverse of the basis, up to a factor.
    pub fn left_row(&self, k: usize) -> Vec<Z> {
        (0..self.values.len()).map(|j| rational(self.left[(k, j)], -self.grades[j])).collect()
    }

    /// Asserts every claim of a spectrum of which this matrix is a member.
    pub fn check<F: Exactly>(&self, spectrum: &Spectrum<F>) {
        let (order, values) = (self.values.len(), self.exact_values());
        let mut claimed = vec![false; order];
        for region in spectrum.regions() {
            let (inside, outside): (Vec<_>, Vec<_>) =
                (0..order).partition(|&k| region_holds(region, &values[k]));
            assert!(inside.len() >= region.count(), "{region:?} holds too few");
            assert!(
                inside.iter().all(|&k| !std::mem::replace(&mut claimed[k], true)),
                "{region:?} overlaps"
            );
            assert!(
                inside
                    .iter()
                    .all(|&k| holds(&region.hull(), &values[k]) || inside.len() > region.count())
            );
            let real = inside.iter().filter(|&&k| values[k].im.is_zero()).count();
            assert!(!region.is_real() || real >= region.count(), "{region:?} is not real");
            match (region.basis(), &inside[..]) {
                (Some(basis), &[k]) => {
                    let vector: Vec<_> =
                        (0..order).map(|i| rational(self.right[(i, k)], self.grades[i])).collect();
                    assert!(
                        exact::holds_direction(basis.as_slice(), &vector),
                        "{region:?} misses its eigenvector"
                    );
                }
                (Some(basis), _) => {
                    assert_eq!((basis.nrows(), basis.ncols()), (order, region.count()));
                    for row in outside.iter().take(12).map(|&k| self.left_row(k)) {
                        assert!(
                            basis.columns().all(|x| exact::can_annihilate(&row, x)),
                            "{region:?} misses its subspace"
                        );
                    }
                }
                (None, _) => {}
            }
            if let (Some(left), &[k]) = (region.left_eigenvector(), &inside[..]) {
                assert!(exact::holds_direction(
                    left,
                    &Vec::from_iter(self.left_row(k).iter().map(Z::conj))
                ));
            }
        }
        if let Some(beyond) = spectrum.beyond() {
            let is_far = |z: &&Z| !exact::within(z, &Z::zero(), &exact::bound(beyond.modulus()));
            assert_eq!(values.iter().filter(is_far).count(), beyond.count());
        }
        assert_eq!(
            spectrum.is_complete() || spectrum.beyond().is_some(),
            spectrum.unproved().is_empty()
        );
        self.check_verdicts(spectrum, &values);
    }

    /// A quicker check of an isolated spectrum: every eigenvalue, and the vectors at this stride.
    pub fn check_pairs(&self, spectrum: &Spectrum, stride: usize) {
        for (k, value) in self.values.iter().enumerate() {
            let near = Complex::new(shifted(value.re, self.scale), shifted(value.im, self.scale));
            let distance = |region: &&radiipol::Region| (region.hull().centre() - near).l1_norm();
            let regions = spectrum.regions().iter();
            let region = regions.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
            assert!(region_holds(region, &rational(*value, self.scale)), "{value}");
            assert_eq!(region.count(), 1);
            if let Some(ours) = region.eigenvector().filter(|_| k % stride == 0) {
                let parts = self.grades.iter().enumerate();
                let vector =
                    Vec::from_iter(parts.map(|(i, grade)| rational(self.right[(i, k)], *grade)));
                assert!(exact::holds_direction(ours, &vector), "{value}");
            }
        }
    }

    fn check_verdicts<F: Exactly>(&self, spectrum: &Spectrum<F>, values: &[Z]) {
        let agrees = |verdict: Verdict, truth: bool| {
            verdict == Verdict::Unknown || (verdict == Verdict::Yes) == truth
        };
        let distinct = (0..values.len()).all(|k| !self.values[..k].contains(&self.values[k]));
        let squares = || {
            self.values.iter().map(|value| {
                dyadic(
                    Complex::new(i128::from(value.re), value.im.into()).norm_sqr().into(),
                    2 * self.scale,
                )
            })
        };
        assert!(agrees(spectrum.simple(), distinct));
        assert!(agrees(spectrum.diagonalizable(), !self.defective));
        assert!(agrees(spectrum.invertible(), !values.iter().any(Z::is_zero)));
        assert!(agrees(spectrum.hurwitz(), values.iter().all(|value| value.re.is_negative())));
        assert!(agrees(spectrum.schur(), squares().all(|square| square < Q::one())));
        let inertia = spectrum.inertia();
        assert!(inertia.negative <= values.iter().filter(|value| value.re.is_negative()).count());
        assert!(inertia.positive <= values.iter().filter(|value| value.re.is_positive()).count());
        assert!(inertia.zero() <= values.iter().filter(|value| value.re.is_zero()).count());
        assert!(inertia.zero() <= inertia.undecided);
        assert_eq!(inertia.negative + inertia.positive + inertia.undecided, values.len());
        if let Some(range) = spectrum.spectral_abscissa() {
            let abscissa = values.iter().map(|value| &value.re).max().unwrap();
            assert!((range.start().exactly()..=range.end().exactly()).contains(abscissa));
        }
        if let Some(range) = spectrum.spectral_radius() {
            assert!(
                (range.start().exactly().pow(2)..=range.end().exactly().pow(2))
                    .contains(&squares().max().unwrap())
            );
        }
        let mut sorted = values.to_vec();
        sorted.sort_by(|a, b| a.re.cmp(&b.re));
        for (segment, value) in spectrum.ordered().unwrap_or_default().iter().zip(&sorted) {
            assert!(
                segment.is_bounded() && holds(segment, value),
                "{segment:?} misses its eigenvalue"
            );
        }
    }
}
