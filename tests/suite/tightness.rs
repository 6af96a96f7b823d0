//! How narrow the enclosures are. Soundness alone would pass a verifier that always gives up.

use radiipol::{Ball, Complex, Field, Matrix, Method, Region, Solver, eig};

use crate::eigenbasis::push_to_vertices;
use crate::structured::WIDE5;
use crate::support::exact::{holds_direction, region_holds};
use crate::support::{Random, balls, matrix, median, refine};

fn widest(vector: &[Ball]) -> f64 {
    vector.iter().map(Ball::radius).fold(0.0, f64::max)
}

#[test]
fn random_doubles_are_enclosed_to_the_last_digit() {
    for (order, kind) in [3, 30, 100, 500]
        .into_iter()
        .flat_map(|order| ["real", "complex", "hermitian"].map(|kind| (order, kind)))
    {
        let raw = Random::new(order as u64).matrix(order, kind != "real");
        let points = Matrix::from_fn(order, order, |i, j| {
            if kind == "hermitian" { raw[(i, j)] + raw[(j, i)].conj() } else { raw[(i, j)] }
        });
        let spectrum = eig(&balls(&points)).unwrap();
        let regions = || spectrum.regions().iter();
        let values = median(
            regions()
                .map(|region| region.hull().radius() / region.hull().centre().norm())
                .collect(),
        );
        // The largest component is 1, and each vector is judged by its widest.
        let vectors =
            median(regions().map(|region| widest(region.eigenvector().unwrap())).collect());
        assert!(
            spectrum.is_isolated() && values <= 1.5e-16 && vectors <= 1e-15,
            "{order} {kind}: {values:e}, {vectors:e}"
        );
        for region in regions().take(if order <= 100 { 2 } else { 0 }) {
            let (value, vector) = refine::eigenpair(&points, *region.hull().centre());
            assert!(
                region_holds(region, &value)
                    && holds_direction(region.eigenvector().unwrap(), &vector)
            );
        }
    }
}

#[test]
fn a_real_eigenvalue_of_a_narrow_matrix_is_within_a_percent_of_its_vertices() {
    for (seed, order) in [(1, 3), (2, 5), (3, 9), (4, 15)] {
        let shares = each_backend!(push_to_vertices(seed, order, false, 1e-6));
        assert!(shares.iter().all(|share| (0.99..1.0).contains(share)), "{shares:?}");
    }
}

#[test]
fn the_default_is_never_looser_than_the_papers_method() {
    let mut compared = 0;
    for (seed, radius) in (0..90).zip(["0", "1e-16", "1e-9", "1e-4", "3e-3"].into_iter().cycle()) {
        let field = if seed % 2 == 0 { Field::Real } else { Field::Complex };
        let a = balls(&Random::new(seed).matrix(2 + seed as usize % 13, field == Field::Complex))
            .widen(radius, field)
            .unwrap();
        let (ours, papers) =
            (eig(&a).unwrap(), Solver::new().method(Method::Radii).solve(&a).unwrap());
        assert!(ours.is_isolated() || !papers.is_isolated());
        for theirs in papers.regions().iter().filter(|_| papers.is_isolated()) {
            let meets = |region: &&Region| !region.hull().is_certainly_disjoint(&theirs.hull());
            let (region, radius) =
                (ours.regions().iter().find(meets).unwrap(), theirs.hull().radius());
            let pivot: Complex<f64> = *theirs.eigenvector().unwrap()
                [theirs.certificate().unwrap().fixed_component()]
            .centre();
            assert!(
                region.hull().radius() <= radius
                    && widest(region.eigenvector().unwrap()) * pivot.norm() <= radius,
                "seed {seed}"
            );
            compared += 1;
        }
    }
    assert!(compared > 500);
}

#[test]
fn wide5_is_isolated_without_symmetry() {
    assert!(eig(&matrix::<Ball>(WIDE5).widen("0.08", Field::Real).unwrap()).unwrap().is_isolated());
}

#[test]
fn the_small_eigenvalue_of_a_graded_definite_pencil_keeps_its_digits() {
    let a = Matrix::from_rows([[1.0, 0.0, 0.0], [0.0, 0.5, 0.0], [0.0, 0.0, 1e-20]]).unwrap();
    let b = Matrix::from_rows([[1.0, 0.25, 0.0], [0.25, 1.0, 0.25], [0.0, 0.25, 1.0]]).unwrap();
    let [a, b] = [a, b].map(|points| Matrix::<Ball>::from_points(&points).unwrap());
    let smallest = Solver::new().solve_pencil(&a, &b).unwrap().regions()[0].hull();
    assert!(smallest.radius() < 1e-15 * smallest.centre().re, "{smallest:?}");
}

#[test]
fn vectors_cost_large_blocks_neither_digits_nor_real_eigenvalues() {
    let mut random = crate::support::Random::new(24);
    for (complex, size) in [(true, 1.0), (false, 1e-18)] {
        let (real, other) = (random.matrix(18, false), random.matrix(18, complex));
        let points = Matrix::from_fn(18, 18, |i, j| match (i < 9, j < 9) {
            (true, true) => real[(i, j)],
            (true, false) => other[(i, j)],
            (false, true) => 0.0.into(),
            (false, false) => other[(i, j)] * size,
        });
        let spectrum = radiipol::eig(&Matrix::<Ball>::from_points(&points).unwrap()).unwrap();
        assert!(spectrum.regions().iter().any(|region| region.is_real()));
        for hull in spectrum.regions().iter().map(|region| region.hull()) {
            assert!(hull.radius() < 1e-15 * hull.centre().norm(), "{hull:?}");
        }
    }
}

/// Half of the eigenvalues are zero, in long Jordan chains.
#[test]
fn the_zeros_of_a_sparse_graph_do_not_swallow_its_other_eigenvalues() {
    let mut random = crate::support::Random::new(25);
    for trial in 0..8 {
        let points = Matrix::from_fn(240, 240, |_, _| f64::from(random.index(120) == 0));
        let a = Matrix::<Ball>::from_points(&points).unwrap();
        let regions = Solver::new().vectors(false).exact_work(0).solve(&a).unwrap().regions().len();
        assert!(regions > 60, "{trial}: {regions}");
    }
}
