//! Enclosing products, on top of a floating-point kernel or of a backend's own operators.

use num_complex::Complex;

use super::backend::{Backend, Factor};
use super::kernel::{Effort, Kernel, Product};
use super::{Discs, Matrix, Options, Points, Products, Sparse, Spread, Threads};
use crate::progress::Observer;
use crate::scalar::{Ball, Bound, Float, PerFloat, Precision, RigorousScalar, per_float};

static KERNELS: PerFloat = &[
    &(&super::binary64::Binary64 as &dyn Kernel<f64>),
    #[cfg(feature = "many-digits")]
    &(&super::sliced::Sliced as &dyn Kernel<crate::scalar::BigFloat>),
];

/// One of the kernel's ways to multiply.
type KernelProduct<F> =
    fn(&(dyn Kernel<F> + 'static), &Points<F>, &Points<F>, Effort) -> Product<F>;

/// What the steps of one proof share: the backend, the precision and the threads. It forms their
/// enclosing products.
#[derive(Clone)]
pub(crate) struct Context<F: Float> {
    pub threads: Threads,
    pub observer: Observer,
    pub precision: Precision,
    backend: Backend<F>,
    products: Products,
    kernel: &'static dyn Kernel<F>,
    orthonormal: bool,
}

impl<F: Float> Context<F> {
    /// The context of backend `S`.
    pub fn new<S: RigorousScalar<Float = F, Bound = F::Bound>>(
        options: &Options,
        precision: Precision,
    ) -> Self {
        let is_plain = options.plain_products || !S::FAST_PRODUCT;
        let (kernel, mut backend): (&dyn Kernel<F>, _) = (per_float(KERNELS), Backend::of::<S>());
        if let Some(quicker) = kernel.divide_by_gap().filter(|_| !is_plain) {
            backend.divide_by_gap = quicker;
        }
        Self {
            threads: options.threads,
            observer: Observer::default(),
            precision,
            backend,
            products: if is_plain { Products::Plain } else { Products::Kernel },
            kernel,
            orthonormal: false,
        }
    }

    pub fn backend(&self) -> &Backend<F> {
        &self.backend
    }

    pub fn products(&self) -> Products {
        self.products
    }

    fn effort(&self) -> Effort {
        Effort { threads: self.threads, precision: self.precision, orthonormal: self.orthonormal }
    }

    /// The same context on the calling thread alone.
    pub fn sequential(&self) -> Self {
        Self { threads: Threads::ONE, ..self.clone() }
    }

    /// The same context for an orthonormal basis.
    pub fn orthogonal(&self) -> Self {
        Self { orthonormal: true, ..self.clone() }
    }

    /// The same context at another precision.
    pub fn at(&self, precision: Precision) -> Self {
        Self { precision, ..self.clone() }
    }

    /// The same number, at no less than the working precision.
    pub fn lift(&self, z: Complex<F>) -> Complex<F> {
        Complex::new(z.re.lift(self.precision), z.im.lift(self.precision))
    }

    /// The unit roundoff of the working precision.
    pub fn unit(&self) -> F::Bound {
        self.precision.unit()
    }

    /// A product of approximations, with no claim.
    pub fn approximate_product(&self, a: &Points<F>, b: &Points<F>) -> Points<F> {
        self.kernel.approximate_product(a, b, self.effort())
    }

    /// Encloses the products of all members:
    /// |A B − centre| ≤ |a| (γ |b| + rad B) + rad A (|b| + rad B) + the kernel's absolute error.
    pub fn product<'a>(
        &self,
        a: impl Into<Factor<'a, F>>,
        b: impl Into<Factor<'a, F>>,
        spread: Spread,
    ) -> Discs<F> {
        self.multiply(a.into(), b.into(), spread, Kernel::product)
    }

    /// [`Context::product`] for a small correction, of which a few digits are enough.
    pub fn correction(&self, a: &Points<F>, b: &Discs<F>) -> Discs<F> {
        self.multiply(a.into(), b.into(), Spread::Sharp, Kernel::correction)
    }

    fn multiply(
        &self,
        a: Factor<'_, F>,
        b: Factor<'_, F>,
        spread: Spread,
        kernel: KernelProduct<F>,
    ) -> Discs<F> {
        if self.products == Products::Plain {
            return (self.backend.product)(a, b, self.threads);
        }
        let Product { centre, relative, absolute } =
            kernel(self.kernel, a.centre, b.centre, self.effort());
        let mut product = Discs { centre, radius: absolute, real: a.real && b.real };
        let weighted = |weight: F::Bound| {
            let mut sums = Matrix::zero_bounds(b.centre.rows(), b.centre.columns());
            sums.edit_columns(self.threads, |j, column| {
                b.centre.column_magnitudes(j, column);
                column.iter_mut().for_each(|size| *size = size.mul_up(weight));
                for (sum, radius) in
                    column.iter_mut().zip(b.radius.map_or(&[][..], |r| r.column(j)))
                {
                    *sum = sum.add_up(*radius);
                }
            });
            sums
        };
        if relative != Bound::ZERO || b.radius.is_some() {
            let spread = if b.radius.is_some() { spread } else { Spread::Rough };
            product.inflate(self.bound_product(
                &a.centre.magnitudes(self.threads),
                &weighted(relative),
                spread,
            ));
        }
        if let Some(radius) = a.radius {
            product.inflate(self.bound_product(radius, &weighted(Bound::ONE), spread));
        }
        product
    }

    /// At least the product of two non-negative matrices.
    pub fn bound_product(
        &self,
        a: &Matrix<F::Bound>,
        b: &Matrix<F::Bound>,
        spread: Spread,
    ) -> Matrix<F::Bound> {
        if self.products == Products::Kernel {
            return self.kernel.bound_product(a, b, spread, self.threads);
        }
        a.times_up(b, self.threads)
    }

    /// The product of two points, and γ: it holds the exact one once γ |A| |B| is added to its radii.
    /// That spares a caller who has a cheaper bound on this term.
    pub fn product_up_to(&self, a: &Points<F>, b: &Points<F>) -> (Discs<F>, F::Bound) {
        if self.products == Products::Plain {
            return (self.product(a, b, Spread::Sharp), Bound::ZERO);
        }
        let Product { centre, relative, absolute } = self.kernel.product(a, b, self.effort());
        (Discs { centre, radius: absolute, real: false }, relative)
    }

    /// At least |I − W Y| 𝟙 for every member Y. The error terms cost only row sums.
    pub fn defect<'a>(&self, w: &Points<F>, y: impl Into<Factor<'a, F>>) -> Vec<F::Bound> {
        let y = y.into();
        if self.products == Products::Plain {
            return self
                .product(w, y, Spread::Sharp)
                .complement()
                .magnitudes(self.threads)
                .row_sums();
        }
        let (mut excess, relative) = self.product_up_to(w, y.centre);
        let mut sums = vec![F::Bound::ZERO; w.rows()];
        for (i, sum) in sums.iter_mut().enumerate() {
            let entry = Ball::at(excess.centre.get(i, i)) - num_traits::one();
            *sum = entry.radius();
            excess.centre.set(i, i, entry.centre().clone());
        }
        let mut add = |terms: Vec<F::Bound>| {
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = sum.add_up(term))
        };
        let apply =
            |a: &Points<F>, vector: Vec<F::Bound>| a.apply_magnitudes(&vector, self.threads);
        add(apply(&excess.centre, vec![Bound::ONE; w.rows()]));
        add(apply(w, apply(y.centre, vec![relative; w.rows()])));
        if let Some(absolute) = &excess.radius {
            add(absolute.row_sums());
        }
        if let Some(radius) = y.radius {
            add(apply(w, radius.row_sums()));
        }
        sums
    }

    /// At least |1 − ‖x‖₂²| for each column x.
    pub fn length_defects(&self, x: &Points<F>) -> Vec<F::Bound> {
        let defect = |j| {
            let (mut sum, mut errors) = (-F::one(), F::Bound::ZERO);
            for part in x.planes().flat_map(|plane| plane.column(j)) {
                let (square, square_error) = part.mul_rounded(part);
                let (next, sum_error) = sum.add_rounded(&square);
                (sum, errors) = (next, errors.add_up(square_error.add_up(sum_error)));
            }
            sum.abs_up().add_up(errors)
        };
        self.threads.for_entries(x.rows() * x.columns()).map(0..x.columns(), defect)
    }

    /// Encloses A X − Y T, to about twice the working precision where the kernel is in use.
    pub fn residual(&self, a: &Points<F>, x: &Points<F>, y: &Points<F>, t: &Sparse<F>) -> Discs<F> {
        if self.products == Products::Plain {
            return self.direct_residual(a, x, y, t);
        }
        self.kernel.residual(a, x, y, t, self.effort()).unwrap_or_else(|| {
            self.at(self.precision.plus(self.kernel.guard_bits())).direct_residual(a, x, y, t)
        })
    }

    /// Encloses A X − Y T by ordinary products.
    fn direct_residual(
        &self,
        a: &Points<F>,
        x: &Points<F>,
        y: &Points<F>,
        t: &Sparse<F>,
    ) -> Discs<F> {
        let mut residual = self.product(a, x, Spread::Rough);
        self.subtract(&mut residual, |i, l| Ball::at(y.get(i, l)), t);
        residual
    }

    /// Replaces `from` by an enclosure of `from` − Y T.
    pub fn subtract(
        &self,
        from: &mut Discs<F>,
        y: impl Fn(usize, usize) -> Ball<F>,
        t: &Sparse<F>,
    ) {
        for (j, column) in t.iter().enumerate() {
            for (l, factor) in column {
                let factor = Ball::at(self.lift(factor.clone()));
                for i in 0..from.rows() {
                    from.set(i, j, from.get(i, j) - y(i, *l) * factor.clone());
                }
            }
        }
    }
}
