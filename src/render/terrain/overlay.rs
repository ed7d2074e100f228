//! The chunks drawn a second time over the ground: as a wireframe, or as haze that a user's shader
//! knows nothing of.

use super::chunks::Part;
use super::ground_pass::GroundPass;
use crate::gl::{Depth, State};
use crate::render::resources::{Resources, SharedProgram};
use crate::render::shaders;

pub(super) struct Overlay {
    part: Part,
    program: SharedProgram,
}

impl Overlay {
    pub fn new(resources: &mut Resources, lines: bool) -> Self {
        Self {
            part: if lines { Part::Edges } else { Part::Ground },
            program: resources.program(&shaders::OVERLAY, &[("LINES", lines)]),
        }
    }

    pub fn draw(&self, pass: &GroundPass) {
        pass.gpu.apply(State { depth: Depth::Test, blend: true, recessed: false, ..pass.state });
        pass.haze.set(pass.view.bind(&self.program), pass.view);
        pass.bind_chunks(&self.program).draw(&pass.lod.selection.chunks, self.part);
    }
}
