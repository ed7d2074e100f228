//! Hands a material's values to the GLSL uniforms that have their names, so that a new setting needs no code.
//!
//! `uniform float reliefStrength;` gets the material's `reliefStrength`, and `uniform vec4 layerTint[8];` gets the
//! `<name>Tint` of each of a terrain's layers. Uniforms that a pass works out itself are named like `uColor`.

use arrayvec::ArrayVec;

use crate::assets::Material;
use crate::gl::Program;
use crate::world::layers::MOST_LAYERS;

/// What stands in GLSL for the layer's name.
pub(super) const LAYER_PREFIX: &str = "layer";

/// Whether a GLSL uniform is named like `uColor`, and so is set by a pass's own code.
pub(super) fn is_set_by_code(name: &str) -> bool {
    name.strip_prefix('u').is_some_and(|rest| rest.starts_with(|letter: char| letter.is_ascii_uppercase()))
}

/// The names of those uniforms of one program that a material sets.
pub(super) struct MaterialUniforms {
    names: Vec<String>,
}

impl MaterialUniforms {
    pub fn of(program: &Program) -> Self {
        let names = program.uniform_names().filter(|name| !is_set_by_code(name));
        Self { names: names.map(str::to_owned).collect() }
    }

    /// `program` must be bound. A uniform that the material lacks belongs to another of the program's materials.
    pub fn set(&self, program: &Program, material: &Material) {
        for name in &self.names {
            if let Some(suffix) = name.strip_prefix(LAYER_PREFIX) {
                program.set_array(name, &of_each_layer(material, suffix));
            } else if let Some(value) =
                material.explicit(name).or_else(|| Some(material.parameter(name)?.default))
            {
                program.set(name, value);
            }
        }
    }
}

/// The values of the uniform `<name><suffix>`, in the order of the layers.
fn of_each_layer(material: &Material, suffix: &str) -> ArrayVec<[f32; 4], MOST_LAYERS> {
    let mut values: ArrayVec<_, MOST_LAYERS> = material.layers().iter().map(|_| [0.0; 4]).collect();
    for parameter in material.parameters() {
        if let Some(layer) = parameter.layer
            && parameter.declared.is_some_and(|uniform| uniform.name == suffix)
        {
            values[layer] = material.value(&parameter.name);
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scene;

    #[test]
    fn a_layers_uniform_lists_each_layers_value_or_default() {
        let scene = Scene::demo().unwrap();
        let material = &scene.description.terrains[0].material;
        assert_eq!(material.layers(), ["dirt", "grass", "rock", "snow", "scree", "sand", "litter"]);
        let strengths = of_each_layer(material, "Strength").into_iter().map(|[strength, ..]| strength);
        // These stand in data/terrain.material.xml, but for the grass's, which is the default.
        assert_eq!(Vec::from_iter(strengths), [0.3, 1.0, 2.0, 6.0, 1.0, 30.0, 4.0]);
    }
}
