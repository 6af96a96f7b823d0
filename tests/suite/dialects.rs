//! The text of other programs gives the matrix that it means, or is refused.

use radiipol::io::Reader;
use radiipol::{Ball, Error, Matrix};

/// Files of each dialect, and the same matrix written plainly.
const READ: &[(&str, &str)] = &[
    // MATLAB and Octave
    (
        ">> A = 2*B\n\nA =\n\n   1.0e+03 *\n\n    1.2000    0.0010\n         0    3.4000\n",
        "1200 1; 0 3400",
    ),
    (
        "A =\n 1.0e-02 *\n Column 1\n 1.0 + 2.0i\n 0.0 - 1.0i\n Column 2\n 3.0 + 0.0i\n 4.0 + 0.0i",
        "0.01+0.02i 0.03; -0.01i 0.04",
    ),
    ("A =\n Columns 1 and 2:\n 1 2\n 4 5\n 7 8\n Column 3:\n 3\n 6\n 9\n", "1 2 3; 4 5 6; 7 8 9"),
    ("A =\n  2×2 int32 matrix\n 1 2\n 3 4", "1 2; 3 4"),
    ("S = 2×2 sparse double matrix (2 nonzeros)\n (2,1)  3\n (1,2)  5", "0 5; 3 0"),
    ("A =\n[1, 2]\n[3, 4]", "1 2; 3 4"),
    (
        "X = 2×2 interval matrix\n\n [1, 2]_com [0, 0.5]_com\n [0]_com [4, 5]_com",
        "[1,2] [0,0.5]; 0 [4,5]",
    ),
    // INTLAB
    ("intval A = \n 2.00__ 1.0000\n -0.0000 3.____", "2±0.01 1±1e-4; 0±1e-4 3±1"),
    ("intval A = \n 1.0e+003 *\n 1.2___", "1200±100"),
    ("intval A = \n 1.2_e+002 - 3_.__i", "(120±10)-(30±10)i"),
    ("2.00__ 1.0\n0.0 3.0", "2±0.01 1±0.1; 0±0.1 3±0.1"),
    ("intval A = \n[ 1.0, 2.0] [ 0.0, 0.5]\n< 1.0, 0.5> [ 4.0, 5.0]", "[1,2] [0,0.5]; 1±0.5 [4,5]"),
    ("A = infsup([1 0; 0 4], [2 0.5; 0 5]);", "[1,2] [0,0.5]; 0 [4,5]"),
    ("midrad([1 0; 0 4], 0.5)", "1±0.5 0±0.5; 0±0.5 4±0.5"),
    ("A = [infsup(1,2) 0; 0 midrad(4,1)]", "[1,2] 0; 0 4±1"),
    ("infsup(1,2) 0\n0 1", "[1,2] 0; 0 1"),
    // Python, Sage and R
    (
        "array([[  1.5 +2.j   , -10.25-1.j   ],\n [  0.  +0.j   ,   3.  +0.125j]])",
        "1.5+2i -10.25-1i; 0 3+0.125i",
    ),
    ("from numpy import *\n>>> A = array(\n [[1,\n 2], [3, 4]], dtype=np.int8\n)", "1 2; 3 4"),
    ("array([[0.5, 0.], [0., 1.]], dtype=float32)", "0.5 0; 0 1"),
    ("Matrix([\n[1/2, 2 + 3*I],\n[I/4, 4]])", "0.5 2+3i; 0.25i 4"),
    ("matrix(QQ, [[1, 2], [3, 4]])", "1 2; 3 4"),
    ("     [,1] [,2]\n[1,]    1    2\n[2,]    3    4", "1 2; 3 4"),
    // Julia
    ("Float64[1 2; 0 4]", "1 2; 0 4"),
    ("A = Rational{Int}[1//2 2; 0 4]", "0.5 2; 0 4"),
    ("[1..2 -1.0 .. 0.5; interval(0, 1) 4 ± 1]", "[1,2] [-1,0.5]; [0,1] 4±1"),
    (
        "2×2 Matrix{Interval{Float64}}:\n [1.0, 2.0]_com [0.0, 0.5]_com_NG\n [0.0, 0.0]_com (4.0 ± 1.0)_com",
        "[1,2] [0,0.5]; 0 4±1",
    ),
    ("julia> D\n2×2 Diagonal{Int64, Vector{Int64}}:\n 1  ⋅\n ⋅  2", "1 0; 0 2"),
    (
        "1×1 Matrix{Complex{Interval{Float64}}}:\n [1.0, 2.0]_com + im*[3.0, 4.0]_com",
        "[1,2]+[3,4]i",
    ),
    // Arb
    ("[[1.50 +/- 0.25],  [+/- 0.5]]\n[  0, [4.25 +/- 1]]", "1.5±0.25 0±0.5; 0 4.25±1"),
    (
        "[[1 +/- 0.5] + [2 +/- 1]j,  [3 +/- 1]j]\n[ [+/- 1] - 2.0j, 2.0 - 1.5j]",
        "(1±0.5)+(2±1)i (3±1)i; (0±1)-2i 2-1.5i",
    ),
    // Mathematica
    ("Out[1]= {{1.5`20, 2.5`*^-1}, {1 + (3 I)/2, 3 + 2 I}}", "1.5 0.25; 1+1.5i 3+2i"),
    (
        "(* data *)\nm = {{Interval[{1, 2}], 2*10^3}, {0, 1/2 I}} // MatrixForm",
        "[1,2] 2000; 0 0.5i",
    ),
    // LaTeX
    (r"\begin{pmatrix} 1 & -\frac{1}{4} \\ 0 & 3 \end{pmatrix}", "1 -0.25; 0 3"),
    (
        r"$A_1 = \begin{bmatrix} 2 \times 10^{-2} & 1 \pm 0.5 \\[2pt] \tfrac12 i & 10^3 \\ \end{bmatrix}.$",
        "0.02 1±0.5; 0.5i 1000",
    ),
    (
        "\\begin{equation}\n\\left(\\begin{array}{c|c} $1$ & 2 \\\\ \\hline\n3 & 4\\end{array}\\right)\n\\end{equation}",
        "1 2; 3 4",
    ),
    // Titles that change nothing
    ("Jacobian at x = 0.5\nJ(x) = [1 2; 3 4]", "1 2; 3 4"),
    ("2×2 matrix\n1,2\n3,4", "1 2; 3 4"),
    ("Transition matrix\n0 1 0\n1 0 0\n2 0 1", "0 1 0; 1 0 0; 2 0 1"),
    (">> A\nA =\n 1 2\n 3 4", "1 2; 3 4"),
    ("A 2 x 2 matrix of 1/2/2024\n1 2\n3 4", "1 2; 3 4"),
    ("Stiffness [N/m]\nFactor 1,Factor 2\n1,2\n3,4", "1 2; 3 4"),
];

