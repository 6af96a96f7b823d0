//! The entries of a family, and the determinant of α A − β B for a small one, as exact polynomials.

use std::collections::{BTreeMap, HashMap};

use num_complex::Complex;

use super::unknowns::Unknowns;
use crate::expression::{Operation, Polynomial};
use crate::scalar::text::Number;

/// The largest order, and the most products of two terms: some tenths of a second.
const MAX_ORDER: usize = 24;
const WORK: usize = 600_000;
/// That of one mode, which its determinant decides however light its damping is.
const MAX_ORDER_WITHOUT_PARAMETERS: usize = 2;

/// d det(α A − β B) = Σ `coefficients`ⱼ αⁿ⁻ʲ βʲ, for a number d that depends on the point.
///
/// Variable k is the k-th coordinate of the box: how far an unknown moves its entry, or the value of
/// a parameter. Variable `count` + s is the irrational constant of step s of the formulas.
pub(crate) struct Determinant {
    pub coefficients: Vec<Polynomial>,
}

/// The entries that are not zero, by their matrix and their place. Without a B, that is the identity.
pub(super) type Entries = BTreeMap<(usize, (usize, usize)), Polynomial>;

/// Which steps of the formulas stand as variables.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Atoms {
    /// The irrational constants. A function of a parameter has no expansion then.
    Constants,
    /// π and the values of functions.
    Functions,
}

pub(super) struct Expansion<'a> {
    unknowns: &'a Unknowns,
    atoms: Atoms,
    /// Each has a variable for its reciprocal, and holds only those of earlier ones.
    divisors: Vec<Polynomial>,
    numbers: HashMap<String, usize>,
    work: usize,
}

impl<'a> Expansion<'a> {
    pub fn new(unknowns: &'a Unknowns, atoms: Atoms) -> Self {
        Self { unknowns, atoms, divisors: Vec::new(), numbers: HashMap::new(), work: WORK }
    }

    /// Whether each variable in the polynomial has real values.
    pub fn has_real_variables(&self, polynomial: &Polynomial) -> bool {
        let steps = &self.unknowns.formulas.steps;
        let is_real = |variable: &usize| match variable.checked_sub(self.unknowns.count()) {
            None => true,
            Some(step) if step < steps.len() => steps[step].is_real,
            Some(_) => {
                let divisor = &self.divisors[variable - self.eigenvalue() - 1];
                divisor.is_conjugate_of(divisor, false) && self.has_real_variables(divisor)
            }
        };
        polynomial.terms().all(|(monomial, _)| monomial.iter().all(is_real))
    }

    /// The variable β / α. Those of the reciprocals follow it.
    fn eigenvalue(&self) -> usize {
        self.unknowns.count() + self.unknowns.formulas.steps.len()
    }

    fn reciprocal(&mut self, divisor: &Polynomial) -> Polynomial {
        divisor.reciprocal().unwrap_or_else(|| {
            let number = *self.numbers.entry(divisor.key()).or_insert_with(|| {
                self.divisors.push(divisor.clone());
                self.divisors.len()
            });
            Polynomial::variable(self.eigenvalue() + number)
        })
    }

    fn formulas(&mut self) -> Option<Vec<Polynomial>> {
        let (unknowns, mut steps) = (self.unknowns, Vec::new());
        for (step, first) in unknowns.formulas.steps.iter().zip(unknowns.formulas.first_alike()) {
            let next = match step.operation.map(|&k| &steps[k]) {
                Operation::Number(z) => Polynomial::constant(z),
                _ if step.is_constant && self.atoms == Atoms::Constants => {
                    Polynomial::variable(unknowns.count() + steps.len())
                }
                Operation::Parameter(_) => {
                    Polynomial::variable(unknowns.all.len() + step.parameter)
                }
                Operation::Negate(a) => Polynomial::real(-1.0).times(a, &mut self.work)?,
                Operation::Add(a, b) => a.plus(b, &mut self.work)?,
                Operation::Multiply(a, b) => a.times(b, &mut self.work)?,
                Operation::Divide(a, b) => self.reciprocal(b).times(a, &mut self.work)?,
                Operation::Power(a, exponent) => a.power(exponent, &mut self.work)?,
                Operation::Pi | Operation::GeneralPower(..) | Operation::Apply(..) => {
                    match self.atoms {
                        Atoms::Constants => return None,
                        Atoms::Functions => Polynomial::variable(unknowns.count() + first),
                    }
                }
            };
            steps.push(next);
        }
        Some(unknowns.formulas.outputs.iter().map(|&k| steps[k].clone()).collect())
    }

