//! The mesh of a near tree: a spruce, one unit tall, whose branches are cards cut out by a texture's alpha.

use std::mem::offset_of;

use glow::HasContext;

use crate::common::{self, Program, Result};

/// The file holds three levels of detail. This one has the fewest triangles.
const LEVEL: &str = "spruce_LOD2";

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Vertex {
    position: [f32; 3],
    normal: [f32; 3],
    uv: [f32; 2],
}

pub struct Mesh {
    /// Triangles without indices. Attributes 0, 1 and 2 are the position, the normal and the texture coordinate.
    pub vertices: glow::VertexArray,
    pub vertex_count: i32,
    texture: glow::Texture,
}

impl Mesh {
    pub unsafe fn load(gl: &glow::Context) -> Result<Self> {
        let corners = read_spruce()?;
        let vertices = gl.create_vertex_array()?;
        gl.bind_vertex_array(Some(vertices));
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&corners), glow::STATIC_DRAW);
        let stride = size_of::<Vertex>() as i32;
        let attribute = |location: u32, floats: i32, offset: usize| {
            gl.enable_vertex_attrib_array(location);
            gl.vertex_attrib_pointer_f32(location, floats, glow::FLOAT, false, stride, offset as i32);
        };
        attribute(0, 3, offset_of!(Vertex, position));
        attribute(1, 3, offset_of!(Vertex, normal));
        attribute(2, 2, offset_of!(Vertex, uv));

        let texture = common::texture(gl, "spruce.png", glow::CLAMP_TO_EDGE)?;
        Ok(Self { vertices, vertex_count: corners.len() as i32, texture })
    }

    /// Sets `uTexture` in the program that is in use. Takes texture unit 0.
    pub unsafe fn set_uniforms(&self, gl: &glow::Context, program: &Program) {
        program.set_texture(gl, "uTexture", 0, self.texture);
    }
}

/// The corners of the spruce's triangles, three by three.
fn read_spruce() -> Result<Vec<Vertex>> {
    let (models, _) = tobj::load_obj(common::path("data/meshes/spruce.obj"), &tobj::GPU_LOAD_OPTIONS)?;
    let level =
        models.iter().find(|model| model.name == LEVEL).ok_or("spruce.obj lacks its coarsest level")?;
    let positions: &[[f32; 3]] = bytemuck::cast_slice(&level.mesh.positions);
    let normals: &[[f32; 3]] = bytemuck::cast_slice(&level.mesh.normals);
    let uvs: &[[f32; 2]] = bytemuck::cast_slice(&level.mesh.texcoords);
    let mut corners = Vec::new();
    for &index in &level.mesh.indices {
        let index = index as usize;
        let [u, v] = uvs[index];
        // In an OBJ file, v = 0 is the image's bottom row. In the texture, v = 0 is the top row.
        corners.push(Vertex { position: positions[index], normal: normals[index], uv: [u, 1.0 - v] });
    }
    Ok(corners)
}
