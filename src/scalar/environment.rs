//! The one assumption about the processor's state.

use std::hint::black_box;

use crate::{Error, ErrorKind};

#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("the x87 unit rounds twice, which breaks the error bounds; enable SSE2");

/// Checks that this thread rounds to nearest and keeps subnormal numbers.
///
/// Every proof, reader and matrix product makes this check, on each thread that it uses. The
/// operators and methods of scalars do not, so call it before relying on them inside a host program that may
/// have changed the floating-point mode.
///
/// # Errors
/// The thread has another rounding mode, flushes subnormal results to zero, or reads subnormal
/// operands as zero.
pub fn check_environment() -> Result<(), Error> {
    let (one, small) = (black_box(1.0f64), black_box(f64::EPSILON / 8.0));
    let to_nearest = black_box(one + small) == 1.0 && black_box(one - small) == 1.0;
    // Bits are compared, because a comparison of floats would itself read a subnormal as zero.
    let keeps_results = black_box(black_box(f64::MIN_POSITIVE) / 2.0).to_bits() == 1 << 51;
    let keeps_operands = black_box(black_box(f64::from_bits(1 << 51)) * 4.0).to_bits() == 1 << 53;
    let cause = match (to_nearest, keeps_results && keeps_operands) {
        (true, true) => return Ok(()),
        (false, _) => "this thread does not round to nearest, so nothing can be proved on it",
        (_, false) => {
            "this thread flushes subnormal numbers to zero, so nothing can be proved on it"
        }
    };
    Err(Error::new(ErrorKind::Environment, cause))
}