    pub fn entries(&mut self) -> Option<Entries> {
        let (unknowns, order) = (self.unknowns, self.unknowns.order());
        let mut terms = Vec::from_iter(unknowns.places.iter().copied().zip(self.formulas()?));
        terms.extend(
            unknowns.constants().map(|(place, z)| (place, Polynomial::constant(z.clone()))),
        );
        if !unknowns.is_pencil() {
            terms.extend((0..order).map(|i| ((1, (i, i)), Polynomial::real(1.0))));
        }
        for (k, unknown) in unknowns.all.iter().enumerate() {
            let (i, j) = unknown.place;
            let mirror = (unknowns.hermitian && i != j).then_some(((j, i), -1.0));
            for (place, sign) in std::iter::once(((i, j), 1.0)).chain(mirror) {
                let [re, im] =
                    [[1.0, 0.0], [0.0, sign]][unknown.direction.part()].map(Number::Binary);
                let term = Polynomial::constant(Complex::new(re, im))
                    .times(&Polynomial::variable(k), &mut self.work)?;
                terms.push(((unknown.matrix, place), term));
            }
        }
        let mut entries = Entries::new();
        for (place, term) in terms {
            entries.entry(place).or_default().add_product(
                &Polynomial::real(1.0),
                &term,
                &mut self.work,
            )?;
        }
        entries.retain(|_, entry| !entry.is_zero());
        Some(entries)
    }

    /// The rows of A − z B.
    fn rows(&mut self) -> Option<Vec<Vec<Polynomial>>> {
        let order = self.unknowns.order();
        let of_b = Polynomial::real(-1.0)
            .times(&Polynomial::variable(self.eigenvalue()), &mut self.work)?;
        let (factors, mut rows) =
            ([Polynomial::real(1.0), of_b], vec![vec![Polynomial::default(); order]; order]);
        for ((matrix, (i, j)), term) in self.entries()? {
            rows[i][j].add_product(&factors[matrix], &term, &mut self.work)?;
        }
        Some(rows)
    }

    /// Laplace's expansion. It keeps the minor of the rows so far for each set of columns.
    fn determinant(&mut self, rows: &[Vec<Polynomial>]) -> Option<Polynomial> {
        let mut minors = BTreeMap::from([(0u32, Polynomial::real(1.0))]);
        for (i, row) in rows.iter().enumerate() {
            // A column that is zero from here on must be taken by now.
            let is_spent = |j: &usize| rows[i + 1..].iter().all(|later| later[*j].is_zero());
            let spent: u32 = (0..rows.len()).filter(is_spent).map(|j| 1 << j).sum();
            let mut larger: BTreeMap<u32, Polynomial> = BTreeMap::new();
            for (j, entry) in row.iter().enumerate().filter(|indexed| !indexed.1.is_zero()) {
                let signed = [entry.clone(), Polynomial::real(-1.0).times(entry, &mut self.work)?];
                for (taken, minor) in minors
                    .iter()
                    .filter(|minor| minor.0 >> j & 1 == 0 && spent & !(minor.0 | 1 << j) == 0)
                {
                    let inversions = (taken >> j).count_ones() as usize;
                    larger.entry(taken | 1 << j).or_default().add_product(
                        &signed[inversions % 2],
                        minor,
                        &mut self.work,
                    )?;
                }
            }
            larger.retain(|_, minor| !minor.is_zero());
            minors = larger;
        }
        minors.into_values().next()
    }

    /// Multiplies by the power of each divisor that clears its reciprocal: Σ cₘ rᵐ becomes Σ cₘ pᵈ⁻ᵐ.
    fn clear(&mut self, mut polynomial: Polynomial) -> Option<Polynomial> {
        while let Some(divisor) = self.divisors.pop() {
            let powers = polynomial.by_powers(self.eigenvalue() + self.divisors.len() + 1);
            polynomial = Polynomial::default();
            for mut coefficient in powers {
                coefficient.add_product(&polynomial, &divisor, &mut self.work)?;
                polynomial = coefficient;
            }
        }
        Some(polynomial)
    }

    /// As in [`Determinant`]. It is `None` if the family is too large.
    pub fn coefficients(&mut self) -> Option<Vec<Polynomial>> {
        if self.unknowns.order() > MAX_ORDER {
            return None;
        }
        let rows = self.rows()?;
        let determinant = self.determinant(&rows)?;
        let mut coefficients = self.clear(determinant)?.by_powers(self.eigenvalue());
        coefficients.resize_with(self.unknowns.order() + 1, Polynomial::default);
        Some(coefficients)
    }
}

impl Determinant {
    /// `None` if the family is not rational in its parameters, or is too large.
    pub fn new(unknowns: &Unknowns) -> Option<Self> {
        let is_worth_it =
            unknowns.parameters() > 0 || unknowns.order() <= MAX_ORDER_WITHOUT_PARAMETERS;
        if unknowns.count() == 0 || !is_worth_it {
            return None;
        }
        Some(Self { coefficients: Expansion::new(unknowns, Atoms::Constants).coefficients()? })
    }
}
