//! Every method and backend on planted spectra, over the whole exponent range.

use proptest::prelude::*;
use radiipol::{
    Complex, Float, Interval, Matrix, Method, Precision, Rectangle, RigorousScalar, Solver,
};

use crate::support::exact::Exactly;
use crate::support::planted::{Gaussian, Planted, multiply};
use crate::support::{Random, cases};

/// A matrix or a pencil with a known spectrum, at a vertex of an interval problem.
struct Case {
    planted: Planted,
    /// The corners of A, and of B.
    a: [Matrix<Complex<f64>>; 2],
    b: Option<[Matrix<Complex<f64>>; 2]>,
    hermitian: bool,
    /// The spectrum is far enough from overflow for the default method to be complete.
    in_range: bool,
}

fn plant(order: usize, complex: bool, hermitian: bool, random: &mut Random) -> Planted {
    // Narrow ranges give multiple eigenvalues, and those on the axes and the unit circle. An offset
    // gives close ones.
    let (spread, offset) =
        ([1, 3, 40][random.index(3)], [0, 0, 0, 1 << 12, 1 << 28][random.index(5)]);
    if hermitian {
        return Planted::hermitian(
            &Vec::from_iter((0..order).map(|_| offset + random.integer(-spread, spread))),
            complex,
            random,
        );
    }
    let (mut blocks, mut left) = (Vec::new(), order);
    while left > 0 {
        let value = Gaussian::new(
            offset + random.integer(-spread, spread),
            random.integer(-spread, spread) * random.integer(0, 1),
        );
        let size = if random.index(4) == 0 { 1 + random.index(left) } else { 1 };
        let copies = 1 + usize::from(!complex && value.im != 0);
        blocks.push((if size * copies <= left { value } else { value.re.into() }, size));
        left -= if size * copies <= left { size * copies } else { size };
    }
    let jordan = if complex { Planted::jordan(&blocks) } else { Planted::real_jordan(&blocks) };
    let shears = [0, 2, 6, 12, 25, 60, 200][random.index(7)];
    match random.index(6) {
        0 => jordan.banded(complex, random),
        1 => jordan.reducible(shears, complex, random).shuffled(random),
        _ => jordan.hide_up_to(1 << 40, shears, complex, random),
    }
}

/// Corners that have the points at a random vertex, each entry up to `width` times its size away.
fn corners(
    points: &Matrix<Complex<f64>>,
    width: f64,
    complex: bool,
    random: &mut Random,
) -> [Matrix<Complex<f64>>; 2] {
    let typical = points.as_slice()[random.index(points.as_slice().len())].l1_norm().min(f64::MAX);
    let absolute = if random.index(2) == 0 { typical } else { 0.0 };
    let others = points.map(|z| {
        let mut moved = |x: f64| {
            (x + random.uniform() * width * x.abs().max(absolute)).clamp(-f64::MAX, f64::MAX)
        };
        Complex::new(moved(z.re), if complex { moved(z.im) } else { 0.0 })
    });
    [f64::min, f64::max].map(|pick| {
        Matrix::from_fn(points.nrows(), points.ncols(), |i, j| {
            Complex::new(
                pick(points[(i, j)].re, others[(i, j)].re),
                pick(points[(i, j)].im, others[(i, j)].im),
            )
        })
    })
}

