//! Lets Ctrl+C and SIGTERM stop long work at a point where it can tidy up.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::failure::{Failure, INTERRUPTED, Outcome};

static WAS_SIGNALLED: AtomicBool = AtomicBool::new(false);

/// From now on, a signal only makes [`check`] fail. A second signal ends the program at once.
pub fn defer() {
    // This refuses to undo a signal that is ignored on purpose, as under `nohup`.
    let handled = ctrlc::try_set_handler(|| {
        if WAS_SIGNALLED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED.into());
        }
    });
    if let Err(error) = handled {
        log::info!("signals will end the program at once: {error}");
    }
}

/// Fails once a signal has come.
pub fn check() -> Outcome {
    if WAS_SIGNALLED.load(Ordering::Relaxed) { Err(Failure::Interrupted) } else { Ok(()) }
}
