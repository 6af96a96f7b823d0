//! The Rust side of `peers.py`: the timings that must be taken within one process.

use std::hint::black_box;
use std::time::Instant;

use radiipol::io::Reader;
use radiipol::{Ball, Field, Solver, Verdict};

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // A plain `cargo bench` passes no matrix.
    match &arguments[..] {
        [flag, path] if flag == "--read" => reading(path),
        [flag, path] if flag == "--algebra" => algebra(path),
        [flag, path] if flag == "--small" => small(path),
        [path, repeats] => against_faer(path, repeats.parse()?),
        _ => Ok(()),
    }
}

/// Prints the best seconds of each contender.
fn race(repeats: usize, contenders: &[&dyn Fn() -> bool]) {
    let mut best = vec![f64::INFINITY; contenders.len()];
    for _ in 0..repeats {
        for (contender, best) in contenders.iter().zip(&mut best) {
            let start = Instant::now();
            assert!(contender());
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    println!("{}", Vec::from_iter(best.iter().map(f64::to_string)).join(" "));
}

/// Reading and enclosing the file, and then its proof on one thread.
fn reading(path: &str) -> Outcome {
    let read = || Reader::new().read(std::fs::File::open(path)?)?.enclose::<Ball>();
    let a = read()?;
    race(3, &[&|| read().is_ok(), &|| Solver::new().threads(1).solve(&a).is_ok()]);
    Ok(())
}

/// On one thread, enough runs to fill some milliseconds: faer, the proof, and that with wide entries.
fn small(path: &str) -> Outcome {
    let exact = Reader::new().read(std::fs::File::open(path)?)?;
    let thin = exact.enclose::<Ball>()?;
    let wide = thin.widen("1e-10", exact.field())?;
    let (complex, real) = (
        faer::Mat::from(&thin.map(|z| *z.centre())),
        faer::Mat::from(&thin.map(|z| z.centre().re)),
    );
    faer::set_global_parallelism(faer::Par::Seq);
    let (runs, solver) = (1 + 20_000 / thin.as_slice().len(), Solver::new().threads(1));
    let unproved = || {
        black_box(if exact.field() == Field::Real { real.eigen() } else { complex.eigen() }).is_ok()
    };
    let proved = |a| solver.solve(black_box(a)).is_ok_and(|spectrum| spectrum.is_isolated());
    let often = |once: &dyn Fn() -> bool| (0..runs).all(|_| once());
    print!("{runs} ");
    race(15, &[&|| often(&unproved), &|| often(&|| proved(&thin)), &|| often(&|| proved(&wide))]);
    Ok(())
}

/// On one thread: definiteness, the bound on the least eigenvalue, that on the norm, and `svd`.
fn algebra(path: &str) -> Outcome {
    let a = Reader::new().read(std::fs::File::open(path)?)?.enclose::<Ball>()?;
    let is_definite = || a.positive_definite() == Ok(Verdict::Yes);
    let is_positive = || a.least_eigenvalue_bound().is_ok_and(|bound| bound > 0.0);
    rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| {
        race(
            5,
            &[&is_definite, &is_positive, &|| a.norm_2_bound().is_ok(), &|| {
                radiipol::svd(&a).is_ok()
            }],
        );
    });
    Ok(())
}

/// faer on one thread and on two, and then the proof on one and on two.
fn against_faer(path: &str, repeats: usize) -> Outcome {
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
    race(
        repeats,
        &[&|| unproved(faer::Par::Seq), &|| unproved(faer::Par::rayon(2)), &|| proved(1), &|| {
            proved(2)
        }],
    );
    Ok(())
}
