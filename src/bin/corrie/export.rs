//! `corrie export`: the terrain as a textured mesh, in a binary glTF file.

use std::path::PathBuf;

use corrie::tooling::{self, ExportOptions, ExportedTerrain, MOST_TRIANGLES};
use corrie::{Quality, Renderer};

use crate::failure::{Failure, Outcome};
use crate::flags::{self, parse};
use crate::{console, load};

/// The limit on triangles when neither `--triangles` nor `--error` is given.
const USUAL_TRIANGLES: u32 = 200_000;

#[derive(clap::Args)]
pub struct Args {
    /// A scene, a material or a bare heightmap [default: the built-in demo]
    #[arg(value_parser = parse::input(), value_hint = clap::ValueHint::AnyPath)]
    input: Option<PathBuf>,
    /// The file to write, such as land.glb
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// How far the mesh may lie above or below the ground, in world units
    #[arg(long, value_name = "HEIGHT", value_parser = parse::number(0.0..=parse::LARGEST), allow_hyphen_values = true)]
    error: Option<f64>,
    /// The most triangles that the mesh may have [default: 200000, or as many as --error needs]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(2..=MOST_TRIANGLES as i64))]
    triangles: Option<u32>,
    /// The length of the texture's longer side
    #[arg(long, value_name = "PIXELS", default_value_t = 2048, value_parser = clap::value_parser!(u32).range(1..=16384))]
    texture_size: u32,
    /// Bake the sun's light and shadows into the texture, and mark the material as unlit
    #[arg(long)]
    bake_light: bool,
    #[command(flatten, next_help_heading = "Graphics")]
    driver: flags::Driver,
    #[command(flatten, next_help_heading = "Heightmap")]
    heightmap: flags::Heightmap,
}

impl Args {
    fn export_options(&self) -> ExportOptions {
        let default_triangles = if self.error.is_some() { MOST_TRIANGLES as u32 } else { USUAL_TRIANGLES };
        ExportOptions {
            error: self.error.unwrap_or(0.0),
            triangles: self.triangles.unwrap_or(default_triangles) as usize,
            texture_size: self.texture_size,
            bakes_light: self.bake_light,
        }
    }
}

pub fn run(args: &Args) -> Outcome {
    if !args.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("glb")) {
        return Err(Failure::Usage(format!("{}: the file's name must end in .glb", args.output.display())));
    }
    let (scene, context) =
        load::with_context(args.input.as_deref(), &args.heightmap, &args.driver, Some(&args.output))?;
    let options = args.export_options();
    let mut renderer = Renderer::new(context.gl(), args.driver.settings().quality(Quality::High))?;
    let terrains = ExportedTerrain::all(&scene, &mut renderer, &options)?;
    console::remarks(renderer.notes());
    let triangles: usize = terrains.iter().map(|terrain| terrain.triangles.len()).sum();
    let error = terrains.iter().map(|terrain| terrain.error).fold(0.0, f64::max);
    if args.error.is_some() && terrains.iter().any(|terrain| terrain.is_cut_short) {
        console::remark(format_args!(
            "warning: {} triangles are too few for that --error",
            options.triangles
        ));
    }
    std::fs::write(&args.output, tooling::glb(&terrains))
        .map_err(|cause| Failure::writing(&args.output, &cause))?;
    // The error is rounded up to thousandths, so that the printed bound still holds.
    let error = (error * 1e3).ceil() / 1e3;
    console::result(format_args!(
        "{}: {}, within {error} of the ground",
        args.output.display(),
        console::count(triangles, "triangle")
    ))
}
