//! What the reader of each model format returns, and the limits on how much a model may hold.

use super::level_mark::LevelMark;
use super::surface::Surface;

/// The most triangles in one model, in all its levels of detail together.
pub(super) const MAX_TRIANGLES: usize = 4_000_000;
/// The most vertices in one list of a file, whether triangles use them or not.
pub(super) const MAX_VERTICES: usize = 3 * MAX_TRIANGLES;
/// The most textures in one model.
const MAX_TEXTURES: usize = 64;

/// The triangles of one material, as a file has them and still unchecked. All lists but `indices` have
/// one entry for each position, or are empty.
#[derive(Default)]
pub(super) struct Primitive {
    pub positions: Vec<[f32; 3]>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
    pub normals: Vec<[f32; 3]>,
    pub uvs: Vec<[f32; 2]>,
    /// For the map of the surface's emission.
    pub emission_uvs: Vec<[f32; 2]>,
    /// Gamma-encoded factors on the texture.
    pub colours: Vec<[f32; 3]>,
    /// From 0 to 1: the material's opacity times the vertex's own. They are factors on the texture's alpha.
    pub opacities: Vec<f32>,
    pub surface: Surface,
    /// `None` if the primitive belongs to every level of detail.
    pub level: Option<LevelMark>,
}

pub(super) fn check_textures(count: usize) -> Result<(), String> {
    if count > MAX_TEXTURES {
        Err(format!("it has too many textures; the limit is {MAX_TEXTURES}"))
    } else {
        Ok(())
    }
}

pub(super) fn check_triangles(count: usize) -> Result<(), String> {
    if count > MAX_TRIANGLES {
        Err(format!("it has too many triangles; the limit is {MAX_TRIANGLES}"))
    } else {
        Ok(())
    }
}
