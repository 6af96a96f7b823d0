//! The diagonal blocks of a family whose every member is block triangular after one permutation.
//!
//! **Theorem.** det(α A − β B) is then the product of the determinants of the blocks. So the
//! eigenvalues of a member are those of its blocks, each of which is a member of a smaller family.

use std::sync::OnceLock;

use super::unknowns::{Block, Unknown, Unknowns};
use crate::approximate::strong_components;
use crate::expression::{Expression, Program};
use crate::matrix::{Matrix, triangular_blocks};

impl Unknowns {
    /// The diagonal blocks, or none if there is only one.
    pub fn blocks(&self) -> &[Block] {
        self.blocks.get_or_init(|| self.find_blocks().unwrap_or_default())
    }

    /// Where some member may have an entry, in A or in B.
    fn pattern(&self) -> Matrix<bool> {
        let mut pattern = Matrix::from_fn(self.order(), self.order(), |i, j| {
            let mut entries = self.midpoints.iter().map(|midpoint| &midpoint[(i, j)]);
            entries.any(|z| z.re.sign().is_ne() || z.im.sign().is_ne())
        });
        let of_unknowns = self.all.iter().map(|unknown| unknown.place);
        for (i, j) in of_unknowns.chain(self.places.iter().map(|place| place.1)) {
            pattern[(i, j)] = true;
            pattern[(j, i)] |= self.hermitian;
        }
        pattern
    }

    fn find_blocks(&self) -> Option<Vec<Block>> {
        let pattern = self.pattern();
        let groups = strong_components(self.order(), |i, j| pattern[(i, j)]);
        if groups.len() < 2 {
            return None;
        }
        let block_of = triangular_blocks(self.order(), &groups, |i, j| pattern[(i, j)])?;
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
        let blocks = OnceLock::from(Vec::new());
        let unknowns = Self { midpoints, all, formulas, places, origins, blocks, ..*self };
        Some(Block { indices, unknowns, coordinates })
    }
}
