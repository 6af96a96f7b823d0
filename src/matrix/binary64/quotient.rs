//! Quotients by the gaps between eigenvalues, with an a-priori bound on their errors.
//!
//! A proof takes n² of them, and they are small corrections. So a few roundings' width costs nothing.

use num_complex::Complex;

use super::sums::MODERATE;
use crate::matrix::{Discs, Matrix, Points};
use crate::scalar::{Bound, UNIT_ROUNDOFF};

/// For a in a disc and the rounded gap g: the centre and the radius of a / g, at most |g|, and
/// whether the numbers are moderate enough for that (Lemma 6).
#[inline(always)]
fn divide(a: Complex<f64>, radius: f64, gap: Complex<f64>) -> (Complex<f64>, f64, f64, bool) {
    let (size, gap_size) = (a.re.abs() + a.im.abs(), gap.re.abs() + gap.im.abs());
    let is_safe = (gap_size > MODERATE.start) & (gap_size < MODERATE.end) & (size < MODERATE.end);
    let (squares, reciprocal) = (gap.norm_sqr(), gap.norm_sqr().recip());
    let quotient = (a * gap.conj()).scale(reciprocal);
    let lost = if size == 0.0 { 0.0 } else { f64::MIN_POSITIVE * (1.0 + reciprocal) };
    let error = 16.0 * UNIT_ROUNDOFF * (quotient.re.abs() + quotient.im.abs()) + lost;
    let least = squares.sqrt() * (1.0 - 8.0 * UNIT_ROUNDOFF);
    (quotient, error.add_up(radius.div_up(least)), least, is_safe)
}

/// Divides in place, and tells whether every number was moderate.
#[inline(never)]
fn divide_column(
    [re, im]: [&mut [f64]; 2],
    radii: &mut [f64],
    [gap_re, gap_im]: [&[f64]; 2],
    gaps: &mut [f64],
) -> bool {
    let discs = re.iter_mut().zip(im).zip(radii);
    let mut are_safe = true;
    for (((re, im), radius), ((gap_re, gap_im), gap)) in
        discs.zip(gap_re.iter().zip(gap_im).zip(gaps))
    {
        let (quotient, error, least, is_safe) =
            divide(Complex::new(*re, *im), *radius, Complex::new(*gap_re, *gap_im));
        (*re, *im, *radius, *gap) = (quotient.re, quotient.im, error, least);
        are_safe &= is_safe;
    }
    are_safe
}

/// [`Kernel::divide_by_gaps`](crate::matrix::kernel::Kernel::divide_by_gaps), unless a number is
/// extreme.
pub(super) fn divide_by_gaps(
    e: &Discs<f64>,
    group: &[usize],
    values: &[Complex<f64>],
) -> Option<(Discs<f64>, Matrix<f64>)> {
    let (order, mut are_safe) = (e.rows(), true);
    let Points { mut re, im } = e.centre.select(group);
    let mut im = im.unwrap_or_else(|| Matrix::filled(order, group.len(), 0.0));
    let mut radius = e.radius.as_ref()?.select(group);
    let mut gaps = Matrix::zero_bounds(order, group.len());
    for (c, &i) in group.iter().enumerate() {
        let mut gap_re = Vec::from_iter(values.iter().map(|value| values[i].re - value.re));
        let mut gap_im = Vec::from_iter(values.iter().map(|value| values[i].im - value.im));
        group.iter().for_each(|&j| (gap_re[j], gap_im[j]) = (1.0, 0.0));
        let [re, im, radii, gaps] =
            [&mut re, &mut im, &mut radius, &mut gaps].map(|plane| plane.column_mut(c));
        are_safe &= divide_column([re, im], radii, [&gap_re, &gap_im], gaps);
        for &j in group {
            let entry = e.centre.get(j, i);
            (re[j], im[j], radii[j], gaps[j]) = (entry.re, entry.im, e.radius_at(j, i), 0.0);
        }
    }
    let im = Some(im).filter(|im| im.as_slice().iter().any(|part| *part != 0.0));
    are_safe
        .then_some((Discs { centre: Points { re, im }, radius: Some(radius), real: false }, gaps))
}
