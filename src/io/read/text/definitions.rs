//! The parameters and named expressions above a matrix, and whether its entries are expressions.
//!
//! A text whose matrix uses no defined name is first read as plain numbers, so that titles and labels
//! keep their meaning.

use std::collections::BTreeSet;

use super::expressions::Expressions;
use super::source::Source;
use super::{cells, labels, titles};
use crate::exact::ExactMatrix;
use crate::expression::{Definition, Scope, UNITS, mentions, names_in};
use crate::io::read::reader::Reader;
use crate::scalar::text::quote;
use crate::{Error, ErrorKind, Field};

const MAX_DEFINITIONS: usize = 10_000;

/// The definitions above the matrix, and the text with spaces in their place.
fn split(source: &Source<'_>) -> Result<(Vec<Definition>, Option<String>), Error> {
    let statements = cells::split(&source.text, |byte| byte == b'\n' || byte == b';');
    let mut statements =
        statements.map(str::trim).filter(|statement| !statement.is_empty()).peekable();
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
        let (mut kept, mut rest) = (Vec::new(), &source.text[..]);
        for span in spans {
            let (before, from_span) = rest.split_at(source.offset(span) - source.offset(rest));
            kept.push(before);
            rest = from_span[span.len()..].trim_start_matches([' ', '\t', ';']);
        }
        kept.push(rest);
        source.keeping(&kept)
    });
    Ok((definitions, rest))
}

/// Whether the defined names stand only in the titles and labels of a plain reading.
fn has_names_as_labels(source: &Source<'_>, plain: &ExactMatrix, names: &BTreeSet<&str>) -> bool {
    let mut lines = source.text.lines().skip(plain.line_of((0, 0)).unwrap_or(0).saturating_sub(2));
    // pandas and R leave the corner empty, which no matrix does.
    let has_corner = lines.next().is_some_and(|header| header.starts_with([' ', '\t', ',', ';']));
    let is_numbers = |line: &str| {
        let starts_with_word =
            line.trim_start().starts_with(char::is_alphabetic) && !line.contains('[');
        let labels = usize::from(starts_with_word && has_corner);
        (has_corner || !starts_with_word)
            && !names_in(line).skip(labels).any(|word| names.contains(word))
    };
    plain.line_of((0, 0)) > Some(1) && lines.all(is_numbers)
}

/// Which of the two failures of a text without names says more.
fn clearer(plain: Error, with_expressions: Error) -> Error {
    match with_expressions.column() {
        _ if with_expressions.kind() == ErrorKind::Ambiguous
            && plain.entry() <= with_expressions.entry()
            && with_expressions.column().is_none() =>
        {
            with_expressions
        }
        Some(column) if plain.entry() == with_expressions.entry() && plain.entry().is_some() => {
            plain.with_hint(&format!("at column {column}, {}", with_expressions.cause()))
        }
        Some(_) if with_expressions.entry() > plain.entry() => with_expressions,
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
    let (given, (in_file, rest)) = (given.collect::<Result<Vec<_>, _>>()?, split(source)?);
    let all = [&given[..], &in_file, &reader.inherited.definitions].concat();
    let (rest, names) = (
        rest.as_deref().unwrap_or(&source.text),
        BTreeSet::from_iter(all.iter().map(|definition| definition.name.as_str())),
    );
    // Only code has products such as `2d1`. In a table, that is Fortran's number.
    let is_code = !names.is_empty() && rest.contains('[');
    let is_defined = |word| names.contains(word);
    let uses_names = (!names.is_empty() && names_in(rest).any(is_defined))
        || (is_code && mentions(rest).any(is_defined));

    let with_expressions = || {
        Definition::check_distinct(&given).and(Definition::check_distinct(&in_file))?;
        let scope = Scope::new(&all[..given.len() + in_file.len()], &reader.inherited.definitions)?;
        // Constants that the matrix does not use stay titles, since they may be meant to scale it. That is
        // not so if they are given, or known from another file.
        let elsewhere = || given.iter().chain(&reader.inherited.definitions);
        let are_shared = in_file.iter().all(|own| elsewhere().any(|other| other.name == own.name));
        let text =
            if uses_names || scope.has_parameters() || are_shared { rest } else { &source.text };
        let expressions = Expressions { scope: scope.into(), uses_names };
        let mut matrix =
            dialects(&Source::new(text.into()).with_expressions(&expressions), reader)?;
        let (formulas, scope) = (matrix.formulas_mut(), expressions.scope.borrow());
        (formulas.used, formulas.built_in) = (scope.used(), scope.built_in());
        let is_unused_factor = |name: &&str| titles::names_a_factor(name) && !matrix.uses(name);
        let unused =
            in_file.iter().map(|definition| definition.name.as_str()).filter(is_unused_factor);
        let notes =
            Vec::from_iter(unused.map(|name| format!("{}, which no entry uses", quote(name))));
        Ok(matrix.with_skipped(notes))
    };
    let mut matrix = if uses_names {
        let is_labelled =
            |plain: &ExactMatrix| given.is_empty() && has_names_as_labels(source, plain, &names);
        match (with_expressions(), dialects(source, reader).ok().filter(is_labelled)) {
            (Ok(matrix), Some(plain)) if matrix.shape() != plain.shape() => {
                let cause = "a defined name may be an entry or a label; put the matrix in brackets, or # before the definitions";
                return Err(Error::ambiguous(cause).on_line(matrix.line_of((0, 0)).unwrap_or(1)));
            }
            (Err(_), Some(plain)) => plain,
            (outcome, _) => outcome?,
        }
    } else {
        dialects(source, reader).or_else(|plain| match plain.kind() {
            ErrorKind::Limit | ErrorKind::Ambiguous => Err(plain),
            _ => with_expressions().map_err(|error| clearer(plain, error)),
        })?
    };
    if matrix.field() == Field::Complex {
        let units = UNITS.iter().filter(|unit| !names.contains(*unit));
        matrix.formulas_mut().built_in.extend(units.map(ToString::to_string));
    }
    matrix.formulas_mut().definitions = all;
    matrix.formulas().check_agreement(&reader.inherited)?;
    Ok(matrix)
}
