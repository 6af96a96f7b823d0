//! The contraction argument in the eigenbasis, for all eigenvalues together in O(n³).
//!
//! Take a group I of k indices, and let J be the rest. The columns of [I; V] span an invariant
//! subspace of U + E, which acts on it as U_I + Δ, exactly when
//!
//! ```text
//! Δ − E_II − E_IJ V = 0,          L(V) + E_JI + E_JJ V − V Δ = 0,          L(V) = U_J V − V U_I.
//! ```
//!
//! Apply the contraction theorem at V = 0, Δ = 0 with R = diag(I, L⁻¹). As U is triangular, L⁻¹ is
//! a back substitution, which for k = 1 and a diagonal U divides row j by λⱼ − λᵢ. Then
//!
//! ```text
//! T(0) = (E_II, −L⁻¹ E_JI),       Z(r) = (|E_IJ| r_V, |L⁻¹| (|E_JJ| r_V + 2 r_V r_Δ)).
//! ```
//!
//! The unknown is stored as one n × k matrix, with Δ in the rows of I and V in the others, so the
//! terms |E| r_V of all groups are one non-negative matrix product.

use num_traits::Zero;

use super::similarity::Similarity;
use crate::contraction::{search, search_all};
use crate::matrix::{Basis, Context, Discs, Matrix, Spread, Threads, largest};
use crate::scalar::{Ball, Bound, Float, modulus_up};

/// Below this order, the exact product |E| r costs no more than deciding to avoid it.
const ROW_SUMS_FROM: usize = 16;

/// Row sums may replace that product if they add no more than 2 to minus this power of the last
/// digit to an eigenvalue, this share of it to an eigenvector, or this share to a radius.
const INVISIBLE_IN_VALUE: i64 = 6;
const INVISIBLE_IN_VECTOR: f64 = 1.0 / 16.0;
const INVISIBLE_IN_RADIUS: f64 = 1.0 / 1024.0;
/// About how often a group's proof passes over its column.
const PASSES: usize = 8;

/// A proved invariant subspace of U + E, for every E.
pub(super) struct Subspace<F: Float> {
    /// The group I, ascending.
    pub indices: Vec<usize>,
    /// Encloses Δ and V.
    pub unknown: Discs<F>,
}

/// The equation of one group.
struct Equation<'a, F: Float> {
    similarity: &'a Similarity<F>,
    indices: &'a [usize],
    inside: Vec<bool>,
    /// N is zero, for every group.
    is_diagonal: bool,
    /// The entries of N within the group: for each of its columns, positions in it and values.
    coupling: Vec<Vec<(usize, Ball<F>)>>,
    /// At most |λⱼ − λᵢ|.
    gaps: Matrix<F::Bound>,
    /// Encloses T(0).
    step: Discs<F>,
    /// Y.
    y: Vec<F::Bound>,
}

/// T(0) and the gaps of a group, by back substitution. It divides in the backend.
fn substitute<F: Float>(
    similarity: &Similarity<F>,
    indices: &[usize],
    inside: &[bool],
    coupling: &[Vec<(usize, Ball<F>)>],
    context: &Context<F>,
) -> (Discs<F>, Matrix<F::Bound>) {
    let (order, values, above) =
        (similarity.order(), similarity.basis.values(), similarity.basis.coupling());
    let mut gaps = Matrix::zero_bounds(order, indices.len());
    let mut step = Matrix::from_columns(order, indices.iter().map(|&i| similarity.error.column(i)));
    for (c, &i) in indices.iter().enumerate() {
        // (λᵢ − λⱼ) Vⱼᵢ = Eⱼᵢ + (N V)ⱼᵢ − (V N)ⱼᵢ, for ascending i and descending j.
        for (m, entry) in &coupling[c] {
            let (earlier, column) = step.two_columns_mut(*m, c);
            for j in (0..order).filter(|&j| !inside[j]) {
                column[j] -= earlier[j].clone() * entry.clone();
            }
        }
        let (column, gaps) = (step.column_mut(c), gaps.column_mut(c));
        for j in (0..order).rev() {
            if inside[j] {
                continue;
            }

            // The radius is divided apart, because a rectangle would widen it on the way.
            let quotient;
            (quotient, gaps[j]) =
                (context.backend().divide_by_gap)(column[j].centre(), &values[i], &values[j]);
            column[j] = quotient.inflate(column[j].radius().div_up(gaps[j]));
            for (l, entry) in &above[j] {
                column[*l] = column[*l].clone() + Ball::at(entry.clone()) * column[j].clone();
            }
        }
    }
    let step = Discs::from_fn(order, indices.len(), |j, c| step[(j, c)].clone());
    (Discs { real: false, ..step }, gaps)
}

