//! MATLAB's `.mat` format, version 5, which `-v6` and `-v7` write.
//!
//! The matfile crate skips sparse variables silently and expands all data without a limit, so the
//! few elements that a matrix needs are read here.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;

use super::elements::{COMPRESSED, Elements, MATRIX, malformed};
use super::inflate::{broken, too_long};
use super::numeric::{self, Class, Format};
use super::run::{Run, Values};
use super::sparse::{self, Assembly, Layout, Symmetry};
use super::variables::{self, Variable};
use super::{ExactMatrix, Reader};
use crate::scalar::text::quote;
use crate::{Error, ErrorKind, memory};

/// The classes of variables.
const STRUCT: u64 = 2;
const TEXT: u64 = 4;
const SPARSE: u64 = 5;
const NUMERIC: std::ops::RangeInclusive<u64> = 6..=15;
const OPAQUE: u64 = 17;
/// The flags of variables.
const COMPLEX: u64 = 0x800;
const LOGICAL: u64 = 0x200;
/// Enough of a variable to hold its flags, shape and name.
const HEAD: u64 = 1024;

fn unsupported(cause: String) -> Error {
    Error::new(ErrorKind::Unsupported, cause)
}

/// What a variable says of itself.
struct Head {
    class: u64,
    complex: bool,
    logical: bool,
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
            complex: flags & COMPLEX != 0,
            logical: flags & LOGICAL != 0,
            shape: sizes
                .chunks(4)
                .take(64)
                .map(|size| numeric::unsigned(size, big_endian) as usize)
                .collect(),
            name: String::from_utf8_lossy(elements.take()?.1).into(),
        })
    }

    /// The rows and columns, if the variable is a matrix within the limits.
    fn matrix_shape(&self, name: &str, reader: &Reader) -> Result<(usize, usize), Error> {
        let name = quote(name);
        if self.class != SPARSE && !NUMERIC.contains(&self.class) {
            return Err(unsupported(format!(
                "{name} is not a numeric array: save double(A), or mid(A) and rad(A)"
            )));
        }
        let [rows, columns] = self.shape[..] else {
            return Err(Error::shape(format!(
                "{name} has the shape {:?}, and a matrix has two axes",
                self.shape
            )));
        };
        reader.check_shape(rows, columns)?;
        Ok((rows, columns))
    }

    fn is_single_struct(&self) -> bool {
        self.class == STRUCT && self.shape == [1, 1]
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

/// The whole inside of a variable, within the limit on expansion.
fn expand<'a>(
    element: (u64, &'a [u8]),
    big_endian: bool,
    reader: &Reader,
) -> Result<Cow<'a, [u8]>, Error> {
    if element.0 == MATRIX {
        return Ok(element.1.into());
    }
    let mut tag = [0; 8];
    ZlibDecoder::new(element.1).read_exact(&mut tag).map_err(broken)?;
    let declared = numeric::unsigned(&tag[4..], big_endian);
    if declared > reader.max_expansion.saturating_add(HEAD) {
        return Err(too_long(reader));
    }
    // The buffer doubles as it fills.
    memory::check_bytes(3 * declared, "expanding the file")?;
    // Reading to the end checks the checksum. Some writers declare a little too little.
    let inside = contents(element, declared + HEAD + 1)?;
    if inside.len() as u64 > declared + HEAD { Err(malformed()) } else { Ok(inside) }
}

/// The fields of a struct, each with its inside. `elements` are what follows the struct's head.
fn fields<'a>(mut elements: Elements<'a>, path: &str) -> Result<Vec<Variable<&'a [u8]>>, Error> {
    let name_length = elements.run()?.index(0)?.max(1);
    let mut fields = Vec::new();
    for padded in elements.take()?.1.chunks(name_length) {
        let name = padded.split(|byte| *byte == 0).next().unwrap_or_default();
        let (MATRIX, contents) = elements.take()? else { return Err(malformed()) };
        let name = format!("{path}.{}", String::from_utf8_lossy(name));
        fields.push(Variable { name, is_text: false, contents });
    }
    Ok(fields)
}

