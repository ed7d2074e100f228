//! `corrie render`: one picture, with no window.

use std::path::{Path, PathBuf};

use corrie::platform::Headless;
use corrie::{Renderer, Scene, tooling};

use crate::failure::Outcome;
use crate::flags::Drawing;
use crate::{console, load};

#[derive(clap::Args)]
pub struct Args {
    /// The picture to write, such as out.png
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub drawing: Drawing,
}

pub fn run(args: &Args) -> Outcome {
    let (scene, context) = load::scene_and_context(&args.drawing, Some(&args.output))?;
    console::remarks(tooling::coverage_findings(&scene));
    to_file(&scene, &context, &args.drawing, &args.output)
}

/// Draws the picture that `flags` describe, and saves it as `output`.
pub fn to_file(scene: &Scene, context: &Headless, flags: &Drawing, output: &Path) -> Outcome {
    let frame = flags.shot.frame(flags.shot.camera(scene)?);
    let mut renderer = Renderer::new(context.gl(), flags.graphics.settings())?;
    let picture = renderer.capture(scene, &frame)?;
    console::remarks(renderer.notes());
    Ok(picture.save(output)?)
}
