//! Distance blur: the scene goes to a colour and a depth texture, and two full-screen passes blur it,
//! across and then down, by as much as each pixel is far away.
//!
//! Off, the scene goes straight to the screen. Inspecting shows the amount of blur, from black to white.
//!
//! Like the reverse-mapped z-buffer method in Demers, "Depth of Field: A Survey of Techniques" (2004).

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;

use common::{Example, FAR, Frame, Ground, Land, NEAR, Program, Result, Sky};
use glow::HasContext;

/// All that is nearer than this, in metres, stays sharp.
const BLUR_START: f32 = 300.0;
/// The blur grows to its full radius over this many metres.
const BLUR_WIDTH: f32 = 900.0;
/// The full blur's radius as a share of the picture's height, so that the blur looks the same at any size.
const RADIUS: f32 = 1.0 / 70.0;

struct DistanceBlur {
    program: Program,
    no_attributes: glow::VertexArray,
    scene: glow::Framebuffer,
    scene_color: glow::Texture,
    scene_depth: glow::Texture,
    /// Holds the picture between the two passes, since a pass cannot read what it writes.
    halfway: glow::Framebuffer,
    halfway_color: glow::Texture,
    /// The width and height of the three textures, in pixels.
    size: [i32; 2],
    ground: Ground,
    sky: Sky,
}

impl Example for DistanceBlur {
    const EYE: [f32; 3] = [1230.0, 400.0, 1850.0];
    const LOOK_AT: [f32; 3] = [2600.0, 470.0, 1300.0];

    unsafe fn new(gl: &glow::Context, _: &Land) -> Result<Self> {
        Ok(Self {
            program: Program::load(gl, "common/screen.vert", "distance_blur/blur.frag")?,
            // The core profile draws nothing without a vertex array, even an empty one.
            no_attributes: gl.create_vertex_array()?,
            scene: gl.create_framebuffer()?,
            scene_color: gl.create_texture()?,
            scene_depth: gl.create_texture()?,
            halfway: gl.create_framebuffer()?,
            halfway_color: gl.create_texture()?,
            size: [0, 0],
            ground: Ground::new(gl)?,
            sky: Sky::new(gl)?,
        })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        if self.size != frame.size {
            self.resize(gl, frame.size)?;
        }
        gl.bind_framebuffer(glow::FRAMEBUFFER, if frame.on { Some(self.scene) } else { frame.target });
        gl.clear(glow::DEPTH_BUFFER_BIT);
        self.sky.draw(gl, &frame.view_projection);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);
        self.ground.draw(gl, land, frame.eye, &frame.view_projection);
        if !frame.on {
            return Ok(());
        }

        let program = &self.program;
        gl.disable(glow::DEPTH_TEST);
        gl.use_program(Some(program.id));
        gl.uniform_1_f32(program.at("uNear"), NEAR);
        gl.uniform_1_f32(program.at("uFar"), FAR);
        gl.uniform_1_f32(program.at("uBlurStart"), BLUR_START);
        gl.uniform_1_f32(program.at("uBlurWidth"), BLUR_WIDTH);
        gl.uniform_1_f32(program.at("uRadius"), RADIUS * frame.size[1] as f32);
        gl.uniform_1_i32(program.at("uInspect"), frame.inspect.into());
        program.set_texture(gl, "uDepth", 1, self.scene_depth);
        gl.bind_vertex_array(Some(self.no_attributes));

        // The first pass blurs across.
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.halfway));
        program.set_texture(gl, "uColor", 0, self.scene_color);
        gl.uniform_2_i32(program.at("uDirection"), 1, 0);
        gl.draw_arrays(glow::TRIANGLES, 0, 3);

        // The second pass blurs down.
        gl.bind_framebuffer(glow::FRAMEBUFFER, frame.target);
        program.set_texture(gl, "uColor", 0, self.halfway_color);
        gl.uniform_2_i32(program.at("uDirection"), 0, 1);
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
        Ok(())
    }
}

impl DistanceBlur {
    unsafe fn resize(&mut self, gl: &glow::Context, [width, height]: [i32; 2]) -> Result<()> {
        self.size = [width, height];
        let kind = glow::TEXTURE_2D;
        // Gives a texture its storage, and attaches the texture to the bound framebuffer.
        let attach = |attachment: u32, texture: glow::Texture, storage: u32, format: u32| {
            let empty = glow::PixelUnpackData::Slice(None);
            gl.bind_texture(kind, Some(texture));
            gl.tex_image_2d(kind, 0, storage as i32, width, height, 0, format, glow::UNSIGNED_BYTE, empty);
            // The default filter wants mipmaps, and without them even `texelFetch` reads black.
            gl.tex_parameter_i32(kind, glow::TEXTURE_MIN_FILTER, glow::NEAREST as i32);
            gl.framebuffer_texture_2d(glow::FRAMEBUFFER, attachment, kind, Some(texture), 0);
        };
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.scene));
        attach(glow::COLOR_ATTACHMENT0, self.scene_color, glow::RGBA8, glow::RGBA);
        attach(glow::DEPTH_ATTACHMENT, self.scene_depth, glow::DEPTH_COMPONENT24, glow::DEPTH_COMPONENT);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.halfway));
        attach(glow::COLOR_ATTACHMENT0, self.halfway_color, glow::RGBA8, glow::RGBA);

        for framebuffer in [self.scene, self.halfway] {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
            let status = gl.check_framebuffer_status(glow::FRAMEBUFFER);
            if status != glow::FRAMEBUFFER_COMPLETE {
                return Err(format!("the blur's framebuffer is incomplete: {status:#06x}").into());
            }
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    common::run::<DistanceBlur>()
}
