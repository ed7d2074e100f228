//! The ground's heights and normals as a texture in Horde3D's packing, for a user's own shader.

use rayon::prelude::*;

use crate::Error;
use crate::gl::{Gpu, Texture, TextureSpec, Wrap};
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::math::to_byte;

/// Fewer texels than this are not worth another thread.
const LEAST_PARALLEL: usize = 4096;

/// A texture with one texel for each cell of the ground, unless that makes a side longer than `longest_side`.
pub(super) fn spec(ground: &Ground, longest_side: u32, repeats: bool) -> TextureSpec {
    let size = ground.field.cells().map(|side| (side as u32).min(longest_side));
    TextureSpec { wrap: [if repeats { Wrap::Repeat } else { Wrap::Clamp }; 2], ..TextureSpec::plain(size) }
}

/// Makes the whole texture. `spec` must come from the function `spec`.
pub(super) fn upload(gpu: &Gpu, ground: &Ground, spec: TextureSpec) -> Result<Texture, Error> {
    let size = spec.size.map(|side| side as usize);
    let [columns, rows] = size;
    let places = (0..columns * rows).into_par_iter().with_min_len(LEAST_PARALLEL);
    let texels: Vec<_> = places.map(|at| texel(ground, size, [at % columns, at / columns])).collect();
    let texture = Texture::new(gpu, spec)?;
    texture.upload(0, 0, texels.as_flattened());
    Ok(texture)
}

/// Uploads anew the texels in and around a rectangle of the ground's unit square.
pub(super) fn update(texture: &Texture, ground: &Ground, rect: &Rect) {
    let size = texture.spec.size.map(|side| side as usize);
    let scale = texture.spec.size.map(f64::from);
    let one_texel = scale.map(f64::recip);
    let window = rect.grown(one_texel).window(scale, size);
    texture.update(0, window, |place| texel(ground, size, place));
}

/// Horde3D's packing: the height in red and green, the world normal's x and z in blue and alpha.
fn texel(ground: &Ground, size: [usize; 2], [column, row]: [usize; 2]) -> [u8; 4] {
    let u = (column as f64 + 0.5) / size[0] as f64;
    let v = (row as f64 + 0.5) / size[1] as f64;
    let texels_are_samples = ground.field.padded && size == ground.field.cells();
    let height = if texels_are_samples { ground.field.sample(column, row) } else { ground.unit_height(u, v) };
    let [high_byte, low_byte] = ((height * f32::from(u16::MAX)).round() as u16).to_be_bytes();
    let normal = ground.world_normal(u, v);
    let [normal_x, normal_z] = [normal.x, normal.z].map(|component| to_byte(component as f32 * 0.5 + 0.5));
    [high_byte, low_byte, normal_x, normal_z]
}
