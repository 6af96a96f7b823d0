//! The same campaign on random expressions in shared parameters. The oracle evaluates them in doubles.

use faer::Mat;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRng};

use super::{MISS, Z, generator, proves_of_members, signed};
use crate::family::{BoxEncloser, Family, Unknowns};
use crate::io::Reader;
use crate::{Ball, Precision};

const SAMPLES: usize = 60;
/// Far above the errors of the oracle.
const SLACK: f64 = 1e-9;

/// An expression as text, and its value at each sample.
#[derive(Clone)]
pub(super) struct Term {
    pub text: String,
    pub values: Vec<Z>,
}

impl Term {
    pub fn number(z: Z) -> Self {
        Self { text: format!("({}{:+}*i)", z.re, z.im), values: vec![z; SAMPLES] }
    }

    pub fn map(&self, pattern: &str, function: impl Fn(Z) -> Z) -> Self {
        Self {
            text: pattern.replace('$', &self.text),
            values: self.values.iter().copied().map(function).collect(),
        }
    }

    pub fn with(&self, operator: char, other: &Self) -> Self {
        let apply = |(a, b): (&Z, &Z)| match operator {
            '+' => a + b,
            '*' => a * b,
            _ => a / b,
        };
        let values = self.values.iter().zip(&other.values).map(apply).collect();
        Self { text: format!("({}{operator}{})", self.text, other.text), values }
    }

    /// A real function of the parameters, with no pole near the box.
    pub fn random(
        parameters: &[Self],
        depth: u32,
        is_rational: bool,
        random: &mut TestRng,
    ) -> Self {
        if depth == 0 {
            return parameters[random.random_range(0..parameters.len())].clone();
        }
        let mut operand =
            || Self::random(parameters, random.random_range(0..depth), is_rational, random);
        let (x, y) = (operand(), operand());
        match random.random_range(0..if is_rational { 6 } else { 16 }) {
            0 => x.with('+', &y),
            1 | 2 => x.with('*', &y),
            3 => x.map("($^2)", |x| x * x),
            4 => x.map("($^3-$)", |x| x * x * x - x),
            5 => x.map("(1/(1+$^2))", |x| (1.0 + x * x).inv()),
            6 => x.map("sin(3*$)", |x| (3.0 * x).sin()),
            7 => x.map("cos($)", Z::cos),
            8 => x.map("exp(-$^2)", |x| (-x * x).exp()),
            9 => x.map("log(2+sin($))", |x| (2.0 + x.sin()).ln()),
            10 => x.map("sqrt(1+$^2)", |x| (1.0 + x * x).sqrt()),
            11 => x.map("atan($)", |x| x.re.atan().into()),
            12 => x.map("abs($)", |x| x.norm().into()),
            13 => x.map("tan(tanh($))", |x| x.re.tanh().tan().into()),
            14 => x.map("(sinh(cos($))*cosh(sin($)))", |x| x.cos().sinh() * x.sin().cosh()),
            _ => x.map("((1+$^2)^(pi/4))", |x| (1.0 + x * x).powf(std::f64::consts::FRAC_PI_4)),
        }
    }
}

pub(super) struct Case {
    definitions: String,
    /// The coordinates of each sample in the box of the parameters.
    pub points: Vec<Vec<f64>>,
    pub order: usize,
    pub hermitian: bool,
    /// The entries of A and of any B, by rows.
    pub matrices: Vec<Vec<Term>>,
}

impl Case {
    /// A case without entries, and its parameters with these midpoints. Their radii are up to `width`.
    pub fn around(middles: &[f64], width: f64, random: &mut TestRng) -> (Self, Vec<Term>) {
        let points = Vec::from_iter((0..SAMPLES).map(|_| {
            Vec::from_iter(middles.iter().map(|_| (2.0 * signed(random)).clamp(-1.0, 1.0)))
        }));
        let (mut definitions, mut parameters) = (String::new(), Vec::new());
        for (k, middle) in middles.iter().enumerate() {
            let radius = width * (0.1 + signed(random).abs()) / 2.0;
            definitions += &format!("q{k} = {middle} ± {radius}\n");
            let values = points.iter().map(|point| Z::from(middle + radius * point[k])).collect();
            parameters.push(Term { text: format!("q{k}"), values });
        }
        (Self { definitions, points, order: 0, hermitian: false, matrices: Vec::new() }, parameters)
    }

