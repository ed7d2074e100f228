//! Opening the input that a command names.

use std::path::Path;

use corrie::platform::Headless;
use corrie::tooling::LayerCoverage;
use corrie::{Diagnostic, Error, Loader, Scene, tooling};

use crate::console::{self, Progress};
use crate::failure::{Failure, Outcome};
use crate::flags::{Drawing, Driver, Heightmap};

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

/// Like [`with_context`], for a command that draws a picture. The scene is set to the hour that `flags` ask for.
pub fn scene_and_context(flags: &Drawing, output: Option<&Path>) -> Outcome<(Scene, Headless)> {
    let input = flags.input.as_deref();
    let (scene, context) = with_context(input, &flags.heightmap, &flags.graphics.driver, output)?;
    Ok((flags.shot.at_hour(scene)?, context))
}

/// Opens the input while the driver starts, since both take a while, and prints the scene's diagnostics.
///
/// Fails if `output`, the file that the command will write, is one of the files that were read.
pub fn with_context(
    input: Option<&Path>,
    heightmap: &Heightmap,
    driver: &Driver,
    output: Option<&Path>,
) -> Outcome<(Scene, Headless)> {
    let mut loader = heightmap.loader()?;
    let (scene, context) = std::thread::scope(|scope| {
        let loading = std::thread::Builder::new().spawn_scoped(scope, || scene(&mut loader, input));
        let loading = loading.map_err(|cause| Failure::Message(tooling::thread_refusal(cause)))?;
        let context = Headless::new(driver.api);
        Outcome::Ok((loading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), context))
    })?;
    let scene = scene?;
    if let Some(output) = output {
        refuse_to_overwrite_input(&loader, output)?;
    }
    console::remarks(scene.diagnostics());
    Ok((scene, context?))
}

fn refuse_to_overwrite_input(loader: &Loader, output: &Path) -> Outcome {
    // A file that does not exist yet cannot be an input.
    let Ok(output) = output.canonicalize() else { return Ok(()) };
    for input in loader.files() {
        if input.canonicalize().is_ok_and(|input| input == output) {
            let message = format!("{}: the output would overwrite this input", input.display());
            return Err(Failure::Message(message));
        }
    }
    Ok(())
}
