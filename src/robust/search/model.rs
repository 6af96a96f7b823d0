//! The family in plain doubles: how badly one member does, and which way is worse.

use num_complex::Complex;

use crate::approximate::{Decomposition, ascending, solvers};
use crate::eigen::{Property, Shape, turned_unit};
use crate::expression::{Evaluator, Linear};
use crate::family::{Block, Direction, Unknown, Unknowns};
use crate::matrix::{Context, Options, Points};
use crate::robust::goal::{Goal, Height};
use crate::robust::working::WorkingFamily;
use crate::scalar::{Ball, Bound, Float, Precision};

/// The matrices of one member, and its expressions to first order.
type Sample = (Vec<Points<f64>>, Vec<Linear<f64>>);

pub(super) type Z = Complex<f64>;

/// The half-width of the cell whose form gives the derivatives of the formulas.
const PROBE: f64 = 1.0 / (1u64 << 36) as f64;
/// An eigenvalue this close to 0 or to the boundary, relative to the largest, may be there by design.
const BY_DESIGN: f64 = 1e-12;
/// And one this close to the imaginary axis may be on it. Rounding moves a double one far.
const ON_AXIS: f64 = 1e-7;

pub(super) struct Model<'a> {
    pub unknowns: &'a Unknowns,
    midpoints: Vec<Points<f64>>,
    radii: Vec<f64>,
    evaluator: Evaluator<'a, f64>,
    context: Context<f64>,
    /// So many eigenvalues need not have the property.
    except: usize,
    /// The eigenvalues at the midpoint.
    pub values: Vec<Z>,
}

/// A member, approximately.
pub(super) struct Look<'a> {
    model: &'a Model<'a>,
    guess: Decomposition<f64>,
    /// Each formula near the member, with slopes that are `PROBE` times its derivatives.
    formulas: Vec<Linear<f64>>,
}

/// The logarithm of the modulus of a product, and its phase.
fn product(values: &[Z]) -> (f64, Z) {
    let phase = |z: &Z| if z.norm() == 0.0 { Z::ONE } else { z / z.norm() };
    (values.iter().map(|z| z.norm().ln()).sum(), values.iter().map(phase).product())
}

impl<'a> Model<'a> {
    pub fn new<F: Float>(working: &'a WorkingFamily<'a, F>) -> Self {
        let unknowns = working.unknowns();
        let midpoints = unknowns.midpoints.iter().map(|midpoint| {
            Points::from_matrix(&midpoint.map(|z| Z::new(z.re.approximate(), z.im.approximate())))
        });
        let mut model = Self {
            unknowns,
            midpoints: midpoints.collect(),
            radii: working
                .encloser
                .radii
                .iter()
                .map(|radius| radius.magnitude().to_f64_up())
                .collect(),
            evaluator: Evaluator::new(&unknowns.formulas, Precision::BINARY64),
            context: Context::new::<Ball>(&Options::new().threads(1), Precision::BINARY64),
            except: working.except,
            values: Vec::new(),
        };
        model.values = model.look(0.0, &[]).map_or(Vec::new(), |look| look.guess.values);
        model
    }

    /// Lets the member at this point take the place of the midpoint, by which sizes and signs are judged.
    pub fn centre_on(&mut self, point: &[f64]) {
        if let Some(values) = self.look(1.0, point).map(|look| look.guess.values) {
            self.values = values;
        }
    }

