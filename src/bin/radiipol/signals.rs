//! Putting off Ctrl-C until the command has tidied up, or has said what it proved.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{SigId, flag, low_level};

/// What the handlers read and write. A process has one set of handlers, so this is static.
struct Flags {
    /// A signal ends the process at once.
    immediate: Arc<AtomicBool>,
    /// The signal that was put off, or zero.
    pending: Arc<AtomicUsize>,
}

fn flags() -> &'static Flags {
    static FLAGS: OnceLock<Flags> = OnceLock::new();
    FLAGS.get_or_init(|| {
        let flags = Flags { immediate: Arc::new(true.into()), pending: Arc::default() };
        for signal in [SIGINT, SIGTERM] {
            // Without handlers a signal just ends the process, which is no reason to stop.
            let _ = flag::register_conditional_default(signal, flags.immediate.clone())
                .and_then(|_| flag::register_usize(signal, flags.pending.clone(), signal as usize));
        }
        flags
    })
}

/// While this lives, a signal to stop is only noted. It takes effect when this is dropped.
pub struct Deferral(&'static Flags);

impl Deferral {
    pub fn new() -> Self {
        flags().immediate.store(false, Ordering::SeqCst);
        Self(flags())
    }

    pub fn is_interrupted(&self) -> bool {
        self.0.pending.load(Ordering::SeqCst) != 0
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        self.0.immediate.store(true, Ordering::SeqCst);
        if self.is_interrupted() {
            let _ = low_level::emulate_default_handler(self.0.pending.load(Ordering::SeqCst) as _);
        }
    }
}

/// While this lives, a signal to stop sets a flag. A second one ends the process.
pub struct Cancellation {
    handlers: Vec<SigId>,
}

impl Cancellation {
    pub fn new(flag: &Arc<AtomicBool>) -> Self {
        // The lasting handlers must be registered before these.
        let (lasting, mut handlers) = (flags(), Vec::new());
        for signal in [SIGINT, SIGTERM] {
            handlers.extend(flag::register_conditional_default(signal, flag.clone()));
            handlers.extend(flag::register(signal, flag.clone()));
        }
        lasting.immediate.store(false, Ordering::SeqCst);
        Self { handlers }
    }
}

impl Drop for Cancellation {
    fn drop(&mut self) {
        flags().immediate.store(true, Ordering::SeqCst);
        flags().pending.store(0, Ordering::SeqCst);
        for handler in self.handlers.drain(..) {
            low_level::unregister(handler);
        }
    }
}
