//! Names that are taken for the imaginary unit, though they may be parameters that were forgotten.

use crate::Note;
use crate::expression::UNITS;
use crate::scalar::text::quote;

/// The units that stand in the text as names. The ends of `2i`, `2j` and `[1, 2]i` are notation, and
/// `2J` may well be a product.
pub(super) fn named_in(text: &str) -> impl Iterator<Item = &'static str> {
    let is_name_character = |c: char| c.is_alphanumeric() || c == '_';
    let starts = text.bytes().enumerate().filter(|(_, byte)| b"ijIJ".contains(byte));
    starts.filter_map(move |(at, byte)| {
        let (before, rest) = text.split_at(at);
        let ends_literal = before.ends_with(|c: char| c.is_ascii_digit() || ".)]{".contains(c));
        let stem = before.trim_end_matches(|c: char| c.is_ascii_digit());
        if (ends_literal && byte.is_ascii_lowercase()) || stem.ends_with(is_name_character) {
            return None;
        }
        let word = rest.split(|c| !is_name_character(c)).next()?;
        UNITS.into_iter().find(|unit| *unit == word)
    })
}

pub(super) fn note(unit: &str) -> Note {
    Note::new(format!("{} is the imaginary unit", quote(unit)), "define it if it is a parameter")
}
