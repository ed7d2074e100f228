//! Draws any square of the land's mesh by itself. The vertices come from `tile.glsl`.

use glow::HasContext;

use crate::common::{Land, Program, Result};

pub struct TileMesh {
    heights: glow::Texture,
    cell_size: f32,
    /// The core profile draws nothing without a vertex array, even an empty one.
    no_attributes: glow::VertexArray,
}

impl TileMesh {
    pub unsafe fn new(gl: &glow::Context, land: &Land) -> Result<Self> {
        Ok(Self {
            heights: land.coarse.texture(gl)?,
            cell_size: land.coarse.cell_size(),
            no_attributes: gl.create_vertex_array()?,
        })
    }

    /// Draws `side` by `side` cells from the cell `first`. The program must be in use, and include
    /// `tile.glsl`. Takes texture unit 8.
    pub unsafe fn draw(&self, gl: &glow::Context, program: &Program, first: [i32; 2], side: i32) {
        program.set_texture(gl, "uHeights", 8, self.heights);
        gl.uniform_1_f32(program.at("uCellSize"), self.cell_size);
        gl.uniform_2_i32_slice(program.at("uFirstCell"), &first);
        gl.uniform_1_i32(program.at("uCellsASide"), side);
        gl.bind_vertex_array(Some(self.no_attributes));
        gl.draw_arrays(glow::TRIANGLES, 0, side * side * 6);
    }
}
