//! The product of two interval matrices, for callers.

use super::backend::multiply_plainly;
use super::{Context, Discs, Matrix, Options, Spread, Threads};
use crate::Error;
use crate::scalar::{Ball, Bound, Float, RigorousScalar, check_environment, compiled, modulus_up};

/// A radius below 2 to this power times its centre makes a midpoint-radius product wider than the
/// tightest by no more than that fraction.
const THIN_BITS: i64 = -26;

type KernelProduct<F> = fn(&Discs<F>, &Discs<F>, &Context<F>) -> Discs<F>;

fn kernel_product<F: Float>(a: &Discs<F>, b: &Discs<F>, context: &Context<F>) -> Discs<F> {
    context.product(a, b, Spread::Sharp)
}

/// Whether a midpoint-radius product with this factor could be visibly wider than the tightest.
/// That needs a radius and a centre in both factors.
fn is_wide<S: RigorousScalar>(entry: &S) -> bool {
    let ball: Ball<S::Float> = entry.to_ball();
    let size = modulus_up(ball.centre());
    size != Bound::ZERO && ball.radius() > size.scale_up(THIN_BITS)
}

impl<S: RigorousScalar> Matrix<S> {
    /// Encloses the product of every pair of members. Large products use all threads.
    ///
    /// A backend with [`FAST_PRODUCT`](RigorousScalar::FAST_PRODUCT) uses the midpoint-radius
    /// kernel. If it is also [`RECTANGULAR`](RigorousScalar::RECTANGULAR), the terms in which both
    /// factors are wide go through its own operators, which is slower. The result is then as tight
    /// as [`Matrix::plain_product`], up to rounding errors and 0.2%.
    ///
    /// # Errors
    /// The shapes do not fit, or the thread's floating-point mode is unsound.
    pub fn product(&self, other: &Self) -> Result<Self, Error> {
        if !S::FAST_PRODUCT {
            return self.plain_product(other);
        }
        self.check_product(other)?;
        if !S::RECTANGULAR {
            return Ok(self.times_on_kernel(other));
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        let zeros = Self::filled(self.nrows(), other.ncols(), S::zero());
        let times = |x: Option<&Self>, y: Option<&Self>| {
            x.zip(y).map_or_else(|| zeros.clone(), |(x, y)| x.times_tightly(y))
        };
        let (ac, bd) = (a.times_tightly(&c), times(b.as_ref(), d.as_ref()));
        let (ad, bc) = (times(Some(&a), d.as_ref()), times(b.as_ref(), Some(&c)));
        Ok(Self::from_fn(self.nrows(), other.ncols(), |i, j| {
            let re = ac[(i, j)].clone() - bd[(i, j)].clone();
            S::from_parts(&re, &(ad[(i, j)].clone() + bc[(i, j)].clone()))
        }))
    }

    /// Encloses the product of every pair of members, with the backend's own operators alone.
    ///
    /// # Errors
    /// As for [`Matrix::product`].
    pub fn plain_product(&self, other: &Self) -> Result<Self, Error> {
        self.check_product(other)?;
        Ok(multiply_plainly(self, other, Threads::ALL))
    }

    fn check_product(&self, other: &Self) -> Result<(), Error> {
        check_environment()?;
        other.expect_shape("the second factor", (self.ncols(), other.ncols()))
    }

    /// The real parts, and the imaginary ones unless they are zero.
    fn parts(&self) -> (Self, Option<Self>) {
        let is_real = self.as_slice().iter().all(S::is_certainly_real);
        (self.map(S::real_part), (!is_real).then(|| self.map(S::imaginary_part)))
    }

    fn times_on_kernel(&self, other: &Self) -> Self {
        let (a, b) = (Discs::from_matrix(self), Discs::from_matrix(other));
        let context = Context::new::<S>(&Options::new(), a.precision().max(b.precision()));
        compiled!(kernel_product::<S::Float> as KernelProduct)(&a, &b, &context).to_matrix()
    }

    /// The product of real matrices, with the kernel wherever that loses nothing.
    fn times_tightly(&self, other: &Self) -> Self {
        let is_wide_in_both = |&k: &usize| {
            self.column(k).iter().any(is_wide) && other.columns().any(|column| is_wide(&column[k]))
        };
        let (wide, thin): (Vec<_>, Vec<_>) = (0..self.ncols()).partition(is_wide_in_both);
        if wide.is_empty() {
            return self.times_on_kernel(other);
        }
        let rows = |rows: &[usize]| {
            Self::from_fn(rows.len(), other.ncols(), |i, j| other[(rows[i], j)].clone())
        };
        let mut product = multiply_plainly(&self.select(&wide), &rows(&wide), Threads::ALL);
        let rest = self.select(&thin).times_on_kernel(&rows(&thin));
        product.as_mut_slice().iter_mut().zip(rest.into_vec()).for_each(|(sum, term)| *sum += term);
        product
    }
}
