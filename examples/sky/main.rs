//! A sky dome: a mesh that moves with the camera and writes no depth, so that it seems infinitely far.
//!
//! Off, the background is one colour. Inspecting shows the dome's triangles.
//!
//! After Riemer's XNA tutorials, series 4.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;

use std::f32::consts::{FRAC_PI_2, TAU};

use common::{Example, Frame, Ground, Land, Program, Result};
use glow::HasContext;

/// The dome's bands of triangles, from straight down to straight up.
const RINGS: u16 = 16;
/// The quads around each band.
const SEGMENTS: u16 = 32;
/// How fast the clouds drift along x and z, in repeats of their texture a second.
const WIND: [f32; 2] = [0.004, 0.0015];
/// The share of the sky that is cloud.
const CLOUD_COVER: f32 = 0.45;
/// The background's colour with the technique off.
const PLAIN_COLOR: [f32; 3] = [0.39, 0.58, 0.93];

struct SkyDome {
    program: Program,
    dome: glow::VertexArray,
    index_count: i32,
    clouds: glow::Texture,
    ground: Ground,
}

struct DomeMesh {
    /// Each vertex is a unit direction from the eye.
    directions: Vec<[f32; 3]>,
    /// Triangles that face inward.
    indices: Vec<u16>,
}

/// The dome closes below the horizon, since a camera that flies can look down past the land's edge.
fn dome_mesh() -> DomeMesh {
    let mut directions = Vec::new();
    let mut indices = Vec::new();
    for ring in 0..=RINGS {
        let elevation = (2.0 * f32::from(ring) / f32::from(RINGS) - 1.0) * FRAC_PI_2;
        for segment in 0..SEGMENTS {
            let azimuth = f32::from(segment) / f32::from(SEGMENTS) * TAU;
            directions.push([
                elevation.cos() * azimuth.cos(),
                elevation.sin(),
                elevation.cos() * azimuth.sin(),
            ]);
            if ring < RINGS {
                let here = ring * SEGMENTS + segment;
                let next = ring * SEGMENTS + (segment + 1) % SEGMENTS;
                indices.extend([here, next, here + SEGMENTS, next, next + SEGMENTS, here + SEGMENTS]);
            }
        }
    }
    DomeMesh { directions, indices }
}

impl Example for SkyDome {
    const EYE: [f32; 3] = [1330.0, 150.0, 2440.0];
    const LOOK_AT: [f32; 3] = [1620.0, 340.0, 3400.0];

    unsafe fn new(gl: &glow::Context, _: &Land) -> Result<Self> {
        let DomeMesh { directions, indices } = dome_mesh();
        let dome = gl.create_vertex_array()?;
        gl.bind_vertex_array(Some(dome));
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&directions), glow::STATIC_DRAW);
        gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(
            glow::ELEMENT_ARRAY_BUFFER,
            bytemuck::cast_slice(&indices),
            glow::STATIC_DRAW,
        );
        gl.enable_vertex_attrib_array(0);
        gl.vertex_attrib_pointer_f32(0, 3, glow::FLOAT, false, 0, 0);
        Ok(Self {
            program: Program::load(gl, "sky/dome.vert", "sky/dome.frag")?,
            dome,
            index_count: indices.len() as i32,
            clouds: common::texture(gl, "clouds.png", glow::REPEAT)?,
            ground: Ground::new(gl)?,
        })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        let [red, green, blue] = PLAIN_COLOR;
        gl.clear_color(red, green, blue, 1.0);
        gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);
        // The land goes first, so that the depth test spares the sky behind it.
        self.ground.draw(gl, land, frame.eye, &frame.view_projection);
        if !frame.on {
            return Ok(());
        }

        let program = &self.program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, frame.view_projection.as_slice());
        // The texture repeats, so only the fraction of the drift matters. A fraction stays precise.
        gl.uniform_2_f32_slice(program.at("uDrift"), &WIND.map(|speed| (speed * frame.time).fract()));
        gl.uniform_1_f32(program.at("uCloudCover"), CLOUD_COVER);
        program.set_texture(gl, "uClouds", 0, self.clouds);

        // The dome lies exactly on the far plane, at the depth that the buffer was cleared to. Clamping
        // keeps a rounding error from clipping it there.
        gl.depth_func(glow::LEQUAL);
        gl.depth_mask(false);
        gl.enable(glow::DEPTH_CLAMP);
        gl.polygon_mode(glow::FRONT_AND_BACK, if frame.inspect { glow::LINE } else { glow::FILL });
        gl.bind_vertex_array(Some(self.dome));
        gl.draw_elements(glow::TRIANGLES, self.index_count, glow::UNSIGNED_SHORT, 0);

        gl.polygon_mode(glow::FRONT_AND_BACK, glow::FILL);
        gl.disable(glow::DEPTH_CLAMP);
        // Left off, the mask would also stop the next frame's clear.
        gl.depth_mask(true);
        gl.depth_func(glow::LESS);
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    common::run::<SkyDome>()
}
