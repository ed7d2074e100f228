//! What every batch of plants is drawn with.

use crate::assets::Material;
use crate::gl::{Cull, Gpu, Program, State};
use crate::render::haze::Haze;
use crate::render::light::Light;
use crate::render::resources::BuiltInProgram;
use crate::render::view::View;

/// The view that plants are drawn for, and the air and the light that they stand in.
pub(super) struct PlantContext<'a> {
    pub gpu: &'a Gpu,
    /// The GL state for cut-outs, both of whose sides show.
    pub state: State,
    pub view: &'a View,
    pub haze: &'a Haze,
    pub light: &'a Light,
}

impl PlantContext<'_> {
    pub fn cull_back_faces(&self, culls: bool) {
        let cull = if culls { self.view.back_faces(false) } else { Cull::Nothing };
        self.gpu.apply(State { cull, ..self.state });
    }

    /// Binds `program`, and sets the uniforms of the view, the haze, the light and the plants' `material`.
    pub fn bind<'a>(&self, program: &'a BuiltInProgram, material: &Material) -> &'a Program {
        self.view.bind(program);
        self.haze.set(program, self.view);
        self.light.set(program, self.light.lighting.to_sun.cast());
        self.view.set_passing_shade(program);
        program.set_material(material)
    }
}
