//! The `radiipol` command: arguments in, exit code out.

mod arguments;
mod commands;
mod files;
mod input;
mod messages;
mod output;
mod signals;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Cli, Command};
use messages::{Fault, tell};

/// It reuses freed matrices and asks for huge pages. With the system's allocator, page faults take
/// a sixth of a large Hermitian proof.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Eig(options) => commands::eig(&options),
        Command::Decide(arguments) => commands::decide(&arguments),
        Command::Map(arguments) => commands::map(&arguments),
        Command::Range(arguments) if arguments.singular => commands::svd(&arguments.bounding, true),
        Command::Range(arguments) => commands::range(&arguments.bounding),
        Command::Svd(arguments) => commands::svd(&arguments, false),
        Command::Show(options) => commands::show(&options),
        Command::Join { reports, json } => commands::join(&reports, json),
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
