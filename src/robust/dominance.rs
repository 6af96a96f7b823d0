//! Tests of one box by diagonal dominance, in a good basis.
//!
//! **Theorem.** Let every member be similar to a matrix with diagonal entries mᵢ, and others of size
//! at most sᵢⱼ. If |z − mᵢ| ≥ gᵢ > 0 and the Perron root of (sᵢⱼ / gᵢ) is below 1, then z is no
//! eigenvalue. Only motion towards the boundary counts against gᵢ, so the test is exact to first
//! order in the size of the box.

use num_complex::Complex;

use super::boundary::Arc;
use super::goal::{Goal, Height, Measure};
use super::sweep::{Blocked, Diagonal, sweep};
use crate::approximate::{Decomposition, ascending};
use crate::contraction::shrinks;
use crate::eigen::{Slope, turned_unit};
use crate::family::{Affine, Form};
use crate::matrix::{Context, Discs, Matrix, Points, Spread, largest};
use crate::scalar::{Ball, Bound, Float, divide, from_bound_down, modulus_up};

/// This many eigenvalues with the least room get a close look at the direction in which wide entries
/// move them. Each look costs as much as the rest of the test.
const CRITICAL: usize = 8;

/// Encloses F = W (A X − B X diag(`shifts`)) for every member.
struct Projection<'a, F: Float> {
    form: &'a Form<F>,
    w: &'a Points<F>,
    x: &'a Points<F>,
    shifts: &'a [Complex<F>],
    /// F for the members of the centres.
    centre: Discs<F>,
    /// What each εₖ adds to it.
    slopes: Vec<Discs<F>>,
    /// At least what they, P and Q add.
    spread: Matrix<F::Bound>,
    /// At least what P and Q add to its diagonal.
    of_entries: Vec<F::Bound>,
}

/// At least |W| `spread` |X|.
fn spread_of<F: Float>(
    spread: &Matrix<F::Bound>,
    w: &Points<F>,
    x: &Points<F>,
    context: &Context<F>,
) -> Matrix<F::Bound> {
    let right = context.bound_product(spread, &x.magnitudes(context.threads), Spread::Sharp);
    context.bound_product(&w.magnitudes(context.threads), &right, Spread::Sharp)
}

/// Encloses B X for the members of the centre of B.
fn image<F: Float>(form: &Form<F>, x: &Points<F>, context: &Context<F>) -> Discs<F> {
    form.b
        .as_ref()
        .map_or_else(|| x.clone().into(), |b| context.product(&b.centre, x, Spread::Sharp))
}

impl<'a, F: Float> Projection<'a, F> {
    fn new(
        form: &'a Form<F>,
        w: &'a Points<F>,
        x: &'a Points<F>,
        shifts: &'a [Complex<F>],
        context: &Context<F>,
    ) -> Self {
        let (mut residual, image) =
            (context.product(&form.a.centre, x, Spread::Sharp), image(form, x, context));
        let diagonal = shifts.iter().cloned().enumerate().map(|entry| vec![entry]).collect();
        context.subtract(&mut residual, |i, j| image.get(i, j), &diagonal);
        let mut spread = spread_of(&form.a.entry_spread(), w, x, context);
        if let Some(b) = &form.b {
            let of_b = spread_of(&b.entry_spread(), w, x, context);
            let weighted = Matrix::from_fn(w.rows(), x.columns(), |i, j| {
                of_b[(i, j)].mul_up(modulus_up(&shifts[j]))
            });
            spread = spread.plus_up(&weighted);
        }
        let of_entries = Vec::from_iter((0..x.columns()).map(|k| spread[(k, k)]));
        let slopes =
            Vec::from_iter(form.slopes().map(|slope| slope.project(w, x, shifts, context)));
        let spread = slopes
            .iter()
            .fold(spread, |sum, slope| sum.plus_up(&slope.magnitudes(context.threads)));
        Self {
            form,
            w,
            x,
            shifts,
            slopes,
            centre: context.product(w, &residual, Spread::Sharp),
            spread,
            of_entries,
        }
    }

    /// At least |F|.
    fn sizes(&self, context: &Context<F>) -> Matrix<F::Bound> {
        self.centre.magnitudes(context.threads).plus_up(&self.spread)
    }

