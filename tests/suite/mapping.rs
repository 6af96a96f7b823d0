//! Maps, against closed forms and against members that faer solves.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use faer::Mat;
use num_traits::Zero;
use proptest::prelude::*;
use radiipol::io::MapReport;
use radiipol::robust::{Map, Outcome, Reason};
use radiipol::{Ball, Complex, Decider, Family, Options, Property};

use crate::support::exact::{Q, decimal};
use crate::support::text::{exact, family, written};
use crate::support::{Random, cases};

/// Far above faer's errors, even at a double eigenvalue.
const SLACK: f64 = 1e-7;

/// Asserts that the boxes do not overlap, and fill the ranges.
pub fn assert_covers(map: &Map, ranges: &[[&str; 2]]) {
    let report = MapReport::new(map);
    let exactly = |sides: &Vec<[String; 2]>| {
        Vec::from_iter(sides.iter().map(|side| side.each_ref().map(|end| decimal(end))))
    };
    let boxes = Vec::from_iter(
        [report.holds, report.fails, report.undecided].iter().flatten().map(exactly),
    );
    let whole = Vec::from_iter(ranges.iter().map(|side| side.map(decimal)));
    let volume = |sides: &Vec<[Q; 2]>| sides.iter().map(|[low, high]| high - low).product::<Q>();
    for (k, sides) in boxes.iter().enumerate() {
        assert!(
            sides.iter().zip(&whole).all(|(side, range)| range[0] <= side[0]
                && side[0] < side[1]
                && side[1] <= range[1])
        );
        let is_apart = |other: &Vec<[Q; 2]>| {
            sides.iter().zip(other).any(|(a, b)| a[1] <= b[0] || b[1] <= a[0])
        };
        assert!(boxes[..k].iter().all(is_apart));
    }
    assert!((boxes.iter().map(volume).sum::<Q>() - volume(&whole)).is_zero());
}

/// The matrices C₀ + x C₁ + y² C₂ + u C₃, with a wide first entry. One case in three is block triangular.
struct Case {
    terms: [Mat<f64>; 4],
    property: Property,
    except: usize,
}

const WIDTH: f64 = 0.0625;

impl Case {
    fn new(random: &mut Random) -> Self {
        let (order, is_reducible) = (1 + random.index(4), random.index(3) == 0);
        let property = [Property::Hurwitz, Property::Schur, Property::Invertible][random.index(3)];
        let shift = if property == Property::Hurwitz { -0.5 } else { 0.0 };
        let terms = [(0.5, shift), (0.75, 0.0), (0.5, 0.0), (0.125, 0.0)].map(|(size, shift)| {
            Mat::from_fn(order, order, |i, j| {
                let entry = size * random.integer(-8, 8) as f64 / 8.0 + shift * f64::from(i == j);
                if is_reducible && j < order / 2 && i >= order / 2 { 0.0 } else { entry }
            })
        });
        let except = if property == Property::Invertible { 0 } else { random.index(order.min(2)) };
        Self { terms, property, except }
    }

    fn family(&self) -> Family {
        let order = self.terms[0].nrows();
        let entries = written(order, order, |i, j| {
            let [c, x, y, u] = self.terms.each_ref().map(|term| term[(i, j)]);
            let wide = if i + j == 0 { format!(" + [-{WIDTH}, {WIDTH}]") } else { String::new() };
            format!("({c}) + ({x})*x + ({y})*y^2 + ({u})*u{wide}")
        });
        family(&format!("x = [-1, 1]; y = [0, 1]; u = [-1, 1]\nA = {entries}"))
    }

    fn member(&self, [x, y, u, wide]: [f64; 4]) -> Mat<f64> {
        let mut member =
            &self.terms[0] + x * &self.terms[1] + y * y * &self.terms[2] + u * &self.terms[3];
        member[(0, 0)] += wide * WIDTH;
        member
    }

