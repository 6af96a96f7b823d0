//! What MATLAB and Octave display: a common factor, blocks of columns, and sparse matrices.
//!
//! A display with none of these, nor a size or a type, is left to be read as a table.

use super::source::{Placed, Row, Source, entries_phrase};
use super::{cells, intlab, labels, titles};
use crate::Error;
use crate::exact::ExactMatrix;
use crate::io::read::reader::Reader;
use crate::scalar::text::{Entry, Number};

/// The words that may follow the size, as in `2×2 sparse double matrix (3 nonzeros)`.
const TYPE_WORDS: [&str; 11] = [
    "matrix", "vector", "array", "double", "single", "logical", "complex", "sparse", "interval",
    "nonzeros", "nonzero",
];

/// What the lines above the entries say.
#[derive(Default)]
struct Heading<'a> {
    /// The size, and the line that gives it.
    shape: Option<((usize, usize), &'a str)>,
    /// The number of stored entries of a sparse matrix.
    stored: Option<usize>,
    factor: Option<Number>,
    /// Whether there was a line such as `A =`.
    is_named: bool,
    is_intlab: bool,
    is_interval: bool,
}

/// The numbers of rows and columns in `2×3`.
pub(super) fn shape(text: &str) -> Option<(usize, usize)> {
    let (rows, columns) = text.split_once(['×', 'x'])?;
    rows.parse().ok().zip(columns.parse().ok())
}

/// Refuses a matrix that has not the size which its heading declares.
pub(super) fn check_declared(
    matrix: &ExactMatrix,
    shape: (usize, usize),
    heading: &str,
    source: &Source<'_>,
) -> Result<(), Error> {
    let (rows, columns) = (matrix.nrows(), matrix.ncols());
    if (rows, columns) == shape {
        return Ok(());
    }
    Err(source.refuse(heading, &format!("heads a matrix that is {rows} × {columns}")))
}

fn integers(text: &str) -> impl Iterator<Item = usize> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
}

/// The first and last column of `Columns 1 through 6`, `Columns 7 and 8:` or `Column 9`.
fn block(line: &str) -> Option<(usize, usize)> {
    let range = line.strip_prefix("Column")?.trim_end_matches(':');
    let (first, last) = match range.strip_prefix("s ") {
        Some(range) => range.split_once(" through ").or(range.split_once(" and "))?,
        None => (range.strip_prefix(' ')?, range),
    };
    first.trim().parse().ok().zip(last.trim().parse().ok())
}

/// The place and the value in `(2, 1) -> 4` or `(2,1)  4`.
fn placed(line: &str) -> Option<Placed<'_>> {
    let (place, value) = line.strip_prefix('(')?.split_once(") ")?;
    let (row, column) = place.split_once(',')?;
    let value = value.trim_start();
    let value = value.strip_prefix("->").unwrap_or(value).trim_start();
    Some((row.trim().parse().ok()?, column.trim().parse().ok()?, value))
}

impl<'a> Heading<'a> {
    /// Takes in a line, if it belongs to the heading.
    fn take(&mut self, line: &'a str) -> bool {
        if let Some((name, rest)) =
            line.split_once(['=', '⊂']).filter(|(name, _)| titles::is_name(name))
        {
            let is_heading = rest.is_empty() || self.take_size(rest.trim_start());
            self.is_named |= is_heading;
            self.is_intlab |= is_heading && name.starts_with("intval ");
            return is_heading;
        }
        if let Some(sizes) = line.strip_prefix("Compressed Column Sparse") {
            let mut sizes = integers(sizes);
            self.shape = sizes.next().zip(sizes.next()).map(|shape| (shape, line));
            self.stored = sizes.next();
            return self.stored.is_some();
        }
        if let Some(factor) = line.strip_suffix('*').filter(|_| self.factor.is_none()) {
            self.factor =
                Number::parse(factor.trim_end()).ok().filter(|factor| factor.sign().is_gt());
            return self.factor.is_some();
        }
        matches!(line, "Diagonal Matrix" | "Permutation Matrix")
            || (line.contains('×') && self.take_size(line))
    }

    /// Takes in `2×2 int32 matrix` or the like.
    fn take_size(&mut self, text: &'a str) -> bool {
        let (size, kind) = text.split_once(' ').unwrap_or((text, ""));
        let mut words = kind.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        let is_type = words
            .all(|word| TYPE_WORDS.contains(&word) || matches!(word, "int" | "uint"))
            && kind.chars().all(|c| c.is_alphanumeric() || " ()".contains(c));
        let Some(shape) = shape(size).filter(|_| is_type && self.shape.is_none()) else {
            return false;
        };
        self.shape = Some((shape, text));
        self.stored = kind.split_once('(').and_then(|(_, count)| integers(count).next());
        true
    }