    /// At least what the εₖ add to Re(u Fₖₖ).
    fn motion_by_slopes(&self, k: usize, u: &Ball<F>) -> F::Bound {
        let of_slope = |slope: &Discs<F>| (u.clone() * slope.get(k, k)).real_part().magnitude();
        F::Bound::sum_up(self.slopes.iter().map(of_slope))
    }

    /// Like [`Self::motion`], without a look at the directions of P and Q.
    fn rough_motion(&self, k: usize, u: &Ball<F>) -> F::Bound {
        self.motion_by_slopes(k, u).add_up(u.magnitude().mul_up(self.of_entries[k]))
    }

    /// At least what the εₖ, P and Q add to Re(u Fₖₖ).
    fn motion(&self, k: usize, u: &Ball<F>) -> F::Bound {
        let order = self.x.rows();
        let of = |matrix: &Affine<F>, factor: Ball<F>| {
            let row =
                Vec::from_iter((0..order).map(|i| factor.clone() * Ball::at(self.w.get(k, i))));
            let mut sum = F::Bound::ZERO;
            for (part, plane) in matrix.along.iter().enumerate() {
                for (j, column) in plane.iter().flat_map(Matrix::columns).enumerate() {
                    let x = Ball::at(self.x.get(j, k));
                    let x = if part == 0 { x } else { x.times_i() };
                    for (w, radius) in
                        row.iter().zip(column).filter(|(_, size)| **size != Bound::ZERO)
                    {
                        sum = sum.add_up(
                            (w.clone() * x.clone()).real_part().magnitude().mul_up(*radius),
                        );
                    }
                }
            }
            sum
        };
        let of_b =
            self.form.b.as_ref().map(|b| of(b, u.clone() * Ball::at(self.shifts[k].clone())));
        F::Bound::sum_up(of_b.into_iter().chain([self.motion_by_slopes(k, u)]))
            .add_up(of(&self.form.a, u.clone()))
    }
}

/// At most the distance from the points where the goal fails to m + δ, for any member m of `centre`
/// and |δ| ≤ `spread`. `motion(u)` is at least |Re(u δ)|.
fn room<F: Float>(
    goal: Goal,
    centre: &Ball<F>,
    spread: F::Bound,
    motion: impl Fn(&Ball<F>) -> F::Bound,
) -> F::Bound {
    let Goal::Below(measure, limit) = goal else {
        return if goal == Goal::Nonzero {
            centre.mignitude().sub_down(spread)
        } else {
            Bound::ZERO
        };
    };
    if let Height::Part(turns) = measure.height {
        let u = Ball::at(turned_unit(turns));
        let gap = (Ball::at(F::from_f64(limit).into()) - u.clone() * centre.clone()).real_part();
        let is_below = gap.centre().re > F::zero();
        return if is_below {
            gap.mignitude().sub_down(motion(&u).smaller(spread))
        } else {
            Bound::ZERO
        };
    }
    // For any u, |u z| is at least its real part, and at most the hypotenuse of bounds on its two parts.
    let size = F::from_bound(modulus_up(centre.centre()));
    let u = Ball::at(divide(&centre.centre().conj(), &size.into()));
    let turned = u.clone() * centre.clone();
    if measure.height == Height::MinusModulus {
        let along = turned.real_part().mignitude().sub_down(motion(&u));
        let modulus = (Ball::at(from_bound_down::<F>(along).into()) / u).mignitude();
        return modulus
            .larger(centre.mignitude().sub_down(spread))
            .sub_down(Bound::new((-limit).max(0.0)));
    }
    let along = turned.real_part().magnitude().add_up(motion(&u));
    let across = turned.times_i().real_part().magnitude().add_up(u.magnitude().mul_up(spread));
    let modulus = along.hypot_up(across).div_up(u.mignitude());
    F::Bound::new(limit.max(0.0)).sub_down(modulus.smaller(centre.magnitude().add_up(spread)))
}

/// The side of the boundary that each of these diagonal entries must keep to. Those beyond the rank of
/// the goal may be on the other side.
fn sides<F: Float>(goal: Goal, values: &[Complex<F>]) -> Vec<Goal> {
    let mut spare = if let Goal::Below(measure, _) = goal {
        values.len().saturating_sub(measure.rank)
    } else {
        0
    };
    let side = |value: &Complex<F>| {
        let is_there = |side: &Goal| {
            spare > 0
                && room(*side, &Ball::at(value.clone()), Bound::ZERO, |_| Bound::ZERO) > Bound::ZERO
        };
        let other = goal.opposite().filter(is_there);
        spare -= usize::from(other.is_some());
        other.unwrap_or(goal)
    };
    values.iter().map(side).collect()
}

