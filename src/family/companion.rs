//! A polynomial as a pencil with the same eigenvalues and the same box.
//!
//! **Theorem.** Put xₖ = λᵏ x / sₖ for k < d, with any sₖ > 0. Then Σ λᵏ Aₖ x = 0 exactly if
//! λ xₖ = (sₖ₊₁ / sₖ) xₖ₊₁ and λ s_{d−1} A_d x_{d−1} = −Σ sₖ Aₖ xₖ. The two determinants differ by a constant factor.

use std::sync::OnceLock;

use num_complex::Complex;

use super::description::{Equation, Family};
use super::unknowns::{Identities, Unknown, Unknowns};
use crate::expression::{Evaluator, Expression, Program};
use crate::matrix::Matrix;
use crate::scalar::Precision;
use crate::scalar::text::Number;
use crate::{Error, ErrorKind, memory};

/// A matrix by its number, and a place in it.
type Place = (usize, (usize, usize));

/// Where the coefficients go in the pencil.
struct Layout {
    /// For roots, the number of coefficients that were written.
    listed: Option<usize>,
    /// The order of a coefficient.
    size: usize,
    /// The power of two that each sₖ is.
    scales: Vec<i64>,
    /// The last rows are divided by 2 to this power.
    leading: i64,
}

fn power_of_two(exponent: i64) -> Number {
    Number::dyadic((1.into(), exponent))
}

impl Layout {
    fn degree(&self) -> usize {
        self.scales.len()
    }

    /// The power that an entry of the input belongs to, and its place in that coefficient.
    fn coefficient(&self, (matrix, (i, j)): Place) -> Place {
        self.listed.map_or((matrix, (i, j)), |length| (length - 1 - i - j, (0, 0)))
    }

    /// The scales make the first and the last coefficient about equally large, and the last of size 1.
    /// No claim rests on them.
    fn new(written: &Unknowns) -> Self {
        let (rows, columns) = written.midpoints[0].shape();
        let listed = (written.equation == Equation::Roots).then_some(rows * columns);
        let size = if listed.is_some() { 1 } else { rows };
        let mut layout = Self { listed, size, scales: Vec::new(), leading: 0 };
        // The exponent of the largest entry of each coefficient, unless it is zero.
        let mut sizes = vec![None; listed.unwrap_or(written.midpoints.len())];
        let mut include = |place, value: f64| {
            let size = &mut sizes[layout.coefficient(place).0];
            *size = (*size).max(Some(if value.is_normal() {
                value.abs().log2().floor() as i64
            } else {
                0
            }));
        };
        for (place, z) in written.constants() {
            include(place, z.re.approximate().hypot(z.im.approximate()));
        }
        written.all.iter().for_each(|unknown| {
            include((unknown.matrix, unknown.place), unknown.radius.approximate())
        });
        let hulls = Evaluator::<f64>::new(&written.formulas, Precision::BINARY64)
            .cover(1.0)
            .unwrap_or_default();
        for (k, place) in written.places.iter().enumerate() {
            include(*place, hulls.get(k).map_or(1.0, |hull| hull.magnitude()));
        }

        let present =
            Vec::from_iter(sizes.iter().enumerate().filter_map(|(k, size)| Some((k, (*size)?))));
        let ((low, first), (high, last)) =
            present.first().copied().zip(present.last().copied()).unwrap_or_default();
        let rate = (first - last) as f64 / (high - low).max(1) as f64;
        // Zeros that lead a list of coefficients are no part of it.
        let degree = if listed.is_some() { high } else { sizes.len() - 1 };
        layout.scales = Vec::from_iter((0..degree).map(|k| (k as f64 * rate).round() as i64));
        layout.leading = last - ((degree - high) as f64 * rate).round() as i64;
        layout
    }

    /// The place in the pencil of an entry of the input, and the factor that it gets there.
    fn target(&self, place: Place) -> (Place, Number) {
        let ((power, (i, j)), last) = (self.coefficient(place), self.degree() - 1);
        let row = last * self.size + i;
        match self.scales.get(power) {
            Some(scale) => (
                (0, (row, power * self.size + j)),
                power_of_two(scale - self.scales[last] - self.leading).negate(),
            ),
            None => ((1, (row, last * self.size + j)), power_of_two(-self.leading)),
        }
    }

    fn midpoints(&self, written: &Unknowns) -> Vec<Matrix<Complex<Number>>> {
        let (order, real) = (self.degree() * self.size, |re| Complex::new(re, Number::ZERO));
        let mut pencil = vec![Matrix::filled(order, order, real(Number::ZERO)); 2];
        for i in 0..order - self.size {
            let power = i / self.size;
            pencil[0][(i, i + self.size)] =
                real(power_of_two(self.scales[power + 1] - self.scales[power]));
            pencil[1][(i, i)] = real(Number::Binary(1.0));
        }
        for (place, z) in written.constants() {
            let ((matrix, place), factor) = self.target(place);
            pencil[matrix][place] = Complex::new(z.re.multiply(&factor), z.im.multiply(&factor));
        }
        pencil
    }
}