impl<'a, F: Float> Equation<'a, F> {
    /// Evaluates T(0). The group must not be coupled to others.
    fn new(
        similarity: &'a Similarity<F>,
        indices: &'a [usize],
        context: &Context<F>,
    ) -> Option<Self> {
        let (order, values, above) =
            (similarity.order(), similarity.basis.values(), similarity.basis.coupling());
        let mut inside = vec![false; order];
        indices.iter().for_each(|&i| inside[i] = true);
        let is_diagonal = similarity.basis.is_diagonal();
        if !is_diagonal && (0..order).any(|j| above[j].iter().any(|(i, _)| inside[*i] != inside[j]))
        {
            return None;
        }
        let position = |(i, entry): &(usize, _)| {
            Some((indices.binary_search(i).ok()?, Ball::at(Clone::clone(entry))))
        };
        let coupling: Vec<Vec<_>> = indices
            .iter()
            .map(|&i| above[i].iter().map(position).collect())
            .collect::<Option<_>>()?;

        let quick = is_diagonal.then(|| context.divide_by_gaps(&similarity.error, indices, values));
        let (step, gaps) = quick
            .flatten()
            .unwrap_or_else(|| substitute(similarity, indices, &inside, &coupling, context));
        let y = step.magnitudes(Threads::ONE).into_vec();
        Some(Self { similarity, indices, inside, is_diagonal, coupling, gaps, step, y })
    }

    /// The radii with r_Δ replaced by zeros.
    fn outer(&self, radii: &[F::Bound]) -> Vec<F::Bound> {
        let mut outer = radii.to_vec();
        for column in outer.chunks_mut(self.inside.len()) {
            self.indices.iter().for_each(|&i| column[i] = Bound::ZERO);
        }
        outer
    }

    /// Z(r), from `sums` ≥ |E| r_V.
    fn z(&self, radii: &[F::Bound], mut sums: Vec<F::Bound>) -> Vec<F::Bound> {
        let (order, above) = (self.inside.len(), self.similarity.basis.coupling());
        for c in 0..self.indices.len() {
            let (done, column) = sums.split_at_mut(c * order);
            let of_delta: Vec<_> = self.indices.iter().map(|&i| column[i]).collect();
            let mut add = |terms: &[F::Bound], factor: F::Bound| {
                for (sum, term) in column.iter_mut().zip(&terms[..order]) {
                    *sum = sum.add_up(term.mul_up(factor));
                }
            };
            for (m, &row) in self.indices.iter().enumerate() {
                add(&radii[m * order..], radii[c * order + row].scale_up(1));
            }
            for (m, entry) in &self.coupling[c] {
                add(&done[m * order..], entry.magnitude());
            }
            let gaps = self.gaps.column(c);
            if self.is_diagonal {
                column.iter_mut().zip(gaps).for_each(|(sum, gap)| *sum = sum.div_up(*gap));
            } else {
                for j in (0..order).rev().filter(|&j| !self.inside[j]) {
                    column[j] = column[j].div_up(gaps[j]);
                    for (l, entry) in &above[j] {
                        column[*l] = column[*l].add_up(modulus_up(entry).mul_up(column[j]));
                    }
                }
            }
            // The loops are faster over all rows, but those of Δ take no part in them.
            self.indices.iter().zip(of_delta).for_each(|(&i, sum)| column[i] = sum);
        }
        sums
    }

