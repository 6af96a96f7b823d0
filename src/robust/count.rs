//! The number of eigenvalues in a zone, from a clear boundary and one member.

use super::goal::Goal;
use super::options::Decider;
use super::piece::Piece;
use super::working::WorkingFamily;
use crate::approximate::{Schur, solvers};
use crate::eigen::{Solver, Zone};
use crate::exact::ExactMatrix;
use crate::family::{Family, Unknowns};
use crate::matrix::{Discs, Matrix, Points, Spread};
use crate::scalar::{Ball, Float, RigorousScalar, compiled};
use crate::solve::enclose_solution;
use crate::{Error, Failure, Inconclusive};

/// Every entry is wide in the Schur basis, so cutting that box gains little.
const CELLS_IN_SCHUR_BASIS: usize = 16;

/// The count of the midpoint, if it is that of every member.
fn by_covering<F: Float>(
    decider: &Decider,
    working: &WorkingFamily<'_, F>,
    zone: Zone,
    cells: usize,
) -> Option<usize> {
    let midpoint = working.spectrum_over(1.0, &vec![(0.0, 0.0); working.unknowns().count()])?;
    let count = midpoint.count_in(zone)?;
    let goal = Goal::Count(zone, count);
    (decider.search(working).prove(goal, cells)?.factor(working, goal, &Piece::whole())? >= 1.0)
        .then_some(count)
}

/// An interval matrix with a triangular midpoint, and a member similar to each B⁻¹ A of the family.
/// The count of that midpoint is plain, however ill-conditioned its eigenvalues are.
fn in_schur_basis<F: Float>(working: &WorkingFamily<'_, F>) -> Option<Matrix<Ball<F>>> {
    let (hull, context) = (working.encloser.hull(), &working.context);
    let a =
        hull.get(1).map_or(Ok(hull[0].clone()), |b| enclose_solution(b, &hull[0], context)).ok()?;
    let z = Points::from_matrix(&Schur::new(&a.centre, solvers(), context).z);
    let similar =
        enclose_solution(&Discs::from(z.clone()), &context.product(&a, &z, Spread::Sharp), context)
            .ok()?;
    let entry = |i, j| {
        if i <= j {
            similar.get(i, j)
        } else {
            Ball::disc(num_traits::zero(), similar.get(i, j).magnitude())
        }
    };
    Some(Matrix::from_fn(a.rows(), a.rows(), entry))
}

impl Decider {
    /// The number of eigenvalues that every member has in the zone. None then has one on its boundary.
    /// They need not be isolated, nor even lie in regions that keep clear of the boundary.
    ///
    /// # Errors
    /// Bad input as for [`decide`](super::decide), or if the zone is not finite or empty. Otherwise
    /// inconclusive, as it must be if the members differ in their counts.
    pub fn count<S: RigorousScalar>(&self, family: &Family, zone: Zone) -> Result<usize, Failure> {
        type Count<F> = fn(&Decider, &WorkingFamily<'_, F>, Zone, usize) -> Option<usize>;
        type Similar<F> = fn(&WorkingFamily<'_, F>) -> Option<Matrix<Ball<F>>>;
        zone.check()?;
        let (unknowns, count) =
            (Unknowns::new(family)?, compiled!(by_covering::<S::Float> as Count));
        let working = self.working::<S>(&unknowns)?;
        if unknowns.leaves_out_infinite() {
            return Err(
                Error::value("a count is of all eigenvalues, and not of the finite ones").into()
            );
        }
        if unknowns.order() == 0 {
            return Ok(0);
        }
        let midpoint = working.spectrum_over(1.0, &vec![(0.0, 0.0); unknowns.count()]);
        if midpoint.is_some_and(|spectrum| spectrum.count_in(zone).is_some()) {
            return Ok(count(self, &working, zone, usize::MAX).ok_or(Inconclusive::Boundary)?);
        }
        let similar = compiled!(in_schur_basis::<S::Float> as Similar)(&working)
            .and_then(|matrix| ExactMatrix::try_from(&matrix).ok());
        let unknowns = Unknowns::new(&similar.ok_or(Inconclusive::Boundary)?.into())?;
        Ok(count(self, &self.working::<S>(&unknowns)?, zone, CELLS_IN_SCHUR_BASIS)
            .ok_or(Inconclusive::Boundary)?)
    }
}

impl<S: RigorousScalar> Matrix<S> {
    /// The number of eigenvalues that every member has in the zone: by the regions of [`eig`](crate::eig)
    /// if they show it, and otherwise by [`Decider::count`], which may take some seconds.
    ///
    /// ```
    /// use radiipol::{Ball, Matrix, Zone};
    ///
    /// let saddle: Matrix<Ball> = "[0 1 0; [-5.2, -2.8] [-0.5, -0.01] 0; 1 1 3]".parse()?;
    /// assert_eq!(saddle.count_eigenvalues(Zone::right_of(0.0))?, 1);
    /// # Ok::<(), radiipol::Failure>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Decider::count`].
    pub fn count_eigenvalues(&self, zone: Zone) -> Result<usize, Failure> {
        let spectrum = Solver::new().vectors(false).tighten_up_to(0).solve(self)?;
        if let Some(count) = spectrum.count_in(zone) {
            return Ok(count);
        }
        let family = ExactMatrix::try_from(&self.map(S::to_ball))?.into();
        Decider::new().precision(spectrum.precision()).count::<S>(&family, zone)
    }
}
