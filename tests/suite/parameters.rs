//! Families with parameters: reading them, and what is proved about them.

use radiipol::io::Reader;
use radiipol::robust::Outcome;
use radiipol::{
    Arithmetic, Ball, Decider, ErrorKind, Expression, Family, Matrix, Precision, Property,
    RigorousScalar, Solver, Verdict, decide, range,
};

fn family(text: &str) -> Family {
    text.parse().unwrap()
}

fn assert_margin(family: &Family, property: Property, truth: f64) {
    let decision = Decider::new().margin(true).decide::<Ball>(family, property).unwrap();
    let (lower, upper) =
        decision.margin().map(|margin| (margin.lower(), margin.upper().unwrap())).unwrap();
    assert!(
        0.99 * truth < lower && lower <= truth && truth <= upper && upper < 1.01 * truth,
        "{decision}"
    );
    assert_eq!(decision.outcome() == Outcome::Holds, truth > 1.0);
}

#[test]
fn margins_of_models_with_known_answers_are_sharp() {
    // The pendulum falls over at a right angle.
    let pendulum = "angle = [-pi/3, pi/3]; c = 0.2 ± 0.1; A = [0 1; -cos(angle), -c*exp(angle)]";
    assert_margin(&family(pendulum), Property::Hurwitz, 1.5);
    // The eigenvalues of a sampled oscillator have the modulus exp(−z w).
    let sampled = "w = [0.9, 1.1]; z = 0.1 ± 0.04; r = exp(-z*w); A = [r*cos(w), r*sin(w); -r*sin(w), r*cos(w)]";
    assert_margin(&family(sampled), Property::Schur, 2.5);
    // z² + a z + a² has roots of modulus |a|.
    assert_margin(&family("a = 0.5 ± 0.625; A = [0 1; -a^2, -a]"), Property::Schur, 0.8);
    assert_margin(
        &family("a = 1 ± 0.2; A = [a 2; 1 a]"),
        Property::Invertible,
        (2f64.sqrt() - 1.0) / 0.2,
    );
    let springs = family("k = 2 ± 1; A = [k + 1, -k*exp(i); -k*exp(-i), k]").hermitian(true);
    assert_margin(&springs, Property::PositiveDefinite, 2.0);
    // An interval entry beside a parameter: the trace reaches zero first.
    assert_margin(
        &family("k = [10, 11]; A = [-1 ± 0.5, k; -k, -2 ± 0.25]"),
        Property::Hurwitz,
        4.0,
    );
}

/// s³ + a s² + a s + a² − d, where d vanishes at one point alone.
#[test]
fn a_single_point_of_failure_never_holds() {
    for (p, q) in [("0.7", "1/3"), ("sqrt(1/2)", "0.25"), ("1", "0")] {
        let text = format!(
            "p = [0, 1]; q = [0, 1]; a = 2 + p; d = (p - {p})^2 + (q - {q})^2\nA = [0 1 0; 0 0 1; d - a^2, -a, -a]"
        );
        let decision =
            Decider::new().budget(3000).decide::<Ball>(&family(&text), Property::Hurwitz).unwrap();
        assert_ne!(decision.outcome(), Outcome::Holds, "{text}");
        let safe = family(&text.replace("d - a^2", "d + 1e-6 - a^2"));
        assert_eq!(decide(&safe, Property::Hurwitz).unwrap().outcome(), Outcome::Holds);
    }
}

