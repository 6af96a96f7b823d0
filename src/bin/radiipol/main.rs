//! The `radiipol` command: arguments in, exit code out.

mod arguments;
mod arithmetic;
mod files;
mod input;
mod output;
mod prove;
mod search;
mod signals;
mod singular;
mod spinner;

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Cli, Command};

/// It reuses freed matrices and asks for huge pages. With the system's allocator, page faults take
/// a sixth of a large Hermitian proof.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Bad input or usage, in words.
struct Fault(String);

/// Prefixes an error with the file or the option that it concerns.
fn blame<E: Display>(place: impl Display) -> impl FnOnce(E) -> Fault {
    move |error| Fault(format!("{place}: {error}"))
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
fn tell(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "radiipol: {message}");
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Eig(options) => prove::run(&options),
        Command::Decide(arguments) => search::decide(&arguments),
        Command::Range(arguments) if arguments.singular => singular::run(&arguments.search, true),
        Command::Range(arguments) => search::range(&arguments.search),
        Command::Svd(arguments) => singular::run(&arguments, false),
        Command::Join { reports, json } => search::join(&reports, json),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "radiipol", &mut script);
            output::print(|out| out.write_all(&script)).map(|()| true)
        }
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(Fault(cause)) => {
            tell(cause);
            ExitCode::from(2)
        }
    }
}
