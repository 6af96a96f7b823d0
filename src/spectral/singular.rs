//! A segment for the k-th largest singular value of every member.
//!
//! **Linear bound.** Let A V = U Σ + R, with ‖I − Uᴴ U‖ ≤ α and ‖I − Vᴴ V‖ ≤ β < 1. Then the k-th
//! singular value is within (σₖ √(1 ± α) ± ‖R‖) / √(1 ∓ β).
//!
//! **Quadratic bound** (Kato and Temple). The singular values are the largest eigenvalues of
//! H = [0 A; Aᴴ 0]. Let z = (uₖ, vₖ) have the Rayleigh quotient ρ and a residual of at most ε ‖z‖. If
//! the next smaller one is at most a < ρ, the k-th is at most ρ + ε² / (ρ − a); and likewise from below.

use num_traits::{One, Zero};

use crate::approximate::Singular;
use crate::matrix::{Context, Discs, Matrix, Points, Sparse, Spread, perron, total};
use crate::scalar::{Arithmetic, Ball, Bound, Float, RigorousScalar};

/// A X − Y Σ for the centre of A, and at least what the radii of A add.
struct Residual<F: Float> {
    centre: Discs<F>,
    width: Option<Matrix<F::Bound>>,
}

impl<F: Float> Residual<F> {
    fn new(
        a: &Discs<F>,
        x: &Points<F>,
        y: &Points<F>,
        values: &Sparse<F>,
        context: &Context<F>,
    ) -> Self {
        let width =
            |radius| context.bound_product(radius, &x.magnitudes(context.threads), Spread::Sharp);
        Self {
            centre: context.residual(&a.centre, x, y, values),
            width: a.radius.as_ref().map(width),
        }
    }

    /// For column k of every member: its squared length at most, and the real part of its product with yₖ.
    fn column(&self, k: usize, y: &Points<F>) -> (F::Bound, Ball<F>) {
        let (mut squares, mut product) = (F::Bound::ZERO, Ball::zero());
        for (i, entry) in self.centre.column(k).enumerate() {
            let entry =
                entry.inflate(self.width.as_ref().map_or(Bound::ZERO, |width| width[(i, k)]));
            squares = squares.add_up(entry.magnitude().mul_up(entry.magnitude()));
            product += Ball::at(y.get(i, k).conj()) * entry;
        }
        (squares, product.real_part())
    }
}

/// The quotient ρ of every member, and a bound ε on its distance from σₖ z, both for a unit z.
struct Quotient<F: Float> {
    rho: Ball<F>,
    epsilon: F::Bound,
}

fn exactly<F: Float>(bound: F::Bound) -> Ball<F> {
    Ball::at(F::from_bound(bound).into())
}

/// At least ‖I − Xᴴ X‖₂, which is at most its ∞-norm.
fn departure<F: Float>(x: &Points<F>, context: &Context<F>) -> F::Bound {
    let count = x.columns();
    let (identity, ones) = (
        Points::from_matrix(&Matrix::identity(count)),
        (0..count).map(|j| vec![(j, One::one())]).collect(),
    );
    if count == 0 {
        return Bound::ZERO;
    }
    let sizes = context.residual(&x.adjoint(), x, &identity, &ones).magnitudes(context.threads);
    F::Bound::largest(sizes.columns().map(total))
}

/// The linear bound. It needs descending values that are not negative.
fn linear<F: Float>(
    a: &Discs<F>,
    guess: &Singular<F>,
    right: &Residual<F>,
    context: &Context<F>,
) -> Vec<Ball<F>> {
    let Singular { u, values, v } = guess;
    if !(values.is_sorted_by(|a, b| a >= b) && values.iter().all(|value| *value >= F::zero())) {
        return vec![Ball::unbounded(); values.len()];
    }
    let used = Vec::from_iter((0..values.len()).filter(|&k| !values[k].is_zero()));
    let stretch = |x: &Points<F>| {
        Ball::segment(F::one().lift(context.precision), departure(x, context)).sqrt()
    };
    let (of_u, of_v) = (stretch(&u.select(&used)), stretch(v));
    let residual =
        Ball::segment(F::zero(), perron::norm(&right.centre.magnitudes(context.threads)));
    let width = Ball::segment(F::zero(), a.radius.as_ref().map_or(Bound::ZERO, perron::norm));
    let segment = |value: &F| {
        (Ball::at(value.clone().into()) * of_u.clone() + residual.clone()) / of_v.clone()
            + width.clone()
    };
    values.iter().map(segment).collect()
}

