//! A low fog with a level top. `glsl/mist.glsl` holds the same formula for the GPU.
//!
//! The density grows evenly from nothing at the top, and is constant below that soft edge. So the mist along a ray is
//! the difference of one integral at the ray's two ends, and nothing is marched. A *level* is a depth below the top,
//! counted in widths of the soft edge. From above, *billows* dent and shade the top where the ray meets it.

use nalgebra::{Point3, Vector2, Vector3};

use crate::world::shader_constants::shader_constant;

/// The optical depth of the distance to which one sees. It leaves a twentieth of a thing's colour, which is how
/// weather reports define visibility.
pub(crate) const DEPTH_OF_VISIBILITY: f64 = 3.0;
/// A ray that falls by fewer levels than this counts as flat.
const NEARLY_FLAT: f64 = shader_constant!("mist.glsl", NEARLY_FLAT: f64);
/// How many levels the billows lower the top.
const BILLOW_DEPTH: f64 = shader_constant!("mist.glsl", BILLOW_DEPTH: f64);
/// How much brighter the billows' crests are, and how much darker their troughs.
const BILLOW_SHADE: f64 = shader_constant!("mist.glsl", BILLOW_SHADE: f64);
/// 1 / the sine of the angle of view below which billows fade.
const BILLOW_ONSET: f64 = shader_constant!("mist.glsl", BILLOW_ONSET: f64);
/// The share of the sky's glow that mist close by has.
const NEAR_GLOW: f32 = shader_constant!("mist.glsl", NEAR_GLOW: f32);
/// The number of wave lengths in the billows.
const OCTAVES: usize = shader_constant!("mist.glsl", OCTAVES: usize);
/// How far each octave bends the next, in waves.
const WARP: f64 = shader_constant!("mist.glsl", WARP: f64);
/// The height of the longest waves.
const FIRST_HEIGHT: f64 = shader_constant!("mist.glsl", FIRST_HEIGHT: f64);
/// Each octave's height, as a share of the one before.
const FALLOFF: f64 = shader_constant!("mist.glsl", FALLOFF: f64);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Mist {
    /// The world height above which the air is clear.
    pub top: f64,
    /// The width of the soft edge under the top, in world units.
    pub edge: f64,
    /// The optical depth of one world unit below the soft edge.
    pub density: f64,
    /// The width over which the billows repeat, in world units.
    pub billow_repeat: f64,
    /// The colour close by, and away from the sun.
    pub colour: Vector3<f32>,
}

/// The mist along one ray.
pub(crate) struct MistOnRay {
    /// The share of a colour that the mist lets through.
    pub clarity: f32,
    /// How far the ray travels before it meets the top, in world units.
    pub entry_distance: f64,
    /// The colour that the mist has close by, where the ray meets it.
    pub colour: Vector3<f32>,
}

impl Mist {
    /// The level of a world height.
    pub fn level(&self, height: f64) -> f64 {
        (self.top - height) / self.edge
    }

    /// The share of the sky's light that reaches a world height, from the elevation with this `sine`.
    pub fn clarity_upwards(&self, height: f64, sine: f64) -> f32 {
        (-self.density * self.edge * mist_above(self.level(height)) / sine.max(1e-6)).exp() as f32
    }

    /// The mist between two points in world space. `glow` is what the sun adds to the sky in that direction.
    pub fn between(&self, eye: &Point3<f64>, point: &Point3<f64>, glow: Vector3<f32>) -> MistOnRay {
        let ray = point - eye;
        let range = ray.norm().max(1e-6);
        let fall = -ray.y / self.edge;
        let eye_level = self.level(eye.y);

        let entry = (-eye_level / fall.max(NEARLY_FLAT)).clamp(0.0, 1.0);
        let billow_share = (-eye_level).clamp(0.0, 1.0) * (-ray.y / range * BILLOW_ONSET).clamp(0.0, 1.0);
        let billows = billows_at((eye + ray * entry).coords.xz() / self.billow_repeat) * billow_share;
        let from = eye_level - (-billows).max(0.0) * BILLOW_DEPTH;

        let mean_density = if fall.abs() < NEARLY_FLAT {
            from.clamp(0.0, 1.0)
        } else {
            (mist_above(from + fall) - mist_above(from)) / fall
        };
        MistOnRay {
            clarity: (-self.density * range * mean_density).exp() as f32,
            entry_distance: range * entry,
            colour: (self.colour + glow * NEAR_GLOW) * (1.0 + billows * BILLOW_SHADE) as f32,
        }
    }
}

/// The mist between the top and a level, straight down, as a number of levels at full density.
fn mist_above(level: f64) -> f64 {
    level.clamp(0.0, 1.0).powi(2) / 2.0 + (level - 1.0).max(0.0)
}

/// The height of the billows, from about -1 to 1. The pattern repeats with each whole number of `place`.
fn billows_at(mut place: Vector2<f64>) -> f64 {
    let mut wave = Vector2::zeros();
    let mut height = FIRST_HEIGHT;
    let mut sum = 0.0;
    for _ in 0..OCTAVES {
        let phase = (place + wave.yx() * WARP).map(|at| at.rem_euclid(1.0) * 2.0 - 1.0);
        wave = phase.map(|phase| 4.0 * phase * (1.0 - phase.abs()));
        sum += wave.sum() * height;
        height *= FALLOFF;
        place = place * 2.0 + Vector2::new(-place.y, place.x);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIST: Mist = Mist {
        top: 100.0,
        edge: 20.0,
        density: 0.01,
        billow_repeat: 500.0,
        colour: Vector3::new(1.0, 1.0, 1.0),
    };

    #[test]
    fn from_within_the_closed_form_equals_a_march() {
        const STEPS: u32 = 10_000;
        for [from, to] in [[10.0, 10.0], [10.0, 300.0], [90.0, 90.0], [95.0, 0.0], [85.0, 99.0]] {
            let eye = Point3::new(0.0, from, 0.0);
            let point = Point3::new(150.0, to, 0.0);
            let density_at = |step: u32| {
                let height = from + (to - from) * (f64::from(step) + 0.5) / f64::from(STEPS);
                ((100.0 - height) / 20.0).clamp(0.0, 1.0) * 0.01
            };
            let depth = (0..STEPS).map(density_at).sum::<f64>() / f64::from(STEPS) * (point - eye).norm();
            let clarity = f64::from(MIST.between(&eye, &point, Vector3::zeros()).clarity);
            assert!((clarity - (-depth).exp()).abs() < 1e-4, "from {from} to {to}: {clarity}");
        }
    }

    #[test]
    fn nothing_above_the_top_is_misted_from_above() {
        for step in 0..500 {
            let point = Point3::new(f64::from(step) * 7.0, 100.0, f64::from(step) * 3.0);
            assert!(
                MIST.between(&Point3::new(0.0, 900.0, 0.0), &point, Vector3::zeros()).clarity > 0.9999,
                "{point}"
            );
        }
    }
}
