//! A family as exact midpoints and real unknowns from −1 to 1.

use std::sync::OnceLock;

use num_complex::Complex;

use super::description::{Equation, Family};
use crate::exact::ExactMatrix;
use crate::expression::{Expression, Program};
use crate::matrix::{Field, Matrix};
use crate::scalar::text::{Number, bound_as_dyadic};
use crate::scalar::{Ball, Bound, Precision};
use crate::{Error, ErrorKind, memory};

/// What the exact entries and the unknowns of a wide matrix take, beside a proof.
const BYTES_PER_ENTRY: usize = 700;
/// And what each slope adds, on a few threads.
const BYTES_PER_SLOPE: usize = 100;

/// How an unknown moves its entry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Direction {
    Real,
    Imaginary,
    /// Like `Real`. The next unknown is `DiscImaginary`, and the two stay within the unit circle.
    DiscReal,
    DiscImaginary,
}

impl Direction {
    /// 0 for the real part, and 1 for the imaginary one.
    pub fn part(self) -> usize {
        usize::from(matches!(self, Self::Imaginary | Self::DiscImaginary))
    }
}

/// One degree of freedom. For Hermitian members it moves the mirror entry too.
#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    /// 0 for A, and 1 for B.
    pub matrix: usize,
    pub place: (usize, usize),
    pub direction: Direction,
    /// The entry can move this far.
    pub radius: Number,
    /// And by no more than this farther. It is zero unless the true radius is irrational.
    pub surplus: Number,
}

/// A rectangle, widened by a disc.
#[derive(Clone)]
struct Spread {
    midpoint: [Number; 2],
    radius: [Number; 2],
    disc: Number,
    surplus: Number,
    /// Restricting it to Hermitian members has moved its midpoint.
    is_moved: bool,
}

impl Spread {
    /// A lower bound on the largest modulus, and how much may be missing from it.
    fn largest_modulus(&self) -> Result<(Number, Number), Error> {
        let [re, im] = [0, 1].map(|k| self.midpoint[k].clone().abs().add(&self.radius[k]));
        if re.sign().is_eq() || im.sign().is_eq() {
            return Ok((re.add(&im).add(&self.disc), Number::ZERO));
        }
        let [re, im] = [re, im].map(|part| part.bounds::<f64>(Precision::BINARY64));
        let ends = [re.0.hypot_down(im.0), re.1.hypot_up(im.1)];
        if !(ends[1].is_finite() && re.0.is_finite() && im.0.is_finite()) {
            return Err(Error::value("the modulus is beyond the range of a double"));
        }
        let [lower, upper] = ends.map(|end| Number::dyadic(bound_as_dyadic(end)));
        Ok((lower.add(&self.disc), upper.subtract(&lower)))
    }

    /// Like [`Self::largest_modulus`], with a constant formula added to the entry.
    fn largest_modulus_with(&self, formula: &Expression) -> Result<(Number, Number), Error> {
        let (value, (variation, _)): (Ball, _) =
            (formula.constant(Precision::BINARY64), self.largest_modulus()?);
        if variation.sign().is_ne() || !value.magnitude().is_finite() {
            return Err(Error::value(
                "a relative radius does not apply to an expression that varies or has no value",
            ));
        }
        let [lower, upper] =
            [value.mignitude(), value.magnitude()].map(|end| Number::dyadic(bound_as_dyadic(end)));
        Ok((lower.clone(), upper.subtract(&lower)))
    }

    fn of(family: &Family, matrix: &ExactMatrix, i: usize, j: usize) -> Result<Self, Error> {
        let (midpoint, radius, disc) = matrix.entry(i, j).midpoint_radius();
        let mut spread = Self { midpoint, radius, disc, surplus: Number::ZERO, is_moved: false };
        let mut extra = family.radius.clone();
        if family.ratio.sign().is_ne() {
            let (modulus, missing) = match matrix.formulas().at((i, j)) {
                Some(formula) => spread.largest_modulus_with(formula)?,
                None => spread.largest_modulus()?,
            };
            extra = extra.add(&modulus.multiply(&family.ratio));
            spread.surplus = missing.multiply(&family.ratio);
        }
        for radii in &family.radii {
            let ([midpoint, _], [radius, _], _) = radii.entry(i, j).midpoint_radius();
            extra = extra.add(&midpoint).add(&radius);
        }
        let parts = if extra.sign().is_eq() {
            0
        } else {
            1 + usize::from(matrix.field() == Field::Complex)
        };
        spread.radius[..parts].iter_mut().for_each(|radius| *radius = radius.add(&extra));
        Ok(spread)
    }

