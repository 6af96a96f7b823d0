//! Octave's `save -text`: named variables, whose types and sizes stand in comments.

use super::source::{Placed, Source, entries_phrase};
use super::titles::MAX_HEADING;
use crate::Error;
use crate::exact::ExactMatrix;
use crate::io::read::reader::Reader;
use crate::io::read::variables::{self, Variable as Choice};
use crate::matrix::Matrix;
use crate::scalar::text::{Entry, quote};

/// One variable of the file.
struct Variable<'a> {
    name: &'a str,
    /// The comments such as `# rows: 2`.
    keys: Vec<(&'a str, &'a str)>,
    /// The other lines.
    data: Vec<&'a str>,
}

/// The key and the value of a line such as `# rows: 2`.
fn key(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.strip_prefix(['#', '%'])?.split_once(':')?;
    Some((key.trim(), value.trim()))
}

/// A real number, or a complex one as `(re,im)`.
fn entry(cell: &str) -> Result<Entry, Error> {
    let pair = cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')')?.split_once(','));
    let Some((re, im)) = pair else { return Entry::parse(cell) };
    Entry::from_parts(Entry::parse(re)?, Entry::parse(im)?)
        .ok_or_else(|| Error::syntax(format!("{} is not a number", quote(cell))))
}

impl<'a> Variable<'a> {
    fn get(&self, name: &str) -> Option<&'a str> {
        self.keys.iter().find(|(key, _)| *key == name).map(|(_, value)| *value)
    }

    fn count(&self, name: &str) -> Option<usize> {
        self.get(name)?.parse().ok()
    }

    fn kind(&self) -> &'a str {
        self.get("type").unwrap_or_default().trim_start_matches("global ")
    }

    fn is_numeric(&self) -> bool {
        let kind = self.kind();
        kind == "bool"
            || kind.ends_with("scalar")
            || (kind.ends_with("matrix") && !kind.starts_with("null"))
    }

    /// The rows and columns. After `# ndims`, they are the first line of data.
    fn shape(&self) -> Option<(usize, usize)> {
        if let Some(axes) = self.count("ndims") {
            let (rows, columns) = self.data.first().filter(|_| axes == 2)?.split_once(' ')?;
            return rows.parse().ok().zip(columns.trim().parse().ok());
        }
        match self.kind() {
            "permutation matrix" => self.count("size").map(|order| (order, order)),
            kind if kind == "bool" || kind.ends_with("scalar") => Some((1, 1)),
            _ => self.count("rows").zip(self.count("columns")),
        }
    }

    /// How many of the variables that follow are elements or fields of this one.
    fn children(&self) -> usize {
        match self.kind() {
            "cell" => {
                self.shape().map_or(usize::MAX, |(rows, columns)| rows.saturating_mul(columns))
            }
            kind if kind.ends_with("string") => 0,
            _ => self.count("length").unwrap_or(0),
        }
    }

    /// The stored entries with their places, and how many the heading promises.
    fn cells(
        &self,
        (rows, columns): (usize, usize),
        source: &Source<'_>,
    ) -> Result<(Vec<Placed<'a>>, usize), Error> {
        let index =
            |word: &str| word.parse::<usize>().map_err(|_| source.refuse(word, "is not an index"));
        let by_columns = self.get("ndims").is_some();
        let lines = &self.data[usize::from(by_columns)..];
        let words = lines.iter().flat_map(|line| line.split_whitespace()).zip(0..);
        let kind = self.kind();
        if kind.starts_with("sparse") {
            let triple = |line: &&'a str| match Vec::from_iter(line.split_whitespace())[..] {
                [row, column, value] => Ok((index(row)?, index(column)?, value)),
                _ => Err(source.refuse(line, "is not a row, a column and a value")),
            };
            let cells = lines.iter().map(triple).collect::<Result<_, _>>()?;
            return Ok((cells, self.count("nnz").unwrap_or(0)));
        }
        if kind == "permutation matrix" {
            let is_row = self.get("orient") == Some("r");
            let one = |(word, k): (&'a str, usize)| {
                index(word)
                    .map(|other| if is_row { (k + 1, other, word) } else { (other, k + 1, word) })
            };
            return Ok((words.map(one).collect::<Result<_, _>>()?, rows));
        }
        if kind.ends_with("diagonal matrix") {
            return Ok((words.map(|(word, k)| (k + 1, k + 1, word)).collect(), rows.min(columns)));
        }
        let place = |(word, k): (&'a str, usize)| {
            if by_columns {
                (k % rows + 1, k / rows + 1, word)
            } else {
                (k / columns + 1, k % columns + 1, word)
            }
        };
        Ok((words.map(place).collect(), rows * columns))
    }

    fn read(&self, source: &Source<'_>, reader: &Reader) -> Result<ExactMatrix, Error> {
        if !self.is_numeric() {
            return Err(source.refuse(
                self.name,
                &format!("is not a numeric matrix: its type is {}", quote(self.kind())),
            ));
        }
        let Some(shape) = self.shape().filter(|&(rows, columns)| rows > 0 && columns > 0) else {
            return Err(source.refuse(self.name, "is not a matrix with two axes and some entries"));
        };
        reader
            .check_shape(shape.0, shape.1)
            .map_err(|error| error.on_line(source.line(self.name)))?;
        let (cells, promised) = self.cells(shape, source)?;
        if cells.len() != promised {
            let cause =
                format!("should have {}, and has {}", entries_phrase(promised), cells.len());
            return Err(source.refuse(self.name, &cause));
        }
        let parse =
            if self.kind() == "permutation matrix" { |_: &str| Entry::parse("1") } else { entry };
        source.sparse(self.name, shape, &cells, reader, parse)
    }
}

