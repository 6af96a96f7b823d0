//! `decide` and `range` on planted families, whose answers are known in closed form.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use proptest::prelude::*;
use radiipol::io::{DecisionReport, Reader};
use radiipol::robust::{Decision, Outcome, Piece, Range, Reason};
use radiipol::{Ball, Decider, Family, Matrix, Options, Property, RigorousScalar, decide, range};

use crate::support::exact::decimal;
use crate::support::{Random, cases};

fn family(text: &str) -> Family {
    text.parse().unwrap()
}

fn quick(text: &str, property: Property) -> Decision {
    Decider::new().budget(400).decide::<Ball>(&family(text), property).unwrap()
}

/// With t for minus the first entry, its Hurwitz determinant is (t − `centre` / 100)² − `depth` / 1e20.
/// Its other Hurwitz conditions hold for t from 1 to 4. So it fails only inside that edge.
fn dip(centre: i128, depth: i128) -> String {
    let corner = (centre * centre + 200 * centre - 190_000) * 10i128.pow(16) - depth;
    format!("[[-4,-1], {corner}e-20, {}e-2; 0, 0, 1; 1, -20, -1]", 100 + 2 * centre)
}

/// The largest real part is `excess`, where all three imaginary parts agree, and less elsewhere.
fn resonance(frequency: f64, excess: f64) -> String {
    let re = excess - 2.0;
    format!("[{re}+{frequency}i, 1, 1; 1, {re}+[0,1]i, 1; 1, 1, {re}+[-0.5,2]i]")
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn a_failure_inside_an_edge_is_found(centre in 120i128..380, power in 8u32..18) {
        let decision = quick(&dip(centre, 10i128.pow(power)), Property::Hurwitz);
        prop_assert_eq!(decision.outcome(), Outcome::Fails);
        let rows = DecisionReport::new(&decision).witness.unwrap().matrix.unwrap();
        let offset = decimal(&rows[0][0]) + decimal(&format!("{centre}e-2"));
        let depth = decimal(&format!("1e{}", power as i32 - 20));
        prop_assert!(&offset * &offset <= depth);
        prop_assert_eq!(quick(&dip(centre, -10i128.pow(17)), Property::Hurwitz).outcome(), Outcome::Holds);
    }

    #[test]
    fn a_sliver_or_a_single_point_never_holds(centre in 120i128..380, is_point: bool) {
        // A depth of 25 makes it 1e-9 wide.
        let text = dip(centre, if is_point { 0 } else { 25 });
        prop_assert_ne!(quick(&text, Property::Hurwitz).outcome(), Outcome::Holds);
    }

    #[test]
    fn a_failure_inside_a_face_never_holds(frequency in 0.1..0.9, power in 8i32..50) {
        let outcome = quick(&resonance(frequency, 0.5f64.powi(power)), Property::Hurwitz).outcome();
        prop_assert!(outcome == Outcome::Fails || (outcome == Outcome::Undecided && power > 30));
        prop_assert_eq!(quick(&resonance(frequency, -0.05), Property::Hurwitz).outcome(), Outcome::Holds);
        let singular = format!("[[0,1]+[0,2]i, {frequency}+0.3i; 1, 1]");
        prop_assert_eq!(quick(&singular, Property::Invertible).outcome(), Outcome::Fails);
    }
}

/// Yedavalli's example, whose published margin is 1/3.
fn margin_of_a_third<S: RigorousScalar>(plain: bool) {
    let decider = Decider::new().margin(true).options(&Options::new().plain_products(plain));
    let wide = family("[-3 -2; 1 0]").widen("1").unwrap();
    let decision = decider.decide::<S>(&wide, Property::Hurwitz).unwrap();
    let margin = decision.margin().unwrap();
    assert!((0.333..1.0 / 3.0).contains(&margin.lower()));
    assert!((1.0 / 3.0..0.3334).contains(&margin.upper().unwrap()));
    assert_eq!(decision.outcome(), Outcome::Fails);
}

#[test]
fn every_backend_brackets_a_margin() {
    each_backend!(margin_of_a_third(false));
    each_backend!(margin_of_a_third(true));
    #[cfg(feature = "many-digits")]
    margin_of_a_third::<radiipol::BigBall>(false);
}

