//! The determinant: the narrowest of elimination, and of the product of the eigenvalues.

use num_traits::{One, Zero};

use crate::Error;
use crate::eigen::{Solver, Spectrum};
use crate::matrix::{Context, Discs, Matrix, Options, Points};
use crate::scalar::{Ball, Bound, Float, RigorousScalar, compiled};
use crate::solve::enclose_solution;

/// Up to this order elimination is tried too. It is often exact, and widens with every step.
const ELIMINATE_UP_TO: usize = 48;

/// A ball times 2 to a power, which keeps a long product in range.
type Scaled<F> = (Ball<F>, i64);

fn product<F: Float>(factors: impl IntoIterator<Item = Ball<F>>) -> Scaled<F> {
    let normalised =
        |ball: Ball<F>| (ball.scale(-ball.magnitude().split().1), ball.magnitude().split().1);
    factors.into_iter().map(normalised).fold(
        (Ball::one(), 0),
        |(all, exponent), (factor, shift)| {
            let (all, more) = normalised(all * factor);
            (all, exponent + shift + more)
        },
    )
}

/// The product of all eigenvalues; unbounded unless the spectrum is complete.
pub(crate) fn product_of_eigenvalues<F: Float>(spectrum: &Spectrum<F>) -> Scaled<F> {
    let missing = (!spectrum.is_complete()).then(Ball::unbounded);
    product(
        spectrum
            .regions()
            .iter()
            .flat_map(|region| vec![region.hull(); region.count()])
            .chain(missing),
    )
}

/// Gauss's elimination by columns. Where no pivot is certainly nonzero, Hadamard's inequality bounds the rest.
fn eliminate<F: Float>(mut a: Matrix<Ball<F>>) -> Scaled<F> {
    let (order, mut factors) = (a.nrows(), Vec::new());
    for k in 0..order {
        let best = (k..order).fold(k, |best, j| {
            if a[(k, j)].mignitude() > a[(k, best)].mignitude() { j } else { best }
        });
        if best != k {
            let (first, second) = a.two_columns_mut(k, best);
            first.swap_with_slice(second);
            factors.push(-Ball::one());
        }
        let pivot = a[(k, k)].clone();
        if k + 1 < order && !pivot.is_certainly_nonzero() {
            let length =
                |i| (k..order).map(|j| a[(i, j)].magnitude()).fold(Bound::ZERO, Bound::hypot_up);
            factors.extend((k..order).map(|i| Ball::disc(Zero::zero(), length(i))));
            break;
        }
        for j in k + 1..order {
            let (source, target) = a.two_columns_mut(k, j);
            let ratio = target[k].clone() / pivot.clone();
            for (entry, term) in target[k + 1..].iter_mut().zip(&source[k + 1..]) {
                *entry -= ratio.clone() * term.clone();
            }
        }
        factors.push(pivot);
    }
    product(factors)
}

/// The narrowest enclosure. With det A = det C · det(I + C⁻¹ (A − C)) for the centre C, the second
/// factor is exact to first order in the radii.
fn narrowest<F: Float>(a: &Discs<F>, of_centre: Scaled<F>, context: &Context<F>) -> Ball<F> {
    let order = a.rows();
    let (correction, more) = match &a.radius {
        Some(radius) => {
            let offsets = Discs {
                centre: Points::zeros(order, order, false),
                radius: Some(radius.clone()),
                real: a.real,
            };
            let quotient = enclose_solution(&a.centre.clone().into(), &offsets, context);
            quotient
                .map_or((Ball::unbounded(), 0), |discs| eliminate(discs.complement().to_matrix()))
        }
        None => (Ball::one(), 0),
    };
    let mut best = (of_centre.0 * correction).scale(of_centre.1 + more);
    if order <= ELIMINATE_UP_TO || best.is_wide() {
        let (ball, exponent) = eliminate(
            a.to_matrix::<Ball<F>>().map(|entry| entry.clone().with_precision(context.precision)),
        );
        best = Some(ball.scale(exponent))
            .filter(|scaled| scaled.radius() < best.radius())
            .unwrap_or(best);
    }
    if a.real { best.real_part() } else { best }
}

impl<S: RigorousScalar> Matrix<S> {
    /// Encloses the determinant of every member, in O(n³). It is unbounded if it overflows.
    ///
    /// # Errors
    /// As for [`eig`](crate::eig).
    pub fn determinant(&self) -> Result<S, Error> {
        type Narrowest<F> = fn(&Discs<F>, Scaled<F>, &Context<F>) -> Ball<F>;
        self.check_bounded()?;
        let a = Discs::from_matrix(self);
        let centre = Discs::from(a.centre.clone()).to_matrix::<S>();
        let of_centre = product_of_eigenvalues(&Solver::new().vectors(false).solve(&centre)?);
        let context = Context::new::<S>(&Options::new(), a.precision());
        Ok(S::from_ball(&compiled!(narrowest::<S::Float> as Narrowest)(&a, of_centre, &context)))
    }
}
