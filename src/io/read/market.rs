//! The Matrix Market exchange format, with its decimals kept exact.

use super::{ExactMatrix, Reader};
use crate::Error;
use crate::matrix::{Field, Matrix};
use crate::scalar::text::{Entry, Number, quote};

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

struct Banner {
    coordinate: bool,
    /// The numbers in a value: 0 for a pattern, 1 for a real and 2 for a complex one.
    numbers: usize,
    symmetry: Symmetry,
}

/// The words after `%%MatrixMarket`, if the line is a banner.
fn banner_words(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix('%')?.trim_start_matches('%').trim_start();
    let (keyword, words) = rest.split_at_checked("MatrixMarket".len())?;
    keyword.eq_ignore_ascii_case("MatrixMarket").then_some(words)
}

/// Whether a banner comes before any data.
pub(super) fn recognises(text: &str) -> bool {
    let mut preamble = text.lines().take_while(|line| line.trim().is_empty() || is_comment(line));
    preamble.any(|line| banner_words(line).is_some())
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['%', '#'])
}

impl Banner {
    fn parse(words: &str) -> Result<Self, Error> {
        let words = words.to_ascii_lowercase();
        let mut words = words.split_whitespace();
        let mut choose = |what: &str, choices: &[&str]| {
            let word = words.next().unwrap_or_default();
            choices.iter().position(|choice| *choice == word).ok_or_else(|| {
                Error::syntax(format!(
                    "the banner's {what} is {}; expected {}",
                    quote(word),
                    choices.join(", ")
                ))
            })
        };
        choose("object", &["matrix"])?;
        let coordinate = choose("format", &["array", "coordinate"])? == 1;
        let fields = ["real", "double", "integer", "unsigned-integer", "complex", "pattern"];
        let numbers = [1, 1, 1, 1, 2, 0][choose("field", &fields)?];
        let symmetries =
            [Symmetry::General, Symmetry::Symmetric, Symmetry::Skew, Symmetry::Hermitian];
        let symmetry = symmetries
            [choose("symmetry", &["general", "symmetric", "skew-symmetric", "hermitian"])?];
        if numbers == 0 && !coordinate {
            return Err(Error::syntax("a pattern needs the coordinate format"));
        }
        Ok(Self { coordinate, numbers, symmetry })
    }

    /// The first row that an array stores in this column.
    fn first_row(&self, column: usize) -> usize {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Skew => column + 1,
            _ => column,
        }
    }

    fn value(&self, words: &[&str]) -> Result<Entry, Error> {
        match words {
            [re, im] => Ok(Entry::Complex(Number::parse(re)?, Number::parse(im)?)),
            [re] => Number::parse(re).map(Entry::Real),
            _ => Ok(Entry::Real(Number::Binary(1.0))),
        }
    }

    /// The entry that this one implies across the diagonal.
    fn mirror(&self, entry: &Entry) -> Option<Entry> {
        match (self.symmetry, entry.clone()) {
            (Symmetry::General, _) => None,
            (Symmetry::Skew, entry) => Some(entry.negate()),
            (Symmetry::Hermitian, Entry::Complex(re, im)) => Some(Entry::Complex(re, im.negate())),
            (_, entry) => Some(entry),
        }
    }
}

/// The words of a line, which must number exactly `expected`, at most four.
fn words<'a>(line: &'a str, expected: usize, what: &str) -> Result<[&'a str; 4], Error> {
    let mut words = [""; 4];
    let mut found = 0;
    for word in line.split_ascii_whitespace() {
        words[found.min(3)] = word;
        found += 1;
    }
    if found == expected {
        return Ok(words);
    }
    Err(Error::syntax(format!("{what} needs {expected} number(s), and the line has {found}")))
}

fn integer(word: &str, what: &str) -> Result<usize, Error> {
    word.parse().map_err(|_| {
        if word.bytes().all(|byte| byte.is_ascii_digit()) {
            Error::limit(format!("the {what} {} is too large", quote(word)))
        } else {
            Error::syntax(format!("the {what} {} is not a whole number", quote(word)))
        }
    })
}

fn index(word: &str, what: &str, size: usize) -> Result<usize, Error> {
    match integer(word, what)? {
        index if (1..=size).contains(&index) => Ok(index - 1),
        index => Err(Error::value(format!("the {what} {index} is out of the range 1 to {size}"))),
    }
}