    /// The member at these values of the unknowns, with all radii times `factor`.
    fn member(&self, factor: f64, point: &[f64]) -> Option<Sample> {
        let mut matrices = self.midpoints.clone();
        for ((unknown, radius), value) in self.unknowns.all.iter().zip(&self.radii).zip(point) {
            let (matrix, (i, j)) = (&mut matrices[unknown.matrix], unknown.place);
            let entry = matrix.get(i, j) + unit(unknown) * (factor * radius * value);
            matrix.set(i, j, entry);
            if self.unknowns.hermitian {
                matrix.set(j, i, entry.conj());
            }
        }
        let enclose = |half: f64| {
            let factor =
                |k| self.unknowns.parameter(k).map_or(factor, |parameter| parameter.factor(factor));
            let side = |k| (factor(k) * point.get(k).unwrap_or(&0.0), half);
            let sides = Vec::from_iter((self.radii.len()..self.unknowns.count()).map(side));
            self.evaluator.enclose(1.0, &sides).ok()
        };
        // At the end of a domain, as for √0, there is a value but no derivative.
        let formulas = enclose(PROBE).or_else(|| enclose(0.0))?;
        for (&(matrix, (i, j)), value) in self.unknowns.places.iter().zip(&formulas) {
            let sum = matrices[matrix].get(i, j) + value.centre.centre();
            matrices[matrix].set(i, j, sum);
        }
        Some((matrices, formulas))
    }