    fn new(random: &mut TestRng) -> Self {
        let (order, count) = (random.random_range(1..=3), random.random_range(1..=2));
        let [complex, hermitian, pencil, is_rational] =
            [0.3, 0.25, 0.4, 0.6].map(|share| random.random_bool(share));
        let middles = Vec::from_iter((0..count).map(|_| signed(random) / 2.0));
        let (case, parameters) =
            Self::around(&middles, 0.5f64.powi(random.random_range(0..8)), random);
        let mut matrix = |index: usize| {
            let (mut entries, mut mirrors): (Vec<Term>, Vec<Term>) = Default::default();
            for (i, j) in (0..order * order).map(|k| (k / order, k % order)) {
                let across = f64::from(complex && !(hermitian && i == j));
                let size = if index == 0 { 1.0 } else { 0.05 };
                let [shift, factor] =
                    [0; 2].map(|_| Z::new(signed(random), across * signed(random)) * size);
                let shift = shift + f64::from(index == 1 && i == j);
                let formula =
                    Term::random(&parameters, random.random_range(0..3), is_rational, random);
                let entry = |shift, factor| {
                    Term::number(shift).with('+', &Term::number(factor).with('*', &formula))
                };
                entries.push(if hermitian && j < i {
                    mirrors[j * order + i].clone()
                } else {
                    entry(shift, factor)
                });
                mirrors.push(entry(shift.conj(), factor.conj()));
            }
            entries
        };
        let matrices = (0..=usize::from(pencil)).map(&mut matrix).collect();
        Self { order, hermitian, matrices, ..case }
    }

    pub fn family(&self, scale: f64) -> Family {
        let read = |entries: &[Term], scale: f64| {
            let row = |row: &[Term]| {
                Vec::from_iter(row.iter().map(|formula| format!("{scale}*{}", formula.text)))
                    .join(", ")
            };
            let rows = Vec::from_iter(entries.chunks(self.order).map(row)).join("; ");
            Reader::new()
                .read_bytes(format!("{}A = [{rows}]", self.definitions).as_bytes())
                .unwrap()
        };
        let family = Family::from(read(&self.matrices[0], scale)).hermitian(self.hermitian);
        self.matrices[1..].iter().fold(family, |family, b| family.pencil(read(b, 1.0)))
    }

    pub fn eigenvalues(&self) -> Vec<Vec<Z>> {
        let of_sample = |k: usize| {
            let member = |entries: &Vec<Term>| {
                Mat::from_fn(self.order, self.order, |i, j| entries[i * self.order + j].values[k])
            };
            let a = member(&self.matrices[0]);
            let quotient = match self.matrices.get(1) {
                Some(b) => faer::linalg::solvers::Solve::solve(&member(b).partial_piv_lu(), a),
                None => a,
            };
            quotient.eigenvalues().unwrap()
        };
        (0..SAMPLES).map(of_sample).collect()
    }

    pub fn proves_despite(&self, miss: f64, random: &mut TestRng) -> bool {
        let scaled = |scale| Unknowns::new(&self.family(scale)).unwrap();
        proves_of_members(miss, &self.eigenvalues(), self.hermitian, scaled, random)
    }
}

fn is_near(ball: &Ball, z: Z) -> bool {
    (ball.centre() - z).norm() <= ball.radius() + SLACK
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("RADIIPOL_CASES").map_or(400, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1788),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_form_holds_each_member_at_its_own_point(seed: u64) {
        let case = Case::new(&mut generator(seed));
        let unknowns = Unknowns::new(&case.family(1.0)).unwrap();
        let encloser = BoxEncloser::<f64>::new(&unknowns, Precision::BINARY64).unwrap();
        let (form, hull) = (encloser.enclose(1.0, &vec![(0.0, 1.0); unknowns.count()]).ok(), encloser.hull());
        for (k, point) in case.points.iter().enumerate() {
            for (place, entry) in case.matrices[0].iter().enumerate() {
                let (i, j) = (place / case.order, place % case.order);
                prop_assert!(is_near(&hull[0].get(i, j), entry.values[k]));
                let Some(form) = &form else { continue };
                let names = unknowns.formulas.parameters.iter().map(|named| named.0[1..].parse::<usize>().unwrap());
                let linear: Z = form.a.slopes.iter().zip(names).map(|(slope, q)| slope.get(i, j) * point[q]).sum();
                let shared = form.a.slopes[unknowns.parameters()..].iter().map(|slope| slope.get(i, j).norm());
                prop_assert!(is_near(&form.a.centre.get(i, j).inflate(shared.sum()), entry.values[k] - linear));
            }
        }
    }

    #[test]
    fn the_regions_count_the_eigenvalues_of_each_member(seed: u64) {
        let case = Case::new(&mut generator(seed));
        let spectrum = case.family(1.0).eig().unwrap();
        for values in case.eigenvalues() {
            for region in spectrum.regions() {
                let inside = values.iter().filter(|z| region.discs().iter().any(|disc| is_near(disc, **z)));
                prop_assert!(inside.clone().count() >= region.count());
                prop_assert!(!region.is_real() || inside.clone().all(|z| z.im.abs() < SLACK));
            }
        }
    }

    #[test]
    fn no_test_of_a_box_proves_what_a_member_misses(seed: u64) {
        let random = &mut generator(seed);
        prop_assert!(!Case::new(random).proves_despite(MISS, random));
    }
}

#[test]
fn the_same_tests_prove_most_goals_with_a_little_room() {
    let is_proved = |random: &mut TestRng| Case::new(random).proves_despite(-0.02, random);
    let proved = (0..100).filter(|seed| is_proved(&mut generator(*seed))).count();
    assert!(proved > 80, "{proved}");
}
