//! Near and far detail: each texture is read at two scales, and distance blends them.
//!
//! Off, the far scale is used everywhere and turns to mush underfoot. Inspecting tints the near scale
//! orange and the far one blue.
//!
//! After Riemer's XNA tutorials, series 4.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;

use common::{Example, Frame, Land, Program, Result, Sky};
use glow::HasContext;

/// How many metres one repeat spans at the far scale: large enough that the repeats do not show.
const TILE_SIZE: f32 = 24.0;
/// How many times finer the near scale is.
const DETAIL_SCALE: f32 = 3.0;
/// Ground nearer than this, in metres, is wholly at the near scale.
const FADE_START: f32 = 15.0;
/// The near scale gives way to the far scale over this many metres.
const FADE_WIDTH: f32 = 30.0;

struct Detail {
    program: Program,
    grass: glow::Texture,
    scree: glow::Texture,
    patches: glow::Texture,
    sky: Sky,
}

impl Example for Detail {
    const EYE: [f32; 3] = [1270.0, 180.5, 2250.0];
    const LOOK_AT: [f32; 3] = [2600.0, 100.0, 1400.0];

    unsafe fn new(gl: &glow::Context, _: &Land) -> Result<Self> {
        Ok(Self {
            program: Program::load(gl, "common/land.vert", "detail/detail.frag")?,
            grass: common::texture(gl, "grass.jpg", glow::REPEAT)?,
            scree: common::texture(gl, "scree.jpg", glow::REPEAT)?,
            patches: common::texture(gl, "variation.png", glow::REPEAT)?,
            sky: Sky::new(gl)?,
        })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        gl.clear(glow::DEPTH_BUFFER_BIT);
        self.sky.draw(gl, &frame.view_projection);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);

        let program = &self.program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, frame.view_projection.as_slice());
        gl.uniform_1_f32(program.at("uTileSize"), TILE_SIZE);
        gl.uniform_1_f32(program.at("uDetailScale"), if frame.on { DETAIL_SCALE } else { 1.0 });
        gl.uniform_1_f32(program.at("uFadeStart"), FADE_START);
        gl.uniform_1_f32(program.at("uFadeWidth"), FADE_WIDTH);
        gl.uniform_1_i32(program.at("uInspect"), frame.inspect.into());

        program.set_texture(gl, "uGrass", 0, self.grass);
        program.set_texture(gl, "uScree", 1, self.scree);
        program.set_texture(gl, "uPatches", 2, self.patches);

        gl.bind_vertex_array(Some(land.mesh));
        gl.draw_elements(glow::TRIANGLES, land.index_count, glow::UNSIGNED_INT, 0);
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Detail>()
}
