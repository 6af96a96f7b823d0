//! The paper's Example 3: the time and the mean radius of each method.
//!
//! The argument is the largest N, 50 by default: `cargo run --release --example compare_methods 500`.

mod paper;

use std::time::Instant;

use radiipol::{Ball, Method, Solver};

const METHODS: [Method; 4] = [Method::Radii, Method::Rump, Method::Krawczyk, Method::Auto];
/// The sizes and radii of the paper's table of accuracy.
const ACCURACY: [(usize, &[&str]); 5] = [
    (5, &["1e-20", "1e-10", "1e-4"]),
    (10, &["1e-10", "1e-5", "1e-4", "1e-3"]),
    (50, &["1e-10", "1e-8", "1e-5"]),
    (100, &["1e-10", "1e-8", "1e-7"]),
    (150, &["1e-10"]),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let largest = std::env::args().nth(1).map_or(Ok(50), |text| text.parse::<usize>())?;
    let names = METHODS.map(|method| method.to_string()).join(" | ");

    println!("Seconds on one thread, at rad 1e-15\n\n| N | {names} |\n|---|---|---|---|---|");
    for n in [5, 10, 50, 100, 200, 500].into_iter().filter(|n| *n <= largest) {
        let a = paper::circle::<Ball>(n, "1e-15")?;
        print!("| {n} |");
        for method in METHODS {
            let mut fastest = f64::INFINITY;
            for _ in 0..if n <= 100 { 3 } else { 1 } {
                let start = Instant::now();
                assert!(Solver::new().method(method).threads(1).solve(&a)?.is_isolated());
                fastest = fastest.min(start.elapsed().as_secs_f64());
            }
            print!(" {fastest:.1e} |");
        }
        println!();
    }

    println!(
        "\nMean radius; − if an eigenvalue is not isolated\n\n| N | rad | {names} |\n|---|---|---|---|---|---|"
    );
    for (n, radii) in ACCURACY.into_iter().filter(|(n, _)| *n <= largest) {
        for radius in radii {
            let a = paper::circle::<Ball>(n, radius)?;
            print!("| {n} | {radius} |");
            for method in METHODS {
                let spectrum = Solver::new().method(method).solve(&a)?;
                let sum: f64 = spectrum.regions().iter().map(|region| region.hull().radius()).sum();
                if spectrum.is_isolated() {
                    print!(" {:.2e} |", sum / (n + 1) as f64)
                } else {
                    print!(" − |")
                }
            }
            println!();
        }
    }
    Ok(())
}