    /// By how much the worst member that is found misses the property, at these values of the map.
    fn miss(&self, values: &[f64]) -> f64 {
        let member = |[u, wide, y]: [f64; 3]| {
            self.member([values[0], *values.get(1).unwrap_or(&y), 2.0 * u - 1.0, 2.0 * wide - 1.0])
        };
        let free = 4 - values.len() as u32;
        if self.property == Property::Invertible {
            let [above, below] =
                [1.0, -1.0].map(|sign| largest(free, |point| sign * member(point).determinant()));
            return above.min(below);
        }
        let excess =
            |z: &Complex<f64>| if self.property == Property::Schur { z.norm() - 1.0 } else { z.re };
        largest(free, |point| {
            let mut all = Vec::from_iter(member(point).eigenvalues().unwrap().iter().map(excess));
            all.sort_by(|a, b| b.total_cmp(a));
            all[self.except]
        })
    }
}

/// The largest value on grids in the first `free` axes of the unit cube, each around the best point so far.
fn largest(free: u32, value: impl Fn([f64; 3]) -> f64) -> f64 {
    let mut best = (f64::MIN, [0.5; 3]);
    for (points, step) in
        [(7usize, 1.0 / 6.0), (3, 1.0 / 12.0), (3, 1.0 / 24.0), (3, 1.0 / 48.0), (3, 1.0 / 96.0)]
    {
        let centre = best.1;
        for k in 0..points.pow(free) {
            let offset = |axis: u32| (k / points.pow(axis) % points) as f64 - (points / 2) as f64;
            let point =
                [0, 1, 2].map(|axis| (centre[axis as usize] + step * offset(axis)).clamp(0.0, 1.0));
            best = std::cmp::max_by(best, (value(point), point), |a, b| a.0.total_cmp(&b.0));
        }
    }
    best.0
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn sampled_members_agree_with_every_box(is_flat: bool, seed: u64) {
        let random = &mut Random::new(seed);
        let (case, names) = (Case::new(random), if is_flat { 2 } else { 1 });
        let decider = Decider::new().budget(3000).except(case.except).tolerance(if is_flat { 1.0 / 16.0 } else { 1e-4 });
        let Ok(map) = decider.map::<Ball>(&case.family(), case.property, &["x", "y"][..names]) else {
            // A parameter has no term.
            prop_assert!(case.terms[1..=names].iter().any(|term| term.norm_max() == 0.0));
            return Ok(());
        };
        assert_covers(&map, &[["-1", "1"], ["0", "1"]][..names]);
        // The worst member may lie between those of the grids.
        for (outcome, allowed) in [(Outcome::Holds, f64::MIN..SLACK), (Outcome::Fails, -0.02..f64::MAX)] {
            for sides in map.parts(outcome) {
                for corner in 0..1 << names {
                    let values = Vec::from_iter(sides.iter().enumerate().map(|(k, side)| side[corner >> k & 1]));
                    prop_assert!(allowed.contains(&case.miss(&values)), "{outcome:?} at {values:?}");
                }
            }
        }
        let area = |sides: &Vec<[f64; 2]>| sides.iter().map(|[low, high]| high - low).product::<f64>();
        let undecided = map.parts(Outcome::Undecided).iter().map(area).sum::<f64>() / 2.0;
        prop_assert!(undecided < 0.5, "{map}");
    }
}

/// Asserts the outcomes along one range, and that each undecided gap holds its true edge closely.
fn assert_edges(map: &Map, outcomes: &[Outcome], edges: &[f64]) {
    let mut proved =
        Vec::from_iter([Outcome::Holds, Outcome::Fails].into_iter().flat_map(|outcome| {
            map.parts(outcome).into_iter().map(move |sides| (sides[0], outcome))
        }));
    proved.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    assert_eq!(Vec::from_iter(proved.iter().map(|part| part.1)), outcomes, "{map}");
    let gaps = map.parts(Outcome::Undecided);
    assert_eq!((gaps.len(), map.reason()), (edges.len(), None), "{map}");
    for (gap, edge) in gaps.iter().zip(edges) {
        let [low, high] = gap[0];
        assert!(low <= *edge && *edge <= high && high - low < 1e-6 * edge.abs().max(1e-3), "{map}");
    }
}

