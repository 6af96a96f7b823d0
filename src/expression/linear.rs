//! A function on a box, enclosed to first order: affine arithmetic, beside plain intervals.

use num_traits::{One, Zero};

use super::node::Operation;
use crate::scalar::{
    Arithmetic, Ball, Bound, Elementary, Float, Function, Interval, Precision, Rectangle,
    RigorousScalar,
};

pub(super) type Plain = Rectangle<Interval>;

/// At each point ε of [−1, 1]ᴷ, the function is defined, and its value is c + Σ sₖ εₖ for some
/// members c of `centre` and sₖ of `slopes`. An unbounded one claims nothing.
#[derive(Clone)]
pub(crate) struct Linear<F: Float> {
    pub centre: Ball<F>,
    /// Those that are left out at the end are zero.
    pub slopes: Vec<Ball<F>>,
    /// It holds the values too, and knows the sign of a product where the form above may not.
    plain: Plain,
}

fn to_ball<F: Float>(plain: &Plain, precision: Precision) -> Ball<F> {
    let ball = plain.to_ball();
    let centre =
        num_complex::Complex::new(F::from_f64(ball.centre().re), F::from_f64(ball.centre().im));
    Ball::new(centre, F::Bound::new(ball.radius()), ball.is_certainly_real())
        .with_precision(precision)
}

/// The real or the complex numbers within `radius` of zero.
fn noise<F: Float>(radius: F::Bound, real: bool) -> Ball<F> {
    Ball::new(Zero::zero(), radius, real)
}

/// The squares of a ball around zero.
fn squares<F: Float>(x: Ball<F>) -> Ball<F> {
    let most = x.magnitude().mul_up(x.magnitude());
    if x.is_segment() && most.is_finite() {
        Ball::between(F::zero(), F::from_bound(most))
    } else {
        noise(most, false)
    }
}

/// Encloses f″(x) d² for all x and d in these balls, from the `value` of f on the first. It is
/// unbounded unless f is smooth there.
fn second_order<F: Float>(function: Function, x: &Ball<F>, value: Ball<F>, d: Ball<F>) -> Ball<F> {
    let one = Ball::<F>::one();
    // The product with zero keeps a cut.
    let keeping_cut = |result: Ball<F>| result + Ball::zero() * value.clone();
    match function {
        Function::Exp | Function::Sinh | Function::Cosh => value * squares(d),
        Function::Sin | Function::Cos => -value * squares(d),
        Function::Sqrt => -(squares(d / value.clone()) / value).scale(-2),
        Function::Ln => keeping_cut(-squares(d / x.clone())),
        Function::Tan => (value.clone() * (one + value.power(2)) * squares(d)).scale(1),
        Function::Tanh => (value.clone() * (value.power(2) - one) * squares(d)).scale(1),
        Function::Atan => keeping_cut(-(x.clone() * squares(d / (one + x.power(2)))).scale(1)),
        Function::Abs | Function::Sign => Ball::zero() * x.elementary(Function::Sign),
    }
}

impl<F: Float> Linear<F> {
    pub fn constant(centre: Ball<F>) -> Self {
        Self { plain: Plain::from_ball(&centre.to_binary64()), centre, slopes: Vec::new() }
    }

    /// `centre` + `slope` εₖ, whose values lie in `plain`.
    pub(super) fn unknown(k: usize, centre: Ball<F>, slope: Ball<F>, plain: Plain) -> Self {
        let mut slopes = vec![Ball::zero(); k];
        slopes.push(slope);
        Self { centre, slopes, plain }
    }

    /// At least |Σ sₖ εₖ|.
    fn swing(&self) -> F::Bound {
        F::Bound::sum_up(self.slopes.iter().map(Ball::magnitude))
    }

    fn has_real_slopes(&self) -> bool {
        self.slopes.iter().all(Ball::is_segment)
    }

    /// The ball around the form alone. It holds the centre too.
    fn reach(&self) -> Ball<F> {
        self.centre.clone() + noise(self.swing(), self.has_real_slopes())
    }

    /// A ball that holds every value.
    pub fn hull(&self, precision: Precision) -> Ball<F> {
        let (reach, plain) = (self.reach(), to_ball(&self.plain, precision));
        if plain.radius() < reach.radius() { plain } else { reach }
    }

    pub fn is_bounded(&self) -> bool {
        self.reach().is_bounded()
    }

    /// The form with its slopes taken for points, and what that adds to the centre.
    pub fn remainder(&self) -> Ball<F> {
        let radius = F::Bound::sum_up(self.slopes.iter().map(Ball::radius));
        self.centre.clone() + noise(radius, self.has_real_slopes())
    }

    /// About what the first `count` of the εₖ leave unexplained.
    pub(super) fn unexplained_by(&self, count: usize) -> F::Bound {
        let others = self.slopes.iter().skip(count).map(Ball::magnitude);
        F::Bound::sum_up(others.chain([self.remainder().radius()]))
    }

    /// The same real function, with its remainder as the slope of εₖ, which must not be in use.
    pub(super) fn with_remainder_as(self, k: usize) -> Self {
        let remainder = self.remainder();
        if !remainder.is_segment() || !remainder.is_bounded() {
            return self;
        }
        let middle = |ball: &Ball<F>| Ball::at(ball.centre().clone());
        let mut slopes = Vec::from_iter(self.slopes.iter().map(middle));
        slopes.resize(k, Ball::zero());
        slopes.push(Ball::at(F::from_bound(remainder.radius()).into()));
        Self { centre: middle(&remainder), slopes, plain: self.plain }
    }

    /// The sum of constants times forms.
    pub(super) fn sum(terms: &[(&Ball<F>, &Self)]) -> Self {
        let centres = terms.iter().map(|(factor, form)| (*factor).clone() * form.centre.clone());
        Self::combine(centres.fold(Ball::zero(), |sum, term| sum + term), terms)
    }

