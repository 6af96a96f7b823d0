//! Short fractions near a double.

/// Numerators and denominators stay below this, so that doubles hold them exactly.
const LONGEST_TERM: f64 = 1e15;

/// The numerator and the denominator of the first convergent of the continued fraction of `value`
/// that is within `tolerance` of it, unless that takes a denominator above `largest`.
pub(crate) fn short_fraction(value: f64, tolerance: f64, largest: f64) -> Option<(i64, i64)> {
    let (mut previous, mut current) = ((1.0, 0.0), (value.floor(), 1.0));
    let mut rest = value - value.floor();
    while current.0.abs() < LONGEST_TERM && current.1 <= largest {
        if (current.0 / current.1 - value).abs() <= tolerance {
            return Some((current.0 as i64, current.1 as i64));
        }
        let term = rest.recip().floor();
        rest = rest.recip() - term;
        (previous, current) =
            (current, (term * current.0 + previous.0, term * current.1 + previous.1));
    }
    None
}
