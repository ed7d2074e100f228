//! A record of what is bound and enabled, so that no call repeats what the driver already knows.

use std::cell::Cell;

use super::{State, Surface};

/// How many texture units the renderer uses. Every driver has at least this many.
pub(super) const TEXTURE_UNITS: usize = 16;

/// What the driver was last told. `None` means that the driver's value is unknown.
#[derive(Default)]
pub(super) struct Bindings {
    pub state: Cell<Option<State>>,
    /// The scissor rectangle, as x, y, width and height. `Some(None)` means that the scissor test is off.
    pub scissor: Cell<Option<Option<[i32; 4]>>>,
    /// The surface of the current pass, if its depth is to be invalidated when the pass ends.
    pub transient_pass: Cell<Option<Surface>>,
    pub program: Cell<Option<glow::Program>>,
    pub vertex_array: Cell<Option<glow::VertexArray>>,
    pub active_unit: Cell<Option<u32>>,
    /// The texture that was last bound to each unit.
    pub textures: [Cell<Option<BoundTexture>>; TEXTURE_UNITS],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct BoundTexture {
    pub target: u32,
    pub id: glow::Texture,
}

impl Bindings {
    /// Marks all state and bindings as unknown. Call this when a host program may have changed anything, and when an
    /// object is deleted, since GL may give the object's name to a new object.
    pub fn forget(&self) {
        self.state.set(None);
        self.scissor.set(None);
        self.program.set(None);
        self.vertex_array.set(None);
        self.active_unit.set(None);
        for texture in &self.textures {
            texture.set(None);
        }
    }
}

/// Stores `value` in `known`, and returns whether the driver has to be told: the old value differed or was unknown.
pub(super) fn changes<T: Copy + PartialEq>(known: &Cell<Option<T>>, value: T) -> bool {
    known.replace(Some(value)) != Some(value)
}
