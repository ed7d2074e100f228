//! Turns images of floats into bytes, and brings a sky of high dynamic range within what a screen shows.
//!
//! Brightness is in linear light throughout, with white at 1.

use super::{Image, TextureUsage, to_srgb};
use crate::process::memory::{self, Shortage};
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

/// The factor that exposes a panorama's floats, judged by its upper half. `None` if they fit a screen as they are.
fn sky_exposure(floats: &[f32], channels: usize) -> Option<f32> {
    let sky = floats[..floats.len() / 2].chunks_exact(channels);
    // An odd step is never 0, and does not keep to a few columns of an image whose width is a power of two.
    let step = (sky.len() / PROBES) | 1;
    let probes = sky.step_by(step);
    let mut levels: Vec<_> = probes.map(|texel| texel[0].max(texel[1]).max(texel[2])).collect();
    levels.sort_by(f32::total_cmp);
    let quantile = |share: f64| levels.get((levels.len() as f64 * share) as usize).copied();
    let median = quantile(0.5)?;
    if quantile(SHARE_WITHIN_WHITE)? > 1.0 { Some((MIDDLE / median).min(1.0)) } else { None }
}

/// Whitens the texels around the sun. A sky that has been scaled down often has a black ring there.
/// `originals` are the texels of floats that `image` was made from.
fn add_glare<'a>(image: &mut Image, originals: impl Iterator<Item = &'a [f32]>, exposure: f32) {
    let width = image.width as usize;
    let height = image.height as usize;
    let (texels, _) = image.rgba.as_chunks_mut::<4>();
    for (index, original) in originals.enumerate() {
        let green = original[1];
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

/// The byte for a float of red, green or blue that is not exposed.
pub(super) fn encoded(value: f32, usage: TextureUsage) -> u8 {
    to_byte(if usage == TextureUsage::Data { value } else { to_srgb(value) })
}

impl Image {
    /// Encodes a sky whose `floats` have 3 or 4 `channels`. Alpha is never exposed or gamma-encoded.
    pub(super) fn panorama(size: [u32; 2], floats: &[f32], channels: usize) -> Result<Self, Shortage> {
        let exposure = sky_exposure(floats, channels);
        let level = |value: f32| {
            let light = exposure.map_or(value, |exposure| rolled_off(value * exposure));
            encoded(light, TextureUsage::Panorama)
        };
        let mut rgba = memory::with_capacity(floats.len() / channels * 4)?;
        for texel in floats.chunks_exact(channels) {
            let alpha = texel.get(3).map_or(255, |&alpha| to_byte(alpha));
            rgba.extend([level(texel[0]), level(texel[1]), level(texel[2]), alpha]);
        }
        let mut image = Self::new(size, rgba);
        if let Some(exposure) = exposure {
            add_glare(&mut image, floats.chunks_exact(channels), exposure);
        }
        Ok(image)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_sky_past_white_is_exposed_and_its_highlights_stay_apart() {
        assert_eq!(sky_exposure(&[0.9; 400], 4), None);
        assert_eq!(sky_exposure(&[8.0; 400], 4), Some(MIDDLE / 8.0));
        assert_eq!([0.25, 1.0, 2.0, f32::INFINITY].map(rolled_off), [0.25, 0.75, 0.875, 1.0]);
    }
}
