//! A bound on ‖(z − A)⁻¹‖₂ along a circle.
//!
//! **Theorem.** At the ends z₀ and z₁ of an arc of at most half the circle, let ‖Wⱼ‖ ≤ w and
//! ‖I − Wⱼ (zⱼ − A)‖ ≤ d for every member. With h = |z₁ − z₀| / 2 and the radius r, let
//! q = d + h ‖W₁ − W₀‖ / 2 + w h² / r. If q < 1, the norm is at most w / (1 − q) on the whole arc.

use std::rc::Rc;

use num_complex::Complex;

use super::norm;
use super::values::prepare;
use crate::approximate::solvers;
use crate::matrix::{Context, Discs, Matrix, Options, Points, Spread, perron};
use crate::scalar::{Ball, Bound, Float, RigorousScalar, compiled};
use crate::{Error, Failure, Inconclusive};

/// An arc is halved while its own length makes its bound this many times the largest one at a point.
const SLACK: f64 = 1.05;
/// The most points, and from how many on any finite bound will do.
const MOST_POINTS: usize = 4096;
const HASTE_FROM: usize = 1024;

struct Circle<'a, F: Float> {
    a: &'a Discs<F>,
    centre: Ball<F>,
    radius: Ball<F>,
    context: &'a Context<F>,
}

/// The test at z = c + sign · r (1 + i t) / (1 − i t).
struct Point<F: Float> {
    t: f64,
    z: Ball<F>,
    w: Points<F>,
    gain: F::Bound,
    defect: F::Bound,
}

impl<F: Float> Point<F> {
    fn bound(&self) -> F::Bound {
        // No test can see a claim change here: it only chooses the arcs, and `between` bounds them.
        self.gain.div_up(F::Bound::ONE.sub_down(self.defect))
    }
}

impl<F: Float> Circle<'_, F> {
    fn point(&self, sign: f64, t: f64) -> Option<Rc<Point<F>>> {
        let (context, order) = (self.context, self.a.rows());
        let number =
            |re, im| Ball::at(context.lift(Complex::new(F::from_f64(re), F::from_f64(im))));
        let z =
            self.centre.clone() + self.radius.clone() * number(sign, sign * t) / number(1.0, -t);
        let shifted = Discs::from_fn(order, order, |i, j| {
            let entry = Ball::at(-self.a.centre.get(i, j));
            if i == j { entry + z.clone() } else { entry }
        });
        let w = solvers().inverse(&shifted.centre, context)?;
        let (gain, sizes) =
            (norm::bound(&w.clone().into(), context), w.magnitudes(context.threads));
        let of_centre =
            context.product(&w, &shifted, Spread::Sharp).complement().magnitudes(context.threads);
        let of_radii = self.a.radius.as_ref().map_or(Bound::ZERO, |radius| {
            let by_entries = perron::norm(&context.bound_product(&sizes, radius, Spread::Sharp));
            by_entries.smaller(gain.mul_up(perron::norm(radius)))
        });
        let point = Point { t, z, w, gain, defect: perron::norm(&of_centre).add_up(of_radii) };
        point.bound().is_finite().then(|| point.into())
    }

    /// The bound of the theorem.
    fn between(&self, start: &Point<F>, end: &Point<F>) -> F::Bound {
        let order = self.a.rows();
        let change = Discs::from_fn(order, order, |i, j| {
            Ball::at(end.w.get(i, j)) - Ball::at(start.w.get(i, j))
        });
        let (h, gain) = (
            (end.z.clone() - start.z.clone()).magnitude().scale_up(-1),
            start.gain.larger(end.gain),
        );
        let bend = h.mul_up(norm::bound(&change, self.context)).scale_up(-1);
        let sag = gain.mul_up(h).mul_up(h).div_up(self.radius.mignitude());
        gain.div_up(
            F::Bound::ONE.sub_down(start.defect.larger(end.defect).add_up(bend).add_up(sag)),
        )
    }

    fn bound(&self) -> Option<F::Bound> {
        // The norms of a real member are the same at conjugate points.
        let is_symmetric = self.a.real && self.centre.is_certainly_real();
        let mut arcs = Vec::new();
        for sign in [1.0, -1.0] {
            let ends = [if is_symmetric { 0.0 } else { -1.0 }, 1.0];
            arcs.push((sign, self.point(sign, ends[0])?, self.point(sign, ends[1])?));
        }
        let mut highest =
            F::Bound::largest(arcs.iter().flat_map(|arc| [arc.1.bound(), arc.2.bound()]));
        let (mut bound, mut points) = (F::Bound::ZERO, 0);
        while let Some((sign, start, end)) = arcs.pop() {
            let on_arc = self.between(&start, &end);
            if on_arc.is_finite()
                && (points >= HASTE_FROM || on_arc <= highest.mul_up(Bound::new(SLACK)))
            {
                bound = bound.larger(on_arc);
                continue;
            }
            points += 1;
            let middle =
                self.point(sign, (start.t + end.t) / 2.0).filter(|_| points <= MOST_POINTS)?;
            highest = highest.larger(middle.bound());
            arcs.extend([(sign, start, middle.clone()), (sign, middle, end)]);
        }
        Some(bound)
    }
}

fn along<F: Float>(circle: &Circle<'_, F>) -> Option<F::Bound> {
    circle.bound()
}

impl<S: RigorousScalar> Matrix<S> {
    /// At least ‖(z − A)⁻¹‖₂ for every member A and every z on the circle, on which no member then has an
    /// eigenvalue. For a single matrix it is usually within 6% of the largest norm. It inverts the matrix
    /// at some tens of points, and at more the less normal the matrix is.
    ///
    /// # Errors
    /// Bad input as for [`eig`](crate::eig), or if the circle is not finite or has no positive radius.
    /// Otherwise inconclusive.
    pub fn resolvent_norm_bound(
        &self,
        centre: Complex<f64>,
        radius: f64,
    ) -> Result<S::Bound, Failure> {
        type Along<F> = fn(&Circle<'_, F>) -> Option<<F as Float>::Bound>;
        self.order()?;
        if !(centre.is_finite() && radius.is_finite() && radius > 0.0) {
            return Err(Error::value(
                "a circle needs a finite centre and a finite, positive radius",
            )
            .into());
        }
        let (a, exponent, context) = prepare(self, &Options::new())?;
        let [centre, radius] = [centre, radius.into()].map(|z: Complex<f64>| {
            Ball::at(Complex::new(S::Float::from_f64(z.re), S::Float::from_f64(z.im)))
                .scale(-exponent)
        });
        let bound = compiled!(along::<S::Float> as Along)(&Circle {
            a: &a,
            centre,
            radius,
            context: &context,
        });
        Ok(bound
            .map(|norm| norm.scale_up(-exponent))
            .filter(|norm| norm.is_finite())
            .ok_or(Inconclusive::Boundary)?)
    }
}
