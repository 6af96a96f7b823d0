//! The paper's Example 1: the Floquet exponents of a periodic orbit of the Lorenz system.

mod paper;

use radiipol::{Ball, Error, Method, Solver};

fn main() -> Result<(), Error> {
    let a = paper::lorenz::<Ball>()?;
    for method in [Method::Radii, Method::Auto] {
        let spectrum = Solver::new().method(method).solve(&a)?;
        println!("Method {method}:");
        let exponents: Vec<Ball> = spectrum.regions().iter().map(|region| region.hull()).collect();
        exponents.iter().for_each(|exponent| println!("  {exponent:.7}"));

        assert!(spectrum.is_isolated() && spectrum.regions().iter().all(|region| region.is_real()));
        assert!(exponents[0].upper() < 0.0 && exponents[2].lower() > 0.0);
        // The bounds are rounded outward, so they cannot show that 0 is inside. This can.
        assert!(exponents[1].centre().re.abs() <= exponents[1].radius());
    }
    println!(
        "The exponents are real. One is negative, one is positive, and the disc of the third holds 0."
    );
    Ok(())
}
