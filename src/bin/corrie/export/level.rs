//! `corrie export -o FILE.glb`.

use corrie::tooling::{self, ExportedLevel, Extra};
use corrie::{Error, Quality, Renderer, Scene};

use super::Args;
use crate::failure::Outcome;
use crate::{console, load};

/// More trees than this make an editor slow, since each is an object of its own.
const MANY_TREES: usize = 10_000;

pub fn run(args: &Args) -> Outcome {
    let options = args.level_options();
    if args.resolution.is_some() {
        console::remark("warning: --resolution has no effect on a .glb; --triangles and --texture-size do");
    }
    if args.trees.is_some() && !options.extras.contains(&Extra::Trees) {
        console::remark("warning: --trees has no effect without --with trees");
    }
    let (scene, context) =
        load::with_context(args.input.as_deref(), &args.heightmap, &args.driver, Some(&args.output))?;
    let mut renderer = Renderer::new(context.gl(), args.driver.settings().quality(Quality::High))?;
    let level = ExportedLevel::new(&scene, &mut renderer, &options)?;
    console::remarks(renderer.notes());
    tooling::write_file(&args.output, &level.glb).map_err(Error::from)?;

    console::remarks(&level.remarks);
    if options.extras.is_empty() {
        console::remarks(note_on_left_out(&scene));
    }
    if level.trees > MANY_TREES && args.trees.is_none() {
        console::remark(format_args!(
            "note: an editor is slow with {} trees; --region exports a part, and --trees {MANY_TREES} thins them",
            level.trees
        ));
    }
    // The error is rounded up to thousandths, so that the printed bound still holds.
    let error = (level.error * 1e3).ceil() / 1e3;
    let triangles = console::count(level.triangles, "triangle");
    console::result_beside(
        &args.output,
        format_args!("{}: {triangles}, within {error} of the ground", args.output.display()),
    )?;
    let added = Extra::ALL.into_iter().filter(|extra| options.extras.contains(extra));
    match listed(added.map(|extra| count(&level, extra)).collect()) {
        Some(added) => console::result_beside(&args.output, format_args!("with {added}")),
        None => Ok(()),
    }
}

fn count(level: &ExportedLevel, extra: Extra) -> String {
    match extra {
        Extra::Models => console::count(level.models, "model"),
        Extra::Trees => console::count(level.trees, "tree"),
        Extra::Water => console::count(level.waters, "water"),
        Extra::Camera => console::count(level.cameras, "camera"),
    }
}

/// Names what `--with all` would add, if the scene has any such thing.
fn note_on_left_out(scene: &Scene) -> Option<String> {
    let name = |extra| match extra {
        Extra::Models => "models",
        Extra::Trees => "trees",
        Extra::Water => "water",
        Extra::Camera => "the camera",
    };
    let left_out = Extra::ALL.into_iter().filter(|extra| extra.is_in(scene));
    let names = listed(left_out.map(|extra| name(extra).to_owned()).collect())?;
    Some(format!("note: left out {names}, which --with all adds"))
}

/// "a, b and c", or `None` for no items.
fn listed(mut items: Vec<String>) -> Option<String> {
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) })
}
