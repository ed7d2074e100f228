//! Small owning wrappers over the part of OpenGL that 3.3, 3.1 and ES 3.0 share.
//!
//! Every `unsafe` block here rests on one condition, which `Renderer::new` documents: the context is
//! current on this thread. Slices are checked against the sizes that GL will read or write.

#![allow(unsafe_code)]

mod binding_changes;
mod bindings;
mod driver;
mod framebuffer;
mod geometry;
mod loss;
mod program;
mod quirks;
mod shader_runs;
mod state;
mod state_changes;
mod surface;
mod texture;
mod tiling;
mod timer;
mod uniform_attributes;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use glow::HasContext;

use crate::Error;
use crate::shader::Dialect;
pub use driver::DriverInfo;
pub(crate) use driver::Limits;
pub(crate) use framebuffer::{Framebuffer, Multisampled, Target};
pub(crate) use geometry::{Attribute, Geometry, Primitive};
pub(crate) use loss::LossDetector;
pub(crate) use program::{Program, ShaderFault};
pub(crate) use shader_runs::ShaderRuns;
pub(crate) use state::{Cull, Depth, State};
pub(crate) use surface::{Attachments, Surface};
pub(crate) use texture::{Filter, Format, Texture, TextureSpec, Wrap};
pub use timer::GpuTimer;

/// A context, what it can do, and a tally of its use. Clones share all three.
#[derive(Clone)]
pub(crate) struct Gpu(Rc<Shared>);

pub(crate) struct Shared {
    gl: Arc<glow::Context>,
    pub dialect: Dialect,
    pub limits: Limits,
    architecture: quirks::Architecture,
    prefers_attributes: bool,
    compiles_in_parallel: bool,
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
        // glow panics when a context gives no name.
        if !quirks::answers(&gl) {
            return Err(Error::ContextLost);
        }
        let limits = Limits::query(&gl);
        let [vendor, renderer] =
            [glow::VENDOR, glow::RENDERER].map(|name| unsafe { gl.get_parameter_string(name) });
        let [bytes, triangles, draw_calls, uploaded] = Default::default();
        Ok(Self(Rc::new(Shared {
            architecture: quirks::Architecture::of(&gl, [&vendor, &renderer]),
            prefers_attributes: quirks::prefers_attributes(&renderer),
            compiles_in_parallel: quirks::compiles_in_parallel(&gl),
            gl,
            dialect,
            limits: if minimum_limits { Limits::GUARANTEED.within(&limits) } else { limits },
            bytes,
            triangles,
            draw_calls,
            uploaded,
            bindings: bindings::Bindings::default(),
        })))
    }

    pub fn context(&self) -> &Arc<glow::Context> {
        &self.gl
    }

    /// Waits until everything asked for has been drawn.
    pub fn finish(&self) {
        unsafe { self.gl.finish() }
    }

    /// Empties GL's error queue.
    pub fn errors(&self) -> Vec<u32> {
        take_errors(&self.gl)
    }

    /// Empties GL's error queue, and fails if anything was in it.
    pub fn check(&self, doing: &str) -> Result<(), Error> {
        let errors = self.errors();
        find_fault(&errors, doing)?;
        errors
            .first()
            .map_or(Ok(()), |code| Err(Error::Gl(format!("OpenGL error {code:#06x} while {doing}"))))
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

pub(crate) fn take_errors(gl: &glow::Context) -> Vec<u32> {
    // A lost context may report errors for ever.
    let errors = std::iter::repeat_with(|| unsafe { gl.get_error() }).take(16);
    errors.take_while(|&code| code != glow::NO_ERROR).collect()
}

/// Fails on the errors that no wrong call has caused, and so concern whoever finds them.
pub(crate) fn find_fault(errors: &[u32], doing: &str) -> Result<(), Error> {
    const CONTEXT_LOST_WEBGL: u32 = 0x9242;
    if errors.contains(&glow::CONTEXT_LOST) || errors.contains(&CONTEXT_LOST_WEBGL) {
        Err(Error::ContextLost)
    } else if errors.contains(&glow::OUT_OF_MEMORY) {
        Err(Error::out_of_memory(doing))
    } else {
        Ok(())
    }
}
