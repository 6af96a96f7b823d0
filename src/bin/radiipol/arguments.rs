//! The command line.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Args, Parser, Subcommand};
use radiipol::io::Decimal;
use radiipol::query::{Backend, Bits, Request, Requirement};
use radiipol::{Method, Precision, Property};

const EXAMPLES: &str = "\
Examples:
  echo '[2 1; 1 3]' | radiipol eig -                 enclose the eigenvalues of an exact matrix
  radiipol eig A.mtx --radius 1e-6 --vectors         of every matrix within 1e-6, with eigenvectors
  radiipol eig A.csv --rel-radius 0.01 --require hurwitz    prove stability under 1% uncertainty
  radiipol eig K.npy --pencil M.npy --json           solve K x = λ M x, for a script
  radiipol eig A.mat --variable A --precision auto   add digits until the eigenvalues separate
  radiipol decide hurwitz A.txt --margin             prove stability, or find an unstable member
  radiipol decide schur plant.txt --param 'k=[3,5]'  for every value of a parameter
  radiipol map hurwitz bike.txt --over v             at which speeds it is stable
  radiipol eig K.txt --polynomial C.txt M.txt        solve (K + λ C + λ² M) x = 0
  radiipol show A.xlsx                               check what a file is taken to mean
  radiipol svd A.npy                                 the singular values and the condition number
  radiipol range K.txt --hermitian --pencil M.txt    how far each eigenvalue can move

Exit status: 0 if the report is complete and every requirement is proved, 1 if not, 2 for bad input.";

/// Proves where the eigenvalues and eigenvectors of every matrix in an interval matrix lie.
#[derive(Parser)]
#[command(name = "radiipol", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Enclose all eigenvalues of a matrix
    #[command(after_help = EXAMPLES)]
    Eig(Box<Eig>),
    /// Prove a property for every member of a wide matrix, or find a member that fails
    #[command(
        after_help = "Exit status: 0 if the property holds, 1 if it fails or is undecided, 2 for bad input."
    )]
    Decide(Box<Decide>),
    /// Prove where in the ranges of one or two parameters a property holds, and where it fails
    #[command(after_help = "Exit status: 0 if a map was made, 2 for bad input.")]
    Map(Box<Map>),
    /// Bound the eigenvalues of a wide matrix from outside and from inside
    #[command(
        after_help = "Exit status: 0 if every outer bound is finite, 1 if not, 2 for bad input."
    )]
    Range(Box<Range>),
    /// Enclose the singular values of a matrix of any shape
    #[command(
        after_help = "A small wide matrix is searched as by `range --singular`.\n\nExit status: 0 if every bound is finite, 1 if not, 2 for bad input."
    )]
    Svd(Box<Bounding>),
    /// Print the input as it was understood, as text that reads back to the same matrices
    #[command(mut_args = hide_unless_about_input)]
    Show(Box<Common>),
    /// Join the JSON reports of `decide --piece`, and check that they cover the box
    Join {
        /// The reports
        #[arg(required = true)]
        reports: Vec<PathBuf>,
        /// Write a JSON report in place of the text
        #[arg(long)]
        json: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// `show` takes the options of a proof, so that a command line needs no other change.
fn hide_unless_about_input(option: Arg) -> Arg {
    let is_about_proof = matches!(option.get_help_heading(), Some("Proof" | "Output"));
    option.hide(is_about_proof)
}

#[derive(Args)]
pub struct Eig {
    #[command(flatten)]
    pub common: Common,
    /// The method of proof
    #[arg(long, value_parser = one_of::<Method>(METHODS), default_value = "auto", help_heading = "Proof")]
    pub method: Method,
    /// Exit with 1 unless this is proved for every member, if need be as by `decide`; may be repeated
    #[arg(long, value_parser = one_of::<Requirement>(REQUIREMENTS), value_name = "PROPERTY", help_heading = "Proof")]
    pub require: Vec<Requirement>,
    /// The limit of --precision auto [default: 16384]
    #[arg(long, value_name = "BITS", value_parser = precision, requires = "precision", help_heading = "Proof")]
    pub max_precision: Option<Precision>,
    /// Report eigenvectors and invariant subspaces too
    #[arg(long, help_heading = "Output")]
    pub vectors: bool,
    /// Write all enclosures, vectors included, as NumPy arrays
    #[arg(long, value_name = "F.npz", help_heading = "Output")]
    pub save: Option<PathBuf>,
}

#[derive(Args)]
pub struct Question {
    /// What to prove of every member
    #[arg(value_parser = one_of::<Property>(PROPERTIES))]
    pub property: Property,
    #[command(flatten)]
    pub search: Search,
    /// For hurwitz and schur: all eigenvalues but at most K, as where a conserved quantity puts some at 0
    #[arg(
        long,
        value_name = "K",
        default_value_t = 0,
        hide_default_value = true,
        help_heading = "Proof"
    )]
    pub except: usize,
}

