//! Waits for any of a list of files to change.

use std::collections::{BTreeSet, HashMap};
use std::path::{self, Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant, SystemTime};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

/// Editors save in several steps. A save is taken to be finished after this long with no event.
const QUIET_TIME: Duration = Duration::from_millis(30);
/// How often the files' dates and lengths are compared, since network drives and some containers send no events.
const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// Polling rests at least this many times as long as it works. A thousand tiles have tens of thousands of possible
/// sidecars.
const REST_FOR_EACH_POLL: u32 = 50;

pub struct FileWatcher {
    /// `None` where the system cannot watch files, which leaves only polling.
    watcher: Option<RecommendedWatcher>,
    /// The folders that are being watched.
    folders: BTreeSet<PathBuf>,
    signals: Receiver<Signal>,
    sender: Sender<Signal>,
}

enum Signal {
    /// Something has written, renamed or removed this path.
    Touched(PathBuf),
    /// A [`Waker`] wants the wait to end.
    Wake,
}

/// Ends a watcher's wait from another thread, as if a file had changed.
pub struct Waker(Sender<Signal>);

impl Waker {
    pub fn wake(&self) {
        let _ = self.0.send(Signal::Wake);
    }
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
        let (sender, signals) = mpsc::channel();
        let events = sender.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            // The viewer's own reading makes access events, which are not changes.
            if let Ok(event) = event
                && !event.kind.is_access()
            {
                for path in event.paths {
                    let _ = events.send(Signal::Touched(path));
                }
            }
        });
        Self { watcher: watcher.ok(), folders: BTreeSet::new(), signals, sender }
    }

    pub fn waker(&self) -> Waker {
        Waker(self.sender.clone())
    }

    /// Returns once any of `files` has changed since `since` and has then been left alone.
    pub fn wait_for_change(&mut self, files: &[PathBuf], since: SystemTime) {
        let paths = real_paths(files);
        self.watch_folders_of(&paths);
        // The loader finds a file whatever the case of its letters, so case is ignored here too.
        let names: BTreeSet<_> = paths.iter().map(|path| lower_case(path)).collect();

        let stamps = || files.iter().map(|file| Stamp::of(file)).collect::<Vec<_>>();
        let poll_began = Instant::now();
        let before = stamps();
        let interval = POLL_INTERVAL.max(poll_began.elapsed() * REST_FOR_EACH_POLL);
        let while_loading = since..=SystemTime::now();
        let has_changed_already =
            before.iter().flatten().any(|stamp| while_loading.contains(&stamp.modified));
        if !has_changed_already {
            while !self.is_touched_within(&names, interval) && stamps() == before {}
        }
        while self.is_touched_within(&names, QUIET_TIME) {}
    }

    /// Waits up to `time` for an event about one of the lower-case paths in `names`, or for a [`Waker`].
    /// Returns whether one came.
    fn is_touched_within(&self, names: &BTreeSet<String>, time: Duration) -> bool {
        let deadline = Instant::now() + time;
        while let Some(time_left) = deadline.checked_duration_since(Instant::now())
            && let Ok(signal) = self.signals.recv_timeout(time_left)
        {
            match signal {
                Signal::Touched(path) if !names.contains(&lower_case(&path)) => {}
                _ => return true,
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

/// The paths by which events may name `files`: each one's name in its real folder and, for a symbolic link, its target.
/// The files need not exist.
fn real_paths(files: &[PathBuf]) -> BTreeSet<PathBuf> {
    let mut real_folders = HashMap::new();
    let mut paths = BTreeSet::new();
    for file in files.iter().filter_map(|file| path::absolute(file).ok()) {
        if let Some(folder) = file.parent()
            && let Some(name) = file.file_name()
            && let Some(real_folder) =
                real_folders.entry(folder.to_owned()).or_insert_with(|| folder.canonicalize().ok())
        {
            paths.insert(real_folder.join(name));
        }
        if file.is_symlink() {
            paths.extend(file.canonicalize());
        }
    }
    paths
}

fn lower_case(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}
