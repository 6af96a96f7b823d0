//! From the options to a spectrum.

use clap::ValueEnum;
use radiipol::{
    Ball, Float, Inconclusive, Interval, Precision, Rectangle, RigorousScalar, Solver, Spectrum,
    Verdict,
};

use crate::arguments::{Backend, Eig};
use crate::input::Input;
use crate::{Fault, blame, output, tell};

/// Whether everything asked for was proved.
pub fn run(options: &Eig) -> Result<bool, Fault> {
    output::check(options)?;
    match options.backend {
        Backend::Ball => prove::<Ball>(options),
        Backend::Interval => prove::<Rectangle<Interval>>(options),
        #[cfg(has_inari)]
        Backend::Inari => prove::<Rectangle<radiipol::Inari>>(options),
        #[cfg(not(has_inari))]
        Backend::Inari => Err(Fault(
            "this build has no inari backend. It needs AArch64, or x86-64 with AVX and FMA: \
             build with RUSTFLAGS=\"-C target-feature=+avx,+fma\", or use --backend interval"
                .into(),
        )),
    }
}

fn solve<S: RigorousScalar>(
    input: &Input,
    options: &Eig,
    precision: Precision,
) -> Result<Spectrum<S::Float>, Fault> {
    let solver = Solver::new()
        .method(options.method.into())
        .hermitian(options.hermitian || input.is_hermitian_point(options))
        .vectors(options.vectors || options.save.is_some())
        .threads(options.threads.map_or(0, usize::from));
    let spectrum = match input.enclose::<S>(options, precision)? {
        (a, Some(b)) => solver.solve_pencil(&a, &b),
        (a, None) => solver.solve(&a),
    };
    spectrum.map_err(blame(options.file.display()))
}

fn prove<S: RigorousScalar>(options: &Eig) -> Result<bool, Fault> {
    conclude(&solve::<S>(&Input::read(options)?, options, Precision::BINARY64)?, options)
}

/// Writes the result, and says on standard error what else makes the exit code 1.
fn conclude<F: Float>(spectrum: &Spectrum<F>, options: &Eig) -> Result<bool, Fault> {
    output::write(spectrum, options)?;
    if let Some(failure) =
        spectrum.unproved().iter().find(|failure| failure.reason() == Inconclusive::SingularPencil)
    {
        tell(failure.reason());
    }
    let mut proved = spectrum.is_complete();
    for property in &options.require {
        let verdict = property.verdict(spectrum);
        if let Some(name) = property.to_possible_value().filter(|_| verdict != Verdict::Yes) {
            tell(format!("{} is required, and the verdict is {verdict}", name.get_name()));
            proved = false;
        }
    }
    Ok(proved)
}
