//! Turns images of floats into bytes, and brings a sky of high dynamic range within what a screen shows.
//!
//! Brightness is in linear light throughout, with white at 1.

use super::{Image, TextureUsage, to_srgb};
use crate::world::geometry::rect::Window;
use crate::world::math::to_byte;

/// A texel that is brighter than this after exposure whitens the texels around it.
const GLARING: f32 = 200.0;
/// How far that glare reaches, in texels.
const GLARE_TEXELS: usize = 3;
/// A sky's brightness is judged by about this many of its texels.
const PROBES: usize = 4096;
/// A sky needs no exposure if this share of it is no brighter than white. That is all of it but the sun.
const SHARE_WITHIN_WHITE: f64 = 0.98;
/// The brightness that exposure gives to the brightest channel of a sky's median texel.
const MIDDLE: f32 = 0.5;
/// The brightness above which highlights roll off.
const SHOULDER: f32 = 0.5;

/// The factor that exposes a panorama's RGBA floats, judged by its upper half. `None` if they fit a screen as they are.
fn sky_exposure(rgba: &[f32]) -> Option<f32> {
    let (sky, _) = rgba[..rgba.len() / 2].as_chunks::<4>();
    // An odd step is never 0, and does not keep to a few columns of an image whose width is a power of two.
    let step = (sky.len() / PROBES) | 1;
    let probes = sky.iter().step_by(step);
    let mut levels: Vec<_> = probes.map(|&[red, green, blue, _]| red.max(green).max(blue)).collect();
    levels.sort_by(f32::total_cmp);
    let quantile = |share: f64| levels.get((levels.len() as f64 * share) as usize).copied();
    let median = quantile(0.5)?;
    if quantile(SHARE_WITHIN_WHITE)? > 1.0 { Some((MIDDLE / median).min(1.0)) } else { None }
}

/// Whitens the texels around the sun. A sky that has been scaled down often has a black ring there.
/// `floats` are the RGBA values that `image` was made from.
fn add_glare(image: &mut Image, floats: &[f32], exposure: f32) {
    let width = image.width as usize;
    let height = image.height as usize;
    let (texels, _) = image.rgba.as_chunks_mut::<4>();
    let (originals, _) = floats.as_chunks::<4>();
    for (index, &[_, green, ..]) in originals.iter().enumerate() {
        if green * exposure > GLARING {
            let around = Window::at([index % width, index / width]).grown(GLARE_TEXELS, [width, height]);
            for [x, y] in around.places() {
                texels[y * width + x] = [255; 4];
            }
        }
    }
}

/// Leaves light up to `SHOULDER` as it is, and squeezes all brighter light into the room that is left below 1.
fn rolled_off(light: f32) -> f32 {
    let excess = (light - SHOULDER).max(0.0);
    let room = 1.0 - SHOULDER;
    light.min(SHOULDER) + room * (1.0 - room / (excess + room))
}

impl Image {
    /// Encodes RGBA floats as `usage` asks. Alpha is never exposed or gamma-encoded.
    pub fn from_floats([width, height]: [u32; 2], rgba: &[f32], usage: TextureUsage) -> Self {
        let exposure = if usage == TextureUsage::Panorama { sky_exposure(rgba) } else { None };
        let encode = |(index, &value): (usize, &f32)| {
            let is_alpha = index % 4 == 3;
            if is_alpha || usage == TextureUsage::Data {
                return to_byte(value);
            }
            let light = exposure.map_or(value, |exposure| rolled_off(value * exposure));
            to_byte(to_srgb(light))
        };
        let mut image = Self { width, height, rgba: rgba.iter().enumerate().map(encode).collect() };
        if let Some(exposure) = exposure {
            add_glare(&mut image, rgba, exposure);
        }
        image
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_sky_past_white_is_exposed_and_its_highlights_stay_apart() {
        assert_eq!(sky_exposure(&[0.9; 400]), None);
        assert_eq!(sky_exposure(&[8.0; 400]), Some(MIDDLE / 8.0));
        assert_eq!([0.25, 1.0, 2.0, f32::INFINITY].map(rolled_off), [0.25, 0.75, 0.875, 1.0]);
    }
}
