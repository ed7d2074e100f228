//! Framebuffers with the textures or renderbuffers that they draw into, and the calls that bind, read and copy them.

use glow::{HasContext, PixelPackData};

use super::surface::Surface;
use super::{Attachments, Filter, Format, Gpu, Texture, TextureSpec, find_fault};
use crate::Error;

/// The memory that one sample of a [`Multisampled`] takes, in bytes: four for colour and four for depth.
const BYTES_PER_SAMPLE: usize = 8;

/// The size of the surface's pixels as RGBA, in bytes.
fn rgba_bytes(surface: Surface) -> usize {
    let [width, height] = surface.size;
    width as usize * height as usize * 4
}

impl Gpu {
    /// Directs drawing to all of `surface`. If that ends a pass on a surface with transient depth, the depth is
    /// given up.
    pub fn draw_to(&self, surface: Surface) {
        let transient_pass = if surface.has_transient_depth { Some(surface) } else { None };
        if let Some(previous) = self.bindings.transient_pass.replace(transient_pass)
            && previous.framebuffer != surface.framebuffer
        {
            self.invalidate(previous, Attachments::Depth);
        }
        unsafe { self.gl.bind_framebuffer(glow::FRAMEBUFFER, surface.framebuffer) }
        self.viewport([0, 0], surface.size);
    }

    /// Fills `pixels` with the surface's RGBA bytes, bottom row first.
    pub fn read_into(&self, surface: Surface, pixels: &mut [u8]) {
        assert_eq!(pixels.len(), rgba_bytes(surface));
        let [width, height] = surface.size.map(|side| side as i32);
        self.reset_transfers();
        self.draw_to(surface);
        let out = PixelPackData::Slice(Some(pixels));
        unsafe { self.gl.read_pixels(0, 0, width, height, glow::RGBA, glow::UNSIGNED_BYTE, out) }
    }

    /// The surface's RGBA bytes, bottom row first.
    pub fn read(&self, surface: Surface) -> Vec<u8> {
        let mut pixels = vec![0; rgba_bytes(surface)];
        self.read_into(surface, &mut pixels);
        pixels
    }

    /// Averages the samples of `from` into `to`, which has the same size.
    pub fn resolve(&self, from: Surface, to: Surface, with_depth: bool) {
        let [width, height] = from.size.map(|side| side as i32);
        let mut buffers = glow::COLOR_BUFFER_BIT;
        if with_depth {
            buffers |= glow::DEPTH_BUFFER_BIT;
        }
        unsafe {
            self.gl.bind_framebuffer(glow::READ_FRAMEBUFFER, from.framebuffer);
            self.gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, to.framebuffer);
            self.gl.blit_framebuffer(0, 0, width, height, 0, 0, width, height, buffers, glow::NEAREST);
        }
    }
}

/// A framebuffer object. It does not own what is attached to it.
pub(crate) struct Framebuffer {
    gpu: Gpu,
    id: glow::Framebuffer,
}

impl Framebuffer {
    /// A bound framebuffer with nothing attached.
    fn new(gpu: &Gpu) -> Result<Self, Error> {
        let id = gpu.made(unsafe { gpu.gl.create_framebuffer() })?;
        unsafe { gpu.gl.bind_framebuffer(glow::FRAMEBUFFER, Some(id)) }
        Ok(Self { gpu: gpu.clone(), id })
    }

    /// A bound framebuffer that draws into one level of one layer of an array texture.
    pub fn of_layer(texture: &Texture, level: u32, layer: u32) -> Result<Self, Error> {
        let framebuffer = Self::new(&texture.gpu)?;
        unsafe {
            texture.gpu.gl.framebuffer_texture_layer(
                glow::FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                Some(texture.id),
                level as i32,
                layer as i32,
            );
        }
        Ok(framebuffer)
    }

