//! The uniforms of `haze.glsl`: what lies between the eye and everything else.

use nalgebra::{Matrix4, Vector3, Vector4};

use super::view::View;
use crate::Scene;
use crate::gl::Program;
use crate::world::daylight::Daylight;
use crate::world::ground::SURROUND;

/// The surround starts to fade this far outside the terrain, in its own widths.
const EDGE_START: f64 = 0.12;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Haze {
    density: f64,
    /// The world height at which the air is densest, and 1 / the height over which it thins by e.
    floor: f64,
    thinning: f64,
    /// 1 / the distance to which land can be seen.
    nearness: f64,
    /// From the world to the unit square, where land has to fade before it ends.
    to_unit: Option<Matrix4<f64>>,
    haze: Vector3<f32>,
    pub horizon: Vector3<f32>,
    glow: Vector3<f32>,
    to_sun: Vector3<f32>,
}

impl Haze {
    /// Perfectly clear where the scene has no sky.
    pub fn new(scene: &Scene) -> Self {
        let Some(sky) = scene.description.sky.as_ref().map(|node| &node.material) else {
            return Self::default();
        };
        let ([low, high], ground) = (scene.bounds(), &scene.grounds[0]);
        let width = (high.x - low.x).max(high.z - low.z);
        // Over flat land the haze would otherwise be a film on the ground.
        let height = (high.y - low.y).max(width / 10.0);
        let Daylight { to_sun, tints, .. } = scene.daylight(0);
        Self {
            density: f64::from(sky.number("haze").max(0.0)) / width,
            floor: scene.waters().endless.map_or(low.y, |level| level.max(low.y)),
            thinning: (f64::from(sky.number("hazeHeight").max(1e-3)) * height).recip(),
            nearness: (width * 1.75).recip(),
            to_unit: ground
                .surrounded
                .then(|| Matrix4::new_nonuniform_scaling(&ground.size.map(f64::recip)) * ground.to_local),
            haze: sky.vector("hazeColor").component_mul(&tints.haze),
            horizon: sky.vector("horizonColor").component_mul(&tints.horizon),
            glow: sky.vector("glowColor").component_mul(&tints.glow),
            to_sun: to_sun.cast(),
        }
    }

    /// Clear but for the land's edge.
    pub fn cleared(self) -> Self {
        Self { density: 0.0, ..self }
    }

    /// Water as seen from within: all fades to `colour`.
    pub fn murk(colour: Vector3<f32>, visibility: f64) -> Self {
        Self { density: visibility.recip(), haze: colour, horizon: colour, ..Self::default() }
    }

    /// The slope at which an eye looks down on the far end of the land.
    pub fn dip(&self, view: &View) -> f32 {
        ((view.viewer_height - self.floor) * self.nearness).clamp(0.0, 0.6) as f32
    }

    pub fn set(&self, program: &Program, view: &View) {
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
            .set("uHazeEdge", [EDGE_START, (SURROUND * 0.95 - EDGE_START).recip()].map(|value| value as f32))
            .set("uHazeColor", self.haze)
            .set("uHorizonColor", self.horizon)
            .set("uGlowColor", self.glow)
            .set("uToSun", self.to_sun);
    }
}
