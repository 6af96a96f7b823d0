//! Whether `decide` and `range` are useful on generated models of the kinds that people bring.

use radiipol::io::{DecisionReport, RangeReport};
use radiipol::robust::{Decision, Outcome, Piece, Quantity, Range, ShortfallCause};
use radiipol::{Ball, Decider, Family, Property, range};

use crate::support::Random;

fn family(
    order: usize,
    definitions: &str,
    mut entry: impl FnMut(usize, usize) -> String,
) -> Family {
    let mut row = |i| Vec::from_iter((0..order).map(|j| entry(i, j))).join(", ");
    let rows = Vec::from_iter((0..order).map(&mut row)).join(";\n");
    format!("{definitions}\nA = [{rows}]").parse().unwrap()
}

fn stability(family: &Family, boxes: u64) -> Decision {
    Decider::new().budget(boxes).decide::<Ball>(family, Property::Hurwitz).unwrap()
}

/// Unequal masses, springs and dampers in a row. It is stable if c is positive.
fn chain(masses: usize, damping: &str, seed: u64) -> Family {
    let random = &mut Random::new(seed);
    let [springs, dampers, weights] = ["k", "c", "m"].map(|name| {
        Vec::from_iter((0..=masses).map(|_| format!("{}*{name}/100", random.integer(50, 150))))
    });
    family(2 * masses, &format!("k = [0.8, 1.2]; m = [0.9, 1.1]; c = {damping}"), |i, j| {
        let Some(i) = i.checked_sub(masses) else { return u8::from(j == i + masses).to_string() };
        let (links, j) = (if j < masses { &springs } else { &dampers }, j % masses);
        match i.abs_diff(j) {
            0 => format!("-({}+{})/({})", links[i], links[i + 1], weights[i]),
            1 => format!("{}/({})", links[i.max(j)], weights[i]),
            _ => "0".into(),
        }
    })
}

#[test]
fn lightly_damped_chains_hold_in_few_boxes() {
    for (seed, masses) in [(1, 13), (2, 20), (3, 30)] {
        assert_eq!(stability(&chain(masses, "[0.05, 0.1]", seed), 100).outcome(), Outcome::Holds);
    }
    assert_eq!(stability(&chain(13, "[-1e-7, 0.1]", 1), 100).outcome(), Outcome::Fails);
}

/// Shuffled modes with damping ratios from 1e-6, each of which drives the next. That with the number
/// `unstable` has some members with negative damping.
fn modes(count: usize, unstable: usize) -> Family {
    let shuffled = |k: usize| (7 * k + 3) % (2 * count);
    family(2 * count, "", |i, j| {
        let (i, j) = (shuffled(i), shuffled(j));
        let (frequency, ratio) = ((1 + i / 4) as f64, 0.1f64.powi(2 + (i / 2 % 5) as i32));
        let (value, width) = match (i / 2 == j / 2, i % 2, j % 2) {
            (true, 0, 1) => (1.0, 0.2),
            (true, 1, 0) => (-frequency * frequency, 0.2),
            (true, 1, 1) => {
                (-2.0 * ratio * frequency, if i / 2 == unstable { 1.000_001 } else { 0.2 })
            }
            _ => (f64::from(i == j + 3 && j % 2 == 0), 0.5),
        };
        format!("{value} ± {}", value.abs() * width)
    })
}

#[test]
fn modes_are_decided_block_by_block() {
    assert_eq!(stability(&modes(40, 40), 10).outcome(), Outcome::Holds);
    assert_eq!(stability(&modes(40, 30), 2000).outcome(), Outcome::Fails);
    let decider = Decider::new().budget(500).margin(true);
    let decision = decider.decide::<Ball>(&modes(6, 6), Property::Hurwitz).unwrap();
    let margin = decision.margin().unwrap();
    assert!(
        4.99 < margin.lower() && margin.lower() < 5.0 && margin.upper() < Some(5.001),
        "{decision}"
    );
}

