//! A heightfield's shadows with no shadow map from the sun's view. One sweep finds how high the shadow reaches over
//! each sample, and anything below that height is in shade: the ground, or a balloon.
//!
//! The sun circles the sky, and each frame sweeps again. Off, the sun reaches every face that is turned to it.
//! Inspecting tints the umbra blue and the penumbra orange.
//!
//! Like the sweep of Timonen and Westerholm, "Scalable Height Field Self-Shadowing" (2010), but for one sun.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;
mod sweep;

use common::{Example, Frame, Ground, LAKE_LEVEL, Land, Program, Result, Sky};
use corrie::nalgebra::Vector3;
use glow::HasContext;

/// How high the sun stands, in radians.
const SUN_ELEVATION: f32 = 16f32.to_radians();
/// Where the sun stands at the start, in radians from -Z towards +X.
const FIRST_BEARING: f32 = 60f32.to_radians();
/// How fast the sun circles, in radians a second.
const SUN_SPEED: f32 = 3f32.to_radians();
/// The centre of the balloon, in metres.
const BALLOON_CENTRE: [f32; 3] = [1400.0, 276.0, 3000.0];
/// The radius of the balloon, in metres.
const BALLOON_RADIUS: f32 = 70.0;
/// The balloon has this many quads from pole to pole, and as many around.
const BALLOON_STEPS: i32 = 48;

struct SunShadows {
    land_program: Program,
    balloon_program: Program,
    /// What `sweep::shadow_tops` gives for the samples of the land's mesh.
    tops: glow::Texture,
    no_attributes: glow::VertexArray,
    ground: Ground,
    sky: Sky,
}

/// The unit vector to the sun at a time in seconds.
fn sun_at(time: f32) -> Vector3<f32> {
    let bearing = FIRST_BEARING + SUN_SPEED * time;
    Vector3::new(bearing.sin(), SUN_ELEVATION.tan(), -bearing.cos()).normalize()
}

impl SunShadows {
    /// Makes `program` the one in use, and sets the uniforms of `shadow.glsl`.
    unsafe fn use_program(&self, gl: &glow::Context, program: &Program, land: &Land, frame: &Frame) {
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        // This takes the place of the other examples' fixed sun.
        gl.uniform_3_f32_slice(program.at("uToSun"), sun_at(frame.time).as_slice());
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, frame.view_projection.as_slice());
        gl.uniform_1_i32(program.at("uHasShadows"), frame.on.into());
        gl.uniform_1_i32(program.at("uInspect"), frame.inspect.into());
        program.set_texture(gl, "uShadowTops", 0, self.tops);
    }
}

impl Example for SunShadows {
    const EYE: [f32; 3] = [2150.0, 520.0, 2980.0];
    const LOOK_AT: [f32; 3] = [1200.0, 270.0, 2850.0];

    unsafe fn new(gl: &glow::Context, _: &Land) -> Result<Self> {
        let tops = gl.create_texture()?;
        gl.bind_texture(glow::TEXTURE_2D, Some(tops));
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MIN_FILTER, glow::LINEAR as i32);
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE as i32);
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_WRAP_T, glow::CLAMP_TO_EDGE as i32);
        Ok(Self {
            land_program: Program::load(gl, "common/land.vert", "sun_shadows/land.frag")?,
            balloon_program: Program::load(gl, "sun_shadows/balloon.vert", "sun_shadows/balloon.frag")?,
            tops,
            no_attributes: gl.create_vertex_array()?,
            ground: Ground::new(gl)?,
            sky: Sky::new(gl)?,
        })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        // The sweep reads the heights that are drawn. Finer ones would shade the mesh where it cuts a corner.
        let tops = sweep::shadow_tops(&land.coarse, sun_at(frame.time));
        let side = land.coarse.cells as i32 + 1;
        let data = glow::PixelUnpackData::Slice(Some(bytemuck::cast_slice(&tops)));
        gl.bind_texture(glow::TEXTURE_2D, Some(self.tops));
        gl.tex_image_2d(glow::TEXTURE_2D, 0, glow::RG32F as i32, side, side, 0, glow::RG, glow::FLOAT, data);

        gl.clear(glow::DEPTH_BUFFER_BIT);
        self.sky.draw(gl, &frame.view_projection);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);

        let program = &self.balloon_program;
        self.use_program(gl, program, land, frame);
        gl.uniform_3_f32_slice(program.at("uCentre"), &BALLOON_CENTRE);
        gl.uniform_1_f32(program.at("uRadius"), BALLOON_RADIUS);
        gl.uniform_1_i32(program.at("uSteps"), BALLOON_STEPS);
        gl.bind_vertex_array(Some(self.no_attributes));
        gl.draw_arrays(glow::TRIANGLES, 0, BALLOON_STEPS * BALLOON_STEPS * 6);

        let program = &self.land_program;
        self.use_program(gl, program, land, frame);
        self.ground.set_textures(gl, program);
        gl.uniform_1_f32(program.at("uLakeLevel"), LAKE_LEVEL);
        gl.bind_vertex_array(Some(land.mesh));
        gl.draw_elements(glow::TRIANGLES, land.index_count, glow::UNSIGNED_INT, 0);
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    common::run::<SunShadows>()
}