#[test]
fn edges_are_found_to_six_digits() {
    use Outcome::{Fails, Holds};
    let map = |family: &Family, property, except| {
        Decider::new().except(except).map::<Ball>(family, property, &["x"]).unwrap()
    };
    let cubic = family("x = [-1, 10]; b = [2, 3]; A = [0, 1, 0; 0, 0, 1; -x, -b, [-2, -1.5]]");
    assert_edges(&map(&cubic, Property::Hurwitz, 0), &[Fails, Holds, Fails], &[0.0, 3.0]);
    let roots = family("x = [-2, 2]; A = [2, 1, x]").roots();
    assert_edges(&map(&roots, Property::Schur, 0), &[Fails, Holds], &[-1.0, 2.0]);
    let singular = family("x = [0, pi]; A = [x, [1, 4]; 1, x]");
    assert_edges(&map(&singular, Property::Invertible, 0), &[Holds, Fails, Holds], &[1.0, 2.0]);
    let definite = family("x = [0, 3]; A = [x, [1, 1.5]; [1, 1.5], 1]").hermitian(true);
    assert_edges(&map(&definite, Property::PositiveDefinite, 0), &[Fails, Holds], &[2.25]);
    let flutter = family("x = [0, 4]; A = [0 0 1 0; 0 0 0 1; -1 x 0 0; -x -4 0 0]");
    assert_edges(&map(&flutter, Property::Imaginary, 0), &[Holds, Fails], &[1.5]);
    assert_edges(&map(&flutter, Property::Hurwitz, 0), &[Fails], &[]);
    let epidemic = family("x = [0, 1]; g = [0.3, 0.4]; A = [-0.1, -x, 0; 0, x - g, 0; 0.1, g, 0]");
    assert_edges(&map(&epidemic, Property::Hurwitz, 1), &[Holds, Fails], &[0.3]);
    assert_edges(&map(&epidemic, Property::Hurwitz, 0), &[Fails], &[]);
    let disc = family("x = [0, 3]; A = [x - 2, 1; 0, -1]").pencil(exact("[1 0; 0 0]")).finite(true);
    assert_edges(&map(&disc, Property::Hurwitz, 0), &[Holds, Fails], &[2.0]);
}

#[test]
fn a_member_that_fails_must_lie_in_its_disc() {
    // The corner of the square around the disc would fail from x = 1 − √½ on.
    let family = family("x = [0, 1]; A = [x - 1, 1 + i; (0 + 0i) ± 0.125, -1]");
    let map =
        Decider::new().tolerance(1e-3).map::<Ball>(&family, Property::Hurwitz, &["x"]).unwrap();
    let ([_, holds], [fails, _]) =
        (map.parts(Outcome::Holds)[0][0], map.parts(Outcome::Fails)[0][0]);
    let edge = 1.0 - 0.125 * 2f64.sqrt();
    assert!(edge - 0.01 < holds && holds <= edge && edge <= fails && fails < edge + 0.01, "{map}");
}

#[test]
fn a_sliver_that_fails_is_in_no_box_that_holds() {
    let sliver =
        family("x = [0, 1]; u = [0, 1]; A = [1e-14 - (x - 0.3)^2 - (u - 0.7)^2, 1; 0, -1]");
    let map = Decider::new().budget(3000).map::<Ball>(&sliver, Property::Hurwitz, &["x"]).unwrap();
    let holds = map.parts(Outcome::Holds);
    assert!(
        holds.iter().all(|sides| sides[0][1] < 0.3 - 9e-8 || sides[0][0] > 0.3 + 9e-8),
        "{map}"
    );
    assert!(holds.iter().map(|sides| sides[0][1] - sides[0][0]).sum::<f64>() > 0.99, "{map}");
}