    /// For a single pair, at least |E| r_V: the row sums of |E| times the largest radius.
    fn coarse_sums(&self, radii: &[F::Bound], row_sums: &[F::Bound]) -> Vec<F::Bound> {
        let largest = largest(&self.outer(radii));
        row_sums.iter().map(|sum| sum.mul_up(largest)).collect()
    }

    /// Whether [`Self::coarse_sums`] would add nothing visible to a single eigenpair.
    fn is_coarse_enough(&self, row_sums: &[F::Bound], unit: F::Bound) -> bool {
        let &[i] = self.indices else { return false };
        let invisible =
            modulus_up(&self.similarity.basis.values()[i]).scale_up(-INVISIBLE_IN_VALUE);
        let share = F::Bound::new(1.0 / (row_sums.len() as f64).sqrt() * INVISIBLE_IN_VECTOR);
        let (sums, share) = (self.coarse_sums(&self.y, row_sums), share.mul_up(unit));
        let radii =
            self.similarity.error.radius.as_ref().map_or(&[][..], |radius| radius.column(i));
        let fraction = F::Bound::new(INVISIBLE_IN_RADIUS);
        let is_small = |j: usize, last_digit: F::Bound| {
            (sums[j] <= last_digit) | (sums[j] <= radii[j].mul_up(fraction))
        };
        let gaps = self.gaps.column(0).iter().enumerate();
        let large = gaps.filter(|&(j, gap)| (j != i) & !is_small(j, gap.mul_up(share)));
        radii.len() == sums.len() && is_small(i, invisible.mul_up(unit)) && large.count() == 0
    }

    /// Whether one neighbour j of a single eigenvalue i is enough to defeat all radii. A search would
    /// take many trials to find that out.
    fn is_hopeless(&self) -> bool {
        let (&[i], size) = (self.indices, &self.similarity.size) else { return false };
        // No test can see a claim change with these thresholds.
        let defeats = |(j, gap): (usize, &F::Bound)| {
            let coupling = size[(i, j)].mul_up(self.y[j]).scale_up(3);
            j != i && (*gap < size[(j, j)].add_up(self.y[i].scale_up(1)) || *gap < coupling)
        };
        self.gaps.column(0).iter().enumerate().any(defeats)
    }

    /// The subspace, from a bound on its distance to T(0).
    fn conclude(mut self, distance: Vec<F::Bound>) -> Subspace<F> {
        self.step.inflate(Matrix::from_column(distance).with_rows(self.inside.len()));
        Subspace { indices: self.indices.to_vec(), unknown: self.step }
    }
}

/// Tries to prove an invariant subspace for each group of ascending indices.
pub(super) fn prove<F: Float>(
    similarity: &Similarity<F>,
    groups: &[&[usize]],
    context: &Context<F>,
) -> Vec<Option<Subspace<F>>> {
    context.observer.enter(crate::Stage::Contracting);
    let order = similarity.order();
    let threads = context.threads.for_entries(PASSES * order * groups.len());
    let row_sums = (order >= ROW_SUMS_FROM).then(|| similarity.size.row_sums());
    // Thin input rarely needs the product, so most groups finish here, alone and in O(n).
    let first = threads.map(groups.iter(), |indices| {
        let Some(equation) = Equation::new(similarity, indices, context) else {
            return (None, None);
        };
        let row_sums =
            row_sums.as_deref().filter(|sums| equation.is_coarse_enough(sums, context.unit()));
        match row_sums
            .and_then(|sums| search(&equation.y, |r| equation.z(r, equation.coarse_sums(r, sums))))
        {
            Some(distance) => (Some(equation.conclude(distance)), None),
            None => (None, Some(equation).filter(|equation| !equation.is_hopeless())),
        }
    });
    let (mut proved, open): (Vec<_>, Vec<_>) = first.into_iter().unzip();
    let open: Vec<_> = open
        .into_iter()
        .enumerate()
        .filter_map(|(index, equation)| Some((index, equation?)))
        .collect();
    let distances = search_together(similarity, &open, context);
    for ((index, equation), distance) in open.into_iter().zip(distances) {
        proved[index] = distance.map(|distance| equation.conclude(distance));
    }
    proved
}

