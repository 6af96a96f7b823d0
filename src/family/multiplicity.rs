//! Eigenvalues that are 0 or ∞ in every member, whatever its radii are.
//!
//! **Theorem.** Let (P, Q) be (A, B) for the eigenvalue 0, and (B, A) for ∞. A regular member has that
//! eigenvalue as often as z divides det(P − z Q). That is at least as often as the pattern of zeros forces,
//! and at least the dimension of the chains P x₀ = 0, P x₁ = Q x₀, … that all members share.

use std::collections::BTreeMap;

use super::determinant::{Atoms, Entries, Expansion};
use super::form::BoxEncloser;
use super::unknowns::Unknowns;
use crate::approximate::prices;
use crate::exact::{Span, SparseVector};
use crate::expression::Polynomial;
use crate::matrix::{Context, Options};
use crate::scalar::{Ball, Precision};
use crate::solve::is_invertible;

/// The modular multiplications for the chains on one side: about a second.
const CHAIN_WORK: u64 = 600_000_000;
/// The longest chain that is looked for, and the largest order.
const LONGEST_CHAIN: usize = 8;
const CHAINS_UP_TO: usize = 1000;

/// The equations of the right chains with so many vectors, or of the left ones. There is one for each
/// vector, row and monomial.
fn chain_equations(
    entries: &Entries,
    p: usize,
    order: usize,
    length: usize,
    is_left: bool,
) -> Option<Span> {
    let mut equations: BTreeMap<_, SparseVector> = BTreeMap::new();
    for (&(matrix, (i, j)), entry) in entries {
        let (row, column) = if is_left { (j, i) } else { (i, j) };
        // The sign of Q does not matter: it changes that of every other vector.
        let lag = usize::from(matrix != p);
        for (monomial, value) in entry.terms() {
            for level in lag..length {
                let term = ((level - lag) * order + column, value.clone());
                equations.entry((level, row, monomial)).or_default().push(term);
            }
        }
    }
    Span::new(&Vec::from_iter(equations.into_values()), length * order)
}

/// The dimension of the shared chains on one side, if it is above what is `known`.
fn by_chains(
    entries: &Entries,
    p: usize,
    order: usize,
    is_left: bool,
    known: usize,
) -> Option<usize> {
    let (mut work, mut longest, mut likely) = (CHAIN_WORK, None, 0);
    for length in 1..=LONGEST_CHAIN {
        let equations = chain_equations(entries, p, order, length, is_left)?;
        match equations.least_rank(&mut work).map(|rank| length * order - rank) {
            Some(dimension) if dimension > likely => {
                (longest, likely) = (Some((equations, length)), dimension)
            }
            _ => break,
        }
    }
    let (equations, length) = longest.filter(|_| likely > known)?;
    Some(length * order - equations.rank(CHAIN_WORK)?)
}

impl Unknowns {
    /// Every regular member has the eigenvalue 0 at least this often.
    pub fn zeros(&self) -> usize {
        *self.identities.zeros.get_or_init(|| self.multiplicity(0, Self::zeros))
    }

    /// Every regular member has at least this many infinite eigenvalues.
    pub fn infinite(&self) -> usize {
        let find = || if self.is_pencil() { self.multiplicity(1, Self::infinite) } else { 0 };
        *self.identities.infinite.get_or_init(find)
    }

    /// P is the matrix with the number `p`.
    fn multiplicity(&self, p: usize, of_block: fn(&Self) -> usize) -> usize {
        if !self.blocks().is_empty() {
            return self.blocks().iter().map(|block| of_block(&block.unknowns)).sum();
        }
        if self.order() == 0 || self.is_invertible_at_midpoint(p) {
            return 0;
        }
        if let Some(count) = self.by_determinant(p) {
            return count;
        }
        let mut count = self.by_pattern(p);
        let expand = || Expansion::new(self, Atoms::Functions).entries();
        if let Some(entries) = (self.order() <= CHAINS_UP_TO).then(expand).flatten() {
            for is_left in [false, true] {
                count =
                    count.max(by_chains(&entries, p, self.order(), is_left, count).unwrap_or(0));
            }
        }
        // Only a singular pencil has more.
        count.min(self.order())
    }

    /// It only saves the work of the tests below.
    fn is_invertible_at_midpoint(&self, p: usize) -> bool {
        let context = Context::new::<Ball>(&Options::new().threads(1), Precision::BINARY64);
        let encloser = BoxEncloser::<f64>::new(self, Precision::BINARY64).ok();
        let form = encloser.and_then(|all| all.enclose(1.0, &vec![(0.0, 0.0); self.count()]).ok());
        let matrix = form.and_then(|form| if p == 0 { Some(form.a) } else { form.b });
        matrix.is_some_and(|matrix| is_invertible(&matrix.centre, &context))
    }

    fn by_determinant(&self, p: usize) -> Option<usize> {
        // For one rational matrix, the chains are quicker.
        if self.count() == 0 && self.places.is_empty() {
            return None;
        }
        let mut coefficients = Expansion::new(self, Atoms::Functions).coefficients()?;
        if p == 1 {
            coefficients.reverse();
        }
        coefficients.iter().position(|coefficient| !Polynomial::is_zero(coefficient))
    }

    /// Each product in the determinant takes one entry from every row and column. If an entry without
    /// a P weighs −1, z divides the product as often as its weight is below 0.
    fn by_pattern(&self, p: usize) -> usize {
        let (order, patterns) = (self.order(), self.patterns());
        let has_entry =
            |matrix: usize, i, j| patterns.get(matrix).map_or(i == j, |all| all[(i, j)]);
        let weight = |i, j| match (has_entry(p, i, j), has_entry(1 - p, i, j)) {
            (true, _) => 0,
            (false, true) => -1,
            (false, false) => -1 - order as i64,
        };
        let [rows, columns] = prices(order, weight);
        let are_bounds =
            (0..order).all(|i| (0..order).all(|j| rows[i] + columns[j] >= weight(i, j)));
        let sum: i64 = (0..order).map(|k| rows[k] + columns[k]).sum();
        usize::try_from(-sum).ok().filter(|count| are_bounds && *count <= order).unwrap_or(0)
    }
}
