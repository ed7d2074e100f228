//! `corrie check`: every problem in the input, with no window.

use std::path::PathBuf;

use corrie::platform::Headless;
use corrie::{Diagnostic, Error, Renderer, Scene, Severity, tooling};

use crate::failure::{Failure, Outcome};
use crate::{console, flags, load};

#[derive(clap::Args)]
pub struct Args {
    /// A scene, a material or a bare heightmap
    #[arg(value_parser = flags::parse::input(), value_hint = clap::ValueHint::AnyPath)]
    input: PathBuf,
    #[command(flatten, next_help_heading = "Graphics")]
    driver: flags::Driver,
    #[command(flatten, next_help_heading = "Heightmap")]
    heightmap: flags::Heightmap,
}

/// Prints every finding and a summary. Errors make the command fail; warnings do not.
pub fn run(args: &Args) -> Outcome {
    let findings = match load::scene(&mut args.heightmap.loader()?, Some(&args.input)) {
        Ok(scene) => {
            let mut findings = load::findings(&scene, &[]);
            findings.extend(compile_shaders(&scene, &args.driver).or_else(diagnostics)?);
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

/// Compiles the scene's own shaders, and returns the renderer's notes.
///
/// Only a driver can judge GLSL, so the shaders go unchecked on a machine with no usable OpenGL.
fn compile_shaders(scene: &Scene, driver: &flags::Driver) -> Result<Vec<Diagnostic>, Error> {
    if !tooling::has_own_shader(scene) {
        return Ok(Vec::new());
    }
    let Ok(context) = Headless::new(driver.api) else {
        console::remark(
            "note: shaders were not compiled, for want of a usable OpenGL; `corrie info` says why",
        );
        return Ok(Vec::new());
    };
    let mut renderer = Renderer::new(context.gl(), driver.settings())?;
    renderer.prepare(scene)?;
    Ok(renderer.notes().to_vec())
}
