//! Nehmeier and Heimlich's IEEE 1788 test vectors, for every operation that the backends offer.
//!
//! Run with `--nocapture` for the counts. An empty or unbounded operand or result becomes
//! "unbounded" here, which contains the standard's answer and is tightest only if that is entire.

use std::str::FromStr;

use radiipol::{Arithmetic, Ball, Float, Interval, RealInterval, Rectangle, RigorousScalar};

use crate::elementary::{FUNCTIONS, apply};
use crate::support::exact::{Exactly, holds};

const OPERATIONS: [&str; 13] = [
    TEXT,
    "neg",
    "add",
    "sub",
    "mul",
    "div",
    "recip",
    "sqr",
    "inf",
    "sup",
    "mag",
    "mig",
    "b-numsToInterval",
];
const TEXT: &str = "b-textToInterval";

/// A number of the vectors, where a decimal stands for the nearest double.
fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    let Some((sign, rest)) = text.split_once("0x") else { return text.parse().unwrap() };
    let (digits, exponent) = rest.split_once('p').unwrap();
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i32>().unwrap() - 4 * fraction.len() as i32;
    let size = u64::from_str_radix(&format!("{whole}{fraction}"), 16).unwrap() as f64
        * 2f64.powi(exponent / 2)
        * 2f64.powi(exponent - exponent / 2);
    if sign == "-" { -size } else { size }
}

/// The bounds of each interval or number in the text; reversed for the empty set.
fn values(text: &str) -> Vec<(f64, f64)> {
    if !text.contains('[') {
        return text.split_whitespace().map(|word| (number(word), number(word))).collect();
    }
    let bounds = |inside: &str| match (inside.trim(), inside.split_once(',')) {
        ("empty", _) => (f64::INFINITY, f64::NEG_INFINITY),
        ("entire", _) => (f64::NEG_INFINITY, f64::INFINITY),
        (_, Some((lower, upper))) => (number(lower), number(upper)),
        (point, None) => (number(point), number(point)),
    };
    text.split('[').skip(1).map(|rest| bounds(rest.split_once(']').unwrap().0)).collect()
}

/// The operation, its operands and its result, for each vector without decorations.
fn vectors(operations: &[&str]) -> Vec<(String, String, (f64, f64))> {
    let folder =
        std::env::var("RADIIPOL_SHARED").expect("RADIIPOL_SHARED names the folder of data");
    let mut vectors = Vec::new();
    for file in ["elem", "num", "class"] {
        let text =
            std::fs::read_to_string(format!("{folder}/itf1788/libieeep1788_{file}.itl")).unwrap();
        let blocks = text
            .split("testcase")
            .skip(1)
            .filter(|block| !block.lines().next().unwrap().contains("_dec"));
        for line in blocks.flat_map(str::lines).map(str::trim) {
            let Some((operation, rest)) =
                line.split_once(' ').filter(|(name, _)| operations.contains(name))
            else {
                continue;
            };
            let (operands, result) = rest.rsplit_once('=').unwrap();
            let result = result.split([';']).next().unwrap().split("signal").next().unwrap();
            vectors.push((operation.into(), operands.trim().into(), values(result)[0]));
        }
    }
    vectors
}

/// Our bounds for a vector; `None` for text in a form that we refuse.
fn answer<I: RealInterval<Float = f64> + FromStr>(
    operation: &str,
    operands: &str,
) -> Option<(f64, f64)> {
    if operation == TEXT {
        return operands
            .trim_matches('"')
            .parse::<I>()
            .ok()
            .map(|ours| (ours.lower(), ours.upper()));
    }
    let bounds = values(operands);
    let x = |k: usize| I::from_bounds(bounds[k].0, bounds[k].1);
    let ours = match operation {
        "neg" => -x(0),
        "add" => x(0) + x(1),
        "sub" => x(0) - x(1),
        "mul" => x(0) * x(1),
        "div" => x(0) / x(1),
        "recip" => I::from_bounds(1.0, 1.0) / x(0),
        "sqr" => x(0).square(),
        "inf" => return Some((x(0).lower(), f64::INFINITY)),
        "sup" => return Some((f64::NEG_INFINITY, x(0).upper())),
        "mag" => return Some((f64::NEG_INFINITY, Rectangle::from(x(0)).magnitude())),
        "mig" => return Some((Rectangle::from(x(0)).mignitude(), f64::INFINITY)),
        _ => I::from_bounds(bounds[0].0, bounds[1].0),
    };
    Some((ours.lower(), ours.upper()))
}

/// The numbers of vectors: run, with a bounded operation, and tightest among those.
fn run<I: RealInterval<Float = f64> + FromStr>() -> [usize; 3] {
    let (mut counts, mut refused) = ([0; 3], 0);
    for (operation, operands, (lower, upper)) in vectors(&OPERATIONS) {
        let Some(ours) = answer::<I>(&operation, &operands) else {
            refused += 1;
            continue;
        };
        let is_empty = lower > upper || lower.is_nan();
        assert!(
            is_empty || (ours.0 <= lower && upper <= ours.1),
            "{} {operation} {operands}: {ours:?}",
            I::NAME
        );
        let is_number = ["inf", "sup", "mag", "mig"].contains(&operation.as_str());
        assert!(
            !is_empty || is_number || !ours.0.is_finite(),
            "{} {operation} {operands}: {ours:?}",
            I::NAME
        );
        let is_bounded =
            |(lower, upper): &(f64, f64)| lower.is_finite() && upper.is_finite() && lower <= upper;
        let operands = if operation == TEXT { Vec::new() } else { values(&operands) };
        let divides_by_zero = ["div", "recip"].contains(&operation.as_str())
            && operands.last().is_some_and(|x| x.0 <= 0.0 && 0.0 <= x.1);
        let ordinary =
            operands.iter().all(is_bounded) && is_bounded(&(lower, upper)) && !divides_by_zero;
        let tightest =
            if is_number { ours.0 == lower || ours.1 == upper } else { ours == (lower, upper) };
        counts = [
            counts[0] + 1,
            counts[1] + usize::from(ordinary),
            counts[2] + usize::from(ordinary && tightest),
        ];
    }
    println!(
        "{}: {} contained; {} of {} bounded ones tightest; {refused} texts refused",
        I::NAME,
        counts[0],
        counts[2],
        counts[1]
    );
    counts
}

