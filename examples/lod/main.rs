//! Terrain level of detail: a quadtree of blocks that all share one small grid. A block splits in four
//! while its error would show on screen (`quadtree.rs`), and skirts hide the cracks between levels (`block.vert`).
//!
//! Each level has its own tint. Off, every block in view is at the finest level. Inspecting steps back
//! to show what was chosen.
//!
//! Like Ulrich, "Rendering Massive Terrains using Chunked Level of Detail Control" (2002), but with one grid for
//! all blocks and no morphing.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;
mod quadtree;

use common::{Example, Frame, Frustum, Ground, Land, Program, Result, Sky};
use glow::HasContext;
use quadtree::{BLOCK_CELLS, Block, Placement, grid};

/// How far, in pixels, the ground may be drawn from where it is.
const TOLERANCE: f32 = 8.0;

struct Lod {
    program: Program,
    quadtree: Block,
    /// The blocks that this frame draws.
    chosen: Vec<Placement>,
    mesh: glow::VertexArray,
    index_count: i32,
    instances: glow::Buffer,
    heights: glow::Texture,
    ground: Ground,
    sky: Sky,
}

impl Example for Lod {
    const EYE: [f32; 3] = [1180.0, 260.0, 2200.0];
    const LOOK_AT: [f32; 3] = [2600.0, 400.0, 1400.0];

    unsafe fn new(gl: &glow::Context, land: &Land) -> Result<Self> {
        // The grid runs from -1 to BLOCK_CELLS + 1. The shader folds the outermost ring down into the skirt.
        let mut vertices = Vec::new();
        let mut indices = Vec::new();
        let row = BLOCK_CELLS as u16 + 3;
        for [i, j] in grid(BLOCK_CELLS + 2) {
            let here = vertices.len() as u16;
            vertices.push([i as i32 - 1, j as i32 - 1]);
            if i.max(j) < BLOCK_CELLS + 2 {
                indices.extend([here, here + row, here + 1, here + 1, here + row, here + row + 1]);
            }
        }
        let mesh = gl.create_vertex_array()?;
        gl.bind_vertex_array(Some(mesh));
        gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(
            glow::ELEMENT_ARRAY_BUFFER,
            bytemuck::cast_slice(&indices),
            glow::STATIC_DRAW,
        );
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&vertices), glow::STATIC_DRAW);
        gl.enable_vertex_attrib_array(0);
        gl.vertex_attrib_pointer_i32(0, 2, glow::INT, 0, 0);

        let instances = gl.create_buffer()?;
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(instances));
        gl.enable_vertex_attrib_array(1);
        gl.vertex_attrib_pointer_i32(1, 3, glow::INT, 0, 0);
        gl.vertex_attrib_divisor(1, 1);

        Ok(Self {
            program: Program::load(gl, "lod/block.vert", "lod/block.frag")?,
            quadtree: Block::build(&land.full, [0, 0], land.full.cells / BLOCK_CELLS),
            chosen: Vec::new(),
            mesh,
            index_count: indices.len() as i32,
            instances,
            heights: land.full.texture(gl)?,
            ground: Ground::new(gl)?,
            sky: Sky::new(gl)?,
        })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        // An error of e metres at a distance of d covers e / d * focal length pixels.
        let allowed = if frame.on { TOLERANCE / frame.camera.focal_length(frame.size[1]) } else { 0.0 };
        self.chosen.clear();
        self.quadtree.select(&Frustum::new(&frame.view_projection), frame.eye, allowed, &mut self.chosen);

        let to_clip = frame.shown_camera().view_projection(frame.size);
        gl.clear(glow::DEPTH_BUFFER_BIT);
        self.sky.draw(gl, &to_clip);
        if self.chosen.is_empty() {
            return Ok(());
        }
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);

        let program = &self.program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        self.ground.set_textures(gl, program);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, to_clip.as_slice());
        gl.uniform_1_i32(program.at("uBlockCells"), BLOCK_CELLS as i32);
        gl.uniform_1_f32(program.at("uCellSize"), land.full.cell_size());
        // Two neighbours may each be wrong by what is allowed, in opposite directions.
        gl.uniform_1_f32(program.at("uSkirt"), 2.0 * allowed);
        program.set_texture(gl, "uHeights", 0, self.heights);

        gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.instances));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&self.chosen), glow::STREAM_DRAW);
        gl.bind_vertex_array(Some(self.mesh));
        let blocks = self.chosen.len() as i32;
        gl.draw_elements_instanced(glow::TRIANGLES, self.index_count, glow::UNSIGNED_SHORT, 0, blocks);
        Ok(())
    }

    fn counts(&self) -> Option<String> {
        let blocks = self.chosen.len();
        Some(format!("{blocks} blocks, {} triangles", blocks * self.index_count as usize / 3))
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Lod>()
}
