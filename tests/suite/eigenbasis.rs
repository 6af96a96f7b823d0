//! The default method on simple eigenvalues.

use proptest::prelude::*;
use radiipol::{Ball, Complex, Field, Matrix, Solver, Spectrum, eig};

use crate::support::exact::{decimal, holds, holds_direction, region_holds};
use crate::support::planted::{Gaussian, Planted};
use crate::support::{Binary64, Random, cases, matrix, refine};

fn isolate<S: Binary64>(planted: &Planted, plain: bool) -> Spectrum {
    let spectrum = Solver::new().plain_products(plain).solve(&planted.matrix::<S>()).unwrap();
    planted.check(&spectrum);
    assert!(
        spectrum.is_isolated()
            && spectrum.regions().iter().all(|region| region.eigenvector().is_some())
    );
    spectrum
}

/// Pushes each eigenvalue as far as a vertex can, in each direction that it can move in, and
/// returns the least share of a real eigenvalue's radius that the vertices attain.
pub fn push_to_vertices<S: Binary64>(seed: u64, order: usize, complex: bool, width: f64) -> f64 {
    let mut random = Random::new(seed);
    // On a grid of 2⁻⁴⁰, the vertices are doubles.
    let snap = |x: f64| (x * 2f64.powi(40)).round() / 2f64.powi(40);
    let midpoint = random.matrix(order, complex).map(|z| Complex::new(snap(z.re), snap(z.im)));
    let radius = Matrix::from_fn(order, order, |_, _| snap(random.uniform().abs() * width));
    let field = if complex { Field::Complex } else { Field::Real };
    let spectrum =
        eig(&Matrix::<S>::from_midpoint_radius(&midpoint, &radius, field).unwrap()).unwrap();
    assert!(spectrum.is_isolated());
    let (values, right, left) = refine::approximate(&midpoint);
    let mut least = 1.0f64;
    for (k, value) in values.iter().enumerate() {
        let distance = |region: &&radiipol::Region| (region.hull().centre() - value).norm();
        let region =
            spectrum.regions().iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
        let directions = [1.0.into(), (-1.0).into(), Complex::i(), -Complex::<f64>::i()];
        for direction in directions.into_iter().take(if region.is_real() { 2 } else { 4 }) {
            let vertex = Matrix::from_fn(order, order, |i, j| {
                let slope = left[(k, i)] * right[(j, k)] * direction;
                let corner =
                    Complex::new(slope.re.signum(), if complex { -slope.im.signum() } else { 0.0 });
                midpoint[(i, j)] + corner * radius[(i, j)]
            });
            let (pushed, vector) = refine::eigenpair(&vertex, *value);
            assert!(
                region_holds(region, &pushed)
                    && holds_direction(region.eigenvector().unwrap(), &vector)
            );
            if region.is_real() {
                let moved = num_traits::ToPrimitive::to_f64(&pushed.re).unwrap()
                    - region.hull().centre().re;
                least = least.min(moved.abs() / region.hull().radius());
            }
        }
    }
    least
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn backends_isolate_planted_spectra_and_agree(seed: u64, order in 1..9i64, complex: bool, plain: bool) {
        let mut random = Random::new(seed);
        let blocks: Vec<_> = (0..order).map(|k| (Gaussian::new(2 * k - 5, random.integer(0, 2)), 1)).collect();
        let jordan = if complex { Planted::jordan(&blocks) } else { Planted::real_jordan(&blocks) };
        let planted = jordan.hide(4 * order as usize, complex, &mut random);
        let spectra = each_backend!(isolate(&planted, plain));
        #[cfg(feature = "many-digits")]
        {
            let digits = Solver::new().plain_products(plain).solve(&crate::many_digits::lift(&planted.matrix(), 100)).unwrap();
            planted.check(&digits);
            let agrees = |region: &radiipol::Region<_>| spectra[0].regions().iter().any(|other| !other.hull().is_certainly_disjoint(&region.hull().to_binary64()));
            prop_assert!(digits.is_isolated() && digits.regions().iter().all(agrees));
        }
        for value in planted.exact_values() {
            let found = spectra.each_ref().map(|s| s.regions().iter().find(|r| region_holds(r, &value)).unwrap());
            prop_assert!(found.iter().all(|region| !region.hull().is_certainly_disjoint(&found[0].hull())));
            let is_real = num_traits::Zero::is_zero(&value.im);
            prop_assert!(complex || found.iter().all(|region| region.is_real() == is_real));
        }
    }
}

#[test]
fn the_furthest_vertices_stay_inside() {
    for (seed, order, complex, width) in [
        (1, 2, false, 1e-2),
        (2, 3, true, 1e-3),
        (3, 5, false, 2e-4),
        (4, 4, true, 1e-7),
        (5, 7, false, 1e-5),
    ] {
        let shares = each_backend!(push_to_vertices(seed, order, complex, width));
        assert!(shares.iter().all(|share| *share > 0.5), "{shares:?}");
    }
}

fn smallest_orders<S: Binary64>() {
    let empty = eig(&Matrix::<S>::identity(0)).unwrap();
    assert!(empty.is_complete() && empty.regions().is_empty());
    let one = eig(&matrix::<S>("0.1")).unwrap();
    let region = &one.regions()[0];
    assert!(one.is_isolated() && region.is_real() && holds(&region.hull(), &decimal("0.1").into()));
    assert!(region.hull().radius() < 1e-16);
    assert_eq!(region.eigenvector().unwrap(), [radiipol::RigorousScalar::exact(1.0)] as [Ball; 1]);
}

#[test]
fn orders_zero_and_one_work() {
    each_backend!(smallest_orders());
}

#[test]
fn balancing_recovers_a_graded_matrix() {
    let blocks: Vec<_> = (0..8).map(|k| (Gaussian::from(k - 3), 1)).collect();
    let mut planted = Planted::jordan(&blocks).hide(60, false, &mut Random::new(1));
    planted.grades = (0..8).map(|k| 100 * k).collect();
    let spectrum = isolate::<Ball>(&planted, false);
    assert!(spectrum.regions().iter().all(|region| region.hull().radius() < 1e-12));
}

#[test]
fn complex_members_are_not_called_real() {
    let spectrum = eig(&matrix::<Ball>("1 0; 0 2").widen("1e-3", Field::Complex).unwrap()).unwrap();
    assert!(spectrum.is_isolated() && !spectrum.regions().iter().any(radiipol::Region::is_real));
}
