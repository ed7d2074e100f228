//! The colour of an image from far away.

use nalgebra::{Vector3, Vector4};

use crate::assets::Image;

/// About this many texels are read of a large image. More would slow down each change to a material.
const SAMPLES: usize = 4096;

/// The mean colour of an image, with channels from 0 to 1. The texels of a cut-out are weighted by their alpha.
pub(in crate::render) fn mean_colour(image: &Image, is_cutout: bool) -> Vector3<f32> {
    let (texels, _) = image.rgba.as_chunks::<4>();
    // An odd step does not keep to the same few columns of an image whose width is a power of two.
    let step = (texels.len() / SAMPLES) | 1;
    let mut weighted_sum = Vector3::zeros();
    let mut total_weight = 0.0f32;
    for texel in texels.iter().step_by(step) {
        let rgba = Vector4::from(*texel).cast::<f32>() / 255.0;
        let weight = if is_cutout { rgba.w } else { 1.0 };
        weighted_sum += rgba.xyz() * weight;
        total_weight += weight;
    }
    weighted_sum / total_weight.max(1e-6)
}