    /// The decomposition of that member.
    pub fn look(&self, factor: f64, point: &[f64]) -> Option<Look<'_>> {
        let (matrices, formulas) = self.member(factor, point)?;
        Some(Look { model: self, guess: self.decompose(&matrices)?, formulas })
    }

    /// It leaves out the entries between diagonal blocks, which move no eigenvalue.
    fn decompose(&self, matrices: &[Points<f64>]) -> Option<Decomposition<f64>> {
        let at_once = |matrices: &[Points<f64>]| {
            let count = self.unknowns.counted().min(matrices[0].rows());
            Decomposition::finite(&matrices[0], matrices.get(1), count, solvers(), &self.context)
        };
        if self.unknowns.blocks().is_empty() || self.unknowns.leaves_out_infinite() {
            return at_once(matrices);
        }
        let zeros = Points::zeros(self.unknowns.order(), self.unknowns.order(), true);
        let mut whole = Decomposition { values: Vec::new(), x: zeros.clone(), w: zeros };
        for Block { indices, .. } in self.unknowns.blocks() {
            let part = |matrix: &Points<f64>| {
                Points::from_fn(indices.len(), indices.len(), |i, j| {
                    matrix.get(indices[i], indices[j])
                })
            };
            let Decomposition { values, x, w } =
                at_once(&Vec::from_iter(matrices.iter().map(part)))?;
            for (k, value) in values.into_iter().enumerate() {
                for (i, &index) in indices.iter().enumerate() {
                    whole.x.set(index, whole.values.len(), x.get(i, k));
                    whole.w.set(whole.values.len(), index, w.get(k, i));
                }
                whole.values.push(value);
            }
        }
        Some(whole)
    }

    /// Whether a member can be made singular by changing the sign of its determinant.
    pub fn has_real_determinant(&self) -> bool {
        self.unknowns.real || self.unknowns.hermitian
    }

    /// The determinant of these eigenvalues, relative to that of the midpoint.
    fn relative_determinant(&self, values: &[Z]) -> Z {
        let (member, midpoint) = (product(values), product(&self.values));
        member.1 / midpoint.1 * (member.0 - midpoint.0).exp()
    }

    /// By how much these eigenvalues fail the goal, which is negative if they meet it, and the
    /// eigenvalue that decides it.
    pub fn score(&self, goal: Goal, values: &[Z]) -> (f64, usize) {
        let mut scores = Vec::from_iter(values.iter().map(|z| excess(goal, z)).zip(0..));
        if self.except > 0 {
            self.excuse(goal, values, &mut scores);
        }
        scores.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Goal::Count(_, count) = goal {
            let inside = scores.get(count.wrapping_sub(1)).copied();
            let outside = scores.get(count).map(|&(score, index)| (-score, index));
            return inside
                .into_iter()
                .chain(outside)
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or((f64::NEG_INFINITY, 0));
        }
        let rank = if let Goal::Below(measure, _) = goal { measure.rank } else { values.len() };
        let (score, index) =
            scores.get(rank.wrapping_sub(1)).copied().unwrap_or((f64::NEG_INFINITY, 0));
        if goal == Goal::Imaginary {
            return (score - ON_AXIS * self.scale(goal), index);
        }
        let is_by_sign = goal == Goal::Nonzero
            && self.has_real_determinant()
            && score.is_finite()
            && score != 0.0;
        (if is_by_sign { -self.relative_determinant(values).re } else { score }, index)
    }

    /// Lets the eigenvalues that rest on the boundary be the exceptions, so that they hide no other.
    fn excuse(&self, goal: Goal, values: &[Z], scores: &mut [(f64, usize)]) {
        let zeros = if excess(goal, &Z::ZERO) == 0.0 { self.unknowns.zeros() } else { 0 };
        let by_size = ascending(values.iter().map(|z| z.norm())).into_iter().enumerate();
        let noise = BY_DESIGN * self.scale(goal);
        let resting = Vec::from_iter(
            by_size.filter(|&(place, k)| place < zeros || scores[k].0.abs() <= noise),
        );
        resting.into_iter().take(self.except).for_each(|(_, k)| scores[k].0 = f64::INFINITY);
    }

    /// How many eigenvalues of the midpoint seem to be 0, or for Schur stability 1, if there are others and
    /// all of those are stable.
    pub fn resting(&self, property: Property) -> usize {
        let place = match property {
            Property::Hurwitz => 0.0,
            Property::Schur => 1.0,
            _ => return 0,
        };
        let (goal, noise) = (Goal::of(property, 1), BY_DESIGN * self.scale(Goal::Nonzero));
        let others = Vec::from_iter(self.values.iter().filter(|z| (*z - place).norm() > noise));
        let is_stable = !others.is_empty() && others.iter().all(|z| excess(goal, z) < -noise);
        if is_stable { self.values.len() - others.len() } else { 0 }
    }

    /// Whether the score of a member is at least `least`. One that cannot be decomposed may be
    /// defective, and fail all the same.
    pub fn seems_to_reach(&self, goal: Goal, factor: f64, point: &[f64], least: f64) -> bool {
        self.look(factor, point).is_none_or(|look| self.score(goal, look.values()).0 >= least)
    }

    /// Whether every formula seems to have a value on the whole box, with all radii times `factor`.
    pub fn seems_defined(&self, factor: f64) -> bool {
        self.evaluator.cover(factor).is_ok()
    }

    /// About the size of the eigenvalues, seen from the boundary.
    pub fn scale(&self, goal: Goal) -> f64 {
        let limit =
            if let Some(Shape::HalfPlane { limit, .. }) = goal.shape() { limit.abs() } else { 0.0 };
        Some(self.values.iter().map(|z| z.norm()).fold(limit, f64::max))
            .filter(|size| size.is_normal())
            .unwrap_or(1.0)
    }

    /// Whether the eigenvalues seem to stay real.
    pub fn seems_definite(&self) -> bool {
        let is_definite = |b: &Points<f64>| {
            let values = Decomposition::new(b, None, solvers(), &self.context)
                .map_or(Vec::new(), |guess| guess.values);
            values
                .first()
                .zip(values.last())
                .is_some_and(|(first, last)| first.re * last.re.signum() > 0.0)
        };
        let b = || self.member(0.0, &[])?.0.into_iter().nth(1);
        self.unknowns.hermitian
            && (!self.unknowns.is_pencil() || b().as_ref().is_some_and(is_definite))
    }

    /// The way in which each unknown moves the least eigenvalue of B towards zero, if there is a B.
    /// An eigenvalue of the pencil passes through infinity there, which no gradient of it shows.
    pub fn towards_singular_b(&self) -> Option<Vec<f64>> {
        let (matrices, formulas) = self.unknowns.is_pencil().then(|| self.member(0.0, &[]))??;
        let guess = Decomposition::new(&matrices[1], None, solvers(), &self.context)?;
        let (k, &least) =
            guess.values.iter().enumerate().min_by(|a, b| a.1.norm().total_cmp(&b.1.norm()))?;
        let slopes =
            Look { model: self, guess, formulas }.weighted_slopes(k, [Z::ZERO, -least.conj()]);
        Some(slopes.iter().map(|slope| slope.re).collect())
    }

    /// Moves a point into the box, and into its discs.
    pub fn confine(&self, point: &mut [f64]) {
        for (k, unknown) in self.unknowns.all.iter().enumerate() {
            if unknown.direction == Direction::DiscReal {
                let size = point[k].hypot(point[k + 1]).max(1.0);
                point[k..k + 2].iter_mut().for_each(|value| *value /= size);
            }
        }
        point.iter_mut().for_each(|value| *value = value.clamp(-1.0, 1.0));
    }
}

