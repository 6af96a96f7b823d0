//! The regions of all members of a family at once.

use super::description::Family;
use super::form::BoxEncloser;
use super::unknowns::Unknowns;
use crate::Error;
use crate::eigen::{SlopedMembers, Solver, Spectrum};
use crate::scalar::{Ball, Precision, RigorousScalar, check_environment};

impl Family {
    /// [`eig`](crate::eig) for all members. [`Solver::solve_family`] has the options.
    ///
    /// ```
    /// let family: radiipol::Family = "t = [0, 0.01]; A = [cos(t), sin(t); sin(t), -cos(t)]".parse()?;
    /// let one = family.eig()?.regions()[1].hull();
    /// assert!(one.radius() < 1e-4);
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Solver::solve_family`].
    pub fn eig(&self) -> Result<Spectrum, Error> {
        Solver::new().solve_family::<Ball>(self, Precision::BINARY64)
    }
}

impl Solver {
    /// Encloses the eigenvalues of every member of a family, in `S` and at this precision if `S` has
    /// a choice. It keeps the dependence on the parameters, so the disc of a simple eigenvalue is
    /// exact to first order in their radii. Each parameter costs a few matrix products.
    ///
    /// # Errors
    /// As for [`Solver::solve_exact`], or if an expression may meet a pole or a cut.
    pub fn solve_family<S: RigorousScalar>(
        &self,
        family: &Family,
        precision: Precision,
    ) -> Result<Spectrum<S::Float>, Error> {
        check_environment()?;
        let unknowns =
            Unknowns::new(&family.clone().hermitian(family.hermitian || self.is_hermitian()))?;
        let solver = self.clone().hermitian(unknowns.hermitian);
        if unknowns.count() == 0 {
            return solver.solve_exact::<S>(&family.a, family.b.as_ref(), precision);
        }
        let encloser =
            BoxEncloser::new(&unknowns, S::one().to_ball().with_precision(precision).precision())?;
        let hull = Vec::from_iter(encloser.hull().iter().map(|discs| discs.to_matrix::<S>()));
        let form = encloser.enclose(1.0, &vec![(0.0, 1.0); unknowns.count()]).ok();
        let members =
            form.as_ref().filter(|_| unknowns.parameters() > 0).map(|form| SlopedMembers {
                a: form.a.without_slopes(),
                b: form.b.as_ref().map(|b| b.without_slopes()),
                slopes: form.slopes().collect(),
            });
        solver.solve_dependent(&hull[0], hull.get(1), members)
    }
}

#[test]
fn a_family_with_parameters_has_left_vectors() {
    let family: Family = "k = [1, 1.01]; A = [k, 1; 0.1, 3*k]".parse().unwrap();
    let solver = Solver::new().left_vectors(true);
    let spectrum = solver.solve_family::<Ball>(&family, Precision::BINARY64).unwrap();
    assert_eq!(spectrum.regions().iter().filter_map(|region| region.left_eigenvector()).count(), 2);
}
