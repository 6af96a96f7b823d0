//! Pencils whose B may be singular.
//!
//! **Theorem.** If A − σ B is invertible, the pencil is regular, and its eigenvalues are σ + 1 / μ
//! for the n eigenvalues μ of B x = μ (A − σ B) x, with the same invariant subspaces. μ = 0 stands
//! for an infinite one, and |μ| ≤ ρ gives |λ| ≥ 1 / ρ − |σ|.

use num_traits::{One, Zero};

use super::hermitian;
use super::problem::Problem;
use crate::eigen::certificate::{Beyond, Findings, Partition, Region};
use crate::matrix::{Context, Discs};
use crate::scalar::{Ball, Bound, Float, RigorousScalar, from_bound_down};

/// The modulus keeps this factor away from the eigenvalues on both sides. That makes the
/// inequality strict, and pays for printing.
const CLEARANCE: f64 = 1.0 + 1.0 / 256.0;
/// ρ is taken to be at least 2 to minus this power, and no smaller than a normal double if it is
/// one. So 1 / ρ is within the range of every float type, also where μ is exactly zero.
const LEAST_RADIUS_BITS: i64 = 130_000;

fn reversed<F: Float>(a: &Discs<F>, b: &Discs<F>, shift: &Ball<F>) -> Option<Problem<F>> {
    let entry = |i, j| a.get(i, j) - shift.clone() * b.get(i, j);
    let shifted =
        if shift.is_zero() { a.clone() } else { Discs::from_fn(a.rows(), a.rows(), entry) };
    let is_bounded = (0..a.rows()).flat_map(|j| shifted.column(j)).all(|entry| entry.is_bounded());
    is_bounded.then(|| Problem::new(b.clone(), Some(shifted)))
}

/// The findings about a pencil, from what `solve` finds about its reversal at a real shift σ.
pub(crate) fn solve<F: Float>(
    problem: &Problem<F>,
    shift: F,
    context: &Context<F>,
    solve: impl Fn(Problem<F>) -> Findings<F>,
) -> Option<Findings<F>> {
    let shift = Ball::at(shift.into());
    let mut reversed = reversed(&problem.a, problem.b.as_ref()?, &shift)?;
    if problem.subject.hermitian {
        reversed = hermitian::members(reversed, context, &solve).ok()?;
    }
    let regions = reversed.solved_by(solve).take_partition()?.into_regions();

    let mut radius = F::Bound::ONE.scale_up(-LEAST_RADIUS_BITS).larger(Bound::TINY);
    let (mut finite, mut count) = (Vec::new(), 0);
    for region in regions {
        let image = |disc: &Ball<F>| shift.clone() + Ball::one() / disc.clone();
        let discs = Vec::from_iter(region.discs.iter().map(image));
        if discs.iter().all(Ball::is_bounded) {
            finite.push(Region { basis: region.basis, ..Region::new(discs, region.count) });
        } else {
            count += region.count;
            radius = radius.larger(F::Bound::largest(region.discs.iter().map(Ball::magnitude)));
        }
    }
    let mut finite = Partition::new(finite).into_regions();
    if count == 0 {
        return Some(Findings { regions: finite, ..Findings::none(&problem.subject) });
    }
    let clearance = Ball::at(F::from_f64(CLEARANCE).into());
    let lowered = |size: F::Bound| {
        (Ball::at(from_bound_down::<F>(size).into()) / clearance.clone()).mignitude()
    };
    let nearest = Ball::one() / Ball::at(F::from_bound(radius).into());
    let mut modulus = lowered(nearest.mignitude().sub_down(shift.magnitude()));
    // A region that reaches the modulus could hold those eigenvalues too, so it joins them.
    let reaches =
        |disc: &Ball<F>, modulus| (disc.clone() * clearance.clone()).magnitude() >= modulus;
    while let Some(k) =
        finite.iter().position(|region| region.discs.iter().any(|disc| reaches(disc, modulus)))
    {
        let region = finite.swap_remove(k);
        count += region.count;
        modulus =
            region.discs.iter().map(|disc| lowered(disc.mignitude())).fold(modulus, Bound::smaller);
    }
    let beyond = Some(Beyond { count, modulus, is_infinite: false });
    (modulus > Bound::ZERO).then(|| Findings {
        regions: finite,
        beyond,
        ..Findings::none(&problem.subject)
    })
}
