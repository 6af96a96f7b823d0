//! The edges of a run: printed certificates and verdicts, memory, files, and messages.
#![cfg(feature = "cli")]

use num_traits::{Signed, Zero};
use radiipol::io::{Report, ReportDisc};
use radiipol::{Ball, Matrix, Method, Solver, solve};

use crate::support::exact::{Q, Z, decimal, within};
use crate::support::process::{Outcome, eig, pipe};
use crate::support::{Random, matrix};

fn centre(disc: &ReportDisc) -> Z {
    Z::new(decimal(&disc.re), decimal(&disc.im))
}

/// Runs a line of the shell in an empty folder, with the command as `$R`.
#[cfg(unix)]
fn shell(line: &str) -> (Outcome, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let (program, path) = (env!("CARGO_BIN_EXE_radiipol"), folder.path().display());
    (pipe("sh", &["-c", &format!("R='{program}'; cd '{path}'; {line}")], b""), folder)
}

fn assert_certificates_hold(report: &Report) {
    for region in &report.regions {
        let proof = region.certificate.as_ref().unwrap();
        for radius in [&proof.existence_radius, &proof.uniqueness_radius].map(|r| decimal(r)) {
            for ((y, z0), z1) in proof.y.iter().zip(&proof.z0).zip(&proof.z1) {
                assert!(decimal(y) + (decimal(z0) + decimal(z1) * &radius) * &radius < radius);
            }
        }
    }
}

#[test]
fn a_printed_certificate_passes_its_own_inequality_about_the_printed_centre() {
    let report = eig("-", "--method radii --radius 0.01 --json", "[1 0; 0 2]").report();
    assert_eq!(report.regions.len(), 2);
    assert_certificates_hold(&report);
    let region =
        eig("-", "--method radii --radius 0.1 --json", "[1.2345678]").report().regions.remove(0);
    let radius = decimal(&region.certificate.unwrap().existence_radius);
    for member in ["1.1345678", "1.3345678"] {
        assert!(within(&decimal(member).into(), &centre(&region.discs[0]), &radius));
    }
    let mut random = Random::new(11);
    for trial in 0..60 {
        let points = random.matrix(1 + trial % 4, trial % 3 > 0);
        let mirrored = Matrix::from_fn(points.nrows(), points.ncols(), |i, j| {
            points[(i, j)] + points[(j, i)].conj() * f64::from(trial % 3 == 2)
        });
        let a = Matrix::<Ball>::from_points(&mirrored).unwrap();
        let a = a.widen(["0", "1e-5"][trial % 2], a.field()).unwrap();
        let spectrum = Solver::new().method(Method::Radii).solve(&a).unwrap();
        let report = Report::new(&spectrum);
        assert!(report.complete);
        assert_certificates_hold(&report);
        for (printed, region) in report.regions.iter().zip(spectrum.regions()) {
            let proof = region.certificate().unwrap();
            let balls = std::iter::once(proof.eigenvalue()).chain(proof.eigenvector());
            let discs = printed.discs.iter().chain(&printed.basis.as_ref().unwrap()[0]);
            for (ball, disc) in balls.zip(discs) {
                assert_eq!(centre(disc), crate::support::exact::point(ball.centre()));
            }
        }
    }
}

