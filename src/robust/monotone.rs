//! The face of a cell on which its worst members lie.
//!
//! **Theorem.** Let a few eigenvalues be simple throughout a cell, and let all others meet the goal. If
//! raising an unknown moves each of those few towards the boundary, at every member of the cell, then
//! the goal holds on the cell if it does where that unknown is at its upper end.
//!
//! There must be no B, and the unknown must move one entry along a line. `docs/proofs/robust.md` has the proof.

use num_complex::Complex;
use num_traits::One;

use super::dominance::{Obstacle, dominates};
use super::goal::{Goal, Height};
use crate::approximate::ascending;
use crate::contraction::contracts;
use crate::eigen::turned_unit;
use crate::family::{Direction, Unknown};
use crate::matrix::perron::off_diagonal;
use crate::matrix::{Matrix, Threads};
use crate::scalar::{Ball, Bound, Float};

/// The most eigenvalues to follow. The more there are, the less often they agree.
const MOST_FOLLOWED: usize = 4;
/// The bound on an eigenvector takes so many steps, and then grows by this factor to be checked.
const STEPS: usize = 6;
const INFLATION: f64 = 1.0625;

/// An eigenvalue that is simple for every member of the cell.
pub(super) struct Simple<F: Float> {
    /// At most the distance from its diagonal entry to every other eigenvalue.
    pub clearance: F::Bound,
    pub value: Ball<F>,
    /// Its derivative by entry (i, j) is in `left`ᵢ `right`ⱼ.
    pub left: Vec<Ball<F>>,
    pub right: Vec<Ball<F>>,
}

/// Bounds on an eigenvector whose k-th component is 1. Its eigenvalue is at least `gaps`ⱼ from each
/// other diagonal entry, and the columns of `rows` bound the rows of its matrix.
fn vector_bounds<B: Bound>(rows: &Matrix<B>, k: usize, gaps: &[B]) -> Option<Vec<B>> {
    let image = |bounds: &[B], at_k: B| {
        let of_row =
            |j| if j == k { at_k } else { off_diagonal(rows.column(j), j, bounds).div_up(gaps[j]) };
        Vec::from_iter((0..gaps.len()).map(of_row))
    };
    let mut bounds = vec![B::ZERO; gaps.len()];
    for _ in 0..STEPS {
        bounds = image(&bounds, B::ONE);
    }
    // No test can notice these: any bounds will do that pass the check below.
    bounds.iter_mut().for_each(|bound| *bound = bound.mul_up(B::new(INFLATION)).add_up(B::TINY));
    bounds[k] = B::ONE;
    let has_gaps = gaps.iter().enumerate().all(|(j, gap)| j == k || *gap > B::ZERO);
    (has_gaps && contracts(&vec![B::ZERO; gaps.len()], &image(&bounds, B::ZERO), &bounds))
        .then_some(bounds)
}

