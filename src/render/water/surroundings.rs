//! The light and the sky over a scene's waters.

use nalgebra::Vector3;

use crate::Scene;
use crate::gl::Program;
use crate::world::light::daylight::Daylight;
use crate::world::light::mist::Mist;

/// What `water.frag` adds to the mirror image's brightness, so that glints show even where that image is black.
const GLINT_FLOOR: f32 = 3.0;
/// The share of the sky's light that is added to the sun's in a glint.
const SKY_IN_GLINTS: f32 = 0.5;
/// The sine of the elevation at which the sky's low colour is seen through a mist.
const LOW_SKY_SINE: f64 = 0.1;
/// The sine of the elevation at which the sky's high colour is seen through a mist.
const HIGH_SKY_SINE: f64 = 0.7;
/// The share of the sky's high colour in its mean colour.
const HIGH_SKY_SHARE: f32 = 0.55;
/// The brightness of foam over a black bed, as a share of the light there.
const FOAM_ALBEDO: f32 = 0.7;
/// The share of the sun in that light. The bed's own brightness tells of the rest.
const SUN_ON_FOAM: f32 = 0.4;

/// The sky as a stand-in or rough water mirrors it.
#[derive(Clone, Copy, Default)]
struct SkyColours {
    horizon: Vector3<f32>,
    zenith: Vector3<f32>,
}

/// What is the same for all surfaces of a scene.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    pub daylight: Daylight,
    /// `None` in a scene with no sky.
    sky: Option<SkyColours>,
    mist: Option<Mist>,
    pub has_several_waters: bool,
}

impl Surroundings {
    pub fn of(scene: &Scene) -> Self {
        let daylight = scene.daylight(0);
        let sky = scene.description.sky.as_ref().map(|sky| SkyColours {
            horizon: sky.material.sky_colour("horizonColor").component_mul(&daylight.tints.horizon),
            zenith: sky.material.sky_colour("zenithColor").component_mul(&daylight.tints.zenith),
        });
        Self {
            daylight,
            sky,
            mist: scene.haze().mist,
            has_several_waters: scene.description.waters.len() > 1,
        }
    }

    /// Sets the light on a surface at the world height `level`, whose glints have the strength `glint`. `program` must
    /// be bound.
    pub fn set(&self, program: &Program, level: f64, glint: f32) {
        let Daylight { lighting, is_moonlit, .. } = self.daylight;
        let has_bright_sky = self.sky.is_some() && !is_moonlit;
        let sun_past_mist = self.mist.map_or(1.0, |mist| mist.clarity_upwards(level, lighting.to_sun.y));
        let light_with =
            |sunlight: f32| lighting.light(lighting.to_sun.y.max(0.0) as f32 * sunlight, 1.0).mean();

        let sky = self.sky.unwrap_or_default();
        let behind_mist = |colour: Vector3<f32>, sine: f64| {
            self.mist.map_or(colour, |mist| mist.colour.lerp(&colour, mist.clarity_upwards(level, sine)))
        };
        let low_sky = behind_mist(sky.horizon, LOW_SKY_SINE);
        let high_sky = behind_mist(sky.zenith, HIGH_SKY_SINE);
        program
            .set("uSunDirection", lighting.to_sun.cast::<f32>())
            .set("uGlintColor", (lighting.sun + lighting.ambient * SKY_IN_GLINTS) * glint * sun_past_mist)
            .set("uGlintFloor", [if has_bright_sky { 0.0 } else { GLINT_FLOOR }])
            .set("uShadeLight", [light_with(0.0) / light_with(1.0).max(1e-6)])
            .set("uFoamLight", [light_with(SUN_ON_FOAM) * FOAM_ALBEDO])
            .set("uSkyLow", low_sky)
            .set("uSkyHigh", high_sky)
            .set("uSkyMean", low_sky.lerp(&high_sky, HIGH_SKY_SHARE));
    }
}
