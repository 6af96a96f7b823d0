//! Tests of one box along the boundary of the goal. They need no eigenbasis and no gaps.
//!
//! **Theorem.** Write a point of the boundary as β / α, and let M = α A − β B. If
//! |I − W M| ≤ K for every member and the Perron root of K is below 1, no member has that
//! eigenvalue. Between two such points, interpolate both W and M linearly. Then |I − W M| is at most
//! the larger K, plus a quarter of |(W₁ − W₀) (M₁ − M₀)|.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex;
use num_traits::{One, Zero};

use super::goal::Goal;
use super::norm::Weights;
use crate::approximate::{norm_weights, solvers};
use crate::contraction::shrinks;
use crate::eigen::{Shape, Slope, turned_unit};
use crate::family::{Affine, Form, Unknowns};
use crate::matrix::{Context, Discs, Matrix, Points, Spread};
use crate::scalar::{Ball, Bound, Float};

/// cos(k π / 16) for k from 0 to 8, to six places.
const COSINES: [f64; 9] =
    [1.0, 0.980_785, 0.923_880, 0.831_470, FRAC_1_SQRT_2, 0.555_570, 0.382_683, 0.195_090, 0.0];
/// Every complex number is within π / 32 of one of those 16 lines, and this is above 1 / cos(π / 32),
/// with room for the six places.
const OFF_LINE: f64 = 1.005;

/// Shadows are tried if the cruder K passes when scaled by the first, and fails by the second.
const REFINE_BETWEEN: (f64, f64) = (0.6, 1.15);

/// Below this order, halving the box is cheaper than a 2-norm. The unit tests take it at every order.
const NORM_FROM: usize = if cfg!(test) { 1 } else { 5 };

/// A part of the boundary: the points β / α, where α and β are linear in t, for t in a range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    chart: Chart,
    pub ends: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Chart {
    /// ū (limit + i s t), for a scale s.
    Near(f64),
    /// ū (limit + i s / t), which is infinity at t = 0.
    Far(f64),
    /// centre ± radius (1 + i t) / (1 − i t).
    Circle(f64),
    Origin,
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
        charts.map(|chart| Self { chart, ends }).into()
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
            Chart::Near(scale) => {
                [Ball::one(), factor * (shift + number(0.0, scale) * number(t, 0.0))]
            }
            Chart::Far(scale) => {
                [number(t, 0.0), factor * (shift * number(t, 0.0) + number(0.0, scale))]
            }
            Chart::Circle(sign) => {
                [number(1.0, -t), shift * number(1.0, -t) + factor * number(sign, sign * t)]
            }
            Chart::Origin => [Ball::one(), Ball::zero()],
        }
    }
}

/// Encloses α A − β B.
fn combine<F: Float>(a: &Discs<F>, b: Option<&Discs<F>>, [alpha, beta]: &[Ball<F>; 2]) -> Discs<F> {
    let is_one = *alpha == Ball::one();
    Discs::from_fn(a.rows(), a.rows(), |i, j| {
        let term = if is_one { a.get(i, j) } else { alpha.clone() * a.get(i, j) };
        match b {
            Some(b) => term - beta.clone() * b.get(i, j),
            None if i == j => term - beta.clone(),
            None => term,
        }
    })
}

/// At least |Re(d w)| for each of the 16 lines d, stacked.
fn shadows<F: Float>(w: &Points<F>, im: &Matrix<F>, quarter_turns: usize) -> Matrix<F::Bound> {
    let cosine = |k: usize| {
        let k = (k % 32).min(32 - k % 32);
        F::from_f64(if k <= 8 { COSINES[k] } else { -COSINES[16 - k] })
    };
    let lines =
        Vec::from_iter((0..16).map(|k| k + 8 * quarter_turns).map(|k| (cosine(k), cosine(k + 8))));
    let mut shadows = Matrix::zero_bounds(lines.len() * w.rows(), w.columns());
    for (j, column) in shadows.panels_mut(1).enumerate() {
        for ((c, s), sizes) in lines.iter().zip(column.chunks_mut(w.rows())) {
            for ((size, re), im) in sizes.iter_mut().zip(w.re.column(j)).zip(im.column(j)) {
                let ((first, first_error), (second, second_error)) =
                    (c.mul_rounded(re), s.mul_rounded(im));
                let (sum, error) = first.add_rounded(&second);
                // No test can notice these errors, since `OFF_LINE` has room for them too.
                *size = sum.abs_up().add_up(first_error.add_up(second_error).add_up(error));
            }
        }
    }
    shadows
}

