//! The Rust side of `peers.py`: the timings that must be taken within one process.

use std::hint::black_box;
use std::time::Instant;

use radiipol::io::Reader;
use radiipol::{Ball, Bound, Field, Precision, Region, RigorousScalar, Solver, Verdict};

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // A plain `cargo bench` passes no matrix.
    match &arguments[..] {
        [flag, path] if flag == "--read" => reading(path),
        [flag, path] if flag == "--algebra" => algebra(path),
        [flag, path] if flag == "--small" => small(path),
        [flag, rest @ ..] if flag == "--serve" => serve(rest),
        [flag] if flag == "--kernels" => kernels(),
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

/// Proves once for each line of input, so that the runs alternate with those of a peer. The
/// arguments are the threads, the bits, whether to enclose vectors, and the files of A and any B.
fn serve(arguments: &[String]) -> Outcome {
    let [threads, bits, vectors, paths @ ..] = arguments else {
        return Err("too few arguments".into());
    };
    let solver = Solver::new().threads(threads.parse()?).vectors(vectors.parse()?);
    match Precision::new(bits.parse()?)? {
        Precision::BINARY64 => serve_in::<Ball>(&solver, paths, Precision::BINARY64),
        #[cfg(feature = "many-digits")]
        precision => serve_in::<radiipol::BigBall>(&solver, paths, precision),
        #[cfg(not(feature = "many-digits"))]
        _ => Err("more bits need the feature many-digits".into()),
    }
}

/// Each answer has the seconds, the regions, and the medians of radius / |λ| and of the widest
/// radius in each basis.
fn serve_in<S: RigorousScalar>(solver: &Solver, paths: &[String], precision: Precision) -> Outcome {
    let read =
        |path: &String| Reader::new().read(std::fs::File::open(path)?)?.enclose_at::<S>(precision);
    let matrices = paths.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    for _ in std::io::stdin().lines() {
        let start = Instant::now();
        let spectrum = match &matrices[..] {
            [a] => solver.solve(a)?,
            [a, b] => solver.solve_pencil(a, b)?,
            _ => return Err("it takes one file or two".into()),
        };
        let (seconds, regions) = (start.elapsed().as_secs_f64(), spectrum.regions());
        assert!(spectrum.is_complete());
        let radius = |ball: &Ball<S::Float>| ball.radius().to_f64_up();
        let hulls = regions.iter().map(Region::hull);
        let values = median(hulls.map(|hull| radius(&hull) / hull.to_binary64().centre().norm()));
        let bases = regions.iter().filter_map(Region::basis);
        let vectors = median(bases.map(|basis| f64::largest(basis.as_slice().iter().map(radius))));
        let count = regions.len();
        // A peer pays for freeing its result too.
        let start = Instant::now();
        drop(spectrum);
        println!("{} {count} {values:e} {vectors:e}", seconds + start.elapsed().as_secs_f64());
    }
    Ok(())
}

fn median(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut numbers = Vec::from_iter(numbers);
    numbers.sort_by(f64::total_cmp);
    numbers.get(numbers.len() / 2).copied().unwrap_or(f64::NAN)
}

/// Fused multiply-adds on registers alone, which no kernel can outrun.
struct Peak(usize);

impl pulp::WithSimd for Peak {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) -> bool {
        let half = simd.splat_f64s(black_box(0.5));
        let mut sums: [_; 12] = black_box([half; 12]);
        for _ in 0..self.0 / (sums.len() * S::F64_LANES) {
            for sum in &mut sums {
                *sum = simd.mul_add_f64s(*sum, half, half);
            }
        }
        black_box(sums).into_iter().all(|sum| simd.reduce_sum_f64s(sum) > 0.0)
    }
}

/// 10⁹ multiply-adds: at the peak rate, and in faer's products of doubles and of singles.
fn kernels() -> Outcome {
    faer::set_global_parallelism(faer::Par::Seq);
    let doubles = faer::Mat::from_fn(1000, 1000, |i, j| ((i + 2 * j) as f64).sin());
    let singles = faer::Mat::from_fn(1000, 1000, |i, j| doubles[(i, j)] as f32);
    let peak = || pulp::Arch::new().dispatch(Peak(1_000_000_000));
    race(
        9,
        &[&peak, &|| (&doubles * &doubles)[(0, 0)].is_finite(), &|| {
            (&singles * &singles)[(0, 0)].is_finite()
        }],
    );
    Ok(())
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
