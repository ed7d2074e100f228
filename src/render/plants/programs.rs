//! The variants of a shader for cut-outs. Those that cost less are used wherever they can be.

use crate::render::resources::{BuiltInProgram, Resources, SharedProgram};
use crate::render::shaders::Shader;
use crate::render::view::Role;

/// For the main pass, and for the others, which are never multisampled; each without and with a fade.
#[derive(Clone)]
pub(super) struct CutoutPrograms([[SharedProgram; 2]; 2]);

impl CutoutPrograms {
    pub fn new(resources: &mut Resources, shader: &'static Shader, is_multisampled: bool) -> Self {
        let mut program = |multisampled, fades| {
            resources.program(shader, &[("MULTISAMPLED", multisampled), ("FADES", fades)])
        };
        Self(
            [is_multisampled, false]
                .map(|multisampled| [false, true].map(|fades| program(multisampled, fades))),
        )
    }

    pub fn get(&self, role: Role, fades: bool) -> &BuiltInProgram {
        &self.0[usize::from(role != Role::Main)][usize::from(fades)]
    }
}
