//! The options, and the choice among the methods.

use std::fmt;

use super::problem::Problem;
use super::similarity::Similarity;
use super::{Region, Spectrum, Unproved, eigenbasis, region};
use crate::approximate::Solvers;
use crate::matrix::{Discs, Engine, Matrix, Threads};
use crate::scalar::{Ball, RigorousScalar, check_environment, scale_point};
use crate::{Error, Inconclusive};

/// A way to prove eigenpairs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The contraction argument in the eigenbasis, in O(n³).
    #[default]
    Auto,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad("auto")
    }
}

/// Encloses all eigenvalues and eigenvectors of every member of `a`.
///
/// # Errors
/// The matrix is not square, or an entry is unbounded.
pub fn eig<S: RigorousScalar>(a: &Matrix<S>) -> Result<Spectrum<S::Float>, Error> {
    Solver::new().solve(a)
}

/// The options of a proof.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    no_vectors: bool,
    plain: bool,
    threads: usize,
}

impl Solver {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to enclose eigenvectors.
    pub fn vectors(self, vectors: bool) -> Self {
        Self { no_vectors: !vectors, ..self }
    }

    /// Whether to multiply with the backend's own operators.
    pub fn plain_products(self, plain: bool) -> Self {
        Self { plain, ..self }
    }

    /// The most threads to use.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// See [`eig`].
    ///
    /// # Errors
    /// As for [`eig`].
    pub fn solve<S: RigorousScalar>(&self, a: &Matrix<S>) -> Result<Spectrum<S::Float>, Error> {
        check_environment()?;
        let order = a.order()?;
        a.check_bounded()?;
        let mut problem = Problem { a: Discs::from_matrix(a), b: None };
        let engine = Engine::new::<S>(Threads(self.threads), problem.a.precision(), self.plain);
        let scaling = problem.rescale(true, &engine);
        let (mut regions, mut unproved) = (Vec::<Region<S::Float>>::new(), Vec::new());
        let basis = (order > 0).then(|| S::Float::eigen(&problem.a.centre, &engine)).flatten();
        if let Some(Ok(similarity)) = basis.map(|basis| Similarity::new(&problem, basis, &engine)) {
            let indices: Vec<_> = (0..order).collect();
            let mut subspaces = Vec::new();
            let groups: Vec<_> = indices.chunks(1).collect();
            for (proof, value) in eigenbasis::prove::<S>(&similarity, &groups, &engine)
                .into_iter()
                .zip(similarity.basis.values())
            {
                let failure = |reason| Unproved::new(scale_point(value, scaling.values), reason);
                let Some(subspace) = proof else {
                    unproved.push(failure(Inconclusive::NoContraction));
                    continue;
                };
                let shift = Ball::at(value.clone());
                let region =
                    Region::new(vec![subspace.block(&similarity, &shift).get(0, 0) + shift], 1);
                if regions.iter().any(|other| other.meets(&region)) {
                    unproved.push(failure(Inconclusive::Overlap));
                } else {
                    regions.push(region);
                    subspaces.push(subspace);
                }
            }
            if !self.no_vectors {
                for (region, basis) in
                    regions.iter_mut().zip(eigenbasis::bases(&similarity.basis, subspaces, &engine))
                {
                    region.basis = Some(basis);
                }
            }
        } else if order > 0 {
            unproved.push(Unproved::new(num_traits::zero(), Inconclusive::NoApproximation));
        }
        if problem.is_real() && regions.len() == order {
            region::mark_real(&mut regions);
        }
        for region in &mut regions {
            region.restore_basis(&scaling, problem.is_real());
            region.discs.iter_mut().for_each(|disc| *disc = disc.scale(scaling.values));
        }
        regions.retain(Region::is_bounded);
        regions.sort_by(Region::compare);
        let (backend, method, precision) = (S::NAME, Method::Auto, engine.precision);
        Ok(Spectrum {
            order,
            regions,
            unproved,
            backend,
            method,
            precision,
            hermitian: false,
            ordered: None,
            regular: false,
        })
    }
}
