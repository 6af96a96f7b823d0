//! The wide tables of R and pandas, which they print in blocks of columns. Each block has a header,
//! and repeats the labels of the rows.

use std::collections::BTreeSet;

use super::labels;
use super::source::Row;

/// The blocks of a table, side by side.
pub(super) struct Joined<'a> {
    /// The rows above the first block.
    pub titles: &'a [Row<'a>],
    pub column_labels: Row<'a>,
    pub row_labels: Row<'a>,
    pub rows: Vec<Row<'a>>,
}

/// The labels of a header. pandas ends one with `\` if another block follows.
fn header<'a>(row: &'a Row<'a>) -> &'a [&'a str] {
    row.strip_suffix(&["\\"]).unwrap_or(row)
}

/// `None` unless the table ends in several blocks, whose columns all have different labels.
pub(super) fn join<'a>(table: &'a [Row<'a>]) -> Option<Joined<'a>> {
    let width = table.last()?.len();
    let height = table.iter().rev().take_while(|row| row.len() == width).count();
    let row_labels = Row::from_iter(table[table.len() - height..].iter().map(|row| row[0]));
    let is_block = |block: &&'a [Row<'a>]| {
        let width = header(&block[0]).len() + 1;
        block[1..]
            .iter()
            .zip(&row_labels)
            .all(|(row, label)| row.len() == width && row[0] == *label)
    };
    let mut blocks = Vec::from_iter(table.rchunks_exact(height + 1).take_while(is_block));
    blocks.reverse();
    let column_labels = Row::from_iter(blocks.iter().flat_map(|block| header(&block[0])).copied());
    let are_distinct = BTreeSet::from_iter(&column_labels).len() == column_labels.len();
    if blocks.len() < 2
        || !are_distinct
        || !labels::are_labels(&column_labels)
        || !labels::are_labels(&row_labels)
    {
        return None;
    }
    let row = |i: usize| blocks.iter().flat_map(|block| &block[i][1..]).copied().collect();
    Some(Joined {
        titles: &table[..table.len() - blocks.len() * (height + 1)],
        rows: (1..=height).map(row).collect(),
        column_labels,
        row_labels,
    })
}
