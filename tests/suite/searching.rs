//! The commands `decide`, `range` and `join`, as a script sees them.
#![cfg(feature = "cli")]

use radiipol::Verdict;
use radiipol::io::{DecisionReport, RangeReport, Report};
use serde_json::Value;

use crate::shared::path;
use crate::support::process::{Outcome, eig, pipe};

const OSCILLATOR: &str = "[0 1; [-5.2, -2.8] [-0.5, -0.01]]";
const UNSTABLE: &str = "[0 1; [-5.2, -2.8] [-0.5, 0.1]]";

fn run(line: &str, input: &str) -> Outcome {
    pipe(env!("CARGO_BIN_EXE_radiipol"), &Vec::from_iter(line.split_whitespace()), input.as_bytes())
}

fn json(line: &str, input: &str) -> Value {
    let outcome = run(&format!("{line} --json"), input);
    serde_json::from_str(&outcome.out).expect(&outcome.err)
}

fn number(value: &Value) -> f64 {
    value.as_str().unwrap().parse().unwrap()
}

#[test]
fn a_printed_witness_can_be_pasted_into_eig() {
    assert_eq!(run("decide hurwitz -", OSCILLATOR).code, 0);
    for input in [UNSTABLE, "[-1/3+[0,1/7]i, [0,2/3]; 1/3, -1/3]"] {
        let failed = run("decide hurwitz -", input);
        let member = &failed.out[failed.out.find("A = ").unwrap()..];
        assert_eq!(
            (failed.code, eig("-", "--json", member).report().verdicts.hurwitz),
            (1, Verdict::No)
        );
    }
    run("decide positive-definite -", OSCILLATOR).refuses(&["--hermitian"]);
    run("range - --radius -1", OSCILLATOR).refuses(&["--radius", "negative"]);
}

#[test]
fn a_requirement_goes_on_to_a_search() {
    assert!(eig("-", "", OSCILLATOR).out.contains("radiipol decide"));
    let report = eig("-", "--require hurwitz --json", OSCILLATOR).report();
    assert_eq!((report.verdicts.hurwitz, report.decisions.len()), (Verdict::Yes, 1));
    let failed = eig("-", "--require hurwitz", UNSTABLE);
    assert!(
        failed.code == 1
            && failed.out.contains("Hurwitz stable: unknown")
            && failed.err.contains("a member fails")
    );
}

#[test]
fn pieces_are_joined_from_files() {
    let folder = tempfile::tempdir().unwrap();
    let files = [1, 2, 3].map(|k| {
        let file = folder.path().join(format!("{k}.json"));
        let text = run(&format!("decide hurwitz - --piece {k}/3 --json"), OSCILLATOR).out;
        let marked = format!("\u{feff}{text}");
        let utf16 = Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes));
        std::fs::write(&file, [text.as_bytes(), marked.as_bytes(), &utf16][k - 1]).unwrap();
        file.display().to_string()
    });
    assert_eq!(run(&format!("join {}", files.join(" ")), "").code, 0);
    assert_eq!(json(&format!("join {}", files[1..].join(" ")), "")["reason"], "pieces");
    run("join Cargo.toml", "").refuses(&["Cargo.toml", "not a report"]);
}

