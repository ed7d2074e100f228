//! The land as one plain mesh, and the daylight on it.

use std::path::Path;

use corrie::nalgebra::{Point3, Vector3};
use glow::HasContext;
use image::RgbaImage;

use super::{Heightfield, Program, Result, textures};

/// The height of the lake's surface, in metres.
pub const LAKE_LEVEL: f32 = 100.0;
/// The direction in which sunlight travels.
const SUN: Vector3<f32> = Vector3::new(-0.42, -0.36, -0.84);
/// The most cells along a side of the land's mesh.
const MESH_CELLS: usize = 512;
/// Sunlight fades to nothing over this many metres below the top of a shadow.
const SHADOW_SOFTNESS: f32 = 8.0;

pub struct Land {
    /// Every sample of the heightmap.
    pub full: Heightfield,
    /// The samples that are the mesh's vertices.
    pub coarse: Heightfield,
    /// Positions in attribute 0, and 32-bit indices of counter-clockwise triangles.
    pub mesh: glow::VertexArray,
    pub index_count: i32,
    /// The land's normals and shadows, with a texel for each sample of `full`.
    surface: glow::Texture,
}

impl Land {
    pub unsafe fn load(gl: &glow::Context, heightmap: &Path) -> Result<Self> {
        let full = Heightfield::load(heightmap)?;
        let coarse = full.thinned(MESH_CELLS);
        let mut positions: Vec<[f32; 3]> = Vec::new();
        let mut indices = Vec::new();
        let row = coarse.cells as u32 + 1;
        for z in 0..=coarse.cells {
            for x in 0..=coarse.cells {
                let here = positions.len() as u32;
                positions.push(coarse.point(x, z).into());
                if x < coarse.cells && z < coarse.cells {
                    indices.extend([here, here + row, here + 1, here + 1, here + row, here + row + 1]);
                }
            }
        }
        let mesh = gl.create_vertex_array()?;
        gl.bind_vertex_array(Some(mesh));
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&positions), glow::STATIC_DRAW);
        gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(
            glow::ELEMENT_ARRAY_BUFFER,
            bytemuck::cast_slice(&indices),
            glow::STATIC_DRAW,
        );
        gl.enable_vertex_attrib_array(0);
        gl.vertex_attrib_pointer_f32(0, 3, glow::FLOAT, false, 0, 0);
        gl.bind_vertex_array(None);

        let surface = textures::upload(gl, &normals_and_shadows(&full), glow::CLAMP_TO_EDGE)?;
        Ok(Self { full, coarse, mesh, index_count: indices.len() as i32, surface })
    }

    /// Sets the uniforms of `daylight.glsl` in the program that is in use. Takes texture unit 15.
    pub unsafe fn set_daylight(&self, gl: &glow::Context, program: &Program, eye: Point3<f32>) {
        program.set_texture(gl, "uSurface", 15, self.surface);
        gl.uniform_3_f32_slice(program.at("uEye"), eye.coords.as_slice());
        gl.uniform_3_f32_slice(program.at("uToSun"), (-SUN).normalize().as_slice());
    }
}

/// Normals in red, green and blue, and in alpha how much of the sun shows past the hills.
fn normals_and_shadows(field: &Heightfield) -> RgbaImage {
    let side = field.cells + 1;
    let mut image = RgbaImage::new(side as u32, side as u32);
    // A ray of sunlight moves `sideways` cells along x, and `drop` metres down, from one row to the next.
    let sideways = SUN.x / SUN.z;
    let drop = SUN.y / SUN.z * field.cell_size();
    // The sweep goes row by row away from the sun. For each column, it carries along the height below
    // which all is in shadow.
    let mut shadow_tops = vec![0.0; side + 1];
    for z in (0..side).rev() {
        for x in 0..side {
            let height = field.sample(x, z);
            let shadow_top = shadow_tops[x] * (1.0 - sideways) + shadow_tops[x + 1] * sideways - drop;
            let sun = 1.0 - (shadow_top - height) / SHADOW_SOFTNESS;
            shadow_tops[x] = shadow_top.max(height);
            // A byte of 128 stands for 0. The extra half rounds to the nearest byte.
            let normal = field.normal(x, z) * 127.0;
            let texel = [normal.x + 128.5, normal.y + 128.5, normal.z + 128.5, sun * 255.0];
            image.put_pixel(x as u32, z as u32, texel.map(|value| value as u8).into());
        }
    }
    image
}
