//! A small texture that gets new texels for every patch. Each upload goes to new storage, and so waits for no draw.

use nalgebra::Point3;

use super::texture_frame::TextureFrame;
use crate::Error;
use crate::gl::{Format, Gpu, Texture, TextureSpec};

/// The rows that `upload` may add to each layer. The number is even, so that an odd side stays odd.
pub(super) const PADDING_ROWS: usize = 2;

/// With `layers`, the texture is an array.
pub(super) fn new(gpu: &Gpu, format: Format, layers: Option<u32>) -> Result<Texture, Error> {
    Texture::new(gpu, TextureSpec { format, layers, ..TextureSpec::plain([3; 2]) })
}

/// Gives a texture these `texels`, which hold one layer after another. Both sides should be odd: some drivers compile
/// the shader again for a side that is a power of two.
pub(super) fn upload<const N: usize>(
    texture: &mut Texture,
    [columns, rows]: [usize; 2],
    texels: &mut Vec<[u8; N]>,
) {
    // A driver gives a texture new storage only for a new size. So the last row is repeated if the size would stay.
    let padding = if [columns as u32, rows as u32] == texture.spec.size { PADDING_ROWS } else { 0 };
    for layer in (0..texels.len() / (columns * rows)).rev() {
        let end = (layer + 1) * columns * rows;
        for _ in 0..padding {
            texels.extend_from_within(end - columns..end);
        }
        texels[end..].rotate_right(padding * columns);
    }
    texture.replace([columns as u32, (rows + padding) as u32], texels.as_flattened());
}

/// Where a texture lies, for positions that are relative to the local point `origin`. `first_texel` is the local x and z
/// of its first texel's centre, and `spacing` is the local width of a texel along both.
pub(super) fn frame(
    texture: &Texture,
    first_texel: [f64; 2],
    spacing: [f64; 2],
    origin: &Point3<f64>,
) -> TextureFrame {
    let mut frame = TextureFrame::default();
    for (axis, origin) in [origin.x, origin.z].into_iter().enumerate() {
        let side = f64::from(texture.spec.size[axis]);
        frame.scale[axis] = spacing[axis].recip() / side;
        frame.offset[axis] = ((origin - first_texel[axis]) / spacing[axis] + 0.5) / side;
    }
    frame
}
