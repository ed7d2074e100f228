//! The GL objects that all nodes and all scenes of a renderer share: programs, textures and meshes.

mod pool;
mod programs;
mod uploader;

use std::rc::Rc;
use std::sync::Arc;

use super::images::{Content, TexelSource};
use super::mesh_geometry::{self, MeshGeometry};
use super::piece_geometry::{self, PieceGeometry};
use super::shaders::Shader;
use crate::Error;
use crate::assets::Mesh;
use crate::gl::{Gpu, Program, Texture, TextureSpec};
use crate::world::plants::pieces::PieceMesh;
use pool::Pool;
pub(super) use pool::Same;
use programs::Programs;
pub(super) use programs::{BuiltInProgram, SharedProgram};
pub(super) use uploader::Uploader;

#[derive(PartialEq)]
struct TextureKey {
    layers: Vec<(Same<dyn TexelSource>, Content)>,
    spec: TextureSpec,
}

#[derive(PartialEq)]
struct MeshKey {
    mesh: Same<Mesh>,
    is_coloured: bool,
}

pub(super) struct Resources {
    pub gpu: Gpu,
    pub programs: Programs,
    /// Users' own shaders, by the sources of their vertex and fragment stages.
    pub user_programs: Pool<[String; 2], Program>,
    /// Textures that come from no file, by name.
    pub generated_textures: Pool<&'static str, Texture>,
    textures: Pool<TextureKey, Texture>,
    meshes: Pool<MeshKey, MeshGeometry>,
    pieces: Pool<Same<PieceMesh>, PieceGeometry>,
    /// What tests count: the kind of everything costly that has been made.
    #[cfg(test)]
    pub made: Vec<&'static str>,
}

impl Resources {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            gpu,
            programs: Programs::default(),
            user_programs: Pool::new(),
            generated_textures: Pool::new(),
            textures: Pool::new(),
            meshes: Pool::new(),
            pieces: Pool::new(),
            #[cfg(test)]
            made: Vec::new(),
        }
    }

    /// The shader with those of the options that are true.
    pub fn program(&mut self, shader: &'static Shader, options: &[(&'static str, bool)]) -> SharedProgram {
        self.programs.get(shader, options)
    }

    /// A mesh on the GPU. It keeps its own colours if `is_coloured`.
    pub fn mesh(&mut self, mesh: &Arc<Mesh>, is_coloured: bool) -> Result<Rc<MeshGeometry>, Error> {
        let key = MeshKey { mesh: Same(mesh.clone()), is_coloured };
        self.meshes.share(key, |_| mesh_geometry::upload(&self.gpu, mesh, is_coloured))
    }

    /// A tree's or a stone's mesh on the GPU.
    pub fn pieces(&mut self, mesh: &Arc<PieceMesh>) -> Result<Rc<PieceGeometry>, Error> {
        self.pieces.share(Same(mesh.clone()), |_| piece_geometry::upload(&self.gpu, mesh))
    }

    /// Lets go of what is left of things that nothing uses any more.
    pub fn tidy(&mut self) {
        self.programs.tidy();
        self.user_programs.tidy();
        self.generated_textures.tidy();
        self.textures.tidy();
        self.meshes.tidy();
        self.pieces.tidy();
    }
}
