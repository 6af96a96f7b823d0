//! The choice of one variable in a file that names several.

use crate::Error;
use crate::scalar::text::quote;

/// The most names that a message lists.
const MAX_LISTED: usize = 20;

/// No structure is opened whose name is longer, which bounds the depth of nesting too.
pub(super) const MAX_PATH: usize = 128;

/// A named part of a file.
pub(super) struct Variable<T> {
    pub name: String,
    /// Text is a note on the matrix, and so no rival to it.
    pub is_text: bool,
    pub contents: T,
}

/// The names in quotes, for a message.
pub(super) fn list<T>(variables: &[Variable<T>]) -> String {
    let names = variables.iter().take(MAX_LISTED).map(|variable| quote(&variable.name));
    let more = if variables.len() > MAX_LISTED { ", …" } else { "" };
    match variables {
        [] => "none".into(),
        _ => Vec::from_iter(names).join(", ") + more,
    }
}

/// The note on the variables that are text, if there are any.
pub(super) fn skipped<T>(variables: &[Variable<T>]) -> Option<String> {
    let mut names =
        variables.iter().filter(|variable| variable.is_text).map(|variable| quote(&variable.name));
    let listed = Vec::from_iter(names.by_ref().take(MAX_LISTED)).join(", ");
    (!listed.is_empty()).then(|| listed + if names.next().is_some() { ", …" } else { "" })
}

/// The variable of this name, or else the only one that is not text. `holder` names the file.
pub(super) fn choose<'a, T>(
    variables: &'a [Variable<T>],
    name: Option<&str>,
    holder: &str,
) -> Result<&'a Variable<T>, Error> {
    let is_wanted =
        |variable: &&Variable<T>| name.map_or(!variable.is_text, |name| variable.name == name);
    match (&Vec::from_iter(variables.iter().filter(is_wanted))[..], name.map(quote)) {
        ([only], _) => Ok(only),
        ([], None) => Err(Error::value(format!("{holder} holds no matrix"))),
        ([], Some(name)) => Err(Error::value(format!(
            "{holder} has no variable {name}; it has {}",
            list(variables)
        ))),
        (_, None) => {
            Err(Error::ambiguous(format!("{holder} has the variables {}", list(variables)))
                .advise("choose one with {variable}"))
        }
        (_, Some(name)) => {
            Err(Error::ambiguous(format!("{holder} has more than one variable named {name}")))
        }
    }
}
