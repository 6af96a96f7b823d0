//! Faults that other interval libraries have had.

use radiipol::{Ball, Complex, Failure, Interval, Matrix, RealInterval, RigorousScalar, solve};

use crate::support::exact::{Exactly, Z, decimal, dyadic, holds};
use crate::support::{Binary64, matrix};

fn scalars<S: RigorousScalar<Float: Exactly>>() {
    let number = |text: &str| matrix::<S>(text)[(0, 0)].clone();
    let square = (number("1e-200") * number("1e-200")).to_ball();
    assert!(square.upper().exactly() >= decimal("1e-400"));

    let reciprocal = (S::one() / number("1e300+1e300i")).to_ball();
    assert!(
        holds(&reciprocal, &Z::new(decimal("5e-301"), decimal("-5e-301")))
            && reciprocal.is_certainly_nonzero()
    );

    let lopsided = number("[-3.5e-149,2.2e247]").to_ball();
    assert!(lopsided.is_bounded() && holds(&lopsided, &decimal("-3.5e-149").into()));

    let empty = S::from_bounds(num_traits::one(), num_traits::zero());
    for undefined in [S::zero() * S::exact(f64::INFINITY), number("[1,2]") / S::zero(), empty] {
        assert!(
            !undefined.is_bounded()
                && !undefined.is_certainly_nonzero()
                && !undefined.is_certainly_real()
        );
        assert!(!undefined.to_ball().is_certainly_disjoint(&num_traits::one()));
        assert!(radiipol::eig(&Matrix::from_column(vec![undefined])).is_err());
    }
    assert!(matches!(
        solve::inverse(&matrix::<S>("0±0.1 0±0.1; 0±0.1 0±0.1")),
        Err(Failure::Inconclusive(_))
    ));
}

#[test]
fn underflow_overflow_and_undefined_values_are_handled() {
    each_backend!(scalars());
    #[cfg(feature = "many-digits")]
    scalars::<radiipol::BigBall>();
}

fn interior<I: RealInterval<Float = f64>>() {
    let outer = I::from_bounds(0.0, 2.0);
    assert!(I::from_bounds(0.5, 1.0).is_certainly_interior(&outer));
    let empty = [I::from_bounds(1.5, 0.5), I::from_bounds(1.0, 2.0) / I::from_bounds(0.0, 0.0)];
    assert!(!empty.iter().any(|empty| outer.is_certainly_interior(empty)));
    assert!(
        ![I::from_bounds(0.0, 1.0), I::from_bounds(1.0, 2.0)]
            .iter()
            .chain(&empty)
            .any(|inner| inner.is_certainly_interior(&outer))
    );
}

#[test]
fn neither_a_shared_end_nor_the_empty_set_is_interior() {
    interior::<Interval>();
    #[cfg(has_inari)]
    {
        interior::<radiipol::Inari>();
        assert!(!radiipol::Inari::from(inari::Interval::EMPTY).is_bounded());
    }
}

/// Every entry of the product is 1 + 2⁻¹⁰⁶.
fn threaded_product<S: Binary64>() {
    let entry =
        |k: usize| Complex::from(if k == 0 { 1.0 } else { f64::from(k == 1023) * 2f64.powi(-53) });
    let a = Matrix::<S>::from_points(&Matrix::from_fn(1024, 1024, |_, k| entry(k))).unwrap();
    let product = a.product(&a.transpose()).unwrap();
    assert!(
        product
            .as_slice()
            .iter()
            .all(|entry| entry.to_ball().upper() > 1.0 && entry.to_ball().radius() < 1e-12)
    );
    assert!(holds(
        &product[(1023, 1023)].to_ball(),
        &(decimal("1") + dyadic(1.into(), -106)).into()
    ));
}

#[test]
fn a_threaded_product_rounds_up_on_every_thread() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(4)
        .build()
        .unwrap()
        .install(|| each_backend!(threaded_product()));
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[expect(unsafe_code, reason = "only assembly can change the floating-point mode")]
mod modes {
    use std::arch::asm;
    use std::hint::black_box;