/// The sum of two entries of one file, which are both real points or both complex ones.
fn sum(a: &Entry, b: &Entry) -> Option<Entry> {
    let (x, y) = a.as_point().zip(b.as_point())?;
    Some(if a.is_complex() {
        Entry::Complex(x.0.add(y.0), x.1.add(y.1))
    } else {
        Entry::Real(x.0.add(y.0))
    })
}

/// The numbers of rows, columns and stored entries.
fn sizes(line: &str, banner: &Banner, reader: &Reader) -> Result<[usize; 3], Error> {
    let words = words(line, 2 + usize::from(banner.coordinate), "the size line")?;
    let (rows, columns) =
        (integer(words[0], "number of rows")?, integer(words[1], "number of columns")?);
    reader.check_shape(rows, columns)?;
    if banner.symmetry != Symmetry::General && rows != columns {
        return Err(Error::shape(format!(
            "the matrix has a symmetry but is not square: it is {rows} × {columns}"
        )));
    }
    let in_array = || (0..columns).map(|j| rows.saturating_sub(banner.first_row(j))).sum();
    Ok([
        rows,
        columns,
        if banner.coordinate { integer(words[2], "number of entries")? } else { in_array() },
    ])
}

pub(super) fn read(text: &str, reader: &Reader) -> Result<ExactMatrix, Error> {
    let mut lines = text.lines().zip(1..);
    let (banner_text, mut last) = lines
        .find_map(|(line, number)| Some((banner_words(line)?, number)))
        .ok_or_else(|| Error::syntax("the Matrix Market banner is missing").on_line(1))?;
    let banner = Banner::parse(banner_text).map_err(|error| error.on_line(last))?;
    let mut lines = lines.filter(|(line, _)| !line.trim_start().is_empty() && !is_comment(line));
    let size_line;
    (size_line, last) = lines
        .next()
        .ok_or_else(|| Error::syntax("the file ends before the size line").on_line(last))?;
    let [rows, columns, count] =
        sizes(size_line, &banner, reader).map_err(|error| error.on_line(last))?;

    // The entries are listed first, so that a short file with a large header allocates little.
    let mut listed = Vec::new();
    let mut places = (0..columns).flat_map(|j| (banner.first_row(j)..rows).map(move |i| (i, j)));
    let indices = 2 * usize::from(banner.coordinate);
    for (line, number) in lines {
        let mut read_entry = || {
            if listed.len() == count {
                return Err(Error::syntax(format!(
                    "there are more than the {count} entries that the size line gives"
                )));
            }
            let words = words(line, indices + banner.numbers, "an entry")?;
            let place = match indices {
                0 => places.next().unwrap_or_default(),
                _ => (index(words[0], "row", rows)?, index(words[1], "column", columns)?),
            };
            Ok((place, banner.value(&words[indices..indices + banner.numbers])?, number))
        };
        let entry = read_entry().map_err(|error| error.on_line(number))?;
        listed.push(entry);
        last = number;
    }
    if listed.len() < count {
        let cause =
            format!("the file is truncated: it ends after {} of {count} entries", listed.len());
        return Err(Error::syntax(cause).on_line(last));
    }

    let mut entries = Matrix::filled(rows, columns, Entry::ZERO);
    let mut origins = Matrix::filled(rows, columns, 0u32);
    for ((i, j), entry, line) in listed {
        let mirror = banner.mirror(&entry).filter(|_| i != j).map(|mirror| ((j, i), mirror));
        for (place, entry) in std::iter::once(((i, j), entry)).chain(mirror) {
            let earlier = origins[place];
            let total = if earlier == 0 {
                Some(entry)
            } else {
                reader.sum_duplicates.then(|| sum(&entries[place], &entry)).flatten()
            };
            entries[place] = total.ok_or_else(|| {
                let cause = format!(
                    "line {earlier} gives this entry too; say --sum-duplicates if the two add up"
                );
                Error::ambiguous(cause).on_line(line).at_entry(i, j)
            })?;
            origins[place] = u32::try_from(line).unwrap_or(u32::MAX);
        }
    }
    let field = if banner.numbers == 2 { Field::Complex } else { Field::Real };
    Ok(ExactMatrix::new(entries, Some(origins)).with_field(field))
}
