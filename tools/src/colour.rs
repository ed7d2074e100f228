//! Colours are mixed in linear light and written as sRGB.

use glam::Vec3;

/// The linear colour of an sRGB `0xRRGGBB`.
pub fn srgb(hex: u32) -> Vec3 {
    let [_, channels @ ..] = hex.to_be_bytes();
    Vec3::from(channels.map(|byte| {
        let value = f32::from(byte) / 255.0;
        if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
    }))
}

pub fn to_srgb(linear: Vec3) -> Vec3 {
    linear
        .map(|value| if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 })
}
