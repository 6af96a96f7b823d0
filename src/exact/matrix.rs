//! A matrix exactly as a file gives it, before any rounding.

use std::collections::BTreeMap;

use num_complex::Complex;

use super::formulas::Formulas;
use crate::expression::{Evaluator, Expression, Scope};
use crate::matrix::{Discs, Field, Matrix, Points};
use crate::scalar::text::{Entry, Number};
use crate::scalar::{Ball, Float, Precision, RigorousScalar, Rounding, check_environment};
use crate::{Error, Note};

/// The numbers, intervals and expressions of a file, held exactly, to be enclosed in any backend at
/// any precision.
#[derive(Clone, Debug)]
pub struct ExactMatrix {
    storage: Storage,
    formulas: Formulas,
    field: Field,
    /// For text, the line on which each stored entry stands; zero where there is none.
    lines: Option<Matrix<u32>>,
    skipped: Vec<String>,
    assumed: Vec<Note>,
}

#[derive(Clone, Debug)]
enum Storage {
    Entries(Matrix<Entry>),
    /// Finite doubles, at a quarter of the size.
    Doubles(Points<f64>),
}

impl ExactMatrix {
    fn of(storage: Storage, is_complex: bool, lines: Option<Matrix<u32>>) -> Self {
        let field = if is_complex { Field::Complex } else { Field::Real };
        let (formulas, skipped, assumed) = Default::default();
        Self { storage, formulas, field, lines, skipped, assumed }
    }

    pub(crate) fn new(entries: Matrix<Entry>, lines: Option<Matrix<u32>>) -> Self {
        let is_complex = entries.as_slice().iter().any(Entry::is_complex);
        Self::of(Storage::Entries(entries), is_complex, lines)
    }

    pub(crate) fn from_doubles(points: Points<f64>) -> Self {
        let is_complex = points.im.is_some();
        Self::of(Storage::Doubles(points), is_complex, None)
    }

    pub(crate) fn with_field(self, field: Field) -> Self {
        Self { field, ..self }
    }

    pub(crate) fn from_expressions(matrix: &Matrix<Expression>) -> Self {
        let (entries, formulas) = Formulas::split(matrix);
        Self::new(entries, None).with_formulas(formulas)
    }

    pub(crate) fn with_formulas(self, formulas: Formulas) -> Self {
        Self {
            field: if formulas.are_real() { self.field } else { Field::Complex },
            formulas,
            ..self
        }
    }

    /// Adds expressions to some entries of a matrix that was read from text. `terms` gets the values that
    /// the text or [`Reader::parameter`](crate::io::Reader::parameter) has given the `names`, and returns each
    /// expression with its row and column.
    ///
    /// ```
    /// use radiipol::{Family, io::Reader};
    ///
    /// let plain = Reader::new().parameter("k = [3, 5]").read_bytes(b"[0 1; 0 [-1, -0.5]]")?;
    /// let spring = plain.add_fn(&["k"], |values| Ok(vec![((1, 0), -&values[0])]))?;
    /// assert!(Family::from(spring).to_text()?.ends_with("-k, [-1, -0.5]]"));
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    ///
    /// # Errors
    /// A name is not defined, `terms` fails, or a place is outside the matrix.
    pub fn add_fn(
        self,
        names: &[impl AsRef<str>],
        terms: impl FnOnce(&[Expression]) -> Result<Vec<((usize, usize), Expression)>, Error>,
    ) -> Result<Self, Error> {
        let mut scope = Scope::new(&[], &self.formulas.definitions)?;
        let values = names.iter().map(|name| scope.value_in_entry(name.as_ref()));
        let mut entries = Matrix::from_fn(self.nrows(), self.ncols(), |i, j| self.entry(i, j));
        let Self { mut formulas, mut field, .. } = self;
        let mut all = BTreeMap::from_iter(std::mem::take(&mut formulas.all));
        for ((i, j), term) in terms(&values.collect::<Result<Vec<_>, _>>()?)? {
            let Some(entry) = entries.get(i, j).cloned() else {
                return Err(Error::shape("a term is outside the matrix").at_entry(i, j));
            };
            if !term.is_real() {
                field = Field::Complex;
            }
            match (term.as_number(), entry.as_point()) {
                (Some(z), _) if term.is_real() => entries[(i, j)] = entry.shift(&z.re),
                (Some(z), Some((re, im))) => {
                    entries[(i, j)] = Entry::Complex(re.add(&z.re), im.add(&z.im))
                }
                _ => {
                    all.entry((i, j))
                        .and_modify(|formula| *formula = &*formula + &term)
                        .or_insert(term);
                }
            }
        }
        formulas.all.extend(all);
        formulas.used.extend(scope.used());
        Ok(Self { storage: Storage::Entries(entries), formulas, field, ..self })
    }

    /// What must be added to [`Self::entry`].
    pub(crate) fn formulas(&self) -> &Formulas {
        &self.formulas
    }

