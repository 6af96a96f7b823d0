//! Exact input leaves nothing unknown.
#![cfg(all(feature = "cli", feature = "many-digits"))]

use proptest::prelude::*;
use radiipol::eigen::{Escalation, Stop};
use radiipol::io::{ExactMatrix, Reader, Report};
use radiipol::{Ball, Matrix, Precision, Solver, Verdict};

use crate::support::planted::{Gaussian, Planted, multiply};
use crate::support::process::{eig, radii};
use crate::support::{Random, cases};

/// The verdicts by their first letters, and the negative, positive and zero real parts.
fn summary(report: &Report) -> (String, [usize; 3]) {
    let (all, inertia) = (report.verdicts, report.inertia);
    let verdicts = [all.simple, all.diagonalizable, all.invertible, all.hurwitz, all.schur];
    let letters = verdicts.iter().flat_map(|verdict| verdict.to_string().chars().next());
    (letters.collect(), [inertia.negative, inertia.positive, inertia.zero()])
}

#[test]
fn structured_matrices_get_the_right_answer() {
    let rows = [
        ("drift30.mtx", 30, "yyyyn", [30, 0, 0]),
        ("queue40.mtx", 40, "yynnn", [39, 0, 1]),
        ("shuffled_triangular20.mtx", 1, "nnyyn", [20, 0, 0]),
        ("cascade40.mtx", 2, "nnyyn", [40, 0, 0]),
        ("graded_up8.txt", 8, "yyynn", [0, 8, 0]),
        ("light_damping.txt", 2, "yyyyn", [2, 0, 0]),
        ("grid100.mtx", 51, "nyynn", [0, 100, 0]),
        ("markov3.txt", 3, "yyynn", [0, 3, 0]),
        ("rotation2.txt", 2, "yyynn", [0, 2, 0]),
        ("laplacian5.txt", 4, "nynnn", [0, 3, 2]),
        ("gram3.txt", 3, "yynnn", [0, 2, 1]),
        ("zero_row3.txt", 3, "yynnn", [1, 1, 1]),
        ("skew3.txt", 3, "yynnn", [0, 0, 3]),
        ("undamped2.txt", 2, "yyynn", [0, 0, 2]),
        ("exact_axis2.txt", 2, "yyynn", [0, 0, 2]),
        ("jordan2.txt", 1, "nnynn", [0, 2, 0]),
        ("critical2.txt", 1, "nnyyn", [2, 0, 0]),
    ];
    for (name, regions, verdicts, inertia) in rows {
        for options in ["--json", "--json --precision auto"] {
            let report = eig(&format!("tests/fixtures/structured/{name}"), options, "").report();
            assert_eq!(summary(&report), (verdicts.into(), inertia), "{name} {options}");
            assert!(report.regions.len() == regions && radii(&report).iter().all(|r| *r < 1e-11));
            assert_eq!(report.precision > Some(53), name == "light_damping.txt");
        }
    }
}

#[test]
fn pencils_with_a_singular_or_wide_b_get_the_right_answer() {
    let run = |name: &str| {
        let path = format!("tests/fixtures/structured/{name}");
        eig(&format!("{path}.txt"), &format!("--json --pencil {path}.B.txt"), "").report()
    };
    let massless = run("massless");
    let centres = massless.regions.iter().map(|region| region.discs[0].re.parse::<f64>().unwrap());
    assert!(centres.zip([7.0 / 6.0, 1.5]).filter(|(a, b)| (a - b).abs() < 1e-15).count() == 2);
    assert_eq!(massless.beyond.as_ref().map(|beyond| beyond.count), Some(1));
    let stored: Report =
        serde_json::from_str(include_str!("../fixtures/format1/beyond.json")).unwrap();
    assert_eq!((summary(&stored), stored.beyond.unwrap().count), (summary(&massless), 1));
    assert!((3.995..3.9951).contains(&radii(&run("wide_b"))[0]));
}

/// The matrix of these Gaussian integers, each divided by `divisor`.
fn written(core: &Matrix<Gaussian>, divisor: i64) -> ExactMatrix {
    let text = core.map(|z| format!("{}/{divisor}{:+}/{divisor}*i", z.re, z.im));
    Reader::new().read_bytes(text.to_string().as_bytes()).unwrap()
}

