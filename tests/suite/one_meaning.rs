//! A file has one meaning. What has two is refused, and what was assumed is said.

use radiipol::io::{ExactMatrix, Reader};
use radiipol::{Error, ErrorKind, Family};

/// Awkward files, and the same family written plainly.
const READ: &[(&str, &str)] = &[
    // Percent signs
    ("k = 1000 ± 5 %\nA = [0 1; 990-k -1]", "k = [950, 1050]; A = [0, 1; 990-k, -1]"),
    ("k = -200 +/- 2.5%\nA = [k]", "k = [-205, -195]; A = [k]"),
    ("k = 1000 ± 5% # stiffness\nA = [k]", "k = [950, 1050]; A = [k]"),
    ("[10 ± 10%, 0; 0, 1]", "[[9, 11], 0; 0, 1]"),
    ("90%,10%\n20%,80%", "[0.9 0.1; 0.2 0.8]"),
    ("90 %;10 %\n20 %;80 %", "[0.9 0.1; 0.2 0.8]"),
    ("12,5%;0%\n0%;1%", "[0.125 0; 0 0.01]"),
    ("% a model\nk = 5 % 3\nA = [k]", "[5]"),
    ("k = 5 % the stiffness\nA = [k]", "[5]"),
    ("A = [1 2; 3 4] % ± 5", "[1 2; 3 4]"),
    ("A = [1 2; 3 4]; % a #= b", "[1 2; 3 4]"),
    ("t = 5\nk = 1000 ± t %\nA = [k]", "k = [950, 1050]; A = [k]"),
    ("1±0.1 2 % first row\n3 4", "[1±0.1 2; 3 4]"),
    // Continued lines and blocks of comments
    ("A = [1, ...\n2; 3, 4]", "[1 2; 3 4]"),
    ("k = 1 + \\\n 2\nA = [k]", "[3]"),
    ("k = 1\n%{\nk = 2\n%{\n%}\nk = 3\n%}\nA = [k]", "[1]"),
    ("k = 1\n#=\nk = 2\n=#\nA = [k]", "[1]"),
    ("/* 9 9\n9 9 */\n1 2\n3 4", "[1 2; 3 4]"),
    ("\"\"\"\nk = 2\n\"\"\"\nk = 1\nA = [[k]]", "[1]"),
    // Python
    ("np.array([[1, 2 -3], [4, -1]])", "[1 -1; 4 -1]"),
    ("((1, 2), (3, 4))", "[1 2; 3 4]"),
    ("[(1, 2), (3, 4)]", "[1 2; 3 4]"),
    ("[[np.float64(1.5), np.int64(2)], [Fraction(1, 4), Decimal('0.1')]]", "[1.5 2; 0.25 0.1]"),
    ("{'A': [[1, 2], [3, 4]], 'name': 'plant'}", "[1 2; 3 4]"),
    // R
    ("A <- matrix(c(1, 2, 3, 4), nrow = 2)", "[1 3; 2 4]"),
    ("matrix(c(1, 2, 3, 4), 2, 2, byrow = TRUE)", "[1 2; 3 4]"),
    ("rbind(c(1, 2), c(3, 4))", "[1 2; 3 4]"),
    ("library(Matrix)\nA <- cbind(c(1, 2), c(3, 4))", "[1 3; 2 4]"),
    (
        "structure(c(1, 2, 3, 4), dim = c(2L, 2L), dimnames = list(c(\"a\", \"b\"), NULL))",
        "[1 3; 2 4]",
    ),
    ("\"1\" 1.5 4\n\"2\" 2 5", "[1.5 4; 2 5]"),
    // Other programs
    ("k = [1, 2]\nA = [k.^2 k./3; 2.*k k.*k]", "k = [1, 2]; A = [k^2, k/3; 2*k, k*k]"),
    ("```json\n{\"A\": [[1, 2], [3, 4]]}\n```", "[1 2; 3 4]"),
    (",DOF #1,DOF #2\nDOF #1,1,2\nDOF #2,3,4", "[1 2; 3 4]"),
    ("#,a,b\n1,1.5,2\n2,3,4", "[1.5 2; 3 4]"),
    // Drawings
    ("⎡√2  1⎤\n⎢     ⎥\n⎣0   1⎦", "[sqrt(2), 1; 0, 1]"),
    ("┌     ┐\n│ 1 2 │\n│ 3 4 │\n└     ┘", "[1 2; 3 4]"),
    ("| 1 | 2 |\n|---|---|\n| 3 | 4 |", "[1 2; 3 4]"),
    // A labelled row that counts up is no header
    (",a,b\nx,1,2\ny,3,4", "[1 2; 3 4]"),
    ("x 0 1\ny -4 -0.4", "[0 1; -4 -0.4]"),
    // Constants are entries, and no labels
    ("pi pi\n0 -1", "[pi, pi; 0, -1]"),
];