/// The variables of the file in order, each with the elements and the fields that follow it.
fn variables<'a>(source: &'a Source<'_>) -> Result<Vec<Variable<'a>>, Error> {
    let mut all: Vec<Variable<'a>> = Vec::new();
    let mut lines = source.lines().peekable();
    while let Some(line) = lines.next() {
        // Otherwise it is the text of a string.
        let has_type = matches!(lines.peek().and_then(|next| key(next)), Some(("type", _)));
        match (key(line), all.last_mut()) {
            (Some(("name", name)), _) if has_type => {
                all.push(Variable { name, keys: Vec::new(), data: Vec::new() })
            }
            (Some(key), Some(variable)) => variable.keys.push(key),
            _ if line.starts_with(['#', '%']) => {}
            (_, Some(variable)) => variable.data.push(line),
            (_, None) => return Err(source.refuse(line, "stands before the first variable")),
        }
    }
    Ok(all)
}

/// A variable, and after it all that it holds.
type Tree<'a, 'b> = &'b [Variable<'a>];

/// The variables that can be chosen. The fields of a structure have names such as `plant.A`.
fn choices<'a, 'b>(mut rest: Tree<'a, 'b>, path: &str, all: &mut Vec<Choice<Tree<'a, 'b>>>) {
    while let Some(first) = rest.first() {
        let (mut length, mut missing) = (0, 1usize);
        while missing > 0 && length < rest.len() {
            missing = (missing - 1).saturating_add(rest[length].children());
            length += 1;
        }
        let (tree, name);
        ((tree, rest), name) = (rest.split_at(length), format!("{path}{}", first.name));
        if first.kind() == "scalar struct" && name.len() < variables::MAX_PATH {
            choices(&tree[1..], &format!("{name}."), all);
        } else {
            let is_text =
                |part: &Variable<'_>| part.kind().ends_with("string") || part.kind() == "cell";
            all.push(Choice { name, is_text: tree.iter().all(is_text), contents: tree });
        }
    }
}

/// An object of the interval package. Its bounds are doubles, and their 17 digits may lie inside.
fn read_intervals(
    tree: Tree<'_, '_>,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<ExactMatrix, Error> {
    let bounds = |field: &str| match tree.windows(2).find(|pair| pair[0].name == field) {
        Some(pair) => pair[1].read(source, reader)?.round_to_binary64(),
        None => Err(source.refuse(tree[0].name, &format!("has no field {field}"))),
    };
    let (lower, upper) = (bounds("inf")?, bounds("sup")?);
    if lower.shape() != upper.shape() {
        return Err(source.refuse(tree[0].name, "has bounds of two shapes"));
    }
    let places = Matrix::filled(lower.nrows(), lower.ncols(), ());
    let entries = places.try_map(|i, j, ()| Entry::between(lower.entry(i, j), upper.entry(i, j)));
    Ok(ExactMatrix::new(entries.map_err(|error| lower.locate(error))?, None))
}

/// Whether the text has a name followed by a type, as Octave writes them.
fn recognises(text: &str) -> bool {
    let keys = || text.lines().take(MAX_HEADING).map(key);
    keys().zip(keys().skip(1)).any(|pair| matches!(pair, (Some(("name", _)), Some(("type", _)))))
}

pub(super) fn read(text: &str, reader: &Reader) -> Result<Option<ExactMatrix>, Error> {
    if !recognises(text) {
        return Ok(None);
    }
    let source = Source::new(text.into());
    let (saved, mut all) = (variables(&source)?, Vec::new());
    choices(&saved, "", &mut all);
    // Settings and functions are no rivals to a matrix. They may be what is meant beside a scalar.
    let is_matrix = |part: &Variable<'_>| part.is_numeric() && part.shape() != Some((1, 1));
    if all.iter().any(|choice| is_matrix(&choice.contents[0])) {
        for choice in &mut all {
            let is_plain_number = choice.contents[0].is_numeric() && !choice.name.contains('.');
            choice.is_text = !is_plain_number && !choice.contents.iter().any(is_matrix);
        }
    }
    let tree = variables::choose(&all, reader.variable.as_deref(), "the file")?.contents;
    let matrix = match tree[0].get("classname") {
        Some("infsup" | "infsupdec") => read_intervals(tree, &source, reader),
        _ => tree[0].read(&source, reader),
    }?;
    Ok(Some(matrix.with_skipped(variables::skipped(&all).filter(|_| reader.variable.is_none()))))
}
