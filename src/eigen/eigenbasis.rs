//! The contraction argument in the eigenbasis, for all eigenvalues together in O(n³).
//!
//! Take a group I of k indices, and let J be the rest. The columns of [I; Y] span an invariant
//! subspace of T + E, which acts on it as T_I + Δ, exactly when
//!
//! ```text
//! Δ − E_II − E_IJ Y = 0,          L(Y) + E_JI + E_JJ Y − Y Δ = 0,          L(Y) = T_J Y − Y T_I.
//! ```
//!
//! Apply the contraction theorem at Y = 0, Δ = 0 with R = diag(I, L⁻¹). As T is triangular, L⁻¹ is
//! a back substitution, which for k = 1 and a diagonal T divides row j by λⱼ − λᵢ. Then
//!
//! ```text
//! T(0) = (E_II, −L⁻¹ E_JI),       Z(r) = (|E_IJ| r_Y, |L⁻¹| (|E_JJ| r_Y + 2 r_Y r_Δ)).
//! ```
//!
//! The unknown is stored as one n × k matrix, with Δ in the rows of I and Y in the others, so the
//! terms |E| r_Y of all groups are one non-negative matrix product.

use num_traits::Zero;

use super::similarity::Similarity;
use crate::contraction::{search, search_all};
use crate::matrix::{Discs, Engine, Matrix, Spread};
use crate::scalar::{Ball, Bound, Float, RigorousScalar, modulus_up};

/// Below this order, the exact product |E| r costs no more than deciding to avoid it.
const ROW_SUMS_FROM: usize = 16;

/// A proved invariant subspace of T + E, for every E.
pub(super) struct Subspace<F: Float> {
    /// The group I, ascending.
    pub members: Vec<usize>,
    /// Encloses Δ and Y.
    pub unknown: Matrix<Ball<F>>,
}

/// The equation of one group.
struct Equation<'a, F: Float> {
    similarity: &'a Similarity<F>,
    members: &'a [usize],
    inside: Vec<bool>,
    /// The entries of N within the group: for each of its columns, positions in it and values.
    coupling: Vec<Vec<(usize, Ball<F>)>>,
    /// At most |λⱼ − λᵢ|.
    gaps: Matrix<F::Bound>,
    /// Encloses T(0).
    step: Matrix<Ball<F>>,
    /// Y.
    y: Vec<F::Bound>,
}

impl<'a, F: Float> Equation<'a, F> {
    /// Evaluates T(0), dividing in the arithmetic of `S`. The group must not be coupled to others.
    fn new<S: RigorousScalar<Float = F, Bound = F::Bound>>(
        similarity: &'a Similarity<F>,
        members: &'a [usize],
    ) -> Option<Self> {
        let (order, values, above) =
            (similarity.order(), similarity.basis.values(), similarity.basis.coupling());
        let mut inside = vec![false; order];
        members.iter().for_each(|&i| inside[i] = true);
        if (0..order).any(|j| above[j].iter().any(|(i, _)| inside[*i] != inside[j])) {
            return None;
        }
        let position = |(i, entry): &(usize, _)| {
            Some((members.binary_search(i).ok()?, Ball::at(Clone::clone(entry))))
        };
        let coupling: Vec<Vec<_>> = members
            .iter()
            .map(|&i| above[i].iter().map(position).collect())
            .collect::<Option<_>>()?;

        let mut gaps = Matrix::zero_bounds(order, members.len());
        let mut step =
            Matrix::from_fn(order, members.len(), |j, c| similarity.error.get(j, members[c]));
        for (c, &i) in members.iter().enumerate() {
            // (λᵢ − λⱼ) Yⱼᵢ = Eⱼᵢ + (N Y)ⱼᵢ − (Y N)ⱼᵢ, for ascending i and descending j.
            let own = S::point(values[i].clone());
            for j in (0..order).rev().filter(|&j| !inside[j]) {
                let earlier =
                    coupling[c].iter().map(|(m, entry)| step[(j, *m)].clone() * entry.clone());
                let right_side = earlier.fold(step[(j, c)].clone(), |sum, term| sum - term);
                let gap = own.clone() - S::point(values[j].clone());
                gaps[(j, c)] = gap.mignitude();
                // The radius is divided apart, because a rectangle would widen it on the way.
                let quotient = (S::point(right_side.centre().clone()) / gap).to_ball();
                step[(j, c)] = quotient.inflate(right_side.radius().div_up(gaps[(j, c)]));
                for (l, entry) in &above[j] {
                    step[(*l, c)] =
                        step[(*l, c)].clone() + Ball::at(entry.clone()) * step[(j, c)].clone();
                }
            }
        }
        let y = step.as_slice().iter().map(Ball::reach).collect();
        Some(Self { similarity, members, inside, coupling, gaps, step, y })
    }

