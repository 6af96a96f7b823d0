//! Hermitian members and pencils.

use radiipol::{Ball, Complex, Field, Inconclusive, Matrix, Method, Region, Solver, Verdict, eig};

use crate::methods::PER_PAIR;
use crate::support::exact::{Exactly, holds, integer, region_holds};
use crate::support::planted::{Gaussian, Planted, multiply};
use crate::support::{Binary64, Random, balls, matrix};

/// The midpoint of the wide example of Rump and Lange (2023).
pub const WIDE5: &str = "16 7 0 3 7; 7 -4 -1 -2 1; 0 -1 -6 5 1; 3 -2 5 -6 3; 7 1 1 3 -2";

fn planted_hermitian<S: Binary64>(complex: bool) {
    let planted = Planted::hermitian(&[3, -1, 3, 0, 3, 7, -1, 2], complex, &mut Random::new(1));
    let spectrum = eig(&planted.matrix::<S>()).unwrap();
    planted.check(&spectrum);
    assert!(
        spectrum.is_hermitian()
            && spectrum.diagonalizable() == Verdict::Yes
            && spectrum.ordered().unwrap().len() == 8
    );
    assert_eq!(Vec::from_iter(spectrum.regions().iter().map(Region::count)), [2, 1, 1, 3, 1]);
    assert!(spectrum.regions().iter().all(|region| region.is_real()
        && region.basis().is_some()
        && region.hull().radius() < 1e-9));
}

#[test]
fn a_hermitian_point_matrix_is_recognised() {
    each_backend!(planted_hermitian(false));
    each_backend!(planted_hermitian(true));
}

/// All 2¹⁵ symmetric vertices, by faer: its error of 1e-14 is far below any slack here.
#[test]
fn wide_hermitian_segments_hold_every_vertex_and_stay_apart() {
    let centre = matrix::<Ball>(WIDE5);
    for (radius, isolated) in [(0.17, true), (0.23, true), (1.0, false)] {
        let wide = centre.widen(&radius.to_string(), Field::Real).unwrap();
        let spectrum = Solver::new().hermitian(true).solve(&wide).unwrap();
        assert_eq!(spectrum.is_isolated(), isolated, "{radius}");
        assert!(spectrum.is_complete() && spectrum.regions().iter().all(Region::is_real));
        for signs in 0..1u32 << 15 {
            let sign = |i: usize, j: usize| {
                if signs >> (i * (i + 1) / 2 + j) & 1 == 0 { 1.0 } else { -1.0 }
            };
            let vertex = faer::Mat::from_fn(5, 5, |i, j| {
                centre[(i, j)].centre().re + radius * sign(i.max(j), i.min(j))
            });
            let values = vertex.self_adjoint_eigenvalues(faer::Side::Lower).unwrap();
            assert!(
                values
                    .iter()
                    .zip(spectrum.ordered().unwrap())
                    .all(|(value, bounds)| (bounds.lower()..=bounds.upper()).contains(value))
            );
        }
    }
}

#[test]
fn overlapping_segments_still_give_the_inertia() {
    let wide = matrix::<Ball>("-1.5 0 0; 0 0 0; 0 0 1.5").widen("0.4", Field::Real).unwrap();
    let spectrum = Solver::new().hermitian(true).solve(&wide).unwrap();
    assert_eq!(
        (spectrum.inertia().negative, spectrum.inertia().positive, spectrum.hurwitz()),
        (1, 1, Verdict::No)
    );
}

#[test]
fn only_the_hermitian_members_count_and_there_must_be_some() {
    let solver = Solver::new().hermitian(true);
    let spectrum = solver.solve(&matrix::<Ball>("0 [0,1]; [1,9] 0")).unwrap();
    assert!(
        holds(&spectrum.regions()[1].hull(), &integer(1, 0))
            && spectrum.regions()[1].hull().radius() < 1e-14
    );
    assert_eq!(solver.solve(&matrix::<Ball>("0 1; 2 0")).unwrap_err().entry(), Some((1, 0)));
    assert_eq!(solver.solve(&matrix::<Ball>("0 1i; 1i 0")).unwrap_err().entry(), Some((1, 0)));
    assert_eq!(solver.solve(&matrix::<Ball>("1i")).unwrap_err().entry(), Some((0, 0)));
}

fn doubles(integers: &Matrix<Gaussian>) -> Matrix<Ball> {
    balls(&integers.map(|z| Complex::new(z.re as f64, z.im as f64)))
}

