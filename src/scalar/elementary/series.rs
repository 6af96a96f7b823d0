//! The elementary functions of a narrow real ball, by series with a bound on the tail.
//!
//! Each returns `None` where it has too few bits to tell, or the result is beyond every backend.

use dashu_int::IBig;

use super::function::Function;
use super::real_ball::RealBall;

/// The exponential of a number above 2 to this power is outside the range of every backend.
const EXPONENTIAL_LIMIT: i64 = 19;

/// The sum of the terms, of which each is at most half the one before. So the tail is no larger
/// than the last one taken.
fn sum<R: RealBall>(first: R, mut next: impl FnMut(u32) -> R) -> R {
    let bits = first.bits();
    let (negligible, mut total) = (first.top() - bits as i64, first);
    let mut index = 1;
    loop {
        let term = next(index);
        // The first correction is always taken, since its sign tells which way to round.
        let is_negligible = index > 1 && term.top() < negligible;
        if term.is_zero() || is_negligible || index as usize > bits {
            return total + term.around_zero() + term;
        }
        (total, index) = (total + term, index + 1);
    }
}

/// Σ `square`ᵏ xᵖ / (2k + p)!, where p is 1 if `is_odd` and else 0. It needs |`square`| ≤ 1.
fn taylor<R: RealBall>(x: &R, square: &R, is_odd: bool) -> R {
    let mut term = if is_odd { x.clone() } else { x.integer(1) };
    sum(term.clone(), |k| {
        let degree = 2 * k + u32::from(is_odd);
        term = term.times(&square.over(degree * (degree - 1)));
        term.clone()
    })
}

/// Σ sᵏ x / (2k + 1), where `times` multiplies by s and |s| ≤ 1/2. It is atan x for s = −x², and
/// atanh x for s = x².
fn odd_powers<R: RealBall>(x: R, times: impl Fn(&R) -> R) -> R {
    let mut power = x.clone();
    sum(x, |k| {
        power = times(&power);
        power.over(2 * k + 1)
    })
}

/// Machin's formula, π = 16 atan(1/5) − 4 atan(1/239).
pub(super) fn pi<R: RealBall>(one: &R) -> R {
    let atan = |n: u32| odd_powers(one.over(n), |power| -power.over(n * n));
    atan(5).scale(4) - atan(239).scale(2)
}

/// ln 2 = 2 atanh(1/3).
pub(super) fn ln_two<R: RealBall>(one: &R) -> R {
    odd_powers(one.over(3), |power| power.over(9)).scale(1)
}

/// The function at every member, unless it is `Abs` or `Sign`.
pub(super) fn value<R: RealBall>(function: Function, x: &R) -> Option<R> {
    match function {
        Function::Sqrt => x.sqrt(),
        Function::Exp => exp(x),
        Function::Ln => ln(x),
        Function::Sin => sin(x, 0),
        Function::Cos => sin(x, 1),
        Function::Tan => sin(x, 0)?.divide(&sin(x, 1)?),
        Function::Atan => atan(x),
        Function::Sinh => hyperbolic(x, true),
        Function::Cosh => hyperbolic(x, false),
        Function::Tanh => tanh(x),
        Function::Abs | Function::Sign => None,
    }
}

/// xʸ for a positive x.
pub(super) fn power<R: RealBall>(x: &R, y: &R) -> Option<R> {
    let exponent = y.times(&ln(x)?);
    if exponent.is_zero() { Some(x.integer(1)) } else { exp(&exponent) }
}

/// The series at x / 2ᵏ, squared k times.
fn exp<R: RealBall>(x: &R) -> Option<R> {
    if x.top() > EXPONENTIAL_LIMIT + 1 {
        // With eight good bits, x < −2^LIMIT, and eˣ < 2ˣ.
        let is_tiny = x.is_middle_negative() && x.is_accurate(8);
        return is_tiny.then(|| x.integer(1).scale(-(1 << EXPONENTIAL_LIMIT)).around_zero());
    }
    let halvings = (x.top() + 1 + x.bits().isqrt() as i64 / 2).max(0);
    let small = x.with_bits(x.bits() + halvings as usize).scale(-halvings);
    let mut term = small.integer(1);
    let root = sum(term.clone(), |k| {
        term = term.times(&small.over(k));
        term.clone()
    });
    Some((0..halvings).fold(root, |power, _| power.times(&power)).with_bits(x.bits()))
}

/// With x = m · 2ᵉ, ln x = 2 atanh((m − 1) / (m + 1)) + e ln 2.
fn ln<R: RealBall>(x: &R) -> Option<R> {
    // This puts m between 2/3 and 4/3, so that the two terms cannot cancel.
    let exponent = x.times(&x.integer(3)).top() - 2;
    let m = x.clone().scale(-exponent);
    let ratio = (m.clone() - x.integer(1)).divide(&(m + x.integer(1)))?;
    if !ratio.is_zero() && ratio.top() >= 0 {
        return None;
    }
    let square = ratio.times(&ratio);
    let of_m = odd_powers(ratio, |power| power.times(&square)).scale(1);
    Some(if exponent == 0 { of_m } else { of_m + R::ln_two(x.bits()).times(&x.integer(exponent)) })
}

/// x − n π / 2 and the integer n, if the former is below 1 in size.
fn reduced<R: RealBall>(x: &R) -> Option<(R, IBig)> {
    if x.is_zero() || x.top() <= 0 {
        return Some((x.clone(), IBig::ZERO));
    }
    x.less_right_angles().filter(|(rest, _)| rest.top() <= 0)
}

/// No k π / 2 with k below the first is at or above a member, and none with k above the second is at or
/// below one.
pub(super) fn right_angles<R: RealBall>(x: &R) -> Option<[IBig; 2]> {
    let (rest, count) = reduced(x)?;
    let (has_sign, is_below) = (!rest.is_zero() && rest.is_accurate(1), rest.is_middle_negative());
    Some([&count + u8::from(has_sign && !is_below), &count - u8::from(has_sign && is_below)])
}

/// sin(x + `turns` π / 2).
fn sin<R: RealBall>(x: &R, turns: u8) -> Option<R> {
    let (rest, count) = reduced(x)?;
    let turns = turns + (count & 3u8);
    let value = taylor(&rest, &-rest.times(&rest), turns.is_multiple_of(2));
    Some(if turns % 4 < 2 { value } else { -value })
}

/// sinh x if `is_odd`, and else cosh x.
fn hyperbolic<R: RealBall>(x: &R, is_odd: bool) -> Option<R> {
    if x.top() <= 0 {
        return Some(taylor(x, &x.times(x), is_odd));
    }
    let (up, down) = (exp(x)?, exp(&-x.clone())?);
    Some(if is_odd { up - down } else { up + down }.scale(-1))
}

/// For a large x, tanh x = (1 − e^−2x) / (1 + e^−2x).
fn tanh<R: RealBall>(x: &R) -> Option<R> {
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
fn atan<R: RealBall>(x: &R) -> Option<R> {
    /// Five halvings bring any number below 1/8.
    const MOST_HALVINGS: i64 = 5;
    let mut x = x.clone();
    for halvings in 0..=MOST_HALVINGS {
        let square = x.times(&x);
        if x.is_zero() || x.top() <= -3 {
            return Some(odd_powers(x, |power| -power.times(&square)).scale(halvings));
        }
        x = x.divide(&(x.integer(1) + (x.integer(1) + square).sqrt()?))?;
    }
    None
}
