//! Loads the scene again, on a thread of its own, whenever one of its files changes.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use corrie::tooling::LayerCoverage;
use corrie::{Diagnostic, Error, Loader, Scene};

use super::file_watcher::FileWatcher;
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

/// Starts a thread that loads `input` again after each change, and passes the news to `send`.
///
/// `loader` must have opened `input` already, starting at `load_began`; `coverages` are those of that scene.
/// Watching ends when `send` returns false.
pub fn watch(
    mut loader: Loader,
    input: PathBuf,
    mut load_began: SystemTime,
    mut coverages: Arc<[LayerCoverage]>,
    send: impl Fn(Reload) -> bool + Clone + Send + Sync + 'static,
) {
    let send_progress = send.clone();
    loader.on_progress(move |share| {
        send_progress(Reload::Progress(share));
    });
    let started = std::thread::Builder::new().spawn(move || {
        let mut watcher = FileWatcher::new();
        loop {
            watcher.wait_for_change(loader.files(), load_began);
            load_began = SystemTime::now();
            send(Reload::Progress(0.0));
            let loaded =
                loader.open(&input).map(|scene| Box::new(Loaded::reusing_coverages(scene, &coverages)));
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
}