impl Case {
    fn new(order: usize, random: &mut Random) -> Self {
        let (complex, hermitian, pencil) =
            (random.index(2) == 0, random.index(5) == 0, random.index(5) == 0);
        let mut planted = plant(order, complex, hermitian, random);
        let mut entry = |i, j| {
            Gaussian::new(
                random.integer(-2, 2) + 5 * i64::from(i == j),
                random.integer(-1, 1) * i64::from(complex),
            )
        };
        let b = (pencil && !hermitian).then(|| Matrix::from_fn(order, order, &mut entry));
        let a = b.as_ref().map_or_else(|| planted.core.clone(), |b| multiply(b, &planted.core));

        let grading = if hermitian { 0 } else { [0, 0, 10, 200][random.index(4)] };
        planted.grades = (0..order).map(|_| random.integer(0, grading)).collect();
        let bits = 1 + a.as_slice().iter().map(|z| z.l1_norm().max(1).ilog2()).max().unwrap();
        let (low, high) = (-1074 + grading, 1024 - i64::from(bits) - grading);
        let anywhere = random.integer(low, high);
        let scale = [
            0,
            -random.integer(0, 8),
            anywhere,
            anywhere,
            low + random.integer(0, 60),
            high - random.integer(0, 20),
        ][random.index(6)];
        let b_scale = if b.is_some() && random.index(2) == 0 {
            random.integer(low, 1018 - grading)
        } else {
            0
        };
        planted.scale = scale - b_scale;

        let width = [0.0, 0.0, 0.0, 1e-15, 1e-10, 1e-6, 1e-3, 0.03, 0.5][random.index(9)];
        Self {
            a: corners(&planted.spread(&a, scale), width, complex, random),
            b: b.map(|b| corners(&planted.spread(&b, b_scale), width, complex, random)),
            in_range: scale + i64::from(bits) + 2 * grading < 1010,
            hermitian,
            planted,
        }
    }

    fn prove<S: RigorousScalar<Float: Exactly>>(
        &self,
        method: Method,
        solver: &Solver,
        precision: Precision,
    ) {
        let lift = |entry: &S| match S::Float::from_f64(0.0).precision() == precision {
            true => entry.clone(),
            false => S::from_ball(&entry.to_ball().with_precision(precision)),
        };
        let enclose = |[lower, upper]: &[Matrix<Complex<f64>>; 2]| {
            Matrix::<S>::from_bounds(lower, upper).unwrap().map(lift)
        };
        let (a, b) = (enclose(&self.a), self.b.as_ref().map(enclose));
        // At the very end of the range, a rectangle may have no ball around it.
        if std::iter::once(&a)
            .chain(&b)
            .flat_map(Matrix::as_slice)
            .any(|entry| !entry.to_ball().is_bounded())
        {
            return assert!(!self.in_range);
        }
        let solver = solver.clone().method(method).hermitian(self.hermitian);
        let spectrum =
            b.as_ref().map_or_else(|| solver.solve(&a), |b| solver.solve_pencil(&a, b)).unwrap();
        self.planted.check(&spectrum);
        assert!(spectrum.is_complete() || method != Method::Auto || b.is_some() || !self.in_range);
    }
}

fn run(seed: u64, order: usize) {
    let mut random = Random::new(seed);
    let case = Case::new(order, &mut random);
    let method = [Method::Radii, Method::Rump, Method::Krawczyk]
        .get(random.index(7))
        .copied()
        .unwrap_or_default();
    let solver = Solver::new()
        .threads(1)
        .plain_products(random.index(4) == 0)
        .left_vectors(case.b.is_none() && random.index(8) == 0);
    // Tightening would hide a fault of the eigenbasis behind a narrower, sound enclosure.
    let solver = if random.index(2) == 0 { solver.tighten_up_to(0) } else { solver };
    match random.index(40) {
        #[cfg(feature = "many-digits")]
        0 if order < 6 => case.prove::<radiipol::BigBall>(
            method,
            &solver,
            Precision::new(random.integer(53, 200) as u32).unwrap(),
        ),
        #[cfg(has_inari)]
        1..10 => case.prove::<Rectangle<radiipol::Inari>>(method, &solver, Precision::BINARY64),
        10..20 => case.prove::<Rectangle<Interval>>(method, &solver, Precision::BINARY64),
        _ => case.prove::<radiipol::Ball>(method, &solver, Precision::BINARY64),
    }
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn no_claim_is_false(seed: u64, order in prop_oneof![30 => 1..6usize, 1 => 6..20usize]) {
        run(seed, order);
    }
}

