//! Water with clip distances: the land is drawn twice more, cut at the surface, and a flat quad blends
//! the two pictures through ripples.
//!
//! 1. Reflection: the scene through a mirror matrix, keeping what is above the surface.
//! 2. Refraction: the scene as usual, keeping what is below. Its depth tells how deep the water is.
//! 3. The scene itself, and then the quad, which finds both pictures at its own place on the screen.
//!
//! `common` lends the land, the sky and the daylight, which stand for your own. Y is up, and units are metres:
//! the land is 4096 wide, the lake lies at 100, and OpenGL's usual perspective reaches from 0.5 to 12,000.
//! The ripple map is a tiling normal map with mipmaps, not sRGB. Red and green are read, and are 0.5 where it is flat.
//! `common` puts `#version 330 core` before each shader, and expands `#include`.
//!
//! Off, the quad has one colour. Inspecting shows the reflection pass.
//!
//! After Riemer's XNA tutorials, series 4.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;

use common::{Example, FAR, Frame, Ground, LAKE_LEVEL, LAND_SIZE, Land, NEAR, Program, Result, Sky};
use corrie::nalgebra::{Matrix4, Point3, Vector3};
use glow::HasContext;

/// The reflection keeps this many metres beyond the surface, or ripples would shift a gap into view at the shore.
const REFLECTION_MARGIN: f32 = 0.5;
/// The refraction keeps this many metres beyond the surface, which likewise closes the gap at the shore.
const REFRACTION_MARGIN: f32 = 1.5;
/// The reflection and the refraction have this share of the frame's width and height. Ripples hide the lost detail.
const PASS_SCALE: f32 = 0.75;
/// A clip plane that has every point on its positive side.
const KEEP_EVERYTHING: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
/// The colour of water too deep to see through.
const DEEP_COLOR: [f32; 3] = [0.05, 0.2, 0.25];

/// A framebuffer whose colour and depth can both be sampled.
struct Target {
    framebuffer: glow::Framebuffer,
    color: glow::Texture,
    depth: glow::Texture,
}

impl Target {
    unsafe fn new(gl: &glow::Context) -> Result<Self> {
        Ok(Self {
            framebuffer: gl.create_framebuffer()?,
            color: gl.create_texture()?,
            depth: gl.create_texture()?,
        })
    }

    unsafe fn resize(&self, gl: &glow::Context, [width, height]: [i32; 2]) -> Result<()> {
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer));
        let kind = glow::TEXTURE_2D;
        let attach = |attachment: u32, texture: glow::Texture, storage: u32, format: u32, filter: u32| {
            let empty = glow::PixelUnpackData::Slice(None);
            gl.bind_texture(kind, Some(texture));
            gl.tex_image_2d(kind, 0, storage as i32, width, height, 0, format, glow::UNSIGNED_BYTE, empty);
            gl.tex_parameter_i32(kind, glow::TEXTURE_MIN_FILTER, filter as i32);
            gl.tex_parameter_i32(kind, glow::TEXTURE_MAG_FILTER, filter as i32);
            // Depth is read as a number. This is the default, but some wrappers turn comparison on.
            gl.tex_parameter_i32(kind, glow::TEXTURE_COMPARE_MODE, glow::NONE as i32);
            // Ripples push look-ups past the picture's edge.
            gl.tex_parameter_i32(kind, glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE as i32);
            gl.tex_parameter_i32(kind, glow::TEXTURE_WRAP_T, glow::CLAMP_TO_EDGE as i32);
            gl.framebuffer_texture_2d(glow::FRAMEBUFFER, attachment, kind, Some(texture), 0);
        };
        attach(glow::COLOR_ATTACHMENT0, self.color, glow::RGBA8, glow::RGBA, glow::LINEAR);
        attach(
            glow::DEPTH_ATTACHMENT,
            self.depth,
            glow::DEPTH_COMPONENT24,
            glow::DEPTH_COMPONENT,
            glow::NEAREST,
        );
        match gl.check_framebuffer_status(glow::FRAMEBUFFER) {
            glow::FRAMEBUFFER_COMPLETE => Ok(()),
            status => Err(format!("the water's framebuffer is incomplete: {status:#06x}").into()),
        }
    }
}

/// One drawing of the land and the sky.
struct Pass {
    eye: Point3<f32>,
    view_projection: Matrix4<f32>,
    /// What lies on the positive side of this plane is kept.
    plane: [f32; 4],
    mirrored: bool,
    submerged: bool,
}

struct Water {
    land_program: Program,
    water_program: Program,
    quad: glow::VertexArray,
    ripples: glow::Texture,
    reflection: Target,
    refraction: Target,
    /// The width and height of `reflection` and `refraction`, in pixels.
    size: [i32; 2],
    ground: Ground,
    sky: Sky,
}

impl Example for Water {
    const EYE: [f32; 3] = [1050.0, 103.0, 3440.0];
    const LOOK_AT: [f32; 3] = [2700.0, 60.0, 1020.0];

