//! Hands the haze to shaders, as the uniforms of `haze.glsl`. `world/light/haze.rs` explains the model.

use nalgebra::{Matrix4, Vector4};

use super::view::View;
use crate::gl::Program;
pub(super) use crate::world::light::haze::Haze;
use crate::world::light::haze::{EDGE_FADE_END, EDGE_FADE_START};

/// The most that `Haze::dip` can be. With more, the sky's horizon would sink so far that the dome looks like a bowl.
const STEEPEST_DIP: f64 = 0.6;

impl Haze {
    /// The slope at which an eye looks down on the far end of the land.
    pub(super) fn dip(&self, view: &View) -> f32 {
        ((view.viewer_height - self.floor) * self.nearness).clamp(0.0, STEEPEST_DIP) as f32
    }

    /// Sets the uniforms of `haze.glsl`, for positions relative to the view's eye. `program` must be bound.
    pub(super) fn set(&self, program: &Program, view: &View) {
        let eye_in_scale_heights = (view.eye.y - self.floor) * self.thinning;
        let eye_to_unit = self.to_unit.map(|to_unit| to_unit * Matrix4::new_translation(&view.eye.coords));
        // The row that takes a position to its offset from the middle of the unit square, along x or z.
        let from_middle = |axis: usize| match eye_to_unit {
            Some(matrix) => (matrix.row(axis).transpose() - Vector4::w() * 0.5).cast::<f32>(),
            None => Vector4::zeros(),
        };
        let edge_fade_width = EDGE_FADE_END - EDGE_FADE_START;
        program
            .set("uHaze", [self.density, self.thinning, eye_in_scale_heights].map(|value| value as f32))
            .set("uHazeEdgeX", from_middle(0))
            .set("uHazeEdgeZ", from_middle(2))
            .set("uHazeEdge", [EDGE_FADE_START as f32, edge_fade_width.recip() as f32])
            .set("uHazeColor", self.haze)
            .set("uHorizonColor", self.horizon)
            .set("uGlowColor", self.glow)
            .set("uToSun", self.to_sun);
    }
}
