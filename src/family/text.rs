//! A family as text that reads back to it.

use super::description::{Equation, Family};
use crate::exact::ExactMatrix;
use crate::expression::{Expression, Listing, MAX_PARAMETERS, Program};
use crate::matrix::Field;
use crate::scalar::Arithmetic;
use crate::scalar::text::Number;
use crate::{Error, ErrorKind, memory};

/// A double has some 50 digits, and they are held for the entry, its row and the whole text.
const BYTES_PER_ENTRY: usize = 250;

fn unwritable(cause: &str) -> Error {
    Error::new(
        ErrorKind::Unsupported,
        format!("{cause}; show the input without its radius options"),
    )
}

/// The sum, which prints without a term that is zero.
fn sum(a: Expression, b: Expression) -> Expression {
    match (a.is_exactly_zero(), b.is_exactly_zero()) {
        (true, _) => b,
        (_, true) => a,
        _ => a + b,
    }
}

/// Writes the entries of a family, and gathers the definitions that they need.
struct Writer<'a> {
    family: &'a Family,
    listing: Listing,
    /// How many intervals were written that read back as parameters.
    new_parameters: usize,
}

impl Writer<'_> {
    /// What the radius options add to each part of an entry, exactly.
    fn widening(&self, matrix: &ExactMatrix, i: usize, j: usize) -> Result<Expression, Error> {
        let mut radius = self.family.radius.clone();
        for radii in &self.family.radii {
            let ([midpoint, _], [spread, _], _) = radii.entry(i, j).midpoint_radius();
            radius = radius.add(&midpoint).add(&spread);
        }
        if self.family.ratio.sign().is_eq() {
            return Ok(Expression::real(radius));
        }
        let (midpoint, spread, disc) = matrix.entry(i, j).midpoint_radius();
        let [re, im] = [0, 1].map(|k| Expression::real(midpoint[k].clone().abs().add(&spread[k])));
        let corner = if im.is_exactly_zero() { re } else { (re.power(2) + im.power(2)).sqrt() };
        let modulus = match (matrix.formulas().at((i, j)), sum(corner, Expression::real(disc))) {
            (None, modulus) => modulus,
            (Some(formula), rest) if formula.is_constant() && rest.is_exactly_zero() => {
                formula.abs()
            }
            (Some(_), _) => {
                return Err(Error::value(
                    "a relative radius does not apply to an expression that varies",
                ));
            }
        };
        Ok(sum(modulus * Expression::real(self.family.ratio.clone()), Expression::real(radius)))
    }

    /// A real number or interval. A lone row or column of bounds would read back as nested lists.
    fn side(
        &mut self,
        midpoint: &Number,
        radius: &Expression,
        as_bounds: bool,
    ) -> Result<String, Error> {
        Ok(match radius.as_real_number() {
            Some(radius) if radius.sign().is_eq() => midpoint.text(),
            Some(radius) if as_bounds => {
                format!("[{}, {}]", midpoint.subtract(radius).text(), midpoint.add(radius).text())
            }
            Some(radius) => format!("{} ± {}", midpoint.text(), radius.text()),
            None => format!("({} ± ({}))", midpoint.text(), self.listing.text(radius)?),
        })
    }

    /// The entry, with the text of its formula if it has one.
    fn entry(
        &mut self,
        matrix: &ExactMatrix,
        i: usize,
        j: usize,
        formula: Option<String>,
    ) -> Result<String, Error> {
        let (entry, widening) = (matrix.entry(i, j), self.widening(matrix, i, j)?);
        let ([re, im], spread, disc) = entry.midpoint_radius();
        let [along, across] = spread.map(Expression::real);
        let is_complex = matrix.field() == Field::Complex;
        let across = if is_complex { sum(across, widening.clone()) } else { across };
        let along = sum(along, widening.clone());
        let (is_irrational, is_wide_across) =
            (widening.as_number().is_none(), !across.is_exactly_zero());
        if is_irrational && disc.sign().is_ne() {
            return Err(unwritable("no text stands for a disc with an irrational radius added"));
        }
        if formula.is_some() || is_irrational {
            self.new_parameters += usize::from(is_irrational) + usize::from(is_wide_across);
        }
        let has_imaginary_part = entry.is_complex() || is_wide_across;
        let as_bounds =
            formula.is_some() || has_imaginary_part || matrix.nrows().min(matrix.ncols()) > 1;
        let real = self.side(&re, &along, as_bounds)?;
        let (sign, size) =
            if im.sign().is_lt() && !is_wide_across { ('-', im.negate()) } else { ('+', im) };
        let mut imaginary = String::new();
        if has_imaginary_part {
            let size = self.side(&size, &across, true)?;
            let times =
                if size.contains('/') || formula.is_some() || is_irrational { "*" } else { "" };
            imaginary = format!(" {sign} {size}{times}i");
        }
        Ok(match formula {
            // An interval that comes last stays the entry's own.
            Some(formula) if real == "0" => formula + &imaginary,
            Some(formula) => format!("{formula}{imaginary} + {real}"),
            None if disc.sign().is_ne() => format!("({real}{imaginary}) ± {}", disc.text()),
            None => real + &imaginary,
        })
    }
}