/// Files that would be misread if a part were skipped, the line to name, and a phrase of the cause.
const REFUSED: &[(&str, usize, &str)] = &[
    ("A = -np.array([[-2, 1], [0, -3]])", 1, "may change"),
    ("A = -np.array(\n[[-2, 1], [0, -3]])", 1, "may change"),
    ("A = 2 * ...\n[1 0; 0 1]", 1, "may change"),
    ("A = 1e-3*np.array([[2, 1], [0, 3]])", 1, "may change"),
    ("B = inv([2 0; 0 4])", 1, "may change"),
    ("real([2i 0; 0 4])", 1, "may change"),
    ("A -= [2 0; 0 4]", 1, "may change"),
    ("np.array([[2, 1],\n[0, 3]]).T", 2, "follows"),
    ("np.array([[2.5, 1], [0, 3]], dtype=int)", 1, "type"),
    ("np.array([[300, 1], [0, 3]], dtype='uint8')", 1, "type"),
    ("np.array([[0.1, 1], [0, 3]], np.float32)", 1, "type"),
    ("np.array([[1, 1], [0, 3]], ndmin=3)", 1, "argument"),
    ("Float32[0.1 1; 0 3]", 1, "type"),
    ("array([[[1, 2],\n[3, 4]],\n[[5, 6],\n[7, 8]]])", 1, "axes"),
    ("[1 2;;; 3 4]", 1, "axis"),
    ("[[1, 2] [3, 4]]", 1, "columns"),
    ("[[1 2]\n ...\n [3 4]]", 2, "left out"),
    ("[1 ... 2; 3 ... 4]", 1, "left out"),
    ("[1/2i 0; 0 1]", 1, "two readings"),
    ("x 10^3\n1.2 1\n0 3", 1, "scale"),
    ("Table 1\nscale 1e-3\n1.2 1\n0 3", 2, "scale"),
    ("All entries multiplied by 100\n[1.2 1; 0 3]", 1, "scale"),
    ("Sales in thousands\n1,2\n3,4", 1, "change"),
    ("k = 3 + A\n1 2\n3 4", 1, "variable"),
    ("k = [3.8, 4.2]\nA = [0, 1; -m^2, 0]", 2, "not defined"),
    ("A(:,:,1) =\n1 2\n3 4", 1, "slice"),
    ("cbrt(4) 0 1\n0 3 1\n1 0 5", 1, "cbrt(4)"),
    ("gamma(3) 0 1\n0 3 1\n1 0 5", 1, "gamma(3)"),
    ("eps 0 1\n0 3 1\n1 0 5", 1, "eps"),
    ("   a  b\n0  1  2\n1  3  4\n2  5  6", 1, "--index"),
    ("row,col,value\n1,1,4\n2,2,5\n3,3,6", 1, "list of entries"),
    ("%%MatrixMarkt matrix coordinate real general\n2 2 2\n1 1 5\n2 2 7", 1, "banner"),
    ("S =\n (1,1) 4\n (2,2) 5", 2, "size"),
    ("A =\n Columns 3 through 4\n 1 2\n 3 4", 2, "column 1"),
    ("3×3 Matrix{Int64}:\n 1 2\n 3 4", 1, "2 × 2"),
    ("intval A =\n _.___", 2, "infsup"),
    ("[[1, 2]_ill 0; 0 1]", 1, "not a number"),
    (r"\begin{vmatrix} 1 & 2 \\ 3 & 4 \end{vmatrix}", 1, "environment"),
    (r"A = \frac12 \begin{pmatrix} 1 \end{pmatrix}", 1, "may change"),
    (r"\begin{pmatrix} 1 \end{pmatrix}^{-1}", 1, "follows"),
    (r"\begin{pmatrix} 2\frac{1}{2} \end{pmatrix}", 1, "not a number"),
    ("# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3", 1, "4 entries"),
];