fn assert_close(range: Range, truth: [f64; 2], tolerance: f64) {
    let ([low, high], [inner_low, inner_high]) = (range.outer(), range.inner());
    let slack = 1e-12 * truth[0].abs().max(truth[1].abs());
    assert!(low <= truth[0] && truth[0] <= inner_low + slack, "{range:?} {truth:?}");
    assert!(inner_high - slack <= truth[1] && truth[1] <= high, "{range:?} {truth:?}");
    assert!(inner_low - low <= tolerance * truth[0].abs(), "{range:?} {truth:?}");
    assert!(high - inner_high <= tolerance * truth[1].abs(), "{range:?} {truth:?}");
}

/// Two double bands ± |d|, where |d|² = m² + 2 + 2 m (cos x + cos y) + 2 cos x cos y. For m > 2, |d| runs
/// from m − 2 to m + 2.
fn dirac(mass: &str) -> Family {
    let text = format!(
        "x = [-pi, pi]; y = [-3, 3.3]; a = {mass} + cos(x) + cos(y); b = sin(x); c = sin(y)
        H = [a, 0, 0, b - i*c; 0, a, b + i*c, 0; 0, b - i*c, -a, 0; b + i*c, 0, 0, -a]"
    );
    text.parse::<Family>().unwrap().hermitian(true)
}

#[test]
fn a_narrow_gap_between_double_bands_is_found() {
    let ranges = Decider::new().budget(8000).range::<Ball>(&dirac("2.02")).unwrap();
    for (k, range) in ranges.ordered().unwrap().iter().enumerate() {
        assert_close(*range, if k < 2 { [-4.02, -0.02] } else { [0.02, 4.02] }, 1e-3);
    }
    let hurried = Decider::new()
        .budget(2 * ranges.boxes())
        .tolerance(1e-10)
        .range::<Ball>(&dirac("2.02"))
        .unwrap();
    assert_close(hurried.ordered().unwrap()[1], [-4.02, -0.02], 1e-3);
    let invertible = |mass| {
        Decider::new().budget(600).decide::<Ball>(&dirac(mass), Property::Invertible).unwrap()
    };
    assert_eq!(invertible("2.02").outcome(), Outcome::Holds);
    assert_ne!(invertible("2").outcome(), Outcome::Holds);
}

/// The eigenvalues are −10⁵ q, and a + 2 √q − q, which is largest at q = 1. A shear hides them.
fn stiff(a: &str) -> Family {
    let text = format!(
        "q = [0.01, 1e4]; s = {a} + 2*sqrt(q) - q; f = -1e5*q; A = [2*s - f, f - s; 2*s - 2*f, 2*f - s]"
    );
    text.parse().unwrap()
}

#[test]
fn fast_modes_do_not_hide_a_slow_one() {
    assert_close(range(&stiff("-1.25")).unwrap().real_parts(), [-1e9, -0.25], 1e-3);
}

#[test]
fn a_range_is_refined_to_its_tolerance_and_names_its_members() {
    let family: Family = "t = [0, 3]; A = [sin(t) - 2, 1; -1, sin(t) - 2]".parse().unwrap();
    let ranges = Decider::new().tolerance(1e-9).range::<Ball>(&family).unwrap();
    assert_close(ranges.real_parts(), [-2.0, -1.0], 1e-9);
    for (member, inner) in
        ranges.reached_by(Quantity::RealParts).into_iter().zip(ranges.real_parts().inner())
    {
        let member: Family = member.unwrap().to_string().parse().unwrap();
        assert!((member.eig().unwrap().regions()[0].hull().centre().re - inner).abs() < 1e-12);
    }
    assert!(ranges.is_within_tolerance() && ranges.to_string().contains("t = 1.5708"), "{ranges}");
    let rough = Decider::new().budget(2).tolerance(1e-9).range::<Ball>(&family).unwrap();
    assert!(!rough.is_within_tolerance() && rough.to_string().contains("more than the tolerance"));
    let report = RangeReport::new(&ranges);
    assert_eq!(
        report.real_parts.reached_by[0].as_ref().unwrap().parameters.as_ref().unwrap()["t"],
        "0"
    );
    assert!(ranges.reached_by(Quantity::Ordered(0)).iter().all(Option::is_none));
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let error = Decider::new().tolerance(tolerance).range::<Ball>(&family).unwrap_err();
        assert!(error.to_string().contains("tolerance"));
    }
}

