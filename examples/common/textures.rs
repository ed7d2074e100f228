//! Images from `data/textures`. Rows are uploaded top first, so `v = 0` is an image's top row.

use std::path::Path;

use glow::HasContext;
use image::{DynamicImage, RgbaImage};

use super::Result;

/// Reads an image file. `image::open` is avoided, since it would compile every decoder again for each example.
pub fn read_image(path: &Path) -> Result<DynamicImage> {
    let read = || -> Result<_> { Ok(image::load_from_memory(&std::fs::read(path)?)?) };
    read().map_err(|error| format!("{}: {error}", path.display()).into())
}

/// The image `name` from `data/textures`.
pub fn image(name: &str) -> Result<RgbaImage> {
    Ok(read_image(&super::path("data/textures").join(name))?.into_rgba8())
}

/// The image `name` as a mipmapped texture, which is left bound.
/// `wrap` is `REPEAT`, `MIRRORED_REPEAT` or `CLAMP_TO_EDGE`.
pub unsafe fn texture(gl: &glow::Context, name: &str, wrap: u32) -> Result<glow::Texture> {
    upload(gl, &image(name)?, wrap)
}

pub(super) unsafe fn upload(gl: &glow::Context, image: &RgbaImage, wrap: u32) -> Result<glow::Texture> {
    let texture = gl.create_texture()?;
    let target = glow::TEXTURE_2D;
    let width = image.width() as i32;
    let height = image.height() as i32;
    let data = glow::PixelUnpackData::Slice(Some(image));
    gl.bind_texture(target, Some(texture));
    gl.tex_image_2d(target, 0, glow::RGBA8 as i32, width, height, 0, glow::RGBA, glow::UNSIGNED_BYTE, data);
    gl.generate_mipmap(target);
    gl.tex_parameter_i32(target, glow::TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR as i32);
    gl.tex_parameter_i32(target, glow::TEXTURE_WRAP_S, wrap as i32);
    gl.tex_parameter_i32(target, glow::TEXTURE_WRAP_T, wrap as i32);
    Ok(texture)
}
