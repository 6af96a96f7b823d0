//! What the series need of a real ball.

use std::ops::{Add, Neg, Sub};

use dashu_int::IBig;

/// A narrow set of real numbers. Each operation holds its result for all members of the operands.
pub(super) trait RealBall:
    Clone + Add<Output = Self> + Sub<Output = Self> + Neg<Output = Self>
{
    /// How many bits of a result are wanted. That of the left operand counts.
    fn bits(&self) -> usize;
    fn with_bits(&self, bits: usize) -> Self;

    /// An integer, with as many bits as this number.
    fn integer(&self, value: i64) -> Self;
    fn ln_two(bits: usize) -> Self;

    /// Whether zero is its only member.
    fn is_zero(&self) -> bool;
    fn is_middle_negative(&self) -> bool;
    /// Every member is below 2 to this power in size. An unbounded ball gives a power beyond all doubles.
    fn top(&self) -> i64;
    /// Whether the radius is below 2^−`bits` of the size.
    fn is_accurate(&self, bits: usize) -> bool;

    /// The members times 2^`exponent`.
    fn scale(self, exponent: i64) -> Self;
    /// The numbers that are no larger in size than some member.
    fn around_zero(&self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The quotient, unless the divisor may hold zero.
    fn divide(&self, other: &Self) -> Option<Self>;
    /// The quotient by a positive integer.
    fn over(&self, divisor: u32) -> Self;
    /// The root, unless a member may be negative.
    fn sqrt(&self) -> Option<Self>;

    /// The members less n π / 2, and that integer n, which should make them small.
    fn less_right_angles(&self) -> Option<(Self, IBig)>;
}
