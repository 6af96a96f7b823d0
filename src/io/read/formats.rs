//! The choice of format by content.

use std::io::Read;
use std::str::FromStr;

use super::reader::PREVIEW;
use super::{ExactMatrix, Reader, decode, harwell, market, npy, text};
use crate::{Error, ErrorKind, Family, Matrix, RigorousScalar, memory};

/// A file may spend this many bytes on each entry of the largest matrix.
const BYTES_PER_ENTRY: u64 = 128;
/// What reading text takes at most: for its copies, for each word, and for each cell or line end.
const BYTES_PER_CHARACTER: u64 = 2;
const BYTES_PER_WORD: u64 = 112;
const BYTES_PER_DELIMITER: u64 = 48;

/// Refuses a text that memory could not hold once it is split into cells, whatever its layout.
fn check_memory(text: &str) -> Result<(), Error> {
    let check = |words: u64, delimiters: u64| {
        let copies = text.len() as u64 * BYTES_PER_CHARACTER;
        let needed = copies + words * BYTES_PER_WORD + delimiters * BYTES_PER_DELIMITER;
        memory::check_bytes(needed, "reading the file")
    };
    // Counting takes time, so the densest text of this length is tried first.
    check(text.len() as u64 / 2, text.len() as u64 / 2).or_else(|_| {
        let (mut words, mut delimiters, mut is_in_word) = (0, 0, false);
        for byte in text.bytes() {
            let is_part = byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'+');
            words += u64::from(is_part && !is_in_word);
            delimiters += u64::from(matches!(byte, b'\n' | b',' | b';' | b'\t') && !is_in_word);
            is_in_word = is_part;
        }
        check(words, delimiters)
    })
}

impl Reader {
    /// Reads a file or a stream to its end.
    ///
    /// # Errors
    /// Reading failed, or as for [`Reader::read_bytes`].
    pub fn read(&self, mut input: impl Read) -> Result<ExactMatrix, Error> {
        let mut bytes = Vec::new();
        input.by_ref().take(PREVIEW as u64).read_to_end(&mut bytes)?;
        self.preview(&bytes)?;
        let limit =
            (self.max_order.max(1024) as u64).saturating_pow(2).saturating_mul(BYTES_PER_ENTRY);
        // The buffer doubles for as long as the input fills it and memory can hold it.
        let mut room = PREVIEW;
        while bytes.len() == room {
            if room as u64 > limit {
                return Err(Error::limit(format!("the input is longer than {limit} bytes"))
                    .advise("{max_order} raises the limit"));
            }
            room = room
                .saturating_mul(2)
                .min(usize::try_from(limit.saturating_add(1)).unwrap_or(usize::MAX));
            memory::check_bytes(room as u64, "reading the file")?;
            let more = room - bytes.len();
            bytes
                .try_reserve_exact(more)
                .map_err(|_| Error::limit("memory cannot hold the file"))?;
            input.by_ref().take(more as u64).read_to_end(&mut bytes)?;
        }
        self.dispatch(&bytes, true)
    }

    /// Reads the contents of a file.
    ///
    /// # Errors
    /// They are malformed, ambiguous or beyond the limits, or an entry is NaN or infinite. The
    /// error names the line, or for binary formats the entry.
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<ExactMatrix, Error> {
        self.preview(bytes)?;
        self.dispatch(bytes, true)
    }

    /// Refuses a long input whose beginning already breaks a limit, or is not a matrix at all.
    fn preview(&self, bytes: &[u8]) -> Result<(), Error> {
        match bytes.get(..PREVIEW).map(|start| self.dispatch(start, false)) {
            Some(Err(error))
                if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Unsupported) =>
            {
                Err(error)
            }
            _ => Ok(()),
        }
    }

    fn dispatch(&self, bytes: &[u8], may_be_gzip: bool) -> Result<ExactMatrix, Error> {
        let unsupported = |cause: &str| Err(Error::new(ErrorKind::Unsupported, cause));
        let is_gzip = bytes.starts_with(&[0x1f, 0x8b]);
        // An archive starts with a member, or if it is empty with the end of its directory.
        let is_zip = matches!(bytes, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]);
        // The text of a .mat header is free, but its version and byte order are not.
        let is_matlab = bytes.starts_with(b"MATLAB")
            && matches!(bytes.get(124..128), Some([0, _, b'I', b'M'] | [_, 0, b'M', b'I']));
        match bytes {
            _ if is_gzip && !may_be_gzip => Err(Error::syntax("the file is compressed twice")),
            #[cfg(feature = "files")]
            _ if is_gzip => {
                let expanded = super::inflate::gunzip(bytes, self, |start| self.preview(start))?;
                self.dispatch(&expanded, false)
            }
            #[cfg(feature = "files")]
            _ if is_zip => {
                let mut archive = super::archive::Archive::open(bytes, self)?;
                if archive.is_workbook() {
                    let cells = super::xlsx::cells(bytes, &mut archive, self)?;
                    let text = decode::decode(cells.text.as_bytes())?;
                    check_memory(&text)?;
                    return Ok(text::read_cells(&text, self)?.with_skipped(cells.skipped));
                }
                super::npz::read(archive, self)
            }
            #[cfg(feature = "files")]
            _ if is_matlab => super::matlab::read(bytes, self),
            #[cfg(feature = "files")]
            _ if super::matlab4::recognises(bytes) => super::matlab4::read(bytes, self),
            _ if is_gzip || is_zip || is_matlab => {
                unsupported("reading .mat, .npz, .xlsx and gzip files needs the feature `files`")
            }
            [0x89, b'H', b'D', b'F', ..] => unsupported(
                "this is an HDF5 file: save the matrix with save('A.mat', 'A', '-v7'), or as text",
            ),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => unsupported(
                "this is an old or an encrypted spreadsheet: save the sheet as .xlsx or as CSV",
            ),
            _ if bytes.starts_with(b"Octave-1-") => unsupported(
                "this is Octave's own binary format: save the matrix with save('-v7', 'A.mat', 'A')",
            ),
            _ if bytes.starts_with(npy::MAGIC) => {
                self.refuse_variable("an .npy file")?;
                npy::read(bytes, self)
            }
            _ => self.dispatch_text(&decode::decode(bytes)?),
        }
    }

    fn dispatch_text(&self, text: &str) -> Result<ExactMatrix, Error> {
        check_memory(text)?;
        if market::recognises(text) {
            self.refuse_variable("a Matrix Market file")?;
            market::read(text, self)
        } else if harwell::recognises(text) {
            self.refuse_variable("a Harwell–Boeing file")?;
            harwell::read(text, self)
        } else {
            text::read(text, self)
        }
    }

    /// A name that selects nothing may mean that this is not the file the user has in mind.
    fn refuse_variable(&self, file: &str) -> Result<(), Error> {
        match self.variable {
            Some(_) => Err(Error::value(format!("{file} holds one matrix without a name"))
                .advise("{variable} does not apply")),
            None => Ok(()),
        }
    }
}

/// Reads a square matrix from text such as `[0 1; [-5, -3] -0.4]`.
impl FromStr for Family {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Reader::new().read_bytes(text.as_bytes()).map(Self::from)
    }
}

/// Reads a matrix of any shape from text such as `[1 2; 3 4]`, and encloses it at 53 bits. It cannot
/// say what it skipped, so it takes [no numbers for labels](Reader::no_labels).
impl<S: RigorousScalar> FromStr for Matrix<S> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Reader::new().square(false).no_labels(true).read_bytes(text.as_bytes())?.enclose()
    }
}
