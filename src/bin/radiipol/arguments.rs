//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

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

    /// The interval arithmetic
    #[arg(long, value_enum, default_value_t = Backend::Ball, help_heading = "Proof")]
    pub backend: Backend,
    /// The most threads to use [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Proof")]
    pub threads: Option<NonZeroUsize>,

    /// Report eigenvectors and invariant subspaces too
    #[arg(long, help_heading = "Output")]
    pub vectors: bool,
    /// Write a JSON report in place of the table
    #[arg(long, help_heading = "Output")]
    pub json: bool,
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