    /// The numbers in this entry whose conjugates are in its mirror entry.
    fn hermitian_with(mut self, mut mirror: Self, is_diagonal: bool) -> Result<Self, Error> {
        mirror.midpoint[1] = mirror.midpoint[1].clone().negate();
        let numbers = |spread: &Self| {
            [spread.midpoint.clone(), spread.radius.clone(), [spread.disc.clone(), Number::ZERO]]
        };
        let (mine, theirs) = (numbers(&self), numbers(&mirror));
        let are_equal = mine
            .as_flattened()
            .iter()
            .zip(theirs.as_flattened())
            .all(|(a, b)| a.compare(b).is_eq());
        if !are_equal && (self.disc.sign().is_ne() || mirror.disc.sign().is_ne()) {
            let cause = "for Hermitian members, a disc must be the conjugate of its mirror entry";
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        self.is_moved = (0..2).any(|k| self.midpoint[k].compare(&mirror.midpoint[k]).is_ne());
        if self.is_moved && self.surplus.add(&mirror.surplus).sign().is_ne() {
            let cause = "for Hermitian members, a complex entry with a relative radius must be the conjugate of its mirror entry";
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        for k in (0..2).filter(|_| !are_equal) {
            let ends = |spread: &Self| {
                [
                    spread.midpoint[k].subtract(&spread.radius[k]),
                    spread.midpoint[k].add(&spread.radius[k]),
                ]
            };
            let ([a, b], [c, d]) = (ends(&self), ends(&mirror));
            let (lower, upper) =
                (std::cmp::max_by(a, c, Number::compare), std::cmp::min_by(b, d, Number::compare));
            if lower.compare(&upper).is_gt() {
                return Err(Error::value(
                    "no member is Hermitian: this entry differs from the conjugate of its mirror image",
                ));
            }
            self.midpoint[k] = lower.add(&upper).multiply(&Number::Binary(0.5));
            self.radius[k] = upper.subtract(&self.midpoint[k]);
        }
        self.surplus = std::cmp::max_by(self.surplus, mirror.surplus, Number::compare);
        if is_diagonal {
            self.radius = [self.radius[0].add(&self.disc), Number::ZERO];
            self.disc = Number::ZERO;
        }
        Ok(self)
    }
}

/// The members of a family are its midpoints, moved by each unknown times its radius, plus its formulas
/// at the values of the parameters. A point of the box lists the unknowns of `all`, and then the parameters.
pub(crate) struct Unknowns {
    /// Of A, and of B if there is one.
    pub midpoints: Vec<Matrix<Complex<Number>>>,
    pub all: Vec<Unknown>,
    pub formulas: Program,
    /// For each formula, its matrix and its place there.
    pub places: Vec<(usize, (usize, usize))>,
    /// And its entry and line in the file.
    pub(super) origins: Vec<((usize, usize), Option<usize>)>,
    pub hermitian: bool,
    /// Every member is real.
    pub real: bool,
    /// The midpoints are those of the input. For Hermitian members, they need not be.
    pub is_centred: bool,
    pub equation: Equation,
    /// If this is the companion form of a polynomial, its coefficients, with the same box. Their radii may
    /// be negative.
    pub(super) coefficients: Option<Box<Unknowns>>,
    /// Only the finite eigenvalues count.
    pub finite: bool,
    pub(super) blocks: OnceLock<Vec<Block>>,
    pub(super) identities: Identities,
}

/// What the form of a family shows about all its members. Each is found when it is first asked for.
#[derive(Default)]
pub(super) struct Identities {
    pub zeros: OnceLock<usize>,
    pub infinite: OnceLock<usize>,
    pub is_mirrored: OnceLock<bool>,
}

/// One diagonal block as a family of its own.
pub(crate) struct Block {
    /// Its rows and columns in the whole.
    pub indices: Vec<usize>,
    pub unknowns: Unknowns,
    /// For each coordinate of its box, that of the whole box.
    pub coordinates: Vec<usize>,
}

impl Unknowns {
    /// The matrices as they were written, even if they are coefficients.
    pub(super) fn of_matrices(family: &Family) -> Result<Self, Error> {
        if family.equation != Equation::Roots {
            family.a.places().order()?;
        }
        let mut unknowns = Self::of_any_shape(family)?;
        unknowns.add_formulas(family)?;
        // A family whose members are all Hermitian needs no option.
        let is_hermitian = |a: &Complex<Number>, b: &Complex<Number>| {
            a.re.compare(&b.re).is_eq() && a.im.add(&b.im).sign().is_eq()
        };
        unknowns.hermitian |= family.equation != Equation::Roots
            && unknowns.all.is_empty()
            && unknowns.midpoints.iter().all(|midpoint| midpoint.is_mirrored(is_hermitian))
            && family.matrices().all(|matrix| matrix.formulas().check_hermitian().is_ok());
        Ok(unknowns)
    }

    /// The Hermitian family [0 Aᴴ; A 0], and the number of columns of A.
    pub fn augmented(family: &Family) -> Result<(Self, usize), Error> {
        if family.equation != Equation::Standard || family.hermitian {
            return Err(Error::value("singular values are of one matrix, and of all its members"));
        }
        let (rows, columns) = family.a.shape();
        memory::check((rows + columns, rows + columns), BYTES_PER_ENTRY)?;
        let mut unknowns = Self::of_any_shape(family)?;
        let (a, zero) = (&unknowns.midpoints[0], Complex::new(Number::ZERO, Number::ZERO));
        unknowns.midpoints[0] = Matrix::from_fn(rows + columns, rows + columns, |i, j| {
            match (i.checked_sub(columns), j.checked_sub(columns)) {
                (Some(i), None) => a[(i, j)].clone(),
                (None, Some(j)) => {
                    Complex::new(a[(j, i)].re.clone(), a[(j, i)].im.clone().negate())
                }
                _ => zero.clone(),
            }
        });
        unknowns.all.iter_mut().for_each(|unknown| unknown.place.0 += columns);
        (unknowns.hermitian, unknowns.real) =
            (true, unknowns.real && family.a.formulas().are_real());
        let (formulas, mut all) = (family.a.formulas(), Vec::new());
        for (((i, j), expression), conjugate) in
            formulas.all.iter().zip(formulas.program()?.conjugates())
        {
            all.extend([expression.clone(), conjugate]);
            unknowns.places.extend([(0, (columns + i, *j)), (0, (*j, columns + i))]);
            unknowns.origins.extend([((*i, *j), family.a.line_of((*i, *j))); 2]);
        }
        unknowns.formulas = Program::new(all.iter().map(|formula| (formula, 0)))?;
        Ok((unknowns, columns))
    }

    /// The midpoints and the unknowns of the entries.
    fn of_any_shape(family: &Family) -> Result<Self, Error> {
        let places = family.a.places();
        memory::check(places.shape(), BYTES_PER_ENTRY)?;
        let mut unknowns = Self {
            midpoints: Vec::new(),
            all: Vec::new(),
            formulas: Program::default(),
            places: Vec::new(),
            origins: Vec::new(),
            hermitian: family.hermitian,
            real: true,
            is_centred: true,
            equation: family.equation,
            coefficients: None,
            finite: family.finite || family.equation == Equation::Roots,
            blocks: OnceLock::new(),
            identities: Identities::default(),
        };
        for (index, matrix) in family.matrices().enumerate() {
            matrix.places().expect_shape(&family.equation.name(index), places.shape())?;
            let midpoints =
                places.try_map(|i, j, ()| unknowns.add_entry(family, (index, matrix), i, j));
            unknowns.midpoints.push(midpoints.map_err(|error| matrix.locate(error))?);
        }
        Ok(unknowns)
    }

    fn add_formulas(&mut self, family: &Family) -> Result<(), Error> {
        let mut all = Vec::new();
        for (index, matrix) in family.matrices().enumerate() {
            let formulas = matrix.formulas();
            family.matrices().try_for_each(|other| formulas.check_agreement(other.formulas()))?;
            if family.hermitian {
                formulas.check_hermitian().map_err(|error| matrix.locate(error))?;
            }
            self.real &= formulas.are_real();
            for (place, expression) in &formulas.all {
                all.push((expression, index));
                self.places.push((index, *place));
                self.origins.push((*place, matrix.line_of(*place)));
            }
        }
        self.formulas = Program::with_owners(all, |matrix| family.equation.name(matrix))?;
        Ok(())
    }

    /// Whether the memory is enough for forms with so many slopes.
    pub(super) fn check_memory(&self, slopes: usize) -> Result<(), Error> {
        let planes = slopes * self.midpoints.len();
        memory::check((self.order(), self.order()), BYTES_PER_ENTRY + planes * BYTES_PER_SLOPE)
    }

    /// Gives an error the place of a formula.
    pub fn locate(&self, formula: usize, error: Error) -> Error {
        let written = self.as_written();
        let (matrix, ((i, j), line)) = (written.places[formula].0, written.origins[formula]);
        let error = error.at_entry(i, j).on_line(line);
        if matrix == 0 { error } else { error.within(&written.equation.name(matrix)) }
    }

    /// The same box, in the terms of the input.
    pub fn as_written(&self) -> &Self {
        self.coefficients.as_deref().unwrap_or(self)
    }

    pub fn parameters(&self) -> usize {
        self.formulas.parameters.len()
    }

    /// The number of coordinates of the box.
    pub fn count(&self) -> usize {
        self.all.len() + self.parameters()
    }

    /// Adds the unknowns of an entry, and returns its midpoint.
    fn add_entry(
        &mut self,
        family: &Family,
        (index, matrix): (usize, &ExactMatrix),
        i: usize,
        j: usize,
    ) -> Result<Complex<Number>, Error> {
        let mut spread = Spread::of(family, matrix, i, j)?;
        if family.hermitian {
            spread = spread.hermitian_with(Spread::of(family, matrix, j, i)?, i == j)?;
        }
        let Spread { midpoint: [re, im], radius: [along, across], disc, surplus, is_moved } =
            spread;
        self.is_centred &= !is_moved;
        // A real matrix is widened along the real line only, also by an irrational radius.
        let has_imaginary_part = matrix.field() == Field::Complex && !(family.hermitian && i == j);
        let moves = [
            (Direction::Real, along, surplus.clone()),
            (Direction::Imaginary, across, if has_imaginary_part { surplus } else { Number::ZERO }),
            (Direction::DiscReal, disc.clone(), Number::ZERO),
            (Direction::DiscImaginary, disc, Number::ZERO),
        ];
        for (direction, radius, surplus) in
            moves.into_iter().filter(|_| !family.hermitian || i >= j)
        {
            if radius.sign().is_ne() || surplus.sign().is_ne() {
                self.real &= direction == Direction::Real;
                self.all.push(Unknown { matrix: index, place: (i, j), direction, radius, surplus });
            }
        }
        self.real &= im.sign().is_eq();
        Ok(Complex::new(re, im))
    }

    pub fn order(&self) -> usize {
        self.midpoints[0].nrows()
    }

    /// The number of eigenvalues that count: all, or those that are not known to be infinite.
    pub fn counted(&self) -> usize {
        self.order() - if self.finite { self.infinite() } else { 0 }
    }

    /// Whether some eigenvalues are infinite, and do not count.
    pub fn leaves_out_infinite(&self) -> bool {
        self.counted() < self.order()
    }

    pub fn is_pencil(&self) -> bool {
        self.midpoints.len() > 1
    }

    /// A number that differs between families, by the FNV-1a hash. It guards against mixing up
    /// files, and not against forgery.
    pub fn fingerprint(&self) -> String {
        const FNV_OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
        const FNV_PRIME: u64 = 0x0100_0000_01b3;
        let midpoints = self.midpoints.iter().flat_map(Matrix::as_slice);
        let midpoints = midpoints.map(|z| format!("{} {};", z.re.text(), z.im.text()));
        let unknowns = self.all.iter().map(|unknown| {
            let (radius, surplus) = (unknown.radius.text(), unknown.surplus.text());
            format!(
                "{} {:?} {:?} {radius} {surplus};",
                unknown.matrix, unknown.place, unknown.direction
            )
        });
        let all = midpoints.chain(unknowns).chain([format!("{} {}", self.order(), self.hermitian)]);
        let formulas = (!self.places.is_empty())
            .then(|| format!("{} {:?}", self.formulas.describe(), self.places));
        let bytes = all
            .chain(formulas)
            .chain(self.finite.then(|| "finite".into()))
            .flat_map(String::into_bytes);
        let hash =
            bytes.fold(FNV_OFFSET, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME));
        format!("{hash:016x}")
    }
}