/// Files with two readings, the line to name, and phrases for the readings or for the choice.
const AMBIGUOUS: &[(&str, usize, &[&str])] = &[
    ("k = 7 % 4\nA = [k]", 1, &["comment", "operator"]),
    ("k = 1000 ± 5 % of the load\nA = [k]", 1, &["comment", "percent"]),
    ("t = 5\nk = 1000 ± t % of the load\nA = [k]", 2, &["comment", "percent"]),
    ("k = 1000 ± 1/2 % of the load\nA = [k]", 1, &["comment", "percent"]),
    ("k = 4 % stiffness\nz = 5 %\nA = [k*z]", 2, &["comment", "percent"]),
    ("midrad([-100 60; 60 -100], 30%)", 1, &["share", "--rel-radius"]),
    ("A <- matrix(c(1, 2, 3, 4), 2) %>% t()", 1, &["comment", "operator"]),
    ("A = np.array([[5, 6], [7, 8]]) % p", 1, &["comment", "operator"]),
    ("k = 2\nA = np.array([[k ^ -3]])", 2, &["exclusive or", "**"]),
    ("d1 = [0, 1]\nA = [2d1]", 2, &["2d1", "two readings"]),
    ("k = 2 #= two =# + 3\nA = [k]", 1, &["Julia", "with its line"]),
    ("np.array([[7//2]])", 1, &["Python", "Julia"]),
    ("n = 7//2\nA = np.array([[n]])", 1, &["Python", "Julia"]),
    ("np.array([[2^3]])", 1, &["exclusive or", "**"]),
    ("[[1, 2 -3]\n [4, 5 -6]]", 1, &["MATLAB", "Python"]),
    (",a,b\nb,1,2\na,3,4", 1, &["two orders", "--header --index"]),
    ("1.200;0\n0;-3.400", 1, &["--decimal point", "--decimal comma"]),
];

/// Files of which a part would be lost, and a phrase of the cause.
const REFUSED: &[(&str, &str)] = &[
    ("[2im^2]", "two readings"),
    ("k = 1\n%{\nA = [k]", "never closed"),
    ("1;2\n#N/A;4\n5;6", "#N/A"),
    ("1,2\n#####,3\n4,5", "#####"),
    ("1;2\n#SAKNAS;3\n4;5", "#SAKNAS"),
    ("#VALUE!,#VALUE!\n3,4\n5,6", "#VALUE!"),
    ("\"scale\",1000\n3,4\n5,6", "scale"),
    ("k = [1, 2]\nA = {{-2 k, 1}, {1, -2 k}}", "k"),
    ("k = [1, 2]\n[ 2   3]\n[k   k ]", "several lines"),
    ("1\u{a0}200  2\u{a0}100\n3\u{a0}000  4\u{a0}500\n\n", "not a number"),
    ("a,b,c\n1,2,\n3,4,", "empty"),
    ("matrix(c(1, 2), 2, 2)", "each entry once"),
    ("⎡1  2⎤\n⎢    ⎥", "never closed"),
    ("{\"A\": [[1]], \"B\": [[2]]}", "--variable"),
    ("{\"a\": {\"a\": 1, \"b\": 3}, \"b\": {\"a\": 2, \"b\": 4}}", "split"),
];

