//! Brings a sky of high dynamic range within what a screen shows. All values are linear light.

use super::{Image, TextureUsage, to_srgb};
use crate::world::geometry::rect::Window;
use crate::world::math::to_byte;

/// Light this many times as bright as white spreads over this many texels.
const GLARING: f32 = 200.0;
const GLARE_TEXELS: usize = 3;
/// The sky is judged by about this many of its texels.
const PROBES: usize = 4096;
/// A sky needs no exposure while this share of it is no brighter than white: all but the sun.
const SHARE_WITHIN_WHITE: f64 = 0.98;
/// What the brightest channel of a middling texel is brought down to.
const MIDDLE: f32 = 0.5;
/// From here up, highlights roll off.
const SHOULDER: f32 = 0.5;

/// The factor for a panorama's RGBA floats, going by its upper half. `None` if they fit as they are.
pub(super) fn of_sky(rgba: &[f32]) -> Option<f32> {
    let sky = rgba[..rgba.len() / 2].as_chunks::<4>().0;
    let probes = sky.iter().step_by((sky.len() / PROBES) | 1);
    let mut levels: Vec<_> = probes.map(|&[red, green, blue, _]| red.max(green).max(blue)).collect();
    levels.sort_by(f32::total_cmp);
    let level = |share: f64| levels.get((levels.len() as f64 * share) as usize).copied();
    (level(SHARE_WITHIN_WHITE)? > 1.0).then_some((MIDDLE / level(0.5)?).min(1.0))
}

/// Whitens what lies around the sun. A sky that has been scaled down often has a black ring there.
pub(super) fn add_glare(image: &mut Image, floats: &[f32], exposure: f32) {
    let (size, texels) = ([image.width as usize, image.height as usize], image.rgba.as_chunks_mut::<4>().0);
    for (at, _) in
        floats.as_chunks::<4>().0.iter().enumerate().filter(|(_, texel)| texel[1] * exposure > GLARING)
    {
        let around = Window::at([at % size[0], at / size[0]]).grown(GLARE_TEXELS, size);
        around.places().for_each(|[x, y]| texels[y * size[0] + x] = [255; 4]);
    }
}

/// Nears 1, and never reaches it.
pub(super) fn rolled_off(light: f32) -> f32 {
    let (over, room) = ((light - SHOULDER).max(0.0), 1.0 - SHOULDER);
    light.min(SHOULDER) + room * (1.0 - room / (over + room))
}

impl Image {
    pub fn from_floats([width, height]: [u32; 2], rgba: &[f32], usage: TextureUsage) -> Self {
        let exposure = (usage == TextureUsage::Panorama).then(|| of_sky(rgba)).flatten();
        let byte = |(at, &value): (usize, &f32)| match exposure {
            _ if usage == TextureUsage::Data || at % 4 == 3 => to_byte(value),
            Some(exposure) => to_byte(to_srgb(rolled_off(value * exposure))),
            None => to_byte(to_srgb(value)),
        };
        let mut image = Self { width, height, rgba: rgba.iter().enumerate().map(byte).collect() };
        exposure.into_iter().for_each(|exposure| add_glare(&mut image, rgba, exposure));
        image
    }
}
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_sky_past_white_is_exposed_and_its_highlights_stay_apart() {
        assert_eq!(of_sky(&[0.9; 400]), None);
        assert_eq!(of_sky(&[8.0; 400]), Some(MIDDLE / 8.0));
        assert_eq!([0.25, 1.0, 2.0, f32::INFINITY].map(rolled_off), [0.25, 0.75, 0.875, 1.0]);
    }
}
