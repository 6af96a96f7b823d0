//! Telling titles, headers and row labels from data.
//!
//! Dropping a row or a column of data would be a misreading. So numbers count as labels only beside
//! an empty corner, or where they count up and the shape or the digits of the rest give them away.

use std::collections::BTreeSet;

use super::source::{Row, Source};
use super::{cells, intlab, titles};
use crate::io::read::reader::Reader;
use crate::scalar::text::Entry;
use crate::{Error, Note};

/// Words that stand for a missing or unusable number, and so are data.
const NOT_LABELS: [&str; 12] = [
    "nan", "inf", "infinity", "na", "n/a", "null", "none", "missing", "nat", "true", "false", "nil",
];

/// Functions and constants. A cell made of them, such as `sqrt(4)`, is a value and not a label.
const MATHEMATICS: [&str; 22] = [
    "sqrt", "cbrt", "exp", "log", "ln", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "abs",
    "pi", "π", "e", "i", "eps", "np", "math", "complex", "float",
];

/// The names of the first two columns of a list of entries, which is not the matrix itself.
const PLACE_LABELS: [[&str; 2]; 5] =
    [["row", "col"], ["row", "column"], ["rows", "cols"], ["from", "to"], ["source", "target"]];

/// The first line of a table along one side, and how to say that it holds labels.
type Side = (&'static str, &'static str);
const ROW: Side = ("row", "{header=true} makes them labels");
const COLUMN: Side = ("column", "{index=true} makes them labels");

/// What was taken off a table.
pub(super) struct Stripped<'a> {
    /// The rows above the data.
    above: Vec<Row<'a>>,
    /// Whether the last of them was numbers, taken for labels.
    numbered: bool,
    /// The first column, if it was taken for labels.
    index: Option<Row<'a>>,
    /// Which numbers may be labels as well as entries, and what they were taken for.
    pub assumed: Vec<Note>,
}

pub(super) const TWO_ORDERS: &str = "the rows and the columns have the same labels in two orders, so \
    there are two readings: as they stand, or matched by their labels";

/// The text from the first cell of a row to its last.
pub(super) fn line<'a>(row: &Row<'_>, source: &'a Source<'_>) -> &'a str {
    cells::span(&source.text, row[0], row[row.len() - 1])
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

pub(super) fn is_number(cell: &str) -> bool {
    Entry::parse(&cell.replace(',', ".")).is_ok() || intlab::interval_or_point(cell).is_ok()
}

/// Whether a cell is a formula without unknowns.
fn is_formula(cell: &str) -> bool {
    (cell.contains(['(', '[', '^', '*', '/']) || cell.starts_with("sqrt"))
        && words(cell).next().is_some()
        && words(cell).all(|word| MATHEMATICS.iter().any(|name| word.eq_ignore_ascii_case(name)))
}

/// Whether a cell is a constant, which is a label only among other labels in words.
fn is_constant(cell: &str) -> bool {
    matches!(cell.trim_start_matches(['+', '-']), "pi" | "Pi" | "π" | "eps" | "np.pi" | "math.pi")
}

/// Whether a cell beside numbers is likelier a value than a label, as `pi` and `gamma(3)` are.
fn is_value(cell: &str) -> bool {
    let argument = cell.split_once('(').map(|(_, rest)| rest.trim_start_matches(['-', '.']));
    let is_call =
        !cell.contains(' ') && argument.is_some_and(|text| text.starts_with(char::is_numeric));
    is_call || is_formula(cell) || is_constant(cell)
}

/// Whether a row holds entries, though it may have words in it.
fn is_data(row: &Row<'_>, width: usize) -> bool {
    let is_mixed = row.iter().any(|cell| is_number(cell)) && row.iter().any(|cell| is_value(cell));
    let is_entry = |cell: &&str| {
        is_number(cell) || is_formula(cell) || (row.len() == width && is_constant(cell))
    };
    row.iter().all(is_entry) || (row.len() == width && is_mixed)
}

/// Whether a cell is `[1,]` or `[,1]`, as R labels a matrix.
fn is_r_label(cell: &str) -> bool {
    let number = cells::inside(cell)
        .and_then(|inside| inside.strip_prefix(',').or(inside.strip_suffix(',')));
    number.is_some_and(|number| number.parse::<usize>().is_ok())
}

/// Whether a cell is a label in words.
fn is_word(cell: &str) -> bool {
    let is_missing = NOT_LABELS.iter().any(|word| cell.eq_ignore_ascii_case(word));
    let is_name = cell.starts_with(|c: char| c.is_alphabetic() || c == '_');
    is_r_label(cell)
        || cell == "#"
        || (is_name && !is_missing && !is_number(cell) && !is_formula(cell))
}