#[test]
fn discs_are_exact_to_first_order() {
    // The eigenvalues are ±1 whatever t is, and those of the pencil are 2 and 3 / m.
    let mirror = family("t = 0.4 ± 1e-4; A = [cos(t), 2*sin(t); sin(t)/2, -cos(t)]").eig().unwrap();
    assert!(mirror.regions().iter().all(|region| region.is_real()
        && region.hull().radius() < 1e-7
        && region.eigenvector().is_some()));
    let a = Family::from_fn(&["m = 2 ± 1e-4"], |p| {
        Matrix::from_rows([[2 * &p[0], p[0].clone()], [0.into(), 3.into()]])
    });
    let pencil = a
        .unwrap()
        .pencil_from_fn(|p| Matrix::from_rows([[p[0].clone(), 1.into()], [0.into(), p[0].clone()]]))
        .unwrap();
    let radii =
        Vec::from_iter(pencil.eig().unwrap().regions().iter().map(|region| region.hull().radius()));
    assert!((0.75e-4..0.751e-4).contains(&radii[0]) && radii[1] < 1e-6, "{radii:?}");
    let ordered =
        range(&family("k = [1, 2]; A = [k -k; -k k]")).unwrap().ordered().unwrap().to_vec();
    assert!(
        ordered[0].outer()[1] < 1e-3
            && ordered[1].outer()[0] > 1.99
            && ordered[1].inner()[1] > 3.999
    );
}

#[test]
fn each_layout_takes_expressions() {
    let texts = [
        "k = 4\nw = sqrt(k)\nA = [w^2 - 1, -w; 2^-1 (k+1)/2]",
        "w = sqrt(k); k = 4; A = [3 -w\n 1 / w, 2.5];",
        "J = 2  # an inertia, and no imaginary unit\nJ+1 -J\n1/J 2.5",
        "k = 2\n3,-k\n\"1/k\",5 / k",
        "import numpy as np\nk = 2\nA = np.array([[k**2 -1, -np.sqrt(4)], [1/k, 2.5]])",
        "[1+2, -sqrt(2)^2; 2*sin(pi/6)/2, abs(1.5+2i)]",
        "6*atan(1)*2/pi -2\n0.5 exp(log(2.5))",
    ];
    for text in texts {
        let matrix: Matrix<Ball> = text.parse().expect(text);
        let entries = matrix.as_slice().iter().zip([3.0, 0.5, -2.0, 2.5]);
        assert!(
            matrix.nrows() == 2
                && entries
                    .clone()
                    .all(|(ours, truth)| (*ours - Ball::exact(truth)).magnitude() < 1e-14),
            "{text}"
        );
    }
}

#[test]
fn a_point_stays_exact() {
    let rotation = Reader::new()
        .parameter("c = 0.6")
        .read_bytes(b"c = [0, 1]; s = sqrt(1 - c^2); A = [c -s; s c]")
        .unwrap();
    assert!(!rotation.has_parameters() && rotation.uses("c"));
    assert_eq!(
        Solver::new().solve_exact::<Ball>(&rotation, None, Precision::BINARY64).unwrap().schur(),
        Verdict::No
    );
}

#[test]
fn an_interval_in_an_entry_varies_on_its_own_and_a_name_does_not() {
    let outcome = |text| decide(&family(text), Property::Invertible).unwrap().outcome();
    assert_eq!(outcome("k = 2*[1, 2]; A = [k + 1, k; k, k]"), Outcome::Holds);
    assert_eq!(outcome("A = [2*[1, 2] + 1, 2*[1, 2]; 3, 3]"), Outcome::Fails);
    let same = Reader::new().read_bytes(b"A = [2*[1, 2]]").unwrap();
    let quotients = range(&Family::from(same.clone()).pencil(same)).unwrap().real_parts();
    assert!(quotients.inner()[0] < 0.51 && quotients.outer()[1] >= 2.0);
}

