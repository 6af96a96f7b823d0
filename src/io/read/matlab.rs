//! MATLAB's `.mat` format, version 5, which `-v6` and `-v7` write.
//!
//! The matfile crate skips sparse variables silently and expands all data without a limit, so the
//! few elements that a dense matrix needs are read here.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;

use super::inflate::{broken, too_long};
use super::numeric::{self, Class, Format, Plane};
use super::{ExactMatrix, Reader};
use crate::scalar::text::quote;
use crate::{Error, ErrorKind};

const MATRIX: u64 = 14;
const COMPRESSED: u64 = 15;
/// The classes of variables.
const TEXT: u64 = 4;
const SPARSE: u64 = 5;
const NUMERIC: std::ops::RangeInclusive<u64> = 6..=15;
const OPAQUE: u64 = 17;
/// Enough of a variable to hold its flags, shape and name.
const HEAD: u64 = 1024;

fn malformed() -> Error {
    Error::syntax("the .mat file is truncated or malformed")
}

/// A run of data elements.
#[derive(Clone, Copy)]
struct Elements<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Elements<'a> {
    /// The type and the data of the next element.
    fn take(&mut self) -> Result<(u64, &'a [u8]), Error> {
        let (tag, rest) = self.rest.split_at_checked(8).ok_or_else(malformed)?;
        let (kind, length) = (
            numeric::unsigned(&tag[..4], self.big_endian),
            numeric::unsigned(&tag[4..], self.big_endian) as usize,
        );
        if kind >> 16 != 0 {
            // Up to four bytes are packed into the tag.
            self.rest = rest;
            return Ok((
                kind & 0xffff,
                tag[4..].get(..(kind >> 16) as usize).ok_or_else(malformed)?,
            ));
        }
        let data = rest.get(..length).ok_or_else(malformed)?;
        self.rest = rest
            .get(if kind == COMPRESSED { length } else { length.next_multiple_of(8) }..)
            .unwrap_or_default();
        Ok((kind, data))
    }

    /// The next element as a plane of numbers, which may be stored in a narrower type.
    fn plane(&mut self, rows: usize, columns: usize) -> Result<Plane<'a>, Error> {
        let (kind, bytes) = self.take()?;
        let (class, size) = match kind {
            1..=6 => {
                (if kind % 2 == 1 { Class::Signed } else { Class::Unsigned }, 1 << ((kind - 1) / 2))
            }
            7 => (Class::Float, 4),
            9 => (Class::Float, 8),
            12 => (Class::Signed, 8),
            13 => (Class::Unsigned, 8),
            _ => return Err(malformed()),
        };
        let format = Format::new(class, size, self.big_endian)
            .filter(|_| bytes.len() == rows * columns * size);
        Ok(Plane { format: format.ok_or_else(malformed)?, bytes, strides: (size, rows * size) })
    }
}

/// What a variable says of itself.
struct Head {
    class: u64,
    complex: bool,
    shape: Vec<usize>,
    name: String,
}

impl Head {
    fn parse(elements: &mut Elements<'_>) -> Result<Self, Error> {
        let big_endian = elements.big_endian;
        let flags =
            numeric::unsigned(elements.take()?.1.get(..4).ok_or_else(malformed)?, big_endian);
        let sizes = if flags & 0xff == OPAQUE { &[][..] } else { elements.take()?.1 };
        Ok(Self {
            class: flags & 0xff,
            complex: flags & 0x800 != 0,
            shape: sizes
                .chunks(4)
                .take(64)
                .map(|size| numeric::unsigned(size, big_endian) as usize)
                .collect(),
            name: String::from_utf8_lossy(elements.take()?.1).into(),
        })
    }
}

/// Up to `limit` bytes of the inside of a variable.
fn contents((kind, data): (u64, &[u8]), limit: u64) -> Result<Cow<'_, [u8]>, Error> {
    if kind == MATRIX {
        return Ok(data.into());
    }
    let (mut decoder, mut inside) = (ZlibDecoder::new(data), Vec::new());
    decoder.read_exact(&mut [0; 8]).map_err(broken)?;
    decoder.take(limit).read_to_end(&mut inside).map_err(broken)?;
    Ok(inside.into())
}

type Variable<'a> = (Head, (u64, &'a [u8]));

fn choose<'a, 'b>(
    variables: &'b [Variable<'a>],
    reader: &Reader,
) -> Result<&'b Variable<'a>, Error> {
    let names =
        || Vec::from_iter(variables.iter().take(20).map(|(head, _)| quote(&head.name))).join(", ");
    let is_wanted = |(head, _): &&Variable<'_>| {
        reader.variable.as_ref().map_or(head.class != TEXT, |name| head.name == *name)
    };
    match (&Vec::from_iter(variables.iter().filter(is_wanted))[..], &reader.variable) {
        ([only], _) => Ok(only),
        ([], None) => Err(Error::value("the .mat file holds no matrix")),
        ([], Some(name)) => Err(Error::value(format!(
            "the .mat file has no variable {}; it has {}",
            quote(name),
            names()
        ))),
        _ => Err(Error::ambiguous(format!(
            "the .mat file has the variables {}; choose one with --variable",
            names()
        ))),
    }
}

pub(super) fn read(bytes: &[u8], reader: &Reader) -> Result<ExactMatrix, Error> {
    let unsupported = |cause: String| Err(Error::new(ErrorKind::Unsupported, cause));
    let (header, rest) = bytes.split_at_checked(128).ok_or_else(malformed)?;
    let big_endian = header[126] == b'M';
    if numeric::unsigned(&header[124..126], big_endian) != 0x100 {
        return unsupported(
            "this is a v7.3 .mat file: save the matrix with save('A.mat', 'A', '-v7')".into(),
        );
    }
    let (mut file, mut variables) = (Elements { rest, big_endian }, Vec::new());
    while !file.rest.is_empty() {
        let element = file.take().and_then(|element| {
            if matches!(element.0, MATRIX | COMPRESSED) { Ok(element) } else { Err(malformed()) }
        })?;
        let head = Head::parse(&mut Elements { rest: &contents(element, HEAD)?, big_endian })?;
        // MATLAB keeps its own data about objects in a variable without a name.
        variables.extend((!head.name.is_empty()).then_some((head, element)));
    }
    let (Head { class, complex, shape, name }, element) = choose(&variables, reader)?;
    let name = quote(name);
    let (rows, columns) = match shape[..] {
        _ if *class == SPARSE => {
            return unsupported(format!(
                "{name} is sparse: save full(A) instead, or write Matrix Market"
            ));
        }
        _ if !NUMERIC.contains(class) => {
            return unsupported(format!(
                "{name} is not a numeric array: save double(A), or mid(A) and rad(A)"
            ));
        }
        [rows, columns] => (rows, columns),
        _ => {
            return Err(Error::shape(format!(
                "{name} has the shape {shape:?}, and a matrix has two axes"
            )));
        }
    };
    reader.check_shape(rows, columns)?;
    let most = (rows * columns) as u64 * if *complex { 16 } else { 8 } + HEAD;
    if element.0 == COMPRESSED && most > reader.max_expansion.saturating_add(HEAD) {
        return Err(too_long(reader));
    }
    // Reading to the end checks the checksum.
    let inside = contents(*element, most + 1)?;
    if inside.len() as u64 > most {
        return Err(malformed());
    }
    let mut elements = Elements { rest: &inside, big_endian };
    Head::parse(&mut elements)?;
    let re = elements.plane(rows, columns)?;
    numeric::matrix(rows, columns, re, complex.then(|| elements.plane(rows, columns)).transpose()?)
}
