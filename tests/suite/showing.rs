//! What `show` prints reads back to the same family.

use proptest::prelude::*;
use radiipol::io::{ExactMatrix, Reader};
use radiipol::{Ball, Family, Field, Interval, RealInterval, Rectangle, RigorousScalar};

use crate::support::{Random, cases};

fn number(random: &mut Random) -> String {
    let digits = random.integer(-999, 999);
    match random.index(5) {
        0 => "0".into(),
        1 => format!("{digits}/{}", random.integer(1, 30)),
        2 => format!("{digits}e{}", random.integer(-30, 30)),
        3 => format!("0x1.{:x}p{}", digits.abs(), random.integer(-70, 70)),
        _ => digits.to_string(),
    }
}

/// A number or an interval.
fn side(random: &mut Random) -> String {
    let (lower, width) = (random.integer(-99, 99), random.integer(0, 9));
    match random.index(5) {
        0 => format!("[{lower}/7, {}/7]", lower + width),
        1 => format!("({lower} ± 0.{width})"),
        _ => number(random),
    }
}

/// An entry without names.
fn entry(random: &mut Random, is_complex: bool) -> String {
    match random.index(if is_complex { 4 } else { 1 }) {
        1 => format!("{} + {}i", side(random), random.integer(0, 9)),
        2 => format!("{} + [1, {}]i", side(random), random.integer(1, 9)),
        3 => format!("({} - 2i) ± 0.{}", random.integer(-9, 9), random.integer(1, 9)),
        _ => side(random),
    }
}

/// A formula in `k` and `m` that is defined for all their values.
fn formula(random: &mut Random, depth: usize) -> String {
    if depth == 0 {
        return ["k", "m", "w", "pi", "2", "0.3", "(1/3)", "(-5)"][random.index(8)].into();
    }
    let (a, b) = (formula(random, depth - 1), formula(random, depth / 2));
    match random.index(8) {
        0 => format!("({a} + {b})"),
        1 => format!("({a} - {b})"),
        2 => format!("({a}*{b})"),
        3 => format!("({a}/(1 + {b}^2))"),
        4 => format!("(-{a}^2)"),
        5 => format!("sqrt(1 + abs({a}))"),
        6 => format!("cos({a})"),
        _ => format!("({a}*(2 + m)^(-1))"),
    }
}

fn matrix(rows: usize, columns: usize, mut entry: impl FnMut() -> String) -> String {
    let mut row = |_| Vec::from_iter((0..columns).map(|_| entry())).join(", ");
    format!("A = [{}]", Vec::from_iter((0..rows).map(&mut row)).join("; "))
}

