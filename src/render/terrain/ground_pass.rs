//! What every way of painting the ground needs to know about the view that it draws.

use super::chunks::{BoundChunks, ChunkMeshes};
use super::view_lod::ViewLod;
use crate::gl::{Gpu, Program, State};
use crate::render::haze::Haze;
use crate::render::view::View;

/// One landscape's ground in one view: the picture, the reflection or the refraction.
pub(super) struct GroundPass<'a> {
    pub gpu: &'a Gpu,
    pub view: &'a View,
    pub haze: &'a Haze,
    /// The GL state for opaque ground in this view. Each way of painting applies the state itself.
    pub state: State,
    pub lod: &'a ViewLod,
    pub meshes: &'a ChunkMeshes,
}

impl GroundPass<'_> {
    /// Gets a program ready to draw this view's chunks. The program must be bound.
    pub fn bind_chunks<'a>(&'a self, program: &'a Program) -> BoundChunks<'a> {
        self.meshes.bind(program, self.view, self.lod)
    }
}
