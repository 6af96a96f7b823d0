//! Running the command.
#![cfg(feature = "cli")]

use std::io::Write;
use std::process::{Command, Stdio};

use radiipol::io::Report;

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// Runs a program from the root of the project, with this standard input.
pub fn pipe(program: &str, arguments: &[&str], input: &[u8]) -> Outcome {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A usage error ends the command before it reads.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        code: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Runs `radiipol eig FILE` with options separated by spaces.
pub fn eig(file: &str, options: &str, input: impl AsRef<[u8]>) -> Outcome {
    let arguments: Vec<_> = ["eig", file].into_iter().chain(options.split_whitespace()).collect();
    pipe(env!("CARGO_BIN_EXE_radiipol"), &arguments, input.as_ref())
}

impl Outcome {
    /// The JSON report of a run that succeeded.
    pub fn report(&self) -> Report {
        assert_eq!((self.code, self.err.as_str()), (0, ""));
        serde_json::from_str(&self.out).unwrap()
    }

    /// Asserts a refusal whose message has each of the phrases.
    pub fn refuses(&self, phrases: &[&str]) {
        assert_eq!((self.code, self.out.as_str()), (2, ""), "{}", self.err);
        assert!(
            phrases.iter().all(|phrase| self.err.contains(phrase)),
            "{phrases:?} in {:?}",
            self.err
        );
    }
}

pub const BACKENDS: &[&str] = &[
    "ball",
    "interval",
    #[cfg(has_inari)]
    "inari",
];

/// The radius of the first disc of each region.
pub fn radii(report: &Report) -> Vec<f64> {
    report.regions.iter().map(|region| region.discs[0].radius.parse().unwrap()).collect()
}
