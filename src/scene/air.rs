//! Turns the uniforms of the sky's material into haze and mist.

use nalgebra::{Matrix4, Vector3};

use super::Scene;
use super::material_rules::LEAST_SIZE;
use crate::Diagnostic;
use crate::assets::Material;
use crate::world::light::daylight::{Daylight, Tints};
use crate::world::light::haze::Haze;
use crate::world::light::mist::{DEPTH_OF_VISIBILITY, Mist};

/// Haze takes the land's height to be at least its width divided by this. On flat land, the haze would otherwise be
/// a thin film.
const FLATTEST_FOR_HAZE: f64 = 10.0;
/// How far land can be seen, across the land and its surround, in widths of the land.
const VISIBLE_WIDTHS: f64 = 1.75;
/// The sky's own colours stand for this much `haze`. Only what is more hides them.
const HAZE_IN_SKY_COLOURS: f32 = 1.0;
/// The narrowest soft edge of a mist, as a share of the land's width. A narrower one would run out of digits.
const LEAST_MIST_EDGE: f64 = 1e-4;
/// The width over which a mist's billows repeat, as a share of the land's width.
const BILLOW_REPEAT: f64 = 0.7;
/// How far mist goes from the horizon's colour towards a grey as bright. Its drops, unlike air, scatter all colours.
const MIST_GREYNESS: f32 = 0.6;
/// How far mist follows the sky's light through the day, and not the horizon's colour.
const SKY_LIGHT_IN_MIST: f32 = 0.5;

impl Scene {
    /// The haze and the mist over the land. A scene with no sky has perfectly clear air.
    pub(crate) fn haze(&self) -> Haze {
        let Some(sky) = self.description.sky.as_ref().map(|node| &node.material) else {
            return Haze::default();
        };
        let [low, high] = self.bounds();
        let ground = &self.grounds[0];
        let width = (high.x - low.x).max(high.z - low.z);
        let height = (high.y - low.y).max(width / FLATTEST_FOR_HAZE);
        let floor = self.waters().endless.map_or(low.y, |level| level.max(low.y));
        let Daylight { to_sun, tints, .. } = self.daylight(0);
        Haze {
            density: f64::from(sky.number("haze").max(0.0)) / width,
            density_before_sky: f64::from((sky.number("haze") - HAZE_IN_SKY_COLOURS).max(0.0)) / width,
            floor,
            thinning: (f64::from(sky.number("hazeHeight").max(LEAST_SIZE)) * height).recip(),
            nearness: (width * VISIBLE_WIDTHS).recip(),
            to_unit: ground
                .surrounded
                .then(|| Matrix4::new_nonuniform_scaling(&ground.size.map(f64::recip)) * ground.to_local),
            haze: sky.sky_colour("hazeColor").component_mul(&tints.haze),
            horizon: sky.sky_colour("horizonColor").component_mul(&tints.horizon),
            glow: sky.sky_colour("glowColor").component_mul(&tints.glow),
            to_sun: to_sun.cast(),
            mist: mist(sky, &tints, floor, width),
        }
    }

    /// The warning for a mist whose top lies under all land, or under the endless water.
    pub(super) fn buried_mist_warning(&self) -> Option<Diagnostic> {
        let origin = self.description.sky.as_ref()?.material.own_origin("mist")?;
        let Haze { mist, floor, .. } = self.haze();
        let top = mist?.top;
        let message =
            format!("the top of `mist`, at {top}, is not above the lowest ground or water, at {floor:.1}");
        (top <= floor).then(|| origin.warning(message).with_help("`a` is a world height, not a depth"))
    }
}

/// The mist that a `sky` asks for, over land that is `width` wide and whose lowest ground or water is at `floor`.
fn mist(sky: &Material, tints: &Tints, floor: f64, width: f64) -> Option<Mist> {
    let [top, visibility] = sky.pair("mist").map(f64::from);
    if visibility <= 0.0 {
        return None;
    }
    let horizon = sky.sky_colour("horizonColor");
    let at_noon = horizon.lerp(&Vector3::repeat(horizon.max()), MIST_GREYNESS);
    let hour_tint = tints.horizon.lerp(&tints.ambient, SKY_LIGHT_IN_MIST);
    Some(Mist {
        top,
        edge: ((top - floor) * f64::from(sky.number("mistSoftness"))).max(width * LEAST_MIST_EDGE),
        density: DEPTH_OF_VISIBILITY / visibility.max(LEAST_SIZE.into()),
        billow_repeat: width * BILLOW_REPEAT,
        colour: at_noon.component_mul(&hour_tint).component_mul(&sky.vector("mistTint")),
    })
}