fn check(family: &Family) -> Result<(), Error> {
    let (rows, columns) = family.shape();
    // Above degree 1 the claims are about all members, so the option must leave none out.
    let is_restricted = family.hermitian && family.others.len() > 1;
    if is_restricted && !Unknowns::of_matrices(&family.clone().hermitian(false))?.all.is_empty() {
        let cause = "the wide entries of a polynomial cannot be tied to their mirror entries";
        return Err(Error::new(ErrorKind::Unsupported, cause)
            .advise("give each pair a parameter, or leave out {hermitian=true}"));
    }
    match family.equation {
        Equation::Roots if rows.min(columns) != 1 => Err(Error::shape(format!(
            "the coefficients must be one row or column, and are {rows} × {columns}"
        ))),
        Equation::Roots if family.hermitian => {
            Err(Error::value("a list of coefficients has no Hermitian members")
                .advise("{hermitian=true} does not apply to {roots=true}"))
        }
        _ => memory::check((family.size(), family.size()), 2 * size_of::<Complex<Number>>()),
    }
}

impl Unknowns {
    /// The box of a family of square matrices, or that of a polynomial in its companion form.
    pub fn new(family: &Family) -> Result<Self, Error> {
        if !family.equation.is_polynomial() {
            return Self::of_matrices(family);
        }
        check(family)?;
        Self::of_matrices(family)?.into_companion()
    }

    /// The midpoints that are not zero.
    pub(super) fn constants(&self) -> impl Iterator<Item = (Place, &Complex<Number>)> {
        let all = self.midpoints.iter().enumerate().flat_map(|(matrix, midpoint)| {
            let placed = move |(k, z)| ((matrix, (k % midpoint.nrows(), k / midpoint.nrows())), z);
            midpoint.as_slice().iter().enumerate().map(placed)
        });
        all.filter(|(_, z)| z.re.sign().is_ne() || z.im.sign().is_ne())
    }

    /// For a polynomial, the order of its coefficients and its degree.
    pub fn polynomial_shape(&self) -> Option<(usize, usize)> {
        let written = self.coefficients.as_ref()?;
        let size = if written.equation == Equation::Roots { 1 } else { written.order() };
        Some((size, self.order().checked_div(size).unwrap_or(written.midpoints.len() - 1)))
    }

    /// Says so if the place of an error is one in the companion form.
    pub(super) fn in_pencil(&self, error: Error) -> Error {
        if self.coefficients.is_some() && error.entry().is_some() {
            error.within("the companion form")
        } else {
            error
        }
    }

    fn has_identity_for_b(&self) -> bool {
        let is_one =
            |z: &Complex<Number>| z.re.compare(&Number::Binary(1.0)).is_eq() && z.im.sign().is_eq();
        let of_b = Vec::from_iter(self.constants().filter(|((matrix, _), _)| *matrix == 1));
        of_b.len() == self.order()
            && of_b.iter().all(|((_, (i, j)), z)| i == j && is_one(z))
            && self.all.iter().all(|unknown| unknown.matrix == 0)
            && self.places.iter().all(|place| place.0 == 0)
    }

    fn into_companion(mut self) -> Result<Self, Error> {
        let layout = Layout::new(&self);
        if layout.degree() == 0 {
            return Err(Error::value(
                "the polynomial is constant, and must have a degree of at least 1",
            ));
        }
        // Only at degree 1 is the mirror image of an entry that of the pencil too.
        let hermitian = self.hermitian && layout.degree() == 1;
        let mut all = Vec::new();
        for unknown in &mut self.all {
            let ((matrix, place), factor) = layout.target((unknown.matrix, unknown.place));
            let [radius, surplus] =
                [&unknown.radius, &unknown.surplus].map(|size| size.multiply(&factor).abs());
            all.push(Unknown { matrix, place, direction: unknown.direction, radius, surplus });
            if factor.sign().is_lt() {
                unknown.radius = unknown.radius.clone().negate();
            }
        }
        let (places, factors): (Vec<_>, Vec<_>) =
            self.places.iter().map(|place| layout.target(*place)).unzip();
        let formulas = self.formulas.with_parameters(|_| ()).into_iter().zip(factors);
        let formulas =
            Vec::from_iter(formulas.map(|(formula, factor)| formula * Expression::real(factor)));
        let mut pencil = Self {
            midpoints: layout.midpoints(&self),
            all,
            formulas: Program::new(formulas.iter().map(|formula| (formula, 0)))?,
            places,
            origins: self.origins.clone(),
            hermitian,
            equation: Equation::Pencil,
            coefficients: None,
            blocks: OnceLock::new(),
            identities: Identities::default(),
            ..self
        };
        if pencil.has_identity_for_b() {
            pencil.midpoints.pop();
            pencil.equation = Equation::Standard;
        }
        pencil.coefficients = Some(Box::new(self));
        Ok(pencil)
    }
}
