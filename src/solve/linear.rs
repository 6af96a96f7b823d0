//! Linear systems: the theorem for f(X) = A X − B, where Z(r) = |I − R A| r.

use num_traits::{One, Zero};

use crate::contraction::{Newton, search, search_all, shrinks};
use crate::matrix::{Context, Discs, Matrix, Options, Points, Products, Spread, check_memory};
use crate::scalar::{Ball, Bound, Float, RigorousScalar, check_environment, compiled};
use crate::{Failure, Inconclusive};

/// Encloses A⁻¹ B for all members A of `a` and B of `b`, in O(n³). Success proves every member of
/// `a` invertible.
///
/// ```
/// use radiipol::{Ball, Matrix, solve};
///
/// let a = Matrix::<Ball>::from_decimals([["2", "1"], ["1", "[2.9, 3.1]"]])?;
/// let x = solve::linear(&a, &Matrix::from_decimals([["3"], ["4"]])?)?;
/// assert!(x[(1, 0)].lower() < 1.0 && 1.0 < x[(1, 0)].upper());
/// # Ok::<(), radiipol::Failure>(())
/// ```
///
/// # Errors
/// Bad input, if the shapes do not fit or an entry is unbounded. Otherwise inconclusive, if `a`
/// could not be proved invertible or the solution is out of range.
pub fn linear<S: RigorousScalar>(a: &Matrix<S>, b: &Matrix<S>) -> Result<Matrix<S>, Failure> {
    linear_with(a, b, &Options::new()).map(Solution::into_matrix)
}

/// Encloses the inverse of every member, like [`linear`].
///
/// # Errors
/// As for [`linear`].
pub fn inverse<S: RigorousScalar>(a: &Matrix<S>) -> Result<Matrix<S>, Failure> {
    linear(a, &Matrix::identity(a.order()?))
}

/// An enclosure of A⁻¹ B for all members, and how it was computed.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Solution<S> {
    matrix: Matrix<S>,
    products: Products,
}

impl<S> Solution<S> {
    /// The enclosure.
    pub fn matrix(&self) -> &Matrix<S> {
        &self.matrix
    }

    /// The enclosure alone.
    pub fn into_matrix(self) -> Matrix<S> {
        self.matrix
    }

    /// What formed the enclosing products.
    pub fn products(&self) -> Products {
        self.products
    }
}

/// [`linear`] with options.
///
/// # Errors
/// As for [`linear`].
pub fn linear_with<S: RigorousScalar>(
    a: &Matrix<S>,
    b: &Matrix<S>,
    options: &Options,
) -> Result<Solution<S>, Failure> {
    type Enclose<F> = fn(&Discs<F>, &Discs<F>, &Context<F>) -> Result<Discs<F>, Inconclusive>;
    check_environment()?;
    b.expect_shape("the right-hand side", (a.order()?, b.ncols()))?;
    a.check_bounded()?;
    b.check_bounded()?;
    check_memory([a])?;
    let (a, b) = (Discs::from_matrix(a), Discs::from_matrix(b));
    let context = Context::new::<S>(options, a.precision().max(b.precision()));
    let matrix = compiled!(enclose::<S::Float> as Enclose)(&a, &b, &context)?.to_matrix::<S>();
    matrix.check_bounded().map_err(|_| Inconclusive::OutOfRange)?;
    Ok(Solution { matrix, products: context.products() })
}

/// [`inverse`] with options.
///
/// # Errors
/// As for [`linear`].
pub fn inverse_with<S: RigorousScalar>(
    a: &Matrix<S>,
    options: &Options,
) -> Result<Solution<S>, Failure> {
    linear_with(a, &Matrix::identity(a.order()?), options)
}

/// Whether every member is certainly invertible: 𝟙 + |I − R A| r < r bounds the spectral radius of
/// I − R A below 1.
pub(crate) fn is_invertible<F: Float>(a: &Discs<F>, context: &Context<F>) -> bool {
    let no_value = Points::zeros(a.rows(), 0, false).into();
    let Ok(newton) = Newton::<Ball<F>>::inverting(&a.centre, &no_value, context) else {
        return false;
    };
    let slope = newton.slope(a);
    search(&vec![Bound::ONE; a.rows()], |radii| slope.apply_up(radii)).is_some() || shrinks(&slope)
}

fn is_wide_diagonal<F: Float>(a: &Discs<F>) -> bool {
    let is_diagonal = |j| a.column(j).enumerate().all(|(i, entry)| i == j || entry.is_zero());
    (0..a.columns()).all(is_diagonal) && (0..a.rows()).any(|i| a.get(i, i).is_wide())
}

/// Encloses A⁻¹ B. A real system has a real solution.
pub(crate) fn enclose<F: Float>(
    a: &Discs<F>,
    b: &Discs<F>,
    context: &Context<F>,
) -> Result<Discs<F>, Inconclusive> {
    let (order, count) = (b.rows(), b.columns());
    if order == 0 || count == 0 {
        return if is_invertible(a, context) {
            Ok(b.clone())
        } else {
            Err(Inconclusive::NoContraction)
        };
    }
    if is_wide_diagonal(a) {
        // The equations are independent, and a quotient is sharper than any ball around a guess.
        let is_invertible = (0..order).all(|i| a.get(i, i).is_certainly_nonzero());
        let quotients = Discs::from_fn(order, count, |i, j| b.get(i, j) / a.get(i, i));
        return if is_invertible { Ok(quotients) } else { Err(Inconclusive::Singular) };
    }
    let inverse = Newton::<Ball<F>>::invert(&a.centre, context)?;
    let guess = context.approximate_product(&inverse, &b.centre);
    if !guess.is_finite() {
        return Err(Inconclusive::OutOfRange);
    }
    let identity = (0..count).map(|j| vec![(j, One::one())]).collect();
    let mut value = context.residual(&a.centre, &guess, &b.centre, &identity);
    let of_a = a.radius.as_ref().map(|radius| {
        context.bound_product(radius, &guess.magnitudes(context.threads), Spread::Sharp)
    });
    of_a.into_iter().chain(b.radius.clone()).for_each(|width| value.inflate(width));
    value.real &= a.real && b.real;

    let newton = Newton::<Ball<F>>::from_parts(inverse, &value, context);
    let (y, slope) = (newton.y(), newton.slope(a));
    let distances = search_all(&Vec::from_iter(y.chunks(order)), |open| {
        let radii = Matrix::from_fn(order, open.len(), |i, j| open[j].1[i]);
        context.bound_product(&slope, &radii, Spread::Sharp).columns().map(<[_]>::to_vec).collect()
    });
    let distances =
        distances.into_iter().collect::<Option<Vec<_>>>().ok_or(Inconclusive::NoContraction)?;
    let offsets = newton.offsets(&distances.concat(), a.real && b.real);
    Ok(Discs::from_fn(order, count, |i, j| Ball::at(guess.get(i, j)) + offsets[(i, j)].clone()))
}