    use radiipol::contraction::{RadiiPolynomials, contracts};
    use radiipol::io::Reader;
    use radiipol::{ErrorKind, Field};

    use super::*;

    /// Rounding down, up and towards zero; flushing results; flushing operands.
    #[cfg(target_arch = "x86_64")]
    const MODES: [u32; 5] = [0x2000, 0x4000, 0x6000, 0x8000, 0x0040];
    #[cfg(target_arch = "aarch64")]
    const MODES: [u32; 4] = [1 << 22, 2 << 22, 3 << 22, 1 << 24];

    fn set_mode(bits: u32) {
        // SAFETY: this writes only the control register of a thread that the test owns, as a host
        // program would, and leaves all exceptions masked.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            asm!("ldmxcsr [{}]", in(reg) &(0x1f80 | bits));
            #[cfg(target_arch = "aarch64")]
            asm!("msr fpcr, {}", in(reg) u64::from(bits));
        }
    }

    #[test]
    fn a_thread_in_another_mode_gets_a_refusal() {
        for bits in MODES {
            let (a, polynomials) = (
                matrix::<Ball>("1 2; 3 4"),
                RadiiPolynomials::new(vec![0.1], vec![vec![0.1]]).unwrap(),
            );
            let thread = std::thread::spawn(move || {
                set_mode(bits);
                let errors = [
                    radiipol::eig(&a).err(),
                    a.product(&a).err(),
                    Matrix::<Ball>::from_points(&Matrix::from_column(vec![1e-310])).err(),
                    a.widen("1", Field::Real).err(),
                    "0.1".parse::<Ball>().err(),
                    Reader::new()
                        .read_bytes(b"0.1")
                        .and_then(|exact| exact.enclose::<Ball>())
                        .err(),
                ];
                let failures = [solve::inverse(&a).err(), polynomials.prove().err()];
                let inputs = failures.map(|failure| {
                    if let Some(Failure::Input(error)) = failure { Some(error) } else { None }
                });
                assert!(
                    errors
                        .iter()
                        .chain(&inputs)
                        .all(|error| error.as_ref().unwrap().kind() == ErrorKind::Environment)
                );
                assert!(!contracts(black_box(&[0.25]), &[0.25], &[1.0]));
            });
            thread.join().unwrap();
        }
    }

    #[test]
    fn a_thread_in_another_mode_prints_the_same_discs_and_gives_no_verdict() {
        let spectrum = radiipol::eig(&matrix::<Ball>("[-1e-310,3e-310]")).unwrap();
        let expected = radiipol::io::Report::new(&spectrum);
        for bits in MODES {
            let spectrum = spectrum.clone();
            let thread = std::thread::spawn(move || {
                set_mode(bits);
                assert!(spectrum.spectral_radius().is_none());
                radiipol::io::Report::new(&spectrum)
            });
            let report = thread.join().unwrap();
            assert_eq!(report.regions, expected.regions);
            assert_eq!(report.verdicts.invertible, radiipol::Verdict::Unknown);
            assert_eq!(report.inertia.undecided, 1);
        }
    }

    /// The products are subnormal, so a worker that flushed them would lose them.
    #[test]
    fn workers_in_another_mode_get_no_work() {
        let a = Matrix::<Ball>::from_points(&Matrix::from_fn(256, 256, |_, _| 2f64.powi(-520)))
            .unwrap();
        for bits in MODES {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(4)
                .start_handler(move |_| set_mode(bits))
                .build()
                .unwrap();
            let product = pool.install(|| {
                set_mode(0);
                a.product(&a).unwrap()
            });
            assert!(
                product
                    .as_slice()
                    .iter()
                    .all(|entry| entry.centre().re == f64::MIN_POSITIVE / 1024.0)
            );
        }
    }
}