/// The ball of a result must hold the exact result at every corner of the operands.
fn run_on_balls<F: Exactly>() -> usize {
    let mut count = 0;
    for (operation, operands, _) in vectors(&OPERATIONS) {
        let Some(k) = ["add", "sub", "mul", "div"].iter().position(|name| *name == operation)
        else {
            continue;
        };
        let bounds = values(&operands);
        let [x, y] = [0, 1]
            .map(|k| Ball::<F>::from_bounds(F::from_f64(bounds[k].0), F::from_f64(bounds[k].1)));
        let ours = [
            x.clone() + y.clone(),
            x.clone() - y.clone(),
            x.clone() * y.clone(),
            x.clone() / y.clone(),
        ][k]
            .clone();
        assert!(!ours.is_bounded() || (x.is_bounded() && y.is_bounded()));
        for (a, b) in [bounds[0].0, bounds[0].1]
            .into_iter()
            .flat_map(|a| [(a, bounds[1].0), (a, bounds[1].1)])
            .filter(|_| ours.is_bounded())
        {
            let (a, b) = (a.exactly(), b.exactly());
            let exact = if k == 3 { a / b } else { [&a + &b, &a - &b, &a * &b][k].clone() };
            assert!(holds(&ours, &exact.into()), "{operation} {operands}");
        }
        count += 1;
    }
    println!("balls of {}: {count} contained", F::from_f64(0.0).precision());
    count
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn every_vector_is_contained_and_the_bounded_ones_are_tightest() {
    for [run, ordinary, tightest] in [
        run::<Interval>(),
        #[cfg(has_inari)]
        run::<radiipol::Inari>(),
    ] {
        assert!(run > 600 && ordinary > 100 && tightest == ordinary);
    }
    assert!(run_on_balls::<f64>() > 500);
    #[cfg(feature = "many-digits")]
    assert!(run_on_balls::<radiipol::scalar::BigFloat>() > 500);
}

/// How many doubles lie from one to the other.
fn steps(from: f64, to: f64) -> u64 {
    let rank = |x: f64| x.abs().to_bits() as i64 * if x < 0.0 { -1 } else { 1 };
    rank(from).abs_diff(rank(to))
}

/// Runs the vectors of one function. Returns how many have a bounded answer here, and the widest
/// excess: in steps of each end, and for a ball among the arguments that are points.
fn run_function<S: RigorousScalar<Float: Exactly>>(name: &str) -> (usize, u64) {
    let (mut bounded, mut widest) = (0, 0);
    for (_, operands, (lower, upper)) in vectors(&[name]) {
        let (sets, exponent) = operands.rsplit_once(']').unwrap();
        let bounds = values(&format!("{sets}]"));
        let x = |k: usize| {
            S::from_bounds(S::Float::from_f64(bounds[k].0), S::Float::from_f64(bounds[k].1))
        };
        let ours = match name {
            "pown" => x(0).powi(exponent.trim().parse().unwrap()),
            "pow" => x(0).powf(&x(1)),
            _ => apply(name, &x(0)),
        };
        // The standard ignores members outside the domain, and has no negative base and no 0⁰.
        let is_partial =
            name == "pow" && bounds[0].0 <= 0.0 && (bounds[0].0 < 0.0 || bounds[1].0 <= 0.0);
        if !ours.is_bounded() || is_partial {
            continue;
        }
        let (low, high) = ours.real_bounds();
        assert!(lower <= upper, "{} {name} {operands} is empty", S::NAME);
        // The standard rounds outward to doubles, whose range a `BigBall` exceeds.
        let outward = |end: &S::Float| S::point(end.clone().into()).to_ball().to_binary64();
        let is_inside = outward(&low).lower() <= lower && upper <= outward(&high).upper();
        assert!(is_inside, "{} {name} {operands}: {ours:?}", S::NAME);
        if S::RECTANGULAR || bounds.iter().all(|ends| ends.0 == ends.1) {
            widest =
                widest.max(steps(low.approximate(), lower)).max(steps(high.approximate(), upper));
        }
        bounded += 1;
    }
    (bounded, widest)
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn every_vector_of_an_elementary_function_is_contained() {
    for name in FUNCTIONS.into_iter().chain(["pown", "pow"]) {
        let results = [
            run_function::<Rectangle<Interval>>(name),
            #[cfg(has_inari)]
            run_function::<Rectangle<radiipol::Inari>>(name),
            run_function::<Ball>(name),
            #[cfg(feature = "many-digits")]
            run_function::<radiipol::BigBall>(name),
        ];
        println!(
            "{name}: {} vectors; bounded, and widest excess: {results:?}",
            vectors(&[name]).len()
        );
        let allowed = if name == "pown" { 32 } else { 4 };
        assert!(
            results.iter().all(|(bounded, widest)| *bounded >= 3 && *widest <= allowed),
            "{name}"
        );
    }
}
