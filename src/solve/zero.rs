//! Zeros of a caller's function, by radii polynomials or by Krawczyk's operator.

use num_traits::Zero;

use super::deferred::Deferred;
use super::dual::Dual;
use crate::contraction::{Newton, RadiiCertificate, RadiiPolynomials, contracts, search};
use crate::matrix::{Context, Discs, Field, Matrix, Options, Points, Products, Threads};
use crate::scalar::{
    Arithmetic, Ball, Bound, Float, Precision, RigorousScalar, check_environment, modulus_up,
};
use crate::{Error, Failure, Inconclusive};

/// The most balls on which the second derivative is bounded, each a quarter of the last.
const TRIAL_BALLS: i64 = 64;

/// Newton's method converges in far fewer steps from any guess worth proving.
const NEWTON_STEPS: usize = 20;
/// Krawczyk's test is tried this often on a cover of the enclosure, each time larger by this factor.
const COVER_TRIALS: usize = 8;
const COVER_GROWTH: f64 = 1.02;
/// A smaller ball for the second derivative must shrink the existence radius by this factor.
const WORTHWHILE_GAIN: f64 = 1.01;

/// A function f(x; p) from n unknowns to n values, written once for every kind of number.
///
/// Both methods must compute the same function on every call.
pub trait System {
    /// f(x; p).
    fn value<T: Arithmetic>(&self, x: &[T], parameters: &[T]) -> Vec<T>;

    /// The derivative of f by x, with ∂fᵢ/∂xⱼ in row i and column j. It comes from forward
    /// differentiation, at n calls of [`value`](Self::value). If you supply your own, **the proof
    /// trusts it**.
    fn jacobian<T: Arithmetic>(&self, x: &[T], parameters: &[T]) -> Matrix<T> {
        let parameters: Vec<_> = parameters.iter().cloned().map(Dual::constant).collect();
        let column = |j| {
            let seed = |(i, value): (usize, &T)| {
                if i == j {
                    Dual::variable(value.clone(), T::integer(1))
                } else {
                    Dual::constant(value.clone())
                }
            };
            self.value(&Vec::from_iter(x.iter().enumerate().map(seed)), &parameters)
                .into_iter()
                .map(|f| f.slope)
        };
        Matrix::from_rows((0..x.len()).map(column))
            .map_or_else(|_| Matrix::from_column(Vec::new()), |m| m.transpose())
    }
}

/// How Z(r) is bounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Test {
    /// One radius, and Z(r) = Z₀ r + Z₁ r² from the Jacobian at x̄ and a bound on the second
    /// derivative. It also gives a radius of uniqueness.
    #[default]
    RadiiPolynomials,
    /// A radius for each unknown, and Z(r) from the Jacobian over the whole box. It suits unknowns
    /// of different sizes.
    Krawczyk,
}

/// Proves a zero of a [`System`].
///
/// ```
/// use radiipol::solve::{Arithmetic, System, ZeroSolver};
/// use radiipol::{Ball, Field};
///
/// struct Root;
///
/// impl System for Root {
///     fn value<T: Arithmetic>(&self, x: &[T], p: &[T]) -> Vec<T> {
///         vec![x[0].power(2) - p[0].clone()]
///     }
/// }
///
/// let two: Ball = "[1.99, 2.01]".parse()?;
/// let proof = ZeroSolver::new(Field::Real).prove(&Root, &[Ball::exact(1.5)], &[two])?;
/// let root = proof.enclosure()[0];
/// assert!(1.41 < root.lower() && root.upper() < 1.418);
/// # Ok::<(), radiipol::Failure>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ZeroSolver {
    field: Field,
    test: Test,
    steps: usize,
    options: Options,
}

/// For every choice of the parameters, f has exactly one zero in the enclosure, and its Jacobian
/// is invertible there. Over the reals, the enclosure is made of segments.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct ZeroCertificate<F: Float = f64> {
    centre: Vec<num_complex::Complex<F>>,
    enclosure: Vec<Ball<F>>,
    radii: Option<RadiiCertificate<F::Bound>>,
    products: Products,
}

