//! Other threads, where there are any.

use std::sync::mpsc::{self, Receiver};

use super::work::Job;

const HAS_THREADS: bool = !cfg!(target_family = "wasm");

/// Starts a job on another thread. Where there are no threads, the job is done before this returns.
pub(super) fn start<P: Send + 'static>(job: Job<P>) -> Receiver<P> {
    if !HAS_THREADS {
        return run_here(job);
    }
    let (sender, receiver) = mpsc::channel();
    // Sending fails only where the product is no longer wanted.
    rayon::spawn(move || drop(sender.send(job())));
    receiver
}

pub(super) fn run_here<P>(job: Job<P>) -> Receiver<P> {
    let (sender, receiver) = mpsc::channel();
    drop(sender.send(job()));
    receiver
}

/// Whether this thread may block until a job is done. One of rayon's own could hold up the only thread that can do it.
pub(super) fn may_wait() -> bool {
    !HAS_THREADS || rayon::current_thread_index().is_none()
}
