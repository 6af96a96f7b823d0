//! The equation f = A X − B X M = 0 for one eigenpair or one cluster.
//!
//! Of the n × k matrix X, k *fixed* rows keep their approximate values, and their places in the
//! unknown hold the k × k correction Δ of M instead. With M̄ = μ I + N and δ the correction of X,
//!
//! ```text
//! f(x̄ + w) = f(x̄) + J w − B δ (N + Δ),
//! ```
//!
//! where J is A − μ B with its fixed columns replaced by −B X̄. For one pair, N = 0.

use num_traits::{One, Zero};

use super::guess::Guess;
use crate::Inconclusive;
use crate::contraction::Newton;
use crate::eigen::theorem::Problem;
use crate::matrix::{Context, Discs, Matrix, Spread};
use crate::scalar::{Ball, Bound, Float, RigorousScalar, compiled, modulus_up};

/// The equation at a guess.
pub(super) struct Equation<'a, S: RigorousScalar> {
    pub problem: &'a Problem<S::Float>,
    pub guess: &'a Guess<S::Float>,
    pub context: &'a Context<S::Float>,
}

/// The operator T of an equation, and a bound on |I − R J|.
pub(super) type Linearised<S> = (Newton<S>, Matrix<<S as RigorousScalar>::Bound>);

impl<S: RigorousScalar> Equation<'_, S> {
    /// Whether the members, the guess and R are real, so that T maps real unknowns to real ones.
    pub fn is_real(&self, newton: &Newton<S>) -> bool {
        let mut scalars =
            self.guess.triangle.iter().flatten().map(|(_, entry)| entry).chain([&self.guess.value]);
        let is_guess_real = self.guess.vectors.im.is_none() && scalars.all(|z| z.im.is_zero());
        self.problem.subject.real && is_guess_real && newton.is_real()
    }

    /// Encloses J for every member, every μ in `value` and every X̄ in `vectors`.
    pub fn jacobian(&self, value: &Ball<S::Float>, vectors: &Discs<S::Float>) -> Discs<S::Float> {
        let (a, order) = (&self.problem.a, self.problem.order());
        let mut jacobian = a.clone();
        // The radii go round the backend, because a rectangle would widen them on the way.
        let mut shift = |i, j, b: Ball<S::Float>| {
            let product = S::point(value.centre().clone()) * S::point(b.centre().clone());
            let centre = (S::point(a.centre.get(i, j)) - product).to_ball();
            let spread = value
                .magnitude()
                .mul_up(b.radius())
                .add_up(value.radius().mul_up(modulus_up(b.centre())));
            jacobian.set(i, j, centre.inflate(a.radius_at(i, j).add_up(spread)));
        };
        match &self.problem.b {
            Some(b) => (0..order).for_each(|j| (0..order).for_each(|i| shift(i, j, b.get(i, j)))),
            None => (0..order).for_each(|i| shift(i, i, Ball::one())),
        }
        let image =
            self.problem.b.as_ref().map(|b| self.context.product(b, vectors, Spread::Sharp));
        for (c, &j) in self.guess.fixed.iter().enumerate() {
            for i in 0..order {
                jacobian.set(i, j, -image.as_ref().unwrap_or(vectors).get(i, c));
            }
        }
        jacobian
    }

    /// Chooses R, and evaluates f(x̄) `accurately` or not.
    pub fn linearise(&self, accurately: bool) -> Result<Linearised<S>, Inconclusive> {
        let jacobian =
            self.jacobian(&Ball::at(self.guess.value.clone()), &self.guess.vectors.clone().into());
        let value = compiled!(value::<S::Float> as Value)(
            self.problem,
            self.guess,
            accurately,
            self.context,
        );
        let newton = Newton::inverting(&jacobian.centre, &value, self.context)?;
        let slope = newton.slope(&jacobian);
        Ok((newton, slope))
    }

    /// At least |R| |B|, with zeros in the fixed columns, which δ does not reach.
    pub fn gain(&self, newton: &Newton<S>) -> Matrix<S::Bound> {
        let mut gain = newton.gain();
        if let Some(b) = &self.problem.b {
            gain = self.context.bound_product(
                &gain,
                &b.magnitudes(self.context.threads),
                Spread::Sharp,
            );
        }
        self.guess.fixed.iter().for_each(|&j| gain.column_mut(j).fill(Bound::ZERO));
        gain
    }
}

type Value<F> = fn(&Problem<F>, &Guess<F>, bool, &Context<F>) -> Discs<F>;

/// Encloses f(x̄) for every member: `accurately` in twice the precision, or by plain products.
fn value<F: Float>(
    problem: &Problem<F>,
    Guess { vectors, triangle, .. }: &Guess<F>,
    accurately: bool,
    context: &Context<F>,
) -> Discs<F> {
    let mut value = if accurately {
        problem.residual(vectors, triangle, context)
    } else {
        let image = problem.b.as_ref().map_or_else(
            || vectors.clone().into(),
            |b| context.product(&b.centre, vectors, Spread::Sharp),
        );
        let mut value = context.product(&problem.a.centre, vectors, Spread::Sharp);
        context.subtract(&mut value, |i, j| image.get(i, j), triangle);
        value
    };
    if !problem.is_thin() {
        value.inflate(problem.width(&vectors.magnitudes(context.threads), triangle, context));
        value.real &= problem.subject.real;
    }
    value
}

#[test]
fn the_jacobian_has_the_radii_of_both_matrices_and_of_the_eigenvalue() {
    let constant = |centre, radius| Discs::from_fn(2, 2, |_, _| Ball::segment(centre, radius));
    let problem = Problem::new(constant(10.0, 1.0), Some(constant(2.0, 0.5)));
    let vector = Matrix::from_column(vec![1.0.into(), 0.0.into()]);
    let guess = Guess::new(vector, vec![vec![(0, 3.0.into())]], 3.0.into());
    let equation =
        Equation::<Ball> { problem: &problem, guess: &guess, context: &crate::tests::context() };
    let entry =
        equation.jacobian(&Ball::segment(3.0, 0.25), &guess.vectors.clone().into()).get(0, 1);
    // A member is as low as 9 − 3.25 · 2.5.
    assert!(entry.centre().re == 4.0 && (3.125..3.1251).contains(&entry.radius()));
}

#[test]
fn a_complex_inverse_does_not_prove_a_real_solution() {
    use crate::matrix::Points;
    use num_complex::Complex;

    let (context, one) = (&crate::tests::context(), Matrix::from_column(vec![Complex::one()]));
    let problem = Problem::new(Points::from_matrix(&one).into(), None);
    let guess = Guess::new(one, vec![vec![(0, Complex::one())]], Complex::one());
    let equation = Equation::<Ball> { problem: &problem, guess: &guess, context };
    let is_real_with = |r: Complex<f64>| {
        equation.is_real(&Newton::from_parts(Points::from_fn(1, 1, |_, _| r), &problem.a, context))
    };
    assert!(is_real_with(Complex::new(-1.0, 0.0)) && !is_real_with(Complex::new(-1.0, 1e-9)));
}
