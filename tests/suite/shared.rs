//! Checks against public data that is not part of the project. `RADIIPOL_SHARED` names its folder.
#![cfg(feature = "cli")]

use radiipol::io::{Reader, Report};
use radiipol::{Ball, ErrorKind, Verdict};

use crate::support::exact::{Z, decimal, holds, integer};
use crate::support::process::{BACKENDS, eig, pipe, radii};

pub fn path(name: &str) -> String {
    format!(
        "{}/{name}",
        std::env::var("RADIIPOL_SHARED").expect("RADIIPOL_SHARED names the folder of data")
    )
}

/// The report on `NAME.mtx`, which must pass the checker against `reference` if that file exists.
fn checked(name: &str, reference: &str, options: &str) -> Report {
    let outcome = eig(&path(&format!("{name}.mtx")), &format!("--json {options}"), "");
    let reference = path(&format!("{name}.{reference}"));
    if std::fs::exists(&reference).unwrap() {
        let check =
            pipe("python3", &[&path("tools/check_report.py"), &reference], outcome.out.as_bytes());
        assert_eq!(check.code, 0, "{name} {options}: {}{}", check.out, check.err);
    }
    outcome.report()
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn matrices_from_applications_are_isolated_on_every_backend() {
    for name in [
        "bfw62a", "west0067", "bcsstk01", "tols90", "olm100", "rw136", "lund_a", "bwm200",
        "west0479",
    ] {
        assert!(std::fs::exists(path(&format!("corpus/{name}.ref"))).unwrap());
        for backend in BACKENDS {
            let report = checked(&format!("corpus/{name}"), "ref", &format!("--backend {backend}"));
            assert_eq!(report.regions.len(), report.order, "{name} on {backend}");
        }
    }
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn the_papers_method_has_the_expected_mean_radii() {
    for (name, expected) in [("circle5", 3.869e-9), ("circle10", 1.064e-8), ("circle50", 1.230e-6)]
    {
        let report = checked(&format!("paper/{name}"), "ref", "--method radii --radius 1e-10");
        let mean = radii(&report).iter().sum::<f64>() / report.order as f64;
        assert!((mean / expected - 1.0).abs() < 0.02, "{name}: {mean:e}");
    }
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn files_as_people_save_them_are_read_as_meant_or_refused() {
    let (checker, program) = (path("tools/check_inputs.py"), env!("CARGO_BIN_EXE_radiipol"));
    for folder in ["inputs", "dialects"] {
        let arguments = [&checker, program, &path(folder), "eig", "svd"];
        assert_eq!(pipe("python3", &arguments, b"").out, "ok\n", "{folder}");
    }
}

/// The names of the matrices in a folder.
pub fn matrices(folder: &str) -> Vec<String> {
    let files = std::fs::read_dir(path(folder))
        .unwrap()
        .map(|file| file.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> =
        files.filter_map(|file| Some(file.strip_suffix(".mtx")?.to_owned())).collect();
    assert!(!names.is_empty());
    names
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn every_matrix_is_complete_and_finely_divided() {
    let least = [
        ("ck104", 52),
        ("rdb200", 102),
        ("arc130", 113),
        ("feast_system2", 300),
        ("young1c", 839),
        ("triple6", 4),
        ("dft4", 3),
        ("graded8", 8),
        ("frank12", 12),
        ("tiny2", 2),
        ("huge2", 2),
        ("lopsided2", 2),
    ];
    let mut seen = 0;
    for (folder, name) in ["cases", "corpus"]
        .into_iter()
        .flat_map(|folder| matrices(folder).into_iter().map(move |name| (folder, name)))
    {
        let report = checked(&format!("{folder}/{name}"), "ref", "");
        if let Some((_, regions)) = least.iter().find(|(listed, _)| *listed == name) {
            assert!(report.regions.len() >= *regions, "{name}: {}", report.regions.len());
            seen += 1;
        }
        match name.as_str() {
            "defective3" => assert!(radii(&report)[0] < 1e-3),
            "tols90" => assert_eq!(report.verdicts.hurwitz, Verdict::Yes),
            "bwm200" => assert_eq!(report.verdicts.hurwitz, Verdict::No),
            _ => {}
        }
    }
    assert_eq!(seen, least.len());
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn pencils_from_applications_are_isolated() {
    for (a, b) in [("bfw62a", "bfw62b"), ("lund_a", "lund_b")] {
        let report = checked(
            &format!("corpus/{a}"),
            "pencil.ref",
            &format!("--pencil {}", path(&format!("corpus/{b}.mtx"))),
        );
        assert_eq!(report.regions.len(), report.order);
    }
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn the_circles_are_isolated_far_beyond_the_papers_reach() {
    for (name, radius) in
        [("circle5", "3e-3"), ("circle10", "5e-4"), ("circle50", "1.5e-6"), ("circle100", "2e-6")]
    {
        let report = checked(&format!("paper/{name}"), "ref", &format!("--radius {radius}"));
        assert_eq!(report.regions.len(), report.order, "{name}");
    }
}

#[cfg(feature = "many-digits")]
#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn the_hard_cases_pass_at_256_bits() {
    for name in matrices("cases") {
        let report = checked(&format!("cases/{name}"), "ref", "--precision 256");
        let widest = radii(&report).into_iter().fold(0.0, f64::max);
        match name.as_str() {
            "frank30" => assert!(report.regions.len() == 30 && widest < 1e-40),
            "defective3" => assert!(widest < 1e-20),
            _ => {}
        }
    }
}

/// The matrix of a Matrix Market file, by a second and much simpler reader.
fn naive_market(text: &str) -> Option<Vec<Vec<Z>>> {
    let banner = text.lines().next().unwrap().to_lowercase();
    let mut lines = text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.contains('%'))
        .map(|line| Vec::from_iter(line.split_whitespace()));
    let size: Vec<usize> = lines.next().unwrap().iter().map(|word| word.parse().unwrap()).collect();
    let (order, general, skew) = (size[0], banner.contains("general"), banner.contains("skew"));
    let mut places = (0..order).flat_map(|j| {
        (if general { 0 } else { j + usize::from(skew) }..order).map(move |i| (i, j))
    });
    let mut matrix = vec![vec![integer(0, 0); order]; order];
    for words in lines.filter(|_| size[1] == order) {
        let index = |k: usize| words[k].parse::<usize>().unwrap() - 1;
        let ((i, j), value) = if size.len() == 3 {
            ((index(0), index(1)), &words[2..])
        } else {
            (places.next().unwrap(), &words[..])
        };
        let value =
            Z::new(decimal(value.first().unwrap_or(&"1")), decimal(value.get(1).unwrap_or(&"0")));
        if !general {
            matrix[j][i] = if skew {
                -&value
            } else if banner.contains("hermitian") {
                value.conj()
            } else {
                value.clone()
            };
        }
        matrix[i][j] = value;
    }
    (size[1] == order).then_some(matrix)
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn every_layout_of_matrix_market_reads_as_the_right_matrix() {
    let read = |name: &str| {
        Reader::new()
            .read_bytes(&std::fs::read(path(name)).unwrap())
            .and_then(|exact| exact.enclose::<Ball>())
    };
    for folder in ["formats/basic", "formats/permissive", "formats/symmetry"] {
        for name in matrices(folder).iter().map(|name| format!("{folder}/{name}.mtx")) {
            // The diagonals of these two contradict their banners.
            if name.ends_with("real_skew-symmetric.mtx") || name.ends_with("complex_hermitian.mtx")
            {
                assert_eq!(read(&name).unwrap_err().entry(), Some((2, 2)), "{name}");
                continue;
            }
            let Some(expected) =
                naive_market(&std::fs::read_to_string(path(&name)).unwrap().replace('\r', "\n"))
            else {
                assert_eq!(read(&name).unwrap_err().kind(), ErrorKind::Shape);
                continue;
            };
            let ours = read(&name).unwrap();
            for (i, j) in (0..expected.len()).flat_map(|i| (0..expected.len()).map(move |j| (i, j)))
            {
                assert!(
                    holds(&ours[(i, j)], &expected[i][j]) && ours[(i, j)].radius() < 1e-14,
                    "{name}"
                );
            }
            if folder.ends_with("symmetry") && !name.ends_with("_general.mtx") {
                assert_eq!(ours, read(&name.replace(".mtx", "_general.mtx")).unwrap(), "{name}");
            }
        }
    }
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn real_models_are_decided_with_the_default_budget() {
    let run = |line: &str, name: &str| {
        let file = path(&format!("models/{name}.txt"));
        let arguments = Vec::from_iter(line.split(' ').chain([file.as_str(), "--json"]));
        let outcome = pipe(env!("CARGO_BIN_EXE_radiipol"), &arguments, b"");
        assert_eq!(outcome.code, 0, "{name}: {}{}", outcome.out, outcome.err);
        serde_json::from_str::<serde_json::Value>(&outcome.out).unwrap()
    };
    for (line, name) in [
        ("decide hurwitz", "chain40"),
        ("decide hurwitz --rel-radius 0.01", "six_modes"),
        ("decide hurwitz --rel-radius 0.04", "chain8"),
        ("decide invertible --hermitian", "dirac"),
    ] {
        assert_eq!(run(line, name)["outcome"], "holds", "{name}");
    }
    let outer = |range: &serde_json::Value, end: usize| {
        range["outer"][end].as_str().unwrap().parse::<f64>().unwrap()
    };
    let bands = &run("range --hermitian", "haldane")["ordered"];
    assert!((-0.04139..-0.04118).contains(&outer(&bands[0], 1)), "{bands}");
    assert!((-0.01145..-0.01139).contains(&outer(&bands[1], 0)), "{bands}");
    assert!((0.468_032..0.4686).contains(&outer(&run("range", "turing")["real_parts"], 1)));
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn the_questions_about_real_models_get_their_answers() {
    let ask = |line: &str| {
        let file = |word: &str| {
            if word.ends_with(".txt") { path(&format!("models/{word}")) } else { word.into() }
        };
        let words = Vec::from_iter(line.split(' ').map(file));
        let arguments = Vec::from_iter(words.iter().map(String::as_str).chain(["--json"]));
        let outcome = pipe(env!("CARGO_BIN_EXE_radiipol"), &arguments, b"");
        assert_eq!(outcome.code, 0, "{line}: {}{}", outcome.out, outcome.err);
        serde_json::from_str::<serde_json::Value>(&outcome.out).unwrap()
    };
    let assert_near = |ends: &serde_json::Value, truths: [f64; 2], tolerance: f64| {
        let is_near = |k: usize| {
            (ends[k].as_str().unwrap().parse::<f64>().unwrap() - truths[k]).abs() <= tolerance
        };
        assert!(is_near(0) && is_near(1), "{ends}");
    };
    let speeds = ask("map hurwitz bicycle.txt --pencil bicycle.B.txt --over v");
    assert_near(&speeds["holds"][0][0], [4.292_382_5, 6.024_262], 1e-6);
    assert_near(
        &ask("map hurwitz turing.txt --over q")["fails"][0][0],
        [0.044_641_6, 0.905_007],
        1e-6,
    );
    assert_eq!(ask("decide hurwitz two_pools.txt --except 2")["zero"], 2);
    for line in [
        "decide hurwitz kundur.txt --except 1",
        "decide imaginary lagrange.txt",
        "decide hurwitz manipulator.txt --pencil manipulator.B.txt --finite",
        "decide hurwitz denominator.txt --roots",
    ] {
        assert_eq!(ask(line)["outcome"], "holds", "{line}");
    }
    let moduli = &ask("range lax_wendroff.txt")["moduli"];
    assert_near(&moduli["outer"], [0.0, 1.0], 1e-3);
    assert_eq!(moduli["inner"][1], "1");
    let beam = ask("eig beam.txt --pencil beam.B.txt --finite");
    assert_eq!((beam["regions"].as_array().unwrap().len(), &beam["infinite"]), (100, &100.into()));
    assert_eq!(ask("svd rank2.txt")["rank"], serde_json::json!([2, 2]));
    #[cfg(feature = "many-digits")]
    assert_near(&ask("svd companion27.txt")["singular_values"][26], [0.662_33; 2], 1e-5);
}
