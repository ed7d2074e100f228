//! Loads the scene again, on a thread of its own, whenever one of its files changes or a picture is dropped.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::SystemTime;

use corrie::tooling::LayerCoverage;
use corrie::{Diagnostic, Error, Loader, Scene};

use super::file_watcher::{FileWatcher, Waker};
use crate::load;

/// A scene, with everything about it that takes too long to work out between frames.
#[derive(Clone)]
pub struct Loaded {
    pub scene: Scene,
    pub findings: Vec<Diagnostic>,
    /// Where the layers lie, for each terrain.
    pub coverages: Arc<[LayerCoverage]>,
}

impl Loaded {
    pub fn new(scene: Scene) -> Self {
        Self::reusing_coverages(scene, &Arc::default())
    }

    /// Keeps the `known` coverages if the land is the same, so that a saved material shows sooner.
    fn reusing_coverages(scene: Scene, known: &Arc<[LayerCoverage]>) -> Self {
        let coverages = if LayerCoverage::all_fit(known, &scene) {
            known.clone()
        } else {
            LayerCoverage::of_each_terrain(&scene).into()
        };
        Self { findings: load::findings(&scene, &coverages), coverages, scene }
    }
}

/// News from the reloading thread.
pub enum Reload {
    /// How much of a heightmap has been read, from 0 to 1. Each heightmap of a scene reports its own share.
    Progress(f32),
    Finished(Result<Box<Loaded>, Error>),
}

/// Hands dropped pictures to the reloading thread.
pub struct Draper {
    pictures: Sender<PathBuf>,
    waker: Waker,
}

impl Draper {
    /// Has the scene loaded again, with `picture` draped over it.
    pub fn drape(&self, picture: PathBuf) {
        let _ = self.pictures.send(picture);
        self.waker.wake();
    }
}

/// Starts a thread that loads `input` again after each change, and passes the news to `send`.
///
/// `loader` must have opened `input` already, starting at `load_began`; `coverages` are those of that scene.
/// `drape` is the picture that `loader` drapes. Watching ends when `send` returns false.
pub fn watch(
    mut loader: Loader,
    input: PathBuf,
    mut drape: Option<PathBuf>,
    mut load_began: SystemTime,
    mut coverages: Arc<[LayerCoverage]>,
    send: impl Fn(Reload) -> bool + Clone + Send + Sync + 'static,
) -> Draper {
    let send_progress = send.clone();
    loader.on_progress(move |share| {
        send_progress(Reload::Progress(share));
    });
    let mut watcher = FileWatcher::new();
    let (pictures, dropped) = mpsc::channel();
    let draper = Draper { pictures, waker: watcher.waker() };
    let started = std::thread::Builder::new().spawn(move || {
        loop {
            watcher.wait_for_change(loader.files(), load_began);
            load_began = SystemTime::now();
            send(Reload::Progress(0.0));
            let scene = open_with_dropped(&mut loader, &input, &mut drape, dropped.try_iter());
            let loaded = scene.map(|scene| Box::new(Loaded::reusing_coverages(scene, &coverages)));
            if let Ok(loaded) = &loaded {
                coverages = loaded.coverages.clone();
            }
            log::debug!("loaded again in {:.0?}", load_began.elapsed().unwrap_or_default());
            if !send(Reload::Finished(loaded)) {
                return;
            }
        }
    });
    if let Err(cause) = started {
        log::warn!("changed files will not be loaded again: {}", corrie::tooling::thread_refusal(cause));
    }
    draper
}

/// Opens `input` under the first of the `dropped` files that can be draped, which becomes the new `drape`. A picture may
/// be dropped together with its world file. If none can be draped, the error is that of the first.
fn open_with_dropped(
    loader: &mut Loader,
    input: &Path,
    drape: &mut Option<PathBuf>,
    dropped: impl Iterator<Item = PathBuf>,
) -> Result<Scene, Error> {
    let mut first_error = None;
    for picture in Vec::from_iter(dropped) {
        match loader.drape(Some(&picture)).open(input) {
            Ok(scene) => {
                *drape = Some(picture);
                return Ok(scene);
            }
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    // This also makes the loader list the files of the scene that stays, which are the ones to watch.
    let scene = loader.drape(drape.as_deref()).open(input);
    first_error.map_or(scene, Err)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_dropped_picture_is_draped_and_a_dropped_stray_file_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::write(path("h.pgm"), "P2 2 2 255 1 2 3 4").unwrap();
        fs::write(path("a.ppm"), "P3 1 1 255 9 8 7 ").unwrap();
        fs::write(path("a.txt"), "no picture").unwrap();
        let mut loader = Loader::new();
        let scene = loader.open(path("h.pgm")).unwrap();
        assert!(scene.uniform(corrie::Part::GroundCover(0), "tint").is_some());
        let (sender, news) = mpsc::channel();
        // A time that is yet to come keeps the new files from counting as changed.
        let load_began = SystemTime::now() + std::time::Duration::from_secs(60);
        let draper = watch(loader, path("h.pgm"), None, load_began, Arc::default(), move |news| match news {
            Reload::Finished(loaded) => sender.send(loaded).is_ok(),
            Reload::Progress(_) => true,
        });
        let has_plants =
            |loaded: Box<Loaded>| loaded.scene.uniform(corrie::Part::GroundCover(0), "tint").is_some();

        draper.drape(path("a.ppm"));
        assert!(!has_plants(news.recv().unwrap().unwrap()));
        draper.drape(path("a.txt"));
        assert!(news.recv().unwrap().is_err_and(|error| error.to_string().contains("a.txt")));
        draper.waker.wake();
        assert!(!has_plants(news.recv().unwrap().unwrap()));
    }
}
