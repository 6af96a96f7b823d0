//! The diagonal blocks of a family whose every member is block triangular after one permutation.
//!
//! **Theorem.** det(α A − β B) is then the product of the determinants of the blocks. So the
//! eigenvalues of a member are those of its blocks, each of which is a member of a smaller family.

use std::sync::OnceLock;

use num_complex::Complex;

use super::unknowns::{Block, Identities, Unknown, Unknowns};
use crate::approximate::strong_components;
use crate::expression::{Expression, Program};
use crate::matrix::{Matrix, triangular_blocks};
use crate::scalar::text::Number;

impl Unknowns {
    /// The diagonal blocks, or none if there is only one.
    pub fn blocks(&self) -> &[Block] {
        self.blocks.get_or_init(|| self.find_blocks().unwrap_or_default())
    }

    /// Where some member may have an entry, for each matrix.
    pub(super) fn patterns(&self) -> Vec<Matrix<bool>> {
        let of_midpoint = |midpoint: &Matrix<Complex<Number>>| {
            midpoint.map(|z| z.re.sign().is_ne() || z.im.sign().is_ne())
        };
        let mut patterns = Vec::from_iter(self.midpoints.iter().map(of_midpoint));
        let of_unknowns = self.all.iter().map(|unknown| (unknown.matrix, unknown.place));
        for (matrix, (i, j)) in of_unknowns.chain(self.places.iter().copied()) {
            patterns[matrix][(i, j)] = true;
            patterns[matrix][(j, i)] |= self.hermitian;
        }
        patterns
    }

    fn find_blocks(&self) -> Option<Vec<Block>> {
        let patterns = self.patterns();
        let has_entry = |i, j| patterns.iter().any(|pattern| pattern[(i, j)]);
        let groups = strong_components(self.order(), has_entry);
        if groups.len() < 2 {
            return None;
        }
        let block_of = triangular_blocks(self.order(), &groups, has_entry)?;
        // The numbers of the unknowns and of the formulas in the rows of each block.
        let mut in_rows = vec![[Vec::new(), Vec::new()]; groups.len()];
        for (k, unknown) in self.all.iter().enumerate() {
            in_rows[block_of[unknown.place.0]][0].push(k);
        }
        for (k, (_, (row, _))) in self.places.iter().enumerate() {
            in_rows[block_of[*row]][1].push(k);
        }
        let expressions = self.formulas.expressions();
        groups
            .into_iter()
            .zip(in_rows)
            .map(|(indices, in_rows)| self.block(indices, in_rows, &expressions))
            .collect()
    }

    /// A principal block of a real or a Hermitian matrix is one too.
    fn block(
        &self,
        indices: Vec<usize>,
        [of_unknowns, of_formulas]: [Vec<usize>; 2],
        expressions: &[Expression],
    ) -> Option<Block> {
        let mut position = vec![None; self.order()];
        indices.iter().enumerate().for_each(|(k, &i)| position[i] = Some(k));
        let within = |(i, j): (usize, usize)| position[i].zip(position[j]);

        let (mut all, mut coordinates) = (Vec::new(), Vec::new());
        for k in of_unknowns {
            if let Some(place) = within(self.all[k].place) {
                all.push(Unknown { place, ..self.all[k].clone() });
                coordinates.push(k);
            }
        }
        let (mut formulas, mut places, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        for k in of_formulas {
            let (matrix, place) = self.places[k];
            if let Some(place) = within(place) {
                formulas.push((&expressions[k], matrix));
                places.push((matrix, place));
                origins.push(self.origins[k]);
            }
        }
        let formulas = Program::new(formulas).ok()?;
        for (name, _) in &formulas.parameters {
            let number = self.formulas.parameters.iter().position(|whole| whole.0 == *name)?;
            coordinates.push(self.all.len() + number);
        }

        let part = |whole: &Matrix<_>| {
            Matrix::from_fn(indices.len(), indices.len(), |i, j| {
                Clone::clone(&whole[(indices[i], indices[j])])
            })
        };
        let midpoints = self.midpoints.iter().map(part).collect();
        let (blocks, identities) = (OnceLock::from(Vec::new()), Identities::default());
        let unknowns = Self {
            midpoints,
            all,
            formulas,
            places,
            origins,
            blocks,
            identities,
            coefficients: None,
            ..*self
        };
        Some(Block { indices, unknowns, coordinates })
    }
}
