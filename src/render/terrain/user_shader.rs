//! Draws the chunks with a user's own Horde3D shader. To that shader, the chunks look like one block that spans the
//! terrain.

use std::rc::Rc;

use nalgebra::Matrix4;

use super::block_cache::LAYOUT;
use super::chunks::Part;
use super::ground_pass::GroundPass;
use super::inputs::TerrainInputs;
use super::packed_heightmap;
use crate::Error;
use crate::assets::{self, Material};
use crate::gl::{Filter, Geometry, Gpu, Program, ShaderFault, Texture};
use crate::render::images::Content;
use crate::render::resources::{Resources, Uploader};
use crate::render::shaders::CHUNK_ATTRIBUTES;
use crate::render::view::View;
use crate::shader::{self, Address, Stage, UserShader};
use crate::world::geometry::frustum::KEEP_ALL;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::lod::block_mesh::Vertex;
use crate::world::pages::patch::{MOST_NORMALS, Span};

/// The heightmap gets one texel for this many bytes of the textures' budget. At four bytes a texel, the heightmap then
/// takes at most a third of the budget.
const BUDGET_BYTES_A_HEIGHT: usize = 12;

/// A texture for one of the shader's samplers.
struct NamedTexture {
    /// The name of the sampler's uniform in GLSL.
    uniform: String,
    texture: Rc<Texture>,
}

/// A user's shader with its textures, for any camera.
pub(super) struct UserShading {
    ground: Ground,
    material: Material,
    program: Rc<Program>,
    textures: Vec<NamedTexture>,
    /// Those of the textures that hold the ground's heights.
    heightmaps: Vec<Rc<Texture>>,
}

/// Compiles a user's shader, or finds it compiled. A fault is explained in terms of the user's own file.
fn compile(resources: &mut Resources, shader: &UserShader) -> Result<Rc<Program>, Error> {
    let gpu = &resources.gpu;
    let explain = |ShaderFault { stage, log }| {
        Error::Input(match stage {
            Some(stage) => shader.explain_compile(Stage::BOTH[stage], gpu.dialect, &log),
            None => shader.explain_link(&log),
        })
    };
    let sources = Stage::BOTH.map(|stage| shader.source(stage, gpu.dialect));
    resources.user_programs.share(sources, |[vertex, fragment]| {
        Program::new(gpu, vertex, fragment, CHUNK_ATTRIBUTES).map_err(explain)
    })
}

impl UserShading {
    /// The landscape's material must have a shader. The heightmaps of an `old` version on the same land are kept;
    /// `follow_edits` brings them up to date.
    pub fn new(uploader: &mut Uploader, inputs: &TerrainInputs, old: Option<&Self>) -> Result<Self, Error> {
        let ground = inputs.ground();
        let material = &inputs.scene.first_node(inputs.landscape).material;
        let shader = material.shader().expect("only a user's shader replaces the built-in material");
        let mut textures = Vec::new();
        let mut heightmaps: Vec<Rc<Texture>> = Vec::new();
        for sampler in material.shader_samplers() {
            let repeat = sampler.state.address == Address::Wrap;
            // A sampler with no texture of its own stands for the terrain's heightmap.
            let texture = if let Some(texture) = sampler.texture {
                let is_trilinear = sampler.state.filter == shader::Filter::Trilinear;
                let filter = if is_trilinear { uploader.filter } else { Filter::Bilinear };
                let bilinear = sampler.state.filter != shader::Filter::Nearest;
                let mut uploader = Uploader { resources: uploader.resources, filter, ..*uploader };
                uploader.texture(&assets::Texture { repeat, bilinear, ..texture.clone() }, Content::Albedo)?
            } else {
                let gpu = &uploader.resources.gpu;
                let affordable_side = (inputs.preset.texture_bytes / BUDGET_BYTES_A_HEIGHT).isqrt() as u32;
                let spec =
                    packed_heightmap::spec(ground, affordable_side.min(gpu.limits.texture_size), repeat);
                let mut known = heightmaps.iter().chain(old.into_iter().flat_map(|old| &old.heightmaps));
                let heightmap = match known.find(|known| known.spec == spec) {
                    Some(known) => known.clone(),
                    None => Rc::new(packed_heightmap::upload(gpu, ground, spec)?),
                };
                heightmaps.push(heightmap.clone());
                heightmap
            };
            textures.push(NamedTexture { uniform: sampler.glsl_name.to_owned(), texture });
        }
        let program = compile(uploader.resources, shader)?;
        Ok(Self { ground: ground.clone(), material: material.clone(), program, textures, heightmaps })
    }