impl<F: Float> ZeroCertificate<F> {
    /// A ball for each unknown.
    pub fn enclosure(&self) -> &[Ball<F>] {
        &self.enclosure
    }

    /// The approximation x̄ that the proof used.
    pub fn approximation(&self) -> &[num_complex::Complex<F>] {
        &self.centre
    }

    /// The bounds and the radii around x̄, if the test was by radii polynomials.
    pub fn radii(&self) -> Option<&RadiiCertificate<F::Bound>> {
        self.radii.as_ref()
    }

    /// What formed the enclosing matrix products. The function itself always runs in the backend.
    pub fn products(&self) -> Products {
        self.products
    }
}

impl ZeroSolver {
    /// A solver for real or for complex unknowns.
    pub fn new(field: Field) -> Self {
        Self { field, test: Test::default(), steps: NEWTON_STEPS, options: Options::new() }
    }

    /// Chooses the products and the threads.
    pub fn options(self, options: &Options) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// Chooses the test.
    pub fn test(self, test: Test) -> Self {
        Self { test, ..self }
    }

    /// The most steps of Newton's method that improve the guess first; 20 by default.
    pub fn newton_steps(self, steps: usize) -> Self {
        Self { steps, ..self }
    }

    /// Proves a zero near the centres of `guess`, for all members of the `parameters`.
    ///
    /// # Errors
    /// Bad input, if a guess or a parameter is unbounded, a guess is not real over the reals, or
    /// the system returns the wrong shape. Otherwise inconclusive.
    pub fn prove<S: RigorousScalar>(
        &self,
        system: &impl System,
        guess: &[S],
        parameters: &[S],
    ) -> Result<ZeroCertificate<S::Float>, Failure> {
        check_environment()?;
        for (name, values) in [("guess", guess), ("parameter", parameters)] {
            if let Some(k) = values.iter().position(|value| !value.is_bounded()) {
                return Err(
                    Error::value(format!("{name} {} is NaN, infinite or empty", k + 1)).into()
                );
            }
        }
        let real = self.field == Field::Real;
        if let Some(k) =
            guess.iter().position(|value| real && !value.to_ball().centre().im.is_zero())
        {
            return Err(Error::value(format!("guess {} is not real", k + 1)).into());
        }
        let precision = column(&[guess, parameters].concat()).precision();
        let context = Context::new::<S>(&self.options, precision);
        let centre = column(guess)
            .centre
            .map_planes(|plane| plane.map(|x| crate::scalar::Rounding::lift(x.clone(), precision)));
        let mut site = Site { system, parameters, centre, real, context: &context };
        site.refine(self.steps)?;
        let (newton, jacobian) = site.linearise()?;
        let (enclosure, radii) = match self.test {
            Test::RadiiPolynomials => site.by_polynomials(&newton, &jacobian)?,
            Test::Krawczyk => (site.by_krawczyk(&newton)?, None),
        };
        Ok(ZeroCertificate {
            centre: site.centre.to_matrix().into_vec(),
            enclosure,
            radii,
            products: context.products(),
        })
    }
}

fn column<S: RigorousScalar>(values: &[S]) -> Discs<S::Float> {
    Discs::from_fn(values.len(), 1, |i, _| values[i].to_ball())
}

type Proved<F> = (Vec<Ball<F>>, Option<RadiiCertificate<<F as Float>::Bound>>);

#[derive(Clone, Copy)]
enum Wanted {
    Value,
    Jacobian,
    /// D²f(x)[b, c] for all b and c with components in `unit`, by nested differentiation.
    Curvature,
}

impl Wanted {
    fn of<T: Arithmetic>(
        self,
        system: &impl System,
        x: &[T],
        parameters: &[T],
        unit: T,
    ) -> Matrix<T> {
        match self {
            Self::Value => Matrix::from_column(system.value(x, parameters)),
            Self::Jacobian => system.jacobian(x, parameters),
            Self::Curvature => {
                let seed = |value: &T| {
                    Dual::variable(
                        Dual::variable(value.clone(), unit.clone()),
                        Dual::constant(unit.clone()),
                    )
                };
                let fixed = parameters.iter().map(|p| Dual::constant(Dual::constant(p.clone())));
                let values =
                    system.value(&Vec::from_iter(x.iter().map(seed)), &Vec::from_iter(fixed));
                Matrix::from_column(values.into_iter().map(|f| f.slope.slope).collect())
            }
        }
    }
}