#[derive(Args)]
pub struct Decide {
    #[command(flatten)]
    pub question: Question,
    /// Also bracket the factor on all radii up to which the property holds
    #[arg(long, help_heading = "Proof")]
    pub margin: bool,
    /// The margin leaves the range of this parameter as it is, as for a wave number; may be repeated
    #[arg(long, value_name = "NAME", requires = "margin", help_heading = "Proof")]
    pub fixed: Vec<String>,
    /// Decide only the K-th of N pieces of the box; `join` puts their JSON reports together
    #[arg(long, value_name = "K/N", value_parser = piece, conflicts_with = "margin", help_heading = "Proof")]
    pub piece: Option<(u32, u32)>,
}

#[derive(Args)]
pub struct Map {
    #[command(flatten)]
    pub question: Question,
    /// The one or two parameters of the map; the other unknowns take all their values
    #[arg(long, value_name = "NAME[,NAME]", required = true, value_delimiter = ',')]
    pub over: Vec<String>,
    /// Find each edge to this share of its size, or of each of two ranges [default: 1e-7, or 1/256 for two]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, help_heading = "Proof")]
    pub tolerance: Option<f64>,
}

#[derive(Args)]
pub struct Range {
    #[command(flatten)]
    pub bounding: Bounding,
    /// Bound the singular values instead, of a matrix of any shape
    #[arg(long, help_heading = "Proof")]
    pub singular: bool,
}

#[derive(Args)]
pub struct Bounding {
    #[command(flatten)]
    pub search: Search,
    /// Refine each end until its two bounds agree to this share of its size [default: 1e-3]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, help_heading = "Proof")]
    pub tolerance: Option<f64>,
}

#[derive(Args)]
pub struct Search {
    #[command(flatten)]
    pub common: Common,
    /// The most boxes to test [default: about ten seconds' work at most]
    #[arg(long, value_name = "BOXES", help_heading = "Proof")]
    pub budget: Option<u64>,
}

/// What every proof takes.
#[derive(Args)]
pub struct Common {
    /// The matrix (Matrix Market, Harwell-Boeing, .npy, .npz, .mat, .xlsx or text), or - for standard input
    pub file: PathBuf,

    /// Set a parameter of a text matrix, or override the file's own, as in 'k=[3,5]'; may be repeated
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Input")]
    pub param: Vec<String>,
    /// Widen every entry by R: along the real line for a real matrix, in both parts for a complex one
    #[arg(long, value_name = "R", allow_hyphen_values = true, help_heading = "Input")]
    pub radius: Option<String>,
    /// Likewise by R times the modulus of each entry
    #[arg(long, value_name = "R", allow_hyphen_values = true, help_heading = "Input")]
    pub rel_radius: Option<String>,
    /// Likewise by a matrix of radii
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub radius_file: Option<PathBuf>,
    /// A decimal entry means the nearest double [default: it is exact]
    #[arg(long, help_heading = "Input")]
    pub binary64: bool,

    /// Only the Hermitian members count. Symmetric bounds alone never imply it
    #[arg(long, help_heading = "Input")]
    pub hermitian: bool,
    /// Solve A x = λ B x, with B from this file. The radius options widen both, a real one along the real line only
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub pencil: Option<PathBuf>,
    /// Solve (A0 + λ A1 + λ² A2 + …) x = 0, where FILE is A0 and these files are the others
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with = "pencil", help_heading = "Input")]
    pub polynomial: Vec<PathBuf>,
    /// FILE is a row or column of coefficients, highest power first, and the eigenvalues are its roots
    #[arg(long, conflicts_with_all = ["pencil", "polynomial", "hermitian"], help_heading = "Input")]
    pub roots: bool,
    /// Verdicts, decisions and ranges are about the finite eigenvalues alone, as for a singular B
    #[arg(long, help_heading = "Input")]
    pub finite: bool,

    /// The interval arithmetic
    #[arg(long, value_parser = one_of::<Backend>(BACKENDS), default_value = "ball", help_heading = "Proof")]
    pub backend: Backend,
    /// Form every enclosing product with the backend's own operators; slower and wider
    #[arg(long, help_heading = "Proof")]
    pub plain_products: bool,
    /// Work with this many bits, up to 32768; `auto` doubles them until all is decided or that stops helping [default: 53]
    #[arg(long, value_name = "BITS|auto", value_parser = bits, help_heading = "Proof")]
    pub precision: Option<Bits>,
    /// The most threads to use [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Proof")]
    pub threads: Option<NonZeroUsize>,

    /// Write a JSON report in place of the text
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Draw the result; `decide` needs exactly two unknowns for it
    #[arg(long, value_name = "F.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,

    /// The variable or the sheet to take from a file that has several
    #[arg(long, visible_alias = "var", value_name = "NAME", help_heading = "Reading")]
    pub variable: Option<String>,
    /// Likewise for the file of --pencil
    #[arg(long, value_name = "NAME", requires = "pencil", help_heading = "Reading")]
    pub pencil_variable: Option<String>,
    /// Likewise for each file of --polynomial
    #[arg(long, value_name = "NAME", num_args = 1.., requires = "polynomial", help_heading = "Reading")]
    pub polynomial_variable: Vec<String>,
    /// Likewise for the file of --radius-file
    #[arg(long, value_name = "NAME", requires = "radius_file", help_heading = "Reading")]
    pub radius_variable: Option<String>,
    /// The decimal separator of a table, where that is ambiguous
    #[arg(long, value_parser = one_of::<Decimal>(DECIMALS), help_heading = "Reading")]
    pub decimal: Option<Decimal>,
    /// A table has a row of column labels, even if they are numbers
    #[arg(long, help_heading = "Reading")]
    pub header: bool,
    /// A table has a column of row labels, even if they are numbers
    #[arg(long, help_heading = "Reading")]
    pub index: bool,
    /// Numbers in a table's first row or column are entries, even if they count up as labels do
    #[arg(long, help_heading = "Reading")]
    pub no_labels: bool,
    /// Add Matrix Market entries that are listed at the same place
    #[arg(long, help_heading = "Reading")]
    pub sum_duplicates: bool,
    /// Refuse a larger order [default: 10000]
    #[arg(long, value_name = "N", help_heading = "Reading")]
    pub max_order: Option<usize>,
    /// Refuse compressed data that expands to more MiB [default: 256]
    #[arg(long, value_name = "MIB", help_heading = "Reading")]
    pub max_expansion: Option<u64>,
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

