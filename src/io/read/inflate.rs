//! Decompression within a limit.

use std::io::{self, Read};

use flate2::bufread::MultiGzDecoder;

use super::Reader;
use super::reader::PREVIEW;
use crate::{Error, memory};

pub(super) fn broken(error: io::Error) -> Error {
    Error::syntax(format!("the compressed data is truncated or damaged ({error})"))
}

pub(super) fn too_long(reader: &Reader) -> Error {
    let limit = reader.max_expansion as f64 / f64::from(1 << 20);
    Error::limit(format!("the compressed data expands past the limit of {limit} MiB"))
        .advise("{max_expansion} raises it")
}

/// Expands a gzip file. It is measured in a first pass that stores nothing, and `preview` may
/// refuse it from its beginning.
pub(super) fn gunzip(
    bytes: &[u8],
    reader: &Reader,
    preview: impl Fn(&[u8]) -> Result<(), Error>,
) -> Result<Vec<u8>, Error> {
    let mut expanded = Vec::new();
    let mut first = MultiGzDecoder::new(bytes);
    first.by_ref().take(PREVIEW as u64).read_to_end(&mut expanded).map_err(broken)?;
    preview(&expanded)?;
    let mut rest =
        io::BufReader::with_capacity(1 << 18, first.take(reader.max_expansion.saturating_add(1)));
    let length = expanded.len() as u64 + io::copy(&mut rest, &mut io::sink()).map_err(broken)?;
    if length > reader.max_expansion {
        return Err(too_long(reader));
    }
    if length > expanded.len() as u64 {
        memory::check_bytes(length, "expanding the file")?;
        expanded = Vec::with_capacity(usize::try_from(length).unwrap_or(0));
        MultiGzDecoder::new(bytes).read_to_end(&mut expanded).map_err(broken)?;
    }
    Ok(expanded)
}
