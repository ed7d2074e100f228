//! Opening the input that a command names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use corrie::platform::Headless;
use corrie::tooling::LayerCoverage;
use corrie::{Diagnostic, Error, Loader, Scene, tooling};

use crate::console::{self, Progress};
use crate::failure::{Failure, Outcome};
use crate::flags::{DrapedHeightmap, Drawing, Driver};

/// Opens `input`, or the demo, behind a progress bar.
pub fn scene(loader: &mut Loader, input: Option<&Path>) -> Result<Scene, Error> {
    let progress = Progress::new();
    loader.on_progress(progress.reporter());
    match input {
        Some(path) => loader.open(path),
        None => Scene::demo(),
    }
}

/// All notes and warnings about a scene that has loaded.
///
/// `coverages` tells where each terrain's layers lie. Passing it saves time, but it may be empty.
pub fn findings(scene: &Scene, coverages: &[LayerCoverage]) -> Vec<Diagnostic> {
    [scene.diagnostics(), &tooling::findings_of_coverages(scene, coverages)].concat()
}

/// A scene, and the context to draw it in.
pub struct Opened {
    pub scene: Scene,
    pub context: Headless,
    pub inputs: Inputs,
}

/// The files that a scene was read from. Each is kept as it was named, under its canonical path.
pub struct Inputs(HashMap<PathBuf, PathBuf>);

/// Like [`with_context`], for a command that draws a picture. The scene is set to the hour that `flags` ask for.
pub fn scene_and_context(flags: &Drawing, output: Option<&Path>) -> Outcome<(Scene, Headless)> {
    let input = flags.input.as_deref();
    let (scene, context) = with_context(input, &flags.heightmap, &flags.graphics.driver, output)?;
    Ok((flags.shot.at_hour(scene)?, context))
}

/// Like [`scene_and_context`], for a command that checks its many outputs itself.
pub fn for_drawing(flags: &Drawing) -> Outcome<Opened> {
    let opened = open(flags.input.as_deref(), &flags.heightmap, &flags.graphics.driver)?;
    Ok(Opened { scene: flags.shot.at_hour(opened.scene)?, ..opened })
}

/// Opens the input and a context, and prints the scene's diagnostics.
///
/// Fails if `output`, the file that the command will write, cannot be written or is one of the files that were read.
pub fn with_context(
    input: Option<&Path>,
    heightmap: &DrapedHeightmap,
    driver: &Driver,
    output: Option<&Path>,
) -> Outcome<(Scene, Headless)> {
    if let Some(output) = output {
        tooling::check_writable(output).map_err(Error::from)?;
    }
    let Opened { scene, context, inputs } = open(input, heightmap, driver)?;
    if let Some(output) = output {
        inputs.refuse_to_overwrite(output)?;
    }
    Ok((scene, context))
}

/// Opens the input while the driver starts, since both take a while.
fn open(input: Option<&Path>, heightmap: &DrapedHeightmap, driver: &Driver) -> Outcome<Opened> {
    let mut loader = heightmap.loader(input)?;
    let (scene, context) = std::thread::scope(|scope| {
        let loading = std::thread::Builder::new().spawn_scoped(scope, || scene(&mut loader, input));
        let loading = loading.map_err(|cause| Failure::Message(tooling::thread_refusal(cause)))?;
        let context = Headless::new(driver.api);
        Outcome::Ok((loading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), context))
    })?;
    let scene = scene?;
    console::remarks(scene.diagnostics());
    Ok(Opened { scene, context: context?, inputs: Inputs::of(&loader) })
}

impl Inputs {
    pub fn of(loader: &Loader) -> Self {
        let mut files = HashMap::new();
        for file in loader.files() {
            if let Ok(canonical) = file.canonicalize() {
                files.insert(canonical, file.clone());
            }
        }
        Self(files)
    }

    pub fn refuse_to_overwrite(&self, output: &Path) -> Outcome {
        // A file that does not exist yet cannot be an input.
        let Some(input) = output.canonicalize().ok().and_then(|output| self.0.get(&output)) else {
            return Ok(());
        };
        Err(Failure::Message(format!("{}: the output would overwrite this input", input.display())))
    }
}