/// Each disc of this Hermitian matrix is within range, and the segment that covers them is not.
#[test]
fn a_region_that_overflows_at_the_last_step_is_not_reported() {
    run(8_074_738_970_587_293_622, 11);
}

/// A matrix of an order that is a power of two, with evenly spread eigenvectors. One in four has
/// eigenvalues that are too close for the quick solvers.
fn plant_dense(
    order: usize,
    complex: bool,
    hermitian: bool,
    seed: u64,
) -> (Planted, Option<Planted>) {
    let mut random = Random::new(seed);
    let offset = if random.index(4) == 0 { 1 << 16 } else { -(order as i64) };
    let (mut blocks, mut count) = (Vec::new(), 0);
    while count < order {
        let may_be_complex = !hermitian && (complex || count + 1 < order);
        let im = i64::from(may_be_complex) * random.integer(0, 1) * random.integer(1, 200);
        blocks.push((Gaussian::new(offset + 2 * count as i64 + 1, im), 1));
        count += 1 + usize::from(!complex && im != 0);
    }
    if !hermitian {
        let jordan = if complex { Planted::jordan(&blocks) } else { Planted::real_jordan(&blocks) };
        return (jordan.hide(order / 2, complex, &mut random).mixed(&mut random), None);
    }
    // A and B share their eigenvectors.
    let turned = |blocks: &[_]| Planted::jordan(blocks).turned(complex, &mut Random::new(seed));
    if random.index(2) == 0 {
        return (turned(&blocks), None);
    }
    let masses = Vec::from_iter((0..order).map(|_| (Gaussian::from(random.integer(1, 50)), 1)));
    let products = blocks.iter().zip(&masses).map(|(value, mass)| (value.0 * mass.0, 1));
    let mut planted = turned(&Vec::from_iter(products));
    planted.values = blocks.iter().map(|block| block.0).collect();
    (planted, Some(turned(&masses)))
}

/// From order 32 values come from lengths, from 48 products have normwise radii and Hermitian guesses
/// come from bisection, from 160 those products run in singles, and from 200 so do general guesses.
fn run_dense(seed: u64, order: usize, hermitian: bool) {
    let mut random = Random::new(seed ^ 1);
    let (complex, vectors) = (random.index(2) == 0, random.index(2) == 0);
    let (mut planted, b) = plant_dense(order, complex, hermitian, seed);
    planted.scale = random.integer(-900, 900);
    let width = [0.0, 0.0, 2e-16, 1e-13][random.index(4)];
    let mut enclose = |planted: &Planted| {
        let [lower, upper] = corners(&planted.points(), width, complex, &mut random);
        Matrix::<radiipol::Ball>::from_bounds(&lower, &upper).unwrap()
    };
    let (a, b) = (enclose(&planted), b.as_ref().map(enclose));
    let solver = Solver::new().hermitian(hermitian).vectors(vectors).tighten_up_to(0);
    let spectrum = b.map_or_else(|| solver.solve(&a), |b| solver.solve_pencil(&a, &b)).unwrap();
    assert!(spectrum.is_isolated() && (spectrum.ordered().is_some() || !hermitian));
    assert!(spectrum.regions().iter().all(|region| region.basis().is_some() == vectors));
    planted.check_pairs(&spectrum, 1 + order / 10);
}

proptest! {
    #![proptest_config(cases(120))]

    #[test]
    fn no_claim_about_a_dense_matrix_is_false(seed: u64, power in 2..7usize, hermitian: bool) {
        run_dense(seed, 1 << power, hermitian);
    }
}

proptest! {
    #![proptest_config(cases(6))]

    #[test]
    fn no_claim_about_a_large_matrix_is_false(seed: u64) {
        run_dense(seed, 256, false);
        run_dense(seed, 256, true);
    }
}