#[test]
fn a_parameter_is_set_by_an_option_and_shared_with_the_pencil() {
    const PLANT: &str = "k = [3.8, 4.2]\nA = [0, 1; -k, 4.5 - k - c]";
    assert_eq!(run("decide hurwitz - --param c=1", PLANT).code, 0);
    let witness = &json("decide hurwitz - --param c=1 --param k=[3,5]", PLANT)["witness"];
    assert_eq!(*witness, serde_json::json!({"parameters": {"k": "3"}}));
    let witness = &json("decide hurwitz - --param c=1 --radius 0.2", PLANT)["witness"];
    assert!(witness["parameters"]["k"].is_string() && witness["matrix"].is_array());
    run("eig -", PLANT).refuses(&["line 2, column 26", "\"c\" is not defined"]);
    run("eig - --param c=1 --param K=2", PLANT).refuses(&["--param", "\"K\""]);

    let folder = tempfile::tempdir().unwrap();
    let [a, b] = ["a", "b"].map(|name| folder.path().join(name).display().to_string());
    for (first, second) in
        [("m = [1, 2]; A = [3*m]", "B = [m]"), ("A = [3*m]", "m = [1, 2]; B = [m]")]
    {
        std::fs::write(&a, first).and(std::fs::write(&b, second)).unwrap();
        let outer = &json(&format!("range {a} --pencil {b}"), "")["real_parts"]["outer"];
        assert!(2.999 < number(&outer[0]) && number(&outer[1]) < 3.001);
    }
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn published_models_with_parameters_get_their_margins() {
    let references: Value =
        serde_json::from_slice(&std::fs::read(path("uncertain/reference.json")).unwrap()).unwrap();
    for name in [
        "zhou-khargonekar3",
        "ackermann-bus8",
        "ackermann-bus8-wide",
        "ackermann-point3",
        "fiat-dedra7",
    ] {
        let text = std::fs::read_to_string(path(&format!("uncertain/{name}.txt"))).unwrap();
        let (report, truth) = (json("decide hurwitz - --margin", &text), &references[name]);
        assert_eq!(
            report["outcome"],
            if truth["holds"] == true { "holds" } else { "fails" },
            "{name}"
        );
        let [lower, upper] = ["lower", "upper"]
            .map(|end| number(&report["margin"][end]) / truth["margin"].as_f64().unwrap());
        assert!(
            (0.98..1.0001).contains(&lower) && (0.9999..1.02).contains(&upper),
            "{name}: {report}"
        );
    }
}

#[test]
fn svd_takes_any_shape_and_adds_bits_on_request() {
    let values = &json("svd -", "3 0\n4 5\n0 0")["singular_values"];
    for (ends, square) in [(&values[0], 45.0), (&values[1], 5.0)] {
        assert!([0, 1].iter().all(|&k| (number(&ends[k]).powi(2) / square - 1.0).abs() < 1e-15));
    }
    let least = |options: &str| {
        number(&json(&format!("svd - {options}"), "[1 1; 1 1+1e-40]")["singular_values"][1][0])
    };
    assert!(
        least("--precision 53") == 0.0
            && (cfg!(not(feature = "many-digits")) || (least("") / 5e-41 - 1.0).abs() < 1e-14)
    );
    assert_eq!(json("range - --singular", OSCILLATOR)["kind"], "range");
    run("svd - --param p=[-1,2]", "[1 1/p; 1 1]").refuses(&["row 1, column 2"]);
    run("svd - --plot a.svg", "1").refuses(&["--plot"]);
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn the_singular_values_of_deifs_matrix_are_sharp() {
    let references: Value =
        serde_json::from_slice(&std::fs::read(path("uncertain/reference.json")).unwrap()).unwrap();
    let report =
        json("svd -", &std::fs::read_to_string(path("uncertain/deif-singular.txt")).unwrap());
    for k in 0..2 {
        let [low, high] = [0, 1].map(|end| number(&report["singular_values"][k][end]));
        let [least, most] = [0, 1]
            .map(|end| references["deif-singular"]["singular_values"][k][end].as_f64().unwrap());
        assert!(low <= least && most <= high && high - low < 1.01 * (most - least), "{report}");
    }
}

#[test]
fn plots_show_both_kinds_of_part() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("plot.svg");
    for (command, colours) in
        [("decide hurwitz", ["#1F66AC", "#B2182B"]), ("range", ["#1F66AC", "#CC6600"])]
    {
        run(&format!("{command} - --budget 500 --plot {}", file.display()), UNSTABLE);
        let svg = std::fs::read_to_string(&file).unwrap();
        assert!(colours.iter().all(|colour| svg.contains(colour)), "{command}");
    }
    run(&format!("decide hurwitz - --plot {}", file.display()), "[[-2,-1] 0; 0 -1]")
        .refuses(&["2 unknowns"]);
}

fn opens_whole<T: serde::Serialize + serde::de::DeserializeOwned>(name: &str) {
    let text = std::fs::read_to_string(format!(
        "{}/tests/fixtures/format1/{name}.json",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap();
    let loaded: T = serde_json::from_str(&text).unwrap();
    assert_eq!(
        serde_json::to_value(loaded).unwrap(),
        serde_json::from_str::<Value>(&text).unwrap()
    );
    assert!(serde_json::from_str::<T>(&text.replace("\"format\": 1", "\"format\": 2")).is_err());
}

#[test]
fn stored_reports_open_whole() {
    ["svd", "singular_range", "rank"].into_iter().for_each(opens_whole::<radiipol::io::SvdReport>);
    ["decide", "between", "piece", "parameters", "undecided", "except", "polynomial"]
        .into_iter()
        .for_each(opens_whole::<DecisionReport>);
    ["range", "reached", "moduli"].into_iter().for_each(opens_whole::<RangeReport>);
    ["required", "finite"].into_iter().for_each(opens_whole::<Report>);
    ["map", "map_of_two"].into_iter().for_each(opens_whole::<radiipol::io::MapReport>);
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn published_problems_are_decided_and_bounded_sharply() {
    let references: Value =
        serde_json::from_str(&std::fs::read_to_string(path("uncertain/reference.json")).unwrap())
            .unwrap();
    let file = |name: &str| path(&format!("uncertain/{name}.txt"));
    for name in ["hladik-real3", "yedavalli2", "barmish-hollot3", "kharitonov4", "bose-zeheb4"] {
        let reference = &references[name];
        let report = json(
            &format!("decide {} {} --margin", reference["property"].as_str().unwrap(), file(name)),
            "",
        );
        assert_eq!(report["outcome"], if reference["holds"] == true { "holds" } else { "fails" });
        let (margin, [lower, upper]) = (
            reference["margin"].as_f64().unwrap(),
            ["lower", "upper"].map(|key| number(&report["margin"][key])),
        );
        assert!(
            [0.98 * margin, lower, 1.0001 * margin].is_sorted()
                && (lower..=1.01 * margin).contains(&upper),
            "{name}"
        );
    }
    let general = ["hdt-general5", "hladik-real3", "hladik-real4", "hladik-complex2"]
        .map(|name| (name, String::new()));
    let hermitian = ["hladik-hermitian3", "qiu-spring4", "hdt-symmetric3"]
        .map(|name| (name, "--hermitian".into()));
    let pencil = ("qiu-frame5", format!("--hermitian --pencil {}", file("qiu-frame5.b")));
    for (name, options) in general.into_iter().chain(hermitian).chain([pencil]) {
        let ranges = |report: &Value| {
            report["ordered"].as_array().cloned().unwrap_or(vec![report["real_parts"].clone()])
        };
        let report = json(&format!("range {} {options}", file(name)), "");
        for (ours, truth) in ranges(&report).iter().zip(ranges(&references[name])) {
            let ([a, b], [c, d]) = (
                [0, 1].map(|k| number(&ours["outer"][k])),
                [0, 1].map(|k| truth[k].as_f64().unwrap()),
            );
            let digits = 1e-9 * c.abs().max(d.abs());
            assert!(a <= c + digits && d - digits <= b && b - a <= 1.02 * (d - c), "{name}");
        }
    }
}

#[test]
fn a_single_matrix_fails_where_only_exact_arithmetic_sees_it() {
    let singular = "[9007199254740993 1; 27021597764222979 3]";
    assert_eq!(json("decide invertible -", singular)["outcome"], "fails");
}

#[test]
fn a_plus_and_a_minus_together_are_not_taken_for_a_difference() {
    for text in ["[-0.05+-0.1]", "[-0.05+-0.1, 0; 0, -1]", "k = -0.05 +- 0.1; A = [k]"] {
        run("decide hurwitz -", text).refuses(&["two readings", "+/-"]);
    }
    assert_eq!(run("decide hurwitz -", "k = 0.05 + -0.1; A = [k]").code, 0);
}
