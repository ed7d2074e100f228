//! What every batch of plants is drawn with.

use crate::assets::Material;
use crate::gl::Program;
use crate::render::haze::Haze;
use crate::render::light::Light;
use crate::render::resources::BuiltInProgram;
use crate::render::view::View;

/// What every batch of plants is drawn with.
pub(super) struct PlantContext<'a> {
    pub view: &'a View,
    pub haze: &'a Haze,
    pub light: &'a Light,
}

impl PlantContext<'_> {
    /// Binds `program`, and sets its view, its haze, its light and what the plants' material sets by name.
    pub fn bind<'a>(&self, program: &'a BuiltInProgram, material: &Material) -> &'a Program {
        self.haze.set(self.view.bind(program), self.view);
        self.light.set(program, self.light.lighting.to_sun.cast());
        program.set_material(material)
    }
}
