//! One member of a family, exactly.

use std::fmt;

use num_complex::Complex;

use super::description::Equation;
use super::unknowns::{Direction, Unknowns};
use crate::approximate::short_fraction;
use crate::exact::ExactMatrix;
use crate::expression::{Expression, Operation, Parameter, Program};
use crate::matrix::Matrix;
use crate::scalar::Precision;
use crate::scalar::text::{Direction as Rounding, Number, print_directed};

/// One matrix or pencil of a [`Family`](super::Family), exactly. It prints as text that the readers
/// take.
#[derive(Clone, Debug)]
pub struct Member {
    matrices: Vec<Matrix<Expression>>,
    parameters: Vec<(String, Expression)>,
    /// If the matrices are the companion form of a polynomial, its coefficients as they were written.
    coefficients: Vec<Matrix<Expression>>,
    pub(crate) equation: Equation,
    /// Its parameters alone tell which member it is.
    pub(crate) is_named_by_parameters: bool,
}

/// The parameter at t times `factor`. An irrational value gives way to a short fraction or a
/// decimal next to it, if one is proved to be within the range at that factor.
fn parameter_at(parameter: &Parameter, factor: &Number, t: &Number) -> Expression {
    const DIGITS: [usize; 2] = [13, 11];
    /// A fraction is this close, relative to the ends of the range.
    const TOLERANCE: f64 = 1e-14;
    /// A fraction with a larger denominator may be that close by chance.
    const LARGEST_DENOMINATOR: f64 = 1e5;
    let exact = parameter.at(&t.multiply(factor));
    if exact.as_number().is_some() {
        return exact;
    }
    let enclose = |constant: &Expression| constant.constant::<f64>(Precision::BINARY64);
    let [lower, upper] =
        [factor.clone().negate(), factor.clone()].map(|end| enclose(&parameter.at(&end)));
    let inward = if t.sign().is_lt() { Rounding::Up } else { Rounding::Down };
    let near = *enclose(&exact).centre();
    let tolerance = TOLERANCE * lower.magnitude().max(upper.magnitude());
    let fraction = short_fraction(near.re, tolerance, LARGEST_DENOMINATOR)
        .and_then(|(numerator, denominator)| Number::quotient(numerator, denominator));
    let decimals = DIGITS
        .iter()
        .filter_map(|digits| Number::parse(&print_directed(&near.re, *digits, inward)).ok());
    let is_inside = |candidate: &Expression| {
        lower.upper() <= enclose(candidate).lower() && enclose(candidate).upper() <= upper.lower()
    };
    fraction.into_iter().chain(decimals).map(Expression::real).find(is_inside).unwrap_or(exact)
}

impl Member {
    /// The member at these values of the unknowns, with all radii times `factor`, unless the values
    /// lie outside the box.
    pub(crate) fn new(unknowns: &Unknowns, factor: &Number, values: &[Number]) -> Option<Self> {
        let square = |k: usize| Some(values.get(k)?.multiply(&values[k]));
        let mut matrices = unknowns.midpoints.clone();
        for (k, unknown) in unknowns.all.iter().enumerate() {
            let size = if unknown.direction == Direction::DiscReal {
                square(k)?.add(&square(k + 1)?)
            } else {
                square(k)?
            };
            if size.compare(&Number::Binary(1.0)).is_gt() {
                return None;
            }
            let (matrix, (i, j)) = (&mut matrices[unknown.matrix], unknown.place);
            let entry = &mut matrix[(i, j)];
            let part = if unknown.direction.part() == 0 { &mut entry.re } else { &mut entry.im };
            *part = part.add(&unknown.radius.multiply(factor).multiply(&values[k]));
            if unknowns.hermitian && i != j {
                matrix[(j, i)] = Complex::new(entry.re.clone(), entry.im.clone().negate());
            }
        }
        let exactly = |z: &Complex<Number>| Expression::new(Operation::Number(z.clone()));
        let mut matrices = Vec::from_iter(matrices.iter().map(|matrix| matrix.map(exactly)));
        let is_inside = |k| Some(square(k)?.compare(&Number::Binary(1.0)).is_le());
        if (unknowns.all.len()..unknowns.count()).any(|k| is_inside(k) != Some(true)) {
            return None;
        }
        let (names, t) = (unknowns.formulas.parameters.iter(), &values[unknowns.all.len()..]);
        let parameters =
            Vec::from_iter(names.clone().zip(t).map(|((_, parameter), t)| {
                parameter_at(parameter, parameter.exact_factor(factor), t)
            }));
        for (&(matrix, place), value) in
            unknowns.places.iter().zip(unknowns.formulas.substitute(&parameters))
        {
            let entry = &mut matrices[matrix][place];
            *entry = if entry.is_exactly_zero() { value } else { value + &*entry };
        }
        let coefficients = match &unknowns.coefficients {
            Some(written) => Self::new(written, factor, values)?.matrices,
            None => Vec::new(),
        };
        Some(Self {
            matrices,
            coefficients,
            equation: unknowns.as_written().equation,
            parameters: names.map(|named| named.0.clone()).zip(parameters).collect(),
            is_named_by_parameters: unknowns.all.is_empty() && !t.is_empty(),
        })
    }