#[test]
fn a_question_that_a_covering_would_not_answer_is_refused() {
    // Its eigenvalues are 1 ± i.
    let indefinite =
        family("[1 1; 1 -1]").pencil(Reader::new().read_bytes(b"[1 0; 0 -1]").unwrap());
    assert!(decide(&indefinite.hermitian(true), Property::PositiveDefinite).is_err());
    let off_centre = family("[2 [0,2]; [-1,1] 2]").hermitian(true);
    assert_eq!(decide(&off_centre, Property::PositiveDefinite).unwrap().outcome(), Outcome::Holds);
    assert!(
        Decider::new()
            .margin(true)
            .decide::<Ball>(&off_centre, Property::PositiveDefinite)
            .is_err()
    );
}

#[test]
#[cfg(feature = "many-digits")]
fn a_piece_is_the_same_set_at_every_precision() {
    // The determinant is the unknown, and the last quarter of its range starts at 0.
    let (complex, property) = (family("[[-3,1]+1i, 1i; 1, 1]"), Property::Invertible);
    let upper = |piece: Piece| {
        Decider::new().split(&complex, property, &piece).unwrap().unwrap()[1].clone()
    };
    let decider = Decider::new().budget(200).piece(upper(upper(Piece::whole())));
    let decision = decider
        .precision(radiipol::Precision::new(256).unwrap())
        .decide::<radiipol::BigBall>(&complex, property);
    assert_ne!(decision.unwrap().outcome(), Outcome::Holds);
}

#[test]
fn cancellation_in_the_inverse_is_used() {
    // For the Hadamard matrix H of order 16, H⁻¹ = H / 16, and the largest yᵀ H z over signs is 64. So
    // the margin is 1/4, where |H⁻¹| shows only 1/16.
    let row = |i: u32| {
        Vec::from_iter(
            (0..16).map(|j| if (i & j).count_ones().is_multiple_of(2) { "1" } else { "-1" }),
        )
        .join(" ")
    };
    let hadamard = family(&format!("[{}]", Vec::from_iter((0..16).map(row)).join("; ")));
    let outcome = |radius| {
        let wide = hadamard.clone().widen(radius).unwrap();
        Decider::new().budget(1).decide::<Ball>(&wide, Property::Invertible).unwrap().outcome()
    };
    assert_eq!(outcome("0.24"), Outcome::Holds);
    assert_ne!(outcome("0.25"), Outcome::Holds);
}

#[test]
fn a_witness_lies_in_the_input_as_written() {
    // The doubles around this input hold a singular matrix, and the input does not.
    let near = quick("[[0.10000000000000000001, 1], 0.1; 1, 1]", Property::Invertible);
    assert_ne!(near.outcome(), Outcome::Fails);
    let touching = quick("[[0.1, 1], 0.1; 1, 1]", Property::Invertible);
    assert_eq!(
        touching.witness().unwrap().member().unwrap().to_string(),
        "A = [0.1, 0.1;\n     1, 1]"
    );
    let crossing = quick("[[0, 1], 1; 1, 7]", Property::Invertible);
    assert_eq!(crossing.outcome(), Outcome::Fails);
}

#[test]
fn hermitian_members_and_pencils_are_decided() {
    let outcome = |family: &Family, property| decide(family, property).unwrap().outcome();
    let gram = |entry| family(&format!("[1, {entry}; {entry}, 1]")).hermitian(true);
    assert_eq!(outcome(&gram("[-0.99,0.99]"), Property::PositiveDefinite), Outcome::Holds);
    assert_eq!(outcome(&gram("[-0.5,1]"), Property::PositiveDefinite), Outcome::Fails);
    assert!(decide(&gram("[0,1]").hermitian(false), Property::PositiveDefinite).is_err());
    let over = |b: &str| {
        family("[[0.5,0.9], 5; 0, -0.5]").pencil(Reader::new().read_bytes(b.as_bytes()).unwrap())
    };
    assert_eq!(outcome(&over("[[0.91,2], 0; 0, 1]"), Property::Schur), Outcome::Holds);
    assert_eq!(outcome(&over("[[0.89,2], 0; 0, 1]"), Property::Schur), Outcome::Fails);
    // It fails only near the corner where B is indefinite.
    let masses = Reader::new().read_bytes(b"[2 0; 0 1]").unwrap();
    let frame = family("[6 -2; -2 4]").pencil(masses).hermitian(true).widen("0.8").unwrap();
    assert_eq!(outcome(&frame, Property::PositiveDefinite), Outcome::Fails);
    assert_ne!(outcome(&over("[[-2,0], 0; 0, 1]"), Property::Hurwitz), Outcome::Holds);
}