    fn entry(&self, cell: &str) -> Result<Entry, Error> {
        let entry = if self.is_intlab {
            intlab::entry(cell)?
        } else if self.is_interval {
            intlab::interval_or_point(cell)?
        } else {
            Entry::parse(cell)?
        };
        Ok(match &self.factor {
            Some(factor) => entry.scale(factor),
            None => entry,
        })
    }

    fn read_sparse(
        &self,
        lines: &[&str],
        source: &Source<'_>,
        reader: &Reader,
    ) -> Result<ExactMatrix, Error> {
        let (Some((shape, line)), Some(stored)) = (self.shape, self.stored) else {
            let cause = "is an entry of a sparse matrix whose size is not shown; display full(A)";
            return Err(source.refuse(lines.first().unwrap_or(&""), cause));
        };
        let cell =
            |line| placed(line).ok_or_else(|| source.refuse(line, "is not a place and a value"));
        let cells: Vec<_> = lines.iter().copied().map(cell).collect::<Result<_, _>>()?;
        if cells.len() != stored {
            let cause = format!("declares {}, not {}", entries_phrase(stored), cells.len());
            return Err(source.refuse(line, &cause));
        }
        source.sparse(line, shape, &cells, reader, |cell| self.entry(cell))
    }
}

/// The rows, with the blocks of columns put side by side.
fn rows<'a>(
    lines: &[&'a str],
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Vec<Row<'a>>, Error> {
    let mut rows: Vec<Row<'a>> = Vec::new();
    for part in lines.chunk_by(|_, next| block(next).is_none()) {
        let range = block(part[0]);
        let body = &part[usize::from(range.is_some())..];
        if body.len() > reader.max_order {
            return Err(reader.too_large(body.len()).on_line(source.line(part[0])));
        }
        let done = rows.first().map_or(0, Vec::len);
        if range.is_some_and(|(first, _)| first != done + 1) {
            return Err(source.refuse(part[0], &format!("should start at column {}", done + 1)));
        }
        if done > 0 && body.len() != rows.len() {
            return Err(source.refuse(part[0], "has another number of rows than the first block"));
        }
        rows.resize(body.len(), Vec::new());
        for (row, line) in rows.iter_mut().zip(body) {
            row.extend(cells::row(line, source, reader)?);
            if row.is_empty() || range.is_some_and(|(_, last)| row.len() != last) {
                return Err(source.refuse(line, "does not fill the columns named above it"));
            }
        }
    }
    Ok(rows)
}

pub(super) fn read(source: &Source<'_>, reader: &Reader) -> Result<Option<ExactMatrix>, Error> {
    let mut lines = source.lines().peekable();
    let (mut heading, mut above, mut has_heading) = (Heading::default(), Vec::new(), false);
    for _ in 0..titles::MAX_HEADING {
        let Some(&line) = lines.peek() else { break };
        if heading.take(line) {
            has_heading = true;
        } else if !has_heading
            && block(line).is_none()
            && (line.starts_with(">>") || labels::is_title(line))
        {
            above.push(line);
        } else {
            break;
        }
        lines.next();
    }
    let first = lines.peek().copied().unwrap_or_default();
    heading.is_intlab |= (has_heading || above.is_empty())
        && !first.contains(',')
        && intlab::has_underscores(&source.text);
    let is_sparse = heading.stored.is_some() || placed(first).is_some();
    // Alone, `Column 1` is more likely a label.
    let has_blocks = block(first).is_some_and(|(_, last)| last > 1 || has_heading);
    let is_echoed = above.iter().any(|line| line.starts_with(">>"));
    let is_session = heading.is_named && (heading.shape.is_some() || is_echoed);
    let is_plain = !is_session && heading.factor.is_none() && !heading.is_intlab;
    if is_plain && !is_sparse && !has_blocks {
        return Ok(None);
    }
    // The input that the session echoes has the display as its result, whatever it computes.
    let skipped = titles::skip(above.into_iter().filter(|line| !line.starts_with(">>")), source)?;
    let lines: Vec<_> = lines.collect();
    if is_sparse {
        return Ok(Some(heading.read_sparse(&lines, source, reader)?.with_skipped(skipped)));
    }
    let rows = rows(&lines, source, reader)?;
    heading.is_interval = intlab::are_intervals(&rows);
    if rows.is_empty() {
        return Err(Error::syntax("the display holds no entries").on_line(1));
    }
    let matrix = source.matrix(&rows, reader, |cell| heading.entry(cell))?;
    if let Some((shape, line)) = heading.shape {
        check_declared(&matrix, shape, line, source)?;
    }
    Ok(Some(matrix.with_skipped(skipped)))
}