/// A random matrix whose rightmost eigenvalues are a complex pair, with every entry wide.
fn dense(order: usize, radius: f64, seed: u64) -> Family {
    let random = &mut Random::new(seed);
    family(order, "", |i, j| {
        let turn = if i / 2 == j / 2 { (1 + i / 2) as f64 * (j as f64 - i as f64) } else { 0.0 };
        format!("{} ± {radius}", turn + 0.3 * random.uniform() - f64::from(i == j))
    })
}

/// Seven pairs are about equally critical, which is the hardest case. It needs a tilt.
#[test]
fn one_box_proves_most_of_the_margin_of_a_dense_matrix() {
    let decider = Decider::new().budget(14).margin(true);
    let decision = decider.decide::<Ball>(&dense(14, 0.02, 1), Property::Hurwitz).unwrap();
    let margin = decision.margin().unwrap();
    assert!(margin.lower() > 0.73 * margin.upper().unwrap(), "{decision}");
}

#[test]
fn an_end_at_a_vertex_takes_few_boxes() {
    let ranges =
        Decider::new().budget(1500).tolerance(1e-6).range::<Ball>(&dense(4, 0.02, 1)).unwrap();
    for range in [ranges.real_parts(), ranges.imaginary_parts()] {
        assert!(range.outer()[1] - range.inner()[1] < 1e-5, "{ranges}");
    }
}

#[test]
fn an_undecided_answer_says_where_why_and_whether_more_work_helps() {
    // The damping vanishes at an irrational t, so no member can be shown to fail.
    let touching: Family = "t = [1, 2]; k = [1, 2]; A = [0, 1; -k, -(t^2 - 2)^2]".parse().unwrap();
    let decision = stability(&touching, 3000);
    let shortfall = decision.shortfall().unwrap();
    assert_eq!((shortfall.cause, shortfall.more_work_helps), (ShortfallCause::Boundary, false));
    let [low, high] = shortfall.within["t"].each_ref().map(|end| end.parse::<f64>().unwrap());
    assert!(1.41 < low && low <= 2f64.sqrt() && 2f64.sqrt() <= high && high < 1.42, "{decision}");
    assert!(
        !shortfall.within.contains_key("k") && decision.to_string().contains("where t is in [1.41")
    );

    let chain = chain(13, "[0.05, 0.1]", 1);
    let shortfall = stability(&chain, 3).shortfall().unwrap().clone();
    assert_eq!((shortfall.cause, shortfall.more_work_helps), (ShortfallCause::Width, true));
    assert!(stability(&chain, 10 * shortfall.boxes_needed.unwrap()).shortfall().is_none());

    let stiff: Family = "k = [1, 2]; A = [0, 1, 0; -k, -0.01/k, 0; 0, 0, -1e10]".parse().unwrap();
    assert!(stability(&stiff, 0).shortfall().unwrap().more_work_helps);
    let singular = "[-1 0; 0 [1, 2]]"
        .parse::<Family>()
        .unwrap()
        .pencil(radiipol::io::Reader::new().read_bytes(b"[1 0; 0 0]").unwrap());
    assert_eq!(
        stability(&singular, 1000).shortfall().map(|found| found.more_work_helps),
        Some(false)
    );
    assert!(stability(&chain, 0).shortfall().unwrap().within.is_empty());

    let pieces =
        Decider::new().split_into(&touching, Property::Hurwitz, &Piece::whole(), 4, 0..4).unwrap();
    let report = |piece| {
        let decider = Decider::new().budget(1000).piece(piece);
        DecisionReport::new(&decider.decide::<Ball>(&touching, Property::Hurwitz).unwrap())
    };
    let reports = Vec::from_iter(pieces.into_iter().map(report));
    assert!(
        DecisionReport::join(&reports).unwrap().shortfall.unwrap().within["t"][0]
            .starts_with("1.41")
    );
    assert!(DecisionReport::join(&reports[1..]).unwrap().shortfall.is_none());
}
