//! The command, as a script sees it.
#![cfg(feature = "cli")]

use crate::support::exact::{Z, decimal, within};
use crate::support::process::{BACKENDS, eig, radii};

pub const LORENZ: &str = "data/lorenz.mtx";
/// The radii in Table 1 of Castelli and Lessard.
pub const TABLE_1: [f64; 3] = [2.774764083439355e-6, 3.567796353801448e-5, 3.649406638638561e-5];
const ARRAY: &str = "%%MatrixMarket matrix array real general\n";
const COORDINATE: &str = "%%MatrixMarket matrix coordinate real general\n";

#[test]
fn the_lorenz_example_is_no_wider_than_the_paper() {
    for backend in BACKENDS {
        let report = eig(
            LORENZ,
            &format!("--radius 9.66146973e-7 --json --vectors --backend {backend}"),
            "",
        )
        .report();
        assert_eq!(
            (report.format, report.order, report.backend.as_str(), report.complete),
            (1, 3, *backend, true)
        );
        assert!(
            radii(&report)
                .iter()
                .zip(TABLE_1)
                .all(|(ours, theirs)| (0.99..=1.001).contains(&(ours / theirs)))
        );
        for region in &report.regions {
            let vector = &region.basis.as_ref().unwrap()[0];
            assert!(
                region.real
                    && vector
                        .iter()
                        .any(|disc| (&*disc.re, &*disc.im, &*disc.radius) == ("1", "0", "0"))
            );
        }
        assert_eq!(
            (report.inertia.negative, report.inertia.positive, report.inertia.undecided),
            (1, 1, 1)
        );
    }
}

#[test]
fn a_decimal_is_exact_unless_it_stands_for_a_double() {
    let input = format!("{ARRAY}1 1\n0.1\n");
    let exact = eig("-", "--json", &input).report().regions.remove(0).discs.remove(0);
    assert!(within(&Z::from(decimal("0.1")), &decimal(&exact.re).into(), &decimal(&exact.radius)));
    let double = eig("-", "--json --binary64", &input).report().regions.remove(0).discs.remove(0);
    assert_eq!(
        (&*double.re, &*double.radius),
        ("0.1000000000000000055511151231257827021181583404541015625", "0")
    );
}

#[test]
fn the_table_opens_with_what_was_proved() {
    let table = eig(LORENZ, "--radius 9.66146973e-7 --threads 1", "").out;
    assert!(
        table.starts_with("Proved: every matrix in the input has 3 simple real eigenvalues"),
        "{table}"
    );
    assert!(table.contains("-13.96204936  2.79e-6  real"), "{table}");
    assert_eq!(eig("-", "--json", format!("{ARRAY}0 0\n")).report().order, 0);
}

#[test]
fn bad_files_name_the_cause_and_the_line() {
    let files = [
        (format!("{ARRAY}2 1\n1\n2\n"), ["line 2", "not square"]),
        (format!("{ARRAY}1 1\nNaN\n"), ["line 3", "NaN"]),
        (format!("{ARRAY}% note\n1 1\n-inf\n"), ["line 4", "infinite"]),
        (format!("{ARRAY}1 1\n1e999\n"), ["line 3", "range"]),
        (format!("{ARRAY}1 1\n1.2.3\n"), ["line 3", "not a number"]),
        (format!("{ARRAY}2 2\n1\n2\n3\n"), ["line 5", "truncated"]),
        (format!("{ARRAY}1 1\n1\n2\n"), ["line 4", "more than"]),
        (format!("{ARRAY}1 1\n1 2\n"), ["line 3", "has 2"]),
        (format!("{COORDINATE}2 2 1\n3 1 1\n"), ["line 3", "row 3 is out of the range"]),
        (format!("{COORDINATE}2 2 1\n1 0 1\n"), ["line 3", "column 0 is out of the range"]),
        (format!("{COORDINATE}2 2 2\n1 1 1\n1 1 2\n"), ["line 4", "line 3"]),
        ("%%MatrixMarket matrix array real sideways\n".into(), ["line 1", "sideways"]),
        (ARRAY.into(), ["line 1", "size line"]),
    ];
    for (text, phrases) in files {
        eig("-", "", text).refuses(&phrases);
    }
    eig("missing.mtx", "", "").refuses(&["missing.mtx"]);
}

#[test]
fn bad_radii_are_refused() {
    for (radius, cause) in
        [("-1e-400", "negative"), ("nan", "NaN"), ("inf", "infinite"), ("wide", "not a number")]
    {
        eig(LORENZ, &format!("--radius {radius}"), "").refuses(&["--radius", cause]);
    }
}

#[cfg(not(has_inari))]
#[test]
fn a_missing_inari_backend_says_how_to_get_it() {
    eig(LORENZ, "--backend inari", "").refuses(&["target-feature=+avx,+fma"]);
}

#[test]
fn messages_name_the_pencil_the_missing_folder_and_the_idle_option() {
    let folder = tempfile::tempdir().unwrap();
    let b = folder.path().join("b.txt");
    std::fs::write(&b, "[1 0; 0 -1]").unwrap();
    let pencil = format!("--pencil {}", b.display());
    assert!(eig("-", &pencil, "[0 1; 1 0]").out.starts_with("Proved: every pencil of Hermitian"));
    assert!(eig("-", &pencil, "[0 2; 1 0]").out.starts_with("Proved: every pencil in the input"));
    eig("-", &pencil, "[1]").refuses(&["b.txt", "(in B)"]);
    let lost = format!("--save {}", folder.path().join("no/a.npz").display());
    eig("-", &lost, "[1]").refuses(&["its folder does not exist"]);
    eig("-", "--precision 128 --max-precision 64", "[1]").refuses(&["only to --precision auto"]);
}