/// Whether the text has a word that no number could contain.
fn is_prose(text: &str) -> bool {
    let is_long = |word: &str| {
        word.chars().count() > 2
            && !word.chars().all(|c| c.is_ascii_hexdigit() || "xXpP".contains(c))
    };
    words(text).any(|word| {
        is_long(word) && !NOT_LABELS.iter().any(|missing| word.eq_ignore_ascii_case(missing))
    })
}

/// Whether a line above a bracketed matrix is a title.
pub(super) fn is_title(line: &str) -> bool {
    let line = line.trim_start();
    !line.contains('[') && (line.starts_with(char::is_alphabetic) || is_prose(line))
}

/// Whether the cells count up from `start`.
fn counts_from<'a>(start: usize, cells: impl IntoIterator<Item = &'a str>) -> bool {
    cells.into_iter().zip(start..).all(|(cell, expected)| cell == expected.to_string())
}

fn counts<'a>(cells: impl IntoIterator<Item = &'a str> + Clone) -> bool {
    counts_from(0, cells.clone()) || counts_from(1, cells)
}

/// Whether the cells are words, or count up.
pub(super) fn are_labels(cells: &[&str]) -> bool {
    counts(cells.iter().copied())
        || cells.iter().all(|cell| is_word(cell) || matches!(*cell, "" | "i" | "j"))
}

/// Whether the two lists have the same labels in different orders.
pub(super) fn are_reordered(first: &[&str], second: &[&str]) -> bool {
    first != second
        && first.len() == second.len()
        && BTreeSet::from_iter(first) == BTreeSet::from_iter(second)
}

/// Refuses such lists, unless the options say that the labels are only to be dropped.
pub(super) fn check_order(
    columns: &[&str],
    rows: &[&str],
    source: &Source<'_>,
    reader: &Reader,
) -> Result<(), Error> {
    if !are_reordered(columns, rows) || (reader.header && reader.index) {
        return Ok(());
    }
    let choice =
        "put them in one order, or say {header=true} {index=true} to take them as they stand";
    Err(Error::ambiguous(TWO_ORDERS).advise(choice).on_line(source.line(columns[0])))
}

/// Whether every cell is written as programs write a float, unlike the integers that count.
fn are_floats<'a>(mut cells: impl Iterator<Item = &'a &'a str>) -> bool {
    cells.all(|cell| cell.contains(['.', ',', 'e', 'j']))
}

/// Whether the rows start with labels in words. `i` and `j` may be among them.
fn has_word_index(rows: &[Row<'_>]) -> bool {
    let is_letter = |cell: &str| matches!(cell, "i" | "j" | "I" | "J");
    rows.iter().any(|row| is_word(row[0]) && !is_constant(row[0]))
        && rows.iter().all(|row| row.len() > 1 && (is_word(row[0]) || is_letter(row[0])))
}

/// How many rows at the top are titles, or a header in words.
fn rows_of_text(rows: &[Row<'_>], word_index: bool, delimited: bool) -> usize {
    let width = rows.last().map_or(0, Vec::len);
    let is_text = |row: &&Row<'_>| {
        let first = row.iter().copied().find(|cell| !cell.is_empty()).unwrap_or_default();
        let is_labelled_data = word_index
            && row.len() == width
            && !row[0].is_empty()
            && row[1..]
                .iter()
                .any(|cell| is_number(cell) && !cell.starts_with(char::is_alphabetic));
        let is_rule = row.iter().all(|cell| cell.chars().all(|c| "-=_*+".contains(c)));
        let is_sentence = row.iter().any(|cell| is_prose(cell))
            && (row.len() != width || !row.iter().any(|cell| is_number(cell)) || !delimited);
        let has_failed_cell = row.iter().any(|cell| cell.len() > 1 && cell.starts_with('#'));
        is_rule
            || (!has_failed_cell
                && !is_labelled_data
                && !is_data(row, width)
                && (is_word(first) || is_sentence))
    };
    rows.iter().take_while(is_text).count()
}

/// Whether the first row is numbers that label the columns, with an index below a corner that is
/// empty, a word or left out.
fn heads_both_axes(first: &Row<'_>, rest: &[Row<'_>], word_index: bool) -> bool {
    let width = rest.last().map_or(0, Vec::len);
    let index = Row::from_iter(rest.iter().map(|row| row[0]));
    let has_corner =
        first.len() == width && (first[0].is_empty() || (is_word(first[0]) && !is_value(first[0])));
    let labels = if has_corner { &first[1..] } else { &first[..] };
    let both_count =
        counts(labels.iter().copied()) && (word_index || counts(index.iter().copied()));
    labels.len() + 1 == width
        && rest.iter().all(|row| row.len() == width)
        && (both_count || labels == index || (has_corner && are_reordered(labels, &index)))
}