#[test]
fn pencils_have_the_planted_spectrum_by_every_method() {
    let mut random = Random::new(2);
    let b = Matrix::from_fn(5, 5, |_, _| Gaussian::from(random.integer(-9, 9)));
    for size in [1, 2] {
        let blocks =
            [(Gaussian::new(1, 1), 1), (4.into(), size), (0.into(), 1), ((-2).into(), 2 - size)];
        let planted = Planted::real_jordan(&blocks).hide(15, false, &mut random);
        let (a, b) = (doubles(&multiply(&b, &planted.core)), doubles(&b));
        for (method, radius) in PER_PAIR
            .into_iter()
            .chain([Method::Auto])
            .flat_map(|method| [(method, "0"), (method, "1e-9")])
        {
            let [a, b] = [&a, &b].map(|matrix| matrix.widen(radius, Field::Real).unwrap());
            let spectrum = Solver::new().method(method).solve_pencil(&a, &b).unwrap();
            planted.check(&spectrum);
            let handles_clusters = matches!(method, Method::Auto | Method::Rump);
            assert_eq!(
                spectrum.regions().len(),
                if size == 1 { 5 } else { 3 + usize::from(handles_clusters) },
                "{method}"
            );
        }
    }
}

#[test]
fn the_width_of_b_counts() {
    for method in PER_PAIR.into_iter().chain([Method::Auto]) {
        let spectrum = Solver::new()
            .method(method)
            .solve_pencil(&matrix::<Ball>("63"), &matrix("[7,9]"))
            .unwrap();
        assert!([7, 9].iter().all(|end| region_holds(&spectrum.regions()[0], &integer(*end, 0))));
        assert!(spectrum.regions()[0].hull().radius().exactly() < 1.5f64.exactly());
    }
}

#[test]
fn a_singular_b_that_stops_the_proof_is_named() {
    for (method, b) in [
        (Method::Auto, "1 2; 0 0"),
        (Method::Auto, "1 [-9,9]; 0 [-1,2]"),
        (Method::Rump, "1 0; 0 0"),
    ] {
        let spectrum = Solver::new()
            .method(method)
            .solve_pencil(&matrix::<Ball>("1 2; 2 4"), &matrix(b))
            .unwrap();
        assert!(
            spectrum.regions().is_empty()
                && spectrum.unproved()[0].reason() == Inconclusive::SingularPencil
        );
        assert!(spectrum.to_string().contains("B could not be proved invertible"));
    }
    assert!(Solver::new().solve_pencil(&matrix::<Ball>("1"), &matrix("1 0; 0 1")).is_err());
}

#[test]
fn a_hermitian_pencil_is_real_only_if_b_is_definite() {
    let solve = |a, b| Solver::new().solve_pencil(&matrix::<Ball>(a), &matrix(b)).unwrap();
    let indefinite = solve("0 1; 1 0", "1 0; 0 -1");
    assert!(
        region_holds(&indefinite.regions()[1], &integer(0, 1))
            && !indefinite.regions()[1].is_real()
    );
    let definite = solve("6 3i; -3i 6", "2 1i; -1i 2");
    assert!(
        definite.regions()[0].is_real()
            && definite.regions()[0].count() == 2
            && definite.diagonalizable() == Verdict::Yes
    );
}

#[cfg(feature = "cli")]
#[test]
fn requirements_and_pencils_set_the_exit_code() {
    use crate::command::LORENZ;
    use crate::support::process::eig;

    assert_eq!(eig(LORENZ, "--require simple --require diagonalizable", "").code, 0);
    let unstable = eig(LORENZ, "--require simple --require hurwitz", "");
    assert!(
        unstable.code == 1
            && unstable.out.starts_with("Proved")
            && unstable.err.contains("hurwitz")
    );
    let singular = eig(
        LORENZ,
        "--pencil - --json --method rump",
        "%%MatrixMarket matrix coordinate real general\n3 3 0\n",
    );
    assert!(singular.code == 1 && singular.err.contains("B could not be proved invertible"));
    let symmetric = "%%MatrixMarket matrix array real general\n2 2\n0.1\n0.3\n3e-1\n0.1\n";
    assert!(
        eig("-", "--json", symmetric).report().hermitian
            && !eig("-", "--json --radius 1e-9", symmetric).report().hermitian
    );
    assert!(
        !eig("-", "--json", symmetric.replace("3e-1", "0.30000000000000000000001"))
            .report()
            .hermitian
    );
}