    /// Directs drawing here, and leaves the viewport as it is.
    pub fn bind(&self) {
        unsafe { self.gpu.gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.id)) }
    }

    /// Averages each of the `rectangles` (x, y, width and height, all even) into the next mipmap, `smaller`.
    pub fn halve_into(&self, smaller: &Self, rectangles: impl Iterator<Item = [u32; 4]>) {
        let gl = &self.gpu.gl;
        unsafe {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(self.id));
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(smaller.id));
            for [x, y, width, height] in rectangles {
                let [x0, y0, x1, y1] = [x, y, x + width, y + height].map(|edge| edge as i32);
                let colour = glow::COLOR_BUFFER_BIT;
                // At exactly half the size, a linear filter takes the mean of four texels.
                gl.blit_framebuffer(x0, y0, x1, y1, x0 / 2, y0 / 2, x1 / 2, y1 / 2, colour, glow::LINEAR);
            }
        }
    }

    /// Fails if the driver cannot draw into this framebuffer, which must be bound.
    fn verify(&self) -> Result<(), Error> {
        // Only a loss or a lack of memory counts, since other errors in the queue may be the host program's own.
        find_fault(&self.gpu.errors(), "making a render target")?;
        match unsafe { self.gpu.gl.check_framebuffer_status(glow::FRAMEBUFFER) } {
            glow::FRAMEBUFFER_COMPLETE => Ok(()),
            status => Err(Error::Gl(format!("the driver refuses a render target (status {status:#06x})"))),
        }
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        // A deleted framebuffer must not be invalidated when the next pass begins.
        let transient_pass = &self.gpu.bindings.transient_pass;
        if transient_pass.get().is_some_and(|surface| surface.framebuffer == Some(self.id)) {
            transient_pass.set(None);
        }
        unsafe { self.gpu.gl.delete_framebuffer(self.id) }
    }
}

/// A framebuffer whose colour, and depth if it has any, are textures that shaders can read afterwards.
pub(crate) struct Target {
    framebuffer: Framebuffer,
    pub colour: Texture,
    pub depth: Option<Texture>,
    /// Whether the depth serves only while the picture is drawn.
    pub has_transient_depth: bool,
}

impl Target {
    pub fn new(gpu: &Gpu, size: [u32; 2], with_depth: bool) -> Result<Self, Error> {
        let colour = Texture::new(gpu, TextureSpec::plain(size))?;
        let depth_spec = TextureSpec { format: Format::Depth24, filter: Filter::Nearest, ..colour.spec };
        let depth = if with_depth { Some(Texture::new(gpu, depth_spec)?) } else { None };
        let framebuffer = Framebuffer::new(gpu)?;
        let attach = |attachment, texture: Option<&Texture>| {
            let id = texture.map(|texture| texture.id);
            unsafe { gpu.gl.framebuffer_texture_2d(glow::FRAMEBUFFER, attachment, glow::TEXTURE_2D, id, 0) }
        };
        attach(glow::COLOR_ATTACHMENT0, Some(&colour));
        attach(glow::DEPTH_ATTACHMENT, depth.as_ref());
        framebuffer.verify()?;
        Ok(Self { framebuffer, colour, depth, has_transient_depth: false })
    }

    /// Returns the target in `slot`. If the slot is empty, or its target has another size, a new target goes in first.
    pub fn sized<'a>(
        slot: &'a mut Option<Self>,
        gpu: &Gpu,
        size: [u32; 2],
        with_depth: bool,
    ) -> Result<&'a mut Self, Error> {
        // A target of the wrong size is dropped here, before the new target takes up memory.
        let reusable = slot.take().filter(|target| target.colour.spec.size == size);
        let target = match reusable {
            Some(target) => target,
            None => Self::new(gpu, size, with_depth)?,
        };
        Ok(slot.insert(target))
    }

    pub fn surface(&self) -> Surface {
        let surface = Surface::new(Some(self.framebuffer.id), self.colour.spec.size);
        Surface { has_transient_depth: self.has_transient_depth, ..surface }
    }
}

