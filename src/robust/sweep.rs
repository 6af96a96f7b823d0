//! Dominance along the boundary, arc by arc.
//!
//! **Theorem.** Let each diagonal entry mᵢ keep to one side of the boundary. If dominance holds on the
//! boundary, as far out as the mᵢ reach, then no eigenvalue crosses it while the other entries shrink
//! to zero. So each side has as many eigenvalues as it has mᵢ.
//!
//! On a short arc, most mᵢ are far away. So a lightly damped mode needs little room.

use num_complex::Complex;

use super::boundary::Arc;
use super::goal::{Goal, Height};
use crate::scalar::{Ball, Bound, Float};

/// An arc is not halved once its radius is below this share of its distance from every entry.
const SHORTEST: f64 = 1.0 / 16.0;
/// A sweep gives up after so many tests for each entry, and so many more for a stiff spectrum.
const TESTS: (usize, usize) = (8, 64);

/// Where one diagonal entry may lie: within `spread` of a member of `centre`, and at least `room`
/// from every point that fails the goal of its `side`. For a half-plane, that is a thin rectangle.
pub(super) struct Diagonal<F: Float> {
    pub side: Goal,
    pub centre: Ball<F>,
    pub spread: F::Bound,
    pub room: F::Bound,
}

impl<F: Float> Diagonal<F> {
    /// At most the distance to each point of the boundary that lies in this ball.
    fn distance(&self, points: &Ball<F>) -> F::Bound {
        let offset = points.clone() - self.centre.clone();
        let by_rectangle = match self.side.height() {
            Some(Height::Part(turns)) => {
                self.room.hypot_down(across(turns, &offset).mignitude().sub_down(self.spread))
            }
            _ => self.room,
        };
        by_rectangle.larger(offset.mignitude().sub_down(self.spread))
    }
}

/// Encloses ± Im(u z), for u = (−i)^`turns`.
fn across<F: Float>(turns: u8, z: &Ball<F>) -> Ball<F> {
    if turns.is_multiple_of(2) { z.times_i().real_part() } else { z.real_part() }
}

/// A point of the boundary at which dominance fails, and its distance from each entry.
pub(super) struct Blocked<B> {
    pub point: Arc,
    pub distances: Vec<B>,
}

/// Passes if `dominates` holds for the distances from every arc of the boundary. It starts next to
/// the entry `worst`, where it is most likely to fail.
pub(super) fn sweep<F: Float>(
    goal: Goal,
    entries: &[Diagonal<F>],
    worst: usize,
    mut dominates: impl FnMut(&[F::Bound]) -> bool,
) -> Result<(), Option<Blocked<F::Bound>>> {
    let distances = |arc: Arc| {
        let points = arc.hull(goal);
        (Vec::from_iter(entries.iter().map(|entry| entry.distance(&points))), points.radius())
    };
    // No test can notice the spread here: beyond all centres, each distance below only grows.
    let reach = |entry: &Diagonal<F>| entry.centre.magnitude().add_up(entry.spread);
    let mut arcs =
        Arc::within(goal, F::Bound::largest(entries.iter().map(reach)).to_f64_up()).ok_or(None)?;

    let centre = entries[worst].centre.centre();
    let point =
        Arc::nearest(&arcs, goal, Complex::new(centre.re.approximate(), centre.im.approximate()));
    let (at_point, _) = distances(point);
    let has_room = entries.iter().all(|entry| entry.room > Bound::ZERO);
    if !has_room || !dominates(&at_point) {
        return Err(Some(Blocked { point, distances: at_point }));
    }

    for _ in 0..TESTS.0 * entries.len() + TESTS.1 {
        let Some(arc) = arcs.pop() else { return Ok(()) };
        let (distances, radius) = distances(arc);
        if dominates(&distances) {
            continue;
        }
        let is_short =
            distances.iter().all(|distance| radius < distance.mul_up(Bound::new(SHORTEST)));
        match arc.halves() {
            Some(halves) if !is_short => arcs.extend(halves),
            _ => return Err(Some(Blocked { point: arc.middle(), distances })),
        }
    }
    Err(None)
}
