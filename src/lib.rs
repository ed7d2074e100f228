//! A terrain renderer for OpenGL 3.3, driven by Horde3D-style XML materials.
//!
//! A [`Scene`] holds what was loaded and needs no OpenGL. A [`Renderer`] draws it into any
//! [`glow`] context, one [`Frame`] at a time. Y is up, and the world is right-handed.
//!
//! ```
//! # #[cfg(feature = "platform")] {
//! use corrie::platform::{Api, Headless};
//! use corrie::{Frame, Renderer, Scene, Settings};
//!
//! let context = Headless::new(Api::Auto)?;
//! let scene = Scene::demo()?;
//! let mut renderer = Renderer::new(context.gl(), Settings::default())?;
//! let picture = renderer.capture(&scene, &Frame::new(scene.camera(), [160, 90]))?;
//! assert_eq!(picture.rgba().len(), 160 * 90 * 4);
//! # }
//! # Ok::<(), corrie::Error>(())
//! ```
//!
//! The feature `platform` adds windows and headless contexts, `gis` what only GIS files need (EPSG codes, LERC,
//! archives), `compressed-models` Draco and meshopt in glTF, and `cli` the `corrie` command. All are on by default.

// What only `tooling` calls is left unused without the command. A build with it still finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod assets;
mod elevation;
mod error;
mod files;
mod gl;
#[cfg(feature = "platform")]
pub mod platform;
mod process;
mod render;
mod scene;
mod shader;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod tooling;
mod world;

pub use error::{Diagnostic, Error, Severity};
pub use files::source::FileSource;
pub use gl::DriverInfo;
pub use render::{
    Antialias, DebugView, Frame, HostPass, HostShader, Offscreen, PassStats, Picture, Quality, Renderer,
    Settings, Stats,
};
pub use scene::{CollisionMesh, Haze, HeightGrid, Light, Loader, Part, Region, Scene, Tree};
pub use shader::Dialect;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use tooling as internal;
pub use world::view::camera::Camera;
pub use {glow, nalgebra};

/// Compiles and runs the manual's examples.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingManual;