/// Whether numbers that count along one side of a table are labels: the matrix is square without
/// them, or it is not square with them and all its other cells are floats.
fn stand_out(lines_with_them: usize, length: usize, others_are_floats: bool) -> bool {
    lines_with_them == length + 1
        || (others_are_floats && lines_with_them != length && lines_with_them > 1)
}

/// Removes the titles, the header and the index. `delimited` tells that the separator is not the
/// space, so that pandas may have written the table.
pub(super) fn strip<'a>(rows: &mut Vec<Row<'a>>, delimited: bool, reader: &Reader) -> Stripped<'a> {
    let width = rows.last().map_or(0, Vec::len);
    let is_below_header = |row: &&Row<'_>| row.len() == width && !row[0].is_empty();
    let height = rows.iter().rev().take(width.max(2) - 1).take_while(is_below_header).count();
    // One word and a number, such as `Table 1`, is a title and not a labelled row.
    let word_index = rows.len() > 1 && has_word_index(&rows[rows.len() - height..]);
    let above = rows.drain(..rows_of_text(rows, word_index, delimited)).collect();
    let mut stripped = Stripped { above, numbered: false, index: None, assumed: Vec::new() };
    let [first, rest @ ..] = &rows[..] else { return stripped };
    let may_be_data = word_index && first.len() == width && !first[0].is_empty();
    let has_both = heads_both_axes(first, rest, word_index)
        && (!may_be_data || stripped.takes_labelled_row(rows, reader));
    if has_both || stripped.takes_first_row(rows, word_index, delimited, reader) {
        stripped.numbered = true;
        stripped.above.push(rows.remove(0));
    }
    if has_both
        || reader.index
        || has_word_index(rows)
        || stripped.takes_first_column(rows, delimited, reader)
    {
        stripped.index = Some(rows.iter().map(|row| row[0]).collect());
        for row in rows {
            // A row of nothing but its label keeps an empty cell, which is then reported.
            row[0] = &row[0][..0];
            row.drain(..usize::from(row.len() > 1));
        }
    }
    stripped
}

impl<'a> Stripped<'a> {
    /// Notes what became of numbers that may be labels.
    fn settle(&mut self, (side, to_labels): Side, are_labels: bool, reader: &Reader) -> bool {
        let (kind, advice) = if are_labels {
            ("labels", "{no_labels=true} makes them entries")
        } else {
            ("entries", to_labels)
        };
        if reader.numeric_labels {
            self.assumed
                .push(Note::new(format!("the numbers of the first {side} are {kind}"), advice));
        }
        are_labels && reader.numeric_labels
    }

    fn has_header_in_words(&self, width: usize) -> bool {
        self.above
            .last()
            .is_some_and(|row| (width..=width + 1).contains(&row.len()) && are_labels(row))
    }

