//! One matrix out of a text that defines several, such as the A and the B of a pencil.

use std::collections::{BTreeMap, BTreeSet};

use super::source::Source;
use super::{cells, titles};
use crate::Error;
use crate::expression::{is_identifier, mentions};
use crate::io::read::variables::{self, Variable};

/// Whether this is one value, which assigns nothing and calls none of Julia's functions that do.
fn is_plain(value: &str) -> bool {
    let assigns = cells::split(value, |byte| byte == b'=').nth(1).is_some();
    !value.trim().is_empty() && !assigns && !value.contains('!')
}

/// The text with only the definition of `name` and those that it depends on. Any statement but a
/// definition could change the matrix, and is refused.
pub(super) fn select(source: &Source<'_>, name: &str) -> Result<String, Error> {
    let mut all = Vec::new();
    for statement in cells::split(&source.text, |byte| byte == b'\n' || byte == b';') {
        let definition = titles::without_prompt(statement).split_once('=');
        match definition.filter(|(name, value)| is_identifier(name.trim()) && is_plain(value)) {
            Some((name, _)) => {
                all.push(Variable {
                    name: name.trim().into(),
                    is_text: false,
                    contents: statement,
                });
            }
            None if titles::is_known(statement) => {}
            None => {
                let error = source.refuse(statement, "is not of the form name = value");
                return Err(error.advise("{variable} does not apply"));
            }
        }
    }
    let chosen = variables::choose(&all, Some(name), "the text")?;
    let mut by_name: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for variable in &all {
        by_name.entry(&variable.name).or_default().push(variable.contents);
    }
    let (mut needed, mut pending) = (BTreeSet::from([name]), vec![chosen.contents]);
    while let Some(statement) = pending.pop() {
        for name in mentions(statement).filter(|name| needed.insert(name)) {
            pending.extend(by_name.get(name).into_iter().flatten());
        }
    }
    // Each keeps the semicolon or the line end after it.
    let with_end = |statement: &str| {
        let start = source.offset(statement);
        &source.text[start..source.text.len().min(start + statement.len() + 1)]
    };
    let kept = all.iter().filter(|variable| needed.contains(variable.name.as_str()));
    Ok(source.keeping(&Vec::from_iter(kept.map(|variable| with_end(variable.contents)))))
}