    pub(crate) fn formulas_mut(&mut self) -> &mut Formulas {
        &mut self.formulas
    }

    /// Whether an entry depends on a parameter that is not a point. An enclosure forgets that
    /// dependence, and a [`Family`](crate::Family) keeps it.
    pub fn has_parameters(&self) -> bool {
        self.formulas.has_parameters()
    }

    /// Whether an entry depends on this name.
    pub fn uses(&self, name: &str) -> bool {
        self.formulas.used.contains(name)
    }

    /// Refuses a matrix with an entry that is neither rational nor a plain interval.
    pub(crate) fn expect_numbers(&self, cause: &str) -> Result<(), Error> {
        match self.formulas.all.first() {
            Some(&((i, j), _)) => Err(self.locate(Error::value(cause).at_entry(i, j))),
            None => Ok(()),
        }
    }

    pub(crate) fn with_skipped(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.skipped.extend(notes);
        self
    }

    pub(crate) fn with_assumed(mut self, notes: impl IntoIterator<Item = Note>) -> Self {
        for note in notes {
            if !self.assumed.contains(&note) {
                self.assumed.push(note);
            }
        }
        self
    }

    /// Where the reader took the likelier of two readings, in phrases such as `"J" is the imaginary
    /// unit`. Show them to the user, like [those that it skipped](Self::skipped).
    pub fn assumed(&self) -> &[Note] {
        &self.assumed
    }

    /// What the reader took for titles and labels, in phrases such as `line 2 as column labels`.
    /// Show them to the user, who alone can tell that they were no data.
    pub fn skipped(&self) -> &[String] {
        &self.skipped
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        match &self.storage {
            Storage::Entries(entries) => entries.shape(),
            Storage::Doubles(points) => points.re.shape(),
        }
    }

    /// A matrix of this shape without entries, for checking the shape or naming a place.
    pub(crate) fn places(&self) -> Matrix<()> {
        Matrix::filled(self.nrows(), self.ncols(), ())
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.shape().0
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.shape().1
    }

    /// Complex if any entry is written with an imaginary part, even a zero one.
    pub fn field(&self) -> Field {
        self.field
    }

    /// Whether this is a single matrix that equals its conjugate transpose exactly.
    ///
    /// The enclosure of such a matrix has other members too, unless every entry is a
    /// floating-point number. Pass the answer to [`Solver::hermitian`](crate::Solver::hermitian).
    pub fn is_hermitian(&self) -> bool {
        let conjugate = |a: &Entry, b: &Entry| {
            let points = a.as_point().zip(b.as_point());
            points.is_some_and(|(a, b)| {
                a.0.compare(b.0).is_eq() && a.1.compare(&b.1.clone().negate()).is_eq()
            })
        };
        match &self.storage {
            Storage::Doubles(points) => points.is_hermitian(),
            Storage::Entries(entries) => {
                entries.is_mirrored(conjugate)
                    && !self.has_parameters()
                    && self.formulas.check_hermitian().is_ok()
            }
        }
    }

    pub(crate) fn entry(&self, i: usize, j: usize) -> Entry {
        match &self.storage {
            Storage::Entries(entries) => entries[(i, j)].clone(),
            Storage::Doubles(points) => {
                let Complex { re, im } = points.get(i, j);
                match self.field {
                    Field::Real => Entry::Real(Number::Binary(re)),
                    Field::Complex => Entry::Complex(Number::Binary(re), Number::Binary(im)),
                }
            }
        }
    }

    /// Whether there is only one member: no entry is an interval of positive width, or depends on one.
    pub fn is_point(&self) -> bool {
        let is_point = |entry: &Entry| entry.as_point().is_some() || entry.only_member().is_some();
        match &self.storage {
            Storage::Entries(entries) => {
                entries.as_slice().iter().all(is_point) && !self.has_parameters()
            }
            Storage::Doubles(_) => true,
        }
    }

    /// Checks that the entries can serve as radii. Their enclosures no longer show the sign of a
    /// number such as −1e−400.
    ///
    /// # Errors
    /// An entry is a negative point, or an expression that is not rational.
    pub fn check_radii(&self) -> Result<(), Error> {
        self.expect_numbers("a radius must be a rational number")?;
        let check =
            |negative| if negative { Err(Error::value("the radius is negative")) } else { Ok(()) };
        let checked = match &self.storage {
            Storage::Doubles(points) => points.re.try_map(|_, _, radius| check(*radius < 0.0)),
            Storage::Entries(entries) => entries.try_map(|_, _, entry| {
                check(entry.as_point().is_some_and(|(re, _)| re.sign().is_lt()))
            }),
        };
        checked.map(drop).map_err(|error| self.locate(error))
    }

