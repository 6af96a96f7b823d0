//! Progress on standard error, for a long run on a terminal.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use radiipol::{Progress, Solver};

/// A run that ends sooner shows nothing.
const QUIET: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(120);
/// Smaller problems at 53 bits end sooner by any method, and need no thread to watch them.
const WATCH_FROM: usize = 32;

/// Runs a proof of this order, and clears its progress before returning.
pub fn watch<T>(
    solver: Solver,
    order: usize,
    many_digits: bool,
    prove: impl FnOnce(Solver) -> T,
) -> T {
    if !std::io::stderr().is_terminal() || (order < WATCH_FROM && !many_digits) {
        return prove(solver);
    }
    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::hidden().with_style(style);
    let shown = bar.clone();
    let solver = solver.on_progress(move |Progress { stage, steps, .. }| {
        shown.set_message(
            steps.map_or(stage.to_string(), |(done, all)| format!("{stage}: {done} of {all}")),
        );
    });
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        // Without a thread there is no progress, and the proof goes on.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            if ended.recv_timeout(QUIET) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        let outcome = prove(solver);
        drop(running);
        outcome
    })
}
