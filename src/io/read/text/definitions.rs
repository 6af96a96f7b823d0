//! The parameters and named expressions above a matrix, and whether its entries are expressions.
//!
//! A text whose matrix uses no defined name is first read as plain numbers, so that titles and labels
//! keep their meaning.

use std::collections::BTreeSet;

use super::expressions::Expressions;
use super::source::Source;
use super::{cells, labels, titles};
use crate::exact::ExactMatrix;
use crate::expression::{Definition, Scope, names_in};
use crate::io::read::reader::Reader;
use crate::{Error, ErrorKind};

const MAX_DEFINITIONS: usize = 10_000;

/// The definitions above the matrix, and the text with spaces in their place.
fn split(source: &Source<'_>) -> Result<(Vec<Definition>, Option<String>), Error> {
    let statements = cells::split(&source.text, |byte| byte == b'\n' || byte == b';');
    let mut statements = statements.map(str::trim).filter(|own| !own.is_empty()).peekable();
    let (mut definitions, mut spans, mut titles_left) =
        (Vec::new(), Vec::new(), titles::MAX_HEADING);
    while let Some(statement) =
        statements.next().filter(|_| titles_left > 0 && statements.peek().is_some())
    {
        let code = titles::without_prompt(statement);
        let is_matrix = code.contains(';') || (code.contains('\n') && code.contains('['));
        match Definition::new(code, source.place(code)).filter(|_| !is_matrix) {
            Some(_) if definitions.len() == MAX_DEFINITIONS => {
                let cause = format!("there are more than {MAX_DEFINITIONS} definitions");
                return Err(Error::limit(cause).on_line(source.line(code)));
            }
            Some(definition) => {
                definitions.push(definition);
                spans.push(statement);
            }
            None if labels::is_title(code) || titles::is_known(statement) => titles_left -= 1,
            None => break,
        }
    }
    let rest = (!spans.is_empty()).then(|| {
        let (mut rest, mut copied) = (String::new(), 0);
        for span in spans {
            let start = source.offset(span);
            let after = &source.text[start + span.len()..];
            let end = source.text.len() - after.trim_start_matches([' ', '\t', ';']).len();
            rest.push_str(&source.text[copied..start]);
            rest.extend(source.text[start..end].chars().map(|c| if c == '\n' { c } else { ' ' }));
            copied = end;
        }
        rest + &source.text[copied..]
    });
    Ok((definitions, rest))
}

/// Which of the two failures of a text without names says more.
fn clearer(plain: Error, with_expressions: Error) -> Error {
    match with_expressions.column() {
        Some(column) if plain.entry() == with_expressions.entry() && plain.entry().is_some() => {
            plain.with_hint(&format!("at column {column}, {}", with_expressions.cause()))
        }
        _ if plain.entry().is_some() && with_expressions.entry() > plain.entry() => {
            with_expressions
        }
        Some(_) if with_expressions.entry().is_none() && plain.entry().is_none() => {
            plain.with_hint(&format!("as a definition, {with_expressions}"))
        }
        _ => plain,
    }
}

/// Reads by `dialects`, with expressions if the text needs them.
pub(super) fn read(
    source: &Source<'_>,
    reader: &Reader,
    dialects: fn(&Source<'_>, &Reader) -> Result<ExactMatrix, Error>,
) -> Result<ExactMatrix, Error> {
    let given = reader.parameters.iter().map(|text| Definition::given(text));
    let (given, (own, rest)) = (given.collect::<Result<Vec<_>, _>>()?, split(source)?);
    let all = [&given[..], &own, &reader.inherited].concat();
    let (rest, names) = (
        rest.as_deref().unwrap_or(&source.text),
        BTreeSet::from_iter(all.iter().map(|own| own.name.as_str())),
    );
    let uses_names = !names.is_empty() && names_in(rest).any(|word| names.contains(word));

    let with_expressions = || {
        Definition::check_distinct(&given).and(Definition::check_distinct(&own))?;
        let scope = Scope::new(&all[..given.len() + own.len()], &reader.inherited)?;
        // Constants that the matrix does not use stay titles, since they may be meant to scale it.
        let text = if uses_names || scope.has_parameters() { rest } else { &source.text };
        let expressions = Expressions { scope: scope.into(), uses_names };
        let mut matrix =
            dialects(&Source::verbatim(text.into()).with_expressions(&expressions), reader)?;
        matrix.formulas_mut().used = expressions.scope.borrow().used();
        Ok(matrix)
    };
    let mut matrix = if uses_names {
        with_expressions().or_else(|error: Error| dialects(source, reader).map_err(|_| error))?
    } else {
        dialects(source, reader).or_else(|plain| match plain.kind() {
            ErrorKind::Limit | ErrorKind::Ambiguous => Err(plain),
            _ => with_expressions().map_err(|error| clearer(plain, error)),
        })?
    };
    matrix.formulas_mut().definitions = all;
    matrix.formulas().check_agreement(&reader.inherited)?;
    Ok(matrix)
}
