//! Splitting text into cells, without cutting an interval or a complex number in two.

pub(super) use super::quotes::unquote;
use super::source::{Row, Source};
use crate::Error;
use crate::io::read::reader::Reader;
use crate::scalar::text::MAX_TOKEN;

/// The deepest nesting of brackets.
const MAX_DEPTH: usize = 16;

/// How a byte changes the depth of brackets.
#[inline]
fn nesting(byte: u8) -> isize {
    match byte {
        b'[' | b'(' | b'{' | b'<' => 1,
        b']' | b')' | b'}' | b'>' => -1,
        _ => 0,
    }
}

/// Refuses absurd nesting and absurdly long words before anything is split.
pub(super) fn check_nesting(source: &Source<'_>) -> Result<(), Error> {
    let (mut depth, mut word) = (0usize, 0);
    for (at, byte) in source.text.bytes().enumerate() {
        depth = depth.saturating_add_signed(nesting(byte));
        word = if byte <= b' ' || byte == b',' || byte == b';' { 0 } else { word + 1 };
        if depth > MAX_DEPTH || word > MAX_TOKEN {
            let cause = if depth > MAX_DEPTH {
                format!("brackets are nested more than {MAX_DEPTH} deep")
            } else {
                format!("an entry is longer than {MAX_TOKEN} characters")
            };
            return Err(
                Error::limit(cause).on_line(1 + source.line_ends.partition_point(|end| *end < at))
            );
        }
    }
    Ok(())
}

/// The pieces between the separators that stand outside brackets and quotes.
pub(super) fn split(text: &str, is_separator: impl Fn(u8) -> bool) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let (mut depth, mut quoted) = (0, false);
        let end = text.bytes().position(|byte| {
            // Digits, the bulk of any file, are none of the special bytes.
            !byte.is_ascii_digit() && {
                quoted ^= byte == b'"';
                depth = if quoted { depth } else { (depth + nesting(byte)).max(0) };
                depth == 0 && !quoted && is_separator(byte)
            }
        });
        rest = end.map(|end| &text[end + 1..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

/// The slice of `text` from the start of `first` to the end of `last`.
pub(super) fn span<'a>(text: &'a str, first: &str, last: &str) -> &'a str {
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    &text[offset(first)..offset(last) + last.len()]
}

/// The entries between spaces. As in MATLAB, `1 - 2i` is one entry and `1 -2i` is two, except in
/// NumPy's `padded` output, where an imaginary part always belongs to the real one before it.
/// Where entries may be `expressions`, the other operators join their neighbours too.
pub(super) fn words(text: &str, padded: bool, expressions: bool) -> impl Iterator<Item = &str> {
    const TIGHT: [char; 6] = ['*', '/', '^', '×', '·', '⋅'];
    let mut pieces =
        split(text, |byte| byte.is_ascii_whitespace()).filter(|piece| !piece.is_empty()).peekable();
    std::iter::from_fn(move || {
        let mut word = pieces.next()?;
        while let Some(next) = pieces.next_if(|next| {
            let is_operator = matches!(*next, "+" | "-" | "..")
                || next.starts_with(['±', '%'])
                || next.starts_with("+/-");
            let is_imaginary_part = padded
                && next.starts_with(['+', '-'])
                && next.ends_with('j')
                && !word.ends_with('j');
            is_operator
                || is_imaginary_part
                || (expressions && (next.starts_with(TIGHT) || word.ends_with(TIGHT)))
                || word.ends_with(['+', '-', '±'])
                || word.ends_with(" ..")
        }) {
            word = span(text, word, next);
        }
        Some(word)
    })
}

/// The entries of a line between spaces, unless they are more than the reader allows.
pub(super) fn row<'a>(
    line: &'a str,
    source: &Source<'_>,
    reader: &Reader,
) -> Result<Row<'a>, Error> {
    let row: Row<'a> = words(line, false, false).take(reader.max_order.saturating_add(1)).collect();
    if row.len() > reader.max_order {
        return Err(reader.too_large(row.len()).on_line(source.line(line)));
    }
    Ok(row)
}

/// The inside of the bracket that the text starts with, and what follows it, if it closes.
pub(super) fn group(text: &str) -> Option<(&str, &str)> {
    let close = match text.bytes().next()? {
        b'[' => b']',
        b'{' => b'}',
        b'(' => b')',
        _ => return None,
    };
    let mut depth = 0;
    let end = text.bytes().position(|byte| {
        depth += nesting(byte);
        depth == 0
    })?;
    (text.as_bytes()[end] == close).then(|| (&text[1..end], &text[end + 1..]))
}

/// The inside of a cell that is one pair of brackets.
pub(super) fn inside(cell: &str) -> Option<&str> {
    group(cell).and_then(|(inside, rest)| rest.is_empty().then_some(inside))
}
