//! Matrix polynomials and lists of coefficients, with planted eigenvalues.

use proptest::prelude::*;
use radiipol::io::DecisionReport;
use radiipol::robust::Outcome;
use radiipol::{Ball, Decider, Family, Property, Verdict, decide};

use crate::support::exact::{Z, can_annihilate, decimal, integer, region_holds};
use crate::support::text::{between, exact, family, unimodular};
use crate::support::{Random, cases};

fn polynomial(coefficients: &[&str]) -> Family {
    family(coefficients[0]).polynomial(coefficients[1..].iter().map(|text| exact(text)))
}

/// The coefficients of the product of the z − root, from the constant up.
fn expand(roots: &[i64]) -> Vec<i128> {
    roots.iter().fold(vec![1], |product, &root| {
        let term = |k: usize| {
            product.get(k.wrapping_sub(1)).unwrap_or(&0)
                - i128::from(root) * product.get(k).unwrap_or(&0)
        };
        (0..=product.len()).map(term).collect()
    })
}

proptest! {
    #![proptest_config(cases(24))]

    /// The polynomial is P D(λ / 10^scale) Q, for a diagonal D with distinct integer roots.
    #[test]
    fn planted_eigenpairs_are_enclosed_at_any_scale(order in 1usize..5, degree in 1usize..4, scale in -8i32..8, seed: u64) {
        let random = &mut Random::new(seed);
        let roots = Vec::from_iter((0..order * degree).map(|k| 3 * k as i64 - 7 + random.integer(0, 1)));
        let diagonal = Vec::from_iter(roots.chunks(degree).map(expand));
        let ([p, q], size) = ([0; 2].map(|_| unimodular(order, random)), random.integer(-9, 9) as i32);
        let coefficient = |power: usize| {
            let entry = |k: usize| (k, k, format!("{}e{}", diagonal[k][power], size - scale * power as i32));
            between(&p, &Vec::from_iter((0..order).map(entry)), &q)
        };
        let all = Vec::from_iter((0..=degree).map(coefficient));
        let spectrum = polynomial(&Vec::from_iter(all.iter().map(String::as_str))).eig().unwrap();
        prop_assert!(spectrum.is_isolated() && spectrum.order() == roots.len());
        for (k, (region, root)) in spectrum.regions().iter().zip(&roots).enumerate() {
            let value = Z::from(decimal(&format!("{root}e{scale}")));
prop_assert!(region_holds(region, &value));
            prop_assert!(region.hull().radius() < 1e-8 * 10f64.powi(scale));
            // Q x is a multiple of the unit vector of the entry that has this root.
            let vector = region.eigenvector().unwrap();
            prop_assert!(vector.len() == order && vector.iter().all(|x| x.radius() < 1e-6));
            for (i, row) in q.iter().enumerate() {
                let row = Vec::from_iter(row.iter().map(|entry| integer(*entry, 0)));
                prop_assert_eq!(can_annihilate(&row, vector), i != k / degree);
            }
        }
    }

    /// z³ + a z² + b z + c is stable exactly if a b > c > 0.
    #[test]
    fn a_witness_is_a_polynomial_of_the_input(a in 1i64..9, b in 1i64..9, leading in 1i64..3) {
        let cubic = |excess: &str| {
            let top = format!("{}{excess}", a * b * leading);
            family(&format!("[0, {leading}, [{}, 99], [{}, 99], [0.5, {top}]]", a * leading, b * leading)).roots()
        };
        prop_assert_eq!(decide(&cubic(" - 0.01"), Property::Hurwitz).unwrap().outcome(), Outcome::Holds);
        let decision = decide(&cubic(" + 1e-9"), Property::Hurwitz).unwrap();
        let rows = DecisionReport::new(&decision).witness.unwrap().matrix.unwrap();
        let [zero, first, a, b, c] = &Vec::from_iter(rows[0].iter().map(|text| decimal(text)))[..] else { unreachable!() };
        prop_assert!(*zero == decimal("0") && *first == decimal(&leading.to_string()) && a * b <= first * c);
    }
}

