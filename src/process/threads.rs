//! Starts rayon's threads with a check. Left to itself, rayon panics at its first use if it cannot start them.

use std::error::Error;
use std::fmt::Display;
use std::sync::OnceLock;

use super::memory::RAN_OUT;

/// Starts the global pool as its first use would, unless the program has a pool already.
pub(crate) fn start() -> Result<(), String> {
    // Rayon makes one attempt in a process, so a failure lasts.
    static OUTCOME: OnceLock<Result<(), String>> = OnceLock::new();
    // Without threads, rayon works on the calling one, but only if nothing has asked it for a pool.
    if cfg!(target_family = "wasm") || rayon::current_thread_index().is_some() {
        return Ok(());
    }
    let build = || {
        let built = rayon::ThreadPoolBuilder::new().build_global();
        // The error that says that the pool is running already has no source.
        match built.as_ref().err().and_then(Error::source) {
            Some(cause) => Err(refusal(cause)),
            None => Ok(()),
        }
    };
    OUTCOME.get_or_init(build).clone()
}

/// The message for a thread that the system has refused. The system does not say which of two things it lacks.
pub fn refusal(cause: impl Display) -> String {
    format!(
        "cannot start a thread, because {RAN_OUT} or too many are running: {cause}; close other programs, or set \
         RAYON_NUM_THREADS=1"
    )
}
