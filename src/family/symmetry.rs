//! Families whose every spectrum is its own mirror image in the imaginary axis.
//!
//! **Theorem.** That is so if the determinant at −z̄ is a fixed multiple of the conjugate of the
//! determinant at z. Each test here shows this for all members, whatever their radii are.

use super::description::Equation;
use super::determinant::{Atoms, Expansion};
use super::unknowns::Unknowns;
use crate::matrix::Groups;

impl Unknowns {
    /// Whether every regular member has −λ̄ as often as the eigenvalue λ.
    pub fn is_mirrored(&self) -> bool {
        *self.identities.is_mirrored.get_or_init(|| {
            let (blocks, written) = (self.blocks(), self.as_written());
            let square = if written.equation == Equation::Polynomial { written } else { self };
            (self.real && self.has_alternating_signs())
                || (!blocks.is_empty() && blocks.iter().all(|block| block.unknowns.is_mirrored()))
                || square.is_self_adjoint_on_axis() == Some(true)
                || self.has_mirrored_determinant() == Some(true)
        })
    }

    /// Whether some signs on the rows and columns turn A into −A and keep B, as they do without damping.
    fn has_alternating_signs(&self) -> bool {
        let (order, patterns) = (self.order(), self.patterns());
        // Index 2 k says that row k has a plus, and 2 k + 1 a minus. The columns follow.
        let mut equivalent = Groups::singletons(4 * order);
        for (i, j) in (0..order).flat_map(|i| (0..order).map(move |j| (i, j))) {
            let in_b = patterns.get(1).map_or(i == j, |b| b[(i, j)]);
            for (is_present, flip) in [(patterns[0][(i, j)], 1), (in_b, 0)] {
                for sign in (0..2).filter(|_| is_present) {
                    equivalent.join(2 * i + sign, 2 * (order + j) + (sign ^ flip));
                }
            }
        }
        (0..2 * order).all(|k| !equivalent.together(2 * k, 2 * k + 1))
    }

    /// Whether the matrices are Hermitian and skew-Hermitian by turns: as they stand, or after
    /// multiplying by J = [0 I; −I 0], as for a Hamiltonian matrix.
    fn is_self_adjoint_on_axis(&self) -> Option<bool> {
        let (mut expansion, order) = (Expansion::new(self, Atoms::Functions), self.order());
        let entries = expansion.entries()?;
        // Row i moves by `shift`, and changes its sign if it is one of the first `shift`.
        let alternates = |shift: usize, skew: usize| {
            entries.iter().all(|(&(matrix, (i, j)), entry)| {
                let (row, column) = ((j + shift) % order, (i + shift) % order);
                let is_negated = (matrix % 2 == skew) ^ (i < shift) ^ (row < shift);
                entries
                    .get(&(matrix, (row, column)))
                    .is_some_and(|mirror| entry.is_conjugate_of(mirror, is_negated))
            })
        };
        let mut shifts = [0, order / 2].into_iter().filter(|shift| *shift == 0 || order % 2 == 0);
        Some(
            shifts.any(|shift| alternates(shift, 0) || alternates(shift, 1))
                && entries.values().all(|entry| expansion.has_real_variables(entry)),
        )
    }

    /// Whether the coefficients of the determinant are real and imaginary by turns.
    fn has_mirrored_determinant(&self) -> Option<bool> {
        let mut expansion = Expansion::new(self, Atoms::Functions);
        let coefficients = expansion.coefficients()?;
        let alternate = |imaginary: usize| {
            (0..).zip(&coefficients).all(|(k, term)| term.is_conjugate_of(term, k % 2 == imaginary))
        };
        Some(
            (alternate(0) || alternate(1))
                && coefficients.iter().all(|term| expansion.has_real_variables(term)),
        )
    }
}