impl<F: Float> Simple<F> {
    /// The eigenvalue near the k-th diagonal entry, if it can be kept apart from the others.
    pub fn new(similar: &Obstacle<F>, k: usize) -> Option<Self> {
        let Obstacle { diagonal, sizes, w, x, defect, .. } = similar;
        let (order, centre) = (diagonal.len(), Ball::at(diagonal[k].centre.centre().clone()));
        let own = diagonal[k].centre.radius().add_up(diagonal[k].spread);
        let apart = diagonal.iter().map(|entry| {
            (entry.centre.clone() - centre.clone()).mignitude().sub_down(entry.spread)
        });
        let apart = Vec::from_iter(apart);
        let gaps = |radius: F::Bound| {
            Vec::from_iter(apart.iter().map(|distance| distance.sub_down(radius)))
        };

        // Gershgorin's theorem puts one eigenvalue in the disc with this radius, and in a smaller one.
        let nearest = (0..order).filter(|j| *j != k).map(|j| apart[j]).reduce(Bound::smaller)?;
        // No test can notice this sum: any radius will do that passes the checks below.
        let outer = nearest.add_up(own).scale_up(-1);
        let rows = sizes.transpose();
        let inner =
            own.add_up(off_diagonal(rows.column(k), k, &vector_bounds(&rows, k, &gaps(outer))?));
        let is_isolated = inner < outer;
        if !is_isolated {
            return None;
        }

        // How far the two eigenvectors are from the k-th unit vector.
        let (mut right, mut left) =
            (vector_bounds(&rows, k, &gaps(inner))?, vector_bounds(sizes, k, &gaps(inner))?);
        let product = Ball::disc(Complex::one(), off_diagonal(&left, k, &right));
        // W is only nearly the inverse of X.
        let extra = F::Bound::sum_up(left.iter().copied())
            .mul_up(*defect)
            .div_up(F::Bound::ONE.sub_down(*defect));
        (right[k], left[k]) = (Bound::ZERO, Bound::ZERO);
        left.iter_mut().for_each(|bound| *bound = bound.add_up(extra));

        let right = x.magnitudes(Threads::ONE).apply_up(&right).into_iter().enumerate();
        let left = w.magnitudes(Threads::ONE).transpose().apply_up(&left).into_iter().enumerate();
        Some(Self {
            clearance: outer.sub_down(own),
            value: Ball::disc(centre.centre().clone(), inner),
            left: left
                .map(|(i, radius)| Ball::disc(w.get(k, i), radius) / product.clone())
                .collect(),
            right: right.map(|(j, radius)| Ball::disc(x.get(j, k), radius)).collect(),
        })
    }

    /// Whether raising the unknown moves it towards the boundary, if that is the same for all members.
    fn worsens(&self, goal: Goal, unknown: &Unknown) -> Option<bool> {
        let outward = match goal.height()? {
            Height::Part(turns) => Ball::at(turned_unit(turns)),
            Height::Modulus => self.value.conj(),
            Height::MinusModulus => -self.value.conj(),
        };
        let slope =
            outward * self.left[unknown.place.0].clone() * self.right[unknown.place.1].clone();
        let slope = match unknown.direction {
            Direction::Real => slope.real_part(),
            Direction::Imaginary => slope.times_i().real_part(),
            // The end of one of these may be outside the disc.
            Direction::DiscReal | Direction::DiscImaginary => return None,
        };
        (slope.mignitude() > Bound::ZERO).then(|| slope.centre().re > F::zero())
    }
}

/// The eigenvalues with the least room, if they are simple and all others meet the goal.
fn critical<F: Float>(similar: &Obstacle<F>) -> Option<Vec<Simple<F>>> {
    let mut distances = Vec::from_iter(similar.diagonal.iter().map(|entry| entry.room));
    let mut followed = Vec::new();
    for k in ascending(distances.iter()).into_iter().take(MOST_FOLLOWED) {
        let simple = Simple::new(similar, k)?;
        distances[k] = distances[k].larger(simple.clearance);
        followed.push(simple);
        if dominates(&distances, &similar.sizes) {
            return Some(followed);
        }
    }
    None
}

/// The unknowns that may be fixed at one end, and whether that is the upper one. The test in an
/// eigenbasis must have been for this goal about every eigenvalue, and of a matrix without B,
/// whose unknowns move one entry each.
pub(super) fn worst_ends<F: Float>(
    goal: Goal,
    similar: &Obstacle<F>,
    unknowns: &[Unknown],
) -> Vec<(usize, bool)> {
    let Some(followed) = critical(similar) else { return Vec::new() };
    let end = |(k, unknown): (usize, &Unknown)| {
        let mut all = followed.iter().map(|simple| simple.worsens(goal, unknown));
        let is_upper = all.next()??;
        all.all(|other| other == Some(is_upper)).then_some((k, is_upper))
    };
    unknowns.iter().enumerate().filter_map(end).collect()
}
