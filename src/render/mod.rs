//! Draws scenes.
//!
//! `scene_state/` holds what is made for a scene, and `view_state/` what is cached for one camera, with a frame's order
//! of passes in `view_state/draw.rs`. `scene_states.rs` carries changes to both, and `scheduler/` paces the work.

mod audience;
mod crown_cover;
mod depth_range;
mod frame;
mod geometry_cache;
mod haze;
mod host;
mod images;
pub(crate) mod leaf_colours;
mod light;
mod light_map;
mod material_uniforms;
mod mesh_geometry;
mod model_casters;
mod model_light;
mod occluder_recipe;
mod offscreen;
mod passes;
mod passing_shade;
mod picture_format;
mod piece_geometry;
mod planted_forest;
mod plants;
mod post_process;
mod present;
mod renderer;
mod resources;
mod scene_state;
mod scene_states;
mod scheduler;
mod settings;
mod shaders;
mod shadows_for_host;
mod stats;
mod terrain;
#[cfg(test)]
mod tests;
mod tree_shadow_map;
pub(crate) mod tree_shape;
mod view;
mod view_state;
mod views;
mod water;

pub use frame::Frame;
pub use host::{HostPass, HostShader};
pub use offscreen::{Offscreen, Picture};
pub(crate) use picture_format::PictureFormat;
pub use renderer::Renderer;
#[cfg(feature = "cli")]
pub use renderer::note_on_textures;
pub use settings::{Antialias, DebugView, Quality, Settings};
pub use stats::{PassStats, Stats};
