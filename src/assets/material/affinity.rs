//! Reads what a layer or a plant keeps to: the canopy of trees, the open, or the water's edge.

use super::Material;
use crate::assets::parameters::Uniform;
use crate::world::affinity::Affinity;

/// What follows a layer's name in the uniform that keeps the layer under the canopy, or out of it.
pub(crate) const LAYER_CANOPY: &str = "Canopy";
/// What follows a layer's name in the uniform that keeps the layer at the water's edge.
pub(crate) const LAYER_SHORE: &str = "Shore";

/// Whether a layer's uniform is one of those two.
pub(super) fn is_affinity(uniform: &Uniform) -> bool {
    [LAYER_CANOPY, LAYER_SHORE].contains(&uniform.name)
}

impl Material {
    /// What one of a terrain's layers keeps to. A user's shader knows of neither trees nor water, and may give these
    /// names any meaning, so its layers keep to nothing.
    pub fn layer_affinity(&self, layer: &str) -> Affinity {
        if self.shader().is_some() {
            return Affinity::default();
        }
        self.affinity(&format!("{layer}{LAYER_CANOPY}"), &format!("{layer}{LAYER_SHORE}"))
    }

    /// What the plants of a forest or a ground cover keep to.
    pub fn plant_affinity(&self) -> Affinity {
        self.affinity("canopy", "shore")
    }

    fn affinity(&self, canopy_uniform: &str, shore_uniform: &str) -> Affinity {
        let [canopy, ..] = self.explicit(canopy_uniform).unwrap_or_default();
        let [lowest, highest, ..] = self.explicit(shore_uniform).unwrap_or_default();
        let band = [lowest, highest];
        Affinity { canopy: canopy.clamp(-1.0, 1.0), shore: (band != [0.0; 2]).then_some(band) }
    }
}