pub(super) fn unit(unknown: &Unknown) -> Z {
    if unknown.direction.part() == 0 { Z::ONE } else { Z::I }
}

/// 1 if the eigenvalues are to be inside the shape of the goal, and −1 if outside.
fn side(goal: Goal) -> f64 {
    if goal.height() == Some(Height::MinusModulus) { -1.0 } else { 1.0 }
}

/// How far one eigenvalue is on the wrong side of the boundary.
pub(super) fn excess(goal: Goal, z: &Z) -> f64 {
    match goal.shape() {
        Some(Shape::HalfPlane { turns, limit }) => (turned_unit::<f64>(turns) * z).re - limit,
        Some(Shape::Disc { centre, radius }) => side(goal) * ((z - centre).norm() - radius),
        None if goal == Goal::Imaginary => z.re.abs(),
        None => -z.norm(),
    }
}

/// The u of size 1 for which Re(u δ) is what a move δ of this eigenvalue adds to its excess.
pub(super) fn outward(goal: Goal, z: Z) -> Z {
    let direction = |z: Z| z.conj() / z.norm().max(f64::MIN_POSITIVE);
    match goal.shape() {
        Some(Shape::HalfPlane { turns, .. }) => turned_unit(turns),
        Some(Shape::Disc { centre, .. }) => side(goal) * direction(z - centre),
        None if goal == Goal::Imaginary => z.re.signum().into(),
        None => -direction(z),
    }
}

impl Look<'_> {
    pub fn values(&self) -> &[Z] {
        &self.guess.values
    }

    /// The derivative of the k-th eigenvalue by each unknown, at factor 1.
    pub fn derivatives(&self, k: usize) -> Vec<Z> {
        self.weighted_slopes(k, [Z::ONE, -self.guess.values[k]])
    }

    /// The derivatives of wₖ (a A + b B) xₖ, for these `weights` a and b.
    fn weighted_slopes(&self, k: usize, weights: [Z; 2]) -> Vec<Z> {
        let (Decomposition { x, w, .. }, unknowns) = (&self.guess, self.model.unknowns);
        let of = |(unknown, radius): (&Unknown, &f64)| {
            let ((i, j), unit) = (unknown.place, unit(unknown));
            let mut slope = w.get(k, i) * x.get(j, k) * unit;
            if unknowns.hermitian && i != j {
                slope += w.get(k, j) * x.get(i, k) * unit.conj();
            }
            slope * radius * weights[unknown.matrix]
        };
        let mut slopes = Vec::from_iter(unknowns.all.iter().zip(&self.model.radii).map(of));
        slopes.resize(unknowns.count(), Z::ZERO);
        for (&(matrix, (i, j)), formula) in unknowns.places.iter().zip(&self.formulas) {
            let weight = w.get(k, i) * x.get(j, k) * weights[matrix] / PROBE;
            for (sum, slope) in slopes[unknowns.all.len()..].iter_mut().zip(&formula.slopes) {
                *sum += weight * slope.centre();
            }
        }
        slopes
    }

    /// The way in which each unknown makes the k-th eigenvalue worse. For a determinant, the smallest
    /// eigenvalue stands for all.
    pub fn gradient(&self, goal: Goal, k: usize) -> Vec<f64> {
        let value = self.guess.values[k];
        let is_by_sign = goal == Goal::Nonzero && self.model.has_real_determinant();
        let sign = if is_by_sign {
            self.model.relative_determinant(self.values()).re.signum()
        } else {
            1.0
        };
        let outward = sign * outward(goal, value);
        let must_stay_out = matches!(goal, Goal::Count(..)) && excess(goal, &value) > 0.0;
        let outward = if must_stay_out { -outward } else { outward };
        self.derivatives(k).iter().map(|slope| (outward * slope).re).collect()
    }
}
