//! Watching a long run: progress on a terminal, and Ctrl-C during a search.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use radiipol::query::Request;
use radiipol::{Progress, Stage};

use crate::messages::tell;
use crate::signals::Cancellation;

/// A run that ends sooner shows nothing.
const QUIET: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(120);
const PROOF_STYLE: &str = "{spinner} {elapsed} {msg}";
const SEARCH_STYLE: &str =
    "{elapsed} {bar:30} {percent}% of the budget; Ctrl-C reports what is proved";

/// Runs the work, and clears its progress before returning. Once a search has started, Ctrl-C ends
/// it early. Before that, nothing is proved yet, and Ctrl-C ends the process.
pub fn watched<T>(mut request: Request, work: impl FnOnce(&Request) -> T) -> T {
    let (interrupted, cancellation) = (Arc::<AtomicBool>::default(), OnceLock::new());
    let bar = ProgressBar::hidden().with_style(style(PROOF_STYLE));
    let (flag, shown) = (interrupted.clone(), bar.clone());
    request.cancel = Some(interrupted.clone());
    request.on_progress(move |Progress { stage, steps, .. }| {
        if stage == Stage::Searching {
            cancellation.get_or_init(|| {
                shown.set_style(style(SEARCH_STYLE));
                Cancellation::new(&flag)
            });
        }
        let (done, all) = steps.unwrap_or((0, 1));
        shown.set_length(all as u64);
        shown.set_position(done as u64);
        shown.set_message(if steps.is_some() {
            format!("{stage}: {done} of {all}")
        } else {
            stage.to_string()
        });
    });
    let outcome =
        if std::io::stderr().is_terminal() { show(bar, || work(&request)) } else { work(&request) };
    if interrupted.load(Ordering::SeqCst) {
        tell("interrupted; the answer has what was proved so far");
    }
    outcome
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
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
