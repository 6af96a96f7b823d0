//! The input of a question about all members.

use crate::Error;
use crate::exact::ExactMatrix;
use crate::expression::{Definition, Expression, Scope};
use crate::matrix::Matrix;
use crate::scalar::text::{Entry, Number, bound_as_dyadic};
use crate::scalar::{Ball, Float, RealInterval, Rectangle, RigorousScalar};

/// A set of matrices, or of pencils, held exactly. A member that is said to fail is then a member
/// of the set as it was written, and not only of its enclosure.
///
/// ```
/// use radiipol::Family;
///
/// let oscillator: Family = "[0 1; [-5.2, -2.8] -0.4]".parse()?;
/// let every_entry_uncertain = oscillator.widen_relative("0.05")?;
/// let with_a_parameter: Family = "k = [3.8, 4.2]; A = [0, 1; -k, -0.1*sqrt(k)]".parse()?;
/// # Ok::<(), radiipol::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Family {
    pub(super) a: ExactMatrix,
    /// The B of a pencil, or the higher coefficients of a polynomial.
    pub(super) others: Vec<ExactMatrix>,
    pub(super) equation: Equation,
    pub(super) hermitian: bool,
    pub(super) finite: bool,
    pub(super) radius: Number,
    pub(super) ratio: Number,
    pub(super) radii: Vec<ExactMatrix>,
}

/// What the matrices of a family stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Equation {
    Standard,
    Pencil,
    /// (A₀ + λ A₁ + …) x = 0.
    Polynomial,
    /// One row or column of coefficients, the highest power first.
    Roots,
}

impl Equation {
    pub fn is_polynomial(self) -> bool {
        matches!(self, Self::Polynomial | Self::Roots)
    }

    /// The name of the matrix with this number.
    pub fn name(self, matrix: usize) -> String {
        match (self, matrix) {
            (Self::Polynomial, _) => format!("A{matrix}"),
            (_, 0) => "A".into(),
            _ => "B".into(),
        }
    }
}

/// The matrix that `entries` makes of the values of the definitions.
fn trace(
    definitions: Vec<Definition>,
    entries: impl FnOnce(&[Expression]) -> Result<Matrix<Expression>, Error>,
) -> Result<ExactMatrix, Error> {
    let scope = Scope::new(&definitions, &[])?;
    let values = Vec::from_iter(
        definitions.iter().filter_map(|definition| scope.get(&definition.name).cloned()),
    );
    let mut matrix = ExactMatrix::from_expressions(&entries(&values)?);
    matrix.formulas_mut().used =
        definitions.iter().map(|definition| definition.name.clone()).collect();
    matrix.formulas_mut().definitions = definitions;
    Ok(matrix)
}

impl Family {
    /// The matrices that `entries` makes of the `parameters`, each of which is written as in a file.
    /// It is called once, with their values in order, and may call any function that is generic
    /// over [`Arithmetic`](crate::Arithmetic).
    ///
    /// ```
    /// use radiipol::{Arithmetic, Family, Matrix, Property, robust::Outcome};
    ///
    /// let pendulum = Family::from_fn(&["angle = [-1, 1]", "c = 0.1 ± 0.05"], |p| {
    ///     Matrix::from_rows([[0.into(), 1.into()], [-p[0].cos(), -&p[1] / 2]])
    /// })?;
    /// assert_eq!(radiipol::decide(&pendulum, Property::Hurwitz)?.outcome(), Outcome::Holds);
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    ///
    /// # Errors
    /// A parameter is malformed or named twice, or `entries` fails.
    pub fn from_fn(
        parameters: &[impl AsRef<str>],
        entries: impl FnOnce(&[Expression]) -> Result<Matrix<Expression>, Error>,
    ) -> Result<Self, Error> {
        let definitions = parameters.iter().map(|text| Definition::given(text.as_ref()));
        let definitions = definitions.collect::<Result<Vec<_>, _>>()?;
        Definition::check_distinct(&definitions)?;
        trace(definitions, entries).map(Self::from)
    }

    /// Like [`Family::pencil`], with a B that `entries` makes of the same parameters.
    ///
    /// # Errors
    /// `entries` fails.
    pub fn pencil_from_fn(
        self,
        entries: impl FnOnce(&[Expression]) -> Result<Matrix<Expression>, Error>,
    ) -> Result<Self, Error> {
        let b = trace(self.a.formulas().definitions.clone(), entries)?;
        Ok(self.pencil(b))
    }

    /// All its matrices, in order.
    pub(super) fn matrices(&self) -> impl Iterator<Item = &ExactMatrix> {
        std::iter::once(&self.a).chain(&self.others)
    }

    /// Asks about A x = λ B x, for all members of this family and of `b`. A name means the same in both.
    pub fn pencil(self, b: ExactMatrix) -> Self {
        Self { others: vec![b], equation: Equation::Pencil, ..self }
    }

