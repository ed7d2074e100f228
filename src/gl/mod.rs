//! Small owning wrappers over the part of OpenGL that 3.3, 3.1 and ES 3.0 share.
//!
//! Every `unsafe` block here rests on one condition, which `Renderer::new` documents: the context is
//! current on this thread. Slices are checked against the sizes that GL will read or write.

#![allow(unsafe_code)]

pub(crate) mod angle;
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
pub(crate) use framebuffer::{Framebuffer, Multisampled, ShadowMap, Target};
pub(crate) use geometry::{Attribute, Geometry, Primitive};
pub(crate) use loss::LossDetector;
pub(crate) use program::{Program, ShaderFault};
pub(crate) use shader_runs::{RunCounts, ShaderRuns};
pub(crate) use state::{Cull, Depth, State};
pub(crate) use surface::{Attachments, Surface};
pub(crate) use texture::{Filter, Format, Texture, TextureSpec, Wrap};
pub use timer::GpuTimer;

/// The most errors taken from GL's queue at once. A lost context may report errors for ever.
const MAX_QUEUED_ERRORS: usize = 16;
/// WebGL's error code for a lost context.
const CONTEXT_LOST_WEBGL: u32 = 0x9242;

/// A handle to an OpenGL context, with what the context can do and a tally of its use. Clones share all of that.
#[derive(Clone)]
pub(crate) struct Gpu(Rc<Shared>);

/// What the clones of a [`Gpu`] share.
pub(crate) struct Shared {
    gl: Arc<glow::Context>,
    pub dialect: Dialect,
    pub limits: Limits,
    architecture: quirks::Architecture,
    /// Whether the driver gains from [`uniform_attributes`].
    prefers_attributes: bool,
    /// Whether the built-in shaders need [`angle::rewrite`].
    may_be_angle: bool,
    /// How many clip distances the driver has.
    clip_distances: u32,
    /// Whether the driver can tell, without waiting, that it is still compiling a program.
    compiles_in_parallel: bool,
    /// The memory that our textures and buffers hold, in bytes.
    pub bytes: Cell<usize>,
    /// A running count of the triangles drawn.
    pub triangles: Cell<usize>,
    /// A running count of the draw calls made.
    pub draw_calls: Cell<usize>,
    /// A running count of the bytes sent to buffers and textures.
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
    /// Fails if the context is lost or too old.
    ///
    /// `dialect` forces a version of GLSL; `None` takes the best that the context has. `minimum_limits` keeps to
    /// the limits that every driver has, however much more this driver allows.
    pub fn new(
        gl: Arc<glow::Context>,
        dialect: Option<Dialect>,
        minimum_limits: bool,
    ) -> Result<Self, Error> {
        let dialect = Dialect::choose(gl.version(), dialect)?;
        // A lost context has no vendor's or renderer's name, and glow panics on a missing string.
        if !quirks::answers_queries(&gl) {
            return Err(Error::ContextLost);
        }
        let mut limits = Limits::query(&gl);
        if minimum_limits {
            limits = Limits::GUARANTEED.within(&limits);
        }
        let vendor = unsafe { gl.get_parameter_string(glow::VENDOR) };
        let renderer = unsafe { gl.get_parameter_string(glow::RENDERER) };
        Ok(Self(Rc::new(Shared {
            architecture: quirks::Architecture::of(&gl, &vendor, &renderer),
            prefers_attributes: quirks::prefers_attributes(&renderer),
            may_be_angle: angle::may_be_angle(&renderer),
            clip_distances: quirks::clip_distances(&gl),
            compiles_in_parallel: quirks::compiles_in_parallel(&gl),
            gl,
            dialect,
            limits,
            bytes: Cell::new(0),
            triangles: Cell::new(0),
            draw_calls: Cell::new(0),
            uploaded: Cell::new(0),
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

    /// Empties GL's error queue, and returns the codes that were in the queue.
    pub fn errors(&self) -> Vec<u32> {
        take_errors(&self.gl)
    }

    /// Empties GL's error queue, and fails if the queue held anything. `doing` follows the word "while" in the
    /// error's message.
    pub fn check(&self, doing: &str) -> Result<(), Error> {
        let errors = self.errors();
        find_fault(&errors, doing)?;
        match errors.first() {
            Some(code) => Err(Error::Gl(format!("OpenGL error {code:#06x} while {doing}"))),
            None => Ok(()),
        }
    }

    /// Runs `work`, and fails if that has left an error in GL's queue. `doing` is as for [`Self::check`].
    pub fn checked<T>(&self, doing: &str, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        // Errors that the host has left are not the renderer's to report.
        self.errors();
        let result = work();
        self.check(doing).and(result)
    }

    /// Turns the result of one of glow's `create_` functions into a result with our own error.
    fn made<T>(&self, object: Result<T, String>) -> Result<T, Error> {
        object.map_err(|cause| Error::Gl(format!("OpenGL could not create an object: {cause}")))
    }

    /// Records that an object's memory went from `before` to `after` bytes.
    fn record_resize(&self, before: usize, after: usize) {
        self.bytes.set(self.bytes.get() + after - before);
    }
}

fn tally(counter: &Cell<usize>, amount: usize) {
    counter.set(counter.get() + amount);
}

/// Empties GL's error queue, and returns the codes that were in the queue.
pub(crate) fn take_errors(gl: &glow::Context) -> Vec<u32> {
    let mut errors = Vec::new();
    while errors.len() < MAX_QUEUED_ERRORS {
        match unsafe { gl.get_error() } {
            glow::NO_ERROR => break,
            code => errors.push(code),
        }
    }
    errors
}

/// Fails if `errors` tell of a lost context or a lack of memory. No wrong call causes these two errors, so they
/// concern us even when the queue may hold a host program's own mistakes.
pub(crate) fn find_fault(errors: &[u32], doing: &str) -> Result<(), Error> {
    if errors.contains(&glow::CONTEXT_LOST) || errors.contains(&CONTEXT_LOST_WEBGL) {
        Err(Error::ContextLost)
    } else if errors.contains(&glow::OUT_OF_MEMORY) {
        Err(Error::out_of_memory(doing))
    } else {
        Ok(())
    }
}
