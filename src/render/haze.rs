//! The uniforms of `haze.glsl`.

use nalgebra::{Matrix4, Vector4};

use super::view::View;
use crate::gl::Program;
use crate::world::light::haze::EDGE_FADE;
pub(super) use crate::world::light::haze::Haze;

/// From higher up, the sky's horizon would sink so far that the dome looks like a bowl.
const STEEPEST_DIP: f64 = 0.6;

impl Haze {
    /// The slope at which an eye looks down on the far end of the land.
    pub(super) fn dip(&self, view: &View) -> f32 {
        ((view.viewer_height - self.floor) * self.nearness).clamp(0.0, STEEPEST_DIP) as f32
    }

    pub(super) fn set(&self, program: &Program, view: &View) {
        let to_unit = self.to_unit.map(|matrix| matrix * Matrix4::new_translation(&view.eye.coords));
        let edge = |axis| {
            to_unit
                .map_or(Vector4::zeros(), |matrix| matrix.row(axis).transpose() - Vector4::w() * 0.5)
                .cast::<f32>()
        };
        program
            .set(
                "uHaze",
                [self.density, self.thinning, (view.eye.y - self.floor) * self.thinning]
                    .map(|value| value as f32),
            )
            .set("uHazeEdgeX", edge(0))
            .set("uHazeEdgeZ", edge(2))
            .set("uHazeEdge", [EDGE_FADE[0], (EDGE_FADE[1] - EDGE_FADE[0]).recip()].map(|value| value as f32))
            .set("uHazeColor", self.haze)
            .set("uHorizonColor", self.horizon)
            .set("uGlowColor", self.glow)
            .set("uToSun", self.to_sun);
    }
}
