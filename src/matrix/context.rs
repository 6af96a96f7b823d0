//! Enclosing products, on top of a floating-point kernel or of a backend's own operators.

use num_complex::Complex;

use super::backend::{Backend, Factor};
use super::kernel::{Digits, Effort, Kernel, Product, multiply_one_by_one};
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
}

impl<F: Float> Context<F> {
    /// The context of backend `S`.
    pub fn new<S: RigorousScalar<Float = F, Bound = F::Bound>>(
        options: &Options,
        precision: Precision,
    ) -> Self {
        let is_plain = options.plain_products || !S::FAST_PRODUCT;
        Self {
            threads: options.threads,
            observer: Observer::default(),
            precision,
            backend: Backend::of::<S>(),
            products: if is_plain { Products::Plain } else { Products::Kernel },
            kernel: per_float(KERNELS),
        }
    }

    pub fn backend(&self) -> &Backend<F> {
        &self.backend
    }

    pub fn products(&self) -> Products {
        self.products
    }

    fn effort(&self) -> Effort {
        Effort { threads: self.threads, precision: self.precision }
    }

    /// The same context on the calling thread alone.
    pub fn sequential(&self) -> Self {
        Self { threads: Threads::ONE, ..self.clone() }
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
        self.quick_kernel()
            .and_then(|kernel| kernel.normwise_product(a, b.into(), Digits::Few, self.threads))
            .unwrap_or_else(|| self.multiply(a.into(), b.into(), Spread::Sharp, Kernel::correction))
    }

    /// [`Context::product`] for a residual, whose radii are far below its centres.
    pub fn times_residual(&self, w: &Points<F>, residual: &Discs<F>, digits: Digits) -> Discs<F> {
        self.quick_kernel()
            .and_then(|kernel| kernel.normwise_product(w, residual.into(), digits, self.threads))
            .unwrap_or_else(|| self.product(w, residual, Spread::Rough))
    }

    /// Encloses Σ aᵢ bᵢ, for slices of one length.
    pub fn inner_product(&self, a: &[F], b: &[F]) -> Ball<F> {
        let point = |part: &F| Ball::at(part.clone().into());
        let add = |sum: Ball<F>, (a, b)| sum + point(a) * point(b);
        self.quick_kernel()
            .and_then(|kernel| kernel.inner_product(a, b))
            .unwrap_or_else(|| a.iter().zip(b).fold(num_traits::zero(), add))
    }

    /// Multiplies each ball by the factor.
    pub fn multiply_all(&self, vector: &mut [Ball<F>], factor: &Ball<F>) {
        match self.quick_kernel() {
            Some(kernel) => kernel.multiply_all(vector, factor),
            None => multiply_one_by_one(vector, factor),
        }
    }

    /// [`Kernel::divide_by_gaps`], where the kernel is in use.
    pub fn divide_by_gaps(
        &self,
        e: &Discs<F>,
        group: &[usize],
        values: &[Complex<F>],
    ) -> Option<(Discs<F>, Matrix<F::Bound>)> {
        self.quick_kernel()?.divide_by_gaps(e, group, values)
    }

    /// The kernel, unless the products are plain.
    fn quick_kernel(&self) -> Option<&'static dyn Kernel<F>> {
        (self.products == Products::Kernel).then_some(self.kernel)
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
            let squares =
                x.planes().map(|plane| self.inner_product(plane.column(j), plane.column(j)));
            squares.fold(num_traits::one(), |rest: Ball<F>, squares| rest - squares).magnitude()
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
