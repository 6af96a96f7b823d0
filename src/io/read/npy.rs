//! NumPy's `.npy` format, versions 1 to 3.
//!
//! The header is a Python dictionary with three fixed keys. It is searched for them here, because a
//! general parser of Python literals has no limit on nesting and multiplies the shape unchecked.

use super::numeric::{self, Class, Format, Plane};
use super::{ExactMatrix, Reader};
use crate::Error;
use crate::scalar::text::quote;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// The header's text, and the data after it.
fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (version, rest) = bytes.strip_prefix(MAGIC)?.split_at_checked(2)?;
    let (length, rest) = rest.split_at_checked(*[0, 2, 4, 4].get(usize::from(version[0]))?)?;
    let (header, data) =
        rest.split_at_checked(usize::try_from(numeric::unsigned(length, false)).ok()?)?;
    Some((std::str::from_utf8(header).ok()?, data))
}

/// The text from the value of this key on, if the key occurs once.
fn value<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, after) = header.split_once(key).filter(|(_, after)| !after.contains(key))?;
    Some(after.strip_prefix(['\'', '"'])?.trim_start().strip_prefix(':')?.trim_start())
}

/// The format of a real part, and whether there is an imaginary one.
fn element(description: &str) -> Option<(Format, bool)> {
    let (order, rest) = description.split_at_checked(1)?;
    let (kind, size) = rest.split_at_checked(1)?;
    let size: usize = size.parse().ok()?;
    let (class, size) = match kind {
        "f" => (Class::Float, size),
        "c" if size == 8 || size == 16 => (Class::Float, size / 2),
        "i" => (Class::Signed, size),
        "u" | "b" => (Class::Unsigned, size),
        _ => return None,
    };
    let has_order = matches!(order, "<" | ">") || (order == "|" && size == 1);
    Some((Format::new(class, size, order == ">").filter(|_| has_order)?, kind == "c"))
}

fn shape(header: &str) -> Option<Vec<usize>> {
    let (sizes, _) = value(header, "shape")?.strip_prefix('(')?.split_once(')')?;
    let sizes = sizes
        .split(',')
        .map(|size| size.trim().trim_end_matches('L'))
        .filter(|size| !size.is_empty());
    sizes.take(64).map(|size| size.parse().ok()).collect()
}

pub(super) fn read(bytes: &[u8], reader: &Reader) -> Result<ExactMatrix, Error> {
    let broken = || Error::syntax("the header of the .npy file is truncated or malformed");
    let (header, data) = split(bytes).ok_or_else(broken)?;
    let description = value(header, "descr").ok_or_else(broken)?;
    let description = description
        .strip_prefix(['\'', '"'])
        .and_then(|rest| rest.split(['\'', '"']).next())
        .unwrap_or("a record");
    let (format, complex) = element(description).ok_or_else(|| {
        Error::syntax(format!(
            "the array's type is {}: save it as integers, float64 or complex128",
            quote(description)
        ))
    })?;
    let by_columns = match value(header, "fortran_order") {
        Some(text) if text.starts_with("True") => true,
        Some(text) if text.starts_with("False") => false,
        _ => return Err(broken()),
    };
    let (rows, columns) = match shape(header).ok_or_else(broken)?[..] {
        [] | [1] => (1, 1),
        [rows, columns] => (rows, columns),
        ref other => {
            return Err(Error::shape(format!(
                "the array has the shape {other:?}, and a matrix has two axes"
            )));
        }
    };
    reader.check_shape(rows, columns)?;
    let size = format.size() * (1 + usize::from(complex));
    let expected = rows.saturating_mul(columns).saturating_mul(size);
    if data.len() != expected {
        let fault = if data.len() < expected { "is truncated" } else { "goes on after its array" };
        return Err(Error::syntax(format!(
            "the .npy file {fault}: it has {} bytes of data, not {expected}",
            data.len()
        )));
    }
    let strides = if by_columns { (size, rows * size) } else { (columns * size, size) };
    let plane = |offset| Plane { format, bytes: data.get(offset..).unwrap_or_default(), strides };
    numeric::matrix(rows, columns, plane(0), complex.then(|| plane(format.size())))
}