    /// Asks instead about (A₀ + λ A₁ + λ² A₂ + …) x = 0, where this family is A₀ and `higher` has the
    /// others. Widenings apply to all of them.
    ///
    /// ```
    /// use radiipol::{Family, Verdict, io::Reader};
    ///
    /// let stiffness: Family = "[2e9 -1e9; -1e9 1e9]".parse()?;
    /// let [damping, mass] = ["[30 0; 0 [10, 11]]", "[0.2 0; 0 0.1]"].map(|text| Reader::new().read_bytes(text.as_bytes()));
    /// assert_eq!(stiffness.polynomial([damping?, mass?]).eig()?.hurwitz(), Verdict::Yes);
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    pub fn polynomial(self, higher: impl IntoIterator<Item = ExactMatrix>) -> Self {
        Self { others: higher.into_iter().collect(), equation: Equation::Polynomial, ..self }
    }

    /// Asks instead about the roots of a polynomial. This family is then one row or column of its
    /// coefficients, the highest power first.
    pub fn roots(self) -> Self {
        Self { others: Vec::new(), equation: Equation::Roots, ..self }
    }

    /// Whether only the Hermitian members count, of both matrices of a pencil. An expression must then
    /// be written as the conjugate of its mirror entry.
    pub fn hermitian(self, hermitian: bool) -> Self {
        Self { hermitian, ..self }
    }

    /// Whether verdicts, decisions and ranges are about the finite eigenvalues alone, as for a descriptor
    /// system. A proof then needs every member to have the same number of infinite ones.
    ///
    /// ```
    /// use radiipol::{Family, Verdict, io::Reader};
    ///
    /// let family = "[-2 1; 1 -1]".parse::<Family>()?.pencil(Reader::new().read_bytes(b"[1 0; 0 0]")?);
    /// assert_eq!(family.finite(true).eig()?.hurwitz(), Verdict::Yes);
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    pub fn finite(self, finite: bool) -> Self {
        Self { finite, ..self }
    }

    /// Widens every entry by an exact decimal: along the real line in a real matrix, and in both
    /// parts in a complex one. All widenings add up, and apply to both matrices of a pencil.
    ///
    /// # Errors
    /// The radius is malformed or negative.
    pub fn widen(self, radius: &str) -> Result<Self, Error> {
        Ok(Self { radius: self.radius.add(&Number::parse_radius(radius)?), ..self })
    }

    /// Likewise by an exact decimal times the largest modulus of the entry as it was written. No entry
    /// may then depend on a parameter.
    ///
    /// # Errors
    /// As for [`Family::widen`].
    pub fn widen_relative(self, ratio: &str) -> Result<Self, Error> {
        Ok(Self { ratio: self.ratio.add(&Number::parse_radius(ratio)?), ..self })
    }

    /// Likewise by the largest member of the corresponding entry of `radii`.
    ///
    /// # Errors
    /// The shapes differ, or a radius is negative or not real.
    pub fn widen_each(mut self, radii: ExactMatrix) -> Result<Self, Error> {
        let check = |i, j, _: &()| match radii.entry(i, j).midpoint_radius() {
            ([_, im], [_, across], disc)
                if [&im, &across, &disc].iter().any(|part| part.sign().is_ne()) =>
            {
                Err(Error::value("the radius is not a real number"))
            }
            ([re, _], ..) if re.sign().is_lt() => Err(Error::value("the radius is negative")),
            _ => Ok(()),
        };
        radii.expect_numbers("a radius must be a rational number")?;
        let places = radii.places();
        places.expect_shape("the matrix of radii", self.a.shape())?;
        places.try_map(check).map_err(|error| radii.locate(error))?;
        self.radii.push(radii);
        Ok(self)
    }
}

impl From<ExactMatrix> for Family {
    fn from(a: ExactMatrix) -> Self {
        Self {
            a,
            others: Vec::new(),
            equation: Equation::Standard,
            hermitian: false,
            finite: false,
            radius: Number::ZERO,
            ratio: Number::ZERO,
            radii: Vec::new(),
        }
    }
}

fn exactly<F: Float>(value: &F) -> Number {
    Number::dyadic(value.dyadic())
}

/// The same set of matrices, exactly.
impl<F: Float> TryFrom<&Matrix<Ball<F>>> for ExactMatrix {
    type Error = Error;

    fn try_from(matrix: &Matrix<Ball<F>>) -> Result<Self, Error> {
        matrix.check_bounded()?;
        let entry = |_, _, ball: &Ball<F>| {
            let (re, im) = (exactly(&ball.centre().re), exactly(&ball.centre().im));
            let centre =
                if ball.is_certainly_real() { Entry::Real(re) } else { Entry::Complex(re, im) };
            Entry::around(centre, Entry::Real(Number::dyadic(bound_as_dyadic(ball.radius()))))
        };
        Ok(Self::new(matrix.try_map(entry)?, None))
    }
}

/// The same set of matrices, exactly.
impl<I: RealInterval> TryFrom<&Matrix<Rectangle<I>>> for ExactMatrix {
    type Error = Error;

    fn try_from(matrix: &Matrix<Rectangle<I>>) -> Result<Self, Error> {
        matrix.check_bounded()?;
        let entry = |_, _, rectangle: &Rectangle<I>| {
            let corner = |end: fn(&I) -> I::Float| {
                let (re, im) = (exactly(&end(rectangle.re())), exactly(&end(rectangle.im())));
                if rectangle.is_certainly_real() { Entry::Real(re) } else { Entry::Complex(re, im) }
            };
            Entry::between(corner(I::lower), corner(I::upper))
        };
        Ok(Self::new(matrix.try_map(entry)?, None))
    }
}
