//! Ground cover without storage: one small random sample of clumps serves the whole world, because the
//! vertex shader wraps it around the camera.
//!
//! Off, the ground is bare. Inspecting tints the two ranges.
//!
//! Clumps on cards are like those of Pelzer, "Rendering Countless Blades of Waving Grass" (2004).

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;

use common::{Example, Frame, Ground, LAKE_LEVEL, Land, Program, Result, Sky};
use glow::HasContext;

/// How many clumps the sample holds.
const CLUMPS: i32 = 12_000;
/// The vertices of one clump: two cards of two triangles.
const CLUMP_VERTICES: i32 = 12;
/// The seed of the sample's random numbers.
const SEED: u64 = 1;
/// The lowest ground that holds grass, in metres: just above the lake.
const LOWEST_GROUND: f32 = LAKE_LEVEL + 0.6;
/// The highest ground that holds grass, in metres.
const HIGHEST_GROUND: f32 = 500.0;
/// The steepest ground that holds grass, as `1 - normal.y`.
const STEEPEST_SLOPE: f32 = 0.2;
/// The level of the atlas's smallest mipmap. In smaller mipmaps, the atlas's cells run into each other.
const LAST_MIPMAP: i32 = 3;

/// One drawing of the sample.
struct Range {
    /// The side in metres of the square around the camera that the sample is spread over.
    side: f32,
    /// A typical clump's width and height, in metres.
    clump_size: f32,
    /// The factors on red, green and blue when inspecting.
    inspect_tint: [f32; 3],
}

/// The sample is drawn twice: dense nearby, and 25 times thinner further out.
const RANGES: [Range; 2] = [
    Range { side: 30.0, clump_size: 0.5, inspect_tint: [2.4, 0.9, 0.4] },
    Range { side: 150.0, clump_size: 0.8, inspect_tint: [0.5, 0.9, 4.0] },
];

struct GroundCover {
    program: Program,
    clumps: glow::VertexArray,
    atlas: glow::Texture,
    heights: glow::Texture,
    ground: Ground,
    sky: Sky,
}

impl Example for GroundCover {
    const EYE: [f32; 3] = [548.0, 106.6, 3274.0];
    const LOOK_AT: [f32; 3] = [3060.0, 0.0, 1020.0];

    unsafe fn new(gl: &glow::Context, land: &Land) -> Result<Self> {
        let clumps = gl.create_vertex_array()?;
        gl.bind_vertex_array(Some(clumps));

        // Per vertex: two crossed cards. Each corner is (across, up, which card).
        let card = [[-0.5, 0.0], [0.5, 0.0], [0.5, 1.0], [-0.5, 0.0], [0.5, 1.0], [-0.5, 1.0]];
        let corners: [[[f32; 3]; 6]; 2] = [0.0, 1.0].map(|which| card.map(|[x, y]| [x, y, which]));
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&corners), glow::STATIC_DRAW);
        gl.enable_vertex_attrib_array(0);
        gl.vertex_attrib_pointer_f32(0, 3, glow::FLOAT, false, 0, 0);

        // Per clump: a place in the unit square, and two numbers for variety. The buffer is never written again.
        let sample: Vec<f32> =
            std::iter::repeat_with(common::random_numbers(SEED)).take(4 * CLUMPS as usize).collect();
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&sample), glow::STATIC_DRAW);
        gl.enable_vertex_attrib_array(1);
        gl.vertex_attrib_pointer_f32(1, 4, glow::FLOAT, false, 0, 0);
        gl.vertex_attrib_divisor(1, 1);

        // Repeating would wrap the cards' solid roots round to their tops, as a line floating above each.
        let atlas = common::texture(gl, "cover.png", glow::CLAMP_TO_EDGE)?;
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MAX_LEVEL, LAST_MIPMAP);

        Ok(Self {
            program: Program::load(gl, "ground_cover/clump.vert", "ground_cover/clump.frag")?,
            clumps,
            atlas,
            heights: land.coarse.texture(gl)?,
            ground: Ground::new(gl)?,
            sky: Sky::new(gl)?,
        })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        gl.clear(glow::DEPTH_BUFFER_BIT);
        self.sky.draw(gl, &frame.view_projection);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);
        self.ground.draw(gl, land, frame.eye, &frame.view_projection);
        if !frame.on {
            return Ok(());
        }

        let program = &self.program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, frame.view_projection.as_slice());
        gl.uniform_1_f32(program.at("uTime"), frame.time);
        gl.uniform_1_f32(program.at("uLowestGround"), LOWEST_GROUND);
        gl.uniform_1_f32(program.at("uHighestGround"), HIGHEST_GROUND);
        gl.uniform_1_f32(program.at("uSteepestSlope"), STEEPEST_SLOPE);
        program.set_texture(gl, "uAtlas", 0, self.atlas);
        program.set_texture(gl, "uHeights", 1, self.heights);

        // Cards show from both sides. They are cut out rather than blended, so they need no sorting.
        gl.disable(glow::CULL_FACE);
        gl.bind_vertex_array(Some(self.clumps));
        for range in &RANGES {
            gl.uniform_1_f32(program.at("uRange"), range.side);
            gl.uniform_1_f32(program.at("uClumpSize"), range.clump_size);
            let tint = if frame.inspect { range.inspect_tint } else { [1.0; 3] };
            gl.uniform_3_f32_slice(program.at("uTint"), &tint);
            gl.draw_arrays_instanced(glow::TRIANGLES, 0, CLUMP_VERTICES, CLUMPS);
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    common::run::<GroundCover>()
}