#[test]
fn a_single_matrix_has_the_largest_margin_or_none() {
    for (text, lower, upper) in [
        ("[0 1; -1 -2]", 1e12, None),
        ("[0 1; -1 -1e-20]", 1e12, None),
        ("[0 1; -1 0]", 0.0, Some(0.0)),
    ] {
        let decision =
            Decider::new().margin(true).decide::<Ball>(&family(text), Property::Hurwitz).unwrap();
        assert_eq!(
            decision.margin().map(|margin| (margin.lower(), margin.upper())),
            Some((lower, upper))
        );
    }
}

/// The second difference of order n has the least eigenvalue 2 − 2 cos(π / (n + 1)).
#[test]
fn one_factorisation_decides_a_definite_matrix_and_nothing_else() {
    let chain = |order: usize, diagonal: &str| {
        let entry = |i: usize, j: usize| *[diagonal, "-1"].get(i.abs_diff(j)).unwrap_or(&"0");
        family(&Matrix::from_fn(order, order, entry).to_string())
    };
    let decide = |family: &Family| {
        Decider::new().budget(50).decide::<Ball>(family, Property::PositiveDefinite)
    };
    // At order 40 that is 0.00586839…, and a radius on every entry can take about 33 times itself.
    let widened = |radius| chain(40, "2").widen(radius).unwrap();
    for holding in [chain(40, "1.9941317"), widened("1e-4").hermitian(true)] {
        let decision = decide(&holding).unwrap();
        assert_eq!((decision.outcome(), decision.boxes()), (Outcome::Holds, 1));
    }
    for failing in [chain(40, "1.9941316"), chain(2, "1"), widened("2e-4").hermitian(true)] {
        assert_eq!(decide(&failing).unwrap().outcome(), Outcome::Fails);
    }
    let negative = Reader::new().read_bytes(b"[-1 0; 0 -1]").unwrap();
    assert_eq!(decide(&chain(2, "2").pencil(negative)).unwrap().outcome(), Outcome::Fails);
    assert!(decide(&widened("1e-9")).is_err() && decide(&family("[2 1; 0 2]")).is_err());
}

/// The inner bounds are within the truth and the outer ones around it, all to 1% of its width.
fn assert_sharp(range: Range, [low, high]: [f64; 2]) {
    let (outer, inner, slack) = (range.outer(), range.inner(), 0.01 * (high - low));
    let ordered = [
        low - slack,
        outer[0],
        low,
        inner[0],
        low + slack,
        high - slack,
        inner[1],
        high,
        outer[1],
        high + slack,
    ];
    assert!(ordered.is_sorted(), "{range:?}");
}

#[test]
fn ranges_are_sharp_from_both_sides() {
    // The roots of λ² + c λ + k, for c from 2 to 4 and k from 5 to 10.
    let spring = range(&family("[0 1; [-10,-5] [-4,-2]]")).unwrap();
    assert_sharp(spring.real_parts(), [-2.0, -1.0]);
    assert_sharp(spring.imaginary_parts(), [-3.0, 3.0]);
    // (1 ± b) / m, for b from −0.5 to 0.25 and m from 1 to 2.
    let masses = Reader::new().read_bytes(b"[[1,2] 0; 0 [1,2]]").unwrap();
    let coupled = family("[1 [-0.5,0.25]; [-0.5,0.25] 1]").pencil(masses).hermitian(true);
    let ranges = range(&coupled).unwrap();
    assert_sharp(ranges.ordered().unwrap()[0], [0.25, 1.0]);
    assert_sharp(ranges.ordered().unwrap()[1], [0.5, 1.5]);
}

/// A stable matrix with every entry wide.
fn random_family(order: usize, seed: u64) -> Family {
    let mut random = Random::new(seed);
    let mut entry = |i, j| format!("{:.3}", random.uniform() - if i == j { 2.5 } else { 0.0 });
    let rows = (0..order).map(|i| Vec::from_iter((0..order).map(|j| entry(i, j))).join(" "));
    family(&format!("[{}]", Vec::from_iter(rows).join("; "))).widen("0.1").unwrap()
}

#[test]
fn the_number_of_threads_changes_no_answer() {
    let report = |threads| {
        let decider =
            Decider::new().margin(true).budget(1500).options(&Options::new().threads(threads));
        DecisionReport::new(
            &decider.decide::<Ball>(&random_family(5, 3), Property::Hurwitz).unwrap(),
        )
    };
    assert_eq!(report(1), report(3));
}

