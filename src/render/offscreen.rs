//! Drawing with no window, and the pictures that result.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::picture_format::PictureFormat;
use crate::files::write;
use crate::gl::{Gpu, Multisampled};
use crate::{Diagnostic, Error};

/// A framebuffer with colour and depth, for [`Frame::target`](crate::Frame::target).
///
/// Its context must be current whenever it is used or dropped.
pub struct Offscreen {
    gpu: Gpu,
    target: Multisampled,
}

impl Offscreen {
    /// A framebuffer of this width and height.
    pub fn new(gl: Arc<glow::Context>, size: [u32; 2]) -> Result<Self, Error> {
        let gpu = Gpu::new(gl, None, false)?;
        let target = Multisampled::new(&gpu, size, 0)?;
        Ok(Self { gpu, target })
    }

    /// OpenGL's name for the framebuffer.
    pub fn framebuffer(&self) -> glow::Framebuffer {
        self.target.framebuffer()
    }

    /// Waits until everything asked for has been drawn.
    pub fn finish(&self) {
        self.gpu.finish();
    }

    /// Reads the colours back.
    pub fn read(&self) -> Picture {
        let surface = self.target.surface();
        let bottom_row_first: Vec<u8> = self.gpu.read(surface);
        self.gpu.release();
        let row_bytes = surface.size[0] as usize * 4;
        let mut rgba = bottom_row_first.rchunks(row_bytes).collect::<Vec<_>>().concat();
        // Blending leaves all kinds of alpha in the framebuffer, but a picture is opaque.
        let (pixels, _) = rgba.as_chunks_mut();
        for [_, _, _, alpha] in pixels {
            *alpha = 255;
        }
        Picture { size: surface.size, rgba }
    }
}

impl fmt::Debug for Offscreen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Offscreen").field(&self.target.surface().size).finish()
    }
}

/// An opaque picture in memory.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    size: [u32; 2],
    rgba: Vec<u8>,
}

impl Picture {
    /// The width, in pixels.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// The height, in pixels.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// Four bytes a pixel, top row first.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    /// Writes the picture in the format that the extension names: PNG, JPEG, WebP, TIFF, BMP, TGA, GIF, PPM, PAM or grey
    /// PGM. The extension of another kind of file, such as `.mp4` or `.exr`, is an error. Any other name gets a PNG.
    ///
    /// The file is replaced in one step, so an earlier file survives a failure. `path` may also be a pipe.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.save_to(path.as_ref())
    }

    /// This part of `save` is not generic, so that it is compiled once and not again by each caller.
    fn save_to(&self, path: &Path) -> Result<(), Error> {
        Ok(write::replace(path, &self.encode_for(path)?)?)
    }

    /// The bytes of a file with the extension of `path`.
    pub(crate) fn encode_for(&self, path: &Path) -> Result<Vec<u8>, Diagnostic> {
        let encoded = PictureFormat::of(path)?.encode(&self.rgba, self.size);
        encoded.map_err(|cause| Diagnostic::error(path, format!("cannot write the picture: {cause}")))
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Picture").field(&self.size).finish()
    }
}
