//! The regions of all members of a family at once.

use super::description::{Equation, Family};
use super::form::{BoxEncloser, Form};
use super::member::Member;
use super::unknowns::Unknowns;
use crate::Error;
use crate::eigen::{Solver, Spectrum};
use crate::scalar::text::Number;
use crate::scalar::{Ball, Float, Precision, RigorousScalar, check_environment};

/// Above this order, the form of a family is looked at only for the sake of its finite eigenvalues.
const IDENTITIES_UP_TO: usize = 200;

impl Unknowns {
    /// Adds what the form of the family shows to a spectrum of some of its members, at any factor.
    pub fn add_identities<F: Float>(&self, spectrum: &mut Spectrum<F>) {
        if spectrum.may_have_more_zeros() {
            spectrum.add_zeros(self.zeros());
        }
        if spectrum.beyond().is_some() {
            spectrum.add_infinite(self.infinite());
        }
        if self.finite {
            spectrum.keep_finite();
        }
    }
}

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

    /// Whether the form of one square matrix shows that every member has the eigenvalue 0.
    pub(crate) fn is_always_singular(&self) -> bool {
        let is_plain = self.equation == Equation::Standard
            && !self.hermitian
            && self.size() <= IDENTITIES_UP_TO;
        is_plain && Unknowns::new(self).is_ok_and(|unknowns| unknowns.zeros() > 0)
    }

    /// Whether [`Self::add_identities`] may add anything.
    pub(crate) fn may_have_identities(&self) -> bool {
        self.finite || self.equation.is_polynomial() || self.size() <= IDENTITIES_UP_TO
    }

    /// Likewise for a spectrum of all members. The unknowns are written down only if that may help.
    pub(crate) fn add_identities<F: Float>(&self, spectrum: &mut Spectrum<F>) {
        let is_open = spectrum.may_have_more_zeros() || spectrum.beyond().is_some();
        if is_open
            && self.may_have_identities()
            && let Ok(unknowns) = Unknowns::new(self)
        {
            unknowns.add_identities(spectrum);
        }
        if self.finite {
            spectrum.keep_finite();
        }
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
        let mut spectrum = match unknowns.count() {
            0 if family.equation.is_polynomial() => {
                let only = Member::new(&unknowns, &Number::ZERO, &[])
                    .ok_or_else(|| Error::value("the family has no member"))?;
                solver
                    .solve_exact::<S>(&only.matrix(), only.pencil().as_ref(), precision)
                    .map_err(|error| unknowns.in_pencil(error))?
            }
            0 => solver.solve_exact::<S>(&family.a, family.others.first(), precision)?,
            _ => solver.solve_box::<S>(&unknowns, precision)?,
        };
        if family.may_have_identities() {
            unknowns.add_identities(&mut spectrum);
        }
        if let Some((size, degree)) = unknowns.polynomial_shape() {
            spectrum.of_polynomial(size, degree);
        }
        Ok(spectrum)
    }

    fn solve_box<S: RigorousScalar>(
        &self,
        unknowns: &Unknowns,
        precision: Precision,
    ) -> Result<Spectrum<S::Float>, Error> {
        let encloser =
            BoxEncloser::new(unknowns, S::one().to_ball().with_precision(precision).precision())?;
        let hull = Vec::from_iter(encloser.hull().iter().map(|discs| discs.to_matrix::<S>()));
        let form = encloser.enclose(1.0, &vec![(0.0, 1.0); unknowns.count()]).ok();
        let members = form.as_ref().and_then(Form::sloped_members);
        self.solve_dependent(&hull[0], hull.get(1), members)
    }
}

#[test]
fn a_family_with_parameters_has_left_vectors() {
    let family: Family = "k = [1, 1.01]; A = [k, 1; 0.1, 3*k]".parse().unwrap();
    let solver = Solver::new().left_vectors(true);
    let spectrum = solver.solve_family::<Ball>(&family, Precision::BINARY64).unwrap();
    assert_eq!(spectrum.regions().iter().filter_map(|region| region.left_eigenvector()).count(), 2);
}