#[test]
fn a_matrix_too_large_to_search_is_tested_once() {
    // The Metzler matrix is stable up to a radius of 1/640.
    let outcome = |diagonal: &str, radius| {
        let row =
            |i| Vec::from_iter((0..640).map(|j| if i == j { diagonal } else { "0" })).join(" ");
        let wide = family(&Vec::from_iter((0..640).map(row)).join("\n")).widen(radius).unwrap();
        let decision = decide(&wide, Property::Hurwitz).unwrap();
        (decision.outcome(), decision.boxes())
    };
    assert_eq!(outcome("-1", "0.00156"), (Outcome::Holds, 1));
    assert_eq!(outcome("-1", "0.00157"), (Outcome::Undecided, 1));
    assert_eq!(outcome("1", "1e-6"), (Outcome::Fails, 1));
}

#[test]
fn an_undecided_answer_has_its_reason() {
    let hard = family(&dip(200, -10i128.pow(12)));
    let by = |decider: Decider| decider.decide::<Ball>(&hard, Property::Hurwitz).unwrap();
    let short = by(Decider::new().budget(12));
    assert_eq!((short.reason(), short.boxes()), (Some(Reason::Budget), 12));
    assert!(0.0 < short.covered() && short.covered() < 1.0);
    let cancelled = by(Decider::new().cancel_on(Arc::new(AtomicBool::new(true))));
    assert_eq!((cancelled.reason(), cancelled.boxes()), (Some(Reason::Cancelled), 0));
    assert_eq!(by(Decider::new()).outcome(), Outcome::Holds);
}

#[test]
fn pieces_hold_together_only_if_they_cover_one_box() {
    let reports = |family: &Family| {
        let halves =
            Decider::new().split(family, Property::Hurwitz, &Piece::whole()).unwrap().unwrap();
        halves.map(|piece| {
            DecisionReport::new(
                &Decider::new().piece(piece).decide::<Ball>(family, Property::Hurwitz).unwrap(),
            )
        })
    };
    let (first, other) = (reports(&random_family(3, 1)), reports(&random_family(3, 2)));
    assert_eq!(DecisionReport::join(&first).unwrap().outcome, Outcome::Holds);
    let half = DecisionReport::join(&[first[0].clone(), first[0].clone()]).unwrap();
    assert_eq!((half.reason, half.covered.as_deref()), (Some(Reason::Pieces), Some("0.5")));
    assert!(DecisionReport::join(&[first[0].clone(), other[1].clone()]).is_err());
}

#[test]
fn joined_pieces_count_what_the_undecided_ones_cover() {
    let family = family(
        "x = [0, 3]; y = [0, 3]; A = [x^4*(sin(x + y) - sin(x)*cos(y) - cos(x)*sin(y)) - 0.01]",
    );
    let decider = Decider::new().budget(1000);
    let halves = decider.split(&family, Property::Hurwitz, &Piece::whole()).unwrap().unwrap();
    let [low, high, whole] = [halves[0].clone(), halves[1].clone(), Piece::whole()].map(|piece| {
        decider.clone().piece(piece).decide::<Ball>(&family, Property::Hurwitz).unwrap()
    });
    assert!(low.reason().is_some() && low.covered() > 0.0 && whole.covered() > 0.0);
    let joined =
        DecisionReport::join(&[&whole, &low, &high, &low].map(DecisionReport::new)).unwrap();
    let covered: f64 = joined.covered.unwrap().parse().unwrap();
    assert!((covered - (low.covered() + high.covered()) / 2.0).abs() < 1e-4);
}

fn margin_of(text: &str) -> Decision {
    Decider::new().margin(true).decide::<Ball>(&family(text), Property::Hurwitz).unwrap()
}

#[test]
fn a_margin_reaches_the_end_of_a_domain() {
    for (text, end) in [
        ("g = [3, 5]; A = [-2 - sqrt(g), 1; 0, -3]", 4.0),
        ("g = [3, 5]; A = [-2 - 1/g^2, 1; 0, -3]", 4.0),
        ("g = [3, 5]; A = [-2 - log(g)^2 + i, 1; -1, -3]", 4.0),
        ("g = [3, 5]; h = [1, 2]; A = [-2 - sqrt(g), 1; [-1, 0], -3 - 1/(h*g)^2]", 3.0),
        ("[-1 - sqrt([1, 2])]", 3.0),
        ("g = [0, 1]; A = [-1 - sqrt(g)]", 1.0),
    ] {
        let decision = margin_of(text);
        let margin = decision.margin().unwrap();
        assert!((0.999 * end..=end).contains(&margin.lower()), "{decision}");
        assert!(margin.upper().is_none() && decision.boxes() < 100, "{decision}");
        assert!(decision.to_string().contains(&format!("Near the factor {end}, an expression")));
    }
}