fn piece(text: &str) -> Result<(u32, u32), String> {
    let numbers = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
    numbers
        .filter(|(k, n)| (1..=*n).contains(k))
        .ok_or("expected K/N with K from 1 to N, such as 3/8".into())
}

impl Eig {
    pub fn request(&self) -> Request {
        let mut request = self.common.request();
        request.method = self.method;
        request.vectors = self.vectors || self.save.is_some();
        request.require = self.require.clone();
        request.max_precision = self.max_precision;
        request
    }
}

impl Bounding {
    pub fn request(&self) -> Request {
        let mut request = self.search.request();
        request.tolerance = self.tolerance;
        request
    }
}

impl Question {
    pub fn request(&self) -> Request {
        let mut request = self.search.request();
        request.except = self.except;
        request
    }
}

impl Search {
    pub fn request(&self) -> Request {
        let mut request = self.common.request();
        request.budget = self.budget;
        request
    }
}

impl Common {
    pub fn request(&self) -> Request {
        let mut request = Request::default();
        request.backend = self.backend;
        request.precision = self.precision.unwrap_or_default();
        request.plain_products = self.plain_products;
        request.threads = self.threads.map_or(0, usize::from);
        request
    }

    /// The files to read.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.file)
            .chain(&self.pencil)
            .chain(&self.polynomial)
            .chain(&self.radius_file)
    }

    /// The files to write, each with the extension of its format.
    pub fn outputs<'a>(&'a self, archive: Option<&'a Path>) -> Vec<(&'a Path, &'a str)> {
        let named = [(archive, "npz"), (self.plot.as_deref(), "svg")];
        named.into_iter().filter_map(|(path, format)| Some((path?, format))).collect()
    }
}

/// Takes one of the library's names for a `T`. Each comes with its line of help.
fn one_of<T>(choices: &[(&'static str, &'static str)]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err = radiipol::Error> + Clone + Send + Sync + 'static,
{
    let values = choices.iter().map(|(name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).try_map(|name| name.parse())
}

const HURWITZ: (&str, &str) = ("hurwitz", "All real parts are negative");
const SCHUR: (&str, &str) = ("schur", "All moduli are below 1");
const INVERTIBLE: (&str, &str) = ("invertible", "Zero is not an eigenvalue");
const PROPERTIES: &[(&str, &str)] = &[
    HURWITZ,
    SCHUR,
    INVERTIBLE,
    ("positive-definite", "All eigenvalues are positive; needs --hermitian"),
    ("imaginary", "All eigenvalues are on the imaginary axis"),
];
const REQUIREMENTS: &[(&str, &str)] = &[
    ("simple", "All eigenvalues are simple"),
    ("diagonalizable", "There is a basis of eigenvectors"),
    INVERTIBLE,
    HURWITZ,
    SCHUR,
];
const BACKENDS: &[(&str, &str)] = &[
    ("ball", "Complex midpoint-radius balls"),
    ("interval", "Outward-rounded intervals in pure Rust"),
    ("inari", "The inari crate (needs AVX and FMA at build time on x86-64)"),
];
const METHODS: &[(&str, &str)] = &[
    ("auto", "All eigenvalues at once in O(n³), clusters included"),
    ("radii", "Castelli and Lessard's radii polynomials as published, O(n⁴)"),
    ("rump", "Rump's inclusion of eigenpairs and clusters, O(n⁴)"),
    ("krawczyk", "Krawczyk's operator, O(n⁴)"),
];
const DECIMALS: &[(&str, &str)] = &[("point", "1,234.5"), ("comma", "1.234,5")];
