//! `corrie check`: every problem in the input, with no window.

use std::path::PathBuf;

use corrie::platform::Headless;
use corrie::{Diagnostic, Error, Quality, Renderer, Scene, Severity, tooling};

use crate::failure::{Failure, Outcome};
use crate::{console, flags, load};

#[derive(clap::Args)]
pub struct Args {
    /// A scene, a material or a bare heightmap
    #[arg(value_parser = flags::parse::input(), value_hint = clap::ValueHint::AnyPath)]
    input: PathBuf,
    /// The quality at which to say which textures are scaled down [default: medium]
    #[arg(long, value_name = "LEVEL", value_parser = flags::parse::choice(flags::QUALITIES), help_heading = "Graphics")]
    quality: Option<Quality>,
    #[command(flatten, next_help_heading = "Graphics")]
    driver: flags::Driver,
    #[command(flatten, next_help_heading = "Heightmap")]
    heightmap: flags::DrapedHeightmap,
}

/// Prints every finding and a summary. Errors make the command fail; warnings do not.
pub fn run(args: &Args) -> Outcome {
    let findings = match load::scene(&mut args.heightmap.loader(Some(&args.input))?, Some(&args.input)) {
        Ok(scene) => {
            let mut findings = load::findings(&scene, &[]);
            findings.extend(ask_renderer(&scene, args).or_else(diagnostics)?);
            findings
        }
        Err(error) => diagnostics(error)?,
    };
    console::remarks(&findings);
    let count = |severity| findings.iter().filter(|finding| finding.severity() == severity).count();
    let errors = count(Severity::Error);
    let warnings = count(Severity::Warning);
    let summary = if errors == 0 && warnings == 0 {
        "no problems".to_owned()
    } else {
        format!("{}, {}", console::count(errors, "error"), console::count(warnings, "warning"))
    };
    console::result(format_args!("{}: {summary}", args.input.display()))?;
    if errors == 0 { Ok(()) } else { Err(Failure::Reported) }
}

/// The findings that an error in the input holds. Any other error stops the command.
fn diagnostics(error: Error) -> Outcome<Vec<Diagnostic>> {
    match error {
        Error::Input(findings) => Ok(findings),
        other => Err(other.into()),
    }
}

/// Returns what a renderer has to say of the scene's textures, and compiles the scene's own shaders.
///
/// Only a driver can judge GLSL, so the shaders go unchecked on a machine with no usable OpenGL.
fn ask_renderer(scene: &Scene, args: &Args) -> Result<Vec<Diagnostic>, Error> {
    let settings = args.driver.settings().quality(args.quality.unwrap_or_default());
    let context = Headless::new(args.driver.api).ok();
    let renderer =
        context.as_ref().map(|context| Renderer::new(context.gl(), settings.clone())).transpose()?;
    match renderer {
        Some(mut renderer) if tooling::has_own_shader(scene) => {
            renderer.prepare(scene)?;
            Ok(renderer.notes().to_vec())
        }
        _ => {
            if tooling::has_own_shader(scene) {
                console::remark(
                    "note: shaders were not compiled, for want of a usable OpenGL; `corrie info` says why",
                );
            }
            Ok(Vec::from_iter(tooling::note_on_textures(scene, &settings, renderer.as_ref())))
        }
    }
}