proptest! {
    #![proptest_config(cases(150))]

    /// Divided by 5, the values 3 ± 4i and 5 are on the unit circle, and no entry is a double.
    #[test]
    fn escalation_decides_everything(seed: u64, count in 1..5usize, complex: bool, pencil: bool) {
        let mut random = Random::new(seed);
        let choices = [(0, 0), (0, 2), (3, 4), (-3, 4), (-5, 0), (-1, 0), (-1, 1), (1, 1), (-1, -1), (7, 0)];
        let mut block = || (choices.map(|(re, im)| Gaussian::new(re, im))[random.index(10)], 1 + random.index(5) / 3);
        let blocks = Vec::from_iter((0..count).map(|_| block()));
        let jordan = if complex { Planted::jordan(&blocks) } else { Planted::real_jordan(&blocks) };
        let planted = jordan.hide(12, complex, &mut random);
        let (order, values) = (planted.values.len(), &planted.values);
        let b = Matrix::from_fn(order, order, |i, j| Gaussian::new(i64::from(i == j) * 30 + random.integer(-1, 1), i64::from(complex)));
        let a = written(&if pencil { multiply(&b, &planted.core) } else { planted.core.clone() }, if pencil { 15 } else { 5 });
        let b = pencil.then(|| written(&b, 3));
        let (spectrum, stop) = Escalation::new().solve(&Solver::new(), &a, b.as_ref()).unwrap();

        let count = |test: fn(&Gaussian) -> bool| values.iter().filter(|value| test(value)).count();
        let distinct = (0..order).filter(|&k| !values[..k].contains(&values[k])).count();
        let truths = [
            distinct == order,
            blocks.iter().all(|block| block.1 == 1),
            count(|z| z.norm_sqr() == 0) == 0,
            count(|z| z.re < 0) == order,
            count(|z| z.norm_sqr() < 25) == order,
        ];
        let letters = truths.iter().map(|truth| if *truth { 'y' } else { 'n' }).collect();
        let inertia = [count(|z| z.re < 0), count(|z| z.re > 0), count(|z| z.re == 0)];
        prop_assert_eq!(summary(&Report::new(&spectrum)), (letters, inertia));
        prop_assert_eq!(stop, if distinct == order { Stop::Isolated } else { Stop::Multiple });
        let real: usize = spectrum.regions().iter().filter(|region| region.is_real()).map(|region| region.count()).sum();
        prop_assert_eq!((spectrum.regions().len(), real), (distinct, count(|z| z.im == 0)));
    }
}

/// ±1e-30 ± i are mirror images of each other, and a disc in doubles holds two of them. In the
/// second matrix only one pair is on the axis, and in the third none.
#[test]
fn eigenvalues_that_are_nearly_on_the_axis_are_not_taken_to_be() {
    for (text, inertia) in [
        ("[1e-30 1 0 0; -1 1e-30 0 0; 0 0 -1e-30 1; 0 0 -1 -1e-30]", [2, 2, 0]),
        ("[0 1 0 0; -2 0 0 0; 0 0 0 1; 0 0 -3 -1e-30]", [2, 0, 2]),
        ("[0 1; -3 1e-30]", [0, 2, 0]),
    ] {
        let a = Reader::new().read_bytes(text.as_bytes()).unwrap();
        let doubles = Solver::new().solve_exact::<Ball>(&a, None, Precision::BINARY64).unwrap();
        assert!(doubles.inertia().zero() <= inertia[2]);
        let spectrum = Escalation::new().solve(&Solver::new(), &a, None).unwrap().0;
        assert_eq!(summary(&Report::new(&spectrum)).1, inertia);
    }
}

#[test]
fn the_limit_of_work_is_named_and_a_requirement_keeps_the_precision_rising() {
    let rotation = Reader::new().read_bytes(b"[0.6 -0.8; 0.8 0.6]").unwrap();
    let (spectrum, stop) =
        Escalation::new().solve(&Solver::new().exact_work(1), &rotation, None).unwrap();
    assert_eq!((spectrum.schur(), stop), (Verdict::Unknown, Stop::Work));
    let narrow = "[0 1; -3 [-2e-50,-1e-50]]";
    let report = eig("-", "--json --precision auto --require hurwitz", narrow).report();
    assert_eq!((report.verdicts.hurwitz, report.precision), (Verdict::Yes, Some(256)));
    assert_eq!(eig("-", "--json --precision auto", narrow).report().precision, Some(53));
}

#[test]
fn facts_are_withheld_where_they_would_be_about_another_matrix_or_too_dear() {
    let skew = eig("-", "--json --hermitian --precision 53", "[0 1e-400; -1e-400 0]").report();
    assert_eq!(skew.verdicts.simple, Verdict::Unknown);
    let tiny =
        Matrix::from_fn(120, 120, |i, j| format!("{}e-39000", usize::from(i == j) * i.max(1)));
    let tiny = Reader::new().read_bytes(tiny.to_string().as_bytes()).unwrap();
    let solver = Solver::new().exact_work(Escalation::EXACT_WORK);
    let spectrum = solver.solve_exact::<Ball>(&tiny, None, Precision::BINARY64).unwrap();
    assert_eq!(spectrum.simple(), Verdict::Unknown);
}

#[test]
fn an_archive_leaves_out_a_modulus_that_doubles_cannot_hold() {
    let folder = tempfile::tempdir().unwrap();
    let (b, archive) = (folder.path().join("b.txt"), folder.path().join("a.npz"));
    std::fs::write(&b, "[1 0; 0 0±1]").unwrap();
    let options = format!("--precision 128 --pencil {} --save {}", b.display(), archive.display());
    for (a, is_held) in
        [("[1 0; 0 9]", true), ("[1e309 0; 0 1e310]", false), ("[1e-400 0; 0 1e-390]", false)]
    {
        assert_eq!(eig("-", &options, a).code, 0);
        let zip = zip::ZipArchive::new(std::fs::File::open(&archive).unwrap()).unwrap();
        assert_eq!(zip.index_for_name("beyond_modulus.npy").is_some(), is_held, "{a}");
    }
}