#[test]
fn a_failure_behind_a_pole_is_still_found() {
    let decision = margin_of("g = [3, 5]; A = [-2 - 1/g, 1; 0, -3]");
    let margin = decision.margin().unwrap();
    assert!(margin.lower() > 3.999 && margin.upper().unwrap() < 4.001, "{decision}");
    assert!(!decision.to_string().contains("pole"));
}

/// Every member is stable, but one box proves it only up to a factor of about 100.
#[test]
fn a_margin_grows_where_nothing_fails() {
    let turning = family("k = [-0.01, 0.01]; A = [-1, 10*sin(k); -10*sin(k), -1]");
    let decider = Decider::new().margin(true).budget(100);
    let decision = decider.decide::<Ball>(&turning, Property::Hurwitz).unwrap();
    assert!(decision.margin().unwrap().lower() > 10.0, "{decision}");
}

#[test]
fn a_relative_radius_keeps_irrational_entries_real() {
    for text in ["[sqrt(3) 1; 1 1]", "[pi 1; 2 1]", "[1 exp(1); 1 log(50)]"] {
        for hermitian in [false, text.contains("sqrt")] {
            let wide = family(text).hermitian(hermitian).widen_relative("0.2").unwrap();
            let decision = decide(&wide, Property::Invertible).unwrap();
            assert!(decision.witness().unwrap().between().is_some(), "{decision}");
        }
    }
    let narrow = family("[sqrt(3) 1; 1 1]").widen_relative("0.13").unwrap();
    assert_eq!(decide(&narrow, Property::Invertible).unwrap().outcome(), Outcome::Holds);
    // A complex entry is still widened in both parts.
    let turned = range(&family("[sqrt(2)*i]").widen_relative("0.5").unwrap()).unwrap();
    let (across, along) = (turned.imaginary_parts().outer(), turned.real_parts().outer());
    assert!(across[1] >= 1.5 * 2f64.sqrt() - 1e-15 && along[1] >= 0.707);
}

#[test]
fn a_failure_at_one_fraction_is_found() {
    use Property::{Hurwitz, Invertible, PositiveDefinite, Schur};
    for (text, property, expected) in [
        ("k = [0, 1]; A = [-(7*k - 2)^2]", Hurwitz, "k = 2/7\n"),
        ("k = [0, 1]; A = [-abs(13*k - 5)]", Hurwitz, "k = 5/13\n"),
        ("k = [0, pi]; A = [-(7*k - 2)^2]", Hurwitz, "k = 2/7\n"),
        ("k = [0, 1e-6]; A = [-(7e6*k - 2)^2]", Hurwitz, "k = 1/3500000\n"),
        ("k = [-100, 1000]; A = [-(97*k + 31)^2 + i*k]", Hurwitz, "k = -31/97\n"),
        ("k = [0, 1]; A = [-1-(11*k-3)^4, 1, 0; 1, -2, 1; 0, 1, -1]", Hurwitz, "k = 3/11\n"),
        ("k = [0, 1]; m = [0, 1]; A = [-(7*k-2)^2 - (3*m-1)^2]", Hurwitz, "k = 2/7\nm = 1/3\n"),
        ("k = [0, 1]; m = [0, 1]; A = [-(21*k + 33*m - 20)^2]", Hurwitz, "A = [0]"),
        ("[[-4, -1], -451/49, 39/7; 0, 0, 1; 1, -20, -1]", Hurwitz, "A = [-16/7,"),
        ("k = [0, 1]; A = [1 - (7*k - 2)^2/30]", Schur, "k = 2/7\n"),
        ("k = [0, 1]; A = [7*k, 1; 28*k - 4, 7*k]", Invertible, "k = 2/7\n"),
        ("k = [0, 1]; A = [1 + (7*k - 2)^2, 1; 1, 1]", PositiveDefinite, "k = 2/7\n"),
    ] {
        let decision = quick(text, property);
        let member = decision.witness().and_then(|witness| witness.member());
        assert!(
            member.is_some_and(|member| member.to_string().contains(expected)),
            "{text}: {decision}"
        );
    }
    // These come as close, and hold.
    for text in
        ["k = [0, 1]; A = [-(7*k - 2)^2 - 1e-30]", "k = [2/7 + 1e-20, pi]; A = [-(7*k - 2)^2]"]
    {
        assert_ne!(quick(text, Hurwitz).outcome(), Outcome::Fails);
    }
    let decision = margin_of("k = [0.5, 1]; A = [-(7*k - 2)^2]");
    let (margin, exact) = (decision.margin().unwrap(), 13.0 / 7.0);
    assert!(margin.lower() > 0.999 * exact && margin.upper().unwrap() < 1.001 * exact);
}
