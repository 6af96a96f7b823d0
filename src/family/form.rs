//! The enclosure of a family over a box of its unknowns.

use num_complex::Complex;
use num_traits::Zero;

use super::unknowns::{Direction, Unknowns};
use crate::Error;
use crate::eigen::{Slope, SlopedMembers};
use crate::expression::{Evaluator, Linear, SharedTerms, Side, Undefined};
use crate::matrix::{Discs, Matrix, Points, Threads};
use crate::scalar::text::{Entry, Number};
use crate::scalar::{Ball, Bound, Float, Precision, RigorousScalar};

/// The matrices C + Σ εₖ `slopes`ₖ + P + i Q, for a member C of `centre`, real εₖ from −1 to 1, and real
/// P and Q with |P| ≤ `along[0]` and |Q| ≤ `along[1]`. A missing plane is zero. The set is convex.
#[derive(Clone)]
pub(crate) struct Affine<F: Float> {
    pub centre: Discs<F>,
    /// One for each parameter, and then one for each shared term. A and B share the εₖ.
    pub slopes: Vec<Points<F>>,
    pub along: [Option<Matrix<F::Bound>>; 2],
}

impl<F: Float> Affine<F> {
    /// At least |P + i Q|.
    pub fn entry_spread(&self) -> Matrix<F::Bound> {
        let order = self.centre.rows();
        match &self.along {
            [Some(p), Some(q)] => {
                Matrix::from_fn(order, order, |i, j| p[(i, j)].hypot_up(q[(i, j)]))
            }
            [Some(only), None] | [None, Some(only)] => only.clone(),
            [None, None] => Matrix::zero_bounds(order, order),
        }
    }

    /// At least the distance of a member from its C.
    pub fn spread(&self) -> Matrix<F::Bound> {
        self.slopes
            .iter()
            .fold(self.entry_spread(), |sum, slope| sum.plus_up(&slope.magnitudes(Threads::ONE)))
    }

    fn widened(&self, spread: Matrix<F::Bound>) -> Discs<F> {
        let mut discs = self.centre.clone();
        discs.real &= self.along[1].is_none() && self.slopes.iter().all(|slope| slope.im.is_none());
        discs.inflate(spread);
        discs
    }

    /// The discs around all members.
    pub fn discs(&self) -> Discs<F> {
        self.widened(self.spread())
    }

    /// The discs around all C + P + i Q.
    fn without_slopes(&self) -> Discs<F> {
        if self.along.iter().all(Option::is_none) {
            self.centre.clone()
        } else {
            self.widened(self.entry_spread())
        }
    }

    fn add(&mut self, (i, j): (usize, usize), value: &Linear<F>) {
        self.centre.set(i, j, self.centre.get(i, j) + value.remainder());
        for (plane, slope) in self.slopes.iter_mut().zip(&value.slopes) {
            plane.set(i, j, slope.centre().clone());
        }
    }
}

/// Encloses every member of a family whose unknowns lie in one box.
pub(crate) struct Form<F: Float> {
    pub a: Affine<F>,
    pub b: Option<Affine<F>>,
}

impl<F: Float> Form<F> {
    /// A form of the same members, with i T added to the centre of A and |T| to the bound on its Q.
    pub fn tilted(&self, tilt: &Matrix<f64>) -> Self {
        let (mut a, order) = (self.a.clone(), self.a.centre.rows());
        a.centre = Discs::from_fn(order, order, |i, j| {
            self.a.centre.get(i, j) + Ball::at(F::from_f64(tilt[(i, j)]).into()).times_i()
        });
        let sizes = tilt.map(|entry| F::Bound::new(entry.abs()));
        a.along[1] = Some(a.along[1].iter().fold(sizes, Matrix::plus_up));
        Self { a, b: self.b.clone() }
    }

    /// Its members with their dependence on the εₖ, unless there are none.
    pub fn sloped_members(&self) -> Option<SlopedMembers<'_, F>> {
        (!self.a.slopes.is_empty()).then(|| SlopedMembers {
            a: self.a.without_slopes(),
            b: self.b.as_ref().map(Affine::without_slopes),
            slopes: self.slopes().collect(),
        })
    }

    /// The slopes of A and of B for each εₖ.
    pub fn slopes(&self) -> impl Iterator<Item = Slope<'_, F>> {
        let of_b = |k: usize| self.b.as_ref().map(|b| &b.slopes[k]);
        self.a.slopes.iter().enumerate().map(move |(k, a)| Slope { a, b: of_b(k) })
    }
}

/// Why a cell has no enclosure.
pub(crate) enum NoEnclosure {
    /// It lies outside a disc, and so has no member.
    Empty,
    /// A formula has no enclosure on it. Halving this coordinate may help.
    Undefined(Option<usize>),
}

/// A family in floating point, from which the enclosure over any box follows.
pub(crate) struct BoxEncloser<'a, F: Float> {
    pub unknowns: &'a Unknowns,
    midpoints: Vec<Discs<F>>,
    /// The radius of each unknown.
    pub radii: Vec<Ball<F>>,
    pub evaluator: Evaluator<'a, F>,
    terms: SharedTerms<F>,
    /// Encloses each formula on the whole box.
    hulls: Vec<Ball<F>>,
}

