//! Which files are being read, so that an allocation that fails deep in a decoder can be laid at a file's door.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// The files in hand, by numbers that rise with time.
static FILES: Mutex<BTreeMap<usize, PathBuf>> = Mutex::new(BTreeMap::new());
static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// The number of the file that this thread is reading.
    static OWN_FILE: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Marks a file as being read by this thread, until it is dropped.
pub(crate) struct FileInHand {
    number: usize,
    /// The file that the thread was reading before, such as the scene that names this one.
    outer: Option<usize>,
}

impl FileInHand {
    pub fn new(name: &Path) -> Self {
        let number = NEXT_NUMBER.fetch_add(1, Ordering::Relaxed);
        let name = name.to_owned();
        FILES.lock().unwrap_or_else(PoisonError::into_inner).insert(number, name);
        Self { number, outer: OWN_FILE.replace(Some(number)) }
    }
}

impl Drop for FileInHand {
    fn drop(&mut self) {
        OWN_FILE.set(self.outer);
        FILES.lock().unwrap_or_else(PoisonError::into_inner).remove(&self.number);
    }
}

/// Tells `report` of the file that this thread is reading. A thread that only helps gets the file that has been in hand
/// the longest, which is the one that the user opened. This neither allocates nor waits.
pub(crate) fn with_file_in_hand(report: impl FnOnce(Option<&Path>)) {
    let Ok(files) = FILES.try_lock() else { return report(None) };
    let own = OWN_FILE.get().and_then(|number| files.get(&number));
    report(own.or(files.values().next()).map(PathBuf::as_path));
}