/// A square framebuffer with no colour, whose depths shaders can compare their own with afterwards.
pub(crate) struct ShadowMap {
    framebuffer: Framebuffer,
    pub depths: Texture,
}

impl ShadowMap {
    pub fn new(gpu: &Gpu, side: u32) -> Result<Self, Error> {
        let spec = TextureSpec { format: Format::ComparedDepth24, ..TextureSpec::plain([side; 2]) };
        let depths = Texture::new(gpu, spec)?;
        let framebuffer = Framebuffer::new(gpu)?;
        let gl = &gpu.gl;
        unsafe {
            let id = Some(depths.id);
            gl.framebuffer_texture_2d(glow::FRAMEBUFFER, glow::DEPTH_ATTACHMENT, glow::TEXTURE_2D, id, 0);
            // Before OpenGL 4.1, a framebuffer is incomplete if it names a colour that it lacks.
            gl.draw_buffers(&[glow::NONE]);
            gl.read_buffer(glow::NONE);
        }
        framebuffer.verify()?;
        Ok(Self { framebuffer, depths })
    }

    pub fn surface(&self) -> Surface {
        Surface::new(Some(self.framebuffer.id), self.depths.spec.size)
    }
}

/// A framebuffer whose colour and depth are renderbuffers, with any number of samples.
pub(crate) struct Multisampled {
    framebuffer: Framebuffer,
    renderbuffers: Vec<glow::Renderbuffer>,
    size: [u32; 2],
    /// The memory of the renderbuffers, in bytes.
    bytes: usize,
}

impl Multisampled {
    /// With 0 `samples` the picture is not multisampled. Fails if a side is 0 or past the driver's limit.
    pub fn new(gpu: &Gpu, size: [u32; 2], samples: u32) -> Result<Self, Error> {
        let [width, height] = size;
        let limit = gpu.limits.picture_size;
        if width.min(height) == 0 || width.max(height) > limit {
            return Err(Error::Argument(format!(
                "cannot draw {width}x{height}: sides must be 1 to {limit} on this driver"
            )));
        }
        let bytes = width as usize * height as usize * BYTES_PER_SAMPLE * samples.max(1) as usize;
        let mut target = Self { framebuffer: Framebuffer::new(gpu)?, renderbuffers: Vec::new(), size, bytes };
        gpu.record_resize(0, bytes);
        target.add_renderbuffer(glow::COLOR_ATTACHMENT0, glow::RGBA8, samples)?;
        target.add_renderbuffer(glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT24, samples)?;
        target.framebuffer.verify()?;
        Ok(target)
    }

    /// Makes a renderbuffer and attaches it to the framebuffer, which must be bound.
    fn add_renderbuffer(&mut self, attachment: u32, format: u32, samples: u32) -> Result<(), Error> {
        let gpu = &self.framebuffer.gpu;
        let gl = &gpu.gl;
        let [width, height] = self.size.map(|side| side as i32);
        let id = gpu.made(unsafe { gl.create_renderbuffer() })?;
        self.renderbuffers.push(id);
        unsafe {
            gl.bind_renderbuffer(glow::RENDERBUFFER, Some(id));
            gl.renderbuffer_storage_multisample(glow::RENDERBUFFER, samples as i32, format, width, height);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, attachment, glow::RENDERBUFFER, Some(id));
        }
        Ok(())
    }

    pub fn framebuffer(&self) -> glow::Framebuffer {
        self.framebuffer.id
    }

    pub fn surface(&self) -> Surface {
        Surface::new(Some(self.framebuffer.id), self.size)
    }
}

impl Drop for Multisampled {
    fn drop(&mut self) {
        let gpu = &self.framebuffer.gpu;
        gpu.record_resize(self.bytes, 0);
        for &id in &self.renderbuffers {
            unsafe { gpu.gl.delete_renderbuffer(id) }
        }
    }
}