#[test]
fn an_interval_belongs_to_its_own_coefficient() {
    // With one number for both intervals, a b = 2 c would be above c.
    let cubic = polynomial(&["A = [2*[1, 3]]", "A = [2*[1, 3]]", "[2]", "[1]"]);
    let decision = decide(&cubic, Property::Hurwitz).unwrap();
    let member = decision.witness().unwrap().member().unwrap();
    let names = Vec::from_iter(member.parameters().map(|named| named.0));
    assert_eq!((names, member.coefficients().len()), (vec!["A0(1,1)#1", "A1(1,1)#1"], 4));
    let shared = polynomial(&["k = [1, 3]; A = [2*k]", "k = [1, 3]; A = [2*k]", "[2]", "[1]"]);
    assert_eq!(decide(&shared, Property::Hurwitz).unwrap().outcome(), Outcome::Holds);
}

#[test]
fn a_radius_widens_the_coefficients_alone() {
    let oscillator = polynomial(&["[4e10]", "[1e3]", "[1]"]).widen_relative("0.5").unwrap();
    let decision = Decider::new()
        .margin(true)
        .budget(2000)
        .decide::<Ball>(&oscillator, Property::Hurwitz)
        .unwrap();
    assert!((1.99..2.0).contains(&decision.margin().unwrap().lower()), "{decision}");
    assert!(decision.to_string().contains("A2 = ["), "{decision}");
    // The moduli are the root of K / M.
    let moduli = radiipol::range(&oscillator).unwrap().moduli().outer();
    assert!(
        moduli[0] <= 2e5 / 3f64.sqrt() && (1.0..1.01).contains(&(moduli[1] / 2e5 / 3f64.sqrt())),
        "{moduli:?}"
    );
}

#[test]
fn a_massless_coordinate_gives_infinite_eigenvalues() {
    let model =
        polynomial(&["k = [1e9, 2e9]; A = [2*k, -k; -k, k]", "[[10, 20] 0; 0 0]", "[0.1 0; 0 0]"])
            .finite(true);
    let spectrum = model.eig().unwrap();
    assert!(spectrum.beyond().is_none_or(|beyond| beyond.count() >= 2));
    assert_eq!(decide(&model, Property::Hurwitz).unwrap().outcome(), Outcome::Holds);
    let exact = polynomial(&["[2e9 -1e9; -1e9 1e9]", "[10 0; 0 0]", "[0.1 0; 0 0]"])
        .finite(true)
        .eig()
        .unwrap();
    assert!(exact.beyond().is_some_and(|beyond| beyond.count() == 2 && beyond.is_infinite()));
    assert_eq!(exact.hurwitz(), Verdict::Yes);
}

#[test]
fn a_gyroscopic_polynomial_is_imaginary() {
    let rotor = |damping: &str| {
        polynomial(&[
            "[1 0; 0 4]",
            &format!("g = [0, 3]; A = [{damping}, g; -g, 0]"),
            "[2 0.1; 0.1 1]",
        ])
    };
    assert_eq!(decide(&rotor("0"), Property::Imaginary).unwrap().outcome(), Outcome::Holds);
    assert_eq!(decide(&rotor("1e-6"), Property::Imaginary).unwrap().outcome(), Outcome::Fails);
}

#[test]
fn a_leading_coefficient_that_may_vanish_loses_no_root() {
    let family = family("[[-1e-9, 1e-9], 1, 0.5]").roots();
    let spectrum = family.eig().unwrap();
    assert_eq!((spectrum.hurwitz(), spectrum.schur()), (Verdict::Unknown, Verdict::Unknown));
    assert_eq!(decide(&family, Property::Hurwitz).unwrap().outcome(), Outcome::Fails);
}