#[test]
fn a_fault_is_refused_with_its_line_and_column() {
    let faults = [
        ("k = [1, 2]\nA = [k 1; 1 2*kk]", (2, 15), "\"kk\" is not defined"),
        ("a = b + 1\nb = 2*a\nA = [a]", (2, 7), "cycle"),
        ("k = 2\nk = 3\nA = [k]", (2, 4), "twice"),
        ("k = 2\nA = [1, 2k; 1, k]", (2, 10), "operator"),
        ("k = 2\nA = [k^2^3]", (2, 9), "parentheses"),
        ("k = 2\nA = [k/2i]", (2, 8), "two readings"),
        ("k = [pi, 3]\nA = [k]", (1, 5), "reversed"),
        ("k = [1, 2]\nm = [0, k]\nA = [m]", (2, 5), "constants"),
        ("k = 2\nA = [(k+i) ± 1]", (2, 12), "disc"),
        ("k = erf(2)\nA = [k]", (1, 5), "function"),
    ];
    for (text, (line, column), phrase) in faults {
        let error = text.parse::<Family>().unwrap_err();
        assert!(error.to_string().contains(phrase), "{text}: {error}");
        assert_eq!((error.line(), error.column()), (Some(line), Some(column)), "{text}: {error}");
    }
    for text in [
        "scale = 1e-3\nA = [pi 0; 0 1]",
        "1 2024-01-05\n3 4",
        "k = 2\nk += 1\nA = [k]",
        "k = 2\nnp.array([[k]], dtype=np.int8)",
    ] {
        assert!(text.parse::<Family>().is_err(), "{text}");
    }
    // None of these may fall back on labels, or on the imaginary unit.
    for text in [
        "k = 2\nk c\nc -1",
        "J = 2\nc = 0.1 Ns\n[J 0; 0 -1]",
        "i = 2\n[2i 0; 0 -i]",
        "n = 2\nn,1,2\n1,-5,0\n2,0,-6",
    ] {
        assert!(text.parse::<Family>().is_err(), "{text}");
    }
    for text in
        ["n = 2\nn m\n1 2\n3 4", "n = 2\nof order n\n[1 2; 3 4]", "x = 1\n,x,y\nx,1,2\ny,3,4"]
    {
        assert_eq!(text.parse::<Matrix<Ball>>().unwrap(), "[1 2; 3 4]".parse().unwrap(), "{text}");
    }
    let chain = String::from_iter((0..100).map(|k| format!("a{k} = a{} + 1\n", k + 1)))
        + "a100 = 1\nA = [a0]";
    assert_eq!(chain.parse::<Family>().unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_pole_is_reported_and_the_end_of_a_domain_is_not() {
    for (entry, place) in [
        ("-1/k^2", "k = 0"),
        ("0*(1/(k - 1/3)) - 1", "k = 0.333333"),
        ("-2 + tan(k)/1e9", "k = 1.5708"),
        ("-sqrt(k)", "k = 0"),
    ] {
        let model = family(&format!("k = [-1, 2]\nA = [{entry}]"));
        for error in
            [decide(&model, Property::Hurwitz).err(), range(&model).err(), model.eig().err()]
        {
            assert!(
                error.is_some_and(
                    |error| error.line() == Some(2) && error.to_string().contains(place)
                ),
                "{entry}"
            );
        }
    }
    for entry in ["-1 - sqrt(k)", "-1 - sqrt(1 - (10*k)^2/2)", "-1/(1 - 19*k + 100*k^2)"] {
        let model = family(&format!("k = [0, 0.1]\nA = [{entry}]"));
        assert_eq!(decide(&model, Property::Hurwitz).unwrap().outcome(), Outcome::Holds, "{entry}");
    }
    // The determinant changes its sign through a pole, and no member is singular.
    let decision = Decider::new()
        .margin(true)
        .budget(500)
        .decide::<Ball>(&family("k = [1, 2]; A = [1/k]"), Property::Invertible);
    assert!(
        decision
            .unwrap()
            .margin()
            .is_some_and(|margin| margin.upper().is_none() && margin.lower() < 3.0)
    );
}

#[test]
fn the_two_matrices_of_a_pencil_must_agree_on_a_name() {
    let b = |text: &str| Reader::new().read_bytes(text.as_bytes()).unwrap();
    assert!(family("k = [1, 2]; A = [k]").pencil(b("k = [1,2]; B = [k^2]")).eig().is_ok());
    assert!(family("k = [1, 2]; A = [k]").pencil(b("k = [1, 3]; B = [k]")).eig().is_err());
    assert!(family("k = [1, 2]; A = [k]").pencil(b("k = 2; B = [k]")).eig().is_err());
    for a in ["A = [-1+J]", "A = [J^2]"] {
        assert!(family(a).pencil(b("J = [2, 3]; B = [J]")).eig().is_err(), "{a}");
    }
    assert!(family("k = [1, 2]; A = [1 k; k^2 1]").hermitian(true).eig().is_err());
}

#[test]
fn a_long_sum_needs_no_deep_stack_and_prints_what_parses() {
    let sum = Family::from_fn(&["k = [1, 2]"], |p| {
        Matrix::from_rows([[(0..100_000).fold(Expression::pi(), |sum, _| sum - &p[0])]])
    });
    assert_eq!(sum.unwrap().eig().unwrap().hurwitz(), Verdict::Yes);
    let constant: Expression =
        "-(1/3 - sin(2)^2)^3 / (pi*exp(-1e-5) + 2i) - 2^(1/3)".parse().unwrap();
    let value =
        |text: String| format!("[{text}, 0; 0, 0]").parse::<Matrix<Ball>>().unwrap()[(0, 0)];
    assert!(
        (value(constant.to_string()).centre() - radiipol::Complex::new(-1.232699, -0.017330))
            .norm()
            < 1e-6,
        "{constant}"
    );
}

#[test]
fn a_wide_parameter_keeps_the_narrower_of_its_forms() {
    for (text, radius) in [
        ("t = [-1, 1]; A = [atan(t) - 0.8*t]", 0.31),
        ("t = [1, 4]; A = [1/t + 0.25*t]", 0.23),
        ("t = [-0.1, 0.1]; A = [exp(t) - t]", 0.0035),
        (
            "t = [0.5, 2.5]; s = [-1, 1]; A = [1/(t*(3-t)) + s, s + 10; s + 10, 1/(t*(3-t)) + s]",
            0.19,
        ),
    ] {
        let spectrum = text.parse::<Family>().unwrap().eig().unwrap();
        assert!(spectrum.regions()[0].hull().radius() < radius, "{text}: {spectrum}");
    }
}

#[test]
fn a_modulus_is_its_own_conjugate_and_no_other() {
    let accepts = |lower: &str| {
        let text = format!("t = [0, 1]; z = 2 + exp(i*t); A = [abs(z)^2, abs(z); {lower}, 1]");
        family(&text).hermitian(true).eig().is_ok()
    };
    assert!(accepts("abs(z)") && accepts("abs(2 + exp(-i*t))"));
    assert!(!accepts("abs(2 - exp(-i*t))") && !accepts("abs(z + i)"));
}

#[test]
fn terms_are_added_to_the_entries_of_a_text() {
    let read = || Reader::new().read_bytes(b"k = [3, 5]; A = [k, 1; [1, 2], 2]").unwrap();
    let (unit, c): (Expression, _) =
        ("i".parse().unwrap(), Expression::parameter("c", 0.into(), 1.into()).unwrap());
    let terms =
        |k: &[Expression]| Ok(vec![((0, 0), c * &k[0]), ((0, 1), unit), ((1, 0), 3.into())]);
    let text = Family::from(read().add_fn(&["k"], terms).unwrap()).to_text().unwrap();
    assert_eq!(text, "c = [0, 1]\nk = [3, 5]\nA = [k+c*k, 1 + 1i;\n     [4, 5], 2]");
    assert!(read().add_fn(&["pi"], |_| Ok(Vec::new())).is_err());
    assert!(read().add_fn(&["k"], |k| Ok(vec![((2, 0), k[0].clone())])).is_err());
    assert!(Expression::parameter("(1,1)", 0.into(), 1.into()).is_err());
    assert!(Expression::parameter("c", 1.into(), 0.into()).is_err());
}
