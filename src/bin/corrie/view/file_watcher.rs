//! Waits for any of a list of files to change.

use std::collections::BTreeSet;
use std::path::{self, Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant, SystemTime};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

/// Editors save in several steps. A save is taken to be finished after this long with no event.
const QUIET_TIME: Duration = Duration::from_millis(30);
/// How often the files' dates and lengths are compared, since network drives and some containers send no events.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

pub struct FileWatcher {
    /// `None` where the system cannot watch files, which leaves only polling.
    watcher: Option<RecommendedWatcher>,
    /// The folders that are being watched.
    folders: BTreeSet<PathBuf>,
    /// Paths that something has written, renamed or removed.
    touched: Receiver<PathBuf>,
    /// Keeps `touched` open where no watcher could be made.
    _sender: Sender<PathBuf>,
}

/// What polling compares to see whether a file has changed.
#[derive(PartialEq)]
struct Stamp {
    modified: SystemTime,
    length: u64,
}

impl Stamp {
    /// `None` for a file that is missing.
    fn of(file: &Path) -> Option<Self> {
        let metadata = file.metadata().ok()?;
        Some(Self { modified: metadata.modified().ok()?, length: metadata.len() })
    }
}

impl FileWatcher {
    pub fn new() -> Self {
        let (sender, touched) = mpsc::channel();
        let _sender = sender.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            // The viewer's own reading makes access events, which are not changes.
            if let Ok(event) = event
                && !event.kind.is_access()
            {
                for path in event.paths {
                    let _ = sender.send(path);
                }
            }
        });
        Self { watcher: watcher.ok(), folders: BTreeSet::new(), touched, _sender }
    }

    /// Returns once any of `files` has changed since `since` and has then been left alone.
    pub fn wait_for_change(&mut self, files: &[PathBuf], since: SystemTime) {
        let paths: BTreeSet<_> = files.iter().flat_map(|file| real_paths(file)).collect();
        self.watch_folders_of(&paths);
        // The loader finds a file whatever the case of its letters, so case is ignored here too.
        let names: BTreeSet<_> = paths.iter().map(|path| lower_case(path)).collect();

        let stamps = || files.iter().map(|file| Stamp::of(file)).collect::<Vec<_>>();
        let before = stamps();
        let while_loading = since..=SystemTime::now();
        let has_changed_already =
            before.iter().flatten().any(|stamp| while_loading.contains(&stamp.modified));
        if !has_changed_already {
            while !self.is_touched_within(&names, POLL_INTERVAL) && stamps() == before {}
        }
        while self.is_touched_within(&names, QUIET_TIME) {}
    }

    /// Waits up to `time` for an event about one of the lower-case paths in `names`. Returns whether one came.
    fn is_touched_within(&self, names: &BTreeSet<String>, time: Duration) -> bool {
        let deadline = Instant::now() + time;
        while let Some(time_left) = deadline.checked_duration_since(Instant::now())
            && let Ok(path) = self.touched.recv_timeout(time_left)
        {
            if names.contains(&lower_case(&path)) {
                return true;
            }
        }
        false
    }

    /// Folders are watched in place of files, because saving by rename replaces a file and so ends a watch on it.
    fn watch_folders_of(&mut self, files: &BTreeSet<PathBuf>) {
        let Some(watcher) = &mut self.watcher else { return };
        let folders: BTreeSet<_> = files.iter().filter_map(|file| Some(file.parent()?.to_owned())).collect();
        for unneeded in self.folders.difference(&folders) {
            let _ = watcher.unwatch(unneeded);
        }
        // A folder that is watched already may have been replaced, so every folder is watched afresh.
        for folder in &folders {
            // Polling covers a folder that cannot be watched.
            let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
        }
        self.folders = folders;
    }
}

/// The paths by which events may name `file`: its name in its real folder and, for a symbolic link, its target.
fn real_paths(file: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    in_real_folder(file).into_iter().chain(file.canonicalize())
}

/// The path of `file` with the links in its folder resolved. The file itself need not exist.
fn in_real_folder(file: &Path) -> Option<PathBuf> {
    let folder = path::absolute(file).ok()?.parent()?.canonicalize().ok()?;
    Some(folder.join(file.file_name()?))
}

fn lower_case(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}
