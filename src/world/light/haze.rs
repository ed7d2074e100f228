//! The haze between the eye and everything else. `glsl/haze.glsl` holds the same formula for the GPU.
//!
//! The air thins exponentially with height, so its mean density along a straight ray has a closed form and nothing is
//! marched. This is the height fog of Wenzel, "Real-time Atmospheric Effects in Games" (2006). A *scale height* is the
//! rise over which the density falls by a factor of e. The haze also swallows the terrain's surround before the
//! surround ends, so that no edge of the land shows. A scene's mist, which `mist.rs` explains, lies in front of it.

use nalgebra::{Matrix4, Point3, Vector3};

use super::mist::Mist;
use crate::world::heights::surround::{SURROUND, distance_outside};
use crate::world::math::smoothstep;
use crate::world::shader_constants::shader_constant;

/// How far outside the terrain the surround starts to fade, as a share of the terrain's width.
pub(crate) const EDGE_FADE_START: f64 = 0.12;
/// How far outside the terrain the surround has faded away, as a share of the terrain's width.
pub(crate) const EDGE_FADE_END: f64 = SURROUND * 0.95;
/// A ray that rises or falls by fewer scale heights than this counts as level. The exact mean density would lose
/// its digits there.
const NEARLY_LEVEL: f64 = shader_constant!("haze.glsl", NEARLY_LEVEL: f64);
/// The optical depth of haze behind which the top of a mist has the horizon's colour.
const HIDING_DEPTH: f64 = 2.0;

/// The default is clear air.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Haze {
    /// The optical depth of one world unit of air at `floor`.
    pub density: f64,
    /// The part of `density` that hides the sky. The sky's own colours stand for the rest.
    pub density_before_sky: f64,
    /// The world height at and below which the air is densest.
    pub floor: f64,
    /// 1 / the scale height, in world units. At 0 the air is equally dense everywhere.
    pub thinning: f64,
    /// 1 / the distance to which land can be seen, in world units.
    pub nearness: f64,
    /// From the world to the terrain's unit square. `None` if there is no surround that has to fade.
    pub to_unit: Option<Matrix4<f64>>,
    /// The colour of thin haze.
    pub haze: Vector3<f32>,
    /// The colour of haze that hides everything, which is the sky's colour at the horizon.
    pub horizon: Vector3<f32>,
    /// The colour that is added when looking straight at the sun.
    pub glow: Vector3<f32>,
    /// A unit vector in world space.
    pub to_sun: Vector3<f32>,
    pub mist: Option<Mist>,
}

impl Haze {
    /// Clear air, in which only the edge of the surround still fades.
    pub fn cleared(self) -> Self {
        Self { density: 0.0, density_before_sky: 0.0, mist: None, ..self }
    }

    /// Water as seen from within. Everything fades to `colour`, by a factor of e in each `visibility` world units.
    pub fn murk(colour: Vector3<f32>, visibility: f64) -> Self {
        Self { density: visibility.recip(), haze: colour, horizon: colour, ..Self::default() }
    }

    /// Returns the colour that the air adds to `point` as seen from `eye`, and the share of the point's own colour
    /// that is left, from 0 to 1. Both points are in world space.
    pub fn between(&self, eye: &Point3<f64>, point: &Point3<f64>) -> (Vector3<f32>, f32) {
        let distance = (point - eye).norm().max(1e-6);
        let optical_depth = self.density * distance * self.mean_density_share(eye.y, point.y);
        let clarity = (-optical_depth).exp() as f32 * (1.0 - self.edge_fade(point));

        let towards_sun = ((point - eye) / distance).cast().dot(&self.to_sun).max(0.0);
        let glow = self.glow * towards_sun.powi(3);
        let added = (self.horizon.lerp(&self.haze, clarity) + glow) * (1.0 - clarity);

        let Some(mist) = &self.mist else { return (added, clarity) };
        let on_ray = mist.between(eye, point, glow);
        let farness = (on_ray.entry_distance * self.nearness_of_mist(mist, eye.y)).min(1.0);
        let mist_colour = on_ray.colour.lerp(&(self.horizon + glow), farness as f32);
        (mist_colour.lerp(&added, on_ray.clarity), clarity * on_ray.clarity)
    }

    /// 1 / the distance at which the top of the `mist` has faded into the horizon, for an eye at a world height.
    pub fn nearness_of_mist(&self, mist: &Mist, eye_height: f64) -> f64 {
        self.nearness.max(self.density * self.mean_density_share(eye_height, mist.top) / HIDING_DEPTH)
    }

    /// The optical depth of the haze that hides the sky, from a world height straight up.
    pub fn depth_before_sky(&self, height: f64) -> f64 {
        self.density_before_sky * self.mean_density_share(height, height) / self.thinning
    }

    /// The mean density along a ray between two world heights, as a share of the density at `floor`.
    fn mean_density_share(&self, from_height: f64, to_height: f64) -> f64 {
        let in_scale_heights = |height: f64| ((height - self.floor) * self.thinning).max(0.0);
        let from = in_scale_heights(from_height);
        let to = in_scale_heights(to_height);
        if (to - from).abs() < NEARLY_LEVEL {
            (-from).exp()
        } else {
            ((-from).exp() - (-to).exp()) / (to - from)
        }
    }

    /// How far the land at a world point has faded: 0 on the terrain, and 1 where its surround ends.
    fn edge_fade(&self, point: &Point3<f64>) -> f32 {
        let Some(to_unit) = self.to_unit else { return 0.0 };
        let unit = to_unit.transform_point(point);
        let outside = distance_outside(unit.x, unit.z);
        smoothstep(EDGE_FADE_START as f32, EDGE_FADE_END as f32, outside as f32)
    }
}