/// Narrows each segment by the quadratic bound, from those of its neighbours.
fn quadratic<F: Float>(segments: &[Ball<F>], quotients: &[Quotient<F>]) -> Vec<Ball<F>> {
    let narrowed = |(k, Quotient { rho, epsilon }): (usize, &Quotient<F>)| {
        let square = epsilon.mul_up(*epsilon);
        let step = |gap: Ball<F>| {
            if gap.lower() > F::zero() { square.div_up(gap.mignitude()) } else { Bound::UNBOUNDED }
        };
        let smaller = segments.get(k + 1).cloned().unwrap_or_else(Ball::zero);
        let up = step(rho.clone() - smaller);
        let down = k
            .checked_sub(1)
            .map_or(Bound::ZERO, |larger| step(segments[larger].clone() - rho.clone()));
        let ((mut lower, mut upper), (low, high)) = (
            segments[k].real_bounds(),
            ((rho.clone() - exactly(down)).lower(), (rho.clone() + exactly(up)).upper()),
        );
        if low > lower {
            lower = low;
        }
        if high < upper {
            upper = high;
        }
        let lower = if lower > F::zero() { lower } else { F::zero() };
        // A centre with a radius keeps the digits that two rounded ends would lose.
        let (by_ends, centred) =
            (Ball::between(lower, upper), rho.inflate(up.larger(down)).real_part());
        if centred.radius() < by_ends.radius() { centred } else { by_ends }
    };
    quotients.iter().enumerate().map(narrowed).collect()
}

/// The segments of a matrix with no fewer rows than columns, from any guess of its shape.
pub(super) fn enclose<F: Float>(
    a: &Discs<F>,
    guess: &Singular<F>,
    context: &Context<F>,
) -> Vec<Ball<F>> {
    let Singular { u, values, v } = guess;
    let diagonal =
        values.iter().enumerate().map(|(k, value)| vec![(k, value.clone().into())]).collect();
    let right = Residual::new(a, v, u, &diagonal, context);
    let left = Residual::new(&a.adjoint(), u, v, &diagonal, context);
    let (of_u, of_v) = (context.length_defects(u), context.length_defects(v));
    let quotients = context.threads.for_entries(a.rows() * a.columns()).map(0..values.len(), |k| {
        let ((r, along_u), (s, along_v)) = (right.column(k, u), left.column(k, v));
        let length = Ball::segment(F::from_f64(2.0), of_u[k].add_up(of_v[k]));
        Quotient {
            rho: Ball::at(context.lift(values[k].clone().into()))
                + (along_u + along_v) / length.clone(),
            epsilon: r.add_up(s).div_up(length.mignitude()).sqrt_up(),
        }
    });
    // H has an eigenvalue within ε of each value, and no more positive ones than there are values.
    let near = Vec::from_iter(
        values
            .iter()
            .zip(&quotients)
            .map(|(value, quotient)| Ball::segment(value.clone(), quotient.epsilon)),
    );
    let is_above = |k: usize| near[k].lower() > near.get(k + 1).map_or_else(F::zero, Ball::upper);
    if a.radius.is_none() && (0..near.len()).all(is_above) {
        return quadratic(&near, &quotients);
    }
    let mut segments = linear(a, guess, &right, context);
    if (0..near.len()).all(is_above) {
        segments = near
            .into_iter()
            .zip(segments)
            .map(|(first, other)| first.common(&other).filter(Ball::is_bounded).unwrap_or(first))
            .collect();
    }
    quadratic(&quadratic(&segments, &quotients), &quotients)
}
