//! `corrie info`: a heightmap's facts, or what a bug report needs to know of the driver.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};

use corrie::platform::Headless;
use corrie::{
    DriverInfo,
    tooling::{self, Facts},
};
use serde_json::json;

use crate::console::{self, Progress};
use crate::failure::Outcome;
use crate::flags;

#[derive(clap::Args)]
pub struct Args {
    /// The heightmap to describe [default: describe the OpenGL driver]
    #[arg(value_name = "HEIGHTMAP")]
    file: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten, next_help_heading = "Graphics")]
    driver: flags::Driver,
    #[command(flatten, next_help_heading = "Heightmap")]
    heightmap: flags::Heightmap,
}

pub fn run(args: &Args) -> Outcome {
    match &args.file {
        Some(file) => describe_heightmap(file, args),
        None => describe_driver(args),
    }
}

fn describe_heightmap(file: &Path, args: &Args) -> Outcome {
    let (facts, sea_level, notes) = {
        let progress = Progress::new();
        tooling::heightmap_facts(file, &args.heightmap.options(), &progress.reporter())?
    };
    console::remarks(notes);
    if args.json {
        console::result(format_args!("{:#}", facts_as_json(&facts, sea_level)))
    } else {
        console::result(facts_as_table(&facts, sea_level))
    }
}

fn facts_as_json(facts: &Facts, sea_level: Option<f64>) -> serde_json::Value {
    json!({
        "format": facts.format,
        "width": facts.width,
        "height": facts.height,
        "min": facts.min,
        "max": facts.max,
        "mean": facts.mean,
        "top_left": facts.top_left,
        "nodata_count": facts.nodata_count,
        "cell_size_m": facts.cell_size_m,
        "min_m": facts.range_m().map(|[low, _]| low),
        "max_m": facts.range_m().map(|[_, high]| high),
        "sea_level_m": sea_level,
    })
}

fn facts_as_table(facts: &Facts, sea_level: Option<f64>) -> String {
    // Samples are held as `f32`, so more digits would be noise.
    let short = |value: f64| (value as f32).to_string();
    let cell = |[x, y]: [f64; 2]| format!("{} x {} m", short(x), short(y));
    let heights = |[low, high]: [f64; 2]| format!("{} to {} m", short(low), short(high));
    console::table(&[
        ("format", facts.format.clone()),
        ("size", format!("{} x {} samples", facts.width, facts.height)),
        ("range", format!("{} to {}", short(facts.min), short(facts.max))),
        ("mean", short(facts.mean)),
        ("top left", facts.top_left.map_or("void".into(), short)),
        ("voids", facts.nodata_count.to_string()),
        ("cell size", facts.cell_size_m.map_or("not in the file".into(), cell)),
        ("heights", facts.range_m().map_or("no scale in the file".into(), heights)),
        ("sea level", sea_level.map_or("none".into(), |level| format!("{} m", short(level)))),
    ])
}

fn describe_driver(args: &Args) -> Outcome {
    let version = env!("CARGO_PKG_VERSION");
    let system = format!("{OS} {ARCH}");
    if !args.json {
        // These lines come before the driver starts, since a bug report needs them even if it fails to.
        console::result(format_args!("corrie {version} on {system}"))?;
        for (name, value) in driver_variables() {
            console::result(format_args!("{name}={value}"))?;
        }
    }
    let context = Headless::new(args.driver.api)?;
    let driver = DriverInfo::query(&context.gl());
    if !args.json {
        return console::result(driver);
    }
    let report = json!({
        "corrie": version,
        "system": system,
        "environment": serde_json::Value::from_iter(driver_variables()),
        "vendor": driver.vendor,
        "renderer": driver.renderer,
        "version": driver.version,
        "glsl_version": driver.glsl_version,
        "limits": serde_json::Value::from_iter(driver.limits),
    });
    console::result(format_args!("{report:#}"))
}

/// The environment variables that are set and change which driver starts, or what it offers.
fn driver_variables() -> impl Iterator<Item = (&'static str, String)> {
    let names = [
        "CORRIE_PREFER_EGL",
        "DISPLAY",
        "WAYLAND_DISPLAY",
        "DRI_PRIME",
        "GALLIUM_DRIVER",
        "LIBGL_ALWAYS_SOFTWARE",
        "MESA_EXTENSION_MAX_YEAR",
        "MESA_GL_VERSION_OVERRIDE",
        "MESA_GLES_VERSION_OVERRIDE",
        "MESA_GLSL_VERSION_OVERRIDE",
    ];
    names.into_iter().filter_map(|name| Some((name, std::env::var(name).ok()?)))
}