    /// Uploads the heights in rectangles of the ground's unit square.
    pub fn follow_edits(&self, reshaped: &[Rect]) {
        for heightmap in &self.heightmaps {
            for rect in reshaped {
                packed_heightmap::update(heightmap, &self.ground, rect);
            }
        }
    }

    /// Binds the program, and sets Horde3D's built-in uniforms and the material's own.
    fn bind(&self, view: &View) {
        let inverse = |matrix: &Matrix4<f64>| matrix.try_inverse().unwrap_or_default();
        let world = self.ground.to_world * Matrix4::new_nonuniform_scaling(&self.ground.size);
        let to_view = view.rotation * Matrix4::new_translation(&-view.eye.coords);
        let view_projection = view.projection * to_view;
        // The plane is given in clip space, since only `gl_Position` is known of what the user's shader computes.
        let clip_plane = view.clip.map_or(KEEP_ALL, |plane| inverse(&view.view_projection).tr_mul(&plane));
        self.program
            .bind()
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
            .set("corrieClipPlane", clip_plane.cast::<f32>());
        if let Some(shader) = self.material.shader() {
            for uniform in shader.uniforms() {
                self.program.set(&uniform.glsl_name, self.material.value(&uniform.name));
            }
        }
        for named in &self.textures {
            self.program.texture(&named.uniform, &named.texture);
        }
    }
}

/// Draws a user's shader for one camera.
pub(super) struct UserShaderPath {
    pub shading: Rc<UserShading>,
    /// The tile that `draw_exact` is drawing. The two lists below are kept for their memory.
    geometry: Geometry<Vertex>,
    vertices: Vec<Vertex>,
    indices: Vec<u16>,
}

impl UserShaderPath {
    pub fn new(gpu: &Gpu, shading: Rc<UserShading>) -> Result<Self, Error> {
        Ok(Self { shading, geometry: Geometry::new(gpu, LAYOUT)?, vertices: Vec::new(), indices: Vec::new() })
    }

    /// Draws the view's cached chunks.
    pub fn draw(&self, pass: &GroundPass) {
        pass.gpu.apply(pass.state);
        self.shading.bind(pass.view);
        pass.bind_chunks(&self.shading.program).draw_all(Part::Ground);
    }

    /// Draws each tile as a block whose grid is the heightfield's own, and which does not morph.
    pub fn draw_exact(&mut self, pass: &GroundPass, tiles: impl Iterator<Item = Tile>) {
        pass.gpu.apply(pass.state);
        self.shading.bind(pass.view);
        let ground = &self.shading.ground;
        let [columns, rows] = ground.field.cells();
        // Places are counted in cells from the land's corner, and not in lattice steps from an anchor.
        self.shading.program.set("uChunkUnit", [0.0, 0.0, (columns as f32).recip(), (rows as f32).recip()]);
        for tile in tiles {
            let [min, max] = tile.inner_square(ground).map(|corner| ground.to_cells(corner));
            let span = Span::covering(min, max, MOST_NORMALS);
            let [first_column, first_row] = span.first;
            self.vertices.clear();
            for row in span.samples(1) {
                self.vertices.extend(span.samples(0).map(|column| {
                    let place = [(column - first_column) as u8, (row - first_row) as u8];
                    Vertex::fixed(place, ground.sample(column, row))
                }));
            }
            span.triangles(&mut self.indices);
            span.cut_holes(ground, &mut self.indices);
            self.shading.program.set("uChunkBlock", [first_column as f32, first_row as f32, 1.0, 0.0]);
            self.geometry.replace(&self.vertices, &self.indices);
            self.geometry.draw();
        }
    }
}