    unsafe fn new(gl: &glow::Context, _: &Land) -> Result<Self> {
        let corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
        let corners = corners.map(|[x, z]| [x * LAND_SIZE, LAKE_LEVEL, z * LAND_SIZE]);
        let quad = gl.create_vertex_array()?;
        gl.bind_vertex_array(Some(quad));
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&corners), glow::STATIC_DRAW);
        gl.enable_vertex_attrib_array(0);
        gl.vertex_attrib_pointer_f32(0, 3, glow::FLOAT, false, 0, 0);
        Ok(Self {
            land_program: Program::load(gl, "water/clipped.vert", "water/clipped.frag")?,
            water_program: Program::load(gl, "water/water.vert", "water/water.frag")?,
            quad,
            ripples: common::texture(gl, "ripples.png", glow::REPEAT)?,
            reflection: Target::new(gl)?,
            refraction: Target::new(gl)?,
            size: [0, 0],
            ground: Ground::new(gl)?,
            sky: Sky::new(gl)?,
        })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        let size = frame.size.map(|side| ((side as f32 * PASS_SCALE) as i32).max(1));
        if self.size != size {
            self.size = size;
            self.reflection.resize(gl, size)?;
            self.refraction.resize(gl, size)?;
        }
        let Frame { eye, view_projection, .. } = *frame;
        let submerged = eye.y < LAKE_LEVEL;
        let main = Pass { eye, view_projection, plane: KEEP_EVERYTHING, mirrored: false, submerged };

        // The reflection holds what is on the viewer's side of the surface, and the refraction the rest.
        let side = if submerged { -1.0 } else { 1.0 };
        // The mirror turns y into 2 * level - y.
        let mirror = Matrix4::new_translation(&Vector3::new(0.0, 2.0 * LAKE_LEVEL, 0.0))
            * Matrix4::new_nonuniform_scaling(&Vector3::new(1.0, -1.0, 1.0));
        let reflection = Pass {
            eye: mirror.transform_point(&eye),
            view_projection: view_projection * mirror,
            plane: [0.0, side, 0.0, REFLECTION_MARGIN - side * LAKE_LEVEL],
            mirrored: true,
            submerged,
        };
        let plane = [0.0, -side, 0.0, REFRACTION_MARGIN + side * LAKE_LEVEL];
        let refraction = Pass { plane, submerged: false, ..main };

        if frame.inspect {
            self.draw_scene(gl, land, frame.target, frame.size, &reflection);
            return Ok(());
        }
        if frame.on {
            self.draw_scene(gl, land, Some(self.reflection.framebuffer), size, &reflection);
            self.draw_scene(gl, land, Some(self.refraction.framebuffer), size, &refraction);
        }
        self.draw_scene(gl, land, frame.target, frame.size, &main);
        self.draw_surface(gl, land, frame);
        Ok(())
    }
}

impl Water {
    unsafe fn draw_scene(
        &self,
        gl: &glow::Context,
        land: &Land,
        framebuffer: Option<glow::Framebuffer>,
        [width, height]: [i32; 2],
        pass: &Pass,
    ) {
        // Binding a framebuffer leaves the viewport as it was.
        gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
        gl.viewport(0, 0, width, height);
        gl.clear_color(DEEP_COLOR[0], DEEP_COLOR[1], DEEP_COLOR[2], 1.0);
        gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        if !pass.submerged {
            self.sky.draw(gl, &pass.view_projection);
        }

        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);
        // A mirror turns counter-clockwise triangles clockwise.
        gl.front_face(if pass.mirrored { glow::CW } else { glow::CCW });
        gl.enable(glow::CLIP_DISTANCE0);

        let program = &self.land_program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, pass.eye);
        self.ground.set_textures(gl, program);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, pass.view_projection.as_slice());
        gl.uniform_4_f32_slice(program.at("uClipPlane"), &pass.plane);
        gl.uniform_1_i32(program.at("uSubmerged"), pass.submerged.into());
        gl.uniform_3_f32_slice(program.at("uDeepColor"), &DEEP_COLOR);
        gl.bind_vertex_array(Some(land.mesh));
        gl.draw_elements(glow::TRIANGLES, land.index_count, glow::UNSIGNED_INT, 0);

        // The other shaders write no distance, and clipping by an unwritten one is undefined.
        gl.disable(glow::CLIP_DISTANCE0);
        gl.front_face(glow::CCW);
    }

    unsafe fn draw_surface(&self, gl: &glow::Context, land: &Land, frame: &Frame) {
        let program = &self.water_program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, frame.view_projection.as_slice());
        gl.uniform_1_f32(program.at("uNear"), NEAR);
        gl.uniform_1_f32(program.at("uFar"), FAR);
        gl.uniform_3_f32_slice(program.at("uDeepColor"), &DEEP_COLOR);
        gl.uniform_1_f32(program.at("uTime"), frame.time);
        gl.uniform_1_i32(program.at("uPlain"), (!frame.on).into());
        program.set_texture(gl, "uReflection", 0, self.reflection.color);
        program.set_texture(gl, "uRefraction", 1, self.refraction.color);
        program.set_texture(gl, "uRefractionDepth", 2, self.refraction.depth);
        program.set_texture(gl, "uRipples", 3, self.ripples);
        // The surface shows from below too.
        gl.disable(glow::CULL_FACE);
        gl.bind_vertex_array(Some(self.quad));
        gl.draw_arrays(glow::TRIANGLE_STRIP, 0, 4);
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Water>()
}
