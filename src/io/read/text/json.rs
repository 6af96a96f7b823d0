//! An object of JSON, or a dictionary of Python, whose members are the variables.

use super::source::Source;
use super::{cells, labels};
use crate::exact::ExactMatrix;
use crate::io::read::reader::Reader;
use crate::io::read::variables::{self, Variable};
use crate::scalar::text::Entry;
use crate::{Error, Note};

/// The keys under which pandas puts its labels, beside `data`.
const LABEL_KEYS: [&str; 2] = ["columns", "index"];

/// The inside of a string.
fn string(text: &str) -> Option<&str> {
    let inside = cells::unquote(text);
    (inside.len() < text.trim().len() && !inside.contains('"')).then_some(inside)
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    cells::split(list, |byte| byte == b',').map(str::trim).filter(|item| !item.is_empty())
}

/// The items of a list, without their quotes.
fn list(value: &str) -> Option<Vec<&str>> {
    Some(items(value.strip_prefix('[')?.strip_suffix(']')?).map(cells::unquote).collect())
}

/// The keys and the values, if the text is an object.
fn members(text: &str) -> Option<Vec<(&str, &str)>> {
    let member = |member| {
        let key = cells::split(member, |byte| byte == b':').next()?;
        Some((string(key)?, member.get(key.len() + 1..)?.trim()))
    };
    let inside = text.trim().strip_prefix('{')?.strip_suffix('}')?;
    items(inside).map(member).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
}

/// Whether the value is words, or a list of them.
fn is_text(value: &str) -> bool {
    let is_words = |value: &str| {
        matches!(value, "true" | "false" | "null" | "True" | "False" | "None")
            || string(value)
                .is_some_and(|text| !text.starts_with('[') && Entry::parse(text).is_err())
    };
    match value.strip_prefix('[').and_then(|list| list.strip_suffix(']')) {
        Some(list) => items(list).all(is_words),
        None => is_words(value),
    }
}

/// The members, and under names such as `plant.A` those of the objects among them.
fn variables<'a>(object: Vec<(&'a str, &'a str)>, path: &str, all: &mut Vec<Variable<&'a str>>) {
    let has_data = object.iter().any(|(key, _)| *key == "data");
    for (key, value) in object {
        let name = format!("{path}{key}");
        // A long path could be copied for each of many members.
        match members(value).filter(|_| name.len() < variables::MAX_PATH) {
            Some(inner) => variables(inner, &format!("{name}."), all),
            None => {
                let is_text = is_text(value) || (has_data && LABEL_KEYS.contains(&key));
                all.push(Variable { name, is_text, contents: value });
            }
        }
    }
}

/// Reads the chosen member by `read_value`, with each character in its old place.
pub(super) fn read(
    text: &str,
    reader: &Reader,
    read_value: fn(&Source<'_>, &Reader) -> Result<ExactMatrix, Error>,
) -> Result<Option<ExactMatrix>, Error> {
    let inside = text.trim_start().strip_prefix('{');
    if !inside.is_some_and(|inside| inside.trim_start().starts_with(['"', '\''])) {
        return Ok(None);
    }
    // An escaped quote ends no string.
    let source = Source::new(text.replace("\\\\", "__").replace("\\\"", "__").into());
    let Some(object) = members(&source.text) else { return Ok(None) };
    let mut all = Vec::new();
    variables(object, "", &mut all);
    let is_nested = |value: &str| value.matches('[').count() > 1;
    let chosen =
        variables::choose(&all, reader.variable.as_deref(), "the object").map_err(|error| {
            if all.iter().any(|variable| is_nested(variable.contents)) {
                error
            } else {
                error.with_hint(
                    "a table's keys may name rows or columns, so save it with orient=\"split\"",
                )
            }
        })?;
    let value = chosen.contents;
    let mut matrix = read_value(&Source::new(source.keeping(&[value]).into()), reader)?;
    if value.split_whitespace().flat_map(str::chars).take(3).eq("[[[".chars()) {
        matrix = matrix
            .with_assumed([Note::new("a pair in a row is an interval, and no complex number", "")]);
    }
    if reader.variable.is_some() {
        return Ok(Some(matrix));
    }
    let others = Vec::from_iter(all.iter().filter(|variable| variable.is_text));
    let lists = Vec::from_iter(others.iter().filter_map(|variable| list(variable.contents)));
    if lists.windows(2).any(|pair| labels::are_reordered(&pair[0], &pair[1])) {
        let choice = "name the matrix with {variable} to take them as they stand";
        return Err(Error::ambiguous(labels::TWO_ORDERS).advise(choice));
    }
    Ok(Some(matrix.with_skipped(variables::skipped(&all))))
}
