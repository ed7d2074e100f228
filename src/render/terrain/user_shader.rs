//! A user's own Horde3D shader on the chunks, which it sees as one block that spans the terrain.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Matrix4;

use super::chunks::{LAYOUT, Part};
use super::ground_pass::GroundPass;
use super::inputs::TerrainInputs;
use super::packed_heightmap::PackedHeightmap;
use crate::Error;
use crate::assets::{self, Material};
use crate::gl::{Filter, Geometry, Program, ShaderFault, Texture};
use crate::render::images::{Content, Uploader};
use crate::render::shaders::CHUNK_ATTRIBUTES;
use crate::render::view::View;
use crate::shader::{self, Address, Stage, UserShader};
use crate::world::geometry::frustum::KEEP_ALL;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::lod::block_mesh::Vertex;
use crate::world::pages::patch::{MOST_NORMALS, Span};

pub(super) struct UserShaderPath {
    ground: Ground,
    material: Material,
    program: Rc<Program>,
    textures: Vec<(String, Rc<Texture>)>,
    /// Keeps those of the textures in the cache.
    _heightmaps: Vec<Rc<PackedHeightmap>>,
    /// One tile at full resolution.
    geometry: Geometry<Vertex>,
    vertices: Vec<Vertex>,
    indices: Vec<u16>,
}

impl UserShaderPath {
    pub fn new(
        uploader: &mut Uploader,
        inputs: &TerrainInputs,
        shader: &Arc<UserShader>,
    ) -> Result<Self, Error> {
        let (ground, material) =
            (&inputs.scene.grounds[inputs.index], &inputs.scene.first_node(inputs.index).material);
        let (mut textures, mut heightmaps) = (Vec::new(), Vec::new());
        for sampler in material.shader_samplers() {
            let repeat = sampler.state.address == Address::Wrap;
            let texture = match sampler.texture {
                Some(texture) => {
                    let filter = if sampler.state.filter == shader::Filter::Trilinear {
                        uploader.filter
                    } else {
                        Filter::Bilinear
                    };
                    let texture = assets::Texture {
                        repeat,
                        bilinear: sampler.state.filter != shader::Filter::Nearest,
                        ..texture.clone()
                    };
                    Uploader { resources: uploader.resources, longest_side: uploader.longest_side, filter }
                        .texture(&texture, Content::Albedo)?
                }
                None => {
                    // A third of the textures' memory at most.
                    let side = ((inputs.preset.texture_bytes / 12).isqrt() as u32)
                        .min(uploader.resources.gpu.limits.texture_size);
                    let heightmap = PackedHeightmap::shared(uploader.resources, ground, side, repeat)?;
                    heightmaps.push(heightmap.clone());
                    heightmap.texture.clone()
                }
            };
            textures.push((sampler.glsl_name.to_owned(), texture));
        }
        let dialect = uploader.resources.gpu.dialect;
        let program = uploader.resources.share(
            Stage::BOTH.map(|stage| shader.source(stage, dialect)),
            |resources, [vertex, fragment]| {
                Program::new(&resources.gpu, vertex, fragment, CHUNK_ATTRIBUTES).map_err(
                    |ShaderFault { stage, log }| {
                        Error::Input(match stage {
                            Some(stage) => shader.explain_compile(Stage::BOTH[stage], dialect, &log),
                            None => shader.explain_link(&log),
                        })
                    },
                )
            },
        )?;
        Ok(Self {
            ground: ground.clone(),
            material: material.clone(),
            program,
            textures,
            _heightmaps: heightmaps,
            geometry: Geometry::new(&uploader.resources.gpu, LAYOUT)?,
            vertices: Vec::new(),
            indices: Vec::new(),
        })
    }

    pub fn draw(&self, pass: &GroundPass) {
        pass.gpu.apply(pass.state);
        self.bind(pass.view);
        pass.bind_chunks(&self.program).draw(&pass.lod.selection.chunks, Part::Ground);
    }

    /// Draws each tile as a block whose grid is the heightfield's own, and which does not morph.
    pub fn draw_exact(&mut self, pass: &GroundPass, tiles: impl Iterator<Item = Tile>) {
        pass.gpu.apply(pass.state);
        self.bind(pass.view);
        let (ground, [columns, rows]) = (&self.ground, self.ground.field.cells());
        self.program.set("uChunkUnit", [0.0, 0.0, (columns as f32).recip(), (rows as f32).recip()]);
        for tile in tiles {
            let [min, max] = tile.inner_square(ground).map(|corner| ground.to_cells(corner));
            let span = Span::covering(min, max, MOST_NORMALS);
            self.vertices.clear();
            for row in span.samples(1) {
                self.vertices.extend(span.samples(0).map(|column| {
                    let place = [column - span.first[0], row - span.first[1]].map(|at| at as u8);
                    Vertex::fixed(place, ground.sample(column, row))
                }));
            }
            span.triangles(&mut self.indices);
            span.cut_holes(ground, &mut self.indices);
            self.program.set("uChunkBlock", [span.first[0] as f32, span.first[1] as f32, 1.0, 0.0]);
            self.geometry.replace(&self.vertices, &self.indices);
            self.geometry.draw();
        }
    }

    fn bind(&self, view: &View) {
        let inverse = |matrix: &Matrix4<f64>| matrix.try_inverse().unwrap_or_default();
        let world = self.ground.to_world * Matrix4::new_nonuniform_scaling(&self.ground.size);
        let to_view = view.rotation * Matrix4::new_translation(&-view.eye.coords);
        let view_projection = view.projection * to_view;
        // In clip space, since that is all that is known of what the user's shader computes.
        let clip = view.clip.map_or(KEEP_ALL, |plane| inverse(&view.view_projection).tr_mul(&plane));
        (self.program.bind())
            .set("terBlockParams", [0.0, 0.0, 1.0, 1.0])
            .set_matrix("worldMat", &world)
            .set_matrix("worldNormalMat", &inverse(&world).transpose())
            .set_matrix("viewMat", &to_view)
            .set_matrix("viewMatInv", &inverse(&to_view))
            .set_matrix("projMat", &view.projection)
            .set_matrix("viewProjMat", &view_projection)
            .set_matrix("viewProjMatInv", &inverse(&view_projection))
            .set("viewerPos", view.eye.coords.cast::<f32>())
            .set("frameBufSize", view.size.map(|side| side as f32))
            .set("corrieClipPlane", clip.cast::<f32>());
        for uniform in self.material.shader().into_iter().flat_map(|shader| shader.uniforms()) {
            self.program.set(&uniform.glsl_name, self.material.value(&uniform.name));
        }
        self.textures.iter().for_each(|(name, texture)| _ = self.program.texture(name, texture));
    }
}
