//! Binds programs, vertex arrays and textures, unless they are bound already.

use glow::HasContext;

use super::Gpu;
use super::bindings::BoundTexture;
use super::bindings::changes;

impl Gpu {
    /// Returns whether the program had to be bound, because it was not known to be in use.
    pub(super) fn use_program(&self, id: glow::Program) -> bool {
        let is_new = changes(&self.bindings.program, id);
        if is_new {
            // Drivers also compile at a program's first draw. This line shows which program their statistics,
            // further down in the log, are about.
            log::trace!("using {id:?}");
            unsafe { self.gl.use_program(Some(id)) }
        }
        is_new
    }

    pub(super) fn bind_vertex_array(&self, id: glow::VertexArray) {
        if changes(&self.bindings.vertex_array, id) {
            unsafe { self.gl.bind_vertex_array(Some(id)) }
        }
    }

    pub(super) fn activate_unit(&self, unit: u32) {
        if changes(&self.bindings.active_unit, unit) {
            unsafe { self.gl.active_texture(glow::TEXTURE0 + unit) }
        }
    }

    pub(super) fn bind_texture(&self, unit: u32, target: u32, id: glow::Texture) {
        let must_bind = match self.bindings.textures.get(unit as usize) {
            Some(known) => changes(known, BoundTexture { target, id }),
            // No record is kept of the units beyond `TEXTURE_UNITS`.
            None => true,
        };
        if must_bind {
            self.activate_unit(unit);
            unsafe { self.gl.bind_texture(target, Some(id)) }
        }
    }
}
