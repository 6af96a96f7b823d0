//! Each backend beside faer's unproved `eigen()`, the stages of a proof, and the elementary functions.
#![allow(missing_docs, reason = "criterion's macros make undocumented functions")]

use std::hint::black_box;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, criterion_group, criterion_main};
use radiipol::{
    Arithmetic, Ball, Complex, Interval, Matrix, Rectangle, RigorousScalar, Solver, Stage,
};

/// Entries uniform in [−1, 1], from Knuth's linear congruential generator.
fn random(order: usize, complex: bool) -> Matrix<Complex<f64>> {
    let mut state = order as u64;
    let mut draw = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    };
    Matrix::from_fn(order, order, |_, _| Complex::new(draw(), if complex { draw() } else { 0.0 }))
}

fn name(order: usize, complex: bool) -> String {
    format!("{}-{order}", if complex { "complex" } else { "real" })
}

fn proof<S: RigorousScalar>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    points: &Matrix<Complex<f64>>,
) {
    let (a, solver) = (Matrix::<S>::from_points(points).unwrap(), Solver::new().threads(1));
    group.bench_function(S::NAME, |b| {
        b.iter(|| assert!(solver.solve(black_box(&a)).unwrap().is_isolated()))
    });
}

fn backends(criterion: &mut Criterion) {
    faer::set_global_parallelism(faer::Par::Seq);
    for (order, complex) in
        [3, 10, 30, 100, 500].into_iter().flat_map(|order| [(order, false), (order, true)])
    {
        let mut group = criterion.benchmark_group(name(order, complex));
        if order >= 100 {
            group.sample_size(10).sampling_mode(SamplingMode::Flat);
        }
        let points = random(order, complex);
        let (as_complex, as_real) =
            (faer::Mat::from(&points), faer::Mat::from(&points.map(|z| z.re)));
        group.bench_function("faer-unproved", |b| {
            b.iter(|| {
                if complex { black_box(&as_complex).eigen() } else { black_box(&as_real).eigen() }
            });
        });
        proof::<Ball>(&mut group, &points);
        proof::<Rectangle<Interval>>(&mut group, &points);
        #[cfg(has_inari)]
        proof::<Rectangle<radiipol::Inari>>(&mut group, &points);
        group.finish();
    }
}

/// The time that one proof spends in `stage`.
fn time_in(stage: Stage, a: &Matrix<Ball>) -> Duration {
    let (sender, events) = mpsc::channel();
    let solver = Solver::new()
        .threads(1)
        .on_progress(move |progress| sender.send((progress.stage, Instant::now())).unwrap());
    assert!(solver.solve(a).unwrap().is_isolated());
    let events = Vec::from_iter(events.try_iter().chain([(stage, Instant::now())]));
    events.windows(2).filter(|pair| pair[0].0 == stage).map(|pair| pair[1].1 - pair[0].1).sum()
}

fn stages(criterion: &mut Criterion) {
    for complex in [false, true] {
        let mut group = criterion.benchmark_group(format!("stages-{}", name(500, complex)));
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        // Each sample runs a whole proof, so short stages would take long to fill the usual times.
        group.warm_up_time(Duration::from_millis(1)).measurement_time(Duration::from_millis(1));
        let a = Matrix::from_points(&random(500, complex)).unwrap();
        for stage in [Stage::Approximating, Stage::Enclosing, Stage::Contracting, Stage::Vectors] {
            group.bench_function(format!("{stage:?}"), |b| {
                b.iter_custom(|runs| (0..runs).map(|_| time_in(stage, &a)).sum());
            });
        }
        group.finish();
    }
}

/// Each elementary function at a point and on an interval, over a hundred arguments from 0.05 to 5.
fn elementary(criterion: &mut Criterion) {
    type Function = fn(&Ball) -> Ball;
    let functions: [(&str, Function); 10] = [
        ("sqrt", Ball::sqrt),
        ("exp", Ball::exp),
        ("ln", Ball::ln),
        ("sin", Ball::sin),
        ("cos", Ball::cos),
        ("tan", Ball::tan),
        ("atan", Ball::atan),
        ("sinh", Ball::sinh),
        ("cosh", Ball::cosh),
        ("tanh", Ball::tanh),
    ];
    let mut group = criterion.benchmark_group("elementary");
    group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(400));
    for (name, function) in functions {
        for (kind, width) in [("point", 0.0), ("interval", 0.01)] {
            let starts = (1..=100).map(|k| f64::from(k) / 20.0);
            let arguments = Vec::from_iter(starts.map(|x| Ball::from_bounds(x, x + width)));
            let mut arguments = arguments.iter().cycle();
            group.bench_function(format!("{name}-{kind}"), |b| {
                b.iter(|| arguments.next().map(function));
            });
        }
    }
    group.finish();
}

criterion_group!(benches, backends, stages, elementary);
criterion_main!(benches);
