//! Normal maps by distance: each layer's own map nearby, and one coarse map far away, where the fine
//! maps would have averaged to nothing.
//!
//! Off, the land's own normal lights everything. Inspecting shows the final normal as a colour.
//!
//! After Rastertek's DirectX 11 terrain tutorial 14.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;

use common::{Example, Frame, Land, Program, Result, Sky};
use glow::HasContext;

/// How many metres one repeat of a layer's own maps spans.
const NEAR_SIZE: f32 = 32.0;
/// How many metres one repeat of the coarse map spans.
const FAR_SIZE: f32 = 256.0;
/// Ground nearer than this, in metres, uses only the layers' own maps.
const FADE_START: f32 = 80.0;
/// The layers' maps give way to the coarse map over this many metres.
const FADE_WIDTH: f32 = 170.0;
/// A factor on how far every map tilts the normal.
const STRENGTH: f32 = 1.5;

struct NormalMaps {
    program: Program,
    rock: glow::Texture,
    rock_normals: glow::Texture,
    snow: glow::Texture,
    snow_normals: glow::Texture,
    far_normals: glow::Texture,
    sky: Sky,
}

impl Example for NormalMaps {
    const EYE: [f32; 3] = [3335.0, 995.0, 890.0];
    const LOOK_AT: [f32; 3] = [3200.0, 990.0, 1030.0];

    unsafe fn new(gl: &glow::Context, _: &Land) -> Result<Self> {
        Ok(Self {
            program: Program::load(gl, "common/land.vert", "normal_maps/normal_maps.frag")?,
            rock: common::texture(gl, "rock.jpg", glow::REPEAT)?,
            rock_normals: common::texture(gl, "rock-normal.jpg", glow::REPEAT)?,
            snow: common::texture(gl, "snow.jpg", glow::REPEAT)?,
            snow_normals: common::texture(gl, "snow-normal.jpg", glow::REPEAT)?,
            far_normals: common::texture(gl, "relief-normal.jpg", glow::REPEAT)?,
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
        gl.uniform_1_f32(program.at("uNearSize"), NEAR_SIZE);
        gl.uniform_1_f32(program.at("uFarSize"), FAR_SIZE);
        gl.uniform_1_f32(program.at("uFadeStart"), FADE_START);
        gl.uniform_1_f32(program.at("uFadeWidth"), FADE_WIDTH);
        gl.uniform_1_f32(program.at("uStrength"), if frame.on { STRENGTH } else { 0.0 });
        gl.uniform_1_i32(program.at("uInspect"), frame.inspect.into());

        program.set_texture(gl, "uRock", 0, self.rock);
        program.set_texture(gl, "uRockNormals", 1, self.rock_normals);
        program.set_texture(gl, "uSnow", 2, self.snow);
        program.set_texture(gl, "uSnowNormals", 3, self.snow_normals);
        program.set_texture(gl, "uFarNormals", 4, self.far_normals);

        gl.bind_vertex_array(Some(land.mesh));
        gl.draw_elements(glow::TRIANGLES, land.index_count, glow::UNSIGNED_INT, 0);
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    common::run::<NormalMaps>()
}