    /// The A of a member [0 Aᴴ; A 0], where A has so many columns.
    pub(crate) fn lower_left(&self, columns: usize) -> Self {
        let whole = &self.matrices[0];
        let a = Matrix::from_fn(whole.nrows() - columns, columns, |i, j| {
            whole[(columns + i, j)].clone()
        });
        Self {
            matrices: vec![a],
            coefficients: Vec::new(),
            parameters: self.parameters.clone(),
            ..*self
        }
    }

    /// The value of each parameter that is not a point, by name. The k-th interval within the
    /// expression of `w` is named `w#k`, and within an entry like `A(2,1)#k`.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &Expression)> {
        self.parameters.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The matrix A. For a polynomial, it is that of a pencil with the same eigenvalues.
    pub fn matrix(&self) -> ExactMatrix {
        ExactMatrix::from_expressions(&self.matrices[0])
    }

    /// The matrix B of a pencil.
    pub fn pencil(&self) -> Option<ExactMatrix> {
        self.matrices.get(1).map(ExactMatrix::from_expressions)
    }

    /// For a polynomial, A₀, A₁ and so on. For roots, the one row or column.
    pub fn coefficients(&self) -> Vec<ExactMatrix> {
        self.coefficients.iter().map(ExactMatrix::from_expressions).collect()
    }

    /// The rows of each matrix of the input, as exact decimals, fractions or expressions.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Vec<Vec<String>>> {
        let rows = |matrix: &Matrix<_>| {
            matrix
                .transpose()
                .columns()
                .map(|row| row.iter().map(Expression::to_string).collect())
                .collect()
        };
        self.written().iter().map(rows)
    }

    fn written(&self) -> &[Matrix<Expression>] {
        if self.equation.is_polynomial() { &self.coefficients } else { &self.matrices }
    }

    /// Whether the rows are worth printing. A part that is shared is printed at each use, so their text can be
    /// exponentially longer than the formulas.
    pub(crate) fn has_short_rows(&self) -> bool {
        const MOST_OPERATIONS: f64 = 1e6;
        let entries = self.written().iter().flat_map(Matrix::as_slice);
        let formulas = entries.filter(|entry| entry.as_number().is_none()).map(|entry| (entry, 0));
        let Ok(program) = Program::new(formulas) else { return false };
        let sizes = program.run(|_, operation| 1.0 + operation.operands().copied().sum::<f64>());
        program.outputs.iter().map(|&k| sizes[k]).sum::<f64>() <= MOST_OPERATIONS
    }

    /// The parameters, and the rows of each matrix, as text that the readers take.
    pub(crate) fn text_of(
        parameters: impl Iterator<Item = (impl fmt::Display, impl fmt::Display)>,
        matrices: impl Iterator<Item = Vec<Vec<String>>>,
        equation: Equation,
    ) -> String {
        let matrix = |(number, rows): (usize, Vec<Vec<String>>)| {
            format!(
                "{} = [{}]",
                equation.name(number),
                Vec::from_iter(rows.iter().map(|row| row.join(", "))).join(";\n     ")
            )
        };
        let parameters = parameters.map(|(name, value)| format!("{name} = {value}"));
        Vec::from_iter(parameters.chain(matrices.enumerate().map(matrix))).join("\n")
    }
}

/// Prints any parameters, `A = […]`, and for a pencil `B = […]` on the lines after it. A polynomial has
/// `A0 = […]`, `A1 = […]` and so on.
impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Self::text_of(self.parameters(), self.rows(), self.equation))
    }
}