    /// The radii with r_Δ replaced by zeros.
    fn outer<'r>(&'r self, radii: &'r [F::Bound]) -> impl Iterator<Item = F::Bound> + 'r {
        radii
            .iter()
            .zip(self.inside.iter().cycle())
            .map(|(radius, inside)| if *inside { Bound::ZERO } else { *radius })
    }

    /// Z(r), from `sums` ≥ |E| r_Y.
    fn z(&self, radii: &[F::Bound], mut sums: Vec<F::Bound>) -> Vec<F::Bound> {
        let (order, above) = (self.inside.len(), self.similarity.basis.coupling());
        for c in 0..self.members.len() {
            let (done, column) = sums.split_at_mut(c * order);
            let mut add = |terms: &[F::Bound], factor: F::Bound| {
                for ((sum, term), inside) in
                    column.iter_mut().zip(&terms[..order]).zip(&self.inside)
                {
                    *sum = if *inside { *sum } else { sum.add_up(term.mul_up(factor)) };
                }
            };
            for (m, &row) in self.members.iter().enumerate() {
                add(&radii[m * order..], radii[c * order + row].scale_up(1));
            }
            for (m, entry) in &self.coupling[c] {
                add(&done[m * order..], entry.reach());
            }
            for j in (0..order).rev().filter(|&j| !self.inside[j]) {
                column[j] = column[j].div_up(self.gaps[(j, c)]);
                for (l, entry) in &above[j] {
                    column[*l] = column[*l].add_up(modulus_up(entry).mul_up(column[j]));
                }
            }
        }
        sums
    }

    /// At least |E| r_Y, as the row sums of |E| times the largest radius of each column.
    fn coarse_sums(&self, radii: &[F::Bound], row_sums: &[F::Bound]) -> Vec<F::Bound> {
        let largest =
            radii.chunks(row_sums.len()).map(|column| F::Bound::largest(self.outer(column)));
        largest.flat_map(|largest| row_sums.iter().map(move |sum| sum.mul_up(largest))).collect()
    }

    /// Whether [`Self::coarse_sums`] would add nothing visible to a single eigenpair.
    fn is_coarse_enough(&self, row_sums: &[F::Bound], unit: F::Bound) -> bool {
        let &[i] = self.members else { return false };
        let own = modulus_up(&self.similarity.basis.values()[i]).scale_up(-6);
        let share = F::Bound::new(1.0 / (row_sums.len() as f64).sqrt() / 16.0);
        self.coarse_sums(&self.y, row_sums).into_iter().enumerate().all(|(j, sum)| {
            let last_digit =
                unit.mul_up(if j == i { own } else { self.gaps[(j, 0)].mul_up(share) });
            sum <= last_digit.larger(self.similarity.error.radius_at(j, i).scale_up(-10))
        })
    }

    /// The subspace, from a bound on its distance to T(0).
    fn conclude(mut self, distance: &[F::Bound]) -> Subspace<F> {
        for (entry, extra) in self.step.as_mut_slice().iter_mut().zip(distance) {
            *entry = entry.inflate(*extra);
        }
        Subspace { members: self.members.to_vec(), unknown: self.step }
    }
}

/// Tries to prove an invariant subspace for each group of ascending indices.
pub(super) fn prove<S: RigorousScalar>(
    similarity: &Similarity<S::Float>,
    groups: &[&[usize]],
    engine: &Engine<S::Float>,
) -> Vec<Option<Subspace<S::Float>>> {
    let order = similarity.order();
    let threads = engine.threads.for_entries(8 * order * groups.len());
    let row_sums = (order >= ROW_SUMS_FROM).then(|| similarity.size.row_sums());
    // Thin input rarely needs the product, so most groups finish here, alone and in O(n).
    let first = threads.map(groups.iter(), |members| {
        let Some(equation) = Equation::new::<S>(similarity, members) else { return (None, None) };
        let row_sums =
            row_sums.as_deref().filter(|sums| equation.is_coarse_enough(sums, engine.unit()));
        match row_sums
            .and_then(|sums| search(&equation.y, |r| equation.z(r, equation.coarse_sums(r, sums))))
        {
            Some(distance) => (Some(equation.conclude(&distance)), None),
            None => (None, Some(equation)),
        }
    });
    let (mut proved, open): (Vec<_>, Vec<_>) = first.into_iter().unzip();
    let open: Vec<_> = open
        .into_iter()
        .enumerate()
        .filter_map(|(index, equation)| Some((index, equation?)))
        .collect();
    let distances = search_together(similarity, &open, engine);
    for ((index, equation), distance) in open.into_iter().zip(distances) {
        proved[index] = distance.map(|distance| equation.conclude(&distance));
    }
    proved
}

