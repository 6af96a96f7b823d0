//! A spectrum at any precision.

use std::borrow::Borrow;

use super::request::{Request, Requirement};
use crate::eigen::Stop;
use crate::io::{Report, Table};
use crate::robust::Decision;
use crate::{
    Ball, Error, Family, Float, Inconclusive, Note, Precision, Region, RigorousScalar, Spectrum,
    Verdict,
};

/// A spectrum, why no more bits were tried, and what to tell the user.
pub(super) type Solved = (Box<dyn AnySpectrum>, Option<Stop>, Option<Note>);

impl Request {
    /// The spectrum at one precision. A large family that is owned and widened is freed before the proof.
    pub(super) fn spectrum<S: RigorousScalar>(
        &self,
        family: impl Borrow<Family>,
        precision: Precision,
    ) -> Result<Spectrum<S::Float>, Error> {
        let solver = self.solver(family.borrow().is_hermitian());
        if family.borrow().has_parameters() || family.borrow().equation().is_polynomial() {
            return solver.solve_family::<S>(family.borrow(), precision);
        }
        let (mut spectrum, kept) = match family.borrow().as_written() {
            Some((a, b)) => (solver.solve_exact::<S>(a, b, precision)?, Some(family)),
            None => {
                let (a, b) = family.borrow().enclose::<S>(precision)?;
                let kept = Some(family).filter(|family| family.borrow().may_have_identities());
                (b.map_or_else(|| solver.solve(&a), |b| solver.solve_pencil(&a, &b))?, kept)
            }
        };
        kept.inspect(|family| family.borrow().add_identities(&mut spectrum));
        Ok(spectrum)
    }
}

/// What an answer asks of a [`Spectrum`], without its float type.
pub(super) trait AnySpectrum: Send + Sync + std::fmt::Debug {
    fn report(&self, vectors: bool) -> Report;
    fn table(&self, vectors: bool, stop: Option<Stop>, decisions: &[Decision]) -> String;
    fn verdict_on(&self, requirement: Requirement) -> Verdict;
    fn is_counted(&self) -> bool;
    fn has_singular_b(&self) -> bool;
    /// One disc for each eigenvalue.
    fn values(&self) -> Vec<Ball>;
    /// One column of discs for each eigenvalue.
    fn vectors(&self) -> Vec<Ball>;
    #[cfg(feature = "plot")]
    fn plot(&self, title: &str) -> Result<String, Error>;
    #[cfg(feature = "files")]
    fn write_npz(&self, file: &mut dyn WriteAndSeek) -> Result<(), Error>;
}

#[cfg(feature = "files")]
pub(super) trait WriteAndSeek: std::io::Write + std::io::Seek {}
#[cfg(feature = "files")]
impl<W: std::io::Write + std::io::Seek> WriteAndSeek for W {}

/// The discs of all regions, this many for each eigenvalue. What is not proved is unbounded.
fn gather<F: Float>(
    spectrum: &Spectrum<F>,
    each: usize,
    discs: impl Fn(&Region<F>) -> Vec<Ball>,
) -> Vec<Ball> {
    let mut all = Vec::new();
    for region in spectrum.regions() {
        let end = all.len() + region.count() * each;
        all.extend(discs(region));
        all.resize(end, Ball::unbounded());
    }
    all.resize(spectrum.order() * each, Ball::unbounded());
    all
}

impl<F: Float> AnySpectrum for Spectrum<F> {
    fn report(&self, vectors: bool) -> Report {
        if vectors { Report::new(self) } else { Report::without_vectors(self) }
    }

    fn table(&self, vectors: bool, stop: Option<Stop>, decisions: &[Decision]) -> String {
        let table = Table::new(self).vectors(vectors).decisions(decisions);
        match stop {
            Some(stop) => table.stop(stop).to_string(),
            None => table.to_string(),
        }
    }

    fn verdict_on(&self, requirement: Requirement) -> Verdict {
        match requirement {
            Requirement::Simple => self.simple(),
            Requirement::Diagonalizable => self.diagonalizable(),
            Requirement::Has(property) => self.verdict(property),
        }
    }

    fn is_counted(&self) -> bool {
        if self.is_about_finite() { self.has_all_regions() } else { Spectrum::is_counted(self) }
    }

    fn has_singular_b(&self) -> bool {
        self.unproved().iter().any(|failure| failure.reason() == Inconclusive::SingularPencil)
    }

    fn values(&self) -> Vec<Ball> {
        gather(self, 1, |region| vec![region.hull().to_binary64(); region.count()])
    }

    fn vectors(&self) -> Vec<Ball> {
        gather(self, self.dimension(), |region| match region.basis() {
            Some(basis) => basis.map(Ball::to_binary64).into_vec(),
            None => Vec::new(),
        })
    }

    #[cfg(feature = "plot")]
    fn plot(&self, title: &str) -> Result<String, Error> {
        crate::io::plot_svg(self, title)
    }

    #[cfg(feature = "files")]
    fn write_npz(&self, file: &mut dyn WriteAndSeek) -> Result<(), Error> {
        crate::io::write_npz(self, file)
    }
}