impl Family {
    /// The family exactly, as text that the readers take: its parameters, and `A = […]` with all
    /// radii added. A pencil has `B = […]` too, and each matrix is then read as a
    /// [variable](crate::io::Reader::variable). Only a comment can say that the members are Hermitian.
    ///
    /// ```
    /// let family: radiipol::Family = "k = 1000 ± 5 %; A = [0 1; -k -1/4]".parse()?;
    /// assert_eq!(family.to_text()?, "k = [950, 1050]\nA = [0, 1;\n     -k, -0.25]");
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    ///
    /// # Errors
    /// The matrices do not fit together or in memory. Or radii are irrational or widen complex
    /// expressions, and would read back as more parameters than the readers take.
    pub fn to_text(&self) -> Result<String, Error> {
        memory::check(self.a.shape(), BYTES_PER_ENTRY * self.matrices().count())?;
        let mut formulas = Vec::new();
        for (index, matrix) in self.matrices().enumerate() {
            matrix.places().expect_shape(&self.equation.name(index), self.a.shape())?;
            self.matrices()
                .try_for_each(|other| matrix.formulas().check_agreement(other.formulas()))?;
            formulas.extend(matrix.formulas().all.iter().map(|(_, formula)| (formula, index)));
        }
        let program = Program::with_owners(formulas, |matrix| self.equation.name(matrix))?;
        let listing = Listing::without((0..self.matrices().count()).map(|k| self.equation.name(k)));
        let mut writer = Writer { family: self, listing, new_parameters: 0 };
        // The formulas are sorted by their places, row after row.
        let mut formulas = writer.listing.texts(&program)?.into_iter();
        let mut matrices = Vec::new();
        for (index, matrix) in self.matrices().enumerate() {
            let mut rows = Vec::new();
            for i in 0..matrix.nrows() {
                let entry = |j| {
                    let formula = matrix.formulas().at((i, j)).and_then(|_| formulas.next());
                    writer
                        .entry(matrix, i, j, formula)
                        .map_err(|error| matrix.locate(error.at_entry(i, j)))
                };
                rows.push(
                    (0..matrix.ncols()).map(entry).collect::<Result<Vec<_>, _>>()?.join(", "),
                );
            }
            matrices.push(format!("{} = [{}]", self.equation.name(index), rows.join(";\n     ")));
        }
        let room = if self.hermitian { 0 } else { MAX_PARAMETERS - program.parameters.len() };
        if writer.new_parameters > room {
            return Err(unwritable(
                "these radii would read back as too many independent parameters",
            ));
        }
        let mut lines = Vec::new();
        if self.hermitian {
            lines.push("# Only the Hermitian members count: read this with --hermitian".into());
        }
        match self.equation {
            Equation::Standard => {}
            Equation::Pencil => lines.push(
                "# A pencil: read this with --variable A --pencil FILE --pencil-variable B".into(),
            ),
            Equation::Polynomial => {
                let names = Vec::from_iter((1..=self.others.len()).map(|k| self.equation.name(k)));
                let (files, names) = (vec!["FILE"; names.len()].join(" "), names.join(" "));
                lines.push(format!("# A polynomial: read this with --variable A0 --polynomial {files} --polynomial-variable {names}"));
            }
            Equation::Roots => {
                lines.push("# The coefficients of a polynomial: read this with --roots".into())
            }
        }
        if self.finite {
            lines.push("# Only the finite eigenvalues count: read this with --finite".into());
        }
        Ok([lines, writer.listing.definitions, matrices].concat().join("\n"))
    }
}
