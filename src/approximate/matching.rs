//! The heaviest matching of rows with columns, by the Hungarian method.

/// A price for each row and each column. The two of an entry add up to at least its `weight`, and the
/// sum of all is the weight of the heaviest matching.
pub(crate) fn prices(order: usize, weight: impl Fn(usize, usize) -> i64) -> [Vec<i64>; 2] {
    let heaviest = |i| (0..order).map(|j| weight(i, j)).max().unwrap_or(0);
    let (mut rows, mut columns) = (Vec::from_iter((0..order).map(heaviest)), vec![0; order]);
    // The row that is matched with each column. One more column holds the row that is being added.
    let mut owner = vec![None; order + 1];
    for new in 0..order {
        owner[order] = Some(new);
        let (mut slack, mut previous) = (vec![i64::MAX; order], vec![order; order]);
        let (mut is_reached, mut column) = (vec![false; order + 1], order);
        while let Some(row) = owner[column] {
            is_reached[column] = true;
            let open = || (0..order).filter(|&j| !is_reached[j]);
            for j in open() {
                let excess = rows[row] + columns[j] - weight(row, j);
                if excess < slack[j] {
                    (slack[j], previous[j]) = (excess, column);
                }
            }
            let Some(next) = open().min_by_key(|&j| (slack[j], owner[j].is_some())) else { break };
            let step = slack[next];
            rows[new] -= step;
            for j in 0..order {
                match owner[j].filter(|_| is_reached[j]) {
                    Some(i) => (rows[i], columns[j]) = (rows[i] - step, columns[j] + step),
                    None => slack[j] -= step,
                }
            }
            column = next;
        }
        while column != order {
            (owner[column], column) = (owner[previous[column]], previous[column]);
        }
    }
    [rows, columns]
}