/// At least |W (P + i Q)|. Each entry sums complex numbers with real weights, whose phases cannot all
/// agree. Its modulus is about its longest shadow on a line, which is often 2 / π of the sum of moduli.
pub(super) fn by_shadows<F: Float>(
    w: &Points<F>,
    matrix: &Affine<F>,
    context: &Context<F>,
) -> Option<Matrix<F::Bound>> {
    let (im, order) = (w.im.as_ref()?, w.rows());
    let of_plane = |(part, plane): (usize, &Option<Matrix<F::Bound>>)| {
        Some(context.bound_product(&shadows(w, im, part), plane.as_ref()?, Spread::Sharp))
    };
    let sums = matrix.along.iter().enumerate().filter_map(of_plane).reduce(|a, b| a.plus_up(&b))?;
    let longest = |i, j| F::Bound::largest(sums.column(j)[i..].iter().step_by(order).copied());
    Some(Matrix::from_fn(order, order, |i, j| longest(i, j).mul_up(Bound::new(OFF_LINE))))
}

/// The test at one end of an arc.
pub(super) struct Sample<F: Float> {
    coefficients: [Ball<F>; 2],
    pub w: Points<F>,
    /// At least |I − W M| for every member.
    pub k: Matrix<F::Bound>,
    pub passes: bool,
    /// Whether it took the longer way, by shadows.
    pub is_refined: bool,
    /// What the remainder of the form adds to K, and then each parameter.
    pub shares: Vec<Matrix<F::Bound>>,
    /// At least |I − W M| where P and Q are zero.
    defect: Matrix<F::Bound>,
    /// Weights for a 2-norm, where K is too large and they seem to help.
    pub weights: Option<Weights<F::Bound>>,
}

/// At least what P and Q add to |α A − β B|.
fn spread<F: Float>(form: &Form<F>, [alpha, beta]: &[Ball<F>; 2]) -> Matrix<F::Bound> {
    let times = |matrix: &Affine<F>, factor: &Ball<F>| {
        let size = factor.magnitude();
        matrix.entry_spread().map(|own| own.mul_up(size))
    };
    form.b.iter().fold(times(&form.a, alpha), |sum, b| sum.plus_up(&times(b, beta)))
}

