//! Textures and colours in glTF's terms.
//!
//! corrie multiplies gamma-encoded colours. glTF multiplies linear ones, and none of its factors may pass 1.

// glTF takes these numbers from OpenGL.
use glow::{
    CLAMP_TO_EDGE, LINEAR, LINEAR_MIPMAP_LINEAR, MIRRORED_REPEAT, NEAREST, NEAREST_MIPMAP_LINEAR, REPEAT,
};
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageError, RgbImage};
use nalgebra::{Matrix3, Vector3};
use serde_json::json;

use super::glb::Glb;
use crate::Error;
use crate::assets::Image;
use crate::world::wrap::Wrap;

/// The quality of a JPEG, from 1 to 100.
const JPEG_QUALITY: u8 = 92;
/// An opaque texture of more texels than this is taken for a photo, which as a PNG would be ten times as large.
const MOST_LOSSLESS_TEXELS: usize = 1024 * 1024;

/// How a texture is read.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    /// Along u, and along v.
    pub wrap: [Wrap; 2],
    pub is_nearest: bool,
}

impl Sampling {
    pub const CLAMPED: Self = Self { wrap: [Wrap::Clamp; 2], is_nearest: false };
}

/// One of the file's images.
#[derive(Clone, Copy)]
pub(super) struct AddedImage {
    pub number: usize,
    /// Whether any texel is less than opaque.
    pub has_alpha: bool,
}

/// Decodes a gamma-encoded value to linear light from 0 to 1, by the formula of the sRGB standard.
pub(super) fn to_linear(encoded: f32) -> f32 {
    let linear = if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) };
    linear.clamp(0.0, 1.0)
}

/// Adds an image, with its colours multiplied by the matrix `gain`.
pub(super) fn add_image(
    glb: &mut Glb,
    name: &str,
    image: &Image,
    gain: &Matrix3<f32>,
) -> Result<AddedImage, Error> {
    let (texels, _) = image.rgba.as_chunks::<4>();
    let has_alpha = texels.iter().any(|&[.., alpha]| alpha < u8::MAX);
    let mut bytes = Vec::new();
    for texel in texels {
        let colour = gain * Vector3::from_fn(|channel, _| f32::from(texel[channel]));
        bytes.extend(colour.iter().map(|channel| channel.round() as u8));
        bytes.extend(has_alpha.then_some(texel[3]));
    }
    let size = [image.width, image.height];
    let number = if has_alpha {
        add_png(glb, name, &bytes, size, ExtendedColorType::Rgba8)?
    } else if texels.len() <= MOST_LOSSLESS_TEXELS {
        add_png(glb, name, &bytes, size, ExtendedColorType::Rgb8)?
    } else {
        let picture =
            RgbImage::from_raw(image.width, image.height, bytes).expect("each texel gave three bytes");
        add_jpeg(glb, name, &picture)?
    };
    Ok(AddedImage { number, has_alpha })
}

/// Adds an image, and returns its number.
pub(super) fn add_jpeg(glb: &mut Glb, name: &str, picture: &RgbImage) -> Result<usize, Error> {
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY).encode_image(picture).map_err(encoding_failure)?;
    add_file(glb, name, "image/jpeg", file)
}

fn add_png(
    glb: &mut Glb,
    name: &str,
    bytes: &[u8],
    [width, height]: [u32; 2],
    channels: ExtendedColorType,
) -> Result<usize, Error> {
    let mut file = Vec::new();
    PngEncoder::new(&mut file).write_image(bytes, width, height, channels).map_err(encoding_failure)?;
    add_file(glb, name, "image/png", file)
}

fn add_file(glb: &mut Glb, name: &str, media_type: &str, file: Vec<u8>) -> Result<usize, Error> {
    let view = glb.add_view(file, None);
    glb.checked_length(0)?;
    Ok(glb.add("images", json!({ "name": name, "mimeType": media_type, "bufferView": view })))
}

fn encoding_failure(cause: ImageError) -> Error {
    Error::Argument(format!("cannot encode a texture: {cause}"))
}

/// Adds a texture that reads one of the file's images, and returns its number.
pub(super) fn add_texture(glb: &mut Glb, name: &str, image: usize, sampling: Sampling) -> usize {
    let [along_u, along_v] = sampling.wrap.map(|wrap| match wrap {
        Wrap::Repeat => REPEAT,
        Wrap::Clamp => CLAMP_TO_EDGE,
        Wrap::Mirror => MIRRORED_REPEAT,
    });
    let sampler = json!({
        "magFilter": if sampling.is_nearest { NEAREST } else { LINEAR },
        "minFilter": if sampling.is_nearest { NEAREST_MIPMAP_LINEAR } else { LINEAR_MIPMAP_LINEAR },
        "wrapS": along_u,
        "wrapT": along_v,
    });
    let sampler = glb.share("samplers", name, sampler);
    glb.share("textures", name, json!({ "source": image, "sampler": sampler }))
}
