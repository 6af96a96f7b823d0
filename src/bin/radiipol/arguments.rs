//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use radiipol::{Float, Precision, Spectrum, Verdict};

/// Proves where the eigenvalues and eigenvectors of every matrix in an interval matrix lie.
#[derive(Parser)]
#[command(name = "radiipol", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Enclose all eigenvalues of a matrix
    Eig(Box<Eig>),
}

#[derive(Args)]
pub struct Eig {
    /// The matrix, or - for standard input
    pub file: PathBuf,

    /// Widen every entry by R: along the real line for a real matrix, in both parts for a complex one
    #[arg(long, value_name = "R", allow_hyphen_values = true, help_heading = "Input")]
    pub radius: Option<String>,
    /// A decimal entry means the nearest double [default: it is exact]
    #[arg(long, help_heading = "Input")]
    pub binary64: bool,

    /// Only the Hermitian members count. Symmetric bounds alone never imply it
    #[arg(long, help_heading = "Input")]
    pub hermitian: bool,
    /// Solve A x = λ B x, with B from this file. The radius options widen both
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub pencil: Option<PathBuf>,

    /// The method of proof
    #[arg(long, value_enum, default_value_t = Method::Auto, help_heading = "Proof")]
    pub method: Method,
    /// Exit with 1 unless this is proved for every member; may be repeated
    #[arg(long, value_enum, value_name = "PROPERTY", help_heading = "Proof")]
    pub require: Vec<Property>,
    /// The interval arithmetic
    #[arg(long, value_enum, default_value_t = Backend::Ball, help_heading = "Proof")]
    pub backend: Backend,
    /// Work with this many bits, up to 32768; `auto` doubles them until that stops helping [default: 53]
    #[arg(long, value_name = "BITS|auto", value_parser = bits, help_heading = "Proof")]
    pub precision: Option<Bits>,
    /// The limit of --precision auto [default: 16384]
    #[arg(long, value_name = "BITS", value_parser = precision, requires = "precision", help_heading = "Proof")]
    pub max_precision: Option<Precision>,
    /// The most threads to use [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Proof")]
    pub threads: Option<NonZeroUsize>,

    /// Report eigenvectors and invariant subspaces too
    #[arg(long, help_heading = "Output")]
    pub vectors: bool,
    /// Write a JSON report in place of the table
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Write all enclosures, vectors included, as NumPy arrays
    #[arg(long, value_name = "F.npz", help_heading = "Output")]
    pub save: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Bits {
    Fixed(Precision),
    Auto,
}

fn precision(text: &str) -> Result<Precision, String> {
    let bits = text.parse().map_err(|_| {
        format!("expected a whole number of bits, up to the limit of {}", Precision::MAX)
    })?;
    Precision::new(bits).map_err(|error| error.to_string())
}

fn bits(text: &str) -> Result<Bits, String> {
    if text == "auto" { Ok(Bits::Auto) } else { precision(text).map(Bits::Fixed) }
}

impl Eig {
    /// The files to read.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.file).chain(&self.pencil)
    }

    /// The files to write.
    pub fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.save.iter()
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Backend {
    /// Complex midpoint-radius balls
    Ball,
    /// Outward-rounded intervals in pure Rust
    Interval,
    /// The inari crate (needs AVX and FMA at build time on x86-64)
    Inari,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Method {
    /// All eigenvalues at once in O(n³), clusters included
    Auto,
    /// Castelli and Lessard's radii polynomials as published, O(n⁴)
    Radii,
    /// Rump's inclusion of eigenpairs and clusters, O(n⁴)
    Rump,
    /// Krawczyk's operator, O(n⁴)
    Krawczyk,
}

impl From<Method> for radiipol::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Auto => Self::Auto,
            Method::Radii => Self::Radii,
            Method::Rump => Self::Rump,
            Method::Krawczyk => Self::Krawczyk,
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Property {
    /// All eigenvalues are simple
    Simple,
    /// There is a basis of eigenvectors
    Diagonalizable,
    /// Zero is not an eigenvalue
    Invertible,
    /// All real parts are negative
    Hurwitz,
    /// All moduli are below 1
    Schur,
}

impl Property {
    pub fn verdict<F: Float>(self, spectrum: &Spectrum<F>) -> Verdict {
        match self {
            Self::Simple => spectrum.simple(),
            Self::Diagonalizable => spectrum.diagonalizable(),
            Self::Invertible => spectrum.invertible(),
            Self::Hurwitz => spectrum.hurwitz(),
            Self::Schur => spectrum.schur(),
        }
    }
}
