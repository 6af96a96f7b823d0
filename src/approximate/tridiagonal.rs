//! All eigenpairs of a real symmetric tridiagonal matrix T.
//!
//! Eigenvalues that lie apart take O(n) each: bisection finds them, and the two triangular
//! factorisations of T − λ I give their vectors. Otherwise faer divides and conquers.

use std::array::from_fn;

use faer::diag::{Diag, DiagRef};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors};
use faer::{Par, Spec};

use crate::matrix::{Matrix, Threads, view_mut};

/// This many eigenvalues are worked on side by side, in vector registers.
const LANES: usize = 16;
/// Below this order faer is as quick.
const BISECTION_FROM: usize = 48;
/// After this many halvings, one of Newton's steps reaches the rounding error.
const HALVINGS: usize = 38;
/// Minors are scaled back after this many rows, which cannot take them out of range.
const RUN: usize = 16;
/// Closer eigenvalues, in units of ‖T‖, get vectors that are far from orthogonal.
const LEAST_GAP: f64 = 1e-7;
/// A larger residual, in the same units, shows that a factorisation broke down.
const WORST_RESIDUAL: f64 = 1e-13;
/// Smaller components are dropped, because subnormal numbers slow a product down.
const NEGLIGIBLE: f64 = 1e-150;

type Lanes = [f64; LANES];

/// A pivot that can be divided by.
fn nonzero(pivot: f64) -> f64 {
    if pivot == 0.0 { NEGLIGIBLE } else { pivot }
}

pub(super) struct Tridiagonal {
    pub diagonal: Vec<f64>,
    /// Entry i joins rows i − 1 and i. The first and the last of the n + 1 are zero.
    pub links: Vec<f64>,
}

impl Tridiagonal {
    /// The eigenvalues in ascending order, and nearly orthonormal vectors.
    pub fn eigen(&self, threads: Threads, par: Par) -> Option<(Vec<f64>, Matrix<f64>)> {
        let order = self.diagonal.len();
        let mut vectors = Matrix::filled(order, order, 0.0);
        let values = self
            .one_by_one(&mut vectors, threads.for_entries(order * order))
            .or_else(|| self.divide_and_conquer(&mut vectors, par))?;
        Some((values, vectors))
    }

    fn divide_and_conquer(&self, vectors: &mut Matrix<f64>, par: Par) -> Option<Vec<f64>> {
        let order = self.diagonal.len();
        // Going down to order 32 is a tenth faster than faer's own 128.
        let mut settings = Spec::<evd::SelfAdjointEvdParams, f64>::default();
        settings.recursion_threshold = 32;
        let scratch = evd::self_adjoint_evd_scratch(order, ComputeEigenvectors::Yes, par, settings);
        let (mut values, mut buffer) = (Diag::zeros(order), MemBuffer::new(scratch));
        vectors.as_mut_slice().fill(0.0);
        evd::tridiagonal_self_adjoint_evd(
            DiagRef::from_slice(&self.diagonal),
            DiagRef::from_slice(&self.links[1..]),
            values.as_mut(),
            Some(view_mut(vectors)),
            par,
            MemStack::new(&mut buffer),
            settings,
        )
        .ok()?;
        Some(values.column_vector().iter().copied().collect())
    }

    pub(super) fn one_by_one(
        &self,
        vectors: &mut Matrix<f64>,
        threads: Threads,
    ) -> Option<Vec<f64>> {
        let order = self.diagonal.len();
        let row_sum =
            |i: usize| self.diagonal[i].abs() + self.links[i].abs() + self.links[i + 1].abs();
        let size = (0..order).map(row_sum).fold(0.0, f64::max);
        // A weak link is the usual sign of a multiple eigenvalue, and costs nothing to find.
        let is_linked = self.links[1..order].iter().all(|link| link.abs() > LEAST_GAP * size);
        if order < BISECTION_FROM || !is_linked {
            return None;
        }
        let widest = pulp::Arch::new();
        let rough = threads.map((0..order).step_by(LANES), |first| {
            widest.dispatch(
                #[inline(always)]
                || self.bisect(first, size),
            )
        });
        let values = &rough.as_flattened()[..order];
        if !values.is_sorted_by(|low, high| high - low > LEAST_GAP * size) {
            return None;
        }
        let panels = vectors.panels_mut(LANES).zip(&rough);
        let finished = threads.map(panels, |(panel, rough)| {
            let mut components = vec![[0.0; LANES]; order];
            let mut step = |values| {
                widest.dispatch(
                    #[inline(always)]
                    || self.step(&values, &mut components),
                )
            };
            let (values, _) = step(*rough);
            let (_, residuals) = step(values);
            for (lane, column) in panel.chunks_mut(order).enumerate() {
                for (entry, component) in column.iter_mut().zip(&components) {
                    *entry = if component[lane].abs() < NEGLIGIBLE { 0.0 } else { component[lane] };
                }
            }
            let used = &residuals[..panel.len() / order];
            used.iter().all(|residual| *residual < WORST_RESIDUAL * size).then_some(values)
        });
        let values: Option<Vec<Lanes>> = finished.into_iter().collect();
        Some(values?.as_flattened()[..order].to_vec())
    }

