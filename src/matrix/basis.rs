//! The approximate decomposition A X ≈ X U that a proof starts from.

use num_complex::Complex;
use num_traits::Zero;

use crate::matrix::{Matrix, Points, Sparse, Threads};
use crate::scalar::{Bound, Float};

/// Finite vectors X and an upper triangular U = Λ + N. Nothing else is promised of them.
///
/// In *real block form*, a conjugate pair x ± i y is stored as the two real columns x and y, so
/// that the large products are real. The complex basis is then X P, where P is the identity except
/// for a block [1 1; i −i] at each pair.
#[derive(Clone)]
pub(crate) struct Basis<F> {
    vectors: Points<F>,
    values: Vec<Complex<F>>,
    /// The other column of each column's pair, or the column itself.
    partners: Vec<usize>,
    /// N: the entries above the diagonal.
    coupling: Sparse<F>,
    diagonal: bool,
}

impl<F: Float> Basis<F> {
    /// A basis with U = diag(`values`) + `coupling`. Entries of the coupling that are not above
    /// the diagonal are dropped.
    pub fn triangular(
        vectors: Points<F>,
        values: Vec<Complex<F>>,
        mut coupling: Sparse<F>,
    ) -> Option<Self> {
        coupling.resize(values.len(), Vec::new());
        for (j, column) in coupling.iter_mut().enumerate() {
            column.retain(|(i, entry)| *i < j && !entry.is_zero());
        }
        let mut scalars = values.iter().chain(coupling.iter().flatten().map(|(_, entry)| entry));
        let finite = scalars.all(|z| z.re.is_finite() && z.im.is_finite()) && vectors.is_finite();
        let (partners, diagonal) =
            ((0..values.len()).collect(), coupling.iter().all(Vec::is_empty));
        (finite && vectors.columns() == values.len()).then_some(Self {
            vectors,
            values,
            partners,
            coupling,
            diagonal,
        })
    }

    /// A basis of eigenvectors.
    pub fn diagonal(vectors: Points<F>, values: Vec<Complex<F>>) -> Option<Self> {
        Self::triangular(vectors, values, Vec::new())
    }

    /// A basis in real block form. A value that is not real pairs its column with the next.
    pub fn real_block_form(vectors: Matrix<F>, values: Vec<Complex<F>>) -> Option<Self> {
        let mut basis = Self::diagonal(Points { re: vectors, im: None }, values)?;
        for i in 0..basis.values.len() {
            if basis.partners[i] == i && !basis.values[i].im.is_zero() {
                *basis.values.get_mut(i + 1)? = basis.values[i].conj();
                basis.partners.swap(i, i + 1);
            }
        }
        Some(basis)
    }

    /// The stored columns X.
    pub fn vectors(&self) -> &Points<F> {
        &self.vectors
    }

    /// The diagonal Λ.
    pub fn values(&self) -> &[Complex<F>] {
        &self.values
    }

    /// Approximately the mean of some values; exactly the value if there is one.
    pub fn mean(&self, indices: &[usize]) -> Complex<F> {
        let first = &self.values[indices[0]];
        let excess: Complex<F> = indices.iter().map(|&i| &self.values[i] - first).sum();
        first + excess.unscale(F::from_f64(indices.len() as f64))
    }

    /// The entries of N, by column.
    pub fn coupling(&self) -> &Sparse<F> {
        &self.coupling
    }

    /// Whether N is zero.
    pub fn is_diagonal(&self) -> bool {
        self.diagonal
    }

    /// The column that is the conjugate of column `i`, or `i` if it has no pair.
    #[inline]
    pub fn partner(&self, i: usize) -> usize {
        self.partners[i]
    }

    /// Whether the basis is in real block form with at least one pair. The stored columns and all
    /// unpaired values are then real, partners have exactly conjugate values, and N is zero.
    pub fn has_pairs(&self) -> bool {
        self.partners.iter().enumerate().any(|(i, partner)| i != *partner)
    }

    /// An entry of the complex basis X P.
    #[inline(always)]
    pub fn entry(&self, i: usize, j: usize) -> Complex<F> {
        let part = |j| self.vectors.re[(i, j)].clone();
        match self.partners[j] {
            partner if partner > j => Complex::new(part(j), part(partner)),
            partner if partner < j => Complex::new(part(partner), -part(j)),
            _ => self.vectors.get(i, j),
        }
    }

    /// A column of the complex basis X P.
    #[inline(always)]
    pub fn column(&self, j: usize) -> impl Iterator<Item = Complex<F>> {
        let (partner, stored) = (self.partners[j], &self.vectors);
        let im = match partner == j {
            true => stored.im.as_ref().map_or(&[][..], |im| im.column(j)),
            false => stored.re.column(j.max(partner)),
        };
        stored.re.column(j.min(partner)).iter().enumerate().map(move |(i, re)| {
            let im = im.get(i).map_or_else(F::zero, F::clone);
            Complex::new(re.clone(), if partner < j { -im } else { im })
        })
    }

    /// At least |X P|.
    pub fn magnitudes(&self, threads: Threads) -> Matrix<F::Bound> {
        let mut sizes = self.vectors.magnitudes(threads);
        for (j, &partner) in self.partners.iter().enumerate().filter(|(j, partner)| *partner > j) {
            let (first, second) = sizes.two_columns_mut(j, partner);
            first.iter_mut().zip(&*second).for_each(|(a, b)| *a = a.hypot_up(*b));
            second.copy_from_slice(first);
        }
        sizes
    }

    /// U itself.
    pub fn triangle(&self) -> Sparse<F> {
        let with_diagonal =
            |j: usize| [&self.coupling[j][..], &[(j, self.values[j].clone())]].concat();
        (0..self.values.len()).map(with_diagonal).collect()
    }

    /// P U P⁻¹, which goes with the stored columns.
    pub fn stored_triangle(&self) -> Sparse<F> {
        let mut triangle = self.triangle();
        for (j, &partner) in self.partners.iter().enumerate().filter(|(j, partner)| *partner != j) {
            let Complex { re, im } = self.values[j].clone();
            triangle[j] = vec![(j, re.into()), (partner, (-im).into())];
        }
        triangle
    }

    /// The same basis with every column stored as it is.
    pub fn into_complex(self) -> Self {
        if !self.has_pairs() {
            return self;
        }
        let order = self.values.len();
        let vectors = Points::from_fn(self.vectors.rows(), order, |i, j| self.entry(i, j));
        Self { vectors, partners: (0..order).collect(), ..self }
    }

    /// Scales the eigenvectors by powers of two, so that each has a largest part near 1.
    pub fn normalised(mut self) -> Self {
        let largest = |j| {
            F::Bound::largest(
                self.vectors.planes().flat_map(|plane| plane.column(j)).map(F::abs_up),
            )
        };
        let sizes: Vec<_> = (0..self.values.len()).map(largest).collect();
        for plane in std::iter::once(&mut self.vectors.re).chain(&mut self.vectors.im) {
            for (j, column) in plane.panels_mut(1).enumerate() {
                let exponent = sizes[j].larger(sizes[self.partners[j]]).split().1;
                column.iter_mut().for_each(|part| *part = part.scale(-exponent).0);
            }
        }
        self
    }
}
