//! The light of each natural look.

use super::land::Land;
use super::writer::Writer;

pub(super) struct Daylight {
    sun_colour: [f64; 3],
    sky_colour: [f64; 3],
    /// The strength of the light from the sky.
    ambient: f64,
    /// How much hollows darken the light from the sky.
    occlusion: f64,
}

pub(super) const SUMMER: Daylight =
    Daylight { sun_colour: [1.6, 1.42, 1.15], sky_colour: [0.85, 0.98, 1.25], ambient: 0.55, occlusion: 0.7 };
pub(super) const DESERT: Daylight =
    Daylight { sun_colour: [1.5, 1.38, 1.2], sky_colour: [1.0, 0.98, 1.1], ambient: 0.42, occlusion: 0.6 };
pub(super) const WINTER: Daylight =
    Daylight { sun_colour: [1.3, 1.12, 0.9], sky_colour: [0.8, 0.96, 1.3], ambient: 0.52, occlusion: 0.5 };

/// The direction in which sunlight travels. The sun is in the west-south-west, low enough to show the land's shape,
/// and lights the faces that the first camera sees.
const SUN_DIRECTION: [f64; 3] = [0.8, -0.42, -0.2];
/// The direction of sunlight on gentle land. Such land is read like a map, so it is lit like a map, from the
/// north-west. A lower sun would leave whole hillsides in one flat shade.
const GENTLE_SUN_DIRECTION: [f64; 3] = [0.8, -0.5, 0.2];
/// The share of the sky's light that gentle land gets. Such land casts no shadows, and gets its contrast
/// from a dimmer sky.
const GENTLE_AMBIENT_SHARE: f64 = 0.85;

impl Daylight {
    /// Starts a terrain's material with this light.
    pub fn material(&self, land: &Land) -> Writer {
        let direction = if land.is_gentle() { GENTLE_SUN_DIRECTION } else { SUN_DIRECTION };
        let ambient = if land.is_gentle() { self.ambient * GENTLE_AMBIENT_SHARE } else { self.ambient };
        let mut xml = Writer::default();
        xml.comment("Light: the direction in which it travels, then colours as a=red, b=green, c=blue")
            .flag("_F03_LinearLight")
            .set("sunDir", &direction)
            .set("sunColor", &self.sun_colour)
            .set("ambientColor", &self.sky_colour)
            .set("ambient", &[ambient])
            .set("shadowStrength", &[1.0])
            .set("occlusionStrength", &[self.occlusion]);
        xml
    }
}
