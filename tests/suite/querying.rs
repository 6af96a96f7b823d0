//! The engine behind the command, as a Rust program uses it.

use radiipol::io::{ExactMatrix, Reader};
use radiipol::query::{Backend, Bits, Norm, Request, Requirement, Source};
use radiipol::robust::Outcome;
use radiipol::{Ball, Error, Failure, Family, Property, RigorousScalar, Verdict};

fn family(text: &str) -> Family {
    text.parse().unwrap()
}

fn at(precision: Bits) -> Request {
    let mut request = Request::default();
    request.precision = precision;
    request
}

/// A name and the content.
struct Text(&'static str, &'static str);

impl Source for Text {
    fn name(&self) -> String {
        self.0.into()
    }

    fn read(&self, reader: Reader) -> Result<ExactMatrix, Error> {
        reader.read_bytes(self.1.as_bytes())
    }
}

#[test]
fn a_requirement_that_the_regions_leave_open_is_searched_for() {
    let oscillator = family("[0 1; [-5.2, -2.8] [-0.5, -0.01]]");
    let (mut request, hurwitz) = (Request::default(), Requirement::Has(Property::Hurwitz));
    assert_eq!(request.eig(oscillator.clone()).unwrap().verdict(hurwitz), Some(Verdict::Unknown));
    request.require = vec![hurwitz];
    assert_eq!(request.eig(oscillator).unwrap().verdict(hurwitz), Some(Verdict::Yes));
    let failing = request.eig(family("[-1, 1]")).unwrap();
    assert!(!failing.is_proved() && !failing.shortfalls().is_empty());
}

#[test]
fn searches_give_their_typed_results_in_any_backend() {
    for backend in [Backend::Ball, Backend::Interval] {
        let mut request = Request::default();
        request.backend = backend;
        let wide = family("k = [-2, 1]; A = [k, 1; 0, -3]");
        let answer = request.decide(&wide, Property::Hurwitz).unwrap();
        assert_eq!(answer.decision().map(|decision| decision.outcome()), Some(Outcome::Fails));
        let [low, high] = request.range(&wide).unwrap().ranges().unwrap().real_parts().outer();
        assert!((-3.01..=-3.0).contains(&low) && (1.0..1.01).contains(&high));
        assert!(answer.ranges().is_none() && !answer.is_proved());
    }
}

#[test]
#[cfg(feature = "many-digits")]
fn automatic_precision_goes_where_doubles_cannot() {
    let (doubles, auto) = (at(Bits::Fixed(radiipol::Precision::BINARY64)), at(Bits::Auto));
    let simple = |request: &Request| {
        let close = family("[1, sqrt(2) * 1e-40; 2e-40, 1]");
        request.eig(close).unwrap().verdict(Requirement::Simple)
    };
    assert_eq!([simple(&doubles), simple(&auto)], [Some(Verdict::Unknown), Some(Verdict::Yes)]);

    let huge = family("[-1e400, 0; 0, -1]");
    assert!(doubles.decide(&huge, Property::Hurwitz).is_err() && doubles.range(&huge).is_err());
    assert!(auto.decide(&huge, Property::Hurwitz).unwrap().is_proved());
    assert!(auto.range(&huge).is_ok() && auto.svd(&huge).unwrap().is_proved());
}

#[test]
fn linear_algebra_encloses_known_values() {
    let (request, a) = (Request::default(), family("[3 0; 4 5]"));
    let holds = |ball: &Ball, value| ball.contains(&Ball::exact(value)) && ball.radius() < 1e-14;
    let b = Reader::new().square(false).read_bytes(b"[6; 13]").unwrap();
    let x = request.solve(&a, &b.into()).unwrap();
    assert!(holds(&x.doubles()[(0, 0)], 2.0) && holds(&x.doubles()[(1, 0)], 1.0));
    assert!(holds(&request.inverse(&family("[2 0; 1 4]")).unwrap().doubles()[(1, 0)], -0.125));
    for (norm, value) in [(Norm::One, 7.0), (Norm::Infinity, 9.0)] {
        assert!(holds(&request.norm(&a, norm).unwrap().doubles()[(0, 0)], value));
    }
    assert!(matches!(request.inverse(&family("[1 1; 1 1]")), Err(Failure::Inconclusive(_))));
    assert!(matches!(at(Bits::Auto).inverse(&a), Err(Failure::Input(_))));
    #[cfg(feature = "many-digits")]
    {
        let finer = at(Bits::Fixed(radiipol::Precision::new(200).unwrap())).inverse(&a).unwrap();
        let radius = radiipol::Bound::to_f64_up(finer.many_digits().unwrap()[(0, 0)].radius());
        assert!(radius < 1e-55 && x.many_digits().is_none());
    }
}

#[test]
fn a_fault_names_its_source_and_comes_after_the_notes() {
    let read = |radii: &'static str| {
        let (labelled, mut notes) = (Text("table", "a,b\n1,2\n3,4\n"), Vec::new());
        let tell = |note: radiipol::Note| notes.push(note.to_string());
        let radii = Text("widths", radii);
        let outcome = Request::default().read(Reader::new(), &labelled, None, Some(&radii), tell);
        assert!(notes[0].starts_with("table: skipped"), "{notes:?}");
        outcome.unwrap_err().to_string()
    };
    assert!(read("[1]").starts_with("widths: "));
    assert!(read("0 0\n0 1e400").starts_with("widths: line 2: "));
}

#[test]
fn choices_are_read_by_their_names() {
    use radiipol::query::{Backend, Norm, Requirement};
    use radiipol::{Method, Property, io::Decimal};

    assert_eq!("interval".parse(), Ok(Backend::Interval));
    assert_eq!("krawczyk".parse(), Ok(Method::Krawczyk));
    assert_eq!("fro".parse(), Ok(Norm::Frobenius));
    assert_eq!("comma".parse(), Ok(Decimal::Comma));
    assert_eq!("positive-definite".parse(), Ok(Property::PositiveDefinite));
    assert_eq!("schur".parse(), Ok(Requirement::Has(Property::Schur)));
    let error = "rump ".parse::<Method>().unwrap_err().to_string();
    assert_eq!(error, "\"rump \" is none of auto, radii, rump, krawczyk");
}
