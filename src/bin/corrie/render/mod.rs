//! `corrie render`: one picture or a flight, with no window.

mod args;
mod camera_path;
mod ffmpeg;
mod film_format;
mod numbered;
mod output;

use corrie::platform::Headless;
use corrie::{Frame, Picture, Renderer, Scene, tooling};

use crate::console::{self, Progress};
use crate::failure::Outcome;
use crate::flags::Drawing;
use crate::{interrupt, load};
pub use args::Args;
use camera_path::CameraPath;
use film_format::FilmFormat;
use numbered::NumberedNames;
use output::Output;

pub fn run(args: &Args) -> Outcome {
    let is_film_only = FilmFormat::of(&args.output).is_some_and(|format| !format.is_also_a_picture());
    if args.ask_for_flight() || is_film_only { draw_flight(args) } else { draw_still(args) }
}

/// Draws the picture that `flags` describe.
pub fn picture(scene: &Scene, context: &Headless, flags: &Drawing) -> Outcome<Picture> {
    let frame = flags.shot.frame(flags.shot.camera(scene)?);
    let mut renderer = Renderer::new(context.gl(), flags.graphics.settings())?;
    let picture = renderer.capture(scene, &frame)?;
    console::remarks(renderer.notes());
    Ok(picture)
}

fn draw_still(args: &Args) -> Outcome {
    tooling::check_picture_name(&args.output)?;
    let (scene, context) = load::scene_and_context(&args.drawing, Some(&args.output))?;
    console::remarks(tooling::coverage_findings(&scene));
    if let Ok(Some(_)) = NumberedNames::parse(&args.output) {
        console::remark("note: without --frames, one picture is drawn, and the `%` stays in its name");
    }
    Ok(picture(&scene, &context, &args.drawing)?.save(&args.output)?)
}

fn draw_flight(args: &Args) -> Outcome {
    let Drawing { shot, graphics, .. } = &args.drawing;
    let output = Output::choose(args)?;
    let load::Opened { scene, context, inputs } = load::for_drawing(&args.drawing)?;
    let path = CameraPath::new(args, &scene)?;
    output.refuse_to_overwrite(&inputs, path.frames())?;
    console::remarks(tooling::coverage_findings(&scene));
    path.warn_if_underground();

    // One renderer draws all frames, so each frame bakes only what has newly come into view.
    let mut renderer = Renderer::new(context.gl(), graphics.settings())?;
    renderer.prepare(&scene)?;
    console::remarks(renderer.notes());
    let size = output.picture_size(shot.size());
    interrupt::defer();
    let mut writer = output.open(size, args.frame_rate())?;
    let progress = Progress::of_frames(path.frames());
    for number in 0..path.frames() {
        interrupt::check()?;
        let time = shot.time + f64::from(number) / args.frame_rate();
        let frame = Frame::new(path.camera(number), size).time(time);
        writer.add(number, &renderer.capture(&scene, &frame)?)?;
        progress.advance();
    }
    writer.finish()?;
    drop(progress);
    output.warn_of_earlier_frames(path.frames());
    Ok(())
}