fn read(reader: Reader, text: &str) -> ExactMatrix {
    reader
        .square(false)
        .read_bytes(text.as_bytes())
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The ends of the rectangle around each entry.
fn ends(matrix: &radiipol::Matrix<Rectangle<Interval>>) -> Vec<f64> {
    let sides = matrix.as_slice().iter().flat_map(|entry| [entry.re(), entry.im()]);
    sides.flat_map(|side| [side.lower(), side.upper()]).collect()
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn entries_read_back(seed: u64, rows in 1..4usize, columns in 2..4usize, is_complex: bool) {
        let mut random = Random::new(seed);
        let written = read(Reader::new(), &matrix(rows + 1, columns, || entry(&mut random, is_complex)));
        let text = Family::from(written.clone()).to_text().unwrap();
        let again = read(Reader::new(), &text);
        let [bounds, bounds_again] = [&written, &again].map(|matrix| ends(&matrix.enclose().unwrap()));
        prop_assert_eq!(bounds.len(), bounds_again.len());
        for (bound, bound_again) in bounds.iter().zip(bounds_again) {
            prop_assert!((bound - bound_again).abs() <= 1e-14 * bound.abs() + 1e-15, "{}", text);
        }
        // No digit of a point is lost.
        #[cfg(feature = "many-digits")]
        {
            let precision = radiipol::Precision::new(500).unwrap();
            let [fine, fine_again] = [&written, &again].map(|matrix| matrix.enclose_at::<radiipol::BigBall>(precision).unwrap());
            prop_assert!(fine.as_slice().iter().zip(fine_again.as_slice()).all(|(a, b)| !a.is_certainly_disjoint(b)), "{}", text);
        }
        // A disc differs from the square around it.
        let [discs, discs_again] = [&written, &again].map(|matrix| matrix.enclose::<Ball>().unwrap());
        for (disc, disc_again) in discs.as_slice().iter().zip(discs_again.as_slice()) {
            prop_assert!((disc.radius() - disc_again.radius()).abs() <= 1e-14 * disc.magnitude(), "{}", text);
        }
        prop_assert_eq!(again.field(), written.field());
        prop_assert_eq!(Family::from(again).to_text().unwrap(), text);
    }

    /// The oracle widens the enclosures, which shares no code with the exact widening.
    #[test]
    fn radii_read_back(seed: u64, rows in 1..4usize, columns in 1..4usize, is_complex: bool) {
        let mut random = Random::new(seed);
        // These have rational moduli.
        let points = if is_complex { ["3+4i", "-12+5i", "2i"] } else { ["3", "-1/7", "0"] };
        let mut point = || points[random.index(3)].to_owned();
        let written = read(Reader::new(), &matrix(rows, columns, &mut point));
        let field = if is_complex { Field::Complex } else { Field::Real };
        let family = Family::from(written.clone()).widen_relative("0.1").unwrap().widen("1e-3").unwrap();
        let text = family.to_text().unwrap();
        let expected = written.enclose().unwrap().widen_relative("0.1", field).unwrap().widen("1e-3", field).unwrap();
        let (found, expected) = (ends(&read(Reader::new(), &text).enclose().unwrap()), ends(&expected));
        prop_assert_eq!(found.len(), expected.len(), "{}", text);
        prop_assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{}", text);
    }

    /// Both texts have the same ranges, and the same members at random values of the names.
    #[test]
    fn parameters_and_pencils_read_back(seed: u64, order in 1..3usize, depth in 1..5usize) {
        let mut random = Random::new(seed);
        let names = "k = 3 ± 10%\nm = [1/3, pi]\nw = k*m + 1\n";
        let mut file = || format!("{names}{}", matrix(order, order, || format!("k*m + {}", formula(&mut random, depth))));
        let files = [file(), file()];
        let [a, b] = files.each_ref().map(|file| read(Reader::new(), file));
        let text = Family::from(a).pencil(b).to_text().unwrap();
        prop_assert!(text.contains("\nk = [2.7, 3.3]\n") && text.contains("\nm = [1/3, pi]\n"), "{}", text);
        let at_a_point = Reader::new()
            .parameter(format!("k = {}/100", random.integer(270, 330)))
            .parameter(format!("m = {}/100", random.integer(34, 314)));
        for (name, file) in ["A", "B"].into_iter().zip(&files) {
            let expected = read(at_a_point.clone(), file).enclose::<Ball>().unwrap();
            let found = read(at_a_point.clone().variable(name), &text).enclose::<Ball>().unwrap();
            for (found, expected) in found.as_slice().iter().zip(expected.as_slice()) {
                prop_assert!(!found.is_certainly_disjoint(expected) && found.radius() < 1e-9 * (1.0 + found.magnitude()), "{}\n{}", file, text);
            }
        }
    }
}

#[test]
fn an_irrational_radius_is_written_exactly() {
    let family = "[1+1i]".parse::<Family>().unwrap().widen_relative("0.5").unwrap();
    let text = family.to_text().unwrap();
    assert_eq!(text, "A = [(1 ± (sqrt(2)*0.5)) + (1 ± (sqrt(2)*0.5))*i]");
    let [lower, upper] = radiipol::range(&text.parse().unwrap()).unwrap().real_parts().outer();
    assert!((lower - 0.2929).abs() < 1e-2 && (upper - 1.7071).abs() < 1e-2);
}

#[cfg(feature = "cli")]
#[test]
fn the_command_shows_its_input_with_all_options_applied() {
    let show = |options: &[&str], input: &str| {
        let arguments = [&["show", "-"], options].concat();
        crate::support::process::pipe(env!("CARGO_BIN_EXE_radiipol"), &arguments, input.as_bytes())
    };
    let shown = show(&["--param", "k=[3,5]", "--radius", "0.5"], "k = 1\nA = [k, 1; 0, -2]");
    assert_eq!(
        (shown.code, shown.out.as_str()),
        (0, "k = [3, 5]\nA = [k + [-0.5, 0.5], [0.5, 1.5];\n     [-0.5, 0.5], [-2.5, -1.5]]\n")
    );
    let labelled = show(&[], "x,y\n1,2\n3,4\n5,6");
    assert_eq!(labelled.out, "A = [1, 2;\n     3, 4;\n     5, 6]\n");
    assert!(labelled.err.contains("skipped line 1 as column labels"), "{}", labelled.err);
    show(&[], "[1 2; 3 x]").refuses(&["line 1", "x"]);
}
