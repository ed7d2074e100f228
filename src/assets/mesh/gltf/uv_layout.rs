//! How a texture lies on a primitive.

use nalgebra::{Rotation2, Vector2};

use super::document::{TextureInfo, TextureTransform, Whole};

#[derive(Clone, Copy, Default)]
pub(super) struct UvLayout {
    /// Which of a primitive's sets of texture coordinates the texture uses.
    pub set: Whole,
    transform: TextureTransform,
}

impl UvLayout {
    pub fn of(texture: &TextureInfo) -> Self {
        let transform = texture.extensions.transform.unwrap_or_default();
        Self { set: transform.tex_coord.unwrap_or(texture.tex_coord), transform }
    }

    /// Applies `KHR_texture_transform`, which scales the coordinates, then turns them, then moves them.
    pub fn transformed(&self, mut uvs: Vec<[f32; 2]>) -> Vec<[f32; 2]> {
        let TextureTransform { offset, rotation, scale, .. } = self.transform;
        let [scale_u, scale_v] = scale.unwrap_or([1.0; 2]);
        let turn = Rotation2::new(-rotation);
        for uv in &mut uvs {
            *uv = (turn * Vector2::new(uv[0] * scale_u, uv[1] * scale_v) + Vector2::from(offset)).into();
        }
        uvs
    }
}
