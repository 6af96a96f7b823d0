//! The paper's Example 2: the radius of each enclosure as the entries grow wider.

mod paper;

use radiipol::{Ball, Error, Method, Solver};

fn main() -> Result<(), Error> {
    let values = paper::circle_values(5);
    for method in [Method::Radii, Method::Auto] {
        println!(
            "\nMethod {method}\n\n| rad | r0 | r1 | r2 | r3 | r4 | r5 |\n|---|---|---|---|---|---|---|"
        );
        for radius in [
            "1e-5", "1e-4", "1e-3", "1.3e-3", "1.9e-3", "2e-3", "2.5e-3", "3.1e-3", "3.2e-3",
            "1e-2",
        ] {
            let spectrum =
                Solver::new().method(method).solve(&paper::circle::<Ball>(5, radius)?)?;
            let simple = || {
                spectrum
                    .regions()
                    .iter()
                    .filter(|region| region.count() == 1)
                    .map(|region| region.hull())
            };
            let cells = values.iter().map(|value| {
                match simple().find(|disc| (disc.centre() - value).norm() <= disc.radius()) {
                    Some(disc) => format!("{:.1e}", disc.radius()),
                    None => "−".into(),
                }
            });
            println!("| {radius} | {} |", cells.collect::<Vec<_>>().join(" | "));
            assert!(radius != "1e-5" || spectrum.is_isolated());
        }
    }
    Ok(())
}
