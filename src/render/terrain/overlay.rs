//! Draws the chunks a second time over the ground: as a wireframe, or to add the haze that a user's shader lacks.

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
    /// The overlay is a wireframe with `shows_lines`, and haze without.
    pub fn new(resources: &mut Resources, shows_lines: bool) -> Self {
        Self {
            part: if shows_lines { Part::Edges } else { Part::Ground },
            program: resources.program(&shaders::OVERLAY, &[("LINES", shows_lines)]),
        }
    }

    pub fn draw(&self, pass: &GroundPass) {
        pass.gpu.apply(State { depth: Depth::Test, blend: true, recessed: false, ..pass.state });
        let program = pass.view.bind(&self.program);
        pass.haze.set(program, pass.view);
        pass.bind_chunks(program).draw_all(self.part);
    }
}
