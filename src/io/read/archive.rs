//! The zip archive around the arrays of an `.npz` file or the sheets of a workbook.

use std::io::{Cursor, Read};

use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::Reader;
use super::inflate::{broken, too_long};
use crate::{Error, ErrorKind, memory};

/// A damaged archive is a fault of syntax: the start of a long one has no directory yet, and must
/// not be refused for that.
fn damaged(error: ZipError) -> Error {
    Error::syntax(format!("the zip archive cannot be read, and may be truncated ({error})"))
}

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    reader: &'a Reader,
    /// The bytes expanded so far. The limit is on all members together.
    expanded: u64,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], reader: &'a Reader) -> Result<Self, Error> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if zip.has_duplicate_names() {
            return Err(Error::ambiguous("the zip archive has two members of the same name"));
        }
        Ok(Self { zip, reader, expanded: 0 })
    }

    pub fn is_workbook(&self) -> bool {
        self.zip.index_for_name("xl/workbook.xml").is_some()
    }

    /// The bytes that all members expand to, if the limit allows them. Their declared sizes are not
    /// trusted.
    pub fn measure(&mut self) -> Result<u64, Error> {
        for index in 0..self.zip.len() {
            let room = self.reader.max_expansion - self.expanded;
            let mut member =
                self.zip.by_index(index).map_err(damaged)?.take(room.saturating_add(1));
            let size = std::io::copy(&mut member, &mut std::io::sink()).map_err(broken)?;
            if size > room {
                return Err(too_long(self.reader));
            }
            self.expanded += size;
        }
        Ok(self.expanded)
    }

    /// The names of the arrays, which must be all that the archive holds.
    pub fn names(&self) -> Result<Vec<String>, Error> {
        let array = |name: Result<std::borrow::Cow<'_, str>, ZipError>| {
            name.map_err(damaged)?.strip_suffix(".npy").map(String::from).ok_or_else(|| {
                let cause = "this zip archive is not an .npz file: unpack it, or if it is a \
                             spreadsheet, save the sheet as .xlsx or as CSV";
                Error::new(ErrorKind::Unsupported, cause)
            })
        };
        self.zip.file_names().map(array).collect()
    }

    /// The first bytes of an array.
    pub fn start(&mut self, name: &str, length: u64) -> Result<Vec<u8>, Error> {
        let member = self.zip.by_name(&format!("{name}.npy")).map_err(damaged)?;
        let mut bytes = Vec::new();
        member.take(length).read_to_end(&mut bytes).map_err(broken)?;
        Ok(bytes)
    }

    /// All bytes of an array, if the limit allows them.
    pub fn whole(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let member = self.zip.by_name(&format!("{name}.npy")).map_err(damaged)?;
        let size = member.size();
        if member.compression() != CompressionMethod::Stored {
            self.expanded = self.expanded.saturating_add(size);
        }
        drop(member);
        if self.expanded > self.reader.max_expansion {
            return Err(too_long(self.reader));
        }
        // The buffer doubles as it fills.
        memory::check_bytes(size.saturating_mul(3), "expanding the file")?;
        // Reading to the end checks the checksum.
        let bytes = self.start(name, size.saturating_add(1))?;
        if bytes.len() as u64 != size {
            return Err(Error::syntax("a member of the zip archive is not as long as it declares"));
        }
        Ok(bytes)
    }
}