/// Whether every `rooms`ᵢ is positive, and dominates the `sizes` off the diagonal.
pub(super) fn dominates<B: Bound>(rooms: &[B], sizes: &Matrix<B>) -> bool {
    let ratio = |i: usize, j: usize| if i == j { B::ZERO } else { sizes[(i, j)].div_up(rooms[i]) };
    rooms.iter().all(|room| *room > B::ZERO)
        && shrinks(&Matrix::from_fn(rooms.len(), rooms.len(), ratio))
}

/// Whether all eigenvalues of every member meet the goal, in the basis that the matrix came in.
/// For Metzler and non-negative matrices this is exact.
pub(super) fn as_given<F: Float>(form: &Form<F>, goal: Goal, context: &Context<F>) -> bool {
    let (a, spread) = (&form.a.centre, form.a.spread());
    let of_row =
        |i| room(goal, &a.get(i, i), spread[(i, i)], |u| u.magnitude().mul_up(spread[(i, i)]));
    let rooms = Vec::from_iter((0..a.rows()).map(of_row));
    form.b.is_none() && dominates(&rooms, &a.magnitudes(context.threads).plus_up(&spread))
}

/// A test of dominance that failed, with the matrix that it was about.
pub(super) struct Obstacle<F: Float> {
    /// The point of the boundary at which it failed, if at one.
    pub point: Option<Arc>,
    pub diagonal: Vec<Diagonal<F>>,
    /// From each diagonal entry to that point.
    pub distances: Vec<F::Bound>,
    pub sizes: Matrix<F::Bound>,
    /// At least the ∞-norm of I − W B X, which is below 1 if the matrix is similar to each member.
    pub defect: F::Bound,
    /// As in the projection.
    pub w: Points<F>,
    pub x: Points<F>,
    pub shifts: Vec<Complex<F>>,
    pub slopes: Vec<Discs<F>>,
}

/// A test fails with its obstacle, unless that teaches nothing.
pub(super) type Tested<F> = Result<(), Option<Box<Obstacle<F>>>>;

/// Passes if every member meets the goal, in an approximate eigenbasis. It counts
/// its `tests` of dominance.
pub(super) fn in_eigenbasis<F: Float>(
    form: &Form<F>,
    goal: Goal,
    guess: &Decomposition<F>,
    context: &Context<F>,
    tests: &mut usize,
) -> Tested<F> {
    let Decomposition { values, x, w } = guess;
    let f = Projection::new(form, w, x, values, context);
    // The similarity theorem: E = F + C E, where C = I − W B X.
    let mut defects = Matrix::from_column(context.defect(w, &image(form, x, context)));
    if let Some(b) = &form.b {
        let of_slope =
            |a| Slope { a, b: None }.project(w, x, &[], context).magnitudes(context.threads);
        let spread = b
            .slopes
            .iter()
            .map(of_slope)
            .fold(spread_of(&b.entry_spread(), w, x, context), |sum, term| sum.plus_up(&term));
        defects = defects.plus_up(&Matrix::from_column(spread.row_sums()));
    }
    let defect = largest(defects.as_slice());
    let (slack, sizes) = (F::Bound::ONE.sub_down(defect), f.sizes(context));
    if slack == Bound::ZERO || values.is_empty() {
        return Err(None);
    }
    let norms = Vec::from_iter(sizes.columns().map(|column| largest(column).div_up(slack)));
    let excess =
        Matrix::from_fn(values.len(), values.len(), |i, j| defects[(i, 0)].mul_up(norms[j]));
    let sizes = sizes.plus_up(&excess);
    let sides = sides(goal, values);
    let entry = |k: usize| {
        let centre = (Ball::at(values[k].clone()) + f.centre.get(k, k)).inflate(excess[(k, k)]);
        let spread = f.spread[(k, k)];
        let room = room(sides[k], &centre, spread, |u| f.rough_motion(k, u));
        Diagonal { side: sides[k], room, centre, spread }
    };
    let mut entries = Vec::from_iter((0..values.len()).map(entry));

    let plenty = Vec::from_iter(
        entries.iter().enumerate().map(|(k, entry)| entry.room.div_up(sizes[(k, k)])),
    );
    let mut critical = ascending(plenty.iter());
    critical.truncate(CRITICAL);
    for &k in critical.iter().filter(|&&k| f.of_entries[k] > Bound::ZERO) {
        let entry = &mut entries[k];
        entry.room =
            entry.room.larger(room(entry.side, &entry.centre, entry.spread, |u| f.motion(k, u)));
        if entry.room == Bound::ZERO {
            break;
        }
    }

    let mut passes = |distances: &[F::Bound]| {
        *tests += 1;
        dominates(distances, &sizes)
    };
    if passes(&Vec::from_iter(entries.iter().map(|entry| entry.room))) {
        return Ok(());
    }
    let worst = ascending(critical.iter().map(|&k| entries[k].room.div_up(sizes[(k, k)])))[0];
    let Err(blocked) = sweep(goal, &entries, critical[worst], passes) else { return Ok(()) };
    let Blocked { point, distances } = blocked.ok_or(None)?;
    let (w, x, shifts, slopes) = (w.clone(), x.clone(), values.clone(), f.slopes);
    Err(Some(Box::new(Obstacle {
        point: Some(point),
        diagonal: entries,
        distances,
        sizes,
        defect,
        w,
        x,
        shifts,
        slopes,
    })))
}