    /// About how many bits lie between the first digit of the largest point and the last digit of
    /// any. Eigenvalues are seldom closer than a few times this allows, so it guides the
    /// [patience](crate::eigen::Escalation::patience) of an escalation.
    pub fn span(&self) -> u64 {
        let join = |a: (i64, i64), b: (i64, i64)| (a.0.max(b.0), a.1.min(b.1));
        let range = match &self.storage {
            Storage::Doubles(points) => points
                .planes()
                .flat_map(Matrix::as_slice)
                .filter_map(|part| Number::Binary(*part).places())
                .reduce(join),
            Storage::Entries(entries) => {
                let parts = entries
                    .as_slice()
                    .iter()
                    .filter_map(Entry::as_point)
                    .flat_map(|(re, im)| [re, im]);
                parts.filter_map(Number::places).reduce(join)
            }
        };
        range.map_or(0, |(first, last)| first.abs_diff(last))
    }

    /// Replaces each number by the nearest double, for files whose decimals stand for doubles.
    /// The radius in `m ± r` stays exact.
    ///
    /// # Errors
    /// A number is beyond the range of a double, or an expression is not rational.
    pub fn round_to_binary64(mut self) -> Result<Self, Error> {
        check_environment()?;
        let are_rational = self.expect_numbers("the entry is an expression");
        are_rational.map_err(|error| error.advise("{binary64=true} does not apply to it"))?;
        let Storage::Entries(entries) = &mut self.storage else { return Ok(self) };
        let rows = entries.nrows();
        let round = |(k, entry): (usize, &mut Entry)| {
            entry.round_to_binary64().map_err(|error| error.at_entry(k % rows, k / rows))
        };
        let outcome = entries.as_mut_slice().iter_mut().enumerate().try_for_each(round);
        outcome.map_err(|error| self.locate(error))?;
        Ok(self)
    }

    /// Encloses every entry in backend `S`, at 53 bits.
    ///
    /// # Errors
    /// An entry is beyond the range of the backend, or an expression meets a pole or a cut.
    pub fn enclose<S: RigorousScalar>(&self) -> Result<Matrix<S>, Error> {
        self.enclose_at(Precision::BINARY64)
    }

    /// Encloses every entry in backend `S`, at this precision if the backend has a choice.
    ///
    /// # Errors
    /// An entry is beyond the range of the backend, or an expression meets a pole or a cut.
    pub fn enclose_at<S: RigorousScalar>(&self, precision: Precision) -> Result<Matrix<S>, Error> {
        check_environment()?;
        crate::memory::check(self.shape(), size_of::<S>())?;
        let precision = precision.max(S::PRECISION);
        let lift = |part| S::Float::from_f64(part).lift(precision);
        let enclosed = match &self.storage {
            Storage::Entries(entries) => entries.try_map(|_, _, entry| entry.enclose(precision)),
            Storage::Doubles(points) => Ok(Matrix::from_fn(self.nrows(), self.ncols(), |i, j| {
                let Complex { re, im } = points.get(i, j);
                S::point(Complex::new(lift(re), lift(im)))
            })),
        };
        let mut enclosed = enclosed.map_err(|error| self.locate(error))?;
        for ((place, _), value) in self.formulas.all.iter().zip(self.enclose_formulas(precision)?) {
            enclosed[*place] += S::from_ball(&value);
        }
        Ok(enclosed)
    }

    /// The same enclosure in planes. Doubles skip a backend that leaves its products to the kernel.
    pub(crate) fn discs<S: RigorousScalar>(
        &self,
        precision: Precision,
    ) -> Result<Discs<S::Float>, Error> {
        let (Storage::Doubles(points), true) = (&self.storage, S::FAST_PRODUCT) else {
            let enclosed = self.enclose_at::<S>(precision)?;
            enclosed.check_bounded().map_err(|error| self.locate(error))?;
            return Ok(Discs::from_matrix(&enclosed));
        };
        check_environment()?;
        crate::memory::check(self.shape(), size_of::<S>())?;
        let lift = |part: &f64| S::Float::from_f64(*part).lift(precision.max(S::PRECISION));
        let mut centre = points.map_planes(|plane| plane.map(lift));
        centre.im.take_if(|im| im.as_slice().iter().all(num_traits::Zero::is_zero));
        Ok(centre.into())
    }

    /// A ball for each formula, over all values of the parameters.
    pub(crate) fn enclose_formulas<F: Float>(
        &self,
        precision: Precision,
    ) -> Result<Vec<Ball<F>>, Error> {
        let program = self.formulas.program()?;
        let evaluator = Evaluator::new(&program, precision);
        evaluator.cover(1.0).map_err(|fault| {
            let (i, j) = self.formulas.all[fault.output].0;
            self.locate(Error::value(evaluator.explain(&fault)).at_entry(i, j))
        })
    }

    /// Adds the line of the file to an error that names an entry of this matrix.
    pub fn locate(&self, error: Error) -> Error {
        let line = error.entry().and_then(|place| self.line_of(place));
        error.on_line(line)
    }

    pub(crate) fn line_of(&self, (i, j): (usize, usize)) -> Option<usize> {
        self.lines.as_ref()?.get(i, j).filter(|line| **line > 0).map(|line| *line as usize)
    }
}
