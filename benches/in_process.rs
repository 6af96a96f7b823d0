//! The Rust side of `peers.py`: times faer's `eigen()` and the proof of one `.npy` matrix.
//!
//! It prints the best seconds of: faer on one thread, faer on two, the proof on one, the proof on two.

use std::hint::black_box;
use std::time::Instant;

use radiipol::io::Reader;
use radiipol::{Ball, Field, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // A plain `cargo bench` passes no matrix.
    let [path, repeats, ..] = &arguments[..] else { return Ok(()) };
    let exact = Reader::new().read_bytes(&std::fs::read(path)?)?;
    let a = exact.enclose::<Ball>()?;
    let (complex, real) =
        (faer::Mat::from(&a.map(|z| *z.centre())), faer::Mat::from(&a.map(|z| z.centre().re)));
    let unproved = |par| {
        faer::set_global_parallelism(par);
        black_box(if exact.field() == Field::Real { real.eigen() } else { complex.eigen() }).is_ok()
    };
    let proved = |threads| {
        Solver::new().threads(threads).solve(&a).is_ok_and(|spectrum| spectrum.is_isolated())
    };
    let contenders: [&dyn Fn() -> bool; 4] =
        [&|| unproved(faer::Par::Seq), &|| unproved(faer::Par::rayon(2)), &|| proved(1), &|| {
            proved(2)
        }];
    let mut best = [f64::INFINITY; 4];
    for _ in 0..repeats.parse()? {
        for (contender, best) in contenders.iter().zip(&mut best) {
            let start = Instant::now();
            assert!(contender());
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    println!("{}", best.map(|seconds| seconds.to_string()).join(" "));
    Ok(())
}