#[test]
fn a_multiple_eigenvalue_has_a_basis_only_if_its_columns_are_independent() {
    let twice = polynomial(&["[2 0; 0 2]", "[3 0; 0 3]", "[1 0; 0 1]"]).eig().unwrap();
    assert!(twice.regions().iter().all(|region| {
        region.basis().is_some_and(|basis| (basis.nrows(), basis.ncols()) == (2, 2))
    }));
    assert!(family("[1 2 1]").roots().eig().unwrap().regions()[0].basis().is_none());
}

#[test]
fn the_text_names_the_members_that_it_is_about() {
    let restricted = polynomial(&["[2 [-1, 1]; [-1, 1] 2]", "[1 0; 0 1]"]).hermitian(true);
    assert!(restricted.eig().unwrap().to_string().contains("Hermitian"));
    let padded =
        decide(&polynomial(&["[0.5]", "[1]", "[0]"]).finite(true), Property::Schur).unwrap();
    assert!(padded.to_string().contains("is Schur stable in its finite"), "{padded}");
}

#[test]
fn what_is_no_polynomial_is_refused() {
    for (family, phrase) in [
        (family("[1 2; 3 4]").roots(), "one row or column"),
        (family("[0 0 3]").roots(), "constant"),
        (family("[1 2]").roots().hermitian(true), "Hermitian"),
        (polynomial(&["[1]"]), "constant"),
        (polynomial(&["[1]", "[1]", "[1 2; 3 4]"]), "A2"),
        (polynomial(&["[1]", "[1]", "k = [-1, 1]; A = [1/k]"]), "A2"),
        (polynomial(&["[1]", "[1]", "[1 ± 0.1]"]).hermitian(true), "mirror"),
        (polynomial(&["[2 [-9, 9]; 1 2]", "[1 0; 0 1]", "[1 0; 0 1]"]).hermitian(true), "mirror"),
        (family("[1e-400, 1, 1e400]").roots(), "companion form"),
    ] {
        let error = family.eig().unwrap_err().to_string();
        assert!(error.contains(phrase), "{error}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_reads_back_what_it_shows() {
    use crate::support::process::pipe;

    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    };
    let run =
        |line: &str| pipe(env!("CARGO_BIN_EXE_radiipol"), &Vec::from_iter(line.split(' ')), b"");
    let (k, c, m) = (
        save("k", "[2*k, -k; -k, k]"),
        save("c", "A1 = [0.1, 0.11]; C = [A1, 0; 0, k/9]"),
        save("m", "k = [1, 1.01]; M = [1, 0; 0, k]"),
    );
    let input = format!("{k} --polynomial {c} {m}");
    let shown = run(&format!("show {input}"));
    let all = save("all", &shown.out);
    let options = shown
        .out
        .lines()
        .next()
        .unwrap()
        .split_once("with ")
        .expect(&shown.err)
        .1
        .replace("FILE", &all);
    let [first, second] = [input.clone(), format!("{all} {options}")]
        .map(|input| run(&format!("eig {input} --json --vectors")).report());
    for report in [first, second] {
        assert_eq!(
            (report.order, report.degree, report.verdicts.hurwitz),
            (4, Some(2), Verdict::Yes)
        );
        assert!(report.regions.iter().all(|region| region.basis.as_ref().unwrap()[0].len() == 2));
    }
    let header = save("header", "k = [1, 1.01]; M = [1, 0; 0, 1]");
    run(&format!("eig {k} --polynomial {header} --param k=1 --json")).report();
    run(&format!("svd {input}")).refuses(&["no singular values"]);
    run(&format!("eig {input} --pencil {m}")).refuses(&["cannot be used with"]);
    run(&format!("eig {input} --polynomial-variable C")).refuses(&["one name for each"]);
    run(&format!("decide invertible {input} --except 1")).refuses(&["--except"]);
    run(&format!("decide hurwitz {input} --except 4")).refuses(&["fewer than the 4"]);
    run(&format!("decide hurwitz {input} --fixed k")).refuses(&["--margin"]);
}