    /// The eigenvalues from number `first` on. As many lie below x as the leading minors of T − x I
    /// change their sign.
    #[inline(always)]
    fn bisect(&self, first: usize, size: f64) -> Lanes {
        let (mut middles, mut reach) = ([0.0; LANES], size);
        for _ in 0..HALVINGS {
            let (mut minors, mut earlier, mut below) = ([1.0; LANES], [0.0; LANES], [0.0; LANES]);
            for (entries, links) in self.diagonal.chunks(RUN).zip(self.links.chunks(RUN)) {
                for (entry, link) in entries.iter().zip(links) {
                    let next: Lanes =
                        from_fn(|k| (entry - middles[k]) * minors[k] - link * link * earlier[k]);
                    below = from_fn(|k| {
                        below[k] + if (next[k] < 0.0) != (minors[k] < 0.0) { 1.0 } else { 0.0 }
                    });
                    (minors, earlier) = (next, minors);
                }
                let factors: Lanes = from_fn(|k| (minors[k].abs() + earlier[k].abs()).recip());
                (minors, earlier) =
                    (from_fn(|k| minors[k] * factors[k]), from_fn(|k| earlier[k] * factors[k]));
            }
            reach /= 2.0;
            for k in 0..LANES {
                middles[k] += if below[k] > (first + k) as f64 { -reach } else { reach };
            }
        }
        middles
    }

    /// One step of inverse iteration, from the unit vector that suits each value best. It writes
    /// vectors of length 1, and returns their Rayleigh quotients and the sizes of their residuals.
    #[inline(always)]
    fn step(&self, values: &Lanes, components: &mut [Lanes]) -> (Lanes, Lanes) {
        let (order, links) = (self.diagonal.len(), &self.links);
        let shifted = |i: usize| -> Lanes { from_fn(|k| self.diagonal[i] - values[k]) };

        // Above its twist a vector has xᵢ₋₁ = downᵢ xᵢ, and below it xᵢ = upᵢ xᵢ₋₁.
        let (mut down, mut up) = (vec![[0.0; LANES]; order + 1], vec![[0.0; LANES]; order + 1]);
        for i in 0..order {
            let entry = shifted(i);
            down[i + 1] = from_fn(|k| -links[i + 1] / nonzero(entry[k] + links[i] * down[i][k]));
        }
        let (mut twists, mut least_leftovers) = ([0.0; LANES], [f64::INFINITY; LANES]);
        for i in (0..order).rev() {
            let entry = shifted(i);
            let pivots: Lanes = from_fn(|k| entry[k] + links[i + 1] * up[i + 1][k]);
            up[i] = from_fn(|k| -links[i] / nonzero(pivots[k]));
            // The only entry of the residual, if this row is the twist.
            let leftovers: Lanes = from_fn(|k| pivots[k] + links[i] * down[i][k]);
            twists = from_fn(|k| {
                if leftovers[k].abs() < least_leftovers[k].abs() { i as f64 } else { twists[k] }
            });
            least_leftovers =
                from_fn(|k| if twists[k] == i as f64 { leftovers[k] } else { least_leftovers[k] });
        }

        let mut x = [0.0; LANES];
        for i in (0..order).rev() {
            x = from_fn(|k| if i as f64 >= twists[k] { 1.0 } else { down[i + 1][k] * x[k] });
            components[i] = x;
        }
        let mut squares = [0.0; LANES];
        for i in 0..order {
            x = from_fn(|k| if i as f64 > twists[k] { up[i][k] * x[k] } else { components[i][k] });
            components[i] = x;
            squares = from_fn(|k| squares[k] + x[k] * x[k]);
        }
        let factors = squares.map(|squares| squares.sqrt().recip());
        for component in components {
            *component = from_fn(|k| component[k] * factors[k]);
        }
        let quotients = from_fn(|k| values[k] + least_leftovers[k] / squares[k]);
        (quotients, from_fn(|k| least_leftovers[k].abs() * factors[k]))
    }
}