/// Files with two fair readings, the one that is taken, and a phrase of the note.
const NOTED: &[(&str, &str, &str)] = &[
    ("A = [0, 1; -1/J, 0]", "[0, 1; 1i, 0]", "\"J\" is the imaginary unit"),
    ("k = 2*I\nA = [k]", "[2i]", "\"I\" is the imaginary unit"),
    ("1\t\t4\n\t\t\n4\t\t1", "[1 4; 4 1]", "no empty cells"),
    ("0,1,2\n1,2,3\n3,4,7", "[0 1 2; 1 2 3; 3 4 7]", "--header"),
    ("k = 2\nscale = 1e-3\nA = [k]", "[2]", "\"scale\", which no entry uses"),
    ("[[7//2]]", "[3.5]", "not rounded down"),
    ("0,1\n3,0\n0,4", "[3 0; 0 4]", "--no-labels"),
    ("1,2,\n3,4,\n,,", "[1 2; 3 4]", "empty cells"),
    ("1.200\t0\n0\t3.400", "[1.2 0; 0 3.4]", "--decimal comma"),
];

/// The readers of `eig` and of `svd`.
fn readers() -> [Reader; 2] {
    [Reader::new(), Reader::new().square(false)]
}

fn text_of(outcome: Result<ExactMatrix, Error>) -> Result<String, Error> {
    Family::from(outcome?).to_text()
}

/// What is wrong if a reader does not take the file for the plain text.
fn misreading(file: &[u8], plain: &str) -> Option<String> {
    let meant = text_of(Reader::new().square(false).read_bytes(plain.as_bytes())).unwrap();
    let outcomes = readers().map(|reader| text_of(reader.read_bytes(file)));
    let is_right = outcomes.iter().all(|outcome| outcome.as_ref().is_ok_and(|text| *text == meant));
    (!is_right).then(|| format!("{:?}: {outcomes:?}", String::from_utf8_lossy(file)))
}