    /// Whether a first row such as `x 1 2` is a header, where the rows below have words as labels.
    fn takes_labelled_row(&mut self, rows: &[Row<'_>], reader: &Reader) -> bool {
        let width = rows[0].len() - 1;
        let others_are_floats = are_floats(rows[1..].iter().flat_map(|row| &row[1..]));
        let are_labels = stand_out(rows.len(), width, others_are_floats);
        !self.has_header_in_words(width) && !reader.header && self.settle(ROW, are_labels, reader)
    }

    /// Whether the first row, which is not in words, is a header with no index below it.
    fn takes_first_row(
        &mut self,
        rows: &[Row<'_>],
        word_index: bool,
        delimited: bool,
        reader: &Reader,
    ) -> bool {
        let (first, rest, width) = (&rows[0], &rows[1..], rows[rows.len() - 1].len());
        if reader.header {
            let has_no_words = self.above.last().is_none_or(|row| row.len() + 1 < width);
            return has_no_words || rest.len() + usize::from(reader.index || word_index) == width;
        }
        if word_index
            || width < 2
            || rest.is_empty()
            || first.len() != width
            || !counts(first.iter().copied())
            || self.has_header_in_words(width)
        {
            return false;
        }
        let is_from_pandas = delimited && first[0] == "0";
        let others_are_floats = are_floats(rest.iter().flatten());
        let are_labels = is_from_pandas
            && stand_out(rows.len(), width, others_are_floats && self.above.is_empty());
        // Every second-order system starts with the row 0, 1.
        let is_doubtful = are_labels
            || ((is_from_pandas || others_are_floats) && (rows.len(), width) != (2, 2))
            || (width > 2 && rows.len() == width + 1);
        is_doubtful && self.settle(ROW, are_labels, reader)
    }

    /// Whether the first column, which is not in words, is an index.
    fn takes_first_column(&mut self, rows: &[Row<'_>], delimited: bool, reader: &Reader) -> bool {
        let width = rows.last().map_or(0, Vec::len);
        let column = || rows.iter().map(|row| row[0]);
        let others_are_floats = || are_floats(rows.iter().flat_map(|row| &row[1..]));
        let is_doubtful = width > 1 && rows.len() > 2 && rows.len() != width && counts(column());
        let Some(header) = self.above.last() else {
            let may_be_index = delimited && width > 2 && rows.len() > 1 && counts_from(0, column());
            let are_labels = may_be_index && stand_out(width, rows.len(), others_are_floats());
            return (may_be_index || is_doubtful) && self.settle(COLUMN, are_labels, reader);
        };
        if header.len() == width
            && header[0].is_empty()
            && header[1..].iter().all(|cell| is_word(cell))
        {
            return true;
        }
        // A line of other numbers above the table is more likely a first row with a mistake in it.
        let is_header = counts(header.iter().copied().skip(usize::from(header.len() == width)))
            || counts(header.iter().copied())
            || !header.iter().any(|cell| is_number(cell) && !cell.starts_with(char::is_alphabetic))
            || header.len() != width;
        if !((reader.header || is_header)
            && counts(column())
            && (delimited || header.len() + 1 >= width))
        {
            return is_doubtful && self.settle(COLUMN, false, reader);
        }
        let leaves_first = header.len() + 1 == width && are_labels(header);
        let are_labels = stand_out(width, rows.len(), leaves_first && others_are_floats());
        if are_labels && leaves_first {
            return reader.numeric_labels;
        }
        (are_labels || rows.len() > 2) && self.settle(COLUMN, are_labels, reader)
    }

    /// The last row above the data, unless that is numbers which were taken for labels.
    pub fn title(&self) -> Option<&Row<'a>> {
        self.above.last().filter(|_| !self.numbered)
    }

    /// Whether the last row above the data labels its `width` columns, and is no title.
    fn has_header(&self, width: usize) -> bool {
        self.above.last().is_some_and(|last| {
            let labels = match last.len().checked_sub(width) {
                Some(0) => &last[..],
                Some(1) if self.index.is_some() => &last[1..],
                _ => return self.numbered,
            };
            self.numbered || (width > 1 && are_labels(labels))
        })
    }

    /// Refuses a table whose header shows that its cells are not the entries of the matrix. Its
    /// rows ended in `right_margin` empty cells.
    pub fn check(
        &self,
        rows: &[Row<'_>],
        right_margin: usize,
        source: &Source<'_>,
        reader: &Reader,
    ) -> Result<(), Error> {
        let (Some(header), Some(first)) = (self.above.last(), rows.first()) else { return Ok(()) };
        let (width, text) = (first.len(), line(header, source));
        let filled = width + usize::from(self.index.is_some());
        if (filled + 1..=filled + right_margin).contains(&header.len()) && are_labels(&header[1..])
        {
            return Err(source.refuse(text, "labels a column whose cells are empty"));
        }
        if let Some(index) = &self.index {
            // pandas puts the name of the index on a line of its own, below the header.
            let mut headers =
                self.above.iter().filter_map(|row| row.get(row.len().checked_sub(width)?..));
            return headers.try_for_each(|labels| check_order(labels, index, source, reader));
        }
        let names =
            |pair: &[&str; 2]| pair.iter().zip(header).all(|(a, b)| a.eq_ignore_ascii_case(b));
        let lists_places =
            PLACE_LABELS.iter().any(names) || (names(&["i", "j"]) && header.last() != Some(&"k"));
        if width == 3 && header.len() == 3 && lists_places {
            return Err(source.refuse(text, "heads a list of entries; save it as Matrix Market"));
        }
        // pandas and R indent their header. A title in words starts at the margin.
        let is_indented = source.text[..source.offset(text)].ends_with([' ', '\t', '"']);
        let is_counted = counts(rows.iter().map(|row| row[0])) && (is_indented || !is_prose(text));
        let leaves_first = header.len() + 1 == width && header.iter().all(|cell| is_word(cell));
        if leaves_first && width > 2 && is_counted && !titles::is_known(text) {
            let advice = "if that holds row labels, say {index=true}; if the line is a title, put # before it";
            return Err(source.refuse(text, "labels all columns but the first").advise(advice));
        }
        Ok(())
    }

    /// What to tell the user of the titles and labels, unless they may change the matrix.
    pub fn skipped(&self, width: usize, source: &Source<'_>) -> Result<Vec<String>, Error> {
        let mut lines: Vec<_> = self.above.iter().map(|row| line(row, source)).collect();
        let header = lines.pop_if(|last| self.has_header(width) && !titles::is_known(last));
        let mut notes = titles::skip(lines, source)?;
        if let Some(header) = header {
            if !self.numbered {
                titles::check_header(header, source)?;
            }
            notes.push(format!("line {} as column labels", source.line(header)));
        }
        notes.extend(self.index.is_some().then(|| "the first column as row labels".to_owned()));
        Ok(notes)
    }
}
