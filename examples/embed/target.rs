//! The host's own framebuffer. corrie needs it to have a depth buffer.

use std::sync::Arc;

use glow::HasContext;
use image::{RgbImage, imageops};

use crate::Result;

pub struct Target {
    gl: Arc<glow::Context>,
    framebuffer: glow::Framebuffer,
    color: glow::Renderbuffer,
    depth: glow::Renderbuffer,
    size: [i32; 2],
}

impl Target {
    pub fn new(gl: Arc<glow::Context>) -> Result<Self> {
        let framebuffer = unsafe { gl.create_framebuffer()? };
        let color = unsafe { gl.create_renderbuffer()? };
        let depth = unsafe { gl.create_renderbuffer()? };
        Ok(Self { gl, framebuffer, color, depth, size: [0, 0] })
    }

    /// The framebuffer, resized if need be.
    pub fn sized(&mut self, size: [u32; 2]) -> Result<glow::Framebuffer> {
        let size = size.map(|side| side as i32);
        if self.size == size {
            return Ok(self.framebuffer);
        }
        self.size = size;
        let gl = &self.gl;
        unsafe {
            let attach = |attachment: u32, buffer: glow::Renderbuffer, format: u32| {
                gl.bind_renderbuffer(glow::RENDERBUFFER, Some(buffer));
                gl.renderbuffer_storage(glow::RENDERBUFFER, format, size[0], size[1]);
                gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, attachment, glow::RENDERBUFFER, Some(buffer));
            };
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer));
            attach(glow::COLOR_ATTACHMENT0, self.color, glow::RGBA8);
            attach(glow::DEPTH_ATTACHMENT, self.depth, glow::DEPTH_COMPONENT24);
            match gl.check_framebuffer_status(glow::FRAMEBUFFER) {
                glow::FRAMEBUFFER_COMPLETE => Ok(self.framebuffer),
                status => Err(format!("the framebuffer is incomplete: {status:#06x}").into()),
            }
        }
    }

    pub fn copy_to_window(&self) {
        let gl = &self.gl;
        let [width, height] = self.size;
        unsafe {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.framebuffer));
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, None);
            gl.blit_framebuffer(
                0,
                0,
                width,
                height,
                0,
                0,
                width,
                height,
                glow::COLOR_BUFFER_BIT,
                glow::NEAREST,
            );
        }
    }

    pub fn read(&self) -> RgbImage {
        let gl = &self.gl;
        let [width, height] = self.size;
        let mut image = RgbImage::new(width as u32, height as u32);
        unsafe {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.framebuffer));
            gl.pixel_store_i32(glow::PACK_ALIGNMENT, 1);
            let pixels = glow::PixelPackData::Slice(Some(&mut image));
            gl.read_pixels(0, 0, width, height, glow::RGB, glow::UNSIGNED_BYTE, pixels);
        }
        // OpenGL gives the bottom row first.
        imageops::flip_vertical(&image)
    }
}
