//! NumPy's `.npz` format: a zip archive of `.npy` arrays.

use super::archive::Archive;
use super::variables::{self, Variable};
use super::{ExactMatrix, Reader, npy, scipy};
use crate::Error;
use crate::scalar::text::quote;

/// Enough of an array to hold any header that NumPy itself will load.
const HEAD: u64 = 1 << 14;

pub(super) fn read(mut archive: Archive<'_>, reader: &Reader) -> Result<ExactMatrix, Error> {
    let mut arrays = Vec::new();
    for name in archive.names()? {
        let is_text = npy::text(&archive.start(&name, HEAD)?).is_some();
        arrays.push(Variable { name, is_text, contents: () });
    }
    if scipy::recognises(&arrays) {
        match reader.variable.as_deref() {
            None => return scipy::read(&mut archive, &arrays, reader),
            Some(name) if scipy::is_part(name) => {
                let cause = "the .npz file holds a sparse matrix";
                return Err(Error::value(cause).advise("it needs no {variable}"));
            }
            Some(_) => {}
        }
    }
    let name = &variables::choose(&arrays, reader.variable.as_deref(), "the .npz file")?.name;
    let mut read_array = || {
        // A shape beyond the limits is refused before anything is expanded.
        npy::Header::parse(&archive.start(name, HEAD)?)?.0.matrix_shape(reader)?;
        npy::read(&archive.whole(name)?, reader)
    };
    read_array().map_err(|error| error.within(&quote(name)))
}
