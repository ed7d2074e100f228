//! Hands the haze to shaders, as the uniforms of `haze.glsl` and `mist.glsl`. `world/light/` explains both models.

use nalgebra::{Matrix4, Vector3, Vector4};

use super::view::{Role, View};
use crate::gl::Program;
pub(super) use crate::world::light::haze::Haze;
use crate::world::light::haze::{EDGE_FADE_END, EDGE_FADE_START};
use crate::world::light::mist::Mist;

/// The most that `Haze::dip` can be. With more, the sky's horizon would sink so far that the dome looks like a bowl.
const STEEPEST_DIP: f64 = 0.6;
/// A level of the mist that no ray reaches.
const BOTTOMLESS: f64 = 1e9;

impl Haze {
    /// The slope at which an eye looks down on the far end of the land, or of the mist that covers it.
    pub(super) fn dip(&self, view: &View) -> f32 {
        let far_end = self.mist.map_or(self.floor, |mist| mist.top.max(self.floor));
        ((view.viewer_height - far_end) * self.nearness).clamp(0.0, STEEPEST_DIP) as f32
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
        match &self.mist {
            Some(mist) => self.set_mist(program, view, mist),
            None => _ = program.set("uMist", [0.0]),
        }
    }

    /// Sets the uniforms of `sky_air.glsl`, and all that `set` does.
    pub(super) fn set_for_sky(&self, program: &Program, view: &View) {
        self.set(program, view);
        let depth = self.depth_before_sky(view.eye.y);
        program.set("uSkyAir", [depth as f32, self.nearness.recip() as f32]);
    }

    fn set_mist(&self, program: &Program, view: &View, mist: &Mist) {
        let eye = view.eye;
        // The water's surface adds the mist in front of itself, so a reflection has only what lies beyond.
        let water_height = view.water_height().filter(|_| view.role == Role::Reflection);
        let bottom = water_height.map_or(BOTTOMLESS, |height| mist.level(height));
        let sight = if view.is_orthographic() {
            -view.rotation.row(2).transpose().xyz().normalize().push(0.0)
        } else {
            Vector3::zeros().push(self.nearness_of_mist(mist, eye.y))
        };
        // Whole repeats are taken out of the offset, so that it fits an `f32` anywhere.
        let [billows_x, billows_z] = [eye.x, eye.z].map(|at| (at / mist.billow_repeat).fract());
        let single = |value: f64| value as f32;
        program
            .set("uMist", [mist.density, mist.edge.recip(), mist.level(eye.y), bottom].map(single))
            .set("uMistSight", sight.cast::<f32>())
            .set("uMistBillows", [billows_x, billows_z, mist.billow_repeat.recip()].map(single))
            .set("uMistColor", mist.colour)
            .set("uMistFarColor", self.horizon)
            .set("uMistGlow", self.glow)
            .set("uMistSun", self.to_sun);
    }
}