fn assert_none(faults: impl IntoIterator<Item = String>) {
    let faults = Vec::from_iter(faults);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn fixture(name: &str) -> String {
    format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn read_fixture(reader: Reader, name: &str) -> Result<ExactMatrix, Error> {
    reader.read_bytes(&std::fs::read(fixture(name)).unwrap())
}

#[test]
fn awkward_files_give_the_family_that_they_mean() {
    assert_none(READ.iter().filter_map(|(text, plain)| misreading(text.as_bytes(), plain)));
}

#[test]
fn two_readings_are_both_named() {
    let mut faults = Vec::new();
    for (text, line, phrases) in AMBIGUOUS {
        for reader in readers() {
            match reader.read_bytes(text.as_bytes()) {
                Err(error)
                    if (error.kind(), error.line()) == (ErrorKind::Ambiguous, Some(*line))
                        && phrases.iter().all(|phrase| error.to_string().contains(phrase)) => {}
                outcome => faults.push(format!("{text:?}: {:?}", text_of(outcome))),
            }
        }
    }
    assert_none(faults);
}

#[test]
fn no_part_of_a_file_is_dropped() {
    let mut faults = Vec::new();
    for (text, phrase) in REFUSED {
        for reader in readers() {
            match reader.read_bytes(text.as_bytes()) {
                Err(error) if error.to_string().contains(phrase) => {}
                outcome => faults.push(format!("{text:?}: {:?}", text_of(outcome))),
            }
        }
    }
    assert_none(faults);
}

#[test]
fn what_was_assumed_is_said() {
    for (text, plain, phrase) in NOTED {
        assert_none(misreading(text.as_bytes(), plain));
        for reader in readers() {
            let matrix = reader.read_bytes(text.as_bytes()).unwrap();
            let assumed = Vec::from_iter(matrix.assumed().iter().map(ToString::to_string));
            let notes = [matrix.skipped(), &assumed].concat().join("; ");
            assert!(notes.contains(phrase), "{text:?}: {notes}");
        }
    }
    for text in ["[1+2i 3j; 0 1]", "J = 2; A = [1/J]", "0,1\n-4,-0.4", "1.5\t2.250\n0\t1"] {
        let matrix = Reader::new().read_bytes(text.as_bytes()).unwrap();
        assert!(matrix.assumed().is_empty() && matrix.skipped().is_empty(), "{text:?}");
    }
}

#[test]
fn labels_and_options_choose_between_readings() {
    let any_shape = || Reader::new().square(false);
    for (reader, text, plain) in [
        (any_shape().no_labels(true), "0,1\n3,0\n0,4", "[0 1; 3 0; 0 4]"),
        (any_shape(), ",0,1,2\nx,5,6,7", "[5 6 7]"),
        (any_shape(), "a,b\n0,1\n7,9\n9,3", "[0 1; 7 9; 9 3]"),
        (any_shape().header(true).index(true), ",a,b\nb,1,2\na,3,4", "[1 2; 3 4]"),
        (any_shape().variable("B"), "k = 2\nA = [k]\nB = [k, 3; 4, 5]", "[2 3; 4 5]"),
        (any_shape().variable("plant.B"), "{\"plant\": {\"A\": [[1]], \"B\": [[2]]}}", "[2]"),
    ] {
        let meant = text_of(any_shape().read_bytes(plain.as_bytes()));
        assert_eq!(text_of(reader.read_bytes(text.as_bytes())).unwrap(), meant.unwrap());
    }
}

#[test]
fn a_variable_is_not_picked_from_a_script_that_may_change_it() {
    for later in ["n = 2, A = A/n", "B = lmul!(2, A)", "A(1, 1) = 0"] {
        let script = format!("A = [1 2; 3 4]\n{later}");
        let error = Reader::new().variable("A").read_bytes(script.as_bytes()).unwrap_err();
        assert_eq!(error.line(), Some(2), "{error}");
    }
}

/// `fixtures/printed/make.py` had each program print or save this matrix.
#[test]
fn one_matrix_is_read_as_each_program_writes_it() {
    let mut faults = Vec::new();
    let files = Vec::from_iter(std::fs::read_dir(fixture("printed")).unwrap());
    assert!(files.len() > 25);
    for path in files.into_iter().map(|file| file.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let plain = match name {
            "make.py" => continue,
            _ if name.ends_with(".xlsx") && !cfg!(feature = "files") => continue,
            _ if name.contains("infsup") => "[[-1.5,-1] 2 [0.25,1.25]; 0 [-3,-2.75] 4; 7 0.5 -9]",
            _ => "[-1.5 2 0.25; 0 -3 4; 7 0.5 -9]",
        };
        let fault = misreading(&std::fs::read(&path).unwrap(), plain);
        faults.extend(fault.map(|fault| format!("{name}: {fault}")));
    }
    assert_none(faults);
}

#[test]
fn a_scalar_is_not_taken_in_place_of_the_matrix_beside_it() {
    let names = ["text/octave_beside.txt", "input/octave_beside.mat"];
    for name in &names[..if cfg!(feature = "files") { 2 } else { 1 }] {
        let error = read_fixture(Reader::new(), name).unwrap_err().to_string();
        assert!(error.contains("\"A\"") && error.contains("--variable"), "{name}: {error}");
    }
    // Octave writes 17 digits, which lie inside the upper bound, the double next above 1/10.
    let saved = read_fixture(Reader::new().variable("A"), "text/octave_beside.txt");
    let exact = "[[0x1.9999999999999p-4, 0x1.999999999999ap-4], 0; 0, 1]";
    assert_eq!(text_of(saved).unwrap(), exact.parse::<Family>().unwrap().to_text().unwrap());
}

#[cfg(feature = "files")]
#[test]
fn a_workbook_gives_what_was_typed_in_the_chosen_sheet() {
    let sheet = |name: &str| read_fixture(Reader::new().variable(name), "input/sheets.xlsx");
    assert_eq!(text_of(sheet("typed")).unwrap(), "A = [0.1, 1e-20;\n     [1, 2], 0.05]");
    for (outcome, phrase) in [
        (read_fixture(Reader::new(), "input/sheets.xlsx"), "--variable"),
        (sheet("gap"), "line 1 has 1"),
        (sheet("formula"), "never calculated"),
        (sheet("date"), "date"),
        (sheet("missing"), "\"typed\""),
        (read_fixture(Reader::new().max_expansion(500), "printed/pandas.xlsx"), "--max-expansion"),
        (read_fixture(Reader::new().max_order(2), "printed/pandas.xlsx"), "--max-order"),
    ] {
        let error = outcome.unwrap_err().to_string();
        assert!(error.contains(phrase), "{phrase}: {error}");
    }
}
