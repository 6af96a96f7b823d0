//! The working form of matrices: real parts, imaginary parts and radii in separate planes.
//!
//! A plane that would be all zeros is absent, so that real and thin data cost nothing extra.

use num_complex::Complex;

use super::{Matrix, Threads};
use crate::scalar::{Ball, Bound, Float, Precision, RigorousScalar};

/// A real or complex floating-point matrix, taken as exact.
#[derive(Clone, Debug)]
pub(crate) struct Points<F> {
    pub re: Matrix<F>,
    pub im: Option<Matrix<F>>,
}

/// A midpoint-radius matrix. An entry whose centre or radius is not finite is unbounded.
#[derive(Clone, Debug)]
pub(crate) struct Discs<F: Float> {
    pub centre: Points<F>,
    pub radius: Option<Matrix<F::Bound>>,
    /// Only the real members count.
    pub real: bool,
}

impl<F> Points<F> {
    pub fn map_planes<G>(&self, image: impl Fn(&Matrix<F>) -> Matrix<G>) -> Points<G> {
        Points { re: image(&self.re), im: self.im.as_ref().map(image) }
    }
}

impl<F: Float> Points<F> {
    pub fn zeros(rows: usize, columns: usize, complex: bool) -> Self {
        let plane = || Matrix::filled(rows, columns, F::zero());
        Self { re: plane(), im: complex.then(plane) }
    }

    pub fn from_fn(
        rows: usize,
        columns: usize,
        entry: impl Fn(usize, usize) -> Complex<F>,
    ) -> Self {
        let mut points = Self::zeros(rows, columns, false);
        for j in 0..columns {
            for i in 0..rows {
                points.set(i, j, entry(i, j));
            }
        }
        points
    }

    pub fn from_matrix(matrix: &Matrix<Complex<F>>) -> Self {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].clone())
    }

    pub fn to_matrix(&self) -> Matrix<Complex<F>> {
        Matrix::from_fn(self.rows(), self.columns(), |i, j| self.get(i, j))
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.re.nrows()
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.re.ncols()
    }

    #[inline(always)]
    pub fn get(&self, i: usize, j: usize) -> Complex<F> {
        let im = self.im.as_ref().map_or_else(F::zero, |im| im[(i, j)].clone());
        Complex::new(self.re[(i, j)].clone(), im)
    }

    #[inline(always)]
    pub fn set(&mut self, i: usize, j: usize, value: Complex<F>) {
        let (rows, columns) = self.re.shape();
        self.re[(i, j)] = value.re;
        if self.im.is_some() || !value.im.is_zero() {
            self.im.get_or_insert_with(|| Matrix::filled(rows, columns, F::zero()))[(i, j)] =
                value.im;
        }
    }

    /// The real plane, then the imaginary one if it is there.
    pub fn planes(&self) -> impl Iterator<Item = &Matrix<F>> + Clone {
        std::iter::once(&self.re).chain(&self.im)
    }

    /// The listed columns.
    pub fn select(&self, columns: &[usize]) -> Self {
        self.map_planes(|plane| plane.select(columns))
    }

    /// Approximately each entry times 2^`exponent(i, j)`.
    pub fn scaled(&self, exponent: impl Fn(usize, usize) -> i64) -> Self {
        self.map_planes(|plane| {
            Matrix::from_fn(self.rows(), self.columns(), |i, j| {
                plane[(i, j)].scale(exponent(i, j)).0
            })
        })
    }

    /// The conjugate transpose.
    pub fn adjoint(&self) -> Self {
        let mut adjoint = self.map_planes(Matrix::transpose);
        adjoint.im.iter_mut().flat_map(Matrix::as_mut_slice).for_each(|im| *im = -im.clone());
        adjoint
    }

    /// Whether the matrix equals its conjugate transpose.
    pub fn is_hermitian(&self) -> bool {
        self.re.is_mirrored(|a, b| a == b)
            && self.im.iter().all(|im| im.is_mirrored(|a, b| *a == -b.clone()))
    }

    pub fn is_finite(&self) -> bool {
        self.planes().all(|plane| plane.as_slice().iter().fold(true, |all, x| all & x.is_finite()))
    }

    /// At least the modulus of each entry.
    pub fn magnitudes(&self, threads: Threads) -> Matrix<F::Bound> {
        let mut sizes = Matrix::zero_bounds(self.rows(), self.columns());
        sizes.edit_columns(threads, |j, column| self.column_magnitudes(j, column));
        sizes
    }

    /// At least the modulus of each entry of one column.
    #[inline]
    pub fn column_magnitudes(&self, j: usize, sizes: &mut [F::Bound]) {
        match &self.im {
            Some(im) => F::moduli_up(self.re.column(j), im.column(j), sizes),
            None => {
                sizes.iter_mut().zip(self.re.column(j)).for_each(|(size, re)| *size = re.abs_up())
            }
        }
    }

    /// At least the product of the moduli with a vector.
    pub fn apply_magnitudes(&self, vector: &[F::Bound], threads: Threads) -> Vec<F::Bound> {
        let threads = threads.for_entries(self.rows() * vector.len());
        let width = vector.len().div_ceil(threads.count()).max(1);
        let shares = threads.map(vector.chunks(width).enumerate(), |(panel, factors)| {
            let mut sums = vec![F::Bound::ZERO; self.rows()];
            let mut sizes = sums.clone();
            for (j, &factor) in (panel * width..).zip(factors) {
                self.column_magnitudes(j, &mut sizes);
                for (sum, size) in sums.iter_mut().zip(&sizes) {
                    *sum = sum.add_up(size.mul_up(factor));
                }
            }
            Matrix::from_column(sums)
        });
        let total = shares.into_iter().reduce(|sums, share| sums.plus_up(&share));
        total.map_or_else(|| vec![F::Bound::ZERO; self.rows()], Matrix::into_vec)
    }
}