impl<'a, F: Float> BoxEncloser<'a, F> {
    /// It fails unless every formula is shown to be defined on the whole box.
    pub fn new(unknowns: &'a Unknowns, precision: Precision) -> Result<Self, Error> {
        let enclose = |_, _, z: &Complex<Number>| {
            Entry::Complex(z.re.clone(), z.im.clone()).enclose::<Ball<F>>(precision)
        };
        let midpoints = unknowns
            .midpoints
            .iter()
            .map(|midpoint| Ok(Discs::from_matrix(&midpoint.try_map(enclose)?)));
        let radii = unknowns.all.iter().map(|unknown| {
            let radius = Entry::around(
                Entry::Real(unknown.radius.clone()),
                Entry::Real(unknown.surplus.clone()),
            );
            radius
                .and_then(|radius| radius.enclose(precision))
                .map_err(|error| error.at_entry(unknown.place.0, unknown.place.1))
        });
        let evaluator = Evaluator::new(&unknowns.formulas, precision);
        let explain = |fault: Undefined| {
            unknowns.locate(fault.output, Error::value(evaluator.explain(&fault)))
        };
        unknowns.check_memory(unknowns.parameters())?;
        let (hulls, terms) = (evaluator.cover(1.0).map_err(explain)?, SharedTerms::new(&evaluator));
        let has_room = unknowns.check_memory(unknowns.parameters() + terms.count()).is_ok();
        let terms = if has_room { terms } else { SharedTerms::none() };
        Ok(Self {
            unknowns,
            hulls,
            terms,
            evaluator,
            midpoints: midpoints
                .collect::<Result<_, _>>()
                .map_err(|error| unknowns.in_pencil(error))?,
            radii: radii.collect::<Result<_, _>>().map_err(|error| unknowns.in_pencil(error))?,
        })
    }

    /// The number of slopes of each form.
    pub fn slopes(&self) -> usize {
        self.unknowns.parameters() + self.terms.count()
    }

    /// The enclosure over a cell, given as a centre and a half-width for each coordinate, with all
    /// radii times `factor`. The members depend continuously on the point of a cell that has one.
    pub fn enclose(&self, factor: f64, sides: &[Side]) -> Result<Form<F>, NoEnclosure> {
        let (unknowns, order) = (self.unknowns, self.unknowns.order());
        let mut matrices = self.entries(factor, sides).ok_or(NoEnclosure::Empty)?;
        let values = self.terms.enclose(&self.evaluator, factor, &sides[unknowns.all.len()..]);
        let values = values.map_err(|fault| {
            NoEnclosure::Undefined(fault.widest().map(|k| unknowns.all.len() + k))
        })?;
        for matrix in &mut matrices {
            matrix.slopes =
                (0..self.slopes()).map(|_| Points::zeros(order, order, false)).collect();
        }
        for (&(matrix, place), value) in unknowns.places.iter().zip(&values) {
            matrices[matrix].add(place, value);
        }
        let b = (matrices.len() > 1).then(|| matrices.remove(1));
        Ok(Form { a: matrices.remove(0), b })
    }

    /// The discs around A and B on the whole box.
    pub fn hull(&self) -> Vec<Discs<F>> {
        let entries = self.entries(1.0, &vec![(0.0, 1.0); self.unknowns.count()]);
        let mut matrices = Vec::from_iter(entries.iter().flatten().map(Affine::without_slopes));
        for (&(matrix, (i, j)), value) in self.unknowns.places.iter().zip(&self.hulls) {
            let sum = matrices[matrix].get(i, j) + value.clone();
            matrices[matrix].set(i, j, sum);
        }
        matrices
    }

    /// A and B without their formulas, unless the cell lies outside a disc.
    fn entries(&self, factor: f64, sides: &[Side]) -> Option<Vec<Affine<F>>> {
        let order = self.unknowns.order();
        let affine = |centre: &Discs<F>| Affine {
            centre: centre.clone(),
            slopes: Vec::new(),
            along: [None, None],
        };
        let mut matrices = Vec::from_iter(self.midpoints.iter().map(affine));
        let mut all = self.unknowns.all.iter().zip(&self.radii).zip(sides).enumerate();
        while let Some((k, ((unknown, radius), &(centre, half)))) = all.next() {
            let (Affine { centre: matrix, along, .. }, (i, j)) =
                (&mut matrices[unknown.matrix], unknown.place);
            let size = radius.magnitude().mul_up(Bound::new(factor));
            let mut shift = |offset: Ball<F>| {
                let entry = matrix.get(i, j) + offset;
                if self.unknowns.hermitian {
                    matrix.set(j, i, entry.conj());
                }
                matrix.set(i, j, entry);
            };
            if unknown.direction == Direction::DiscReal {
                let [x, y] =
                    [sides[k], sides[k + 1]].map(|(centre, half)| centre.abs().sub_down(half));
                let meets_disc = x.hypot_down(y) <= 1.0;
                if !meets_disc {
                    return None;
                }
                // Until the box is the smaller of the two, the disc itself is the better enclosure.
                if half.hypot(sides[k + 1].1) >= 1.0 {
                    shift(Ball::disc(Complex::zero(), size));
                    all.next();
                    continue;
                }
            }
            if centre != 0.0 {
                let offset =
                    radius.clone() * RigorousScalar::exact(factor) * RigorousScalar::exact(centre);
                shift(if unknown.direction.part() == 0 { offset } else { offset.times_i() });
            }
            let plane = along[unknown.direction.part()]
                .get_or_insert_with(|| Matrix::zero_bounds(order, order));
            plane[(i, j)] = plane[(i, j)].add_up(size.mul_up(Bound::new(half)));
            if self.unknowns.hermitian {
                plane[(j, i)] = plane[(i, j)];
            }
        }
        Some(matrices)
    }
}