/// A system near an approximate zero.
struct Site<'a, S: RigorousScalar, Y> {
    system: &'a Y,
    parameters: &'a [S],
    centre: Points<S::Float>,
    real: bool,
    context: &'a Context<S::Float>,
}

impl<S: RigorousScalar, Y: System> Site<'_, S, Y> {
    fn order(&self) -> usize {
        self.centre.rows()
    }

    /// x̄ + B(r).
    fn ball(&self, radius: impl Fn(usize) -> S::Bound) -> Vec<S> {
        (0..self.order())
            .map(|i| S::from_ball(&Ball::new(self.centre.get(i, 0), radius(i), self.real)))
            .collect()
    }

    fn evaluate(&self, wanted: Wanted, x: &[S]) -> Matrix<S> {
        let precision = self.context.precision;
        let unit = S::from_ball(&Ball::new(Zero::zero(), Bound::ONE, self.real));
        if precision == Precision::BINARY64 {
            return wanted.of(self.system, x, self.parameters, unit);
        }
        let defer = |value: &S| Deferred::Value(value.clone(), precision);
        let [x, parameters] = [x, self.parameters].map(|all| Vec::from_iter(all.iter().map(defer)));
        wanted
            .of(self.system, &x, &parameters, defer(&unit))
            .map(|deferred| deferred.clone().at(precision))
    }

    /// Encloses f on a box. Being bounded shows that f is defined there.
    fn value(&self, x: &[S]) -> Result<Matrix<S>, Failure> {
        let values = self.evaluate(Wanted::Value, x);
        values.expect_shape("the value of the system", (self.order(), 1))?;
        self.admit(values)
    }

    fn jacobian(&self, x: &[S]) -> Result<Matrix<S>, Failure> {
        let jacobian = self.evaluate(Wanted::Jacobian, x);
        jacobian.expect_shape("the Jacobian", (self.order(), self.order()))?;
        self.admit(jacobian)
    }

    fn admit(&self, values: Matrix<S>) -> Result<Matrix<S>, Failure> {
        values.check_bounded().map_err(|_| Inconclusive::OutOfRange)?;
        if self.real && values.field() != Field::Real {
            return Err(Inconclusive::NotReal.into());
        }
        Ok(values)
    }

    /// The operator T, and the Jacobian at x̄.
    fn linearise(&self) -> Result<(Newton<S>, Matrix<S>), Failure> {
        let x = self.ball(|_| Bound::ZERO);
        let (value, jacobian) = (Discs::from_matrix(&self.value(&x)?), self.jacobian(&x)?);
        let midpoint = Discs::from_matrix(&jacobian).centre;
        Ok((Newton::inverting(&midpoint, &value, self.context)?, jacobian))
    }

    /// Takes Newton steps until they are no larger than their own uncertainty.
    fn refine(&mut self, steps: usize) -> Result<(), Failure> {
        for _ in 0..steps {
            let exact = vec![Bound::ZERO; self.order()];
            let next = self.enclosure(&self.linearise()?.0, &exact);
            let is_settled = |(i, x): (usize, &Ball<S::Float>)| {
                modulus_up(&(x.centre() - self.centre.get(i, 0))) <= x.radius().scale_up(-10)
            };
            if next.iter().enumerate().all(is_settled) {
                break;
            }
            self.centre = Points::from_fn(next.len(), 1, |i, _| next[i].centre().clone());
        }
        Ok(())
    }

    /// The points within `distance` of T(x̄).
    fn enclosure(&self, newton: &Newton<S>, distance: &[S::Bound]) -> Vec<Ball<S::Float>> {
        let offsets = newton.offsets(distance, self.real).into_vec().into_iter().enumerate();
        offsets.map(|(i, offset)| Ball::at(self.centre.get(i, 0)) + offset).collect()
    }

    /// Radii around x̄ that cover an enclosure. Uniqueness must hold that far, as rounding may
    /// have pushed the enclosure out of the ball that was tested.
    fn cover(&self, enclosure: &[Ball<S::Float>]) -> Vec<S::Bound> {
        enclosure
            .iter()
            .enumerate()
            .map(|(i, x)| (x.clone() - Ball::at(self.centre.get(i, 0))).magnitude())
            .collect()
    }

    fn by_krawczyk(&self, newton: &Newton<S>) -> Result<Vec<Ball<S::Float>>, Inconclusive> {
        let z = |radii: &[S::Bound]| {
            let x = self.ball(|i| radii[i]);
            let jacobian = self.value(&x).and_then(|_| self.jacobian(&x));
            let bound = jacobian.and_then(|jacobian| Ok(newton.z(&jacobian, radii)?));
            bound.unwrap_or_else(|_| vec![Bound::UNBOUNDED; radii.len()])
        };
        let y = newton.y();
        let enclosure = self.enclosure(newton, &search(&y, z).ok_or(Inconclusive::NoContraction)?);
        let mut radii = self.cover(&enclosure);
        // The cover need not contract as it is, so let it grow like any other trial.
        for _ in 0..COVER_TRIALS {
            radii.iter_mut().for_each(|radius| {
                *radius = radius.mul_up(S::Bound::new(COVER_GROWTH)).add_up(Bound::TINY)
            });
            let bound = z(&radii);
            if contracts(&y, &bound, &radii) {
                return Ok(enclosure);
            }
            for (radius, (y, z)) in radii.iter_mut().zip(y.iter().zip(bound)) {
                *radius = radius.larger(y.add_up(z));
            }
        }
        Err(Inconclusive::NoContraction)
    }

    /// At least |D²f(x)[b, c]| for x in x̄ + B(`radius`) and b, c in B(1).
    fn curvature(&self, radius: S::Bound) -> Option<Vec<S::Bound>> {
        let x = self.ball(|_| radius);
        self.value(&x).ok()?;
        let values = self.evaluate(Wanted::Curvature, &x).into_vec();
        (values.len() == self.order()).then(|| values.iter().map(S::magnitude).collect())
    }

    /// DT(x̄ + b) c = (I − R Df(x̄)) c − R ∫ D²f(x̄ + t b)[b, c] dt gives Z₀ and Z₁. A large ball for
    /// the second derivative serves uniqueness; it shrinks while that helps existence.
    fn by_polynomials(
        &self,
        newton: &Newton<S>,
        jacobian: &Matrix<S>,
    ) -> Result<Proved<S::Float>, Failure> {
        let (y, z0) = (newton.y(), newton.z(jacobian, &vec![Bound::ONE; self.order()])?);
        let size = S::Bound::largest(self.centre.magnitudes(Threads::ONE).into_vec())
            .larger(S::Bound::largest(y.iter().copied()).scale_up(2));
        let size = if size == Bound::ZERO { Bound::ONE } else { size };
        let attempt = |trial: i64| {
            let limit = size.scale_up(-2 * trial);
            let z1 = newton.bound_image(&self.curvature(limit)?).ok()?;
            let radii = RadiiPolynomials::from_bounds(y.clone(), vec![z0.clone(), z1])
                .valid_up_to(limit)
                .certify()
                .ok()?;
            let enclosure = self.enclosure(newton, &radii.distance());
            (S::Bound::largest(self.cover(&enclosure)) <= radii.uniqueness_radius())
                .then_some((enclosure, radii))
        };
        let mut best: Option<(_, RadiiCertificate<S::Bound>)> = None;
        for trial in 0..TRIAL_BALLS {
            match (attempt(trial), &best) {
                (Some(new), Some(old))
                    if new.1.existence_radius().mul_up(S::Bound::new(WORTHWHILE_GAIN))
                        >= old.1.existence_radius() =>
                {
                    break;
                }
                (Some(new), _) => best = Some(new),
                (None, Some(_)) => break,
                (None, None) => {}
            }
        }
        let (enclosure, radii) = best.ok_or(Inconclusive::NoContraction)?;
        Ok((enclosure, Some(radii)))
    }
}
