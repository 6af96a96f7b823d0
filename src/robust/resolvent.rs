//! Tests of one box along the boundary of the goal. They need no eigenbasis and no gaps.
//!
//! **Theorem.** Write a point of the boundary as β / α, and let M = α A − β B. If
//! |I − W M| ≤ K for every member and the Perron root of K is below 1, no member has that
//! eigenvalue. Between two such points, interpolate both W and M linearly. Then |I − W M| is at most
//! the larger K, plus a quarter of |(W₁ − W₀) (M₁ − M₀)|.

use std::f64::consts::FRAC_1_SQRT_2;

use num_traits::One;

use super::boundary::Arc;
use super::goal::Goal;
use super::norm;
use crate::approximate::{NormWeights, solvers};
use crate::contraction::shrinks;
use crate::eigen::Slope;
use crate::family::{Affine, Form};
use crate::matrix::{Context, Discs, Matrix, Points, Spread};
use crate::scalar::{Ball, Bound, Float};

/// cos(k π / 16) for k from 0 to 8, to six places.
const COSINES: [f64; 9] =
    [1.0, 0.980_785, 0.923_880, 0.831_470, FRAC_1_SQRT_2, 0.555_570, 0.382_683, 0.195_090, 0.0];
/// Every complex number is within π / 32 of one of those 16 lines, and this is above 1 / cos(π / 32),
/// with room for the six places.
const OFF_LINE: f64 = 1.005;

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
fn by_shadows<F: Float>(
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
    w: Points<F>,
    /// At least |I − W M| for every member.
    k: Matrix<F::Bound>,
    /// Whether no member has this eigenvalue.
    passes: bool,
    took_shadows: bool,
    /// What the remainder of the form adds to K, and then each slope.
    shares: Vec<Matrix<F::Bound>>,
    /// At least |I − W M| where P and Q are zero.
    defect: Matrix<F::Bound>,
    /// The weights of a 2-norm, if one was tried.
    weights: Option<NormWeights>,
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
        Self::at(form, arc.coefficients(goal, arc.ends[end]), context)
    }

    fn at(form: &Form<F>, coefficients: [Ball<F>; 2], context: &Context<F>) -> Option<Self> {
        let centre = combine(&form.a.centre, form.b.as_ref().map(|b| &b.centre), &coefficients);
        let w = solvers().inverse(&centre.centre, context)?;
        let at_centre = context.product(&w, &centre, Spread::Sharp).complement();
        let mut shares = vec![at_centre.magnitudes(context.threads)];
        for slope in form.slopes() {
            let Slope { a, b } = slope;
            let b = b.cloned().unwrap_or_else(|| Points::zeros(w.rows(), w.rows(), false));
            let change = combine(&a.clone().into(), Some(&b.into()), &coefficients);
            shares.push(context.product(&w, &change, Spread::Sharp).magnitudes(context.threads));
        }
        let defect = shares[1..].iter().fold(shares[0].clone(), Matrix::plus_up);
        let k = Matrix::zero_bounds(0, 0);
        let mut sample = Self {
            coefficients,
            w,
            k,
            passes: false,
            took_shadows: false,
            shares,
            defect,
            weights: None,
        };
        sample.test(form, context);
        Some(sample)
    }

    /// Forms K, and tests its Perron root.
    fn test(&mut self, form: &Form<F>, context: &Context<F>) {
        let sizes = self.w.magnitudes(context.threads);
        self.k = self.defect.clone();
        for (matrix, coefficient) in std::iter::once(&form.a).chain(&form.b).zip(&self.coefficients)
        {
            let mut term = context.bound_product(&sizes, &matrix.entry_spread(), Spread::Sharp);
            if self.took_shadows
                && let Some(finer) = by_shadows(&self.w, matrix, context)
            {
                for (size, finer) in term.as_mut_slice().iter_mut().zip(finer.as_slice()) {
                    *size = finer.smaller(*size);
                }
            }
            let factor = coefficient.magnitude();
            self.k = term.map(|size| size.mul_up(factor)).plus_up(&self.k);
        }
        self.passes = shrinks(&self.k);
    }

    /// Tests again, with K bounded by shadows.
    pub fn take_shadows(&mut self, form: &Form<F>, context: &Context<F>) {
        self.took_shadows = true;
        self.test(form, context);
    }

    /// Tests in the 2-norm with these weights too.
    pub fn take_norm(&mut self, weights: NormWeights, form: &Form<F>, context: &Context<F>) {
        self.passes |= Self::pass_in_norm(&[self], &weights, form, context);
        self.weights = Some(weights);
    }

    /// The test in the 2-norm, at one sample or on the arc between two. Both need the same weights.
    fn pass_in_norm(
        ends: &[&Self],
        weights: &NormWeights,
        form: &Form<F>,
        context: &Context<F>,
    ) -> bool {
        let pass = |ends: &[&Self], form: &Form<F>| {
            let bend = ends.get(1).map(|other| ends[0].bend(other, form, context));
            ends.iter().all(|end| {
                let defect = bend.iter().fold(end.defect.clone(), Matrix::plus_up);
                norm::is_small(weights, &end.w, &defect, &end.spread(form), context)
            })
        };
        let Some(tilt) = &weights.tilt else { return pass(ends, form) };
        if tilt.shape() != form.a.centre.centre.re.shape() {
            return false;
        }
        let form = form.tilted(tilt);
        let anew = ends.iter().map(|end| Self::at(&form, end.coefficients.clone(), context));
        anew.collect::<Option<Vec<_>>>().is_some_and(|ends| pass(&Vec::from_iter(&ends), &form))
    }

    /// At least what P and Q add to |α A − β B|.
    pub fn spread(&self, form: &Form<F>) -> Matrix<F::Bound> {
        let times = |matrix: &Affine<F>, factor: &Ball<F>| {
            let factor = factor.magnitude();
            matrix.entry_spread().map(|size| size.mul_up(factor))
        };
        let [alpha, beta] = &self.coefficients;
        match &form.b {
            Some(b) => times(&form.a, alpha).plus_up(&times(b, beta)),
            None => times(&form.a, alpha),
        }
    }

    pub fn w(&self) -> &Points<F> {
        &self.w
    }

    pub fn k(&self) -> &Matrix<F::Bound> {
        &self.k
    }

    pub fn shares(&self) -> &[Matrix<F::Bound>] {
        &self.shares
    }

    pub fn passes(&self) -> bool {
        self.passes
    }

    /// The weights of its 2-norm.
    pub fn weights(&self) -> Option<&NormWeights> {
        self.weights.as_ref()
    }

    /// The enclosures of α and β.
    pub fn coefficients(&self) -> &[Ball<F>; 2] {
        &self.coefficients
    }

    /// At least |(W₁ − W₀) (M₁ − M₀)| / 4.
    fn bend(&self, other: &Self, form: &Form<F>, context: &Context<F>) -> Matrix<F::Bound> {
        let order = self.w.rows();
        let quarter = |a: Ball<F>, b: Ball<F>| (a - b).scale(-2);
        let steps =
            [0, 1].map(|k| quarter(self.coefficients[k].clone(), other.coefficients[k].clone()));
        let slope = combine(&form.a.discs(), form.b.as_ref().map(Affine::discs).as_ref(), &steps);
        let change = Discs::from_fn(order, order, |i, j| {
            Ball::at(self.w.get(i, j)) - Ball::at(other.w.get(i, j))
        });
        context.product(&change, &slope, Spread::Sharp).magnitudes(context.threads)
    }

    /// Whether no member has an eigenvalue on the arc between this sample and another of its chart.
    pub fn reaches(&self, other: &Self, form: &Form<F>, context: &Context<F>) -> bool {
        let order = self.w.rows();
        let larger = Matrix::from_fn(order, order, |i, j| self.k[(i, j)].larger(other.k[(i, j)]));
        let in_norm = |weights| Self::pass_in_norm(&[other, self], weights, form, context);
        shrinks(&larger.plus_up(&self.bend(other, form, context)))
            || self.weights().or(other.weights()).is_some_and(in_norm)
    }
}
