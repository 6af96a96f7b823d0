//! Text in quotes.

/// The cell without the spaces and quotes around it.
pub(super) fn unquote(cell: &str) -> &str {
    let cell = cell.trim_ascii();
    let inside = |quote: char| cell.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).map_or(cell, str::trim_ascii)
}

/// Where `mark` stands outside double quotes.
pub(super) fn unquoted(line: &str, mark: char) -> impl Iterator<Item = usize> {
    let (mut is_quoted, last_quote) = (false, line.rfind('"'));
    line.match_indices([mark, '"']).filter_map(move |(at, found)| {
        if found == "\"" {
            is_quoted = !is_quoted && Some(at) != last_quote;
        }
        (found != "\"" && !is_quoted).then_some(at)
    })
}
