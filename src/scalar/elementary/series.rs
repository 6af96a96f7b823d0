//! The elementary functions of a narrow real ball, by series with a bound on the tail.
//!
//! Each returns `None` where it has too few bits to tell, or the result is beyond every backend.

use dashu_int::IBig;

use super::dyadic::Dyadic;

/// The exponential of a number above 2 to this power is outside the range of every backend.
const EXPONENTIAL_LIMIT: i64 = 19;
/// An angle is reduced only if that takes at most this many bits more than twice the working ones.
const REDUCTION_BITS: usize = 2048;

/// The sum of the terms, of which each is at most half the one before. So the tail is no larger
/// than the last one taken.
fn sum(first: Dyadic, mut next: impl FnMut(u64) -> Dyadic) -> Dyadic {
    let (negligible, mut total) = (first.top() - first.bits as i64, first);
    let mut index = 1;
    loop {
        let term = next(index);
        if term.is_zero() || term.top() < negligible {
            return total + term.around_zero() + term;
        }
        (total, index) = (total + term, index + 1);
    }
}

/// Σ `square`ᵏ xᵖ / (2k + p)!, where p is 1 if `is_odd` and else 0. It needs |`square`| ≤ 1.
fn taylor(x: &Dyadic, square: &Dyadic, is_odd: bool) -> Dyadic {
    let mut term = if is_odd { x.clone() } else { x.integer(1) };
    sum(term.clone(), |k| {
        let degree = 2 * k + u64::from(is_odd);
        term = (&term * square).over(degree * (degree - 1));
        term.clone()
    })
}

/// Σ sᵏ x / (2k + 1), where `times` multiplies by s and |s| ≤ 1/2. It is atan x for s = −x², and
/// atanh x for s = x².
fn odd_powers(x: Dyadic, times: impl Fn(&Dyadic) -> Dyadic) -> Dyadic {
    let mut power = x.clone();
    sum(x, |k| {
        power = times(&power);
        power.over(2 * k + 1)
    })
}

/// Machin's formula, π = 16 atan(1/5) − 4 atan(1/239).
pub(super) fn pi(bits: usize) -> Dyadic {
    let one = Dyadic::new((IBig::ONE, 0), bits);
    let atan = |n: u64| odd_powers(one.over(n), |power| -power.over(n * n));
    atan(5).scale(4) - atan(239).scale(2)
}

/// The series at x / 2ᵏ, squared k times.
pub(super) fn exp(x: &Dyadic) -> Option<Dyadic> {
    if x.top() > EXPONENTIAL_LIMIT + 1 {
        // With eight good bits, x < −2^LIMIT, and eˣ < 2ˣ.
        let is_tiny = x.is_middle_negative() && x.is_accurate(8);
        return is_tiny.then(|| x.integer(1).scale(-(1 << EXPONENTIAL_LIMIT)).around_zero());
    }
    let halvings = (x.top() + 1 + x.bits.isqrt() as i64 / 2).max(0);
    let small = x.with_bits(x.bits + halvings as usize).scale(-halvings);
    let mut term = small.integer(1);
    let root = sum(term.clone(), |k| {
        term = (&term * &small).over(k);
        term.clone()
    });
    Some((0..halvings).fold(root, |power, _| &power * &power).with_bits(x.bits))
}

/// With x = m · 2ᵉ, ln x = 2 atanh((m − 1) / (m + 1)) + 2 e atanh(1/3).
pub(super) fn ln(x: &Dyadic) -> Option<Dyadic> {
    // This puts m between 2/3 and 4/3, so that the two terms cannot cancel.
    let exponent = (x * &x.integer(3)).top() - 2;
    let m = x.clone().scale(-exponent);
    let ratio = (m.clone() - x.integer(1)).divide(&(m + x.integer(1)))?;
    if !ratio.is_zero() && ratio.top() >= 0 {
        return None;
    }
    let square = &ratio * &ratio;
    let mut half = odd_powers(ratio, |power| power * &square);
    if exponent != 0 {
        let of_two = odd_powers(x.integer(1).over(3), |power| power.over(9));
        half = half + &of_two * &x.integer(exponent);
    }
    Some(half.scale(1))
}

/// π / 2, with enough bits to reduce x.
pub(super) fn right_angle(x: &Dyadic) -> Option<Dyadic> {
    let extra = x.top().max(0) as usize;
    (extra <= x.bits + REDUCTION_BITS).then(|| pi(x.bits + extra).scale(-1))
}

/// sin(x + `turns` π / 2).
pub(super) fn sin(x: &Dyadic, turns: u8) -> Option<Dyadic> {
    let (mut rest, mut turns) = (x.clone(), turns);
    if x.top() > 0 {
        let angle = right_angle(x)?;
        let wide = x.with_bits(angle.bits);
        let count = wide.divide(&angle)?.nearest_integer();
        rest = (wide - &angle * &x.integer(count.clone())).with_bits(x.bits);
        turns += count & 3u8;
    }
    if rest.top() > 0 {
        return None;
    }
    let value = taylor(&rest, &-(&rest * &rest), turns % 2 == 0);
    Some(if turns % 4 < 2 { value } else { -value })
}

/// sinh x if `is_odd`, and else cosh x.
pub(super) fn hyperbolic(x: &Dyadic, is_odd: bool) -> Option<Dyadic> {
    if x.top() <= 0 {
        return Some(taylor(x, &(x * x), is_odd));
    }
    let (up, down) = (exp(x)?, exp(&-x.clone())?);
    Some(if is_odd { up - down } else { up + down }.scale(-1))
}

/// For a large x, tanh x = (1 − e^−2x) / (1 + e^−2x).
pub(super) fn tanh(x: &Dyadic) -> Option<Dyadic> {
    if x.top() <= 0 {
        return hyperbolic(x, true)?.divide(&hyperbolic(x, false)?);
    }
    if x.is_middle_negative() {
        return tanh(&-x.clone()).map(|value| -value);
    }
    let small = exp(&-x.clone().scale(1))?;
    (x.integer(1) - small.clone()).divide(&(x.integer(1) + small))
}

/// The angle is halved, by x ← x / (1 + √(1 + x²)), until the series is quick.
pub(super) fn atan(x: &Dyadic) -> Option<Dyadic> {
    /// Five halvings bring any number below 1/8.
    const MOST_HALVINGS: i64 = 5;
    let mut x = x.clone();
    for halvings in 0..=MOST_HALVINGS {
        let square = &x * &x;
        if x.is_zero() || x.top() <= -3 {
            return Some(odd_powers(x, |power| -(power * &square)).scale(halvings));
        }
        x = x.divide(&(x.integer(1) + (x.integer(1) + square).sqrt()?))?;
    }
    None
}