#[test]
fn a_scheme_that_rests_on_the_boundary_shows_its_limit_within_any_budget() {
    let heat = family("r = [0.1, 1]; t = [0, pi]; G = [1 - 4*r*sin(t/2)^2]");
    let map = Decider::new().map::<Ball>(&heat, Property::Schur, &["r"]).unwrap();
    let fails = map.parts(Outcome::Fails);
    assert!(
        map.reason().is_none() && map.parts(Outcome::Holds).is_empty() && fails.len() == 1,
        "{map}"
    );
    assert!((0.5..0.500_001).contains(&fails[0][0][0]), "{map}");
    let brief = Decider::new().budget(5).map::<Ball>(&heat, Property::Schur, &["r"]).unwrap();
    assert_eq!(brief.reason(), Some(Reason::Budget));
}

const GAINS: &str =
    "p = [0, 4]; d = [0, 2]; m = [1, 1.2]; A = [0, 1, 0; 0, 0, 1; -1/m, -p/m, -d/m]";

#[test]
fn an_interrupted_map_keeps_what_it_has_proved() {
    let flag = Arc::new(AtomicBool::new(false));
    let setter = flag.clone();
    let decider = Decider::new().budget(1000).cancel_on(flag).on_progress(move |progress| {
        setter.store(progress.steps.is_some_and(|(done, _)| done > 100), Ordering::Relaxed);
    });
    let map = decider.map::<Ball>(&family(GAINS), Property::Hurwitz, &["p", "d"]).unwrap();
    assert_eq!(map.reason(), Some(Reason::Cancelled));
    assert!(!map.parts(Outcome::Holds).is_empty() && !map.parts(Outcome::Fails).is_empty());
    assert_covers(&map, &[["0", "4"], ["0", "2"]]);
}

#[test]
fn a_map_of_two_gains_follows_their_hyperbola_on_any_number_of_threads() {
    let [one, two] = [1, 2].map(|threads| {
        let decider = Decider::new().options(&Options::new().threads(threads));
        decider.map::<Ball>(&family(GAINS), Property::Hurwitz, &["d", "p"]).unwrap()
    });
    assert_eq!(MapReport::new(&one), MapReport::new(&two));
    assert!(one.parts(Outcome::Holds).iter().all(|sides| sides[0][0] * sides[1][0] > 1.2));
    assert!(one.parts(Outcome::Fails).iter().all(|sides| sides[0][1] * sides[1][1] <= 1.2));
    assert!(
        one.parts(Outcome::Undecided)
            .iter()
            .all(|sides| (sides[0][0] * sides[1][0] - 1.2).abs() < 0.1)
    );
}

#[cfg(feature = "cli")]
#[test]
fn the_command_draws_a_map_and_refuses_other_names() {
    let run = |line: &str| {
        crate::support::process::pipe(
            env!("CARGO_BIN_EXE_radiipol"),
            &Vec::from_iter(line.split(' ')),
            GAINS.as_bytes(),
        )
    };
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("map.svg");
    let drawn = run(&format!("map hurwitz - --over p --param d=1 --plot {}", file.display()));
    assert!(drawn.code == 0 && drawn.out.contains("holds      for p from 1.2000"), "{}", drawn.out);
    let svg = std::fs::read_to_string(&file).unwrap();
    assert!(svg.contains("#1F66AC") && svg.contains("#B2182B"));
    run("map hurwitz - --over k").refuses(&["\"k\" is no parameter", "d, m, p"]);
    run("map hurwitz - --over p,p").refuses(&["twice"]);
    run("map hurwitz - --over p,d,m").refuses(&["one or two"]);
    run("map hurwitz - --over p --tolerance 0").refuses(&["tolerance"]);
}