impl<F: Float> Sample<F> {
    /// `None` if M seems singular at the centre of the box.
    pub fn new(
        form: &Form<F>,
        goal: Goal,
        arc: Arc,
        end: usize,
        context: &Context<F>,
    ) -> Option<Self> {
        let coefficients = arc.coefficients(goal, arc.ends[end]);
        let centre = combine(&form.a.centre, form.b.as_ref().map(|b| &b.centre), &coefficients);
        let w = solvers().inverse(&centre.centre, context)?;
        let defect =
            context.product(&w, &centre, Spread::Sharp).complement().magnitudes(context.threads);
        let of_slope = |slope: Slope<'_, F>| {
            let b = slope.b.cloned().unwrap_or_else(|| Points::zeros(w.rows(), w.rows(), false));
            let change = combine(&slope.a.clone().into(), Some(&b.into()), &coefficients);
            context.product(&w, &change, Spread::Sharp).magnitudes(context.threads)
        };
        let shares = Vec::from_iter(std::iter::once(defect).chain(form.slopes().map(of_slope)));
        let defect = shares[1..].iter().fold(shares[0].clone(), Matrix::plus_up);
        let sizes = w.magnitudes(context.threads);
        let bound = |is_refined: bool| {
            let matrices = std::iter::once(&form.a).chain(&form.b);
            matrices.zip(&coefficients).fold(defect.clone(), |sum, (matrix, coefficient)| {
                let crude = context.bound_product(&sizes, &matrix.entry_spread(), Spread::Sharp);
                let fine = is_refined.then(|| by_shadows(&w, matrix, context)).flatten();
                let least = |i, j| {
                    fine.as_ref().map_or(crude[(i, j)], |fine| fine[(i, j)].smaller(crude[(i, j)]))
                };
                sum.plus_up(&Matrix::from_fn(w.rows(), w.rows(), |i, j| {
                    least(i, j).mul_up(coefficient.magnitude())
                }))
            })
        };
        // Shadows gain no more than about 2 / π, so they matter only near the limit.
        let crude = bound(false);
        let scaled = |factor| shrinks(&crude.map(|size| size.mul_up(Bound::new(factor))));
        let has_entries =
            std::iter::once(&form.a).chain(&form.b).flat_map(|own| &own.along).any(Option::is_some);
        let is_refined =
            has_entries && w.im.is_some() && !scaled(REFINE_BETWEEN.1) && scaled(REFINE_BETWEEN.0);
        let k = if is_refined { bound(true) } else { crude };
        let mut own = Self {
            passes: shrinks(&k),
            coefficients,
            w,
            k,
            is_refined,
            shares,
            defect,
            weights: None,
        };
        if !own.passes && has_entries && own.w.rows() >= NORM_FROM {
            let near = |i, j| {
                Complex::new(own.w.get(i, j).re.approximate(), own.w.get(i, j).im.approximate())
            };
            let (order, spread) = (own.w.rows(), spread(form, &own.coefficients));
            own.weights = norm_weights(
                &Matrix::from_fn(order, order, near),
                &spread.map(|size| size.to_f64_up()),
            )
            .and_then(Weights::new);
            own.passes = own
                .weights
                .iter()
                .any(|weights| weights.pass(&own.w, &own.defect, &spread, context));
        }
        Some(own)
    }

    /// Whether it went on to a 2-norm.
    pub fn took_norm(&self) -> bool {
        self.weights.is_some()
    }

    /// The size of α for A, or of β for B.
    pub fn weight(&self, matrix: usize) -> F::Bound {
        self.coefficients[matrix].magnitude()
    }

    /// Whether no member has an eigenvalue on the arc between this sample and another of its chart.
    pub fn reaches(&self, other: &Self, form: &Form<F>, context: &Context<F>) -> bool {
        let order = self.w.rows();
        let quarter = |a: Ball<F>, b: Ball<F>| (a - b).scale(-2);
        let steps =
            [0, 1].map(|k| quarter(self.coefficients[k].clone(), other.coefficients[k].clone()));
        let slope = combine(&form.a.discs(), form.b.as_ref().map(Affine::discs).as_ref(), &steps);
        let change = Discs::from_fn(order, order, |i, j| {
            Ball::at(self.w.get(i, j)) - Ball::at(other.w.get(i, j))
        });
        let bend = context.product(&change, &slope, Spread::Sharp).magnitudes(context.threads);
        let larger = Matrix::from_fn(order, order, |i, j| self.k[(i, j)].larger(other.k[(i, j)]));
        // Both ends need the same norm.
        let in_norm = |weights: &Weights<F::Bound>| {
            [other, self].iter().all(|end| {
                weights.pass(
                    &end.w,
                    &bend.clone().plus_up(&end.defect),
                    &spread(form, &end.coefficients),
                    context,
                )
            })
        };
        shrinks(&larger.plus_up(&bend))
            || self.weights.as_ref().or(other.weights.as_ref()).is_some_and(in_norm)
    }
}
