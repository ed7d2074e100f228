//! What the technique examples borrow: a window, a camera, the land, textures and shader compilation.
//!
//! Every `unsafe fn` here and in the examples needs only a current OpenGL context. GL objects are left
//! for the end of the process to free.

#![allow(dead_code, unused_imports, reason = "each example uses a part of this")]

mod backdrop;
mod bounds;
mod camera;
mod heightfield;
mod land;
mod options;
mod program;
mod run;
mod textures;
mod window;

use std::path::{Path, PathBuf};

pub use backdrop::{Ground, Sky};
pub use bounds::{Bounds, Frustum};
pub use camera::{Camera, FAR, NEAR};
use corrie::nalgebra::{Matrix4, Point3};
pub use heightfield::{Heightfield, LAND_SIZE};
pub use land::{LAKE_LEVEL, Land};
pub use program::Program;
pub use run::run;
pub use textures::{image, texture};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// One technique, as `run` shows it.
pub trait Example: Sized {
    /// Where the camera starts, in metres.
    const EYE: [f32; 3];
    /// The point that the camera looks at to begin with.
    const LOOK_AT: [f32; 3];

    unsafe fn new(gl: &glow::Context, land: &Land) -> Result<Self>;

    /// Draws one frame. The frame's target is bound, and the viewport covers it.
    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()>;

    /// What the last frame drew, for the title bar.
    fn counts(&self) -> Option<String> {
        None
    }
}

/// What an example is asked to draw, and where.
pub struct Frame {
    /// The framebuffer to draw into. `None` is the window.
    pub target: Option<glow::Framebuffer>,
    /// The target's width and height, in pixels.
    pub size: [i32; 2],
    pub camera: Camera,
    pub eye: Point3<f32>,
    pub view_projection: Matrix4<f32>,
    /// The time since the start, in seconds.
    pub time: f32,
    /// Whether the technique is switched on.
    pub on: bool,
    /// Whether to show how the technique works, in place of the finished picture.
    pub inspect: bool,
}

impl Frame {
    /// The camera to draw through, for an example that culls. When inspecting, the camera steps up and
    /// back from the viewer, to where the culling can be watched.
    pub fn shown_camera(&self) -> Camera {
        if self.inspect { self.camera.onlooker() } else { self.camera }
    }
}

/// A file of the repository. Files are read at run time, so a changed shader needs no build.
pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// Repeatable numbers in `0.0..1.0`, from a linear congruential generator's high bits.
pub fn random_numbers(mut state: u64) -> impl FnMut() -> f32 {
    // The constants of Knuth's MMIX generator.
    const MULTIPLIER: u64 = 6364136223846793005;
    const INCREMENT: u64 = 1442695040888963407;
    move || {
        state = state.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT);
        // An `f32` holds 24 bits exactly.
        (state >> 40) as f32 / (1 << 24) as f32
    }
}
