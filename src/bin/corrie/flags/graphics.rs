//! Which OpenGL to use, and how hard to work it.

use corrie::platform::Api;
use corrie::{Antialias, DebugView, Dialect, Quality, Settings};

use super::parse;

/// The words of `--quality`, which the viewer shows too.
pub const QUALITIES: &[(&str, Quality)] =
    &[("low", Quality::Low), ("medium", Quality::Medium), ("high", Quality::High), ("exact", Quality::Exact)];

/// The words of `--antialias`, which the viewer shows too.
pub const ANTIALIASING: &[(&str, Antialias)] = &[
    ("auto", Antialias::Auto),
    ("off", Antialias::Off),
    ("fxaa", Antialias::Fxaa),
    ("msaa", Antialias::Msaa),
];

/// The words of `--debug`, in the order in which the viewer steps through the views.
pub const DEBUG_VIEWS: &[(&str, DebugView)] = &[
    ("off", DebugView::Off),
    ("wireframe", DebugView::Wireframe),
    ("weights", DebugView::Weights),
    ("normals", DebugView::Normals),
    ("gloss", DebugView::Gloss),
    ("lod", DebugView::Lod),
    ("reflection", DebugView::Reflection),
    ("refraction", DebugView::Refraction),
];

/// The words of `--gl`, in the order in which `auto` tries the versions.
const APIS: &[(&str, Api)] =
    &[("auto", Api::Auto), ("3.3", Api::Gl33), ("es3", Api::Es30), ("3.1", Api::Gl31)];

#[derive(clap::Args)]
pub struct Driver {
    /// The OpenGL version to use; auto tries 3.3, then es3, then 3.1
    #[arg(long = "gl", value_name = "VERSION", default_value = "auto", value_parser = parse::choice(APIS))]
    pub api: Api,
    /// Keep to the limits that every driver guarantees, such as 1024-pixel textures
    #[arg(long)]
    pub minimum_limits: bool,
}

impl Driver {
    pub fn settings(&self) -> Settings {
        let settings = Settings::default().minimum_limits(self.minimum_limits);
        // A driver may give a later version than was asked for, so the shaders' dialect is set explicitly.
        match self.api {
            Api::Gl33 => settings.dialect(Dialect::Glsl330),
            Api::Gl31 => settings.dialect(Dialect::Glsl140),
            Api::Es30 => settings.dialect(Dialect::Es300),
            _ => settings,
        }
    }
}

#[derive(clap::Args)]
pub struct Graphics {
    /// Trades detail for speed; exact draws every sample and uses no cache [default: medium]
    #[arg(long, value_name = "LEVEL", value_parser = parse::choice(QUALITIES))]
    pub quality: Option<Quality>,
    /// Draw at this multiple of the picture's size, from 0.25 to 2, and stretch to fit [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = parse::number(0.25..=2.0), allow_hyphen_values = true)]
    pub render_scale: Option<f64>,
    /// Smooths outlines: fxaa is cheap, msaa is better; auto is msaa at high, and in a window fxaa if there is time
    #[arg(long, value_name = "KIND", default_value = "auto", value_parser = parse::choice(ANTIALIASING))]
    pub antialias: Antialias,
    /// Show the renderer's workings in place of the picture
    #[arg(long, value_name = "VIEW", default_value = "off", value_parser = parse::choice(DEBUG_VIEWS))]
    pub debug: DebugView,
    #[command(flatten)]
    pub driver: Driver,
}

impl Graphics {
    pub fn quality(&self) -> Quality {
        self.quality.unwrap_or(Quality::Medium)
    }

    pub fn render_scale(&self) -> f32 {
        self.render_scale.unwrap_or(1.0) as f32
    }

    pub fn settings(&self) -> Settings {
        self.driver
            .settings()
            .quality(self.quality())
            .render_scale(self.render_scale())
            .antialias(self.antialias)
            .debug_view(self.debug)
    }
}