    /// The form `centre` + a Σ sₖ εₖ + b Σ tₖ εₖ, for the slopes s and t of two forms.
    fn combine(centre: Ball<F>, terms: &[(&Ball<F>, &Self)]) -> Self {
        let count = terms.iter().map(|term| term.1.slopes.len()).max().unwrap_or(0);
        let mut slopes = vec![Ball::zero(); count];
        for (factor, form) in terms {
            for (sum, slope) in slopes.iter_mut().zip(&form.slopes).filter(|pair| !pair.1.is_zero())
            {
                *sum += (*factor).clone() * slope.clone();
            }
        }
        Self { centre, slopes, plain: Plain::from_ball(&Ball::unbounded()) }
    }

    /// The product of the two sums is Σ sₖ tₖ εₖ², with εₖ² in 1/2 ± 1/2, plus the mixed terms.
    fn times(&self, other: &Self) -> Self {
        let (mut shift, mut saved) = (Ball::zero(), Ball::<F>::zero());
        for (s, t) in self.slopes.iter().zip(&other.slopes) {
            let half = (s.clone() * t.clone()).scale(-1);
            saved += Ball::at(crate::scalar::from_bound_down::<F>(half.mignitude()).into());
            shift += half;
        }
        let all = Ball::at(F::from_bound(self.swing().mul_up(other.swing())).into());
        let rest =
            noise((all - saved).magnitude(), self.has_real_slopes() && other.has_real_slopes());
        let centre = self.centre.clone() * other.centre.clone() + shift + rest;
        Self::combine(centre, &[(&other.centre, self), (&self.centre, other)])
    }

    /// The middle m of the centre, a ball X that holds it and every value x, and the ball X − m.
    fn neighbourhood(&self) -> [Ball<F>; 3] {
        let (middle, all) = (Ball::at(self.centre.centre().clone()), self.reach());
        [middle.clone(), all.clone(), all - middle]
    }

    /// A function that is a + b (x − m) for some a and b in the first two balls, and likewise in the
    /// second two. A mean slope suits a wide cell better, so it takes the first two only if they leave a
    /// clearly smaller remainder.
    fn expand(&self, by_taylor: [Ball<F>; 2], by_mean_value: [Ball<F>; 2]) -> Self {
        let offset = self.centre.clone() - Ball::at(self.centre.centre().clone());
        let [first, second] = [by_taylor, by_mean_value]
            .map(|[a, b]| Self::combine(a + b.clone() * offset.clone(), &[(&b, self)]));
        let clearly = first.remainder().radius().mul_up(Bound::new(1.5));
        if clearly < second.remainder().radius() { first } else { second }
    }

    /// 1 / x − 1 / m = −(x − m) / m² + ((x − m) / m)² / x = −(x − m) / (m x).
    fn reciprocal(&self) -> Self {
        let [middle, all, offset] = self.neighbourhood();
        let value = Ball::one() / middle;
        let rest = squares(offset * value.clone()) / all.clone();
        let slope = -(value.clone() * value.clone());
        self.expand([value.clone() + rest, slope], [value.clone(), -value / all])
    }

    fn apply(&self, function: Function) -> Self {
        if self.swing() == Bound::ZERO {
            return Self::combine(self.centre.elementary(function), &[]);
        }
        let [middle, all, offset] = self.neighbourhood();
        let (value, values) = (middle.elementary(function), all.elementary(function));
        let rest = second_order(function, &all, values.clone(), offset).scale(-1);
        self.expand(
            [value.clone() + rest, function.derivative(&middle, &value)],
            [value, function.derivative(&all, &values)],
        )
    }

    fn power(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::combine(Ball::zero() * self.reach() + Ball::one(), &[]),
            1 => self.clone(),
            _ => {
                let half = self.power(exponent / 2);
                let square = half.times(&half);
                if exponent.is_multiple_of(2) { square } else { square.times(self) }
            }
        }
    }

    /// The result of an operation on forms that are not all constant.
    pub(super) fn of(operation: &Operation<&Self>, precision: Precision) -> Self {
        let one = &Ball::one();
        let form = match *operation {
            Operation::Negate(a) => Self::sum(&[(&-one.clone(), a)]),
            Operation::Add(a, b) => Self::sum(&[(one, a), (one, b)]),
            Operation::Multiply(a, b) => a.times(b),
            Operation::Divide(a, b) => a.times(&b.reciprocal()),
            Operation::Power(a, exponent) => a.power(exponent),
            Operation::GeneralPower(a, b) => b.times(&a.apply(Function::Ln)).apply(Function::Exp),
            Operation::Apply(function, a) => a.apply(function),
            Operation::Number(_) | Operation::Pi | Operation::Parameter(_) => {
                Self::constant(Ball::unbounded())
            }
        };
        form.with_plain(
            operation.map(|operand| &operand.plain).evaluate(Precision::BINARY64),
            precision,
        )
    }

    /// Lets the two enclosures improve each other. Either one that is bounded shows the function defined.
    fn with_plain(self, plain: Plain, precision: Precision) -> Self {
        let ball = to_ball(&plain, precision);
        if ball.radius() < self.remainder().radius() {
            return Self { centre: ball, slopes: Vec::new(), plain };
        }
        let reach = Plain::from_ball(&self.reach().to_binary64());
        let ((a, b), (c, d)) = (plain.real_bounds(), reach.real_bounds());
        let plain = if plain.is_certainly_real() && reach.is_bounded() {
            Plain::from_bounds(a.max(c), b.min(d))
        } else if reach.magnitude() < plain.magnitude() {
            reach
        } else {
            plain
        };
        Self { plain, ..self }
    }
}
