//! The colours that a forest's leaves take, apart from its wood. `glsl/leaf_tint.glsl` and `leaf_color.glsl` apply them.

use nalgebra::{Matrix3, Vector3};

use crate::assets::Material;
use crate::gl::Program;
use crate::scene::material_rules::hue_and_saturation;
use crate::world::shader_constants::shader_constant;

/// A tree's random number times this picks its leaves' tint, by the fraction.
const TINT_DIGITS: f32 = shader_constant!("leaf_tint.glsl", TINT_DIGITS: f32);

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct LeafColours {
    pub hue_and_saturation: Matrix3<f32>,
    pub tint: Vector3<f32>,
    pub second_tint: Vector3<f32>,
    /// The share of the trees that take `second_tint`.
    second_share: f32,
}

impl LeafColours {
    /// `None` if the material leaves the leaves as they are.
    pub fn of(material: &Material) -> Option<Self> {
        let hue = material.number("leafHue");
        let saturation = material.number("leafSaturation");
        let tint = material.vector("leafTint");
        let has_second_tint = material.explicit("secondLeafTint").is_some();
        let is_plain = hue == 0.0 && saturation == 1.0 && tint == Vector3::repeat(1.0) && !has_second_tint;
        (!is_plain).then(|| Self {
            hue_and_saturation: hue_and_saturation(hue, saturation),
            tint,
            second_tint: material.vector("secondLeafTint"),
            second_share: if has_second_tint {
                material.number("secondLeafShare").clamp(0.0, 1.0)
            } else {
                0.0
            },
        })
    }

    /// What becomes of a leaf's colour, on average over a forest.
    pub fn mean_of(&self, colour: Vector3<f32>) -> Vector3<f32> {
        let shifted = (self.hue_and_saturation * colour).map(|channel| channel.max(0.0));
        shifted.component_mul(&self.tint.lerp(&self.second_tint, self.second_share))
    }

    /// Whether a tree with this `Tree::chance` has more of `second_tint` than of `tint`.
    pub fn is_mostly_second(&self, chance: f32) -> bool {
        (chance * TINT_DIGITS).fract() < self.second_share
    }

    pub fn set(&self, program: &Program) {
        program
            .set("uLeafTint", self.tint)
            .set("uSecondLeafTint", self.second_tint.push(self.second_share))
            .set_matrix("uLeafHue", &self.hue_and_saturation.cast().to_homogeneous());
    }
}
