//! The variants of a shader for cut-outs. Those that cost less are used wherever they can be.

use std::rc::Rc;

use crate::Error;
use crate::gl::Program;
use crate::render::resource_cache::ResourceCache;
use crate::render::shaders::Shader;
use crate::render::view::Role;

/// For the main pass, and for the others, which are never multisampled; each without and with a fade.
pub(super) struct CutoutPrograms([[Rc<Program>; 2]; 2]);

impl CutoutPrograms {
    pub fn new(
        resources: &mut ResourceCache,
        shader: &'static Shader,
        multisampled: bool,
    ) -> Result<Self, Error> {
        let mut pair = |multisampled| {
            let mut program =
                |fades| resources.program(shader, &[("MULTISAMPLED", multisampled), ("FADES", fades)]);
            Ok::<_, Error>([program(false)?, program(true)?])
        };
        Ok(Self([pair(multisampled)?, pair(false)?]))
    }

    pub fn get(&self, role: Role, fades: bool) -> &Program {
        &self.0[usize::from(role != Role::Main)][usize::from(fades)]
    }
}
