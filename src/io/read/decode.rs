//! From bytes to text with one kind of line end and one kind of minus sign.

use std::borrow::Cow;

use crate::{Error, ErrorKind, memory};

/// Decoding may take this many bytes for each one: two copies, in which a character may grow.
const BYTES_PER_BYTE: u64 = 5;
/// The spaces that do not break a line, and so may stand between thousands.
const TIGHT_SPACES: [char; 4] = ['\u{a0}', '\u{2007}', '\u{2009}', '\u{202f}'];

/// UTF-16 or a Windows code page, for what is not UTF-8.
///
/// Without a byte-order mark, UTF-16 shows by the zero half of its ASCII characters. Of the code
/// pages, any will do: a number uses only ASCII, ±, the dash and the no-break space, on which they
/// agree.
#[cfg(feature = "files")]
fn legacy(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

    let zeros =
        |offset| bytes.iter().skip(offset).step_by(2).take(512).filter(|byte| **byte == 0).count();
    let half = (bytes.len() / 2).min(512) / 2;
    let guess = match (zeros(0) > half, zeros(1) > half) {
        (true, false) => UTF_16BE,
        (false, true) => UTF_16LE,
        _ => WINDOWS_1252,
    };
    Ok(guess.decode(bytes).0)
}

#[cfg(not(feature = "files"))]
fn legacy(_: &[u8]) -> Result<Cow<'_, str>, Error> {
    Err(Error::new(
        ErrorKind::Unsupported,
        "reading text that is not UTF-8 needs the feature `files`",
    ))
}

/// The plain character that stands for the one at `at`, or `None` if that is invisible. One with two
/// meanings stays, so that no parser takes it: the dash of `3–5`, and a tight space in `1 200` where
/// the entries have other separators.
fn plain(text: &str, at: usize, character: char, has_separators: bool) -> Option<char> {
    let digits_after =
        || text[at + character.len_utf8()..].bytes().take(4).take_while(u8::is_ascii_digit).count();
    let follows_digit = || text[..at].ends_with(|c: char| c.is_ascii_digit());
    match character {
        _ if character.is_ascii() => Some(character),
        '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{2060}' => None,
        '\u{2013}' if follows_digit() && digits_after() > 0 && !is_complex(&text[at..]) => {
            Some(character)
        }
        '\u{2212}' | '\u{2013}' | '\u{2010}' | '\u{2011}' => Some('-'),
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{201c}' | '\u{201d}' => Some('"'),
        'ⅈ' | 'ⅉ' => Some('i'),
        _ if TIGHT_SPACES.contains(&character)
            && has_separators
            && follows_digit()
            && digits_after() == 3 =>
        {
            Some('␣')
        }
        _ if character.is_whitespace() => Some(' '),
        _ => Some(character),
    }
}

/// Whether the number after a dash is imaginary, so that the dash is a minus.
fn is_complex(from_dash: &str) -> bool {
    from_dash
        .chars()
        .skip(1)
        .find(|c| !c.is_ascii_digit() && *c != '.')
        .is_some_and(|c| "ij".contains(c))
}

pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    if !bytes.is_ascii() || bytes.contains(&b'\r') || bytes.contains(&0) || bytes.ends_with(&[0x1a])
    {
        memory::check_bytes(bytes.len() as u64 * BYTES_PER_BYTE, "reading the file")?;
    }
    let mut text = match std::str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => Cow::Borrowed(text),
        // The start of a long file may end inside a character.
        Err(error)
            if error.error_len().is_none() && error.valid_up_to() + 4 > super::reader::PREVIEW =>
        {
            String::from_utf8_lossy(bytes)
        }
        _ => legacy(bytes)?,
    };
    if text.contains('\0') {
        let cause = "the file is not text in UTF-8 or UTF-16, nor .npy, .npz, .mat, .xlsx or gzip";
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if !text.is_ascii() || text.ends_with('\x1a') {
        let whole = text.trim_end_matches('\x1a');
        let last_row = whole.lines().rfind(|line| line.contains(|c: char| c.is_ascii_digit()));
        let has_separators =
            last_row.is_some_and(|line| line.trim().contains([' ', '\t', ';', ',']));
        let characters = whole.char_indices();
        text = String::from_iter(
            characters.filter_map(|(at, character)| plain(whole, at, character, has_separators)),
        )
        .into();
    }
    Ok(text)
}
