//! From the options to a spectrum.

use radiipol::io::Reader;
use radiipol::{Ball, Interval, Rectangle, RigorousScalar, Solver};

use crate::arguments::{Backend, Eig};
use crate::{Fault, blame, output};

/// Whether everything asked for was proved.
pub fn run(options: &Eig) -> Result<bool, Fault> {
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

fn prove<S: RigorousScalar>(options: &Eig) -> Result<bool, Fault> {
    let name = options.file.display();
    let mut bytes = Vec::new();
    if options.file.as_os_str() == "-" {
        std::io::Read::read_to_end(&mut std::io::stdin(), &mut bytes).map_err(blame(&name))?;
    } else {
        bytes = std::fs::read(&options.file).map_err(blame(&name))?;
    }
    let mut exact = Reader::new().square(true).read_bytes(&bytes).map_err(blame(&name))?;
    if options.binary64 {
        exact = exact.round_to_binary64().map_err(blame(&name))?;
    }
    let mut a = exact.enclose::<S>().map_err(blame(&name))?;
    if let Some(radius) = &options.radius {
        a = a.widen(radius, exact.field()).map_err(blame("--radius"))?;
    }
    let solver =
        Solver::new().vectors(options.vectors).threads(options.threads.map_or(0, usize::from));
    let spectrum = solver.solve(&a).map_err(blame(&name))?;
    output::write(&spectrum, options)?;
    Ok(spectrum.is_complete())
}
