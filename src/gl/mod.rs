//! Small owning wrappers over the part of OpenGL that 3.3, 3.1 and ES 3.0 share.
//!
//! Every `unsafe` block here rests on one condition, which `Renderer::new` documents: the context is
//! current on this thread. Slices are checked against the sizes that GL will read or write.

#![allow(unsafe_code)]

mod bindings;
mod driver;
mod framebuffer;
mod geometry;
#[cfg(all(test, feature = "platform", target_os = "linux"))]
mod host_tests;
mod program;
mod shader_runs;
mod state;
mod texture;
#[cfg(feature = "cli")]
mod timer;
#[cfg(all(test, feature = "platform", target_os = "linux"))]
mod translation_tests;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use glow::HasContext;

pub(crate) use driver::Limits;
pub use driver::{Dialect, DriverInfo};
pub(crate) use framebuffer::{Framebuffer, Multisampled, Surface, Target};
pub(crate) use geometry::{Attribute, Geometry, Primitive};
pub(crate) use program::{Program, ShaderFault};
pub(crate) use shader_runs::ShaderRuns;
pub(crate) use state::{Cull, Depth, State};
pub(crate) use texture::{Filter, Format, Texture, TextureSpec, Wrap};
#[cfg(feature = "cli")]
pub use timer::GpuTimer;

use crate::Error;

/// A context, what it can do, and a tally of its use. Clones share all three.
#[derive(Clone)]
pub(crate) struct Gpu(Rc<Shared>);

pub(crate) struct Shared {
    gl: Arc<glow::Context>,
    pub dialect: Dialect,
    pub limits: Limits,
    /// Memory held by our textures and buffers.
    pub bytes: Cell<usize>,
    pub triangles: Cell<usize>,
    pub draw_calls: Cell<usize>,
    /// Bytes sent to buffers and textures.
    pub uploaded: Cell<usize>,
    bindings: bindings::Bindings,
}

impl std::ops::Deref for Gpu {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

impl Gpu {
    pub fn new(
        gl: Arc<glow::Context>,
        dialect: Option<Dialect>,
        minimum_limits: bool,
    ) -> Result<Self, Error> {
        let dialect = Dialect::choose(gl.version(), dialect)?;
        let limits =
            if minimum_limits { Limits::GUARANTEED.within(&Limits::query(&gl)) } else { Limits::query(&gl) };
        let ([bytes, triangles, draw_calls, uploaded], bindings) = Default::default();
        Ok(Self(Rc::new(Shared { gl, dialect, limits, bytes, triangles, draw_calls, uploaded, bindings })))
    }

    pub fn context(&self) -> &Arc<glow::Context> {
        &self.gl
    }

    /// Lets the GPU start on what has been asked for while the CPU prepares more. Tiled GPUs would pay
    /// for it with a round trip of the whole picture, and they are the ones without OpenGL 3.3.
    pub fn kick(&self) {
        if self.dialect == Dialect::Glsl330 {
            unsafe { self.gl.flush() }
        }
    }

    /// Waits until everything asked for has been drawn.
    pub fn finish(&self) {
        unsafe { self.gl.finish() }
    }

    /// Empties GL's error queue.
    pub fn errors(&self) -> Vec<u32> {
        // A lost context reports errors for ever.
        let errors = std::iter::repeat_with(|| unsafe { self.gl.get_error() }).take(16);
        errors.take_while(|&code| code != glow::NO_ERROR).collect()
    }

    /// Empties GL's error queue, and fails if anything was in it.
    pub fn check(&self, doing: &str) -> Result<(), Error> {
        match self.errors().first() {
            None => Ok(()),
            Some(&glow::OUT_OF_MEMORY) => Err(out_of_memory(doing)),
            Some(code) => Err(Error::Gl(format!("OpenGL error {code:#06x} while {doing}"))),
        }
    }

    fn made<T>(&self, object: Result<T, String>) -> Result<T, Error> {
        object.map_err(|cause| Error::Gl(format!("OpenGL could not create an object: {cause}")))
    }

    /// Records that an object's memory went from `before` to `after` bytes.
    fn resized(&self, before: usize, after: usize) {
        self.bytes.set(self.bytes.get() + after - before);
    }
}

fn add(counter: &Cell<usize>, amount: usize) {
    counter.set(counter.get() + amount);
}

fn out_of_memory(doing: &str) -> Error {
    Error::Gl(format!("the GPU ran out of memory while {doing}; try a lower quality or a smaller size"))
}