fn search_together<F: Float>(
    similarity: &Similarity<F>,
    equations: &[(usize, Equation<'_, F>)],
    engine: &Engine<F>,
) -> Vec<Option<Vec<F::Bound>>> {
    let order = similarity.order();
    let ys: Vec<_> = equations.iter().map(|(_, equation)| &equation.y[..]).collect();
    search_all(&ys, |open| {
        let mut outer =
            Matrix::zero_bounds(order, open.iter().map(|(_, radii)| radii.len() / order).sum());
        let all = open.iter().flat_map(|(index, radii)| equations[*index].1.outer(radii));
        outer.as_mut_slice().iter_mut().zip(all).for_each(|(slot, radius)| *slot = radius);
        let sums = engine.bound_product(&similarity.size, &outer, Spread::Sharp);
        let mut rest = sums.as_slice();
        let shares = open.iter().map(|(index, radii)| {
            let own;
            (own, rest) = rest.split_at(radii.len());
            (&equations[*index].1, radii, own)
        });
        let threads = engine.threads.for_entries(sums.as_slice().len());
        threads.map(shares, |(equation, radii, sums)| equation.z(radii, sums.to_vec()))
    })
}

impl<F: Float> Subspace<F> {
    /// Encloses T_I + Δ − `shift` I, the action of T + E − `shift` I on the subspace.
    pub fn block(&self, similarity: &Similarity<F>, shift: &Ball<F>) -> Discs<F> {
        let (basis, count) = (&similarity.basis, self.members.len());
        let mut block =
            Discs::from_fn(count, count, |m, c| self.unknown[(self.members[m], c)].clone());
        for (c, &i) in self.members.iter().enumerate() {
            let diagonal = (c, Ball::at(basis.values()[i].clone()) - shift.clone());
            let above = basis.coupling()[i].iter().filter_map(|(l, entry)| {
                Some((self.members.binary_search(l).ok()?, Ball::at(entry.clone())))
            });
            for (m, entry) in above.chain([diagonal]) {
                block.set(m, c, block.get(m, c) + entry);
            }
        }
        block
    }

    /// Column `c` of Y, with zeros in the rows of the group.
    fn y(&self, j: usize, c: usize) -> Ball<F> {
        if self.members.binary_search(&j).is_ok() {
            Ball::zero()
        } else {
            self.unknown[(j, c)].clone()
        }
    }
}

/// Encloses the basis X P [I; Y] of each subspace in the original coordinates.
pub(super) fn bases<F: Float>(
    basis: &super::Basis<F>,
    subspaces: Vec<Subspace<F>>,
    engine: &Engine<F>,
) -> Vec<Matrix<Ball<F>>> {
    let order = basis.values().len();
    let columns: Vec<_> =
        subspaces.iter().flat_map(|own| (0..own.members.len()).map(move |c| (own, c))).collect();
    let is_complex =
        |own: &Subspace<F>| own.unknown.as_slice().iter().any(|entry| !entry.centre().im.is_zero());
    let complex = basis.has_pairs() || subspaces.iter().any(is_complex);
    let py = Discs::from_columns((order, columns.len()), complex, engine.threads, |column| {
        let (own, c) = columns[column];
        (0..order).map(move |j| match basis.partner(j) {
            other if other > j => own.y(j, c) + own.y(other, c),
            other if other < j => (own.y(other, c) - own.y(j, c)).times_i(),
            _ => own.y(j, c),
        })
    });
    let mut start = 0;
    let groups: Vec<_> = subspaces.into_iter().map(|own| own.members).collect();
    let corrections = engine.product(basis.vectors(), &py, Spread::Sharp);
    drop(py);
    let groups = groups.iter().map(|members| {
        start += members.len();
        (members, start - members.len())
    });
    engine.threads.for_entries(order * corrections.columns()).map(groups, |(members, start)| {
        Matrix::from_fn(order, members.len(), |i, c| {
            Ball::at(basis.entry(i, members[c])) + corrections.get(i, start + c)
        })
    })
}
