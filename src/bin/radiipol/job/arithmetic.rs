//! The backend that the options choose.

use radiipol::{Ball, Interval, Precision, Rectangle, RigorousScalar};

use super::Fault;
use super::arguments::{Backend, Bits, Common};

/// Work that any backend can do.
pub trait Task {
    type Output;

    fn run<S: RigorousScalar>(self, precision: Precision) -> Result<Self::Output, Fault>;
}

/// Fails if this build or this backend does not have the precision that was asked for.
pub fn check(options: &Common) -> Result<(), Fault> {
    let has_many_digits =
        options.precision.is_some_and(|bits| bits != Bits::Fixed(Precision::BINARY64));
    let cause = match options.backend {
        Backend::Ball if has_many_digits && cfg!(not(feature = "many-digits")) => {
            "--precision above 53 bits needs a build with the feature many-digits"
        }
        Backend::Interval | Backend::Inari if has_many_digits => {
            "--precision above 53 bits needs --backend ball"
        }
        Backend::Inari if cfg!(not(has_inari)) => {
            "this build has no inari backend. It needs AArch64, or x86-64 with AVX and FMA: \
             build with RUSTFLAGS=\"-C target-feature=+avx,+fma\", or use --backend interval"
        }
        _ => return Ok(()),
    };
    Err(Fault(cause.into()))
}

/// Runs a task with options that passed [`check`]. `--precision auto` starts with doubles.
pub fn run<T: Task>(options: &Common, task: T) -> Result<T::Output, Fault> {
    match (options.backend, options.precision) {
        #[cfg(feature = "many-digits")]
        (_, Some(Bits::Fixed(precision))) if precision > Precision::BINARY64 => {
            task.run::<radiipol::BigBall>(precision)
        }
        #[cfg(has_inari)]
        (Backend::Inari, _) => task.run::<Rectangle<radiipol::Inari>>(Precision::BINARY64),
        (Backend::Interval, _) => task.run::<Rectangle<Interval>>(Precision::BINARY64),
        _ => task.run::<Ball>(Precision::BINARY64),
    }
}
