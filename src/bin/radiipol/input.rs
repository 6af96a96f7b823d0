//! The files that the options name, as interval matrices.

use std::io::Read;
use std::path::{Path, PathBuf};

use radiipol::io::{ExactMatrix, Reader};
use radiipol::{Matrix, Precision, RigorousScalar};

use crate::arguments::Eig;
use crate::{Fault, blame};

/// One file, held exactly.
struct Source {
    path: PathBuf,
    exact: ExactMatrix,
}

/// Everything that was read.
pub struct Input {
    a: Source,
    b: Option<Source>,
}

/// A, and B if there is one.
pub type Matrices<S> = (Matrix<S>, Option<Matrix<S>>);

impl Source {
    fn read(path: &Path, options: &Eig) -> Result<Self, Fault> {
        let name = path.display();
        let mut bytes = Vec::new();
        if path.as_os_str() == "-" {
            std::io::stdin().read_to_end(&mut bytes).map_err(blame(&name))?;
        } else {
            bytes = std::fs::read(path).map_err(blame(&name))?;
        }
        let mut exact = Reader::new().square(true).read_bytes(&bytes).map_err(blame(&name))?;
        if options.binary64 {
            exact = exact.round_to_binary64().map_err(blame(&name))?;
        }
        Ok(Self { path: path.into(), exact })
    }

    fn enclose<S: RigorousScalar>(&self, precision: Precision) -> Result<Matrix<S>, Fault> {
        self.exact.enclose_at(precision).map_err(blame(self.path.display()))
    }
}

impl Input {
    pub fn read(options: &Eig) -> Result<Self, Fault> {
        let a = Source::read(&options.file, options)?;
        Ok(Self {
            a,
            b: options.pencil.as_deref().map(|path| Source::read(path, options)).transpose()?,
        })
    }

    /// Whether the input is one Hermitian matrix or pencil, which its enclosure no longer shows.
    pub fn is_hermitian_point(&self, options: &Eig) -> bool {
        options.radius.is_none()
            && std::iter::once(&self.a).chain(&self.b).all(|source| source.exact.is_hermitian())
    }

    /// The most bits that the digits of a matrix span.
    #[cfg(feature = "many-digits")]
    pub fn span(&self) -> u64 {
        std::iter::once(&self.a).chain(&self.b).map(|source| source.exact.span()).max().unwrap_or(0)
    }

    /// Encloses and widens the matrices.
    pub fn enclose<S: RigorousScalar>(
        &self,
        options: &Eig,
        precision: Precision,
    ) -> Result<Matrices<S>, Fault> {
        let widened = |source: &Source| {
            let mut matrix = source.enclose::<S>(precision)?;
            if let Some(radius) = &options.radius {
                matrix = matrix.widen(radius, source.exact.field()).map_err(blame("--radius"))?;
            }
            Ok(matrix)
        };
        Ok((widened(&self.a)?, self.b.as_ref().map(widened).transpose()?))
    }
}