fn read(reader: Reader, text: &str) -> Result<Matrix<Ball>, Error> {
    reader.read_bytes(text.as_bytes())?.enclose()
}

fn fixture(name: &str) -> String {
    let path = format!("{}/tests/fixtures/text/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

/// Whether the text was read as the plain matrix, up to the rounding of radii.
fn agrees(ours: &Result<Matrix<Ball>, Error>, plain: &str) -> bool {
    let meant = read(Reader::new(), plain).unwrap();
    let is_same = |(a, b): (&Ball, &Ball)| {
        a.centre() == b.centre() && (a.radius() - b.radius()).abs() < 1e-13
    };
    ours.as_ref().is_ok_and(|ours| {
        ours.nrows() == meant.nrows() && ours.as_slice().iter().zip(meant.as_slice()).all(is_same)
    })
}

#[test]
fn each_dialect_gives_the_matrix_that_it_means() {
    let outcomes = READ.iter().map(|(text, plain)| (text, plain, read(Reader::new(), text)));
    let faults: Vec<_> = outcomes.filter(|(_, plain, ours)| !agrees(ours, plain)).collect();
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn what_may_change_the_matrix_is_refused_on_its_line() {
    let mut faults = Vec::new();
    for (text, line, phrase) in REFUSED {
        match read(Reader::new(), text) {
            Err(error) if error.line() == Some(*line) && error.to_string().contains(phrase) => {}
            outcome => faults.push(format!("{text:?}: {outcome:?}")),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_cut_file_of_any_dialect_is_refused_on_one_of_its_lines() {
    let texts = READ.iter().map(|(text, _)| *text).chain(REFUSED.iter().map(|(text, ..)| *text));
    for text in texts {
        for (at, character) in text.char_indices() {
            let (start, end) = (&text[..at], &text[at + character.len_utf8()..]);
            for cut in [start, end, &format!("{start}{end}")] {
                let line = read(Reader::new(), cut).err().and_then(|error| error.line());
                assert!(line.is_none_or(|line| line <= text.lines().count() + 1), "{cut:?}");
            }
        }
    }
}

#[test]
fn octaves_own_displays_are_read() {
    let counting: Vec<_> = (0..8)
        .map(|i| {
            Vec::from_iter((1..=8).map(|j| format!("{}", 1000.5 * f64::from(8 * i + j)))).join(" ")
        })
        .collect();
    for (name, plain) in [
        ("octave_columns.txt", counting.join(";").as_str()),
        ("octave_complex_display.txt", "1.5+1i -2; 3 4-0.5i"),
        ("octave_diagonal.txt", "1.5 0; 0 2"),
        ("octave_factor.txt", "1200.5 1; 0 3400"),
        ("octave_sparse_display.txt", "1.5 0; -2 4"),
    ] {
        let ours = read(Reader::new(), &fixture(name));
        assert!(agrees(&ours, plain), "{name}: {ours:?}");
    }
}

#[test]
fn a_variable_is_picked_from_octaves_saved_text() {
    let saved = fixture("octave_saved.txt");
    let variable = |name: &str| read(Reader::new().variable(name), &saved);
    for (name, plain) in [
        ("s", "2.5"),
        ("z", "1-2i"),
        ("M", "1.5 -2; 3 4"),
        ("F", "1.5 -2; 3 4"),
        ("C", "1.5+1i -2; 3 4-0.5i"),
        ("D", "1.5 0; 0 2"),
        ("CD", "1i 0; 0 2"),
        ("S", "1.5 0; -2 4"),
        ("CS", "1.5i 0; -2i 4i"),
        ("N", "1 -2; 3 4"),
        ("n", "7"),
        ("L", "1 0; 1 1"),
        ("SL", "1 0; 1 1"),
        ("b", "1"),
        ("P", "0 0 1; 1 0 0; 0 1 0"),
    ] {
        assert!(agrees(&variable(name), plain), "{name}: {:?}", variable(name));
    }
    for (outcome, phrase) in [
        (variable("T"), "two axes"),
        (variable("c"), "not a numeric"),
        (variable("<cell-element>"), "no variable"),
        (read(Reader::new(), &saved), "--variable"),
        (read(Reader::new().variable("A"), "1 2; 3 4"), "--variable"),
    ] {
        assert!(outcome.unwrap_err().to_string().contains(phrase), "{phrase}");
    }
}

#[test]
fn titles_and_labels_are_reported_and_known_headings_are_not() {
    let skipped =
        |text: &str| Reader::new().read_bytes(text.as_bytes()).unwrap().skipped().to_vec();
    assert_eq!(
        skipped("Table 3\n,a,b\nx,1,2\ny,3,4"),
        [
            "line 1 as a title: \"Table 3\"",
            "line 2 as column labels",
            "the first column as row labels"
        ]
    );
    assert_eq!(skipped("\nMass\nM = [1 0; 0 1]"), ["line 2 as a title: \"Mass\""]);
    for text in ["# note\n1 2\n3 4", "A =\n1 2\n3 4", "1×1 Matrix{Int64}:\n 1", "sep=;\n1;2\n3;4"]
    {
        assert!(skipped(text).is_empty(), "{text:?}");
    }
}

#[cfg(feature = "many-digits")]
#[test]
fn a_ball_of_very_many_digits_prints_to_text_that_parses_back() {
    use crate::support::exact::{holds, point};
    use radiipol::{BigBall, Precision};

    let precision = Precision::new(32_768).unwrap();
    let long = format!("0x1.{}", "7".repeat(8000));
    for text in
        ["0x1p100000".into(), format!("{long}p-100000"), format!("{long}p100000+{long}p100000i")]
    {
        let root = BigBall::parse_at(&text, precision).unwrap();
        for ball in [root.clone() * BigBall::parse_at("0x1p100000", precision).unwrap(), root] {
            let again = BigBall::parse_at(&ball.to_string(), precision).unwrap();
            assert!(holds(&again, &point(ball.centre())));
        }
    }
}
