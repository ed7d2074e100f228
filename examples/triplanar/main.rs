//! Triplanar projection: a texture is projected along x, y and z, and the normal blends the three.
//!
//! The technique is all in `triplanar.frag`. It needs a position and a normal in world space, and textures that
//! repeat and have mipmaps, uploaded top row first. It costs 3 fetches a texture.
//! `common` puts `#version 330 core` before each shader, and expands `#include`.
//!
//! Off, each texture is projected from above alone and smears down cliffs. Inspecting shows the x, y and z
//! weights as red, green and blue.
//!
//! After the Horde3D wiki, "Shading Technique - Terrain Shading" (2009).

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;

use common::{Example, Frame, Land, Program, Result, Sky};
use glow::HasContext;

/// How many metres one repeat of a texture spans.
const TILE_SIZE: f32 = 80.0;

struct Triplanar {
    program: Program,
    rock: glow::Texture,
    snow: glow::Texture,
    sky: Sky,
}

impl Example for Triplanar {
    const EYE: [f32; 3] = [2430.0, 610.0, 1470.0];
    const LOOK_AT: [f32; 3] = [2465.0, 610.0, 1350.0];

    unsafe fn new(gl: &glow::Context, _: &Land) -> Result<Self> {
        Ok(Self {
            program: Program::load(gl, "triplanar/triplanar.vert", "triplanar/triplanar.frag")?,
            rock: common::texture(gl, "rock.jpg", glow::REPEAT)?,
            snow: common::texture(gl, "snow.jpg", glow::REPEAT)?,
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
        gl.uniform_1_i32(program.at("uTriplanar"), frame.on.into());
        gl.uniform_1_i32(program.at("uInspect"), frame.inspect.into());

        program.set_texture(gl, "uRock", 0, self.rock);
        program.set_texture(gl, "uSnow", 1, self.snow);

        gl.bind_vertex_array(Some(land.mesh));
        gl.draw_elements(glow::TRIANGLES, land.index_count, glow::UNSIGNED_INT, 0);
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Triplanar>()
}
