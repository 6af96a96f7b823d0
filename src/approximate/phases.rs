//! How a set of complex numbers is spread around zero.

use num_complex::Complex;

fn phase(z: &Complex<f64>) -> Complex<f64> {
    let size = z.re.abs().max(z.im.abs());
    if size > 0.0 { (z / size) / (z / size).norm_sqr().sqrt() } else { Complex::ZERO }
}

/// A number u with every Re(u z) positive, if there seems to be one.
pub(crate) fn facing(values: &[Complex<f64>]) -> Option<Complex<f64>> {
    let is_left_of = |z: Complex<f64>, other: Complex<f64>| other.re * z.im > other.im * z.re;
    let first = *values.first()?;
    let (mut left, mut right) = (first, first);
    for &z in values {
        if is_left_of(z, first) && is_left_of(z, left) {
            left = z;
        } else if is_left_of(first, z) && is_left_of(right, z) {
            right = z;
        }
    }
    let u = (phase(&left) + phase(&right)).conj();
    values.iter().all(|z| u.re * z.re > u.im * z.im).then_some(u)
}

/// The axis along which the phases of an array turn most. Axis k has `degrees`ₖ + 1 places, and the
/// first runs fastest.
pub(crate) fn most_turning(values: &[Complex<f64>], degrees: &[usize]) -> Option<usize> {
    let (phases, mut stride, mut best) = (Vec::from_iter(values.iter().map(phase)), 1, (None, 0.0));
    for (k, &degree) in degrees.iter().enumerate() {
        let blocks = phases.chunks(stride * (degree + 1));
        let steps = blocks.flat_map(|block| block.iter().zip(&block[stride..]));
        let turning = steps.map(|(a, b)| (a - b).l1_norm()).sum::<f64>() * (degree + 1) as f64;
        if turning > best.1 {
            best = (Some(k), turning);
        }
        stride *= degree + 1;
    }
    best.0
}