/// Passes if u Xᴴ (A − σ B) X is negative definite for every Hermitian member. σ is real, and u is 1
/// or −1 as there are no or two `turns`.
fn negative<F: Float>(
    form: &Form<F>,
    turns: u8,
    shift: F,
    x: &Points<F>,
    context: &Context<F>,
) -> Tested<F> {
    let (adjoint, shifts) = (x.adjoint(), vec![Complex::from(shift); x.columns()]);
    let h = Projection::new(form, &adjoint, x, &shifts, context);
    let goal = Goal::Below(Measure::part(turns, x.columns()), 0.0);
    let entry = |k: usize| {
        let (centre, spread) = (h.centre.get(k, k), h.spread[(k, k)]);
        Diagonal {
            side: goal,
            room: room(goal, &centre, spread, |u| h.motion(k, u)),
            centre,
            spread,
        }
    };
    let (diagonal, sizes) = (Vec::from_iter((0..x.columns()).map(entry)), h.sizes(context));
    let distances = Vec::from_iter(diagonal.iter().map(|entry| entry.room));
    if dominates(&distances, &sizes) {
        return Ok(());
    }
    let (point, defect, slopes, x) = (None, Bound::UNBOUNDED, h.slopes, x.clone());
    Err(Some(Box::new(Obstacle {
        point,
        diagonal,
        distances,
        sizes,
        defect,
        w: adjoint,
        x,
        shifts,
        slopes,
    })))
}

/// Passes if every Hermitian member has a positive definite B and a measure below the limit.
///
/// It has if u A − limit B is negative definite on a space of dimension `rank` (Courant and Fischer).
pub(super) fn by_congruence<F: Float>(
    form: &Form<F>,
    measure: Measure,
    limit: f64,
    x: &Points<F>,
    context: &Context<F>,
) -> Tested<F> {
    let (order, rank) = (x.columns(), measure.rank);
    let (turns, columns, shift) = match measure.height {
        Height::Part(0) => (0, 0..rank, limit),
        Height::Part(2) => (2, order - rank..order, -limit),
        _ => return Err(None),
    };
    if let Some(b) = &form.b {
        negative(&Form { a: b.clone(), b: None }, 2, F::zero(), x, context).map_err(|_| None)?;
    }
    negative(form, turns, F::from_f64(shift), &x.select(&Vec::from_iter(columns)), context)
}

/// Passes if the A of every Hermitian member is invertible.
///
/// It is if it is negative definite on so many first columns of X, and positive definite on the others.
pub(super) fn by_inertia<F: Float>(
    form: &Form<F>,
    negatives: usize,
    x: &Points<F>,
    context: &Context<F>,
) -> Tested<F> {
    for (turns, columns) in [(0, 0..negatives), (2, negatives..x.columns())] {
        if !columns.is_empty() {
            negative(form, turns, F::zero(), &x.select(&Vec::from_iter(columns)), context)?;
        }
    }
    Ok(())
}
