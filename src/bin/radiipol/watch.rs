//! Progress on standard error, for a long run on a terminal.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use radiipol::{Decider, Progress, Solver};

/// A run that ends sooner shows nothing.
const QUIET: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(120);

/// Runs a proof, and clears its progress before returning.
pub fn watch<T>(solver: Solver, prove: impl FnOnce(Solver) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return prove(solver);
    }
    let bar = hidden("{spinner} {elapsed} {msg}");
    let shown = bar.clone();
    let solver = solver.on_progress(move |Progress { stage, steps, .. }| {
        shown.set_message(
            steps.map_or(stage.to_string(), |(done, all)| format!("{stage}: {done} of {all}")),
        );
    });
    show(bar, || prove(solver))
}

/// Runs a search under a bar that fills as its budget is spent.
pub fn watch_search<T>(decider: Decider, search: impl FnOnce(Decider) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return search(decider);
    }
    let bar = hidden("{elapsed} {bar:30} {percent}% of the budget; Ctrl-C reports what is proved");
    let shown = bar.clone();
    let decider = decider.on_progress(move |Progress { steps, .. }| {
        if let Some((done, all)) = steps {
            shown.set_length(all as u64);
            shown.set_position(done as u64);
        }
    });
    show(bar, || search(decider))
}

fn hidden(template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
    ProgressBar::hidden().with_style(style)
}

/// Shows the bar if the work takes long, and clears it afterwards.
fn show<T>(bar: ProgressBar, work: impl FnOnce() -> T) -> T {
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
        let outcome = work();
        drop(running);
        outcome
    })
}
