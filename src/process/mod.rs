//! What a reader shares with the whole process: its memory, its threads and its panic hook.

pub(crate) mod memory;
pub(crate) mod panics;
pub(crate) mod reading;
pub(crate) mod threads;