#[test]
fn a_printed_disc_shows_the_verdict_below_it() {
    let first_disc = |input: &str, verdict: &str| -> [(Q, Q); 2] {
        let table = eig("-", "", input).out;
        assert!(table.contains(verdict), "{table}");
        let row = Vec::from_iter(table.lines().nth(3).unwrap().split_whitespace());
        let disc = eig("-", "--json", input).report().regions.remove(0).discs.remove(0);
        [(decimal(row[2]), decimal(row[3])), (decimal(&disc.re), decimal(&disc.radius))]
    };
    for (centre, radius) in first_disc("[0.1 0.3; 0.3 0.90000000000000000001]", "invertible: yes") {
        assert!(centre.abs() > radius);
    }
    for (centre, radius) in first_disc("-0.123456789 ± 0.123456788", "Hurwitz stable: yes") {
        assert!(centre + radius < Q::zero());
    }
    for (centre, radius) in first_disc("0.876543211 ± 0.123456788", "Schur stable: yes") {
        assert!(centre + radius < decimal("1"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_proof_that_would_not_fit_in_memory_is_refused() {
    let file = "printf '%%%%MatrixMarket matrix coordinate real general\\n5000 5000 1\\n1 2 1\\n'";
    shell(&format!("ulimit -v 2000000; {file} | $R eig -")).0.refuses(&[
        "5000 × 5000",
        "GB of memory",
        "GB is available",
    ]);
}

#[cfg(unix)]
#[test]
fn no_output_replaces_another_file_of_the_run() {
    for options in [
        "- --save b.npz < b.npz",
        "b.npz --save link.npz",
        "b.npz --plot x --save ./x",
        "b.npz --plot x --save dangling",
    ] {
        let setup = "echo 1 > b.npz; ln b.npz link.npz; ln -s x dangling";
        let (outcome, folder) = shell(&format!("{setup}; $R eig {options}"));
        outcome.refuses(&["would replace"]);
        assert_eq!(std::fs::read(folder.path().join("b.npz")).unwrap(), b"1\n");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
    }
}

/// The signal comes as soon as a draft is seen, or at the latest when the archive is there.
#[cfg(unix)]
#[test]
fn an_interruption_leaves_no_draft() {
    let a = Matrix::from_fn(300, 300, |i, j| (i * i + j * j) % 17 + usize::from(i == j) * i);
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("a.txt"), folder.path().join("a.npz"));
    std::fs::write(&input, a.to_string()).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_radiipol"));
    command.arg("eig").arg(input).arg("--save").arg(&output).stdout(std::process::Stdio::null());
    let mut child = command.spawn().unwrap();
    let drafts = || {
        let files = std::fs::read_dir(folder.path()).unwrap().flatten();
        files.filter(|file| file.file_name().to_string_lossy().starts_with('.'))
    };
    let is_writing = || drafts().any(|file| file.metadata().is_ok_and(|data| data.len() > 0));
    while !is_writing() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    pipe("sh", &["-c", &format!("kill -INT {}", child.id())], b"");
    assert!(!child.wait().unwrap().success() || output.exists());
    assert_eq!(drafts().count(), 0);
}

#[cfg(unix)]
#[test]
fn an_extension_of_another_format_gets_a_warning() {
    let outcome = shell("echo 1 | $R eig - --plot a.png --save a.mat").0;
    assert!(outcome.err.contains("a.png will be in the .svg format"), "{}", outcome.err);
    assert!(outcome.err.contains("a.mat will be in the .npz format") && outcome.code == 0);
    assert_eq!(shell("echo 1 | $R eig - --plot a.SVG --save a").0.err, "");
}

#[test]
fn messages_fit_their_case() {
    let singular = solve::inverse(&matrix::<Ball>("1 1; 1 1")).unwrap_err().to_string();
    assert!(singular.contains("singular") && !singular.contains("Jacobian"));
    eig("[1,2;3,4]", "", "").refuses(&["echo '[1,2;3,4]' | radiipol eig -"]);
    assert!(!eig("missing.txt", "", "").err.contains("echo"));
    let wide = eig("-", "--radius 0.6", "[1 0; 0 2]").out;
    assert!(wide.contains("too wide") && !wide.contains("--precision"), "{wide}");
    assert!(eig("-", "", "[0.1 1e-30; 2e-30 0.1]").out.contains("--precision auto"));
}

#[test]
fn the_report_names_a_pencil_whose_complex_matrix_widens_in_both_parts() {
    assert_eq!(eig("-", "--json", "1").report().pencil, Some(false));
    let options = "--json --pencil tests/fixtures/released/b.txt --radius 0.01";
    let report = eig("-", options, "[2+0i 0; 0 3]").report();
    let disc = &report.regions[0].discs[0];
    let member = Z::new(decimal("2.01"), decimal("0.01")) / Z::from(decimal("1.99"));
    assert!(report.pencil == Some(true) && within(&member, &centre(disc), &decimal(&disc.radius)));
}

#[test]
fn what_was_skipped_is_said_once() {
    for title in ["Table 3", "n = 2", "Jacobian at mu=1e-3, tolerance 1e-6"] {
        let outcome = eig("-", "--precision 53", format!("{title}\n1 2\n0 3"));
        assert_eq!((outcome.code, outcome.err.lines().count()), (0, 1), "{}", outcome.err);
        assert!(outcome.err.contains("skipped line 1 as a title") && outcome.err.contains(title));
    }
    eig("-", "", "scale = 1e-3\n1 2\n0 3").refuses(&["line 1", "may scale"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_would_not_fit_in_memory_is_refused_by_each_reader() {
    let table = "yes \"$(yes 1 | head -n 4500 | paste -sd,)\" | head -n 4500";
    let column = "yes 1 | head -n 20250000";
    let npy_header = "{'descr': '<f8', 'fortran_order': False, 'shape': (4500, 4500)}";
    for file in [
        table.to_owned(),
        format!("{table} | gzip -1"),
        format!("echo 'A = ['; {table}; echo ']'"),
        format!("echo '{{\"A\": ['; {table} | sed 's/.*/[&],/'; echo ']}}'"),
        format!(
            "printf '# name: A\\n# type: matrix\\n# rows: 4500\\n# columns: 4500\\n'; {column}"
        ),
        format!("printf '%%%%MatrixMarket matrix array real general\\n4500 4500\\n'; {column}"),
        format!(
            "printf '\\223NUMPY\\1\\0\\100\\0%s\\n' \"{npy_header}\"; head -c 162000000 /dev/zero"
        ),
        "head -c 2000000000 /dev/zero | tr '\\0' ' '".to_owned(),
    ] {
        let line = format!("({file}) | (ulimit -v 1048576; $R svd -)");
        shell(&line).0.refuses(&["of memory", "is available"]);
    }
}