fn search_together<F: Float>(
    similarity: &Similarity<F>,
    equations: &[(usize, Equation<'_, F>)],
    context: &Context<F>,
) -> Vec<Option<Vec<F::Bound>>> {
    let order = similarity.order();
    let ys: Vec<_> = equations.iter().map(|(_, equation)| &equation.y[..]).collect();
    search_all(&ys, |open| {
        let outer = Matrix::from_columns(
            order,
            open.iter().map(|(index, radii)| equations[*index].1.outer(radii)),
        );
        let sums = context.bound_product(&similarity.size, &outer, Spread::Sharp);
        let mut rest = sums.as_slice();
        let shares = open.iter().map(|(index, radii)| {
            let share;
            (share, rest) = rest.split_at(radii.len());
            (&equations[*index].1, radii, share)
        });
        let threads = context.threads.for_entries(sums.as_slice().len());
        threads.map(shares, |(equation, radii, sums)| equation.z(radii, sums.to_vec()))
    })
}

impl<F: Float> Subspace<F> {
    /// Encloses U_I + Δ − `shift` I, the action of U + E − `shift` I on the subspace.
    pub fn block(&self, similarity: &Similarity<F>, shift: &Ball<F>) -> Discs<F> {
        let (basis, count) = (&similarity.basis, self.indices.len());
        let mut block = Discs::from_fn(count, count, |m, c| self.unknown.get(self.indices[m], c));
        for (c, &i) in self.indices.iter().enumerate() {
            let diagonal = (c, Ball::at(basis.values()[i].clone()) - shift.clone());
            let above = basis.coupling()[i].iter().filter_map(|(l, entry)| {
                Some((self.indices.binary_search(l).ok()?, Ball::at(entry.clone())))
            });
            for (m, entry) in above.chain([diagonal]) {
                block.set(m, c, block.get(m, c) + entry);
            }
        }
        block
    }

    /// The group, and an enclosure of P [0; V], which goes with the stored columns.
    fn into_outer(self, basis: &Basis<F>) -> (Vec<usize>, Discs<F>) {
        let Self { indices, unknown: mut outer } = self;
        for c in 0..indices.len() {
            indices.iter().for_each(|&i| outer.set(i, c, Ball::zero()));
            for j in (0..outer.rows()).filter(|&j| basis.partner(j) > j) {
                let (first, second) = (outer.get(j, c), outer.get(basis.partner(j), c));
                outer.set(j, c, first.clone() + second.clone());
                outer.set(basis.partner(j), c, (first - second).times_i());
            }
        }
        (indices, outer)
    }
}

/// Encloses the basis X P [I; V] of each subspace in the original coordinates.
pub(super) fn bases<F: Float>(
    basis: &Basis<F>,
    subspaces: Vec<Subspace<F>>,
    context: &Context<F>,
) -> Vec<Matrix<Ball<F>>> {
    context.observer.enter(crate::Stage::Vectors);
    let order = basis.values().len();
    let threads = context.threads.for_entries(order * subspaces.len());
    let outer = threads.map(subspaces.into_iter(), |subspace| subspace.into_outer(basis));
    let (groups, outer): (Vec<_>, Vec<_>) = outer.into_iter().unzip();
    let corrections = context.correction(basis.vectors(), &Discs::side_by_side(order, outer));
    let mut start = 0;
    let numbered = groups.iter().map(|indices| {
        start += indices.len();
        (start - indices.len(), indices)
    });
    threads.map(numbered, |(start, indices)| {
        let column = |(c, &j): (usize, &usize)| {
            basis
                .column(j)
                .zip(corrections.column(start + c))
                .map(|(x, correction)| Ball::at(x) + correction)
        };
        Matrix::from_columns(order, indices.iter().enumerate().map(column))
    })
}