/// Compressed columns: the row indices, the pointers and the values.
fn sparse(
    elements: &mut Elements<'_>,
    head: &Head,
    (rows, columns): (usize, usize),
    reader: &Reader,
) -> Result<ExactMatrix, Error> {
    let indices = elements.run()?;
    let pointers = elements.run()?.pointers(columns)?;
    let spans = sparse::spans(&pointers, indices.len())?;
    let (mut format, bytes) = elements.numbers()?;
    // MATLAB writes logical values as bytes, but tags them as doubles.
    if head.logical && [pointers[columns], indices.len()].contains(&bytes.len()) {
        format = Format::new(Class::Boolean, 1, false).ok_or_else(malformed)?;
    }
    let im = head.complex.then(|| elements.run()).transpose()?;
    let values = Values { re: Run::packed(format, bytes), im };
    let field = values.field();
    let layout = Layout { rows, columns, field, symmetry: Symmetry::General, summed_in: None };
    let mut assembly = Assembly::new(layout, reader)?;
    for (column, span) in spans.into_iter().enumerate() {
        for k in span {
            let at = (indices.index(k)?, column);
            assembly.add(at, values.entry(k, at)?, None)?;
        }
    }
    Ok(assembly.finish())
}

/// The matrix inside a variable, which `path` reaches through any structs.
fn matrix(mut elements: Elements<'_>, path: &str, reader: &Reader) -> Result<ExactMatrix, Error> {
    let mut head = Head::parse(&mut elements)?;
    let mut ends = path.match_indices('.').map(|(at, _)| at).chain([path.len()]);
    let mut name = &path[..ends.next().unwrap_or_default()];
    for end in ends {
        if !head.is_single_struct() {
            return Err(Error::value(format!("{} is not a single struct", quote(name))));
        }
        let (fields, holder) = (fields(elements, name)?, quote(name));
        name = &path[..end];
        elements.rest = variables::choose(&fields, Some(name), &holder)?.contents;
        if elements.rest.is_empty() {
            return Err(Error::value(format!("{} is empty", quote(name))));
        }
        head = Head::parse(&mut elements)?;
    }
    if head.is_single_struct() {
        return Err(Error::ambiguous(format!(
            "{} is a struct, not a numeric array: it has {}",
            quote(name),
            variables::list(&fields(elements, name)?)
        ))
        .advise("choose a field with {variable}"));
    }
    let (rows, columns) = head.matrix_shape(name, reader)?;
    // Octave gives a sparse logical matrix the class of a dense one, which has just one element.
    let mut ahead = elements;
    let has_several = ahead.take().is_ok() && ahead.finish().is_err();
    let matrix = if head.class == SPARSE || (head.logical && has_several) {
        sparse(&mut elements, &head, (rows, columns), reader)?
    } else {
        let re = elements.plane(rows, columns)?;
        let im = head.complex.then(|| elements.plane(rows, columns)).transpose()?;
        numeric::matrix(rows, columns, re, im)?
    };
    elements.finish()?;
    Ok(matrix)
}

pub(super) fn read(bytes: &[u8], reader: &Reader) -> Result<ExactMatrix, Error> {
    let (header, rest) = bytes.split_at_checked(128).ok_or_else(malformed)?;
    let big_endian = header[126] == b'M';
    if numeric::unsigned(&header[124..126], big_endian) != 0x100 {
        return Err(unsupported(
            "this is a v7.3 .mat file: save the matrix with save('A.mat', 'A', '-v7')".into(),
        ));
    }
    let (mut file, mut variables) = (Elements { rest, big_endian }, Vec::new());
    while !file.rest.is_empty() {
        let element @ (MATRIX | COMPRESSED, _) = file.take()? else { return Err(malformed()) };
        let head = Head::parse(&mut Elements { rest: &contents(element, HEAD)?, big_endian })?;
        // MATLAB keeps its own data about objects in a variable without a name.
        if !head.name.is_empty() {
            let (name, is_text) = (head.name.clone(), head.class == TEXT);
            variables.push(Variable { name, is_text, contents: (head, element) });
        }
    }
    let path = reader.variable.as_deref();
    let outermost = path.and_then(|path| path.split('.').next());
    let Variable { name, contents: (head, element), .. } =
        variables::choose(&variables, outermost, "the .mat file")?;
    if !head.is_single_struct() {
        // What is no matrix within the limits is refused before it is expanded.
        head.matrix_shape(name, reader)?;
    }
    let inside = expand(*element, big_endian, reader)?;
    matrix(Elements { rest: &inside, big_endian }, path.unwrap_or(name), reader)
}
