//! Matrices as text, for families that are written entry by entry.

use radiipol::Family;
use radiipol::io::{ExactMatrix, Reader};

use super::Random;

/// Rows of integers.
pub type Integers = Vec<Vec<i64>>;

pub fn written(
    rows: usize,
    columns: usize,
    mut entry: impl FnMut(usize, usize) -> String,
) -> String {
    let mut row = |i| Vec::from_iter((0..columns).map(|j| entry(i, j))).join(", ");
    format!("[{}]", Vec::from_iter((0..rows).map(&mut row)).join(";\n"))
}

pub fn exact(text: &str) -> ExactMatrix {
    Reader::new().square(false).read_bytes(text.as_bytes()).unwrap()
}

pub fn family(text: &str) -> Family {
    exact(text).into()
}

/// A product of shears, whose determinant is 1.
pub fn unimodular(order: usize, random: &mut Random) -> Integers {
    let mut rows =
        Vec::from_iter((0..order).map(|i| Vec::from_iter((0..order).map(|j| i64::from(i == j)))));
    for _ in 0..2 * order {
        let (i, j, factor) = (random.index(order), random.index(order), random.integer(-1, 1));
        for k in (0..order).filter(|_| i != j) {
            rows[i][k] += factor * rows[j][k];
        }
    }
    rows
}

/// P C Q, for the C with these entries.
pub fn between(p: &Integers, core: &[(usize, usize, String)], q: &Integers) -> String {
    written(p.len(), q.len(), |i, j| {
        let terms = core
            .iter()
            .map(|(k, l, entry)| (p[i][*k] * q[*l][j], entry))
            .filter(|term| term.0 != 0);
        terms.fold("0".into(), |sum, (factor, entry)| format!("{sum} + ({factor})*({entry})"))
    })
}