impl<F: Float> From<Points<F>> for Discs<F> {
    fn from(centre: Points<F>) -> Self {
        Self { real: centre.im.is_none(), centre, radius: None }
    }
}

impl<F: Float> Discs<F> {
    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Ball<F>) -> Self {
        let mut discs = Self::from(Points::zeros(rows, columns, false));
        for j in 0..columns {
            for i in 0..rows {
                discs.set(i, j, entry(i, j));
            }
        }
        discs
    }

    /// Like [`Discs::from_fn`] for large matrices: `column(j)` yields a whole column. Unless the
    /// matrix is `complex`, an imaginary part goes into the radius.
    pub fn from_columns<I: IntoIterator<Item = Ball<F>>>(
        (rows, columns): (usize, usize),
        complex: bool,
        threads: Threads,
        column: impl Fn(usize) -> I + Sync,
    ) -> Self {
        let mut centre = Points::<F>::zeros(rows, columns, complex);
        let mut radius = Matrix::zero_bounds(rows, columns);
        let mut im_columns = centre.im.as_mut().map(|im| im.panels_mut(1));
        let slots = centre.re.panels_mut(1).zip(radius.panels_mut(1)).enumerate();
        let slots = slots.map(|slot| (slot, im_columns.as_mut().and_then(Iterator::next)));
        threads.for_entries(rows * columns).for_each(slots, |((j, (re, radii)), mut im)| {
            for (i, ball) in column(j).into_iter().enumerate() {
                re[i] = ball.centre().re.clone();
                radii[i] = ball.radius();
                match &mut im {
                    Some(im) => im[i] = ball.centre().im.clone(),
                    None => radii[i] = radii[i].add_up(ball.centre().im.abs_up()),
                }
            }
        });
        Self { centre, radius: Some(radius), real: false }
    }

    /// The columns of all blocks, which have this many rows, at least one. Each block is freed once it is copied.
    pub fn side_by_side(rows: usize, blocks: Vec<Self>) -> Self {
        let size = rows * blocks.iter().map(Self::columns).sum::<usize>();
        let real = blocks.iter().all(|block| block.real);
        let mut re = Vec::with_capacity(size);
        let mut im =
            blocks.iter().any(|block| block.centre.im.is_some()).then(|| Vec::with_capacity(size));
        let mut radius =
            blocks.iter().any(|block| block.radius.is_some()).then(|| Vec::with_capacity(size));
        for block in blocks {
            re.extend(block.centre.re.into_vec());
            if let Some(im) = &mut im {
                im.extend(block.centre.im.map_or_else(Vec::new, Matrix::into_vec));
                im.resize(re.len(), F::zero());
            }
            if let Some(radius) = &mut radius {
                radius.extend(block.radius.map_or_else(Vec::new, Matrix::into_vec));
                radius.resize(re.len(), F::Bound::ZERO);
            }
        }
        let centre = Points { re: Matrix::from_column(re), im: im.map(Matrix::from_column) };
        Self { centre, radius: radius.map(Matrix::from_column), real }.with_rows(rows)
    }

    pub fn from_matrix<S: RigorousScalar<Float = F>>(matrix: &Matrix<S>) -> Self {
        let (mut real, mut complex, mut wide) = (true, false, false);
        let re = matrix.map(|entry| {
            let ball = entry.to_ball();
            real &= ball.is_segment();
            complex |= !ball.centre().im.is_zero();
            wide |= ball.radius() != F::Bound::ZERO;
            ball.centre().re.clone()
        });
        let im = complex.then(|| matrix.map(|entry| entry.to_ball().centre().im.clone()));
        let radius = wide.then(|| matrix.map(|entry| entry.to_ball().radius()));
        Self { centre: Points { re, im }, radius, real }
    }

    pub fn to_matrix<S: RigorousScalar<Float = F>>(&self) -> Matrix<S> {
        Matrix::from_fn(self.rows(), self.columns(), |i, j| S::from_ball(&self.get(i, j)))
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.centre.rows()
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.centre.columns()
    }

    /// The entries of a column.
    #[inline(always)]
    pub fn column(&self, j: usize) -> impl Iterator<Item = Ball<F>> {
        let im = self.centre.im.as_ref().map_or(&[][..], |im| im.column(j));
        let radii = self.radius.as_ref().map_or(&[][..], |radius| radius.column(j));
        self.centre.re.column(j).iter().enumerate().map(move |(i, re)| {
            let centre = Complex::new(re.clone(), im.get(i).map_or_else(F::zero, F::clone));
            Ball::new(centre, radii.get(i).map_or(F::Bound::ZERO, |radius| *radius), self.real)
        })
    }

    #[inline(always)]
    pub fn radius_at(&self, i: usize, j: usize) -> F::Bound {
        self.radius.as_ref().map_or(F::Bound::ZERO, |radius| radius[(i, j)])
    }

    #[inline(always)]
    pub fn get(&self, i: usize, j: usize) -> Ball<F> {
        Ball::new(self.centre.get(i, j), self.radius_at(i, j), self.real)
    }

    #[inline(always)]
    pub fn set(&mut self, i: usize, j: usize, value: Ball<F>) {
        let (rows, columns) = self.centre.re.shape();
        self.real &= value.is_segment();
        if self.radius.is_some() || value.radius() != F::Bound::ZERO {
            self.radius.get_or_insert_with(|| Matrix::zero_bounds(rows, columns))[(i, j)] =
                value.radius();
        }
        self.centre.set(i, j, value.centre().clone());
    }

    /// Multiplies each entry by 2^`exponent(i, j)`. What underflows goes into the radius.
    pub fn scale(&mut self, exponent: impl Fn(usize, usize) -> i64) {
        let (rows, columns) = self.centre.re.shape();
        for (j, column) in
            self.radius.iter_mut().flat_map(|radius| radius.panels_mut(1).enumerate())
        {
            for (i, radius) in column.iter_mut().enumerate() {
                *radius = radius.scale_up(exponent(i, j));
            }
        }
        for plane in std::iter::once(&mut self.centre.re).chain(&mut self.centre.im) {
            for (j, column) in plane.panels_mut(1).enumerate() {
                for (i, part) in column.iter_mut().enumerate() {
                    let error;
                    (*part, error) = part.scale(exponent(i, j));
                    if error != F::Bound::ZERO {
                        let radius =
                            self.radius.get_or_insert_with(|| Matrix::zero_bounds(rows, columns));
                        radius[(i, j)] = radius[(i, j)].add_up(error);
                    }
                }
            }
        }
    }

    pub fn adjoint(&self) -> Self {
        Self {
            centre: self.centre.adjoint(),
            radius: self.radius.as_ref().map(Matrix::transpose),
            real: self.real,
        }
    }

    pub fn transpose(&self) -> Self {
        let radius = self.radius.as_ref().map(Matrix::transpose);
        Self { centre: self.centre.map_planes(Matrix::transpose), radius, real: self.real }
    }

    /// The same entries in the same order, in columns of this length.
    pub fn with_rows(self, rows: usize) -> Self {
        let (Points { re, im }, radius) =
            (self.centre, self.radius.map(|plane| plane.with_rows(rows)));
        Self {
            centre: Points { re: re.with_rows(rows), im: im.map(|plane| plane.with_rows(rows)) },
            radius,
            real: self.real,
        }
    }

    /// Adds to the radii.
    pub fn inflate(&mut self, extra: Matrix<F::Bound>) {
        self.radius = Some(match self.radius.take() {
            Some(radius) => radius.plus_up(&extra),
            None => extra,
        });
    }

    /// At least the modulus of each entry of every member.
    pub fn magnitudes(&self, threads: Threads) -> Matrix<F::Bound> {
        let sizes = self.centre.magnitudes(threads);
        match &self.radius {
            Some(radius) => sizes.plus_up(radius),
            None => sizes,
        }
    }

    /// The identity minus this square matrix.
    pub fn complement(self) -> Self {
        let mut negated =
            Self { centre: self.centre.map_planes(|plane| plane.map(|x| -x.clone())), ..self };
        for i in 0..negated.rows() {
            negated.set(i, i, negated.get(i, i) + num_traits::one());
        }
        negated
    }

    /// The highest precision of any centre.
    pub fn precision(&self) -> Precision {
        let all = self.centre.planes().flat_map(Matrix::as_slice).map(Float::precision);
        all.max().unwrap_or(Precision::BINARY64)
    }

    /// Whether this is one matrix, equal to its conjugate transpose.
    pub fn is_hermitian_point(&self) -> bool {
        self.radius.is_none() && self.centre.is_hermitian()
    }
}
