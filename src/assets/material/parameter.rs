//! One uniform of one material, under its full name.

use crate::assets::parameters::Uniform;

/// A uniform that a material can set.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Parameter {
    /// The full name. A layer's uniform has the layer's name in front, as in `grassTint`.
    pub name: String,
    pub default: [f32; 4],
    /// `None` for a uniform that only the user's shader declares.
    pub declared: Option<&'static Uniform>,
    /// The layer that the uniform belongs to, as an index into [`Material::layers`](super::Material::layers).
    pub layer: Option<usize>,
}
