//! The boundary of a goal, as arcs.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::goal::{Goal, Height};
use crate::eigen::{Shape, turned_unit};
use crate::family::Unknowns;
use crate::scalar::{Ball, Float};

/// A part of the boundary: the points β / α, where α and β are linear in t, for t in a range.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Arc {
    chart: Chart,
    pub ends: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Chart {
    /// ū (limit + i s t), for a scale s.
    Near(f64),
    /// ū (limit + i s / t), which is infinity at t = 0.
    Far(f64),
    /// centre ± radius (1 + i t) / (1 − i t).
    Circle(f64),
    /// radius (1 + i t) / (1 − i t), for a radius of either sign.
    Ring(f64),
    Origin,
    Infinity,
}

impl Arc {
    /// Arcs that every eigenvalue must cross to pass from meeting the goal to failing it. The
    /// `scale` may be any positive number.
    ///
    /// The spectrum of a real member is symmetric, so half a symmetric boundary is enough. That of a
    /// definite Hermitian one stays real, unless B becomes singular.
    pub fn boundary(goal: Goal, unknowns: &Unknowns, is_definite: bool, scale: f64) -> Vec<Self> {
        let scale = if scale > 0.0 { scale } else { 1.0 };
        let (charts, is_symmetric, has_infinity) = match goal.shape() {
            None => return vec![Self { chart: Chart::Origin, ends: [0.0; 2] }],
            Some(Shape::Disc { centre, .. }) => {
                ([Chart::Circle(-1.0), Chart::Circle(1.0)], centre.im == 0.0, false)
            }
            Some(Shape::HalfPlane { turns, .. }) => {
                ([Chart::Far(scale), Chart::Near(scale)], turns % 2 == 0, true)
            }
        };
        let stays_real = is_definite && is_symmetric && (has_infinity || !unknowns.is_pencil());
        let ends = match (stays_real, is_symmetric && unknowns.real) {
            (true, _) => [0.0, 0.0],
            (false, true) => [0.0, 1.0],
            (false, false) => [-1.0, 1.0],
        };
        let infinity = Self { chart: Chart::Infinity, ends: [0.0; 2] };
        let needs_infinity = goal.height() == Some(Height::MinusModulus) && unknowns.is_pencil();
        charts
            .map(|chart| Self { chart, ends })
            .into_iter()
            .chain(needs_infinity.then_some(infinity))
            .collect()
    }

    /// Likewise if the infinite eigenvalues do not count: a circle around 0 with this radius, which keeps
    /// the others from them, and the boundary within it.
    pub fn within_ring(goal: Goal, unknowns: &Unknowns, radius: f64) -> Vec<Self> {
        let (charts, is_symmetric) = match goal.shape() {
            Some(Shape::HalfPlane { turns, .. }) => (vec![Chart::Near(radius)], turns % 2 == 0),
            Some(Shape::Disc { centre, .. }) => {
                (vec![Chart::Circle(-1.0), Chart::Circle(1.0)], centre.im == 0.0)
            }
            None => (vec![Chart::Origin], true),
        };
        let ends = [if is_symmetric && unknowns.real { 0.0 } else { -1.0 }, 1.0];
        let all = [Chart::Ring(-radius), Chart::Ring(radius)].into_iter().chain(charts);
        all.map(|chart| Self { chart, ends }).collect()
    }

    /// Arcs that hold every point of the boundary that is nearest to a number of size at most `reach`.
    pub fn within(goal: Goal, reach: f64) -> Option<Vec<Self>> {
        let whole = |chart| Self { chart, ends: [-1.0, 1.0] };
        match goal.shape() {
            None => Some(vec![Self { chart: Chart::Origin, ends: [0.0; 2] }]),
            Some(Shape::Disc { .. }) => Some([-1.0, 1.0].map(Chart::Circle).map(whole).into()),
            Some(Shape::HalfPlane { .. }) => {
                reach.is_finite().then(|| vec![whole(Chart::Near(reach))])
            }
        }
    }

    /// About the point of those arcs that is nearest to z.
    pub fn nearest(arcs: &[Self], goal: Goal, z: Complex<f64>) -> Self {
        let (chart, t) = match (goal.shape(), arcs[0].chart) {
            (Some(Shape::HalfPlane { turns, .. }), Chart::Near(scale)) => {
                (Chart::Near(scale), (turned_unit::<f64>(turns) * z).im / scale)
            }
            (Some(Shape::Disc { centre, .. }), _) => {
                let (z, sign) = (z - centre, (z - centre).re.signum());
                (Chart::Circle(sign), sign * z.im / (z.norm() + z.re.abs()))
            }
            (_, chart) => (chart, 0.0),
        };
        Self { chart, ends: [if t.is_finite() { t } else { 0.0 }; 2] }
    }

    /// The point at the middle of its range.
    pub fn middle(self) -> Self {
        Self { ends: [self.ends[0].midpoint(self.ends[1]); 2], ..self }
    }

    /// A ball around its points.
    pub fn hull<F: Float>(self, goal: Goal) -> Ball<F> {
        let [start, end] = self.ends.map(F::from_f64);
        let [alpha, beta] = self.coefficients_on(goal, Ball::between(start, end));
        if alpha.is_one() { beta } else { beta / alpha }
    }

    /// The two halves, unless no double lies between the ends.
    pub fn halves(self) -> Option<[Self; 2]> {
        let ([start, end], chart) = (self.ends, self.chart);
        let middle = (start + end) / 2.0;
        (start < middle && middle < end)
            .then_some([[start, middle], [middle, end]].map(|ends| Self { chart, ends }))
    }

    /// Encloses α and β.
    pub fn coefficients<F: Float>(self, goal: Goal, t: f64) -> [Ball<F>; 2] {
        self.coefficients_on(goal, Ball::at(F::from_f64(t).into()))
    }

    fn coefficients_on<F: Float>(self, goal: Goal, t: Ball<F>) -> [Ball<F>; 2] {
        let number = |re: f64, im: f64| Ball::at(Complex::new(F::from_f64(re), F::from_f64(im)));
        let (factor, shift) = match goal.shape() {
            Some(Shape::HalfPlane { turns, limit }) => {
                (Ball::at(turned_unit::<F>(turns).conj()), number(limit, 0.0))
            }
            Some(Shape::Disc { centre, radius }) => {
                (number(radius, 0.0), number(centre.re, centre.im))
            }
            None => (Ball::one(), Ball::zero()),
        };
        match self.chart {
            Chart::Near(scale) => [Ball::one(), factor * (shift + number(0.0, scale) * t)],
            Chart::Far(scale) => [t.clone(), factor * (shift * t + number(0.0, scale))],
            Chart::Circle(sign) => {
                let (above, below) = (Ball::one() + t.times_i(), Ball::one() - t.times_i());
                [below.clone(), shift * below + factor * number(sign, 0.0) * above]
            }
            Chart::Ring(radius) => {
                [Ball::one() - t.times_i(), number(radius, 0.0) * (Ball::one() + t.times_i())]
            }
            Chart::Origin => [Ball::one(), Ball::zero()],
            Chart::Infinity => [Ball::zero(), Ball::one()],
        }
    }
}
